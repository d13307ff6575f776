//! One line of a `[layers.*.fields]` table: where a field role's values come from.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde::de::value::MapAccessDeserializer;
use serde::de::{Deserializer, Error, MapAccess, SeqAccess, Visitor};

use super::Role;
use super::fields::{Field, FieldKind};
use crate::model::units::{Dimension, Unit};

/// What is no sewer is left out by this as the layer is loaded.
pub const CARRIES: Field = Field::new(
    "carries",
    FieldKind::Text,
    "sewage or combined; storm, water, effluent, casing and virtual features are left out",
);

/// Every field that may be listed for a role, or for a custom layer.
pub fn fields_of(role: Option<Role>) -> Vec<&'static Field> {
    use Role::*;
    match role {
        None => super::fields::COMMON.iter().collect(),
        Some(role @ (Pipes | ForceMains | Laterals | Manholes | Stations)) => {
            role.fields().chain([&CARRIES]).collect()
        }
        Some(role) => role.fields().collect(),
    }
}

/// The places to look, in order: each row takes the first that has a value. With none, the role
/// is absent even where a column bears its name.
#[derive(Debug, Clone, Default)]
pub struct Mapping(pub Vec<ValueSource>);

/// A column, a constant or the geometry's Z, and how to read it.
#[derive(Debug, Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct ValueSource {
    /// With no `field`, `value` or `z`, the column is the one named after the role.
    pub field: Option<String>,
    pub value: Option<toml::Value>,
    pub z: Option<Vertex>,
    pub unit: Option<String>,
    /// Multiplies each number: -1 for slopes or depths that are recorded as negative.
    pub factor: Option<f64>,
    /// Which of the two values in a cell such as `77.75 - 72.84`: 1 or 2.
    pub part: Option<usize>,
    pub missing: Vec<toml::Value>,
    pub values: BTreeMap<String, toml::Value>,
    /// The only terms to take from here. Any other row is left to the next place in the list.
    pub only: Vec<String>,
    /// Goes before each id, to tell apart two sources that number their features alike.
    pub prefix: Option<String>,
    pub date_order: Option<DateOrder>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Vertex {
    First,
    Last,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum DateOrder {
    Dmy,
    Mdy,
}

/// What a column's bare numbers are in.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum ColumnUnit {
    Plain(Unit),
    /// A slope as its run for a fall of one: 150 is 1 in 150.
    OneIn,
    /// Sizes in both systems in one column, told apart by how large they are.
    InchesOrMillimetres,
}

impl ColumnUnit {
    pub const ONE_IN: &str = "1:n";
    pub const INCHES_OR_MILLIMETRES: &str = "in-or-mm";

    pub fn named(name: &str, dimension: Dimension) -> Option<Self> {
        match (dimension, name) {
            (Dimension::Slope, Self::ONE_IN) => Some(Self::OneIn),
            (Dimension::Size, Self::INCHES_OR_MILLIMETRES) => Some(Self::InchesOrMillimetres),
            _ => dimension.unit_named(name).map(Self::Plain),
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Plain(unit) => unit.name(),
            Self::OneIn => Self::ONE_IN,
            Self::InchesOrMillimetres => Self::INCHES_OR_MILLIMETRES,
        }
    }
}

impl<'de> Deserialize<'de> for Mapping {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        from.deserialize_any(MappingVisitor)
    }
}

struct MappingVisitor;

impl<'de> Visitor<'de> for MappingVisitor {
    type Value = Mapping;

    fn expecting(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("a column's name in quotes, { field = \"NAME\" } or { value = ... }")
    }

    fn visit_str<E: Error>(self, name: &str) -> Result<Mapping, E> {
        Ok(Mapping(vec![ValueSource { field: Some(name.to_owned()), ..ValueSource::default() }]))
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Mapping, A::Error> {
        Ok(Mapping(vec![ValueSource::deserialize(MapAccessDeserializer::new(map))?]))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Mapping, A::Error> {
        let mut origins = Vec::new();
        while let Some(Mapping(more)) = items.next_element()? {
            origins.extend(more);
        }
        Ok(Mapping(origins))
    }
}
