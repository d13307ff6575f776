//! What looks like a fault and is not one, or is less of one, beside the real fault that it resembles.

use super::*;

fn severity(run: &Run, rule: &str, id: &str) -> String {
    run.finding(rule, id).map_or("none".to_owned(), |row| row["severity"].clone())
}

fn roots(run: &Run, rule: &str) -> Vec<String> {
    ids(run.findings(rule).into_iter().filter(|row| row["cause"].is_empty()), "asset_id")
}

/// The street with a branch into `m6`, whose pieces have these lengths and a manhole at each head.
fn branched(size: u8, lengths: &[f64], drop: f64) -> Scene {
    let (mut scene, mut north) = (street(), 0.0);
    for (number, length) in lengths.iter().enumerate() {
        let [head, foot] = [north + length, north];
        let level = |north: f64| top(6) + drop + north * 0.02;
        let pipe = json!({
            "id": format!("b{number}"), "diameter": size,
            "upstream_invert": level(head), "downstream_invert": level(foot),
        });
        let at = |north| (6.0 * SPACING, north);
        scene = scene.line("pipes", pipe, &[at(head), at(foot)]);
        scene = scene.point("manholes", json!({ "id": format!("n{number}") }), at(head));
        north = head;
    }
    scene
}

#[test]
fn a_short_branch_of_a_services_size_is_not_held_to_a_mains_limits() {
    // 15 m is 49 ft.
    for (size, lengths, too_small, drop) in [
        (6, &[30.0][..], "note", "note"),
        (4, &[15.0, 15.0, 15.0], "note", "note"),
        (6, &[60.0], "violation", "warning"),
        (6, &[30.0, 80.0], "violation", "warning"),
        (8, &[30.0], "none", "warning"),
    ] {
        let run = audit(&branched(size, lengths, 3.0));
        assert_eq!(severity(&run, "min-diameter", "b0"), too_small, "{lengths:?}");
        assert_eq!(severity(&run, "manhole-drop", "m6"), drop, "{lengths:?}");
    }
}

#[test]
fn ids_turn_a_line_with_no_manhole_layer_unless_the_levels_object() {
    let named = |exchanged: usize| {
        let mut scene = (0..12).fold(street(), |scene, it| {
            let [from, to] = if it == exchanged { [it + 1, it] } else { [it, it + 1] };
            with(
                scene,
                &format!("p{it}"),
                json!({ "from": format!("m{from}"), "to": format!("m{to}") }),
            )
        });
        scene.layers.remove("manholes");
        scene
    };
    for backwards in [&[5][..], &[5, 6], &[0, 11]] {
        let mut scene = named(usize::MAX);
        for &number in backwards {
            let line = &mut scene.layers.get_mut("pipes").unwrap()[number]["geometry"];
            line["coordinates"].as_array_mut().unwrap().reverse();
        }
        let run = audit(&scene);
        assert_eq!(run.findings("reversed-line").len(), backwards.len(), "{backwards:?}");
        assert!(suspects(&run).is_empty() && design_faults(&run).is_empty(), "{backwards:?}");
    }
    assert!(audit(&named(5)).findings("reversed-line").is_empty());
}

#[test]
fn a_floor_a_little_below_the_pipes_may_be_a_sump() {
    for (below, expected) in [(10.0, "note"), (100.0, "warning"), (-5.0, "warning")] {
        let run = audit(&with(street(), "m6", json!({ "invert": top(6) - below })));
        assert_eq!(severity(&run, "suspect-value", "m6"), expected, "{below}");
    }
}

#[test]
fn a_rim_that_a_pipe_and_the_depth_bear_out_outweighs_a_pipe_above_it() {
    let high = json!({ "id": "high", "diameter": 8, "upstream_invert": top(6) + 14.0, "downstream_invert": top(6) + 12.0 });
    let scene = with(street(), "m6", json!({ "depth": 9 }));
    let run = audit(&scene.line("pipes", high, &[(6.0 * SPACING, 200.0), (6.0 * SPACING, 0.0)]));
    assert_eq!(suspects(&run), ["high"]);
}

#[test]
fn a_deep_drop_manhole_is_not_mended_into_a_chute() {
    // A branch comes down a bank, drops 20 ft in `n0`, and goes on at its recorded 2 %.
    let scene = with(branched(8, &[60.0, 200.0], 0.1), "b0", json!({ "slope": 2 }));
    let scene = with(scene, "n0", json!({ "rim": top(6) + 28.0 }));
    let upper = json!({ "upstream_invert": top(6) + 31.3, "downstream_invert": top(6) + 21.3 });
    let run = audit(&with(scene, "b1", upper));
    assert_invert(&run, "b0", "upstream", top(6) + 1.3, "recorded");
    assert_eq!(severity(&run, "manhole-drop", "n0"), "warning");
}

