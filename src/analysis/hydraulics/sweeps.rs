//! Many linear equations at once, by iteration, where elimination would fill a mesh with new terms.
//!
//! It is van der Vorst's BiCGSTAB. Each step is guided by one sweep down the junctions and one back
//! up (a diagonal incomplete factorisation), which alone would be exact for a single line of pipes.

use std::collections::BTreeMap;

const MOST_STEPS: usize = 300;
/// The part of the right side that may be left unexplained. Newton's method asks for no more.
const SOUGHT: f64 = 1e-6;

struct Matrix<'a> {
    diagonal: &'a [f64],
    /// Each row's columns and terms: those before the diagonal, and those after it.
    before: Vec<Vec<(usize, f64)>>,
    after: Vec<Vec<(usize, f64)>>,
    /// The diagonal as elimination would leave it, were no new terms to arise.
    pivots: Vec<f64>,
}

/// None where it does not come near enough.
pub(super) fn solve(
    diagonal: &[f64],
    others: &[BTreeMap<usize, f64>],
    right: &[f64],
) -> Option<Vec<f64>> {
    let matrix = Matrix::new(diagonal, others);
    let enough = SOUGHT.powi(2) * dot(right, right);
    let (mut found, mut left, mut heading) =
        (vec![0.0; right.len()], right.to_vec(), right.to_vec());
    let mut overlap = dot(right, right);
    for _ in 0..MOST_STEPS {
        let (stride, effect) = matrix.guided(&heading);
        let along = overlap / dot(right, &effect);
        add(&mut found, along, &stride);
        add(&mut left, -along, &effect);
        if dot(&left, &left) <= enough {
            return Some(found);
        }
        let (mend, mended) = matrix.guided(&left);
        let weight = dot(&mended, &left) / dot(&mended, &mended);
        add(&mut found, weight, &mend);
        add(&mut left, -weight, &mended);

        let earlier = std::mem::replace(&mut overlap, dot(right, &left));
        let kept = Some(overlap / earlier * along / weight).filter(|it| it.is_finite())?;
        add(&mut heading, -weight, &effect);
        heading.iter_mut().zip(&left).for_each(|(heading, left)| *heading = left + kept * *heading);
    }
    None
}

impl<'a> Matrix<'a> {
    fn new(diagonal: &'a [f64], others: &[BTreeMap<usize, f64>]) -> Self {
        let sides = others.iter().enumerate().map(|(row, terms)| {
            terms.iter().map(|(column, term)| (*column, *term)).partition(|it| it.0 < row)
        });
        let (before, after): (Vec<Vec<_>>, Vec<Vec<_>>) = sides.unzip();
        let mut pivots = diagonal.to_vec();
        for (row, terms) in before.iter().enumerate() {
            for (column, term) in terms {
                pivots[row] -= term * others[*column][&row] / pivots[*column];
            }
        }
        Self { diagonal, before, after, pivots }
    }

    /// A rough answer for this right side, and the right side that it truly answers.
    fn guided(&self, right: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let sum = |terms: &[(usize, f64)], values: &[f64]| -> f64 {
            terms.iter().map(|(column, term)| term * values[*column]).sum()
        };
        let mut rough = vec![0.0; right.len()];
        for row in 0..right.len() {
            rough[row] = (right[row] - sum(&self.before[row], &rough)) / self.pivots[row];
        }
        for row in (0..right.len()).rev() {
            rough[row] -= sum(&self.after[row], &rough) / self.pivots[row];
        }
        let answered = |row: usize| {
            let others = sum(&self.before[row], &rough) + sum(&self.after[row], &rough);
            self.diagonal[row] * rough[row] + others
        };
        let effect = (0..right.len()).map(answered).collect();
        (rough, effect)
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn add(sum: &mut [f64], factor: f64, more: &[f64]) {
    sum.iter_mut().zip(more).for_each(|(sum, more)| *sum += factor * more);
}
