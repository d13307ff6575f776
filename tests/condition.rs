//! Ratings, risk, actions and the survey list, against figures worked by hand.

mod support;

use serde_json::{Value, json};
use support::{Row, Run, Scene};

/// A straight, sound 300 ft pipe in a row of its own, with these properties changed.
fn with_pipe(scene: Scene, id: &str, changes: Value) -> Scene {
    let y = 500.0 * scene.layers.get("pipes").map_or(0, Vec::len) as f64;
    let mut pipe = json!({
        "id": id, "diameter": 8, "material": "clay", "upstream_invert": 100, "downstream_invert": 97,
        "upstream_rim": 108, "downstream_rim": 105,
    });
    pipe.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
    scene.line("pipes", pipe, &[(0.0, y), (300.0, y)])
}

fn pipes(all: &[(&str, Value)]) -> Scene {
    let scene = Scene::default().settings("[report]\ndate = 2025-06-30");
    all.iter().fold(scene, |scene, (id, changes)| with_pipe(scene, id, changes.clone()))
}

fn cells<const N: usize>(row: &Row, columns: [&str; N]) -> [String; N] {
    columns.map(|column| row[column].clone())
}

fn actions(run: &Run, columns: &[&str]) -> Vec<String> {
    let line = |row: &Row| columns.iter().map(|it| row[*it].as_str()).collect::<Vec<_>>().join(" ");
    run.table("actions").iter().map(line).collect()
}

#[test]
fn graded_defects_give_the_published_ratings() {
    let mut table = String::from("asset,date,grade,category\n");
    for (kind, counts) in [("Structural", [1, 3, 2, 5, 3]), ("O&M", [3, 5, 4, 0, 2])] {
        for (grade, count) in (1..).zip(counts) {
            table += &format!("a,2024-05-01,{grade},{kind}\n").repeat(count);
        }
    }
    let row =
        pipes(&[("a", json!({}))]).table("inspections", &table).audit("ufc").row("pipes", "a");
    assert_eq!(
        cells(&row, ["structural_rating", "maintenance_rating", "overall_rating"]),
        ["48", "35", "83"]
    );
    assert_eq!(
        cells(&row, ["structural_quick_rating", "maintenance_quick_rating", "quick_rating"]),
        ["5345", "5234", "5545"]
    );
    // 83 over 28 defects.
    assert_eq!(
        cells(&row, ["rating_index", "likelihood", "likelihood_basis"]),
        ["2.96", "5.5", "inspection"]
    );
}

#[test]
fn the_latest_survey_counts_wherever_it_is_recorded() {
    let own = |date| json!({ "structural_quick_rating": "4231", "maintenance_quick_rating": "4121", "inspected": date });
    let table = "asset,date,grade\nlined,2024-01-01,0\nlined,2019-01-01,5\nnewer,2020-01-01,1\n\
        older,2020-01-01,1\nnobody,2020-01-01,5\nlined,2025-01-01,9\n";
    let run =
        pipes(&[("lined", json!({})), ("newer", own("2023-01-01")), ("older", own("2010-01-01"))])
            .table("inspections", table)
            .audit("ufc");
    let found = ["lined", "newer", "older"].map(|id| run.row("pipes", id)["quick_rating"].clone());
    assert_eq!(found, ["0000", "4331", "1100"]);
    let assumptions = run.summary()["assumptions"].to_string();
    assert!(assumptions.contains("name no pipe, and were left out: 1, such as `nobody`"));
    assert!(assumptions.contains("no usable grade or rating, which were left out: 1"));
}

#[test]
fn age_stands_in_for_a_survey_and_says_so() {
    let run = pipes(&[
        ("half", json!({ "installed": 1975 })),
        ("ancient", json!({ "installed": 1850 })),
        ("iron", json!({ "installed": 1975, "material": "cast iron" })),
        ("undated", json!({ "quick_rating": "poor" })),
    ])
    .settings("[risk.service_life]\ncast-iron = \"50 years\"")
    .audit("ufc");
    let found = |id| cells(&run.row("pipes", id), ["likelihood", "likelihood_basis"]);
    assert_eq!(found("half"), ["2.5", "estimate"]);
    assert_eq!([found("ancient"), found("iron")], [["5", "estimate"], ["4", "estimate"]]);
    assert_eq!(found("undated"), ["", ""]);
    assert_eq!(run.row("pipes", "undated")["risk"], "");
    assert!(run.summary()["assumptions"].to_string().contains("could not be read"));
}

#[test]
fn consequence_is_the_weighted_mean_of_what_is_known() {
    let scene = pipes(&[("a", json!({ "diameter": 24, "quick_rating": "3100" }))]).line(
        "water_mains",
        json!({ "diameter": 8 }),
        &[(0.0, 12.0), (300.0, 12.0)],
    );
    let found = |scene: Scene| {
        cells(&scene.audit("ufc").row("pipes", "a"), ["consequence_factors", "consequence", "risk"])
    };
    // (3 × 5 + 2 × 2 + 1 × 3) / 6, and then times 3.1.
    assert_eq!(found(scene.clone()), ["size 5; depth 2; water main 3", "3.7", "11.47"]);
    let on_little = scene.clone().settings("[risk.weights]\nflow = 20");
    assert_eq!(found(on_little), ["size 5; depth 2; water main 3", "", ""]);
    let by_water = scene.settings("[risk.weights]\nsize = 0\ndepth = 1\nwater_main = 3");
    assert_eq!(found(by_water), ["depth 2; water main 3", "2.8", "8.68"]);
}

