//! A layer that has its role, and what has been decided about its columns.

use std::collections::BTreeMap;

use compact_str::{CompactString, format_compact};

use super::column_sample::ColumnSample;
use super::inventory::Found;
use super::markers;
use super::statistics::best;
use crate::Result;
use crate::input::table::{Cells, SourceColumn};
use crate::input::{Frame, place};
use crate::model::geometry::{Coord, ShapeKind, distance};
use crate::model::units::{Dimension, UnitSystem};
use crate::settings::mapping::{Vertex, fields_of};
use crate::settings::{FlowDirection, Role};

/// For each pipe, the row of the manhole at its first and at its last end.
pub type Meetings = Vec<[Option<usize>; 2]>;

#[derive(Clone)]
pub struct LayerReading {
    pub role: Role,
    /// Its table's columns have moved to `columns`.
    pub found: Found,
    pub reason: String,
    pub columns: Vec<ColumnSample>,
    pub picks: BTreeMap<&'static str, Pick>,
    /// Values that hold for the whole layer, each with its field and its evidence.
    pub constants: Vec<(&'static str, String, String)>,
    /// Columns that are spoken for, though no field of this layer has them.
    pub reserved: Vec<usize>,
    /// Rows count through all the layers of manholes.
    pub meetings: Meetings,
    /// Whether pipes name its features by their ids, which must then stay as they are.
    pub is_referred_to: bool,
    /// The rows that a flag marks as running against the flow.
    pub turned: Vec<usize>,
    /// Each row's first and last vertex, and its length, in ground metres where those are known.
    pub ends: Vec<Option<[Coord; 2]>>,
    pub lengths: Vec<f64>,
    /// Each pipe's fall, in the unit of the levels.
    pub falls: Vec<f64>,
    pub filter: Option<(String, String)>,
    pub direction: FlowDirection,
    /// Each joined table, with its key and this layer's.
    pub joins: Vec<(Found, String, String)>,
    /// Settings written as comments, for the user to choose.
    pub offers: Vec<String>,
    pub field_offers: Vec<String>,
    pub doubts: Vec<String>,
}

/// The column that plays a field role, and how to read it.
#[derive(Debug, Clone, Default)]
pub struct Pick {
    pub column: usize,
    /// Where to look next in the rows that this leaves empty.
    pub fallbacks: Vec<Pick>,
    pub only: Vec<&'static str>,
    pub prefix: Option<String>,
    pub part: Option<usize>,
    pub unit: Option<&'static str>,
    pub is_negated: bool,
    pub missing: Vec<f64>,
    pub values: Vec<(String, String)>,
    pub evidence: String,
}

impl Pick {
    pub fn new(column: usize, evidence: impl Into<String>) -> Self {
        Self { column, evidence: evidence.into(), ..Self::default() }
    }

    /// The first of these, falling back on the rest.
    pub fn first_of(mut picks: Vec<Self>) -> Option<Self> {
        let first = (!picks.is_empty()).then(|| picks.remove(0))?;
        Some(Self { fallbacks: picks, ..first })
    }

    /// Itself and its fallbacks.
    pub fn all(&self) -> impl Iterator<Item = &Self> {
        [self].into_iter().chain(&self.fallbacks)
    }
}

impl LayerReading {
    pub fn new(role: Role, found: Found, reason: &str) -> Self {
        let mut reading = Self {
            role,
            reason: reason.to_owned(),
            columns: Vec::new(),
            picks: BTreeMap::new(),
            constants: Vec::new(),
            reserved: Vec::new(),
            meetings: vec![[None; 2]; found.table.len()],
            is_referred_to: false,
            turned: Vec::new(),
            ends: vec![None; found.table.len()],
            lengths: vec![f64::NAN; found.table.len()],
            falls: Vec::new(),
            filter: None,
            direction: FlowDirection::Recorded,
            joins: Vec::new(),
            offers: Vec::new(),
            field_offers: Vec::new(),
            doubts: Vec::new(),
            found,
        };
        let columns = std::mem::take(&mut reading.found.table.columns);
        reading.add_columns(columns);
        if let Some(geometry) =
            reading.found.table.geometry.as_ref().filter(|it| !it.levels.is_empty())
        {
            for vertex in [Vertex::First, Vertex::Last] {
                let levels = (0..geometry.shapes.len()).map(|row| geometry.level_at(row, vertex));
                let mut profile = ColumnSample::new(
                    SourceColumn::new("Z", Cells::Reals(levels.collect())),
                    &reading.found.words,
                );
                profile.z = Some(vertex);
                reading.columns.push(profile);
            }
        }
        reading
    }

