//! A table described column by column, whose cells are made on demand for whichever writer asks.

use std::borrow::Cow;
use std::ops::Range;

use serde::Serialize;
use serde_json::{Map, Value, json};

use crate::model::units::{Measure, UnitSystem};

#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(untagged)]
pub enum Cell<'a> {
    Null,
    Integer(i64),
    Real(f64),
    Flag(bool),
    /// Also dates, as ISO 8601.
    Text(Cow<'a, str>),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum CellKind {
    Integer,
    Real,
    Flag,
    Text,
    Date,
    DateTime,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum GeometryKind {
    Point,
    /// Lines, of one part or several.
    Line,
}

type CellMaker<'a> = Box<dyn Fn(usize) -> Cell<'a> + Send + Sync + 'a>;
type WkbWriter<'a> = Box<dyn Fn(usize, &mut Vec<u8>) + Send + Sync + 'a>;

pub struct SheetColumn<'a> {
    pub name: String,
    /// The name, less any unit at its end.
    pub stem: String,
    pub kind: CellKind,
    pub cell: CellMaker<'a>,
}

pub struct SheetGeometry<'a> {
    pub kind: GeometryKind,
    /// Appends a row's little-endian ISO WKB, or nothing where it has no geometry.
    pub write_wkb: WkbWriter<'a>,
}

pub struct Sheet<'a> {
    pub name: String,
    pub rows: usize,
    pub columns: Vec<SheetColumn<'a>>,
    pub geometry: Option<SheetGeometry<'a>>,
}

impl<'a> Sheet<'a> {
    pub fn new(name: &str, rows: usize) -> Self {
        Self { name: name.to_owned(), rows, columns: Vec::new(), geometry: None }
    }

    pub fn column(
        mut self,
        name: &str,
        kind: CellKind,
        cell: impl Fn(usize) -> Cell<'a> + Send + Sync + 'a,
    ) -> Self {
        let (name, stem) = (name.to_owned(), name.to_owned());
        self.columns.push(SheetColumn { name, stem, kind, cell: Box::new(cell) });
        self
    }

    /// A column of text, where empty text is null.
    pub fn text<T: Into<Cow<'a, str>>>(
        self,
        name: &str,
        text: impl Fn(usize) -> T + Send + Sync + 'a,
    ) -> Self {
        self.column(name, CellKind::Text, move |row| match text(row).into() {
            text if text.is_empty() => Cell::Null,
            text => Cell::Text(text),
        })
    }

    pub fn integer(
        self,
        name: &str,
        value: impl Fn(usize) -> Option<i64> + Send + Sync + 'a,
    ) -> Self {
        self.column(name, CellKind::Integer, move |row| {
            value(row).map_or(Cell::Null, Cell::Integer)
        })
    }

    pub fn real(self, name: &str, value: impl Fn(usize) -> Option<f64> + Send + Sync + 'a) -> Self {
        self.column(name, CellKind::Real, move |row| {
            value(row).filter(|value| value.is_finite()).map_or(Cell::Null, Cell::Real)
        })
    }

    pub fn flag(
        self,
        name: &str,
        value: impl Fn(usize) -> Option<bool> + Send + Sync + 'a,
    ) -> Self {
        self.column(name, CellKind::Flag, move |row| value(row).map_or(Cell::Null, Cell::Flag))
    }

    /// A column of quantities, named `stem` and then the unit: `length_ft`.
    pub fn quantity<Q: crate::model::units::Quantity>(
        self,
        stem: &str,
        system: UnitSystem,
        value: impl Fn(usize) -> Option<Q> + Send + Sync + 'a,
    ) -> Self {
        let tabulated = move |value: Q| Measure::new(value.si(), Q::DIMENSION).tabulated(system);
        let last = self.columns.len();
        let mut sheet = self.real(stem, move |row| value(row).map(tabulated));
        sheet.columns[last].name = format!("{stem}_{}", Q::DIMENSION.unit(system).suffix());
        sheet
    }

    /// Calls `visit` with the cells of each row in turn.
    pub fn each_row(&self, rows: Range<usize>, mut visit: impl FnMut(usize, &[Cell<'a>])) {
        /// Cells are made down a column for this many rows, so that the waits for memory overlap.
        const AT_ONCE: usize = 32;
        let width = self.columns.len();
        let mut cells = vec![Cell::Null; AT_ONCE * width];
        for first in rows.clone().step_by(AT_ONCE) {
            let some = first..rows.end.min(first + AT_ONCE);
            for (place, column) in self.columns.iter().enumerate() {
                some.clone()
                    .for_each(|row| cells[(row - first) * width + place] = (column.cell)(row));
            }
            some.for_each(|row| visit(row, &cells[(row - first) * width..][..width]));
        }
    }

    pub fn find(&self, stem: &str) -> Option<&SheetColumn<'a>> {
        self.columns.iter().find(|column| column.stem == stem)
    }

    pub fn row_json(&self, row: usize) -> Map<String, Value> {
        self.columns.iter().map(|column| (column.name.clone(), json!((column.cell)(row)))).collect()
    }

    pub fn with_geometry(
        mut self,
        kind: GeometryKind,
        write_wkb: impl Fn(usize, &mut Vec<u8>) + Send + Sync + 'a,
    ) -> Self {
        self.geometry = Some(SheetGeometry { kind, write_wkb: Box::new(write_wkb) });
        self
    }
}
