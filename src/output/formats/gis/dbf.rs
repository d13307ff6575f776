//! A shapefile's dBASE table, with the widths and the marks for null that GDAL would give it.

use std::fs::File;
use std::io::{self, Write};
use std::ops::Range;
use std::path::Path;

use rayon::prelude::*;

use super::super::blocks::encode_and_write;
use super::super::columns::{cut, without_nul};
use super::schema::{LayerSchema, Storage};
use super::short_names;
use crate::model::sheet::{Cell, SheetColumn};

const LONGEST_TEXT: usize = 254;
const LONGEST_NUMBER: usize = 24;
const DECIMALS: u8 = 15;

pub fn write(path: &Path, schema: &LayerSchema) -> io::Result<()> {
    const END_OF_FILE: u8 = 0x1a;
    let rows = schema.sheet.rows;
    let columns = schema.sheet.columns.par_iter().zip(&schema.storages);
    let widths: Vec<usize> = columns.map(|(it, storage)| width(it, *storage, rows)).collect();
    let mut file = File::create(path)?;
    file.write_all(&header(schema, &widths)?)?;
    encode_and_write(rows, |rows| encode(schema, &widths, rows), |bytes| file.write_all(&bytes))?;
    file.write_all(&[END_OF_FILE])
}

fn width(column: &SheetColumn, storage: Storage, rows: usize) -> usize {
    let longest = |length: fn(Cell) -> usize| {
        (0..rows).into_par_iter().map(|row| length((column.cell)(row))).max().unwrap_or(0)
    };
    let number_length = |cell: Cell| match cell {
        Cell::Integer(n) => itoa::Buffer::new().format(n).len(),
        _ => 0,
    };
    let text_length = |cell: Cell| match cell {
        Cell::Text(text) => without_nul(&text).len(),
        Cell::Null => 0,
        _ => LONGEST_NUMBER,
    };
    match storage {
        Storage::Flag => 9,
        Storage::Integer => longest(number_length).max(9),
        Storage::LongInteger => 18,
        Storage::Real => LONGEST_NUMBER,
        Storage::Date => 8,
        Storage::DateTime | Storage::Text => longest(text_length).clamp(1, LONGEST_TEXT),
    }
}

/// A row starts with the byte that would mark it as deleted.
fn row_bytes(widths: &[usize]) -> usize {
    1 + widths.iter().sum::<usize>()
}

fn header(schema: &LayerSchema, widths: &[usize]) -> io::Result<Vec<u8>> {
    /// dBASE III, last changed on 1 January 2000: a fixed date keeps the bytes the same.
    const START: [u8; 4] = [3, 100, 1, 1];
    const ENTRY_BYTES: usize = 32;
    let short = |bytes: usize| {
        let too_wide = |_| io::Error::other("its columns are more than a shapefile can hold");
        u16::try_from(bytes).map(u16::to_le_bytes).map_err(too_wide)
    };
    let mut header = Vec::from(START);
    header.extend((schema.sheet.rows as u32).to_le_bytes());
    header.extend(short(ENTRY_BYTES * (1 + widths.len()) + 1)?);
    header.extend(short(row_bytes(widths))?);
    header.resize(ENTRY_BYTES, 0);
    let names = short_names::of(schema.sheet);
    for ((name, storage), width) in names.iter().zip(&schema.storages).zip(widths) {
        let mut entry = [0; ENTRY_BYTES];
        entry[..name.len()].copy_from_slice(name.as_bytes());
        entry[11] = match storage {
            Storage::Date => b'D',
            Storage::DateTime | Storage::Text => b'C',
            _ => b'N',
        };
        entry[16] = *width as u8;
        entry[17] = if *storage == Storage::Real { DECIMALS } else { 0 };
        header.extend(entry);
    }
    header.push(b'\r');
    Ok(header)
}

fn encode(schema: &LayerSchema, widths: &[usize], rows: Range<usize>) -> Vec<u8> {
    let mut bytes = vec![b' '; rows.len() * row_bytes(widths)];
    let mut digits = String::new();
    for (row, record) in rows.zip(bytes.chunks_mut(row_bytes(widths))) {
        let mut start = 1;
        for ((cell, storage), width) in schema.cells(row).zip(&schema.storages).zip(widths) {
            let place = &mut record[start..start + width];
            start += width;
            match (cell, storage) {
                (Cell::Null, Storage::DateTime | Storage::Text) => {}
                (Cell::Null, Storage::Date) => place.fill(b'0'),
                (Cell::Null, _) => place.fill(b'*'),
                (Cell::Text(date), Storage::Date) => put_left(place, &date.replace('-', "")),
                (Cell::Text(text), _) => put_left(place, &text),
                (Cell::Flag(flag), _) => put_right(place, if flag { "1" } else { "0" }),
                (Cell::Integer(n), _) => put_right(place, itoa::Buffer::new().format(n)),
                (Cell::Real(value), _) => put_right(place, with_decimals(value, &mut digits)),
            }
        }
    }
    bytes
}

fn put_left(place: &mut [u8], text: &str) {
    let text = cut(text, place.len());
    place[..text.len()].copy_from_slice(text.as_bytes());
}

/// A real that is too long loses its last decimals.
fn put_right(place: &mut [u8], number: &str) {
    let start = place.len().saturating_sub(number.len());
    put_left(&mut place[start..], number);
}

/// What `format!("{value:.15}")` gives, which would take longer than all the rest of a row.
fn with_decimals(value: f64, text: &mut String) -> &str {
    const SCALE: u64 = 10_u64.pow(DECIMALS as u32);
    /// The most binary places that leave room in 128 bits to multiply by the scale.
    const PLACES: u32 = 76;
    let size = value.abs();
    if size >= SCALE as f64 {
        *text = format!("{value:.15}");
        return text;
    }
    let whole = size as u64;
    let scaled = ((size - whole as f64) * (1_u128 << PLACES) as f64) as u128 * u128::from(SCALE);
    // A half goes to the even digit.
    let half = (1 << (PLACES - 1)) - 1 + (scaled >> PLACES) % 2;
    let decimals = ((scaled + half) >> PLACES) as u64;
    text.clear();
    text.push_str(if value.is_sign_negative() { "-" } else { "" });
    text.push_str(itoa::Buffer::new().format(whole + decimals / SCALE));
    text.push('.');
    // Adding the scale gives the decimals their leading zeros.
    text.push_str(&itoa::Buffer::new().format(SCALE + decimals % SCALE)[1..]);
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reals_are_spelled_as_the_standard_library_spells_them() {
        let edges = [0.0, -0.0, 1e-300, 6e-16, 1.0 - 1e-16, 1.0 / 65_536.0, 3.0 / 65_536.0, 9e21];
        let spread = (-3000..3000).map(|n: i32| f64::from(n).powi(3) / 7_f64.powi(n.abs() % 23));
        for value in edges.into_iter().chain(spread) {
            assert_eq!(with_decimals(value, &mut String::new()), format!("{value:.15}"));
        }
    }
}
