//! Typed quantities. Everything inside the program is SI; units exist only at the edges.

mod decimal;
mod measure;
mod quantity;
mod unit;

pub(crate) use decimal::push_decimal;
pub use measure::Measure;
pub(crate) use measure::round_to;
pub use quantity::*;
pub use unit::{Dimension, Unit, UnitSystem};

/// m/s²
pub const GRAVITY: f64 = 9.806_65;
