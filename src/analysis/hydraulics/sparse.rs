//! Linear equations with a few terms each, as a network of pipes gives.
//!
//! Written here since the need is slight: the diagonal dominates, so no pivot is sought, and a
//! network is nearly a tree, so taking the least joined unknown first keeps the work nearly linear.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use super::sweeps;

/// From this many unknowns, elimination is slow where every manhole is a split.
const LARGE: usize = 500;
/// From this many, it could take hours.
const HUGE: usize = 25_000;

pub(super) struct Equations {
    diagonal: Vec<f64>,
    /// Wherever a row has a term in a column, that column's row has one in its.
    others: Vec<BTreeMap<usize, f64>>,
}

impl Equations {
    pub fn new(diagonal: Vec<f64>) -> Self {
        Self { others: vec![BTreeMap::new(); diagonal.len()], diagonal }
    }

    pub fn add(&mut self, row: usize, column: usize, term: f64) {
        if row == column {
            self.diagonal[row] += term;
        } else {
            *self.others[row].entry(column).or_default() += term;
            self.others[column].entry(row).or_default();
        }
    }

    /// All zero where a huge mesh will not be solved by sweeps.
    pub fn solve(self, right: Vec<f64>) -> Vec<f64> {
        let swept = (right.len() >= LARGE)
            .then(|| sweeps::solve(&self.diagonal, &self.others, &right))
            .flatten();
        match swept {
            Some(found) => found,
            None if right.len() >= HUGE => vec![0.0; right.len()],
            None => self.eliminate(right),
        }
    }

    /// Gauss's elimination.
    fn eliminate(mut self, mut right: Vec<f64>) -> Vec<f64> {
        let mut waiting: BinaryHeap<_> = self
            .others
            .iter()
            .enumerate()
            .map(|(row, terms)| Reverse((terms.len(), row)))
            .collect();
        let (mut done, mut is_done) = (Vec::new(), vec![false; right.len()]);
        while let Some(Reverse((count, pivot))) = waiting.pop() {
            if is_done[pivot] || count != self.others[pivot].len() {
                continue;
            }
            is_done[pivot] = true;
            let terms = std::mem::take(&mut self.others[pivot]);
            for &row in terms.keys() {
                let factor = self.others[row].remove(&pivot).unwrap_or(0.0) / self.diagonal[pivot];
                right[row] -= factor * right[pivot];
                terms.iter().for_each(|(column, term)| self.add(row, *column, -factor * term));
            }
            waiting.extend(terms.keys().map(|row| Reverse((self.others[*row].len(), *row))));
            done.push((pivot, terms));
        }
        for (row, terms) in done.into_iter().rev() {
            let known: f64 = terms.iter().map(|(column, term)| term * right[*column]).sum();
            right[row] = (right[row] - known) / self.diagonal[row];
        }
        right
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A drowned grid, where each level hangs on all its neighbours, held at one corner.
    #[test]
    fn sweeps_meet_every_equation_of_a_grid() {
        const SIDE: usize = 40;
        let wanted = |node: usize| (node % 7) as f64;
        let (mut equations, mut right) =
            (Equations::new(vec![0.0; SIDE * SIDE]), vec![0.0; SIDE * SIDE]);
        let mut add = |row: usize, column, term: f64| {
            equations.add(row, column, term);
            right[row] += term * wanted(column);
        };
        add(0, 0, 1.0);
        for node in 0..SIDE * SIDE {
            let east = Some(node + 1).filter(|next| next % SIDE > 0);
            for next in east.into_iter().chain(Some(node + SIDE).filter(|it| *it < SIDE * SIDE)) {
                [(node, node, 1.1), (next, node, -1.1), (next, next, 1.0), (node, next, -1.0)]
                    .into_iter()
                    .for_each(|(row, column, term)| add(row, column, term));
            }
        }
        let found = sweeps::solve(&equations.diagonal, &equations.others, &right).unwrap();
        let mut missed = right.clone();
        for (row, terms) in equations.others.iter().enumerate() {
            missed[row] -= equations.diagonal[row] * found[row];
            missed[row] -= terms.iter().map(|(column, term)| term * found[*column]).sum::<f64>();
        }
        assert!(missed.iter().all(|missed| missed.abs() < 1e-3));
    }

    /// Around a ring, 4x less the next and twice the one before, for x = 1, 2, 3, 4, 5.
    #[test]
    fn a_ring_is_solved() {
        let mut equations = Equations::new(vec![4.0; 5]);
        for row in 0..5 {
            equations.add(row, (row + 1) % 5, -1.0);
            equations.add(row, (row + 4) % 5, -2.0);
        }
        let found = equations.solve(vec![-8.0, 3.0, 4.0, 5.0, 11.0]);
        assert!(found.iter().zip(1..).all(|(x, wanted)| (x - f64::from(wanted)).abs() < 1e-12));
    }
}