#[test]
fn actions_are_ranked_and_priced() {
    let rated = |rating: &str, size| json!({ "structural_quick_rating": rating, "diameter": size });
    let run = pipes(&[
        ("sound", rated("2100", 8)),
        ("cracked", rated("3200", 8)),
        ("broken", rated("5100", 8)),
        ("collapsed", rated("5400", 8)),
        ("trunk", rated("5100", 30)),
        ("roots", json!({ "maintenance_quick_rating": "4100" })),
        ("uphill", json!({ "downstream_invert": 100.5, "downstream_rim": 108 })),
    ])
    .settings(
        "[costs]\nrates = [\n{ remedy = \"line\", price = 200, per = \"ft\" },\n\
         { remedy = \"line\", price = 50, per = \"ft\", up_to = \"200 mm\" },\n\
         { remedy = \"survey\", price = 400, per = \"each\" }]",
    )
    .audit("ten-states");
    assert_eq!(
        actions(&run, &["priority", "asset_id", "remedy", "cost"]),
        [
            "urgent trunk line 60000",
            "urgent collapsed burst ",
            "urgent broken line 15000",
            "planned roots clean ",
            "planned uphill survey 400",
            "deferred cracked grout ",
        ]
    );
    assert_eq!(run.table("actions")[1]["reasons"], "CCTV found 4 structural defects of grade 5.");
    assert_eq!(run.summary()["actions"]["cost"], 75_400.0);
}

#[test]
fn an_overloaded_pipe_is_enlarged_and_not_lined() {
    // At 1 %, 12 in carries 1,599 gpm and 15 in 2,899, of which the dry peak may take 65 %.
    let run = pipes(&[("a", json!({ "structural_quick_rating": "5100" }))])
        .point("loads", json!({ "peak_flow": 1100 }), (0.0, 1.0))
        .audit("round-rock");
    assert_eq!(actions(&run, &["priority", "remedy", "new_diameter_in"]), ["urgent replace 15"]);
}

#[test]
fn backed_up_water_is_cured_where_the_overload_is() {
    let pipe = |id, size, top: f64| json!({ "id": id, "diameter": size, "material": "pvc", "upstream_invert": top, "downstream_invert": top - 1.5 });
    let run = Scene::default()
        .line("pipes", pipe("wide", 24, 101.5), &[(0.0, 0.0), (300.0, 0.0)])
        .line("pipes", pipe("narrow", 8, 100.0), &[(300.0, 0.0), (600.0, 0.0)])
        .point("loads", json!({ "peak_flow": 900 }), (0.0, 1.0))
        .audit("ten-states");
    assert!(run.finding("surcharge", "wide").is_some());
    assert_eq!(actions(&run, &["priority", "asset_id", "remedy"]), ["urgent narrow replace"]);
}

#[test]
fn the_survey_list_agrees_with_coverage() {
    let run = pipes(&[
        ("whole", json!({})),
        ("bare", json!({ "diameter": null, "upstream_invert": null, "downstream_invert": null })),
        ("unnamed", json!({ "material": null })),
    ])
    .audit("round-rock");
    let column = |table, name: &str| -> Vec<usize> {
        run.table(table).iter().map(|row| row[name].parse().unwrap()).collect()
    };
    let blocked = column("survey", "checks_blocked");
    assert!(blocked.is_sorted_by(|a, b| a >= b));
    assert_eq!(
        blocked.iter().sum::<usize>(),
        column("coverage", "not_checked").iter().sum::<usize>()
    );
    let assets = run.table("survey_assets");
    assert_eq!([&assets[0]["asset_id"], &assets[1]["asset_id"]], ["bare", "unnamed"]);
    assert!(
        assets[0]["missing"].contains("no diameter") && !assets[0]["missing"].contains("layer")
    );
}

#[test]
fn wrong_settings_are_refused() {
    let rate = "{ remedy = \"line\", price = 1, per = \"ft\" }";
    for (settings, phrase) in [
        ("[report]\ndate = \"soon\"", "must be a date"),
        ("[report]\ntitel = \"x\"", "title"),
        ("[risk.weights]\nsize = -1", "weights must be"),
        ("[risk.weights]\nsize = nan", "weights must be"),
        ("[risk.steps]\ndepth = [\"1 m\", \"2 m\"]", "five steps"),
        ("[risk.bands]\nhigh = 2", "under `high`"),
        ("[risk.service_life]\nclay = \"0 years\"", "a year or more"),
        ("[costs]\nrates = [{ remedy = \"line\", price = -1, per = \"ft\" }]", "`price`"),
        ("[costs]\nrates = [{ remedy = \"line\", price = 1, per = \"gal\" }]", "unit of length"),
        (&format!("[costs]\nrates = [{rate}, {rate}]"), "twice"),
    ] {
        let scene = with_pipe(Scene::default(), "a", json!({})).settings(settings);
        scene.command(&["run", "--standard", "ufc"]).refused(&["audit.toml", phrase]);
    }
}
