//! Finds the sizes that the pipes above and below contradict.

use rayon::prelude::*;

use super::reaches::{MOST_AT_A_NODE, Reaches};
use super::{Contest, Holder, Records, Slip, Witness};
use crate::analysis::network::{End, Link, Network, Origin, Pipe};
use crate::model::units::Size;
use crate::model::vocabulary::SectionShape;
use crate::settings::fields::pipe::DIAMETER;

/// A sewer may be a size or two off its neighbours. One this many times off is a wrong number.
const MOST_TIMES: f64 = 4.0;
/// A dropped or an added 0, and inches for millimetres.
const SLIPS: [(f64, Slip); 4] = [
    (10.0, Slip::WrongDigit),
    (0.1, Slip::WrongDigit),
    (25.4, Slip::OtherUnit),
    (1.0 / 25.4, Slip::OtherUnit),
];

/// One slip may have been typed into this many pipes in a row.
const LONGEST_RUN: usize = 4;

struct WrongSize {
    slip: Slip,
    suggested: Option<Size>,
    evidence: Witness,
    /// The highest of the pipes that hold it.
    first: usize,
}

/// A contested size is left missing, since nothing can be passed on a guess of it.
pub fn test(network: &mut Network, reaches: &Reaches, records: &mut Records) {
    let of_reach = |reach| Some((reach, wrong_size(network, reaches, reach)?));
    let wrong: Vec<_> = (0..reaches.len()).into_par_iter().filter_map(of_reach).collect();
    for (reach, WrongSize { slip, suggested, evidence, first }) in wrong {
        let asset = |pipe: &Pipe| (pipe.role, pipe.row());
        let root = asset(&network.sewers.pipes[first]);
        for number in reaches.links(network, reach).map(Link::pipe).collect::<Vec<_>>() {
            let pipe = &mut network.sewers.pipes[number];
            let (role, row) = asset(pipe);
            let is_open = !records.corrected.vouches_for(role, row, &DIAMETER);
            let Some(bore) = pipe.bore.filter(|_| is_open) else { continue };
            (pipe.bore, pipe.nominal, pipe.is_contested) = (None, None, true);
            records.contests.push(Contest {
                holder: Holder { role, row, field: &DIAMETER },
                recorded: Some(bore.width.into()),
                suggested: suggested.map(|size| (size.into(), Origin::MeetingPipe)),
                slip,
                evidence: vec![evidence.clone()],
                repeats: Some(root).filter(|root| *root != (role, row)),
            });
        }
    }
}

fn wrong_size(network: &Network, reaches: &Reaches, reach: usize) -> Option<WrongSize> {
    let pipe_of = |link: &Link| &network.sewers.pipes[link.pipe()];
    let ends = End::BOTH.map(|end| reaches.link_at(network, reach, end));
    let pipe = pipe_of(ends[0]);
    let is_round = pipe.bore.is_some_and(|bore| bore.shape == SectionShape::Circular);
    let size = pipe.nominal.filter(|_| is_round && pipe.is_gravity_main())?;
    // The last pipe of this size in each direction, and the one beyond it.
    let mut run = 1;
    let [(top, above), (_, below)] = End::BOTH.map(|end| {
        let mut last = ends[end as usize];
        while run < LONGEST_RUN {
            match largest_beside(network, last, end) {
                Some(next) if pipe_of(next).nominal == Some(size) => (last, run) = (next, run + 1),
                _ => break,
            }
        }
        (last, largest_beside(network, last, end).map(pipe_of))
    });
    let beside = [above, below];
    let [above, below] = beside.map(|other| other?.nominal);
    let (slip, suggested) = judge(size, above, below)?;
    // Several pipes bear each other out, unless a usual slip explains them between two others.
    let is_explained = slip != Slip::Unexplained && above.and(below).is_some();
    // As the neighbour records it, and not as its twin in inches.
    let alike = beside.into_iter().flatten().filter(|other| other.nominal == suggested);
    let suggested = alike.filter_map(|other| Some(other.bore?.width)).reduce(Size::max);
    let evidence = Witness::Sizes { above, below };
    (run == 1 || is_explained).then_some(WrongSize { slip, suggested, evidence, first: top.pipe() })
}

/// The largest gravity main that flows into a link, or that it flows into.
fn largest_beside<'a>(network: &'a Network, link: &Link, end: End) -> Option<&'a Link> {
    let (graph, pipes) = (&network.graph, &network.sewers.pipes);
    // A small pipe beside another way out is an overflow or a throttle.
    let is_only_outlet = end == End::Upstream && graph.outlets(link.from()).len() == 1;
    let above = graph.inlets(link.from()).take_while(|_| is_only_outlet);
    let below = graph.outlets(link.to()).take_while(|_| end == End::Downstream);
    let sized = above.chain(below).take(MOST_AT_A_NODE).filter_map(|other| {
        let (other, pipe) = (&graph.links[other], &pipes[graph.links[other].pipe()]);
        Some((
            other,
            (pipe.nominal.filter(|_| pipe.is_gravity_main())?, pipe.bore?.width, &pipe.id),
        ))
    });
    sized.reduce(|kept, next| if next.1 > kept.1 { next } else { kept }).map(|(other, _)| other)
}

/// The slip and the likely size, if the size is contested.
fn judge(size: Size, above: Option<Size>, below: Option<Size>) -> Option<(Slip, Option<Size>)> {
    let beside = || above.into_iter().chain(below);
    let is_huge = beside().all(|other| size >= other * MOST_TIMES);
    let is_tiny = beside().all(|other| size * MOST_TIMES <= other);
    let undone = |(factor, slip): (f64, Slip)| {
        let other = beside().find(|other| (size * factor / *other - 1.0).abs() < 0.03)?;
        Some((slip, Some(other)))
    };
    let slip = SLIPS.into_iter().find_map(undone);
    match (above, below) {
        _ if !is_huge && !is_tiny => None,
        (Some(above), Some(below)) => {
            slip.or((above == below).then_some((Slip::Unexplained, Some(above))))
        }
        // A small branch into a trunk is ordinary, unless no sewer is that small.
        (None, _) if is_tiny => slip.filter(|_| size < Size::millimetres(75.0)),
        // So is a trunk that the data shows only one small branch of.
        (_, None) if is_huge => None,
        _ => slip,
    }
}
