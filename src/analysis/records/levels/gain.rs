//! How much better the book fits with some levels changed.

use std::ops::Add;

use super::book::Slot;
use super::misfit::{Misfit, Trial};
use crate::model::units::Length;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Place {
    Node(usize),
    Reach(usize),
}

/// Tries many changes around one spot, and remembers how each place fits with none.
pub struct Gains<'a> {
    trial: Trial<'a>,
    as_it_stands: Vec<(Place, Misfit)>,
    touched: Vec<(Place, Misfit)>,
}

impl<'a> Gains<'a> {
    pub fn new(trial: Trial<'a>) -> Self {
        Self { trial, as_it_stands: Vec::new(), touched: Vec::new() }
    }

    /// The misfit that `changes` take away. None as soon as it is plain that it is under `least`.
    pub fn of(&mut self, changes: &[(Slot, Length)], least: f64) -> Option<Misfit> {
        let Self { trial, as_it_stands, touched } = self;
        touch(*trial, changes, touched);
        let mut before = Misfit::default();
        for (place, _) in touched.iter() {
            let known = as_it_stands.iter().position(|(known, _)| known == place);
            let known = known.unwrap_or_else(|| {
                as_it_stands.push((*place, misfit(*trial, *place)));
                as_it_stands.len() - 1
            });
            before = before + as_it_stands[known].1;
        }
        // The reaches go first. A node never scores under zero, so the rest can only lose.
        let mut most = before.total();
        for (place, after) in touched.iter_mut().rev() {
            if matches!(place, Place::Node(_)) && most < least - 1e-9 {
                return None;
            }
            *after = misfit(Trial { changes, ..*trial }, *place);
            most -= after.total();
        }
        Some(before - touched.iter().map(|(_, after)| *after).fold(Misfit::default(), Add::add))
    }
}

impl Trial<'_> {
    pub fn gain(self, changes: &[(Slot, Length)]) -> Misfit {
        Gains::new(self).of(changes, f64::NEG_INFINITY).unwrap_or_default()
    }
}

fn misfit(trial: Trial, place: Place) -> Misfit {
    match place {
        Place::Node(node) => trial.at_node(node),
        Place::Reach(reach) => trial.along(reach),
    }
}

/// Lists the places that the changes bear on, the nodes first.
fn touch(Trial { book, .. }: Trial, changes: &[(Slot, Length)], all: &mut Vec<(Place, Misfit)>) {
    all.clear();
    let mut add = |place| all.push((place, Misfit::default()));
    for (slot, _) in changes {
        book.node_of(*slot).into_iter().for_each(|node| add(Place::Node(node)));
        match *slot {
            Slot::Invert(at) => add(Place::Reach(at.reach)),
            Slot::Rim(node) => book.ends_at(node).for_each(|at| add(Place::Reach(at.reach))),
            Slot::Floor(_) => {}
        }
    }
    all.sort_unstable_by_key(|(place, _)| *place);
    all.dedup_by_key(|(place, _)| *place);
}