    pub fn add_columns(&mut self, columns: Vec<SourceColumn>) {
        let titles: Vec<String> = columns.iter().map(|column| column.name.clone()).collect();
        for column in columns {
            let mut profile = ColumnSample::new(column, &self.found.words);
            profile.heed(self.role, &titles);
            if self.role == Role::Manholes {
                profile.overlook("manhole node");
            }
            let halves = if self.is_sewer_line() { profile.halves() } else { None };
            self.columns.push(profile);
            self.columns.extend(halves.into_iter().flatten());
        }
    }

    /// Keeps these rows, which are in ascending order.
    pub fn keep(&mut self, rows: &[usize]) {
        self.columns.iter_mut().for_each(|profile| profile.keep(rows));
        self.ends = rows.iter().map(|row| self.ends[*row]).collect();
        self.lengths = rows.iter().map(|row| self.lengths[*row]).collect();
        self.found.table.keep(rows);
    }

    pub fn is_sewer_line(&self) -> bool {
        matches!(self.role, Role::Pipes | Role::ForceMains | Role::Laterals)
    }

    pub fn name(&self) -> &str {
        &self.found.table.name
    }

    /// Whether every row of the source is here.
    pub fn is_whole(&self) -> bool {
        self.ends.len() >= self.found.table.total
    }

    /// The layer as it was found, with its columns.
    pub fn into_found(mut self) -> Found {
        let own = self.columns.into_iter().filter(|it| it.z.is_none() && it.part.is_none());
        self.found.table.columns = own.map(|profile| profile.column).collect();
        self.found
    }

    /// Finds where the features are. With no frame, their own coordinates have to do.
    pub fn measure(&mut self, frame: Option<&Frame>) -> Result<()> {
        let mut draft = self.found.draft(self.role);
        let frame = frame.filter(|_| draft.crs.is_some() || draft.is_plain);
        if let Some(frame) = frame {
            place::place(&mut draft, frame, UnitSystem::Si)?;
        }
        for (row, shape) in
            draft.geometry.iter().flat_map(|geometry| geometry.shapes.iter()).enumerate()
        {
            self.ends[row] = shape
                .coords()
                .first()
                .zip(shape.coords().last())
                .map(|(first, last)| [*first, *last]);
            if shape.kind == ShapeKind::Lines && frame.is_some() {
                let steps = shape.parts().flat_map(|part| part.windows(2));
                self.lengths[row] = steps.map(|step| distance(step[0], step[1])).sum();
            }
        }
        Ok(())
    }

    pub fn has_field(&self, field: &str) -> bool {
        fields_of(Some(self.role)).iter().any(|listed| listed.name == field)
    }

    pub fn is_free(&self, column: usize) -> bool {
        !self.reserved.contains(&column)
            && self.picks.values().flat_map(Pick::all).all(|pick| pick.column != column)
    }

    /// The columns that hold something and whose names fit a field, with their names' scores.
    pub fn named(&self, field: &str) -> impl Iterator<Item = (usize, &ColumnSample, f64)> + Clone {
        let columns = self.columns.iter().enumerate();
        columns
            .filter_map(move |(at, profile)| Some((at, profile, profile.score(field)?)))
            .filter(|it| it.1.filled() > 0.0)
    }

    /// The free columns that hold something and whose names mean nothing known.
    pub fn nameless(&self) -> impl Iterator<Item = (usize, &ColumnSample)> + Clone {
        let columns = self.columns.iter().enumerate();
        columns.filter(|(at, it)| it.is_nameless() && it.filled() > 0.0 && self.is_free(*at))
    }

