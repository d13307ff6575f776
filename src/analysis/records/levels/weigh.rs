//! Chooses the fewest changes that make the levels agree.
//!
//! A change is made when it takes away more misfit than its slip is rare. The change that gains
//! most goes first, so a wrong level does not get its sound neighbours blamed.

use compact_str::CompactString;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::book::{Book, Fault, ReachEnd, Slot};
use super::gain::Gains;
use super::habits::Habits;
use super::misfit::Trial;
use super::slips::{self, Mend};
use super::{BELOW_OUTLET, is_like_a_lift};
use crate::analysis::network::{Level, Network};
use crate::analysis::records::Slip;
use crate::model::units::{Length, Slope};
use crate::model::vocabulary::PipeKind;

/// No change can pay for itself at a place that fits better than this.
const WORTH_A_LOOK: f64 = 3.0;
/// Two explanations this close in points cannot be told apart.
const TOO_CLOSE: f64 = 0.7;
const MOST_ROUNDS: usize = 12;

struct Candidate {
    mend: Mend,
    gain: f64,
    nodes: Vec<usize>,
}

pub fn until_agreed(network: &Network, book: &mut Book, habits: &Habits) -> Vec<Fault> {
    let mut faults = Vec::new();
    let mut open: Vec<usize> = (0..book.nodes.len()).collect();
    for _ in 0..MOST_ROUNDS {
        let mut candidates = candidates(Trial::new(book, habits), &open);
        // By id where gains are equal, so that the order of the rows cannot matter.
        candidates.sort_by_cached_key(|it| {
            ((-it.gain * 1e3).round() as i64, name(network, book, &it.mend))
        });
        let chosen = choose(book, &candidates);
        if chosen.is_empty() {
            break;
        }
        for Mend { slip, levels, .. } in chosen {
            let recorded = |(slot, _): &(Slot, _)| Some((*slot, book.level(*slot).get()?));
            faults
                .push(Fault { slip: *slip, levels: levels.iter().filter_map(recorded).collect() });
            levels.iter().for_each(|(slot, level)| book.contest(*slot, Some(*level)));
        }
        open = candidates.iter().flat_map(|it| &it.nodes).copied().collect();
        open.sort_unstable();
        open.dedup();
    }
    // Where no usual slip explains a level, it only held the place: inference fills it.
    for fault in faults.iter().filter(|fault| fault.slip == Slip::Unexplained) {
        fault.levels.iter().for_each(|(slot, _)| book.contest(*slot, None));
    }
    faults
}

/// Believes a level again where inference has come back to much the same.
pub fn stands(book: &mut Book, fault: &Fault) -> bool {
    let is_much_the_same = |(slot, recorded): &(Slot, Length)| {
        let is_own = matches!(slot, Slot::Invert(_));
        is_own
            && book
                .level(*slot)
                .get()
                .is_some_and(|level| (level - *recorded).abs() < slips::LEAST_ERROR)
    };
    if fault.slip != Slip::Unexplained || !fault.levels.iter().all(is_much_the_same) {
        return true;
    }
    fault.levels.iter().for_each(|(slot, level)| book.set(*slot, Level::recorded(Some(*level))));
    false
}

/// The best change for each reach and each node around `nodes` that fits badly.
fn candidates(trial: Trial, nodes: &[usize]) -> Vec<Candidate> {
    let Trial { book, habits, .. } = trial;
    let is_odd = |reach: usize| trial.along(reach).total() > WORTH_A_LOOK;
    let is_troubled = |node: &usize| {
        trial.at_node(*node).total() > WORTH_A_LOOK
            || book.ends_at(*node).any(|at| is_odd(at.reach))
    };
    let troubled: Vec<usize> = nodes.par_iter().copied().filter(is_troubled).collect();
    let mut reaches: Vec<usize> =
        troubled.iter().flat_map(|node| book.ends_at(*node)).map(|at| at.reach).collect();
    reaches.sort_unstable();
    reaches.dedup();
    let of_reaches = reaches.par_iter().map(|reach| slips::of_reach(book, habits, *reach));
    let of_nodes = troubled.par_iter().map(|node| slips::of_node(book, habits, *node));
    of_reaches.chain(of_nodes).filter_map(|mends| best(trial, mends)).collect()
}

