//! A GeoPackage. SQLite makes the schema, the catalogue and the styles; the rows and their
//! R-trees are then loaded in bulk, as inserting them one by one would dominate a run.

mod crs;
mod pages;
mod record;
mod rows;
mod rtree;
mod style;
mod table;
#[cfg(test)]
mod tests;

use std::path::Path;

use rayon::prelude::*;
use rusqlite::Connection;

use super::{Outcome, write_error};
use crate::Result;
use crate::model::paths;
use crate::model::sheet::Sheet;
use pages::{PAGE_SIZE, Pages};
use rtree::Index;
use table::GpkgTable;

/// Writes each sheet as an indexed, styled layer. An empty `crs_wkt` means an unknown system.
pub fn write_gpkg(path: &Path, sheets: &[&Sheet], crs_wkt: &str) -> Result<()> {
    write(path, sheets, crs_wkt).map_err(|cause| write_error(path, cause))
}

fn write(path: &Path, sheets: &[&Sheet], crs_wkt: &str) -> Outcome {
    std::fs::File::create(path)?;
    let db = Connection::open(paths::for_library(path)?)?;
    // No journal is needed: a file that fails half way is never moved into place.
    db.execute_batch(&format!(
        "PRAGMA page_size = {PAGE_SIZE}; PRAGMA auto_vacuum = NONE; PRAGMA journal_mode = OFF;
         PRAGMA synchronous = OFF; BEGIN; {}",
        include_str!("schema.sql")
    ))?;
    let srs_id = crs::register(&db, crs_wkt)?;
    let mut layers = Vec::new();
    for table in sheets.par_iter().map(|sheet| GpkgTable::of(sheet, srs_id)).collect::<Vec<_>>() {
        table.create(&db)?;
        style::store(&db, &table)?;
        let index = table.survey.map(|_| Index::create(&db, &table)).transpose()?;
        layers.push((root_page(&db, &table.sheet.name)?, table, index));
    }
    table::list(&db, "layer_styles", None, None)?;
    db.execute_batch("COMMIT")?;
    db.close().map_err(|(_, cause)| cause)?;

    let mut pages = Pages::open(path)?;
    for (root, table, index) in layers {
        let entries = rows::fill(pages.table(root), &table)?;
        if let Some(index) = index {
            index.pack(&mut pages, entries, table.sheet.rows)?;
        }
    }
    Ok(pages.close()?)
}

fn root_page(db: &Connection, table: &str) -> rusqlite::Result<u32> {
    let sql = "SELECT rootpage FROM sqlite_master WHERE type = 'table' AND name = ?";
    db.query_row(sql, [table], |row| row.get(0))
}

/// A name as SQL takes it, whatever it holds.
fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}
