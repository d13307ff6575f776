//! The readers here against GDAL's, on files that GDAL and ArcGIS wrote.

use std::cell::RefCell;
use std::path::{Path, PathBuf};

use gdal::DriverManager;
use gdal::vector::{Feature, Geometry, LayerAccess, LayerOptions, OGRFieldType as Type};

use super::super::{Finder, GdalSession, Want, ogr};
use super::*;
use crate::input::table::Cells;
use crate::settings::LayerSettings;

/// Each layer's shapes, of which some are not plain.
const LAYERS: [&[&str]; 5] = [
    &["POINT (-3.25 7000000.125)", "", "POINT EMPTY"],
    &["POINT ZM (1 2 -3.5 4)", "POINT ZM (9 8 0 4)"],
    &["MULTILINESTRING ((0 0,-70 5.5),(9 9,8 8,1e6 1))", "CIRCULARSTRING (0 0,1 1,2 0)"],
    &[
        "LINESTRING ZM (5 5 100.5 1,4 7 -2 2)",
        "MULTILINESTRING ZM ((0 0 1 0,1 1 2 0),(2 2 3 0,3 3 4 0))",
    ],
    &[
        "POLYGON ((0 0,0 9,9 9,9 0,0 0))",
        "MULTIPOLYGON (((0 0,0 9,9 9,9 0,0 0),(1 1,2 1,2 2,1 1)),((20 0,20 5,25 5,20 0)))",
        "CURVEPOLYGON (CIRCULARSTRING (0 0,2 0,0 0))",
    ],
];

const FIELDS: [(&str, Type::Type, &str); 9] = [
    ("name", Type::OFTString, "Süd 𝒳"),
    ("blob", Type::OFTBinary, ""),
    ("whole", Type::OFTInteger, "-70000"),
    ("short", Type::OFTInteger, "-7"),
    ("level", Type::OFTReal, "-0.1"),
    ("single", Type::OFTReal, "0.1"),
    ("laid", Type::OFTDate, "1987-06-16"),
    ("edited", Type::OFTDateTime, "2020-03-04T05:06:07Z"),
    ("guid", Type::OFTString, "{01234567-89AB-CDEF-0123-456789ABCDEF}"),
];

/// One layer, with a deleted row, rows of nulls, and gaps of whole blocks among its ids.
#[expect(unsafe_code, reason = "the gdal crate cannot set an id or delete a feature")]
fn write(path: &Path, shapes: &[&str], keyword: &str) {
    let _session = GdalSession::begin();
    let is_gdb = path.extension().is_some_and(|it| it == "gdb");
    let driver = DriverManager::get_driver_by_name(if is_gdb { "OpenFileGDB" } else { "GPKG" });
    let mut dataset = driver.unwrap().create_vector_only(path).unwrap();
    let types = "COLUMN_TYPES=short=esriFieldTypeSmallInteger,single=esriFieldTypeSingle,guid=esriFieldTypeGUID";
    let options = [types, &format!("CONFIGURATION_KEYWORD={keyword}")];
    let ty = Geometry::from_wkt(shapes[0]).unwrap().geometry_type();
    let options = LayerOptions { name: "layer", ty, options: Some(&options), srs: None };
    let layer = dataset.create_layer(options).unwrap();
    layer.create_defn_fields(&FIELDS.map(|(name, kind, _)| (name, kind))).unwrap();
    for (row, wkt) in (0..).zip([&shapes[0]].into_iter().chain(shapes)) {
        let mut feature = Feature::new(layer.defn()).unwrap();
        Geometry::from_wkt(wkt).into_iter().for_each(|it| feature.set_geometry(it).unwrap());
        for (at, field) in FIELDS.iter().enumerate().filter(|(at, _)| row < 2 || at % 2 == 1) {
            feature.set_field_string(at, field.2).unwrap();
        }
        // SAFETY: the feature is live.
        unsafe { gdal_sys::OGR_F_SetFID(feature.c_feature(), 1 + row * row * 700) };
        feature.create(&layer).unwrap();
    }
    // SAFETY: the layer is live.
    unsafe { gdal_sys::OGR_L_DeleteFeature(layer.c_layer(), 1) };
}

/// The table, once it is known to be what GDAL reads. A sample is always read by GDAL.
fn agreed(path: &Path, layer: &str, columns: Option<&[&str]>) -> Table {
    let location = Finder::new(Path::new("")).locate(path).unwrap();
    let settings = LayerSettings { layer: Some(layer.to_owned()), ..LayerSettings::default() };
    let read = |sample| ogr::read(&location, &settings, Want { columns, sample }).unwrap();
    let table = read(None);
    assert_eq!(format!("{table:?}"), format!("{:?}", read(Some(usize::MAX))), "{path:?} {layer}");
    table
}

