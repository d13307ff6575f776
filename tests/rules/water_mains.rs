use super::*;

const BOTH: [(&str, &str); 2] = [("water", "water_mains"), ("reuse", "reuse_mains")];

/// A 12 in main, 100 ft north of the sewer.
fn main_of(role: &str, length: f64, changes: Value) -> Scene {
    sewer(json!({})).line(
        role,
        with(json!({ "id": "w", "diameter": 12, "material": "pvc", "cover": 4 }), changes),
        &[(0.0, 100.0), (length, 100.0)],
    )
}

fn on_a_lot(role: &str, changes: Value) -> Scene {
    main_of(role, 300.0, changes).rectangle("parcels", json!({}), (-50.0, 50.0), (350.0, 200.0))
}

#[test]
fn sizes_and_materials() {
    for (prefix, role) in BOTH {
        let sized = |size: Option<f64>| main_of(role, 300.0, json!({ "diameter": size }));
        limit("round-rock", &format!("{prefix}-main-size"), [12.0, 8.0, 6.0], "violation", sized);
        expect(&sized(Some(10.0)), "round-rock", &format!("{prefix}-main-size"), "violation");
        for (material, expected) in [
            (json!("hdpe"), "passed"),
            (json!("cast iron"), "violation"),
            (Value::Null, "not checked"),
        ] {
            expect(
                &main_of(role, 300.0, json!({ "material": material })),
                "round-rock",
                &format!("{prefix}-main-material"),
                expected,
            );
        }
    }
    expect(
        &main_of("water_mains", 20.0, json!({ "diameter": 6, "kind": "hydrant-lead" })),
        "round-rock",
        "water-main-size",
        "not applicable",
    );
}

#[test]
fn cover_and_depth() {
    let covered = |role: &'static str, paved: bool| {
        move |cover: Option<f64>| main_of(role, 300.0, json!({ "cover": cover, "paved": paved }))
    };
    limit(
        "round-rock",
        "water-main-cover",
        [3.55, 3.5, 3.45],
        "violation",
        covered("water_mains", false),
    );
    limit(
        "round-rock",
        "water-main-cover",
        [2.55, 2.5, 2.45],
        "violation",
        covered("water_mains", true),
    );
    limit(
        "round-rock",
        "water-main-depth",
        [7.95, 8.0, 8.05],
        "warning",
        covered("water_mains", true),
    );
    limit(
        "round-rock",
        "reuse-main-cover",
        [3.55, 3.5, 3.45],
        "warning",
        covered("reuse_mains", true),
    );
}

#[test]
fn on_private_land() {
    for (prefix, role) in BOTH {
        let strip = |scene: Scene, width: f64| {
            scene.rectangle(
                "easements",
                json!({}),
                (-20.0, 100.0 - width / 2.0),
                (320.0, 100.0 + width / 2.0),
            )
        };
        limit(
            "round-rock",
            &format!("{prefix}-easement-width"),
            [19.1, 19.0, 18.9],
            "violation",
            |width| perhaps(on_a_lot(role, json!({ "cover": 9 })), width, strip),
        );
        limit(
            "round-rock",
            &format!("{prefix}-main-clearance"),
            [15.05, 15.0, 14.95],
            "violation",
            |clear| {
                perhaps(on_a_lot(role, json!({})), clear, |scene, clear| {
                    scene.rectangle("buildings", json!({}), (100.0, 100.5 + clear), (150.0, 180.0))
                })
            },
        );
        let (rule, bare) = (format!("{prefix}-easement-missing"), on_a_lot(role, json!({})));
        expect(&bare, "round-rock", &rule, "not checked");
        expect(&strip(bare.clone(), 20.0), "round-rock", &rule, "passed");
        let severity = if prefix == "water" { "warning" } else { "violation" };
        expect(
            &bare.rectangle("easements", json!({}), (0.0, 150.0), (10.0, 160.0)),
            "round-rock",
            &rule,
            severity,
        );
    }
}

