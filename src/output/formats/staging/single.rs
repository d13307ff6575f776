//! Results that are one file each, at a path that the user gives.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use super::super::write_error;
use super::inputs::{self, InputFiles};
use super::locks;
use crate::{Error, Result};

/// How a file or a folder that is still being written is named.
pub const WORK_PREFIX: &str = ".sewer-audit-work-";
/// Starts a model's last line, which is a comment to SWMM.
const STAMP: &str = ";; Checksum, by which sewer-audit knows that this file is unedited: ";

/// Writes one file, whole or not at all, unless it is an input.
pub fn write_file(path: &Path, bytes: &[u8], inputs: &[PathBuf]) -> Result<()> {
    let target = inputs::resolve(path);
    let folder = target.parent().unwrap_or(&target);
    inputs::refuse_geodatabase(folder)?;
    InputFiles::new(inputs).refuse_file(path)?;
    if locks::is_held(&target) {
        return Err(locks::held_error(path));
    }
    let write = || {
        // A device or a pipe is written to, never replaced.
        if path.metadata().is_ok_and(|existing| !existing.is_file()) {
            return fs::write(path, bytes);
        }
        fs::create_dir_all(folder)?;
        let mut builder = tempfile::Builder::new();
        let mut aside = builder.prefix(WORK_PREFIX).make_in(folder, |p| File::create_new(p))?;
        aside.as_file_mut().write_all(bytes)?;
        locks::rename(&aside.into_temp_path(), &target)
    };
    write().map_err(|cause| write_error(path, cause))
}

/// Writes a SWMM model. It replaces only one that was written here, and has not been edited since.
pub fn write_model(path: &Path, model: &str, inputs: &[PathBuf]) -> Result<()> {
    InputFiles::new(inputs).refuse_file(path)?;
    if path.is_file() {
        let bytes = fs::read(path).map_err(|cause| write_error(path, cause))?;
        // Version control may have changed the line ends.
        let text = String::from_utf8_lossy(&bytes).replace("\r\n", "\n");
        let body = text.rsplit_once(STAMP).map(|(body, _)| body);
        if !text.is_empty() && text != model && body.is_none_or(|body| stamped(body) != text) {
            let fault = match body {
                Some(_) => "has been edited since it was exported",
                None => "is not known to be an unedited export of sewer-audit",
            };
            return Err(Error::in_file(path, format!("{fault}, so it is not replaced"))
                .with_cure("choose another name with --swmm, or delete it"));
        }
    }
    write_file(path, stamped(model).as_bytes(), inputs)
}

fn stamped(model: &str) -> String {
    let mut crc = flate2::Crc::new();
    crc.update(model.as_bytes());
    format!("{model}{STAMP}{:08x}\n", crc.sum())
}
