//! How well the network meets its standards: in all, and by category, basin, material and age.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use compact_str::{CompactString, format_compact};
use rayon::prelude::*;

use super::{Checks, Summary, percent, risk};
use crate::analysis::network::Pipe;
use crate::model::geometry::{Coord, distance};
use crate::model::units::{Length, UnitSystem};
use crate::model::vocabulary::Material;
use crate::results::Results;
use crate::results::assets::place_of;
use crate::results::audit::{Audit, CheckStatus, Finding, FindingStatus};
use crate::results::condition::RiskBand;
use crate::rules::Category;
use crate::settings::fields;
use crate::standards::Severity;

const MOST_GROUPS: usize = 15;

pub struct Compliance<'a> {
    pub mains: Tally,
    /// On every kind of asset. Checks of the data would flatter both rates, and are left out.
    pub design: Checks,
    /// Open findings by severity, and checks.
    pub categories: BTreeMap<Category, ([usize; 3], Checks)>,
    pub basins: Grouping,
    pub materials: Grouping,
    pub ages: Grouping,
    pub cluster: Option<ViolationCluster<'a>>,
}

/// Some mains together.
#[derive(Debug, Clone, Copy, Default)]
pub struct Tally {
    pub mains: usize,
    /// By worst open finding: a violation, a warning, a note, and none.
    pub lengths: [Length; 4],
    /// Those of design.
    pub checks: Checks,
    pub high_risk: usize,
}

pub struct Grouping {
    /// The mains that have no name are last.
    pub list: Vec<(Option<CompactString>, Tally)>,
    /// The group with the greatest share in violation, if it stands out.
    pub worst: Option<(CompactString, Tally)>,
}

/// The square with the most open violations.
pub struct ViolationCluster<'a> {
    pub violations: usize,
    pub side: Length,
    pub central: &'a Finding<'a>,
}

impl<'a> Compliance<'a> {
    pub fn of(results: &'a Results, summary: &Summary) -> Self {
        let network = &results.audit.study.network;
        let mains: Vec<_> = risk::mains(results).collect();
        let mains: Vec<_> =
            mains.into_par_iter().map(|(at, it)| (it, tally(results, at, it))).collect();
        let all = Tally::sum(mains.iter().map(|(_, tally)| tally));
        let (mut design, mut categories) = (Checks::default(), BTreeMap::new());
        for rule in summary.rules.iter().filter(|rule| rule.main_checks().total() > 0) {
            let (open, checks): &mut ([usize; 3], Checks) =
                categories.entry(rule.category).or_default();
            *open = [0, 1, 2].map(|at| open[at] + rule.open.by_severity()[at]);
            checks.add(rule.main_checks());
            if rule.category != Category::Data {
                design.add(rule.main_checks());
            }
        }
        Self {
            mains: all,
            design,
            categories,
            basins: Grouping::new(&mains, &all, |pipe| network.basin(pipe.role, pipe.row()))
                .ranked(),
            materials: Grouping::new(&mains, &all, |pipe| pipe.material.map(material_name))
                .ranked(),
            ages: Grouping::new(&mains, &all, |pipe| period(results, pipe)),
            cluster: cluster(&results.audit),
        }
    }
}

fn tally(results: &Results, sewer: usize, pipe: &Pipe) -> Tally {
    let audit = &results.audit;
    let band = results.condition.scores[sewer].band(audit.study.settings.risk.bands);
    let high_risk = (band == Some(RiskBand::High)).into();
    let mut tally = Tally { mains: 1, high_risk, ..Tally::default() };
    let worst = results.flagged[&pipe.role].worst[pipe.row()];
    tally.lengths[worst.map_or(3, |it| Severity::Violation as usize - it as usize)] = pipe.length;
    let own = audit.statuses(pipe.role, pipe.row());
    for (_, status) in own.filter(|(rule, _)| audit.rules[*rule].category != Category::Data) {
        match status {
            CheckStatus::Passed => tally.checks.passed += 1,
            CheckStatus::Failed => tally.checks.failed += 1,
            _ => tally.checks.not_checked += usize::from(audit.is_blocked(pipe.role, status)),
        }
    }
    tally
}

impl Tally {
    fn add(&mut self, more: &Self) {
        self.mains += more.mains;
        self.lengths = [0, 1, 2, 3].map(|at| self.lengths[at] + more.lengths[at]);
        self.checks.add(more.checks);
        self.high_risk += more.high_risk;
    }

