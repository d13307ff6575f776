//! The columns and units that the user has chosen, which overrule detection.

use super::dictionary::CONVINCING;
use super::layer_reading::{LayerReading, Pick};
use crate::input::table::same_name;
use crate::settings::ChosenField;
use crate::settings::fields::FieldKind;
use crate::settings::mapping::fields_of;
use crate::{Error, Result};

const EVIDENCE: &str = "chosen with --field";

/// A chosen column was the only candidate for its field, so its unit and its markers are usually
/// known by now. This sees to it where its values did not convince.
pub fn obey(layers: &mut [LayerReading], chosen: &[ChosenField]) -> Result<()> {
    // A unit belongs to whichever column the field ends up with.
    let (units, columns): (Vec<_>, Vec<_>) = chosen.iter().partition(|it| it.unit.is_some());
    for choice in columns.into_iter().chain(units) {
        let mut is_obeyed = false;
        for reading in layers.iter_mut().filter(|it| it.role == choice.role) {
            is_obeyed |= match choice.unit {
                Some(unit) => set_unit(reading, choice.field.name, unit),
                None => set_column(reading, choice),
            };
        }
        if !is_obeyed {
            return Err(refusal(layers, choice));
        }
    }
    Ok(())
}

fn set_unit(reading: &mut LayerReading, field: &str, unit: &'static str) -> bool {
    let Some(Pick { column, unit: detected, .. }) = reading.picks.get(field).cloned() else {
        return false;
    };
    // A width and a height may come from the same cells.
    for pick in reading.picks.values_mut().filter(|it| it.column == column && it.unit == detected) {
        (pick.unit, pick.evidence) = (Some(unit), EVIDENCE.into());
    }
    drop_doubts(reading, field);
    if let Some(detected) = detected.filter(|detected| *detected != unit) {
        let title = reading.columns[column].title().to_owned();
        reading.doubt(format!("`{title}` is read in {unit}, as you chose, though its values suggest {detected}; make sure of its unit"));
    }
    true
}

/// Another field that a column's name clearly fits, where it does not fit the chosen one.
fn named_otherwise(reading: &LayerReading, at: usize, field: &str) -> Option<&'static str> {
    let column = &reading.columns[at];
    let score = |field: &str| column.words.score(&column.name, field);
    let mut others = fields_of(Some(reading.role)).into_iter().map(|other| other.name);
    others.find(|other| score(other) >= Some(CONVINCING)).filter(|_| score(field).is_none())
}

fn set_column(reading: &mut LayerReading, choice: &ChosenField) -> bool {
    let (field, title) = (choice.field.name, &choice.column);
    reading.constants.retain(|it| it.0 != field);
    if title.is_empty() {
        reading.picks.remove(field);
        drop_doubts(reading, field);
        return true;
    }
    let mut columns = reading.columns.iter();
    let Some(at) = columns.position(|it| it.z.is_none() && same_name(it.title(), title)) else {
        return false;
    };
    let is_it = |pick: &Pick| same_name(reading.columns[pick.column].title(), title);
    let detected = reading.picks.get(field).and_then(|pick| pick.all().find(|it| is_it(it)));
    if let Some(pick) = detected {
        let alone = Pick { fallbacks: Vec::new(), only: Vec::new(), ..pick.clone() };
        reading.picks.insert(field, alone);
        if let Some(other) = named_otherwise(reading, at, field) {
            reading.doubt(format!("`{title}` is read as {field}, as you chose, though it is named like {other}; make sure of the column"));
        }
        return true;
    }
    let chosen_for = &reading.columns[at].chosen_for;
    reading.picks.retain(|other, pick| !is_it(pick) || chosen_for.contains(other));
    reading.picks.insert(field, Pick::new(at, EVIDENCE));
    drop_doubts(reading, field);
    if matches!(choice.field.kind, FieldKind::Number { .. }) {
        let examples = reading.columns[at].examples();
        reading.doubt(format!(
            "`{title}` is read as {field}, as you chose, though its values do not bear that out: {examples}; make sure of the column, and of its unit under {}",
            reading.key(field)
        ));
    }
    true
}

fn drop_doubts(reading: &mut LayerReading, field: &str) {
    let key = reading.key(field);
    reading.doubts.retain(|doubt| !doubt.contains(&key));
}

fn refusal(layers: &[LayerReading], choice: &ChosenField) -> Error {
    let ChosenField { role, field, column, unit } = choice;
    let of_role = || layers.iter().filter(|it| it.role == *role);
    let error = |cause: String| Error::new(format!("{role}.{} is chosen, but {cause}", field.name));
    match of_role().next() {
        None => error(format!("no layer was taken for `{role}`"))
            .with_cure(format!("name the layer `{role}`, or list it in an audit.toml")),
        Some(_) if unit.is_some() => error("only by its unit, and it has no column".into())
            .with_cure(format!("choose its column too: {role}.{}=COLUMN", field.name)),
        Some(first) => error(format!("{} has no column `{column}`", first.name()))
            .suggesting(column, of_role().flat_map(|it| &it.columns).map(|it| it.title())),
    }
}
