//! Reaches: the runs of pipe that lie on one grade, however the GIS has cut them up.

use rayon::prelude::*;

use super::BELOW_OUTLET;
use crate::analysis::network::{Access, End, Level, Link, Network, Pipe};
use crate::model::units::Length;

/// A joint this near the line between its neighbours' levels is on their grade.
pub const ON_GRADE: Length = Length::metres(0.02);
/// More pipes than this at one spot are a fault of the drawing.
pub const MOST_AT_A_NODE: usize = 24;

pub struct Reaches {
    /// Reach after reach, each from upstream.
    links: Vec<u32>,
    starts: Vec<u32>,
    /// The nodes between pieces that each kept the whole pipe's inverts.
    pub cuts: Vec<usize>,
}

/// Why a reach goes on through a node.
#[derive(Clone, Copy, PartialEq)]
enum Joint {
    /// One line runs on, and no manhole there records a level.
    SameLine,
    /// Both pieces kept the inverts of the whole.
    Copied,
    /// There is no manhole, and any level there lies on the grade.
    Blind,
}

impl Reaches {
    /// Takes linear time.
    pub fn new(network: &Network) -> Self {
        let graph = &network.graph;
        let mut next: Vec<Option<(usize, Joint)>> =
            (0..graph.links.len()).into_par_iter().map(|link| onward(network, link)).collect();
        // A link that two others claim is the start of a reach.
        let mut claims = vec![0u8; next.len()];
        next.iter().flatten().for_each(|(link, _)| claims[*link] += 1);
        next.iter_mut().for_each(|next| _ = next.take_if(|(link, _)| claims[*link] > 1));

        let mut reaches = Self { links: Vec::new(), starts: vec![0], cuts: Vec::new() };
        let mut chain = Vec::new();
        for first in (0..next.len()).filter(|link| claims[*link] != 1) {
            chain.clear();
            chain.extend(std::iter::successors(Some(first), |link| Some(next[*link]?.0)));
            let is_straight = chain.len() < 3 || is_on_one_grade(network, &chain);
            for &link in &chain {
                reaches.links.push(link as u32);
                match next[link] {
                    Some((_, Joint::Copied)) => reaches.cuts.push(graph.links[link].to()),
                    Some((_, Joint::SameLine)) => {}
                    Some((_, Joint::Blind)) if is_straight => {}
                    _ => reaches.starts.push(reaches.links.len() as u32),
                }
            }
        }
        reaches
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// A reach's links from upstream, each with its number.
    pub fn numbered_links<'a>(
        &'a self,
        network: &'a Network,
        reach: usize,
    ) -> impl Iterator<Item = (usize, &'a Link)> + Clone {
        let own = &self.links[self.starts[reach] as usize..self.starts[reach + 1] as usize];
        own.iter().map(|link| (*link as usize, &network.graph.links[*link as usize]))
    }

    pub fn links<'a>(
        &'a self,
        network: &'a Network,
        reach: usize,
    ) -> impl Iterator<Item = &'a Link> + Clone {
        self.numbered_links(network, reach).map(|(_, link)| link)
    }

    /// The link at one end of a reach.
    pub fn link_at<'a>(&self, network: &'a Network, reach: usize, end: End) -> &'a Link {
        let place = [self.starts[reach], self.starts[reach + 1] - 1][end as usize];
        &network.graph.links[self.links[place as usize] as usize]
    }
}

/// Whether a link's end is also that of its line.
pub fn is_line_end(pipe: &Pipe, link: &Link, end: End) -> bool {
    match end {
        End::Upstream => link.start <= 0.0,
        End::Downstream => link.end >= pipe.length.in_metres(),
    }
}

/// The invert that a link's line records at that end.
fn own_invert(network: &Network, link: &Link, end: End) -> Option<Length> {
    let pipe = &network.sewers.pipes[link.pipe()];
    pipe.invert[end as usize].get().filter(|_| is_line_end(pipe, link, end))
}

