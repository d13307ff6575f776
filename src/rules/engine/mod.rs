//! What a rule is, what it is shown of an asset, and what it can conclude.

mod custom;
mod gap;
mod line;
pub(super) mod manhole;
pub(super) mod measure;
mod optional;
pub(super) mod rule;
mod schema;
pub(super) mod verdict;
pub(super) mod wording;

pub use custom::{applies, check_custom, custom_remedy};
pub use gap::Gap;
pub use line::{Line, SearchDistances};
pub use manhole::ManholeView;
pub use measure::{Crossing, RoadClass};
pub use rule::{Category, Check, Concern, OneItem, Priority, Rule, Scope};
pub use schema::RuleSchema;
pub use verdict::{Basis, Breach, Outcome, Verdict, excess};
