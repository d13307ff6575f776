use gdal::vector::LayerAccess;
use gdal::{Dataset, DriverManager};
use tempfile::TempDir;

use super::super::fixtures::{self, field_names, reals, shapes, texts, utm, wkts};
use super::GisFormat::*;
use super::*;
use crate::model::sheet::{Cell, CellKind, GeometryKind};

const FORMATS: [GisFormat; 4] = [Shapefile, GeoJson, FlatGeobuf, FileGdb];

fn written(format: GisFormat, sheets: &[&Sheet]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    write_gis(folder.path(), format, sheets, &utm()).unwrap();
    folder
}

fn open(folder: &TempDir, format: GisFormat, layer: &str) -> Dataset {
    let name = match format {
        FileGdb => "audit.gdb".to_owned(),
        _ => format!("{0}/{layer}.{0}", format.extension()),
    };
    Dataset::open(folder.path().join(name)).unwrap()
}

fn text_of(folder: &TempDir, name: &str) -> String {
    std::fs::read_to_string(folder.path().join(name)).unwrap()
}

#[test]
fn values_nulls_and_rows_with_no_geometry_survive() {
    for format in [Shapefile, GeoJson, FileGdb] {
        let folder = written(format, &[&fixtures::pipes()]);
        let dataset = open(&folder, format, "pipes");
        let mut layer = dataset.layer(0).unwrap();
        assert_eq!(texts(&mut layer, 0), ["007", "=Süd", "P3"].map(|id| Some(id.to_owned())));
        assert_eq!(reals(&mut layer, 1), [Some(-1.25), Some(0.0), None], "{format:?}");
        assert_eq!(reals(&mut layer, 2), [Some(5e9), Some(0.0), None], "{format:?}");
        assert_eq!(reals(&mut layer, 3), [Some(1.0), Some(0.0), None], "{format:?}");
        let dates = texts(&mut layer, 4);
        assert!(dates[0].as_ref().unwrap().starts_with("1985/02/28") && dates[1].is_none());
        let located: Vec<bool> = wkts(&mut layer).iter().map(Option::is_some).collect();
        assert_eq!(located, [true, true, false], "{format:?}");
        let code = layer.spatial_ref().unwrap().auth_code().unwrap();
        assert_eq!(code, if format == GeoJson { 4326 } else { 32614 });
    }
}

#[test]
fn flatgeobuf_keeps_rows_with_no_geometry_beside_it() {
    let folder = written(FlatGeobuf, &[&fixtures::pipes()]);
    let dataset = open(&folder, FlatGeobuf, "pipes");
    let mut lines = wkts(&mut dataset.layer(0).unwrap());
    lines.sort();
    assert_eq!(lines.len(), 2);
    assert_eq!(lines[0].as_deref(), Some("MULTILINESTRING ((500000 0,500100 0))"));
    assert!(text_of(&folder, "fgb/pipes_no_geometry.csv").ends_with("worst_severity\nP3,,,,,\n"));
}

#[test]
fn columns_may_have_any_name_and_layers_may_be_empty_or_plain_tables() {
    let empty = shapes("empty", GeometryKind::Line, &[]).text("id", |_| "");
    let table = Sheet::new("notes", 1).text("id", |_| "a");
    for format in FORMATS {
        let folder = written(format, &[&fixtures::awkward(), &empty, &table]);
        let dataset = open(&folder, format, "flagged_manholes");
        let mut layer = dataset.layer(0).unwrap();
        for field in 0..fixtures::AWKWARD_NAMES.len() {
            assert_eq!(texts(&mut layer, field), [Some(format!("v{field}"))], "{format:?}");
        }
        let dataset = open(&folder, format, "empty");
        assert_eq!(dataset.layer_by_name("empty").unwrap().feature_count(), 0);
    }
}

#[test]
fn z_is_kept_where_every_row_has_it() {
    let sheet = shapes("points", GeometryKind::Point, &["POINT ZM (500000 0 12.5 7)"]);
    for format in FORMATS {
        let folder = written(format, &[&sheet]);
        let dataset = open(&folder, format, "points");
        let mut layer = dataset.layer(0).unwrap();
        let z = layer.features().next().unwrap().geometry().unwrap().get_point(0).2;
        assert!((z - 12.5).abs() < 1e-4, "{format:?}: {z}");
    }
}

