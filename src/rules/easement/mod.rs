//! The right to reach a main on private land.

mod centering;
mod missing;
mod width;

pub(super) const RULES: &[super::Rule] = &[
    width::SEWERS,
    centering::RULE,
    missing::SEWERS,
    width::WATER,
    missing::WATER,
    width::REUSE,
    missing::REUSE,
];
