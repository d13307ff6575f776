//! One manhole as the rules see it, with the gravity mains that meet there.

use std::cell::Cell;

use super::verdict::{Answer, FALL_ACCURACY, SURVEY_ACCURACY, Verdict, worst};
use super::{Gap, Outcome};
use crate::analysis::network::{Access, End, Level, Manhole, Network, Pipe};
use crate::analysis::records::BELOW_OUTLET;
use crate::analysis::study::Study;
use crate::model::geometry::{Coord, Indexed, angle_between};
use crate::model::units::{Angle, Length, Size};
use crate::model::vocabulary::NodeKind;
use crate::settings::Role;
use crate::settings::fields::{Field, manhole as field, pipe};
use crate::standards::{Axis, Fact, Facts};

/// A gravity main where it meets a node.
#[derive(Clone, Copy)]
pub struct PipeEnd<'a> {
    pub pipe: &'a Pipe,
    pub invert: Level,
    /// The pipe's number, and the stretch of it next to the node.
    sighted: (usize, f64, f64),
}

impl<'a> PipeEnd<'a> {
    /// More pipes than this at one spot are a fault of the drawing.
    pub const MOST: usize = 24;

    /// The mains that enter a node (by their downstream `end`), or those that leave it.
    pub fn all_at(
        network: &'a Network,
        node: usize,
        end: End,
    ) -> impl Iterator<Item = PipeEnd<'a>> + Clone {
        let graph = &network.graph;
        let inlets = graph.inlets(node).filter(move |_| end == End::Downstream);
        let links = inlets
            .chain(graph.outlets(node).filter(move |_| end == End::Upstream))
            .map(|link| &graph.links[link]);
        links.filter(|link| link.from() != link.to()).filter_map(move |link| {
            let pipe = &network.sewers.pipes[link.pipe()];
            if !pipe.is_gravity_main() || network.sewers.twins[link.pipe()].is_some() {
                return None;
            }
            // Over a few metres, so that a stray last vertex does not set the direction.
            const SIGHT: f64 = 3.0;
            let (along, from, to) = match end {
                End::Upstream => (link.start, link.start, link.end.min(link.start + SIGHT)),
                End::Downstream => (link.end, link.start.max(link.end - SIGHT), link.end),
            };
            Some(PipeEnd { pipe, invert: pipe.invert_at(along), sighted: (link.pipe(), from, to) })
        })
    }

    pub fn lowest(ends: impl Iterator<Item = Self>) -> Option<Self> {
        let level =
            |end: &Self| end.invert.get().map_or(i64::MAX, |it| (it.in_metres() * 1e4) as i64);
        ends.min_by_key(|end| (level(end), &end.pipe.id))
    }

    /// The direction of flow there.
    fn heading(&self, network: &Network) -> Option<Coord> {
        let (number, from, to) = self.sighted;
        let path = network.sewers.paths.get(number);
        Some(path.point_at(to)? - path.point_at(from)?)
    }

    /// How far the flow turns from this pipe into the next.
    pub fn turn_to(&self, next: &Self, network: &Network) -> Angle {
        let headings = self.heading(network).zip(next.heading(network));
        Angle::radians(headings.map_or(0.0, |(from, to)| angle_between(from, to)))
    }

    /// What its levels can show of a step. Those of a developer's plans were not surveyed.
    pub fn accuracy(&self, network: &Network) -> Length {
        if network.is_proposed(self.pipe.role, self.pipe.row()) {
            SURVEY_ACCURACY
        } else {
            FALL_ACCURACY
        }
    }

    /// Its own recorded invert. An inferred one cannot be compared with another.
    pub fn own_invert(&self) -> Result<Length, Gap> {
        let gap = if self.invert.is_contested() { Gap::Contested } else { Gap::Inverts };
        self.invert.get().filter(|_| !self.invert.is_inferred()).ok_or(gap)
    }

    /// The level that is `share` of the way from its invert to its crown.
    pub fn level_at(&self, share: f64) -> Result<Length, Gap> {
        let height =
            if share == 0.0 { Size::ZERO } else { self.pipe.bore.ok_or(Gap::Diameter)?.height };
        Ok(self.own_invert()? + height.length() * share)
    }
}

pub struct ManholeView<'a> {
    pub study: &'a Study,
    pub network: &'a Network,
    /// None where there is no manhole layer.
    row: Option<usize>,
    pub record: Manhole,
    pub at: Option<Coord>,
    pub inlets: Vec<PipeEnd<'a>>,
    pub outlets: Vec<PipeEnd<'a>>,
    /// A search for water mains that reaches no farther than this is known to find no fault.
    pub(in crate::rules) clear_of_water: Cell<f64>,
}