    /// The free column that best combines a fitting name with being filled, of those that `fits`.
    pub fn best_named(
        &self,
        field: &str,
        fits: impl Fn(&ColumnSample, f64) -> bool,
    ) -> Option<usize> {
        let fitting = self
            .named(field)
            .filter(|(at, profile, score)| self.is_free(*at) && fits(profile, *score));
        best(fitting.map(|(at, profile, score)| (at, score + 3.0 * profile.filled())))
            .map(|it| it.0)
    }

    pub fn picked(&self, field: &str) -> Option<&ColumnSample> {
        Some(&self.columns[self.picks.get(field)?.column])
    }

    /// A field's numbers in its column's unit, with NaN for markers; empty if it has no column.
    pub fn numbers(&self, field: &str) -> Vec<f64> {
        let mut numbers = self.recorded(field);
        let other_end = match field.split_once('_') {
            Some(("upstream", what)) => format!("downstream_{what}"),
            Some(("downstream", what)) => format!("upstream_{what}"),
            _ => return numbers,
        };
        if self.picks.contains_key("reversed_levels") && !numbers.is_empty() {
            let others = self.recorded(&other_end);
            for row in &self.turned {
                numbers[*row] = others.get(*row).copied().unwrap_or(f64::NAN);
            }
        }
        numbers
    }

    fn recorded(&self, field: &str) -> Vec<f64> {
        let of = |pick: &Pick| -> Vec<f64> {
            let numbers = markers::without(self.columns[pick.column].numbers(), &pick.missing);
            numbers.into_iter().map(|it| if pick.is_negated { -it } else { it }).collect()
        };
        let fill = |first: Vec<f64>, next: Vec<f64>| {
            first.into_iter().zip(next).map(|(a, b)| if a.is_nan() { b } else { a }).collect()
        };
        self.picks.get(field).and_then(|pick| pick.all().map(of).reduce(fill)).unwrap_or_default()
    }

    /// A key for the node at each pipe's `from` and `to` end: its id, or else its place.
    pub fn nodes(&self) -> Vec<[Option<CompactString>; 2]> {
        let [Some(from), Some(to)] = ["from", "to"].map(|end| self.picked(end)) else {
            return self.places();
        };
        let mut nodes: Vec<[_; 2]> =
            from.all_ids().into_iter().zip(to.all_ids()).map(Into::into).collect();
        if self.picks.contains_key("reversed_ids") {
            self.turned.iter().for_each(|row| nodes[*row].reverse());
        }
        nodes
    }

    /// A key for the place of each pipe's first and last end.
    pub fn places(&self) -> Vec<[Option<CompactString>; 2]> {
        let key = |point: Coord| format_compact!("{:.1} {:.1}", point.x, point.y);
        self.ends.iter().map(|ends| [0, 1].map(|end| Some(key((*ends)?[end])))).collect()
    }

    /// Which end of its lines is the upstream one (0) or the downstream one (1).
    pub fn drawn_end(&self, end: usize) -> usize {
        end ^ usize::from(self.direction == FlowDirection::Reversed)
    }

    /// For each pipe, a value of the manhole at one end.
    pub fn at_end(&self, end: usize, of_manholes: &[f64]) -> Vec<f64> {
        let value =
            |pair: &[Option<usize>; 2]| of_manholes.get(pair[self.drawn_end(end)]?).copied();
        self.meetings.iter().map(|pair| value(pair).unwrap_or(f64::NAN)).collect()
    }

    /// Each feature's first vertex with its level, in metres, where it has both.
    pub fn placed_levels(&self, field: &str, system: UnitSystem) -> Vec<(Coord, f64)> {
        let named = self.picks.get(field).and_then(|pick| Dimension::Length.unit_named(pick.unit?));
        let unit = named.unwrap_or(Dimension::Length.unit(system));
        let levels =
            self.ends.iter().zip(self.numbers(field)).filter(|(_, level)| level.is_finite());
        levels.filter_map(|(ends, level)| Some(((*ends)?[0], unit.to_si(level)))).collect()
    }

    pub fn doubt(&mut self, doubt: impl std::fmt::Display) {
        self.doubts.push(format!("{}: {doubt}.", self.name()));
    }

    /// A field's key in the settings.
    pub fn key(&self, field: &str) -> String {
        format!("`layers.{}.fields.{field}`", self.role)
    }
}
