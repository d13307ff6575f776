//! The ranked list of what to do.

use std::cmp::Reverse;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::needs::{self, Cause, KINDS};
use super::overflows::YEARS_COUNTED;
use super::{Condition, DefectKind, Evidence, Inspection, Priority, Score, risk, upsizing};
use crate::analysis::study::Study;
use crate::model::units::{Length, Size};
use crate::results::assets::place_of;
use crate::results::audit::Audit;
use crate::results::screening::{Asset, Bottleneck};
use crate::settings::Role;
use crate::settings::fields::pipe::DIAMETER;
use crate::settings::report::Remedy;

/// The works that one asset needs; or its easement, which no works replace.
#[derive(Debug, Clone)]
pub struct Action<'a> {
    pub role: Role,
    pub row: usize,
    pub asset_id: &'a str,
    /// Its place among the sewers, if it is one.
    pub sewer: Option<usize>,
    pub priority: Priority,
    pub remedy: Remedy,
    /// A pipe's own; a station, or a manhole with no grade, takes that of its riskiest pipe.
    pub score: Score,
    pub length: Option<Length>,
    /// The size that would carry the flow, where that is the trouble.
    pub new_size: Option<Size>,
    pub cost: Option<f64>,
    /// The cause of the remedy first.
    causes: Vec<Cause>,
}

#[derive(Clone, Copy)]
struct Need {
    role: Role,
    row: u32,
    priority: Priority,
    remedy: Remedy,
    cause: Cause,
}

impl Need {
    fn action(&self) -> (Role, u32, bool) {
        (self.role, self.row, self.remedy == Remedy::AcquireEasement)
    }
}

