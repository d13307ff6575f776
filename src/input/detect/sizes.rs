//! Sizes and their unit, from how well the values fit the sizes that pipes are made in.

use std::ops::RangeInclusive;

use super::column_sample::ColumnSample;
use super::dictionary::CONVINCING;
use super::layer_reading::{LayerReading, Pick};
use super::markers;
use super::statistics::{best, percent, quantile, ratio};
use crate::model::units::{Dimension, UnitSystem};
use crate::settings::Role;
use crate::settings::mapping::ColumnUnit;

#[rustfmt::skip]
const INCHES: [f64; 36] = [
    0.75, 1., 1.25, 1.5, 2., 2.5, 3., 4., 5., 6., 8., 9., 10., 12., 14., 15., 16., 18., 20., 21., 24.,
    27., 30., 33., 36., 39., 42., 48., 54., 60., 66., 72., 84., 96., 108., 120.,
];
#[rustfmt::skip]
const MILLIMETRES: [f64; 48] = [
    19., 20., 25., 32., 38., 40., 50., 63., 75., 80., 90., 100., 110., 125., 140., 150., 160., 175., 180., 200.,
    225., 250., 280., 300., 315., 350., 355., 375., 400., 450., 500., 525., 600., 630., 675., 700., 750., 800.,
    900., 1000., 1050., 1100., 1200., 1350., 1400., 1500., 1800., 2000.,
];

/// Each unit, with its system and a head start for being common.
const UNITS: [(&str, UnitSystem, f64); 5] = [
    ("in", UnitSystem::Us, 0.3),
    ("mm", UnitSystem::Si, 0.3),
    ("m", UnitSystem::Si, 0.1),
    ("ft", UnitSystem::Us, 0.05),
    ("cm", UnitSystem::Si, 0.0),
];

/// In metres: where most sizes of a role lie, and where nearly all must.
fn ranges(role: Role) -> [RangeInclusive<f64>; 2] {
    match role {
        Role::Manholes => [0.55..=2.5, 0.09..=5.0],
        Role::Stations => [1.0..=5.0, 0.5..=20.0],
        Role::Laterals => [0.09..=0.21, 0.02..=0.7],
        Role::Pipes | Role::StormMains => [0.14..=0.95, 0.04..=5.0],
        _ => [0.045..=0.62, 0.012..=3.5],
    }
}

fn is_trade_size(metres: f64, system: UnitSystem) -> bool {
    let in_inches = INCHES.iter().any(|size| (metres / 0.0254 / size - 1.0).abs() < 0.011);
    // Inch sizes are often recorded in millimetres, and metric ones never in inches.
    let is_metric = || MILLIMETRES.iter().any(|size| (metres * 1000.0 - size).abs() < 0.5);
    in_inches && (system == UnitSystem::Us || metres < 0.62)
        || system == UnitSystem::Si && is_metric()
}

fn sizes_of(profile: &ColumnSample) -> Vec<f64> {
    let numbers = markers::without(profile.numbers(), &markers::among_amounts(profile.numbers()));
    numbers.into_iter().filter(|size| *size > 0.0).collect()
}

pub struct SizeUnit {
    pub name: &'static str,
    pub system: UnitSystem,
    /// The share of the values that are trade sizes in it.
    fit: f64,
    /// A unit that fits nearly as well.
    pub rival: Option<&'static str>,
}

