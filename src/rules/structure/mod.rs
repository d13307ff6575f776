//! What pipes and manholes are, and how they fit together.

mod alignment;
mod allowed_size;
mod cleanout_place;
mod combined_sewer;
mod crown_match;
mod lateral_cleanout;
mod lateral_connection;
mod manhole_cover;
mod manhole_diameter;
mod manhole_drop;
mod manhole_fall;
mod manhole_flood;
mod manhole_lining;
pub(super) mod material;
pub(super) mod min_diameter;
mod pipe_loading;
pub(super) mod pipe_wall;
mod siphon_access;
mod siphon_barrels;
mod size_reduction;
mod sulfide_corrosion;
mod water_service;

use super::prelude::*;
pub use allowed_size::next_allowed_sizes;
pub(super) use siphon_barrels::barrels_beside;

const CATEGORY: Category = Category::Structure;
pub(super) const RULES: &[Rule] = &[
    min_diameter::RULE,
    allowed_size::RULE,
    size_reduction::RULE,
    material::RULE,
    material::SERVICE_PIPE,
    pipe_wall::RULE,
    combined_sewer::RULE,
    alignment::RULE,
    pipe_loading::RULE,
    manhole_diameter::RULE,
    manhole_drop::RULE,
    manhole_fall::RULE,
    crown_match::RULE,
    manhole_cover::RULE,
    manhole_lining::RULE,
    sulfide_corrosion::RULE,
    manhole_flood::RULE,
    min_diameter::LATERALS,
    material::LATERALS,
    pipe_wall::LATERALS,
    alignment::LATERALS,
    lateral_connection::RULE,
    lateral_cleanout::RULE,
    cleanout_place::RULE,
    min_diameter::SIPHONS,
    siphon_barrels::RULE,
    siphon_access::RULE,
    material::SIPHONS,
    min_diameter::WATER,
    material::WATER,
    pipe_wall::WATER,
    water_service::RULE,
    water_service::PRESSURE,
    min_diameter::REUSE,
    material::REUSE,
    pipe_wall::REUSE,
    water_service::REUSE,
];

/// The size as the records give it, which a finding quotes: the lesser, where it is not round.
fn recorded_size(pipe: &Pipe) -> Option<Size> {
    pipe.bore.map(|bore| bore.width.min(bore.height))
}

/// The size in a second column, unless the user has settled which is right.
fn second_size(study: &Study, pipe: &Pipe) -> Option<Size> {
    use fields::pipe::{DIAMETER, SECOND_DIAMETER};
    let second = study.network.column(pipe.role, SECOND_DIAMETER).quantity(pipe.row());
    second.filter(|_| !study.records.corrected.vouches_for(pipe.role, pipe.row(), &DIAMETER))
}