/// By priority, and then by risk.
pub fn actions<'a>(
    audit: &Audit<'a>,
    condition: &Condition,
    bottlenecks: &[Bottleneck],
) -> Vec<Action<'a>> {
    let (study, network) = (audit.study, &audit.study.network);
    let cures: FxHashMap<Asset, Size> =
        bottlenecks.iter().filter_map(|found| Some((found.asset, found.cure_size?))).collect();
    let is_overload = |cause: Cause| match cause {
        Cause::Finding(at) => needs::is_overload(audit, &audit.findings[at as usize]),
        _ => false,
    };
    let mut needs: Vec<Need> = (audit.findings.par_iter().enumerate())
        .filter_map(|(at, finding)| {
            let (priority, remedy) = needs::of_finding(audit, finding)?;
            let (row, cause) = (finding.row() as u32, Cause::Finding(at as u32));
            Some(Need { role: finding.role, row, priority, remedy, cause })
        })
        .collect();
    let on_sewer = |sewer: usize, (priority, remedy, cause)| {
        let pipe = &network.sewers.pipes[sewer];
        Need { role: pipe.role, row: pipe.row() as u32, priority, remedy, cause }
    };
    let upsized = |need: &Need| {
        let sewer = place_of(network, need.role, need.row as usize).0?;
        let size = cures.get(&Asset::Pipe(sewer as u32))?;
        (need.remedy == Remedy::Replace && is_overload(need.cause)).then_some((sewer, *size))
    };
    let overloaded: FxHashMap<usize, Size> = needs.iter().filter_map(upsized).collect();
    let mut new_sizes = overloaded.clone();
    upsizing::as_runs(study, &mut new_sizes);
    let in_gaps = new_sizes.keys().filter(|sewer| !overloaded.contains_key(sewer));
    needs.extend(
        in_gaps.map(|it| on_sewer(*it, (Priority::Planned, Remedy::Replace, Cause::InRun))),
    );
    needs.par_extend((0..network.sewers.pipes.len()).into_par_iter().flat_map_iter(|sewer| {
        needs::of_sewer(study, condition, sewer).into_iter().map(move |it| on_sewer(sewer, it))
    }));
    for row in condition.manholes.keys() {
        for (priority, remedy, cause) in needs::of_manhole(study, condition, *row) {
            needs.push(Need { role: Role::Manholes, row: *row as u32, priority, remedy, cause });
        }
    }
    // What can wait never decides the remedy of what cannot.
    needs.par_sort_unstable_by_key(|need| {
        (
            need.action(),
            need.priority == Priority::Deferred,
            Reverse(need.remedy),
            need.priority,
            need.cause,
        )
    });

    let action = |own: &[Need]| {
        let Need { role, row, priority, mut remedy, .. } = own[0];
        let row = row as usize;
        let line = network.lines(role).map(|(lines, first)| &lines.pipes[first + row]);
        let (sewer, node) = place_of(network, role, row);
        let enlarged = sewer.filter(|_| remedy == Remedy::Replace);
        let new_size = enlarged.and_then(|sewer| new_sizes.get(&sewer).copied());
        let of_manhole = condition.manholes.get(&row).filter(|_| role == Role::Manholes).copied();
        let at_node = || Some(condition.worst_at(network, node?, Score::order));
        let mut causes: Vec<Cause> = own.iter().map(|need| need.cause).collect();
        let mut has_overflows = false;
        causes.retain(|it| *it != Cause::Overflows || !std::mem::replace(&mut has_overflows, true));
        if let (Some(sewer), Some(_)) = (sewer, new_size) {
            remedy = needs::renewal(study, sewer, new_size);
        }
        let length = line.map(|pipe| pipe.length).filter(|length| *length > Length::ZERO);
        let size = new_size.or(line.and_then(|pipe| pipe.nominal));
        // No price rests on a size or a line that is contested.
        let is_sized = study.records.of(role, row).iter().all(|it| *it.holder.field != DIAMETER);
        let is_measured = is_sized && !network.inputs.layers[&role].has_geometry_fault(row);
        Action {
            role,
            row,
            asset_id: network.identities(role).map_or("", |identities| &identities.ids[row]),
            sewer,
            priority: own.iter().map(|need| need.priority).fold(priority, Priority::min),
            remedy,
            score: (sewer.map(|sewer| condition.scores[sewer]).or(of_manhole))
                .or_else(at_node)
                .unwrap_or_default(),
            length,
            new_size,
            cost: study.settings.costs.of(remedy, size, length).filter(|_| is_measured),
            causes,
        }
    };
    let by_asset: Vec<&[Need]> = needs.chunk_by(|a, b| a.action() == b.action()).collect();
    let mut actions: Vec<Action> = by_asset.into_par_iter().map(action).collect();
    // Of the actions for a fault that most of the network has, the worst cases come first.
    let is_widespread: Vec<bool> =
        (0..audit.rules.len()).map(|rule| audit.widespread(rule).is_some()).collect();
    let place = |action: &Action| match action.causes[0] {
        Cause::Finding(at) if is_widespread[audit.findings[at as usize].rule()] => at + 1,
        _ => 0,
    };
    // A pipe that has never been seen is inspected before one that has.
    let is_second_look =
        |it: &Action| it.causes[0] == Cause::Age && it.inspection(condition).is_some();
    actions.par_sort_by_cached_key(|it| {
        (
            it.priority,
            is_second_look(it),
            Reverse(it.score.order()),
            place(it),
            network.rank(it.role, it.row),
        )
    });
    actions
}

