//! Reads an earlier run's results, and makes the tables of changes and of waivers.

use std::path::Path;

use compact_str::CompactString;
use serde::Deserialize;

use super::formats::{mend, restore_text};
use crate::input::{SourceColumn, read_table};
use crate::model::geometry::Coord;
use crate::model::sheet::{Cell, CellKind, Sheet};
use crate::results::audit::Audit;
use crate::results::review::{Baseline, Changes, EarlierFinding, Waivers};
use crate::results::statistics::VERSION;
use crate::{Error, Result};

/// The part of `summary.json` that a comparison reads.
#[derive(Deserialize)]
struct EarlierSummary {
    findings: EarlierCounts,
    waived: usize,
    rules: Vec<EarlierRule>,
    overrides: serde_json::Value,
}

#[derive(Deserialize)]
struct EarlierCounts {
    total: usize,
}

#[derive(Deserialize)]
struct EarlierRule {
    rule: String,
}

/// The tables that a later run reads from its baseline.
pub const TABLES: [&str; 2] = ["findings", "waiver_status"];

const CURE: &str = "give the --out folder of an earlier run whose --format included csv";

pub fn read_baseline(folder: &Path) -> Result<Baseline> {
    mend(folder)?;
    let summary = folder.join("summary.json");
    let [table, waivers] = TABLES.map(|name| folder.join(format!("{name}.csv")));
    let files = vec![summary.clone(), table.clone(), waivers.clone()];
    if let Some(absent) = [&summary, &table].into_iter().find(|path| !path.is_file()) {
        return Err(Error::in_file(absent, "is not there, and --baseline needs it").with_cure(CURE));
    }
    let summary = read_summary(&summary)?;
    let findings = read_findings(&table)?;
    // A row that was filtered out in a spreadsheet would come back as a new finding.
    let counted = summary.findings.total.saturating_add(summary.waived);
    if findings.len() != counted {
        let cause = format!("has {} findings, but summary.json counts {counted}", findings.len());
        return Err(Error::in_file(&table, cause).with_cure("use the files as they were written"));
    }
    let rules = summary.rules.into_iter().map(|counts| counts.rule).collect();
    let waivers = read_waivers(&waivers).unwrap_or_default();
    Ok(Baseline { files, findings, rules, overrides: summary.overrides, waivers })
}

/// None where the run had no waivers, or was of a version that did not say which asset each meant.
fn read_waivers(path: &Path) -> Option<Vec<[CompactString; 3]>> {
    let table = read_table(path).ok()?;
    let column = |name: &str| table.iter().find(|column| column.name == name);
    let columns = [column("rule")?, column("asset")?, column("asset_id")?];
    let waiver = |row| columns.map(|column| restore_text(&column.text(row)).into());
    Some((0..columns[0].len()).map(waiver).collect())
}

fn read_summary(path: &Path) -> Result<EarlierSummary> {
    let foreign = |cause: serde_json::Error| {
        Error::in_file(path, format!("is not the summary of an audit: {cause}")).with_cure(CURE)
    };
    let bytes = std::fs::read(path).map_err(|cause| Error::in_file(path, cause))?;
    let json: serde_json::Value = serde_json::from_slice(&bytes).map_err(foreign)?;
    if let Some(version) = json["version"].as_u64().filter(|version| *version > VERSION.into()) {
        let cause = format!("has version {version}, and this program reads up to {VERSION}");
        return Err(Error::in_file(path, cause).with_cure("use a newer sewer-audit"));
    }
    serde_json::from_value(json).map_err(foreign)
}

