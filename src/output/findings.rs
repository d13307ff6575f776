//! The tables of findings, coverage and crossings.

use crate::model::geometry::Coord;
use crate::model::sheet::{GeometryKind, Sheet};
use crate::model::units::{Measure, round_to};
use crate::results::audit::{Audit, CheckStatus, Spots};
use crate::results::review::Review;

pub fn write_point(at: Coord, out: &mut Vec<u8>) {
    if at.x.is_finite() && at.y.is_finite() {
        out.extend([1, 1, 0, 0, 0]);
        out.extend(at.x.to_le_bytes());
        out.extend(at.y.to_le_bytes());
    }
}

pub fn sheet<'a>(audit: &'a Audit, review: &'a Review, spots: &'a Spots) -> Sheet<'a> {
    let (findings, units) = (&audit.findings, audit.study.units);
    let mut sheet = Sheet::new("findings", findings.len())
        .text("finding_id", |row| findings[row].id(audit))
        .text("rule", |row| audit.rule_of(&findings[row]).id)
        .text("severity", |row| <&str>::from(findings[row].severity))
        .text("category", |row| <&str>::from(audit.rule_of(&findings[row]).category))
        .text("asset_type", |row| findings[row].role.asset_type())
        .text("asset_id", |row| findings[row].asset_id.as_str())
        .text("related_id", move |row| findings[row].related())
        .real("measured", move |row| Some(findings[row].measured()?.tabulated(units)))
        .real("limit", move |row| Some(findings[row].limit()?.tabulated(units)))
        .text("unit", move |row| {
            findings[row].measured().map_or("", |measured| measured.dimension.unit(units).name())
        })
        .text("standard", |row| findings[row].limits.standard.as_str())
        .text("clause", |row| findings[row].limits.clause.as_str())
        .text("message", move |row| findings[row].message())
        .text("basis", move |row| <&str>::from(findings[row].basis))
        .text("status", |row| <&str>::from(findings[row].status))
        .flag("predates_standard", |row| findings[row].predates_standard(audit))
        .real("longitude", |row| Some(round_to(spots.lonlats[row].x, 7)))
        .real("latitude", |row| Some(round_to(spots.lonlats[row].y, 7)));
    if let Some(waivers) = &review.waivers {
        sheet = sheet.text("waiver", |row| waivers.reason(row));
    }
    if let Some(changes) = &review.changes {
        sheet = sheet.text("change", |row| <&str>::from(changes.of_finding[row]));
    }
    sheet = sheet
        .text("cause", |row| {
            findings[row].cause().map(|at| findings[at].id(audit)).unwrap_or_default()
        })
        .real("extent", move |row| Some(Measure::from(findings[row].extent()?).tabulated(units)));
    if let Some(plan) = &review.plan {
        sheet = sheet.flag("proposed", |row| Some(plan.of_finding[row].is_proposed()));
    }
    sheet.with_geometry(GeometryKind::Point, |row, out| write_point(spots.findings[row], out))
}

pub fn coverage<'a>(audit: &'a Audit) -> Sheet<'a> {
    let rows = &audit.coverage;
    Sheet::new("coverage", rows.len())
        .text("rule", |row| audit.rules[rows[row].rule].id)
        .text("asset_type", |row| rows[row].role.asset_type())
        .integer("passed", |row| Some(rows[row].passed as i64))
        .integer("failed", |row| Some(rows[row].failed as i64))
        .integer("not_checked", |row| Some(rows[row].not_checked() as i64))
        .integer("not_applicable", |row| Some(rows[row].not_applicable as i64))
        .text("main_reason", |row| rows[row].main_gap().map_or("", |gap| gap.reason()))
}

pub fn crossings<'a>(audit: &'a Audit, spots: &'a Spots) -> Sheet<'a> {
    let rows = &audit.crossings;
    Sheet::new("crossings", rows.len())
        .text("rule", |row| audit.rules[rows[row].rule].id)
        .text("asset_type", |row| rows[row].pipe.role.asset_type())
        .text("asset_id", |row| rows[row].pipe.id.as_str())
        .text("crossed_layer", |row| rows[row].other.role.name())
        .text("crossed_id", |row| rows[row].other.id.as_str())
        .quantity("clearance", audit.study.units, |row| {
            rows[row].clearance.map(|(clearance, _)| clearance)
        })
        .text("position", |row| {
            rows[row].clearance.map_or("", |(_, is_below)| if is_below { "below" } else { "above" })
        })
        .text("result", |row| rows[row].status.name())
        .text("reason", |row| {
            if let CheckStatus::NotChecked(gap) = rows[row].status { gap.reason() } else { "" }
        })
        .with_geometry(GeometryKind::Point, |row, out| write_point(spots.crossings[row], out))
}
