//! The rows of a GeoPackage's table, as SQLite gives them.

use std::path::Path;

use jiff::civil::{Date, DateTime};
use rusqlite::types::ValueRef;
use rusqlite::{Connection, OpenFlags, Row};

use super::super::record_file::RecordFile;
use super::bytes::Bytes;
use super::shape::{PlainPart, PlainShape};
use super::{Filling, plain_text};
use crate::input::table::Table;
use crate::model::geometry::{Coord, ShapeKind};
use crate::model::paths;
use crate::model::sheet::{Cell, CellKind};

/// `key` and `geometry` are the names of those columns; `geometry` is empty for a plain table.
pub fn read(path: &Path, [layer, key, geometry]: [&str; 3], mut filling: Filling) -> Option<Table> {
    // To read a file that keeps a log of its edits, SQLite would leave files beside it.
    const LOG_FLAG_AT: u64 = 18;
    if RecordFile::open(path).ok()?.bytes(LOG_FLAG_AT, 1).ok()? != [1] {
        return None;
    }
    let flags = OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_NO_MUTEX;
    let db = Connection::open_with_flags(paths::for_library(path).ok()?, flags).ok()?;
    // A view has no order of its own, and may call GDAL's functions.
    let is_table = "SELECT 1 FROM sqlite_master WHERE type = 'table' AND name = ? COLLATE NOCASE";
    db.query_row(is_table, [layer], |_| Ok(())).ok()?;

    let quoted = |name: &str| format!("\"{}\"", name.replace('"', "\"\""));
    let (layer, key) = (quoted(layer), quoted(key));
    let shapes =
        if geometry.is_empty() { "NULL".into() } else { format!("t.{}", quoted(geometry)) };
    let columns = &filling.table.columns;
    let kinds: Vec<CellKind> = columns.iter().map(|column| column.kind).collect();
    let others: String = columns.iter().map(|it| format!(", t.{}", quoted(&it.name))).collect();
    let sql = format!("SELECT t.{key}, {shapes}{others} FROM {layer} t ORDER BY t.rowid");
    let mut query = db.prepare(&sql).ok()?;
    let mut rows = query.query([]).ok()?;
    let mut shape = PlainShape::default();
    while let Some(row) = rows.next().ok()? {
        shape.clear();
        let cells = decode(row, &kinds, &mut shape);
        filling.push(row.get(0).ok()?, cells.map(|cells| (cells, &shape)))?;
    }
    Some(filling.table)
}

fn decode<'a>(row: &'a Row, kinds: &[CellKind], shape: &mut PlainShape) -> Option<Vec<Cell<'a>>> {
    if let Some(blob) = row.get_ref(1).ok()?.as_blob_or_null().ok()? {
        let mut blob = Bytes(blob);
        // The header ends in the system's number, and a box whose size the flags give.
        let [b'G', b'P', 0, flags @ ..16, ..] = blob.array::<8>()? else { return None };
        blob.take(*[0, 32, 48, 48, 64].get(usize::from(flags >> 1))?)?;
        take_wkb(&mut blob, shape, true)?;
    }
    let mut cells = Vec::with_capacity(kinds.len());
    for (at, kind) in (2..).zip(kinds) {
        cells.push(cell(row.get_ref(at).ok()?, *kind)?);
    }
    Some(cells)
}

/// SQLite lets a column hold anything, but only a value of the column's own kind is plain.
fn cell(value: ValueRef<'_>, kind: CellKind) -> Option<Cell<'_>> {
    Some(match (value, kind) {
        (ValueRef::Null, _) => Cell::Null,
        (ValueRef::Integer(n), CellKind::Integer) => Cell::Integer(n),
        (ValueRef::Integer(n @ (0 | 1)), CellKind::Flag) => Cell::Flag(n == 1),
        (ValueRef::Real(value), CellKind::Real) => Cell::Real(value),
        (ValueRef::Text(text), CellKind::Text) => Cell::Text(plain_text(text)?.into()),
        (ValueRef::Text(text @ [_, _, _, _, b'-', _, _, b'-', _, _]), CellKind::Date) => {
            Cell::Text(plain_text(text).filter(|text| text.parse::<Date>().is_ok())?.into())
        }
        (ValueRef::Text(text), CellKind::DateTime) => Cell::Text(time(plain_text(text)?)?.into()),
        _ => return None,
    })
}

/// A time in UTC or with no zone, less its thousandths of a second.
fn time(text: &str) -> Option<String> {
    let (seconds, rest) = text.split_at_checked("2000-01-01T00:00:00".len())?;
    let (fraction, zone) = rest.strip_suffix('Z').map_or((rest, ""), |fraction| (fraction, "Z"));
    let is_plain =
        matches!(fraction.as_bytes(), [] | [b'.', b'0'..=b'9', b'0'..=b'9', b'0'..=b'9'])
            && seconds.parse::<DateTime>().is_ok_and(|time| time.to_string() == seconds);
    is_plain.then(|| [seconds, zone].concat())
}

/// Takes a point, a line or a polygon in little-endian ISO WKB, or several if it `may_be_multi`.
fn take_wkb(wkb: &mut Bytes, shape: &mut PlainShape, may_be_multi: bool) -> Option<()> {
    wkb.byte().filter(|byte_order| *byte_order == 1)?;
    // The thousands of the code are 1 for Z, 2 for M and 3 for both.
    let code = wkb.number(4).filter(|code| *code < 4000)?;
    let (has_z, has_m) = (code / 1000 % 2 == 1, code >= 2000);
    let (kind, parts) = match code % 1000 {
        1 => (ShapeKind::Points, 1),
        2 => (ShapeKind::Lines, 1),
        3 => (ShapeKind::Rings, wkb.number(4)?),
        4..=6 if may_be_multi => {
            return (0..wkb.number(4)?).try_for_each(|_| take_wkb(wkb, shape, false));
        }
        _ => return None,
    };
    for part in 0..parts {
        let points =
            if kind == ShapeKind::Points { 1 } else { wkb.number(4).filter(|it| *it > 0)? };
        for _ in 0..points {
            // An empty point is written as NaN.
            let x = wkb.real().filter(|x| !x.is_nan())?;
            shape.points.push(Coord { x, y: wkb.real()? });
            if has_z {
                shape.levels.push(wkb.real()?);
            }
            wkb.take(if has_m { 8 } else { 0 })?;
        }
        let is_outer = kind == ShapeKind::Rings && part == 0;
        shape.parts.push(PlainPart { kind, is_outer, end: shape.points.len() });
    }
    [0, shape.points.len()].contains(&shape.levels.len()).then_some(())
}
