//! How steeply a sewer falls.

mod adverse_slope;
mod max_slope;
mod min_slope;
mod steep_grade;

pub use min_slope::least_slope;

use super::prelude::*;
use crate::analysis::hydraulics::Section;
use crate::analysis::network::Origin;
use crate::model::units::Quantity;
use crate::model::vocabulary::SectionShape;
use min_slope::FULL_VELOCITY;

const CATEGORY: Category = Category::Slope;
pub(super) const RULES: &[Rule] = &[
    min_slope::RULE,
    max_slope::RULE,
    adverse_slope::RULE,
    steep_grade::RULE,
    min_slope::LATERALS,
];

/// The slope that the least fall which the data can resolve makes over the reach.
fn slack(grade: Grade) -> Slope {
    const INFERRED_SLACK: Length = Length::metres(0.03);
    let is_measured = matches!(grade.origin, Origin::Recorded | Origin::Manhole | Origin::Terrain);
    over_run(grade, if is_measured { LEVEL_SLACK } else { INFERRED_SLACK })
}

fn over_run(grade: Grade, fall: Length) -> Slope {
    if grade.run > Length::ZERO { Slope::of(fall, grade.run) } else { Slope::ZERO }
}

fn is_adverse(grade: Grade) -> bool {
    grade.slope < -slack(grade)
}

/// A level taken from the manhole or the next pipe hides any drop, which makes a pipe look steep.
fn is_steeper(grade: Grade, max: Slope) -> bool {
    const USUAL_DROP: Length = Length::metres(0.6);
    // A grade drawn through several manholes hides a drop at any of them.
    if grade.origin.is_rough() {
        return false;
    }
    let may_drop = matches!(grade.origin, Origin::Manhole | Origin::MeetingPipe);
    grade.slope - if may_drop { over_run(grade, USUAL_DROP) } else { slack(grade) } > max
}

/// A slight rise, or the fall that a reach lacks, may be less than a survey can show.
fn within_survey(line: &Line, breach: Breach, grade: Grade, limit: Slope) -> Breach {
    if is_slight(line, grade, limit) { breach.at_most(Note) } else { breach }
}

fn is_slight(line: &Line, grade: Grade, limit: Slope) -> bool {
    let miss = (grade.slope - limit).abs().fall_over(grade.run);
    !line.is_proposed() && grade.run > Length::ZERO && miss <= FALL_ACCURACY
}

/// ` for 8 in`, where its size is known.
fn for_size(line: &Line) -> Option<String> {
    hydraulic_size(line).map(|size| format!(" for {}", line.study.show(size)))
}

/// A table of slopes is for round pipes. Another section goes by the round one that flows as fast.
fn hydraulic_size(line: &Line) -> Option<Size> {
    let bore = line.pipe.bore.filter(|bore| bore.shape != SectionShape::Circular);
    let of_section = bore.map(|bore| Size::from_si(4.0 * Section::of(bore).full_radius().si()));
    of_section.or(line.pipe.nominal)
}

/// Falls back on the slope that gives the standard's velocity, where its table has no limit.
fn or_by_velocity(
    line: &Line,
    limits: &Limits,
    judged: Judged<Slope>,
    breaks: impl Fn(Slope) -> bool,
) -> Result<Judged<Slope>, Gap> {
    let (Judged::NoLimit, Some(velocity)) = (judged, limits.get(FULL_VELOCITY)) else {
        return Ok(judged);
    };
    let limit = line.channel()?.slope_for(velocity);
    Ok(if breaks(limit) { Judged::Beyond(limit) } else { Judged::Within })
}
