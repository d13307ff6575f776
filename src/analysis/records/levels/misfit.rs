//! How badly levels fit together, in points.
//!
//! A point is a factor of e in how rare a thing is in utilities' records: levels that score 7 are
//! about a thousand times rarer than levels that score 0. Points therefore add, and can be set
//! against the rarity of a slip.

use std::ops::{Add, Sub};

use super::book::{Book, Given, ReachEnd, Slot};
use super::habits::{Habits, steepness};
use crate::model::units::{Length, Slope};
use crate::model::vocabulary::PipeKind;
use crate::settings::fields::GREATEST_DEPTH;

/// More than any slip costs, so that something must give way.
const IMPOSSIBLE: f64 = 24.0;
/// The most that a slope can say for the inverts that it may have been worked out from.
const ECHO: f64 = 4.0;
/// A pipe that climbs by more than its height would keep the sewer above it full for ever.
const DAM: f64 = 5.0;
/// Over a stub, an ordinary step in level is a huge slope, and the levels are sound.
const ORDINARY_STEP: Length = Length::metres(1.5);

#[derive(Debug, Clone, Copy, Default)]
pub struct Misfit {
    /// From records that disagree with each other.
    pub conflict: f64,
    /// From a slope unlike those around it. Alone, that is seldom reason to doubt a record.
    pub oddity: f64,
}

impl Misfit {
    fn conflict(conflict: f64) -> Self {
        Self { conflict, oddity: 0.0 }
    }

    pub fn total(self) -> f64 {
        self.conflict + self.oddity
    }
}

impl Add for Misfit {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { conflict: self.conflict + other.conflict, oddity: self.oddity + other.oddity }
    }
}

impl Sub for Misfit {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self { conflict: self.conflict - other.conflict, oddity: self.oddity - other.oddity }
    }
}

/// Steeper than 1 in 1, or climbing at more than 30 %, is a wrong number and not a sewer.
pub fn is_possible_slope(slope: Slope) -> bool {
    (-0.3..=1.0).contains(&slope.as_ratio())
}

pub fn is_possible_fall(fall: Length, length: Length) -> bool {
    length == Length::ZERO
        || fall.abs() < ORDINARY_STEP
        || is_possible_slope(Slope::of(fall, length))
}

pub fn is_possible_depth(depth: Length) -> bool {
    depth > Length::ZERO && depth <= GREATEST_DEPTH
}

/// Points for a gap between two things that nearly always agree to within `within` metres.
fn gap(gap: Length, within: f64) -> f64 {
    (gap.abs().in_metres() / within).ln_1p()
}

/// Points for a measure that scatters, at `spreads` from its usual value.
fn scatter(spreads: f64) -> f64 {
    (spreads * spreads).ln_1p()
}

/// The book as it would be with some levels changed.
#[derive(Clone, Copy)]
pub struct Trial<'a> {
    pub book: &'a Book,
    pub habits: &'a Habits,
    pub changes: &'a [(Slot, Length)],
}

impl<'a> Trial<'a> {
    pub fn new(book: &'a Book, habits: &'a Habits) -> Self {
        Self { book, habits, changes: &[] }
    }

    pub fn level(&self, slot: Slot) -> Option<Length> {
        let changed = self.changes.iter().find(|(changed, _)| *changed == slot);
        changed.map(|(_, level)| *level).or_else(|| self.book.level(slot).get())
    }

    /// An invert, unless it is only the floor standing in.
    fn own_invert(&self, at: ReachEnd) -> Option<Length> {
        let slot = Slot::Invert(at);
        let is_borrowed =
            self.book.reading(slot).given == Given::Not && self.book.level(slot).is_known();
        self.level(slot).filter(|_| !is_borrowed)
    }

    /// The inverts at a node against each other, the floor, the rim and the terrain.
    pub fn at_node(&self, node: usize) -> Misfit {
        Misfit::conflict(self.across(node) + self.on_floor(node) + self.under_ground(node))
    }

    fn across(&self, node: usize) -> f64 {
        let book = self.book;
        let ends = book.channels_at(node).map(|at| (at, self.own_invert(at)));
        let is_main = |at: ReachEnd| book.reaches[at.reach].kind == PipeKind::Gravity;
        let lowest = |is_inlet: bool| {
            let mut alike =
                ends.clone().filter(|(at, _)| at.is_inlet() == is_inlet && is_main(*at));
            let known = alike.clone().filter_map(|(at, level)| Some((at, level?)));
            let lowest = known.reduce(|kept, next| if next.1 < kept.1 { next } else { kept });
            (lowest, alike.all(|(_, level)| level.is_some()))
        };
        let ((main, are_inlets_known), (outlet, are_outlets_known)) = (lowest(true), lowest(false));
        // An outlet with no level may be lower than all that are known.
        let known = ends.filter_map(|(at, level)| Some((at, level?)));
        let base = match outlet {
            Some(outlet) if are_outlets_known => Some(outlet),
            _ => known.clone().reduce(|kept, next| if next.1 < kept.1 { next } else { kept }),
        };
        let Some((base_end, base)) = base else { return 0.0 };
        let points = |(at, level): (ReachEnd, Length)| {
            let (reach, step) = (&book.reaches[at.reach], level - base);
            if step < Length::ZERO {
                // Water does not climb through a manhole.
                return 2.2 * gap(step, 0.015) + 1.5 * gap(step, 0.3);
            }
            let growth = (book.reaches[base_end.reach].height - reach.height).max(Length::ZERO);
            let usual = [Length::ZERO, self.habits.step, growth, growth + self.habits.step];
            let off = usual.map(|usual| (step - usual).abs()).into_iter().fold(step, Length::min);
            let is_through = are_inlets_known
                && !base_end.is_inlet()
                && main.is_some_and(|main| main.1 == level)
                && at.is_inlet();
            let far = 2.0 * gap(off, 4.0);
            match (reach.has_drop_pipe && at.is_inlet(), is_through) {
                (true, _) => far,
                (false, true) => 1.5 * gap(off, 0.02) + far,
                (false, false) => 0.4 * gap(off, 0.02) + 0.9 * gap(off, 0.3) + far,
            }
        };
        known.filter(|(at, _)| *at != base_end).map(points).sum()
    }

