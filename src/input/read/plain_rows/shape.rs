//! One row's geometry, held back until all of the row is known to be plain.

use crate::input::table::Geometry;
use crate::model::geometry::{Coord, ShapeKind};

#[derive(Default)]
pub struct PlainShape {
    pub points: Vec<Coord>,
    /// One for each point, or none.
    pub levels: Vec<f64>,
    pub parts: Vec<PlainPart>,
}

pub struct PlainPart {
    pub kind: ShapeKind,
    /// Whether it is the outside of a polygon.
    pub is_outer: bool,
    /// Where it ends among the points.
    pub end: usize,
}

impl PlainShape {
    pub fn clear(&mut self) {
        self.points.clear();
        self.levels.clear();
        self.parts.clear();
    }

    /// Adds it as a feature.
    pub fn add_to(&self, geometry: &mut Geometry) {
        let mut start = 0;
        for part in &self.parts {
            if part.is_outer {
                geometry.begin_polygon();
            }
            let levels = self.levels.get(start..part.end).unwrap_or_default();
            geometry.add_part(
                part.kind,
                self.points[start..part.end].iter().copied(),
                levels.iter().copied(),
            );
            start = part.end;
        }
        geometry.end_feature();
    }
}
