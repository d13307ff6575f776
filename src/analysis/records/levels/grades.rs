//! Gives each pipe the slope of its reach.

use rayon::prelude::*;

use super::BELOW_OUTLET;
use super::book::{Book, ReachEnd, Slot};
use super::misfit::is_possible_slope;
use crate::analysis::network::{Grade, Network, Origin, ReachPart};
use crate::analysis::records::reaches::Reaches;
use crate::analysis::records::{Contest, Holder, Records, Slip};
use crate::model::units::{Length, Slope};
use crate::model::vocabulary::PipeKind;
use crate::settings::fields::pipe::SLOPE;

/// `stretches` are by link.
pub fn set(
    network: &mut Network,
    reaches: &Reaches,
    book: &Book,
    mut stretches: Vec<ReachPart>,
    records: &mut Records,
) {
    let mut is_contested = vec![false; network.sewers.pipes.len()];
    for (number, reach) in book.reaches.iter().enumerate() {
        let ends = ReachEnd::both(number);
        let fall = book.invert(ends[0]) - book.invert(ends[1]);
        let measured = fall
            .get()
            .filter(|_| reach.length > Length::ZERO && fall.origin() != Origin::UsualDepth);
        let measured = measured.map(|drop| Grade {
            slope: Slope::of(drop, reach.length),
            run: reach.length,
            origin: fall.origin(),
            is_contested: fall.is_contested(),
            is_from_inverts: true,
        });
        for (link, pipe) in
            reaches.numbered_links(network, number).map(|(link, it)| (link, it.pipe()))
        {
            is_contested[pipe] |= fall.is_contested() || lies_below_outlet(book, ends[1]);
            let pipe = &network.sewers.pipes[pipe];
            let mut recorded: Option<Slope> = network.column(pipe.role, SLOPE).quantity(pipe.row());
            let rests_on_bad_level = reach.believed_slope().is_none()
                && !reach.fall().is_some_and(|fall| reach.fits_slope(fall));
            if let Some(slope) = reach.recorded_slope.filter(|_| rests_on_bad_level) {
                let holder = Holder { role: pipe.role, row: pipe.row(), field: &SLOPE };
                let is_new = records.contests.last().is_none_or(|last| last.holder != holder);
                if is_new && !records.corrected.vouches_for(pipe.role, pipe.row(), &SLOPE) {
                    records.contests.push(Contest {
                        holder,
                        recorded: Some(slope.into()),
                        suggested: measured.map(|grade| (grade.slope.into(), grade.origin)),
                        slip: Slip::SlopeFromBadLevel,
                        evidence: Vec::new(),
                        repeats: None,
                    });
                }
                recorded = None;
            }
            let recorded = recorded.filter(|slope| is_possible_slope(*slope)).map(|slope| Grade {
                slope: reach.recorded_slope.unwrap_or(slope),
                run: pipe.length,
                origin: Origin::Recorded,
                is_contested: fall.is_contested(),
                is_from_inverts: false,
            });
            // The reach's own inverts come first, then the recorded slope, and inferred inverts last.
            let is_stand_in = recorded.is_some_and(|it| it.slope == Slope::ZERO);
            stretches[link].grade = match measured {
                Some(grade)
                    if grade.origin <= Origin::Slip || recorded.is_none() || is_stand_in =>
                {
                    Some(grade).filter(|grade| is_possible_slope(grade.slope))
                }
                _ => recorded,
            };
        }
    }
    let Network { sewers, graph, inputs, .. } = network;
    sewers.pipes.par_iter_mut().zip(is_contested).enumerate().for_each(
        |(number, (pipe, is_contested))| {
            let own = graph.links_of(number).map(|link| stretches[link]);
            let unplaced = || {
                let slope = inputs.layers[&pipe.role]
                    .column(SLOPE)
                    .quantity(pipe.row())
                    .filter(|it| is_possible_slope(*it))?;
                Some(Grade {
                    slope,
                    run: pipe.length,
                    origin: Origin::Recorded,
                    is_contested: false,
                    is_from_inverts: false,
                })
            };
            let flatter =
                |a: Option<Grade>, b: Option<Grade>| if b?.slope < a?.slope { b } else { a };
            pipe.grade =
                own.clone().map(|stretch| stretch.grade).reduce(flatter).unwrap_or_else(unplaced);
            pipe.is_contested = is_contested;
            // Manholes along the line have rims, and may have floors, of their own.
            let passes_manhole = graph
                .links_of(number)
                .skip(1)
                .any(|link| graph.nodes[graph.links[link].from()].manhole().is_some());
            if passes_manhole && pipe.is_open_channel() {
                pipe.stretches = own.collect();
            }
        },
    );
}

/// Whether an inlet lies below the lowest outlet, and the records cannot tell which is wrong.
fn lies_below_outlet(book: &Book, inlet: ReachEnd) -> bool {
    let mut outlets = book.beside(inlet).filter(|at| !at.is_inlet()).peekable();
    let is_above = |outlet| (book.invert(outlet) - book.invert(inlet)).get() > Some(BELOW_OUTLET);
    book.reaches[inlet.reach].kind == PipeKind::Gravity
        && !book.reading(Slot::Invert(inlet)).is_corrected
        && outlets.peek().is_some()
        && outlets.all(is_above)
}
