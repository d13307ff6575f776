//! Lift stations and force mains.

mod force_main_air_valves;
mod force_main_discharge;
mod force_main_size;
pub mod force_main_sulfide;
pub mod force_main_surge;
mod force_main_velocity;
mod low_pressure;
mod pump_drive;
mod pump_npsh;
mod pump_operating_range;
mod pump_pair;
pub mod pump_speed;
mod pump_submergence;
pub mod pump_suction;
mod pump_type;
pub mod receiving_sewer;
pub mod station_capacity;
mod station_flood;
mod station_power;
pub mod station_pumps;
mod station_setback;
pub mod wet_well_detention;
mod wet_well_levels;
mod wet_well_overflow;
mod wet_well_vent;
pub mod wet_well_volume;

use super::prelude::*;
use crate::analysis::stations::{Pump, Stretch};
use crate::settings::fields::station as field;

const CATEGORY: Category = Category::Station;
pub const RULES: &[Rule] = &[
    station_pumps::RULE,
    station_capacity::RULE,
    wet_well_volume::RULE,
    wet_well_detention::RULE,
    wet_well_levels::RULE,
    wet_well_vent::RULE,
    wet_well_overflow::RULE,
    station_power::LINING,
    station_flood::RULE,
    station_setback::RULE,
    station_power::RULE,
    station_power::METER,
    pump_type::SCREEN,
    pump_type::RULE,
    pump_type::SOLIDS,
    pump_pair::RULE,
    pump_pair::ALTERNATION,
    pump_npsh::RULE,
    pump_submergence::RULE,
    pump_suction::RULE,
    pump_suction::DISCHARGE,
    pump_speed::RULE,
    pump_speed::SPECIFIC_SPEED,
    pump_speed::SHAFT,
    pump_operating_range::RULE,
    pump_drive::RULE,
    force_main_size::RULE,
    force_main_size::MATERIAL,
    force_main_size::WALL,
    force_main_size::COVER,
    force_main_velocity::RULE,
    wet_well_detention::MAIN,
    force_main_sulfide::RULE,
    force_main_surge::RULE,
    force_main_air_valves::RULE,
    force_main_discharge::RULE,
    receiving_sewer::RULE,
    low_pressure::RULE,
    low_pressure::DISTANCE,
    low_pressure::PER_LOT,
    low_pressure::CLEANOUTS,
];

/// The rules that also hold for a house's grinder pump and its main.
const FOR_HOUSE_PUMPS: &[Rule] = &[
    wet_well_overflow::RULE,
    force_main_size::RULE,
    force_main_size::MATERIAL,
    force_main_size::COVER,
    low_pressure::RULE,
    low_pressure::DISTANCE,
    low_pressure::PER_LOT,
    low_pressure::CLEANOUTS,
];

/// A house's main starts beside the house, and crosses its own lot.
const FOR_PUBLIC_MAINS: [&str; 2] = ["building-clearance", "under-building"];

/// Whether a rule is one for public stations and mains, and the asset is a house's grinder pump or
/// a main that only such pumps feed. It is asked only of stations and of the mains that they feed.
pub fn spares(rule: &Rule, study: &Study, role: Role, row: usize) -> bool {
    let is_private = || match study.network.lines(role) {
        Some((_, first)) => {
            let stretches = study.stations.along(&study.network, first + row);
            // A pressure sewer that several houses share is public, for all but its hydraulics.
            let is_own =
                rule.category == CATEGORY || stretches.clone().all(|it| it.feeders.len() == 1);
            let mut stations = stretches.flat_map(|stretch| feeders(study, stretch)).peekable();
            is_own && stations.peek().is_some() && stations.all(|station| station.is_house_pump)
        }
        None => role == Role::Stations && study.stations.all[row].is_house_pump,
    };
    match rule.category {
        CATEGORY => is_private() && FOR_HOUSE_PUMPS.iter().all(|it| it.id != rule.id),
        Category::Easement => is_private(),
        _ => FOR_PUBLIC_MAINS.contains(&rule.id) && is_private(),
    }
}

/// What is only a bound can fail an asset, but cannot pass it.
fn no_pass_without(lack: Option<Lack>, outcome: Outcome) -> Outcome {
    worst([outcome, lack.map_or(Ok(NotApplicable), |lack| Err(lack.into()))])
}

/// The first failure, where the outcomes measure different things; else the worst of them.
fn first_failure(outcomes: impl IntoIterator<Item = Outcome>) -> Outcome {
    let keep = |kept, next| match kept {
        Ok(Failed(_)) => kept,
        _ => worst([kept, next]),
    };
    outcomes.into_iter().reduce(keep).unwrap_or(Ok(NotApplicable))
}

/// The worst over a station's kinds of pump. `check` takes a pump's place, and what to call it.
fn over_pumps(station: &Station, check: impl Fn(usize, &Pump, &str) -> Outcome) -> Outcome {
    let are_alike = station.pumps.kinds().count() == 1;
    worst(station.pumps.kinds().map(|(place, pump)| match are_alike {
        true => check(place, pump, "each pump"),
        false => check(place, pump, &format!("pump {}", pump.name)),
    }))
}

/// The worst over the stretches of a force main that stations feed.
fn over_stretches(line: &Line, check: impl Fn(&Stretch) -> Outcome) -> Outcome {
    let mut stretches = line.study.stations.along(line.network, line.number).peekable();
    stretches.peek().ok_or(Lack::Station)?;
    worst(stretches.map(check))
}

fn feeders<'a>(study: &'a Study, stretch: &Stretch) -> impl Iterator<Item = &'a Station> {
    stretch.feeders.iter().map(|(row, _)| &study.stations.all[*row])
}

/// Fails a breach that only some `equipment` can excuse.
fn unless_fitted(breach: Breach, equipment: &str, is_fitted: Answer) -> Outcome {
    match is_fitted {
        No => breach.adding(&format!("there is no {equipment}")).fail(),
        _ => breach.unless(is_fitted, &format!("whether there is {equipment} is not recorded")),
    }
}
