//! Sewers too near other things, and easements that do not protect them.

use geo::Vector2DOps;

use super::super::land::{circle, oblong};
use super::super::model::{District, Street};
use super::super::output::{Layer, Shape, values};
use super::{Fault, fault, is_lane, is_old, is_public};

pub const FAULTS: &[Fault] = &[
    fault(4, is_lane, narrow_easement),
    fault(2, is_lane, shifted_easement),
    fault(3, is_lane, no_easement),
    fault(3, is_lane, built_over),
    fault(1, is_lane, spring).not_core(),
    fault(7, is_old, water_alongside),
    fault(5, |_, street| !street.is_lane && street.cross_water.is_some(), water_just_above),
    fault(3, is_public, water_by_manhole),
    fault(2, is_public, storm_just_above).not_core(),
    fault(1, is_public, storm_alongside).not_core(),
    fault(2, is_public, tree_in_island).not_core(),
];

/// 1 if the street's water main lies to the left of its sewer, and -1 if to the right.
pub fn water_side(district: &District, street: &Street) -> f64 {
    let pipe = &district.pipes[street.pipes[1]];
    let main = &district.water_mains[water(street)[1]];
    pipe.heading().wedge_product(main.line[0] - pipe.line[0]).signum()
}

pub fn water(street: &Street) -> [usize; 2] {
    street.water.expect("a public street has a water main")
}

pub fn set_easement(district: &mut District, pipe: usize, left: f64, right: f64) {
    if let Some(easement) = &mut district.pipes[pipe].easement {
        (easement.left, easement.right) = (left, right);
    }
}

fn narrow_easement(district: &mut District, street: &Street) {
    for pipe in street.pipes {
        set_easement(district, pipe, 6.0, 6.0);
        district.expect_on_pipe("easement-width", pipe, "its easement made 12 ft wide");
    }
}

fn shifted_easement(district: &mut District, street: &Street) {
    for pipe in street.pipes {
        set_easement(district, pipe, 15.0, 5.0);
        district.expect_on_pipe("easement-centering", pipe, "its easement moved 5 ft sideways");
    }
}

fn no_easement(district: &mut District, street: &Street) {
    district.pipes[street.pipes[1]].easement = None;
    district.expect_on_pipe("easement-missing", street.pipes[1], "its easement left out");
}

fn built_over(district: &mut District, street: &Street) {
    let pipe = &district.pipes[street.pipes[1]];
    let outline = oblong(pipe.beside(0.5, 6.0), pipe.heading(), 22.0, 20.0);
    district.draw(Layer::Buildings, Shape::Polygon(outline), values!["garage", 0.0]);
    district.expect_on_pipe(
        "under-building",
        street.pipes[1],
        "a garage built over it, with no casing",
    );
}

fn spring(district: &mut District, street: &Street) {
    let zone = circle(district.pipes[street.pipes[1]].beside(0.5, 0.0), 150.0);
    district.draw(Layer::ProtectedZones, Shape::Polygon(zone), values!["Fern Spring"]);
    for &pipe in &street.pipes[..3] {
        district.expect_on_pipe("protected-zone", pipe, "a spring's buffer drawn round it");
    }
}

fn water_alongside(district: &mut District, street: &Street) {
    let offset = water_side(district, street) * district.within(3.0, 8.5);
    let detour = [0.3, 0.7].map(|share| district.pipes[street.pipes[1]].beside(share, offset));
    district.water_mains[water(street)[1]].line.splice(1..1, detour);
    let done = format!("the water main moved to {:.1} ft from it, centre to centre", offset.abs());
    district.expect_on_pipe("water-separation", street.pipes[1], &done);
}

fn water_just_above(district: &mut District, street: &Street) {
    if let Some(main) = street.cross_water {
        let main = &mut district.water_mains[main];
        main.cover = 6.6 - main.diameter / 12.0;
        district.expect_on_pipe(
            "water-crossing",
            street.pipes[3],
            "the water main lowered to about 1 ft above it",
        );
    }
}

fn water_by_manhole(district: &mut District, street: &Street) {
    let [upper, lower] = water(street);
    let pipe = &district.pipes[street.pipes[1]];
    let (node, bend) = (pipe.from, pipe.beside(0.0, 10.6 * water_side(district, street)));
    district.water_mains[upper].line[1] = bend;
    district.water_mains[lower].line[0] = bend;
    district.nodes[node].watertight = false;
    district.expect_on_node(
        "manhole-water-separation",
        node,
        "the water main moved to 8.3 ft from its wall",
    );
}

/// Adds an 18 in storm drain between two places beside a street's second pipe, each given as a
/// share of the way along it and an offset. Its invert is `rise` above the sewer's.
fn storm_drain(district: &mut District, street: &Street, ends: [(f64, f64); 2], rise: f64) {
    let (pipe, side) = (&district.pipes[street.pipes[1]], -water_side(district, street));
    let line = ends.map(|(share, offset)| pipe.beside(share, side * offset));
    let [upstream, downstream] = ends.map(|(share, _)| pipe.invert_at(share) + rise);
    let values = values![18.0, "reinforced concrete", upstream + 0.05, downstream - 0.05];
    district.draw(Layer::StormMains, Shape::Line(line.to_vec()), values);
}

fn storm_just_above(district: &mut District, street: &Street) {
    storm_drain(district, street, [(0.5, -12.0), (0.5, 12.0)], 1.25);
    district.expect_on_pipe("storm-crossing", street.pipes[1], "a storm drain laid 7 in above it");
}

fn storm_alongside(district: &mut District, street: &Street) {
    storm_drain(district, street, [(0.25, 2.0), (0.75, 2.0)], 0.0);
    district.expect_on_pipe(
        "storm-separation",
        street.pipes[1],
        "a storm drain laid 11 in beside it",
    );
}

fn tree_in_island(district: &mut District, street: &Street) {
    let pipe = &district.pipes[street.pipes[1]];
    let centre = pipe.beside(0.5, -9.0 * water_side(district, street));
    let island = oblong(centre, pipe.heading(), 40.0, 8.0);
    district.draw(Layer::StreetFeatures, Shape::Polygon(island), values![]);
    district.draw(Layer::Trees, Shape::Point(centre), values![6.0]);
    district.expect_on_pipe(
        "feature-clearance",
        street.pipes[1],
        "a tree planted in a kerb island, its drip line 3 ft away",
    );
}