#[test]
fn a_shapefile_has_short_names_their_key_and_whole_characters() {
    let long = || format!("a{}", "é".repeat(200));
    let folder = written(Shapefile, &[&fixtures::pipes().text("message", move |_| long())]);
    let dataset = open(&folder, Shapefile, "pipes");
    let mut layer = dataset.layer(0).unwrap();
    let names = ["id", "up_inv_ft", "count", "paved", "installed", "worst_sev", "message"];
    assert_eq!(field_names(&layer), names);
    assert_eq!(texts(&mut layer, 6)[0].as_deref(), Some(&long()[..253]));
    assert_eq!(text_of(&folder, "shp/pipes.cpg"), "UTF-8");
    assert!(text_of(&folder, "shp/columns.csv").contains("\npipes,up_inv_ft,upstream_invert_ft\n"));
}

#[test]
fn huge_numbers_and_times_are_not_spoiled() {
    let sheet = shapes("p", GeometryKind::Point, &["POINT (500000 0)"])
        .real("no_data", |_| Some(-3.4e38))
        .integer("key", |_| Some(i64::MAX))
        .column("edited", CellKind::DateTime, |_| Cell::Text("2020-03-04T05:06:07".into()));
    for format in FORMATS {
        let folder = written(format, &[&sheet]);
        let dataset = open(&folder, format, "p");
        let mut layer = dataset.layer(0).unwrap();
        assert_eq!(reals(&mut layer, 0), [Some(-3.4e38)], "{format:?}");
        assert_eq!(texts(&mut layer, 1), [Some(i64::MAX.to_string())], "{format:?}");
        assert!(texts(&mut layer, 2)[0].as_ref().unwrap().contains("05:06:07"), "{format:?}");
    }
}

#[test]
fn geojson_is_in_longitude_and_latitude() {
    let sheet = shapes("p", GeometryKind::Point, &["POINT (500000 0)", "POINT (1e30 1e30)"]);
    let folder = written(GeoJson, &[&sheet]);
    let json: serde_json::Value =
        serde_json::from_str(&text_of(&folder, "geojson/p.geojson")).unwrap();
    assert_eq!(json["features"][0]["geometry"]["coordinates"], serde_json::json!([-99.0, 0.0]));
    assert_eq!(json["features"][1].get("geometry"), Some(&serde_json::Value::Null));
    assert!(json.get("crs").is_none());
    let error = write_gis(folder.path(), GeoJson, &[&sheet], "").unwrap_err();
    assert!(error.cure().unwrap().contains("`crs`"), "{error}");
}

/// A layer of each type of geometry, of more rows than are encoded at a time.
fn every_form() -> Vec<Sheet<'static>> {
    let forms = [
        (GeometryKind::Point, "POINT (50# 7#)"),
        (GeometryKind::Point, "POINT Z (50# 7# -#)"),
        (GeometryKind::Point, "MULTIPOINT (50# 7#,51# 6#)"),
        (GeometryKind::Point, "MULTIPOINT ZM (50# 7# 2 1,51# 6# # 1)"),
        (GeometryKind::Line, "LINESTRING M (50# 7# 1,51# 6# 2,52# 9# 3)"),
        (GeometryKind::Line, "MULTILINESTRING Z ((50# 7# 1,51# 6# 2),(52# 9# #,53# 9# 0))"),
    ];
    let sheet = |(at, (kind, wkt)): (usize, (GeometryKind, &str))| {
        let wkt =
            |row| if row == 5 { String::new() } else { wkt.replace('#', &format!("{row}.5")) };
        let wkts: Vec<String> = (0..1100).map(wkt).collect();
        shapes(&format!("form_{at}"), kind, &wkts.iter().map(String::as_str).collect::<Vec<_>>())
            .text("id", |row| "é".repeat(row % 7))
            .real("level", |row| (row % 3 > 0).then(|| (row as f64 - 500.0).powi(3) / 7.0))
            .integer("count", |row| (row % 4 > 0).then(|| (row as i64 - 999) * 1_000_000))
            .column("edited", CellKind::DateTime, |_| Cell::Text("2020-03-04T05:06:07".into()))
    };
    forms.into_iter().enumerate().map(sheet).collect()
}

