//! The rows of a geodatabase's table: a `.gdbtable` file, and the `.gdbtablx` that says where each is.

use std::path::Path;

use super::super::record_file::RecordFile;
use super::Filling;
use super::bytes::Bytes;
use super::gdb_fields::{GdbFields, GdbType};
use super::shape::PlainShape;
use crate::input::table::Table;
use crate::model::sheet::Cell;

/// That of all tables but those with 64-bit ids.
const VERSION: usize = 3;
const BLOCK_ROWS: usize = 1024;

/// `stem` is the files' path less their extension. `is_utc` is what the catalogue says of its times.
pub fn read(stem: &Path, is_utc: bool, mut filling: Filling) -> Option<Table> {
    let mut file = RecordFile::open(&stem.with_extension("gdbtable")).ok()?;
    let mut header = Bytes(file.bytes(0, 40).ok()?);
    let (version, rows, _sizes) = (header.number(4)?, header.number(4)?, header.take(24)?);
    let fields_at = header.number(8).filter(|_| version == VERSION)?;
    let fields = GdbFields::read(record(&mut file, fields_at)?, is_utc)?;

    // The column that each field fills, if it is wanted.
    let columns = &filling.table.columns;
    let place_of = |name: &String| columns.iter().position(|column| column.name == *name);
    let places: Vec<Option<usize>> = fields.all.iter().map(|it| place_of(&it.name)).collect();
    let count = columns.len();
    if !(0..count).all(|place| places.contains(&Some(place))) {
        return None;
    }
    let null_bytes = fields.all.iter().filter(|field| field.is_nullable).count().div_ceil(8);
    let mut shape = PlainShape::default();
    for_each_row(&stem.with_extension("gdbtablx"), |id, offset| {
        let mut row = record(&mut file, offset)?;
        let nulls = row.take(null_bytes)?;
        shape.clear();
        let mut cells = vec![Cell::Null; count];
        let plain = decode(&fields, &places, (id, nulls, row), &mut cells, &mut shape);
        filling.push(id, plain.map(|()| (cells, &shape)))
    })?;
    Some(filling.table).filter(|table| table.len() == rows)
}

/// The bytes that follow their own length at this place in the file.
fn record(file: &mut RecordFile, offset: usize) -> Option<Bytes<'_>> {
    let offset = Some(offset as u64).filter(|offset| *offset < file.size)?;
    let length = Bytes(file.bytes(offset, 4).ok()?).number(4)?;
    file.bytes(offset + 4, length).ok().map(Bytes)
}

/// Visits the id and the place of each row that has not been deleted.
fn for_each_row(path: &Path, mut visit: impl FnMut(i64, usize) -> Option<()>) -> Option<()> {
    let index = std::fs::read(path).ok()?;
    let mut index = Bytes(&index);
    let [_version, blocks, last_id, width] = [(); 4].map(|()| index.number(4));
    let (last_id, width) = (last_id?, width.filter(|width| (4..=6).contains(width))?);
    let entries = index.take(blocks?.checked_mul(BLOCK_ROWS * width)?)?;
    // Blocks of ids that are not in use may be left out. Then a bit is set for each of the others.
    let has_gaps = index.number(4)? > 0;
    let bits = index.0.get(12..)?;
    let is_there = |block: &usize| !has_gaps || is_set(bits, *block);
    let numbers = (0..last_id.div_ceil(BLOCK_ROWS)).filter(is_there);
    for (number, block) in numbers.zip(entries.chunks(BLOCK_ROWS * width)) {
        for (id, entry) in (number * BLOCK_ROWS + 1..=last_id).zip(block.chunks(width)) {
            if let offset @ 1.. = Bytes(entry).number(width)? {
                visit(id as i64, offset)?;
            }
        }
    }
    Some(())
}

/// A row is a bit for each field that may be null, and then the values of those that are not.
fn decode<'a>(
    fields: &GdbFields,
    places: &[Option<usize>],
    (id, nulls, mut values): (i64, &[u8], Bytes<'a>),
    cells: &mut [Cell<'a>],
    shape: &mut PlainShape,
) -> Option<()> {
    let mut bits = 0..;
    for (field, place) in fields.all.iter().zip(places) {
        if field.is_nullable && is_set(nulls, bits.next()?) {
            continue;
        }
        let value = field.kind.take(&mut values)?;
        if field.kind == GdbType::Shape {
            fields.grid.decode(Bytes(value), shape)?;
        } else if let Some(place) = place {
            cells[*place] = fields.cell(field.kind, value, id)?;
        }
    }
    Some(())
}

fn is_set(bits: &[u8], at: usize) -> bool {
    bits.get(at / 8).is_some_and(|byte| byte >> (at % 8) & 1 == 1)
}
