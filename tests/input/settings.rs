//! Mistakes in `audit.toml` name their cause and their cure.

use crate::support::*;

const PIPES: &str = "[layers.pipes]\npath = 'data/pipes.geojson'\n";

#[test]
fn a_mistake_names_its_cure() {
    let case = Case::plain(PLAIN_PIPES);
    for (more, saying) in [
        ("wher = 'x'", &["line 5", "`wher`", "did you mean `where`?"][..]),
        ("[layers.manhole]\npath = 'x'", &["did you mean `manholes`?"]),
        (
            "[layers.manholes]\npath = 'data/manhole.geojson'",
            &["no such file", "did you mean `manholes.geojson`?"],
        ),
        ("[layers.manholes]\npath = \"C:\\gis\\manholes.shp\"", &["line 6", "single quotes"]),
        ("[layers.manholes]\npath = 'data'", &["several layers", "manholes, pipes"]),
        ("fields.diamter = 'diameter'", &["did you mean `diameter`?"]),
        ("fields.diameter = 'DIAMETR'", &["no column `DIAMETR`", "did you mean `diameter`?"]),
        ("fields.diameter = { unit = 'gpm' }", &["unknown unit `gpm`", "in, mm"]),
        ("fields.diameter = { value = -8 }", &["layers.pipes.fields.diameter", "cannot be -8"]),
        ("fields.material = { values = { A = 'concrte' } }", &["did you mean `concrete`?"]),
        ("fields.upstream_invert = { z = 'first' }", &["no Z values"]),
        ("fields.paved = true", &["{ value = ... }"]),
        ("crs = 'EPSG:999999'", &["layers.pipes.crs"]),
        ("where = \"materal = 'PVC'\"", &["did you mean `material`?"]),
        ("where = 'diameter > 9000'", &["no pipes left"]),
        ("[loads]\ndwellings_per_acre = 0", &["loads.dwellings_per_acre", "more than 0"]),
        ("[network]\nsnap_distance = '-1 ft'", &["network.snap_distance"]),
        ("[network]\nsnap_distance = 1", &["a number and its unit"]),
    ] {
        case.refuses(case.settings(&format!("{PIPES}{more}")), saying);
    }
}

#[test]
fn a_newer_version_is_refused_before_its_keys_are() {
    let case = Case::new();
    case.write("audit.toml", "version = 2\nnovelty = true\n");
    case.refuses("audit.toml", &["version 2", "newer sewer-audit"]);
}

#[test]
fn millimetres_read_as_inches_are_refused() {
    let case = Case::plain(PLAIN_PIPES);
    case.write("audit.toml", PIPES);
    case.refuses("audit.toml", &["no sewer sizes", "data_units"]);
}

#[test]
fn settings_saved_on_windows_are_read() {
    let case = Case::plain(PLAIN_PIPES);
    let text = "\u{feff}# Kanäle\r\ndata_units = 'SI'\r\n[layers.pipes]\r\npath = 'data\\pipes.geojson'\r\n";
    case.write("audit.toml", text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>());
    case.run("audit.toml").is_the_network();
}

#[test]
fn nothing_is_guessed_and_a_namesake_can_be_switched_off() {
    let case = Case::plain("ID=id, Diameter=mm, MAT=PVC, status=abandoned");
    let results = case.run(case.settings(&format!("{PIPES}fields.status = []")));
    let pipe = results.pipe("P1");
    assert_eq!((pipe["diameter_mm"].parse(), pipe["material"].as_str()), (Ok(300.0), ""));
}
