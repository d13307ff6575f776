//! `audit.toml`: what to read, and how to judge it.

mod chosen;
mod document;
pub mod fields;
pub mod inflow;
mod layer;
pub mod mapping;
pub mod method;
pub mod plan;
#[cfg(test)]
mod reference;
pub mod report;
mod role;
pub mod sewage;
pub mod text;
mod validate;

use std::path::PathBuf;

pub use chosen::ChosenField;
pub use document::VERSION;
pub use layer::{DecimalMark, FlowDirection, Join, LayerSettings};
pub use role::{Role, RoleGeometry};
pub use text::{parse_toml, read_text};

use crate::model::units::UnitSystem;

/// The contents of an `audit.toml`, read from a file or made by detection.
#[derive(Debug, Clone, Default, serde::Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    /// The folder that relative paths start from.
    #[serde(skip)]
    pub base: PathBuf,
    /// The file that these were read from, if any.
    #[serde(skip)]
    pub file: Option<PathBuf>,
    /// Checked before the rest is read.
    #[serde(rename = "version")]
    pub _version: i64,
    /// Names of built-in packs, or paths of pack files.
    pub standards: Vec<String>,
    pub data_units: UnitSystem,
    /// How results are shown; else as `data_units`.
    pub units: Option<UnitSystem>,
    pub layers: document::Layers,
    /// `[overrides]`: single values that replace a pack's. The standards module reads them.
    pub overrides: toml::Table,
    pub network: method::NetworkSettings,
    pub loads: method::LoadSettings,
    pub capacity: method::CapacitySettings,
    pub inflow: inflow::InflowSettings,
    pub sewage: sewage::SewageSettings,
    pub report: report::ReportSettings,
    pub risk: report::RiskSettings,
    pub costs: report::CostSettings,
    pub plan: plan::PlanSettings,
}
