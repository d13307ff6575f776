//! Each station's calculation sheet, in a form that text, JSON and the page all show.

use serde::Serialize;
use serde_json::{Map, Value};

use super::checks::{self, CheckRow};
use super::entry::{Figure, IntoFigure, Section, Writer};
use super::{force_main, heads, machinery, missing, storage};
use crate::audit::Audit;
use crate::config::Role;
use crate::config::fields::station as field;
use crate::sheet::{Cell, Sheet};
use crate::standards::COMMON;
use crate::standards::flow::{PEAKING, PER_PERSON};
use crate::stations::{Period, Station};
use crate::study::Study;
use crate::units::{Flow, Length, Measure, Power, Share};

#[derive(Serialize)]
pub struct Calculations {
    pub(super) version: &'static str,
    pub(super) standards: Vec<String>,
    pub(super) stations: Vec<StationSheet>,
    pub(super) assumptions: Vec<String>,
}

#[derive(Serialize)]
pub(super) struct StationSheet {
    #[serde(skip)]
    pub row: usize,
    #[serde(skip)]
    pub id: String,
    /// Its row of `stations.csv`.
    #[serde(flatten)]
    pub columns: Map<String, Value>,
    pub notes: Vec<String>,
    pub checks: Vec<CheckRow>,
    pub sections: Vec<Section>,
    /// The fields to fill in.
    pub missing: Vec<String>,
}

impl Calculations {
    /// For these rows of the `stations` layer.
    pub fn new(audit: &Audit, rows: &[usize]) -> Self {
        let study = audit.study;
        let (table, findings) = (super::sheet(study), checks::by_asset(audit));
        let sheet = |&row: &usize| {
            let station = &study.stations.all[row];
            let mut sections = vec![
                capacity(study, station),
                storage::section(study, station),
                heads::section(study, station),
                force_main::section(study, station),
            ];
            sections.extend(machinery::sections(study, station));
            StationSheet {
                row,
                id: study.network.id(Role::Stations, row).into_string(),
                columns: columns(&table, row),
                notes: station.notes.clone(),
                checks: checks::of(audit, &findings, station),
                sections,
                missing: missing::names(study, station),
            }
        };
        let packs = study.standards.packs.iter().filter(|pack| pack.name != COMMON);
        Self {
            version: env!("CARGO_PKG_VERSION"),
            standards: packs.map(|pack| format!("{}: {}", pack.name, pack.title)).collect(),
            stations: rows.iter().map(sheet).collect(),
            assumptions: assumptions(audit),
        }
    }
}

fn columns(table: &Sheet, row: usize) -> Map<String, Value> {
    let value = |cell| match cell {
        Cell::Null => Value::Null,
        Cell::Integer(number) => number.into(),
        Cell::Real(number) => number.into(),
        Cell::Flag(flag) => flag.into(),
        Cell::Text(text) => text.into(),
    };
    table.columns.iter().map(|column| (column.name.clone(), value((column.cell)(row)))).collect()
}

/// Those that bear on stations.
fn assumptions(audit: &Audit) -> Vec<String> {
    let Study { model, standards, .. } = audit.study;
    let sections = standards.packs.iter().filter_map(|pack| pack.station.as_ref());
    let rules = audit.rules.iter().flat_map(|rule| rule.limits.iter().copied());
    let limits = model.basis.rates.iter().map(|rates| &rates.limits).chain(sections).chain(rules);
    let assumed = limits.flat_map(|limits| {
        limits.assumed.iter().map(|line| format!("{}: {line}", limits.standard))
    });
    let overrides = standards.overrides.iter().map(ToString::to_string);
    let mut all: Vec<String> =
        model.loads.assumptions.iter().cloned().chain(overrides).chain(assumed).collect();
    let mut seen = std::collections::BTreeSet::new();
    all.retain(|line| seen.insert(line.clone()));
    all
}

