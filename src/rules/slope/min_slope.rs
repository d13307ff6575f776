use super::{
    for_size, hydraulic_size, is_adverse, is_slight, or_by_velocity, slack, within_survey,
};
use crate::analysis::hydraulics::Channel;
use crate::rules::prelude::*;
use crate::standards::Facts;

rule! {
    /// A sewer is too flat to keep itself clean.
    ///
    /// The slope is that of the reach, from its inverts and its drawn length, or else the recorded
    /// one. A pipe that runs uphill belongs to `adverse-slope`. One with no fall at all is a
    /// warning even where the standard sets no slope for its size. A section that is not round goes
    /// by four times its hydraulic radius. A reach that lacks no more than 15 mm of fall is a note,
    /// unless it is in a developer's plans. So is a recorded slope, where the levels around the pipe
    /// give it enough fall.
    id: "min-slope",
    scope: Pipes(GravityMains),
    params: [
        MIN: Slope = optional("min", "the least slope"),
        FULL_VELOCITY: Speed = optional("full_velocity",
            "where no slope is given, the limit is the slope with this velocity flowing full"),
    ],
    needs: [DIAMETER, UPSTREAM_INVERT, DOWNSTREAM_INVERT],
    remedy: Clean, priority: Deferred,
    repeats: ["adverse-slope"],
    advice: "Confirm the inverts; clean it more often, and regrade it when it is renewed.",

    /// A service lateral is too flat.
    ///
    /// It is measured as `min-slope` is.
    LATERALS { id: "lateral-slope", scope: Pipes(Laterals), params: [MIN], needs: [SLOPE], ..RULE }
}

fn check(line: &Line, limits: &Limits) -> Outcome {
    if line.pipe.slope().is_none() && !limits.sets(MIN, line) && !limits.has(FULL_VELOCITY) {
        return Ok(NotApplicable);
    }
    let facts = line.with_fact(Axis::Diameter, hydraulic_size(line).map(Fact::of));
    line.over_reaches(|grade| {
        // A rise too slight to be sure of still leaves the pipe too flat.
        if is_adverse(grade) && !is_slight(line, grade, Slope::ZERO) {
            return Ok(NotApplicable);
        }
        let slope = grade.slope;
        let is_too_flat = |min| slope + slack(grade) < min;
        let by_table = limits.judge_min_by(MIN, &facts, is_too_flat);
        match or_by_velocity(line, limits, by_table, is_too_flat)? {
            Judged::NoLimit if slope <= Slope::ZERO => {
                no_fall(line).measured(slope).at_most(Warning).fail()
            }
            judged => judged.or_breach(|min| {
                let breach = too_flat(line, slope, min, for_size(line));
                let breach = line.unless_a_stub(within_survey(line, breach, grade, min));
                match by_levels(line).filter(|it| !grade.is_from_inverts && *it >= min) {
                    Some(other) => breach.unverified(&levels_give(line, other)).at_most(Note),
                    None => breach,
                }
            }),
        }
    })
}

/// The slope between its two ends, however they were inferred, unless that was only roughly.
fn by_levels(line: &Line) -> Option<Slope> {
    let [top, foot] = line.pipe.invert.map(|invert| invert.firm());
    let fall = (top - foot).get().filter(|_| line.pipe.length > Length::ZERO)?;
    Some(Slope::of(fall, line.pipe.length))
}

/// The least slope that the standards allow a main. Where they set none, it is the slope that gives
/// 2 ft/s flowing full, on which their tables are based.
pub fn least_slope(study: &Study, channel: &Channel, facts: &dyn Facts) -> Slope {
    let allowed = study.standards.limits(RULE.id).filter_map(|limits| {
        let by_velocity = || Some(channel.slope_for(limits.get(FULL_VELOCITY)?));
        limits.greatest(MIN, facts).or_else(by_velocity)
    });
    allowed.reduce(Slope::min).unwrap_or_else(|| channel.slope_for(Speed::fps(2.0)))
}

wording! {
    too_flat(slope against min, size): "Its slope is {slope}; the least allowed{size} is {min}.";
    levels_give(slope) -> String: "that is the recorded slope, and the levels around it give {slope}";
    no_fall(): "It has no fall.";
}
