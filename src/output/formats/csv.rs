//! CSV that a spreadsheet can open safely.

use std::fs::File;
use std::io::{self, Write};
use std::ops::Range;
use std::path::Path;

use memchr::{memchr, memchr3};

use super::blocks::encode_and_write;
use super::write_error;
use crate::Result;
use crate::model::sheet::{Cell, Sheet};
use crate::model::units::push_decimal;

/// Writes a sheet's columns as UTF-8. Text that would run as a formula gains an apostrophe.
pub fn write_csv(path: &Path, sheet: &Sheet) -> Result<()> {
    let written = File::create(path).and_then(|file| write(file, sheet));
    written.map_err(|cause| write_error(path, cause))
}

/// What [`write_csv`] would write, for a small table.
pub fn csv_bytes(sheet: &Sheet) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    write(&mut bytes, sheet).map(|()| bytes)
}

/// The text that [`write_csv`] was given for a cell that it wrote.
pub fn restore_text(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|text| needs_guard(text)).unwrap_or(cell)
}

fn write(mut file: impl Write + Send, sheet: &Sheet) -> io::Result<()> {
    let names: Vec<Cell> = sheet.columns.iter().map(|it| Cell::Text((&it.name).into())).collect();
    let mut header = Vec::new();
    push_line(&mut header, &names);
    file.write_all(&header)?;
    encode_and_write(sheet.rows, |rows| encode(sheet, rows), |bytes| file.write_all(&bytes))
}

fn encode(sheet: &Sheet, rows: Range<usize>) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(rows.len() * (100 + 12 * sheet.columns.len()));
    sheet.each_row(rows, |_, cells| push_line(&mut bytes, cells));
    bytes
}

/// As RFC 4180 has it. The `csv` crate would copy each cell twice, and writing is a city's longest phase.
fn push_line(out: &mut Vec<u8>, cells: &[Cell]) {
    let start = out.len();
    for cell in cells {
        match cell {
            Cell::Null => {}
            Cell::Integer(n) => out.extend_from_slice(itoa::Buffer::new().format(*n).as_bytes()),
            Cell::Real(value) if value.is_finite() => push_decimal(out, *value),
            Cell::Real(_) => {}
            Cell::Flag(flag) => out.extend_from_slice(if *flag { b"true" } else { b"false" }),
            Cell::Text(text) if needs_guard(text) => push_text(out, &format!("'{text}")),
            Cell::Text(text) => push_text(out, text),
        }
        out.push(b',');
    }
    out.truncate(start.max(out.len().saturating_sub(1)));
    // An empty line would be skipped.
    out.extend_from_slice(if out.len() == start { b"\"\"\n" } else { b"\n" });
}

fn push_text(out: &mut Vec<u8>, text: &str) {
    // Most cells are a word or an id, and all that needs quoting comes before `-` in ASCII.
    let bytes = text.as_bytes();
    if bytes.iter().all(|byte| *byte >= b'-') {
        out.extend_from_slice(bytes);
    } else if memchr(b'"', bytes).is_some() {
        out.extend_from_slice(format!("\"{}\"", text.replace('"', "\"\"")).as_bytes());
    } else if memchr3(b',', b'\n', b'\r', bytes).is_some() {
        out.push(b'"');
        out.extend_from_slice(bytes);
        out.push(b'"');
    } else {
        out.extend_from_slice(bytes);
    }
}

/// Text that already looks guarded is guarded again, so that the guard can be undone exactly.
fn needs_guard(text: &str) -> bool {
    if text.as_bytes().first().is_none_or(u8::is_ascii_alphanumeric) {
        return false;
    }
    let text = text.trim_start_matches('\'');
    let visible = text.trim_start_matches(|c: char| c.is_whitespace() || c.is_control());
    let is_number = visible.parse::<f64>().is_ok_and(f64::is_finite);
    text.starts_with(['\t', '\r', '\n'])
        || (visible.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']) && !is_number)
}

#[cfg(test)]
mod tests {
    use super::super::fixtures;
    use super::*;

    fn written(sheet: &Sheet) -> String {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("t.csv");
        write_csv(&path, sheet).unwrap();
        std::fs::read_to_string(path).unwrap()
    }

    fn first_column(text: &str) -> Vec<String> {
        let mut reader = csv::Reader::from_reader(text.as_bytes());
        reader.records().map(|record| record.unwrap()[0].to_owned()).collect()
    }

    #[test]
    fn numbers_are_plain_and_short() {
        let values = [8.0, -0.25, -0.0, 1e-7, 1e21, f64::NAN];
        let sheet = Sheet::new("s", 6)
            .real("x", |row| Some(values[row]))
            .integer("=n", |row| (row == 0).then_some(-3));
        let expected = "x,'=n\n8,-3\n-0.25,\n0,\n0.0000001,\n1000000000000000000000,\n,\n";
        assert_eq!(written(&sheet), expected);
    }

    #[test]
    fn numbers_are_spelled_as_the_standard_library_spells_them() {
        let value = |row: usize| {
            let digits = (row as i64 - 5000) * 2 + 1;
            digits.pow(1 + row as u32 % 4) as f64 / 10_f64.powi(row as i32 % 9)
        };
        let cells = first_column(&written(&Sheet::new("s", 10_000).real("x", |r| Some(value(r)))));
        assert_eq!(cells, (0..10_000).map(|row| value(row).to_string()).collect::<Vec<_>>());
    }

    #[test]
    fn formulas_stay_text_and_can_be_restored() {
        let guarded = ["=1+1", "+A1", "-2+3", "@SUM(A1)", "\t1", " =1", "'=1", "-inf", "-"];
        let plain = ["-5", "-0.5", "007", "'quoted'", "'-5", "a=b", "é,\"x\"\ny", ""];
        let texts = [&guarded[..], &plain[..]].concat();
        let cells = first_column(&written(&Sheet::new("s", texts.len()).text("t", |r| texts[r])));
        assert_eq!(cells[..guarded.len()], guarded.map(|text| format!("'{text}")));
        assert_eq!(cells[guarded.len()..], plain);
        assert_eq!(cells.iter().map(|cell| restore_text(cell)).collect::<Vec<_>>(), texts);
    }

    #[test]
    fn rows_keep_their_order_in_a_pool_of_one_thread_or_several() {
        let rows = 40_000;
        let sheet = Sheet::new("s", rows).integer("n", |row| Some(row as i64));
        let expected: Vec<String> = (0..rows).map(|row| row.to_string()).collect();
        for threads in [1, 3] {
            assert_eq!(
                first_column(&fixtures::pool(threads).install(|| written(&sheet))),
                expected
            );
        }
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn a_full_disk_is_an_error_naming_the_file() {
        let error = write_csv(Path::new("/dev/full"), &fixtures::pipes()).unwrap_err();
        assert!(error.cause().starts_with("/dev/full: could not be written"), "{error}");
    }
}