fn best(trial: Trial, mends: Vec<Mend>) -> Option<Candidate> {
    let (book, mut gains) = (trial.book, Gains::new(trial));
    let mut changes = Vec::new();
    let weighed = mends.into_iter().filter_map(|mend| {
        changes.clone_from(&mend.levels);
        for (slot, level) in &mend.levels {
            let shift = *level - book.level(*slot).get()?;
            let moved = |follower: Slot| Some((follower, book.level(follower).get()? + shift));
            changes.extend(book.followers(*slot).into_iter().filter_map(moved));
        }
        let gain = gains.of(&changes, mend.cost).filter(|gain| gain.total() > mend.cost)?;
        let has_a_case = gain.conflict >= 1.5 || is_out_of_line(book, &mend);
        let is_ordinary = undoes_a_drop(trial, &mend)
            || makes_a_chute(book, &mend)
            || lowers_a_force_main(book, &mend)
            || moves_a_free_end(trial, &mend);
        (gain.total() > mend.cost && has_a_case && !is_ordinary)
            .then(|| (gain.total() - mend.cost, mend, changes.clone()))
    });
    let (gain, mend, changes) =
        weighed.reduce(|kept, next| if next.0 > kept.0 + 1e-6 { next } else { kept })?;
    // Both ends of each reach that changes, since its slope ties them together.
    let nodes_of = |(slot, _): &(Slot, Length)| match *slot {
        Slot::Invert(at) => [book.node(at), book.node(at.other())],
        Slot::Rim(node) | Slot::Floor(node) => [Some(node), None],
    };
    Some(Candidate { gain, nodes: changes.iter().flat_map(nodes_of).flatten().collect(), mend })
}

/// A drop into a manhole is ordinary, so the step alone is no reason to lower an inlet a little.
fn undoes_a_drop(trial: Trial, mend: &Mend) -> bool {
    let [(slot @ Slot::Invert(at), level)] = mend.levels[..] else { return false };
    let lowered_by = trial.level(slot).map_or(Length::ZERO, |recorded| recorded - level);
    let mended = Trial { changes: &mend.levels, ..trial };
    at.is_inlet()
        && (Length::ZERO..slips::LEAST_SHARED_ERROR).contains(&lowered_by)
        && !trial.book.reading(slot).depth.is_known()
        && trial.book.reaches[at.reach].fall().is_some_and(|fall| fall > Length::ZERO)
        && (trial.along(at.reach) - mended.along(at.reach)).conflict < WORTH_A_LOOK
}

/// A pipe that falls as its recorded slope says is not made a chute to be rid of a deep manhole.
fn makes_a_chute(book: &Book, mend: &Mend) -> bool {
    const CHUTE: Slope = Slope::percent(20.0);
    let [(Slot::Invert(at), level)] = mend.levels[..] else { return false };
    let (reach, Some(other)) = (&book.reaches[at.reach], book.invert(at.other()).get()) else {
        return false;
    };
    let mended = if at.is_inlet() { other - level } else { level - other };
    let is_steepened = |fall: Length| fall > Length::ZERO && mended > fall * 2.0;
    mended > CHUTE.fall_over(reach.length)
        && reach.fall().is_some_and(|fall| is_steepened(fall) && reach.fits_slope(fall))
}

/// A small pipe that leaves high above a larger one, at its recorded slope, is likely pumped.
fn lowers_a_force_main(book: &Book, mend: &Mend) -> bool {
    let Some(&(Slot::Invert(head), _)) = mend.levels.first() else { return false };
    let reach = &book.reaches[head.reach];
    let is_lifted = |inlet: ReachEnd| {
        let heights = [&book.reaches[inlet.reach], reach].map(|it| it.height);
        let climb = (book.invert(head) - book.invert(inlet)).get();
        inlet.is_inlet() && climb.is_some_and(|climb| is_like_a_lift(heights, climb))
    };
    !head.is_inlet()
        && reach.fall().is_some_and(|fall| reach.fits_slope(fall))
        && book.beside(head.other()).next().is_none()
        && book.beside(head).any(is_lifted)
}

