//! The library's interface, and all that the command line may use.

mod explain;
mod network;
mod profile;
mod report;
mod rows;
mod screen;
mod stations;

use std::path::{Path, PathBuf};

pub(crate) use crate::model::paths::real as real_path;
pub use crate::model::units::UnitSystem;
pub use crate::output::files::Format;
use crate::output::formats::Placed;
pub use crate::output::swmm::Loading;
pub use crate::results::screening::ScreeningVerdict;
pub use crate::standards::Severity;
pub use explain::{Explanation, explain_rules, explain_standards};
pub(crate) use network::names_a_standard;
pub use network::{Network, Options, init};
pub use profile::ProfileReport;
pub use report::{CheckResult, Report, RunOptions};
pub use rows::{
    ActionRow, CoverageRow, Finding, FixRow, ManholeRow, PipeRow, PlanYearRow, ProfileRow,
    ProjectRow, StationRow,
};
pub use screen::{Improvement, ScreenOptions, Screening, ScreeningReport};
pub use stations::StationReport;

/// What a call wrote to disk.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Written {
    /// The files and folders that it made or replaced.
    pub files: Vec<PathBuf>,
    /// What the user should look into, which the program prints after `check:`.
    pub doubts: Vec<String>,
    /// What the program prints about them.
    pub summary: String,
}

impl Written {
    fn in_folder(out: &Path, placed: Placed, summary: String) -> Self {
        let files = placed.names.iter().map(|name| out.join(name)).collect();
        Self { files, doubts: placed.doubts, summary }
    }
}
