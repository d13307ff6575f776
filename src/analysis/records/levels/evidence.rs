//! Turns each fault into contests on the cells that hold it, with the evidence against them.

use super::book::{Book, Fault, Given, ReachEnd, Slot, pipe_rims};
use super::habits::Habits;
use crate::analysis::network::{Level, Network};
use crate::analysis::records::reaches::Reaches;
use crate::analysis::records::{Contest, Holder, Records, Slip, Witness};
use crate::model::units::{Length, Measure, Slope};
use crate::settings::fields::pipe::{INVERTS, RIMS};

pub fn report(
    network: &Network,
    reaches: &Reaches,
    book: &Book,
    habits: &Habits,
    faults: &[Fault],
    records: &mut Records,
) {
    for fault in faults {
        let mut cells: Vec<(Holder, Slot, Length)> = Vec::new();
        for &(slot, level) in &fault.levels {
            cells.extend(
                holders(network, reaches, book, slot, level)
                    .into_iter()
                    .map(|it| (it, slot, level)),
            );
        }
        // One cell speaks for all: of those at the first spot, the manhole's or the least id.
        let spot = fault.levels.first().and_then(|(slot, _)| book.node_of(*slot));
        let rank = |(holder, slot, _): &&(Holder, Slot, Length)| {
            (
                book.node_of(*slot) != spot,
                matches!(slot, Slot::Invert(_)),
                network.id(holder.role, holder.row),
            )
        };
        let Some(root) = cells.iter().min_by_key(rank).map(|(it, ..)| (it.role, it.row)) else {
            continue;
        };
        for (holder, slot, recorded) in cells {
            // A depth is suggested as a depth.
            let is_depth = book.reading(slot).given == Given::AsDepth;
            let rim =
                book.node_of(slot).map(|node| book.level(Slot::Rim(node))).unwrap_or_default();
            let mended = if is_depth { rim - book.level(slot) } else { book.level(slot) };
            records.contests.push(Contest {
                holder,
                recorded: network
                    .column(holder.role, *holder.field)
                    .quantity::<Length>(holder.row)
                    .map(Measure::from),
                suggested: mended.get().map(|level| (level.into(), mended.origin())),
                slip: fault.slip,
                evidence: against(network, book, habits, fault, slot, recorded),
                repeats: Some(root).filter(|root| *root != (holder.role, holder.row)),
            });
            for moved in book.followers(slot).into_iter().chain([slot]) {
                let nodes: Vec<usize> = match moved {
                    Slot::Invert(at) => reaches
                        .links(network, at.reach)
                        .flat_map(|it| [it.from(), it.to()])
                        .collect(),
                    Slot::Rim(node) | Slot::Floor(node) => vec![node],
                };
                for node in nodes {
                    // The fault at a node comes before one at the far end of its pipe.
                    let kept = records.contested_nodes.entry(node).or_insert(root);
                    let id = |(role, row): (_, _)| network.id(role, row);
                    if Some(node) == spot || id(root) < id(*kept) && !is_faulty(book, node) {
                        *kept = root;
                    }
                }
            }
        }
    }
}

fn is_faulty(book: &Book, node: usize) -> bool {
    book.ends_at(node).any(|at| book.invert(at).is_contested())
}

/// Every cell that holds a level: a copy on each piece of a reach, or a rim on each pipe.
fn holders(
    network: &Network,
    reaches: &Reaches,
    book: &Book,
    slot: Slot,
    level: Length,
) -> Vec<Holder> {
    let pipes = &network.sewers.pipes;
    let cell = |pipe: usize, fields: &'static [_; 2], end| {
        let pipe = &pipes[pipe];
        Holder { role: pipe.role, row: pipe.row(), field: &fields[pipe.recorded_end(end) as usize] }
    };
    let mut all: Vec<Holder> = book.holder(network, slot).into_iter().collect();
    match slot {
        Slot::Invert(at) => {
            let pieces = reaches.links(network, at.reach).map(|link| link.pipe());
            let copies = pieces.filter(|pipe| {
                *pipe != book.pipe_at(at)
                    && pipes[*pipe].invert[at.end as usize].get() == Some(level)
            });
            all.extend(copies.map(|pipe| cell(pipe, &INVERTS, at.end)));
        }
        Slot::Rim(node) => {
            all.retain(|holder| network.manholes[holder.row].rim.is_known());
            let alike = pipe_rims(network, node)
                .filter(|(.., rim)| (*rim - level).abs() < Length::metres(0.3));
            all.extend(alike.map(|(pipe, end, _)| cell(pipe, &RIMS, end)));
        }
        Slot::Floor(_) => {}
    }
    all.dedup();
    all
}

