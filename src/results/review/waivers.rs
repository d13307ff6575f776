//! Approved variances: which findings they cover, and which of them cover nothing.

use std::path::{Path, PathBuf};

use compact_str::CompactString;
use jiff::civil::Date;
use rustc_hash::{FxHashMap, FxHashSet};
use strum::IntoStaticStr;

use super::earlier_ids::{Renamed, Unnamed, is_row_number};
use crate::input::{self, Layer, SuspectKind};
use crate::model::error;
use crate::results::audit::{Audit, CheckStatus, FindingStatus};
use crate::settings::Role;
use crate::settings::fields::condition as field;
use crate::{Error, Result, rules};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, IntoStaticStr)]
#[strum(serialize_all = "lowercase")]
pub enum WaiverState {
    Expired,
    Unmatched,
    Applied,
}

#[derive(Debug, Clone)]
pub struct Waiver {
    pub rule: String,
    pub asset: String,
    /// The id that `asset` means now. It differs only for an asset that has no id of its own, and is
    /// empty if that is gone.
    pub asset_id: String,
    pub reason: String,
    /// Its last day.
    pub expiry: Option<Date>,
    pub state: WaiverState,
    /// The findings that it names, whether or not it has expired.
    pub findings: usize,
    /// Why it waives nothing.
    pub remark: String,
}

pub struct Waivers {
    /// Those that need attention first, and otherwise as in the table.
    pub list: Vec<Waiver>,
    /// The file that was named on the command line.
    pub file: Option<PathBuf>,
    /// What was assumed in reading that file.
    pub notes: Vec<String>,
    /// That some of them name a row, and so could pass to another asset.
    pub doubt: Option<String>,
    /// False where the table has no `expiry` column, perhaps because it is named otherwise.
    pub has_expiry: bool,
    /// For each waived finding, its waiver's reason.
    reasons: FxHashMap<usize, String>,
}

/// What a baseline shows about assets that have no id.
pub(super) struct Earlier<'a> {
    pub renamed: Renamed,
    /// As [`Baseline::waivers`](super::Baseline).
    pub meant: &'a [[CompactString; 3]],
}

impl Waivers {
    pub(super) fn apply(
        audit: &mut Audit,
        file: Option<&Path>,
        earlier: Earlier,
    ) -> Result<Option<Self>> {
        let (study, inputs) = (audit.study, &audit.study.network.inputs);
        let load =
            |path| input::load_file(path, Role::Waivers, study.settings.data_units, &inputs.frame);
        let (given, notes) = file.map(load).transpose()?.unzip();
        let Some(layer) = given.as_ref().or(inputs.layers.get(&Role::Waivers)) else {
            return Ok(None);
        };
        let mut list = read(layer)?;
        let doubt =
            find_assets(audit, &mut list, &earlier).map(|it| format!("{}: {it}", layer.name));
        let today = study.settings.report.day();
        let assets: FxHashSet<&str> = list.iter().map(|waiver| waiver.asset_id.as_str()).collect();
        let mut named: FxHashMap<(usize, &str), Vec<usize>> = FxHashMap::default();
        for (at, finding) in audit.findings.iter().enumerate() {
            if assets.contains(finding.asset_id.as_str()) {
                named.entry((finding.rule(), finding.asset_id.as_str())).or_default().push(at);
            }
        }
        let mut reasons = FxHashMap::default();
        for waiver in &mut list {
            let rule = audit.rules.iter().position(|it| it.id.eq_ignore_ascii_case(&waiver.rule));
            let own = rule.and_then(|rule| named.get(&(rule, waiver.asset_id.as_str())));
            let own = own.cloned().unwrap_or_default();
            waiver.findings = own.len();
            (waiver.state, waiver.remark) = match waiver.expiry.filter(|last| *last < today) {
                Some(last) => (WaiverState::Expired, format!("it ended on {last}")),
                None if own.is_empty() => {
                    (WaiverState::Unmatched, why_unmatched(audit, waiver, rule))
                }
                None => (WaiverState::Applied, String::new()),
            };
            for at in own.into_iter().filter(|_| waiver.state == WaiverState::Applied) {
                audit.findings[at].status = FindingStatus::Waived;
                reasons.insert(at, waiver.reason.clone());
            }
        }
        list.sort_by_key(|waiver| waiver.state);
        let has_expiry = layer.column(field::EXPIRY).exists() || list.is_empty();
        let (file, notes) = (file.map(Path::to_owned), notes.unwrap_or_default());
        let notes = doubt.iter().cloned().chain(notes).collect();
        Ok(Some(Self { list, file, notes, doubt, has_expiry, reasons }))
    }

    /// Empty for an open finding.
    pub fn reason(&self, finding: usize) -> &str {
        self.reasons.get(&finding).map_or("", String::as_str)
    }

    pub fn count(&self, state: WaiverState) -> usize {
        self.list.iter().filter(|waiver| waiver.state == state).count()
    }
}

