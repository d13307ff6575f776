//! Finds the latest survey of each pipe and manhole, in the tables or in the asset's own columns.

use std::collections::BTreeMap;

use jiff::civil::Date;
use rustc_hash::FxHashMap;

use super::Inspection;
use super::observations::Observations;
use super::skipped::Skipped;
use crate::analysis::network::{Network, SEWER_ROLES};
use crate::analysis::study::Study;
use crate::settings::Role;
use crate::settings::fields::{condition as field, pipe};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Surveyed {
    Sewer(usize),
    Manhole(usize),
}

#[derive(Debug, Default)]
pub struct Inspections {
    latest: FxHashMap<Surveyed, Inspection>,
    /// What could not be used, a sentence for each kind.
    pub notes: Vec<String>,
}

impl Inspections {
    pub(super) fn read(study: &Study) -> Self {
        let network = &study.network;
        let (mut all, mut seen) = (Self::default(), Observations::new(network));
        let mut surveys = all.in_tables(network, &mut seen);
        let has_own = |role: &Role| {
            let mut fields =
                field::GRADES.into_iter().chain(field::QUICK_RATINGS).chain([field::INSPECTED]);
            fields.any(|field| network.column(*role, field).exists())
        };
        for role in SEWER_ROLES.into_iter().chain([Role::Manholes]).filter(has_own) {
            let asset = |row| match network.lines(role) {
                Some((_, first)) => Surveyed::Sewer(first + row),
                None => Surveyed::Manhole(row),
            };
            let own = |row| Some((asset(row), in_own_columns(network, &mut seen, role, row)?));
            surveys.extend((0..network.count(role)).filter_map(own));
        }
        let mut outdated = Skipped::default();
        for (asset, survey) in surveys {
            if let Surveyed::Sewer(sewer) = asset
                && study.predates_renewal(&network.sewers.pipes[sewer], survey.date)
            {
                outdated.add(&network.sewers.pipes[sewer].id);
                continue;
            }
            // Grades are not lost to a later survey that has none. On one date, the table's stands.
            let worth = |it: &Inspection| (it.likelihood().is_some(), it.date);
            if all.latest.get(&asset).is_none_or(|kept| worth(&survey) > worth(kept)) {
                all.latest.insert(asset, survey);
            }
        }
        let notes = [
            seen.unreadable.note("Quick ratings that could not be read, and were left out"),
            seen.ungraded.note("Observations with no grade, and no code in `defect_codes`, which count as no defect"),
            outdated.note("Surveys from before the pipe was lined or relaid, which were left out"),
        ];
        all.notes.extend(notes.into_iter().flatten());
        all
    }

