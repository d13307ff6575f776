//! One tab of a workbook, as the XML of a worksheet (ECMA-376, part 1, section 18.3).

use std::io::{self, Write};
use std::ops::Range;

use jiff::civil::{DateTime, date};

use super::super::blocks::encode_and_write;
use super::super::columns::cut;
use super::{DECLARATION, SPREADSHEET};
use crate::model::sheet::{Cell, CellKind, Sheet, SheetColumn};

const LONGEST_TEXT: usize = 32_767;
/// Excel keeps 15 digits, so a whole number from here up is written as text.
const FIRST_INEXACT: u64 = 1_000_000_000_000_000;

/// Each gives a cell one of the `cellXfs` of `styles.xml`.
const PLAIN: &str = "";
const HEADER: &str = r#" s="1""#;
const DAY: &str = r#" s="2""#;
const MOMENT: &str = r#" s="3""#;

pub struct Tab<'s, 'a> {
    pub name: String,
    pub sheet: &'s Sheet<'a>,
    pub rows: Range<usize>,
}

impl Tab<'_, '_> {
    /// The letters of the last column, and the number of the last line.
    pub fn last_cell(&self) -> (String, usize) {
        (letters_of(self.sheet.columns.len().saturating_sub(1)), self.rows.len() + 1)
    }

