//! An Excel workbook with a tab for each sheet.
//!
//! Written here, as `rust_xlsxwriter` takes a cell at a time on one thread, by way of temporary files.

mod tab;

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use html_escape::encode_double_quoted_attribute as escaped;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::columns::Namer;
use super::{Outcome, write_error};
use crate::Result;
use crate::model::sheet::Sheet;
use tab::Tab;

/// Excel's limits: rows below the header, and the length of a tab's name.
const TAB_ROWS: usize = 1_048_575;
const LONGEST_NAME: usize = 31;

const DECLARATION: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\" standalone=\"yes\"?>\n";
const SPREADSHEET: &str = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
const PACKAGE: &str = "http://schemas.openxmlformats.org/package/2006";
const RELATION: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

/// Writes typed cells under frozen, filtered headers. A long sheet continues on further tabs.
pub fn write_xlsx(path: &Path, sheets: &[&Sheet]) -> Result<()> {
    write(path, sheets, TAB_ROWS)
}

fn write(path: &Path, sheets: &[&Sheet], tab_rows: usize) -> Result<()> {
    let file = File::create(path).map_err(|cause| write_error(path, cause))?;
    let mut sink = Sink { file: BufWriter::with_capacity(1 << 18, file), outcome: Ok(()) };
    pack(&mut sink, &tabs_of(sheets, tab_rows)).map_err(|cause| write_error(path, cause))?;
    sink.outcome.and_then(|()| sink.file.flush()).map_err(|cause| write_error(path, cause))
}