/// The unit in which a column's values are sizes of this role, if there is one.
pub fn unit_of(
    profile: &ColumnSample,
    role: Role,
    system: Option<UnitSystem>,
    of_diameter: Option<&str>,
) -> Option<SizeUnit> {
    let sizes = sizes_of(profile);
    let sizes: Vec<f64> = sizes.iter().copied().step_by(sizes.len() / 2_000 + 1).collect();
    let [usual, possible] = ranges(role);
    let share = |holds: &dyn Fn(f64) -> bool| {
        ratio(sizes.iter().filter(|size| holds(**size)).count(), sizes.len())
    };
    let small = share(&|size| (4.0..50.0).contains(&size) && INCHES.contains(&size));
    if role == Role::Pipes
        && small > 0.1
        && share(&|size| size >= 150.0) > 0.1
        && share(&|size| size < 40.0 && size % 5.0 != 0.0) > 0.05
    {
        let system = if small > 0.5 { UnitSystem::Us } else { UnitSystem::Si };
        return Some(SizeUnit {
            name: ColumnUnit::INCHES_OR_MILLIMETRES,
            system,
            fit: 1.0,
            rival: None,
        });
    }
    let mut scored: Vec<(SizeUnit, f64)> = Vec::new();
    for (name, its_system, head_start) in UNITS {
        let unit = Dimension::Size.unit_named(name)?;
        let within = |range: &RangeInclusive<f64>| share(&|size| range.contains(&unit.to_si(size)));
        let fit = share(&|size| is_trade_size(unit.to_si(size), its_system));
        let is_named =
            profile.name.units().any(|named| Dimension::Size.unit_named(named) == Some(unit));
        let bonus = |holds: bool, worth: f64| if holds { worth } else { 0.0 };
        // Inches and millimetres turn up in either system; the others do not.
        let at_home = if head_start < 0.3 { 1.0 } else { 0.4 };
        let is_away = system.is_some_and(|system| system != its_system);
        let worth = fit
            + within(&usual)
            + head_start
            + bonus(is_named, 0.4)
            + bonus(of_diameter == Some(name), 1.5)
            - bonus(is_away, at_home);
        if profile.written_unit().map_or(within(&possible) >= 0.85, |written| written == unit) {
            scored.push((SizeUnit { name, system: its_system, fit, rival: None }, worth));
        }
    }
    scored.sort_by(|a, b| b.1.total_cmp(&a.1));
    let rival =
        scored.get(1).filter(|second| scored[0].1 - second.1 < 0.25).map(|second| second.0.name);
    scored.into_iter().next().map(|(unit, _)| SizeUnit { rival, ..unit })
}

/// The column for a size, of those whose values are sizes.
pub fn column_for(reading: &LayerReading, field: &str) -> Option<usize> {
    let sizes = reading
        .named(field)
        .filter(|(at, profile, _)| reading.is_free(*at) && profile.is_numeric());
    let scored = sizes.filter_map(|(at, profile, score)| {
        // The height of a manhole is no width.
        let is_possible =
            score >= CONVINCING || reading.role != Role::Manholes || profile.name.has("size width");
        let unit = unit_of(profile, reading.role, None, None)
            .filter(|unit| is_possible && (score >= CONVINCING || unit.fit >= 0.5))?;
        let worth = score + unit.fit + 4.0 * ratio(sizes_of(profile).len(), profile.column.len());
        (reading.role != Role::Manholes || !is_of_lids(profile)).then_some((at, worth))
    });
    best(scored).map(|it| it.0).or_else(|| nameless_sizes(reading).filter(|_| field == "diameter"))
}

/// Whether a manhole's sizes are too small for a barrel that a person can work in.
fn is_of_lids(profile: &ColumnSample) -> bool {
    /// A lid of 30 in is a large one, and a barrel of 800 mm a small one.
    const LARGEST_LID: f64 = 0.77;
    let unit = unit_of(profile, Role::Manholes, None, None)
        .and_then(|it| Dimension::Size.unit_named(it.name));
    let large = quantile(sizes_of(profile), 0.8);
    !profile.name.has("shaft")
        && unit.zip(large).is_some_and(|(unit, size)| unit.to_si(size) < LARGEST_LID)
}

/// A column of the sewers, whatever it is called, that holds several of their trade sizes and little else.
fn nameless_sizes(reading: &LayerReading) -> Option<usize> {
    let columns = reading.nameless().filter(|(_, it)| it.is_numeric() && it.counts().len() > 1);
    let scored = columns.filter(|_| reading.role == Role::Pipes).filter_map(|(at, profile)| {
        let unit = unit_of(profile, Role::Pipes, None, None)
            .filter(|it| it.fit >= 0.95 && ["in", "mm"].contains(&it.name))?;
        let small = Dimension::Size.unit_named(unit.name)?.to_si(quantile(sizes_of(profile), 0.2)?);
        (0.14..0.41).contains(&small).then_some((at, profile.filled()))
    });
    best(scored).filter(|(_, filled)| *filled >= 0.5).map(|it| it.0)
}

