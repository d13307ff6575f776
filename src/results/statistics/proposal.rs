//! The totals of a plan review.

use serde::Serialize;

use super::Counts;
use crate::model::units::{Dimension, Flow, Measure};
use crate::results::Results;
use crate::results::audit::{CheckStatus, FindingStatus};
use crate::results::review::{Blame, tie_ins};
use crate::results::screening::dwellings;
use crate::settings::Role;

const MOST_LISTED: usize = 40;

#[derive(Debug, Serialize)]
pub struct ProposalCounts {
    pub name: String,
    pub pipes: usize,
    pub manholes: usize,
    pub average_flow: f64,
    pub unit: &'static str,
    pub joins_at: Vec<String>,
    /// Open findings on its own assets, and those that it causes on existing ones, each fault once.
    pub own: Counts,
    pub caused: Counts,
    /// Open breaches of capacity that it adds to.
    pub worsened: usize,
    pub cured: usize,
    /// Checks on its own assets that the plans do not allow.
    pub not_checked: usize,
    /// The room that is left where its loads enter, with the approved proposals built too.
    pub remaining_dwellings: Option<i64>,
    pub limiting_asset: Option<String>,
    /// Whether that asset is then over its limit.
    pub is_over_limit: bool,
    /// The first of its open findings, the gravest first.
    pub findings: Vec<ProposalFinding>,
}

#[derive(Debug, Serialize)]
pub struct ProposalFinding {
    pub severity: &'static str,
    pub rule: String,
    pub asset_id: String,
    pub is_existing_asset: bool,
    /// It is there already, and the new flow adds to it.
    pub is_worsened: bool,
    pub message: String,
}

impl ProposalCounts {
    pub fn of(results: &Results) -> Option<Self> {
        let (audit, study) = (&results.audit, results.audit.study);
        let (review, inputs) = (results.review.plan.as_ref()?, &study.network.inputs);
        let added = |role| inputs.layers.get(&role).map_or(0, |layer| layer.proposed_rows);
        let rows = inputs.layers.iter().flat_map(|(role, layer)| {
            (layer.len() - layer.proposed_rows..layer.len()).map(move |row| (*role, row))
        });
        let statuses = rows.flat_map(|(role, row)| audit.statuses(role, row));
        let is_unmade = |(_, status): &(usize, _)| matches!(status, CheckStatus::NotChecked(_));
        let loads = &study.model.loads.proposed;
        let flow = loads.iter().fold(Flow::ZERO, |sum, it| sum + it.load.average);
        let room = results.capacity.room_left_by(loads);
        let limiter = if room.known().is_some() { room.limiter } else { room.unjudged };
        let mut counts = Self {
            name: inputs.proposed.as_ref()?.name(),
            pipes: added(Role::Pipes) + added(Role::ForceMains),
            manholes: added(Role::Manholes),
            average_flow: Measure::from(flow).tabulated(study.units),
            unit: Dimension::Flow.unit(study.units).name(),
            joins_at: tie_ins(study),
            own: Counts::default(),
            caused: Counts::default(),
            worsened: 0,
            cured: review.cured,
            not_checked: statuses.filter(is_unmade).count(),
            remaining_dwellings: room.known().and_then(|flow| dwellings(study, flow)),
            limiting_asset: limiter.map(|asset| asset.id(&study.network).to_owned()),
            is_over_limit: room.is_over(),
            findings: Vec::new(),
        };
        let findings = audit.findings.iter().zip(&review.of_finding);
        for (finding, blame) in findings.filter(|(it, _)| it.status == FindingStatus::Open) {
            // One that follows from another of the proposal's findings is the same fault.
            let cause = finding.cause().filter(|_| audit.open_cause(finding).is_some());
            if cause.is_some_and(|at| review.of_finding[at] == *blame) {
                continue;
            }
            match blame {
                Blame::OnProposedAsset => counts.own.add(finding.severity),
                Blame::Caused => counts.caused.add(finding.severity),
                Blame::Worsened => counts.worsened += 1,
                Blame::Unrelated => {}
            }
            if blame.is_at_issue() && counts.findings.len() < MOST_LISTED {
                counts.findings.push(ProposalFinding {
                    severity: finding.severity.into(),
                    rule: audit.rule_of(finding).id.to_owned(),
                    asset_id: finding.asset_id.to_string(),
                    is_existing_asset: *blame != Blame::OnProposedAsset,
                    is_worsened: *blame == Blame::Worsened,
                    message: finding.message().to_owned(),
                });
            }
        }
        Some(counts)
    }
}
