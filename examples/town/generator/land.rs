//! The valley. Everything is laid out on a square plan, with `u` down the creek and `v` across
//! it, and the plan is then bent onto the map so that the streets curve.

use std::f64::consts::TAU;

use geo::{Coord, Vector2DOps, coord};
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::plan::Plan;

/// From one street that runs down to the creek to the next.
pub const COLUMN: f64 = 300.0;
/// From one manhole to the next down such a street.
pub const ROW: f64 = 210.0;
/// From the creek to the road along each bank.
pub const BANK: f64 = 2.0 * ROW;

/// NAD83 / Texas Central, in US survey feet.
pub const EPSG: u32 = 2277;
const CITY_CORNER: Coord = coord! { x: 2_780_000.0, y: 10_020_000.0 };
/// The room that each district has.
pub const TILE: Coord = coord! { x: 18_000.0, y: 17_000.0 };
/// The creek runs a little south of east.
const BEARING: f64 = -0.17;

pub struct Land {
    pub origin: Coord,
    length: f64,
    /// The treatment plant's `u`. Below it, sewage must be pumped back.
    plant: f64,
    phases: [f64; 6],
    /// Where storms have scoured the ground away.
    pub gullies: Vec<Coord>,
}

/// The south-west corner of a district's tile.
pub fn tile_corner(index: usize, districts: usize) -> Coord {
    let across = tiles_across(districts);
    CITY_CORNER
        + coord! { x: (index % across) as f64 * TILE.x, y: (index / across) as f64 * TILE.y }
}

pub fn tiles_across(districts: usize) -> usize {
    (districts as f64).sqrt().ceil() as usize
}

impl Land {
    pub fn new(corner: Coord, plan: &Plan, random: &mut ChaCha8Rng) -> Self {
        let length = (plan.columns - 1) as f64 * COLUMN;
        Self {
            origin: corner + TILE / 2.0 - turn(coord! { x: length / 2.0, y: 0.0 }, BEARING),
            length,
            plant: plan.plant as f64 * COLUMN,
            phases: std::array::from_fn(|_| random.random_range(0.0..TAU)),
            gullies: Vec::new(),
        }
    }

    /// 0 at the old town centre, and 1 at the edge of town.
    pub fn remoteness(&self, u: f64, v: f64) -> f64 {
        ((u / self.length - 0.42) / 0.62).hypot((v - 500.0) / 5600.0).min(1.0)
    }

    pub fn year_built(&self, u: f64, v: f64) -> u16 {
        1952 + (72.0 * self.remoteness(u, v)) as u16
    }

    /// How far a corner of the plan's grid moves. The old centre keeps its straight streets.
    fn bend(&self, column: f64, row: f64) -> Coord {
        let (u, v, p) = (column * COLUMN, row * ROW, &self.phases);
        let suburb = ((self.remoteness(u, v) - 0.2) / 0.45).clamp(0.0, 1.0);
        let uphill = (v.abs() / 1500.0).min(1.0);
        coord! {
            x: 135.0 * suburb * uphill * (v / 540.0 + u / 3000.0 + p[0]).sin(),
            y: 300.0 * (u / 1600.0 + p[1]).sin()
                + 70.0 * suburb * uphill * (u / 520.0 + v / 2600.0 + p[2]).sin(),
        }
    }

    /// Linear between the grid's corners, so that what is parallel on the plan stays parallel.
    fn shift(&self, u: f64, v: f64) -> Coord {
        let (column, row) = ((u / COLUMN).floor(), (v / ROW).floor());
        let edge = |row| {
            between(self.bend(column, row), self.bend(column + 1.0, row), u / COLUMN - column)
        };
        between(edge(row), edge(row + 1.0), v / ROW - row)
    }

    /// The map position of a place on the plan.
    pub fn at(&self, u: f64, v: f64) -> Coord {
        self.origin + turn(coord! { x: u, y: v } + self.shift(u, v), BEARING)
    }

    /// The map outline of a rectangle on the plan.
    pub fn rectangle(&self, [u0, u1]: [f64; 2], [v0, v1]: [f64; 2]) -> Vec<Coord> {
        let stops = |from: f64, to: f64, step: f64| {
            let first = (from.min(to) / step).floor() as i32 + 1;
            let last = (from.max(to) / step).ceil() as i32;
            let mut stops: Vec<f64> = (first..last).map(|n| f64::from(n) * step).collect();
            if to < from {
                stops.reverse();
            }
            std::iter::once(from).chain(stops)
        };
        (stops(u0, u1, COLUMN).map(|u| self.at(u, v0)))
            .chain(stops(v0, v1, ROW).map(|v| self.at(u1, v)))
            .chain(stops(u1, u0, COLUMN).map(|u| self.at(u, v1)))
            .chain(stops(v1, v0, ROW).map(|v| self.at(u0, v)))
            .collect()
    }

    /// The `v` of the creek's bed.
    pub fn creek(&self, u: f64) -> f64 {
        32.0 * (u / 170.0 + self.phases[3]).sin() + 14.0 * (u / 410.0).sin()
    }

    /// The ground level, leaving out the creek's channel.
    pub fn valley(&self, u: f64, v: f64) -> f64 {
        let along =
            0.006 * u + 26.0 * (1.0 - (-u / 2200.0).exp()) + 0.006 * (u - self.plant).max(0.0);
        let side = (v.abs() - BANK).max(0.0);
        let hill = 0.014 * side + 0.031 * (side - 1500.0 * (side / 1500.0).tanh());
        let spurs = 1.0 + 0.14 * (u / 1100.0 + self.phases[4 + usize::from(v < 0.0)]).sin();
        // The south bank is the higher, which drives the siphon.
        let banks = 0.007 * v.abs().min(BANK) - 2.4 * (v / 110.0).tanh();
        760.0 - along + banks + hill * spurs
    }

    /// The ground level at a map position.
    pub fn ground(&self, at: Coord) -> f64 {
        let bent = turn(at - self.origin, -BEARING);
        let place = (0..8).fold(bent, |guess, _| bent - self.shift(guess.x, guess.y));
        let hollow = |distance: f64, width: f64| (-(distance / width).powi(2)).exp();
        let scour: f64 =
            self.gullies.iter().map(|&gully| hollow((at - gully).magnitude(), 50.0)).sum();
        self.valley(place.x, place.y)
            - 13.0 * hollow(place.y - self.creek(place.x), 48.0)
            - 6.0 * scour
    }
}

pub fn between(from: Coord, to: Coord, share: f64) -> Coord {
    from + (to - from) * share
}

pub fn heading(from: Coord, to: Coord) -> Coord {
    (to - from) / (to - from).magnitude()
}

/// A rectangle about `centre`, with its length in the direction `along`.
pub fn oblong(centre: Coord, along: Coord, length: f64, width: f64) -> Vec<Coord> {
    let (a, b) = (along * length / 2.0, along.left() * width / 2.0);
    vec![centre - a - b, centre + a - b, centre + a + b, centre - a + b]
}

pub fn circle(centre: Coord, radius: f64) -> Vec<Coord> {
    let spoke = coord! { x: radius, y: 0.0 };
    (0..24).map(|n| centre + turn(spoke, f64::from(n) * TAU / 24.0)).collect()
}

fn turn(point: Coord, angle: f64) -> Coord {
    let (sin, cos) = angle.sin_cos();
    coord! { x: point.x * cos - point.y * sin, y: point.x * sin + point.y * cos }
}
