//! The parallel pass over the assets. Each asset meets all its rules at once, so that they share
//! its measurements.

use std::collections::BTreeMap;

use indicatif::ProgressBar;
use rayon::prelude::*;
use strum::IntoEnumIterator;

use super::active::Test;
use super::{
    ActiveRule, Audit, CheckStatus, Coverage, CrossingRecord, Finding, Outcomes, Selection, causes,
};
use crate::Result;
use crate::analysis::study::Study;
use crate::model::progress::Progress;
use crate::model::units::Length;
use crate::rules::{self, Breach, Check, Line, ManholeView, Outcome, SearchDistances, Verdict};
use crate::settings::Role;
use crate::standards::Limits;

const ASSETS_A_JOB: usize = 256;

impl<'a> Audit<'a> {
    pub fn run(study: &'a Study, selection: &Selection, progress: &Progress) -> Result<Self> {
        let rules = selection.rules(&study.standards)?;
        let network = &study.network;
        let roles: Vec<Role> =
            Role::iter().filter(|role| rules.iter().any(|rule| rule.looks_at(*role))).collect();
        let assets = roles.iter().map(|role| network.count(*role)).sum();
        Ok(progress.phase("check", assets, |bar| {
            let distances = SearchDistances::new(study);
            let mut audit = Self {
                study,
                rules,
                // Room that is never used costs nothing, while growing would hold them all twice.
                findings: Vec::with_capacity(2 * assets),
                outcomes: BTreeMap::new(),
                coverage: Vec::new(),
                crossings: Vec::new(),
                depths: Vec::new(),
                absent: BTreeMap::new(),
            };
            let check_all =
                || roles.into_iter().for_each(|role| audit.check_layer(role, &distances, bar));
            rayon::join(|| prepare(study), check_all);
            audit.coverage.sort_by_key(|row| row.rule);
            let gaps =
                audit.coverage.iter().flat_map(|row| row.gaps.keys().map(|gap| (row.role, *gap)));
            audit.absent = gaps
                .filter_map(|(role, gap)| Some(((role, gap), gap.absent_option(network, role)?)))
                .collect();
            let sewers = (0..network.sewers.pipes.len()).into_par_iter();
            let of_sewer = |number| depths(&Line::new(study, &distances, &network.sewers, number));
            let link = || causes::order_and_link(&mut audit);
            audit.depths = rayon::join(link, || sewers.map(of_sewer).collect()).1;
            audit
        }))
    }

    fn check_layer(&mut self, role: Role, distances: &SearchDistances, bar: &ProgressBar) {
        let numbers: Vec<usize> = (0..self.rules.len())
            .filter(|rule| self.rules[*rule].checks(role, self.study))
            .collect();
        if numbers.is_empty() {
            return;
        }
        let count = self.study.network.count(role);
        if count == 0 {
            let is_own = |rule: &usize| !self.rules[*rule].looks_at(Role::Pipes);
            let own = numbers.into_iter().filter(|rule| role == Role::Manholes && is_own(rule));
            self.coverage.extend(own.map(|rule| Coverage::empty(rule, role)));
            return;
        }
        let mut statuses = vec![CheckStatus::NotApplicable; count * numbers.len()];
        let mut jobs = statuses.chunks_mut(ASSETS_A_JOB * numbers.len()).enumerate();
        let (study, rules) = (self.study, &self.rules[..]);
        let job = |(job, statuses): (usize, &mut [CheckStatus])| {
            let mut pass = Pass { study, rules, role, findings: Vec::new(), crossings: Vec::new() };
            for (row, own) in (job * ASSETS_A_JOB..).zip(statuses.chunks_mut(numbers.len())) {
                let asset = Asset::new(study, distances, role, row);
                for (number, status) in numbers.iter().zip(own) {
                    *status = pass.check(&asset, *number, &rules[*number]);
                }
            }
            bar.inc((statuses.len() / numbers.len()) as u64);
            pass
        };
        // A few jobs at a time, so that the findings are never held twice.
        while jobs.len() > 0 {
            let some: Vec<_> = jobs.by_ref().take(32 * rayon::current_num_threads()).collect();
            for pass in some.into_par_iter().with_max_len(1).map(job).collect::<Vec<_>>() {
                self.findings.extend(pass.findings);
                self.crossings.extend(pass.crossings);
            }
        }
        let outcomes = Outcomes { rules: numbers, statuses };
        self.coverage.extend(outcomes.coverage(role));
        self.outcomes.insert(role, outcomes);
    }
}

