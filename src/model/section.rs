//! The geometry of a part-full pipe: round, egg, box or elliptical.

use std::f64::consts::PI;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use rustc_hash::FxHashMap;

use crate::model::units::{Flow, GRAVITY, Length, Quantity, Size, SmallArea};
use crate::model::vocabulary::SectionShape;

/// The inside of a pipe.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Bore {
    pub shape: SectionShape,
    pub width: Size,
    pub height: Size,
}

impl Bore {
    pub fn round(diameter: Size) -> Self {
        Self { shape: SectionShape::Circular, width: diameter, height: diameter }
    }
}

const ROWS: usize = 1024;

/// A shape of height 1, tabulated at depths that crowd towards the invert and the crown.
#[derive(Debug)]
struct ShapeTable {
    depth: Rising,
    area: Vec<f64>,
    /// A R^(2/3). It peaks just below the crown, and ends at its value for the full pipe.
    conveyance: Vec<f64>,
    up_to_peak: Rising,
    /// A √(A / T), which at critical depth is Q / √g.
    critical: Rising,
    /// The wetted perimeter over the width of the surface.
    wetted_over_width: Vec<f64>,
}

impl ShapeTable {
    fn new(shape: SectionShape, aspect: f64) -> Self {
        let depth: Vec<f64> =
            (0..=ROWS).map(|row| (1.0 - (PI * row as f64 / ROWS as f64).cos()) / 2.0).collect();
        let widths: Vec<f64> =
            depth.iter().map(|depth| aspect * relative_width(shape, *depth)).collect();
        let (mut area, mut perimeter) = (vec![0.0], vec![widths[0]]);
        for row in 1..=ROWS {
            let (rise, spread) =
                (depth[row] - depth[row - 1], (widths[row] - widths[row - 1]) / 2.0);
            area.push(area[row - 1] + rise * (widths[row] + widths[row - 1]) / 2.0);
            perimeter.push(perimeter[row - 1] + 2.0 * rise.hypot(spread));
        }
        perimeter[ROWS] += widths[ROWS];
        let by_row = |value: &dyn Fn(usize) -> f64| {
            (0..=ROWS).map(|row| if row == 0 { 0.0 } else { value(row) }).collect::<Vec<_>>()
        };
        let conveyance = by_row(&|row| area[row] * (area[row] / perimeter[row]).powf(2.0 / 3.0));
        let critical = by_row(&|row| area[row] * (area[row] / widths[row].max(1e-9)).sqrt());
        let wetted_over_width =
            (0..=ROWS).map(|row| (perimeter[row] / widths[row].max(1e-9)).max(1.0)).collect();
        let peak_row =
            (0..=ROWS).max_by(|a, b| conveyance[*a].total_cmp(&conveyance[*b])).unwrap_or(ROWS);
        let [depth, up_to_peak, critical] =
            [&depth, &conveyance[..=peak_row], &critical].map(Rising::new);
        Self { depth, area, conveyance, up_to_peak, critical, wetted_over_width }
    }
}

/// The width at a depth, both as parts of the greatest.
fn relative_width(shape: SectionShape, depth: f64) -> f64 {
    let chord = |radius: f64, offset: f64| (radius * radius - offset * offset).max(0.0).sqrt();
    match shape {
        SectionShape::Box => 1.0,
        // The standard egg of top radius 1 and height 3: an invert of radius 1/2, sides of radius 3.
        SectionShape::Egg => match 3.0 * depth {
            height @ ..0.2 => chord(0.5, 0.5 - height),
            height @ ..2.0 => chord(3.0, 2.0 - height) - 2.0,
            height => chord(1.0, height - 2.0),
        },
        _ => chord(1.0, 2.0 * depth - 1.0),
    }
}

/// A column of a table whose values rise from 0, by which the other columns are read.
#[derive(Debug)]
struct Rising {
    values: Vec<f64>,
    /// How many values lie below each of the equal steps from 0 to 1. Every flow in every pipe is
    /// looked up, and this leaves only a row or two to search.
    guide: Vec<u16>,
}

impl Rising {
    const STEPS: usize = 4096;

    fn new(values: &[f64]) -> Self {
        let below = |step| values.partition_point(|it| *it < step as f64 / Self::STEPS as f64);
        let guide = (0..=Self::STEPS).map(below).chain([values.len()]).map(|rows| rows as u16);
        Self { guide: guide.collect(), values: values.to_vec() }
    }

    /// What `other` holds where this column has `value`.
    fn read(&self, other: &[f64], value: f64) -> f64 {
        let (own, step) = (&self.values, ((value * Self::STEPS as f64) as usize).min(Self::STEPS));
        let [first, last] = [step, step + 1].map(|step| usize::from(self.guide[step]));
        match first + own[first..last].partition_point(|row| *row < value) {
            0 => other[0],
            row if row == own.len() => other[row - 1],
            row => {
                other[row - 1]
                    + (other[row] - other[row - 1]) * (value - own[row - 1])
                        / (own[row] - own[row - 1])
            }
        }
    }
}

