use super::*;

fn between_manholes(changes: Value) -> Scene {
    manhole(manhole(sewer(changes), "a", (0.0, 0.0)), "b", (300.0, 0.0))
}

#[test]
fn bad_data_is_not_a_bad_pipe() {
    for changes in [
        json!({ "upstream_invert": 0 }),
        json!({ "upstream_invert": 0, "upstream_rim": null, "downstream_rim": null }),
        json!({ "upstream_invert": 0, "downstream_invert": 0 }),
        json!({ "downstream_invert": 9999 }),
        json!({ "downstream_invert": -99 }),
        json!({ "upstream_invert": 50 }),
        json!({ "upstream_invert": 125, "upstream_rim": null, "downstream_rim": null }),
        json!({ "upstream_invert": 510 }),
        json!({ "upstream_rim": 9999 }),
        json!({ "diameter": 9999 }),
        json!({ "diameter": "eight" }),
    ] {
        let findings = sewer(changes.clone()).audit("round-rock,brookings").table("findings");
        let rules: Vec<&str> = findings
            .iter()
            .map(|row| row["rule"].as_str())
            .filter(|rule| *rule != "dead-end")
            .collect();
        assert_eq!(rules, ["suspect-value"], "{changes}");
    }
}

#[test]
fn real_levels_at_and_below_zero_are_kept() {
    let coastal = json!({ "upstream_invert": 0, "downstream_invert": -3, "upstream_rim": 8, "downstream_rim": 5 });
    assert_eq!(sewer(coastal.clone()).audit("austin").number("pipes", "p", "slope_pct"), 1.0);
    expect(&sewer(coastal), "austin", "suspect-value", "passed");
}

#[test]
fn inverts_come_from_the_pipe_then_its_depth_then_the_manhole() {
    let pipe = json!({ "id": "p", "diameter": 8, "upstream_depth": 6 });
    let scene = Scene::default().line("pipes", pipe, &[(0.0, 0.0), (300.0, 0.0)]);
    let scene = scene.point("manholes", json!({ "rim": 508, "invert": 500 }), (0.0, 0.0)).point(
        "manholes",
        json!({ "rim": 505, "depth": 4 }),
        (300.0, 0.0),
    );
    let run = scene.audit("austin");
    let row = run.row("pipes", "p");
    assert_eq!([&row["upstream_invert_ft"], &row["downstream_invert_ft"]], ["502", "501"]);
    assert!(row["inferred"].starts_with("downstream_invert"));
    assert_eq!(run.finding("min-slope", "p").unwrap()["basis"], "inferred");
}

#[test]
fn geometry_faults() {
    let second =
        |geometry: Value| sewer(json!({})).feature("pipes", sound("q", json!({})), geometry);
    let (x, y) = support::ORIGIN;
    let in_parts = |gap: f64| json!({ "type": "MultiLineString", "coordinates": [[[x + 100.0 + gap, y + 50.0], [x + 300.0, y + 50.0]], [[x, y + 50.0], [x + 100.0, y + 50.0]]] });
    expect(&second(Value::Null), "austin", "bad-geometry", "warning");
    expect(
        &second(json!({ "type": "LineString", "coordinates": [[x, y], [x, y]] })),
        "austin",
        "bad-geometry",
        "warning",
    );
    expect(&second(in_parts(0.0)), "austin", "bad-geometry", "passed");
    expect(&second(in_parts(20.0)), "austin", "bad-geometry", "warning");
}

