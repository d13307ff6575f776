//! What is known of each asset beside its findings: the worst of them, and what it rests on.

use std::collections::BTreeMap;

use super::audit::Audit;
use super::screening::Room;
use crate::analysis::flows::{Demand, MeterBasin};
use crate::analysis::network::{Direction, End, Manhole, Network, Origin, Pipe, SEWER_ROLES};
use crate::analysis::stations::greatest;
use crate::analysis::study::Study;
use crate::model::units::{Area, Concentration, Flow, FlowPerArea, FlowPerInchMile, Length};
use crate::settings::{Role, fields};
use crate::standards::Severity;

/// The open findings of one layer.
pub struct Flagged {
    /// For each row, its worst.
    pub worst: Vec<Option<Severity>>,
    /// The rows that have any.
    pub rows: Vec<usize>,
}

pub(super) fn flagged(audit: &Audit) -> BTreeMap<Role, Flagged> {
    let roles = audit.study.network.inputs.layers.keys().copied().chain([Role::Manholes]);
    let of_layer = |role| {
        let worst = audit.worst_severities(role);
        let rows = (0..worst.len()).filter(|row| worst[*row].is_some()).collect();
        (role, Flagged { worst, rows })
    };
    roles.filter(|role| role.is_audited()).map(of_layer).collect()
}

/// A feature's place among the sewers, or else among the nodes.
pub fn place_of(network: &Network, role: Role, row: usize) -> (Option<usize>, Option<usize>) {
    match role {
        Role::Manholes => (None, Some(network.manholes[row].node)),
        Role::Stations => (None, network.station_nodes[row]),
        _ if SEWER_ROLES.contains(&role) => (network.lines(role).map(|(_, at)| at + row), None),
        _ => (None, None),
    }
}

/// The names that apply, with semicolons between them.
pub fn listed<'a>(names: impl IntoIterator<Item = (bool, &'a str)>) -> String {
    let mut list = String::new();
    for (_, name) in names.into_iter().filter(|(is_listed, _)| *is_listed) {
        list.reserve(64);
        list.extend([if list.is_empty() { "" } else { ";" }, name]);
    }
    list
}

pub fn inferred(pipe: &Pipe, demand: Option<Demand>) -> String {
    let trust = demand.map(|demand| demand.trust).unwrap_or_default();
    listed([
        (!matches!(pipe.direction, Direction::AsDrawn | Direction::ByIds), "direction"),
        (pipe.invert[0].is_inferred(), "upstream_invert"),
        (pipe.invert[1].is_inferred(), "downstream_invert"),
        (pipe.ground[0].is_inferred(), "upstream_rim"),
        (pipe.ground[1].is_inferred(), "downstream_rim"),
        (pipe.grade.is_some_and(|grade| grade.origin != Origin::Recorded), "slope"),
        (pipe.depth.iter().any(|depth| depth.is_inferred()), "depth"),
        (trust.is_estimated, "load"),
        (trust.has_assumed_area, "area"),
    ])
}

/// `recorded`, `corrected`, or the method that an invert was inferred by; empty where it is unknown.
pub fn basis(study: &Study, pipe: &Pipe, end: End) -> &'static str {
    let field = &fields::pipe::INVERTS[pipe.recorded_end(end) as usize];
    match pipe.invert[end as usize] {
        level if !level.is_known() => "",
        _ if study.records.corrected.has(pipe.role, pipe.row(), field) => "corrected",
        level => level.origin().into(),
    }
}

pub fn missing(pipe: &Pipe, demand: Option<Demand>) -> String {
    let needs_levels = pipe.is_open_channel();
    listed([
        (pipe.bore.is_none(), "diameter"),
        (pipe.material.is_none(), "material"),
        (needs_levels && pipe.invert[0].get().is_none(), "upstream_invert"),
        (needs_levels && pipe.invert[1].get().is_none(), "downstream_invert"),
        (needs_levels && pipe.slope().is_none(), "slope"),
        (needs_levels && pipe.depth.iter().any(|depth| depth.get().is_none()), "depth"),
        (demand.is_none(), "load"),
    ])
}

pub fn inferred_of_manhole(manhole: &Manhole, room: Room) -> String {
    let [rim, invert, depth] =
        [manhole.rim, manhole.invert, manhole.depth].map(|it| it.is_inferred());
    listed([(rim, "rim"), (invert, "invert"), (depth, "depth"), (room.is_estimated, "load")])
}

pub fn missing_of_manhole(manhole: &Manhole, diameter: Option<f64>) -> String {
    let [rim, invert] = [manhole.rim, manhole.invert].map(|level| level.get().is_none());
    listed([(rim, "rim"), (invert, "invert"), (diameter.is_none(), "diameter")])
}

/// From the water at the wet peak up to the rim.
pub fn freeboard(study: &Study, manhole: &Manhole) -> Option<Length> {
    Some(manhole.rim.get()? - study.grade_line.levels[manhole.node]?)
}

/// What the sewage of a force main has gained by its discharge.
pub fn sulfide(study: &Study, sewer: usize) -> Option<Concentration> {
    let stretches = study.stations.along(&study.network, sewer);
    greatest(stretches.map(|it| study.sulfide.discharged(&study.stations, it).known())).ok()
}

pub fn infiltration_by_area(basin: &MeterBasin) -> Option<FlowPerArea> {
    let seepage = basin.own_infiltration?.max(Flow::ZERO);
    (basin.area > Area::ZERO).then(|| seepage / basin.area)
}

pub fn infiltration_by_inch_mile(basin: &MeterBasin) -> Option<FlowPerInchMile> {
    let seepage = basin.own_infiltration?.max(Flow::ZERO);
    (basin.length > Length::ZERO).then(|| seepage / basin.length / basin.mean_size)
}
