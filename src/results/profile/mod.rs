//! A long section: the levels along a route through the sewers.

mod marks;
mod reach;
mod route;

use std::ops::Range;

pub use marks::{ContestMark, CrossingMark};
pub use reach::SectionPipe;
pub use route::Course;

use super::lookup::node_called;
use crate::analysis::flows::GradeLine;
use crate::analysis::network::End::{Downstream, Upstream};
use crate::analysis::network::{Access, Level};
use crate::analysis::study::Study;
use crate::model::units::Length;
use crate::{Error, Result};

/// Distances run from the start of the section.
pub struct LongSection<'a> {
    pub study: &'a Study,
    /// One more than the pipes, each of which runs from the stop of its own number to the next.
    pub stops: Vec<Stop<'a>>,
    /// Never empty.
    pub pipes: Vec<SectionPipe<'a>>,
    pub crossings: Vec<CrossingMark<'a>>,
    pub contests: Vec<ContestMark>,
}

/// A manhole, a station, or any other place where one pipe gives way to the next.
pub struct Stop<'a> {
    pub node: usize,
    /// Empty where it has none.
    pub id: &'a str,
    pub kind: &'static str,
    /// Whether it can be entered from the ground.
    pub has_shaft: bool,
    pub distance: Length,
    pub ground: Level,
    /// Of the section's pipes that flow in and out. Where both do the same, they are in the order
    /// of the section.
    pub inverts: [Level; 2],
    pub crowns: [Option<Length>; 2],
    /// At the wet peak.
    pub water: Option<Length>,
    pub water_before: Option<Length>,
}

impl Stop<'_> {
    pub fn floor(&self) -> Option<Length> {
        self.inverts.iter().filter_map(|invert| invert.get()).reduce(Length::min)
    }

    pub fn depth(&self) -> Option<Length> {
        Some(self.ground.get()? - self.floor()?)
    }

    pub fn freeboard(&self) -> Option<Length> {
        Some(self.ground.get()? - self.water?)
    }

    /// Whether the water would stand above the ground.
    pub fn spills(&self) -> bool {
        self.has_shaft && self.freeboard().is_some_and(|freeboard| freeboard < Length::ZERO)
    }
}

impl<'a> LongSection<'a> {
    /// Between the manholes with these ids. A pipe's id stands for its top in `from`, and for its
    /// foot in `to`.
    pub fn between(study: &'a Study, from: &str, to: &str) -> Result<Self> {
        let network = &study.network;
        let cure = "give an id from manholes.csv, or that of a pipe";
        let (start, from) = node_called(study, from, Upstream, cure)?;
        let (end, to) = node_called(study, to, Downstream, cure)?;
        if start == end {
            return Err(Error::new(format!("`{from}` and `{to}` are the same place"))
                .with_cure("name the manholes at the two ends of the section"));
        }
        let route = Course::between(network, start, end).ok_or_else(|| {
            Error::new(format!("no sewers join `{from}` to `{to}`")).with_cure(
                "check both ids; if they should be joined, an audit's `dead-end` findings show the gap",
            )
        })?;
        Ok(Self::new(study, &route, &study.grade_line, None))
    }

    /// `before` is the water without a proposal, where `water` is with it.
    pub fn new(
        study: &'a Study,
        route: &Course,
        water: &GradeLine,
        before: Option<&GradeLine>,
    ) -> Self {
        let mut pipes: Vec<SectionPipe> = Vec::new();
        for hop in &route.0 {
            let start = pipes.last().map_or(Length::ZERO, |last| last.distances[1]);
            pipes.push(SectionPipe::new(study, *hop, start, water, before));
        }
        let stop = |place: usize| {
            let behind = place.checked_sub(1).map(|behind| (&pipes[behind], 1));
            stop(study, [behind, pipes.get(place).map(|ahead| (ahead, 0))], water, before)
        };
        let stops: Vec<Stop> = (0..=pipes.len()).filter_map(stop).collect();
        let nodes: Vec<usize> = stops.iter().map(|stop| stop.node).collect();
        let (crossings, contests) =
            (marks::crossings(study, &pipes), marks::contests(study, &nodes, &pipes));
        Self { study, stops, pipes, crossings, contests }
    }

