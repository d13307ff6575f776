use super::capacity::carrying;
use super::*;

/// A 50 ft lateral into the middle of the sewer.
fn served(main: Value, lateral: Value) -> Scene {
    served_along(main, lateral, &[(150.0, 50.0), (150.0, 0.0)])
}

fn served_along(main: Value, lateral: Value, points: &[(f64, f64)]) -> Scene {
    let base = json!({ "id": "s", "diameter": 6, "material": "pvc", "slope": 2, "upstream_depth": 6, "downstream_depth": 6 });
    manhole(manhole(sewer(main), "a", (0.0, 0.0)), "b", (300.0, 0.0)).line(
        "laterals",
        with(base, lateral),
        points,
    )
}

#[test]
fn size_grade_cover_and_material() {
    let setting =
        |field: &'static str| move |value: Option<f64>| served(json!({}), json!({ field: value }));
    limit("austin", "lateral-size", [8.0, 6.0, 5.0], "violation", setting("diameter"));
    limit("brookings", "lateral-size", [6.0, 4.0, 3.0], "violation", |size| {
        let own = json!({ "diameter": size });
        services::service(lots::houses(), own, &[(90.0, 120.0), (90.0, 150.0)])
    });
    limit("round-rock", "lateral-slope", [1.05, 1.0, 0.89], "violation", setting("slope"));
    limit("ufc", "lateral-cover", [2.55, 2.5, 2.45], "violation", setting("upstream_depth"));
    limit("brookings", "lateral-cover", [5.55, 5.5, 5.45], "warning", setting("upstream_depth"));
    expect(&setting("upstream_depth")(Some(4.45)), "brookings", "lateral-cover", "violation");
    for (material, expected) in
        [(json!("pvc"), "passed"), (json!("clay"), "warning"), (Value::Null, "not checked")]
    {
        expect(
            &served(json!({}), json!({ "material": material })),
            "round-rock",
            "lateral-material",
            expected,
        );
    }
    expect(&setting("diameter")(Some(4.0)), "austin", "min-diameter", "passed");
}

#[test]
fn bends() {
    let bent = |offset: f64| {
        served_along(json!({}), json!({}), &[(150.0, 50.0), (150.0 + offset, 25.0), (150.0, 0.0)])
    };
    expect(&bent(1.9), "round-rock", "lateral-alignment", "passed");
    expect(&bent(2.1), "round-rock", "lateral-alignment", "warning");
}

#[test]
fn connections() {
    let rule = "lateral-connection";
    let on_main = |kind: &'static str| {
        move |size: Option<f64>| served(json!({ "diameter": size, "kind": kind }), json!({}))
    };
    limit("austin", rule, [12.0, 15.0, 18.0], "violation", on_main("gravity"));
    limit("round-rock", rule, [12.0, 15.0, 18.0], "warning", on_main("gravity"));
    expect(&on_main("gravity")(Some(24.0)), "round-rock", rule, "violation");
    expect(&on_main("force")(Some(2.0)), "austin", rule, "warning");
    expect(&on_main("force")(Some(3.0)), "austin", rule, "violation");
    limit("ufc", rule, [99.0, 100.0, 101.0], "violation", |length| {
        served_along(
            json!({}),
            json!({}),
            &[(150.0, length.unwrap_or(90.0)), (150.0, length.map_or(20.0, |_| 0.0))],
        )
    });
    let at_manhole =
        served_along(json!({ "diameter": 24 }), json!({}), &[(300.0, 50.0), (300.0, 0.0)]);
    expect(&at_manhole, "brookings", rule, "warning");
    expect(&at_manhole, "round-rock", rule, "passed");
}

#[test]
fn a_lateral_drawn_from_its_main_still_drains_to_it() {
    let scene = served_along(json!({}), json!({}), &[(150.0, 0.0), (150.0, 50.0)]).point(
        "loads",
        json!({ "average_flow": 10 }),
        (150.0, 60.0),
    );
    let run = scene.audit("austin");
    assert_eq!(
        [
            run.number("laterals", "s", "average_flow_gpm"),
            run.number("pipes", "p", "average_flow_gpm")
        ],
        [10.0, 10.0]
    );
    assert!(run.findings("manhole-missing").is_empty());
}

#[test]
fn siphons() {
    let siphon = |field: &'static str| {
        move |value: Option<f64>| sewer(json!({ "kind": "siphon", field: value }))
    };
    limit("ufc", "siphon-size", [8.0, 6.0, 4.0], "violation", siphon("diameter"));
    for (barrels, expected) in [
        (Some(3.0), "passed"),
        (Some(2.0), "passed"),
        (Some(1.0), "violation"),
        (None, "unverified"),
    ] {
        expect(&siphon("barrels")(barrels), "austin", "siphon-barrels", expected);
    }
    let twin = siphon("barrels")(None).line(
        "pipes",
        sound("q", json!({ "kind": "siphon" })),
        &[(0.0, 0.0), (150.0, 5.0), (300.0, 0.0)],
    );
    expect(&twin, "austin", "siphon-barrels", "passed");
    // 3 ft/s through 8 in is 470.0 gpm.
    limit(
        "austin",
        "siphon-velocity",
        [475.0, 470.02, 465.0],
        "violation",
        carrying(json!({ "kind": "siphon" })),
    );
}
