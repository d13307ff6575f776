//! Measurements of a line against the other layers.

mod easement;
mod land;
mod neighbours;
mod soundings;
mod under;

pub use easement::EasementSection;
pub use land::{Land, land};
pub use neighbours::{Approach, Crossing, Neighbours, WIDEST_RADIUS, neighbours};
pub use soundings::{Sounding, soundings};
pub use under::{Under, under_buildings};
