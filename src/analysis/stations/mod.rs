//! Lift stations and their force mains.

mod duty;
mod friction;
mod machinery;
mod mains;
mod missing_values;
mod outage;
mod profile;
mod pump_type;
mod pumps;
mod receiving;
mod route;
mod storage;
mod system;
mod variable_speed;
mod well;

use std::collections::BTreeMap;

use rayon::prelude::*;

pub use duty::{Duty, OperatingPoint};
pub use friction::{Friction, OperatingCase};
pub use mains::{Pumping, Stretch};
pub use missing_values::{AtLeast, Known, Lack, StationValues, greatest};
pub use outage::{Certainty, Spill};
pub use profile::Profile;
pub use pump_type::PumpType;
pub use pumps::{Pump, Pumps};
pub use receiving::Receiver;
pub use route::{Leg, Route};
pub use storage::Period;
pub use system::Lift;
pub use well::WetWell;

use crate::analysis::flows::{Demand, Flows, Model};
use crate::analysis::network::Network;
use crate::model::units::{Flow, Time};
use crate::settings::Role;
use crate::settings::fields::station as field;
use crate::standards::Standards;
use crate::standards::station::{HIGH_POINT_RISE, USUAL_MANHOLE};

/// What is worked out about the stations.
#[derive(Default)]
pub struct Stations {
    /// By row of the `stations` layer.
    pub all: Vec<Station>,
    /// By link, for the force mains that a station feeds.
    pub stretches: BTreeMap<usize, Stretch>,
    /// What was set aside or decided in reading them, a sentence each.
    pub notes: Vec<String>,
}

pub struct Station {
    pub row: usize,
    pub site: StationValues,
    pub pumps: Pumps,
    pub pump_type: Option<PumpType>,
    /// It is one house's grinder pump, which the criteria for lift stations leave out.
    pub is_house_pump: bool,
    pub well: WetWell,
    pub route: Known<Route>,
    pub friction: Known<Friction>,
    pub lift: Known<Lift>,
    pub profile: Known<Profile>,
    pub duty: Duty,
    pub inflow: Known<Inflow>,
    pub receiver: Known<Receiver>,
    /// With the pumps off.
    pub spill: Known<Spill>,
    /// By [`Period`].
    main_detentions: [AtLeast<Time>; 2],
    /// What was set aside or decided in reading it, a sentence each.
    pub notes: Vec<String>,
}

#[derive(Debug, Clone, Copy)]
pub struct Inflow {
    pub demand: Demand,
    pub minimum: Known<Flow>,
}

impl Stations {
    /// Works out all that does not depend on the inflows.
    pub fn new(network: &Network, standards: &Standards) -> Self {
        let mut notes = Vec::new();
        let pump_rows = pumps::rows_by_station(network, &mut notes);
        if pump_rows.is_empty() {
            return Self { notes, ..Self::default() };
        }
        let forks = route::Forks::new(network);
        let read = |(row, pump_rows): (usize, &Vec<usize>)| {
            let route = forks.route(network.station_nodes[row]);
            let station = Station::read(network, standards, row, pump_rows, route);
            let usual = standards.station_constant(USUAL_MANHOLE).unwrap_or_default();
            Station { spill: outage::spill(network, &station, usual), ..station }
        };
        let mut all: Vec<Station> = pump_rows.par_iter().enumerate().map(read).collect();
        duty::solve(&mut all);
        for station in &mut all {
            station.note_unused_curves();
            let id = network.id(Role::Stations, station.row);
            notes.extend(station.notes.iter().map(|note| format!("Station {id}: {note}")));
        }
        Self { stretches: mains::stretches(network, standards, &all), all, notes }
    }

    /// Works out the rest, once the network's flows are known.
    pub fn take_inflows(
        &mut self,
        network: &Network,
        _standards: &Standards,
        model: &Model,
        flows: &Flows,
    ) {
        self.all.par_iter_mut().for_each(|station| {
            station.inflow = inflow(model, flows, station.row);
            station.is_house_pump = station.serves_one_lot(model);
            station.receiver = receiving::fullest(network, model, flows, station);
        });
        for stretch in self.stretches.values_mut() {
            [stretch.minimum, stretch.average] = Period::BOTH.map(|period| {
                let parts = stretch.feeders.iter();
                parts.map(|(row, share)| Ok(self.all[*row].inflow_at(period)? * *share)).sum()
            });
        }
        for row in 0..self.all.len() {
            self.all[row].main_detentions =
                Period::BOTH.map(|period| self.time_in_main(&self.all[row], period));
        }
    }

