//! What a finding or an inspection calls for, and how soon. The methods of repair, and where each
//! suits, are those of UFC Wastewater Collection, chapters 10 and 11.

use super::overflows::OverflowCause;
use super::{Condition, DefectKind, Evidence, Inspection, RiskBand};
use crate::analysis::network::{End, Pipe, SEWER_ROLES};
use crate::analysis::study::Study;
use crate::model::units::Size;
use crate::model::vocabulary::{Material, SectionShape};
use crate::results::audit::{Audit, Finding, FindingStatus};
use crate::rules::{Basis, Category, Concern, Priority};
use crate::settings::Role;
use crate::settings::report::Remedy;
use crate::standards::Severity;

/// Bursting can enlarge a pipe's section by half (11-7).
const MOST_BURST_AREA: f64 = 1.5;
/// With this many grade 5 defects, a pipe is taken to be past lining.
const PAST_LINING: u16 = 3;
/// Grout is for a few spots, where no more cracking is expected (11-1a, 11-2).
const MOST_SPOTS: u16 = 2;
/// A pipe that was surveyed within this many years is not sent for again on its age alone.
pub(super) const RECENT_SURVEY: i16 = 10;
/// The estimate of a pipe that has reached its service life.
const WORN_OUT: f64 = 4.0;

/// Why something is needed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Cause {
    Defects(u8),
    Overflows,
    Age,
    /// It lies between two pipes that are to be enlarged.
    InRun,
    /// By its place in the audit's findings.
    Finding(u32),
}

pub(super) const KINDS: [DefectKind; 3] =
    [DefectKind::Structural, DefectKind::Maintenance, DefectKind::Overall];

fn sewer_of(study: &Study, finding: &Finding) -> Option<usize> {
    let lines = study.network.lines(finding.role).filter(|_| SEWER_ROLES.contains(&finding.role));
    lines.map(|(_, first)| first + finding.row())
}

fn is_over_full(study: &Study, sewer: usize) -> bool {
    let flows = study.pipe_flows[sewer].zip(study.model.conveyance.capacities[sewer]);
    flows.is_some_and(|(flow, capacity)| flow.demand.peak_wet > capacity)
}

/// Whether the finding is that this very pipe is too small for its flow.
pub(super) fn is_overload(audit: &Audit, finding: &Finding) -> bool {
    let sewer = sewer_of(audit.study, finding);
    match audit.rule_of(finding).concern {
        Concern::Overload => sewer.is_some(),
        Concern::Surcharge => sewer.is_some_and(|sewer| is_over_full(audit.study, sewer)),
        _ => false,
    }
}

/// Whether water backs up to here from an overloaded pipe, whose own action cures it.
fn is_backed_up_by_overload(study: &Study, finding: &Finding) -> bool {
    let (network, graph) = (&study.network, &study.network.graph);
    let start = match sewer_of(study, finding) {
        Some(sewer) => network.sewers.pipes[sewer].node(End::Downstream),
        None => (finding.role == Role::Manholes).then(|| network.manholes[finding.row()].node),
    };
    let throttle = start.and_then(|node| study.grade_line.throttle(node));
    throttle.is_some_and(|link| is_over_full(study, graph.links[link].pipe()))
}

/// Whether the action on the cause is all that a finding needs. Each piece of a reach has its own
/// length to clean or replace, and all that is wrong with one asset goes into its one action.
fn is_cured_with(audit: &Audit, finding: &Finding, cause: &Finding) -> bool {
    let is_same_asset = (finding.role, finding.row()) == (cause.role, cause.row());
    let (rule, its) = (audit.rule_of(finding), audit.rule_of(cause));
    let is_own_length = rule.action.1 != Remedy::AddManhole && rule.concern != Concern::Surcharge;
    finding.is_contested || its.category == Category::Data || !is_same_asset && !is_own_length
}

/// Open violations call for action, and so do warnings of a hazard.
pub(super) fn of_finding(audit: &Audit, finding: &Finding) -> Option<(Priority, Remedy)> {
    use {Concern::*, Priority::*, Remedy::*};
    let (study, rule) = (audit.study, audit.rule_of(finding));
    let is_violation = finding.severity == Severity::Violation;
    let is_hazard = matches!(rule.concern, Overload | Surcharge | Building);
    let is_called_for = is_violation || is_hazard && finding.severity == Severity::Warning;
    if finding.status == FindingStatus::Waived || !is_called_for {
        return None;
    }
    if audit.open_cause(finding).is_some_and(|cause| is_cured_with(audit, finding, cause)) {
        return None;
    }
    let basis = finding.basis;
    // Nothing is rebuilt on the strength of loads that were guessed from the map.
    let is_estimated = study.model.loads.source.is_some_and(|role| role != Role::Loads)
        && basis != Basis::Recorded;
    let is_full = sewer_of(study, finding).is_some_and(|sewer| is_over_full(study, sewer));
    let pipe = sewer_of(study, finding).map(|sewer| &study.network.sewers.pipes[sewer]);
    let is_lined = pipe.is_some_and(|pipe| study.lining(pipe).is_some());
    Some(match rule.concern {
        Overload if is_estimated => (Planned, Meter),
        Surcharge if is_estimated && is_full => (Planned, Meter),
        Overload | Surcharge if is_full => (Urgent, Replace),
        Surcharge if is_backed_up_by_overload(study, finding) => return None,
        Building if basis == Basis::Unverified => (Deferred, Review),
        Building if !is_violation => (Planned, Inspect),
        // An old street cannot be relaid for its clearances alone.
        WaterMain if finding.predates_standard(audit) == Some(true) => (Deferred, Protect),
        // A liner has just given the pipe a new life, which its size or material is no reason to end.
        _ if rule.action == (Deferred, Replace) && is_lined => (Deferred, Review),
        _ => rule.action,
    })
}

