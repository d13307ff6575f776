//! Checks a utility's sewer GIS layers against a design standard.

#![allow(dead_code, unused_imports)]

mod config;
mod error;
mod flows;
mod geometry;
mod hydraulics;
mod input;
mod network;
mod output;
mod rules;
mod sheet;
mod standards;
mod stations;
mod study;
mod terms;
mod units;

pub use error::{Error, Result};
pub use units::UnitSystem;
