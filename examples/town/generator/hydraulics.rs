//! Austin's design flows, and Manning's formula for round pipes.

use std::f64::consts::{PI, TAU};

use super::model::Load;

const GPM_PER_CFS: f64 = 448.831;
const MINUTES_A_DAY: f64 = 1440.0;
const ROUGHNESS: f64 = 0.013;

#[derive(Clone, Copy, Default)]
pub struct Flow {
    pub average: f64,
    pub infiltration: f64,
    /// What pumps upstream can add to the peak of their own catchments.
    pub pumping: f64,
}

impl Flow {
    pub fn of(load: Load) -> Self {
        Self {
            average: (load.houses + load.flats) * 245.0 / MINUTES_A_DAY + load.trade,
            infiltration: load.acres * 750.0 / MINUTES_A_DAY,
            pumping: 0.0,
        }
    }

    pub fn add(&mut self, other: Self, share: f64) {
        self.average += other.average * share;
        self.infiltration += other.infiltration * share;
        self.pumping += other.pumping * share;
    }

    /// By Round Rock's formula.
    pub fn minimum(self) -> f64 {
        0.2 * (0.0144 * self.average).powf(0.198) * self.average
    }

    pub fn dry_peak(self) -> f64 {
        let root = (0.0206 * self.average).sqrt();
        self.average * (18.0 + root) / (4.0 + root)
    }

    pub fn wet_peak(self) -> f64 {
        self.dry_peak() + self.infiltration
    }
}

/// The speed of a flow that fills the pipe.
pub fn full_velocity(flow: f64, diameter: f64) -> f64 {
    flow / GPM_PER_CFS / (PI * (diameter / 24.0).powi(2))
}

/// The flow and the velocity when the water's surface subtends `angle` at the pipe's centre.
fn manning(diameter: f64, slope: f64, angle: f64) -> (f64, f64) {
    let radius = diameter / 24.0;
    let area = radius * radius * (angle - angle.sin()) / 2.0;
    let velocity = 1.486 / ROUGHNESS * (area / (radius * angle)).powf(2.0 / 3.0) * slope.sqrt();
    (velocity * area * GPM_PER_CFS, velocity)
}

pub fn capacity(diameter: f64, slope: f64) -> f64 {
    manning(diameter, slope, TAU).0
}

/// The velocity at normal depth, of a flow within the pipe's capacity.
pub fn velocity(flow: f64, diameter: f64, slope: f64) -> f64 {
    let (mut low, mut high) = (0.01, 4.6);
    for _ in 0..20 {
        let middle = (low + high) / 2.0;
        *(if manning(diameter, slope, middle).0 < flow { &mut low } else { &mut high }) = middle;
    }
    manning(diameter, slope, low).1
}

/// Hazen and Williams's friction loss, with C = 100.
pub fn friction_head(flow: f64, diameter: f64, length: f64) -> f64 {
    10.44 * length * (flow / 100.0).powf(1.85) / diameter.powf(4.8655)
}
