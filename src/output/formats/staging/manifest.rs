//! The hidden list of the files in a results folder that are ours to replace.

use std::collections::BTreeMap;
use std::path::{Component, Path};
use std::{fs, io};

use super::super::write_error;
use crate::{Error, Result};

const NAME: &str = ".sewer-audit.json";

/// Sizes by path, which is relative and has `/` between its parts.
pub type Files = BTreeMap<String, u64>;

/// The files of each group.
pub struct Manifest(BTreeMap<String, Files>);

impl Manifest {
    pub fn read(out: &Path) -> Result<Self> {
        let path = out.join(NAME);
        let unreadable = |cause: &dyn std::fmt::Display| {
            Error::in_file(&path, format!("the list of earlier results cannot be read: {cause}"))
                .with_cure("delete it and those results, or choose another folder with --out")
        };
        let mut groups: BTreeMap<String, Files> = match fs::read(&path) {
            Ok(bytes) => serde_json::from_slice(&bytes).map_err(|cause| unreadable(&cause))?,
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => BTreeMap::new(),
            Err(cause) => return Err(unreadable(&cause)),
        };
        // An edited list must not reach outside the folder.
        let is_inside =
            |name: &str| Path::new(name).components().all(|c| matches!(c, Component::Normal(_)));
        groups.values_mut().for_each(|files| files.retain(|name, _| is_inside(name)));
        Ok(Self(groups))
    }

    pub fn files(&mut self, group: &str) -> &mut Files {
        self.0.entry(group.to_owned()).or_default()
    }

    pub fn lists(&self, name: &str) -> bool {
        self.0.values().any(|files| files.contains_key(name))
    }

    pub fn write(&self, out: &Path, work: &Path) -> Result<()> {
        let (aside, path) = (work.join(NAME), out.join(NAME));
        let write = || {
            fs::write(&aside, serde_json::to_string_pretty(&self.0)? + "\n")?;
            fs::rename(&aside, &path)
        };
        write().map_err(|cause| write_error(&path, cause))
    }
}

/// Every file under a folder.
pub fn list(folder: &Path) -> io::Result<Files> {
    let mut files = Files::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let (name, metadata) =
            (entry.file_name().to_string_lossy().into_owned(), entry.metadata()?);
        if metadata.is_dir() {
            let inside = list(&entry.path())?.into_iter();
            files.extend(inside.map(|(inner, size)| (format!("{name}/{inner}"), size)));
        } else {
            files.insert(name, metadata.len());
        }
    }
    Ok(files)
}
