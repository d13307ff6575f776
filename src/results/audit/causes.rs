//! Puts the findings in order, and points each that follows from another to its root.

use std::cmp::Reverse;

use petgraph::unionfind::UnionFind;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::finding::number_of;
use super::{Audit, Finding};
use crate::analysis::network::{Access, End, Network, SEWER_ROLES};
use crate::rules::{self, Basis, Category, Concern, OneItem};
use crate::settings::Role;
use crate::settings::report::Remedy;
use crate::standards::Severity;

pub(super) fn order_and_link(audit: &mut Audit) {
    let Audit { study, rules, findings, .. } = audit;
    let bad_geometry = number_of(rules, rules::BAD_GEOMETRY.id);
    // What is measured on a redrawn line is no surer than the redrawing.
    findings.par_iter_mut().for_each(|finding| {
        use Category::*;
        let is_measured = matches!(
            rules[finding.rule()].category,
            Spacing | Separation | Easement | Slope | Capacity
        );
        if is_measured
            && study.network.inputs.layers[&finding.role].has_geometry_fault(finding.row())
        {
            finding.severity = finding.severity.min(Severity::Warning);
            finding.basis = finding.basis.max(Basis::Inferred);
            finding.follows = Some((bad_geometry, finding.role, finding.row));
        }
    });
    let is_widespread: Vec<bool> =
        (0..audit.rules.len()).map(|rule| audit.widespread(rule).is_some()).collect();
    let network = &audit.study.network;
    audit.findings.par_sort_by_cached_key(|finding| {
        let badness = is_widespread[finding.rule()].then(|| Reverse(badness(finding)));
        (
            Reverse(finding.severity),
            finding.rule,
            badness,
            network.rank(finding.role, finding.row()),
        )
    });
    let causes = causes(audit, &is_widespread);
    audit.findings.iter_mut().zip(causes).for_each(|(finding, cause)| finding.cause = cause);
}

/// How far it is beyond its limit; for a clearance, times the length that is.
fn badness(finding: &Finding) -> i64 {
    finding
        .excess()
        .saturating_mul(finding.extent().map_or(1, |extent| extent.in_metres().ceil() as i64))
}

fn causes(audit: &Audit, is_widespread: &[bool]) -> Vec<Option<u32>> {
    let (findings, network) = (&audit.findings, &audit.study.network);
    let suspect_value = number_of(&audit.rules, rules::SUSPECT_VALUE.id);
    let repeated: Vec<Vec<u16>> = (audit.rules.iter())
        .map(|rule| {
            let others = rule.built_in.iter().flat_map(|it| it.repeats);
            let numbers = others.map(|id| number_of(&audit.rules, id));
            numbers.filter(|number| usize::from(*number) < audit.rules.len()).collect()
        })
        .collect();
    let mut alike = FxHashMap::default();
    // Few rules are ever the cause of another's finding.
    let followed: FxHashSet<u16> = findings.iter().filter_map(|it| Some(it.follows?.0)).collect();
    let may_be_a_cause: Vec<bool> = (0..audit.rules.len() as u16)
        .map(|number| {
            let is_followed = followed.contains(&number) || number == suspect_value;
            is_followed || repeated.iter().any(|rules| rules.contains(&number))
        })
        .collect();
    let by_asset: FxHashMap<(u16, Role, u32), u32> = (findings.iter().zip(0..))
        .filter(|(it, _)| may_be_a_cause[it.rule()])
        .map(|(it, at)| ((it.rule, it.role, it.row), at))
        .collect();

    // Findings that show one fault go together, and the gravest of them speaks for the rest.
    let mut faults = UnionFind::<u32>::new(findings.len());
    let mut at_node = FxHashMap::default();
    for (finding, at) in findings.iter().zip(0..) {
        for rule in &repeated[finding.rule()] {
            let other = by_asset.get(&(*rule, finding.role, finding.row));
            let related =
                [Some(&at), other].map(|it| it.map(|it| findings[*it as usize].related()));
            let is_about_another = finding.role == Role::Manholes && related[0] != related[1];
            other
                .filter(|_| !is_about_another)
                .into_iter()
                .for_each(|other| _ = faults.union(at, *other));
        }
        let rule = audit.rule_of(finding);
        let one_item =
            rule.built_in.filter(|it| it.is_about_pipes()).map_or(OneItem::Asset, |it| it.one_item);
        if one_item == OneItem::Measurement {
            let value = finding.measured().map(|it| (it.si * 1e4).round() as i64);
            faults.union(*alike.entry((finding.rule, value)).or_insert(at), at);
        }
        for node in shared_nodes(network, finding, one_item) {
            let first = *at_node.entry((finding.rule, node, finding.related())).or_insert(at);
            faults.union(first, at);
        }
    }
    let fault_of = faults.into_labeling();
    let rank = |at: u32| {
        let finding = &findings[at as usize];
        (
            Reverse(finding.severity),
            repeated[finding.rule()].len(),
            finding.rule,
            Reverse(badness(finding)),
            at,
        )
    };
    let mut leader: Vec<u32> = (0..findings.len() as u32).collect();
    for (fault, at) in fault_of.iter().zip(0..).filter(|(fault, at)| *fault != at) {
        let kept = &mut leader[*fault as usize];
        *kept = std::cmp::min_by_key(*kept, at, |at| rank(*at));
    }

    let follows = |at: u32| {
        let finding = &findings[at as usize];
        let find = |key| by_asset.get(&key).copied();
        let contest =
            || contest_behind(audit, finding).map(|(role, row)| (suspect_value, role, row as u32));
        let own = finding.follows.or_else(contest).and_then(find);
        own.into_iter().chain([leader[fault_of[at as usize] as usize]]).find(|cause| *cause != at)
    };
    // A few steps reach any root; the limit only guards against a ring of causes.
    let root = |at: u32| std::iter::successors(follows(at), |at| follows(*at)).take(8).last();
    let root = |at: u32| root(at).filter(|root| follows(*root).is_none());
    let mut causes: Vec<_> = (0..findings.len() as u32).into_par_iter().map(root).collect();
    join_common_faults(audit, is_widespread, &mut causes);
    causes
}

