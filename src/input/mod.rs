//! Reads a utility's files into typed layers on one ground plane.

mod layer;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

pub use layer::*;

use crate::config::{Role, Settings};
use crate::geometry::Coord;
use crate::units::{Length, UnitSystem};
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

/// The ground plane, in metres, and its relation to the world and to the pipe layer's CRS.
#[derive(Debug, Default)]
pub struct Frame {}

impl Frame {
    /// Ground coordinates to WGS 84 longitude and latitude, in place; NaN where there is none.
    pub fn to_lonlat(&self, _points: &mut [Coord]) {}

    pub fn lonlat_to_ground(&self, _lonlat: Coord) -> Option<Coord> {
        None
    }

    /// Ground coordinates to the pipe layer's CRS, in place.
    pub fn to_output(&self, _points: &mut [Coord]) {}

    /// The pipe layer's CRS as WKT.
    pub fn output_wkt(&self) -> &str {
        ""
    }
}

#[derive(Debug)]
pub struct Terrain {}

impl Terrain {
    /// The ground level at a ground coordinate, interpolated between cells.
    pub fn level_at(&self, _point: Coord) -> Option<Length> {
        None
    }

    pub fn cell_size(&self) -> Length {
        Length::ZERO
    }
}

/// Reads every layer, side by side. `done` is called with the name of each as it finishes.
pub fn load(_settings: &Settings, _done: &(dyn Fn(&str) + Sync)) -> Result<Inputs> {
    Err(Error::new("layers cannot be read yet"))
}

/// Reads one more file, whose columns are named after their roles: proposals, or waivers.
pub fn load_file(_path: &Path, _role: Role, _units: UnitSystem, _frame: &Frame) -> Result<Layer> {
    Err(Error::new("layers cannot be read yet"))
}

/// Reads any table with no roles, such as an earlier run's `findings.csv`, every cell as text.
pub fn read_table(_path: &Path) -> Result<Vec<SourceColumn>> {
    Err(Error::new("tables cannot be read yet"))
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
