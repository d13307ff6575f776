//! Gathers adjacent actions with a like remedy, working up from the outfalls.

use compact_str::CompactString;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{Project, naming, outlook};
use crate::analysis::network::End;
use crate::analysis::study::Study;
use crate::model::units::{Length, round_to};
use crate::results::assets::place_of;
use crate::results::condition::{Action, Condition, Priority};
use crate::settings::report::Remedy;

/// What the actions of one project have in common.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
struct Trade {
    remedy: u8,
    is_upsizing: bool,
    /// What can wait is not bought with what cannot.
    can_wait: bool,
}

#[derive(Default)]
struct Group {
    actions: Vec<usize>,
    street: Option<CompactString>,
    length: Length,
    cost: f64,
}

impl Trade {
    fn of(action: &Action) -> Self {
        let remedy = if action.remedy == Remedy::Burst { Remedy::Replace } else { action.remedy };
        let is_upsizing = action.new_size.is_some();
        Self {
            remedy: remedy as u8,
            is_upsizing,
            can_wait: action.priority == Priority::Deferred && !is_upsizing,
        }
    }
}

/// In no order of merit yet. Each `follows` is a place in this list.
pub(super) fn projects(study: &Study, condition: &Condition, actions: &[Action]) -> Vec<Project> {
    let (network, settings) = (&study.network, &study.settings.plan);
    let depths = links_to_outfall(study);
    let ends: Vec<Option<[usize; 2]>> = actions.par_iter().map(|it| ends_of(study, it)).collect();
    let mut order: Vec<usize> = (0..actions.len()).collect();
    // By id where they are as far up, so that the order of the rows cannot matter.
    order.par_sort_by_cached_key(|at| {
        let Action { role, row, remedy, .. } = actions[*at];
        (ends[*at].map(|[top, foot]| (depths[foot], depths[top])), network.rank(role, row), remedy)
    });
    let streets: Vec<_> = actions.par_iter().map(|it| study.street(it.role, it.row)).collect();

    let mut groups = Vec::<Group>::new();
    let mut at_node = vec![Vec::<(Trade, u32)>::new(); network.graph.nodes.len()];
    for at in order {
        let (action, street) = (&actions[at], &streets[at]);
        let (trade, length) = (Trade::of(action), action.length.unwrap_or_default());
        let cost = action.cost.unwrap_or_default();
        let has_room = |group: &Group| {
            let is_one_street =
                street.is_none() || group.street.is_none() || group.street == *street;
            let is_compact = is_one_street && group.length + length <= settings.longest_project;
            let is_affordable = |budget| settings.budgeted(group.cost + cost, 0) <= budget;
            // A run is upsized as a whole, and is cut only into what a year can pay for.
            (is_compact || trade.is_upsizing) && settings.budget.is_none_or(is_affordable)
        };
        let beside = ends[at].into_iter().flatten().rev().flat_map(|node| &at_node[node]);
        let mut alike = beside.filter(|(its, _)| *its == trade).map(|(_, number)| *number as usize);
        let number = alike.find(|number| has_room(&groups[*number]));
        let number = number.unwrap_or_else(|| {
            groups.push(Group::default());
            groups.len() - 1
        });
        let group = &mut groups[number];
        group.actions.push(at);
        group.street = group.street.take().or_else(|| street.clone());
        (group.length, group.cost) = (group.length + length, group.cost + cost);
        for node in ends[at].into_iter().flatten() {
            let (here, entry) = (&mut at_node[node], (trade, number as u32));
            here.extend((here.last() != Some(&entry)).then_some(entry));
        }
    }

    let follows = upsizing_below(study, actions, &groups);
    let project = |(group, follows): (Group, Option<usize>)| {
        let own = || group.actions.iter().map(|at| &actions[*at]);
        let first = &actions[group.actions[0]];
        let priced = own().filter(|it| it.cost.is_some()).count();
        Project {
            id: 0,
            name: naming::name(network, &own().collect::<Vec<_>>(), group.street.as_deref()),
            remedy: own().map(|it| it.remedy).fold(first.remedy, Remedy::max),
            priority: own().map(|it| it.priority).fold(first.priority, Priority::min),
            basin: network.basin(first.role, first.row),
            length: Some(group.length).filter(|length| *length > Length::ZERO),
            cost: (priced > 0).then_some(group.cost),
            unpriced: group.actions.len() - priced,
            risk: own().filter_map(|it| it.score.risk()).reduce(f64::max),
            risk_removed: round_to(
                own().map(|it| outlook::risk_removed(study, condition, it)).sum(),
                2,
            ),
            year: None,
            budgeted_cost: None,
            left_out: None,
            follows,
            street: group.street,
            actions: group.actions,
        }
    };
    groups.into_par_iter().zip(follows).map(project).collect()
}

/// The nodes by which an action touches others, the upper first. A manhole touches the next below.
fn ends_of(study: &Study, action: &Action) -> Option<[usize; 2]> {
    let network = &study.network;
    match place_of(network, action.role, action.row) {
        (Some(sewer), _) => {
            let pipe = &network.sewers.pipes[sewer];
            Some([pipe.node(End::Upstream)?, pipe.node(End::Downstream)?])
        }
        (_, Some(node)) if action.remedy != Remedy::UpgradeStation => {
            Some([node, study.model.conveyance.next_below(network, node).unwrap_or(node)])
        }
        _ => None,
    }
}

fn links_to_outfall(study: &Study) -> Vec<u32> {
    let graph = &study.network.graph;
    let mut counts = vec![0; graph.nodes.len()];
    for node in graph.downstream().rev() {
        let below = study.model.conveyance.next_below(&study.network, node);
        counts[node] = below.map_or(0, |below| counts[below] + 1);
    }
    counts
}

/// For each group that enlarges pipes, the nearest such group below it. More flow must not be let
/// down to a sewer that cannot take it yet.
fn upsizing_below(study: &Study, actions: &[Action], groups: &[Group]) -> Vec<Option<usize>> {
    let (network, graph) = (&study.network, &study.network.graph);
    let upsized = |at: &usize| actions[*at].new_size.and(actions[*at].sewer);
    let mut group_of = FxHashMap::default();
    for (number, group) in groups.iter().enumerate() {
        group_of.extend(group.actions.iter().filter_map(upsized).map(|sewer| (sewer, number)));
    }
    if group_of.is_empty() {
        return vec![None; groups.len()];
    }
    let mut nearest = vec![None; graph.nodes.len()];
    for node in graph.downstream().rev().filter(|node| graph.nodes[*node].station().is_none()) {
        let outlet = study.model.conveyance.main_outlet(network, node).map(|it| &graph.links[it]);
        nearest[node] =
            outlet.and_then(|it| group_of.get(&it.pipe()).copied().or(nearest[it.to()]));
    }
    let below = |(number, group): (usize, &Group)| {
        let lowest = &network.sewers.pipes[upsized(&group.actions[0])?];
        nearest[lowest.node(End::Downstream)?].filter(|below| *below < number)
    };
    groups.iter().enumerate().map(below).collect()
}
