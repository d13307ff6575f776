//! A packed R-tree, built once: boxes in the order of a Hilbert curve, sixteen to a node.
//!
//! `rstar` answers the same questions, but its nodes lie apart in memory, and on a city a search
//! spends its time fetching them. Building takes O(n log n), and a search O(log n) plus what it finds.

use geo::Coord;

use super::Bounds;

const WIDTH: usize = 16;

/// West, south, east and north, in single precision and so measured from the tree's origin.
type Sides = [f32; 4];

const NOWHERE: Sides = [f32::INFINITY, f32::INFINITY, f32::NEG_INFINITY, f32::NEG_INFINITY];

/// The boxes of a node, side by side, so that all are tested at once.
#[derive(Debug)]
#[repr(align(64))]
struct Node([[f32; WIDTH]; 4]);

#[derive(Debug)]
pub struct BoxTree<T> {
    origin: Coord,
    items: Vec<T>,
    /// From the leaves up. The nth box of a level is around the nth item, or node, below it.
    levels: Vec<Vec<Node>>,
}

impl<T: Copy> BoxTree<T> {
    /// `origin` is any spot near the data.
    pub fn new(origin: Coord, entries: impl Iterator<Item = (Bounds, T)>) -> Self {
        let (boxes, items): (Vec<Sides>, Vec<T>) =
            entries.map(|(bounds, item)| (sides_of(bounds, origin), item)).unzip();
        let order =
            along_a_curve(&boxes, |[west, south, east, north]| [west + east, south + north]);
        let leaves = order.chunks(WIDTH).map(|some| Node::of(some.iter().map(|at| boxes[*at])));
        let mut levels: Vec<Vec<Node>> = vec![leaves.collect()];
        while let Some(below) = levels.last().filter(|level| level.len() > 1) {
            let above = below.chunks(WIDTH).map(|nodes| Node::of(nodes.iter().map(Node::around)));
            levels.push(above.collect());
        }
        Self { origin, items: order.iter().map(|at| items[*at]).collect(), levels }
    }

    /// Calls `visit` with each item whose box meets `bounds`, and with that box, in no order.
    pub fn search(&self, bounds: Bounds, mut visit: impl FnMut(&T, Bounds)) {
        if !self.items.is_empty() {
            self.descend(self.levels.len() - 1, 0, sides_of(bounds, self.origin), &mut visit);
        }
    }

    fn descend(&self, level: usize, at: usize, sought: Sides, visit: &mut impl FnMut(&T, Bounds)) {
        let node = &self.levels[level][at];
        let mut meeting = node.meeting(sought);
        while meeting != 0 {
            let slot = meeting.trailing_zeros() as usize % WIDTH;
            meeting &= meeting - 1;
            if level > 0 {
                self.descend(level - 1, at * WIDTH + slot, sought, visit);
                continue;
            }
            let [west, south, east, north] = [0, 1, 2, 3].map(|side| f64::from(node.0[side][slot]));
            let (min, max) = (Coord { x: west, y: south }, Coord { x: east, y: north });
            let bounds = Bounds { min: self.origin + min, max: self.origin + max };
            visit(&self.items[at * WIDTH + slot], bounds);
        }
    }
}

impl Node {
    fn of(boxes: impl Iterator<Item = Sides>) -> Self {
        // No comparison holds for NaN, so an empty slot meets nothing.
        let mut node = Self([[f32::NAN; WIDTH]; 4]);
        for (slot, sides) in boxes.enumerate() {
            (0..4).for_each(|side| node.0[side][slot] = sides[side]);
        }
        node
    }

    fn around(&self) -> Sides {
        let outermost = [f32::min, f32::min, f32::max, f32::max];
        [0, 1, 2, 3].map(|side| self.0[side].into_iter().fold(NOWHERE[side], outermost[side]))
    }

    /// A bit for each of its boxes that meets this one.
    #[inline]
    fn meeting(&self, [west, south, east, north]: Sides) -> u32 {
        let [wests, souths, easts, norths] = &self.0;
        (0..WIDTH).fold(0, |bits, slot| {
            let meets = (wests[slot] <= east)
                & (souths[slot] <= north)
                & (easts[slot] >= west)
                & (norths[slot] >= south);
            bits | u32::from(meets) << slot
        })
    }
}

/// Rounds outwards, so that the box still holds what it held.
fn sides_of(bounds: Bounds, origin: Coord) -> Sides {
    let (min, max) = (bounds.min - origin, bounds.max - origin);
    let [west, south] = [min.x, min.y].map(|side| (side as f32).next_down());
    let [east, north] = [max.x, max.y].map(|side| (side as f32).next_up());
    [west, south, east, north]
}

/// The places of some things in an order that keeps neighbours together.
pub fn along_a_curve<T: Copy>(things: &[T], spot: impl Fn(T) -> [f32; 2]) -> Vec<usize> {
    /// A grid of 2^24 cells a side still parts a town's streets when one vertex is a world away.
    const ORDER: u8 = 24;
    let spots = things.iter().map(|thing| spot(*thing));
    let [west, south, east, north] = spots.fold(NOWHERE, |[west, south, east, north], [x, y]| {
        [west.min(x), south.min(y), east.max(x), north.max(y)]
    });
    let last = (1u32 << ORDER) - 1;
    let scale = last as f32 / (east - west).max(north - south);
    let cell = |offset: f32| ((offset * scale) as u32).min(last);
    let key = |(at, thing): (usize, &T)| {
        let [x, y] = spot(*thing);
        (fast_hilbert::xy2h(cell(x - west), cell(y - south), ORDER), at)
    };
    // On one thread: the others may be waiting for this very index.
    let mut keys: Vec<(u64, usize)> = things.iter().enumerate().map(key).collect();
    keys.sort_unstable_by_key(|(key, _)| *key);
    keys.into_iter().map(|(_, at)| at).collect()
}
