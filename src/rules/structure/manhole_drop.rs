use crate::analysis::records::USUAL_STEP;
use crate::model::vocabulary::DropKind;
use crate::rules::prelude::*;

rule! {
    /// Flow drops too far into a manhole, or without the drop pipe that it needs.
    ///
    /// Falling sewage releases gas and wears the bench. The drop is from each inlet's invert to
    /// the outlet's, or to the part of the outlet's depth that the standard names. Where a drop
    /// connection would excuse it and none is recorded either way, the finding is an unverified
    /// warning, or within 0.1 m of the limit a note. With no manhole layer, the finding is on the pipe that drops. A drop from a stub
    /// or a service is a note, and so is one from an inlet that lies within the outlet's height.
    id: "manhole-drop",
    scope: Junctions,
    params: [
        NEEDS_OVER: Length = optional("needs_drop_over", "a greater drop needs a drop connection"),
        NEEDS_FROM: Length =
            optional("needs_drop_from", "this drop or a greater one needs a drop connection"),
        MEASURED_TO: Share =
            optional("measured_to", "the part of the outlet's depth that the drop is measured to"),
        MAX: Length = optional("max", "the greatest drop"),
        COUNTS_FROM: Length = optional("counts_from",
            "an inlet whose crown is this far above the outlet's is a drop"),
        LARGEST_MAIN: Size = optional("largest_main", "a larger main may not have a drop"),
        APPROVAL_OVER: Size = optional("approval_over", "a drop on a larger main is a warning"),
        DEEPEST_EXTERNAL: Length =
            optional("deepest_external", "in a deeper manhole the drop must be internal"),
        DEEP_DIAMETER: Size =
            optional("deep_diameter", "the least diameter of such a deep drop manhole"),
    ],
    needs: [manhole::DROP, UPSTREAM_INVERT, DOWNSTREAM_INVERT],
    remedy: AlterManhole, priority: Deferred,
    advice: "Look inside; fit a drop pipe if there is none.",
}

fn check(manhole: &ManholeView, limits: &Limits) -> Outcome {
    manhole.over_inlets(|inlet, outlet| {
        amend(judge(manhole, limits, inlet, outlet), |breach| {
            match is_stub(manhole.study, inlet.pipe) {
                true => breach.adding("the inlet looks like a stub or a service").at_most(Note),
                false => breach,
            }
        })
    })
}