/// Only its depth can speak against the free end of a pipe that falls, so that must be odd.
fn moves_a_free_end(Trial { book, habits, .. }: Trial, mend: &Mend) -> bool {
    let [(slot @ Slot::Invert(at), _)] = mend.levels[..] else { return false };
    let (Some(node), reach) = (book.node(at), &book.reaches[at.reach]) else { return false };
    let depth = (book.level(Slot::Rim(node)) - book.invert(at)).get();
    let has_witness = book
        .beside(at)
        .any(|other| reach.kind != PipeKind::Lateral || book.invert(other).is_known())
        || book.level(Slot::Floor(node)).is_known()
        || book.reading(slot).depth.is_known()
        || reach.believed_slope().is_some();
    // The usual depth is that of mains, and a house's drain starts just under the ground.
    let is_shallow_drain = |depth| {
        reach.kind == PipeKind::Lateral && (Length::metres(0.2)..habits.depth).contains(&depth)
    };
    !has_witness
        && reach.fall().is_some_and(|fall| fall > Length::ZERO)
        && depth.is_some_and(|depth| !habits.is_odd_depth(depth) || is_shallow_drain(depth))
}

/// With no record against it, an uphill or a steep pipe is real. It is doubted only where it is
/// far out of line, and the levels at its other end are borne out.
fn is_out_of_line(book: &Book, mend: &Mend) -> bool {
    const HIGHEST_RISE: Length = Length::metres(1.0);
    const FARTHEST_OUT: Length = Length::metres(5.0);
    const LEAST_REACHES: usize = 30;
    let is_known = |at: ReachEnd| book.invert(at).is_known();
    mend.slip != Slip::SwappedEnds
        && mend.levels.iter().any(|&(slot, level)| {
            let touched: Vec<ReachEnd> = match slot {
                Slot::Invert(at) => vec![at],
                _ => {
                    book.node_of(slot).into_iter().flat_map(|node| book.channels_at(node)).collect()
                }
            };
            let error =
                book.level(slot).get().map_or(Length::ZERO, |recorded| (recorded - level).abs());
            let is_far_out = error >= FARTHEST_OUT && book.reaches.len() >= LEAST_REACHES;
            touched.into_iter().any(|at| {
                let climbs = book.reaches[at.reach].fall().is_some_and(|fall| fall < -HIGHEST_RISE);
                (climbs || is_far_out) && book.beside(at.other()).any(is_known)
            })
        })
}

/// The changes that no better one touches. `candidates` has the best first.
fn choose<'a>(book: &Book, candidates: &'a [Candidate]) -> Vec<&'a Mend> {
    let mut at_node = FxHashMap::<usize, Vec<&Candidate>>::default();
    for candidate in candidates {
        let own = candidate.mend.levels.iter().filter_map(|(slot, _)| book.node_of(*slot));
        own.for_each(|node| at_node.entry(node).or_default().push(candidate));
    }
    // Where an inlet lies below the outlet and either could be wrong, neither is blamed.
    let is_undecided = |candidate: &Candidate| {
        let [(Slot::Invert(at), _)] = candidate.mend.levels[..] else { return false };
        let is_rival = |other: &&Candidate| match other.mend.levels[..] {
            [(Slot::Invert(its), _)] if its.is_inlet() != at.is_inlet() => {
                let step = book.invert(its) - book.invert(at);
                let rise = step.get().map(|step| if at.is_inlet() { step } else { -step });
                rise > Some(BELOW_OUTLET) && (other.gain - candidate.gain).abs() < TOO_CLOSE
            }
            _ => false,
        };
        book.node(at).is_some_and(|node| at_node[&node].iter().any(is_rival))
    };
    let mut touched = FxHashSet::default();
    let mut chosen = Vec::new();
    for candidate in candidates.iter().filter(|candidate| !is_undecided(candidate)) {
        if candidate.nodes.iter().all(|node| !touched.contains(node)) {
            chosen.push(&candidate.mend);
        }
        touched.extend(candidate.nodes.iter().copied());
    }
    chosen
}

fn name(network: &Network, book: &Book, mend: &Mend) -> Option<(CompactString, &'static str)> {
    let holder = book.holder(network, mend.levels.first()?.0)?;
    Some((network.id(holder.role, holder.row), holder.field.name))
}
