//! What a check concludes.

use compact_str::CompactString;
use serde::Serialize;
use strum::{Display, IntoStaticStr};

use super::measure::DepthPoint;
use super::{Gap, Rule};
use crate::analysis::flows::Trust;
use crate::analysis::network::{Grade, Level, Origin};
use crate::model::geometry::Coord;
use crate::model::units::{Dimension, Length, Measure, Quantity, Size};
use crate::settings::Role;
use crate::standards::Severity::{Note, Warning};
use crate::standards::{Facts, Judged, Limits, Param, Severity};

/// What the data can resolve on a level or a clearance, with room for rounding in the last bits.
pub const LEVEL_SLACK: Length = Length::feet(0.010_05);
/// A dipped level cannot show less than this.
pub const SURVEY_ACCURACY: Length = Length::metres(0.010_001);
/// Nor can a fall or a step, which is the difference of two such levels, show less than this.
pub const FALL_ACCURACY: Length = Length::metres(0.015_001);
/// Rounding allowed on a flow, a velocity or the like.
pub const RATIO_SLACK: f64 = 1e-4;

/// An error is an asset that could not be checked.
pub type Checked<T> = Result<T, Gap>;
pub type Outcome = Checked<Verdict>;

#[derive(Clone)]
pub enum Verdict {
    NotApplicable,
    Passed,
    Failed(Box<Breach>),
}

/// What a finding rests on, firmest first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Display, IntoStaticStr)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
pub enum Basis {
    Recorded,
    Inferred,
    /// An exception that the data cannot show might excuse it.
    Unverified,
}

/// A broken limit.
#[derive(Clone)]
pub struct Breach {
    pub message: String,
    pub measured: Option<Measure>,
    pub limit: Option<Measure>,
    /// The spot; else the middle of the asset.
    pub at: Option<Coord>,
    pub related: CompactString,
    pub basis: Basis,
    /// The finding is no more severe than this, whatever the pack says.
    pub ceiling: Severity,
    /// The length of pipe over which a clearance is broken.
    pub extent: Option<Length>,
    /// It rests on a value that stands in for a contested one.
    pub is_contested: bool,
    /// It comes of how the whole layer is kept, so it is one item with the rule's others that do.
    pub is_of_layer: bool,
    /// The rule and the asset of the finding that it follows from.
    pub follows: Option<(&'static Rule, Role, u32)>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Weather {
    Dry,
    Wet,
}

impl From<String> for Breach {
    fn from(message: String) -> Self {
        Self {
            message,
            measured: None,
            limit: None,
            at: None,
            related: CompactString::default(),
            basis: Basis::Recorded,
            ceiling: Severity::Violation,
            extent: None,
            is_contested: false,
            is_of_layer: false,
            follows: None,
        }
    }
}

impl Breach {
    pub fn measured(self, measured: impl Into<Measure>) -> Self {
        Self { measured: Some(measured.into()), ..self }
    }

    pub fn against(self, measured: impl Into<Measure>, limit: impl Into<Measure>) -> Self {
        Self { limit: Some(limit.into()), ..self.measured(measured) }
    }

    pub fn at(self, at: impl Into<Option<Coord>>) -> Self {
        Self { at: at.into(), ..self }
    }

    pub fn related(self, id: impl AsRef<str>) -> Self {
        Self { related: id.as_ref().into(), ..self }
    }

    /// As [`Self::against`], for plain numbers.
    pub fn counting(self, count: f64, limit: f64) -> Self {
        self.against(Measure::number(count), Measure::number(limit))
    }

    pub fn at_depth(self, point: &DepthPoint) -> Self {
        let breach = self.at(point.at).resting_on_level(point.source);
        if point.is_at_manhole { breach.within_survey() } else { breach }
    }

    pub fn over(self, extent: Length) -> Self {
        Self { extent: Some(extent), ..self }
    }

    pub fn following(self, rule: &'static Rule, role: Role, row: usize) -> Self {
        Self { follows: Some((rule, role, row as u32)), ..self }
    }

    /// A level at a manhole that misses its limit by less than a survey can show is only a note.
    pub fn within_survey(self) -> Self {
        self.within(SURVEY_ACCURACY)
    }

