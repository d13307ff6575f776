//! Reads the plain rows of a geodatabase or a GeoPackage straight from the file.
//!
//! GDAL builds an object for each feature, part and text, which takes several times as long. It still
//! describes the layer, and reads each row that is not plain: one with a curve, say. Where a reader
//! here gives none for the layer, as it does on any damage, GDAL reads all of it and has the last word.

mod bytes;
mod gdb_fields;
mod gdb_shape;
mod gdb_table;
mod gpkg_table;
mod shape;
#[cfg(test)]
mod tests;

pub use gdb_table::read as read_geodatabase;
pub use gpkg_table::read as read_geopackage;

use crate::input::limits;
use crate::input::table::Table;
use crate::model::sheet::Cell;
use shape::PlainShape;

/// A table that has its columns, and is being given its rows.
pub struct Filling<'a> {
    pub table: Table,
    /// Adds the row of this id, as GDAL reads it.
    pub by_gdal: &'a dyn Fn(&mut Table, i64) -> Option<()>,
}

impl Filling<'_> {
    /// Adds a row, which has no cells and shape here unless it is plain.
    fn push(&mut self, id: i64, plain: Option<(Vec<Cell>, &PlainShape)>) -> Option<()> {
        let table = &mut self.table;
        match plain {
            None => (self.by_gdal)(table, id)?,
            Some((cells, shape)) => {
                table.feature_ids.push(u64::try_from(id).ok()?);
                table.columns.iter_mut().zip(cells).for_each(|(it, cell)| it.cells.push(cell));
                table.geometry.iter_mut().for_each(|geometry| shape.add_to(geometry));
            }
        }
        let vertices = table.geometry.as_ref().map_or(0, |geometry| geometry.shapes.coords().len());
        (vertices <= limits::MOST_VERTICES && table.len() <= limits::MOST_FEATURES).then_some(())
    }
}

/// Text that is UTF-8, and has no NUL to end it early.
fn plain_text(bytes: &[u8]) -> Option<&str> {
    str::from_utf8(bytes).ok().filter(|_| !bytes.contains(&0))
}
