use super::*;

fn sized(size: Option<f64>) -> Scene {
    sewer(json!({ "diameter": size }))
}

/// A sewer of this size and slope in percent.
fn graded(size: f64) -> impl Fn(Option<f64>) -> Scene {
    move |percent| {
        let foot = percent.map(|percent| 500.0 - 3.0 * percent);
        sewer(
            json!({ "diameter": size, "downstream_invert": foot, "downstream_rim": foot.map(|foot| foot + 8.0), "paved": false }),
        )
    }
}

/// A sewer this deep at its lower end, and `other` deep at its upper.
fn buried(other: f64, more: Value) -> impl Fn(Option<f64>) -> Scene {
    move |depth| {
        sewer(with(
            json!({ "upstream_rim": 500.0 + other, "downstream_rim": depth.map(|depth| 497.0 + depth) }),
            more.clone(),
        ))
    }
}

fn spanning(size: f64) -> impl Fn(Option<f64>) -> Scene {
    move |length| match length {
        Some(length) => manhole(manhole(Scene::default(), "a", (0.0, 0.0)), "c", (length, 0.0))
            .line("pipes", sound("p", json!({ "diameter": size })), &[(0.0, 0.0), (length, 0.0)]),
        None => sewer(json!({})).feature("pipes", sound("q", json!({})), Value::Null),
    }
}

#[test]
fn sizes() {
    for standard in ["austin", "round-rock", "brookings", "ufc", "ten-states"] {
        limit(standard, "min-diameter", [10.0, 8.0, 7.0], "violation", sized);
    }
    expect(&sewer(json!({ "diameter": "200 mm" })), "austin", "min-diameter", "passed");
    limit("austin", "allowed-size", [8.0, 12.0, 10.0], "violation", sized);
    limit("austin", "allowed-size", [36.0, 42.0, 48.0], "warning", sized);
    expect(&sized(Some(6.0)), "austin", "allowed-size", "not applicable");
    limit("austin", "size-reduction", [15.0, 12.0, 10.0], "warning", |size| {
        sized(Some(12.0)).line(
            "pipes",
            sound("q", json!({ "diameter": size })),
            &[(300.0, 0.0), (600.0, 0.0)],
        )
    });
}

#[test]
fn materials() {
    for (standard, material, expected) in [
        ("round-rock", json!("Ductile Iron"), "passed"),
        ("round-rock", json!("VCP"), "warning"),
        ("round-rock", json!("zzz"), "not checked"),
        ("ufc", json!("clay"), "passed"),
        ("ufc", json!("asbestos cement"), "violation"),
        ("ufc", Value::Null, "not checked"),
    ] {
        expect(&sewer(json!({ "material": material })), standard, "material", expected);
    }
}

#[test]
fn slopes() {
    limit("austin", "min-slope", [0.51, 0.5, 0.48], "violation", graded(8.0));
    limit("round-rock", "min-slope", [0.26, 0.25, 0.23], "violation", graded(12.0));
    // Two thirds of the way from 0.22 % at 12 in to 0.15 % at 15 in.
    limit("ten-states", "min-slope", [0.18, 0.1734, 0.155], "violation", graded(14.0));
    // 2 ft/s in a full 8 in pipe needs (2 × 0.013 / 1.486 / (1/6)^(2/3))² = 0.334 %.
    limit("ufc", "min-slope", [0.34, 0.334, 0.315], "violation", graded(8.0));
    limit("round-rock", "max-slope", [8.39, 8.4, 8.41], "violation", graded(8.0));
    // 10 ft/s in a full 48 in pipe needs (10 × 0.013 / 1.486)² = 0.765 %.
    limit("round-rock", "max-slope", [0.75, 0.765, 0.775], "violation", graded(48.0));
    limit("austin", "adverse-slope", [0.01, 0.0, -0.02], "violation", graded(8.0));
    limit("austin", "steep-grade", [11.9, 12.0, 12.1], "warning", graded(8.0));
}

#[test]
fn a_hundredth_of_a_foot_of_fall_is_forgiven() {
    expect(&sewer(json!({ "downstream_invert": 498.51 })), "austin", "min-slope", "passed");
    expect(&sewer(json!({ "downstream_invert": 498.52 })), "austin", "min-slope", "note");
    // Up to 15 mm, which is 0.049 ft, a survey cannot be sure of the miss.
    expect(&sewer(json!({ "downstream_invert": 498.54 })), "austin", "min-slope", "note");
    expect(&sewer(json!({ "downstream_invert": 498.56 })), "austin", "min-slope", "violation");
}

#[test]
fn an_adverse_pipe_is_not_also_too_flat() {
    expect(&graded(8.0)(Some(-0.3)), "austin", "min-slope", "not applicable");
    expect(&graded(12.0)(Some(0.0)), "austin", "min-slope", "warning");
}

#[test]
fn a_missing_size_is_no_obstacle_where_every_size_gives_one_answer() {
    let sizeless = |foot: f64| sewer(json!({ "diameter": null, "downstream_invert": foot }));
    expect(&sizeless(497.0), "ten-states", "min-slope", "passed");
    expect(&sizeless(499.4), "ten-states", "min-slope", "not checked");
    expect(&sizeless(499.97), "ten-states", "min-slope", "violation");
}

