//! CSV files and workbooks, as people save them.

use crate::network::*;
use crate::support::*;

const TWO_TABLES: &str = "[layers.pipes]\npath = 'data/pipes.csv'\n[layers.manholes]\npath = 'data/manholes.csv'\ncrs = 'EPSG:25832'\n";

fn two_tables(save: impl Fn(Vec<Vec<String>>) -> Vec<u8>) -> Case {
    let case = Case::new();
    case.write(
        "data/pipes.csv",
        save(rows(&GERMANY.pipes(&format!("{PLAIN_PIPES}, street=Hauptstraße")))),
    );
    case.write("data/manholes.csv", save(rows(&GERMANY.manholes(PLAIN_MANHOLES))));
    case.settings(TWO_TABLES);
    case
}

fn each_cell(rows: &[Vec<String>], change: impl Fn(&str) -> String) -> Vec<Vec<String>> {
    rows.iter().map(|row| row.iter().map(|cell| change(cell)).collect()).collect()
}

#[test]
fn however_a_table_is_saved_it_reads_the_same() {
    type Save = fn(Vec<Vec<String>>) -> Vec<u8>;
    let saves: [Save; 8] = [
        |rows| csv_text(&rows, ",").into(),
        |rows| format!("\u{feff}{}", csv_text(&rows, ", ")).into(),
        |rows| {
            format!("\u{feff}{}", csv_text(&rows, "\t"))
                .encode_utf16()
                .flat_map(u16::to_le_bytes)
                .collect()
        },
        |rows| {
            encoding_rs::WINDOWS_1252
                .encode(&csv_text(&each_cell(&rows, |cell| cell.replace('.', ",")), ";"))
                .0
                .into()
        },
        |rows| format!("sep=|\n{}", csv_text(&rows, "|")).into(),
        |rows| {
            format!(
                "Sewer export, May\r\n\r\n{}",
                csv_text(&rows, ",").replace("\r\n", "\r\n,,\r\n")
            )
            .into()
        },
        |rows| {
            csv_text(&each_cell(&rows, |cell| format!("\" {} \"", cell.to_uppercase())), ",").into()
        },
        |rows| csv_text(&rows, ",").replace('\n', "").into(),
    ];
    for save in saves {
        let results = two_tables(save).run("audit.toml");
        results.is_the_network();
        results.assumes("60 pipes with no geometry are drawn");
    }
}

#[test]
fn two_tables_need_only_their_crs_to_be_named() {
    let case = two_tables(|rows| csv_text(&rows, ",").into());
    case.refuses("data", &["manholes.csv", "no coordinate system", "crs = "]);
    let detected = case.init("data");
    case.write(
        "detected.toml",
        detected.text.replace("# crs = \"EPSG:...\"", "crs = \"EPSG:25832\""),
    );
    case.run("detected.toml").is_the_network();
}

#[test]
fn a_row_that_does_not_fit_its_header_is_refused() {
    let case = two_tables(|rows| csv_text(&rows, ",").replace("P7,", "P7,Mill Lane,").into());
    case.refuses("audit.toml", &["pipes.csv", "line 8"]);
    let case = two_tables(|rows| csv_text(&rows, ",").replace("P7,", "\"P7,").into());
    case.refuses("audit.toml", &["pipes.csv", "line 8", "never closes"]);
}

#[test]
fn a_workbook_is_read_by_sheet_below_its_title() {
    let case = Case::new();
    let mut workbook = rust_xlsxwriter::Workbook::new();
    for (name, layer) in [
        ("Sewer pipes", GERMANY.pipes("id=id, from=n, to=to_n, diameter=mm, US IL=up, DS IL=down")),
        ("Manholes", GERMANY.manholes("id=n, rim=rim")),
    ] {
        let sheet = workbook.add_worksheet().set_name(name).unwrap();
        sheet.write(0, 0, "Asset register").unwrap();

        for (cells, row) in rows(&layer).iter().zip(2..) {
            for (cell, column) in cells.iter().zip(1..) {
                match cell.parse::<f64>() {
                    Ok(number) if row % 5 != 0 => sheet.write(row, column, number),
                    _ => sheet.write(row, column, cell),
                }
                .unwrap();
            }
        }
    }
    case.write("data/register.xlsx", workbook.save_to_buffer().unwrap());
    let detected = case.init("data");
    case.write(
        "detected.toml",
        detected.text.replace("# crs = \"EPSG:...\"", "crs = \"EPSG:25832\""),
    );
    case.run("detected.toml").is_the_network();
}

#[test]
fn a_sheet_of_notes_is_passed_over() {
    let case = Case::new();
    let mut workbook = rust_xlsxwriter::Workbook::new();
    workbook.add_worksheet().write_column(0, 0, ["Read me", "Exported in May"]).unwrap();
    workbook
        .add_worksheet()
        .write_row_matrix(0, 0, [["id", "wkt"], ["a", "LINESTRING (0 0, 0 9)"]])
        .unwrap();
    case.write("pipes.xlsx", workbook.save_to_buffer().unwrap());
    case.run(case.settings("[layers.pipes]\npath = 'pipes.xlsx'\ncrs = 'local m'")).pipe("a");
}

