use super::{RATIO_SLACK, Running, UPSIZE};
use crate::rules::prelude::*;

rule! {
    /// The dry-weather peak fills too much of a sewer.
    ///
    /// The peak of all the averages upstream is compared with the pipe's Manning flow when full.
    /// A flat or adverse pipe has no such flow, and is left to `surcharge`.
    DRY = "capacity-dry", Capacity, Check::Line(Scope::GravityMains, dry), [MAX], UPSIZE;

    /// The wet-weather peak fills too much of a sewer.
    ///
    /// It is measured as `capacity-dry` is, with infiltration and inflow added.
    WET = "capacity-wet", Capacity, Check::Line(Scope::GravityMains, wet), [MAX], UPSIZE;
}

pub(super) const MAX: Param =
    Param::of::<Share>("max", "the greatest part of the full flow").required();

fn dry(line: &Line, limits: &Limits) -> Outcome {
    check(line, limits, false)
}

fn wet(line: &Line, limits: &Limits) -> Outcome {
    check(line, limits, true)
}

fn check(line: &Line, limits: &Limits, is_wet: bool) -> Outcome {
    if limits.greatest::<Share>(MAX, line).is_none() {
        return Ok(NotApplicable);
    }
    let demand = line.flow()?.demand;
    let Some(capacity) = line.study.model.conveyance.capacities[line.number] else {
        return Running::of(line).and(Err(Gap::NoFall));
    };
    let (peak, weather) = if is_wet { (demand.peak_wet, "wet") } else { (demand.peak_dry, "dry") };
    let share = Share::ratio(peak / capacity);
    limits.judge_max(MAX, line, |max: Share| share > max * (1.0 + RATIO_SLACK)).or_else(|max| {
        let [peak, capacity] = [peak, capacity].map(|flow| line.show(flow));
        let message = format!("The {weather} peak of {peak} is {} of its full flow of {capacity}; the most allowed is {}.", line.show(share), line.show(max));
        Running::of(line)?.label(line, Breach::new(message).against(share, max), is_wet).fail()
    })
}
