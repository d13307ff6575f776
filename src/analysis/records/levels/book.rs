//! The level book: every reach's two inverts and every node's rim and floor, side by side.

use rayon::prelude::*;

use crate::analysis::network::{Access, Direction, End, Groups, Level, Network, Origin};
use crate::analysis::records::reaches::{MOST_AT_A_NODE, Reaches, is_line_end};
use crate::analysis::records::{Corrected, Holder, Slip};
use crate::model::geometry::distance;
use crate::model::units::{Length, Slope};
use crate::model::vocabulary::{DropKind, NodeKind, PipeKind};
use crate::settings::Role;
use crate::settings::fields::pipe::{DEPTHS, INVERTS, RIMS};
use crate::settings::fields::{Field, manhole, pipe};

/// A manhole that a pipe names from farther off than this says nothing about its levels.
const FARTHEST_MANHOLE: f64 = 15.0;

/// One end of a reach.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct ReachEnd {
    pub reach: usize,
    pub end: End,
}

impl ReachEnd {
    pub fn both(reach: usize) -> [Self; 2] {
        End::BOTH.map(|end| Self { reach, end })
    }

    pub fn other(self) -> Self {
        Self { end: self.end.other(), ..self }
    }

    pub fn is_inlet(self) -> bool {
        self.end == End::Downstream
    }
}

/// The place of one level in the book.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Slot {
    Invert(ReachEnd),
    Rim(usize),
    Floor(usize),
}

/// How the data gives a level.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Given {
    AsLevel,
    /// As a depth below the rim, so that it moves with the rim.
    AsDepth,
    /// Not at all. While the levels are weighed, the manhole's floor stands in for an invert.
    Not,
}

/// A level, and how it is given.
#[derive(Debug, Clone, Copy)]
pub struct BookLevel {
    pub level: Level,
    pub given: Given,
    /// A depth recorded beside the level, which is a second witness to it.
    pub depth: Level,
    /// The user has vouched for it.
    pub is_corrected: bool,
}

#[derive(Debug, Clone)]
pub struct ReachEntry {
    pub inverts: [BookLevel; 2],
    nodes: [Option<u32>; 2],
    /// The pipes at its two ends.
    pub pipes: [u32; 2],
    pub kind: PipeKind,
    pub length: Length,
    pub height: Length,
    pub recorded_slope: Option<Slope>,
    pub recorded_length: Option<Length>,
    /// The recorded slope is just what a GIS would work out from the inverts as they were typed,
    /// with 0 for a blank. It may then share their errors.
    pub is_slope_an_echo: bool,
    /// That of the reaches around it.
    pub usual_slope: Slope,
    pub has_drop_pipe: bool,
    /// It is drawn on top of another pipe, and so is no second witness.
    pub is_twin: bool,
}

#[derive(Debug, Clone)]
pub struct NodeEntry {
    pub rim: BookLevel,
    pub floor: BookLevel,
    pub terrain: Level,
    /// A wet well or an outfall, where levels need not run on.
    pub is_way_out: bool,
    /// The manhole layer has no manhole here.
    pub is_blind: bool,
}

pub struct Book {
    pub reaches: Vec<ReachEntry>,
    pub nodes: Vec<NodeEntry>,
    /// What levels were typed in: a foot or a metre.
    pub unit: Length,
    ends_at: Groups,
}

/// Levels that are set aside together, for one slip.
pub struct Fault {
    pub slip: Slip,
    /// Each with the level that was recorded. The first is the one to report.
    pub levels: Vec<(Slot, Length)>,
}

impl ReachEntry {
    pub fn is_open_channel(&self) -> bool {
        matches!(self.kind, PipeKind::Gravity | PipeKind::Lateral)
    }
}

impl BookLevel {
    fn new(level: Level, depth: Level, rim: Level, is_corrected: bool) -> Self {
        let (level, given, depth) = match (level.is_known(), (rim - depth).is_known()) {
            (true, _) => (level, Given::AsLevel, depth),
            (false, true) => (rim - depth, Given::AsDepth, Level::default()),
            (false, false) => (level, Given::Not, Level::default()),
        };
        Self { level, given, depth, is_corrected }
    }

    /// Whether the data gives it, and nothing has yet been decided about it.
    pub fn may_be_contested(&self) -> bool {
        self.given != Given::Not && !self.is_corrected && !self.level.is_contested()
    }
}

