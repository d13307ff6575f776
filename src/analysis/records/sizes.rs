//! Finds the sizes that the pipes above and below contradict.

use super::reaches::{MOST_AT_A_NODE, Reaches};
use super::{Contest, Holder, Records, Slip, Witness};
use crate::analysis::network::{End, Network, Origin, Pipe};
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

/// A contested size is left missing, since nothing can be passed on a guess of it.
pub fn test(network: &mut Network, reaches: &Reaches, records: &mut Records) {
    let mut wrong = Vec::new();
    for reach in 0..reaches.len() {
        let [first, last] = End::BOTH.map(|end| reaches.link_at(network, reach, end));
        let (graph, pipes) = (&network.graph, &network.sewers.pipes);
        let pipe = &pipes[first.pipe()];
        let is_round = pipe.bore.is_some_and(|bore| bore.shape == SectionShape::Circular);
        let Some(size) = pipe.nominal.filter(|_| is_round && pipe.is_gravity_main()) else {
            continue;
        };
        let largest = |links: &mut dyn Iterator<Item = usize>| {
            let others = links.take(MOST_AT_A_NODE).map(|link| &pipes[graph.links[link].pipe()]);
            others
                .filter(|other| other.is_gravity_main())
                .filter_map(|other| other.nominal)
                .reduce(Size::max)
        };
        // A small pipe beside another way out is an overflow or a throttle.
        let is_only_outlet = graph.outlets(first.from()).len() == 1;
        let above = largest(&mut graph.inlets(first.from())).filter(|_| is_only_outlet);
        let below = largest(&mut graph.outlets(last.to()));
        if let Some((slip, suggested)) = judge(size, above, below) {
            // As the neighbour records it, and not as its twin in inches.
            let links = graph.inlets(first.from()).chain(graph.outlets(last.to()));
            let beside = links.take(MOST_AT_A_NODE).map(|link| &pipes[graph.links[link].pipe()]);
            let alike = beside.filter(|other| suggested.is_some() && other.nominal == suggested);
            let suggested =
                alike.filter_map(|other| Some(other.bore?.width)).reduce(Size::max).or(suggested);
            let pieces = reaches.links(network, reach).map(|link| link.pipe());
            wrong.extend(pieces.map(|piece| {
                (piece, first.pipe(), slip, suggested, Witness::Sizes { above, below })
            }));
        }
    }
    for (number, first, slip, suggested, evidence) in wrong {
        let asset = |pipe: &Pipe| (pipe.role, pipe.row());
        let (root, (role, row)) =
            (asset(&network.sewers.pipes[first]), asset(&network.sewers.pipes[number]));
        let pipe = &mut network.sewers.pipes[number];
        let Some(bore) = pipe.bore.filter(|_| !records.corrected.vouches_for(role, row, &DIAMETER))
        else {
            continue;
        };
        (pipe.bore, pipe.nominal, pipe.is_contested) = (None, None, true);
        records.contests.push(Contest {
            holder: Holder { role, row, field: &DIAMETER },
            recorded: Some(bore.width.into()),
            suggested: suggested.map(|size| (size.into(), Origin::MeetingPipe)),
            slip,
            evidence: vec![evidence],
            repeats: Some(root).filter(|root| *root != (role, row)),
        });
    }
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