#[test]
fn shapes_have_the_bytes_that_gdal_gives_a_copy_of_them() {
    let driver = DriverManager::get_driver_by_name("ESRI Shapefile").unwrap();
    for sheet in every_form() {
        let folder = written(Shapefile, &[&sheet]);
        let source = open(&folder, Shapefile, &sheet.name);
        let _quiet = GdalErrors::catch();
        let copy = folder.path().join("copy.shp");
        source.create_copy(&driver, &copy, &Default::default()).unwrap().close().unwrap();
        let own = folder.path().join("shp").join(&sheet.name);
        let bytes = |path: &Path, part| fs::read(path.with_extension(part)).unwrap();
        for part in ["shp", "shx", "prj"] {
            assert!(bytes(&own, part) == bytes(&copy, part), "{}.{part}", sheet.name);
        }
        let mut layer = source.layer(0).unwrap();
        layer.reset_feature_reading();
        assert_eq!(texts(&mut layer, 0)[1097].as_deref(), Some("ééééé"));
        assert_eq!(reals(&mut layer, 1)[..2], [None, Some(-499.0 * 499.0 * 499.0 / 7.0)]);
        assert_eq!(reals(&mut layer, 2)[..2], [None, Some(-998e6)]);
    }
}

#[test]
fn geojson_has_each_row_and_its_type_of_geometry() {
    let types = ["POINT (", "POINT (", "MULTIPOINT (", "MULTIPOINT (", "LINESTRING (", "MULTILINE"];
    for (sheet, start) in every_form().iter().zip(types) {
        let folder = written(GeoJson, &[sheet]);
        let read = wkts(&mut open(&folder, GeoJson, &sheet.name).layer(0).unwrap());
        assert_eq!((read.len(), &read[5]), (1100, &None));
        assert!(read[1099].as_ref().unwrap().starts_with(start), "{:?}", read[1099]);
    }
}

#[test]
fn a_geodatabase_has_the_bytes_that_gdal_writes_in_one_go() {
    /// The tables of items and of their relationships, which hold random identifiers.
    const RANDOM: [&str; 2] = ["a00000004.gdbtable", "a00000006.gdbtable"];
    let mut sheets = every_form();
    sheets.extend([
        shapes("empty", GeometryKind::Line, &[]),
        Sheet::new("notes", 1).text("a", |_| ""),
    ]);
    let folder = written(FileGdb, &sheets.iter().collect::<Vec<_>>());
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    let layers: Vec<_> = sheets.iter().map(|sheet| LayerSchema::of(sheet, FileGdb)).collect();
    ogr::write(&folder.path().join("whole.gdb"), FileGdb, &layers, usize::MAX, &utm()).unwrap();
    let files = |name: &str| {
        let entries = fs::read_dir(folder.path().join(name)).unwrap().flatten();
        let file = |entry: fs::DirEntry| {
            let (name, mut bytes) = (entry.file_name(), fs::read(entry.path()).unwrap());
            if RANDOM.iter().any(|random| name == *random) {
                bytes.fill(0);
            }
            (name, bytes)
        };
        entries.map(file).collect::<std::collections::BTreeMap<_, _>>()
    };
    assert!(files("audit.gdb") == files("whole.gdb"));
}

#[test]
fn a_file_that_gdal_left_cut_short_is_noticed() {
    for (format, name, part, rows) in [
        (FlatGeobuf, "fgb/pipes.fgb", "fgb/pipes.fgb", 2),
        (FileGdb, "audit.gdb", "audit.gdb/a00000009.gdbtable", 3),
        (FileGdb, "audit.gdb", "audit.gdb/a00000009.gdbtablx", 3),
    ] {
        let folder = written(format, &[&fixtures::pipes()]);
        let (path, part) = (folder.path().join(name), folder.path().join(part));
        assert!(ogr::read_back(&path, format, &[rows]).is_ok());
        let bytes = fs::read(&part).unwrap();
        fs::write(&part, &bytes[..bytes.len() - 1]).unwrap();
        assert!(ogr::read_back(&path, format, &[rows]).is_err(), "{part:?}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error_naming_the_file() {
    let parts = ["shp", "dbf", "prj", "cpg"].map(|part| (Shapefile, part));
    for (format, part) in parts.into_iter().chain([(GeoJson, "geojson")]) {
        let folder = tempfile::tempdir().unwrap();
        let inner = folder.path().join(format.extension());
        fs::create_dir(&inner).unwrap();
        std::os::unix::fs::symlink("/dev/full", inner.join(format!("pipes.{part}"))).unwrap();
        let error = write_gis(folder.path(), format, &[&fixtures::pipes()], &utm()).unwrap_err();
        let expected = format!("pipes.{part}: could not be written: No space");
        assert!(error.cause().contains(&expected), "{error}");
    }
}
