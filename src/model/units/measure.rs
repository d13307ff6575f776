//! A value that carries its dimension, for showing in either system.

use super::push_decimal;
use super::unit::{Dimension, INCH, TWINS, UnitSystem};

/// An SI value and what it measures.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Measure {
    pub si: f64,
    pub dimension: Dimension,
}

impl Measure {
    pub const fn new(si: f64, dimension: Dimension) -> Self {
        Self { si, dimension }
    }

    pub const fn number(value: f64) -> Self {
        Self::new(value, Dimension::Number)
    }

    pub fn value(self, system: UnitSystem) -> f64 {
        self.dimension.unit(system).count_in(self.si)
    }

    /// The value for a table: rounded, so that noise in the last bits never reaches a file.
    pub fn tabulated(self, system: UnitSystem) -> f64 {
        let value = self.value(system);
        round_to(value, if value.abs() < 1.0 { 4 } else { 3 })
    }

    /// The value and its unit for a sentence: `8.83 ft`. In SI, 8 in reads as 200 mm.
    pub fn show(self, system: UnitSystem) -> String {
        let is_metric_size = self.dimension == Dimension::Size && system == UnitSystem::Si;
        let twin =
            TWINS.iter().find(|twin| is_metric_size && (twin.1 - self.si / INCH).abs() < 1e-6);
        let value = twin.map_or(self.value(system), |(millimetres, _)| *millimetres);
        let decimals = match value.abs() {
            1000.0.. => 0,
            100.0.. => 1,
            1.0.. => 2,
            _ => 3,
        };
        let mut digits = Vec::with_capacity(24);
        push_decimal(&mut digits, round_to(value, decimals));
        let number = String::from_utf8(digits).unwrap_or_default();
        match self.dimension.unit(system).name() {
            "" => number,
            unit => number + " " + unit,
        }
    }
}

/// Rounds to `decimals` places, and never gives a negative zero.
pub fn round_to(value: f64, decimals: i32) -> f64 {
    const SCALES: [f64; 8] = [1.0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7];
    let scale = SCALES.get(decimals as usize).copied().unwrap_or_else(|| 10f64.powi(decimals));
    let scaled = value * scale;
    // Every cell of every table comes through here, and a cast is far quicker than `round`.
    let whole = if scaled.abs() < 1e15 {
        (scaled + 0.5f64.copysign(scaled)) as i64 as f64
    } else {
        scaled.round()
    };
    whole / scale
}