/// The link in which a link's reach goes on, if it does.
fn onward(network: &Network, number: usize) -> Option<(usize, Joint)> {
    let (graph, pipes) = (&network.graph, &network.sewers.pipes);
    let link = &graph.links[number];
    let (pipe, node) = (&pipes[link.pipe()], &graph.nodes[link.to()]);
    if !is_line_end(pipe, link, End::Downstream) {
        let has_floor = node.manhole().is_some_and(|row| {
            let manhole = &network.manholes[row];
            manhole.invert.or(manhole.rim - manhole.depth).is_known()
        });
        return (!has_floor || !pipe.is_open_channel()).then_some((number + 1, Joint::SameLine));
    }
    let is_crowded =
        graph.inlets(link.to()).len() + graph.outlets(link.to()).len() > MOST_AT_A_NODE;
    if link.is_cut || !pipe.is_open_channel() || node.station().is_some() || is_crowded {
        return None;
    }
    let is_alike = |other: &usize| {
        let other = graph.links[*other].pipe();
        pipes[other].kind == pipe.kind && network.sewers.twins[other].is_none()
    };
    let mut outlets = graph.drains(link.to()).filter(is_alike);
    let [top, foot] = pipe.invert.map(|invert| invert.get());
    let is_copy = |outlet: &usize| {
        let below = &graph.links[*outlet];
        let [Some(top), Some(foot)] = [top, foot] else { return false };
        // Pieces that were edited since may differ a little, where the fall is too great to mistake.
        let slack = if top - foot > BELOW_OUTLET { ON_GRADE } else { Length::ZERO };
        let is_same =
            |(its, own): (&Level, Length)| its.get().is_some_and(|it| (it - own).abs() <= slack);
        top != foot
            && below.start <= 0.0
            && pipes[below.pipe()].invert.iter().zip([top, foot]).all(is_same)
    };
    if let Some(copy) = outlets.clone().find(is_copy) {
        return Some((copy, Joint::Copied));
    }
    let (Some(outlet), None) = (outlets.next(), outlets.next()) else { return None };
    let below = &graph.links[outlet];
    let is_same_size = |other: &Pipe| other.nominal == pipes[below.pipe()].nominal;
    // At a tee, the reach is the pipe that keeps its size.
    let rivals = graph.inlets(link.to()).filter(is_alike);
    let rivals = rivals.filter(|rival| is_same_size(&pipes[graph.links[*rival].pipe()]));
    // Pieces that name the two manholes of the whole are cut where there is none.
    let id = |pipe: &Pipe, end| network.column(pipe.role, pipe.id_field(end)).text(pipe.row());
    let is_one_record = || {
        let ids = End::BOTH.map(|end| id(pipe, end));
        ids[0].is_some() && ids == End::BOTH.map(|end| id(&pipes[below.pipe()], end))
    };
    let is_blind = node.access == Access::None || node.manhole().is_none() && is_one_record();
    let goes_on = is_blind && below.start <= 0.0 && is_same_size(pipe) && rivals.count() == 1;
    (goes_on && is_on_one_grade(network, &[number, outlet])).then_some((outlet, Joint::Blind))
}

/// Whether every level recorded along a chain of links lies on the line between its ends.
fn is_on_one_grade(network: &Network, chain: &[usize]) -> bool {
    let links = chain.iter().map(|link| &network.graph.links[*link]);
    let mut levels = Vec::new();
    let mut run = Length::ZERO;
    for link in links {
        levels.push((run, own_invert(network, link, End::Upstream)));
        run += link.length();
        levels.push((run, own_invert(network, link, End::Downstream)));
    }
    let [(_, top), inner @ .., (_, foot)] = &levels[..] else { return true };
    inner.iter().all(|(along, level)| match (level, top.zip(*foot)) {
        (None, _) => true,
        (Some(_), None) => false,
        (Some(level), Some((top, foot))) => {
            (*level - top - (foot - top) * (*along / run)).abs() <= ON_GRADE
        }
    })
}