    pub fn length(&self) -> Length {
        self.stops.last().map_or(Length::ZERO, |stop| stop.distance)
    }

    /// The lowest and the highest level that is believed. None where there is none.
    pub fn span(&self) -> Option<[Length; 2]> {
        self.span_of(0..self.pipes.len())
    }

    /// The same for a run of its pipes, with the stops at both ends.
    pub fn span_of(&self, pipes: Range<usize>) -> Option<[Length; 2]> {
        let stops = &self.stops[pipes.start..=pipes.end];
        let stretch = self.stops[pipes.start].distance..=self.stops[pipes.end].distance;
        let of_stops = stops.iter().flat_map(|it| {
            let [inlet, outlet] = it.inverts.map(Level::get);
            [inlet, outlet, it.crowns[0], it.crowns[1], it.ground.get()]
        });
        let ground = self.pipes[pipes].iter().flat_map(|it| &it.ground).map(|(_, level)| *level);
        let crossings = self.crossings.iter().filter(|it| stretch.contains(&it.distance));
        let crossings = crossings.filter_map(|it| it.invert);
        let solid = of_stops.flatten().chain(ground).chain(crossings);
        let (low, high) = (solid.clone().reduce(Length::min)?, solid.reduce(Length::max)?);
        // Water that stands far over the ground would flatten all the rest.
        let water = stops.iter().filter_map(|it| it.water).fold(high, Length::max);
        Some([low, water.min(high + (high - low) / 2.0)])
    }
}

/// `ends` are the pipes behind and ahead, each with the number of its end that is here.
fn stop<'a>(
    study: &'a Study,
    mut ends: [Option<(&SectionPipe<'a>, usize)>; 2],
    water: &GradeLine,
    before: Option<&GradeLine>,
) -> Option<Stop<'a>> {
    let network = &study.network;
    let (pipe, end) = ends[1].or(ends[0])?;
    let node = pipe.nodes[end];
    if ends.iter().flatten().all(|(pipe, _)| pipe.is_against_flow) {
        ends.reverse();
    }
    let here = &network.graph.nodes[node];
    let manhole = here.manhole().map(|row| &network.manholes[row]);
    let grounds = ends.iter().flatten().map(|(pipe, end)| pipe.end_grounds[*end]);
    let has_shaft = here.access != Access::None;
    let level_in = |line: &GradeLine, own: fn(&SectionPipe) -> Option<[Length; 2]>| {
        let of_pipes = ends.iter().flatten().filter_map(|(pipe, end)| Some(own(pipe)?[*end]));
        line.levels[node].or(of_pipes.reduce(Length::min))
    };
    let recorded = || ends.iter().flatten().find_map(|(pipe, end)| pipe.end_ids[*end]);
    Some(Stop {
        node,
        id: network.node_id(node).or_else(recorded).unwrap_or_default(),
        kind: match manhole {
            _ if here.station().is_some() => "station",
            Some(manhole) => manhole.kind.into(),
            None if has_shaft => "manhole",
            None => "junction",
        },
        has_shaft,
        distance: pipe.distances[end],
        ground: grounds.fold(manhole.map(|it| it.rim).unwrap_or_default(), Level::or),
        inverts: ends.map(|it| it.map(|(pipe, end)| pipe.inverts[end]).unwrap_or_default()),
        crowns: ends.map(|it| it.and_then(|(pipe, end)| pipe.crown(end))),
        water: level_in(water, |pipe| pipe.water),
        water_before: before.and_then(|line| level_in(line, |pipe| pipe.water_before)),
    })
}
