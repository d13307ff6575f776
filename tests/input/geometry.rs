//! Coordinate systems, and geometry that is odd or wrong.

use serde_json::{Value, json};

use crate::network::*;
use crate::support::*;

const BOTH: &str = "[layers.pipes]\npath = 'data/pipes.geojson'\n[layers.manholes]\npath = 'data/manholes.geojson'\n";

fn reproject(case: &Case, name: &str, crs: &str) {
    case.convert(name, "moved.geojson", &["-t_srs", crs]);
    std::fs::rename(case.path("moved.geojson"), case.path(&format!("data/{name}.geojson")))
        .unwrap();
}

fn swap_axes(case: &Case, name: &str) {
    let mut layer: Value =
        serde_json::from_slice(&case.read(&format!("data/{name}.geojson"))).unwrap();
    for feature in features(&mut layer) {
        match feature["geometry"]["coordinates"].as_array_mut().unwrap() {
            point if point[0].is_number() => point.reverse(),
            line => line.iter_mut().for_each(|point| point.as_array_mut().unwrap().reverse()),
        }
    }
    case.layer(name, &layer);
}

#[test]
fn distances_are_on_the_ground_whatever_each_layers_crs() {
    for (pipes, manholes, plane) in [
        ("EPSG:25832", "EPSG:4326", "the pipes' own system"),
        ("EPSG:4326", "EPSG:3857", "is in degrees"),
        ("EPSG:3857", "EPSG:25832", "off scale"),
    ] {
        let case = Case::plain(PLAIN_PIPES);
        reproject(&case, "pipes", pipes);
        reproject(&case, "manholes", manholes);
        let results = case.run(case.settings(BOTH));
        results.is_the_network();
        results.assumes(plane);
    }
}

#[test]
fn swapped_axes_are_put_right_where_that_is_certain() {
    for layers in [&["manholes"][..], &["pipes"], &["pipes", "manholes"]] {
        let case = Case::plain(PLAIN_PIPES);
        layers.iter().for_each(|name| swap_axes(&case, name));
        let results = case.run(case.settings(BOTH));
        results.is_the_network();
        results.assumes("x and y were changed over");
    }
}

#[test]
fn swapped_degrees_that_could_be_either_layers_are_asked_about() {
    let case = Case::plain(PLAIN_PIPES);
    ["pipes", "manholes"].into_iter().for_each(|name| reproject(&case, name, "EPSG:4326"));
    swap_axes(&case, "pipes");
    case.refuses(case.settings(BOTH), &["other way round", "swap_xy"]);
    case.run(
        case.settings(&BOTH.replace("[layers.manholes]", "swap_xy = true\n[layers.manholes]")),
    )
    .is_the_network();
}

#[test]
fn a_layer_from_somewhere_else_is_refused_or_left_out() {
    let case = Case::plain(PLAIN_PIPES);
    case.layer("buildings", &FRANCE.squares("id=n"));
    case.refuses(
        case.settings(&format!("{BOTH}[layers.buildings]\npath = 'data/buildings.geojson'")),
        &["buildings.geojson", "does not overlap", "crs"],
    );
    let detected = case.init("data");
    detected.doubts_that("does not overlap");
    assert_eq!(detected.get("layers.buildings"), None);
}

#[test]
fn projected_coordinates_that_claim_to_be_degrees_need_a_crs() {
    let (case, mut pipes) = (Case::new(), GERMANY.pipes(PLAIN_PIPES));
    pipes.as_object_mut().unwrap().remove("crs");
    case.layer("pipes", &pipes);
    case.refuses("data", &["pipes.geojson", "cannot be in WGS 84", "crs"]);
    case.run(case.settings("[layers.pipes]\npath = 'data/pipes.geojson'\ncrs = 'EPSG:25832'"))
        .is_the_network();
}

#[test]
fn degrees_that_claim_to_be_projected_are_refused() {
    let case = Case::plain(PLAIN_PIPES);
    reproject(&case, "pipes", "EPSG:4326");
    case.refuses(
        case.settings("[layers.pipes]\npath = 'data/pipes.geojson'\ncrs = 'EPSG:25832'"),
        &["look like degrees"],
    );
}

#[test]
fn one_bad_feature_is_a_finding_and_the_run_goes_on() {
    let (case, mut pipes) = (Case::plain(PLAIN_PIPES), GERMANY.pipes("id=id, diameter=mm"));
    let at = GERMANY.point([5.0, 5.0]);
    let bad = [
        json!(null),
        json!({ "type": "LineString", "coordinates": [] }),
        json!({ "type": "LineString", "coordinates": [at] }),
        json!({ "type": "LineString", "coordinates": [at, at] }),
        json!({ "type": "LineString", "coordinates": [at, [null, 1e300]] }),
        json!({ "type": "Point", "coordinates": at }),
        json!({ "type": "Spline", "coordinates": 4 }),
    ];
    features(&mut pipes).zip(&bad).for_each(|(pipe, geometry)| pipe["geometry"] = geometry.clone());
    case.layer("pipes", &pipes);
    let results = case.run_with("data", &["--format", "csv,gpkg"]);
    assert_eq!(results.flagged("bad-geometry"), ["P1", "P2", "P3", "P4", "P5", "P6", "P7"]);
    assert_eq!(results.pipes.len(), PIPES);
}

#[test]
fn a_stray_feature_does_not_move_the_ground_plane() {
    let (case, mut pipes) = (Case::new(), GERMANY.pipes(PLAIN_PIPES));
    pipes["features"][0]["geometry"]["coordinates"] = json!([[0, 0], [1, 1]]);
    case.layer("pipes", &pipes);
    case.run("data").assumes("the pipes' own system");
}

#[test]
fn curves_parts_and_measures_have_their_lengths() {
    let case = Case::new();
    let lines = [
        ("arc", "CIRCULARSTRING (0 0, 50 50, 100 0)", 50.0 * std::f64::consts::PI),
        ("parts", "MULTILINESTRING ((0 200, 30 200), (30 200, 30 240))", 70.0),
        ("measured", "LINESTRING ZM (0 300 5 1, 60 380 4 2)", 100.0),
    ];
    case.write(
        "pipes.csv",
        format!("id;geom\n{}", lines.map(|(id, wkt, _)| format!("{id};{wkt}\n")).concat()),
    );
    let results = case.run(case.settings("[layers.pipes]\npath = 'pipes.csv'\ncrs = 'local m'"));
    for (id, _, length) in lines {
        assert!(
            (results.pipe(id)["length_m"].parse::<f64>().unwrap() / length - 1.0).abs() < 0.001,
            "{id}"
        );
    }
}

#[test]
fn a_layer_of_the_wrong_shape_is_refused() {
    let case = Case::plain(PLAIN_PIPES);
    case.refuses(
        case.settings("[layers.pipes]\npath = 'data/manholes.geojson'"),
        &["manholes.geojson", "has no lines"],
    );
}
