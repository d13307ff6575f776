//! Flows and levels solved by head, and the room that follows, against hand calculations.
//!
//! With n = 0.013, an 8 in pipe at 0.5 % carries 383.5 gpm when full.

mod support;

use serde_json::{Value, json};
use support::{Run, Scene, assert_near};

const FULL_GPM: f64 = 383.5;

/// Manholes at named spots, with rims at 112 ft.
#[derive(Clone)]
struct Street {
    scene: Scene,
    spots: Vec<(&'static str, (f64, f64))>,
}

impl Street {
    /// The manholes `a` to `e` stand in a row, 300 ft apart.
    fn new() -> Self {
        let street = Self { scene: Scene::default(), spots: Vec::new() };
        let row = ["a", "b", "c", "d", "e"].into_iter().zip([0.0, 300.0, 600.0, 900.0, 1200.0]);
        row.fold(street, |street, (id, x)| street.manhole(id, (x, 0.0)))
    }

    fn manhole(mut self, id: &'static str, at: (f64, f64)) -> Self {
        self.scene = self.scene.point("manholes", json!({ "id": id, "rim": 112 }), at);
        self.spots.push((id, at));
        self
    }

    /// An 8 in pipe between the two manholes whose letters make up its id.
    fn pipe(self, id: &str, inverts: [f64; 2]) -> Self {
        self.pipe_with(
            id,
            json!({ "upstream_invert": inverts[0], "downstream_invert": inverts[1] }),
        )
    }

    fn pipe_with(mut self, id: &str, more: Value) -> Self {
        let spot = |letter: &str| self.spots.iter().find(|(id, _)| *id == letter).unwrap().1;
        let mut pipe = json!({ "id": id, "diameter": 8, "material": "clay" });
        pipe.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
        self.scene = self.scene.line("pipes", pipe, &[spot(&id[..1]), spot(&id[1..2])]);
        self
    }

    /// These pipes of the line from `a` to `e`, which falls at 0.5 % from 106 ft.
    fn main(self, ids: &[&str]) -> Self {
        ids.iter().fold(self, |street, id| {
            let top = 106.0 - 1.5 * f64::from(id.as_bytes()[0] - b'a');
            street.pipe(id, [top, top - 1.5])
        })
    }