#[test]
fn cover_and_depth() {
    let crown = 8.0 / 12.0;
    let over = |feet: f64| [feet + crown + 0.05, feet + crown, feet + crown - 0.05];
    limit("austin", "min-cover", over(3.5), "violation", buried(8.0, json!({ "paved": false })));
    limit("austin", "min-cover", over(5.5), "violation", buried(8.0, json!({ "paved": true })));
    limit("ufc", "min-cover", over(2.0), "violation", buried(8.0, json!({})));
    limit(
        "brookings",
        "min-cover",
        [5.1 + crown, 5.02 + crown, 4.95 + crown],
        "warning",
        buried(8.0, json!({})),
    );
    expect(&buried(8.0, json!({}))(Some(5.0 + crown)), "brookings", "min-cover", "note");
    limit("brookings", "min-depth", [7.05, 7.0, 6.95], "warning", buried(8.0, json!({})));
    limit("round-rock", "max-depth", [11.95, 12.0, 12.05], "warning", buried(8.0, json!({})));
    limit("brookings", "max-depth", [13.95, 14.0, 14.05], "note", buried(8.0, json!({})));
    expect(&buried(8.0, json!({}))(Some(5.0)), "austin", "min-cover", "not checked");
    expect(&buried(3.0, json!({}))(None), "austin", "min-cover", "violation");
    let in_street = buried(8.0, json!({}))(Some(5.0)).rectangle(
        "pavement",
        json!({}),
        (-10.0, -15.0),
        (310.0, 15.0),
    );
    expect(&in_street, "austin", "min-cover", "violation");
}

/// Ground at 508 and 505 ft at the manholes, with a creek bed at 501 ft half way.
fn over_a_creek(pipe: Value) -> Scene {
    let row: Vec<String> = (0..41)
        .map(|cell| {
            if (19..=21).contains(&cell) { 501.0 } else { 508.5 - 0.1 * f64::from(cell) }
                .to_string()
        })
        .collect();
    let (x, y) = support::ORIGIN;
    let grid = format!(
        "ncols 41\nnrows 5\nxllcorner {}\nyllcorner {}\ncellsize 10\n{}",
        x - 55.0,
        y - 25.0,
        (row.join(" ") + "\n").repeat(5)
    );
    sewer(pipe)
        .file("ground.asc", &grid)
        .settings("[layers.terrain]\npath = \"ground.asc\"\ncrs = \"EPSG:2277\"")
}

#[test]
fn terrain_finds_the_creek_between_sound_manholes() {
    let finding = over_a_creek(json!({})).audit("ufc").finding("min-cover", "p").unwrap();
    // At the creek's near bank the invert is 498.6, so the cover is 501 − 498.6 − 0.667.
    support::assert_near(finding["measured"].parse().unwrap(), 1.733, 0.02);
    assert_eq!(finding["basis"], "inferred");
}

#[test]
fn terrain_fills_missing_rims() {
    let run = over_a_creek(json!({ "upstream_rim": null, "downstream_rim": null })).audit("ufc");
    support::assert_near(run.number("pipes", "p", "depth_ft"), 8.0, 0.005);
    assert!(run.row("pipes", "p")["inferred"].contains("upstream_rim"));
}

#[test]
fn spacing() {
    limit("austin", "manhole-spacing", [499.0, 500.0, 506.0], "warning", spanning(8.0));
    limit("round-rock", "manhole-spacing", [399.0, 400.0, 406.0], "violation", spanning(21.0));
    limit("round-rock", "manhole-spacing", [399.0, 400.0, 406.0], "warning", spanning(24.0));
    limit("brookings", "manhole-spacing", [449.0, 450.0, 472.5], "warning", spanning(8.0));
    expect(&spanning(8.0)(Some(474.0)), "brookings", "manhole-spacing", "violation");
    limit("ufc", "manhole-spacing", [599.0, 600.0, 606.0], "violation", |length| {
        spanning(18.0)(length).table("loads", "node,average_flow\na,1000\n")
    });
    limit("ten-states", "manhole-spacing", [499.0, 500.0, 506.0], "violation", spanning(18.0));
    // A drawn length cannot show a miss of up to 5 ft.
    for length in [501.0, 504.5] {
        expect(&spanning(18.0)(Some(length)), "ten-states", "manhole-spacing", "note");
    }
}

#[test]
fn the_ufc_allows_a_long_run_only_where_it_scours() {
    // At 0.5 %, an 18 in pipe carries 3,334 gpm at 4.2 ft/s full, and reaches 2 ft/s at 135 gpm.
    let carrying = |length, column: &str, gpm: f64| {
        let scene =
            spanning(18.0)(Some(length)).table("loads", &format!("node,{column}\na,{gpm}\n"));
        scene.settings("[loads]\ninfiltration_by_area = \"0 gpd/acre\"")
    };
    let is = |scene: Scene, expected| expect(&scene, "ufc", "manhole-spacing", expected);
    is(carrying(600.0, "average_flow", 150.0), "passed");
    is(carrying(600.0, "average_flow", 100.0), "warning");
    is(carrying(600.0, "average_flow", 10.0), "violation");
    is(carrying(400.0, "average_flow", 10.0), "passed");
    is(spanning(18.0)(Some(600.0)), "not checked");
    let mut flat = spanning(18.0)(Some(600.0));
    flat.layers.get_mut("pipes").unwrap()[0]["properties"]["downstream_invert"] = json!(499.6);
    is(flat, "violation");
}

