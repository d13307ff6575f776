//! Measurements of a line against the other layers.

mod depth_points;
mod easement;
mod land;
mod neighbours;
mod services;
mod steps;
mod streets;
mod stubs;
mod under;
mod yards;

pub use depth_points::{DepthPoint, depth_points};
pub use easement::EasementSection;
pub use land::{Land, depth_in_right_of_way, flood_level, land};
pub use neighbours::{Approach, Crossing, Neighbours, Vertical, WIDEST_RADIUS, neighbours};
pub use services::{bends, free_ends, has_access_near, served_by};
pub use steps::{LineStep, steps, steps_within};
pub use streets::{RoadClass, edge_beside, street_name};
pub use stubs::is_stub;
pub use under::{UnderBuildings, under_buildings};
pub use yards::{YardStep, yard_steps};
