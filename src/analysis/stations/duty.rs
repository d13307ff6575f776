//! What the pumps deliver, alone and together.

use rustc_hash::FxHashMap;

use super::{Known, Lack, OperatingCase, Pump, Station, greatest};
use crate::analysis::hydraulics::greatest_where;
use crate::model::units::{Flow, Length, Quantity};
use crate::settings::fields::station as field;

/// Stations on one main settle within a few rounds, unless one nearly shuts another out.
const MOST_ROUNDS: usize = 60;
const UNSETTLED: &str =
    "Its flow against the other stations on its main did not settle, and is approximate.";

/// Where some pumps meet the system.
#[derive(Debug, Clone, Copy)]
pub struct OperatingPoint {
    pub flow: Flow,
    pub head: Known<Length>,
    /// Whether it comes from a pump curve, and not from nameplates alone.
    pub is_from_curve: bool,
}

/// What the rules and the flows below go by.
#[derive(Debug, Clone)]
pub struct Duty {
    /// Places among the pumps, from the smallest to the largest.
    pub order: Vec<usize>,
    /// With the largest pump out, at the hardest condition.
    pub firm: Known<Flow>,
    /// The pumps that [`Station::running`] gives, at the hardest condition.
    pub design: Known<OperatingPoint>,
    /// The same pumps at the easiest condition.
    pub most: Known<Flow>,
    /// The smallest pump at the hardest condition, with the main to itself.
    pub scouring: Known<Flow>,
    /// Every pump at the easiest condition.
    pub all: Known<Flow>,
}

impl Duty {
    /// The greatest flow that the sewer below gets without the standby pump.
    pub fn greatest(&self) -> Option<Flow> {
        self.most.into_iter().chain(self.firm).reduce(Flow::max)
    }

    pub(super) fn unsolved(pumps: usize) -> Self {
        let lack = Lack::Field(field::PUMP_CAPACITY.name);
        Self {
            order: (0..pumps).collect(),
            firm: Err(lack),
            design: Err(lack),
            most: Err(lack),
            scouring: Err(lack),
            all: Err(lack),
        }
    }
}

impl Station {
    pub fn system_head(&self, flow: Flow, condition: OperatingCase) -> Known<Length> {
        let friction = self.friction.as_ref().map_err(|lack| *lack)?;
        Ok(self.lift.as_ref().map_err(|lack| *lack)?.head(friction, flow, condition))
    }

    /// From the curves where they and the system are known; else from the nameplates.
    pub fn operating_point(
        &self,
        pumps: &[usize],
        condition: OperatingCase,
    ) -> Known<OperatingPoint> {
        let pumps = pumps.iter().map(|place| &self.pumps.units[*place]);
        let on_nameplates = || {
            let flow = pumps.clone().map(Pump::nameplate).sum::<Known<Flow>>()?;
            Ok(OperatingPoint {
                flow,
                head: self.system_head(flow, condition),
                is_from_curve: false,
            })
        };
        if pumps.clone().all(|pump| pump.curve.is_none()) {
            return on_nameplates();
        }
        self.on_curves(pumps.clone(), condition).or_else(|lack| on_nameplates().or(Err(lack)))
    }

