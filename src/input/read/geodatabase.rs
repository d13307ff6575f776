//! A file geodatabase's catalogue. The tables are checked against it, as GDAL passes over a broken one.

use std::io;
use std::path::{Path, PathBuf};

use gdal::Dataset;
use gdal::vector::LayerAccess;
use gdal::vector::sql::Dialect;

use super::record_file::RecordFile;
use super::{Location, damaged};
use crate::Result;

/// Refuses the geodatabase if a table that `matters` is missing or cut short.
pub fn check_tables(
    location: &Location,
    dataset: &Dataset,
    matters: impl Fn(&str) -> bool,
) -> Result<()> {
    for (name, stem) in tables(location, dataset).iter().filter(|(name, _)| matters(name)) {
        check_files(stem).map_err(|cause| {
            damaged(&location.name, format!("its table `{name}` is not whole: {cause}"))
        })?;
    }
    Ok(())
}

/// The name of each table, and the path of its files less their extensions.
pub fn tables(location: &Location, dataset: &Dataset) -> Vec<(String, PathBuf)> {
    let Ok(mut catalogue) = dataset.layer_by_name("GDB_SystemCatalog") else { return Vec::new() };
    let table = |entry: gdal::vector::Feature| {
        let name = entry.field_as_string(0).ok().flatten().unwrap_or_default();
        Some((name, location.path.join(format!("a{:08x}", entry.fid()?))))
    };
    catalogue.features().filter_map(table).collect()
}

/// The XML that defines a layer, if the dataset is a geodatabase.
pub fn definition(dataset: &Dataset, layer: &str) -> Option<String> {
    if dataset.driver().short_name() != "OpenFileGDB" {
        return None;
    }
    let sql = format!("GetLayerDefinition {layer}");
    let mut answer = dataset.execute_sql(sql, None, Dialect::DEFAULT).ok()??;
    let row = answer.features().next()?;
    row.field_as_string(0).ok()?
}

/// A table is a file of rows, which gives its own size, and an index of them in blocks of 1,024.
fn check_files(stem: &Path) -> io::Result<()> {
    const SIZE_AT: u64 = 24;
    const INDEX_HEADER: u64 = 16;
    const BLOCKS_AT: u64 = 4;
    const ENTRY_SIZE_AT: u64 = 12;
    // Esri's compressed tables, which GDAL refuses in its own words.
    if stem.with_extension("gdbtable.cdf").exists() {
        return Ok(());
    }
    check_file(&stem.with_extension("gdbtable"), |rows| number(rows, SIZE_AT, 8))?;
    check_file(&stem.with_extension("gdbtablx"), |index| {
        let entries = number(index, BLOCKS_AT, 4)? * 1024;
        Ok(entries.saturating_mul(number(index, ENTRY_SIZE_AT, 4)?).saturating_add(INDEX_HEADER))
    })
}

fn check_file(path: &Path, needs: impl Fn(&mut RecordFile) -> io::Result<u64>) -> io::Result<()> {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let fault = |what: &str| io::Error::other(format!("{name} {what}"));
    let mut file = RecordFile::open(path).map_err(|_| fault("is missing"))?;
    // Each file starts with its version, which is never 0.
    let has_header = number(&mut file, 0, 4).is_ok_and(|version| version > 0);
    match needs(&mut file) {
        Ok(size) if has_header && size <= file.size => Ok(()),
        _ => Err(fault("is cut short")),
    }
}

/// A little-endian number of so many bytes.
fn number(file: &mut RecordFile, offset: u64, bytes: usize) -> io::Result<u64> {
    Ok(file.bytes(offset, bytes)?.iter().rev().fold(0, |sum, byte| sum << 8 | u64::from(*byte)))
}
