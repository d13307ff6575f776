//! Reads a utility's files into typed layers on one ground plane.

mod crs;
mod ends;
mod extend;
mod filter;
mod frame;
mod layer;
mod limits;
mod load;
mod place;
mod prepare;
mod read;
mod source;
mod table;
mod terrain;
mod values;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

pub use frame::Frame;
pub use layer::*;
pub use load::{load, load_file, read_table};
pub use source::Source;
pub use table::SourceColumn;
pub use terrain::Terrain;

use crate::config::{Role, Settings};
use crate::units::UnitSystem;
use crate::{Error, Result};

/// Everything that was read.
#[derive(Debug, Default)]
pub struct Inputs {
    pub layers: BTreeMap<Role, Layer>,
    pub custom_layers: BTreeMap<String, Layer>,
    pub terrain: Option<Terrain>,
    pub frame: Frame,
    /// Every local file that was read, with its sidecars and the settings file.
    pub files: Vec<InputFile>,
    /// One sentence for each thing that was decided rather than read.
    pub assumptions: Vec<String>,
}

#[derive(Debug, Clone)]
pub struct InputFile {
    pub path: PathBuf,
    /// The path as the user would name it: relative to the settings or the data.
    pub name: String,
    pub sha256: String,
}

/// What detection decided about a utility's files.
#[derive(Debug)]
pub struct Detection {
    /// Parsed from `toml`, so that a run on the data and a run on the file cannot differ.
    pub settings: Settings,
    /// A commented `audit.toml`, with each guess's evidence beside it.
    pub toml: String,
    /// A few lines for the screen and the summary: each layer, its columns and its units.
    pub decisions: Vec<String>,
    /// What the data could not settle, each naming the setting that would.
    pub doubts: Vec<String>,
}

/// Works out layers, fields and units. Paths in the result are relative to `base`.
pub fn detect(
    _data: &[PathBuf],
    _standards: &[String],
    _data_units: Option<UnitSystem>,
    _base: &Path,
) -> Result<Detection> {
    Err(Error::new("layers cannot be detected yet"))
}
