//! Writes results.

mod assets;
mod capacity;
mod changes;
mod condition;
pub mod explain;
mod findings;
pub mod formats;
mod memo;
mod report;
mod results;
pub mod screening;
mod screening_text;
pub mod stations;
mod summary;
pub mod swmm;
pub mod terminal;
mod totals;

pub use changes::read_baseline;
pub use results::{Format, Results, input_paths};
pub use summary::Summary;
