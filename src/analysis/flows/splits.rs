//! Shares the flow at each split so that the water stands at one level in the manhole.
//!
//! The loads are routed by the shares so far, which gives the peak that enters each junction. The
//! levels are solved for those peaks, which gives new shares. Peaks change little with the shares,
//! so a few rounds are enough.

use rustc_hash::FxHashMap;

use super::grade_line::{given_level, level_over};
use super::routed_flow::{Catchment, Outlets};
use super::zone::{Block, Zone};
use super::{Flows, Model};
use crate::analysis::hydraulics::Feed;
use crate::analysis::network::Network;
use crate::model::units::{Flow, Length, Quantity};

const MOST_ROUNDS: usize = 20;
/// A larger mesh could take hours, so it is left as one that did not settle.
const MOST_JUNCTIONS: usize = 100_000;
/// What is sought and what is accepted, as the flow that changes its way in a round, over all
/// that leaves the block.
const SOUGHT: f64 = 1e-6;
const ACCEPTED: f64 = 1e-3;

/// Low flows and high flows split differently.
#[derive(Clone, Copy, PartialEq)]
enum Occasion {
    Average,
    DryPeak,
    WetPeak,
}

/// What enters the zone.
#[derive(Default)]
pub(super) struct ZoneLoads {
    /// By place. They include what enters along the links above each node.
    pub at_nodes: Vec<Catchment>,
    pub along_links: FxHashMap<usize, Catchment>,
}

/// The zone on one occasion. Its lists are by place.
struct Routing<'a> {
    model: &'a Model,
    network: &'a Network,
    zone: &'a Zone,
    loads: &'a ZoneLoads,
    occasion: Occasion,
    /// The links of the blocks. A negative share is of the flow that leaves the link's foot.
    shares: FxHashMap<usize, f64>,
    /// What leaves each node, and its flow on this occasion.
    leaving: Vec<Catchment>,
    flows: Vec<Flow>,
    outlets: Outlets,
    levels: Vec<Option<Length>>,
    is_unsettled: Vec<bool>,
}

/// Fills in the flows of the zone.
pub(super) fn solve(model: &Model, network: &Network, loads: &ZoneLoads, flows: &mut Flows) {
    let (graph, zone) = (&network.graph, &model.conveyance.zone);
    let settle = |occasion| Routing::new(model, network, loads, occasion).settle();
    let (wet, (dry, average)) = rayon::join(
        || settle(Occasion::WetPeak),
        || rayon::join(|| settle(Occasion::DryPeak), || settle(Occasion::Average)),
    );
    let all = [&average, &dry, &wet];
    let is_unsettled = |block: usize| all.iter().any(|routing| routing.is_unsettled[block]);
    for (place, node) in zone.nodes.iter().enumerate() {
        let block = zone.block_of[place];
        for link in graph.outlets(*node) {
            let is_solved = block.is_some_and(|_| model.conveyance.takes_flow[link]);
            if is_solved && block.is_some_and(is_unsettled) {
                flows.unsettled.push(link);
            } else if is_solved || !graph.links[link].in_loop {
                flows.links[link] = model.report(
                    network,
                    link,
                    Catchment::of_occasions(all.map(|it| it.carried_by(link))),
                );
            }
        }
        if block.is_some_and(|block| !is_unsettled(block)) {
            flows.mesh_levels.extend(wet.levels[place].map(|level| (*node, level)));
        }
    }
    flows.unsettled.sort_unstable();
    flows.backward = all.map(|routing| {
        routing.shares.iter().filter(|(_, share)| **share < 0.0).map(|(link, _)| *link).collect()
    });
    wet.shares.iter().for_each(|(link, share)| flows.shares[*link] = *share);
    let mut outlets = average.outlets;
    for (row, inflow) in &mut outlets.station_inflows {
        let [dry, wet] = [&dry, &wet].map(|it| it.outlets.station_inflows[row]);
        *inflow = Catchment::of_occasions([*inflow, dry, wet]);
    }
    flows.take(model, outlets);
}

impl<'a> Routing<'a> {
    fn new(
        model: &'a Model,
        network: &'a Network,
        loads: &'a ZoneLoads,
        occasion: Occasion,
    ) -> Self {
        let zone = &model.conveyance.zone;
        Self {
            model,
            network,
            zone,
            loads,
            occasion,
            shares: FxHashMap::default(),
            leaving: Vec::new(),
            flows: vec![Flow::ZERO; zone.nodes.len()],
            outlets: Outlets::default(),
            levels: vec![None; zone.nodes.len()],
            is_unsettled: zone.blocks.iter().map(|it| it.junctions > MOST_JUNCTIONS).collect(),
        }
    }

