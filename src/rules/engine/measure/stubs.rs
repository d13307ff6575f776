//! Stubs and property drains that are drawn among the mains.

use crate::analysis::network::{Access, End, Pipe};
use crate::analysis::study::Study;
use crate::model::units::{Length, Size};
use crate::model::vocabulary::PipeKind;

const LARGEST_SERVICE: Size = Size::inches(6.0);
/// With all the pipe above it, a drain for a house or two is no longer than this.
const LONGEST_SERVICE: Length = Length::metres(30.0);
/// No main is built this small, so a pipe of this size is a service at twice the length.
const SMALLEST_SERVICE: Size = Size::inches(4.0);
/// With a chamber at its head, a longer one is a small main.
const LONGEST_FROM_CHAMBER: Length = Length::metres(15.0);
const LONGEST_STUB: Length = Length::metres(10.0);
/// A branch of more pieces than this is not followed.
const MOST_PIECES: usize = 16;

/// Whether a gravity main is part of a short branch of a service's size, or of a blind stub.
pub fn is_stub(study: &Study, pipe: &Pipe) -> bool {
    let graph = &study.network.graph;
    if is_plugged_outlet(study, pipe) {
        return true;
    }
    let onward = std::iter::successors(Some(pipe), |piece| next_piece(study, piece));
    let last = onward.take(MOST_PIECES).last().unwrap_or(pipe);
    let Some(branch) = short_branch(study, last) else { return false };
    let is_small = |piece: &&Pipe| piece.nominal.is_some_and(|size| size <= LARGEST_SERVICE);
    // A main of any length may lie beyond the edge of an extract.
    let is_blind = |piece: &&Pipe| {
        piece.node(End::Upstream).is_some_and(|head| {
            graph.nodes[head].manhole().is_none() && !study.records.edge_nodes.contains(&head)
        })
    };
    let joins = |foot: usize| graph.inlets(foot).len() + graph.outlets(foot).len() > 1;
    let length: Length = branch.iter().map(|piece| piece.length).sum();
    let is_service = branch.iter().all(is_small);
    let is_short = match branch.iter().all(is_blind) {
        true => is_service || length <= LONGEST_STUB,
        false => is_service && length <= LONGEST_FROM_CHAMBER,
    };
    is_short && last.node(End::Downstream).is_some_and(joins)
}

/// A stub for a later connection may be drawn away from its manhole, beside the true outlet.
fn is_plugged_outlet(study: &Study, pipe: &Pipe) -> bool {
    let graph = &study.network.graph;
    let [Some(head), Some(foot)] = End::BOTH.map(|end| pipe.node(end)) else { return false };
    pipe.length <= LONGEST_STUB
        && graph.outlets(head).len() > 1
        && graph.outlets(foot).len() == 0
        && graph.nodes[foot].access != Access::Structure
        && pipe.nominal.is_some_and(|size| size <= LARGEST_SERVICE)
}

fn mains_into(study: &Study, node: usize) -> impl Iterator<Item = &Pipe> {
    let (graph, pipes) = (&study.network.graph, &study.network.sewers.pipes);
    let inlets = graph.inlets(node).take(MOST_PIECES).map(|link| &pipes[graph.links[link].pipe()]);
    inlets.filter(|inlet| inlet.kind != PipeKind::Lateral)
}

/// The piece in which a pipe goes on, where its line is only cut.
fn next_piece<'a>(study: &'a Study, piece: &Pipe) -> Option<&'a Pipe> {
    let (graph, foot) = (&study.network.graph, piece.node(End::Downstream)?);
    let next = &study.network.sewers.pipes[graph.links[graph.outlets(foot).next()?].pipe()];
    let is_cut = graph.nodes[foot].access == Access::None && mains_into(study, foot).count() == 1;
    (is_cut && next.nominal == piece.nominal).then_some(next)
}

/// A gravity main with all those above it, unless they are longer than a service.
fn short_branch<'a>(study: &'a Study, last: &'a Pipe) -> Option<Vec<&'a Pipe>> {
    let (mut branch, mut length) = (vec![last], Length::ZERO);
    let is_smallest = last.nominal.is_some_and(|size| size <= SMALLEST_SERVICE);
    let longest = LONGEST_SERVICE * if is_smallest { 2.0 } else { 1.0 };
    for place in 0..MOST_PIECES {
        let Some(piece) = branch.get(place) else { return Some(branch) };
        length += piece.length;
        if length > longest || !piece.is_gravity_main() {
            return None;
        }
        branch.extend(mains_into(study, piece.node(End::Upstream)?));
    }
    None
}
