//! The layers as one connected network, with their values as recorded.

mod assets;
mod build;
mod easement_lines;
mod graph;
mod identity;
mod join;
mod layer_index;
mod level;
mod loops;
mod manholes;
mod orient;
mod pipes;
mod place_name;
mod premises;
mod pressure_grid;
mod runs;
mod split;
mod stations;

use std::collections::BTreeMap;
use std::sync::{LazyLock, OnceLock};

use compact_str::CompactString;
use rustc_hash::FxHashMap;

pub use assets::*;
pub use graph::{Access, Graph, Groups, Link, Node};
pub use identity::{Identities, of_layers as identify};
pub use level::{Level, Origin};
pub use place_name::place_named;
pub use premises::{Occupancy, Premises};
pub use pressure_grid::{Branch, Customers, PressureGrid, Shutdown, WaterSource, tee_of};

pub use crate::model::section::Bore;

use self::build::{Sewerage, Surroundings};
use crate::input::{Column, Inputs, Layer};
use crate::model::geometry::{Coord, Indexed, PointIndex, Shape, ShapeIndex, Shapes};
use crate::model::units::Length;
use crate::model::vocabulary::{NodeKind, WaterKind};
use crate::settings::Role;
use crate::settings::fields::Field;
use crate::settings::method::{LoadSettings, NetworkSettings};

/// The layers whose lines carry sewage, in the order that they stand in [`Network::sewers`].
pub const SEWER_ROLES: [Role; 3] = [Role::Pipes, Role::ForceMains, Role::Laterals];

static NO_LAYER: LazyLock<Layer> = LazyLock::new(Layer::default);

pub struct Network {
    pub inputs: Inputs,
    pub settings: NetworkSettings,
    pub sewers: Lines,
    pub manholes: Vec<Manhole>,
    pub graph: Graph,
    /// Each station's node, by row; none for one with no location.
    pub station_nodes: Vec<Option<usize>>,
    /// For each sewer, the longest run from manhole to manhole that it is part of.
    pub runs: Vec<Option<Length>>,
    pub manhole_index: PointIndex,
    other_mains: BTreeMap<Role, Lines>,
    identities: BTreeMap<Role, Identities>,
    /// Easements as polygons, where some were drawn as lines.
    widened_easements: Option<Shapes>,
    indexes: BTreeMap<Role, OnceLock<ShapeIndex>>,
    custom_indexes: BTreeMap<String, OnceLock<ShapeIndex>>,
    grids: BTreeMap<Role, OnceLock<PressureGrid>>,
    /// None for an id that stands at several nodes.
    recorded_ends: OnceLock<FxHashMap<CompactString, Option<usize>>>,
    has_cleanouts: OnceLock<bool>,
    has_water_services: OnceLock<bool>,
}

impl Network {
    pub fn build(
        mut inputs: Inputs,
        identities: BTreeMap<Role, Identities>,
        settings: &NetworkSettings,
    ) -> Self {
        // Connecting the sewers is mostly serial, so the other layers are indexed beside it.
        let (sewerage, surroundings) = rayon::join(
            || Sewerage::connect(&inputs, &identities, settings),
            || Surroundings::index(&inputs, &identities, settings),
        );
        let Sewerage { sewers, manholes, graph, station_nodes, manhole_index } = sewerage;
        let Surroundings { other_mains, widened_easements, indexes } = surroundings;
        // The paths stand in for these from here on.
        for role in SEWER_ROLES.iter().chain(other_mains.keys()) {
            inputs.layers.get_mut(role).into_iter().for_each(|layer| layer.shapes.clear_vertices());
        }
        Self {
            runs: runs::between_manholes(&graph, &sewers.pipes),
            widened_easements,
            indexes,
            custom_indexes: inputs
                .custom_layers
                .keys()
                .map(|name| (name.clone(), OnceLock::new()))
                .collect(),
            grids: [Role::WaterMains, Role::ReuseMains].map(|role| (role, OnceLock::new())).into(),
            recorded_ends: OnceLock::new(),
            has_cleanouts: OnceLock::new(),
            has_water_services: OnceLock::new(),
            settings: settings.clone(),
            inputs,
            sewers,
            manholes,
            graph,
            station_nodes,
            manhole_index,
            other_mains,
            identities,
        }
    }

