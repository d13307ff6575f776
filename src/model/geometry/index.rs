//! An R-tree over a layer, and the questions that it answers.
//!
//! Building takes O(n log n). A query takes O(log n) plus the edges near it, however many
//! vertices the features have.

use geo::{Coord, Vector2DOps};
use rustc_hash::FxHashMap;

use super::box_tree::BoxTree;
use super::large_polygon::Rulings;
use super::path::crossing_x;
use super::points::in_millimetres;
use super::{Bounds, Segment, Shape, ShapeKind, Shapes, Span, Spans};

/// A polygon with more vertices than this is indexed in pieces of `PIECE` edges, as is any
/// longer line.
const MOST_WHOLE: usize = 96;
const PIECE: usize = 16;
/// Polygons this close together count as touching.
const SLIVER: f64 = 0.05;

#[derive(Debug, Clone, Copy)]
struct Entry {
    feature: u32,
    /// Its place among all the layer's vertices, so that reading it needs no other look-up. With
    /// no vertices, it is all the parts of its feature.
    start: u32,
    vertices: u16,
    is_whole_polygon: bool,
}

pub struct ShapeIndex {
    extent: Bounds,
    pieces: BoxTree<Entry>,
    large_polygons: BoxTree<Entry>,
    rulings: FxHashMap<u32, Rulings>,
}

impl ShapeIndex {
    /// Indexes the features that `keep` accepts.
    pub fn new(shapes: &Shapes, keep: impl Fn(usize) -> bool) -> Self {
        let origin = shapes.coords().first().copied().unwrap_or_default();
        let (mut pieces, mut large) = (Vec::with_capacity(shapes.len()), Vec::new());
        let mut rulings = FxHashMap::default();
        let mut next_start = 0;
        for (feature, shape) in shapes.iter().enumerate() {
            let mut offset = next_start;
            next_start += shape.coords().len();
            if shape.is_empty() || !keep(feature) {
                continue;
            }
            let is_polygon = shape.kind == ShapeKind::Rings;
            let is_whole_polygon = is_polygon && shape.coords().len() <= MOST_WHOLE;
            let entry = |coords: &[Coord], start: usize, vertices: usize| {
                let (feature, start, vertices) = (feature as u32, start as u32, vertices as u16);
                (Bounds::around(coords), Entry { feature, start, vertices, is_whole_polygon })
            };
            if is_whole_polygon {
                let vertices =
                    if shape.parts().nth(1).is_none() { shape.coords().len() } else { 0 };
                pieces.push(entry(shape.coords(), offset, vertices));
                continue;
            }
            for part in shape.parts() {
                for start in (0..(part.len() - 1).max(1)).step_by(PIECE) {
                    let piece = &part[start..part.len().min(start + PIECE + 1)];
                    pieces.push(entry(piece, offset + start, piece.len()));
                }
                offset += part.len();
            }
            if is_polygon {
                large.push(entry(shape.coords(), 0, 0));
                rulings.insert(feature as u32, Rulings::new(shape));
            }
        }
        Self {
            extent: Bounds::around(shapes.coords()),
            pieces: BoxTree::new(origin, pieces.into_iter()),
            large_polygons: BoxTree::new(origin, large.into_iter()),
            rulings,
        }
    }

    /// Pairs the index with the shapes that it was built from.
    pub fn over<'a>(&'a self, shapes: &'a Shapes) -> Indexed<'a> {
        Indexed { index: self, shapes }
    }
}

/// The band within some distance of a segment's line. Most of what a slanting segment's box
/// meets lies outside it.
#[derive(Clone, Copy)]
struct Corridor {
    origin: Coord,
    normal: Coord,
    reach: f64,
}

impl Corridor {
    fn along(segment: Segment, reach: f64) -> Self {
        Self { origin: segment.a, normal: segment.normal(), reach: reach + 1e-6 }
    }

    fn offset(self, point: Coord) -> f64 {
        self.normal.dot_product(point - self.origin)
    }

    fn meets_box(self, Bounds { min, max }: Bounds) -> bool {
        let spread = self.normal.x.abs() * (max.x - min.x) + self.normal.y.abs() * (max.y - min.y);
        self.offset((min + max) * 0.5).abs() <= self.reach + spread * 0.5
    }