    fn settle(mut self) -> Self {
        self.route();
        for round in 1..=MOST_ROUNDS {
            let changes = self.solve_levels();
            let is_last = round == MOST_ROUNDS;
            for block in (0..changes.len()).filter(|block| is_last && changes[*block] > ACCEPTED) {
                self.give_up(block);
            }
            self.route();
            if changes.iter().all(|change| *change <= SOUGHT) {
                break;
            }
        }
        self
    }

    fn give_up(&mut self, block: usize) {
        self.is_unsettled[block] = true;
        self.zone.blocks[block].links.iter().for_each(|link| _ = self.shares.remove(link));
    }

    fn share(&self, link: usize) -> f64 {
        self.shares.get(&link).copied().unwrap_or(self.model.conveyance.first_shares[link])
    }

    /// The places that a link takes flow from and to, and its share.
    fn course(&self, link: usize) -> (usize, usize, f64) {
        let (ends, share) = (&self.network.graph.links[link], self.share(link));
        let (top, foot) = (self.zone.place(ends.from()), self.zone.place(ends.to()));
        if share < 0.0 { (foot, top, -share) } else { (top, foot, share) }
    }

    /// The links by which flow leaves a node, whichever way they are drawn.
    fn ways_out(&self, node: usize) -> impl Iterator<Item = usize> + Clone {
        let graph = &self.network.graph;
        let forward = graph.outlets(node).filter(|link| self.share(*link) > 0.0);
        forward.chain(graph.inlets(node).filter(|link| self.share(*link) < 0.0))
    }

    fn passed_to(&self, link: usize) -> Catchment {
        let (from, _, share) = self.course(link);
        // A pipe that ends where it starts is shown with all the flow of its manhole.
        let is_whole =
            self.network.graph.links[link].is_cut && !self.model.conveyance.takes_flow[link];
        self.model.part_of(&self.leaving[from], if is_whole { 1.0 } else { share })
    }

    fn carried_by(&self, link: usize) -> Catchment {
        let mut carried = self.passed_to(link);
        carried += self.loads.along_links.get(&link).copied().unwrap_or_default();
        carried
    }

    /// Adds the loads up in the order that the water takes.
    fn route(&mut self) {
        let (graph, nodes) = (&self.network.graph, &self.zone.nodes);
        let mut waiting = vec![0u32; nodes.len()];
        for link in nodes.iter().flat_map(|node| self.ways_out(*node)) {
            waiting[self.course(link).1] += 1;
        }
        let mut ready: Vec<usize> = (0..nodes.len()).filter(|place| waiting[*place] == 0).collect();
        (self.leaving, self.outlets) = (self.loads.at_nodes.clone(), Outlets::default());
        while let Some(place) = ready.pop() {
            let (node, here) = (nodes[place], &mut self.leaving[place]);
            self.model.pass_through(self.network, node, here, &mut self.outlets);
            let outlet = self.model.conveyance.main_outlet(self.network, node);
            let pipe = outlet.map(|link| &self.network.sewers.pipes[graph.links[link].pipe()]);
            let demand =
                pipe.and_then(|pipe| self.model.basis.demand(&self.model.carried(here), pipe));
            self.flows[place] = demand.map_or(Flow::ZERO, |demand| match self.occasion {
                Occasion::Average => demand.average,
                Occasion::DryPeak => demand.peak_dry,
                Occasion::WetPeak => demand.peak_wet,
            });
            for link in self.ways_out(node).collect::<Vec<_>>() {
                let (to, passed) = (self.course(link).1, self.passed_to(link));
                self.leaving[to] += passed;
                waiting[to] -= 1;
                ready.extend((waiting[to] == 0).then_some(to));
            }
        }
        // Water that backs up to a station's own catchment goes round for ever.
        let stuck = (0..nodes.len()).filter(|place| waiting[*place] > 0);
        let mut circling = stuck.filter_map(|place| self.zone.block_of[place]);
        if let Some(block) = circling.find(|block| !self.is_unsettled[*block]) {
            self.give_up(block);
            self.route();
        }
    }

    /// Works the levels up from the outfalls. Gives the part of each block's flow that it moved.
    fn solve_levels(&mut self) -> Vec<f64> {
        let mut changes = vec![None; self.zone.blocks.len()];
        for place in (0..self.zone.nodes.len()).rev() {
            match self.zone.block_of[place].filter(|block| !self.is_unsettled[*block]) {
                Some(block) if changes[block].is_some() => {}
                Some(block) => changes[block] = Some(self.solve_block(block)),
                None => self.levels[place] = self.level_by_shares(self.zone.nodes[place]),
            }
        }
        changes.into_iter().map(Option::unwrap_or_default).collect()
    }

