use crate::analysis::network::Origin;
use crate::analysis::records::USUAL_STEP;
use crate::rules::prelude::*;

rule! {
    /// A gravity sewer runs uphill.
    ///
    /// It holds standing sewage and solids. The rise is one that the records around it bear out,
    /// or do not contradict; swapped ends and mistyped levels are a `suspect-value` instead. It
    /// is an unverified warning where the recorded slope says that the pipe falls and the pipes at
    /// its ends do not settle it, or where it climbs like a force main. It is a note where the upper
    /// level is only borrowed.
    id: "adverse-slope",
    scope: Pipes(OpenChannels),
    needs: [UPSTREAM_INVERT, DOWNSTREAM_INVERT],
    remedy: Survey, priority: Planned,
    advice: "Confirm the direction and the inverts; if it truly rises, relay it.",
}

fn check(line: &Line, _: &Limits) -> Outcome {
    line.over_reaches(|grade| {
        if !super::is_adverse(grade) {
            return Ok(Passed);
        }
        let breach = match grade.is_from_inverts {
            true => by_inverts(line, grade),
            // With no level anywhere to check it by, the sign may be only that of the drawing.
            false if !line.column(fields::pipe::UPSTREAM_INVERT).exists() => {
                recorded_uphill(line, grade.slope)
                    .unverified("the sign may only show which way the line was drawn")
                    .of_layer_if(true)
            }
            false => recorded_uphill(line, grade.slope),
        };
        super::within_survey(line, breach.against(grade.slope, Slope::ZERO), grade, Slope::ZERO)
            .fail()
    })
}

fn by_inverts(line: &Line, grade: Grade) -> Breach {
    /// A gravity sewer that climbed this far would keep all above it full.
    const PUMPED_RISE: Length = Length::metres(1.5);
    let rise = -grade.slope.fall_over(grade.run);
    let breach = rises(line, rise, grade.slope);
    // A floor may be a sump, and the pipe beside it a deeper one. Two floors are at least alike.
    let [head, foot] = line.pipe.invert.map(|invert| invert.origin());
    if matches!(head, Origin::Manhole | Origin::MeetingPipe) && [head, foot] != [Origin::Manhole; 2]
    {
        return breach.at_most(Note);
    }
    let recorded = line.quantity::<Slope>(fields::pipe::SLOPE).filter(|it| *it > Slope::ZERO);
    match recorded {
        _ if rise > PUMPED_RISE => {
            breach.unverified("it may be a force main that is not marked as one")
        }
        Some(slope) if !is_borne_out(line) => breach.unverified(&said_to_fall(line, slope)),
        _ => breach,
    }
}

/// Whether the pipe above and the pipe below each meet it at its own level.
fn is_borne_out(line: &Line) -> bool {
    End::BOTH.into_iter().all(|end| {
        let nodes = line.pipe.node(end).into_iter();
        let meeting = nodes.flat_map(|node| PipeEnd::all_at(line.network, node, end.other()));
        let own = line.pipe.invert[end as usize].get();
        let mut steps =
            meeting.take(PipeEnd::MOST).filter_map(|it| Some(it.own_invert().ok()? - own?));
        steps.any(|step| step.abs() <= USUAL_STEP)
    })
}

wording! {
    said_to_fall(slope) -> String:
        "its recorded slope of {slope} says that it falls, so an invert may be wrong or the two swapped";
    rises(rise, slope): "It rises {rise} in the direction of flow, a slope of {slope}.";
    recorded_uphill(slope): "Its recorded slope is {slope}, which is uphill.";
}
