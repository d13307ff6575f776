use crate::analysis::network::Direction;
use crate::analysis::records::{BELOW_OUTLET, is_like_a_lift};
use crate::rules::prelude::*;

rule! {
    /// A pipe enters a manhole below the lowest pipe that leaves it.
    ///
    /// Flow cannot climb through a manhole, so one of the two levels is wrong, or the branch is
    /// on another datum. Where the records can tell which level it is, that is a `suspect-value`
    /// instead. Both slopes stand; the fall across the manhole and the water level in the inlet
    /// are not checked. Levels in a model, in a developer's plans or in the corrections are
    /// believed, so there it is a sump. An outlet of 6 in or less that is smaller than the inlet and
    /// over 1 m above it is likely pumped, and makes only a note. So does a stub or a service.
    id: "inlet-below-outlet",
    scope: Pipes(GravityMains),
    needs: [UPSTREAM_INVERT, DOWNSTREAM_INVERT],
    remedy: Survey, priority: Deferred, one_item: Node,
    advice: "Survey both inverts at the manhole, and check the branch's datum.",
}

fn check(line: &Line, _: &Limits) -> Outcome {
    let node = line.pipe.node(End::Downstream).ok_or(Gap::Geometry)?;
    let outlets = PipeEnd::all_at(line.network, node, End::Upstream).take(PipeEnd::MOST);
    let is_pumped = line.network.graph.nodes[node].station().is_some();
    let Some(outlet) = PipeEnd::lowest(outlets.clone()).filter(|_| !is_pumped) else {
        return Ok(NotApplicable);
    };
    let inlet = line.pipe.invert[1].firm().get().ok_or(Gap::Inverts)?;
    let climb = outlet.invert.get().ok_or(Gap::Inverts)? - inlet;
    if climb <= BELOW_OUTLET {
        return Ok(Passed);
    }
    // An outlet with no level may be the lower one.
    let field = &fields::pipe::INVERTS[line.pipe.recorded_end(End::Downstream) as usize];
    let is_vouched =
        line.study.records.corrected.vouches_for(line.pipe.role, line.pipe.row(), field);
    if !(line.pipe.is_contested || is_vouched)
        || outlets.into_iter().any(|other| !other.invert.is_known())
    {
        return Err(Gap::Inverts);
    }
    let place = line.network.end_id(line.pipe, End::Downstream).unwrap_or("the next manhole");
    let breach = match is_vouched {
        true => ponds(line, climb, BELOW_OUTLET, place, &outlet.pipe.id),
        false => climbs(line, climb, BELOW_OUTLET, place, &outlet.pipe.id),
    };
    // Where pipes were only taken to run downhill, a flat one may well be the way out.
    let links = line.network.graph.inlets(node).chain(line.network.graph.outlets(node));
    let mut pipes = links.map(|link| line.sewer_of(link));
    let is_guessed = pipes.any(|pipe| matches!(pipe.direction, Direction::ByLevels { .. }));
    let breach = breach.related(&outlet.pipe.id);
    let height = |pipe: &Pipe| pipe.bore.map_or(Length::ZERO, |bore| bore.height.length());
    let breach = if is_like_a_lift([line.pipe, outlet.pipe].map(height), climb) {
        breach.adding("so small and high an outlet is likely a pump's force main").at_most(Note)
    } else if is_guessed {
        breach.adding("the directions there are inferred").at_most(Note)
    } else {
        line.unless_a_stub(breach)
    };
    let breach = breach.resting_on_level(outlet.invert).resting_on_level(line.pipe.invert[1]);
    breach.at(line.end_point(End::Downstream)).fail()
}

wording! {
    ponds(climb against allowed, place, outlet):
        "It enters {place} {climb} below the outlet, {outlet}, so water stands in it.";
    climbs(climb against allowed, place, outlet): "It enters {place} {climb} below the outlet, \
        {outlet}. The records cannot tell which level is wrong: survey both, and check the datum.";
}
