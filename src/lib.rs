//! Checks a utility's sewer GIS layers against a design standard.

#![allow(dead_code, unused_imports)]

mod audit;
mod cli;
mod condition;
mod config;
mod error;
mod flows;
mod geometry;
mod hydraulics;
mod input;
mod network;
mod open;
mod output;
mod progress;
mod review;
mod rules;
mod screen;
mod sheet;
mod standards;
mod stations;
mod study;
mod terms;
mod units;

#[doc(hidden)]
pub use cli::main as run_command_line;
pub use error::{Error, Result};
pub use open::Options;
pub use standards::Severity;
pub use units::UnitSystem;