#[test]
fn a_line_through_a_manhole_with_its_ends_swapped_is_one_slip() {
    let swapped = json!({ "id": "long", "diameter": 8, "upstream_invert": foot(6), "downstream_invert": top(5) });
    let scene = with(without(without(street(), "p5"), "p6"), "m6", json!({ "depth": 9 }));
    let run = audit(&scene.line("pipes", swapped, &[(5.0 * SPACING, 0.0), (7.0 * SPACING, 0.0)]));
    assert_eq!(suspects(&run), ["long"]);
    assert_invert(&run, "long", "upstream", top(5), "slip");
    assert_invert(&run, "long", "downstream", foot(6), "slip");
}

#[test]
fn a_rise_is_a_violation_only_where_nothing_casts_doubt_on_it() {
    let climbing = |values: Value| {
        let pipe =
            json!({ "id": "p", "diameter": 8, "upstream_invert": 500, "downstream_invert": 500.5 });
        let scene = Scene::default().line("pipes", pipe, &[(0.0, 0.0), (250.0, 0.0)]);
        let head = json!({ "id": "m", "invert": 500 });
        audit(&with(scene.point("manholes", head, (0.0, 0.0)), "p", values))
    };
    for (values, expected) in [
        (json!({}), "violation"),
        (json!({ "slope": -0.2 }), "violation"),
        (json!({ "slope": 0.05, "downstream_invert": 500.08 }), "warning"),
        (json!({ "downstream_invert": 506 }), "warning"),
        (json!({ "upstream_invert": null }), "note"),
    ] {
        assert_eq!(severity(&climbing(values.clone()), "adverse-slope", "p"), expected, "{values}");
    }
    // A rise of 9 mm is not sure, but the pipe is surely too flat.
    let run = climbing(json!({ "downstream_invert": 500.03 }));
    assert_eq!(severity(&run, "min-slope", "p"), "violation");
    assert_eq!(run.finding("adverse-slope", "p").unwrap()["cause"], "min-slope:pipe:p");
}

#[test]
fn a_small_outlet_high_above_the_inlet_is_likely_pumped() {
    // The last pipe of the street lies 10 ft too high for gravity, and falls at its recorded slope.
    let lifted = |size: u8| {
        let (head, end) = (top(11) + 10.0, foot(11) + 10.0);
        let pipe = json!({ "diameter": size, "slope": 1, "upstream_invert": head, "downstream_invert": end });
        let mut scene = with(street(), "p11", pipe);
        scene.layers.remove("manholes");
        audit(&scene)
    };
    for size in [4, 6] {
        let run = lifted(size);
        assert!(suspects(&run).is_empty(), "{size}");
        assert_eq!(severity(&run, "inlet-below-outlet", "p10"), "note", "{size}");
    }
    assert_eq!(suspects(&lifted(8)), ["p11"]);
}

#[test]
fn a_contested_size_is_suggested_as_its_neighbours_record_it() {
    // 9.85 in is 250 mm, whose twin is 10 in.
    let sized = |scene, it| {
        with(scene, &format!("p{it}"), json!({ "diameter": if it == 5 { 98.5 } else { 9.85 } }))
    };
    let run = audit(&(0..12).fold(street(), sized));
    assert_eq!(run.table("fixes")[0]["suggested"], "9.85");
}

#[test]
fn the_slope_of_a_riser_and_a_depth_from_a_blank_are_notes() {
    for (length, expected) in [(3.0, "note"), (200.0, "warning")] {
        let run = audit(&with(branched(8, &[length], 0.1), "b0", json!({ "slope": 250 })));
        assert_eq!(severity(&run, "suspect-value", "b0"), expected, "{length}");
    }
    for (depth, expected) in [(top(6) + 9.0, "note"), (-9.5, "warning")] {
        let run = audit(&with(street(), "m6", json!({ "depth": depth })));
        assert_eq!(severity(&run, "suspect-value", "m6"), expected, "{depth}");
    }
}

/// Pipes of 450 ft in a row, with no manhole layer.
fn row_of(count: u32, values: impl Fn(u32) -> Value) -> Scene {
    (0..count).fold(Scene::default(), |scene, number| {
        let (id, x) = (format!("p{number}"), 450.0 * f64::from(number));
        let pipe = json!({ "id": id, "diameter": 8 });
        with(scene.line("pipes", pipe, &[(x, 0.0), (x + 450.0, 0.0)]), &id, values(number))
    })
}