#[test]
fn hydrants_and_valves() {
    let marked = |role: &'static str, marks: &'static str, changes: Value| {
        move |gap: Option<f64>| {
            perhaps(main_of(role, gap.unwrap_or(300.0), changes.clone()), gap, |scene, gap| {
                scene.point(marks, json!({}), (0.0, 100.0)).point(marks, json!({}), (gap, 100.0))
            })
        }
    };
    limit(
        "round-rock",
        "hydrant-spacing",
        [499.0, 500.0, 502.0],
        "violation",
        marked("water_mains", "hydrants", json!({ "residential": true })),
    );
    limit(
        "round-rock",
        "hydrant-spacing",
        [299.0, 300.0, 302.0],
        "violation",
        marked("water_mains", "hydrants", json!({ "residential": false })),
    );
    limit(
        "round-rock",
        "valve-spacing",
        [1499.0, 1500.0, 1503.0],
        "violation",
        marked("water_mains", "valves", json!({})),
    );
    limit(
        "round-rock",
        "valve-spacing",
        [1999.0, 2000.0, 2004.0],
        "violation",
        marked("water_mains", "valves", json!({ "diameter": 24 })),
    );
    limit(
        "round-rock",
        "reuse-valve-spacing",
        [999.0, 1000.0, 1003.0],
        "violation",
        marked("reuse_mains", "valves", json!({ "residential": false })),
    );
}

/// A foot of 12 in main holds 5.875 gal, so 17.02 ft hold 100.
#[test]
fn dead_ends() {
    limit("round-rock", "water-dead-end", [16.0, 17.02, 18.0], "unverified", |length| {
        let stub = json!({ "id": "stub", "diameter": length.map(|_| 12) });
        let flushed = main_of("water_mains", 600.0, json!({}))
            .point("hydrants", json!({}), (0.0, 105.0))
            .point("hydrants", json!({}), (600.0, 105.0));
        flushed.line(
            "water_mains",
            stub,
            &[(300.0, 100.0), (300.0, 100.0 + length.unwrap_or(50.0))],
        )
    });
}

#[test]
fn other_utilities() {
    for (rule, role, other, least) in [
        ("reuse-separation", "reuse_mains", "water_mains", 4.0),
        ("water-storm-separation", "water_mains", "storm_mains", 1.5),
    ] {
        limit("round-rock", rule, [least + 0.05, least, least - 0.05], "violation", |clear| {
            perhaps(main_of(role, 300.0, json!({})), clear, |scene, clear| {
                scene.line(
                    other,
                    json!({ "diameter": 12 }),
                    &[(0.0, 101.0 + clear), (300.0, 101.0 + clear)],
                )
            })
        });
    }
    for (rule, role, other, least) in [
        ("reuse-crossing", "reuse_mains", "water_mains", 2.0),
        ("water-storm-crossing", "water_mains", "storm_mains", 1.5),
    ] {
        limit("round-rock", rule, [least + 0.05, least, least - 0.05], "violation", |clear| {
            let lower = json!({ "diameter": 12, "cover": clear.map(|clear| 5.0 + clear) });
            main_of(role, 300.0, json!({})).line(other, lower, &[(150.0, 50.0), (150.0, 150.0)])
        });
    }
    limit("round-rock", "reuse-sewer-separation", [1.55, 1.5, 1.45], "violation", |clear| {
        let y = clear.unwrap_or(1.6) + 10.0 / 12.0;
        sewer(json!({})).line(
            "reuse_mains",
            json!({ "diameter": clear.map(|_| 12) }),
            &[(0.0, y - clear.map_or(0.2, |_| 0.0)), (300.0, y)],
        )
    });
    limit("round-rock", "reuse-sewer-crossing", [1.55, 1.5, 1.45], "violation", |clear| {
        let top = clear.map(|clear| 498.5 + 8.0 / 12.0 + clear + 1.0);
        sewer(json!({})).line(
            "reuse_mains",
            json!({ "diameter": 12, "top_elevation": top }),
            &[(150.0, -50.0), (150.0, 50.0)],
        )
    });
}
