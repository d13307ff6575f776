//! Writes results.

pub mod formats;
