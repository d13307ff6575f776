//! Checks a utility's sewer GIS layers against a design standard.
//!
//! Load a [`Network`], audit it, read its [`Finding`]s, and screen a connection:
//!
//! ```
//! use sewer_audit::{Network, Options, Severity};
//!
//! let mut options = Options::default();
//! options.standards = vec!["round-rock".to_owned()];
//! let network = Network::load("data-samples/town/audit.toml", &options)?;
//!
//! let findings = network.audit()?;
//! for finding in findings.iter().filter(|finding| finding.severity == Severity::Violation) {
//!     println!("{} ({}): {}", finding.asset_id, finding.clause, finding.message);
//! }
//!
//! let manhole = findings.iter().find(|finding| finding.asset_type == "manhole").unwrap();
//! let screening = network.screen(&manhole.asset_id, 120)?;
//! println!("{}: room for {:?} dwellings", screening.verdict, screening.headroom_dwellings);
//! # Ok::<(), sewer_audit::Error>(())
//! ```
//!
//! # Units
//! Results are in the [`UnitSystem`] of the data, unless [`Options`] asks for the other.

mod api;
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

pub use api::{Finding, Network, Screening};
#[doc(hidden)]
pub use cli::main as run_command_line;
pub use error::{Error, Result};
pub use open::Options;
pub use screen::ScreeningVerdict;
pub use standards::Severity;
pub use units::UnitSystem;
