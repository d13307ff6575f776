//! The data behind the report's map and its table of findings.

use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::drawing::Drawing;
use super::packed;
use super::table::title;
use crate::analysis::network::SEWER_ROLES;
use crate::model::geometry::Bounds;
use crate::model::sheet::Sheet;
use crate::model::units::{Length, Measure};
use crate::output::terminal::count;
use crate::results::Results;
use crate::results::assets::place_of;
use crate::results::audit::{Audit, CheckStatus, Finding, FindingStatus};
use crate::results::condition::Action;
use crate::results::screening::dwellings;
use crate::rules::Category;
use crate::settings::fields::pipe::MATERIAL;
use crate::settings::{Role, fields};
use crate::standards::Severity;

const MOST_FINDINGS: usize = 60_000;
/// For more sewers than this, the terrain is kept only over those with a finding on depth.
const MOST_GROUND_LINES: usize = 10_000;
/// Metres around a finding that its plan shows.
const SURROUNDINGS: f64 = 60.0;

/// The data, and a sentence for each thing that it leaves out.
pub fn data(results: &Results) -> (Value, Vec<String>) {
    let (audit, study) = (&results.audit, results.audit.study);
    let network = &study.network;
    let all = |count: usize| (0..count).collect::<Vec<_>>();
    let drawing =
        Drawing::new(study, all(network.sewers.pipes.len()), all(network.graph.nodes.len()));
    let mut left_out = Vec::new();

    let (listed, quota) = listed(audit, MOST_FINDINGS);
    if listed.len() < audit.findings.len() {
        left_out.push(format!(
            "The table lists {} of the {} findings: up to {} for each rule, the most severe first. The totals count them all, and findings.csv lists them all.",
            count(listed.len()), count(audit.findings.len()), count(quota)
        ));
    }
    let findings = || listed.iter().map(|at| &audit.findings[*at]);
    let mut under_terrain = drawing.sewers.clone();
    if under_terrain.len() > MOST_GROUND_LINES && network.inputs.terrain.is_some() {
        let on_depth = findings().filter(|it| audit.rule_of(it).category == Category::Depth);
        under_terrain = on_depth.filter_map(|it| place_of(network, it.role, it.row()).0).collect();
        under_terrain.sort_unstable();
        under_terrain.dedup();
        left_out.push("Long sections follow the terrain only over pipes with a finding on depth; elsewhere the ground is drawn straight from end to end.".to_owned());
    }
    // Surroundings matter most to the findings that are about them.
    let mut placed: Vec<&Finding> = findings().collect();
    placed.sort_by_key(|it| {
        !matches!(audit.rule_of(it).category, Category::Separation | Category::Easement)
    });
    let places: Vec<Bounds> = placed
        .iter()
        .filter_map(|it| Some(Bounds::around(&[it.at()?]).grown(SURROUNDINGS)))
        .collect();
    let backdrops = drawing.backdrops(&places);
    left_out.extend(backdrops.iter().filter_map(|backdrop| {
        let around = match backdrop.places? {
            done if done == places.len() => "the findings".to_owned(),
            done => format!("{} of the findings", count(done)),
        };
        Some(format!("{} are drawn only around {around}.", title(backdrop.role.name())))
    }));

    let actions = actions_by_place(results);
    let rules = audit.rules.iter().map(|rule| {
        json!({ "id": rule.id, "category": rule.category, "summary": rule.summary, "remedy": rule.remedy })
    });
    let bands = study.settings.risk.bands;
    let data = json!({
        "units": drawing.units(),
        "sewers": drawing.pack_sewers(&sewers(results, &drawing, &actions)),
        "nodes": packed::table(&nodes(results, &drawing, &actions)),
        "ground": drawing.ground(&under_terrain),
        "backdrops": backdrops.into_iter().map(|backdrop| backdrop.data).collect::<Vec<_>>(),
        "crossings": crossings(audit, &drawing),
        "findings": packed::table(&finding_sheet(results, &drawing, &listed)),
        "rules": rules.collect::<Vec<_>>(),
        "bands": [bands.medium, bands.high],
    });
    (data, left_out)
}

