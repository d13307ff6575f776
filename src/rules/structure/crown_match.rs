use crate::rules::prelude::*;

rule! {
    /// An inlet's crown lies below the outlet's.
    ///
    /// The smaller pipe then drowns before the larger runs full. An inlet above the outlet passes.
    /// Under a standard that also has `manhole-fall`, pipes of one size are left to that rule.
    id: "crown-match",
    scope: Manholes,
    params: [
        DEPTH_POINT: Share = optional("depth_point",
            "the part of each pipe's height that is matched; else the crown"),
    ],
    needs: [DIAMETER, UPSTREAM_INVERT, DOWNSTREAM_INVERT],
    remedy: AlterManhole, priority: Deferred,
    repeats: ["manhole-fall"],
    advice: "Confirm the inverts, and raise the inlet when it is renewed.",
}

/// A crown is placed by the recorded size, and the true bore may differ from that by this much.
const BORE_ACCURACY: Length = Length::metres(0.01);

fn check(manhole: &ManholeView, limits: &Limits) -> Outcome {
    let share = limits.get(DEPTH_POINT).map_or(1.0, Share::as_ratio);
    let has_fall_rule = || super::manhole_fall::RULE.is_in_force(&manhole.study.standards);
    manhole.over_inlets(|inlet, outlet| {
        let step = outlet.level_at(share)? - inlet.level_at(share)?;
        if step <= LEVEL_SLACK || (inlet.pipe.nominal == outlet.pipe.nominal && has_fall_rule()) {
            return Ok(Passed);
        }
        if manhole.study.records.has_centre_inverts && inlet.own_invert() == outlet.own_invert() {
            return Err(Gap::CentreInverts);
        }
        let point = if share == 1.0 { "crown".to_owned() } else { format!("{share} depth point") };
        let accuracy = inlet.accuracy(manhole.network) + BORE_ACCURACY;
        let (inlet, outlet) = (&inlet.pipe.id, &outlet.pipe.id);
        too_low(manhole, step, Length::ZERO, point, inlet, outlet)
            .related(inlet)
            .within(accuracy)
            .fail()
    })
}

wording! {
    too_low(step against level, point, inlet, outlet):
        "The {point} of inlet {inlet} is {step} below that of outlet {outlet}.";
}
