//! Mains of the wrong size, material, slope, depth or line.

use super::super::model::{District, Street, hundredths};
use super::neighbours::{set_easement, water_side};
use super::{Fault, fault, is_lane, is_old, is_public};

pub const FAULTS: &[Fault] = &[
    fault(4, is_gentle, too_flat),
    fault(2, is_gentle, adverse),
    fault(1, |district, street| street.is_lane && falls(district, street, 6.0), steep_lane),
    fault(2, is_steep, too_steep),
    fault(4, is_steep, too_shallow),
    fault(3, is_steep, too_deep),
    fault(1, is_lane, scoured).not_core(),
    fault(6, |_, street| street.is_head && !street.is_lane, too_small),
    fault(2, enters_large_collector, odd_size),
    fault(2, is_public, larger_above_smaller),
    fault(7, is_old, clay),
    // The two lowest blocks may have a storm drain where the pipe would bow.
    fault(3, |_, street| !street.is_lane && street.block > 1, curved),
];

pub fn falls(district: &District, street: &Street, least: f64) -> bool {
    street.pipes[1..3].iter().all(|&pipe| district.pipes[pipe].fall() > least)
}

fn is_steep(district: &District, street: &Street) -> bool {
    !street.is_lane && falls(district, street, 7.0)
}

fn is_gentle(district: &District, street: &Street) -> bool {
    !street.is_lane && district.pipes[street.pipes[2]].fall() < 3.3
}

pub fn enters_large_collector(district: &District, street: &Street) -> bool {
    let is_collector = street.block == 0 && !street.is_lane;
    is_collector && district.pipes[district.outlet(street.bank, street.column, 0)].diameter >= 15.0
}

/// Lowers the top of a pipe, behind a drop connection, until it has `slope`.
fn regrade(district: &mut District, street: &Street, slope: f64) -> usize {
    let [_, inlet, index, _] = street.pipes;
    let pipe = &mut district.pipes[index];
    let top = hundredths(pipe.inverts[1] + slope * pipe.length());
    let drop = pipe.inverts[0] - top;
    pipe.inverts[0] = top;
    district.nodes[pipe.from].drop = true;
    district.pipes[inlet].drop = drop;
    index
}

fn too_flat(district: &mut District, street: &Street) {
    let pipe = regrade(district, street, 0.0025);
    district.expect_on_pipe("min-slope", pipe, "laid at 0.25 %");
    district.expect_on_pipe(
        "min-velocity",
        pipe,
        "laid at 0.25 %, which is too slow even when full",
    );
}

fn adverse(district: &mut District, street: &Street) {
    let pipe = regrade(district, street, -0.0015);
    district.expect_on_pipe("adverse-slope", pipe, "rises at 0.15 %");
}

/// Makes the first 25 ft of a pipe a main of its own, at `slope`.
fn plunge(district: &mut District, index: usize, slope: f64) {
    let lower = district.cut(index, 25.0);
    let bottom = hundredths(district.pipes[index].inverts[0] - slope * 25.0);
    district.pipes[index].inverts[1] = bottom;
    district.pipes[lower].inverts[0] = bottom - 0.1;
}

fn too_steep(district: &mut District, street: &Street) {
    plunge(district, street.pipes[1], 0.1);
    district.expect_on_pipe("max-slope", street.pipes[1], "laid at 10 %");
}

fn steep_lane(district: &mut District, street: &Street) {
    // Wide enough for the extra depth.
    for pipe in street.pipes {
        set_easement(district, pipe, 12.0, 12.0);
    }
    plunge(district, street.pipes[1], 0.13);
    for rule in ["steep-grade", "max-slope"] {
        district.expect_on_pipe(rule, street.pipes[1], "laid at 13 % under gravel");
    }
}

/// Moves the floor of a street's middle manhole, and with it the pipes on both sides.
fn shift_floor(district: &mut District, street: &Street, rise: f64, rule: &str, done: &str) {
    let [_, inlet, outlet, _] = street.pipes;
    district.pipes[inlet].inverts[1] += rise;
    district.pipes[outlet].inverts[0] += rise;
    for pipe in [inlet, outlet] {
        district.expect_on_pipe(rule, pipe, done);
    }
}

fn too_shallow(district: &mut District, street: &Street) {
    shift_floor(
        district,
        street,
        3.0,
        "min-cover",
        "one end raised to about 4.5 ft of cover, under a street",
    );
}

fn too_deep(district: &mut District, street: &Street) {
    shift_floor(district, street, -4.6, "max-depth", "one end lowered to nearly 13 ft deep");
}

fn scoured(district: &mut District, street: &Street) {
    district.land.gullies.push(district.pipes[street.pipes[1]].beside(0.5, 0.0));
    district.expect_on_pipe(
        "min-cover",
        street.pipes[1],
        "a gully 6 ft deep cut between two sound manholes",
    );
}

fn too_small(district: &mut District, street: &Street) {
    district.resize(street.pipes[0], 6.0);
    district.expect_on_pipe("min-diameter", street.pipes[0], "made 6 in");
}

fn odd_size(district: &mut District, street: &Street) {
    district.resize(street.pipes[3], 10.0);
    district.expect_on_pipe("allowed-size", street.pipes[3], "made 10 in");
}

fn larger_above_smaller(district: &mut District, street: &Street) {
    district.pipes[street.pipes[1]].diameter = 12.0;
    district.pipes[street.pipes[0]].inverts[1] += 0.23;
    district.expect_on_pipe("size-reduction", street.pipes[2], "the pipe above it made 12 in");
}

fn clay(district: &mut District, street: &Street) {
    for pipe in street.pipes {
        district.pipes[pipe].material = "vitrified clay";
        district.expect_on_pipe("material", pipe, "made of clay");
    }
}

fn curved(district: &mut District, street: &Street) {
    let away_from_water = -water_side(district, street);
    let pipe = &mut district.pipes[street.pipes[1]];
    let bow = [(0.25, 9.0), (0.5, 12.0), (0.75, 9.0)]
        .map(|(share, offset)| pipe.beside(share, away_from_water * offset));
    pipe.line.splice(1..1, bow);
    district.expect_on_pipe("alignment", street.pipes[1], "bowed 12 ft off the straight");
}
