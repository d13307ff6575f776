//! How a station and its force main stand against the rules.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::analysis::stations::Station;
use crate::results::audit::{Audit, CheckStatus, Finding, FindingStatus};
use crate::settings::Role;

#[derive(Serialize)]
pub struct CheckRow {
    pub rule: String,
    pub asset: String,
    /// A severity, `waived`, `passed` or `not checked`.
    pub result: &'static str,
    /// The finding, or why it was not checked.
    pub message: String,
    pub clause: String,
    #[serde(skip)]
    pub status: CheckStatus,
}

pub type Findings<'a> = BTreeMap<(Role, usize, usize), &'a Finding<'a>>;

/// By layer, row and rule.
pub fn by_asset<'a>(audit: &'a Audit) -> Findings<'a> {
    audit.findings.iter().map(|found| ((found.role, found.row(), found.rule()), found)).collect()
}

/// Every finding, gravest first; then a row for each other rule that applies.
pub fn of(audit: &Audit, findings: &Findings, station: &Station) -> Vec<CheckRow> {
    let network = &audit.study.network;
    let pipes = station.route.iter().flat_map(|route| route.pipes());
    let pipes = pipes.map(|pipe| &network.sewers.pipes[pipe]).map(|pipe| (pipe.role, pipe.row()));
    let (mut failed, mut others) = (Vec::new(), BTreeMap::new());
    for (role, row) in std::iter::once((Role::Stations, station.row)).chain(pipes) {
        for (rule, status) in audit.statuses(role, row) {
            let kept = others.entry(rule).or_insert((status, role, row));
            match (status, kept.0) {
                (CheckStatus::NotApplicable, _) | (_, CheckStatus::Failed) => {}
                (CheckStatus::Failed, _)
                | (_, CheckStatus::NotApplicable | CheckStatus::Passed) => {
                    *kept = (status, role, row);
                }
                _ => {}
            }
            failed.extend(findings.get(&(role, row, rule)).copied());
        }
    }
    failed.sort_by_key(|found| (std::cmp::Reverse(found.severity), found.rule()));
    let failed = failed.into_iter().map(|found| CheckRow {
        rule: audit.rule_of(found).id.to_owned(),
        asset: found.asset_id.to_string(),
        result: match found.status {
            FindingStatus::Open => found.severity.into(),
            status => status.into(),
        },
        status: CheckStatus::Failed,
        message: found.message().to_owned(),
        clause: format!("{} {}", found.limits.standard, found.limits.clause),
    });
    let others = others.into_iter().filter_map(|(rule, (status, role, row))| {
        let rule = &audit.rules[rule];
        let clauses =
            rule.limits.iter().map(|limits| format!("{} {}", limits.standard, limits.clause));
        Some(CheckRow {
            message: match status {
                CheckStatus::Passed => String::new(),
                CheckStatus::NotChecked(gap) => gap.reason().to_owned(),
                CheckStatus::Failed | CheckStatus::NotApplicable => return None,
            },
            rule: rule.id.to_owned(),
            asset: network.id(role, row).into_string(),
            result: status.name(),
            status,
            clause: clauses.collect::<Vec<_>>().join("; "),
        })
    });
    failed.chain(others).collect()
}