impl Book {
    pub fn open(network: &Network, reaches: &Reaches, corrected: &Corrected) -> Self {
        let nodes = (0..network.graph.nodes.len()).into_par_iter();
        let nodes: Vec<NodeEntry> = nodes.map(|node| read_node(network, node, corrected)).collect();
        let read = |reach| read_reach(network, reaches, reach, &nodes, corrected);
        let reaches: Vec<ReachEntry> = (0..reaches.len()).into_par_iter().map(read).collect();
        let node_of =
            |end: usize| reaches[end / 2].nodes[end % 2].map_or(nodes.len(), |node| node as usize);
        let typed = [(Role::Pipes, pipe::UPSTREAM_INVERT), (Role::Manholes, manhole::RIM)];
        let column = |(role, field)| network.layer(role)?.number_columns(field).next();
        let unit = typed.into_iter().find_map(column).map(|column| column.to_si(1.0).abs());
        Self {
            ends_at: Groups::new(nodes.len() + 1, (0..reaches.len() * 2).map(node_of)),
            unit: Length::metres(unit.unwrap_or(1.0)),
            reaches,
            nodes,
        }
    }

    pub fn reading(&self, slot: Slot) -> &BookLevel {
        match slot {
            Slot::Invert(at) => &self.reaches[at.reach].inverts[at.end as usize],
            Slot::Rim(node) => &self.nodes[node].rim,
            Slot::Floor(node) => &self.nodes[node].floor,
        }
    }

    pub fn level(&self, slot: Slot) -> Level {
        self.reading(slot).level
    }

    pub fn invert(&self, at: ReachEnd) -> Level {
        self.level(Slot::Invert(at))
    }

    pub fn set(&mut self, slot: Slot, level: Level) {
        match slot {
            Slot::Invert(at) => self.reaches[at.reach].inverts[at.end as usize].level = level,
            Slot::Rim(node) => self.nodes[node].rim.level = level,
            Slot::Floor(node) => self.nodes[node].floor.level = level,
        }
    }

    /// Makes a level contested, with whatever hangs from it, and puts `mended` in its place.
    pub fn contest(&mut self, slot: Slot, mended: Option<Length>) {
        let shift = mended.zip(self.level(slot).get()).map(|(new, old)| new - old);
        for follower in self.followers(slot) {
            let moved = self.level(follower).get().zip(shift).map(|(old, shift)| old + shift);
            self.set(follower, Level::new(moved, Origin::Slip).contested_if(true));
        }
        self.set(slot, Level::new(mended, Origin::Slip).contested_if(true));
    }

    /// The levels that move when this one does.
    pub fn followers(&self, slot: Slot) -> Vec<Slot> {
        let (Slot::Rim(node) | Slot::Floor(node)) = slot else { return Vec::new() };
        let is_rim = slot == Slot::Rim(node);
        let floor_moves = !is_rim || self.nodes[node].floor.given == Given::AsDepth;
        let follows = |at: &ReachEnd| match self.reading(Slot::Invert(*at)).given {
            Given::AsDepth => is_rim,
            Given::Not => floor_moves && self.invert(*at).is_known(),
            Given::AsLevel => false,
        };
        let inverts = self.ends_at(node).filter(follows).map(Slot::Invert);
        inverts.chain((is_rim && floor_moves).then_some(Slot::Floor(node))).collect()
    }

    pub fn node(&self, at: ReachEnd) -> Option<usize> {
        self.reaches[at.reach].nodes[at.end as usize].map(|node| node as usize)
    }

    pub fn node_of(&self, slot: Slot) -> Option<usize> {
        match slot {
            Slot::Invert(at) => self.node(at),
            Slot::Rim(node) | Slot::Floor(node) => Some(node),
        }
    }

