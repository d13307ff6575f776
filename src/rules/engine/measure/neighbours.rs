//! The other mains that run near a line or cross it.

use crate::analysis::network::{Level, Lines, Origin, Pipe};
use crate::model::geometry::{Coord, Edge, Segment, distance};
use crate::model::units::Length;
use crate::rules::Line;

/// Half the width of the largest main that is looked for.
pub const WIDEST_RADIUS: Length = Length::metres(1.5);
/// Lines this close touch, whatever rounding a projection has done.
const TOUCHING: f64 = 0.005;
/// A branch to a hydrant or a building is no longer than this.
const LONGEST_LEAD: Length = Length::metres(30.0);

/// A spot where another main comes near.
#[derive(Clone, Copy)]
pub struct Approach<'a> {
    pub other: &'a Pipe,
    /// Between centre lines.
    pub apart: Length,
    /// Metres along the line, and along the other main.
    pub along: f64,
    other_along: f64,
    pub at: Coord,
    /// Only the free end of a lead or another short branch comes near.
    pub is_at_tip: bool,
}

pub type Crossing<'a> = Approach<'a>;

#[derive(Default)]
pub struct Neighbours<'a> {
    pub approaches: Vec<Approach<'a>>,
    /// In order along the line.
    pub crossings: Vec<Crossing<'a>>,
}

pub fn neighbours<'a>(line: &Line<'a>, others: &'a Lines, reach: Length) -> Neighbours<'a> {
    let radius = |pipe: &Pipe| pipe.outside_width().map_or(WIDEST_RADIUS, |width| width / 2.0);
    let clear_reach = reach + radius(line.pipe);
    let matters = |other: &Pipe| clear_reach + radius(other);
    let reach = (clear_reach + WIDEST_RADIUS).in_metres();
    let snap = line.network.settings.snap_distance.in_metres();
    let (indexed, mut found) = (others.indexed(), Neighbours::default());
    let mut steep: Vec<(Edge, Approach, bool)> = Vec::new();
    for (segment, start) in line.path.segments() {
        indexed.edges_near(segment, reach, |edge| {
            let (apart, fraction) = segment.closest(edge.segment);
            let (other, Segment { a, b }) = (&others.pipes[edge.feature], edge.segment);
            if apart > reach || a == b || apart > matters(other).in_metres() {
                return;
            }
            let approach = |fraction: f64| {
                let at = segment.at(fraction);
                let is_level = other.invert[0].get() == other.invert[1].get()
                    && other.depth[0].get() == other.depth[1].get();
                let other_along =
                    if is_level { None } else { others.paths.get(edge.feature).locate(at) };
                Approach {
                    other,
                    apart: Length::metres(edge.segment.distance_to(at)),
                    along: start + fraction * segment.length(),
                    other_along: other_along.map_or(0.0, |(_, along)| along),
                    at,
                    is_at_tip: false,
                }
            };
            let is_alongside = runs_beside(segment, edge.segment);
            let is_drawn_over =
                is_alongside && segment.distance_to(a).max(segment.distance_to(b)) <= TOUCHING;
            let crosses = apart <= TOUCHING && !is_drawn_over;
            found.crossings.extend(crosses.then(|| approach(fraction)));
            if is_alongside {
                // The ends of the shared stretch matter too, since the levels change along it.
                let spots = [fraction, segment.fraction_nearest(a), segment.fraction_nearest(b)];
                let near = spots.map(approach).into_iter().filter(|it| it.apart <= matters(other));
                found.approaches.extend(near);
            } else {
                steep.push((edge, approach(fraction), crosses));
            }
        });
    }
    if steep.iter().any(|(.., crosses)| !crosses) {
        spread_crossings(line, &mut steep, reach, snap);
        for (edge, approach, _) in steep.iter().filter(|(.., crosses)| !crosses) {
            let is_at_tip = is_tip(others, edge, approach.at, snap);
            found.approaches.push(Approach { is_at_tip, ..*approach });
        }
    }
    // A main that is split, or has a vertex, at the crossing still crosses once.
    found.crossings.sort_by(|a, b| a.along.total_cmp(&b.along));
    found.crossings.dedup_by(|next, kept| {
        let is_same = next.along - kept.along <= snap;
        if is_same && next.other.id < kept.other.id {
            *kept = *next;
        }
        is_same
    });
    found
}

