//! The stretches of a line that pass under buildings.

use std::cmp::Reverse;

use crate::model::geometry::{Indexed, Span, Spans};
use crate::rules::Line;
use crate::rules::engine::verdict::LEVEL_SLACK;
use crate::settings::Role;

pub struct UnderBuildings {
    pub stretches: Spans,
    pub longest: Span,
    /// The row of the building over the longest.
    pub building: usize,
    pub has_other_buildings: bool,
}

pub fn under_buildings(line: &Line, buildings: Indexed) -> Option<UnderBuildings> {
    let mut found = Vec::new();
    for (segment, start) in line.path.segments() {
        buildings.stretches(segment, |building, span| {
            if span.length() > LEVEL_SLACK.in_metres() && !line.is_own_station(buildings, building)
            {
                found.push((Span { from: start + span.from, to: start + span.to }, building));
            }
        });
    }
    let (longest, building) = *found.iter().max_by_key(|(span, row)| {
        ((span.length() * 1e3).round() as i64, Reverse(line.network.id(Role::Buildings, *row)))
    })?;
    let stretches = Spans::united(found.iter().map(|(span, _)| *span).collect(), 0.0);
    let has_other_buildings = found.iter().any(|(_, row)| *row != building);
    Some(UnderBuildings { stretches, longest, building, has_other_buildings })
}