/// Joins up the water mains and sorts the ids, which is serial, while the sewers are being checked.
fn prepare(study: &Study) {
    if rules::WATER_DEAD_END.is_in_force(&study.standards) {
        study.network.pressure_grid(Role::WaterMains, &study.settings.loads);
    }
    let audited = Role::iter().filter(|role| role.is_audited() && study.network.count(*role) > 0);
    audited.for_each(|role| _ = study.network.rank(role, 0));
}

fn depths(line: &Line) -> [Option<Length>; 2] {
    let depths = line.depth_points().iter().map(|point| point.depth);
    let least = depths.clone().reduce(Length::min);
    let cover = least.zip(line.pipe.top_over_invert()).map(|(depth, top)| depth - top);
    [depths.reduce(Length::max), cover]
}

/// What the rules are shown of one feature.
struct Asset<'a> {
    row: usize,
    /// It is a station, or carries a station's flow.
    is_pumped: bool,
    line: Option<Line<'a>>,
    manhole: Option<ManholeView<'a>>,
}

impl<'a> Asset<'a> {
    fn new(study: &'a Study, distances: &'a SearchDistances, role: Role, row: usize) -> Self {
        let lines = study.network.lines(role);
        let line = lines.map(|(lines, first)| Line::new(study, distances, lines, first + row));
        let manhole = if role == Role::Manholes { ManholeView::new(study, row) } else { None };
        let is_fed = |line: &Line| {
            line.is_sewer() && study.stations.along(&study.network, line.number).next().is_some()
        };
        let is_pumped = role == Role::Stations || line.as_ref().is_some_and(is_fed);
        Self { row, is_pumped, line, manhole }
    }
}

struct Pass<'a, 'r> {
    study: &'a Study,
    rules: &'r [ActiveRule<'a>],
    role: Role,
    findings: Vec<Finding<'a>>,
    crossings: Vec<CrossingRecord<'a>>,
}

