//! The same network gives the same result in every format.

use serde_json::{Value, json};

use crate::network::*;
use crate::support::*;

pub fn shapefiles(pipes: &str, options: &[&str]) -> Case {
    let case = Case::plain(pipes);
    for name in ["pipes", "manholes"] {
        case.convert(name, &format!("data/{name}.shp"), options);
    }
    case
}

#[test]
fn gis_formats_agree_and_so_does_where() {
    let expected = Case::plain(SHORT_PIPES).run("data");
    expected.is_the_network();
    for target in ["NAME.shp", "city.gpkg", "city.gdb", "NAME.fgb", "NAME.tab", "NAME.gml"] {
        let case = Case::plain(SHORT_PIPES);
        for name in ["pipes", "manholes"] {
            let driver: &[&str] =
                if target.ends_with("gdb") { &["-f", "OpenFileGDB"] } else { &[] };
            case.convert(name, &format!("data/{}", target.replace("NAME", name)), driver);
        }
        let files = || std::fs::read_dir(case.path("data")).unwrap().count();
        let before = files();
        case.run("data").is_the_network();
        let path = target.replace("NAME", "pipes");
        let filtered = format!(
            "[layers.pipes]\npath = 'data/{path}'\nlayer = 'pipes'\nwhere = \"diameter > 200 AND material = 'pvc'\""
        );
        assert_eq!(
            case.run(case.settings(&filtered)).excluded("pipes"),
            &json!({ "not matching `where`": 42 }),
            "{target}"
        );
        assert_eq!(files(), before, "{target}");
    }
}

#[test]
fn a_shapefile_may_have_upper_case_extensions_and_no_index() {
    let case = shapefiles(SHORT_PIPES, &[]);
    for extension in ["shp", "dbf", "prj"] {
        let upper = format!("data/PIPES.{}", extension.to_uppercase());
        std::fs::rename(case.path(&format!("data/pipes.{extension}")), case.path(&upper)).unwrap();
    }
    case.remove("data/pipes.shx");
    case.run("data").is_the_network();
}

#[test]
fn a_shapefile_is_read_in_its_code_page() {
    for (page, id, keeps_cpg) in [
        ("UTF-8", "Straße-é", false),
        ("CP1252", "Straße-é", true),
        ("CP1252", "Straße-é", false),
        ("CP850", "Straße-é", true),
        ("CP1251", "Коллектор улицы Мира", true),
        ("CP1251", "Коллектор улицы Мира", false),
    ] {
        let case =
            shapefiles(&format!("id={id}, diameter=mm"), &["-lco", &format!("ENCODING={page}")]);
        if !keeps_cpg {
            case.remove("data/pipes.cpg");
        }
        let results = case.run(case.settings("[layers.pipes]\npath = 'data/pipes.shp'"));
        assert_eq!(
            results.pipes.iter().filter(|pipe| pipe["id"].starts_with(id)).count(),
            PIPES,
            "{page} {keeps_cpg}"
        );
    }
}

#[test]
fn a_record_marked_as_deleted_is_not_read() {
    let case = shapefiles(SHORT_PIPES, &[]);
    let mut dbf = case.read("data/pipes.dbf");
    let first_record = usize::from(u16::from_le_bytes([dbf[8], dbf[9]]));
    dbf[first_record] = b'*';
    case.write("data/pipes.dbf", dbf);
    let results = case.run("data");
    assert_eq!(results.pipes.len(), PIPES - 1);
    assert!(results.pipes.iter().all(|pipe| pipe["id"] != "P1"));
}

#[test]
fn a_zip_is_read_like_its_folder_and_has_the_checksum() {
    let case = shapefiles(SHORT_PIPES, &[]);
    let names = ["pipes", "manholes"]
        .map(|name| ["shp", "shx", "dbf", "prj"].map(|extension| format!("{name}.{extension}")));
    let files: Vec<_> = names
        .as_flattened()
        .iter()
        .map(|name| (format!("export/{name}"), case.read(&format!("data/{name}"))))
        .collect();
    let mut entries: Vec<(&str, &[u8])> =
        files.iter().map(|(name, bytes)| (name.as_str(), &bytes[..])).collect();
    entries.push(("__MACOSX/export/._pipes.shp", b"litter"));
    case.write("city.zip", zip(&entries));
    assert_eq!(case.init("city.zip").text_at("layers.pipes.path"), "city.zip/export/pipes.shp");
    let results = case.run("city.zip");
    results.is_the_network();
    assert!(results.summary.to_string().contains(&sha256(&case.read("city.zip"))));
    assert_eq!(
        case.run(case.settings("[layers.pipes]\npath = 'city.zip'\nlayer = 'pipes'")).pipes.len(),
        PIPES
    );
}

