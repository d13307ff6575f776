//! Rows' geometry as plain lists of vertices, for the formats that are written here.

use std::ops::Range;

use super::super::wkb::WkbGeometry;
use crate::model::sheet::Sheet;

/// X, Y and Z, which is 0 where there is none.
pub type Xyz = [f64; 3];

#[derive(Default)]
pub struct Vertices {
    pub all: Vec<Xyz>,
    /// Where each part lies in `all`, and where each row's lie in `parts`.
    parts: Vec<Range<usize>>,
    rows: Vec<Range<usize>>,
}

impl Vertices {
    pub fn of(sheet: &Sheet, rows: Range<usize>) -> Self {
        let (mut vertices, mut wkb) = (Self::default(), Vec::new());
        for row in rows {
            let start = vertices.parts.len();
            if WkbGeometry::read(sheet, row, &mut wkb).is_some() {
                vertices.take_geometry(&mut wkb.as_slice());
            }
            vertices.rows.push(start..vertices.parts.len());
        }
        vertices
    }

    /// The parts of a row, counted from the first that was read. It has none if it has no geometry.
    pub fn parts(&self, row: usize) -> impl ExactSizeIterator<Item = &[Xyz]> + Clone {
        self.parts[self.rows[row].clone()].iter().map(|part| &self.all[part.clone()])
    }

    fn take_geometry(&mut self, wkb: &mut &[u8]) -> Option<()> {
        let _byte_order: [u8; 1] = take(wkb)?;
        // The thousands of the code are 1 for Z, 2 for M and 3 for both.
        let code = u32::from_le_bytes(take(wkb)?);
        let (has_z, has_m) = (code / 1000 % 2 == 1, code >= 2000);
        let count = match code % 1000 {
            1 => 1,
            2 => u32::from_le_bytes(take(wkb)?),
            _ => {
                let parts = u32::from_le_bytes(take(wkb)?);
                return (0..parts).try_for_each(|_| self.take_geometry(wkb));
            }
        };
        let start = self.all.len();
        let mut next =
            |is_there| if is_there { take(wkb).map(f64::from_le_bytes) } else { Some(0.0) };
        for _ in 0..count {
            self.all.push([next(true)?, next(true)?, next(has_z)?]);
            next(has_m)?;
        }
        self.parts.extend((count > 0).then_some(start..self.all.len()));
        Some(())
    }
}

fn take<const N: usize>(bytes: &mut &[u8]) -> Option<[u8; N]> {
    bytes.split_off(..N)?.try_into().ok()
}