    /// None at a heap of pipe ends, which tells nothing.
    pub fn ends_at(&self, node: usize) -> impl Iterator<Item = ReachEnd> + Clone + '_ {
        let ends = self.ends_at.of(node);
        let count = if ends.len() > MOST_AT_A_NODE { 0 } else { ends.len() };
        ends.take(count).map(|end| ReachEnd { reach: end / 2, end: End::BOTH[end % 2] })
    }

    /// The ends of open channels whose levels should agree with each other at a node.
    pub fn channels_at(&self, node: usize) -> impl Iterator<Item = ReachEnd> + Clone + '_ {
        self.ends_at(node).filter(move |at| {
            let reach = &self.reaches[at.reach];
            reach.is_open_channel() && !reach.is_twin && !self.nodes[node].is_way_out
        })
    }

    /// The other channels that meet this end.
    pub fn beside(&self, at: ReachEnd) -> impl Iterator<Item = ReachEnd> + Clone + '_ {
        let all = self.node(at).into_iter().flat_map(|node| self.channels_at(node));
        all.filter(move |other| other.reach != at.reach)
    }

    pub fn all_ends(&self) -> impl Iterator<Item = ReachEnd> + use<> {
        (0..self.reaches.len()).flat_map(ReachEnd::both)
    }

    /// The cell that gives a level. A rim may stand in several: see `depths::rim_holders`.
    pub fn holder(&self, network: &Network, slot: Slot) -> Option<Holder> {
        let is_depth = self.reading(slot).given == Given::AsDepth;
        let (node, field) = match slot {
            Slot::Invert(at) => {
                let pipe = &network.sewers.pipes[self.pipe_at(at)];
                let fields = if is_depth { &DEPTHS } else { &INVERTS };
                let field = &fields[pipe.recorded_end(at.end) as usize];
                return Some(Holder { role: pipe.role, row: pipe.row(), field });
            }
            Slot::Rim(node) => (node, &manhole::RIM),
            Slot::Floor(node) if is_depth => (node, &manhole::DEPTH),
            Slot::Floor(node) => (node, &manhole::INVERT),
        };
        Some(Holder { role: Role::Manholes, row: network.graph.nodes[node].manhole()?, field })
    }

    pub fn pipe_at(&self, at: ReachEnd) -> usize {
        self.reaches[at.reach].pipes[at.end as usize] as usize
    }
}

/// The rims that the lines ending at a node record, each with its pipe and end.
pub fn pipe_rims(network: &Network, node: usize) -> impl Iterator<Item = (usize, End, Length)> {
    let graph = &network.graph;
    let inlets = graph.inlets(node).map(|link| (link, End::Downstream));
    let links = inlets.chain(graph.outlets(node).map(|link| (link, End::Upstream)));
    links.take(MOST_AT_A_NODE).filter_map(|(link, end)| {
        let link = &graph.links[link];
        let pipe = &network.sewers.pipes[link.pipe()];
        let rim = pipe.ground[end as usize].get().filter(|_| is_line_end(pipe, link, end))?;
        is_at_node(network, link.pipe(), end).then_some((link.pipe(), end, rim))
    })
}

/// False where a line ends far from the manhole that it names.
pub fn is_at_node(network: &Network, number: usize, end: End) -> bool {
    let pipe = &network.sewers.pipes[number];
    let node = pipe.node(end).and_then(|node| network.graph.nodes[node].at);
    let is_apart =
        |(node, ends): (_, [_; 2])| distance(node, ends[end as usize]) > FARTHEST_MANHOLE;
    pipe.length == Length::ZERO
        || !node.zip(network.sewers.paths.get(number).ends()).is_some_and(is_apart)
}

fn read_node(network: &Network, number: usize, corrected: &Corrected) -> NodeEntry {
    let node = &network.graph.nodes[number];
    let row = node.manhole();
    let own = row.map(|row| &network.manholes[row]);
    let has =
        |field: Field| row.is_some_and(|row| corrected.vouches_for(Role::Manholes, row, &field));
    let (rim, floor, depth) = own.map_or_else(Default::default, |it| (it.rim, it.invert, it.depth));
    let (mut rim, mut is_rim_corrected) = (rim, has(manhole::RIM));
    if !rim.is_known() {
        // Of the pipes' own rims, a corrected one, or else the one that most agree with and
        // that gives the likeliest depth.
        let mut rims: Vec<_> = pipe_rims(network, number).collect();
        rims.sort_by(|a, b| a.2.in_metres().total_cmp(&b.2.in_metres()));
        let vouched = rims.iter().find(|(pipe, end, _)| {
            let pipe = &network.sewers.pipes[*pipe];
            corrected.vouches_for(pipe.role, pipe.row(), &RIMS[pipe.recorded_end(*end) as usize])
        });
        let likeliest = rims.iter().min_by_key(|(pipe, end, rim)| {
            let against =
                rims.iter().filter(|other| (other.2 - *rim).abs() > Length::metres(0.3)).count();
            let depth =
                network.sewers.pipes[*pipe].invert[*end as usize].get().map(|invert| *rim - invert);
            (
                against,
                depth.map_or(i64::MAX, |depth| ((depth.in_metres() - 2.5).abs() * 100.0) as i64),
            )
        });
        rim = Level::recorded(vouched.or(likeliest).map(|(.., rim)| *rim));
        is_rim_corrected = vouched.is_some();
    }
    NodeEntry {
        rim: BookLevel::new(rim, Level::default(), Level::default(), is_rim_corrected),
        floor: BookLevel::new(floor, depth, rim, has(manhole::INVERT) || has(manhole::DEPTH)),
        terrain: Level::new(node.at.and_then(|at| network.terrain_at(at)), Origin::Terrain),
        is_way_out: node.station().is_some() || own.is_some_and(|it| it.kind == NodeKind::Station),
        is_blind: node.access != Access::Structure && !network.manholes.is_empty(),
    }
}

