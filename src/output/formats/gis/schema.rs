//! The types that a layer's columns and geometry are stored as, which depend on all of its rows.

use rayon::prelude::*;

use super::super::columns::{storable_kind, without_nul};
use super::super::wkb::GeometrySummary;
use super::GisFormat;
use crate::model::sheet::{Cell, CellKind, GeometryKind, Sheet, SheetColumn};

pub struct LayerSchema<'s, 'a> {
    pub sheet: &'s Sheet<'a>,
    /// None for a plain table.
    pub form: Option<Form>,
    /// That of each column.
    pub storages: Vec<Storage>,
}

impl<'s, 'a> LayerSchema<'s, 'a> {
    pub fn of(sheet: &'s Sheet<'a>, format: GisFormat) -> Self {
        let storage = |column| Storage::of(column, sheet.rows, format);
        let (summary, storages) = rayon::join(
            || GeometrySummary::of(sheet),
            || sheet.columns.par_iter().map(storage).collect(),
        );
        Self { sheet, form: summary.map(Form::from), storages }
    }

    /// A row's cells, each of the type of its column.
    pub fn cells(&self, row: usize) -> impl Iterator<Item = Cell<'a>> {
        let columns = self.sheet.columns.iter().zip(&self.storages);
        columns.map(move |(column, storage)| storage.fit((column.cell)(row)))
    }
}

/// The one type of geometry that all of a layer's rows are given.
#[derive(Clone, Copy)]
pub struct Form {
    pub kind: GeometryKind,
    pub multi: bool,
    /// Only if every row has Z: the others would be given a level of 0.
    pub z: bool,
}

impl From<GeometrySummary> for Form {
    fn from(survey: GeometrySummary) -> Self {
        let z = survey.located > 0 && survey.with_z == survey.located;
        Self { kind: survey.kind, multi: survey.multi, z }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Storage {
    Flag,
    /// Of up to nine digits.
    Integer,
    LongInteger,
    Real,
    Date,
    DateTime,
    Text,
}

impl Storage {
    fn of(column: &SheetColumn, rows: usize, format: GisFormat) -> Self {
        let cells = || (0..rows).map(&column.cell);
        let most_digits = || {
            let size = |cell| if let Cell::Integer(n) = cell { n.unsigned_abs() } else { 0 };
            cells().map(size).max().unwrap_or(0).to_string().len()
        };
        let overflows_dbf = |cell| matches!(cell, Cell::Real(value) if value.abs() >= 1e22);
        let is_dbf = format == GisFormat::Shapefile;
        match storable_kind(column, rows) {
            CellKind::Flag => Self::Flag,
            CellKind::Integer => match most_digits() {
                0..=9 => Self::Integer,
                // A geodatabase has no 64-bit integers, and a real is exact to 15 digits.
                10..=15 if format == GisFormat::FileGdb => Self::Real,
                10..=15 => Self::LongInteger,
                _ if !is_dbf && format != GisFormat::FileGdb => Self::LongInteger,
                _ => Self::Text,
            },
            CellKind::Real if is_dbf && cells().any(overflows_dbf) => Self::Text,
            CellKind::Real => Self::Real,
            CellKind::Date => Self::Date,
            CellKind::DateTime if !is_dbf => Self::DateTime,
            CellKind::DateTime | CellKind::Text => Self::Text,
        }
    }

    #[inline]
    fn fit(self, cell: Cell<'_>) -> Cell<'_> {
        let text = |text: &str| Cell::Text(text.to_owned().into());
        match (self, cell) {
            (_, Cell::Real(value)) if !value.is_finite() => Cell::Null,
            (_, Cell::Text(cell)) if cell.contains('\0') => text(&without_nul(&cell)),
            (Self::Real, Cell::Integer(n)) => Cell::Real(n as f64),
            (Self::Text, Cell::Integer(n)) => text(&n.to_string()),
            (Self::Text, Cell::Flag(flag)) => text(if flag { "1" } else { "0" }),
            (Self::Text, Cell::Real(value)) => text(format!("{value:?}").trim_end_matches(".0")),
            (_, cell) => cell,
        }
    }
}
