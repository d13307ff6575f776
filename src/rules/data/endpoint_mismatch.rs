use crate::model::geometry::distance;
use crate::rules::prelude::*;

rule! {
    /// A pipe's end is not at the manhole that it should be at.
    ///
    /// The manhole that it names stands more than `network.near_miss` away; or it names one that
    /// the layer lacks, which is a note; or it names none and stops just short of one. The head
    /// of a stub or a service need not be at a manhole, and makes only a note.
    id: "endpoint-mismatch",
    scope: Pipes(Mains),
    needs: [],
    remedy: Survey, priority: Deferred,
    one_item: Node, repeats: ["bad-geometry"],
    if_widespread: "the pipes' ids probably name another layer, or the manhole layer is partial",
    advice: "Snap the end to its manhole, or correct the id.",
}

fn check(line: &Line, _: &Limits) -> Outcome {
    line.network.layer(Role::Manholes).ok_or(Gap::Manholes)?;
    worst(End::BOTH.map(|end| check_end(line, end)))
}

fn check_end(line: &Line, end: End) -> Outcome {
    let (network, graph) = (line.network, &line.network.graph);
    let (at, node) = line.end_point(end).zip(line.pipe.node(end)).ok_or(Gap::Geometry)?;
    let (side, near_miss) = (end.name(), network.settings.near_miss);
    if graph.nodes[node].station().is_some() {
        return Ok(Passed);
    }
    let named = line.column(line.pipe.id_field(end)).text(line.pipe.row());
    let breach = match (named, network.node_id(node)) {
        (Some(id), _) if line.pipe.is_joined_by_id[end as usize] => {
            let gap = Length::metres(graph.nodes[node].at.map_or(0.0, |there| distance(at, there)));
            if gap <= near_miss {
                return Ok(Passed);
            }
            far_off(line, gap, near_miss, side, id).related(id)
        }
        // A piece of a main may name the manhole at the end of the whole main.
        (Some(id), _) if network.node_of(id).is_some() => return Ok(NotApplicable),
        (Some(id), Some(there)) => misnamed(line, side, id, there).related(there).at_most(Note),
        // An extract leaves behind the manholes of the pipes that run out of it.
        (Some(_), None) if line.study.records.edge_nodes.contains(&node) => {
            return Ok(NotApplicable);
        }
        (Some(id), None) => unmapped(line, side, id).related(id).at_most(Note),
        (None, Some(_)) => return Ok(Passed),
        (None, None) => {
            let is_loose = graph.inlets(node).len() == 0 || graph.outlets(node).len() == 0;
            // The blind head of a stub lies near the manhole that it drains to.
            let next = |node: &usize| Some(graph.links[graph.drains(*node).next()?].to());
            let onward = if end == End::Upstream { 4 } else { 1 };
            let beyond = std::iter::successors(line.pipe.node(end.other()), next).take(onward);
            let is_other = |row: usize| beyond.clone().all(|it| it != network.manholes[row].node);
            let rank = |row| (is_loose && is_other(row)).then(|| network.id(Role::Manholes, row));
            let nearest = network.manhole_index.nearest(at, near_miss.in_metres(), rank);
            let Some((row, gap)) = nearest else { return Ok(Passed) };
            let (id, snap) = (network.id(Role::Manholes, row), network.settings.snap_distance);
            let breach = stops_short(line, Length::metres(gap), snap, side, &id).related(id);
            if end == End::Upstream { line.unless_a_stub(breach) } else { breach }
        }
    };
    breach.at(at).fail()
}

wording! {
    far_off(gap against near_miss, side, id): "Its {side} end is {gap} from {id}, the manhole that \
        it names: move the end, or correct the id.";
    misnamed(side, id, there): "Its {side} manhole is recorded as {id}, which is not in the \
        manhole layer, and it ends at {there}: correct the id.";
    unmapped(side, id):
        "Its {side} manhole, {id}, is not in the manhole layer: add it, or correct the id.";
    stops_short(gap against snap, side, id):
        "Its {side} end stops {gap} short of manhole {id}, and is not joined to it: snap it.";
}