    fn on_floor(&self, node: usize) -> f64 {
        let book = self.book;
        let Some(floor) = self.level(Slot::Floor(node)) else { return 0.0 };
        let inverts = book.channels_at(node).filter_map(|at| Some((at, self.own_invert(at)?)));
        let has_outlet = inverts.clone().any(|(at, _)| !at.is_inlet());
        let against_pipes = match inverts.map(|(_, level)| level).reduce(Length::min) {
            Some(lowest) if has_outlet || lowest < floor => 1.6 * gap(lowest - floor, 0.03),
            Some(inlet) => 1.2 * gap(inlet - floor, 0.1),
            None => 0.0,
        };
        against_pipes + self.against_depth(Slot::Floor(node), node)
    }

    /// A level against the depth that is recorded beside it.
    fn against_depth(&self, slot: Slot, node: usize) -> f64 {
        let depth =
            self.level(Slot::Rim(node)).zip(self.level(slot)).map(|(rim, level)| rim - level);
        let recorded = self.book.reading(slot).depth.get();
        depth.zip(recorded).map_or(0.0, |(depth, recorded)| 1.5 * gap(depth - recorded, 0.03))
    }

    fn under_ground(&self, node: usize) -> f64 {
        let (book, entry) = (self.book, &self.book.nodes[node]);
        let (rim, terrain) = (self.level(Slot::Rim(node)), entry.terrain.get());
        let Some(ground) = rim.or(terrain) else { return 0.0 };
        let inverts =
            book.ends_at(node).filter(|at| self.own_invert(*at).is_some()).map(Slot::Invert);
        let (mut count, mut points, mut witnesses) = (0.0, 0.0, 0.0);
        for slot in inverts.chain([Slot::Floor(node)]) {
            let Some(depth) = self.level(slot).map(|level| ground - level) else { continue };
            let ratio = (depth.max(Length::metres(0.05)) / self.habits.depth).ln();
            let unusual = 2.5 * scatter(ratio / 0.7) + ratio.max(0.0);
            // A coarse raster can put the ground below a sound pipe.
            let is_excused = rim.is_none() && depth.abs() < Length::metres(10.0);
            count += 1.0;
            points += if is_excused { unusual.min(4.0) } else { unusual };
            witnesses += if is_possible_depth(depth) || is_excused { 0.0 } else { IMPOSSIBLE };
            witnesses +=
                if slot == Slot::Floor(node) { 0.0 } else { self.against_depth(slot, node) };
        }
        let off_terrain = rim
            .zip(terrain)
            .map_or(0.0, |(rim, terrain)| 2.0 * scatter((rim - terrain).in_metres()));
        // The pipes of one manhole lie at about one depth, so they count as little more than one.
        points / f64::max(count, 1.0).sqrt() + witnesses + off_terrain
    }

    /// A reach's fall against its recorded slope, the ground and the slopes around it.
    pub fn along(&self, number: usize) -> Misfit {
        let (book, reach) = (self.book, &self.book.reaches[number]);
        let ends = ReachEnd::both(number);
        let [Some(top), Some(foot)] = ends.map(|at| self.level(Slot::Invert(at))) else {
            return Misfit::default();
        };
        if !reach.is_open_channel() || reach.length == Length::ZERO {
            return Misfit::default();
        }
        let (fall, length) = (top - foot, reach.length);
        let mut conflict = if is_possible_fall(fall, length) { 0.0 } else { IMPOSSIBLE };
        // A pipe may end in a drop above the floor that stands in for its invert.
        if let (Some(slope), Some(_)) = (reach.believed_slope(), self.own_invert(ends[1])) {
            let within =
                (self.habits.slope_accuracy + slope.fall_over(length).abs() * 0.005).in_metres();
            let signed = 1.8 * gap(reach.off_slope(fall, slope), within);
            let unsigned = 1.8 * gap(reach.off_slope(-fall, slope), within);
            let points =
                signed.min(unsigned + if self.habits.has_signed_slopes { 5.0 } else { 2.0 });
            conflict += if reach.is_slope_an_echo { points.min(ECHO) } else { points };
        }
        if let [Some(above), Some(below)] = ends.map(|at| self.level(Slot::Rim(book.node(at)?))) {
            let spread = Length::metres(0.7) + length * 0.005;
            conflict += 1.5 * scatter((above - below - fall) / spread);
        }
        let usual = steepness(reach.usual_slope.fall_over(length), length);
        let own = steepness(fall.max(Length::ZERO), length);
        // The steeper a pipe, the more falls there are that it could have, and the rarer is each.
        let mut oddity = 2.5 * scatter((own - usual) / self.habits.slope_spread)
            + (own.cosh() / usual.cosh()).ln();
        if fall < Length::ZERO {
            oddity += 2.2 * gap(fall, 0.04) + 2.0 * gap(fall, 1.0);
            oddity += if -fall > reach.height.max(ORDINARY_STEP) { DAM } else { 0.0 };
        }
        Misfit { conflict, oddity }
    }
}
