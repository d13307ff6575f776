//! Weighs each level against all the evidence around it, and infers those that are missing.

mod book;
mod datums;
mod depths;
mod directions;
mod evidence;
mod gain;
mod grades;
mod habits;
mod infer;
mod misfit;
mod slips;
mod stand_ins;
mod weigh;

use self::book::Book;
use self::habits::Habits;
use super::Records;
use super::reaches::Reaches;
use crate::analysis::network::{Access, Network};
use crate::model::units::Length;

/// An inlet farther than this below the lowest outlet is a fault of the records.
pub const BELOW_OUTLET: Length = Length::feet(0.5);

/// Two pipes that meet within this of one level bear each other out.
pub const USUAL_STEP: Length = Length::metres(0.1);

/// Whether an outlet is so small, and so far above the inlet, that a pump likely feeds it.
pub fn is_like_a_lift([inlet, outlet]: [Length; 2], climb: Length) -> bool {
    const LARGEST: Length = Length::metres(0.16);
    climb > Length::metres(1.0) && Length::ZERO < outlet && outlet < inlet && outlet <= LARGEST
}

/// Leaves the network with believed and inferred levels only, and with the grade of each reach.
pub(super) fn settle(network: &mut Network, records: &mut Records) -> Reaches {
    let mut reaches = Reaches::new(network);
    let mut book = Book::open(network, &reaches, &records.corrected);
    let turns = directions::find(network, &reaches, &book, records);
    if !turns.is_empty() {
        network.turn(&turns);
        reaches = Reaches::new(network);
        book = Book::open(network, &reaches, &records.corrected);
    }
    let habits = Habits::learn(&mut book);
    let has_no_manhole = |node: &&usize| network.graph.nodes[**node].access != Access::Structure;
    let cuts: Vec<usize> = reaches.cuts.iter().filter(has_no_manhole).copied().collect();
    network.deny_access(&cuts);

    let mut faults = stand_ins::set_aside(&mut book, &habits);
    faults.extend(datums::set_aside(&mut book, &habits));
    faults.extend(weigh::until_agreed(network, &mut book, &habits));
    depths::add_terrain(network, &reaches, &mut book);
    infer::fill_in(&mut book, &habits);

    faults.retain(|fault| weigh::stands(&mut book, fault));
    evidence::report(network, &reaches, &book, &habits, &faults, records);
    let stretches = depths::write_back(network, &reaches, &book, records);
    grades::set(network, &reaches, &book, stretches, records);
    (records.has_centre_inverts, records.has_signed_slopes) =
        (habits.has_centre_inverts, habits.has_signed_slopes);
    reaches
}