impl Action<'_> {
    fn inspection<'a>(&self, condition: &'a Condition) -> Option<&'a Inspection> {
        match self.role {
            Role::Manholes => condition.inspections.of_manhole(self.row),
            _ => condition.inspections.of(self.sewer?),
        }
    }

    /// What its likelihood rests on, in words; nothing where that is another asset's.
    pub fn grounds(&self, study: &Study, condition: &Condition) -> String {
        let of_manhole = || self.inspection(condition).filter(|it| it.likelihood().is_some());
        let of_sewer = self.sewer.map(|sewer| condition.grounds(study, sewer));
        of_sewer.or_else(|| of_manhole().map(risk::in_words)).unwrap_or_default()
    }

    /// How much less likely a failure is once it is done.
    pub fn likelihood_removed(&self, study: &Study, condition: &Condition) -> f64 {
        let found = self.inspection(condition);
        let is_own = self.sewer.is_some() || found.is_some_and(|it| it.likelihood().is_some());
        let Some(now) = self.score.likelihood().filter(|_| is_own) else { return 0.0 };
        let after = match self.remedy {
            Remedy::Line | Remedy::Burst | Remedy::Replace => 1.0,
            Remedy::AlterManhole if self.sewer.is_none() => 1.0,
            Remedy::Grout => now - 1.0,
            // Cleaning leaves the state of the walls as it was.
            Remedy::Clean if self.score.evidence != Some(Evidence::Estimate) => {
                let of_walls = found.and_then(|it| it.likelihood_of(DefectKind::Structural));
                of_walls.or_else(|| condition.estimate(study, self.sewer?)).unwrap_or(now - 1.0)
            }
            _ => now,
        };
        (now - after.max(1.0)).max(0.0)
    }

    /// A sentence for each cause.
    pub fn reasons(&self, audit: &Audit, condition: &Condition) -> Vec<String> {
        let (study, found) = (audit.study, self.inspection(condition));
        let lining = self.sewer.and_then(|it| study.lining(&study.network.sewers.pipes[it]));
        let reason = |cause: &Cause| match *cause {
            Cause::Finding(at) => {
                let finding = &audit.findings[at as usize];
                Some([audit.rule_of(finding).id, ": ", finding.message()].concat())
            }
            Cause::Defects(kind) => {
                let note = match lining {
                    Some(lining) if lining.date.and(found?.date).is_some() => {
                        " It was lined before that."
                    }
                    Some(_) => " It is lined, and the records do not say whether that came first.",
                    None if KINDS[usize::from(kind)] == DefectKind::Overall => {
                        " The kind of defect is not recorded, so check the survey before design."
                    }
                    None => "",
                };
                Some(defects_in_words(found?, usize::from(kind))? + note)
            }
            Cause::Overflows => {
                let events = condition.overflows.of(self.sewer?);
                let times = match events.len() {
                    1 => "once".to_owned(),
                    count => format!("{count} times"),
                };
                let last =
                    events.last()?.date.map(|date| format!(", last on {date}")).unwrap_or_default();
                Some(format!(
                    "It has overflowed or blocked {times} in {YEARS_COUNTED} years{last}."
                ))
            }
            Cause::Age => {
                let what =
                    if lining.is_some_and(|it| it.date.is_some()) { "Its liner" } else { "It" };
                let age = condition.age(study, self.sewer?);
                let age = age
                    .map_or_else(|| "of unknown age".to_owned(), |age| format!("{age} years old"));
                Some(match found.and_then(|it| it.date) {
                    Some(seen) => format!(
                        "{what} is {age}, and its survey of {} has no grade on record.",
                        seen.year()
                    ),
                    None => format!("{what} is {age}, and no inspection is on record."),
                })
            }
            Cause::InRun => Some(
                "It lies between pipes that are to be enlarged, and would be narrower.".to_owned(),
            ),
        };
        let rests_on_survey = self.causes.iter().any(|it| matches!(it, Cause::Defects(_)));
        let age = found.and_then(|it| it.date).map(|seen| condition.year - seen.year());
        let stale = age.filter(|age| rests_on_survey && *age >= needs::RECENT_SURVEY);
        let stale = stale.map(|age| format!("The survey is {age} years old, so repeat it first."));
        self.causes.iter().filter_map(reason).chain(stale).collect()
    }
}

fn defects_in_words(found: &Inspection, kind: usize) -> Option<String> {
    let Some(quick) = found.quick(KINDS[kind]) else {
        let name = ["structural", "maintenance", "condition"][kind];
        return Some(format!("Its {name} grade is {:.1} of 5.", found.grade(KINDS[kind])?));
    };
    let name = ["structural", "maintenance", "unclassified"][kind];
    let (grade, count) = quick.worst();
    let more = if count >= 10 { " or more" } else { "" };
    let plural = if count == 1 { "" } else { "s" };
    Some(format!("CCTV found {count}{more} {name} defect{plural} of grade {grade}."))
}