/// A fault of a whole layer, or of most of the network, is one item under the first of its findings.
fn join_common_faults(audit: &Audit, is_widespread: &[bool], causes: &mut [Option<u32>]) {
    let is_common = |finding: &Finding| {
        // Under these rules a finding that follows another gets no action of its own.
        let rule = audit.rule_of(finding);
        let needs_own_action =
            rule.action.1 == Remedy::AddManhole || rule.concern == Concern::Surcharge;
        (finding.is_of_layer || is_widespread[finding.rule()] && !needs_own_action)
            && !audit.study.network.is_proposed(finding.role, finding.row())
    };
    let mut first = vec![None; audit.rules.len()];
    for (finding, at) in audit.findings.iter().zip(0..) {
        if causes[at as usize].is_none() && is_common(finding) {
            causes[at as usize] =
                Some(*first[finding.rule()].get_or_insert(at)).filter(|it| *it != at);
        }
    }
    // What followed from one of them now points to the same root.
    for at in 0..causes.len() {
        causes[at] = causes[at].map(|cause| causes[cause as usize].unwrap_or(cause));
    }
}

/// The nodes at which a pipe's finding is one with the same finding on the next pipe.
fn shared_nodes(
    network: &Network,
    finding: &Finding,
    one_item: OneItem,
) -> impl Iterator<Item = usize> {
    let graph = &network.graph;
    let lines = network.lines(finding.role).filter(|_| SEWER_ROLES.contains(&finding.role));
    let pipe = lines
        .filter(|_| one_item != OneItem::Asset)
        .map(|(lines, first)| &lines.pipes[first + finding.row()]);
    let ends = pipe
        .into_iter()
        .flat_map(|pipe| End::BOTH.map(|end| pipe.node(end).map(|node| (pipe, node))));
    let is_cut = move |node: usize, kind| {
        let is_alike = |link: &usize| network.sewers.pipes[graph.links[*link].pipe()].kind == kind;
        let counts = [
            graph.inlets(node).filter(is_alike).take(2).count(),
            graph.outlets(node).filter(is_alike).take(2).count(),
        ];
        graph.nodes[node].access == Access::None && counts == [1, 1]
    };
    ends.flatten()
        .filter(move |(pipe, node)| one_item == OneItem::Node || is_cut(*node, pipe.kind))
        .map(|(_, node)| node)
}

/// The asset that holds the contested value which a finding rests on.
fn contest_behind(audit: &Audit, finding: &Finding) -> Option<(Role, usize)> {
    let (network, records) = (&audit.study.network, &audit.study.records);
    if !finding.is_contested {
        return None;
    }
    if !records.of(finding.role, finding.row()).is_empty() {
        return Some((finding.role, finding.row()));
    }
    let nodes = match network.lines(finding.role) {
        Some((lines, first)) => End::BOTH.map(|end| lines.pipes[first + finding.row()].node(end)),
        None => {
            [(finding.role == Role::Manholes).then(|| network.manholes[finding.row()].node), None]
        }
    };
    nodes.into_iter().flatten().find_map(|node| records.contested_nodes.get(&node).copied())
}