    /// The rows of one asset on one day are one survey, such as from each end of a blocked pipe.
    fn in_tables(
        &mut self,
        network: &Network,
        seen: &mut Observations,
    ) -> Vec<(Surveyed, Inspection)> {
        let column = |field| network.column(Role::Inspections, field);
        let [mut unmatched, mut blank, mut orphans] = [(); 3].map(|()| Skipped::default());
        let mut days = BTreeMap::<(Surveyed, Option<Date>), Vec<usize>>::new();
        for row in 0..network.count(Role::Inspections) {
            let [id, from, to] =
                [field::ASSET, pipe::FROM, pipe::TO].map(|it| column(it).text(row));
            match id.and_then(|id| named(network, id)).or_else(|| between(network, from?, to?)) {
                Some(asset) => {
                    days.entry((asset, column(field::DATE).date(row))).or_default().push(row)
                }
                None => unmatched.add(id.or(from).unwrap_or_default()),
            }
        }
        let mut defects = BTreeMap::<&str, Vec<usize>>::new();
        for row in 0..network.count(Role::Defects) {
            let survey = network.column(Role::Defects, field::SURVEY).text(row);
            defects.entry(survey.unwrap_or_default()).or_default().push(row);
        }
        let mut surveys = Vec::new();
        let mut were_coded = Vec::new();
        for ((asset, date), rows) in days {
            let mut survey = Inspection { date, ..Inspection::default() };
            seen.add_to(&mut survey, Role::Inspections, &rows);
            let mut is_coded = rows.iter().any(|row| column(field::CODE).text(*row).is_some());
            for listed in
                rows.iter().filter_map(|row| defects.remove(column(field::SURVEY).text(*row)?))
            {
                seen.add_to(&mut survey, Role::Defects, &listed);
                is_coded = true;
            }
            if survey.likelihood().is_none() && date.is_none() && !is_coded {
                blank.add(column(field::ASSET).text(rows[0]).unwrap_or_default());
                continue;
            }
            were_coded.push(is_coded);
            surveys.push((asset, survey));
        }
        // Where the file grades its defects, a survey that logged only manholes and taps found none.
        let has_grades = network.count(Role::DefectCodes) == 0
            && surveys.iter().any(|(_, survey)| survey.defects.iter().any(Option::is_some));
        for ((_, survey), is_coded) in surveys.iter_mut().zip(were_coded) {
            if has_grades && is_coded && survey.likelihood().is_none() {
                survey.add_defect(0, 0, None);
            }
            survey.settle_kinds();
        }
        defects.keys().for_each(|survey| orphans.add(survey));
        let notes = [
            unmatched.note("Inspection rows that name no pipe or manhole, and were left out"),
            blank.note("Inspection rows with no usable grade, rating or date, which were left out"),
            orphans.note("Surveys in `defects` that match no usable row of `inspections`"),
        ];
        self.notes.extend(notes.into_iter().flatten());
        surveys
    }

    pub fn of(&self, sewer: usize) -> Option<&Inspection> {
        self.latest.get(&Surveyed::Sewer(sewer))
    }

    pub fn of_manhole(&self, row: usize) -> Option<&Inspection> {
        self.latest.get(&Surveyed::Manhole(row))
    }
}

fn in_own_columns(
    network: &Network,
    seen: &mut Observations,
    role: Role,
    row: usize,
) -> Option<Inspection> {
    let column = |field| network.column(role, field);
    let (date, quick) = (column(field::INSPECTED).date(row), seen.quick_ratings(role, row));
    let grades = field::GRADES.map(|field| column(field).number(row));
    let survey = Inspection { date, quick, grades, ..Inspection::default() };
    // With no date, a zero is more often an empty cell than a faultless pipe. Where no row has a
    // date, a rating that is spelt out in full is meant.
    let is_spelt_out = !column(field::INSPECTED).exists()
        && field::QUICK_RATINGS.iter().any(|field| column(*field).text(row) == Some("0000"));
    let has_defect = survey.worst(super::DefectKind::Overall).is_some_and(|(grade, _)| grade > 0);
    (date.is_some() || has_defect || is_spelt_out).then_some(survey)
}

/// Where a pipe and a manhole share an id, the pipe has it.
pub(super) fn named(network: &Network, id: &str) -> Option<Surveyed> {
    let row_in = |role| network.identities(role)?.row_of(id);
    let sewer =
        SEWER_ROLES.into_iter().find_map(|role| Some(row_in(role)? + network.lines(role)?.1));
    sewer.map(Surveyed::Sewer).or_else(|| row_in(Role::Manholes).map(Surveyed::Manhole))
}

/// The one pipe between two manholes, whichever way the camera went.
fn between(network: &Network, one: &str, other: &str) -> Option<Surveyed> {
    let (graph, ends) = (&network.graph, [network.node_of(one)?, network.node_of(other)?]);
    let links = ends.iter().flat_map(|node| graph.outlets(*node)).map(|link| &graph.links[link]);
    let mut joining = links.filter(|link| link.to() != link.from() && ends.contains(&link.to()));
    let only = joining.next().filter(|_| joining.next().is_none())?;
    Some(Surveyed::Sewer(only.pipe()))
}
