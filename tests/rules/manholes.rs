use super::*;

/// Manhole `m`, 8 ft deep, between sewers `p` and `q`. The outlet's invert is 497.
fn through(own: Value, inlet: Value, outlet: Value) -> Scene {
    turning(own, inlet, outlet, (600.0, 0.0))
}

fn turning(own: Value, inlet: Value, outlet: Value, end: (f64, f64)) -> Scene {
    let rimless = json!({ "upstream_rim": null, "downstream_rim": null });
    let lower = with(
        with(rimless.clone(), json!({ "upstream_invert": 497, "downstream_invert": 494 })),
        outlet,
    );
    sewer(with(with(rimless, json!({ "upstream_invert": 510, "downstream_invert": 497.2 })), inlet))
        .line("pipes", sound("q", lower), &[(300.0, 0.0), end])
        .point(
            "manholes",
            with(json!({ "id": "m", "rim": 505, "diameter": 48 }), own),
            (300.0, 0.0),
        )
}

fn plain(own: Value) -> Scene {
    through(own, json!({}), json!({}))
}

fn inlet_at(height: Option<f64>) -> Value {
    json!({ "downstream_invert": height.map(|height| 497.0 + height) })
}

#[test]
fn diameters() {
    let on_main = |size: f64, rim: f64| {
        move |diameter| {
            through(
                json!({ "diameter": diameter, "rim": rim }),
                json!({}),
                json!({ "diameter": size }),
            )
        }
    };
    limit("austin", "manhole-diameter", [60.0, 48.0, 42.0], "violation", on_main(15.0, 516.9));
    limit("austin", "manhole-diameter", [72.0, 60.0, 48.0], "violation", on_main(15.0, 517.0));
    limit("austin", "manhole-diameter", [72.0, 60.0, 48.0], "violation", on_main(24.0, 527.0));
    limit("austin", "manhole-diameter", [84.0, 72.0, 60.0], "violation", on_main(8.0, 527.1));
    limit("round-rock", "manhole-diameter", [60.0, 48.0, 42.0], "violation", on_main(18.0, 505.0));
    limit("round-rock", "manhole-diameter", [72.0, 60.0, 48.0], "violation", on_main(21.0, 505.0));
    limit("round-rock", "manhole-diameter", [96.0, 84.0, 72.0], "violation", on_main(48.0, 505.0));
    limit("brookings", "manhole-diameter", [72.0, 60.0, 48.0], "violation", on_main(18.0, 505.0));
    expect(
        &plain(json!({ "kind": "cleanout", "diameter": 6 })),
        "austin",
        "manhole-diameter",
        "not applicable",
    );
}

#[test]
fn drops() {
    let dropping = |own: Value| {
        move |height| through(with(json!({ "rim": 511 }), own.clone()), inlet_at(height), json!({}))
    };
    limit("ufc", "manhole-drop", [1.45, 1.5, 1.56], "violation", dropping(json!({ "drop": "no" })));
    limit("ufc", "manhole-drop", [1.45, 1.5, 1.56], "unverified", dropping(json!({})));
    limit(
        "ten-states",
        "manhole-drop",
        [1.9, 1.98, 2.06],
        "violation",
        dropping(json!({ "drop": "no" })),
    );
    // Ten States asks for a drop pipe from 24 in, but a survey cannot place a drop within 15 mm.
    for height in [2.0, 2.04] {
        expect(
            &dropping(json!({ "drop": "no" }))(Some(height)),
            "ten-states",
            "manhole-drop",
            "note",
        );
    }
    // Brookings measures to 0.8 of the outlet's depth, 0.533 ft up.
    limit(
        "brookings",
        "manhole-drop",
        [2.5, 2.533, 2.6],
        "violation",
        dropping(json!({ "drop": "no" })),
    );
    limit("round-rock", "manhole-drop", [7.9, 8.0, 8.1], "violation", dropping(json!({})));
    expect(&dropping(json!({ "drop": "yes" }))(Some(4.0)), "ufc", "manhole-drop", "passed");

    let of_size = |size| {
        through(
            json!({}),
            with(inlet_at(Some(3.0)), json!({ "diameter": size })),
            json!({ "diameter": size }),
        )
    };
    limit("austin", "manhole-drop", [12.0, 15.0, 18.0], "violation", of_size);
    limit("round-rock", "manhole-drop", [12.0, 15.0, 18.0], "warning", of_size);
    let deep = |own: Value| through(own, inlet_at(Some(3.0)), json!({}));
    limit("austin", "manhole-drop", [14.9, 15.0, 15.1], "violation", |depth| {
        deep(json!({ "rim": depth.map(|depth| 497.0 + depth), "drop": "external" }))
    });
    expect(&deep(json!({ "rim": 515, "drop": "internal" })), "austin", "manhole-drop", "violation");
    expect(
        &deep(json!({ "rim": 515, "drop": "internal", "diameter": 60 })),
        "austin",
        "manhole-drop",
        "passed",
    );
}

