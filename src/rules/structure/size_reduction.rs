use crate::analysis::hydraulics::Section;
use crate::model::vocabulary::SectionShape;
use crate::rules::prelude::*;

rule! {
    /// A sewer is smaller than one that flows into it.
    ///
    /// Debris lodges at the step. Where the flow splits, the branches are not judged. It is a note
    /// where the smaller pipe is steep enough to carry as much, or where the `second_diameter` of
    /// the two pipes shows no step.
    id: "size-reduction",
    scope: Pipes(GravityMains),
    needs: [DIAMETER],
    remedy: Review, priority: Deferred,
    one_item: Asset, repeats: ["min-diameter"],
    advice: "Confirm both sizes, and match them when the pipe is renewed.",
}

/// A liner, or the bore of a plastic pipe, makes a difference this small.
const SAME_SIZE: f64 = 0.93;

/// Manning's formula is no more exact than this.
const SAME_CAPACITY: f64 = 0.95;

fn check(line: &Line, _: &Limits) -> Outcome {
    let node = line.pipe.node(End::Upstream).ok_or(Gap::Geometry)?;
    if line.network.graph.drains(node).nth(1).is_some() {
        return Ok(NotApplicable);
    }
    let inlets = line.network.graph.inlets(node);
    let mains = inlets.filter(|link| line.sewer_of(*link).is_gravity_main());
    worst(mains.take(PipeEnd::MOST).map(|link| {
        let inlet = line.sewer_of(link);
        let (size, above) = (line.nominal()?, inlet.nominal.ok_or(Gap::Diameter)?);
        // Sections that are not round are compared by their areas.
        let area = |pipe: &Pipe| pipe.bore.map(|bore| Section::of(bore).full_area());
        let is_round = |pipe: &Pipe| pipe.bore.is_none_or(|it| it.shape == SectionShape::Circular);
        let is_as_roomy = area(line.pipe) >= area(inlet).map(|area| area * SAME_SIZE.powi(2));
        if size >= above * SAME_SIZE || is_as_roomy && !(is_round(line.pipe) && is_round(inlet)) {
            return Ok(Passed);
        }
        let [size, above] = [line.pipe, inlet].map(|it| super::recorded_size(it).unwrap_or(size));
        let mut breach = match is_round(line.pipe) && is_round(inlet) {
            true => smaller(line, size, above, &inlet.id),
            false => {
                smaller_section(line, section(line, line.pipe), section(line, inlet), &inlet.id)
                    .against(size, above)
            }
        };
        let second = |pipe, first| super::second_size(line.study, pipe).unwrap_or(first);
        let [own, theirs] = [second(line.pipe, size), second(inlet, above)];
        if [own, theirs] != [size, above] && own >= theirs * SAME_SIZE {
            breach = breach.unverified(&also_recorded(line, own, theirs)).at_most(Note);
        }
        let capacities = [line.number, line.network.graph.links[link].pipe()]
            .map(|sewer| line.study.model.conveyance.capacities[sewer]);
        if matches!(capacities, [Some(own), Some(above)] if own >= above * SAME_CAPACITY) {
            breach =
                breach.adding("it is steeper, and carries about as much or more").at_most(Note);
        }
        let breach = breach.related(&inlet.id);
        breach.at(line.end_point(End::Upstream)).fail()
    }))
}

/// A round pipe's diameter, or the width and the height of any other.
fn section(line: &Line, pipe: &Pipe) -> Option<String> {
    pipe.bore.map(|bore| match bore.shape {
        SectionShape::Circular => line.study.show(bore.width),
        _ => wide_and_high(line, bore.width, bore.height),
    })
}

wording! {
    wide_and_high(width, height) -> String: "{width} by {height}";
    smaller_section(own, above, id):
        "Its section is {own}, but that of pipe {id}, which flows into it, is {above}.";
    also_recorded(own, above) -> String: "another column gives them as {own} and {above}";
    smaller(size against above, id):
        "Its size is {size}, but pipe {id}, which flows into it, is {above}.";
}
