//! The fields that a fitting name and possible values are enough to settle.

use super::column_sample::ColumnSample;
use super::dictionary::{CONVINCING, EXACT};
use super::layer_reading::{LayerReading, Pick};
use super::markers;
use super::statistics::{best, median};
use super::{terms, units};
use crate::input::values::vocabulary::FLAGS;
use crate::input::values::{Reading, date};
use crate::model::units::{Dimension, Unit, UnitSystem};
use crate::settings::Role;
use crate::settings::fields::{Field, FieldKind};
use crate::settings::mapping::DateOrder;

/// These have a search of their own, whose refusal stands.
const SEARCHED: &str = "id from to slope length diameter second_diameter outside_diameter height \
    wet_well_diameter upstream_invert downstream_invert upstream_rim downstream_rim upstream_depth downstream_depth invert depth \
    upstream_offset downstream_offset reversed_line";

pub fn pick(reading: &mut LayerReading, system: UnitSystem) {
    for field in reading.role.fields() {
        let is_searched = reading.role != Role::Inspections
            && SEARCHED.split_whitespace().any(|name| name == field.name)
            || field.name == "id"
            || matches!((field.name, reading.role), ("rim", Role::Manholes))
            || field.name == "width" && reading.role != Role::Easements;
        // A bare "condition" may be anyone's guess, and gives way to a camera's grades.
        let is_outranked = field.name == "condition_grade" && has_clear_grades(reading);
        if is_searched || is_outranked || reading.picks.contains_key(field.name) {
            continue;
        }
        match field.kind {
            FieldKind::Number { dimension, least, most } => {
                pick_number(reading, field, dimension, least..=most, system)
            }
            FieldKind::Term(_) => {}
            _ => pick_text(reading, field),
        }
    }
    pick_dimension_ratio(reading);
    pick_survey_date(reading);
}

/// It is kept under many names, and often with the material, but its values say `SDR` or `DR`.
fn pick_dimension_ratio(reading: &mut LayerReading) {
    const FIELD: &str = "dimension_ratio";
    let says_so = |text: &str| {
        let text = text.to_lowercase().replace([' ', '-', '_'], "");
        let before_digits = text.find(|c: char| c.is_ascii_digit()).map(|at| &text[..at]);
        before_digits.is_some_and(|start| start.ends_with("sdr") || start == "dr")
    };
    let worth = |it: &ColumnSample| {
        let is_named = ["sdr", "dr", FIELD].contains(&it.title().to_lowercase().as_str());
        it.filled() * if is_named { 1.0 } else { it.share(says_so) }
    };
    let columns = reading.columns.iter().enumerate().filter(|_| reading.has_field(FIELD));
    if let Some((at, _)) = best(columns.map(|(at, it)| (at, worth(it)))).filter(|it| it.1 > 0.0) {
        let evidence = format!("by its values: {}", reading.columns[at].examples());
        reading.picks.entry(FIELD).or_insert(Pick::new(at, evidence));
    }
}

fn has_clear_grades(reading: &LayerReading) -> bool {
    let is_clear =
        |field| reading.named(field).any(|(_, it, score)| score >= CONVINCING && it.filled() > 0.0);
    !is_clear("condition_grade")
        && ["structural_grade", "structural_quick_rating", "quick_rating"].into_iter().any(is_clear)
}

/// With grades, it is the date that is filled where they are. With none, its name must say that a
/// camera went through: a condition can be guessed at a desk, and a survey can be of levels.
fn pick_survey_date(reading: &mut LayerReading) {
    const FIELD: &str = "inspected";
    let Some(first) = reading.picks.remove(FIELD) else { return };
    let is_result = |field: &&&str| field.ends_with("quick_rating") || field.ends_with("_grade");
    let results = reading.picks.keys().filter(is_result).filter_map(|field| reading.picked(field));
    let graded = results.map(ColumnSample::filled).reduce(f64::max);
    let dated = reading.named(FIELD).filter(|(at, it, score)| {
        reading.is_free(*at) && holds_dates(it) && (graded.is_some() || *score >= CONVINCING)
    });
    let fit =
        |it: &ColumnSample| graded.map_or(it.filled(), |graded| -(it.filled() - graded).abs());
    if let Some((column, _)) = best(dated.map(|(at, it, score)| (at, score + 6.0 * fit(it)))) {
        reading.picks.insert(FIELD, Pick { column, ..first });
    }
}

fn holds_dates(profile: &ColumnSample) -> bool {
    let reading = |text: &str| date::parse(text, DateOrder::Mdy);
    let dates = profile.share(|text| matches!(reading(text), Reading::Value(_)));
    let markers = profile.share(|text| matches!(reading(text), Reading::Marker | Reading::Missing));
    dates > 0.0 && dates + markers >= 0.7
}

