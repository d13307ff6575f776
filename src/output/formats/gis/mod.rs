//! The formats that are written through GDAL.

mod layer;
mod short_names;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};

use gdal::spatial_ref::{AxisMappingStrategy, SpatialRef};
use gdal::vector::LayerAccess;
use gdal::{Dataset, DatasetOptions, DriverManager, GdalOpenFlags};

use super::gdal_errors::GdalErrors;
use super::wkb::WkbGeometry;
use super::{Outcome, write_csv, write_error};
use crate::model::paths;
use crate::model::sheet::Sheet;
use crate::{Error, Result};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum GisFormat {
    Shapefile,
    GeoJson,
    FlatGeobuf,
    FileGdb,
}

impl GisFormat {
    fn driver(self) -> &'static str {
        match self {
            Self::Shapefile => "ESRI Shapefile",
            Self::GeoJson => "GeoJSON",
            Self::FlatGeobuf => "FlatGeobuf",
            Self::FileGdb => "OpenFileGDB",
        }
    }

    fn extension(self) -> &'static str {
        match self {
            Self::Shapefile => "shp",
            Self::GeoJson => "geojson",
            Self::FlatGeobuf => "fgb",
            Self::FileGdb => "gdb",
        }
    }
}

/// Writes each sheet as a layer: into `folder/audit.gdb`, or as `folder/shp/<name>.shp` and the
/// like. An empty `crs_wkt` means an unknown system.
pub fn write_gis(folder: &Path, format: GisFormat, sheets: &[&Sheet], crs_wkt: &str) -> Result<()> {
    let extension = format.extension();
    if format == GisFormat::GeoJson && !is_on_earth(crs_wkt) {
        return Err(Error::in_file(
            &folder.join(extension),
            "GeoJSON holds longitude and latitude, but the coordinates cannot be turned into them",
        )
        .with_cure("set `crs` for the pipes in audit.toml, or leave geojson out of --format"));
    }
    if format == GisFormat::FileGdb {
        return write_dataset(&folder.join("audit.gdb"), format, sheets, crs_wkt);
    }
    let folder = folder.join(extension);
    std::fs::create_dir_all(&folder).map_err(|cause| write_error(&folder, cause))?;
    for &sheet in sheets {
        let is_table = format == GisFormat::Shapefile && sheet.geometry.is_none();
        let path =
            folder.join(format!("{}.{}", sheet.name, if is_table { "dbf" } else { extension }));
        write_dataset(&path, format, &[sheet], crs_wkt)?;
        if format == GisFormat::FlatGeobuf {
            write_unlocated(folder.join(format!("{}_no_geometry.csv", sheet.name)), sheet)?;
        }
    }
    if format == GisFormat::Shapefile {
        short_names::write_key(&folder.join("columns.csv"), sheets)?;
    }
    refuse_empty_files(&folder)
}

fn is_on_earth(crs_wkt: &str) -> bool {
    let _quiet = GdalErrors::catch();
    SpatialRef::from_wkt(crs_wkt).is_ok_and(|crs| crs.is_projected() || crs.is_geographic())
}

fn write_dataset(path: &Path, format: GisFormat, sheets: &[&Sheet], crs_wkt: &str) -> Result<()> {
    let errors = GdalErrors::catch();
    let write = || -> Outcome {
        let known = !crs_wkt.trim().is_empty();
        let mut crs = known.then(|| SpatialRef::from_wkt(crs_wkt)).transpose()?;
        if let Some(crs) = &mut crs {
            crs.set_axis_mapping_strategy(AxisMappingStrategy::TraditionalGisOrder);
        }
        let path = paths::for_library(path)?;
        let driver = DriverManager::get_driver_by_name(format.driver())?;
        let mut dataset = driver.create_vector_only(&path)?;
        let write_layer =
            |sheet: &&Sheet| layer::write(&mut dataset, format, sheet, crs.as_ref(), &errors);
        let counts = sheets.iter().map(write_layer).collect::<Outcome<Vec<_>>>()?;
        dataset.close()?;
        read_back(&path, format, &counts)
    };
    let outcome = write();
    match errors.take() {
        Some(failure) => Err(write_error(path, failure)),
        None => outcome.map_err(|cause| write_error(path, cause)),
    }
}

/// Several of GDAL's drivers ignore a failed write, so only reading shows that a file is whole.
fn read_back(path: &Path, format: GisFormat, counts: &[usize]) -> Outcome {
    let options = DatasetOptions {
        open_flags: GdalOpenFlags::GDAL_OF_VECTOR,
        allowed_drivers: Some(&[format.driver()]),
        ..Default::default()
    };
    let is_whole = Dataset::open_ex(path, options).is_ok_and(|dataset| {
        dataset.layers().map(|mut layer| layer.features().count()).eq(counts.iter().copied())
    });
    if is_whole { Ok(()) } else { Err("it is incomplete when read back".into()) }
}

/// A .prj or .cpg that found no room is left empty, and would not be missed in reading back.
fn refuse_empty_files(folder: &Path) -> Result<()> {
    let entries = std::fs::read_dir(folder).map_err(|cause| write_error(folder, cause))?;
    match entries.flatten().find(|entry| entry.metadata().is_ok_and(|file| file.len() == 0)) {
        Some(empty) => Err(write_error(&empty.path(), "it is empty when read back")),
        None => Ok(()),
    }
}

/// An indexed FlatGeobuf file cannot hold a row with no geometry, so those go beside it.
fn write_unlocated(path: PathBuf, sheet: &Sheet) -> Result<()> {
    let mut wkb = Vec::new();
    let is_unlocated = |&row: &usize| WkbGeometry::read(sheet, row, &mut wkb).is_none();
    let rows: &[usize] = &(0..sheet.rows).filter(is_unlocated).collect::<Vec<_>>();
    if rows.is_empty() {
        return Ok(());
    }
    let unlocated =
        sheet.columns.iter().fold(Sheet::new(&sheet.name, rows.len()), |all, column| {
            all.column(&column.name, column.kind, move |row| (column.cell)(rows[row]))
        });
    write_csv(&path, &unlocated)
}