impl<'a> ManholeView<'a> {
    /// None for a fitting, a cleanout or anything else in the layer that is not a manhole.
    pub fn new(study: &'a Study, row: usize) -> Option<Self> {
        let network = &study.network;
        let manhole = &network.manholes[row];
        let ends = |end| PipeEnd::all_at(network, manhole.node, end).take(PipeEnd::MOST).collect();
        (manhole.kind == NodeKind::Manhole).then(|| Self {
            study,
            network,
            row: Some(row),
            record: manhole.clone(),
            at: network.shape(Role::Manholes, row).centre(),
            inlets: ends(End::Downstream),
            outlets: ends(End::Upstream),
            clear_of_water: Cell::new(0.0),
        })
    }

    /// The manhole that a main is taken to enter, in a network with no layer of them.
    pub fn below(study: &'a Study, pipe: &Pipe) -> Option<Self> {
        let network = &study.network;
        let node = pipe
            .node(End::Downstream)
            .filter(|it| network.graph.nodes[*it].access == Access::Assumed)?;
        // A main that runs on through the spot is only tapped there.
        if network.graph.outlets(node).any(|link| network.graph.links[link].start > 0.0) {
            return None;
        }
        let ends = |end| PipeEnd::all_at(network, node, end).take(PipeEnd::MOST);
        let outlets: Vec<_> = ends(End::Upstream).collect();
        let invert =
            PipeEnd::lowest(outlets.iter().copied()).map(|it| it.invert).unwrap_or_default();
        let rim = pipe.ground[1];
        let record =
            Manhole { kind: NodeKind::Manhole, node, rim, invert, depth: rim - invert, twin: None };
        let inlets = ends(End::Downstream).filter(|inlet| std::ptr::eq(inlet.pipe, pipe)).collect();
        let (at, clear_of_water) = (network.graph.nodes[node].at, Cell::new(0.0));
        pipe.is_gravity_main().then_some(Self {
            study,
            network,
            row: None,
            record,
            at,
            inlets,
            outlets,
            clear_of_water,
        })
    }

    pub fn is_in_layer(&self) -> bool {
        self.row.is_some()
    }

    pub fn term<T: std::str::FromStr>(&self, field: Field) -> Option<T> {
        self.network.column(Role::Manholes, field).term(self.row?)
    }

    /// The worst over its inlets, each checked against the outlet.
    pub fn over_inlets(&self, check: impl Fn(&PipeEnd<'a>, &PipeEnd<'a>) -> Outcome) -> Outcome {
        let Some(outlet) = self.outlet() else { return Ok(Verdict::NotApplicable) };
        worst(self.inlets.iter().map(|inlet| match (outlet.invert - inlet.invert).get() {
            // That is a fault of the records, and reported as one.
            Some(climb) if climb > BELOW_OUTLET && inlet.pipe.is_contested => Err(Gap::Contested),
            _ => check(inlet, &outlet),
        }))
    }

    pub fn flag(&self, field: Field) -> Answer {
        self.row.and_then(|row| self.network.column(Role::Manholes, field).flag(row)).into()
    }

    pub fn diameter(&self) -> Option<Size> {
        self.network.column(Role::Manholes, field::DIAMETER).quantity(self.row?)
    }

    pub fn layer(&self, role: Role) -> Result<(Indexed<'a>, Coord), Gap> {
        let layer = self.network.indexed(role).ok_or(Gap::no_layer(role))?;
        Ok((layer, self.at.ok_or(Gap::Geometry)?))
    }

    pub fn paved(&self) -> Answer {
        let mapped = || self.layer(Role::Pavement).ok().map(|(pavement, at)| pavement.holds(at));
        self.flag(pipe::PAVED).known().or_else(mapped).into()
    }

    /// The size of its largest main, where all their sizes are known.
    pub fn largest_main(&self) -> Option<Size> {
        let sizes = self.inlets.iter().chain(&self.outlets).map(|end| end.pipe.nominal);
        sizes.reduce(|a, b| Some(a?.max(b?))).flatten()
    }

    /// The way out that flow takes first: the lowest. None at the end of the network.
    pub fn outlet(&self) -> Option<PipeEnd<'a>> {
        PipeEnd::lowest(self.outlets.iter().copied())
    }
}

impl Facts for ManholeView<'_> {
    fn fact(&self, axis: Axis) -> Option<Fact> {
        match axis {
            Axis::Diameter => self.largest_main().map(Fact::of),
            Axis::Depth if self.record.depth.is_contested() => None,
            Axis::Depth => self.record.depth.get().map(Fact::of),
            Axis::Paved => self.paved().known().map(Fact::flag),
            _ => None,
        }
    }
}