#[test]
fn a_manhole_on_the_middle_of_a_pipe_shortens_its_run() {
    let long = spanning(8.0)(Some(700.0));
    let mut no_layer = long.clone();
    no_layer.layers.remove("manholes");
    expect(&no_layer, "ufc", "manhole-spacing", "warning");
    expect(&long, "ufc", "manhole-spacing", "violation");
    expect(&manhole(long, "b", (350.0, 0.5)), "ufc", "manhole-spacing", "passed");
}

#[test]
fn alignment() {
    let bent = |offset: f64, length: f64| {
        Scene::default().line(
            "pipes",
            sound("p", json!({})),
            &[(0.0, 0.0), (length / 2.0, offset), (length, 0.0)],
        )
    };
    limit("austin", "alignment", [1.9, 1.999, 2.1], "violation", |offset| {
        offset.map_or(spanning(8.0)(None), |offset| bent(offset, 60.0))
    });
    expect(&bent(3.0, 400.0), "austin", "alignment", "passed");
    expect(&bent(30.0, 400.0), "ufc", "alignment", "warning");
}

#[test]
fn missing_manholes() {
    let joined = |second: Value, end: (f64, f64)| {
        let lower = sound(
            "q",
            with(
                json!({ "upstream_invert": 497, "downstream_invert": 494, "downstream_rim": 502 }),
                second,
            ),
        );
        manhole(
            manhole(sewer(json!({})).line("pipes", lower, &[(300.0, 0.0), end]), "a", (0.0, 0.0)),
            "c",
            end,
        )
    };
    let straight = (600.0, 0.0);
    for (second, end, standard, expected) in [
        (json!({}), straight, "austin", "passed"),
        (json!({}), (599.0, 20.0), "austin", "passed"),
        (json!({}), (598.0, 32.0), "austin", "violation"),
        (json!({ "diameter": 12 }), straight, "ufc", "violation"),
        (json!({ "downstream_invert": 492 }), straight, "ufc", "violation"),
        (json!({ "material": "clay" }), straight, "round-rock", "violation"),
        (json!({ "material": "clay" }), straight, "ufc", "passed"),
        (json!({ "diameter": null }), straight, "ufc", "not checked"),
        (json!({ "diameter": 12, "from": "unmapped" }), straight, "ufc", "not checked"),
    ] {
        expect(&joined(second, end), standard, "manhole-missing", expected);
    }
    let open_top = manhole(sewer(json!({})), "b", (300.0, 0.0));
    expect(&open_top, "austin", "manhole-missing", "violation");
    expect(&open_top, "round-rock", "manhole-missing", "passed");
    expect(&sewer(json!({})), "austin", "manhole-missing", "not checked");
}

#[test]
fn a_branch_that_ends_on_the_middle_of_a_main_needs_a_manhole() {
    let scene =
        sewer(json!({})).line("pipes", sound("q", json!({})), &[(150.0, 200.0), (150.0, 0.5)]);
    let scene =
        manhole(manhole(manhole(scene, "a", (0.0, 0.0)), "b", (300.0, 0.0)), "c", (150.0, 200.0));
    assert!(
        scene.audit("ufc").finding("manhole-missing", "p").unwrap()["message"]
            .contains("mains join")
    );
}

/// 12 ft of cover in a 3 ft trench bears 2,686 lb/ft, so with bedding 1.9 and safety 1.5 the
/// pipe needs a strength of 2,120.
#[test]
fn pipe_loading() {
    limit("ufc", "pipe-loading", [2200.0, 2120.2, 2100.0], "violation", |strength| {
        let pipe = json!({ "material": "clay", "diameter": 12, "strength": strength, "bedding_factor": 1.9, "trench_width": 3, "paved": false });
        buried(13.0, pipe)(Some(13.0))
    });
    // Under 2 ft of cover, table 5-1 at (0.167, 0.75) gives 0.164, so a wheel adds
    // 0.164 × 16,000 × 1.35 / 3 = 1,181 to the prism's 160 lb/ft.
    let shallow = |paved: Value| {
        buried(2.0 + 8.0 / 12.0, json!({ "strength": 1500, "bedding_factor": 1.1, "paved": paved }))(
            Some(2.0 + 8.0 / 12.0),
        )
    };
    support::assert_near(
        shallow(json!(true)).audit("ufc").finding("pipe-loading", "p").unwrap()["measured"]
            .parse()
            .unwrap(),
        1341.0,
        0.01,
    );
    expect(&shallow(json!(false)), "ufc", "pipe-loading", "passed");
    expect(&shallow(Value::Null), "ufc", "pipe-loading", "not checked");
}
