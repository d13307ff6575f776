//! An index of numbered points, for snapping.

use geo::Coord;

use super::box_tree::BoxTree;
use super::{Bounds, distance};

#[derive(Debug)]
pub struct PointIndex(BoxTree<(u32, Coord)>);

impl PointIndex {
    /// Takes O(n log n).
    pub fn new(points: impl Iterator<Item = (usize, Coord)>) -> Self {
        let mut points = points.peekable();
        let origin = points.peek().map(|(_, at)| *at).unwrap_or_default();
        let entry = |(number, at)| (Bounds::around(&[at]), (number as u32, at));
        Self(BoxTree::new(origin, points.map(entry)))
    }

    /// Calls `visit` with the number and distance of each point within `reach`, in no order.
    pub fn within(&self, at: Coord, reach: f64, mut visit: impl FnMut(usize, f64)) {
        self.0.search(Bounds::around(&[at]).grown(reach), |(number, point), _| {
            let away = distance(at, *point);
            if away <= reach {
                visit(*number as usize, away);
            }
        });
    }

    /// The nearest point within `reach` for which `rank` gives a value. Of points equally near,
    /// the least rank wins, so that the order of the input cannot matter.
    pub fn nearest<R: Ord>(
        &self,
        at: Coord,
        reach: f64,
        rank: impl Fn(usize) -> Option<R>,
    ) -> Option<(usize, f64)> {
        let mut best: Option<((u64, R), usize, f64)> = None;
        self.within(at, reach, |number, away| {
            let Some(key) = rank(number).map(|rank| (in_millimetres(away), rank)) else { return };
            if best.as_ref().is_none_or(|best| key < best.0) {
                best = Some((key, number, away));
            }
        });
        best.map(|(_, number, away)| (number, away))
    }
}

/// A distance rounded so that noise from a projection cannot break a tie.
pub(super) fn in_millimetres(metres: f64) -> u64 {
    (metres * 1000.0 + 0.37) as u64
}