    /// Steady flows in gpm, which are not peaked.
    fn loaded(self, loads: &[(&str, f64)]) -> Scene {
        let rows: String = loads.iter().map(|(node, gpm)| format!("{node},0,{gpm}\n")).collect();
        self.scene
            .table("loads", &format!("node,average_flow,peak_flow\n{rows}"))
            .settings("[loads]\ninfiltration_by_area = \"0 gpd/acre\"")
    }
}

const WHOLE: [&str; 4] = ["ab", "bc", "cd", "de"];

fn peak(run: &Run, pipe: &str) -> f64 {
    run.number("pipes", pipe, "peak_wet_gpm")
}

fn screen(scene: &Scene, at: &str, dwellings: u32) -> Value {
    let dwellings = dwellings.to_string();
    scene
        .command(&[
            "screen",
            "--standard",
            "austin",
            "--at",
            at,
            "--dwellings",
            &dwellings,
            "--json",
        ])
        .json()
}

fn is_checked_in_full(run: &Run, rule: &str) -> bool {
    run.table("coverage").iter().find(|row| row["rule"] == rule).unwrap()["not_checked"] == "0"
}

#[test]
fn a_relief_pipe_is_dry_until_the_water_reaches_it() {
    let relieved = |gpm| {
        let street = Street::new().main(&WHOLE).manhole("x", (300.0, 300.0));
        street.pipe("bx", [107.0, 104.0]).loaded(&[("a", gpm)]).audit("austin")
    };
    let light = relieved(350.0);
    assert_eq!([peak(&light, "bc"), peak(&light, "bx")], [350.0, 0.0]);
    assert!(light.finding("capacity-wet", "bc").is_some());

    // The main is then driven by the fall from the water at `b` to about half its depth at `e`.
    let heavy = relieved(700.0);
    let level = heavy.number("manholes", "b", "grade_line_ft");
    assert!((107.1..107.6).contains(&level), "{level}");
    let by_hand = FULL_GPM * ((level - 100.55) / 900.0 / 0.005).sqrt();
    assert_near(peak(&heavy, "bc"), by_hand, 0.03);
    assert_near(peak(&heavy, "bc") + peak(&heavy, "bx"), 700.0, 1e-4);
}

/// At one depth, the flows of two pipes of one size are as the roots of their slopes.
#[test]
fn a_level_split_shares_so_that_the_water_stands_at_one_level() {
    let street = Street::new().main(&WHOLE).manhole("x", (300.0, 300.0));
    let run = street.pipe("bx", [104.5, 98.5]).loaded(&[("a", 300.0)]).audit("austin");
    assert_near(peak(&run, "bc"), 100.0, 0.02);
    assert_near(peak(&run, "bx"), 200.0, 0.02);
}

/// Drowned, both lose the same head, so their flows are as D^(8/3): 1 to 2.948.
#[test]
fn drowned_twins_share_by_their_friction() {
    let twin = json!({ "diameter": 12, "upstream_invert": 104.5, "downstream_invert": 103 });
    let street = Street::new().main(&WHOLE).pipe_with("bc twin", twin);
    let run = street.loaded(&[("a", 600.0)]).audit("austin");
    assert_near(peak(&run, "bc twin") / peak(&run, "bc"), 2.948, 0.005);
    assert_near(peak(&run, "cd"), 600.0, 1e-4);
}

#[test]
fn barrels_add_to_a_pipes_capacity() {
    let double = json!({ "barrels": 2, "upstream_invert": 106, "downstream_invert": 104.5 });
    let run = Street::new().pipe_with("ab", double).loaded(&[("a", FULL_GPM)]).audit("austin");
    assert_near(run.number("pipes", "ab", "capacity_gpm"), 2.0 * FULL_GPM, 0.001);
    assert_near(run.number("pipes", "ab", "depth_ratio"), 0.5, 0.002);
}

#[test]
fn a_surcharge_backs_up_a_pipe_to_spill_by_the_relief_above() {
    let street = Street::new().main(&WHOLE).manhole("x", (300.0, 300.0)).pipe("bx", [105.5, 102.0]);
    let run = street.loaded(&[("a", 10.0), ("c", 900.0)]).audit("austin");
    // What the main below `c` cannot carry can only have run back to `b`.
    assert!(peak(&run, "bx") > 200.0);
    assert_near(peak(&run, "bx") + peak(&run, "cd"), 910.0, 1e-3);
    assert!(
        run.number("manholes", "c", "grade_line_ft") > run.number("manholes", "b", "grade_line_ft")
    );
}

#[test]
fn backwater_has_one_cause_and_one_action() {
    let run = Street::new().main(&WHOLE).loaded(&[("a", 20.0), ("d", 800.0)]).audit("austin");
    let root = run.finding("capacity-wet", "de").or(run.finding("capacity-dry", "de")).unwrap();
    let root = if root["cause"].is_empty() { &root["finding_id"] } else { &root["cause"] };
    for pipe in ["bc", "cd"] {
        assert_eq!(&run.finding("surcharge", pipe).unwrap()["cause"], root, "{pipe}");
    }
    let actions = run.table("actions");
    // The pipes above carry too little to scour, which is a fault of its own.
    let has_action =
        |pipe: &str| actions.iter().any(|row| row["asset_id"] == pipe && row["remedy"] != "clean");
    assert_eq!(["bc", "cd", "de"].map(has_action), [false, false, true]);
}

#[test]
fn pipes_below_a_break_pass_only_if_they_would_with_the_flow_above_it() {
    let backwards = json!({});
    for (name, street) in [
        ("missing", Street::new().main(&["ab", "cd", "de"])),
        ("backwards", Street::new().main(&["ab", "cd", "de"]).pipe_with("cb", backwards)),
    ] {
        let verdict = |gpm| screen(&street.clone().loaded(&[("a", gpm), ("c", 100.0)]), "d", 1);
        assert_eq!(verdict(20.0)["verdict"], "ok", "{name}");
        assert_ne!(verdict(230.0)["verdict"], "ok", "{name}");
    }
    let run = Street::new()
        .main(&["ab", "cd", "de"])
        .loaded(&[("a", 230.0), ("c", 100.0)])
        .audit("austin");
    assert!(!is_checked_in_full(&run, "capacity-dry") && run.findings("capacity-dry").is_empty());
}

/// Austin allows 65 % of 383.5 gpm, which is 249.
#[test]
fn a_split_with_no_levels_is_ok_only_if_either_branch_could_take_it_all() {
    let sloped = || json!({ "slope": 0.5 });
    let street = Street::new()
        .manhole("x", (0.0, 300.0))
        .pipe_with("ab", sloped())
        .pipe_with("ax", sloped());
    let verdict = |gpm| screen(&street.clone().loaded(&[("a", gpm)]), "a", 1)["verdict"].clone();
    assert_eq!([verdict(200.0), verdict(300.0)], ["ok", "unknown"]);
}

#[test]
fn with_no_levels_the_least_slope_is_assumed_and_named() {
    let scene = |gpm| Street::new().pipe_with("ab", json!({})).loaded(&[("a", gpm)]);
    let answer = screen(&scene(10.0), "a", 1);
    assert_eq!((&answer["verdict"], &answer["assumed"]), (&json!("ok"), &json!(["ab"])));
    assert_eq!(scene(10.0).audit("austin").row("manholes", "a")["headroom_basis"], "assumed");
    // It may well be steeper, so it is not known to fail.
    assert_eq!(screen(&scene(400.0), "a", 1)["verdict"], "unknown");
}

#[test]
fn more_fall_or_a_larger_size_never_gives_less_room() {
    let falls = [-0.3, 0.0, 0.03, 0.2, 0.5, 0.9, 1.0, 1.2, 3.0];
    let sizes = [8, 10, 12, 15, 18, 24];
    let mut scene = Scene::default();
    for (row, fall) in falls.into_iter().enumerate() {
        for (column, size) in sizes.into_iter().enumerate() {
            let (x, y) = (1000.0 * column as f64, 1000.0 * row as f64);
            let pipe = json!({ "diameter": size, "upstream_invert": 100.0 + fall, "downstream_invert": 100 });
            let id = json!({ "id": format!("m{row}-{column}") });
            scene =
                scene.line("pipes", pipe, &[(x, y), (x + 300.0, y)]).point("manholes", id, (x, y));
        }
    }
    for standard in ["austin", "ten-states", "ufc"] {
        let run = scene.clone().table("loads", "node,dwellings\nm8-5,1\n").audit(standard);
        let room = |row: usize, column: usize| {
            run.number("manholes", &format!("m{row}-{column}"), "headroom_dwellings")
        };
        for (row, column) in
            (0..falls.len()).flat_map(|row| (0..sizes.len()).map(move |column| (row, column)))
        {
            assert!(
                row == 0 || room(row, column) >= room(row - 1, column),
                "{standard}: {row}, {column}"
            );
            assert!(
                column == 0 || room(row, column) >= room(row, column - 1),
                "{standard}: {row}, {column}"
            );
        }
        assert!(room(1, 0) > 0.0 && room(8, 0) > room(1, 0));
    }
}

#[test]
fn the_sewer_below_a_station_gets_the_greatest_flow_of_its_pumps() {
    for (pumps, expected) in [(1, 300.0), (2, 300.0), (3, 600.0)] {
        let street = Street::new().main(&["ab", "de"]);
        let scene = street
            .loaded(&[("a", 20.0)])
            .point("stations", json!({ "pumps": pumps, "pump_capacity": 300 }), (300.0, 0.0))
            .line("force_mains", json!({ "diameter": 6 }), &[(300.0, 0.0), (900.0, 0.0)]);
        assert_near(peak(&scene.audit("austin"), "de"), expected, 1e-4);
    }
}

/// Austin's factor would make 100 gpm a dry peak of 358.
#[test]
fn a_meter_with_only_a_wet_peak_bounds_the_dry_peak() {
    let scene = Street::new().main(&WHOLE).scene.table("loads", "node,average_flow\na,100\n");
    let run = scene.table("meters", "node,peak_wet_flow\nc,200\n").audit("austin");
    for pipe in WHOLE {
        assert_eq!(run.number("pipes", pipe, "peak_dry_gpm"), 200.0, "{pipe}");
    }
    assert!(run.findings("capacity-dry").is_empty());
}

/// A 4 in pipe at 2 % carries 121 gpm, which is the peak of about 180 dwellings.
#[test]
fn a_lateral_with_no_size_is_taken_as_the_smallest() {
    let drain = json!({ "kind": "lateral", "diameter": null, "upstream_invert": 110.6, "downstream_invert": 104.6 });
    let street = Street::new().main(&["bc", "cd", "de"]).pipe_with("ab", drain);
    let scene = street.loaded(&[("b", 1.0)]);
    let answer = screen(&scene, "a", 10);
    assert_eq!([&answer["verdict"], &answer["assumed"]], [&json!("ok"), &json!(["ab"])]);
    assert_eq!(screen(&scene, "a", 250)["verdict"], "unknown");
}

#[test]
fn a_branchs_level_copied_to_a_trunk_is_no_dam() {
    let trunk = |inverts: [f64; 2]| json!({ "diameter": 36, "upstream_invert": inverts[0], "downstream_invert": inverts[1] });
    let street = Street::new()
        .manhole("x", (600.0, 300.0))
        .pipe_with("ab", trunk([96.0, 95.7]))
        .pipe_with("bc", trunk([95.7, 104.3]))
        .pipe_with("cd", trunk([104.3, 95.1]))
        .pipe_with("de", trunk([95.1, 94.8]))
        .pipe("xc", [106.0, 104.3]);
    let run = street.loaded(&[("a", 100.0)]).audit("austin");
    assert!(run.findings("adverse-slope").is_empty() && run.findings("surcharge").is_empty());
    assert_near(run.number("pipes", "cd", "upstream_invert_ft"), 95.4, 0.005);
    assert_eq!(run.number("pipes", "xc", "downstream_invert_ft"), 104.3);
    assert_eq!(run.row("manholes", "a")["headroom_basis"], "assumed");
}

#[test]
fn water_held_up_by_a_step_has_one_cause() {
    // `true_length` marks a model, whose levels are believed.
    let pipe = |top: f64| json!({ "true_length": 300, "upstream_invert": top, "downstream_invert": top - 1.5 });
    let street = Street::new()
        .pipe_with("ab", pipe(103.0))
        .pipe_with("bc", pipe(101.5))
        .pipe_with("cd", pipe(104.0));
    let run = street.loaded(&[("a", 100.0)]).audit("austin");
    let cause = |pipe| run.finding("surcharge", pipe).unwrap()["cause"].clone();
    assert_eq!(cause("bc"), "inlet-below-outlet:pipe:bc");
    assert!(cause("ab").ends_with(":pipe:bc"), "{}", cause("ab"));
}

/// A 400 by 600 egg has a hydraulic radius of 116 mm, so it flows as a round pipe of 463 mm does.
/// The Ten States ask 0.14 % of 16 in, and 0.12 % of 18 in.
#[test]
fn an_egg_is_judged_by_how_fast_it_flows() {
    let at = |fall: f64| {
        let egg = json!({ "diameter": null, "shape": "egg", "width": 15.75, "height": 23.62, "upstream_invert": 100.0 + fall, "downstream_invert": 100 });
        Street::new().pipe_with("ab", egg).scene.audit("ten-states").findings("min-slope").len()
    };
    assert_eq!([at(0.33), at(0.38)], [1, 0]);
}

#[test]
fn a_stub_is_only_noted_and_a_small_main_is_not() {
    let small =
        |id| json!({ "id": id, "diameter": 6, "upstream_invert": 106, "downstream_invert": 104.6 });
    let street =
        Street::new().main(&WHOLE).manhole("x", (300.0, 60.0)).pipe_with("xb", small("xb"));
    let scene = street.scene.line("pipes", small("stub"), &[(300.0, -60.0), (300.0, 0.0)]);
    let run = scene.audit("ten-states");
    let severity = |id| run.finding("min-diameter", id).unwrap()["severity"].clone();
    assert_eq!([severity("stub"), severity("xb")], ["note", "violation"]);
}
