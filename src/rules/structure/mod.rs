//! What pipes and manholes are, and how they fit together.

mod alignment;
mod crown_match;
mod lateral_connection;
mod manhole_cover;
mod manhole_diameter;
mod manhole_drop;
mod manhole_fall;
mod manhole_flood;
mod manhole_lining;
pub(super) mod material;
mod pipe_loading;
mod siphon_barrels;
mod size;
mod size_reduction;

pub(super) use siphon_barrels::barrels_beside;
pub use size::next_allowed_sizes;

pub(super) const RULES: &[super::Rule] = &[
    size::MIN_DIAMETER,
    size::ALLOWED_SIZE,
    size_reduction::RULE,
    material::MAINS,
    alignment::MAINS,
    pipe_loading::RULE,
    manhole_diameter::RULE,
    manhole_drop::RULE,
    manhole_fall::RULE,
    crown_match::RULE,
    manhole_cover::RULE,
    manhole_lining::RULE,
    manhole_flood::RULE,
    size::LATERALS,
    material::LATERALS,
    alignment::LATERALS,
    lateral_connection::RULE,
    size::SIPHONS,
    siphon_barrels::RULE,
    size::WATER,
    material::WATER,
    size::REUSE,
    material::REUSE,
];