/// Keeps the first write error from the library, which would print it again as it is dropped.
struct Sink {
    file: BufWriter<File>,
    outcome: io::Result<()>,
}

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.outcome.is_ok() {
            self.outcome = self.file.write_all(bytes);
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn tabs_of<'s, 'a>(sheets: &[&'s Sheet<'a>], tab_rows: usize) -> Vec<Tab<'s, 'a>> {
    let (mut tabs, mut namer) = (Vec::new(), Namer::new(LONGEST_NAME));
    for &sheet in sheets {
        let name = sheet.name.replace(['[', ']', ':', '*', '?', '/', '\\', '\''], "_");
        for start in (0..sheet.rows.max(1)).step_by(tab_rows) {
            let rows = start..sheet.rows.min(start + tab_rows);
            tabs.push(Tab { name: namer.nearest(&name), sheet, rows });
        }
    }
    tabs
}

fn pack(sink: &mut Sink, tabs: &[Tab]) -> Outcome {
    // A fixed date keeps the bytes the same from run to run.
    let options = SimpleFileOptions::default()
        .last_modified_time(zip::DateTime::DEFAULT)
        .compression_level(Some(2));
    let paths: Vec<String> =
        (1..=tabs.len()).map(|it| format!("worksheets/sheet{it}.xml")).collect();
    let mut parts: Vec<_> = paths.iter().map(|path| ("worksheet", path.as_str())).collect();
    parts.push(("styles", "styles.xml"));
    let mut zip = ZipWriter::new_stream(sink);
    for (name, xml) in [
        ("[Content_Types].xml", content_types(&parts)),
        ("_rels/.rels", relationships(&[("officeDocument", "xl/workbook.xml")])),
        ("xl/_rels/workbook.xml.rels", relationships(&parts)),
        ("xl/workbook.xml", workbook(tabs)),
        ("xl/styles.xml", include_str!("styles.xml").to_owned()),
    ] {
        zip.start_file(name, options)?;
        zip.write_all(xml.as_bytes())?;
    }
    for (at, (tab, path)) in tabs.iter().zip(&paths).enumerate() {
        zip.start_file(format!("xl/{path}"), options)?;
        tab.write(&mut zip, at == 0)?;
    }
    zip.finish()?;
    Ok(())
}

/// Each of `parts` is a kind and a path.
fn content_types(parts: &[(&str, &str)]) -> String {
    const TYPE: &str = "application/vnd.openxmlformats";
    let mut xml = format!(
        "{DECLARATION}<Types xmlns=\"{PACKAGE}/content-types\">\
         <Default Extension=\"rels\" ContentType=\"{TYPE}-package.relationships+xml\"/>\
         <Default Extension=\"xml\" ContentType=\"application/xml\"/>"
    );
    for (kind, path) in [("sheet.main", "workbook.xml")].iter().chain(parts) {
        let kind = format!("{TYPE}-officedocument.spreadsheetml.{kind}+xml");
        xml += &format!(r#"<Override PartName="/xl/{path}" ContentType="{kind}"/>"#);
    }
    xml + "</Types>"
}

fn relationships(parts: &[(&str, &str)]) -> String {
    let mut xml = format!(r#"{DECLARATION}<Relationships xmlns="{PACKAGE}/relationships">"#);
    for (id, (kind, path)) in (1..).zip(parts) {
        xml += &format!(r#"<Relationship Id="rId{id}" Type="{RELATION}/{kind}" Target="{path}"/>"#);
    }
    xml + "</Relationships>"
}

/// The list of tabs, and the hidden name that Excel keeps for the range of each one's filter.
fn workbook(tabs: &[Tab]) -> String {
    let (mut sheets, mut filters) = (String::new(), String::new());
    for (at, tab) in tabs.iter().enumerate() {
        let (name, id, (column, line)) = (escaped(&tab.name), at + 1, tab.last_cell());
        sheets += &format!(r#"<sheet name="{name}" sheetId="{id}" r:id="rId{id}"/>"#);
        filters += &format!(
            "<definedName name=\"_xlnm._FilterDatabase\" localSheetId=\"{at}\" hidden=\"1\">\
             '{name}'!$A$1:${column}${line}</definedName>"
        );
    }
    format!(
        "{DECLARATION}<workbook xmlns=\"{SPREADSHEET}\" xmlns:r=\"{RELATION}\">\
         <bookViews><workbookView/></bookViews><sheets>{sheets}</sheets>\
         <definedNames>{filters}</definedNames></workbook>"
    )
}

#[cfg(test)]
mod tests {
    use std::io::Read;

    use calamine::{Data, Reader, Xlsx, open_workbook};

    use super::super::fixtures;
    use super::*;
    use crate::model::sheet::{Cell, CellKind};

    #[test]
    fn cells_are_typed_under_frozen_filtered_headers() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("audit.xlsx");
        write_xlsx(&path, &[&fixtures::pipes()]).unwrap();
        let mut book: Xlsx<_> = open_workbook(&path).unwrap();
        let cells = book.worksheet_range("pipes").unwrap();
        let first = [Data::String("007".into()), Data::Float(-1.25), Data::Float(5e9)];
        assert_eq!(cells[1][..3], first);
        assert_eq!(cells[1][3], Data::Bool(true));
        assert!(matches!(cells[1][4], Data::DateTime(day) if day.as_f64() == 31_106.0));
        assert_eq!(cells[2][0], Data::String("=Süd".into()));
        assert_eq!(cells[3][1], Data::Empty);
        assert!(book.worksheet_formula("pipes").unwrap().is_empty());

        let mut xml = String::new();
        let mut archive = zip::ZipArchive::new(File::open(&path).unwrap()).unwrap();
        archive.by_name("xl/worksheets/sheet1.xml").unwrap().read_to_string(&mut xml).unwrap();
        assert!(xml.contains("state=\"frozen\"") && xml.contains("<autoFilter ref=\"A1:F4\""));
    }

    #[test]
    fn awkward_text_dates_and_gaps_read_back_in_their_own_columns() {
        let texts = ["a<b & c>d", " padded ", "bell\u{7}\r\n", "_x0041_", "snake_case"];
        let dates = ["1900-01-01", "1900-03-01", "2020-03-04T18:00:00", "1899-12-31"];
        let mut sheet = (0..27).fold(Sheet::new("s & t", 1), |it, _| it.text("gap", |_| ""));
        sheet = texts.into_iter().fold(sheet, |sheet, text| sheet.text("text", move |_| text));
        for date in dates {
            sheet = sheet.column("date", CellKind::DateTime, move |_| Cell::Text(date.into()));
        }
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("audit.xlsx");
        write_xlsx(&path, &[&sheet.integer("key", |_| Some(i64::MAX))]).unwrap();
        let mut book: Xlsx<_> = open_workbook(&path).unwrap();
        let cells = book.worksheet_range("s & t").unwrap();
        let spelled = |cell: &Data| match cell {
            Data::DateTime(date) => date.as_f64().to_string(),
            other => other.to_string(),
        };
        let row: Vec<String> = cells[1].iter().map(spelled).collect();
        assert_eq!(row[27..32], texts);
        assert_eq!(row[32..], ["1", "61", "43894.75", "1899-12-31", "9223372036854775807"]);
    }

    #[test]
    fn a_long_sheet_continues_on_further_tabs() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("audit.xlsx");
        let long = Sheet::new("findings", 5).text("n", |row| row.to_string());
        write(&path, &[&long, &Sheet::new("a/b", 0).text("n", |_| "")], 2).unwrap();
        let mut book: Xlsx<_> = open_workbook(&path).unwrap();
        assert_eq!(book.sheet_names(), ["findings", "findings_2", "findings_3", "a_b"]);
        let tabs = book.worksheets();
        let cells = tabs.iter().flat_map(|(_, cells)| cells.rows().map(|row| row[0].to_string()));
        assert_eq!(cells.collect::<String>(), "n01n23n4n");
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn a_full_disk_is_an_error_naming_the_file() {
        let long = Sheet::new("findings", 5000).integer("n", |row| Some(row as i64));
        let error = write_xlsx(Path::new("/dev/full"), &[&long]).unwrap_err();
        assert!(error.cause().starts_with("/dev/full: could not be written: No space"), "{error}");
    }
}