fn capacity(study: &Study, station: &Station) -> Section {
    let mut sheet = Writer::new(study, "Inflow and capacity");
    inflows(&mut sheet, station);
    sheet
        .entry("Pumps", station.pumps.count.map(|count| Measure::number(count as f64)))
        .under_rule("station-pumps");
    let are_alike = station.pumps.kinds().count() == 1;
    for (_, pump) in station.pumps.kinds() {
        let name = if are_alike { "each pump".to_owned() } else { format!("pump {}", pump.name) };
        if pump.curve.is_none() || pump.nameplate().is_ok() {
            sheet.entry(&format!("Nameplate flow of {name}"), pump.nameplate());
        }
        sheet.entry(&format!("Motor of {name}"), pump.record.get::<Power>(field::MOTOR_POWER));
        if let Ok(head) = pump.record.get::<Length>(field::PUMP_HEAD) {
            sheet.entry(&format!("Rated head of {name}"), Ok(head));
        }
    }
    let source = match station.duty.design {
        Ok(point) if point.is_from_curve => {
            "all pumps but the largest, where their curve meets the old main's at the stop level"
        }
        _ => "the nameplate flows of all pumps but the largest",
    };
    sheet.entry("Firm capacity", station.duty.firm).formula(source).under_rule("station-capacity");
    let (firm, peak) = (station.duty.firm, station.inflow.map(|inflow| inflow.demand.peak_wet));
    if firm != Ok(Flow::ZERO) {
        sheet
            .entry("Firm capacity used", firm.and_then(|firm| Ok(Share::ratio(peak? / firm))))
            .formula("wet peak / firm capacity")
            .under_rule("station-capacity");
    }
    sheet.finish()
}

fn inflows(sheet: &mut Writer, station: &Station) {
    let study = sheet.study;
    let rates = study.model.basis.rates.as_ref();
    let cite = |limits: &crate::standards::Limits| format!("{} {}", limits.standard, limits.clause);
    let clause = rates.map(|rates| cite(&rates.limits)).unwrap_or_default();
    let mut sections = study.standards.packs.iter().filter_map(|pack| pack.flow.as_ref());
    let for_stations = sections.find(|limits| limits.has(PEAKING) && !limits.has(PER_PERSON));
    let peak_clause = for_stations.map_or(clause.clone(), cite);
    let demand = station.inflow.map(|inflow| inflow.demand);
    let average = station.inflow_at(Period::Average);
    let is_estimated = demand.is_ok_and(|demand| demand.trust.is_estimated);
    let is_metered = demand.is_ok_and(|demand| demand.trust.is_metered);
    sheet
        .entry("Minimum inflow", station.inflow_at(Period::Minimum))
        .formula("the standard's minimum factor × average")
        .input(
            "factor",
            average.and_then(|average| Ok(Measure::number(station.inflow?.minimum? / average))),
        )
        .clause(clause.clone());
    let labelled = |flow: Flow| {
        flow.figure(study).noting("estimated", is_estimated).noting("metered", is_metered)
    };
    sheet
        .entry("Average inflow", average.map(labelled))
        .formula("the sum of the loads above")
        .clause(clause);
    let carried = study.flows.station_inflows[station.row].ok_or(crate::stations::Lack::Loads);
    let factor = |base: Flow| {
        let peaking = rates.map(|rates| rates.station_peaking).filter(|_| base > Flow::ZERO);
        peaking.map_or(Figure::text("–"), |peaking| {
            Measure::number(peaking.peak(base) / base).figure(study)
        })
    };
    for (name, fixed, flow, part) in [
        (
            "Dry-weather peak",
            "pumped or unpeaked flow",
            demand.map(|demand| demand.peak_dry),
            carried.map(|carried| carried.dry),
        ),
        (
            "Wet-weather peak",
            "infiltration, and pumped or unpeaked flow",
            demand.map(|demand| demand.peak_wet),
            carried.map(|carried| carried.wet),
        ),
    ] {
        sheet
            .entry(name, flow)
            .formula(&format!("P F + U: F is the average that is peaked, and U {fixed}"))
            .input("P", part.map(|part| factor(part.base)))
            .input("F", part.map(|part| part.base))
            .input("U", part.map(|part| part.fixed))
            .clause(peak_clause.clone());
    }
}