    /// Turns sewers round, each for its own reason, and orders the flow anew.
    pub fn turn(&mut self, pipes: &[(usize, Direction)]) {
        let mut links = std::mem::take(&mut self.graph.links);
        for (pipe, why) in pipes {
            orient::turn(&mut self.sewers, &mut links, &[*pipe], *why);
        }
        self.graph = Graph::new(std::mem::take(&mut self.graph.nodes), links, &self.sewers.pipes);
        self.runs = runs::between_manholes(&self.graph, &self.sewers.pipes);
    }

    /// Notes that these pipe ends, which were taken for manholes, are only cuts in a line.
    pub fn deny_access(&mut self, nodes: &[usize]) {
        if !nodes.is_empty() {
            nodes.iter().for_each(|node| self.graph.nodes[*node].access = Access::None);
            self.runs = runs::between_manholes(&self.graph, &self.sewers.pipes);
        }
    }

    /// The layer, if it was given and has any feature in service.
    pub fn layer(&self, role: Role) -> Option<&Layer> {
        self.inputs.layers.get(&role).filter(|layer| layer.len() > 0)
    }

    /// Whether a feature belongs to the proposal under review.
    pub fn is_proposed(&self, role: Role, row: usize) -> bool {
        self.inputs.proposed.is_some() && self.layer(role).is_some_and(|it| it.is_proposed(row))
    }

    pub fn count(&self, role: Role) -> usize {
        self.layer(role).map_or(0, Layer::len)
    }

