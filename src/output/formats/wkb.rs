//! What the writers must know of a sheet's geometry, read from its little-endian ISO WKB.

use rayon::prelude::*;

use crate::model::sheet::{GeometryKind, Sheet};

const POINT: u32 = 1;
const LINE: u32 = 2;
/// What a type code gains for several parts, for Z and for M.
const MULTI: u32 = 3;
const Z: u32 = 1000;
const M: u32 = 2000;

/// West, east, south and north: the order in which a GeoPackage stores them.
pub type Envelope = [f64; 4];

const NO_BOUNDS: Envelope = [f64::INFINITY, f64::NEG_INFINITY, f64::INFINITY, f64::NEG_INFINITY];

pub fn union(a: Envelope, b: Envelope) -> Envelope {
    [a[0].min(b[0]), a[1].max(b[1]), a[2].min(b[2]), a[3].max(b[3])]
}

/// Writes lines as one geometry of several parts. Those with other dimensions than the first, and
/// whatever is not a line, are left out.
pub fn join_lines(lines: impl Iterator<Item = Vec<u8>>, out: &mut Vec<u8>) {
    let (mut dimensions, mut count, mut parts) = (None, 0u32, Vec::new());
    for wkb in lines {
        let mut rest = wkb.as_slice();
        let is_line = |code: &u32| [LINE, LINE + MULTI].contains(&(code % Z));
        let Some(code) = take_code(&mut rest).filter(is_line) else { continue };
        if *dimensions.get_or_insert(code / Z) != code / Z {
            continue;
        }
        let is_single = code % Z == LINE;
        count += if is_single { 1 } else { take_u32(&mut rest).unwrap_or_default() };
        parts.extend(if is_single { wkb.as_slice() } else { rest });
    }
    if let Some(dimensions) = dimensions {
        out.push(1);
        out.extend([dimensions * Z + LINE + MULTI, count].map(u32::to_le_bytes).as_flattened());
        out.append(&mut parts);
    }
}

/// One row's geometry in brief.
#[derive(Clone, Copy)]
pub struct WkbGeometry {
    code: u32,
    pub bounds: Envelope,
}

impl WkbGeometry {
    /// Puts a row's WKB in `wkb`. There is no outline where the geometry is absent, empty, not
    /// finite or not of the sheet's kind: such a row is written with no geometry.
    pub fn read(sheet: &Sheet, row: usize, wkb: &mut Vec<u8>) -> Option<Self> {
        let geometry = sheet.geometry.as_ref()?;
        wkb.clear();
        (geometry.write_wkb)(row, wkb);
        let single = if geometry.kind == GeometryKind::Point { POINT } else { LINE };
        let mut rest = wkb.as_slice();
        let mut outline = Self { code: take_code(&mut rest)?, bounds: NO_BOUNDS };
        if outline.code % Z == single {
            outline.take_part(&mut rest, outline.code)?;
        } else if outline.code % Z == single + MULTI {
            for _ in 0..take_u32(&mut rest)? {
                let code = take_code(&mut rest).filter(|code| code + MULTI == outline.code)?;
                outline.take_part(&mut rest, code)?;
            }
        }
        (outline.bounds != NO_BOUNDS).then_some(outline)
    }

    fn take_part(&mut self, rest: &mut &[u8], code: u32) -> Option<()> {
        let vertex_size = 8 * (2 + usize::from(self.has_z()) + usize::from(self.has_m()));
        let vertices = if code % Z == POINT { 1 } else { take_u32(rest)? as usize };
        for vertex in rest.split_off(..vertices.checked_mul(vertex_size)?)?.chunks(vertex_size) {
            let ordinates = vertex.as_chunks().0;
            let (x, y) = (f64::from_le_bytes(ordinates[0]), f64::from_le_bytes(ordinates[1]));
            if !(x.is_finite() && y.is_finite()) {
                return None;
            }
            self.bounds = union(self.bounds, [x, x, y, y]);
        }
        Some(())
    }

    fn is_multi(self) -> bool {
        self.code % Z > MULTI
    }

    fn has_z(self) -> bool {
        self.code / Z % 2 == 1
    }

    fn has_m(self) -> bool {
        self.code >= M
    }

    /// Appends the geometry, as a collection of one if it is single and `multi` is wanted.
    pub fn append(self, wkb: &[u8], multi: bool, to: &mut Vec<u8>) {
        if multi && !self.is_multi() {
            to.push(1);
            to.extend((self.code + MULTI).to_le_bytes());
            to.extend(1_u32.to_le_bytes());
        }
        to.extend_from_slice(wkb);
    }
}

fn take_code(rest: &mut &[u8]) -> Option<u32> {
    rest.split_off_first().filter(|&&byte_order| byte_order == 1)?;
    take_u32(rest).filter(|&code| code < 2 * M)
}

fn take_u32(rest: &mut &[u8]) -> Option<u32> {
    Some(u32::from_le_bytes(rest.split_off(..4)?.try_into().ok()?))
}

/// A whole layer's geometry in brief, which decides the type that it is declared with.
#[derive(Clone, Copy)]
pub struct GeometrySummary {
    pub kind: GeometryKind,
    /// Whether any row has several parts.
    pub multi: bool,
    /// How many rows have geometry, and how many of those have Z and M.
    pub located: usize,
    pub with_z: usize,
    pub with_m: usize,
    pub bounds: Option<Envelope>,
}

impl GeometrySummary {
    pub fn of(sheet: &Sheet) -> Option<Self> {
        let kind = sheet.geometry.as_ref()?.kind;
        let none = Self { kind, multi: false, located: 0, with_z: 0, with_m: 0, bounds: None };
        let of_row = |wkb: &mut Vec<u8>, row| {
            WkbGeometry::read(sheet, row, wkb).map_or(none, |outline| Self {
                kind,
                multi: outline.is_multi(),
                located: 1,
                with_z: outline.has_z().into(),
                with_m: outline.has_m().into(),
                bounds: Some(outline.bounds),
            })
        };
        let both = |a: Self, b: Self| Self {
            kind,
            multi: a.multi || b.multi,
            located: a.located + b.located,
            with_z: a.with_z + b.with_z,
            with_m: a.with_m + b.with_m,
            bounds: a.bounds.into_iter().chain(b.bounds).reduce(union),
        };
        Some((0..sheet.rows).into_par_iter().map_init(Vec::new, of_row).reduce(|| none, both))
    }
}

#[cfg(test)]
mod tests {
    use super::super::fixtures::shapes;
    use super::*;

    #[test]
    fn only_usable_geometry_is_surveyed() {
        let sheet = shapes(
            "s",
            GeometryKind::Line,
            &["LINESTRING ZM (1 2 3 4,5 -6 7 8)", "LINESTRING EMPTY", "POINT (90 90)", ""],
        );
        let survey = GeometrySummary::of(&sheet).unwrap();
        assert_eq!((survey.located, survey.with_z, survey.with_m, survey.multi), (1, 1, 1, false));
        assert_eq!(survey.bounds, Some([1.0, 5.0, -6.0, 2.0]));
    }
}
