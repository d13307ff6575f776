//! Manholes that are missing, too small, badly benched or unprotected.

use super::super::model::{District, Street};
use super::levels::{enters_large_collector, falls};
use super::{Fault, fault, is_lane, is_old, is_public};

pub const FAULTS: &[Fault] = &[
    fault(1, |district, street| !street.is_lane && falls(district, street, 9.0), high_drop),
    fault(2, enters_large_collector, low_crown),
    fault(8, is_public, left_out),
    fault(2, is_public, fitting_instead).not_core(),
    fault(4, is_old, narrow),
    fault(4, is_public, level_channel),
    fault(3, is_lane, loose_cover),
    fault(6, is_old, unlined),
];

/// The manhole between a street's second and third pipes.
fn middle(district: &District, street: &Street) -> usize {
    district.pipes[street.pipes[1]].to
}

fn high_drop(district: &mut District, street: &Street) {
    let [_, inlet, outlet, _] = street.pipes;
    district.pipes[inlet].inverts[1] += 1.6;
    district.pipes[inlet].drop = 8.5;
    district.pipes[outlet].inverts[0] -= 6.9;
    let node = middle(district, street);
    district.nodes[node].drop = true;
    district.expect_on_node("manhole-drop", node, "given a drop of 8.6 ft");
    district.expect_on_pipe("max-depth", outlet, "leaves the foot of an 8.6 ft drop");
}

fn low_crown(district: &mut District, street: &Street) {
    let outlet = district.outlet(street.bank, street.column, 0);
    district.pipes[street.pipes[3]].inverts[1] = district.pipes[outlet].inverts[0] + 0.15;
    let node = district.pipes[outlet].from;
    district.expect_on_node("crown-match", node, "an 8 in inlet lowered to the collector's invert");
}

fn left_out(district: &mut District, street: &Street) {
    let [_, upper, lower, _] = street.pipes;
    let removed = district.pipes[lower].clone();
    district.pipes[lower].gone = true;
    district.nodes[removed.from].gone = true;
    let pipe = &mut district.pipes[upper];
    (pipe.to, pipe.line[1], pipe.inverts[1]) = (removed.to, removed.line[1], removed.inverts[1]);
    pipe.load += removed.load;
    let done = format!("a manhole left out, making it {:.0} ft long", pipe.length());
    district.expect_on_pipe("manhole-spacing", upper, &done);
}

fn fitting_instead(district: &mut District, street: &Street) {
    let upper = street.pipes[1];
    let lower = district.cut(upper, 90.0);
    district.pipes[lower].inverts[0] = district.pipes[upper].inverts[1];
    let is_plastic = district.pipes[upper].material == "PVC";
    district.pipes[lower].material = if is_plastic { "ductile iron" } else { "PVC" };
    let fitting = &mut district.nodes[district.pipes[lower].from];
    (fitting.kind, fitting.diameter) = ("fitting", f64::NAN);
    district.expect_on_pipe("manhole-missing", lower, "changes material at a buried coupling");
}

fn narrow(district: &mut District, street: &Street) {
    let node = middle(district, street);
    district.nodes[node].diameter = 42.0;
    district.expect_on_node("manhole-diameter", node, "made 42 in wide");
}

fn level_channel(district: &mut District, street: &Street) {
    district.pipes[street.pipes[1]].inverts[1] = district.pipes[street.pipes[2]].inverts[0];
    district.expect_on_node(
        "manhole-fall",
        middle(district, street),
        "no fall from inlet to outlet",
    );
}

fn loose_cover(district: &mut District, street: &Street) {
    let node = middle(district, street);
    district.nodes[node].watertight = false;
    district.expect_on_node("manhole-cover", node, "an ordinary cover, in a gravel lane");
}

fn unlined(district: &mut District, street: &Street) {
    for &pipe in &street.pipes[1..] {
        let node = district.pipes[pipe].from;
        district.nodes[node].lined = false;
        district.expect_on_node("manhole-lining", node, "left unlined");
    }
}

pub fn unseal_in_floodplain(district: &mut District) {
    let node = district.pipes[district.siphon()].to;
    district.nodes[node].watertight = false;
    for rule in ["manhole-flood", "manhole-cover"] {
        district.expect_on_node(rule, node, "an ordinary cover, on the creek's bank");
    }
}
