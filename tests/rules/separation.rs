use super::*;

/// An 8 in main alongside, this far clear of the 8 in sewer.
fn alongside(role: &'static str, pipe: Value, main: Value) -> impl Fn(Option<f64>) -> Scene {
    move |clear| {
        perhaps(sewer(pipe.clone()), clear, |scene, clear| {
            let y = clear + 8.0 / 12.0;
            scene.line(
                role,
                with(json!({ "id": "w", "diameter": 8 }), main.clone()),
                &[(40.0, y), (260.0, y)],
            )
        })
    }
}

/// A 12 in main that crosses where the sewer's invert is 498.5. A positive clearance is above it.
fn across(role: &'static str, pipe: Value) -> impl Fn(Option<f64>) -> Scene {
    move |clearance| {
        let top = clearance.map(|clear| {
            if clear > 0.0 { 498.5 + 8.0 / 12.0 + clear + 1.0 } else { 498.5 + clear }
        });
        sewer(pipe.clone()).line(
            role,
            json!({ "id": "w", "diameter": 12, "top_elevation": top }),
            &[(150.0, -50.0), (150.0, 50.0)],
        )
    }
}

fn clay() -> Value {
    json!({ "material": "clay", "encased": false })
}

#[test]
fn water_alongside() {
    let rule = "water-separation";
    limit(
        "texas",
        rule,
        [9.05, 9.0, 8.95],
        "violation",
        alongside("water_mains", clay(), json!({})),
    );
    limit(
        "austin",
        rule,
        [9.05, 9.0, 8.95],
        "unverified",
        alongside("water_mains", json!({}), json!({})),
    );
    limit(
        "brookings",
        rule,
        [10.05, 10.0, 9.95],
        "violation",
        alongside("water_mains", json!({}), json!({})),
    );
    let high = json!({ "top_elevation": 504 });
    limit(
        "round-rock",
        rule,
        [4.05, 4.0, 3.95],
        "violation",
        alongside("water_mains", json!({ "pressure_rating": 150 }), high.clone()),
    );
    limit(
        "ufc",
        rule,
        [6.05, 6.0, 5.95],
        "violation",
        alongside("water_mains", clay(), high.clone()),
    );
    expect(
        &alongside("water_mains", json!({ "pressure_rating": 100 }), high)(Some(6.0)),
        "texas",
        rule,
        "violation",
    );
    // At the top of the shared stretch the sewer's crown is 500.27, so 502.5 is not 2 ft above it.
    let sinking = alongside(
        "water_mains",
        json!({ "pressure_rating": 150 }),
        json!({ "top_elevation": 502.5 }),
    );
    expect(&sinking(Some(6.0)), "texas", rule, "violation");
}

#[test]
fn a_main_of_unknown_size_fails_or_passes_only_where_its_size_cannot_matter() {
    let sizeless = alongside("water_mains", clay(), json!({ "diameter": null }));
    for (clear, expected) in [(8.0, "violation"), (9.0, "not checked"), (10.0, "passed")] {
        expect(&sizeless(Some(clear)), "texas", "water-separation", expected);
    }
}

#[test]
fn a_steep_main_is_judged_on_distance_only_if_it_does_not_cross() {
    let with_main = |points: &[(f64, f64)]| {
        sewer(clay()).line("water_mains", json!({ "id": "w", "diameter": 8 }), points)
    };
    expect(&with_main(&[(150.0, 500.0), (150.0, 4.0)]), "texas", "water-separation", "violation");
    // The tip of a lead is not a main alongside.
    expect(&with_main(&[(150.0, 50.0), (150.0, 4.0)]), "texas", "water-separation", "note");
    // Mains that cross at 45° and 35° belong to `water-crossing`; one at 20° also runs alongside.
    for (rise, expected) in [(100.0, "passed"), (70.0, "passed"), (36.4, "violation")] {
        expect(&with_main(&[(50.0, -rise), (250.0, rise)]), "texas", "water-separation", expected);
    }
    expect(
        &with_main(&[(150.0, 50.0), (150.0, 4.0), (151.0, -50.0)]),
        "texas",
        "water-separation",
        "passed",
    );
    let next_pipe_crossed = with_main(&[(303.0, 50.0), (303.0, -50.0)]).line(
        "pipes",
        sound("q", clay()),
        &[(300.0, 0.0), (600.0, 0.0)],
    );
    expect(&next_pipe_crossed, "texas", "water-separation", "passed");
    expect(&with_main(&[(100.0, -20.0), (200.0, 20.0)]), "texas", "water-separation", "violation");
}

#[test]
fn water_crossings() {
    let (rule, rated) = ("water-crossing", json!({ "pressure_rating": 150 }));
    limit("texas", rule, [2.05, 2.0, 1.95], "violation", across("water_mains", clay()));
    limit("texas", rule, [2.05, 2.0, 1.95], "unverified", across("water_mains", json!({})));
    limit("austin", rule, [0.55, 0.5, 0.45], "violation", across("water_mains", rated.clone()));
    limit("round-rock", rule, [1.55, 1.5, 1.45], "violation", across("water_mains", rated.clone()));
    limit("texas", rule, [-1.05, -1.0, -0.95], "violation", across("water_mains", rated));
    limit("brookings", rule, [-1.55, -1.5, -1.45], "violation", across("water_mains", clay()));
    limit(
        "ufc",
        rule,
        [2.05, 2.0, 1.95],
        "violation",
        across("water_mains", json!({ "kind": "force" })),
    );
    for (pipe, expected) in
        [(clay(), "violation"), (json!({}), "unverified"), (json!({ "encased": true }), "passed")]
    {
        expect(&across("water_mains", pipe)(Some(-3.0)), "ufc", rule, expected);
    }
}