    fn level_by_shares(&self, node: usize) -> Option<Length> {
        let (graph, flow) = (&self.network.graph, self.flows[self.zone.place(node)]);
        let tops = graph.drains(node).filter(|link| self.share(*link) > 0.0).filter_map(|link| {
            let below = self.levels[self.zone.place(graph.links[link].to())];
            Some(
                self.model
                    .basis
                    .conduit(self.network, link)?
                    .levels(flow * self.share(link), below)[0],
            )
        });
        level_over(self.network, node, tops)
    }

    fn solve_block(&mut self, number: usize) -> f64 {
        let (zone, block) = (self.zone, &self.zone.blocks[number]);
        let (junctions, ways_out) = block.nodes.split_at(block.junctions);
        for node in junctions.iter().rev() {
            let place = zone.place(*node);
            self.levels[place] = self.levels[place].or_else(|| self.level_by_shares(*node));
        }
        let tailwater = |node: &usize| match Some(*node) == block.exit {
            true => self.levels[zone.place(*node)],
            false => given_level(self.network, *node),
        };
        let mut levels: Vec<Length> = (junctions.iter().map(|node| self.levels[zone.place(*node)]))
            .chain(ways_out.iter().map(tailwater))
            .map(|level| level.unwrap_or(Length::metres(-1e6)))
            .collect();
        let Some(flows) = block.mesh.settle(&self.feeds(block), &mut levels) else {
            self.give_up(number);
            return 1.0;
        };
        junctions
            .iter()
            .zip(&levels)
            .for_each(|(node, level)| self.levels[zone.place(*node)] = Some(*level));

        let flow_in = |routing: &Self, link: usize| {
            routing.flows[routing.course(link).0] * routing.share(link)
        };
        let before: Vec<Flow> = block.links.iter().map(|link| flow_in(self, *link)).collect();
        let shares = shares_of(block, &levels, &flows, &self.model.conveyance.first_shares);
        self.shares.extend(block.links.iter().copied().zip(shares));
        let moved = block
            .links
            .iter()
            .zip(&before)
            .map(|(link, before)| (flow_in(self, *link) - *before).abs());
        let greatest = flows.iter().fold(Flow::from_si(1e-12), |most, flow| most.max(flow.abs()));
        moved.fold(Flow::ZERO, Flow::max) / greatest
    }

    fn feeds(&self, block: &Block) -> Vec<Feed> {
        let mut brought = vec![Flow::ZERO; block.nodes.len()];
        for (link, pipe) in block.links.iter().zip(block.mesh.pipes()) {
            let (from, _, share) = self.course(*link);
            brought[pipe.ends[usize::from(self.share(*link) >= 0.0)]] += self.flows[from] * share;
        }
        let feed = |(node, brought): (&usize, Flow)| match self.flows[self.zone.place(*node)] {
            leaving if leaving < brought => {
                Feed { inflow: Flow::ZERO, passed_on: leaving / brought }
            }
            leaving => Feed { inflow: leaving - brought, passed_on: 1.0 },
        };
        block.nodes[..block.junctions].iter().zip(brought).map(feed).collect()
    }
}

/// Each pipe's part of what leaves the junction that it drains. A dry junction keeps its first shares.
fn shares_of(block: &Block, levels: &[Length], flows: &[Flow], first_shares: &[f64]) -> Vec<f64> {
    let pipes = block.mesh.pipes();
    let ends = |pipe: usize| match pipes[pipe].ends {
        [top, foot] if flows[pipe] < Flow::ZERO => (foot, top),
        [top, foot] => (top, foot),
    };
    // From the lowest up, so that a trickle into a pool with no way on is not counted.
    let mut order: Vec<usize> = (0..pipes.len()).collect();
    order.sort_by(|a, b| levels[ends(*a).0].si().total_cmp(&levels[ends(*b).0].si()));
    let (mut leaving, mut counted) =
        (vec![Flow::ZERO; levels.len()], vec![Flow::ZERO; pipes.len()]);
    for pipe in order {
        let (from, to) = ends(pipe);
        if to >= block.junctions || leaving[to] > Flow::ZERO {
            counted[pipe] = flows[pipe];
            leaving[from] += flows[pipe].abs();
        }
    }
    let share = |pipe: usize| match leaving[pipes[pipe].ends[0]] > Flow::ZERO {
        false => first_shares[block.links[pipe]],
        true if counted[pipe] == Flow::ZERO => 0.0,
        true => counted[pipe] / leaving[ends(pipe).0],
    };
    (0..pipes.len()).map(share).collect()
}