/// What a sewer's inspection, its overflows, or else its age call for.
pub(super) fn of_sewer(
    study: &Study,
    condition: &Condition,
    sewer: usize,
) -> Vec<(Priority, Remedy, Cause)> {
    use {Priority::*, Remedy::*};
    let (score, found) = (condition.scores[sewer], condition.inspections.of(sewer));
    let is_high = score.band(study.settings.risk.bands) == Some(RiskBand::High);
    let lining = study.lining(&study.network.sewers.pipes[sewer]);
    let is_dated = lining.and_then(|it| it.date).and(found.and_then(|it| it.date)).is_some();
    let repair = |grade: u8, count: u16| match (grade, lining) {
        // The survey may be the one that the lining was designed from.
        (_, Some(_)) if !is_dated => Inspect,
        (5, _) if count >= PAST_LINING => renewal(study, sewer, None),
        (4.., Some(_)) => Replace,
        (3, _) if count <= MOST_SPOTS => Grout,
        (3, Some(_)) => Inspect,
        _ => Line,
    };
    let mut needs = found.map(|found| of_defects(found, is_high, repair)).unwrap_or_default();

    let seen = found.and_then(|found| found.date);
    let events = condition.overflows.of(sewer);
    let count = |cause| events.iter().filter(|it| it.cause == cause).count();
    for event in events {
        let is_explained = found.is_some_and(|it| it.likelihood().is_some()) && seen >= event.date;
        needs.extend(
            match event.cause {
                OverflowCause::Rain => Some((Planned, Meter)),
                OverflowCause::Blockage if count(event.cause) > 1 => Some((Urgent, Clean)),
                OverflowCause::Blockage => Some((Planned, Clean)),
                _ if is_explained => None,
                OverflowCause::Failure => Some((Urgent, Inspect)),
                _ => Some((Planned, Inspect)),
            }
            .map(|(priority, remedy)| (priority, remedy, Cause::Overflows)),
        );
    }

    let is_due = score.evidence == Some(Evidence::Estimate)
        && (is_high || score.likelihood() >= Some(WORN_OUT))
        && seen.is_none_or(|seen| condition.year - seen.year() >= RECENT_SURVEY);
    let priority = if is_high && seen.is_none() { Planned } else { Deferred };
    needs.extend(is_due.then_some((priority, Inspect, Cause::Age)));
    needs
}

pub(super) fn of_manhole(
    study: &Study,
    condition: &Condition,
    row: usize,
) -> Vec<(Priority, Remedy, Cause)> {
    let is_high = condition.manholes[&row].band(study.settings.risk.bands) == Some(RiskBand::High);
    let found = condition.inspections.of_manhole(row);
    found.map(|found| of_defects(found, is_high, |_, _| Remedy::AlterManhole)).unwrap_or_default()
}

/// `repair` gives the remedy for a count of structural defects of a grade.
fn of_defects(
    found: &Inspection,
    is_high: bool,
    repair: impl Fn(u8, u16) -> Remedy,
) -> Vec<(Priority, Remedy, Cause)> {
    use {DefectKind::*, Priority::*};
    let soon = if is_high { Urgent } else { Planned };
    let [structural, maintenance, overall] = KINDS.map(|kind| found.worst(kind));
    // A bad defect of no stated kind is taken as structural, unless those are known to be less.
    let explained = structural.max(maintenance).map_or(0, |(grade, _)| grade);
    let unstated = overall.filter(|(grade, _)| *grade > explained.max(3));
    let unstated_is =
        if structural.is_some() && maintenance.is_none() { Maintenance } else { Structural };
    let need = |(named, kind, worst): (DefectKind, DefectKind, Option<(u8, u16)>)| {
        let (priority, remedy) = match (kind, worst?) {
            (Structural, (5, count)) => (Urgent, repair(5, count)),
            (Structural, (4, count)) => (soon, repair(4, count)),
            (Structural, (3, count)) => (Deferred, repair(3, count)),
            (Maintenance, (5, _)) => (soon, Remedy::Clean),
            (Maintenance, (4, _)) => (Planned, Remedy::Clean),
            _ => return None,
        };
        Some((priority, remedy, Cause::Defects(named as u8)))
    };
    let all = [
        (Structural, Structural, structural),
        (Maintenance, Maintenance, maintenance),
        (Overall, unstated_is, unstated),
    ];
    all.into_iter().filter_map(need).collect()
}

/// Bursting needs a straight, round, brittle pipe whose grade is worth keeping.
pub fn renewal(study: &Study, sewer: usize, new_size: Option<Size>) -> Remedy {
    use Material::*;
    let network = &study.network;
    let pipe: &Pipe = &network.sewers.pipes[sewer];
    let is_straight = network.sewers.paths.get(sewer).ends().is_some_and(|[start, end]| {
        crate::model::geometry::distance(start, end) >= 0.999 * pipe.length.in_metres()
    });
    let grows_little =
        |old: Size| new_size.is_none_or(|new| (new / old).powi(2) <= MOST_BURST_AREA);
    let can_burst = is_straight
        && matches!(pipe.material, Some(Clay | Concrete | CastIron | Pvc | Abs | PitchFibre))
        && pipe.bore.is_some_and(|bore| bore.shape == SectionShape::Circular)
        && pipe.nominal.is_some_and(grows_little)
        && pipe.slope().is_none_or(|slope| slope.as_ratio() > 0.0);
    if can_burst { Remedy::Burst } else { Remedy::Replace }
}