    pub fn write(&self, out: &mut (impl Write + Send), is_first: bool) -> io::Result<()> {
        let (mut widths, mut header) = (String::new(), String::new());
        for (number, column) in (1..).zip(&self.sheet.columns) {
            // Excel counts the cell's margins in its width.
            let width = width(column, self.rows.clone()) as f64 + 0.7109375;
            widths +=
                &format!(r#"<col min="{number}" max="{number}" width="{width}" customWidth="1"/>"#);
            header += &format!(r#"<c r="{}1""#, letters_of(number - 1));
            put_text(&mut header, HEADER, &column.name);
        }
        let ((column, line), selected) = (self.last_cell(), u8::from(is_first));
        write!(
            out,
            "{DECLARATION}<worksheet xmlns=\"{SPREADSHEET}\"><dimension ref=\"A1:{column}{line}\"/>\
             <sheetViews><sheetView tabSelected=\"{selected}\" workbookViewId=\"0\">\
             <pane ySplit=\"1\" topLeftCell=\"A2\" activePane=\"bottomLeft\" state=\"frozen\"/>\
             <selection pane=\"bottomLeft\"/></sheetView></sheetViews>\
             <sheetFormatPr defaultRowHeight=\"15\"/><cols>{widths}</cols>\
             <sheetData><row r=\"1\">{header}</row>"
        )?;
        encode_and_write(
            self.rows.len(),
            |it| self.encode(it),
            |xml| out.write_all(xml.as_bytes()),
        )?;
        write!(out, r#"</sheetData><autoFilter ref="A1:{column}{line}"/></worksheet>"#)
    }

    /// These rows, counted from the first below the header.
    fn encode(&self, rows: Range<usize>) -> String {
        let columns = &self.sheet.columns;
        let letters: Vec<String> = (0..columns.len()).map(letters_of).collect();
        let mut xml = String::with_capacity(rows.len() * columns.len() * 48);
        let mut digits = itoa::Buffer::new();
        for row in rows {
            let line = digits.format(row + 2);
            xml.extend([r#"<row r=""#, line, r#"">"#]);
            // A cell that follows another needs no address, and addresses compress badly.
            let mut follows = false;
            for (column, letters) in columns.iter().zip(&letters) {
                let cell = (column.cell)(self.rows.start + row);
                let is_there = match &cell {
                    Cell::Null => false,
                    Cell::Real(value) => value.is_finite(),
                    Cell::Text(text) => !text.is_empty(),
                    _ => true,
                };
                if is_there {
                    xml.push_str("<c");
                    if !follows {
                        xml.extend([r#" r=""#, letters, line, r#"""#]);
                    }
                    put_cell(&mut xml, cell, column.kind);
                }
                follows = is_there;
            }
            xml.push_str("</row>");
        }
        xml
    }
}

/// A to Z, then AA and so on.
fn letters_of(column: usize) -> String {
    let mut letters = if column < 26 { String::new() } else { letters_of(column / 26 - 1) };
    letters.push(char::from(b'A' + (column % 26) as u8));
    letters
}

/// Writes the rest of a cell, whose opening tag has been started.
fn put_cell(xml: &mut String, cell: Cell, kind: CellKind) {
    let mut put_value = |attribute, value: &str| xml.extend([attribute, "><v>", value, "</v></c>"]);
    let mut put_real = |style, value: f64| {
        let mut buffer = ryu::Buffer::new();
        let digits = buffer.format_finite(value);
        put_value(style, digits.strip_suffix(".0").unwrap_or(digits));
    };
    match cell {
        Cell::Null => xml.push_str("/>"),
        Cell::Integer(n) if n.unsigned_abs() >= FIRST_INEXACT => {
            put_text(xml, PLAIN, &n.to_string())
        }
        Cell::Integer(n) => put_value(PLAIN, itoa::Buffer::new().format(n)),
        Cell::Real(value) => put_real(PLAIN, value),
        Cell::Flag(flag) => put_value(r#" t="b""#, if flag { "1" } else { "0" }),
        Cell::Text(text) => match as_days(&text, kind) {
            Some(days) => put_real(if kind == CellKind::Date { DAY } else { MOMENT }, days),
            None => put_text(xml, PLAIN, cut(&text, LONGEST_TEXT)),
        },
    }
}

/// Text in a cell of its own type, which is never taken for a formula.
fn put_text(xml: &mut String, style: &str, text: &str) {
    xml.push_str(style);
    xml.push_str(match text.trim_ascii().len() == text.len() {
        true => r#" t="inlineStr"><is><t>"#,
        false => r#" t="inlineStr"><is><t xml:space="preserve">"#,
    });
    put_escaped(xml, text);
    xml.push_str("</t></is></c>");
}

/// What XML cannot hold is written as `_x0001_`, and so text that looks like that is escaped too.
fn put_escaped(xml: &mut String, text: &str) {
    // Most text has nothing to escape. U+FFFE and U+FFFF start with the byte EF.
    let is_suspect = |byte: u8| byte < b' ' || matches!(byte, b'&' | b'<' | b'>' | b'_' | 0xef);
    if !text.bytes().fold(false, |found, byte| found | is_suspect(byte)) {
        return xml.push_str(text);
    }
    let starts_code = |at: usize| match text.as_bytes().get(at..at + 7) {
        Some([b'_', b'x', digits @ .., b'_']) => digits.iter().all(u8::is_ascii_hexdigit),
        _ => false,
    };
    for (at, letter) in text.char_indices() {
        match letter {
            '&' => xml.push_str("&amp;"),
            '<' => xml.push_str("&lt;"),
            '>' => xml.push_str("&gt;"),
            '\t' | '\n' => xml.push(letter),
            '_' if starts_code(at) => xml.push_str("_x005F_"),
            ..' ' | '\u{fffe}' | '\u{ffff}' => *xml += &format!("_x{:04X}_", u32::from(letter)),
            _ => xml.push(letter),
        }
    }
}

/// A date as Excel counts it. Excel has none before 1900 and no time zones, so those stay text.
fn as_days(text: &str, kind: CellKind) -> Option<f64> {
    if !matches!(kind, CellKind::Date | CellKind::DateTime)
        || text.get(10..)?.contains(['+', '-', 'Z'])
    {
        return None;
    }
    let at = text.parse::<DateTime>().ok().filter(|at| at.year() >= 1900)?;
    // Excel counts a 29 February in 1900.
    let day_zero = date(1899, 12, if at.date() < date(1900, 3, 1) { 31 } else { 30 });
    Some(at.duration_since(day_zero.into()).as_millis() as f64 / 86_400_000.0)
}

/// In characters: room for the header with its filter button, and for a sample of the cells.
fn width(column: &SheetColumn, rows: Range<usize>) -> usize {
    const SAMPLE: usize = 500;
    const WIDEST: usize = 80;
    let step = rows.len() / SAMPLE + 1;
    let cells = rows.step_by(step).map(|row| match (column.cell)(row) {
        Cell::Text(text) => text.chars().count(),
        Cell::Integer(n) => n.to_string().len(),
        Cell::Real(value) => value.to_string().len().min(12),
        Cell::Null | Cell::Flag(_) => 5,
    });
    (cells.fold(column.name.chars().count() + 2, usize::max) + 2).min(WIDEST)
}