    pub fn column(&self, role: Role, field: Field) -> Column<'_> {
        self.inputs.layers.get(&role).unwrap_or(&NO_LAYER).column(field)
    }

    /// A feature's id, unique within its layer where the layer can be flagged.
    pub fn id(&self, role: Role, row: usize) -> CompactString {
        match self.identities.get(&role) {
            Some(identities) => identities.ids[row].clone(),
            None => self.inputs.layers[&role].id(row),
        }
    }

    /// Sorts as the layer and then the id do, so that the order of the rows cannot matter.
    pub fn rank(&self, role: Role, row: usize) -> (Role, u32) {
        (role, self.identities(role).map_or(0, |identities| identities.rank(row)))
    }

    pub fn identities(&self, role: Role) -> Option<&Identities> {
        self.identities.get(&role)
    }

    /// The lines that include a role's, and where that role's rows start among them.
    pub fn lines(&self, role: Role) -> Option<(&Lines, usize)> {
        match SEWER_ROLES.iter().position(|sewer| *sewer == role) {
            Some(place) => Some((
                &self.sewers,
                SEWER_ROLES[..place].iter().map(|role| self.count(*role)).sum(),
            )),
            None => self
                .other_mains
                .get(&role)
                .filter(|lines| !lines.pipes.is_empty())
                .map(|lines| (lines, 0)),
        }
    }

    /// A layer with its spatial index. Each sewer layer gives all the sewers.
    pub fn indexed(&self, role: Role) -> Option<Indexed<'_>> {
        if let Some((lines, _)) = self.lines(role) {
            return Some(lines.indexed());
        }
        let layer = self.layer(role)?;
        let shapes = layer_index::shapes(role, layer, self.widened_easements.as_ref());
        Some(
            self.indexes[&role]
                .get_or_init(|| layer_index::build(role, layer, shapes))
                .over(shapes),
        )
    }

    pub fn custom_indexed(&self, name: &str) -> Option<Indexed<'_>> {
        let shapes = &self.inputs.custom_layers.get(name).filter(|layer| layer.len() > 0)?.shapes;
        Some(
            self.custom_indexes[name]
                .get_or_init(|| ShapeIndex::new(shapes, |_| true))
                .over(shapes),
        )
    }

    /// The water or reuse mains as a network, which is built on first use.
    pub fn pressure_grid(&self, role: Role, loads: &LoadSettings) -> Option<&PressureGrid> {
        let (lines, _) = self.lines(role)?;
        Some(self.grids.get(&role)?.get_or_init(|| PressureGrid::new(self, loads, role, lines)))
    }

    /// A feature's geometry on the ground plane; a pipe's runs downstream.
    pub fn shape(&self, role: Role, row: usize) -> Shape<'_> {
        match self.lines(role) {
            Some((lines, first)) => lines.paths.get(first + row),
            None => self.inputs.layers[&role].shapes.get(row),
        }
    }

    /// The id of the manhole or station at a node.
    pub fn node_id(&self, node: usize) -> Option<&str> {
        let node = &self.graph.nodes[node];
        let (role, row) = match (node.manhole(), node.station()) {
            (Some(row), _) => (Role::Manholes, row),
            (None, row) => (Role::Stations, row?),
        };
        Some(&self.identities[&role].ids[row])
    }

    /// The id of a pipe's end: that of its manhole or station, or else the one that it records.
    pub fn end_id(&self, pipe: &Pipe, end: End) -> Option<&str> {
        let joined = pipe.node(end).and_then(|node| self.node_id(node));
        joined.or_else(|| self.column(pipe.role, pipe.id_field(end)).text(pipe.row()))
    }

    /// The node of the manhole or station with that id.
    pub fn node_of(&self, id: &str) -> Option<usize> {
        let row = |role| self.identities.get(&role)?.row_of(id);
        match row(Role::Manholes) {
            Some(row) => Some(self.manholes[row].node),
            None => self.station_nodes[row(Role::Stations)?],
        }
    }

    /// As [`Self::node_of`]; or else the one node that the pipes record under that id.
    pub fn node_named(&self, id: &str) -> Option<usize> {
        let recorded = || {
            let mut nodes = FxHashMap::<CompactString, Option<usize>>::default();
            for (pipe, end) in
                self.sewers.pipes.iter().flat_map(|pipe| End::BOTH.map(|end| (pipe, end)))
            {
                if let Some((id, node)) = self.end_id(pipe, end).zip(pipe.node(end)) {
                    let known = nodes.entry(id.into()).or_insert(Some(node));
                    *known = known.filter(|known| *known == node);
                }
            }
            nodes
        };
        self.node_of(id).or_else(|| *self.recorded_ends.get_or_init(recorded).get(id)?)
    }

    pub fn has_water_services(&self) -> bool {
        *self.has_water_services.get_or_init(|| {
            let mut pipes =
                self.other_mains.get(&Role::WaterMains).into_iter().flat_map(|it| &it.pipes);
            pipes.any(|pipe| pipe.water_kind == Some(WaterKind::Service))
        })
    }

    /// Whether the manhole layer has cleanouts off the gravity mains, as those of services are.
    pub fn has_service_cleanouts(&self) -> bool {
        *self
            .has_cleanouts
            .get_or_init(|| self.manholes.iter().any(|it| self.is_service_cleanout(it)))
    }

    pub fn is_service_cleanout(&self, manhole: &Manhole) -> bool {
        let mut links = self.graph.inlets(manhole.node).chain(self.graph.outlets(manhole.node));
        manhole.kind == NodeKind::Cleanout
            && !links.any(|link| self.sewers.pipes[self.graph.links[link].pipe()].is_gravity_main())
    }

    /// The ground level from the terrain raster.
    pub fn terrain_at(&self, point: Coord) -> Option<Length> {
        self.inputs.terrain.as_ref()?.level_at(point)
    }

    /// A feature's basin: its own field, else the `basins` polygon that holds its centre.
    pub fn basin(&self, role: Role, row: usize) -> Option<CompactString> {
        if let Some(name) = self.column(role, crate::settings::fields::pipe::BASIN).text(row) {
            return Some(name.into());
        }
        let mut names = Vec::new();
        let basins = self.indexed(Role::Basins)?;
        basins.holders(self.shape(role, row).centre()?, |basin| {
            names.push(self.id(Role::Basins, basin))
        });
        names.into_iter().min()
    }
}
