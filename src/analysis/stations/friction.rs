//! The friction along a station's route, where other stations may put flow through it too.

use super::{Known, Lack, Route, StationValues};
use crate::analysis::hydraulics::pressure_pipe::{FRICTION_EXPONENT, Resistance};
use crate::model::units::{Flow, Length, Quantity};
use crate::settings::fields::station as field;

/// A leg is busy where the others put this many times the station's greatest flow through it.
const BUSY: f64 = 8.0;
/// The series is used up to this part of a busy leg's flow, where its terms leave an error of 1e-12.
const SMALL_PART: f64 = 0.25;
const SERIES_TERMS: usize = 14;

/// The state of the main and the well.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct OperatingCase {
    pub is_rough: bool,
    /// The water is at the stop level, and not the start level.
    pub is_low: bool,
    /// The other stations on the same main are running too.
    pub with_others: bool,
}

impl OperatingCase {
    /// When the pumps deliver least.
    pub const HARDEST: Self = Self { is_rough: true, is_low: true, with_others: true };
    pub const HARDEST_ALONE: Self = Self { with_others: false, ..Self::HARDEST };
    pub const EASIEST: Self = Self { is_rough: false, is_low: false, with_others: false };
    /// Both roughnesses at both levels, hardest first.
    pub const CORNERS: [Self; 4] = [
        Self::HARDEST,
        Self { is_low: false, ..Self::HARDEST },
        Self { is_low: true, ..Self::EASIEST },
        Self::EASIEST,
    ];
}

#[derive(Debug, Clone)]
pub struct Friction {
    /// Hazen-Williams C, rough and then smooth.
    pub roughness: [f64; 2],
    /// By leg.
    terms: Vec<Term>,
    /// All the legs as one, for the station's own flow.
    alone: Resistance,
    /// Rough and then smooth; none where it has the route to itself.
    shared: Option<[Manifold; 2]>,
}

#[derive(Debug, Clone, Copy)]
struct Term {
    resistance: Resistance,
    share: f64,
    /// What other stations put through the leg, when it is rough and when smooth.
    others: [Flow; 2],
}

/// The legs in a form that is as quick for 500 stations on a main as for 20. In a busy leg one
/// station's flow is a small addition, so the losses of all those add up to one binomial series.
#[derive(Debug, Clone, Default)]
struct Manifold {
    quiet: Vec<Term>,
    /// The least flow of the others that makes a leg busy.
    busy_from: Flow,
    /// The busy legs' loss at a C of 1, by powers of the station's flow over `busy_from`.
    series: [f64; SERIES_TERMS],
}

impl Term {
    fn loss(&self, flow: Flow, others: Flow, c: f64) -> Length {
        self.resistance.loss(flow * self.share + others, c) * self.share
    }
}

impl Manifold {
    fn new(terms: &[Term], side: usize, greatest: Flow) -> Self {
        let mut all = Self { busy_from: greatest * BUSY, ..Self::default() };
        for term in terms {
            let others = term.others[side];
            if others <= all.busy_from {
                all.quiet.push(*term);
                continue;
            }
            let ratio = all.busy_from * term.share / others;
            let mut next = term.loss(Flow::ZERO, others, 1.0).si();
            for (sum, power) in all.series.iter_mut().zip(0..) {
                *sum += next;
                next *= ratio * ((FRICTION_EXPONENT - f64::from(power)) / f64::from(power + 1));
            }
        }
        all
    }

    /// None for a flow that is too great for the series.
    fn loss(&self, flow: Flow, side: usize, c: f64) -> Option<Length> {
        let part = Some(flow / self.busy_from).filter(|part| *part <= SMALL_PART)?;
        let busy = self.series.iter().rev().fold(0.0, |sum, term| sum * part + term);
        let quiet = self.quiet.iter().map(|term| term.loss(flow, term.others[side], c));
        Some(Length::metres(busy / c.powf(FRICTION_EXPONENT)) + quiet.sum())
    }
}