fn read_findings(path: &Path) -> Result<Vec<EarlierFinding>> {
    let table = read_table(path)?;
    let column = |name: &str| {
        let lacks = || Error::in_file(path, format!("has no column `{name}`")).with_cure(CURE);
        table.iter().find(|column| column.name == name).ok_or_else(lacks)
    };
    let (id, rule, severity) = (column("finding_id")?, column("rule")?, column("severity")?);
    let (kind, asset, related) =
        (column("asset_type")?, column("asset_id")?, column("related_id")?);
    let (measured, unit) = (column("measured")?, column("unit")?);
    let (standard, message) = (column("standard")?, column("message")?);
    let axes = column("longitude").ok().zip(column("latitude").ok());
    let finding = |row| {
        // A spreadsheet may have saved it with decimal commas.
        let number = |column: &SourceColumn| column.text(row).replace(',', ".").parse().ok();
        let text = |column: &SourceColumn| CompactString::from(restore_text(&column.text(row)));
        EarlierFinding {
            id: text(id),
            rule: text(rule),
            severity: text(severity),
            asset_type: text(kind),
            asset_id: text(asset),
            related: text(related),
            standard: text(standard),
            measured: number(measured),
            unit: text(unit),
            message: text(message),
            lonlat: axes.and_then(|(x, y)| Some(Coord { x: number(x)?, y: number(y)? })),
            is_gone: false,
        }
    };
    Ok((0..id.len()).map(finding).collect())
}

pub fn sheet<'a>(audit: &'a Audit, changes: &'a Changes) -> Sheet<'a> {
    let (rows, units) = (&changes.rows, audit.study.units);
    let now = |row: usize| rows[row].now.map(|at| &audit.findings[at]);
    let was = |row: usize| rows[row].before.map(|at| &changes.baseline.findings[at]);
    let earlier = move |row, part: fn(&EarlierFinding) -> &str| was(row).map_or("", part);
    let measured = move |row: usize| now(row)?.measured();
    Sheet::new("changes", rows.len())
        .text("change", |row| <&str>::from(rows[row].change))
        .text("finding_id", move |row| {
            now(row).map_or_else(|| earlier(row, |it| &it.id).to_owned(), |it| it.id(audit))
        })
        .text("rule", move |row| {
            now(row).map_or(earlier(row, |it| &it.rule), |it| audit.rule_of(it).id)
        })
        .text("asset_type", move |row| {
            now(row).map_or(earlier(row, |it| &it.asset_type), |it| it.role.asset_type())
        })
        .text("asset_id", move |row| {
            now(row).map_or(earlier(row, |it| &it.asset_id), |it| it.asset_id.as_str())
        })
        .text("reason", |row| rows[row].reason)
        .text("status", move |row| now(row).map_or("", |it| it.status.into()))
        .text("severity", move |row| now(row).map_or("", |it| it.severity.into()))
        .real("measured", move |row| Some(measured(row)?.tabulated(units)))
        .text("unit", move |row| measured(row).map_or("", |it| it.dimension.unit(units).name()))
        .text("severity_before", move |row| earlier(row, |it| &it.severity))
        .real("measured_before", move |row| was(row)?.measured)
        .text("unit_before", move |row| earlier(row, |it| &it.unit))
        .text("message", move |row| {
            now(row).map_or(earlier(row, |it| &it.message), |it| it.message())
        })
}

/// It is not named `waivers`, which is the likeliest name of the user's own table.
pub fn waivers<'a>(waivers: &'a Waivers) -> Sheet<'a> {
    let rows = &waivers.list;
    Sheet::new("waiver_status", rows.len())
        .text("rule", |row| rows[row].rule.as_str())
        .text("asset", |row| rows[row].asset.as_str())
        .text("reason", |row| rows[row].reason.as_str())
        .column("expiry", CellKind::Date, |row| {
            rows[row].expiry.map_or(Cell::Null, |last| Cell::Text(last.to_string().into()))
        })
        .text("state", |row| <&str>::from(rows[row].state))
        .integer("findings", |row| Some(rows[row].findings as i64))
        .text("remark", |row| rows[row].remark.as_str())
        .text("asset_id", |row| rows[row].asset_id.as_str())
}
