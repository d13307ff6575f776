//! Which blocks are built: a stack of them on each bank, between each pair of streets.

use std::f64::consts::{PI, TAU};

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::land::{BANK, COLUMN, ROW};

/// Pipes along the side of one block.
pub const ROWS_PER_BLOCK: usize = 4;
/// Streets below the treatment plant, which drain to a lift station on each bank.
const PUMPED_COLUMNS: usize = 7;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Bank {
    North,
    South,
}

pub const BANKS: [Bank; 2] = [Bank::North, Bank::South];

impl Bank {
    /// The `v` of a place `offset` uphill of a row. Row 0 is the road along the creek.
    pub fn v(self, row: usize, offset: f64) -> f64 {
        let distance = BANK + row as f64 * ROW + offset;
        if self == Self::North { distance } else { -distance }
    }
}

/// The `u` of a place `offset` downstream of a street's centre line.
pub fn u(column: usize, offset: f64) -> f64 {
    column as f64 * COLUMN + offset
}

pub struct Plan {
    pub columns: usize,
    /// The column at which both banks drain to the treatment plant.
    pub plant: usize,
    blocks: [Vec<usize>; 2],
}

impl Plan {
    pub fn new(pipes: usize, has_stations: bool, random: &mut ChaCha8Rng) -> Self {
        let columns = (pipes as f64).sqrt() as usize;
        let plant = columns - 1 - if has_stations { PUMPED_COLUMNS } else { 0 };
        let mut plan =
            Self { columns, plant, blocks: [vec![1; columns - 1], vec![1; columns - 1]] };

        // The town grows towards a ragged oval, a block at a time.
        let mut outline = Vec::new();
        for (bank, size) in [(Bank::North, 1.0), (Bank::South, 0.8)] {
            let phase = random.random_range(0.0..TAU);
            for column in 0..columns - 1 {
                let along = (column as f64 + 1.5) / (columns as f64 + 2.0);
                let reach = (PI * along).sin().sqrt() * (1.0 + 0.2 * (13.0 * along + phase).sin());
                outline.push((bank, column, size * reach));
            }
        }
        let mut laid = 2 * columns * (ROWS_PER_BLOCK + 1) + 6;
        while laid < pipes {
            let filled = |&(bank, column, reach): &(Bank, usize, f64)| {
                (plan.blocks(bank, column) as f64 + 0.5) / reach
            };
            let &(bank, column, _) = (outline.iter())
                .min_by(|a, b| filled(a).total_cmp(&filled(b)))
                .expect("the town has columns");
            let streets = |plan: &Self| plan.height(bank, column) + plan.height(bank, column + 1);
            let before = streets(&plan);
            plan.blocks[bank as usize][column] += 1;
            laid += ROWS_PER_BLOCK * (streets(&plan) - before);
        }
        plan
    }

    /// How many blocks lie between a street and the next one downstream.
    pub fn blocks(&self, bank: Bank, column: usize) -> usize {
        self.blocks[bank as usize].get(column).copied().unwrap_or(0)
    }

    /// The blocks on the upstream and on the downstream side of a street.
    pub fn flanks(&self, bank: Bank, column: usize) -> [usize; 2] {
        [column.checked_sub(1).map_or(0, |left| self.blocks(bank, left)), self.blocks(bank, column)]
    }

    /// A street's length in blocks.
    pub fn height(&self, bank: Bank, column: usize) -> usize {
        let [left, right] = self.flanks(bank, column);
        left.max(right)
    }

    /// Each cross street, as the bank, column and row of its upstream end.
    pub fn cross_streets(&self) -> Vec<(Bank, usize, usize)> {
        let mut streets = Vec::new();
        for bank in BANKS {
            for column in 0..self.columns - 1 {
                let levels = 0..=self.blocks(bank, column);
                streets.extend(levels.map(|level| (bank, column, level * ROWS_PER_BLOCK)));
            }
        }
        streets
    }
}
