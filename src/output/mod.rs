//! Writes results.

mod assets;
mod capacity;
pub mod explain;
mod findings;
pub mod formats;
mod memo;
mod results;
pub mod screening;
mod screening_text;
pub mod stations;
mod summary;
pub mod swmm;
pub mod terminal;

pub use results::{Format, Results, input_paths};
pub use summary::Summary;