impl<'a> Pass<'a, '_> {
    fn check(&mut self, asset: &Asset, number: usize, rule: &ActiveRule<'a>) -> CheckStatus {
        let (study, role, row) = (self.study, self.role, asset.row);
        let is_spared = |rule| rules::station::spares(rule, study, role, row);
        if asset.is_pumped && rule.built_in.is_some_and(is_spared) {
            return CheckStatus::NotApplicable;
        }
        // A model's weir or orifice is no pipe, and no standard for pipes applies to it.
        let is_pipe = |line: &&Line| !line.pipe.is_regulator;
        let line = |scope: rules::Scope| {
            asset.line.as_ref().filter(is_pipe).filter(|line| scope.includes(line.pipe))
        };
        let mut judge =
            |check: &dyn Fn(&Limits) -> Outcome| self.strictest(row, number, rule, check);
        let status = match rule.test {
            Test::Custom(custom) => Some(judge(&|_| rules::check_custom(study, role, row, custom))),
            Test::BuiltIn(Check::Records(_, check)) => {
                Some(judge(&|limits| check(study, role, row, limits)))
            }
            Test::BuiltIn(Check::Stations(check)) => {
                Some(judge(&|limits| check(study, &study.stations.all[row], limits)))
            }
            Test::BuiltIn(Check::Junctions(check)) if role == Role::Pipes => {
                let manhole =
                    asset.line.as_ref().and_then(|line| ManholeView::below(study, line.pipe));
                manhole.map(|manhole| judge(&|limits| check(&manhole, limits)))
            }
            Test::BuiltIn(Check::Manholes(check) | Check::Junctions(check)) => {
                asset.manhole.as_ref().map(|manhole| judge(&|limits| check(manhole, limits)))
            }
            Test::BuiltIn(Check::Pipes(scope, check)) => {
                line(scope).map(|line| judge(&|limits| check(line, limits)))
            }
            Test::BuiltIn(Check::PipesBeside(scope, other, _, check)) => {
                line(scope).map(|line| judge(&|limits| check(line, other, limits)))
            }
            Test::BuiltIn(Check::Crossings(scope, other, check)) => {
                line(scope).map(|line| self.crossings(line, other, number, rule, check))
            }
        };
        status.unwrap_or(CheckStatus::NotApplicable)
    }

    /// Judges under each standard, and keeps the most serious breach as the finding.
    fn strictest(
        &mut self,
        row: usize,
        number: usize,
        rule: &ActiveRule<'a>,
        check: &dyn Fn(&Limits) -> Outcome,
    ) -> CheckStatus {
        let mut status = CheckStatus::NotApplicable;
        let mut worst: Option<(Box<Breach>, &Limits)> = None;
        for limits in &rule.limits {
            let outcome = match rules::applies(self.study, self.role, row, &limits.filter) {
                Ok(true) => check(limits),
                Ok(false) => continue,
                // Whether the limit applies is unknown, which matters only if it would be broken.
                Err(gap) => check(limits).and_then(|verdict| {
                    if matches!(verdict, Verdict::Failed(_)) { Err(gap) } else { Ok(verdict) }
                }),
            };
            status = status.worse(CheckStatus::of(&outcome));
            if let Ok(Verdict::Failed(breach)) = outcome
                && worst.as_ref().is_none_or(|(kept, its)| {
                    breach.seriousness(limits.severity) > kept.seriousness(its.severity)
                })
            {
                worst = Some((breach, limits));
            }
        }
        if let Some((breach, limits)) = worst {
            let (network, on) = (&self.study.network, (number, self.role, row));
            self.findings.push(Finding::new(network, self.rules, on, limits, &breach));
        }
        status
    }

    fn crossings(
        &mut self,
        line: &Line,
        other: Role,
        number: usize,
        rule: &ActiveRule<'a>,
        check: fn(&Line, &rules::Crossing, &Limits) -> Outcome,
    ) -> CheckStatus {
        let crossings = match line.neighbours(other) {
            Ok(neighbours) => &neighbours.crossings,
            Err(gap) => return CheckStatus::NotChecked(gap),
        };
        let network = &self.study.network;
        let lasting = |pipe: &crate::analysis::network::Pipe| {
            network.lines(pipe.role).map(|(lines, first)| &lines.pipes[first + pipe.row()])
        };
        let first = self.findings.len();
        crossings.iter().fold(CheckStatus::NotApplicable, |overall, crossing| {
            let judge = |limits: &Limits| check(line, crossing, limits);
            let status = self.strictest(line.pipe.row(), number, rule, &judge);
            if let (CheckStatus::Failed, [earlier @ .., last]) =
                (status, &mut self.findings[first..])
            {
                let same = earlier.iter().filter(|it| it.related() == last.related());
                last.repeat += same.count() as u16;
            }
            let pipes = lasting(line.pipe).zip(lasting(crossing.other));
            if let Some((pipe, other)) = pipes.filter(|_| status != CheckStatus::NotApplicable) {
                let clearance = crossing.vertical(line).map(|it| (it.clearance, it.is_below));
                let (rule, at, along) = (number, crossing.at, crossing.along);
                let record = CrossingRecord { rule, pipe, other, at, along, clearance, status };
                self.crossings.push(record);
            }
            overall.worse(status)
        })
    }
}