#[derive(Debug, Clone)]
pub struct Section {
    /// None for a circle.
    profile: Option<Arc<ShapeTable>>,
    height: f64,
    /// The height to the power 8/3.
    scale: f64,
}

static CIRCLE: LazyLock<ShapeTable> =
    LazyLock::new(|| ShapeTable::new(SectionShape::Circular, 1.0));

impl Section {
    /// A shape that is not named, but is not round, is taken as an ellipse.
    pub fn of(bore: Bore) -> Self {
        type Cache = Mutex<FxHashMap<(SectionShape, u64), Arc<ShapeTable>>>;
        static PROFILES: LazyLock<Cache> = LazyLock::new(Cache::default);
        let profile = (bore.shape != SectionShape::Circular).then(|| {
            let thousandths = (bore.width / bore.height * 1000.0).round();
            let mut profiles = PROFILES.lock().unwrap_or_else(PoisonError::into_inner);
            let make = || Arc::new(ShapeTable::new(bore.shape, thousandths / 1000.0));
            profiles.entry((bore.shape, thousandths as u64)).or_insert_with(make).clone()
        });
        let height = bore.height.si();
        Self { profile, height, scale: (height * height.cbrt()).powi(2) }
    }

    fn profile(&self) -> &ShapeTable {
        self.profile.as_deref().unwrap_or(&CIRCLE)
    }

    pub fn height(&self) -> Length {
        Length::metres(self.height)
    }

    pub fn full_area(&self) -> SmallArea {
        SmallArea::from_si(self.profile().area[ROWS] * self.height * self.height)
    }

    /// The hydraulic radius when full.
    pub fn full_radius(&self) -> Length {
        Length::metres((self.full_conveyance() / self.full_area().si()).powf(1.5))
    }

    pub fn area_at(&self, depth_ratio: f64) -> SmallArea {
        let profile = self.profile();
        SmallArea::from_si(
            profile.depth.read(&profile.area, depth_ratio) * self.height * self.height,
        )
    }

    /// A R^(2/3) in SI, for the full pipe.
    pub fn full_conveyance(&self) -> f64 {
        self.profile().conveyance[ROWS] * self.scale
    }

    pub fn conveyance_at(&self, depth_ratio: f64) -> f64 {
        let profile = self.profile();
        profile.depth.read(&profile.conveyance, depth_ratio) * self.scale
    }

    /// The lower depth ratio that gives this conveyance; none if no depth does.
    pub fn depth_ratio_for(&self, conveyance: f64) -> Option<f64> {
        let (profile, wanted) = (self.profile(), conveyance / self.scale);
        let rising = &profile.up_to_peak;
        (wanted <= *rising.values.last()?).then(|| rising.read(&profile.depth.values, wanted))
    }

    /// The flow for which this depth is critical.
    pub fn critical_flow_at(&self, depth_ratio: f64) -> Flow {
        let profile = self.profile();
        let factor = profile.depth.read(&profile.critical.values, depth_ratio);
        Flow::from_si(factor * (GRAVITY * self.height).sqrt() * self.height * self.height)
    }

    /// The wetted perimeter over the width of the water's surface.
    pub fn perimeter_over_width(&self, depth_ratio: f64) -> f64 {
        let profile = self.profile();
        profile.depth.read(&profile.wetted_over_width, depth_ratio)
    }

    pub fn critical_depth_ratio(&self, flow: Flow) -> f64 {
        let profile = self.profile();
        let factor = flow.si() / (GRAVITY * self.height).sqrt() / (self.height * self.height);
        profile.critical.read(&profile.depth.values, factor)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::units::Size;

    fn section(shape: SectionShape, width: f64, height: f64) -> Section {
        Section::of(Bore { shape, width: Size::from_si(width), height: Size::from_si(height) })
    }

    /// The textbook figures for each shape: its area, and its hydraulic radius when full.
    #[test]
    fn full_sections_match_their_formulas() {
        for (section, area, radius) in [
            (section(SectionShape::Circular, 2.0, 2.0), PI, 0.5),
            (section(SectionShape::Egg, 2.0, 3.0), 4.594, 0.5793),
            (section(SectionShape::Box, 3.0, 2.0), 6.0, 0.6),
            (section(SectionShape::Ellipse, 4.0, 2.0), 2.0 * PI, 2.0 * PI / 9.6884),
        ] {
            assert!((section.full_area().si() / area - 1.0).abs() < 1e-3);
            assert!(
                (section.full_conveyance() / (area * f64::powf(radius, 2.0 / 3.0)) - 1.0).abs()
                    < 1e-3
            );
        }
    }

    #[test]
    fn critical_depth_in_a_box_is_the_cube_root_of_q_squared_over_g() {
        let depth =
            section(SectionShape::Box, 3.0, 2.0).critical_depth_ratio(Flow::from_si(3.0)) * 2.0;
        assert!((depth - (1.0 / GRAVITY).cbrt()).abs() < 1e-4);
    }
}
