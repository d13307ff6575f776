//! Waivers, and comparison with an earlier run.

mod support;

use serde_json::{Value, json};
use support::{Run, Scene};

/// Pipes of these sizes, of which any under 8 in breaks `min-diameter`.
fn sized(pipes: &[(&str, Value)]) -> Scene {
    let scene = Scene::default().settings("[report]\ndate = 2025-06-30");
    (0..).zip(pipes).fold(scene, |scene, (at, (id, size))| {
        let y = 100.0 * f64::from(at);
        scene.line("pipes", json!({ "id": id, "diameter": size }), &[(0.0, y), (200.0, y)])
    })
}

fn run(scene: &Scene, more: &[&str]) -> Run {
    scene
        .command(&[&["run", "--standard", "ufc", "--out", "out", "--format", "csv"], more].concat())
}

fn lines(run: &Run, table: &str, columns: &[&str]) -> Vec<String> {
    let line = |row: &support::Row| {
        columns.iter().map(|it| row[*it].as_str()).collect::<Vec<_>>().join("|")
    };
    run.table(table).iter().map(line).collect()
}

fn against(earlier: &Run, scene: &Scene, more: &[&str]) -> Run {
    let folder = earlier.folder.path().join("out");
    run(scene, &[&["--baseline", folder.to_str().unwrap()], more].concat())
}

#[test]
fn a_waived_finding_stays_listed_and_trips_nothing() {
    let table = "Rule,Asset,Reason,Expiry\nMin-Diameter,007,Variance 12,2025-06-30\n";
    let scene = sized(&[("007", json!(6)), ("7", json!(8))]).file("w.csv", table);
    assert_eq!(run(&scene, &["--fail-on", "violation"]).status, 1);
    let waived = run(&scene, &["--fail-on", "violation", "--waivers", "w.csv"]).succeeded();
    let finding = waived.finding("min-diameter", "007").unwrap();
    assert_eq!([&finding["status"], &finding["waiver"]], ["waived", "Variance 12"]);
    assert!(waived.table("actions").is_empty());
    assert!(waived.summary()["inputs"].to_string().contains("w.csv"));
}

#[test]
fn a_guess_at_the_waivers_code_page_is_stated() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("w.csv");
    std::fs::write(&file, b"rule,asset,reason\nmin-diameter,a,D\xe9rogation accord\xe9e\n")
        .unwrap();
    let run = run(&sized(&[("a", json!(6))]), &["--waivers", file.to_str().unwrap()]).succeeded();
    assert_eq!(run.finding("min-diameter", "a").unwrap()["waiver"], "Dérogation accordée");
    assert!(run.summary()["assumptions"].to_string().contains("w.csv: its text is read as"));
}

#[test]
fn waivers_that_waive_nothing_are_reported() {
    let table = "rule,asset,reason,expiry\nmin-diameter,a,,2025-06-29\nmin-diameter,b,,\n\
        min-diameter,c,,\nmin-diameter,z,,\nmin-diamter,a,,\ncapacity-dry,a,,9999-12-31\n";
    let scene = sized(&[("a", json!(6)), ("b", json!(8)), ("c", Value::Null)]);
    let run = run(&scene.table("waivers", table), &[]).succeeded();
    assert_eq!(run.finding("min-diameter", "a").unwrap()["status"], "open");
    assert_eq!(
        lines(&run, "waiver_status", &["state", "remark"]),
        [
            "expired|it ended on 2025-06-29",
            "unmatched|the asset passes",
            "unmatched|the asset was not checked: no diameter",
            "unmatched|the rule looks at no asset with that id",
            "unmatched|there is no such rule; did you mean `min-diameter`?",
            "unmatched|the rule did not run",
        ]
    );
    assert!(run.stdout.contains("1 expired, 5 matching no finding"), "{}", run.stdout);
}

#[test]
fn a_table_of_waivers_that_cannot_be_trusted_is_refused() {
    for (table, phrase) in [
        ("rule,asset,expiry\nmin-diameter,a,next spring\n", "`next spring`"),
        ("rule,pipe\nmin-diameter,a\n", "no column `asset`"),
    ] {
        let scene = sized(&[("a", json!(6))]).file("w.csv", table);
        run(&scene, &["--waivers", "w.csv"]).refused(&["w.csv", phrase]);
    }
}

#[test]
fn only_a_finding_that_now_passes_is_fixed() {
    let ids = ["=stays", "007", "blanked", "gone"];
    let earlier = run(&sized(&ids.map(|id| (id, json!(6)))), &["--only", "min-diameter"]);
    let now = [("=stays", json!(4)), ("007", json!(8)), ("blanked", Value::Null), ("n", json!(6))];
    let later = against(&earlier, &sized(&now), &["--only", "min-diameter"]).succeeded();
    assert_eq!(
        lines(&later, "changes", &["change", "asset_id", "measured_before", "measured"]),
        [
            "new|n||6",
            "fixed|007|6|",
            "not_checked|blanked|6|",
            "removed|gone|6|",
            "persisting|'=stays|6|4"
        ]
    );
    assert_eq!(later.summary()["changes"]["fixed"], 1);
    assert!(later.stdout.contains("1 new, 1 fixed, 1 not checked, 1 removed, 1 persisting"));
}