    fn meets(self, edge: Segment) -> bool {
        let (a, b) = (self.offset(edge.a), self.offset(edge.b));
        !((a > self.reach && b > self.reach) || (a < -self.reach && b < -self.reach))
    }
}

/// A segment of a feature. A point is an edge of no length.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Edge {
    pub feature: usize,
    pub segment: Segment,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Nearest {
    pub feature: usize,
    pub distance: f64,
    /// The nearest spot on the shape that was asked about.
    pub at: Coord,
}

#[derive(Clone, Copy)]
pub struct Indexed<'a> {
    index: &'a ShapeIndex,
    pub shapes: &'a Shapes,
}

impl Indexed<'_> {
    pub fn extent(self) -> Bounds {
        self.index.extent
    }

    /// Calls `visit` for each edge whose box meets `bounds`, in no order.
    pub fn edges_in(self, bounds: Bounds, mut visit: impl FnMut(Edge)) {
        self.index.pieces.search(bounds, |entry, _| {
            self.edges_of(entry, |segment| {
                if segment.bounds().meets(bounds) {
                    visit(Edge { feature: entry.feature as usize, segment });
                }
            });
        });
    }

    /// Calls `visit` for each edge that may be within `reach` of `segment`, in no order.
    pub fn edges_near(self, segment: Segment, reach: f64, mut visit: impl FnMut(Edge)) {
        let (bounds, corridor) = (segment.bounds().grown(reach), Corridor::along(segment, reach));
        self.index.pieces.search(bounds, |entry, around| {
            if corridor.meets_box(around) {
                self.edges_of(entry, |edge| {
                    if corridor.meets(edge) && edge.bounds().meets(bounds) {
                        visit(Edge { feature: entry.feature as usize, segment: edge });
                    }
                });
            }
        });
    }

    fn edges_of(self, entry: &Entry, mut visit: impl FnMut(Segment)) {
        let mut walk = |part: &[Coord]| match part {
            [point] => visit(Segment::new(*point, *point)),
            _ => part.windows(2).for_each(|pair| visit(Segment::new(pair[0], pair[1]))),
        };
        match usize::from(entry.vertices) {
            0 => self.shapes.get(entry.feature as usize).parts().for_each(walk),
            vertices => walk(&self.shapes.coords()[entry.start as usize..][..vertices]),
        }
    }

    /// The nearest edge within `reach` of `shape`, among features for which `rank` gives a value.
    /// Of features equally near, the least rank wins.
    pub fn nearest<R: Ord>(
        self,
        shape: Shape<'_>,
        reach: f64,
        rank: impl Fn(usize) -> Option<R>,
    ) -> Option<Nearest> {
        let mut best = None;
        shape.segments().for_each(|(segment, _)| self.improve(&mut best, segment, reach, &rank));
        if let (None, Some(point)) = (shape.segments().next(), shape.coords().first()) {
            self.improve(&mut best, Segment::new(*point, *point), reach, &rank);
        }
        best
    }

    /// As [`Self::nearest`], for a point. The search widens, so a long reach costs little.
    pub fn nearest_to<R: Ord>(
        self,
        point: Coord,
        reach: f64,
        rank: impl Fn(usize) -> Option<R>,
    ) -> Option<Nearest> {
        let mut best = None;
        let mut radius = reach.min(30.0);
        loop {
            self.improve(&mut best, Segment::new(point, point), radius, &rank);
            if best.is_some() || radius >= reach {
                return best;
            }
            radius = reach.min(radius * 3.0);
        }
    }

    fn improve<R: Ord>(
        self,
        best: &mut Option<Nearest>,
        segment: Segment,
        reach: f64,
        rank: &impl Fn(usize) -> Option<R>,
    ) {
        self.edges_near(segment, reach, |edge| {
            let (distance, fraction) = match segment.a == segment.b {
                true => (edge.segment.distance_to(segment.a), 0.0),
                false => segment.closest(edge.segment),
            };
            let order =
                best.map(|best| in_millimetres(distance).cmp(&in_millimetres(best.distance)));
            if distance > reach || order.is_some_and(|order| order.is_gt()) {
                return;
            }
            let Some(mine) = rank(edge.feature) else { return };
            let loses_tie = |best: Nearest| rank(best.feature).is_some_and(|theirs| theirs <= mine);
            if !(order.is_some_and(|order| order.is_eq()) && best.is_some_and(loses_tie)) {
                *best = Some(Nearest { feature: edge.feature, distance, at: segment.at(fraction) });
            }
        });
    }

    /// Calls `visit` for each polygon that holds `point`.
    pub fn holders(self, point: Coord, mut visit: impl FnMut(usize)) {
        let bounds = Bounds::around(&[point]);
        self.index.pieces.search(bounds, |entry, _| {
            if entry.is_whole_polygon && self.shapes.get(entry.feature as usize).holds(point) {
                visit(entry.feature as usize);
            }
        });
        self.index.large_polygons.search(bounds, |entry, _| {
            if self.large_polygon_holds(entry.feature, point) {
                visit(entry.feature as usize);
            }
        });
    }

    pub fn holds(self, point: Coord) -> bool {
        let mut held = false;
        self.holders(point, |_| held = true);
        held
    }

    fn large_polygon_holds(self, feature: u32, point: Coord) -> bool {
        let (anchor, mut inside) = self.index.rulings[&feature].anchor(point);
        let walk = Segment::new(anchor, point).bounds();
        self.edges_in(walk, |edge| {
            let x = crossing_x(edge.segment.a, edge.segment.b, point.y);
            let on_walk = x.is_some_and(|x| x > walk.min.x && x <= walk.max.x);
            inside ^= on_walk && edge.feature == feature as usize;
        });
        inside
    }

    /// Calls `visit` with each polygon's stretches of `segment`, in metres from its start.
    pub fn stretches(self, segment: Segment, mut visit: impl FnMut(usize, Span)) {
        let (length, direction) = (segment.length(), segment.direction());
        // A vertex on the line counts as to its right, so a shared edge belongs to one side.
        let cut = |edge: Segment| {
            let (a, b) = (edge.a - segment.a, edge.b - segment.a);
            let (side_a, side_b) = (direction.wedge_product(a), direction.wedge_product(b));
            ((side_a > 0.0) != (side_b > 0.0))
                .then(|| direction.dot_product(a + (b - a) * (side_a / (side_a - side_b))))
        };
        let corridor = Corridor::along(segment, 0.0);
        let (mut cuts, mut large_cuts) = (Vec::new(), Vec::new());
        self.index.pieces.search(segment.bounds(), |entry, around| {
            if !corridor.meets_box(around) {
                return;
            }
            if !entry.is_whole_polygon {
                self.edges_of(entry, |edge| {
                    large_cuts.extend(cut(edge).map(|at| (entry.feature, at)))
                });
            } else {
                cuts.clear();
                self.edges_of(entry, |edge| {
                    if let Some(at) = cut(edge) {
                        cuts.push(at);
                    }
                });
                cuts.sort_unstable_by(f64::total_cmp);
                for pair in cuts.chunks_exact(2) {
                    let span = Span { from: pair[0].max(0.0), to: pair[1].min(length) };
                    if span.length() > 0.0 {
                        visit(entry.feature as usize, span);
                    }
                }
            }
        });
        self.index.large_polygons.search(segment.bounds(), |entry, _| {
            let own = large_cuts.iter().filter(|(feature, _)| *feature == entry.feature);
            cuts.clear();
            cuts.extend(own.map(|(_, at)| at.clamp(0.0, length)).chain([0.0, length]));
            cuts.sort_unstable_by(f64::total_cmp);
            for pair in cuts.windows(2).filter(|pair| pair[1] > pair[0]) {
                let span = Span { from: pair[0], to: pair[1] };
                if self.large_polygon_holds(entry.feature, segment.at(span.middle() / length)) {
                    visit(entry.feature as usize, span);
                }
            }
        });
    }

    /// The stretches of `segment` inside the union of the polygons.
    pub fn across(self, segment: Segment) -> Spans {
        let mut spans = Vec::new();
        self.stretches(segment, |_, span| spans.push(span));
        Spans::united(spans, SLIVER)
    }

    /// The stretches of `line`, moved `offset` to its left, inside the union of the polygons.
    pub fn along(self, line: Shape<'_>, offset: f64) -> Spans {
        let mut spans = Vec::new();
        for (segment, start) in line.segments() {
            self.stretches(segment.shifted(segment.normal() * offset), |_, span| {
                spans.push(Span { from: start + span.from, to: start + span.to });
            });
        }
        Spans::united(spans, SLIVER)
    }
}
