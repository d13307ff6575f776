//! Lines that are drawn against the ids of their ends, where no manhole layer places those ids.

use rayon::prelude::*;

use super::USUAL_STEP;
use super::reaches::MOST_AT_A_NODE;
use crate::analysis::network::{Direction, End, Network};

/// Turns each line whose drawn ends meet the pipes that name its `to` and its `from`, in that order.
pub(super) fn turn_backward_lines(network: &mut Network) {
    let all = (0..network.sewers.pipes.len()).into_par_iter();
    let backwards = all.filter(|pipe| is_backwards(network, *pipe));
    let turns: Vec<_> = backwards.map(|pipe| (pipe, Direction::ByIds)).collect();
    if !turns.is_empty() {
        network.turn(&turns);
    }
}

fn is_backwards(network: &Network, number: usize) -> bool {
    let (graph, pipes) = (&network.graph, &network.sewers.pipes);
    let pipe = &pipes[number];
    if pipe.direction != Direction::AsDrawn || pipe.is_joined_by_id.contains(&true) {
        return false;
    }
    let ids_of = |number: usize| {
        let pipe = &pipes[number];
        End::BOTH.map(|end| network.column(pipe.role, pipe.id_field(end)).text(pipe.row()))
    };
    let ids @ [Some(_), Some(_)] = ids_of(number) else { return false };
    let others = |drawn: End| {
        let nodes = pipe.node(drawn).into_iter();
        let links = nodes.flat_map(|node| {
            let inlets = graph.inlets(node).map(|link| (link, End::Downstream));
            inlets.chain(graph.outlets(node).map(|link| (link, End::Upstream)))
        });
        let all = links.take(MOST_AT_A_NODE).map(|(link, end)| (graph.links[link].pipe(), end));
        all.filter(|(other, _)| *other != number)
    };
    // Whether a pipe at one drawn end names the id of `named`, and not this pipe's other id.
    let meets = |drawn: End, named: End| {
        others(drawn).map(|(other, _)| ids_of(other)).any(|its| {
            its.contains(&ids[named as usize]) && !its.contains(&ids[named.other() as usize])
        })
    };
    // It is the ids that are exchanged, if the pipes at both ends meet its levels as it is drawn.
    let has_level_met = |drawn: End| {
        let off = |(other, end): (usize, End)| {
            pipes[other].invert[end as usize] - pipe.invert[drawn as usize]
        };
        others(drawn).filter_map(|it| off(it).get()).any(|off| off.abs() <= USUAL_STEP)
    };
    !End::BOTH.into_iter().any(|end| meets(end, end))
        && End::BOTH.into_iter().any(|end| meets(end, end.other()))
        && !End::BOTH.into_iter().all(has_level_met)
}