pub fn pick(reading: &mut LayerReading, system: UnitSystem) {
    let fields = ["diameter", "width", "height", "outside_diameter", "wet_well_diameter"];
    let fields = fields
        .into_iter()
        .filter(|field| reading.has_field(field) && reading.role != Role::Easements);
    // A section's width or height may serve as its diameter too, so all are found before any is taken.
    let columns: Vec<_> = fields.map(|field| (field, column_for(reading, field))).collect();
    for (field, column) in columns {
        let Some(column) = column else {
            doubt_unusable(reading, field);
            continue;
        };
        let profile = &reading.columns[column];
        let Some(unit) = unit_of(
            profile,
            reading.role,
            Some(system),
            reading.picks.get("diameter").and_then(|pick| pick.unit),
        ) else {
            continue;
        };
        let evidence = format!("{} are trade sizes: {}", percent(unit.fit), profile.examples());
        let missing = markers::among_amounts(profile.numbers());
        let dissent = (field == "diameter").then(|| dissent(reading, column, unit.name)).flatten();
        let twins = if field == "diameter" { twins(reading, column) } else { Vec::new() };
        let (title, is_a_guess) = (profile.title().to_owned(), profile.score(field).is_none());
        let pick = Pick { unit: Some(unit.name), missing, ..Pick::new(column, evidence) };
        let fallbacks = twins.into_iter().map(|column| Pick { column, ..pick.clone() }).collect();
        reading.picks.insert(field, Pick { fallbacks, ..pick });
        if let Some((second, count)) = dissent {
            let (key, other) =
                (reading.key(field), reading.columns[second.column].title().to_owned());
            reading.picks.insert("second_diameter", second);
            reading.doubt(format!(
                "`{other}` also holds sizes, and differs from `{title}` in {count} rows; {key} can name it instead"
            ));
        }
        if is_a_guess {
            let key = reading.key(field);
            reading.doubt(format!(
                "`{title}` holds trade sizes, so it is taken as the diameter; {key} settles it"
            ));
        }
        if let (Some(rival), "diameter") = (unit.rival, field) {
            reading.doubt(format!(
                "`{title}` is read in {}, and could be in {rival}; `unit` under {} settles it",
                unit.name,
                reading.key(field)
            ));
        }
    }
}

fn doubt_unusable(reading: &mut LayerReading, field: &str) {
    let clear = reading.named(field).find(|(at, profile, score)| {
        *score >= CONVINCING
            && reading.is_free(*at)
            && !(profile.is_numeric() && sizes_of(profile).is_empty())
    });
    if let (Some((_, profile, _)), "diameter") = (clear, field) {
        let is_lid = reading.role == Role::Manholes && is_of_lids(profile);
        let what = if is_lid { "small enough to be the sizes of lids" } else { "sizes in no unit" };
        let doubt = format!(
            "`{}` holds {}, which are {what}, so it is left out; {} with a `unit` or `values` would take it",
            profile.title(),
            profile.examples(),
            reading.key(field)
        );
        reading.doubt(doubt);
    }
}

/// A column that mostly holds the same sizes, perhaps in another unit, and in how many rows it does not.
fn dissent(reading: &LayerReading, column: usize, unit: &str) -> Option<(Pick, usize)> {
    let in_metres = |profile: &ColumnSample, unit: &str| -> Option<Vec<f64>> {
        let unit = Dimension::Size.unit_named(unit)?;
        Some(profile.numbers().iter().map(|size| unit.to_si(*size)).collect())
    };
    let own = in_metres(&reading.columns[column], unit).filter(|_| reading.role == Role::Pipes)?;
    let others = reading.columns.iter().enumerate().filter(|(at, it)| {
        *at != column
            && it.is_numeric()
            && it.counts().len() > 2
            && !it.name.has("outside width height other lined")
    });
    let rivals = others.filter_map(|(at, other)| {
        let unit = unit_of(other, Role::Pipes, None, None).filter(|it| it.fit >= 0.9)?;
        let theirs = in_metres(other, unit.name)?;
        let pairs = own.iter().zip(&theirs).filter(|(a, b)| **a > 0.0 && **b > 0.0);
        let differing = pairs.clone().filter(|(a, b)| (*a / *b - 1.0).abs() > 0.12).count();
        let share = ratio(differing, pairs.count());
        (differing >= 3 && (0.02..0.25).contains(&share)).then(|| {
            let evidence = format!("{} are the same as the diameter", percent(1.0 - share));
            let missing = markers::among_amounts(other.numbers());
            (Pick { unit: Some(unit.name), missing, ..Pick::new(at, evidence) }, differing)
        })
    });
    rivals.max_by_key(|(_, differing)| *differing)
}

/// Other columns that agree with a column of sizes, and fill some of its gaps.
fn twins(reading: &LayerReading, column: usize) -> Vec<usize> {
    let own = reading.columns[column].numbers();
    let is_twin = |profile: &ColumnSample| {
        let pairs = || own.iter().zip(profile.numbers()).filter(|(_, other)| **other > 0.0);
        let shared = pairs().filter(|(own, _)| **own > 0.0).count();
        ratio(pairs().filter(|(own, other)| own == other).count(), shared) >= 0.9
            && pairs().count() > shared
    };
    let others =
        reading.named("diameter").filter(|(at, _, score)| *at != column && *score >= CONVINCING);
    others.filter(|(_, profile, _)| is_twin(profile)).map(|it| it.0).take(1).collect()
}
