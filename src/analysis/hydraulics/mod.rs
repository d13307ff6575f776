//! Steady hydraulics and loads on pipes, as pure functions of typed quantities.

mod conduit;
pub mod earth_load;
mod manning;
mod mesh;
mod peaking;
pub mod pressure_pipe;
pub mod pump;
mod sparse;
mod sweeps;
pub mod wet_well;

pub use conduit::Conduit;
pub use manning::{Channel, PartFull};
pub use mesh::{Feed, Mesh, MeshPipe};
pub use peaking::Peaking;

pub use crate::model::section::Section;
use crate::model::units::GRAVITY;

/// The greatest `x` up to `high` at which `holds` is true, for a test that is true up to some
/// point and false beyond it.
pub fn greatest_where(high: f64, steps: u32, holds: impl Fn(f64) -> bool) -> f64 {
    let narrow = |(low, high): (f64, f64), _| match (low + high) / 2.0 {
        middle if holds(middle) => (middle, high),
        middle => (low, middle),
    };
    (0..steps).fold((0.0, high), narrow).0
}

/// Where a function that rises passes through zero, at or above 0, to within `tolerance`.
///
/// It strides out from `guess`, first by `step`, and then closes in by false position.
fn root(rising: impl Fn(f64) -> f64, guess: f64, mut step: f64, tolerance: f64) -> f64 {
    const MOST_STEPS: usize = 60;
    let mut last = (guess, rising(guess));
    let mut other = last;
    for _ in 0..MOST_STEPS {
        if last.1 == 0.0 || last.0 == 0.0 && last.1 > 0.0 && other.1 > 0.0 {
            return last.0;
        }
        if last.1 * other.1 < 0.0 {
            break;
        }
        let next = (last.0 - step.copysign(last.1)).max(0.0);
        (other, last, step) = (last, (next, rising(next)), step * 3.0);
    }
    for _ in 0..MOST_STEPS {
        let next = last.0 - last.1 * (last.0 - other.0) / (last.1 - other.1);
        if !next.is_finite() {
            break;
        }
        if (next - last.0).abs() <= tolerance {
            return next;
        }
        let value = rising(next);
        // An end that is kept counts for half, so that the other cannot creep.
        other = if value * last.1 < 0.0 { last } else { (other.0, other.1 / 2.0) };
        last = (next, value);
    }
    last.0
}