/// Within 30°. Streets meet at 45°, and so do the mains that cross there.
fn runs_beside(one: Segment, other: Segment) -> bool {
    let [one, other] = [one, other].map(|segment| segment.b - segment.a);
    let (along, across) = (one.x * other.x + one.y * other.y, one.x * other.y - one.y * other.x);
    along * along >= 3.0 * across * across
}

/// Whether the point of `edge` nearest to `from` is the free end of a short branch.
fn is_tip(others: &Lines, edge: &Edge, from: Coord, snap: f64) -> bool {
    let path = others.paths.get(edge.feature);
    let nearest = edge.segment.at(edge.segment.fraction_nearest(from));
    let is_end =
        path.ends().is_some_and(|ends| ends.iter().any(|end| distance(*end, nearest) <= snap));
    let mut goes_on = false;
    others.indexed().edges_near(Segment::new(nearest, nearest), snap, |next| {
        goes_on |= next.feature != edge.feature && next.segment.distance_to(nearest) <= snap;
    });
    is_end && !goes_on && path.length() <= LONGEST_LEAD.in_metres()
}

/// Marks the steep edges that cross the next pipe of the line's layer, just beyond its end, and
/// those that continue into one that crosses.
fn spread_crossings(line: &Line, steep: &mut [(Edge, Approach, bool)], reach: f64, snap: f64) {
    const MOST_FOLLOWED: usize = 400;
    for (edge, approach, crosses) in steep.iter_mut().filter(|(.., crosses)| !crosses) {
        let around = Segment::new(approach.at, approach.at).bounds().grown(2.0 * reach);
        line.lines.indexed().edges_in(around, |own| {
            let (apart, fraction) = own.segment.closest(edge.segment);
            let is_near = distance(own.segment.at(fraction), approach.at) <= 2.0 * reach;
            *crosses |= apart <= TOUCHING && is_near && !runs_beside(own.segment, edge.segment);
        });
    }
    let mut reached: Vec<Segment> =
        steep.iter().filter(|(.., crosses)| *crosses).map(|(edge, ..)| edge.segment).collect();
    for _ in 0..MOST_FOLLOWED {
        let Some(crossing) = reached.pop() else { break };
        for (edge, _, crosses) in steep.iter_mut().filter(|(.., crosses)| !crosses) {
            *crosses = crossing.closest(edge.segment).0 <= snap;
            reached.extend(crosses.then_some(edge.segment));
        }
    }
}

/// How two pipes lie one over the other.
#[derive(Debug, Clone, Copy)]
pub struct Vertical {
    /// Outside to outside; negative where they overlap.
    pub clearance: Length,
    pub is_below: bool,
    /// The other's invert over its own, with where that came from.
    pub rise: Level,
}

impl Approach<'_> {
    pub fn other_invert(&self) -> Level {
        self.other.invert_at(self.other_along)
    }

    /// From the levels of both pipes, or else from their depths below the same ground.
    pub fn vertical(&self, line: &Line) -> Option<Vertical> {
        let (own, other) = (line.pipe, self.other);
        let inverts = [own.invert_at(self.along), other.invert_at(self.other_along)];
        let depths =
            [own.between(own.depth, self.along), other.between(other.depth, self.other_along)];
        let ground = match inverts.iter().all(|invert| invert.get().is_some()) {
            true => Level::default(),
            false => line.ground_at(self.along).at_best(Origin::Manhole),
        };
        let rise = (inverts[1].or(ground - depths[1]) - inverts[0].or(ground - depths[0]))
            .or(depths[0] - depths[1]);
        let extent = |pipe: &Pipe| Some((-pipe.wall.length(), pipe.top_over_invert()?));
        let ((own_bottom, own_top), (other_bottom, other_top)) = (extent(own)?, extent(other)?);
        let (under, over) =
            (rise.get()? + other_bottom - own_top, own_bottom - rise.get()? - other_top);
        Some(Vertical { clearance: under.max(over), is_below: under >= over, rise })
    }
}
