//! What stays the same whatever the loads: capacities, and the ways that flow can take.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::FlowBasis;
use super::gaps::{self, Break};
use super::zone::Zone;
use crate::analysis::hydraulics::{Conduit, Section};
use crate::analysis::network::{Graph, Network, Origin, Pipe};
use crate::analysis::records::Records;
use crate::analysis::stations::Stations;
use crate::model::units::{Flow, Length};
use crate::model::vocabulary::PipeKind;
use crate::settings::fields::pipe as field;

pub struct Conveyance {
    /// Each sewer's Manning flow when full, with all its barrels. Force mains, and flat and
    /// adverse pipes, have none.
    pub capacities: Vec<Option<Flow>>,
    /// What each station delivers with its largest pump out, where its pumps are known.
    pub firm_capacities: Vec<Option<Flow>>,
    /// The greatest flow of each station's duty pumps, which the sewer below must carry.
    pub pumped: Vec<Option<Flow>>,
    /// Whether each link is a way out for the flow at its top.
    pub takes_flow: Vec<bool>,
    /// Each link's part of the flow that leaves its node, until that is solved by head.
    pub(super) first_shares: Vec<f64>,
    /// The splits whose records cannot show how the flow is shared.
    pub(super) blind_splits: FxHashSet<usize>,
    pub(super) zone: Zone,
    pub(super) breaks: Vec<Break>,
    /// The nodes where a sewer enters from beyond the edge of an extract.
    pub(super) entries: Vec<usize>,
}

pub fn barrels(network: &Network, pipe: &Pipe) -> f64 {
    let recorded = || network.column(pipe.role, field::BARRELS).number(pipe.row());
    (pipe.kind != PipeKind::Force).then(recorded).flatten().unwrap_or(1.0)
}

impl FlowBasis {
    /// A gravity link with a size and levels. No water backs up behind a contested record.
    pub fn conduit(&self, network: &Network, link: usize) -> Option<Conduit> {
        let link = &network.graph.links[link];
        let pipe = &network.sewers.pipes[link.pipe()];
        if pipe.kind == PipeKind::Force || pipe.is_contested {
            return None;
        }
        let inverts = [pipe.invert_at(link.start).get()?, pipe.invert_at(link.end).get()?];
        let column = |field| network.column(pipe.role, field);
        Some(Conduit {
            barrels: barrels(network, pipe),
            minor_loss: column(field::MINOR_LOSS).number(pipe.row()).unwrap_or(0.0),
            has_flap_gate: column(field::FLAP_GATE).flag(pipe.row()) == Some(true),
            ..Conduit::new(self.channel(network, pipe)?, inverts, link.length())
        })
    }
}

impl Conveyance {
    pub fn new(
        network: &Network,
        records: &Records,
        basis: &FlowBasis,
        stations: &Stations,
    ) -> Self {
        let (pipes, graph) = (&network.sewers.pipes, &network.graph);
        let capacity = |pipe: &Pipe| {
            let slope = pipe.slope().filter(|_| pipe.kind != PipeKind::Force)?;
            Some(basis.channel(network, pipe)?.capacity(slope)? * barrels(network, pipe))
        };
        let mut conveyance = Self {
            capacities: pipes.par_iter().map(capacity).collect(),
            firm_capacities: stations.all.iter().map(|it| it.duty.firm.ok()).collect(),
            pumped: stations.all.iter().map(|it| it.duty.greatest()).collect(),
            takes_flow: vec![false; graph.links.len()],
            first_shares: vec![0.0; graph.links.len()],
            blind_splits: FxHashSet::default(),
            zone: Zone::default(),
            breaks: Vec::new(),
            entries: records.entries.clone(),
        };
        let splits: Vec<usize> =
            graph.downstream().filter(|node| conveyance.share_out(network, basis, *node)).collect();
        conveyance.zone = Zone::new(network, basis, &conveyance, &splits);
        conveyance.breaks = gaps::find(network, records, &conveyance);
        conveyance
    }

    pub fn is_blind_split(&self, node: usize) -> bool {
        self.blind_splits.contains(&node)
    }