/// At most `most` findings, and the most that any rule has of them: no rule crowds out another.
fn listed(audit: &Audit, most: usize) -> (Vec<usize>, usize) {
    let mut counts = vec![0; audit.rules.len()];
    audit.findings.iter().for_each(|finding| counts[finding.rule()] += 1);
    let total = |quota: usize| counts.iter().map(|count: &usize| quota.min(*count)).sum::<usize>();
    let quota = (1..=most).take_while(|quota| total(*quota) <= most).last().unwrap_or(1);
    counts.fill(0);
    let fits = |at: &usize| {
        let taken = &mut counts[audit.findings[*at].rule()];
        *taken += 1;
        *taken <= quota
    };
    // Roots lead, and design faults come before the errors in the records.
    let mut all: Vec<usize> = (0..audit.findings.len()).collect();
    all.sort_by_key(|at| {
        let finding = &audit.findings[*at];
        (audit.open_cause(finding).is_some(), audit.rule_of(finding).category == Category::Data)
    });
    (all.into_iter().filter(fits).collect(), quota)
}

type Actions<'a> = FxHashMap<(Option<usize>, Option<usize>), (usize, &'a Action<'a>)>;

/// Each asset's first action, and its rank.
fn actions_by_place<'a>(results: &'a Results) -> Actions<'a> {
    let network = &results.audit.study.network;
    let ranked = results.actions.iter().enumerate().rev();
    ranked.map(|(at, it)| (place_of(network, it.role, it.row), (at + 1, it))).collect()
}

fn action_text(action: Option<&(usize, &Action)>) -> String {
    action.map_or_else(String::new, |(rank, action)| {
        let (remedy, priority) = (title(action.remedy.into()), <&str>::from(action.priority));
        format!("{remedy} ({priority}, ranked {})", count(*rank))
    })
}

/// 0 for none, and then note, warning and violation.
fn grade(severity: Option<Severity>) -> Option<i64> {
    Some(severity.map_or(0, |severity| severity as i64 + 1))
}

fn sewers<'a>(results: &'a Results, drawing: &'a Drawing, actions: &'a Actions) -> Sheet<'a> {
    let (audit, study) = (&results.audit, results.audit.study);
    let (network, scores) = (&study.network, &results.condition.scores);
    let pipe = |sewer: usize| &network.sewers.pipes[sewer];
    let worst: Vec<_> = SEWER_ROLES.iter().flat_map(|role| audit.worst_severities(*role)).collect();
    (drawing.sewer_sheet())
        .integer("severity", move |sewer| grade(worst[sewer]))
        .text("material", move |sewer| {
            network.column(pipe(sewer).role, MATERIAL).text(pipe(sewer).row()).unwrap_or_default()
        })
        .integer("installed", move |sewer| {
            let installed = network.column(pipe(sewer).role, fields::INSTALLED);
            Some(installed.date(pipe(sewer).row())?.year().into())
        })
        .real("peak", |sewer| drawing.shown(Some(study.pipe_flows[sewer]?.demand.peak_wet)))
        .real("capacity", |sewer| drawing.shown(study.model.conveyance.capacities[sewer]))
        .real("likelihood", |sewer| scores[sewer].likelihood())
        .real("consequence", |sewer| scores[sewer].consequence())
        .real("risk", |sewer| scores[sewer].risk())
        .text("grounds", |sewer| results.condition.grounds(study, sewer))
        .text("factors", |sewer| scores[sewer].factors())
        .text("action", |sewer| action_text(actions.get(&(Some(sewer), None))))
}

