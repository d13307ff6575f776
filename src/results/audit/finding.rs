//! A broken limit on one asset.

use strum::IntoStaticStr;

use super::{Audit, CheckStatus};
use crate::analysis::network::Pipe;
use crate::model::geometry::Coord;
use crate::model::units::Length;
use crate::rules::Breach;
use crate::settings::{Role, fields};
use crate::standards::{Limits, Severity};

#[derive(Debug, Clone, Copy, PartialEq, Eq, IntoStaticStr)]
#[strum(serialize_all = "lowercase")]
pub enum FindingStatus {
    Open,
    Waived,
}

#[derive(Clone)]
pub struct Finding<'a> {
    pub(super) rule: u16,
    pub role: Role,
    pub(super) row: u32,
    pub asset_id: &'a str,
    pub severity: Severity,
    pub status: FindingStatus,
    /// The standard that governs.
    pub limits: &'a Limits,
    /// Its `at` is always set, unless the asset has no geometry.
    pub breach: Breach,
    /// Counts from 1 where one main crosses the asset more than once.
    pub(super) repeat: u16,
    /// The finding that it follows from or repeats, by its place in the audit. None for a root.
    pub(super) cause: Option<u32>,
}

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

    /// The same in every run that has this rule, asset and crossed main.
    pub fn id(&self, audit: &Audit) -> String {
        let rule = audit.rule_of(self);
        let mut id = [rule.id, ":", self.role.asset_type(), ":", self.asset_id].concat();
        if rule.is_about_crossings() {
            id.extend([":", &self.breach.related]);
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