#[test]
fn a_rule_or_a_standard_that_is_left_out_fixes_nothing() {
    let scene = sized(&[("a", json!(6))]);
    let earlier = run(&scene, &["--only", "min-diameter"]);
    let skipped = against(&earlier, &scene, &["--only", "min-cover"]).succeeded();
    assert_eq!(
        lines(&skipped, "changes", &["change", "reason"]),
        ["not_checked|the rule did not run"]
    );

    let lax = "version = 1\nname = \"lax\"\ntitle = \"Lax\"\n[rules.min-diameter]\nclause = \"1\"\nmin = \"6 in\"\n";
    let folder = earlier.folder.path().join("out");
    let args =
        ["run", "--standard", "lax.toml", "--only", "min-diameter", "--out", "out", "--baseline"];
    let eased =
        scene.file("lax.toml", lax).command(&[&args[..], &[folder.to_str().unwrap()]].concat());
    assert_eq!(
        lines(&eased.succeeded(), "changes", &["change", "reason"]),
        ["not_checked|its standard was not applied"]
    );
}

#[test]
fn each_crossing_has_its_own_fate() {
    let scene = |tops: [Option<f64>; 3]| {
        let sewer =
            json!({ "id": "s", "diameter": 12, "upstream_invert": 100, "downstream_invert": 100 });
        let scene = Scene::default().line("pipes", sewer, &[(0.0, 0.0), (400.0, 0.0)]);
        (1..).zip(tops).fold(scene, |scene, (at, top)| {
            let (main, x) = (
                json!({ "id": format!("w{at}"), "diameter": 12, "top_elevation": top }),
                100.0 * f64::from(at),
            );
            scene.line("water_mains", main, &[(x, -50.0), (x, 50.0)])
        })
    };
    let only = ["--standard", "ten-states", "--only", "water-crossing"];
    let earlier = run(&scene([Some(102.5); 3]), &only);
    let later = against(&earlier, &scene([Some(106.0), None, Some(102.5)]), &only).succeeded();
    assert_eq!(
        lines(&later, "changes", &["change", "finding_id"]),
        [
            "fixed|water-crossing:pipe:s:w1",
            "not_checked|water-crossing:pipe:s:w2",
            "persisting|water-crossing:pipe:s:w3"
        ]
    );
}

#[test]
fn the_baseline_may_be_the_output_folder_and_may_be_empty() {
    for (size, persisting) in [(6, 1), (8, 0)] {
        let only = ["--only", "min-diameter"];
        let first = run(&sized(&[("a", json!(size))]), &only).succeeded();
        let args = ["run", "audit.toml", "--standard", "ufc", "--out", "out", "--baseline", "out"];
        let changes = &Run::inside(first.folder, &[&args[..], &only].concat())
            .succeeded()
            .summary()["changes"];
        assert_eq!([&changes["persisting"], &changes["new"]], [persisting, 0]);
    }
}

#[test]
fn a_baseline_that_cannot_be_trusted_is_refused() {
    let scene = sized(&[("a", json!(6))]);
    run(&scene, &["--baseline", "nowhere"]).refused(&["summary.json", "earlier run"]);
    for (file, text, phrase) in [
        ("summary.json", "{\"version\": 99}", "newer sewer-audit"),
        ("summary.json", "[1", "not the summary"),
        ("findings.csv", "a,b\n1,2\n", "no column `finding_id`"),
    ] {
        let earlier = run(&scene, &[]);
        std::fs::write(earlier.folder.path().join("out").join(file), text).unwrap();
        against(&earlier, &scene, &[]).refused(&[file, phrase]);
    }
    let earlier = run(&scene, &[]);
    let header = earlier.text("findings.csv").lines().next().unwrap().to_owned();
    std::fs::write(earlier.folder.path().join("out/findings.csv"), header).unwrap();
    against(&earlier, &scene, &[]).refused(&["has 0 findings"]);
}

#[test]
fn the_checksum_of_an_own_pack_is_recorded() {
    let pack = "version = 1\nname = \"own\"\ntitle = \"Own\"\nextends = \"ufc\"\n";
    let scene = sized(&[("a", json!(6))]).file("own.toml", pack);
    let summary = run(&scene, &["--standard", "own.toml"]).succeeded().summary();
    // From Python's hashlib.
    let sha256 = "0d5d2a29095fbd01d610c18e5dbd6b11fc96bce85c26246dd9f53ae948511d35";
    let expected = json!({ "path": "own.toml", "sha256": sha256 });
    assert!(summary["inputs"].as_array().unwrap().contains(&expected));
}
