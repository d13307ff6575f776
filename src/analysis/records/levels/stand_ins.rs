//! Levels that only stand in for "unknown": a 0 or a 99, or a copy of the pipe's other end.

use rayon::prelude::*;

use super::book::{Book, Fault, Given, ReachEnd, Slot};
use super::habits::Habits;
use super::misfit::Trial;
use crate::analysis::network::Level;
use crate::analysis::records::Slip;
use crate::model::units::Length;

/// If a level is a usual stand-in, in feet or metres: how far from its neighbours it may be real.
pub fn allowance(level: Length) -> Option<Length> {
    let is = |numbers: &[f64]| {
        let values = [level.in_feet(), level.in_metres()];
        values.iter().any(|value| numbers.iter().any(|number| (value - number).abs() < 1e-6))
    };
    if is(&[0.0, -1.0]) {
        Some(Length::metres(1.5))
    } else {
        is(&[-9.0, 99.0, -99.0, 999.0, -999.0, 999.99, 9999.0]).then_some(Length::metres(15.0))
    }
}

pub fn set_aside(book: &mut Book, habits: &Habits) -> Vec<Fault> {
    // Rims come first, and take with them the depths that hang from them.
    let nodes = (0..book.nodes.len()).into_par_iter();
    let of_nodes = nodes.flat_map_iter(|node| [Slot::Rim(node), Slot::Floor(node)]);
    let ends = (0..book.reaches.len()).into_par_iter().flat_map_iter(ReachEnd::both);
    let suspect = |slot: Slot| {
        let reading = book.reading(slot);
        let is_typed = reading.given == Given::AsLevel && !reading.is_corrected;
        let level = reading.level.get().filter(|level| is_typed && allowance(*level).is_some());
        level.map(|level| (slot, level))
    };
    let suspects: Vec<_> = of_nodes.chain(ends.map(Slot::Invert)).filter_map(suspect).collect();
    // All are taken out before any is judged, so that a run of zeros cannot bear itself out.
    let with_followers = |(slot, _): &(Slot, _)| book.followers(*slot).into_iter().chain([*slot]);
    let before: Vec<Vec<(Slot, Level)>> = (suspects.iter())
        .map(|suspect| with_followers(suspect).map(|slot| (slot, book.level(slot))).collect())
        .collect();
    suspects.iter().for_each(|(slot, _)| book.contest(*slot, None));
    let are_real: Vec<bool> =
        suspects.iter().map(|(slot, level)| is_real(book, habits, *slot, *level)).collect();
    let mut faults = Vec::new();
    for ((suspect, before), is_real) in suspects.into_iter().zip(before).zip(are_real) {
        if is_real {
            before.into_iter().for_each(|(slot, level)| book.set(slot, level));
        } else {
            faults.push(Fault { slip: Slip::StandIn, levels: vec![suspect] });
        }
    }
    for reach in 0..book.reaches.len() {
        let head = ReachEnd::both(reach)[0];
        if let Some(level) = book.invert(head).get().filter(|_| is_copied_to_blind_end(book, head))
        {
            book.contest(Slot::Invert(head), None);
            faults.push(Fault {
                slip: Slip::CopiedToBlindEnd,
                levels: vec![(Slot::Invert(head), level)],
            });
        }
    }
    faults
}

/// Whether the levels around it bear out a value that looks like a stand-in.
fn is_real(book: &Book, habits: &Habits, slot: Slot, level: Length) -> bool {
    let (Some(node), Some(allowance)) = (book.node_of(slot), allowance(level)) else {
        return false;
    };
    let far_ends = book.ends_at(node).map(ReachEnd::other);
    let far_nodes = far_ends.filter_map(|far| book.node(far));
    let is_near = far_nodes.chain([node]).any(|node| {
        let rim = book.level(Slot::Rim(node)).get();
        let inverts = book.ends_at(node).filter_map(|at| book.invert(at).get());
        // As rims or as inverts, whichever this is.
        let lift = if matches!(slot, Slot::Rim(_)) { habits.depth } else { Length::ZERO };
        let mut alike = inverts.chain(rim.map(|rim| rim - habits.depth));
        alike.any(|other| (other + lift - level).abs() <= allowance)
    });
    // A 0 must fit closely, since it is so often a blank. Any other is weighed like the rest.
    let is_zero = level == Length::ZERO;
    is_near
        && (!is_zero
            || Trial::new(book, habits).gain(&[(slot, level)]).conflict > -4.5
                && !is_flat_at_zero(book, slot))
}

/// Both ends of a pipe at 0 are two blanks, wherever the sea is.
fn is_flat_at_zero(book: &Book, slot: Slot) -> bool {
    matches!(slot, Slot::Invert(at) if book.invert(at.other()).is_contested())
}

/// No level can be measured at the head of a stub with no manhole, so one equal to the foot's is
/// a copy.
fn is_copied_to_blind_end(book: &Book, head: ReachEnd) -> bool {
    let reach = &book.reaches[head.reach];
    let is_blind_end =
        |node: usize| book.nodes[node].is_blind && book.beside(head).next().is_none();
    reach.is_open_channel()
        && reach.fall() == Some(Length::ZERO)
        && book.reading(Slot::Invert(head)).may_be_contested()
        && book.node(head).is_some_and(is_blind_end)
}