    pub(super) fn on_curves<'a>(
        &self,
        pumps: impl Iterator<Item = &'a Pump> + Clone,
        condition: OperatingCase,
    ) -> Known<OperatingPoint> {
        let delivered = |head: Length| -> Known<Flow> {
            let of_pump = |pump: &Pump| match &pump.curve {
                Some(curve) => Ok(curve.flow_at(head)),
                None => pump.nameplate(),
            };
            pumps.clone().map(of_pump).sum()
        };
        let most = delivered(self.system_head(Flow::ZERO, condition)?)?;
        let is_delivered = |flow: f64| {
            let head = self.system_head(Flow::from_si(flow), condition);
            head.and_then(delivered).is_ok_and(|delivered| delivered.si() >= flow)
        };
        let flow = Flow::from_si(greatest_where(most.si(), 40, is_delivered));
        // A hair above the root, so that the cliff before a curve's first point is seen.
        let head = self.system_head(flow * (1.0 + 1e-9), condition)?;
        let mut curves = pumps.clone().filter_map(|pump| pump.curve.as_ref());
        match curves.all(|curve| curve.covers(head)) {
            true => Ok(OperatingPoint { flow, head: Ok(head), is_from_curve: true }),
            false => Err(Lack::CurveRange),
        }
    }

    pub fn flow_of(&self, pumps: &[usize], condition: OperatingCase) -> Known<Flow> {
        Ok(self.operating_point(pumps, condition)?.flow)
    }

    /// The most that one pump delivers, running alone.
    pub fn flow_alone(&self, pump: usize) -> Known<Flow> {
        let flow = self.flow_of(&[pump], OperatingCase::EASIEST)?;
        if flow > Flow::ZERO { Ok(flow) } else { Err(Lack::NoDelivery) }
    }

    /// That of the largest pump.
    pub fn greatest_flow_alone(&self) -> Known<Flow> {
        greatest(self.pumps.kinds().map(|(place, _)| self.flow_alone(place)))
    }

    /// All but the largest pump; or the only one, or the one that stands for an unknown number.
    pub fn running(&self) -> &[usize] {
        &self.duty.order[..(self.duty.order.len() - 1).max(1)]
    }

    /// The pumps that the controls can have running at once: one for each start level, and no
    /// fewer than [`Self::running`]. They are the largest, since pumps take turns to lead.
    pub fn started(&self) -> &[usize] {
        let order = &self.duty.order;
        &order[order.len() - self.well.starts.len().clamp(self.running().len(), order.len())..]
    }

    /// Those, or both of a pair whose records do not say whether the second one starts.
    pub fn possibly_started(&self) -> &[usize] {
        if self.duty.order.len() == 2 { &self.duty.order } else { self.started() }
    }

    /// The most that some pumps deliver while the other stations on their main run.
    pub(super) fn flow_with_others(&self, pumps: &[usize]) -> Known<Flow> {
        self.flow_of(pumps, SHARED[1]).or(self.flow_of(pumps, OperatingCase::EASIEST))
    }

    /// Each kind of pump alone, and then two, three and so on, the smaller first.
    pub fn combinations(&self) -> Vec<Vec<usize>> {
        let is_kind = |place: &&usize| self.pumps.kinds().any(|(kind, _)| kind == **place);
        let alone = self.duty.order.iter().filter(is_kind).map(|place| vec![*place]);
        let together = (2..=self.duty.order.len()).map(|count| self.duty.order[..count].to_vec());
        alone.chain(together).collect()
    }

    /// The head at the design flow; else the rated head, which is then labelled as such.
    pub fn total_dynamic_head(&self) -> Known<Length> {
        let rated = || self.pumps.units[self.duty.order[0]].record.get(field::PUMP_HEAD);
        self.duty.design.and_then(|point| point.head).or_else(|lack| rated().or(Err(lack)))
    }

    pub fn is_grinder(&self) -> Option<bool> {
        self.site.flag(field::GRINDER)
    }

    fn rank_pumps(&mut self) {
        let alone = OperatingCase::HARDEST_ALONE;
        let flows: Vec<f64> = (0..self.pumps.units.len())
            .map(|place| self.flow_of(&[place], alone).map_or(0.0, Flow::si))
            .collect();
        self.duty.order.sort_by(|a, b| flows[*a].total_cmp(&flows[*b]));
        self.duty.scouring = self.flow_of(&self.duty.order[..1], alone);
    }

    fn settle_duty(&mut self) {
        let design = self.operating_point(self.running(), OperatingCase::HARDEST);
        let most = self.flow_of(self.running(), OperatingCase::EASIEST);
        let firm = self.pumps.count.and_then(|count| match count {
            1 => design.map(|_| Flow::ZERO),
            _ => design.map(|point| point.flow),
        });
        self.duty = Duty {
            firm,
            design,
            most,
            all: self.pumps.count.and(self.flow_of(&self.duty.order, OperatingCase::EASIEST)),
            ..self.duty.clone()
        };
    }
}

/// The conditions at which stations on one main are solved together: rough, and then smooth.
const SHARED: [OperatingCase; 2] =
    [OperatingCase::HARDEST, OperatingCase { with_others: true, ..OperatingCase::EASIEST }];

/// Solves every station, each against the flow that the others put through its main.
pub(super) fn solve(stations: &mut [Station]) {
    stations.iter_mut().for_each(Station::rank_pumps);
    let mut totals: FxHashMap<usize, [Flow; 2]> = FxHashMap::default();
    let mut flows = vec![[Flow::ZERO; 2]; stations.len()];
    let alone =
        |it: &Station| it.flow_of(&it.duty.order, OperatingCase::EASIEST).unwrap_or_default();
    let greatest: Vec<Flow> = stations.iter().map(alone).collect();
    for round in 1..=MOST_ROUNDS {
        let mut has_moved = false;
        for ((station, flows), greatest) in stations.iter_mut().zip(&mut flows).zip(&greatest) {
            let Ok(route) = &station.route else { continue };
            let others = route.legs.iter().map(|leg| {
                let total = totals.get(&leg.link).copied().unwrap_or_default();
                [0, 1].map(|side| match total[side] - flows[side] * leg.share {
                    others if others > total[side] * 1e-9 => others,
                    _ => Flow::ZERO,
                })
            });
            if let Ok(friction) = &mut station.friction {
                friction.share_with(others, *greatest);
            }
            // Few of the grinder pumps on a pressure sewer run at once.
            if station.is_grinder() == Some(true) {
                continue;
            }
            for (side, condition) in SHARED.into_iter().enumerate() {
                let flow = station.flow_of(station.running(), condition).unwrap_or(flows[side]);
                let change = flow - std::mem::replace(&mut flows[side], flow);
                has_moved |= change.abs() > flow * 1e-7;
                if round == MOST_ROUNDS && condition.is_rough && change.abs() > flow * 1e-4 {
                    station.notes.push(UNSETTLED.to_owned());
                }
                for leg in &route.legs {
                    totals.entry(leg.link).or_default()[side] += change * leg.share;
                }
            }
        }
        if !has_moved {
            break;
        }
    }
    stations.iter_mut().for_each(Station::settle_duty);
}
