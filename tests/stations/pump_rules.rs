use super::*;

/// 33.4 + (493 − 491) − 1.4 = 34 ft, less 0.52 ft in 40 ft of 6 in pipe at C 100.
#[test]
fn net_positive_suction_head() {
    for (standard, severity) in
        [("austin", "warning"), ("round-rock", "violation"), ("ufc", "warning")]
    {
        at_limit((standard, "pump-npsh"), (34.0, 0.03), severity, |needed| {
            station(json!({ "submersible": true, "impeller_level": 491, "npsh_required": needed }))
        });
    }
    at_limit(("austin", "pump-npsh"), (33.48, 0.03), "warning", |needed| {
        station(
            json!({ "suction_diameter": 6, "suction_length": 40, "impeller_level": 491, "npsh_required": needed }),
        )
    });
    station(json!({ "impeller_level": 491, "npsh_required": 20 })).is(
        "austin",
        "pump-npsh",
        "not checked",
    );
}

#[test]
fn water_over_the_casing_and_the_intake() {
    at_limit(("austin", "pump-submergence"), (492.5, 0.02), "violation", |level| {
        station(json!({ "casing_level": level }))
    });
    // Halfway between table 7-2's 2.6 ft at 4 ft/s and 3.4 ft at 5.
    at_limit(("ufc", "pump-submergence"), (490.0, 0.02), "violation", |level| {
        station(
            json!({ "pump_capacity": 4.5 * GPM_A_FPS, "intake_diameter": 8, "intake_level": level }),
        )
    });
    station(json!({ "submersible": true })).is("ufc", "pump-submergence", "not applicable");
}

#[test]
fn velocity_in_a_pumps_own_pipes() {
    for (standard, pipe, fps, step) in [
        ("austin", "suction", 3.0, -0.01),
        ("round-rock", "suction", 5.0, 0.01),
        ("ufc", "suction", 4.0, -0.01),
        ("ufc", "suction", 6.0, 0.01),
        ("brookings", "suction", 5.0, 0.01),
        ("brookings", "discharge", 8.0, 0.01),
    ] {
        at_limit((standard, &format!("pump-{pipe}")), (fps, step), "violation", |fps| {
            station(
                json!({ "pump_capacity": fps.map(|fps| fps * GPM_A_FPS), format!("{pipe}_diameter"): 8 }),
            )
        });
    }
    station(json!({ "submersible": true })).is("austin", "pump-suction", "not applicable");
}

#[test]
fn size_of_a_pumps_own_pipes() {
    for pipe in ["suction", "discharge"] {
        at_limit(("brookings", &format!("pump-{pipe}")), (4.0, -0.5), "violation", |inches| {
            station(json!({ "pump_capacity": 100, format!("{pipe}_diameter"): inches }))
        });
    }
}

#[test]
fn pump_speed() {
    for standard in ["brookings", "ufc"] {
        at_limit((standard, "pump-speed"), (1800.0, 5.0), "violation", |rpm| {
            station(json!({ "pump_speed": rpm }))
        });
    }
}

/// 2,400 × √900 / 16^0.75 = 9,000.
#[test]
fn suction_specific_speed() {
    for (standard, severity) in [("austin", "warning"), ("round-rock", "violation")] {
        at_limit((standard, "pump-specific-speed"), (2400.0, 5.0), severity, |rpm| {
            station(json!({ "pump_speed": rpm, "best_efficiency_flow": 900, "npsh_required": 16 }))
        });
    }
}

#[test]
fn shaft_stiffness() {
    at_limit(("austin", "pump-shaft"), ((60.0f64 * 16.0).cbrt(), 0.02), "violation", |inches| {
        station(json!({ "shaft_length": inches, "shaft_diameter": 2 }))
    });
}

#[test]
fn range_around_the_best_efficiency_point() {
    for (best, step) in [(300.0 / 0.6, 1.0), (300.0 / 1.2, -1.0)] {
        at_limit(("ufc", "pump-operating-range"), (best, step), "warning", |best| {
            station(json!({ "best_efficiency_flow": best }))
        });
    }
}

#[test]
fn a_finding_names_the_pump_that_differs() {
    let pumps = "station,pump,pump_speed\nls,east,1150\nls,west,3500\n";
    let run = station(json!({})).and(|scene| scene.table("pumps", pumps)).audit("brookings");
    assert!(run.finding("pump-speed", "ls").unwrap()["message"].contains("pump west is 3500"));
}
