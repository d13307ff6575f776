//! Finds the reaches that are recorded against their flow.

use rayon::prelude::*;

use super::BELOW_OUTLET;
use super::book::{Book, ReachEnd, Slot};
use crate::analysis::network::{Direction, Network};
use crate::analysis::records::reaches::{Reaches, is_line_end};
use crate::analysis::records::{Contest, Holder, Records, Slip, Witness};
use crate::model::units::Length;
use crate::model::vocabulary::{NodeKind, PipeKind};
use crate::settings::fields::corrections::DIRECTION;

/// A run of backward reaches is followed this far.
const LONGEST_RUN: usize = 20;
/// Where this share of the pipes rise, the layer does not record direction at all.
const NO_DIRECTION: f64 = 0.25;
const LEAST_RISING: usize = 10;

/// The pipes to turn round. Each is a contest, unless the whole layer has no direction.
pub fn find(
    network: &Network,
    reaches: &Reaches,
    book: &Book,
    records: &mut Records,
) -> Vec<(usize, Direction)> {
    let pipes = &network.sewers.pipes;
    let corrected = &records.corrected;
    let vouched = |reach: usize| {
        let pipe = &pipes[book.reaches[reach].pipes[0] as usize];
        corrected.is_reversed(pipe.role, pipe.row())
    };
    // A line through manholes is turned whole or not at all.
    let may_turn = |reach: &usize| {
        let is_whole = |at: ReachEnd| {
            is_line_end(&pipes[book.pipe_at(at)], reaches.link_at(network, *reach, at.end), at.end)
        };
        book.reaches[*reach].kind == PipeKind::Gravity
            && ReachEnd::both(*reach).into_iter().all(is_whole)
    };
    let all = || (0..book.reaches.len()).into_par_iter().filter(may_turn);
    let climbs = |reach: &usize| {
        vouched(*reach).is_none() && climb(book, *reach).is_some_and(|rise| rise > Length::ZERO)
    };
    let rising: Vec<usize> = all().filter(climbs).collect();
    let measured = all().filter(|reach| book.reaches[*reach].fall().is_some()).count();
    let mut backwards = if rising.len() >= LEAST_RISING
        && rising.len() as f64 >= NO_DIRECTION * measured as f64
    {
        records.doubts.push(format!(
            "{}: {} of {measured} pipes with inverts rise as recorded, so the layer does not give the direction of flow. Each is taken to run downhill, and no adverse slope can be found among them.",
            network.inputs.layers[&pipes[book.reaches[rising[0]].pipes[0] as usize].role].name,
            rising.len()
        ));
        rising
    } else {
        let is_in_loop = |reach: &usize| reaches.links(network, *reach).any(|link| link.in_loop);
        let mut found: Vec<usize> = (rising.iter())
            .filter(|reach| ends_in_a_sink(network, book, **reach))
            .flat_map(|reach| {
                run_from_sink(book, *reach, &|reach| rising.binary_search(&reach).is_ok())
            })
            .chain(
                rising
                    .iter()
                    .copied()
                    .filter(|reach| is_in_loop(reach) && has_other_outlet(book, *reach)),
            )
            .collect();
        found.sort_unstable();
        found.dedup();
        let contests = found.iter().map(|reach| contest(network, book, *reach));
        records.contests.extend(contests);
        found
    };
    backwards.par_extend(all().filter(|reach| vouched(*reach) == Some(true)));
    let mut turns = Vec::new();
    for reach in backwards {
        let are_columns_exchanged =
            book.reaches[reach].fall().is_some_and(|fall| fall < Length::ZERO);
        let why = Direction::ByLevels { are_columns_exchanged };
        turns.extend(reaches.links(network, reach).map(|link| (link.pipe(), why)));
    }
    turns.dedup();
    turns
}

