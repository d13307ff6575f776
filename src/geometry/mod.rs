//! Plane geometry on ground coordinates.
//!
//! # Units
//! Coordinates and distances are metres, held as plain numbers.

mod shapes;

pub use geo::Coord;
pub use shapes::{Shape, ShapeKind, Shapes};