fn pick_text(reading: &mut LayerReading, field: &'static Field) {
    let role = reading.role;
    let fits = |profile: &ColumnSample, score: f64| match field.kind {
        // Nearly any word or year would pass for a liner's, so the name must say so in full.
        _ if field.name.starts_with("line") && !profile.name.has("lined rehab") => false,
        // Yes and no fit every flag, so they cannot bear out a guess such as RE for "relined".
        FieldKind::Flag => {
            score > 5.0 && profile.share(|text| profile.term(&FLAGS, text).is_some()) >= 0.8
        }
        FieldKind::Date => {
            // A bare "date" is when the record was made, unless it holds years.
            let is_telling = score >= CONVINCING
                || field.name != "installed"
                || profile.name.has("built")
                || profile.share(|text| text.len() <= 4) > 0.9;
            holds_dates(profile) && is_telling || score >= EXACT && role == Role::Waivers
        }
        _ if score >= EXACT => true,
        _ if field.name.ends_with("quick_rating") => {
            profile.share(|text| {
                text == "0" || text.len() == 4 && text.starts_with(['0', '1', '2', '3', '4', '5'])
            }) > 0.8
        }
        _ if field.name == "land_use" => {
            !profile.is_coded()
                && profile.counts().len() <= 400
                && (score >= CONVINCING || role == Role::Buildings && profile.counts().len() > 1)
        }
        _ if field.name == "basin" => {
            profile.filled() > 0.5 && profile.uniqueness() < 0.5 && !profile.has_fractions()
        }
        _ if ["street", "liner", "cause", "code"].contains(&field.name) => !profile.is_numeric(),
        _ if field.name == "category" => {
            profile.share(|text| text.starts_with(['s', 'S', 'm', 'M', 'o', 'O'])) > 0.9
        }
        _ => !profile.has_fractions(),
    };
    if let Some(column) = reading.best_named(field.name, fits) {
        let evidence = match field.kind {
            FieldKind::Date => "by name, and they are dates".to_owned(),
            _ => format!("by name: {}", reading.columns[column].examples()),
        };
        let is_flag = field.kind == FieldKind::Flag;
        let values =
            if is_flag { terms::pick_of(reading, column, &FLAGS).values } else { Vec::new() };
        reading.picks.insert(field.name, Pick { values, ..Pick::new(column, evidence) });
    }
}

fn named_unit(profile: &ColumnSample, dimension: Dimension) -> Option<Unit> {
    let inches = profile.name.has("in").then_some("in");
    profile.name.units().chain(inches).find_map(|name| dimension.unit_named(name))
}

fn pick_number(
    reading: &mut LayerReading,
    field: &'static Field,
    dimension: Dimension,
    range: std::ops::RangeInclusive<f64>,
    system: UnitSystem,
) {
    let (is_level, is_depth) = (*range.start() < 0.0, matches!(field.name, "depth" | "cover"));
    let markers_of = |profile: &ColumnSample| {
        if is_level {
            markers::among_levels(profile.numbers())
        } else {
            markers::among_amounts(profile.numbers())
        }
    };
    let fits = |profile: &ColumnSample, score: f64| {
        let unit = named_unit(profile, dimension)
            .or(profile.written_unit())
            .unwrap_or(dimension.unit(system));
        let numbers = markers::without(profile.numbers(), &markers_of(profile));
        let typical = median(numbers.into_iter().filter(|number| *number != 0.0));
        let is_possible = typical
            .map_or(score >= EXACT, |typical| is_depth || range.contains(&unit.to_si(typical)));
        // Any score out of five could be a condition, and one out of a hundred is not a grade.
        let is_grade = !field.name.ends_with("grade")
            || profile.numbers().iter().filter(|grade| **grade > 5.0).count() * 20
                <= profile.column.len();
        profile.is_numeric()
            && is_possible
            && is_grade
            && (score >= CONVINCING || profile.name.unknown == 0)
    };
    let Some(column) = reading.best_named(field.name, fits) else { return };
    let profile = &reading.columns[column];
    let (title, score) = (profile.title().to_owned(), profile.score(field.name).unwrap_or(0.0));
    let unit = named_unit(profile, dimension).map(Unit::name);
    let has_no_unit = unit.is_none() && profile.written_unit().is_none() && score < EXACT;
    let mut pick = Pick {
        unit,
        missing: markers_of(profile),
        ..Pick::new(column, format!("by name: {}", profile.examples()))
    };
    let key = reading.key(field.name);
    if field.name == "condition_grade" && score < CONVINCING {
        pick.missing.insert(0, 0.0);
        reading.doubt(format!(
            "`{title}` is taken as a grade from 1, sound, to 5, failing; {key} = [] leaves it out"
        ));
    }
    if has_no_unit && matches!(dimension, Dimension::Flow | Dimension::Area) {
        reading.doubt(format!(
            "`{title}` names no unit, and is read in {}; `unit` under {key} settles it",
            dimension.unit(system).name()
        ));
    }
    reading.picks.insert(field.name, pick);
    if is_depth {
        units::settle_depth(reading, field.name, system);
    }
}
