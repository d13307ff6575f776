use crate::rules::prelude::*;

rule! {
    /// Manholes are too far apart.
    ///
    /// Cleaning and camera equipment reaches only so far. The run is measured along the flow from
    /// one manhole to the next, through any splits in the drawing, and each of its pipes is
    /// flagged. With no manhole layer, pipe ends are taken to be manholes, and the finding is at
    /// most a warning; those on pipes with no manhole id or invert are one item. A run within 5 ft
    /// of the limit is a note, unless it is in a developer's plans.
    ///
    /// A standard may allow its longest run only where the flow keeps solids moving. A pipe that is
    /// too slow even at its wet peak then breaks it. One that is too slow only on average is a warning.
    id: "manhole-spacing",
    scope: Pipes(GravityMains),
    params: [
        MAX: Length = required("max", "the longest run"),
        TOLERATED: Length = optional("tolerated", "a run up to this long is only a warning"),
        APPROVAL_FROM: Size =
            optional("approval_from", "from this size a longer run is only a warning"),
        SLOW_MAX: Length = optional("max_if_slow", "the longest run where the flow is too slow"),
        SCOURING: Speed = optional("scouring_velocity", "flow that is slower than this is too slow"),
    ],
    needs: [],
    remedy: AddManhole, priority: Deferred,
    advice: "Look for a buried or unmapped manhole; if there is none, add one at the next repair.",
}

fn check(line: &Line, limits: &Limits) -> Outcome {
    line.drawn()?;
    let run = line.network.runs[line.number].ok_or(Gap::Geometry)?;
    match by_length(line, limits, run) {
        Ok(Passed) => by_velocity(line, limits, run),
        outcome => outcome,
    }
}

/// The breach, with what the drawing leaves in doubt.
fn measured_between_ends(line: &Line, breach: Breach) -> Breach {
    /// A line is drawn from cover to cover, which may add the width of a manhole to the pipe.
    const DRAWN_ACCURACY: Length = Length::feet(5.0);
    let breach = if line.is_proposed() { breach } else { breach.within(DRAWN_ACCURACY) };
    if !line.network.manholes.is_empty() {
        return breach;
    }
    // An id or an invert at an end shows that the layer is kept from manhole to manhole.
    let is_marked = |end: End| {
        line.pipe.invert[end as usize].is_known() || line.network.end_id(line.pipe, end).is_some()
    };
    let is_bare = !End::BOTH.into_iter().any(is_marked);
    breach.adding(NO_LAYER).inferred_if(true).at_most(Warning).of_layer_if(is_bare)
}

fn by_velocity(line: &Line, limits: &Limits, run: Length) -> Outcome {
    let slow = limits.get(SLOW_MAX).zip(limits.get(SCOURING));
    let Some((max, least)) = slow.filter(|(max, _)| run > *max * 1.001) else { return Ok(Passed) };
    let (channel, grade) = (line.channel()?, line.pipe.grade.ok_or(line.lacking(Gap::Slope))?);
    let breach = |reason: String| {
        let breach = too_long_for_flow(line, run, max, least).adding(&reason);
        measured_between_ends(line, breach.resting_on_grade(grade))
    };
    // A round pipe runs fastest a little short of full, at 1.14 times its velocity flowing full.
    if grade.slope < channel.slope_for(least / 1.14) {
        return breach("it is too flat to reach that at any flow".to_owned()).fail();
    }
    let demand = line.flow()?.demand;
    if demand.peak_wet <= Flow::ZERO {
        return Err(Gap::NoLoadAbove);
    }
    let [average, peak] = [demand.design_average, demand.peak_wet]
        .map(|flow| channel.part_full(grade.slope, flow).map(|it| it.velocity).ok_or(Gap::NoFall));
    let breach = match (average?, peak?) {
        (average, _) if !is_under(average, least) => return Ok(Passed),
        (_, peak) if is_under(peak, least) => breach(flows_at(line, peak, "even at its wet peak")),
        (average, _) => breach(flows_at(line, average, "on average")).at_most(Warning),
    };
    breach.resting_on(demand.trust, Weather::Dry).fail()
}

fn by_length(line: &Line, limits: &Limits, run: Length) -> Outcome {
    let exceeds = |max: Length| run > max * 1.001;
    limits.judge_max_by(MAX, line, exceeds).or_breach(|max| {
        let breach = measured_between_ends(line, too_long(line, run, max));
        match (limits.size(APPROVAL_FROM), line.pipe.nominal) {
            (Some(from), Some(size)) if size >= from => breach.needs_approval(),
            _ if limits.get(TOLERATED).is_some_and(|tolerated| !exceeds(tolerated)) => {
                breach.adding("a few such runs are tolerated in a development").at_most(Warning)
            }
            (Some(from), None) if limits.severity == Violation => {
                breach.unverified(&may_be_approved(line, from))
            }
            _ => breach,
        }
    })
}

const NO_LAYER: &str = "with no manhole layer, one along it would not show";
wording! {
    too_long_for_flow(run against max, least):
        "The run between manholes is {run}; over {max} the flow must reach {least}.";
    flows_at(velocity, when) -> String: "it flows at {velocity} {when}";
    too_long(run against max): "The run between manholes is {run}; the most allowed is {max}.";
    may_be_approved(from) -> String:
        "its size is unknown, and from {from} a longer run may be approved";
}
