//! The formats for a GIS, other than the GeoPackage.

mod dbf;
mod geodatabase;
mod geojson;
mod ogr;
mod schema;
mod short_names;
mod shp;
#[cfg(test)]
mod tests;
mod vertices;

use std::fs;
use std::path::{Path, PathBuf};

use gdal::spatial_ref::{AxisMappingStrategy, SpatialRef};
use rayon::prelude::*;

use super::gdal_errors::GdalErrors;
use super::wkb::WkbGeometry;
use super::{Outcome, write_csv, write_error};
use crate::model::sheet::Sheet;
use crate::{Error, Result};
use schema::LayerSchema;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum GisFormat {
    Shapefile,
    GeoJson,
    FlatGeobuf,
    FileGdb,
}

impl GisFormat {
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
    let layers: Vec<_> = sheets.par_iter().map(|sheet| LayerSchema::of(sheet, format)).collect();
    if format == GisFormat::FileGdb {
        let path = folder.join("audit.gdb");
        return naming(&path, geodatabase::write(&path, &layers, crs_wkt));
    }
    let folder = folder.join(extension);
    naming(&folder, fs::create_dir_all(&folder))?;
    if format == GisFormat::Shapefile {
        short_names::write_key(&folder.join("columns.csv"), sheets)?;
    }
    layers.par_iter().with_max_len(1).try_for_each(|layer| {
        let path = folder.join(format!("{}.{extension}", layer.sheet.name));
        match format {
            GisFormat::Shapefile => write_shapefile(&path, layer, crs_wkt),
            GisFormat::GeoJson => naming(&path, geojson::write(&path, layer, crs_wkt)),
            _ => write_flatgeobuf(&path, layer, crs_wkt),
        }
    })
}

/// Gives a failure the name of the file that was being written.
fn naming<T>(path: &Path, outcome: std::result::Result<T, impl std::fmt::Display>) -> Result<T> {
    outcome.map_err(|cause| write_error(path, cause))
}

fn is_on_earth(crs_wkt: &str) -> bool {
    let _quiet = GdalErrors::catch();
    SpatialRef::from_wkt(crs_wkt).is_ok_and(|crs| crs.is_projected() || crs.is_geographic())
}

/// The coordinate system, if it is known, with x to the east.
fn system_of(crs_wkt: &str) -> Outcome<Option<SpatialRef>> {
    if crs_wkt.trim().is_empty() {
        return Ok(None);
    }
    let mut crs = SpatialRef::from_wkt(crs_wkt)?;
    crs.set_axis_mapping_strategy(AxisMappingStrategy::TraditionalGisOrder);
    Ok(Some(crs))
}

fn write_shapefile(path: &Path, layer: &LayerSchema, crs_wkt: &str) -> Result<()> {
    let [table, encoding, system] = ["dbf", "cpg", "prj"].map(|it| path.with_extension(it));
    naming(&table, dbf::write(&table, layer))?;
    naming(&encoding, fs::write(&encoding, "UTF-8"))?;
    let Some(form) = layer.form else { return Ok(()) };
    naming(path, shp::write(path, layer.sheet, form))?;
    naming(&system, write_prj(&system, crs_wkt))
}

fn write_prj(path: &Path, crs_wkt: &str) -> Outcome {
    let _quiet = GdalErrors::catch();
    let Some(crs) = system_of(crs_wkt)? else { return Ok(()) };
    crs.morph_to_esri()?;
    Ok(fs::write(path, crs.to_wkt()?)?)
}

fn write_flatgeobuf(path: &Path, layer: &LayerSchema, crs_wkt: &str) -> Result<()> {
    let format = GisFormat::FlatGeobuf;
    let counts = ogr::write(path, format, std::slice::from_ref(layer), usize::MAX, crs_wkt);
    naming(path, counts.and_then(|counts| ogr::read_back(path, format, &counts)))?;
    let sheet = layer.sheet;
    write_unlocated(path.with_file_name(format!("{}_no_geometry.csv", sheet.name)), sheet)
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
