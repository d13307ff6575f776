//! Where the sewer most likely goes on from a dead end: across a missing or a backwards pipe.

use super::Conveyance;
use crate::analysis::network::Network;
use crate::analysis::records::Records;
use crate::model::geometry::{PointIndex, Segment, angle_between};
use crate::model::units::Length;
use crate::model::vocabulary::{NodeKind, PipeKind};

/// The longest missing pipe, in metres, where the next starts straight ahead.
const LONGEST: f64 = 150.0;
/// The next pipe may start this much higher, since levels are not exact.
const MOST_RISE: Length = Length::metres(0.3);

/// A dead end, and the link that its flow may reach.
#[derive(Debug, Clone, Copy)]
pub(super) struct Break {
    pub end: usize,
    pub resumes: usize,
    /// Where that link drains to in its turn.
    pub next_end: usize,
}

pub(super) fn find(network: &Network, records: &Records, conveyance: &Conveyance) -> Vec<Break> {
    let graph = &network.graph;
    let is_main =
        |link: &usize| network.sewers.pipes[graph.links[*link].pipe()].kind != PipeKind::Lateral;
    let is_dead_end = |node: &usize| {
        let kind = || graph.nodes[*node].manhole().map(|row| network.manholes[row].kind);
        graph.drains(*node).next().is_none()
            && graph.inlets(*node).any(|link| is_main(&link))
            && kind() != Some(NodeKind::Outfall)
            && graph.nodes[*node].station().is_none()
            && !records.edge_nodes.contains(node)
    };
    let dead_ends: Vec<usize> = (0..graph.nodes.len()).filter(is_dead_end).collect();
    if dead_ends.is_empty() {
        return Vec::new();
    }
    let mut end_of: Vec<usize> = (0..graph.nodes.len()).collect();
    for node in graph.downstream().rev() {
        end_of[node] = conveyance.next_below(network, node).map_or(node, |below| end_of[below]);
    }
    let tops = (0..graph.nodes.len()).filter(|node| graph.drains(*node).any(|link| is_main(&link)));
    let tops = PointIndex::new(tops.filter_map(|node| Some((node, graph.nodes[node].at?))));

    let onward = |end: usize| {
        let mut near: Vec<usize> = graph.inlets(end).map(|link| graph.links[link].from()).collect();
        tops.within(graph.nodes[end].at?, LONGEST, |node, _| near.push(node));
        let links = near.into_iter().flat_map(|node| graph.drains(node)).filter(is_main);
        let elsewhere = links.filter(|link| end_of[graph.links[*link].to()] != end);
        let ranked = elsewhere.filter_map(|link| {
            let id = &network.sewers.pipes[graph.links[link].pipe()].id;
            Some(((remoteness(network, end, link)? * 1000.0) as u64, id, link))
        });
        let (.., resumes) = ranked.min()?;
        Some(Break { end, resumes, next_end: end_of[graph.links[resumes].to()] })
    };
    dead_ends.into_iter().filter_map(onward).collect()
}

/// The distance to the top of a link, counted for more where it is an unlikely way on.
fn remoteness(network: &Network, end: usize, onward: usize) -> Option<f64> {
    let (graph, pipes) = (&network.graph, &network.sewers.pipes);
    let onward = &graph.links[onward];
    let inlets = || graph.inlets(end).map(|link| &graph.links[link]);
    let arrivals = inlets().filter_map(|link| pipes[link.pipe()].invert_at(link.end).get());
    let start = pipes[onward.pipe()].invert_at(onward.start).get();
    if start.zip(arrivals.reduce(Length::max)).is_some_and(|(start, end)| start > end + MOST_RISE) {
        return None;
    }
    let is_head = graph
        .inlets(onward.from())
        .all(|link| pipes[graph.links[link].pipe()].kind == PipeKind::Lateral);
    if inlets().any(|link| link.from() == onward.from()) && inlets().nth(1).is_some() {
        // One of the pipes into the dead end comes from there, so it may be drawn backwards.
        return Some(0.0);
    }
    let gap = Segment::new(graph.nodes[end].at?, graph.nodes[onward.from()].at?);
    let turns = inlets().filter_map(|link| {
        let along = Segment::new(graph.nodes[link.from()].at?, gap.a).direction();
        Some(angle_between(along, gap.direction()).to_degrees())
    });
    let times = match (turns.reduce(f64::min).unwrap_or(0.0), is_head) {
        (..30.0, true) => 1.0,
        (..30.0, false) => 1.5,
        (..100.0, true) => 2.0,
        _ => 15.0,
    };
    Some(gap.length() * times).filter(|remoteness| *remoteness <= LONGEST)
}
