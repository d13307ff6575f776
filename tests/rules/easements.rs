use super::*;

fn on_a_lot(depth: f64) -> Scene {
    sewer(json!({ "downstream_rim": 497.0 + depth, "upstream_rim": 506 })).rectangle(
        "parcels",
        json!({ "id": "lot" }),
        (-50.0, -100.0),
        (350.0, 100.0),
    )
}

fn strip(scene: Scene, right: f64, left: f64) -> Scene {
    scene.rectangle("easements", json!({}), (-20.0, -right), (320.0, left))
}

fn centred(depth: f64) -> impl Fn(Option<f64>) -> Scene {
    move |width| {
        perhaps(on_a_lot(depth), width, |scene, width| strip(scene, width / 2.0, width / 2.0))
    }
}

#[test]
fn widths() {
    let around = |width: f64| [width + 0.1, width, width - 0.1];
    for (standard, depth, width) in [
        ("austin", 7.0, 15.0),
        ("austin", 12.0, 24.0),
        ("round-rock", 8.0, 15.0),
        ("round-rock", 10.5, 20.0),
        ("brookings", 10.0, 20.0),
        ("brookings", 12.3, 28.0),
        ("brookings", 30.0, 78.0),
    ] {
        limit(standard, "easement-width", around(width), "violation", centred(depth));
    }
}

#[test]
fn with_no_depth_only_the_least_width_can_fail() {
    let depthless = |half: f64| {
        strip(sewer(json!({ "upstream_rim": null, "downstream_rim": null })), half, half)
    };
    for standard in ["austin", "round-rock", "brookings"] {
        expect(&depthless(7.0), standard, "easement-width", "violation");
        expect(&depthless(12.0), standard, "easement-width", "not checked");
    }
}

#[test]
fn ends_corners_and_streets_are_no_narrowing() {
    let easement = |corners: &[(f64, f64)]| on_a_lot(7.0).polygon("easements", json!({}), corners);
    let skew_end = easement(&[(-20.0, -10.0), (280.0, -10.0), (330.0, 10.0), (-20.0, 10.0)]);
    let pointed_end =
        easement(&[(-20.0, -10.0), (290.0, -10.0), (302.0, 0.0), (290.0, 10.0), (-20.0, 10.0)]);
    let bent = Scene::default()
        .line(
            "pipes",
            sound("p", json!({ "upstream_rim": 507, "downstream_rim": 504 })),
            &[(0.0, 0.0), (150.0, 0.0), (150.0, 150.0)],
        )
        .line("easements", json!({ "width": 16 }), &[(0.0, 0.0), (150.0, 0.0), (150.0, 150.0)]);
    let along_street =
        sewer(json!({})).rectangle("parcels", json!({}), (-50.0, -5.0), (350.0, 100.0));
    for scene in [&skew_end, &pointed_end, &bent] {
        expect(scene, "austin", "easement-width", "passed");
        expect(scene, "austin", "easement-centering", "passed");
    }
    expect(&strip(along_street, 5.0, 5.0), "austin", "easement-width", "not applicable");
}

#[test]
fn a_taper_is_a_narrowing() {
    let waist =
        [(-20.0, -10.0), (150.0, -5.0), (320.0, -10.0), (320.0, 10.0), (150.0, 5.0), (-20.0, 10.0)];
    let finding = on_a_lot(7.0)
        .polygon("easements", json!({}), &waist)
        .audit("austin")
        .finding("easement-width", "p")
        .unwrap();
    support::assert_near(finding["measured"].parse().unwrap(), 10.0, 0.005);
}

#[test]
fn centring() {
    limit("austin", "easement-centering", [1.95, 2.0, 2.05], "violation", |offset| {
        perhaps(on_a_lot(7.0), offset, |scene, offset| strip(scene, 15.0 - offset, 15.0 + offset))
    });
    let with_branch = strip(on_a_lot(7.0), 10.0, 10.0).rectangle(
        "easements",
        json!({}),
        (140.0, 0.0),
        (160.0, 90.0),
    );
    expect(&with_branch, "austin", "easement-centering", "passed");
}

#[test]
fn missing_easements() {
    // The maps may be 2 ft out, so a gap counts from twice that.
    limit("austin", "easement-missing", [0.0, 3.99, 4.2], "violation", |gap| {
        perhaps(on_a_lot(7.0), gap, |scene, gap| {
            scene.rectangle("easements", json!({}), (-20.0, -10.0), (300.0 - gap, 10.0))
        })
    });
    let elsewhere =
        |scene: Scene| scene.rectangle("easements", json!({}), (0.0, 500.0), (10.0, 510.0));
    let street = |to: f64| {
        elsewhere(sewer(json!({})).rectangle(
            "rights_of_way",
            json!({}),
            (-50.0, -30.0),
            (to, 30.0),
        ))
    };
    expect(&street(350.0), "brookings", "easement-missing", "passed");
    assert_eq!(
        street(200.0).audit("brookings").finding("easement-missing", "p").unwrap()["measured"],
        "100"
    );
    expect(&elsewhere(sewer(json!({}))), "austin", "easement-missing", "not checked");
    let on_the_lot_line =
        elsewhere(sewer(json!({})).rectangle("parcels", json!({}), (-50.0, -1.0), (350.0, 100.0)));
    expect(&on_the_lot_line, "austin", "easement-missing", "passed");
}
