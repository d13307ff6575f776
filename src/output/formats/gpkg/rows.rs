//! A sheet's rows as the records of its table.

use std::io;
use std::ops::Range;

use jiff::Timestamp;
use jiff::civil::DateTime;

use super::super::blocks::encode_and_write;
use super::super::wkb::WkbGeometry;
use super::pages::TableTree;
use super::record::RowBytes;
use super::rtree::IndexEntry;
use super::table::GpkgTable;
use crate::model::sheet::{Cell, CellKind, GeometryKind};

struct Block {
    records: Vec<u8>,
    /// Each row's key, and where it lies in `records`.
    rows: Vec<(u64, Range<usize>)>,
    entries: Vec<IndexEntry>,
}

/// Stores every row, and returns the index entries of those that have geometry.
pub fn fill(mut tree: TableTree, table: &GpkgTable) -> io::Result<Vec<IndexEntry>> {
    let mut entries = Vec::with_capacity(table.survey.map_or(0, |survey| survey.located));
    let store = |block: Block| {
        entries.extend(block.entries);
        block.rows.into_iter().try_for_each(|(key, span)| tree.push(key, &block.records[span]))
    };
    encode_and_write(table.sheet.rows, |rows| encode(table, rows), store)?;
    tree.finish()?;
    Ok(entries)
}

fn encode(table: &GpkgTable, rows: Range<usize>) -> Block {
    let sheet = table.sheet;
    let mut block = Block {
        records: Vec::with_capacity(rows.len() * (100 + 12 * sheet.columns.len())),
        rows: Vec::with_capacity(rows.len()),
        entries: Vec::with_capacity(rows.len()),
    };
    let (mut record, mut wkb) = (RowBytes::default(), Vec::new());
    sheet.each_row(rows, |row, cells| {
        let key = row as u64 + 1;
        if let Some(outline) = WkbGeometry::read(sheet, row, &mut wkb) {
            record.blob(|blob| append_blob(table, outline, &wkb, blob));
            block.entries.push(IndexEntry::new(key as u32, outline.bounds));
        } else if sheet.geometry.is_some() {
            record.null();
        }
        for (cell, &kind) in cells.iter().zip(&table.kinds) {
            // SQLite counts a number in a text column as damage.
            let is_text = kind == CellKind::Text;
            match *cell {
                Cell::Text(ref text) if kind == CellKind::DateTime => record.text(&timestamp(text)),
                Cell::Text(ref text) => record.text(text),
                Cell::Null => record.null(),
                Cell::Real(value) if !value.is_finite() => record.null(),
                Cell::Real(value) if is_text => record.text(&value.to_string()),
                Cell::Integer(value) if is_text => record.text(&value.to_string()),
                Cell::Flag(flag) if is_text => record.text(&flag.to_string()),
                Cell::Real(value) => record.real(value),
                Cell::Integer(value) => record.integer(value),
                Cell::Flag(flag) => record.integer(flag.into()),
            }
        }
        let start = block.records.len();
        record.finish(&mut block.records);
        block.rows.push((key, start..block.records.len()));
    });
    block
}

/// GeoPackage wants milliseconds, and UTC. A time with no zone is not given one that may be false.
fn timestamp(text: &str) -> String {
    match (text.parse::<Timestamp>(), text.parse::<DateTime>()) {
        (Ok(instant), _) => format!("{instant:.3}"),
        (_, Ok(local)) => format!("{local:.3}"),
        _ => text.to_owned(),
    }
}

/// GeoPackage binary: a header, a box for anything but a single point, and the WKB.
fn append_blob(table: &GpkgTable, outline: WkbGeometry, wkb: &[u8], blob: &mut Vec<u8>) {
    const LITTLE_ENDIAN: u8 = 1;
    const HAS_BOX: u8 = 2;
    let multi = table.survey.is_some_and(|survey| survey.multi);
    let boxed = multi || table.survey.is_some_and(|survey| survey.kind == GeometryKind::Line);
    blob.extend([b'G', b'P', 0, if boxed { LITTLE_ENDIAN | HAS_BOX } else { LITTLE_ENDIAN }]);
    blob.extend(table.srs_id.to_le_bytes());
    if boxed {
        blob.extend_from_slice(outline.bounds.map(f64::to_le_bytes).as_flattened());
    }
    outline.append(wkb, multi, blob);
}