/// What speaks against `recorded`, of the things that are still believed.
fn against(
    network: &Network,
    book: &Book,
    habits: &Habits,
    fault: &Fault,
    slot: Slot,
    recorded: Length,
) -> Vec<Witness> {
    let Some(node) = book.node_of(slot) else { return Vec::new() };
    let believed =
        |level: Level| level.get().filter(|_| !level.is_contested() && !level.is_inferred());
    let mended = book.level(slot).get();
    let differs = |level: &Length| {
        let off = (*level - recorded).abs();
        off > Length::metres(0.15) && mended.is_none_or(|mended| (*level - mended).abs() < off)
    };
    // What lies at the same spot is evidence only if it is near the level that is taken instead.
    let bears_out = |level: &Length| match mended {
        Some(mended) => {
            let [near, far] = [mended, recorded].map(|it| (*level - it).abs());
            near < far && near < Length::metres(0.6).max(far * 0.6)
        }
        None => differs(level),
    };
    let is_odd = |depth: &Length| habits.is_odd_depth(*depth);
    let depth = |depth| Witness::Depth { depth, usual: habits.depth };
    let inverts = book.channels_at(node).filter_map(|at| Some((at, believed(book.invert(at))?)));
    let mut all = Vec::new();
    if let Slot::Rim(_) = slot {
        let levels = inverts.map(|(_, level)| level).chain(believed(book.level(Slot::Floor(node))));
        all.extend(
            levels.reduce(Length::min).map(|lowest| recorded - lowest).filter(is_odd).map(depth),
        );
        all.extend(book.nodes[node].terrain.get().filter(differs).map(Witness::Terrain));
        let far_rims = book
            .ends_at(node)
            .filter_map(|at| believed(book.level(Slot::Rim(book.node(at.other())?))));
        all.extend(nearest(far_rims, recorded).filter(differs).map(Witness::LevelsBeside));
    } else {
        let id = |at: ReachEnd| &network.sewers.pipes[book.pipe_at(at)].id;
        let off =
            |level: Length| ((level - mended.unwrap_or(recorded)).abs().in_metres() * 1e3) as i64;
        let meeting = inverts
            .filter(|(_, level)| bears_out(level))
            .min_by_key(|(at, level)| (off(*level), id(*at)));
        all.extend(meeting.map(|(at, invert)| Witness::PipeMeets { pipe: id(at).clone(), invert }));
        all.extend(believed(book.level(Slot::Floor(node))).filter(bears_out).map(Witness::Floor));
        let rim = believed(book.level(Slot::Rim(node)));
        all.extend(rim.map(|rim| rim - recorded).filter(is_odd).map(depth));
    }
    // The reaches whose fall the level decides.
    let shift = mended.map_or(Length::ZERO, |mended| recorded - mended);
    let mut moved: Vec<(ReachEnd, Length)> = Vec::new();
    match slot {
        Slot::Invert(at) => moved.push((at, recorded)),
        _ => moved.extend(book.followers(slot).into_iter().filter_map(|follower| match follower {
            Slot::Invert(at) if mended.is_some() => Some((at, book.invert(at).get()? + shift)),
            _ => None,
        })),
    }
    moved.sort_by_key(|(at, _)| &network.sewers.pipes[book.pipe_at(*at)].id);
    for (at, level) in moved {
        let reach = &book.reaches[at.reach];
        if let (Slip::SwappedEnds, [(first, top), (_, foot)]) = (fault.slip, &fault.levels[..]) {
            let run = reach.length.max(network.sewers.pipes[book.pipe_at(at)].length);
            all.extend((slot == *first).then_some(Witness::Fall { fall: *top - *foot, run }));
        }
        let Some(other) = believed(book.invert(at.other())) else { continue };
        let towards = if at.is_inlet() { -1.0 } else { 1.0 };
        let gives = reach
            .believed_slope()
            .map(|slope| (slope, other + slope.fall_over(reach.length) * towards));
        let gives = gives.filter(|(_, gives)| slot == Slot::Invert(at) && differs(gives));
        all.extend(gives.map(|(slope, gives)| Witness::RecordedSlope { slope, gives }));
        let fall = (level - other) * towards;
        let is_steep =
            Slope::of(fall, reach.length) > reach.usual_slope * 5.0 && fall > Length::metres(1.0);
        all.extend(
            (fall < Length::ZERO || is_steep).then_some(Witness::Fall { fall, run: reach.length }),
        );
    }
    if all.is_empty() && fault.slip != Slip::SwappedEnds {
        let far = book.ends_at(node).map(ReachEnd::other);
        let around = far
            .flat_map(|far| {
                let floor = book.node(far).map(Slot::Floor);
                book.beside(far).chain([far]).map(Slot::Invert).chain(floor)
            })
            .filter_map(|slot| believed(book.level(slot)));
        all.extend(nearest(around.filter(differs), recorded).map(Witness::LevelsBeside));
    }
    all
}

fn nearest(levels: impl Iterator<Item = Length>, to: Length) -> Option<Length> {
    levels.reduce(
        |kept, next| {
            if ((next - to).abs(), next) < ((kept - to).abs(), kept) { next } else { kept }
        },
    )
}