/// The ids of the rows that are left to GDAL, or none if the whole layer is.
fn left_to_gdal(table: &Table, read: impl Fn(Filling) -> Option<Table>) -> Option<Vec<i64>> {
    let ids = RefCell::new(Vec::new());
    let mut empty = Table { feature_ids: Vec::new(), geometry: None, ..table.clone() };
    empty.columns.iter_mut().for_each(|column| column.cells = Cells::default());
    let by_gdal = |table: &mut Table, id| {
        ids.borrow_mut().push(id);
        table.feature_ids.push(0);
        Some(())
    };
    read(Filling { table: empty, by_gdal: &by_gdal })?;
    Some(ids.into_inner())
}

#[test]
fn a_geodatabase_reads_as_in_gdal() {
    let odd: [&[i64]; 5] = [&[], &[], &[2801], &[], &[2801, 6301]];
    for (shapes, odd) in LAYERS.iter().zip(odd) {
        for keyword in ["DEFAULTS", "TEXT_UTF16"] {
            let folder = tempfile::tempdir().unwrap();
            let path = folder.path().join("a.gdb");
            write(&path, shapes, keyword);
            agreed(&path, "layer", Some(&["level", "guid"]));
            let table = agreed(&path, "layer", None);
            let read = |filling: Filling| read_geodatabase(&path.join("a00000009"), true, filling);
            assert_eq!(left_to_gdal(&table, read).as_deref(), Some(odd), "{shapes:?}");
        }
    }
}

#[test]
fn a_geopackage_reads_as_in_gdal() {
    let odd: [&[i64]; 5] = [&[6301], &[], &[2801], &[], &[6301]];
    for (shapes, odd) in LAYERS.iter().zip(odd) {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.gpkg");
        write(&path, shapes, "DEFAULTS");
        agreed(&path, "layer", Some(&["level", "guid"]));
        let table = agreed(&path, "layer", None);
        let read = |filling: Filling| read_geopackage(&path, ["layer", "fid", "geom"], filling);
        assert_eq!(left_to_gdal(&table, read).as_deref(), Some(odd), "{shapes:?}");
    }
}

#[test]
fn values_of_another_kind_than_their_column_read_as_in_gdal() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.gpkg");
    write(&path, LAYERS[1], "DEFAULTS");
    let _session = GdalSession::begin();
    for change in [
        "whole = '8 in'",
        "whole = 8.5",
        "name = CAST(x'53fc64' AS TEXT)",
        "laid = '1987/06/16'",
        "edited = '2020-03-04T05:06:07.891'",
        "edited = '2020-03-04T05:06:07+02:00'",
        "geom = x'4750'",
    ] {
        let copy = folder.path().join("b.gpkg");
        std::fs::copy(&path, &copy).unwrap();
        let open_flags = gdal::GdalOpenFlags::GDAL_OF_UPDATE;
        let options = gdal::DatasetOptions { open_flags, ..Default::default() };
        let sql = format!("UPDATE layer SET {change} WHERE fid = 701");
        let dataset = gdal::Dataset::open_ex(&copy, options).unwrap();
        dataset.execute_sql(sql, None, gdal::vector::sql::Dialect::DEFAULT).ok();
        drop(dataset);
        agreed(&copy, "layer", None);
    }
}

#[test]
fn no_damage_to_a_geodatabase_makes_its_reader_panic() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.gdb");
    write(&path, LAYERS[3], "DEFAULTS");
    let table = agreed(&path, "layer", None);
    let read = |filling: Filling| read_geodatabase(&path.join("a00000009"), true, filling);
    for part in ["a00000009.gdbtable", "a00000009.gdbtablx"].map(|name| path.join(name)) {
        let whole = std::fs::read(&part).unwrap();
        for at in (0..whole.len()).filter(|at| whole[*at] != 0 || *at < 40) {
            for byte in [0, 0xff] {
                std::fs::write(&part, [&whole[..at], &[byte], &whole[at + 1..]].concat()).unwrap();
                left_to_gdal(&table, read);
            }
        }
        std::fs::write(&part, whole).unwrap();
    }
}

#[test]
#[ignore = "needs the real networks in ../shared"]
fn a_geodatabase_of_arcgis_reads_as_in_gdal() {
    let path = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("../shared/real/luzern/INPUT.gdb");
    let location = Finder::new(Path::new("")).locate(&path).unwrap();
    let session = GdalSession::begin();
    let tables =
        super::super::geodatabase::tables(&location, &session.open_vector(&location).unwrap());
    for layer in ["AWK_HALTUNG", "AWK_ABWASSERKNOTEN", "BODENBEDECKUNG", "LIEGENSCHAFTEN"] {
        let table = agreed(&path, layer, None);
        let stem = &tables.iter().find(|table| table.0 == layer).unwrap().1;
        let odd = left_to_gdal(&table, |filling| read_geodatabase(stem, false, filling)).unwrap();
        assert!(odd.len() < table.len(), "{layer}");
    }
}
