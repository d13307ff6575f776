//! The records stage: reaches, contested values, inference, causes and corrections.

#[path = "../support/mod.rs"]
mod support;

mod contests;
mod corrections;
mod doubts;
mod layers;
mod properties;
mod reaches;

use serde_json::{Value, json};
use support::{Row, Run, Scene, assert_near};

const SPACING: f64 = 250.0;

/// The invert at the top of pipe `p{number}`. Each pipe falls 2.5 ft, and each manhole 0.1 ft.
fn top(number: usize) -> f64 {
    600.0 - 2.6 * number as f64
}

fn foot(number: usize) -> f64 {
    top(number) - 2.5
}

/// Twelve sound 8 in pipes that run east, 9 ft deep, from manhole `m0` to `m12`.
fn street() -> Scene {
    let east = |number: usize| (number as f64 * SPACING, 0.0);
    let scene = (0..=12).fold(Scene::default(), |scene, number| {
        scene.point(
            "manholes",
            json!({ "id": format!("m{number}"), "rim": top(number) + 9.0 }),
            east(number),
        )
    });
    (0..12).fold(scene, |scene, number| {
        let pipe = json!({
            "id": format!("p{number}"), "diameter": 8, "material": "pvc",
            "upstream_invert": top(number), "downstream_invert": foot(number),
        });
        scene.line("pipes", pipe, &[east(number), east(number + 1)])
    })
}

/// The scene with some values of one feature changed.
fn with(mut scene: Scene, id: &str, values: Value) -> Scene {
    let mut all = scene.layers.values_mut().flatten();
    let feature = all.find(|feature| feature["properties"]["id"] == id).unwrap();
    for (field, value) in values.as_object().unwrap() {
        feature["properties"][field] = value.clone();
    }
    scene
}

fn without(mut scene: Scene, id: &str) -> Scene {
    scene.layers.values_mut().for_each(|all| all.retain(|it| it["properties"]["id"] != id));
    scene
}

fn audit(scene: &Scene) -> Run {
    scene.audit("ten-states")
}

fn ids(findings: impl IntoIterator<Item = Row>, column: &str) -> Vec<String> {
    let mut ids: Vec<String> = findings.into_iter().map(|row| row[column].clone()).collect();
    ids.sort();
    ids
}

/// The warnings and violations that are not about the data.
fn design_faults(run: &Run) -> Vec<String> {
    let is_fault = |row: &Row| row["category"] != "data" && row["severity"] != "note";
    ids(run.table("findings").into_iter().filter(is_fault), "finding_id")
}

fn suspects(run: &Run) -> Vec<String> {
    ids(run.findings("suspect-value"), "asset_id")
}

#[track_caller]
fn assert_invert(run: &Run, pipe: &str, end: &str, expected: f64, basis: &str) {
    let row = run.row("pipes", pipe);
    let found: f64 = row[&format!("{end}_invert_ft")].parse().unwrap();
    // The street's inlets lie 0.1 ft less deep than its outlets, and the usual depth is either.
    let within = if basis == "usual-depth" { 0.11 } else { 0.03 };
    assert!((found - expected).abs() < within, "{pipe}: {found}, not {expected}");
    assert_eq!(row[&format!("{end}_invert_basis")], basis);
}
