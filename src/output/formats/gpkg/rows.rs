//! Fills a table: this thread makes the cells while another feeds them to SQLite.

use std::ops::Range;
use std::sync::mpsc::sync_channel;

use rusqlite::Connection;
use rusqlite::types::{ToSqlOutput, ValueRef};

use super::super::wkb::Outline;
use super::rtree::Entry;
use super::table::Table;
use super::{Outcome, quoted};
use crate::sheet::{Cell, GeometryKind};

const BATCH_ROWS: usize = 2048;
/// About how many values one statement inserts.
const STATEMENT_VALUES: usize = 512;

#[derive(Default)]
struct Batch<'a> {
    cells: Vec<Cell<'a>>,
    blobs: Vec<u8>,
    /// Where each row's geometry lies in `blobs`.
    spans: Vec<Range<usize>>,
}

/// Inserts every row, and returns the index entries of those that have geometry.
pub fn insert(db: &mut Connection, table: &Table) -> Outcome<Vec<Entry>> {
    let rows = table.sheet.rows;
    let mut entries = Vec::with_capacity(table.survey.map_or(0, |survey| survey.located));
    // A thread of its own, as a task in a busy pool might never start.
    std::thread::scope(|scope| {
        let (sender, batches) = sync_channel(4);
        let inserter = std::thread::Builder::new().spawn_scoped(scope, move || {
            batches.iter().try_for_each(|batch| insert_batch(db, table, &batch))
        })?;
        for start in (0..rows).step_by(BATCH_ROWS) {
            let batch = make_batch(table, start..rows.min(start + BATCH_ROWS), &mut entries);
            if sender.send(batch).is_err() {
                break;
            }
        }
        drop(sender);
        inserter.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
        Ok(entries)
    })
}

fn make_batch<'a>(
    table: &Table<'_, 'a>,
    rows: Range<usize>,
    entries: &mut Vec<Entry>,
) -> Batch<'a> {
    let sheet = table.sheet;
    let mut batch = Batch::default();
    batch.cells.reserve(rows.len() * sheet.columns.len());
    let mut wkb = Vec::new();
    for row in rows {
        batch.cells.extend(sheet.columns.iter().map(|column| (column.cell)(row)));
        let start = batch.blobs.len();
        if let Some(outline) = Outline::read(sheet, row, &mut wkb) {
            append_blob(table, outline, &wkb, &mut batch.blobs);
            entries.push(Entry::new(row as i64 + 1, outline.bounds));
        }
        batch.spans.push(start..batch.blobs.len());
    }
    batch
}

/// GeoPackage binary: a header, a box for anything but a single point, and the WKB.
fn append_blob(table: &Table, outline: Outline, wkb: &[u8], blob: &mut Vec<u8>) {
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

fn insert_batch(db: &Connection, table: &Table, batch: &Batch) -> rusqlite::Result<()> {
    let columns = table.columns.len();
    let has_geometry = table.survey.is_some();
    let width = columns + usize::from(has_geometry);
    let name = quoted(&table.sheet.name);
    let tuple = format!("(NULL{})", ",?".repeat(width));
    insert_many(db, &name, &tuple, width, batch.spans.len(), |row, bind| {
        if has_geometry {
            let blob = &batch.blobs[batch.spans[row].clone()];
            bind(if blob.is_empty() { ValueRef::Null } else { ValueRef::Blob(blob) })?;
        }
        batch.cells[row * columns..][..columns].iter().try_for_each(|cell| {
            bind(match cell {
                Cell::Null => ValueRef::Null,
                Cell::Integer(n) => ValueRef::Integer(*n),
                Cell::Real(value) => ValueRef::Real(*value),
                Cell::Flag(flag) => ValueRef::Integer(i64::from(*flag)),
                Cell::Text(text) => ValueRef::Text(text.as_bytes()),
            })
        })
    })
}

type Bind<'a> = dyn FnMut(ValueRef) -> rusqlite::Result<()> + 'a;

/// Inserts `rows` rows, many to a statement. `values` binds one row's `width` values in turn.
pub fn insert_many(
    db: &Connection,
    table: &str,
    tuple: &str,
    width: usize,
    rows: usize,
    values: impl Fn(usize, &mut Bind) -> rusqlite::Result<()>,
) -> rusqlite::Result<()> {
    let mut row = 0;
    for group in [(STATEMENT_VALUES / (width + 1)).next_power_of_two(), 1] {
        let sql = format!("INSERT OR FAIL INTO {table} VALUES {}", vec![tuple; group].join(","));
        let mut statement = db.prepare_cached(&sql)?;
        while row + group <= rows {
            let mut position = 0;
            for row in row..row + group {
                values(row, &mut |value| {
                    position += 1;
                    statement.raw_bind_parameter(position, ToSqlOutput::Borrowed(value))
                })?;
            }
            statement.raw_execute()?;
            row += group;
        }
    }
    Ok(())
}