#[test]
fn duplicates() {
    let run = sewer(json!({}))
        .line("pipes", sound("p", json!({})), &[(0.0, 50.0), (200.0, 50.0)])
        .audit("austin");
    assert_eq!(
        run.findings("duplicate-id").iter().map(|row| &row["asset_id"]).collect::<Vec<_>>(),
        ["p#2"]
    );
    let copy = |y: f64| {
        sewer(json!({})).line(
            "pipes",
            sound("q", json!({})),
            &[(300.0, 0.0), (150.0, y), (0.0, 0.0)],
        )
    };
    assert_eq!(
        copy(0.0).audit("austin").finding("duplicate-geometry", "q").unwrap()["related_id"],
        "p"
    );
    expect(&copy(5.0), "austin", "duplicate-geometry", "passed");
    let stacked = manhole(between_manholes(json!({})), "c", (0.0, 0.0));
    expect(&stacked, "austin", "duplicate-geometry", "warning");
    expect(&stacked, "austin", "orphan-manhole", "passed");
}

#[test]
fn mismatches() {
    limit("austin", "slope-mismatch", [1.2, 1.25, 1.27], "note", |slope| {
        sewer(json!({ "slope": slope.unwrap_or(1.0), "upstream_invert": slope.map(|_| 500) }))
    });
    limit("austin", "length-mismatch", [325.0, 330.0, 331.0], "note", |length| match length {
        Some(length) => sewer(json!({ "length": length })),
        None => sewer(json!({})).feature("pipes", sound("q", json!({ "length": 10 })), Value::Null),
    });
    limit("austin", "endpoint-mismatch", [9.0, 9.99, 11.0], "warning", |gap| {
        perhaps(sewer(json!({ "to": "b" })), gap, |scene, gap| manhole(scene, "b", (300.0, gap)))
    });
    expect(&between_manholes(json!({ "to": "nowhere" })), "austin", "endpoint-mismatch", "note");
    expect(&manhole(sewer(json!({})), "b", (303.0, 0.0)), "austin", "endpoint-mismatch", "warning");
}

#[test]
fn directions() {
    expect(
        &between_manholes(json!({ "from": "a", "to": "b" })),
        "austin",
        "reversed-line",
        "passed",
    );
    expect(&between_manholes(json!({ "from": "b" })), "austin", "reversed-line", "note");
    expect(&between_manholes(json!({})), "austin", "reversed-line", "not checked");
    let backwards =
        between_manholes(json!({ "from": "b", "to": "a" })).audit("austin").row("pipes", "p");
    assert_eq!([&backwards["from"], &backwards["slope_pct"]], ["b", "1"]);
}

#[test]
fn loose_ends() {
    expect(
        &manhole(between_manholes(json!({})), "c", (150.0, 50.0)),
        "austin",
        "orphan-manhole",
        "note",
    );
    expect(&between_manholes(json!({})), "austin", "dead-end", "note");
    expect(
        &sewer(json!({})).point("manholes", json!({ "kind": "outfall" }), (300.0, 0.0)),
        "austin",
        "dead-end",
        "passed",
    );
    for (load, expected) in [("a,3", "passed"), ("zz,3", "warning"), ("a,", "warning")] {
        expect(
            &between_manholes(json!({})).table("loads", &format!("node,dwellings\n{load}\n")),
            "austin",
            "unassigned-load",
            expected,
        );
    }
    let at = |y: f64| sewer(json!({})).point("loads", json!({ "dwellings": 1 }), (150.0, y));
    expect(&at(299.0), "austin", "unassigned-load", "passed");
    expect(&at(301.0), "austin", "unassigned-load", "warning");
}

#[test]
fn a_loop_is_reported_and_its_load_gets_out() {
    let ring = sewer(json!({}))
        .line("pipes", sound("q", json!({})), &[(300.0, 0.0), (150.0, 200.0)])
        .line("pipes", sound("r", json!({})), &[(150.0, 200.0), (0.0, 0.0)])
        .line("pipes", sound("out", json!({})), &[(300.0, 0.0), (600.0, 0.0)])
        .point("loads", json!({ "average_flow": 10 }), (150.0, 200.0));
    let run = ring.audit("austin");
    assert_eq!(run.findings("flow-loop").len(), 3);
    assert_eq!(run.number("pipes", "out", "average_flow_gpm"), 10.0);
    assert_eq!(run.row("pipes", "p")["average_flow_gpm"], "");
}
