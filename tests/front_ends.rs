//! What the program does for Explorer, the Python package and the QGIS plugin.

mod support;

use gdal::Dataset;
use gdal::vector::LayerAccess;
use serde_json::{Value, json};
use support::{Run, Scene};

/// Six pipes of 300 ft in a row, each falling 3 ft, with two columns of sizes and two pairs of levels.
fn street() -> Scene {
    (0..6).fold(Scene::default(), |scene, at| {
        let (x, top) = (300.0 * f64::from(at), 500.5 - 3.0 * f64::from(at));
        let pipe = json!({
            "id": format!("P{at}"), "from": format!("M{at}"), "to": format!("M{}", at + 1),
            "diameter": 8, "K7": 250, "material": "PVC",
            "upstream_invert": top, "downstream_invert": top - 3.0,
            "Q1": if at == 0 { -99.0 } else { top - 10.0 }, "Q2": top - 13.0,
        });
        scene.line("pipes", pipe, &[(x, 0.0), (x + 300.0, 0.0)])
    })
}

fn choosing(fields: &[&str]) -> Run {
    let mut args = vec!["run", "pipes.geojson", "--standard", "austin", "--out", "out"];
    args.push("--data-units=us");
    args.extend(fields.iter().flat_map(|field| ["--field", field]));
    Run::inside(street().write(), &args)
}

#[test]
fn a_chosen_column_has_its_unit_and_its_markers_detected() {
    let levels = ["pipes.upstream_invert=Q1", "pipes.downstream_invert=q2"];
    let run = choosing(&[&levels[..], &["Pipes.Diameter = K7"]].concat()).succeeded();
    assert_eq!(run.number("pipes", "P1", "upstream_invert_ft"), 487.5);
    // 250 mm.
    assert_eq!(run.number("pipes", "P1", "diameter_in"), 9.843);
    assert_ne!(run.row("pipes", "P0")["upstream_invert_ft"], "-99");
}

#[test]
fn a_unit_can_be_chosen_and_a_field_left_with_no_column() {
    let run = choosing(&["pipes.diameter.unit=cm", "pipes.material="]).succeeded();
    assert_eq!(run.number("pipes", "P1", "diameter_in"), 3.15);
    assert_eq!(run.row("pipes", "P1")["material"], "");
}

#[test]
fn a_choice_that_the_values_do_not_bear_out_is_obeyed_and_doubted() {
    let run = choosing(&["pipes.length=Q2"]).succeeded();
    assert!(run.stderr.contains("as you chose"), "{}", run.stderr);
    assert!(run.stderr.contains("length = Q2"), "{}", run.stderr);
    for choice in ["pipes.diameter=upstream_invert", "pipes.diameter.unit=mm"] {
        let run = choosing(&[choice]).succeeded();
        assert!(run.stderr.contains("as you chose"), "{}", run.stderr);
    }
}

#[test]
fn a_choice_that_cannot_be_obeyed_is_refused() {
    for (choice, words) in [
        ("diameter", "pipes.diameter=COLUMN"),
        ("pipe.diameter=K7", "`pipes`"),
        ("pipes.diamter=K7", "`diameter`"),
        ("pipes.diameter=K77", "`K7`"),
        ("pipes.diameter.unit=gpm", "mm"),
        ("pipes.material.unit=mm", "no number"),
        ("pipes.slope.unit=%", "pipes.slope=COLUMN"),
        ("manholes.rim=K7", "no layer was taken for `manholes`"),
    ] {
        choosing(&[choice]).refused(&[words]);
    }
    street().command(&["run", "--field", "pipes.diameter=K7"]).refused(&["settings file"]);
}

#[test]
fn dropped_data_is_audited_beside_itself() {
    let elsewhere = street().write();
    let data = elsewhere.path().join("pipes.geojson");
    let run = Run::new(&[data.to_str().unwrap()]).succeeded();
    assert!(run.stderr.contains("check: No standard was chosen"), "{}", run.stderr);
    assert!(elsewhere.path().join("reports/pipes/report.html").is_file());
    assert_eq!(std::fs::read_dir(&run.folder).unwrap().count(), 0);
}

#[test]
fn a_dropped_folder_goes_by_its_settings() {
    let outer = tempfile::tempdir().unwrap();
    std::fs::rename(street().write().keep(), outer.path().join("Élm")).unwrap();
    let settings = "standards = ['ufc']\n[layers.pipes]\npath = '.\\pipes.geojson'";
    std::fs::write(outer.path().join("Élm/audit.toml"), settings).unwrap();
    let run = Run::inside(outer, &["Élm"]).succeeded();
    assert!(run.stdout.contains("ufc") && run.folder.path().join("reports/Élm").is_dir());
    Run::new(&["rnu"]).refused(&["unrecognized"]);
    Run::new(&["gis/citty"]).refused(&["no such file"]);
    Run::new(&[]).refused(&["Usage"]);
}

#[test]
fn a_windows_path_in_double_quotes_has_its_cure() {
    let scene = street().settings("[layers.wells]\npath = \"gis\\new\\trees.shp\"");
    scene.command(&["run", "--standard", "ufc"]).refused(&["single quotes"]);
}

#[test]
fn a_manhole_is_found_by_its_place() {
    let screen = |at: &str| {
        let args = ["screen", "--standard=austin", "--json", "--out=out", "--at", at];
        street().table("loads", "node,dwellings\nM0,5").command(&args)
    };
    // By gdaltransform: 20 ft north of M2, and 150 ft east of it, midway to the next.
    let run = screen("-97.754614,30.266288").succeeded();
    assert_eq!(run.json()["manhole"], "M2");
    let map = Dataset::open(run.folder.path().join("out/screening.gpkg")).unwrap();
    let mut path = map.layer_by_name("path").unwrap();
    let lengths: Vec<f64> = path.features().map(|it| it.geometry().unwrap().length()).collect();
    assert_eq!(lengths, [300.0; 4]);
    screen("-97.754140,30.266223").refused(&["no manhole is within"]);
}

#[test]
fn phases_are_announced_and_every_column_has_a_type() {
    let run = street().command(&["run", "--standard=austin", "--out=out", "--phases", "-q"]);
    assert!(run.stderr.starts_with("phase: read\n") && run.stderr.contains("phase: write\n"));
    let package: Value = serde_json::from_str(&run.text("datapackage.json")).unwrap();
    for table in package["resources"].as_array().unwrap() {
        let fields = table["schema"]["fields"].as_array().unwrap();
        let names: Vec<&str> = fields.iter().map(|it| it["name"].as_str().unwrap()).collect();
        let text = run.text(table["path"].as_str().unwrap());
        assert_eq!(text.lines().next().unwrap(), names.join(","));
    }
}
