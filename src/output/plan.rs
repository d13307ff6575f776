//! The tables of projects and of the plan's years.

use super::formats::join_lines;
use crate::model::sheet::{GeometryKind, Sheet};
use crate::results::Results;
use crate::results::condition::Action;
use crate::settings::RoleGeometry;

pub fn projects<'a>(results: &'a Results) -> Sheet<'a> {
    let rows = &results.plan.projects;
    Sheet::new("projects", rows.len())
        .integer("project", |row| Some(rows[row].id as i64))
        .integer("year", |row| rows[row].year.map(i64::from))
        .text("name", |row| rows[row].name.as_str())
        .text("remedy", |row| <&str>::from(rows[row].remedy))
        .text("basin", |row| rows[row].basin.as_deref().unwrap_or_default())
        .integer("assets", |row| Some(rows[row].actions.len() as i64))
        .quantity("length", results.audit.study.units, |row| rows[row].length)
        .real("cost", |row| rows[row].cost)
        .real("risk_removed", |row| Some(rows[row].risk_removed))
        .text("priority", |row| <&str>::from(rows[row].priority))
        .text("street", |row| rows[row].street.as_deref().unwrap_or_default())
        .real("risk", |row| rows[row].risk)
        .integer("unpriced", |row| Some(rows[row].unpriced as i64))
        .real("budgeted_cost", |row| rows[row].budgeted_cost)
        .integer("follows", |row| rows[row].follows.map(|id| id as i64))
        .text("left_out", |row| rows[row].left_out.map_or("", <&str>::from))
        .with_geometry(GeometryKind::Line, move |row, out| {
            join_lines(rows[row].actions.iter().map(|action| wkb_of(results, *action)), out)
        })
}

/// For maps: a point at each manhole and station that is in a project.
pub fn project_points<'a>(results: &'a Results, actions: &'a [usize]) -> Sheet<'a> {
    let project = move |row: usize| results.plan.project_of(actions[row]);
    Sheet::new("project_points", actions.len())
        .integer("project", move |row| Some(project(row).id as i64))
        .integer("year", move |row| project(row).year.map(i64::from))
        .text("name", move |row| project(row).name.as_str())
        .text("priority", move |row| <&str>::from(project(row).priority))
        .text("asset_id", move |row| results.actions[actions[row]].asset_id)
        .with_geometry(GeometryKind::Point, move |row, out| {
            out.extend(wkb_of(results, actions[row]))
        })
}

pub fn actions_at_points(results: &Results) -> Vec<usize> {
    let is_point = |at: &usize| results.actions[*at].role.geometry() == RoleGeometry::Points;
    (0..results.actions.len()).filter(is_point).collect()
}

fn wkb_of(results: &Results, action: usize) -> Vec<u8> {
    let (Action { role, row, .. }, mut wkb) = (&results.actions[action], Vec::with_capacity(128));
    let source = results.audit.study.network.layer(*role).and_then(|it| it.source.as_ref());
    source.iter().for_each(|source| source.write_wkb(*row, &mut wkb));
    wkb
}

pub fn years<'a>(results: &'a Results) -> Sheet<'a> {
    let rows = &results.plan.years;
    Sheet::new("plan_years", rows.len())
        .integer("year", |row| Some(rows[row].year.into()))
        .real("budget", |row| Some(rows[row].budget))
        .real("spending", |row| Some(rows[row].spending))
        .integer("projects", |row| Some(rows[row].projects as i64))
        .real("risk_without_plan", |row| Some(rows[row].risk_without))
        .real("risk_with_plan", |row| Some(rows[row].risk_with))
}