#[test]
fn each_crossing_has_its_own_finding_and_id() {
    let zigzag = [(100.0, -20.0), (100.0, 20.0), (200.0, 20.0), (200.0, -20.0)];
    let run = sewer(clay())
        .line("water_mains", json!({ "id": "w", "diameter": 8, "top_elevation": 500.5 }), &zigzag)
        .audit("texas");
    let ids: Vec<String> =
        run.findings("water-crossing").iter().map(|row| row["finding_id"].clone()).collect();
    assert_eq!(ids, ["water-crossing:pipe:p:w", "water-crossing:pipe:p:w:2"]);
}

#[test]
fn depths_stand_in_for_levels_at_a_crossing() {
    let pipe = json!({ "id": "p", "diameter": 12, "material": "clay", "upstream_depth": 7, "downstream_depth": 7 });
    let scene = Scene::default().line("pipes", pipe, &[(0.0, 0.0), (300.0, 0.0)]);
    let run = scene
        .line(
            "water_mains",
            json!({ "diameter": 12, "cover": 4 }),
            &[(150.0, -50.0), (150.0, 50.0)],
        )
        .audit("texas");
    assert_eq!(run.finding("water-crossing", "p").unwrap()["measured"], "1");
}

#[test]
fn storm_sewers() {
    limit(
        "round-rock",
        "storm-separation",
        [1.55, 1.5, 1.45],
        "violation",
        alongside("storm_mains", json!({}), json!({})),
    );
    limit(
        "brookings",
        "storm-separation",
        [10.05, 10.0, 9.95],
        "violation",
        alongside("storm_mains", json!({}), json!({})),
    );
    limit(
        "round-rock",
        "storm-crossing",
        [1.55, 1.5, 1.45],
        "violation",
        across("storm_mains", json!({})),
    );
    limit(
        "brookings",
        "storm-crossing",
        [1.55, 1.5, 1.45],
        "unverified",
        across("storm_mains", json!({})),
    );
    expect(
        &across("storm_mains", json!({}))(Some(0.5)),
        "brookings",
        "storm-crossing",
        "unverified",
    );
    expect(
        &across("storm_mains", json!({}))(Some(0.45)),
        "brookings",
        "storm-crossing",
        "violation",
    );
}

#[test]
fn buildings_and_wells() {
    let near = |clear: f64| clear + 4.0 / 12.0;
    limit("brookings", "building-clearance", [20.05, 20.0, 19.95], "warning", |clear| {
        perhaps(sewer(json!({})), clear, |scene, clear| {
            scene.rectangle("buildings", json!({}), (100.0, near(clear)), (150.0, 80.0))
        })
    });
    limit("ufc", "well-setback", [50.05, 50.0, 49.95], "violation", |clear| {
        perhaps(sewer(json!({})), clear, |scene, clear| {
            scene.point("wells", json!({}), (100.0, near(clear)))
        })
    });
}

#[test]
fn under_buildings() {
    let under = |pipe: Value, from: (f64, f64)| {
        sewer(pipe).rectangle("buildings", json!({}), from, (150.0, 40.0))
    };
    let (rule, well_over) = ("under-building", (100.0, -20.0));
    for (scene, standard, expected) in [
        (under(json!({}), (100.0, 1.0)), "brookings", "passed"),
        (under(json!({}), (100.0, -1.0)), "brookings", "unverified"),
        (under(json!({}), well_over), "brookings", "violation"),
        (under(json!({}), (-20.0, -20.0)), "brookings", "unverified"),
        (under(json!({}), well_over), "round-rock", "unverified"),
        (under(json!({ "encased": false }), well_over), "round-rock", "violation"),
        (under(json!({ "encased": true }), well_over), "round-rock", "passed"),
        (under(json!({}), well_over), "austin", "warning"),
        (sewer(json!({})), "austin", "not checked"),
    ] {
        expect(&scene, standard, rule, expected);
    }
    expect(&under(json!({}), well_over), "brookings", "building-clearance", "not applicable");
}

#[test]
fn protected_zones() {
    let zoned = |from, to| sewer(json!({})).rectangle("protected_zones", json!({}), from, to);
    expect(&zoned((-900.0, 10.0), (900.0, 110.0)), "austin", "protected-zone", "passed");
    expect(&zoned((-900.0, -50.0), (900.0, 50.0)), "austin", "protected-zone", "violation");
    expect(&zoned((100.0, -900.0), (200.0, 900.0)), "austin", "protected-zone", "unverified");
    expect(&sewer(json!({})), "austin", "protected-zone", "not checked");
}

#[test]
fn trees_in_street_features() {
    let island =
        || sewer(json!({})).rectangle("street_features", json!({}), (100.0, -30.0), (200.0, 30.0));
    let planted = |x: f64| {
        move |scene: Scene, clear: f64| {
            scene.point("trees", json!({ "canopy_radius": 5 }), (x, clear + 5.0 + 4.0 / 12.0))
        }
    };
    limit("austin", "feature-clearance", [7.55, 7.5, 7.45], "violation", |clear| {
        perhaps(island(), clear, planted(150.0))
    });
    expect(&planted(50.0)(island(), 2.0), "austin", "feature-clearance", "passed");
}