    /// The links that a node's flow can leave by.
    pub fn takers<'a>(
        &'a self,
        graph: &'a Graph,
        node: usize,
    ) -> impl Iterator<Item = usize> + Clone {
        graph.outlets(node).filter(|link| self.takes_flow[*link])
    }

    /// The link that takes the most of a node's flow, by its size and level alone.
    pub fn main_outlet(&self, network: &Network, node: usize) -> Option<usize> {
        let graph = &network.graph;
        let claim = |link: usize| {
            let id = &network.sewers.pipes[graph.links[link].pipe()].id;
            ((self.first_shares[link] * 1e6) as u64, id)
        };
        // Nearly every node has one outlet, whose claim is then never looked at.
        graph.drains(node).max_by(|a, b| claim(*a).cmp(&claim(*b)))
    }

    /// The next node down the main outlet.
    pub fn next_below(&self, network: &Network, node: usize) -> Option<usize> {
        Some(network.graph.links[self.main_outlet(network, node)?].to())
    }

    /// Chooses a node's ways out, and says whether they are to be solved by head.
    fn share_out(&mut self, network: &Network, basis: &FlowBasis, node: usize) -> bool {
        let graph = &network.graph;
        let pipe_of = |link: usize| &network.sewers.pipes[graph.links[link].pipe()];
        let is_station = graph.nodes[node].station().is_some();
        // A station's gravity outlet is its overflow, and a main does not drain up a lateral.
        let precedence = |link: &usize| match pipe_of(*link).kind {
            PipeKind::Force if is_station => 0,
            PipeKind::Lateral => 2,
            _ => 1,
        };
        let first = graph.drains(node).map(|link| precedence(&link)).min();
        let ways = graph.outlets(node).filter(|link| {
            // A link that closes a ring can carry flow only where the levels show which way.
            let is_open =
                || graph.links[*link].to() != node && basis.conduit(network, *link).is_some();
            Some(precedence(link)) == first && (!graph.links[*link].is_cut || is_open())
        });
        let mut rest = ways.clone();
        if let (Some(only), None) = (rest.next(), rest.next()) {
            (self.takes_flow[only], self.first_shares[only]) = (true, 1.0);
            return false;
        }
        let conduits: Option<Vec<Conduit>> =
            ways.clone().map(|link| basis.conduit(network, link).filter(|_| !is_station)).collect();
        let is_by_head = conduits.is_some() && first.is_some();
        let drains: Vec<usize> = ways.clone().filter(|link| !graph.links[*link].is_cut).collect();
        ways.filter(|link| is_by_head || drains.contains(link))
            .for_each(|link| self.takes_flow[link] = true);

        let top_of = |link: usize| pipe_of(link).invert_at(graph.links[link].start);
        let is_pumped = drains.iter().all(|link| pipe_of(*link).kind == PipeKind::Force);
        // A level copied from the main would make a high overflow look like a twin.
        let is_surveyed = drains.iter().all(|link| top_of(*link).origin() <= Origin::Manhole);
        if drains.len() > 1 && !is_pumped && !(is_by_head && is_surveyed) {
            self.blind_splits.insert(node);
        }

        // An outlet above the middle of another gets nothing at first.
        let middle =
            |link: &usize| Some(top_of(*link).get()? + pipe_of(*link).bore?.height.length() / 2.0);
        let lowest = drains.iter().filter_map(middle).reduce(Length::min);
        let is_high =
            |link: usize| top_of(link).get().zip(lowest).is_some_and(|(top, low)| top > low);
        let weigh = |weight: &dyn Fn(usize) -> Option<f64>| -> Option<Vec<f64>> {
            drains
                .iter()
                .map(|link| if !is_pumped && is_high(*link) { Some(0.0) } else { weight(*link) })
                .collect()
        };
        let weights = weigh(&|link| Some(self.capacities[graph.links[link].pipe()]?.in_gpm()))
            .or_else(|| {
                weigh(&|link| Some(Section::of(pipe_of(link).bore?).full_area().in_square_feet()))
            })
            .or_else(|| weigh(&|_| Some(1.0)))
            .unwrap_or_default();
        let total: f64 = weights.iter().sum();
        drains
            .iter()
            .zip(weights)
            .for_each(|(link, weight)| self.first_shares[*link] = weight / total);
        is_by_head
    }

    /// For each link, whether flow has another way round it: it lies between a split and the
    /// place where the branches meet again, or the outfalls if they never do. Flow is followed no
    /// farther than the nodes where it `stops`.
    ///
    /// Each extra way out of a split puts a random mark on both its ends. The marks travel down
    /// the main outlets and cancel where they meet, so this takes linear time.
    pub(super) fn in_mesh(&self, network: &Network, stops: impl Fn(usize) -> bool) -> Vec<bool> {
        use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
        let graph = &network.graph;
        let (mut marks, mut in_mesh) =
            (vec![0u64; graph.nodes.len()], vec![false; graph.links.len()]);
        let is_split = |node: &usize| self.takers(graph, *node).nth(1).is_some();
        for node in graph.downstream().filter(is_split).filter(|node| !stops(*node)) {
            let main = self.main_outlet(network, node);
            for link in self.takers(graph, node).filter(|link| Some(*link) != main) {
                let mark = BuildHasherDefault::<DefaultHasher>::default().hash_one(link);
                marks[node] ^= mark;
                marks[graph.links[link].to()] ^= mark;
                in_mesh[link] = true;
            }
        }
        for node in graph.downstream() {
            let is_marked = marks[node] != 0 && !stops(node);
            if let Some(main) = is_marked.then(|| self.main_outlet(network, node)).flatten() {
                marks[graph.links[main].to()] ^= marks[node];
                in_mesh[main] = true;
            }
        }
        in_mesh
    }
}
