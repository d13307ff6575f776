//! A GeoPackage, written straight to SQLite: GDAL spends most of its time growing the R-tree.

mod crs;
mod rows;
mod rtree;
mod style;
mod table;
#[cfg(test)]
mod tests;

use std::path::Path;

use rusqlite::Connection;

use super::{Outcome, write_error};
use crate::Result;
use crate::sheet::Sheet;
use table::Table;

/// Writes each sheet as an indexed, styled layer. An empty `crs_wkt` means an unknown system.
pub fn write_gpkg(path: &Path, sheets: &[&Sheet], crs_wkt: &str) -> Result<()> {
    write(path, sheets, crs_wkt).map_err(|cause| write_error(path, cause))
}

fn write(path: &Path, sheets: &[&Sheet], crs_wkt: &str) -> Outcome {
    // Large pages are quicker to write, but every small table takes a whole one.
    let is_large = sheets.iter().map(|sheet| sheet.rows).sum::<usize>() > 100_000;
    let page_size = if is_large { 32_768 } else { 4096 };
    std::fs::File::create(path)?;
    // An absolute path cannot be mistaken for a `file:` URI.
    let mut db = Connection::open(std::path::absolute(path)?)?;
    // No journal is needed: a file that fails half way is never moved into place.
    db.execute_batch(&format!(
        "PRAGMA page_size = {page_size}; PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF;
         BEGIN; {}",
        include_str!("schema.sql")
    ))?;
    let srs_id = crs::register(&db, crs_wkt)?;
    for sheet in sheets {
        let table = Table::of(sheet, srs_id);
        table.create(&db)?;
        let entries = rows::insert(&mut db, &table)?;
        if table.survey.is_some() {
            rtree::create(&db, &table, entries)?;
        }
        style::store(&db, &table)?;
    }
    table::list(&db, "layer_styles", None, None)?;
    db.execute_batch("COMMIT")?;
    Ok(db.close().map_err(|(_, cause)| cause)?)
}

/// A name as SQL takes it, whatever it holds.
fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}
