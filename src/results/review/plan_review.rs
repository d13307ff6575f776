//! What a developer's proposal adds to a network, and which findings it causes.

use rustc_hash::FxHashMap;

use crate::analysis::network::{End, Network, Pipe};
use crate::analysis::study::Study;
use crate::results::audit::{Audit, Finding, FindingStatus};
use crate::rules::Category;
use crate::settings::Role;
use crate::standards::Severity;

/// What a proposal has to do with a finding.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Blame {
    OnProposedAsset,
    /// On an existing asset, which is free of it, or has it less gravely, without the proposal.
    Caused,
    /// A breach of capacity that is there already, and that the new flow adds to.
    Worsened,
    Unrelated,
}

impl Blame {
    pub fn is_proposed(self) -> bool {
        matches!(self, Self::OnProposedAsset | Self::Caused)
    }

    /// Whether the developer must answer for it.
    pub fn is_at_issue(self) -> bool {
        self != Self::Unrelated
    }
}

pub struct PlanReview {
    /// By finding.
    pub of_finding: Vec<Blame>,
    /// The findings that are there without the proposal, and gone with it.
    pub cured: usize,
}

impl PlanReview {
    /// Compares the audits of a network with its proposal and without it.
    pub fn new(with: &Audit, without: &Audit) -> Self {
        let network = &with.study.network;
        let mut earlier: FxHashMap<String, &Finding> =
            without.findings.iter().map(|it| (it.id(without), it)).collect();
        let blame = |finding: &Finding| match earlier.remove(&finding.id(with)) {
            _ if network.is_proposed(finding.role, finding.row()) => Blame::OnProposedAsset,
            None => Blame::Caused,
            Some(before) if finding.severity > before.severity => Blame::Caused,
            // An asset has one finding under a rule, so a new fault can take the place of an old.
            Some(before)
                if finding.related() != before.related()
                    && is_proposed_id(network, finding.related()) =>
            {
                Blame::Caused
            }
            Some(before)
                if with.rule_of(finding).category == Category::Capacity
                    && finding.excess() > before.excess() =>
            {
                Blame::Worsened
            }
            Some(_) => Blame::Unrelated,
        };
        let of_finding = with.findings.iter().map(blame).collect();
        Self { of_finding, cured: earlier.len() }
    }

    /// Whether the proposal has, causes or adds to an open finding this severe, or more.
    pub fn has_open_finding(&self, audit: &Audit, least: Severity) -> bool {
        audit.findings.iter().zip(&self.of_finding).any(|(it, blame)| {
            blame.is_at_issue() && it.status == FindingStatus::Open && it.severity >= least
        })
    }
}

fn is_proposed_id(network: &Network, id: &str) -> bool {
    network.inputs.layers.iter().any(|(role, layer)| {
        (layer.len() - layer.proposed_rows..layer.len()).any(|row| network.id(*role, row) == id)
    })
}

/// Where the proposed sewers drain into the existing ones, in order: a manhole, or else a pipe.
pub fn tie_ins(study: &Study) -> Vec<String> {
    let Network { graph, sewers, .. } = &study.network;
    let is_new = |pipe: &Pipe| study.network.is_proposed(pipe.role, pipe.row());
    let tie_in = |pipe: &Pipe| {
        let node = pipe.node(End::Downstream)?;
        let here = &graph.nodes[node];
        let rows = [(Role::Manholes, here.manhole()), (Role::Stations, here.station())];
        let old = |(role, row): (Role, Option<usize>)| {
            row.filter(|row| !study.network.is_proposed(role, *row))
                .map(|row| study.network.id(role, row))
        };
        let met = graph.outlets(node).chain(graph.inlets(node));
        let mut met = met.map(|link| &sewers.pipes[graph.links[link].pipe()]);
        let id = rows.into_iter().find_map(old);
        id.or_else(|| Some(met.find(|it| !is_new(it))?.id.clone())).map(String::from)
    };
    let mut ids: Vec<String> =
        sewers.pipes.iter().filter(|it| is_new(it)).filter_map(tie_in).collect();
    ids.sort();
    ids.dedup();
    ids
}
