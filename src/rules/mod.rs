//! The rules. Each is one small file with its id, its explanation, its parameters and its check.

pub mod capacity;
mod custom;
mod data;
mod depth;
mod easement;
mod gap;
mod line;
mod manhole;
mod measure;
mod rule;
mod schema;
mod separation;
mod slope;
mod spacing;
mod station;
mod structure;
mod verdict;

pub use custom::{applies, check_custom};
pub use gap::Gap;
pub use line::{Line, Reaches};
pub use manhole::Structure;
pub use measure::Crossing;
pub use rule::{Category, Check, Rule, Scope};
pub use schema::RuleSchema;
pub use structure::next_allowed_sizes;
pub use verdict::{Basis, Breach, Outcome, Verdict};

/// Every rule, in the order that reports list them.
pub fn all() -> impl Iterator<Item = &'static Rule> + Clone {
    let categories = [
        spacing::RULES,
        separation::RULES,
        easement::RULES,
        slope::RULES,
        depth::RULES,
        capacity::RULES,
        structure::RULES,
        station::RULES,
        data::RULES,
    ];
    categories.into_iter().flatten()
}

pub fn find(id: &str) -> Option<&'static Rule> {
    all().find(|rule| rule.id == id)
}

/// What every rule's file uses.
mod prelude {
    pub(super) use super::Verdict::{NotApplicable, Passed};
    pub(super) use super::rule::rule;
    pub(super) use super::verdict::{LEVEL_SLACK, Tri, worst};
    pub(super) use super::{Breach, Check, Gap, Line, Outcome, Rule, Scope, Structure};
    pub(super) use crate::config::{Role, fields};
    pub(super) use crate::network::End;
    pub(super) use crate::standards::{Judged, Limits, Param, ParamKind, Severity};
    pub(super) use crate::study::Study;
    pub(super) use crate::units::*;
}