fn side_of(condition: OperatingCase) -> usize {
    usize::from(!condition.is_rough)
}

impl Friction {
    pub(super) fn new(
        route: &Route,
        site: &StationValues,
        roughness: Option<[f64; 2]>,
    ) -> Known<Self> {
        let mut terms = Vec::with_capacity(route.legs.len());
        let mut fittings = site.get(field::EQUIVALENT_LENGTH).ok();
        for leg in &route.legs {
            let extra = fittings.take_if(|_| leg.is_principal).unwrap_or_default();
            let resistance = Resistance::of(leg.bore?, leg.length + extra);
            terms.push(Term { resistance, share: leg.share, others: [Flow::ZERO; 2] });
        }
        Ok(Self::of_terms(terms, roughness.ok_or(Lack::Constant("rough_c"))?))
    }

    fn of_terms(terms: Vec<Term>, roughness: [f64; 2]) -> Self {
        let at_unit_flow = terms.iter().map(|term| term.loss(Flow::from_si(1.0), Flow::ZERO, 1.0));
        let alone = Resistance(at_unit_flow.sum::<Length>().si());
        Self { roughness, terms, alone, shared: None }
    }

    /// Takes what other stations put through each leg, when it is rough and when smooth. `greatest`
    /// is about the most that this station delivers; a poor figure costs only time.
    pub(super) fn share_with(&mut self, others: impl Iterator<Item = [Flow; 2]>, greatest: Flow) {
        self.terms.iter_mut().zip(others).for_each(|(term, others)| term.others = others);
        let is_shared = self.terms.iter().any(|term| term.others != [Flow::ZERO; 2]);
        self.shared =
            is_shared.then(|| [0, 1].map(|side| Manifold::new(&self.terms, side, greatest)));
    }

    pub fn c(&self, condition: OperatingCase) -> f64 {
        self.roughness[side_of(condition)]
    }

    /// Each leg's loss, weighted by its share, so that they add up to the loss along any one way.
    pub(super) fn losses(
        &self,
        flow: Flow,
        condition: OperatingCase,
    ) -> impl Iterator<Item = Length> {
        self.terms.iter().map(move |term| {
            let others = term.others[side_of(condition)] * f64::from(condition.with_others);
            term.loss(flow, others, self.c(condition))
        })
    }

    pub fn loss(&self, flow: Flow, condition: OperatingCase) -> Length {
        let (side, c) = (side_of(condition), self.c(condition));
        let Some(shared) = self.shared.as_ref().filter(|_| condition.with_others) else {
            return self.alone.loss(flow, c);
        };
        shared[side].loss(flow, side, c).unwrap_or_else(|| self.losses(flow, condition).sum())
    }

    pub fn is_shared(&self) -> bool {
        self.shared.is_some()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::units::Size;

    #[test]
    fn a_long_manifold_loses_what_its_legs_do_one_by_one() {
        let resistance = Resistance::of(Size::inches(24.0), Length::feet(400.0));
        let term =
            |leg: usize| Term { resistance, share: [1.0, 0.6][leg % 2], others: [Flow::ZERO; 2] };
        let mut friction = Friction::of_terms((0..300).map(term).collect(), [100.0, 140.0]);
        let others = (0..300).map(|leg| [50.0, 70.0].map(|each| Flow::gpm(each * f64::from(leg))));
        friction.share_with(others, Flow::gpm(100.0));
        let smooth = OperatingCase { with_others: true, ..OperatingCase::EASIEST };
        for condition in [OperatingCase::HARDEST, OperatingCase::HARDEST_ALONE, smooth] {
            for flow in [1.0, 50.0, 199.0, 201.0, 5000.0].map(Flow::gpm) {
                let one_by_one: Length = friction.losses(flow, condition).sum();
                assert!((friction.loss(flow, condition) / one_by_one - 1.0).abs() < 1e-11);
            }
        }
    }
}
