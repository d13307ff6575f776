//! The head that a station's pumps work against.

use super::{Friction, Known, Lack, OperatingCase, Route, StationValues, WetWell};
use crate::analysis::network::{Level, Network, Origin};
use crate::model::units::{Flow, Length};
use crate::settings::Role;
use crate::settings::fields::{pipe, station as field};

/// No sewage pump lifts this far, or has its outlet so far below it: one of the levels is wrong.
const GREATEST_LIFT: Length = Length::metres(300.0);

/// The levels that the pumps lift from and to.
#[derive(Debug, Clone)]
pub struct Lift {
    pub off: Length,
    pub on: Length,
    pub discharge: Level,
    /// The highest recorded invert, where that is above the discharge, and the legs before it.
    pub summit: Option<(Length, usize)>,
}

impl Lift {
    pub(super) fn new(
        network: &Network,
        route: Known<&Route>,
        site: &StationValues,
        well: &WetWell,
    ) -> Known<Self> {
        let (off, on) = (well.off()?, well.off()? + well.range()?);
        let discharge = match site.get(field::DISCHARGE_LEVEL) {
            Ok(level) => Level::recorded(Some(level)),
            Err(_) => discharge_level(network, route?),
        };
        let level = discharge.get().ok_or(Lack::MainField(pipe::DOWNSTREAM_INVERT.name))?;
        if !well.is_on_datum || (level - off).abs() > GREATEST_LIFT {
            return Err(Lack::Datum);
        }
        let legs = route.map_or(&[][..], |route| &route.legs);
        let feet = (1..)
            .zip(legs)
            .filter_map(|(count, leg)| Some((known_invert(network, leg.link, true).get()?, count)));
        let summit = feet
            .filter(|(invert, _)| *invert > level && *invert - off <= GREATEST_LIFT)
            .reduce(|highest, next| if next.0 > highest.0 { next } else { highest });
        Ok(Self { off, on, discharge, summit })
    }

    pub fn water_level(&self, condition: OperatingCase) -> Length {
        if condition.is_low { self.off } else { self.on }
    }

    /// The head at no flow.
    pub fn static_head(&self, condition: OperatingCase) -> Length {
        let top = self.summit.map(|(level, _)| level).or(self.discharge.get());
        top.unwrap_or_default() - self.water_level(condition)
    }

    /// Enough to reach the end of the main, and to pass its summit.
    pub fn head(&self, friction: &Friction, flow: Flow, condition: OperatingCase) -> Length {
        let to_end = self.discharge.get().unwrap_or_default() + friction.loss(flow, condition);
        let over_summit = self.summit.map_or(to_end, |(level, legs)| {
            level + friction.losses(flow, condition).take(legs).sum()
        });
        to_end.max(over_summit) - self.water_level(condition)
    }
}

/// The invert at the head or the foot of a link, where that is an end of its pipe: a force main
/// need not run straight between them.
pub(super) fn known_invert(network: &Network, link: usize, at_foot: bool) -> Level {
    let pipe = network.graph.links[link].pipe();
    let mut links = network.graph.links_of(pipe);
    let end = if at_foot { links.last() } else { links.next() };
    let invert = network.sewers.pipes[pipe].invert[usize::from(at_foot)];
    if end == Some(link) { invert } else { Level::default() }
}

/// The highest of the ends. One with no invert takes the level of what receives it.
fn discharge_level(network: &Network, route: &Route) -> Level {
    let graph = &network.graph;
    let at_end = |&(node, _): &(usize, f64)| {
        let arriving = route.legs.iter().filter(|leg| graph.links[leg.link].to() == node);
        let own = arriving.map(|leg| known_invert(network, leg.link, true));
        let sewers = graph.drains(node).filter(|_| graph.nodes[node].station().is_none());
        let well = graph.nodes[node].station().and_then(|row| {
            network.column(Role::Stations, field::PUMP_ON_LEVEL).quantity::<Length>(row)
        });
        let received = sewers.map(|link| known_invert(network, link, false));
        let received = received.fold(Level::recorded(well), Level::or);
        own.fold(Level::default(), Level::or).or(received.at_best(Origin::Manhole))
    };
    route.ends.iter().map(at_end).reduce(|a, b| a.with(b, Length::max)).unwrap_or_default()
}