fn nodes<'a>(results: &'a Results, drawing: &'a Drawing, actions: &'a Actions) -> Sheet<'a> {
    let (audit, study) = (&results.audit, results.audit.study);
    let (network, rooms) = (&study.network, &results.capacity.nodes);
    let mut worst = vec![None; rooms.len()];
    for role in [Role::Manholes, Role::Stations] {
        for (row, severity) in audit.worst_severities(role).into_iter().enumerate() {
            if let (_, Some(node)) = place_of(network, role, row) {
                worst[node] = worst[node].max(severity);
            }
        }
    }
    (drawing.node_sheet())
        .integer("severity", move |node| grade(worst[node]))
        .integer("headroom", |node| dwellings(study, rooms[node].known()?))
        .text("limiter", |node| {
            rooms[node].known().and(rooms[node].limiter).map_or("", |asset| asset.id(network))
        })
        .text("action", |node| action_text(actions.get(&(None, Some(node)))))
}

fn crossings(audit: &Audit, drawing: &Drawing) -> Value {
    let network = &audit.study.network;
    let of_sewers = audit.crossings.iter().filter(|it| SEWER_ROLES.contains(&it.pipe.role));
    let rows: Vec<_> = of_sewers.collect();
    let sheet = Sheet::new("crossings", rows.len())
        .integer("sewer", |at| {
            place_of(network, rows[at].pipe.role, rows[at].pipe.row()).0.map(|it| it as i64)
        })
        .real("along", |at| drawing.shown(Some(Length::metres(rows[at].along))))
        .real("level", |at| drawing.level_of_crossing(rows[at]))
        .real("height", |at| drawing.shown(rows[at].other.outside_width()))
        .text("role", |at| rows[at].other.role.name())
        .text("id", |at| rows[at].other.id.as_str())
        .flag("failed", |at| Some(rows[at].status == CheckStatus::Failed));
    packed::table(&sheet)
}

fn finding_sheet<'a>(results: &'a Results, drawing: &'a Drawing, listed: &'a [usize]) -> Sheet<'a> {
    let Results { audit, review, spots, .. } = results;
    let (study, network) = (audit.study, &audit.study.network);
    let it = |row: usize| -> &Finding { &audit.findings[listed[row]] };
    let place = move |row: usize| place_of(network, it(row).role, it(row).row());
    let shown = |measure: Option<Measure>| measure.map(|it| study.show(it)).unwrap_or_default();
    Sheet::new("findings", listed.len())
        .integer("rule", move |row| Some(it(row).rule() as i64))
        .integer("severity", move |row| grade(Some(it(row).severity)))
        .text("type", move |row| it(row).role.asset_type())
        .text("asset", move |row| it(row).asset_id.as_str())
        .text("related", move |row| it(row).related())
        .integer("row", move |row| Some(it(row).row() as i64))
        .integer("sewer", move |row| place(row).0.map(|at| at as i64))
        .integer("node", move |row| place(row).1.map(|at| at as i64))
        .real("x", move |row| Some(drawing.place(it(row).at()?).x))
        .real("y", move |row| Some(drawing.place(it(row).at()?).y))
        .integer("latitude", |row| microdegrees(spots.lonlats[listed[row]].y))
        .integer("longitude", |row| microdegrees(spots.lonlats[listed[row]].x))
        .text("measured", move |row| shown(it(row).measured()))
        .text("limit", move |row| shown(it(row).limit()))
        .text("message", move |row| it(row).message())
        .text("clause", move |row| [&it(row).limits.standard, " ", &it(row).limits.clause].concat())
        .text("basis", move |row| <&str>::from(it(row).basis))
        .text("cause", move |row| {
            let cause = audit.open_cause(it(row));
            cause
                .map(|it| {
                    format!("{} on {} {}", audit.rule_of(it).id, it.role.asset_type(), it.asset_id)
                })
                .unwrap_or_default()
        })
        .text("extent", move |row| shown(it(row).extent().map(Measure::from)))
        .flag("predates", move |row| it(row).predates_standard(audit))
        .flag("waived", move |row| Some(it(row).status == FindingStatus::Waived))
        .text("waiver", |row| review.waivers.as_ref().map_or("", |all| all.reason(listed[row])))
        .text("change", |row| {
            review.changes.as_ref().map_or("", |changes| changes.of_finding[listed[row]].into())
        })
}

fn microdegrees(degrees: f64) -> Option<i64> {
    degrees.is_finite().then(|| (degrees * 1e6).round() as i64)
}
