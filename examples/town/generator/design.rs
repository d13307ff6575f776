//! Sizes and levels, worked from the top of each line down to the outfall.

use super::hydraulics::{Flow, capacity, full_velocity, velocity};
use super::model::{District, Pipe, hundredths};
use super::stations;

/// Leaves over 2 ft beneath the water mains, and keeps a 36 in trunk under 12 ft deep.
const COVER: f64 = 7.5;
const DROP: f64 = 2.6;
const SIZES: [f64; 9] = [8.0, 12.0, 15.0, 18.0, 21.0, 24.0, 30.0, 36.0, 42.0];
const BARREL_SIZES: [f64; 5] = [6.0, 8.0, 12.0, 15.0, 18.0];
const SIPHON_BARRELS: f64 = 2.0;

pub fn engineer(district: &mut District) {
    for node in 0..district.nodes.len() {
        district.nodes[node].crown = district.nodes[node].rim - COVER + district.within(-0.2, 0.2);
    }
    add_drops(district);
    size_pipes(district);
    set_inverts(district);
    for index in 0..district.pipes.len() {
        let is_fused = district.chance(0.12);
        let pipe = &mut district.pipes[index];
        (pipe.material, pipe.pressure_rating) = match pipe.installed {
            _ if pipe.kind == "siphon" => ("HDPE", Some(160.0)),
            _ if pipe.diameter >= 18.0 => ("fiberglass", None),
            Some(..1978) => ("ductile iron", None),
            Some(2000..) if is_fused => ("HDPE", None),
            _ => ("PVC", None),
        };
    }
}

/// On a few of the steepest streets, the sewer steps down at a drop manhole.
fn add_drops(district: &mut District) {
    for street in district.streets.clone() {
        let [_, _, inlet, outlet] = street.pipes;
        let (top, bottom) = (district.pipes[outlet].from, district.pipes[outlet].to);
        let is_steep = district.nodes[top].rim - district.nodes[bottom].rim > 8.0;
        if is_steep && !street.is_lane && district.chance(0.06) {
            district.pipes[inlet].drop = DROP;
            district.nodes[top].drop = true;
            district.nodes[top].crown -= DROP;
        }
    }
}

fn size_pipes(district: &mut District) {
    let District { nodes, pipes, force_mains, .. } = district;
    let mut outlets = vec![Vec::new(); nodes.len()];
    let mut waiting = vec![0; nodes.len()];
    for (index, pipe) in pipes.iter().enumerate() {
        outlets[pipe.from].push(index);
    }
    for pipe in pipes.iter().chain(force_mains.iter()) {
        waiting[pipe.to] += 1;
    }
    let mut arriving = vec![Flow::default(); nodes.len()];
    let mut least_size = vec![SIZES[0]; nodes.len()];
    let mut ready: Vec<usize> = (0..nodes.len()).filter(|&node| waiting[node] == 0).collect();
    while let Some(node) = ready.pop() {
        let mut inflow = arriving[node];
        for &outlet in &outlets[node] {
            inflow.add(Flow::of(pipes[outlet].load), 1.0);
        }
        let fall = |pipe: &Pipe| nodes[node].crown - nodes[pipe.to].crown - pipe.drop;
        let weights: Vec<f64> = (outlets[node].iter())
            .map(|&outlet| (fall(&pipes[outlet]).max(0.1) / pipes[outlet].length()).sqrt())
            .collect();
        let mut leaving = Vec::new();
        for (&outlet, weight) in outlets[node].iter().zip(&weights) {
            let pipe = &mut pipes[outlet];
            pipe.flow.add(inflow, weight / weights.iter().sum::<f64>());
            if pipe.kind == "siphon" {
                (pipe.diameter, pipe.barrels) = (barrel_size(pipe.flow), Some(SIPHON_BARRELS));
            } else {
                // The fall across the lower manhole comes out of the pipe's.
                let top = nodes[node].crown - pipe.drop;
                let slope = ((top - nodes[pipe.to].crown - 0.15) / pipe.length()).max(0.0055);
                let slope = choose_size(pipe, least_size[node], slope);
                nodes[pipe.to].crown = nodes[pipe.to].crown.min(top - 0.15 - slope * pipe.length());
                least_size[pipe.to] = least_size[pipe.to].max(pipe.diameter);
            }
            leaving.push((pipe.to, pipe.flow));
        }
        for main in force_mains.iter_mut().filter(|main| main.from == node) {
            stations::size_force_main(main, inflow);
            leaving.push((main.to, main.flow));
        }
        for (to, flow) in leaving {
            arriving[to].add(flow, 1.0);
            waiting[to] -= 1;
            if waiting[to] == 0 {
                ready.push(to);
            }
        }
    }
}

/// Leaves room for growth below the limits of 65 % dry and 80 % wet. Returns the slope, made
/// steeper where the pipe would be both slower than 2 ft/s and flatter than 1 %.
fn choose_size(pipe: &mut Pipe, least: f64, slope: f64) -> f64 {
    let flow = pipe.flow;
    let carries = |size: f64| {
        let full = capacity(size, slope);
        flow.dry_peak() + flow.pumping < 0.56 * full && flow.wet_peak() + flow.pumping < 0.7 * full
    };
    pipe.diameter = SIZES.into_iter().find(|&size| size >= least && carries(size)).unwrap_or(48.0);
    let is_slow = velocity(flow.dry_peak(), pipe.diameter, slope) < 2.1;
    if is_slow { slope.max(0.0105) } else { slope }
}

/// The largest barrels of which one, taking all of the dry peak, scours at 3 ft/s.
fn barrel_size(flow: Flow) -> f64 {
    let scours = |&size: &f64| full_velocity(flow.dry_peak(), size) > 3.1;
    BARREL_SIZES.into_iter().rfind(scours).unwrap_or(BARREL_SIZES[0])
}

/// Crowns match, except that every inlet lies at least 2.5 % of the manhole's width above the outlet.
fn set_inverts(district: &mut District) {
    let District { nodes, pipes, .. } = district;
    let mut outlet_size = vec![0.0_f64; nodes.len()];
    for pipe in pipes.iter() {
        let width = match pipe.diameter {
            ..=15.0 => 48.0,
            ..=24.0 => 60.0,
            _ => 72.0,
        };
        for node in [pipe.from, pipe.to] {
            nodes[node].diameter = nodes[node].diameter.max(width);
        }
        outlet_size[pipe.from] = outlet_size[pipe.from].max(pipe.diameter);
    }
    // A siphon's small barrels leave from the floor of their inlet box.
    for siphon in pipes.iter().filter(|pipe| pipe.kind == "siphon") {
        let inlets = pipes.iter().filter(|pipe| pipe.to == siphon.from);
        outlet_size[siphon.from] =
            inlets.fold(siphon.diameter, |size, pipe| size.max(pipe.diameter));
    }
    let floor = |node: usize| hundredths(nodes[node].crown - outlet_size[node] / 12.0);
    for pipe in pipes.iter_mut() {
        let across = (0.025 * nodes[pipe.to].diameter / 12.0 * 100.0 - 1e-6).ceil() / 100.0;
        let step = (outlet_size[pipe.to] - pipe.diameter) / 12.0;
        let is_last = outlet_size[pipe.to] == 0.0;
        let rise = if is_last { step } else { step.max(across) };
        pipe.inverts = [floor(pipe.from), hundredths(floor(pipe.to) + rise + pipe.drop)];
    }
}
