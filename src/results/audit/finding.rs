//! A broken limit on one asset.

use compact_str::CompactString;
use strum::IntoStaticStr;

use super::{ActiveRule, Audit, CheckStatus};
use crate::analysis::network::{Network, Pipe};
use crate::model::geometry::Coord;
use crate::model::units::{Dimension, Length, Measure};
use crate::rules::{Basis, Breach, excess};
use crate::settings::{Role, fields};
use crate::standards::{Limits, Severity};

#[derive(Debug, Clone, Copy, PartialEq, Eq, IntoStaticStr)]
#[strum(serialize_all = "lowercase")]
pub enum FindingStatus {
    Open,
    Waived,
}

/// A city has many more findings than pipes, so each is kept small: a number that is absent is NaN.
#[derive(Clone)]
pub struct Finding<'a> {
    pub(super) rule: u16,
    pub role: Role,
    pub(super) row: u32,
    pub asset_id: &'a CompactString,
    pub severity: Severity,
    pub status: FindingStatus,
    /// The standard that governs.
    pub limits: &'a Limits,
    pub basis: Basis,
    /// It rests on a value that stands in for a contested one.
    pub is_contested: bool,
    pub(super) is_of_layer: bool,
    /// The message, and then the id of the related feature.
    words: Box<str>,
    related_from: u32,
    at: Coord,
    /// The measurement and the limit, in SI.
    values: [f64; 2],
    dimensions: [Dimension; 2],
    extent: Length,
    /// The rule and the asset of the finding that it follows from.
    pub(super) follows: Option<(u16, Role, u32)>,
    /// Counts from 1 where one main crosses the asset more than once.
    pub(super) repeat: u16,
    /// The finding that it follows from or repeats, by its place in the audit. None for a root.
    pub(super) cause: Option<u32>,
}

impl<'a> Finding<'a> {
    /// `rule` is a place in `rules`.
    pub(super) fn new(
        network: &'a Network,
        rules: &[ActiveRule],
        (rule, role, row): (usize, Role, usize),
        limits: &'a Limits,
        breach: &Breach,
    ) -> Self {
        static NO_ID: CompactString = CompactString::const_new("");
        let values =
            [breach.measured, breach.limit].map(|it| it.unwrap_or(Measure::number(f64::NAN)));
        let follows =
            breach.follows.map(|(rule, role, row)| (number_of(rules, rule.id), role, row));
        Self {
            rule: rule as u16,
            role,
            row: row as u32,
            asset_id: network.identities(role).map_or(&NO_ID, |all| &all.ids[row]),
            severity: limits.severity.min(breach.ceiling),
            status: FindingStatus::Open,
            limits,
            basis: breach.basis,
            is_contested: breach.is_contested,
            is_of_layer: breach.is_of_layer,
            words: [&breach.message, breach.related.as_str()].concat().into(),
            related_from: breach.message.len() as u32,
            at: breach.at.or_else(|| network.shape(role, row).centre()).unwrap_or(NOWHERE),
            values: values.map(|it| it.si),
            dimensions: values.map(|it| it.dimension),
            extent: breach.extent.unwrap_or(Length::metres(f64::NAN)),
            follows,
            repeat: 1,
            cause: None,
        }
    }
}

/// A rule's place among those that ran; beyond the last, if it was left out.
pub(super) fn number_of(rules: &[ActiveRule], id: &str) -> u16 {
    rules.iter().take_while(|rule| rule.id != id).count() as u16
}

pub(super) const NOWHERE: Coord = Coord { x: f64::NAN, y: f64::NAN };

impl Finding<'_> {
    /// Its place in [`Audit::rules`].
    pub fn rule(&self) -> usize {
        usize::from(self.rule)
    }

    pub fn row(&self) -> usize {
        self.row as usize
    }

    pub fn cause(&self) -> Option<usize> {
        self.cause.map(|at| at as usize)
    }

    pub fn message(&self) -> &str {
        &self.words[..self.related_from as usize]
    }

    pub fn related(&self) -> &str {
        &self.words[self.related_from as usize..]
    }

    /// None only where the asset has no geometry.
    pub fn at(&self) -> Option<Coord> {
        Some(self.at).filter(|at| !at.x.is_nan())
    }

    pub fn measured(&self) -> Option<Measure> {
        Some(Measure::new(self.values[0], self.dimensions[0])).filter(|it| !it.si.is_nan())
    }

    pub fn limit(&self) -> Option<Measure> {
        Some(Measure::new(self.values[1], self.dimensions[1])).filter(|it| !it.si.is_nan())
    }

    /// The length of pipe over which a clearance is broken.
    pub fn extent(&self) -> Option<Length> {
        Some(self.extent).filter(|it| !it.in_metres().is_nan())
    }

    pub fn excess(&self) -> i64 {
        excess(self.measured(), self.limit())
    }

    /// The same in every run that has this rule, asset and crossed main.
    pub fn id(&self, audit: &Audit) -> String {
        let rule = audit.rule_of(self);
        let mut id = [rule.id, ":", self.role.asset_type(), ":", self.asset_id.as_str()].concat();
        if rule.is_about_crossings() {
            id.extend([":", self.related()]);
        }
        if self.repeat > 1 {
            id.extend([":", &self.repeat.to_string()]);
        }
        id
    }

    /// Unknown where the asset or the standard has no date.
    pub fn predates_standard(&self, audit: &Audit) -> Option<bool> {
        let adopted = self.limits.date?;
        let installed =
            audit.study.network.column(self.role, fields::INSTALLED).date(self.row())?;
        // A bare year is read as its first day, and may be either side of a date in that year.
        let is_in_doubt = installed == adopted.first_of_year() && installed != adopted;
        (!is_in_doubt).then_some(installed < adopted)
    }
}

/// One crossing of two mains, whatever its outcome.
#[derive(Debug, Clone)]
pub struct CrossingRecord<'a> {
    pub rule: usize,
    pub pipe: &'a Pipe,
    pub other: &'a Pipe,
    pub at: Coord,
    /// Metres along `pipe`.
    pub along: f64,
    /// Outside to outside, and whether `pipe` is the lower.
    pub clearance: Option<(Length, bool)>,
    pub status: CheckStatus,
}