fn read(layer: &Layer) -> Result<Vec<Waiver>> {
    let refuse = |cause: String| Error::new(format!("{}: {cause}", layer.name));
    let [rule, asset, reason, expiry] =
        [field::RULE, field::ASSET, field::REASON, field::EXPIRY].map(|field| layer.column(field));
    for (column, name) in [(rule, "rule"), (asset, "asset")] {
        if !column.exists() && layer.len() > 0 {
            return Err(refuse(format!("has no column `{name}`"))
                .with_cure("name the columns rule, asset, reason and expiry"));
        }
    }
    // An end that cannot be read must not become a waiver for ever.
    let mut ends = layer.suspects.iter().filter(|suspect| suspect.field == field::EXPIRY.name);
    if let Some(end) =
        ends.find(|end| end.kind != SuspectKind::Marker || !end.text.contains("9999"))
    {
        let asset = asset.text(end.row).unwrap_or_default();
        return Err(refuse(format!(
            "the waiver for `{asset}` ends on `{}`, which is not a date",
            end.text
        ))
        .with_cure("write it as 2030-12-31, or leave it empty for no end"));
    }
    let waiver = |row| {
        let [rule, asset, reason] =
            [rule, asset, reason].map(|column| column.text(row).unwrap_or_default().to_owned());
        let (expiry, state) = (expiry.date(row), WaiverState::Unmatched);
        let asset_id = asset.clone();
        Waiver { rule, asset, asset_id, reason, expiry, state, findings: 0, remark: String::new() }
    };
    Ok((0..layer.len()).map(waiver).collect())
}

/// Settles which asset each waiver means where assets have no ids, and gives any doubt about that.
fn find_assets(audit: &Audit, list: &mut [Waiver], earlier: &Earlier) -> Option<String> {
    let network = &audit.study.network;
    let unnamed = Unnamed::of_layers(network);
    let meant: FxHashMap<(&str, &str), &str> =
        earlier.meant.iter().map(|[rule, asset, id]| ((&**rule, &**asset), &**id)).collect();
    let mut by_row = Vec::new();
    for waiver in list.iter_mut().filter(|_| !unnamed.is_empty()) {
        let is_its_rule = |rule: &usize| audit.rules[*rule].id.eq_ignore_ascii_case(&waiver.rule);
        let roles = audit.outcomes.iter().filter(|(_, it)| it.rules.iter().any(is_its_rule));
        let roles: Vec<Role> = roles.map(|(role, _)| *role).collect();
        let asset = waiver.asset.as_str();
        let has_it = |role: &Role| {
            let identities = network.identities(*role);
            identities.is_some_and(|it| it.row_of(asset).is_some_and(|row| it.ids[row] == asset))
        };
        if roles.iter().any(has_it) {
            continue;
        }
        let layers = || roles.iter().filter_map(|role| unnamed.get(role));
        let by_name = |name: &str| {
            layers().find_map(|it| if it.has(name) { it.by_number(name) } else { it.by_name(name) })
        };
        let in_baseline = roles.iter().find_map(|role| earlier.renamed.get(&(*role, asset.into())));
        let now = match (in_baseline, meant.get(&(&*waiver.rule, asset))) {
            _ if !is_row_number(asset) => by_name(asset).or(Some(asset)),
            (Some(now), _) => now.as_deref(),
            (None, Some(name)) if *name != asset => by_name(name),
            _ => {
                let is_flagged = |id: &&str| {
                    let mut rules = (0..audit.rules.len()).filter(is_its_rule);
                    let status = |rule| roles.iter().find_map(|role| audit.status(*role, id, rule));
                    rules.any(|rule| status(rule) == Some(CheckStatus::Failed))
                };
                let numbered = || layers().filter_map(|layer| layer.by_number(asset));
                numbered().find(is_flagged).or(numbered().next()).or(Some(asset))
            }
        };
        waiver.asset_id = now.unwrap_or_default().to_owned();
        if is_row_number(asset) && now.is_some_and(|now| now != asset) {
            by_row.push(format!("{asset} as {}", waiver.asset_id));
        }
    }
    let example = by_row.first()?;
    Some(format!(
        "waivers that name an asset by its row, which a new export can give to another: {}. Write each as its `asset_id` in waiver_status.csv, such as {example}.",
        by_row.len()
    ))
}

fn why_unmatched(audit: &Audit, waiver: &Waiver, rule: Option<usize>) -> String {
    let Some(rule) = rule else {
        let ids = rules::all().map(|rule| rule.id);
        return match error::nearest(&waiver.rule, ids) {
            Some(id) if id.eq_ignore_ascii_case(&waiver.rule) => "the rule did not run".to_owned(),
            Some(id) => format!("there is no such rule; did you mean `{id}`?"),
            None => "no such rule ran".to_owned(),
        };
    };
    let mut layers = audit.outcomes.iter().filter(|(_, outcomes)| outcomes.rules.contains(&rule));
    match layers.find_map(|(role, _)| audit.status(*role, &waiver.asset_id, rule)) {
        None => "the rule looks at no asset with that id".to_owned(),
        Some(CheckStatus::NotChecked(gap)) => {
            format!("the asset was not checked: {}", gap.reason())
        }
        Some(CheckStatus::NotApplicable) => "the rule does not apply to the asset".to_owned(),
        Some(_) => "the asset passes".to_owned(),
    }
}