    fn sum<'a>(tallies: impl Iterator<Item = &'a Self>) -> Self {
        let mut all = Self::default();
        tallies.for_each(|tally| all.add(tally));
        all
    }

    pub fn length(&self) -> Length {
        self.lengths.into_iter().sum()
    }

    /// Each of `lengths` as a percentage.
    pub fn shares(&self) -> [Option<f64>; 4] {
        self.lengths.map(|length| percent(length.in_metres(), self.length().in_metres()))
    }
}

impl Grouping {
    /// In order of name.
    fn new(
        mains: &[(&Pipe, Tally)],
        all: &Tally,
        name: impl Fn(&Pipe) -> Option<CompactString> + Sync,
    ) -> Self {
        let names: Vec<_> = mains.par_iter().map(|(pipe, _)| name(pipe)).collect();
        let mut groups = BTreeMap::<_, Tally>::new();
        for (name, (_, tally)) in names.into_iter().zip(mains) {
            groups.entry((name.is_none(), name)).or_default().add(tally);
        }
        let list: Vec<_> = groups.into_iter().map(|((_, name), tally)| (name, tally)).collect();
        // A small group, or one little worse than the whole, is not worth a headline.
        let large = list.iter().filter(|(_, it)| it.length() >= all.length() * 0.05);
        let named: Vec<_> = large.filter_map(|(name, it)| Some((name.clone()?, *it))).collect();
        let share = |it: &Tally| it.lengths[0] / it.length();
        let worst = named.iter().max_by(|a, b| share(&a.1).total_cmp(&share(&b.1))).cloned();
        Self { list, worst: worst.filter(|it| named.len() > 1 && share(&it.1) > 1.15 * share(all)) }
    }

    /// By length in violation, with the least of them together.
    fn ranked(mut self) -> Self {
        let unnamed = self.list.pop_if(|(name, _)| name.is_none());
        let whole = |length: Length| Reverse(length.in_metres() as i64);
        self.list.sort_by_key(|(_, tally)| (whole(tally.lengths[0]), whole(tally.length())));
        if self.list.len() > MOST_GROUPS + 1 {
            let rest = self.list.split_off(MOST_GROUPS);
            let together = Tally::sum(rest.iter().map(|(_, tally)| tally));
            self.list.push((Some(format_compact!("{} others", rest.len())), together));
        }
        self.list.extend(unnamed);
        self
    }
}

pub(super) fn material_name(material: Material) -> CompactString {
    let mut name = <&str>::from(material).replace('-', " ");
    match material {
        Material::Pvc | Material::Hdpe | Material::Abs | Material::Cipp => {
            name.make_ascii_uppercase()
        }
        _ => name[..1].make_ascii_uppercase(),
    }
    name.into()
}

/// The twenty years in which a pipe was built.
fn period(results: &Results, pipe: &Pipe) -> Option<CompactString> {
    let installed = results.audit.study.network.column(pipe.role, fields::INSTALLED);
    Some(match installed.date(pipe.row())?.year() / 20 * 20 {
        ..1900 => "1899 or earlier".into(),
        first if first + 19 >= results.condition.year => format_compact!("{first} or later"),
        first => format_compact!("{first} to {}", first + 19),
    })
}

fn cluster<'a>(audit: &'a Audit) -> Option<ViolationCluster<'a>> {
    let (network, is_us) = (&audit.study.network, audit.study.units == UnitSystem::Us);
    let side = if is_us { Length::feet(1500.0) } else { Length::metres(500.0) };
    let mut squares = BTreeMap::<_, Vec<_>>::new();
    for finding in audit.findings.iter().filter(|it| it.status == FindingStatus::Open) {
        if let (Some(at), Severity::Violation) = (finding.at(), finding.severity) {
            let square = [at.x, at.y].map(|axis| (axis / side.in_metres()).floor() as i64);
            squares.entry(square).or_default().push((finding, at));
        }
    }
    let densest = squares.into_values().max_by_key(Vec::len).filter(|all| all.len() >= 3)?;
    let middle =
        densest.iter().fold(Coord::zero(), |sum, (_, at)| sum + *at) / densest.len() as f64;
    let on_sewers =
        densest.iter().filter(|(it, _)| place_of(network, it.role, it.row()) != (None, None));
    let (central, _) =
        on_sewers.min_by(|a, b| distance(a.1, middle).total_cmp(&distance(b.1, middle)))?;
    Some(ViolationCluster { violations: densest.len(), side, central })
}
