use super::UPSIZE;
use crate::rules::prelude::*;

rule! {
    /// At the wet peak the water stands above the crown of a sewer.
    ///
    /// The steady grade line is worked up from the outfalls, so this finds pipes drowned by a
    /// bottleneck below them, and judges flat and adverse pipes. The measurement is the head over
    /// the crown at the worse end.
    RULE = "surcharge", Capacity, Check::Line(Scope::GravityMains, check), [], UPSIZE;
}

fn check(line: &Line, _: &Limits) -> Outcome {
    let (demand, pipe) = (line.flow()?.demand, line.pipe);
    let height = pipe.bore.ok_or(Gap::Diameter)?.height.length();
    let graph = &line.study.network.graph;
    let mut highest = (-height, 0.0);
    for number in graph.links_of(line.number).filter(|link| !graph.links[*link].is_cut) {
        let levels = line.study.grade_line.links[number].ok_or(Gap::Inverts)?;
        for (level, along) in
            levels.into_iter().zip([graph.links[number].start, graph.links[number].end])
        {
            let head = level - pipe.invert_at(along).get().ok_or(Gap::Inverts)? - height;
            highest = if head > highest.0 { (head, along) } else { highest };
        }
    }
    let (head, along) = highest;
    if head <= LEVEL_SLACK || demand.peak_wet <= Flow::ZERO {
        return Ok(Passed);
    }
    let cause = match line.study.model.conveyance.capacities[line.number] {
        Some(capacity) if demand.peak_wet <= capacity => "backed up from below",
        Some(_) => "since the flow is more than it can carry",
        None => "since it has no fall",
    };
    Breach::new(format!(
        "At the wet peak the water stands {} above its crown, {cause}.",
        line.show(head)
    ))
    .against(head, Length::ZERO)
    .at(line.path.point_at(along))
    .inferred_if(pipe.invert.iter().any(|invert| invert.is_inferred()))
    .trusting(demand.trust, true)
    .fail()
}
