//! One pipe as the rules see it, with measurements that several rules share made only once.

use std::cell::{Cell, OnceCell};
use std::collections::BTreeMap;

use super::measure::{self, DepthPoint, EasementSection, Land, Neighbours, UnderBuildings};
use super::verdict::{Answer, Breach, amend, worst};
use super::{Check, Gap, Outcome, Verdict};
use crate::analysis::flows::PipeFlow;
use crate::analysis::hydraulics::Channel;
use crate::analysis::network::{
    End, Grade, Level, Lines, Network, Origin, Pipe, PressureGrid, SEWER_ROLES,
};
use crate::analysis::study::Study;
use crate::input::Column;
use crate::model::geometry::{Bounds, Coord, Indexed, Nearest, Shape, Span, Spans};
use crate::model::units::{Length, Size};
use crate::settings::Role;
use crate::settings::fields::{Field, pipe as field, water};
use crate::standards::{Axis, Fact, Facts, NoFacts, Severity};

/// A layer that ends farther off than this was made for some other place.
const FARTHEST_LAYER: f64 = 5000.0;

/// How far from a line each other layer's mains matter, under the standards in force.
pub struct SearchDistances(BTreeMap<Role, Length>);

impl SearchDistances {
    pub fn new(study: &Study) -> Self {
        let mut distances: BTreeMap<Role, Length> = BTreeMap::new();
        for rule in crate::rules::all() {
            let Check::PipesBeside(_, role, param, _) = rule.check else { continue };
            for limits in study.standards.limits(rule.id) {
                let most = distances.entry(role).or_default();
                *most = most.max(limits.greatest(param, &NoFacts).unwrap_or_default());
            }
        }
        Self(distances)
    }
}

pub struct Line<'a> {
    pub study: &'a Study,
    pub network: &'a Network,
    pub lines: &'a Lines,
    /// Its place in `lines`.
    pub number: usize,
    pub pipe: &'a Pipe,
    pub path: Shape<'a>,
    distances: &'a SearchDistances,
    neighbours: [OnceCell<Neighbours<'a>>; 3],
    land: OnceCell<Land>,
    under: OnceCell<Result<Option<UnderBuildings>, Gap>>,
    depth_points: OnceCell<Vec<DepthPoint>>,
    /// The reach of the last search for a building, and what it found.
    building: Cell<Option<(f64, Option<Nearest>)>>,
}

impl<'a> Line<'a> {
    pub fn new(
        study: &'a Study,
        distances: &'a SearchDistances,
        lines: &'a Lines,
        number: usize,
    ) -> Self {
        Self {
            study,
            network: &study.network,
            lines,
            number,
            pipe: &lines.pipes[number],
            path: lines.paths.get(number),
            distances,
            neighbours: Default::default(),
            land: OnceCell::new(),
            under: OnceCell::new(),
            depth_points: OnceCell::new(),
            building: Cell::new(None),
        }
    }

    pub fn is_sewer(&self) -> bool {
        SEWER_ROLES.contains(&self.pipe.role)
    }

    /// Whether it is from a developer's plans, whose figures are exact.
    pub fn is_proposed(&self) -> bool {
        self.network.is_proposed(self.pipe.role, self.pipe.row())
    }