    /// A length that misses its limit by no more than the records can show is only a note.
    pub fn within(self, accuracy: Length) -> Self {
        let miss =
            self.measured.zip(self.limit).map(|(measured, limit)| (measured.si - limit.si).abs());
        if miss.is_some_and(|miss| miss <= accuracy.si()) { self.at_most(Note) } else { self }
    }

    pub fn of_layer_if(self, is_of_layer: bool) -> Self {
        Self { is_of_layer, ..self }
    }

    /// Nothing that rests on a contested value is a violation.
    pub fn contested_if(self, is_contested: bool) -> Self {
        if !is_contested {
            return self;
        }
        Self { is_contested, ..self.inferred_if(true).at_most(Warning) }
    }

    pub fn resting_on_level(self, level: Level) -> Self {
        self.inferred_if(level.is_inferred()).contested_if(level.is_contested())
    }

    pub fn inferred_if(self, is_inferred: bool) -> Self {
        if is_inferred { Self { basis: self.basis.max(Basis::Inferred), ..self } } else { self }
    }

    pub fn at_most(self, ceiling: Severity) -> Self {
        Self { ceiling: self.ceiling.min(ceiling), ..self }
    }

    /// Ends the sentence with a further clause.
    pub fn adding(mut self, clause: &str) -> Self {
        self.message.pop();
        self.message.extend(["; ", clause, "."]);
        self
    }

    /// Only `exception`, which the data cannot show, could save it.
    pub fn unverified(self, exception: &str) -> Self {
        Self { basis: Basis::Unverified, ..self.adding(exception).at_most(Warning) }
    }

    pub fn needs_approval(self) -> Self {
        self.adding("this needs approval").at_most(Warning)
    }

    pub fn unverified_if(self, may_apply: bool, exception: &str) -> Self {
        if may_apply { self.unverified(exception) } else { self }
    }

    /// Labels a finding that rests on calculated flows.
    pub fn resting_on(self, trust: Trust, weather: Weather) -> Self {
        if trust.has_assumed_share {
            let breach = self.adding("its share of a split is assumed").inferred_if(true);
            let rest = Trust { has_assumed_share: false, ..trust };
            return breach.at_most(Warning).resting_on(rest, weather);
        }
        if trust.is_estimated {
            return self.adding("the loads are estimated").inferred_if(true).at_most(Warning);
        }
        self.inferred_if(weather == Weather::Wet && trust.has_assumed_area)
    }

    /// Labels a finding by where the slope came from. An inferred one makes only a warning.
    pub fn resting_on_grade(self, grade: Grade) -> Self {
        let breach = self.contested_if(grade.is_contested);
        match grade.origin {
            Origin::Recorded => breach,
            origin => {
                let method = format!("a level was taken {}", origin.method());
                breach.adding(&method).inferred_if(true).at_most(Warning)
            }
        }
    }

    pub fn fail(self) -> Outcome {
        Ok(Verdict::Failed(Box::new(self)))
    }

    /// Fails unless `exception` holds; where that is unknown, it is unverified for this reason.
    pub fn unless(self, exception: Answer, reason: &str) -> Outcome {
        match exception {
            Answer::Yes => Ok(Verdict::Passed),
            _ => self.unverified_if(exception == Answer::Unknown, reason).fail(),
        }
    }