#[test]
fn what_comes_of_how_a_layer_is_kept_is_one_item() {
    let bare = audit(&row_of(6, |it| json!({ "slope": if it % 2 == 0 { 1 } else { -1 } })));
    for (rule, count) in [("manhole-spacing", 6), ("adverse-slope", 3)] {
        assert_eq!((bare.findings(rule).len(), roots(&bare, rule).len()), (count, 1), "{rule}");
    }
    let named = row_of(6, |it| json!({ "from": format!("m{it}"), "to": format!("m{}", it + 1) }));
    assert_eq!(roots(&audit(&named), "manhole-spacing").len(), 6);
}

#[test]
fn a_rule_that_most_of_a_network_fails_is_one_item_under_its_worst_finding() {
    let small =
        |count| audit(&row_of(count, |it| json!({ "diameter": if it == 7 { 4 } else { 6 } })));
    let run = small(30);
    assert_eq!(roots(&run, "min-diameter"), ["p7"]);
    assert_eq!(severity(&run, "min-diameter", "p20"), "violation");
    assert_eq!(roots(&small(29), "min-diameter").len(), 29);
}

#[test]
fn pieces_that_kept_nearly_the_same_inverts_share_the_fall() {
    let piece = |id: &str, high: f64| json!({ "id": id, "diameter": 8, "upstream_invert": high, "downstream_invert": foot(5) });
    let [from, cut, to] = [5.0, 5.9, 6.0].map(|place| (place * SPACING, 0.0));
    let scene = without(street(), "p5").line("pipes", piece("a", top(5)), &[from, cut]);
    let run = audit(&scene.line("pipes", piece("b", top(5) - 0.02), &[cut, to]));
    assert!(suspects(&run).is_empty() && design_faults(&run).is_empty());
    assert_near(run.number("pipes", "b", "slope_pct"), 1.0, 0.01);
}

#[test]
fn a_size_that_a_second_column_would_pass_is_a_note() {
    for (second, expected) in
        [(8, ["note"; 2]), (6, ["violation", "warning"]), (4, ["violation", "warning"])]
    {
        let run = audit(&with(street(), "p6", json!({ "diameter": 6, "second_diameter": second })));
        let found = ["min-diameter", "size-reduction"].map(|rule| severity(&run, rule, "p6"));
        assert_eq!(found, expected, "{second}");
    }
    // The doubt may as well be about the pipe above.
    let run = audit(&with(street(), "p6", json!({ "diameter": 12, "second_diameter": 8 })));
    assert_eq!(severity(&run, "size-reduction", "p7"), "note");
}

#[test]
fn pipes_of_two_sizes_on_one_line_may_share_a_trench() {
    for (size, basis) in [(8, "recorded"), (12, "unverified")] {
        let ends = [(6.0 * SPACING, 0.0), (7.0 * SPACING, 0.0)];
        let run = audit(&street().line("pipes", json!({ "id": "twin", "diameter": size }), &ends));
        assert_eq!(run.finding("duplicate-geometry", "twin").unwrap()["basis"], basis);
    }
}

#[test]
fn a_pipe_that_is_low_at_both_ends_may_be_a_siphon() {
    for (dips, is_said) in [([5.3, 5.3], true), ([0.0, 5.3], false), ([-5.3, -5.3], false)] {
        let levels =
            json!({ "upstream_invert": top(6) - dips[0], "downstream_invert": foot(6) - dips[1] });
        let finding = audit(&with(street(), "p6", levels)).finding("suspect-value", "p6").unwrap();
        assert_eq!(finding["message"].contains("siphon"), is_said, "{}", finding["message"]);
    }
}

#[test]
fn pipes_in_a_row_beside_one_water_main_are_one_item() {
    let beside = |scene: Scene, id: &str, [from, to]: [f64; 2]| {
        let main = json!({ "id": id, "diameter": 8 });
        scene.line("water_mains", main, &[(from * SPACING, 5.0), (to * SPACING, 5.0)])
    };
    let run = audit(&beside(beside(street(), "w1", [0.5, 2.5]), "w2", [7.5, 8.5]));
    assert_eq!(run.findings("water-separation").len(), 5);
    assert_eq!(roots(&run, "water-separation").len(), 2);
}