    /// The sewer that a link of the network is part of.
    pub fn sewer_of(&self, link: usize) -> &'a Pipe {
        &self.network.sewers.pipes[self.network.graph.links[link].pipe()]
    }

    /// Its facts for the standard's tables, with one of them given.
    pub fn with_fact(&self, given: Axis, fact: Option<Fact>) -> impl Facts {
        move |axis| if axis == given { fact } else { self.fact(axis) }
    }

    pub fn number_in(&self, field: Field) -> Option<f64> {
        self.column(field).number(self.pipe.row())
    }

    pub fn column(&self, field: Field) -> Column<'a> {
        self.network.column(self.pipe.role, field)
    }

    pub fn flag(&self, field: Field) -> Answer {
        self.column(field).flag(self.pipe.row()).into()
    }

    pub fn quantity<Q: crate::model::units::Quantity>(&self, field: Field) -> Option<Q> {
        self.column(field).quantity(self.pipe.row())
    }

    pub fn nominal(&self) -> Result<Size, Gap> {
        self.pipe.nominal.ok_or(self.lacking(Gap::Diameter))
    }

    /// The worst over its reaches, of which a line that runs through manholes has several.
    pub fn over_reaches(&self, check: impl Fn(Grade) -> Outcome) -> Outcome {
        let judge = |grade: Option<Grade>| {
            let grade = grade.ok_or(self.lacking(Gap::Slope))?;
            match amend(check(grade), |breach| breach.resting_on_grade(grade))? {
                // One part of an unsurveyed run may be far flatter than the whole.
                Verdict::Passed if grade.origin.is_rough() => Err(Gap::Inverts),
                verdict => Ok(verdict),
            }
        };
        if self.pipe.stretches.is_empty() {
            return judge(self.pipe.grade);
        }
        worst(self.pipe.stretches.iter().map(|stretch| {
            let middle = self.path.point_at((stretch.start + stretch.end) / 2.0);
            amend(judge(stretch.grade), |breach| breach.at(middle))
        }))
    }

    /// A stub or a service that is drawn as a main is not held to a main's limits.
    pub fn unless_a_stub(&self, breach: Breach) -> Breach {
        if measure::is_stub(self.study, self.pipe) {
            breach.adding("it looks like a stub or a service").at_most(Severity::Note)
        } else {
            breach
        }
    }

    /// Why a value is not there: it was contested, or else for the usual reason.
    pub fn lacking(&self, usual: Gap) -> Gap {
        if self.pipe.is_contested { Gap::Contested } else { usual }
    }

    /// Half its outside width; nothing where its size is unknown.
    pub fn radius(&self) -> Length {
        self.pipe.outside_width().unwrap_or_default() / 2.0
    }

    /// From its outside to something that is this many metres from its centre line.
    pub fn clear_of(&self, metres: f64) -> Length {
        (Length::metres(metres) - self.radius()).max(Length::ZERO)
    }

    pub fn end_point(&self, end: End) -> Option<Coord> {
        self.path.ends().map(|ends| ends[end as usize])
    }

    /// Fails for a feature with no line to measure from.
    pub fn drawn(&self) -> Result<Shape<'a>, Gap> {
        if self.pipe.length > Length::ZERO { Ok(self.path) } else { Err(Gap::Geometry) }
    }

    /// Another layer, if it is there and reaches this part of the map.
    pub fn layer(&self, role: Role) -> Result<Indexed<'a>, Gap> {
        let layer = self.network.indexed(role).ok_or(Gap::no_layer(role))?;
        // Wells and zones are few and far between; the layers that cover a town are not.
        let covers_towns = matches!(
            role,
            Role::WaterMains | Role::Buildings | Role::Parcels | Role::RightsOfWay | Role::Streets
        );
        let start = Bounds::around(&self.drawn()?.coords()[..1]);
        let is_near = layer.extent().grown(FARTHEST_LAYER).meets(start);
        if is_near || !covers_towns { Ok(layer) } else { Err(Gap::BeyondLayer) }
    }

    /// The mains of `role` that run near or cross it. [`Role::Pipes`] stands for all sewers.
    pub fn neighbours(&self, role: Role) -> Result<&Neighbours<'a>, Gap> {
        let roles = [Role::WaterMains, Role::StormMains];
        let slot = roles.iter().position(|known| *known == role).unwrap_or(roles.len());
        if let Some(known) = self.neighbours[slot].get() {
            return Ok(known);
        }
        self.layer(role)?;
        let (others, _) = self.network.lines(role).ok_or(Gap::no_layer(role))?;
        let reach = self.distances.0.get(&role).copied().unwrap_or_default();
        Ok(self.neighbours[slot].get_or_init(|| measure::neighbours(self, others, reach)))
    }

    /// The nearest building wall within `reach` of the centre line, but for a station's own.
    pub fn nearest_building(&self, reach: Length) -> Result<Option<Nearest>, Gap> {
        let (buildings, reach) = (self.layer(Role::Buildings)?, reach.in_metres());
        if let Some((_, found)) = self.building.get().filter(|(searched, _)| *searched >= reach) {
            return Ok(found.filter(|found| found.distance <= reach));
        }
        let rank = |row| {
            (!self.is_own_station(buildings, row)).then(|| self.network.id(Role::Buildings, row))
        };
        let found = buildings.nearest(self.path, reach, rank);
        self.building.set(Some((reach, found)));
        Ok(found)
    }

    /// How much of it lies near the features of a layer: within each one's own `limit` of its
    /// centre line, which is at most `reach`.
    pub fn length_near(
        &self,
        role: Role,
        reach: Length,
        limit: impl Fn(usize) -> Option<Length>,
    ) -> Length {
        let (Ok(layer), mut spans) = (self.layer(role), Vec::new()) else { return Length::ZERO };
        for (segment, start) in self.path.segments() {
            layer.edges_near(segment, reach.in_metres(), |edge| {
                let near =
                    limit(edge.feature).and_then(|it| segment.within(edge.segment, it.in_metres()));
                let along = |fraction: f64| start + fraction * segment.length();
                spans.extend(near.map(|[from, to]| Span { from: along(from), to: along(to) }));
            });
        }
        Length::metres(Spans::united(spans, 0.0).length())
    }

    /// Whether a building houses the lift station at one of this pipe's ends.
    pub fn is_own_station(&self, buildings: Indexed, row: usize) -> bool {
        let ends = End::BOTH.into_iter().filter_map(|end| self.pipe.node(end));
        let nodes = ends.map(|node| &self.network.graph.nodes[node]);
        let mut stations = nodes.filter(|node| node.station().is_some()).filter_map(|node| node.at);
        stations.any(|at| buildings.shapes.get(row).holds(at))
    }

    pub fn under_buildings(&self) -> Result<Option<&UnderBuildings>, Gap> {
        let measure = || Ok(measure::under_buildings(self, self.layer(Role::Buildings)?));
        self.under.get_or_init(measure).as_ref().map(Option::as_ref).map_err(|gap| *gap)
    }

    pub fn land(&self) -> &Land {
        self.land.get_or_init(|| measure::land(self))
    }

    pub fn easement_sections(&self) -> Result<&[EasementSection], Gap> {
        self.land().sections.as_deref().map_err(|gap| *gap)
    }

    /// Depths at both ends and, with a terrain raster, between them.
    pub fn depth_points(&self) -> &[DepthPoint] {
        self.depth_points.get_or_init(|| measure::depth_points(self))
    }

    /// Whether its depth is known from end to end.
    pub fn has_both_depths(&self) -> bool {
        self.pipe.depth.iter().all(|depth| depth.get().is_some())
    }

    /// One end can fail a pipe, but it takes both to pass it.
    pub fn needing_both_depths(&self, outcome: Outcome) -> Outcome {
        if self.has_both_depths() { outcome } else { worst([outcome, Err(Gap::Depth)]) }
    }

    pub fn deepest(&self) -> Option<&DepthPoint> {
        self.depth_points().iter().reduce(|a, b| if b.depth > a.depth { b } else { a })
    }

    pub fn shallowest(&self) -> Option<&DepthPoint> {
        self.depth_points().iter().reduce(|a, b| if b.depth < a.depth { b } else { a })
    }

    /// A sewer's depth is to its invert, and a water or reuse main's to its top.
    pub fn depth_or_cover(&self, point: &DepthPoint) -> Length {
        point.depth - self.pipe.top_over_invert().filter(|_| !self.is_sewer()).unwrap_or_default()
    }

    /// From the terrain raster, or else between the ground levels at its ends.
    pub fn ground_at(&self, along: f64) -> Level {
        let terrain = self.path.point_at(along).and_then(|at| self.network.terrain_at(at));
        Level::new(terrain, Origin::Terrain).or(self.pipe.ground_at(along))
    }

    /// From its own field, or else from the `pavement` layer at that spot.
    pub fn paved_at(&self, at: Option<Coord>) -> Answer {
        let mapped = || Some(self.network.indexed(Role::Pavement)?.holds(at?));
        self.flag(field::PAVED).known().or_else(mapped).into()
    }

    /// The network of water or reuse mains that it is part of.
    pub fn grid(&self) -> Result<&'a PressureGrid, Gap> {
        self.drawn()?;
        self.network.pressure_grid(self.pipe.role, &self.study.settings.loads).ok_or(Gap::Geometry)
    }

    pub fn channel(&self) -> Result<Channel, Gap> {
        self.study.model.basis.channel(self.network, self.pipe).ok_or(Gap::Diameter)
    }

    /// A sewer's design flows.
    pub fn flow(&self) -> Result<PipeFlow, Gap> {
        let study = self.study;
        study.pipe_flows[self.number].ok_or_else(|| {
            let mut links = self.network.graph.links_of(self.number);
            let link = links.find(|link| study.flows.links[*link].is_none());
            link.map_or(Gap::Geometry, |link| Gap::no_flow(study, &study.flows, link))
        })
    }
}

impl Facts for Line<'_> {
    fn fact(&self, axis: Axis) -> Option<Fact> {
        match axis {
            Axis::Diameter => self.pipe.nominal.map(Fact::of),
            Axis::Depth => self.deepest().map(|deepest| Fact::of(deepest.depth)),
            Axis::Cover => {
                Some(Fact::of(self.pipe.least_depth().get()? - self.pipe.top_over_invert()?))
            }
            Axis::Material => self.pipe.material.map(|material| Fact::Word(material.into())),
            Axis::Paved => self.paved_at(self.path.centre()).known().map(Fact::flag),
            Axis::Residential => self.flag(water::RESIDENTIAL).known().map(Fact::flag),
            Axis::Flow if self.pipe.node(End::Upstream).is_none() => None,
            Axis::Flow => self.flow().ok().map(|flow| Fact::of(flow.demand.peak_wet)),
            Axis::Power => None,
        }
    }
}
