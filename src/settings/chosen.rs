//! One choice of a column or a unit, as `--field` gives it.

use strum::IntoEnumIterator;

use super::Role;
use super::fields::{Field, FieldKind};
use super::mapping::{ColumnUnit, fields_of};
use crate::{Error, Result};

#[derive(Debug, Clone)]
pub struct ChosenField {
    pub role: Role,
    pub field: &'static Field,
    /// Empty where the field is to have no column, or where only its unit is chosen.
    pub column: String,
    pub unit: Option<&'static str>,
}

impl ChosenField {
    /// Reads `pipes.diameter=DN`, `pipes.diameter.unit=mm` or `pipes.slope=`.
    pub fn parse(text: &str) -> Result<Self> {
        let error = |cause: String| Error::new(format!("the choice `{text}` {cause}"));
        let parts = text.split_once('=').and_then(|(key, value)| {
            let (role, field) = key.trim().split_once('.')?;
            Some((role.to_lowercase(), field.to_lowercase(), value.trim()))
        });
        let Some((role, field, value)) = parts else {
            return Err(error("is not understood".into())
                .with_cure("write it as pipes.diameter=COLUMN, or as pipes.diameter.unit=mm"));
        };
        let role: Role = role.parse().map_err(|_| {
            error(format!("names no layer: `{role}`"))
                .suggesting(&role, Role::iter().map(Role::name))
        })?;
        let (fields, name) = (fields_of(Some(role)), field.trim_end_matches(".unit"));
        let is_unit = name != field;
        let Some(&field) = fields.iter().find(|it| it.name == name) else {
            return Err(error(format!("names no field of `{role}`: `{name}`"))
                .suggesting(name, fields.iter().map(|it| it.name)));
        };
        if !is_unit {
            return Ok(Self { role, field, column: value.to_owned(), unit: None });
        }
        let FieldKind::Number { dimension, .. } = field.kind else {
            return Err(error(format!("gives a unit to `{name}`, which is no number")));
        };
        let unit = ColumnUnit::named(value, dimension).ok_or_else(|| {
            let known: Vec<_> = dimension.units().iter().map(|unit| unit.name()).collect();
            error("names no unit of that field".into())
                .with_cure(format!("choose from {}", known.join(", ")))
        })?;
        Ok(Self { role, field, column: String::new(), unit: Some(unit.name()) })
    }

    /// Whether it says which column a field of this role has, or that it has none.
    pub fn is_column_of(&self, role: Role) -> bool {
        self.role == role && self.unit.is_none()
    }
}
