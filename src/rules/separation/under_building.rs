use crate::rules::prelude::*;

rule! {
    /// A sewer passes under a building.
    ///
    /// It cannot be dug up, and it bears the building's load. The measurement is the length under
    /// buildings. A pipe that only grazes a footprint, by less than `network.boundary_tolerance`,
    /// is an unverified warning, since footprints often show eaves; so is one that ends inside the
    /// building. A graze under 1 m long is a note, and so is a service that ends inside.
    /// A lift station's own building does not count.
    id: "under-building",
    scope: Pipes(Mains),
    params: [UNLESS_ENCASED: bool = optional("unless_encased", "a cased sewer is excused")],
    needs: [],
    remedy: Protect, priority: Planned, concern: Building,
    advice: "Confirm it by camera and sonde; then line it, or divert it round the building.",
}

fn check(line: &Line, limits: &Limits) -> Outcome {
    let Some(under) = line.under_buildings()? else { return Ok(Passed) };
    let (graph, buildings) = (&line.network.graph, line.layer(Role::Buildings)?);
    let encased = line.flag(fields::pipe::ENCASED).only_if(limits.flag(UNLESS_ENCASED));
    let tolerance = line.network.settings.boundary_tolerance.in_metres();
    let [left, right] = [tolerance, -tolerance].map(|offset| buildings.along(line.path, offset));
    let only_grazes = under.stretches.and(&left).and(&right).length() <= tolerance;
    let is_inside =
        |end| line.end_point(end).is_some_and(|at| buildings.shapes.get(under.building).holds(at));
    let is_top = line.pipe.node(End::Upstream).is_some_and(|it| graph.inlets(it).len() == 0);
    let is_foot = line.pipe.node(End::Downstream).is_some_and(|it| graph.outlets(it).len() == 0);
    let ends_inside = is_top && is_inside(End::Upstream) || is_foot && is_inside(End::Downstream);

    let length = Length::metres(under.stretches.length());
    let id = line.network.id(Role::Buildings, under.building);
    let others = under.has_other_buildings.then_some(" and others");
    let at = line.path.point_at(under.longest.middle());
    let breach =
        runs_under(line, &id, others, length).measured(length).over(length).related(id).at(at);
    match encased {
        Yes => Ok(Passed),
        _ if only_grazes && length < Length::metres(1.0) => {
            breach.unverified(GRAZES).at_most(Note).fail()
        }
        _ if only_grazes => breach.unverified(GRAZES).fail(),
        _ if ends_inside => line.unless_a_stub(breach.unverified(ENDS_THERE)).fail(),
        _ if limits.severity < Violation => breach.fail(),
        _ => breach.unless(encased, "it may stand in a steel casing, which is not recorded"),
    }
}

const GRAZES: &str = "it only grazes the outline, which may be the roof's";
const ENDS_THERE: &str =
    "the sewer ends there, so this may be a pump house or the building that it serves";
wording! {
    runs_under(id, others, length): "It runs under building {id}{others} for {length}.";
}
