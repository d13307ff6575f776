//! Plane geometry on ground coordinates.
//!
//! # Units
//! Coordinates and distances are metres, held as plain numbers.

mod box_tree;
mod index;
mod large_polygon;
mod outline;
mod path;
mod points;
mod segment;
mod shapes;
mod spans;
#[cfg(test)]
mod tests;

pub use box_tree::along_a_curve;
pub use geo::Coord;
pub use index::{Edge, Indexed, Nearest, ShapeIndex};
pub use outline::Outline;
pub use path::chain_parts;
pub use points::PointIndex;
pub use segment::{Bounds, Segment, angle_between, distance};
pub use shapes::{Shape, ShapeKind, Shapes};
pub use spans::{Span, Spans};