    /// The stretches of one pipe, from upstream.
    pub fn along<'a>(
        &'a self,
        network: &'a Network,
        pipe: usize,
    ) -> impl Iterator<Item = &'a Stretch> + Clone {
        network.graph.links_of(pipe).filter_map(|link| self.stretches.get(&link))
    }

    /// The stretches that a station's flow takes.
    pub fn below<'a>(
        &'a self,
        station: &'a Station,
    ) -> Known<impl Iterator<Item = &'a Stretch> + Clone> {
        let route = station.route.as_ref().map_err(|lack| *lack)?;
        Ok(route.legs.iter().map(|leg| &self.stretches[&leg.link]))
    }
}

fn inflow(model: &Model, flows: &Flows, row: usize) -> Known<Inflow> {
    let rates = model.basis.rates.as_ref().ok_or(Lack::FlowBasis)?;
    let demand =
        flows.station_inflows[row].and_then(|carried| model.basis.station_demand(&carried));
    match demand.ok_or(Lack::Loads)? {
        demand if demand.peak_wet <= Flow::ZERO => Err(Lack::NoLoadAbove),
        demand => {
            Ok(Inflow { demand, minimum: rates.minimum(demand.average).ok_or(Lack::MinimumFlow) })
        }
    }
}

impl Station {
    fn read(
        network: &Network,
        standards: &Standards,
        row: usize,
        pump_rows: &[usize],
        route: Known<Route>,
    ) -> Self {
        let (mut site, mut notes) = (StationValues::default(), Vec::new());
        site.read(network, Role::Stations, row, field::OF_SITE);
        let pump_type = network.column(Role::Stations, field::PUMP_TYPE).text(row);
        let pump_type = pump_type.and_then(PumpType::named);
        if let Some(kind) = pump_type {
            site.supply(field::GRINDER, f64::from(kind == PumpType::Grinder));
        }
        let roughness = standards.roughness_range();
        let pumps = Pumps::read(network, row, pump_rows, roughness.map(|[c, _]| c), &mut notes);
        let well = WetWell::read(network, network.station_nodes[row], &site, &pumps);
        let way = route.as_ref().map_err(|lack| *lack);
        let lift = Lift::new(network, way, &site, &well);
        if well.range() == Err(Lack::LevelOrder) {
            notes.push("Its start level is not above its stop level, so neither was used.".into());
        } else if !well.is_on_datum || matches!(lift, Err(Lack::Datum)) {
            notes.push(
                "Its control levels are far from the pipes' levels, so only their differences were used."
                    .into(),
            );
        }
        let rise = standards.station_constant(HIGH_POINT_RISE);
        let rise = rise.ok_or(Lack::Constant(HIGH_POINT_RISE.name));
        Self {
            row,
            friction: way.and_then(|route| Friction::new(route, &site, roughness)),
            profile: way.and_then(|route| Profile::new(network, route, rise?)),
            duty: Duty::unsolved(pumps.units.len()),
            inflow: Err(Lack::Loads),
            receiver: Err(Lack::Loads),
            spill: Err(Lack::Inapplicable),
            main_detentions: [AtLeast::sum([Err(Lack::Loads)]); 2],
            site,
            pumps,
            pump_type,
            is_house_pump: false,
            well,
            route,
            lift,
            notes,
        }
    }

    fn note_unused_curves(&mut self) {
        let has_curve = |place: &usize| self.pumps.units[*place].curve.is_some();
        let is_unused = |condition| {
            self.operating_point(self.running(), condition).is_ok_and(|point| !point.is_from_curve)
        };
        if self.running().iter().any(has_curve) && OperatingCase::CORNERS.into_iter().any(is_unused)
        {
            let lack = self.system_head(Flow::ZERO, OperatingCase::HARDEST).err();
            self.notes.push(format!(
                "Its nameplate flow stands in where its curve gives no operating point ({}).",
                lack.unwrap_or(Lack::CurveRange)
            ));
        }
    }
}