/// Pipes of 100 m on a site grid, with these cells after their line.
fn on_a_grid(header: &str, cells: &[&str], fields: &str) -> Case {
    let case = Case::new();
    let row =
        |(cells, at): (&&str, i32)| format!("\"LINESTRING ({0} 0, {0} 100)\",{cells}\n", at * 50);
    case.write(
        "pipes.csv",
        format!("WKT,{header}\n{}", cells.iter().zip(0..).map(row).collect::<String>()),
    );
    case.settings(&format!(
        "[layers.pipes]\npath = 'pipes.csv'\ncrs = 'local m'\n[layers.pipes.fields]\n{fields}"
    ));
    case
}

#[test]
fn a_size_may_carry_its_own_unit() {
    let cells = [
        "a,\"8\"\"\"",
        "b,200 mm",
        "c,\"1,250\"",
        "d,DN300",
        "e,0.45 m",
        "f,Unknown",
        "g,big",
        "h,99999",
    ];
    let results = on_a_grid("id,diameter", &cells, "").run("audit.toml");
    let sizes: Vec<_> =
        results.pipes.iter().map(|pipe| pipe["diameter_mm"].parse::<f64>().ok()).collect();
    assert_eq!(
        sizes,
        [Some(203.2), Some(200.0), Some(1250.0), Some(300.0), Some(450.0), None, None, None]
    );
    assert_eq!(results.flagged("suspect-value"), ["g", "h"]);
}

#[test]
fn a_row_of_units_is_used_and_a_row_of_totals_is_not() {
    let case = Case::plain(PLAIN_PIPES);
    let flow_below = |table: &str| {
        case.write("loads.csv", table);
        let results = case.run(case.settings("[layers.pipes]\npath = 'data/pipes.geojson'\n[layers.manholes]\npath = 'data/manholes.geojson'\n[layers.loads]\npath = 'loads.csv'"));
        assert_eq!(results.summary["layers"]["loads"]["read"], 2);
        results.pipe("P1")["average_flow_lps"].parse::<f64>().unwrap()
    };
    assert_eq!(flow_below("node,average_flow\n,(m3/h)\nMH5,3.6\nMH6,7.2\nTotal,10.8\n"), 3.0);
}

#[test]
fn ids_stay_text() {
    let results = on_a_grid("id", &["007", "7", "1.10", "1.1", "1e3"], "").run("audit.toml");
    for id in ["007", "7", "1.10", "1.1", "1e3"] {
        results.pipe(id);
    }
    on_a_grid("id", &["12.0", "13.0"], "").run("audit.toml").pipe("12");
}

#[test]
fn a_field_takes_its_first_origin_that_has_a_value() {
    let fields = "diameter = ['SURVEYED', { field = 'DESIGN', unit = 'in', missing = [99] }, { value = '150 mm' }]\nmaterial = { field = 'MAT', values = { 1 = 'pvc' } }";
    let results =
        on_a_grid("id,SURVEYED,DESIGN,MAT", &["a,300,8,1", "b,,10,VCP", "c,0,99,"], fields)
            .run("audit.toml");
    let read: Vec<_> = results
        .pipes
        .iter()
        .map(|pipe| (pipe["diameter_mm"].parse().unwrap(), pipe["material"].as_str()))
        .collect();
    assert_eq!(read, [(300.0, "pvc"), (254.0, "clay"), (150.0, "")]);
}

#[test]
fn a_marker_in_many_rows_is_said_once_and_in_few_is_a_finding() {
    let case = Case::plain("id=id, diameter=200|200|0");
    let results = case.run(case.settings("[layers.pipes]\npath = 'data/pipes.geojson'"));
    results.assumes("`diameter` says unknown with 0, in 20 of 60 rows");
    assert_eq!(results.flagged("suspect-value"), [""; 0]);
    let case = Case::plain(&format!("id=id, diameter=0{}", "|200".repeat(29)));
    assert_eq!(
        case.run(case.settings("[layers.pipes]\npath = 'data/pipes.geojson'"))
            .flagged("suspect-value"),
        ["P30", "P60"]
    );
}

#[test]
fn an_unrecognised_status_is_in_service_and_said_so() {
    let results = on_a_grid(
        "id,status",
        &["a,In Service", "b,Out of service", "c,PROPOSED", "d,Private"],
        "",
    )
    .run("audit.toml");
    assert_eq!(results.excluded("pipes"), &serde_json::json!({ "abandoned": 1, "planned": 1 }));
    results.assumes("`Private` (1)");
}

#[test]
fn a_join_adds_columns_by_id() {
    let case = Case::plain("id=id, number=n, diameter=mm");
    let levels =
        rows(&GERMANY.pipes("PIPE=n, upstream_invert=up, downstream_invert=down, diameter=150"));
    case.write("levels.csv", csv_text(&levels, ","));
    let join = "[layers.pipes]\npath = 'data/pipes.geojson'\n[[layers.pipes.joins]]\npath = 'levels.csv'\nkey = 'PIPE'\n";
    case.refuses(case.settings(join), &["levels.csv", "none of its `PIPE` values"]);
    case.run(case.settings(&format!("{join}on = 'number'"))).is_the_network();
    let results = case.run(case.settings(&format!(
        "{join}on = 'number'\n[layers.pipes.fields]\ndiameter = 'levels.diameter'"
    )));
    assert_eq!(results.flagged("min-diameter").len(), PIPES);
}