#[test]
fn fall_across() {
    let falling = |end| move |height| turning(json!({}), inlet_at(height), json!({}), end);
    limit("austin", "manhole-fall", [0.12, 0.1, 0.04], "violation", falling((600.0, 0.0)));
    limit("brookings", "manhole-fall", [0.12, 0.1, 0.04], "violation", falling((600.0, 0.0)));
    limit("brookings", "manhole-fall", [0.22, 0.2, 0.14], "violation", falling((300.0, 300.0)));
    // 12 mm short is within what a survey can show.
    expect(&falling((600.0, 0.0))(Some(0.06)), "austin", "manhole-fall", "note");
}

#[test]
fn one_level_for_every_manhole_leaves_the_fall_unknown() {
    let scene = (0..40).fold(Scene::default(), |scene, number| {
        let (x, top) = (300.0 * f64::from(number), 500 - 3 * number);
        let pipe = json!({ "id": number, "diameter": 8, "upstream_invert": top, "downstream_invert": top - 3 });
        manhole(scene.line("pipes", pipe, &[(x, 0.0), (x + 300.0, 0.0)]), &number.to_string(), (x, 0.0))
    });
    expect(&scene, "austin", "manhole-fall", "not checked");
}

#[test]
fn crowns() {
    // From 8 to 14 in the crowns match with 0.5 ft of fall, and the 0.8 points with 0.4.
    let widening = |height| through(json!({}), inlet_at(height), json!({ "diameter": 14 }));
    limit("round-rock", "crown-match", [0.55, 0.5, 0.41], "violation", widening);
    limit("ufc", "crown-match", [0.55, 0.5, 0.41], "violation", widening);
    limit("austin", "crown-match", [0.55, 0.5, 0.41], "warning", widening);
    limit("brookings", "crown-match", [0.45, 0.4, 0.31], "violation", widening);
    // 21 mm is within what two levels and a recorded size can show.
    expect(&widening(Some(0.43)), "round-rock", "crown-match", "note");
}

#[test]
fn covers_and_linings() {
    for (own, standard, rule, expected) in [
        (json!({ "paved": false, "watertight": true }), "round-rock", "manhole-cover", "passed"),
        (
            json!({ "paved": false, "watertight": false }),
            "round-rock",
            "manhole-cover",
            "violation",
        ),
        (
            json!({ "paved": true, "watertight": false }),
            "round-rock",
            "manhole-cover",
            "not applicable",
        ),
        (json!({ "paved": true, "watertight": false }), "austin", "manhole-cover", "not checked"),
        (json!({ "paved": false }), "round-rock", "manhole-cover", "not checked"),
        (json!({ "lined": true }), "austin", "manhole-lining", "passed"),
        (json!({ "lined": false }), "austin", "manhole-lining", "violation"),
        (json!({ "lined": false }), "brookings", "manhole-lining", "not applicable"),
        (json!({}), "austin", "manhole-lining", "not checked"),
    ] {
        expect(&plain(own), standard, rule, expected);
    }
    let in_zone = plain(json!({ "paved": true, "watertight": false })).rectangle(
        "recharge_zones",
        json!({}),
        (0.0, -50.0),
        (400.0, 50.0),
    );
    expect(&in_zone, "austin", "manhole-cover", "violation");
    expect(
        &through(json!({ "lined": false }), json!({}), json!({ "diameter": 15 })),
        "brookings",
        "manhole-lining",
        "violation",
    );
}

#[test]
fn floods() {
    let flooded = |own: Value| {
        move |level| {
            plain(own.clone()).rectangle(
                "floodplains",
                json!({ "flood_elevation": level }),
                (0.0, -50.0),
                (400.0, 50.0),
            )
        }
    };
    limit("brookings", "manhole-flood", [503.9, 504.0, 504.1], "violation", flooded(json!({})));
    limit(
        "ufc",
        "manhole-flood",
        [504.9, 505.0, 505.1],
        "violation",
        flooded(json!({ "watertight": false })),
    );
    expect(&flooded(json!({}))(Some(506.0)), "ufc", "manhole-flood", "unverified");
    expect(&flooded(json!({ "watertight": false }))(None), "austin", "manhole-flood", "violation");
    expect(&flooded(json!({ "watertight": true }))(None), "austin", "manhole-flood", "passed");
    expect(&plain(json!({})), "austin", "manhole-flood", "not checked");
}

#[test]
fn water_mains_nearby() {
    // A 48 in manhole and a 12 in main take up 2.5 ft between their centres.
    let beside = |own: Value, main: Value| {
        move |clear| {
            perhaps(plain(own.clone()), clear, |scene, clear| {
                scene.line(
                    "water_mains",
                    with(json!({ "diameter": 12 }), main.clone()),
                    &[(200.0, clear + 2.5), (400.0, clear + 2.5)],
                )
            })
        }
    };
    let rule = "manhole-water-separation";
    limit(
        "austin",
        rule,
        [9.05, 9.0, 8.95],
        "violation",
        beside(json!({ "watertight": false }), json!({})),
    );
    limit(
        "texas",
        rule,
        [9.05, 9.0, 8.95],
        "violation",
        beside(json!({}), json!({ "encased": false })),
    );
    limit("round-rock", rule, [9.05, 9.0, 8.95], "unverified", beside(json!({}), json!({})));
    expect(&beside(json!({ "watertight": true }), json!({}))(Some(5.0)), "austin", rule, "passed");
}
