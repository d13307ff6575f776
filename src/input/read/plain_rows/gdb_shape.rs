//! The points, lines and one-ring polygons of a geodatabase, whose vertices are steps on a grid.

use super::bytes::Bytes;
use super::shape::{PlainPart, PlainShape};
use crate::model::geometry::{Coord, ShapeKind};

/// The origin of a layer's grid, and its steps to a unit.
#[derive(Default)]
pub struct GdbGrid {
    origin: Coord,
    scale: f64,
    z_origin: f64,
    z_scale: f64,
}

impl GdbGrid {
    /// Reads the rest of the description of a table's shape field.
    pub fn read(bytes: &mut Bytes, shape_flags: u8) -> Option<Self> {
        let system_size = bytes.number(2)?;
        bytes.take(system_size)?;
        let scales = bytes.byte()?;
        let (scales_m, scales_z) = (scales & 2 != 0, scales & 4 != 0);
        let origin = Coord { x: bytes.real()?, y: bytes.real()? };
        let mut grid = Self { origin, scale: bytes.real()?, ..Self::default() };
        if scales_m {
            bytes.take(16)?;
        }
        if scales_z {
            (grid.z_origin, grid.z_scale) = (bytes.real()?, bytes.real()?);
        }
        // Passed over: a tolerance for each scale, the extent, a zero, and the index's cell sizes.
        let tolerances = 1 + usize::from(scales_m) + usize::from(scales_z);
        let has_z_or_m = shape_flags >> 6;
        bytes.take(8 * (tolerances + 4 + 2 * has_z_or_m.count_ones() as usize) + 1)?;
        let cell_sizes = bytes.number(4)?;
        bytes.take(cell_sizes.checked_mul(8)?)?;
        Some(grid)
    }

    fn point(&self, x: i64, y: i64) -> Coord {
        Coord { x: x as f64 / self.scale + self.origin.x, y: y as f64 / self.scale + self.origin.y }
    }

    fn level(&self, z: i64) -> Option<f64> {
        Some(z as f64 / self.z_scale + self.z_origin).filter(|level| level.is_finite())
    }

    /// Fills an empty shape. Measures come last, and are not read.
    pub fn decode(&self, mut bytes: Bytes, shape: &mut PlainShape) -> Option<()> {
        const HAS_Z: u64 = 1 << 31;
        const COUNTS_CURVES: u64 = 1 << 29;
        let code = bytes.varying()?;
        // Of each kind: flat, with M, with Z, with both, and with flags to say which.
        let kind = match code & 0xff {
            1 | 21 | 9 | 11 | 52 => ShapeKind::Points,
            3 | 23 | 10 | 13 | 50 => ShapeKind::Lines,
            5 | 25 | 19 | 15 | 51 => ShapeKind::Rings,
            _ => return None,
        };
        let has_z = code & HAS_Z != 0 || matches!(code & 0xff, 9 | 11 | 10 | 13 | 19 | 15);
        if kind == ShapeKind::Points {
            // A point counts from one, and has zero for no value.
            let mut next = || bytes.varying()?.checked_sub(1).map(|steps| steps as i64);
            shape.points.push(self.point(next()?, next()?));
            if has_z {
                shape.levels.push(self.level(next()?)?);
            }
            shape.parts.push(PlainPart { kind, is_outer: false, end: 1 });
            return Some(());
        }

        let points = usize::try_from(bytes.varying()?).ok().filter(|points| *points > 0)?;
        let parts = bytes.varying()?;
        let has_curves = code & COUNTS_CURVES != 0 && bytes.varying()? > 0;
        // GDAL sorts several rings into outsides and holes.
        let is_outer = kind == ShapeKind::Rings;
        if has_curves || parts == 0 || is_outer && parts > 1 {
            return None;
        }
        for _side_of_its_box in 0..4 {
            bytes.varying()?;
        }
        let mut end = 0_usize;
        for _ in 1..parts {
            end =
                end.checked_add(bytes.varying()?.try_into().ok()?).filter(|end| *end <= points)?;
            shape.parts.push(PlainPart { kind, is_outer, end });
        }
        shape.parts.push(PlainPart { kind, is_outer, end: points });

        let mut step = |from: &mut i64| {
            *from = from.checked_add(bytes.signed_varying()?)?;
            Some(*from)
        };
        let (mut x, mut y, mut z) = (0, 0, 0);
        for _ in 0..points {
            shape.points.push(self.point(step(&mut x)?, step(&mut y)?));
        }
        for _ in 0..if has_z { points } else { 0 } {
            shape.levels.push(self.level(step(&mut z)?)?);
        }
        Some(())
    }
}
