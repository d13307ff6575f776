use crate::rules::prelude::*;

rule! {
    /// Fire hydrants are too far apart.
    ///
    /// The gap is measured along the water mains, between hydrants within 25 m of them, or from
    /// the last hydrant to a dead end. The finding is on the main at the middle of the gap.
    HYDRANTS = "hydrant-spacing", Spacing, Check::Line(Scope::WaterMains, hydrants), [MAX],
    "Check for unmapped hydrants; otherwise add one.";

    /// Valves on a water main are too far apart.
    ///
    /// The gap is measured along the mains, between valves within 1.5 m of them. The finding is
    /// on the main at the middle of the gap.
    VALVES = "valve-spacing", Spacing, Check::Line(Scope::WaterMains, valves), [MAX], ADD_A_VALVE;

    /// Valves on a reuse main are too far apart.
    ///
    /// It is measured as `valve-spacing` is.
    REUSE_VALVES = "reuse-valve-spacing", Spacing, Check::Line(Scope::ReuseMains, valves), [MAX], ADD_A_VALVE;
}

const ADD_A_VALVE: &str = "Check for unmapped valves; otherwise insert one.";
const MAX: Param = Param::of::<Length>("max", "the longest gap").required();

fn hydrants(line: &Line, limits: &Limits) -> Outcome {
    check(line, limits, Role::Hydrants, "hydrant")
}

fn valves(line: &Line, limits: &Limits) -> Outcome {
    check(line, limits, Role::Valves, "valve")
}

fn check(line: &Line, limits: &Limits, role: Role, noun: &str) -> Outcome {
    let network = &line.study.network;
    network.layer(role).ok_or(Gap::no_layer(role))?;
    let grid = network.pressure_grid(line.pipe.role).ok_or(Gap::Geometry)?;
    let gaps = if role == Role::Hydrants { &grid.hydrant_gaps } else { &grid.valve_gaps };
    let gap = gaps.get(line.number).copied().flatten().ok_or(Gap::no_layer(role))?;
    limits.judge_max(MAX, line, |max: Length| gap > max * 1.001).or_breach(|max| {
        Breach::new(format!(
            "The main runs {} with no {noun}; the most allowed is {}.",
            line.show(gap),
            line.show(max)
        ))
        .against(gap, max)
    })
}