#[test]
fn one_slip_of_size_in_several_pipes_in_a_row_is_one_item() {
    let sized = |size: f64, numbers: std::ops::Range<usize>| {
        let resize = |scene, it| with(scene, &format!("p{it}"), json!({ "diameter": size }));
        audit(&numbers.fold(street(), resize))
    };
    for size in [80.0, 0.8] {
        let run = sized(size, 4..7);
        assert_eq!(suspects(&run), ["p4", "p5", "p6"]);
        assert_eq!(roots(&run, "suspect-value"), ["p4"]);
        assert!(design_faults(&run).is_empty());
    }
    // A storage pipe, a long trunk, and a trunk that the data shows no end of.
    for (size, numbers) in [(48.0, 4..7), (80.0, 2..10), (80.0, 0..3)] {
        assert_eq!(suspects(&sized(size, numbers.clone())), [""; 0], "{size} in {numbers:?}");
    }
}

/// Capacity goes as the 8/3 power of the size and the root of the slope, so 8 in carries as much
/// as 10 in at 3.3 times its slope.
#[test]
fn a_smaller_pipe_that_carries_as_much_is_a_note() {
    for (fall, expected) in [(0.7, "note"), (2.5, "warning")] {
        let larger = json!({ "diameter": 10, "upstream_invert": foot(0) + fall });
        assert_eq!(
            severity(&audit(&with(street(), "p0", larger)), "size-reduction", "p1"),
            expected
        );
    }
}

#[test]
fn a_drop_within_the_outlets_height_is_a_note() {
    for (size, expected) in [(48, "note"), (36, "warning")] {
        let resize = |scene, it| with(scene, &format!("p{it}"), json!({ "diameter": size }));
        let run = audit(&(0..12).fold(branched(8, &[200.0], 3.0), resize));
        assert_eq!(severity(&run, "manhole-drop", "m6"), expected, "{size}");
    }
}

#[test]
fn with_no_manhole_layer_a_tee_is_no_drop() {
    for (east, expected) in [(6.0, "warning"), (5.5, "none")] {
        let levels = json!({
            "id": "branch", "diameter": 8,
            "upstream_invert": top(5) + 5.0, "downstream_invert": top(5) + 2.0,
        });
        let mut scene =
            street().line("pipes", levels, &[(east * SPACING, 200.0), (east * SPACING, 0.0)]);
        scene.layers.remove("manholes");
        assert_eq!(severity(&audit(&scene), "manhole-drop", "branch"), expected, "{east}");
    }
}

#[test]
fn a_blind_service_may_be_long_or_drawn_away_from_its_manhole() {
    let east = 6.0 * SPACING;
    for (size, [head, foot], expected) in [
        (4, [150.0, 0.0], "note"),
        (6, [150.0, 0.0], "violation"),
        (6, [0.0, 20.0], "note"),
        (6, [0.0, 150.0], "violation"),
    ] {
        let pipe = json!({ "id": "blind", "diameter": size });
        let run = audit(&street().line("pipes", pipe, &[(east, head), (east, foot)]));
        assert_eq!(
            severity(&run, "min-diameter", "blind"),
            expected,
            "{size} in, {head} to {foot}"
        );
    }
}

#[test]
fn a_diameter_that_is_only_the_width_does_not_make_a_pipe_round() {
    // An oval of 12 by 5 in has the area of a 7.7 in pipe.
    for (height, expected) in [(5, "none"), (12, "warning")] {
        let section = json!({ "diameter": 12, "width": 12, "height": height });
        assert_eq!(
            severity(&audit(&with(street(), "p5", section)), "size-reduction", "p6"),
            expected
        );
    }
}

#[test]
fn a_flat_recorded_slope_is_a_note_where_the_levels_around_give_a_fall() {
    let flat = json!({ "upstream_invert": null, "slope": 0.01 });
    assert_eq!(severity(&audit(&with(street(), "p5", flat.clone())), "min-slope", "p5"), "note");
    assert_eq!(severity(&audit(&with(street(), "p0", flat)), "min-slope", "p0"), "violation");
}

#[test]
fn a_drop_just_over_the_limit_is_a_note_unless_it_is_known_to_have_no_drop_pipe() {
    for (drop, recorded, expected) in [
        (2.2, json!(null), "note"),
        (2.5, json!(null), "warning"),
        (2.2, json!(false), "violation"),
    ] {
        let scene = with(branched(8, &[200.0], drop), "b0", json!({ "drop_connection": recorded }));
        assert_eq!(severity(&audit(&scene), "manhole-drop", "m6"), expected, "{drop}");
    }
}