fn judge(manhole: &ManholeView, limits: &Limits, inlet: &PipeEnd, outlet: &PipeEnd) -> Outcome {
    let (network, pipe) = (manhole.network, inlet.pipe);
    let kind = manhole.term(fields::manhole::DROP);
    let own_flag = network.column(pipe.role, fields::pipe::DROP_CONNECTION).flag(pipe.row());
    let has_drop_pipe =
        Answer::from(own_flag.or(kind.map(|kind: DropKind| kind != DropKind::None)));
    let share = limits.get(MEASURED_TO).unwrap_or_default().as_ratio();
    let drop = inlet.own_invert().and_then(|invert| Ok(invert - outlet.level_at(share)?));
    let breach = |demand: String| {
        let shown = drop.ok().filter(|drop| *drop > LEVEL_SLACK * 50.0);
        let how_far = shown.map(|drop| manhole.study.show(drop) + " ");
        let breach = match (manhole.is_in_layer(), network.end_id(pipe, End::Downstream)) {
            (true, _) => drops(manhole, &pipe.id, how_far, "it", demand).related(&pipe.id),
            (false, id) => {
                let breach =
                    drops(manhole, "It", how_far, id.unwrap_or("the next manhole"), demand);
                breach.related(id.unwrap_or(&outlet.pipe.id)).at(manhole.at)
            }
        };
        Breach { measured: drop.ok().map(Measure::from), ..breach }
    };

    let needs_pipe = |param, slack: Length| match limits.get(param) {
        None => Ok(NotApplicable),
        Some(limit) if has_drop_pipe == Yes || drop? <= limit + slack => Ok(Passed),
        Some(limit) => {
            let breach = breach(needs_connection(manhole, limit)).against(drop?, limit);
            // A hand's width over the limit is no reason to look for a drop pipe that may be there.
            let is_unseen = has_drop_pipe == Unknown && !network.is_proposed(pipe.role, pipe.row());
            let mut breach =
                breach.within(if is_unseen { USUAL_STEP } else { inlet.accuracy(network) });
            if matches!([inlet, outlet].map(|it| it.level_at(1.0)), [Ok(own), Ok(other)] if own <= other)
            {
                breach = breach.adding("it enters below the outlet's crown").at_most(Note);
            }
            breach.unless(has_drop_pipe, "none is recorded either way")
        }
    };
    let too_far = limits.get(MAX).map_or(Ok(NotApplicable), |max| match is_over(drop?, max) {
        true => breach(most_allowed(manhole, max))
            .against(drop?, max)
            .within(inlet.accuracy(network))
            .fail(),
        false => Ok(Passed),
    });
    let as_drop_manhole = limits.get(COUNTS_FROM).map_or(Ok(NotApplicable), |from| {
        let is_implied = has_drop_pipe == Yes && manhole.inlets.len() == 1 && drop.is_err();
        let is_recorded = own_flag == Some(true) || is_implied;
        if !is_recorded && is_under(inlet.level_at(1.0)? - outlet.level_at(1.0)?, from) {
            return Ok(Passed);
        }
        check_drop_manhole(manhole, limits, pipe, kind, &breach)
    });
    let over = needs_pipe(NEEDS_OVER, LEVEL_SLACK);
    worst([over, needs_pipe(NEEDS_FROM, -LEVEL_SLACK / 2.0), too_far, as_drop_manhole])
}

/// What the standard asks of a manhole that counts as a drop manhole.
fn check_drop_manhole(
    manhole: &ManholeView,
    limits: &Limits,
    main: &Pipe,
    kind: Option<DropKind>,
    breach: &dyn Fn(String) -> Breach,
) -> Outcome {
    let by_size = |param, demand, ceiling| match limits.size(param) {
        Some(largest) if main.nominal.ok_or(Gap::Diameter)? > largest => {
            breach(on_large_main(manhole, largest, demand)).at_most(ceiling).fail()
        }
        _ => Ok(Passed),
    };
    let banned = by_size(LARGEST_MAIN, "is not allowed", Violation);
    let by_size = worst([banned, by_size(APPROVAL_OVER, "needs approval", Warning)]);
    let Some(deepest) = limits.get(DEEPEST_EXTERNAL) else { return by_size };
    let depth = Some(manhole.record.depth).filter(|depth| !depth.is_contested());
    let Some(depth) = depth.and_then(|depth| depth.get()) else {
        return worst([by_size, Err(Gap::Depth)]);
    };
    if !is_over(depth, deepest) {
        return by_size;
    }
    let by_kind = match kind {
        Some(DropKind::Internal) => Ok(Passed),
        Some(DropKind::External | DropKind::None) => breach(internal(manhole, deepest)).fail(),
        _ => Err(Gap::DropKind),
    };
    let by_width = match (limits.size(DEEP_DIAMETER), manhole.diameter()) {
        (Some(min), Some(it)) if is_under(it, min) => breach(wider(manhole, deepest, min)).fail(),
        (Some(_), None) => Err(Gap::Diameter),
        _ => Ok(Passed),
    };
    worst([by_size, by_kind, by_width])
}

wording! {
    drops(inlet, how_far, place, demand): "{inlet} drops {how_far}into {place}; {demand}.";
    needs_connection(limit) -> String: "from {limit} it needs a drop connection";
    most_allowed(max) -> String: "the most allowed is {max}";
    on_large_main(size, demand) -> String: "a drop on a main over {size} {demand}";
    internal(depth) -> String: "in a manhole over {depth} deep there must be an internal drop pipe";
    wider(depth, size) -> String: "in a manhole over {depth} deep that needs a diameter of {size}";
}