/// How far a reach climbs from its first node to its last. Its two levels are put at whichever
/// ends they suit, since a line drawn backwards may have its columns the right way round.
fn climb(book: &Book, reach: usize) -> Option<Length> {
    let fall = book.reaches[reach].fall()?;
    let off = |at: ReachEnd, level: ReachEnd| {
        let level = book.invert(level);
        let floor = book
            .node(at)
            .filter(|_| !level.is_inferred())
            .map(|node| book.level(Slot::Floor(node)));
        let others = book.beside(at).map(|other| book.invert(other)).chain(floor);
        others.filter_map(|other| (other - level).get()).map(Length::abs).reduce(Length::min)
    };
    let ends = ReachEnd::both(reach);
    let as_recorded: Length = ends.iter().filter_map(|at| off(*at, *at)).sum();
    let exchanged: Length = ends.iter().filter_map(|at| off(*at, at.other())).sum();
    let is_exchanged =
        exchanged < as_recorded * 0.5 && as_recorded - exchanged > Length::metres(0.05);
    Some(if is_exchanged { fall } else { -fall })
}

/// The higher of a reach's inverts, or the lower.
fn extreme(book: &Book, reach: usize, pick: fn(Length, Length) -> Length) -> Option<Length> {
    let [top, foot] = ReachEnd::both(reach).map(|at| book.invert(at));
    top.with(foot, pick).get()
}

/// Whether nothing leaves the reach's last node, and all that arrives there could leave by it.
fn ends_in_a_sink(network: &Network, book: &Book, reach: usize) -> bool {
    let foot = ReachEnd::both(reach)[1];
    let Some(node) = book.node(foot) else { return false };
    let is_outfall = network.graph.nodes[node]
        .manhole()
        .is_some_and(|row| network.manholes[row].kind == NodeKind::Outfall);
    let top = extreme(book, reach, Length::max).map(|top| top - BELOW_OUTLET);
    let could_leave =
        |other: ReachEnd| !book.invert(other).is_known() || book.invert(other).get() >= top;
    network.graph.outlets(node).len() == 0
        && !is_outfall
        && !book.nodes[node].is_way_out
        && book.beside(foot).all(could_leave)
}

/// Whether flow that came down the reach backwards could go on from its first node.
fn has_other_outlet(book: &Book, reach: usize) -> bool {
    // A reach that falls as recorded may be a relief pipe, so the other reading must fit closely.
    let falls = book.reaches[reach].fall().is_some_and(|fall| fall > Length::ZERO);
    let slack = if falls { Length::metres(0.02) } else { BELOW_OUTLET };
    let bottom = extreme(book, reach, Length::min).map(|bottom| bottom + slack);
    let mut outlets = book.beside(ReachEnd::both(reach)[0]).filter(|other| !other.is_inlet());
    outlets.any(|outlet| book.invert(outlet).get() <= bottom)
}

/// The rising reaches from a sink back to a node with another way out; none if there is no such node.
fn run_from_sink(book: &Book, last: usize, is_rising: &dyn Fn(usize) -> bool) -> Vec<usize> {
    let mut run = vec![last];
    while !has_other_outlet(book, run[run.len() - 1]) {
        let head = ReachEnd::both(run[run.len() - 1])[0];
        let mut inlets =
            book.beside(head).filter(|other| other.is_inlet() && is_rising(other.reach));
        match (inlets.next(), inlets.next()) {
            (Some(inlet), None) if run.len() < LONGEST_RUN => run.push(inlet.reach),
            _ => return Vec::new(),
        }
    }
    run
}

fn contest(network: &Network, book: &Book, reach: usize) -> Contest {
    let entry = &book.reaches[reach];
    let pipe = &network.sewers.pipes[entry.pipes[0] as usize];
    let fall = entry.fall().map(|fall| Witness::Fall { fall: -fall.abs(), run: entry.length });
    Contest {
        holder: Holder { role: pipe.role, row: pipe.row(), field: &DIRECTION },
        recorded: None,
        suggested: None,
        slip: Slip::Backwards,
        evidence: fall.into_iter().collect(),
        repeats: None,
    }
}