fn sha256(bytes: &[u8]) -> String {
    use sha2::Digest;
    sha2::Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}

#[test]
fn every_file_of_a_shapefile_has_its_checksum() {
    let case = shapefiles(SHORT_PIPES, &[]);
    let summary = case.run("data").summary.to_string();
    for extension in ["shp", "shx", "dbf", "prj"] {
        assert!(
            summary.contains(&sha256(&case.read(&format!("data/pipes.{extension}")))),
            "{extension}"
        );
    }
}

/// The pipes as a feature service gives them, with coded materials and statuses.
fn esri_json() -> Value {
    let mut pipes =
        GERMANY.pipes("id=id, diameter=mm, us_inv=up, ds_inv=down, FIELD7=1|2, STATUS=4");
    let features: Vec<Value> = features(&mut pipes)
        .map(|it| json!({ "attributes": it["properties"], "geometry": { "paths": [it["geometry"]["coordinates"]] } }))
        .collect();
    let domain = |codes: &[(i32, &str)]| json!({ "type": "codedValue", "codedValues": codes.iter().map(|(code, name)| json!({ "code": code, "name": name })).collect::<Vec<_>>() });
    json!({
        "geometryType": "esriGeometryPolyline",
        "spatialReference": { "wkid": GERMANY.0 },
        "fields": [
            { "name": "FIELD7", "alias": "Pipe Material", "domain": domain(&[(1, "Vitrified Clay"), (2, "Ductile Iron")]) },
            { "name": "STATUS", "domain": domain(&[(4, "In Service")]) },
        ],
        "features": features,
    })
}

#[test]
fn esri_json_is_read_with_its_aliases_and_domains() {
    let case = Case::new();
    case.write("data/sewer.json", esri_json().to_string());
    let results = case.run("data");
    results.is_the_network();
    assert_eq!(
        [&results.pipe("P2")["material"], &results.pipe("P3")["material"]],
        ["clay", "ductile-iron"]
    );
}

#[test]
fn one_page_of_a_servers_answer_is_refused() {
    let (case, mut page) = (Case::new(), esri_json());
    page["exceededTransferLimit"] = json!(true);
    case.write("data/sewer.json", page.to_string());
    case.refuses("data", &["sewer.json", "only one page"]);
}

#[test]
fn a_geodatabase_is_read_through_its_coded_domains() {
    let case = Case::plain("id=id, diameter=mm, material=1|2, status=7|7|7|9");
    case.convert("pipes", "coded.gpkg", &[]);
    let schema = "
        CREATE TABLE gpkg_data_columns (table_name, column_name, name, title, description, mime_type, constraint_name);
        CREATE TABLE gpkg_data_column_constraints
            (constraint_name, constraint_type, value, min, min_is_inclusive, max, max_is_inclusive, description);
        INSERT INTO gpkg_data_columns (table_name, column_name, constraint_name)
            VALUES ('pipes', 'material', 'materials'), ('pipes', 'status', 'statuses');
        INSERT INTO gpkg_data_column_constraints (constraint_name, constraint_type, value, description)
            VALUES ('materials', 'enum', '1', 'Vitrified Clay'), ('materials', 'enum', '2', 'Ductile Iron'),
                   ('statuses', 'enum', '7', 'Active'), ('statuses', 'enum', '9', 'Abandoned');";
    rusqlite::Connection::open(case.path("coded.gpkg")).unwrap().execute_batch(schema).unwrap();
    translate(
        &case.path("coded.gpkg"),
        case.path("data/city.gdb").to_str().unwrap(),
        &["-f", "OpenFileGDB"],
    );
    let results = case.run("data");
    assert_eq!(results.excluded("pipes"), &json!({ "abandoned": 15 }));
    assert_eq!(
        [&results.pipe("P2")["material"], &results.pipe("P1")["material"]],
        ["clay", "ductile-iron"]
    );
    for clause in ["material = 1", "material = 'Vitrified Clay'"] {
        let settings =
            case.settings(&format!("[layers.pipes]\npath = 'data/city.gdb'\nwhere = \"{clause}\""));
        assert_eq!(case.run(settings).pipes.len(), PIPES / 2);
    }
}

#[test]
fn geojson_may_have_numbers_that_json_forbids() {
    let case = Case::plain(PLAIN_PIPES);
    case.write(
        "data/pipes.geojson",
        GERMANY
            .pipes(&format!("{PLAIN_PIPES}, note=7"))
            .to_string()
            .replace("\"note\":7", "\"note\":NaN"),
    );
    case.run("data").is_the_network();
}
