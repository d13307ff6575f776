//! Tells whether writing to a path would change an input, by whatever name or link.

use std::path::{Component, Path, PathBuf};

use crate::model::paths;
use crate::{Error, Result};

const SHAPEFILE_PARTS: [&str; 8] = ["shp", "shx", "dbf", "prj", "cpg", "qix", "sbn", "sbx"];

pub struct InputFiles(Vec<PathBuf>);

impl InputFiles {
    pub fn new(paths: &[PathBuf]) -> Self {
        Self(paths.iter().filter_map(|path| paths::real(path).ok()).collect())
    }

    /// Refuses an input file, or any part of an input shapefile.
    pub fn refuse_file(&self, path: &Path) -> Result<()> {
        let target = resolve(path);
        let is_part = |path: &Path| SHAPEFILE_PARTS.iter().any(|part| has_extension(path, part));
        let is_changed = |input: &PathBuf| {
            let same_stem = input.with_extension("") == target.with_extension("");
            is_same_file(input, &target) || (same_stem && is_part(input) && is_part(&target))
        };
        if self.0.iter().any(is_changed) { Err(input_error(path)) } else { Ok(()) }
    }

    /// Also refuses what lies in an input folder within `out`. An input folder that merely holds
    /// `out` is no bar: results are often kept beside the data.
    pub fn refuse(&self, path: &Path, out: &Path) -> Result<()> {
        let (target, out) = (resolve(path), resolve(out));
        let holds_it = |input: &PathBuf| input.starts_with(&out) && target.starts_with(input);
        if target.exists() && self.0.iter().any(holds_it) {
            return Err(input_error(path));
        }
        self.refuse_file(path)
    }
}

fn input_error(path: &Path) -> Error {
    Error::in_file(path, "is an input, and inputs are never written over")
        .with_cure("write the results somewhere else")
}

pub fn refuse_geodatabase(folder: &Path) -> Result<()> {
    let is_geodatabase =
        |folder: &&Path| has_extension(folder, "gdb") || folder.join("a00000001.gdbtable").exists();
    match resolve(folder).ancestors().find(is_geodatabase) {
        Some(geodatabase) => Err(Error::in_file(
            folder,
            format!("results cannot go inside the geodatabase {}", geodatabase.display()),
        )
        .with_cure("choose a folder outside it")),
        None => Ok(()),
    }
}

/// The absolute path with links followed, as far as it exists.
pub fn resolve(path: &Path) -> PathBuf {
    let mut resolved = PathBuf::new();
    for part in std::path::absolute(path).as_deref().unwrap_or(path).components() {
        if part == Component::ParentDir {
            resolved.pop();
        } else {
            resolved.push(part);
        }
        if matches!(part, Component::Normal(_)) {
            resolved = paths::real(&resolved).unwrap_or(resolved);
        }
    }
    resolved
}

fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

#[cfg(unix)]
fn is_same_file(a: &Path, b: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    let identity = |path: &Path| path.metadata().ok().map(|file| (file.dev(), file.ino()));
    identity(a).is_some_and(|a| Some(a) == identity(b))
}

#[cfg(not(unix))]
fn is_same_file(a: &Path, b: &Path) -> bool {
    a == b
}