fn read_reach(
    network: &Network,
    reaches: &Reaches,
    reach: usize,
    nodes: &[NodeEntry],
    corrected: &Corrected,
) -> ReachEntry {
    let pipes = &network.sewers.pipes;
    let ends = End::BOTH.map(|end| reaches.link_at(network, reach, end));
    let [first, last] = ends.map(|link| &pipes[link.pipe()]);
    let at_nodes = End::BOTH.map(|end| {
        let link = ends[end as usize];
        let is_joined =
            !is_line_end(&pipes[link.pipe()], link, end) || is_at_node(network, link.pipe(), end);
        (is_joined && link.from() != link.to()).then_some(link.node(end) as u32)
    });
    let inverts = End::BOTH.map(|end| {
        let (side, link) = (end as usize, ends[end as usize]);
        let (pipe, node) = (&pipes[link.pipe()], at_nodes[side].map(|node| &nodes[node as usize]));
        let own = |levels: [Level; 2]| {
            if is_line_end(pipe, link, end) { levels[side] } else { Level::default() }
        };
        let rim = own(pipe.ground).or(node.map(|node| node.rim.level).unwrap_or_default());
        let is_corrected = [&INVERTS, &DEPTHS].iter().any(|fields| {
            corrected.vouches_for(pipe.role, pipe.row(), &fields[pipe.recorded_end(end) as usize])
        });
        let reading = BookLevel::new(own(pipe.invert), own(pipe.depth), rim, is_corrected);
        // The floor of a manhole says nothing about a pipe under pressure.
        let lender = node.filter(|_| pipe.is_open_channel() && !own(pipe.depth).is_known());
        let floor = lender.map(|node| node.floor.level.at_best(Origin::Manhole));
        BookLevel { level: reading.level.or(floor.unwrap_or_default()), ..reading }
    });
    let is_one_line = std::ptr::eq(first, last)
        && End::BOTH.into_iter().all(|end| is_line_end(first, ends[end as usize], end));
    let column = |field| network.column(first.role, field);
    let drop_manhole = network.graph.nodes[ends[1].to()].manhole().and_then(|row| {
        network
            .column(Role::Manholes, manhole::DROP)
            .term(row)
            .map(|kind: DropKind| kind != DropKind::None)
    });
    let own_drop = network.column(last.role, pipe::DROP_CONNECTION).flag(last.row());
    let slope = column(pipe::SLOPE).quantity::<Slope>(first.row()).filter(|_| is_one_line);
    let mut entry = ReachEntry {
        inverts,
        is_slope_an_echo: false,
        nodes: at_nodes,
        pipes: ends.map(|link| link.pipe() as u32),
        kind: first.kind,
        length: reaches.links(network, reach).map(|link| link.length()).sum(),
        height: first.bore.map_or(Length::ZERO, |bore| bore.height.length()),
        // Many utilities write 0 for a slope that they do not know.
        recorded_slope: slope.filter(|slope| *slope != Slope::ZERO && first.is_open_channel()).map(
            |slope| {
                // The sign may go by the way that the line is drawn.
                if first.direction == Direction::AsDrawn { slope } else { slope.abs() }
            },
        ),
        recorded_length: column(pipe::LENGTH).quantity(first.row()).filter(|_| is_one_line),
        usual_slope: Slope::ZERO,
        has_drop_pipe: own_drop.or(drop_manhole) == Some(true),
        is_twin: network.sewers.twins[ends[0].pipe()].is_some(),
    };
    let [top, foot] = first.invert.map(|invert| invert.get().unwrap_or_default());
    let has_blank = first.invert.iter().any(|invert| !invert.is_known());
    entry.is_slope_an_echo =
        entry.fits_slope(top - foot) && (!has_blank || (top - foot).abs() > Length::metres(0.3));
    entry
}
