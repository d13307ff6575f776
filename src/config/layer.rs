//! One `[layers.*]` table.

use std::path::{Path, PathBuf};

/// Where a layer comes from, and which column plays which role.
#[derive(Debug, Clone, Default)]
pub struct LayerSettings {
    pub path: PathBuf,
}

impl LayerSettings {
    /// A file whose columns are named after their roles.
    pub fn at(path: &Path) -> Self {
        Self { path: path.to_owned() }
    }
}
