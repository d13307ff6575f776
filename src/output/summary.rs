//! `summary.json`: the totals of a run, and what they rest on.

use std::collections::BTreeMap;

use serde::Serialize;

use super::Results;
use crate::audit::{FindingStatus, asset_type, assumptions};
use crate::config::Role;
use crate::rules::{Category, Gap};
use crate::standards::{Override, Severity};
use crate::units::{Dimension, Flow, Measure, UnitSystem};

#[derive(Debug, Serialize)]
pub struct Summary {
    /// Of this file's layout.
    pub version: u32,
    pub program: &'static str,
    pub units: UnitSystem,
    pub standards: Vec<StandardUsed>,
    pub overrides: Vec<Override>,
    pub layers: BTreeMap<String, LayerCounts>,
    /// Open findings.
    pub findings: Counts,
    pub waived: usize,
    /// The open findings on assets that were built before their standard.
    pub predating: Counts,
    pub rules: Vec<RuleCounts>,
    /// Why checks could not be made, the most blocking first.
    pub gaps: Vec<GapCounts>,
    pub loads: Option<LoadBalance>,
    /// What detection decided, and what it could not settle.
    pub detected: Vec<String>,
    pub doubts: Vec<String>,
    pub assumptions: Vec<String>,
    pub inputs: Vec<InputUsed>,
}

#[derive(Debug, Serialize)]
pub struct StandardUsed {
    pub name: String,
    pub title: String,
    pub date: Option<jiff::civil::Date>,
}

#[derive(Debug, Serialize)]
pub struct LayerCounts {
    pub source: String,
    pub read: usize,
    pub audited: usize,
    pub excluded: BTreeMap<String, usize>,
}

#[derive(Debug, Clone, Copy, Default, Serialize)]
pub struct Counts {
    pub total: usize,
    pub violation: usize,
    pub warning: usize,
    pub note: usize,
}

impl Counts {
    pub fn add(&mut self, severity: Severity) {
        self.total += 1;
        *match severity {
            Severity::Violation => &mut self.violation,
            Severity::Warning => &mut self.warning,
            Severity::Note => &mut self.note,
        } += 1;
    }
}

#[derive(Debug, Serialize)]
pub struct RuleCounts {
    pub rule: String,
    pub category: Category,
    #[serde(flatten)]
    pub open: Counts,
    pub waived: usize,
    pub predating: usize,
    pub passed: usize,
    pub failed: usize,
    pub not_checked: usize,
}

#[derive(Debug, Serialize)]
pub struct GapCounts {
    pub asset_type: &'static str,
    pub reason: &'static str,
    pub cure: &'static str,
    /// Checks that it blocks, and the most assets that it blocks for any one rule.
    pub checks: usize,
    pub assets: usize,
    pub rules: Vec<String>,
}

/// Average flows: `read` less `unassigned`, plus `metered_adjustment`, is `delivered`.
#[derive(Debug, Serialize)]
pub struct LoadBalance {
    pub source: &'static str,
    pub unit: &'static str,
    pub read: f64,
    pub unassigned: f64,
    pub metered_adjustment: f64,
    pub delivered: f64,
}

#[derive(Debug, Serialize)]
pub struct InputUsed {
    pub path: String,
    pub sha256: String,
}

impl Summary {
    pub fn of(results: &Results) -> Self {
        let (audit, study) = (&results.audit, results.audit.study);
        let inputs = &study.network.inputs;
        let named = inputs.layers.iter().map(|(role, layer)| (role.to_string(), layer));
        let layers = named.chain(
            inputs.custom_layers.iter().map(|(name, layer)| (format!("custom.{name}"), layer)),
        );
        let mut summary = Self {
            version: 1,
            program: concat!("sewer-audit ", env!("CARGO_PKG_VERSION")),
            units: study.units,
            standards: study
                .standards
                .packs
                .iter()
                .map(|pack| StandardUsed {
                    name: pack.name.clone(),
                    title: pack.title.clone(),
                    date: pack.date,
                })
                .collect(),
            overrides: study.standards.overrides.clone(),
            layers: layers
                .map(|(name, layer)| {
                    (
                        name,
                        LayerCounts {
                            source: layer.name.clone(),
                            read: layer.read,
                            audited: layer.len(),
                            excluded: layer.excluded.clone(),
                        },
                    )
                })
                .collect(),
            findings: Counts::default(),
            waived: 0,
            predating: Counts::default(),
            rules: (audit.rules.iter())
                .map(|rule| RuleCounts {
                    rule: rule.id.to_owned(),
                    category: rule.category,
                    open: Counts::default(),
                    waived: 0,
                    predating: 0,
                    passed: 0,
                    failed: 0,
                    not_checked: 0,
                })
                .collect(),
            gaps: gaps(results),
            loads: load_balance(results),
            detected: study.decisions.clone(),
            doubts: study.doubts.clone(),
            assumptions: assumptions(study),
            inputs: inputs
                .files
                .iter()
                .map(|file| InputUsed { path: file.name.clone(), sha256: file.sha256.clone() })
                .collect(),
        };
        for finding in &audit.findings {
            let rule = &mut summary.rules[finding.rule()];
            if finding.status == FindingStatus::Waived {
                summary.waived += 1;
                rule.waived += 1;
                continue;
            }
            summary.findings.add(finding.severity);
            rule.open.add(finding.severity);
            if finding.predates_standard(audit) == Some(true) {
                summary.predating.add(finding.severity);
                rule.predating += 1;
            }
        }
        for row in &audit.coverage {
            let rule = &mut summary.rules[row.rule];
            rule.passed += row.passed;
            rule.failed += row.failed;
            rule.not_checked += row.not_checked();
        }
        summary
    }

    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).unwrap_or_default() + "\n"
    }
}

fn gaps(results: &Results) -> Vec<GapCounts> {
    let mut gaps: BTreeMap<(Role, Gap), GapCounts> = BTreeMap::new();
    for row in &results.audit.coverage {
        for (gap, count) in &row.gaps {
            let blank = GapCounts {
                asset_type: asset_type(row.role),
                reason: gap.reason(),
                cure: gap.cure(),
                checks: 0,
                assets: 0,
                rules: Vec::new(),
            };
            let counts = gaps.entry((row.role, *gap)).or_insert(blank);
            counts.checks += count;
            counts.assets = counts.assets.max(*count);
            counts.rules.push(results.audit.rules[row.rule].id.to_owned());
        }
    }
    let mut gaps: Vec<GapCounts> = gaps.into_values().collect();
    gaps.sort_by_key(|gap| std::cmp::Reverse(gap.checks));
    gaps
}

fn load_balance(results: &Results) -> Option<LoadBalance> {
    let study = results.audit.study;
    let (loads, has_meters) = (&study.model.loads, !study.model.meters.basins.is_empty());
    let show = |flow: Flow| Measure::from(flow).tabulated(study.units);
    Some(LoadBalance {
        source: loads.source.or(has_meters.then_some(Role::Meters))?.name(),
        unit: Dimension::Flow.unit(study.units).name(),
        read: show(loads.read),
        unassigned: show(loads.unassigned),
        metered_adjustment: show(study.flows.metered_adjustment),
        delivered: show(study.flows.delivered),
    })
}
