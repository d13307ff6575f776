//! `audit.toml`: what to read, and how to judge it.

pub mod fields;
mod layer;
pub mod method;
pub mod report;
mod role;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

pub use layer::LayerSettings;
pub use role::{Role, RoleGeometry};

use crate::units::UnitSystem;
use crate::{Error, Result};

/// The contents of an `audit.toml`, read from a file or made by detection.
#[derive(Debug, Clone, Default)]
pub struct Settings {
    /// The folder that relative paths start from.
    pub base: PathBuf,
    /// The file that these were read from, if any.
    pub file: Option<PathBuf>,
    /// Names of built-in packs, or paths of pack files.
    pub standards: Vec<String>,
    pub data_units: UnitSystem,
    /// How results are shown; else as `data_units`.
    pub units: Option<UnitSystem>,
    pub layers: BTreeMap<Role, LayerSettings>,
    /// `[layers.custom.NAME]`: layers that only a user's own rules refer to.
    pub custom_layers: BTreeMap<String, LayerSettings>,
    /// `[overrides]`: single values that replace a pack's. The standards module reads them.
    pub overrides: toml::Table,
    pub network: method::NetworkSettings,
    pub loads: method::LoadSettings,
    pub capacity: method::CapacitySettings,
    pub report: report::ReportSettings,
    pub risk: report::RiskSettings,
    pub costs: report::CostSettings,
}

impl Settings {
    pub fn read(path: &Path) -> Result<Self> {
        Err(Error::in_file(path, "settings cannot be read yet"))
    }
}

/// Reads a text file in whichever encoding it was saved.
pub fn read_text(path: &Path) -> Result<String> {
    std::fs::read_to_string(path).map_err(|cause| Error::in_file(path, cause))
}

/// Parses TOML, naming `file`, the line and the nearest valid key in any error.
pub fn parse_toml<T: serde::de::DeserializeOwned>(text: &str, file: &Path) -> Result<T> {
    toml::from_str(text).map_err(|cause| Error::in_file(file, cause))
}
