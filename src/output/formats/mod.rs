//! One writer for each file format, each taking a [`Sheet`](crate::model::sheet::Sheet).

mod blocks;
mod columns;
mod csv;
mod data_package;
mod docx;
#[cfg(test)]
mod fixtures;
mod gdal_errors;
mod gis;
mod gpkg;
mod png;
mod qgis_project;
mod qgis_style;
mod staging;
mod wkb;
mod xlsx;

pub use self::csv::{csv_bytes, restore_text, write_csv};
pub use data_package::data_package;
pub use docx::{Imprint, docx_of};
pub use gis::{GisFormat, write_gis};
pub use gpkg::write_gpkg;
pub use png::png_of;
pub use qgis_project::{MapLayer, Theme, write_qgis_project};
pub use qgis_style::Style;
pub use staging::{Placed, Staging, input_paths, mend, write_file, write_model};
pub use wkb::join_lines;
pub use xlsx::write_xlsx;

use std::fmt::Display;
use std::path::Path;

use crate::Error;

/// A library's failure, before [`write_error`] names the file.
type Outcome<T = ()> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

pub fn json_text(value: &impl serde::Serialize) -> String {
    serde_json::to_string_pretty(value).unwrap_or_default() + "\n"
}

fn write_error(path: &Path, cause: impl Display) -> Error {
    Error::in_file(path, format!("could not be written: {cause}")).with_cure(
        "check that the disk has room, that the folder may be written to, and that no other \
         program has the file open",
    )
}