    /// Orders breaches of one rule: the more severe, then the farther beyond its limit.
    pub fn seriousness(&self, severity: Severity) -> (Severity, i64) {
        (severity.min(self.ceiling), excess(self.measured, self.limit))
    }
}

/// How far a measurement is beyond its limit, in steps too coarse for rounding to matter.
pub fn excess(measured: Option<Measure>, limit: Option<Measure>) -> i64 {
    let excess =
        measured.zip(limit).map_or(0.0, |(measured, limit)| (measured.si - limit.si).abs());
    (excess * 1e4).round() as i64
}

/// Whether a value is under a limit by more than rounding. A metric trade size is its inch twin.
pub fn is_under<Q: Quantity>(value: Q, min: Q) -> bool {
    match Q::DIMENSION {
        Dimension::Length => value.si() < min.si() - LEVEL_SLACK.si(),
        Dimension::Size => Size::from_si(value.si()).nominal() < Size::from_si(min.si()).nominal(),
        _ => value.si() < min.si() * (1.0 - RATIO_SLACK),
    }
}

pub fn is_over<Q: Quantity>(value: Q, max: Q) -> bool {
    match Q::DIMENSION {
        Dimension::Length => value.si() > max.si() + LEVEL_SLACK.si(),
        Dimension::Size => is_under(max, value),
        _ => value.si() > max.si() * (1.0 + RATIO_SLACK),
    }
}

impl Limits {
    /// Judges a value against the least that the standard allows for this asset.
    pub fn judge_min<Q: Quantity>(&self, min: Param<Q>, asset: &dyn Facts, value: Q) -> Judged<Q> {
        self.judge_min_by(min, asset, |min| is_under(value, min))
    }

    pub fn judge_max<Q: Quantity>(&self, max: Param<Q>, asset: &dyn Facts, value: Q) -> Judged<Q> {
        self.judge_max_by(max, asset, |max| is_over(value, max))
    }
}

impl<Q> Judged<Q> {
    /// The limit that is broken, if one is.
    pub fn broken(self) -> Result<Option<Q>, Gap> {
        match self {
            Judged::Beyond(limit) => Ok(Some(limit)),
            Judged::Unknown(axis) => Err(axis.into()),
            Judged::Within | Judged::NoLimit => Ok(None),
        }
    }

    /// The outcome, with `breach` describing a broken limit.
    pub fn or_breach(self, breach: impl FnOnce(Q) -> Breach) -> Outcome {
        self.or_else(|limit| breach(limit).fail())
    }

    pub fn or_else(self, beyond: impl FnOnce(Q) -> Outcome) -> Outcome {
        match self {
            Judged::Within => Ok(Verdict::Passed),
            Judged::NoLimit => Ok(Verdict::NotApplicable),
            Judged::Unknown(axis) => Err(axis.into()),
            Judged::Beyond(limit) => beyond(limit),
        }
    }
}

/// The worst of several outcomes: a failure, then a gap, then a pass.
pub fn worst(outcomes: impl IntoIterator<Item = Outcome>) -> Outcome {
    let is_worse = |next: &Outcome, kept: &Outcome| match (next, kept) {
        (Ok(Verdict::Failed(next)), Ok(Verdict::Failed(kept))) => {
            let [mine, theirs] = [next, kept].map(|breach| breach.seriousness(Severity::Violation));
            mine.cmp(&theirs).then_with(|| kept.related.cmp(&next.related)).is_gt()
        }
        (Err(next), Err(kept)) => next < kept,
        (Ok(Verdict::Failed(_)), _)
        | (_, Ok(Verdict::NotApplicable))
        | (Err(_), Ok(Verdict::Passed)) => true,
        _ => false,
    };
    let worst =
        outcomes.into_iter().reduce(|kept, next| if is_worse(&next, &kept) { next } else { kept });
    worst.unwrap_or(Ok(Verdict::NotApplicable))
}

/// Changes the breach, where the outcome is one.
pub fn amend(outcome: Outcome, change: impl FnOnce(Breach) -> Breach) -> Outcome {
    if let Ok(Verdict::Failed(breach)) = outcome { change(*breach).fail() } else { outcome }
}

/// What the records say to a question of yes or no.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Answer {
    No,
    Unknown,
    Yes,
}

impl From<Option<bool>> for Answer {
    fn from(recorded: Option<bool>) -> Self {
        recorded.map_or(Self::Unknown, |is_so| if is_so { Self::Yes } else { Self::No })
    }
}

impl Answer {
    pub fn known(self) -> Option<bool> {
        (self != Self::Unknown).then_some(self == Self::Yes)
    }

    pub fn and(self, other: Self) -> Self {
        self.min(other)
    }

    pub fn or(self, other: Self) -> Self {
        self.max(other)
    }

    /// As it is where the standard `allows` it to count, and otherwise no.
    pub fn only_if(self, allows: bool) -> Self {
        if allows { self } else { Self::No }
    }
}
