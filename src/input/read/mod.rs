//! Reads any source into a [`Table`].

mod checksum;
mod code_page;
mod dbf;
mod delimited;
mod domains;
mod gdal_session;
mod geodatabase;
mod geometry_text;
mod grid;
pub(super) mod json;
mod json_curves;
mod json_geometry;
mod location;
mod mapinfo;
mod ogr;
mod own_results;
mod packed;
mod page;
mod plain_rows;
mod postgis;
mod record_file;
mod shapefile;
mod shp_geometry;
mod spreadsheet;
pub(super) mod swmm;
#[cfg(test)]
mod tests;

pub use checksum::checksum;
pub use gdal_session::{GdalSession, lacking_driver};
pub use geometry_text::{add_shape_text, is_shape_text};
pub use location::{Finder, Location, SourceFormat};
pub use own_results::{KEPT, MANIFEST};
pub use postgis::{Connection, is_database};

use super::table::{Table, same_name};
use crate::settings::LayerSettings;
use crate::{Error, Result};

/// How much of a source to read.
#[derive(Clone, Copy, Default)]
pub struct Want<'a> {
    /// The names of the columns, or none for all.
    pub columns: Option<&'a [&'a str]>,
    /// About this many rows, or none for all.
    pub sample: Option<usize>,
}

impl Want<'_> {
    pub const ALL: Self = Self { columns: None, sample: None };

    fn has(&self, column: &str) -> bool {
        self.columns.is_none_or(|names| names.iter().any(|name| same_name(name, column)))
            || packed::may_hold_columns(column)
    }
}

pub fn read(finder: &Finder, settings: &LayerSettings, want: Want) -> Result<Table> {
    let location = finder.locate(&settings.path)?;
    read_at(&pick_file(finder, location, settings)?, settings, want)
}

/// As [`read`], but a block in a drawing is its insertion point, and not the lines that draw it.
pub fn read_points(finder: &Finder, settings: &LayerSettings, want: Want) -> Result<Table> {
    let location = pick_file(finder, finder.locate(&settings.path)?, settings)?;
    match location::extension(&location.path).as_str() {
        "dxf" => {
            Ok(finish(ogr::read_blocks(&location, settings, want)?, &location, settings, want))
        }
        _ => read_at(&location, settings, want),
    }
}

pub fn read_at(location: &Location, settings: &LayerSettings, want: Want) -> Result<Table> {
    let table = match location.format {
        SourceFormat::Delimited => delimited::read(location, settings, want),
        SourceFormat::Spreadsheet => spreadsheet::read(location, settings, want),
        SourceFormat::Shapefile => shapefile::read(location, settings, want),
        SourceFormat::Json => json::read(location, settings, want),
        SourceFormat::Swmm => swmm::read(location, settings),
        _ if location::extension(&location.path) == "dbf" => {
            shapefile::read_dbf(location, settings, want)
        }
        _ => ogr::read(location, settings, want),
    }?;
    Ok(finish(table, location, settings, want))
}

fn finish(mut table: Table, location: &Location, settings: &LayerSettings, want: Want) -> Table {
    packed::unpack(&mut table, settings);
    if location.is_zipped() {
        table.files.clear();
    }
    if want.sample.is_none() {
        table.files.extend(location.files());
    }
    if settings.decimal.is_some() {
        table.columns.iter_mut().for_each(|column| column.decimal = settings.decimal);
    }
    table
}

/// The name of the system that Esri or PostGIS gives this number: EPSG's, or else Esri's own.
pub fn system_numbered(number: u64) -> String {
    format!("{}:{number}", if number < 32_768 { "EPSG" } else { "ESRI" })
}

/// The names of a source's layers; none where it can only ever hold one.
pub fn layer_names(location: &Location) -> Result<Vec<String>> {
    match location.format {
        SourceFormat::Spreadsheet => spreadsheet::sheet_names(location),
        SourceFormat::Container | SourceFormat::Database => ogr::layer_names(location),
        SourceFormat::Swmm => Ok(swmm::layer_names()),
        _ => Ok(Vec::new()),
    }
}

/// The file that is meant, where the path names a folder or a zip.
fn pick_file(finder: &Finder, location: Location, settings: &LayerSettings) -> Result<Location> {
    if location.format != SourceFormat::Folder {
        return Ok(location);
    }
    let mut files = finder.sources_in(&location)?;
    files.retain(|file| file.format != SourceFormat::Raster);
    if files.len() == 1 {
        return Ok(files.remove(0));
    }
    let mut choices = Vec::new();
    for file in &files {
        let names = layer_names(file)?;
        let names = if names.is_empty() { vec![file.stem()] } else { names };
        choices.extend(names.into_iter().map(|name| (name, file)));
    }
    let names: Vec<String> = choices.iter().map(|choice| choice.0.clone()).collect();
    let (name, file) = &choices[pick_layer(&location, &names, settings)?];
    match choices.iter().filter(|choice| choice.0 == *name).count() {
        1 => Ok((*file).clone()),
        _ => Err(location
            .error(format!("holds more than one `{name}`"))
            .with_cure(format!("name the file itself, such as {}", file.name))),
    }
}

/// The place among `names` of the layer that the settings ask for.
pub(super) fn pick_layer(
    location: &Location,
    names: &[String],
    settings: &LayerSettings,
) -> Result<usize> {
    match &settings.layer {
        Some(wanted) => (names.iter().position(|name| name == wanted))
            .or_else(|| names.iter().position(|name| same_name(name, wanted)))
            .ok_or_else(|| {
                location.error(format!("has no layer `{wanted}`")).suggesting(wanted, names)
            }),
        None if names.len() == 1 => Ok(0),
        None if names.is_empty() => Err(location.error("holds no layer that can be read")),
        None => Err(location
            .error("holds several layers")
            .with_cure(format!("set `layer` to one of {}", names.join(", ")))),
    }
}

/// The error for a file that stops short or contradicts itself.
fn damaged(name: &str, detail: impl std::fmt::Display) -> Error {
    Error::new(format!("{name}: is cut short or damaged: {detail}"))
        .with_cure("copy or export it again")
}
