//! What every later stage speaks in: units, geometry, the words of the trade, and errors.

pub mod error;
pub mod geometry;
pub mod paths;
pub mod progress;
pub mod section;
pub mod sheet;
pub mod units;
pub mod vocabulary;
