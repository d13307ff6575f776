//! Mistakes and gaps in the records, where the sewers themselves are sound.

use super::super::model::{District, Pipe, Street};
use super::super::output::{Layer, Shape, Value, values};
use super::super::plan::{Bank, u};
use super::{Fault, fault, is_old, is_public};

pub const FAULTS: &[Fault] = &[
    fault(2, is_hilltop, sentinel),
    fault(1, is_hilltop, abandoned).not_core(),
    fault(1, is_hilltop, drawn_twice).not_core(),
    fault(6, is_hilltop, not_surveyed),
    fault(3, is_public, drawn_backwards),
    fault(2, is_public, wrong_slope),
    fault(2, is_public, wrong_length),
    fault(1, is_public, stops_short).not_core(),
    fault(1, is_public, repeated_id).not_core(),
    fault(5, is_old, records_lost),
];

/// Gaps here leave the capacity of the rest of the town known.
fn is_hilltop(_: &District, street: &Street) -> bool {
    street.is_head && !street.is_lane
}

fn sentinel(district: &mut District, street: &Street) {
    let pipe = &mut district.pipes[street.pipes[1]];
    pipe.recorded_slope = Some(pipe.slope());
    pipe.inverts[0] = 99_999.0;
    district.expect_on_pipe(
        "suspect-value",
        street.pipes[1],
        "its upstream invert entered as 99999",
    );
}

fn abandoned(district: &mut District, street: &Street) {
    district.pipes[street.pipes[1]].status = "abandoned";
    district.expect_on_pipe("dead-end", street.pipes[0], "the pipe below it marked as abandoned");
}

fn drawn_twice(district: &mut District, street: &Street) {
    let id = format!("{}A", district.pipes[street.pipes[3]].id);
    district.pipes.push(Pipe {
        id,
        load: Default::default(),
        ..district.pipes[street.pipes[3]].clone()
    });
    district.expect_on_pipe(
        "duplicate-geometry",
        district.pipes.len() - 1,
        "a copy of another pipe",
    );
}

fn drawn_backwards(district: &mut District, street: &Street) {
    district.pipes[street.pipes[1]].line.reverse();
    district.expect_on_pipe("reversed-line", street.pipes[1], "drawn from its downstream end");
}

fn wrong_slope(district: &mut District, street: &Street) {
    let pipe = &mut district.pipes[street.pipes[1]];
    pipe.recorded_slope = Some(pipe.slope() / 10.0);
    district.expect_on_pipe(
        "slope-mismatch",
        street.pipes[1],
        "its slope entered ten times too small",
    );
}

fn wrong_length(district: &mut District, street: &Street) {
    let pipe = &mut district.pipes[street.pipes[1]];
    pipe.recorded_length = Some(pipe.length() + 100.0);
    district.expect_on_pipe(
        "length-mismatch",
        street.pipes[1],
        "its length entered 100 ft too long",
    );
}

fn stops_short(district: &mut District, street: &Street) {
    let pipe = &mut district.pipes[street.pipes[1]];
    pipe.line[1] = pipe.beside(1.0 - 40.0 / pipe.length(), 0.0);
    district.expect_on_pipe(
        "endpoint-mismatch",
        street.pipes[1],
        "drawn to stop 40 ft short of its manhole",
    );
}

fn repeated_id(district: &mut District, street: &Street) {
    district.pipes[street.pipes[2]].id = district.pipes[street.pipes[1]].id.clone();
    // The audit tells the two apart by a suffix.
    let repeat = format!("{}#2", district.pipes[street.pipes[1]].id);
    district.expect("duplicate-id", repeat, "given the id of the pipe above");
}

/// A gap is no fault: these pipes must come out as not checked, or as inferred.
fn not_surveyed(district: &mut District, street: &Street) {
    for &index in &street.pipes[..2] {
        let pipe = &mut district.pipes[index];
        pipe.inverts = [f64::NAN; 2];
        district.nodes[pipe.from].diameter = f64::NAN;
    }
    district.nodes[district.pipes[street.pipes[0]].from].rim = f64::NAN;
}

fn records_lost(district: &mut District, street: &Street) {
    for index in street.pipes {
        (district.pipes[index].material, district.pipes[index].installed) = ("", None);
    }
    if let Some(main) = street.cross_water {
        district.water_mains[main].cover = f64::NAN;
    }
}

/// Features that belong to nothing, in the fields at the town's upstream end.
pub fn add_strays(district: &mut District) {
    let manhole = |district: &mut District, offset: f64, uphill: f64| {
        let at = district.land.at(u(0, offset), Bank::North.v(1, uphill));
        let node = district.add_manhole(at, district.land.ground(at), 1998);
        (district.nodes[node].paved, district.nodes[node].watertight) = (false, true);
        node
    };
    let orphan = manhole(district, -260.0, 0.0);
    district.expect_on_node("orphan-manhole", orphan, "added with no pipe");

    let ring = [(-260.0, 200.0), (-260.0, 380.0), (-420.0, 290.0)]
        .map(|(offset, uphill)| manhole(district, offset, uphill));
    for (from, to) in [(0, 1), (1, 2), (2, 0)] {
        let pipe = district.add_pipe(ring[from], ring[to]);
        (district.pipes[pipe].inverts, district.pipes[pipe].paved) = ([f64::NAN; 2], false);
        for rule in ["flow-loop", "easement-missing"] {
            district.expect_on_pipe(
                rule,
                pipe,
                "one of three pipes drawn in a ring, on private land",
            );
        }
    }

    let mut undrawn = district.new_pipe("P", ring[0], ring[2]);
    (undrawn.line, undrawn.inverts, undrawn.recorded_length) =
        (Vec::new(), [f64::NAN; 2], Some(f64::NAN));
    district.expect("bad-geometry", undrawn.id.clone(), "a record with no line");
    district.pipes.push(undrawn);

    let (id, farm) = (district.id("L"), district.land.at(u(0, -550.0), Bank::South.v(3, 0.0)));
    district.draw_as(
        Layer::Loads,
        Shape::Point(farm),
        values![id.as_str(), Value::Null, 2.0, Value::Null, Value::Null, 1.0, Value::Null],
    );
    district.expect("unassigned-load", id, "two houses 550 ft from the nearest main");
}
