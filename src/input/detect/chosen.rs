//! The columns and units that the user has chosen, which overrule detection.

use super::layer_reading::{LayerReading, Pick};
use crate::input::table::same_name;
use crate::settings::ChosenField;
use crate::settings::fields::FieldKind;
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
    let Some(pick) = reading.picks.get_mut(field) else { return false };
    (pick.unit, pick.evidence) = (Some(unit), EVIDENCE.into());
    drop_doubts(reading, field);
    true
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
