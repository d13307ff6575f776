//! The ways in which levels come to be wrong, each with how rare it is.

use super::book::{Book, Given, ReachEnd, Slot};
use super::habits::Habits;
use super::infer;
use crate::analysis::network::Level;
use crate::analysis::records::Slip;
use crate::model::units::Length;

/// A level that is out by less than this is within what a survey and a drawing differ by.
pub const LEAST_ERROR: Length = Length::metres(0.3);
/// Pipes that agree at a manhole bear each other out, unless they are this far from the line.
pub const LEAST_SHARED_ERROR: Length = Length::metres(1.5);
/// Embankments and fills are real, so only the terrain can contest a rim that is less high.
const HIGHEST_FILL: Length = Length::metres(7.0);
const DEEPEST_SUMP: Length = Length::metres(5.0);
const FOOT: f64 = Length::feet(1.0).in_metres();

/// One way to make the records agree.
#[derive(Debug, Clone)]
pub struct Mend {
    pub slip: Slip,
    /// The recorded levels that are wrong, with what each would truly be.
    pub levels: Vec<(Slot, Length)>,
    /// How rare such a slip is, in the points of `misfit`.
    pub cost: f64,
}

/// What a recorded level may truly be, given where the evidence `points`.
fn readings(book: &Book, slot: Slot, points: &[Length]) -> Vec<(Slip, Length, f64)> {
    let Some(recorded) = book.level(slot).get() else { return Vec::new() };
    let rim = book.node_of(slot).and_then(|node| book.level(Slot::Rim(node)).get());
    let mut slips = Vec::new();
    if book.reading(slot).given == Given::AsLevel {
        let other_unit = [FOOT, 1.0 / FOOT, 10.0, 0.1, 100.0, 0.01].map(|factor| recorded * factor);
        slips.extend(other_unit.map(|level| (Slip::OtherUnit, level, 8.0)));
        slips.push((Slip::WrongDigit, -recorded, 9.0));
        slips.extend(
            transposed(recorded / book.unit).map(|it| (Slip::WrongDigit, book.unit * it, 8.5)),
        );
        let depth = rim.filter(|_| !matches!(slot, Slot::Rim(_)));
        slips.extend(depth.map(|rim| (Slip::DepthForLevel, rim - recorded, 7.0)));
    }
    // Near the datum, half of these land somewhere likely by chance.
    let is_meant = |level: Length| {
        let is_near = points.iter().any(|point| (*point - level).abs() < Length::metres(1.0));
        is_near && (level - recorded).abs() > Length::metres(3.0)
    };
    slips.retain(|(_, level, _)| is_meant(*level));
    for &point in points {
        let error = point - recorded;
        // A value that is simply wrong could have been anything, so each is rare.
        slips.push((Slip::Unexplained, point, 9.5 + (error.abs().in_metres() + 0.1).ln().min(3.0)));
        let units = error / book.unit;
        let place = 10f64.powi(units.abs().log10().floor().max(0.0) as i32);
        let digit = book.unit * (units / place).round() * place;
        slips.push((Slip::WrongDigit, recorded + digit, 6.5));
    }
    slips.retain(|(_, level, _)| (*level - recorded).abs() >= LEAST_ERROR);
    slips
}

/// The number with each pair of neighbouring digits before the point exchanged.
fn transposed(number: f64) -> impl Iterator<Item = f64> {
    [1.0, 10.0, 100.0].into_iter().filter(move |place| number >= place * 10.0).map(move |place| {
        let [low, high] = [place, place * 10.0].map(|place| (number / place).floor() % 10.0);
        number + (low - high) * 9.0 * place
    })
}

/// Where the evidence points for an invert: its witnesses, and failing those the usual slope.
fn points_for(book: &Book, habits: &Habits, at: ReachEnd) -> Vec<Length> {
    let reach = &book.reaches[at.reach];
    let fall = reach.usual_slope.fall_over(reach.length) * if at.is_inlet() { -1.0 } else { 1.0 };
    let rim = book.node(at).map(|node| book.level(Slot::Rim(node))).unwrap_or_default();
    let guesses = [book.invert(at.other()).shifted(fall), rim.shifted(-habits.depth)];
    let beside = book.beside(at).map(|other| book.invert(other));
    let all = infer::witnesses(book, habits, at).into_iter().chain(beside).chain(guesses);
    distinct(all.filter_map(Level::get).collect())
}

fn distinct(mut levels: Vec<Length>) -> Vec<Length> {
    levels.sort_by(|a, b| a.in_metres().total_cmp(&b.in_metres()));
    levels.dedup_by(|next, kept| *next - *kept < Length::metres(0.005));
    levels
}

/// One end of a reach wrong, both ends wrong, or the two swapped.
pub fn of_reach(book: &Book, habits: &Habits, reach: usize) -> Vec<Mend> {
    let slots = ReachEnd::both(reach).map(Slot::Invert);
    let [tops, feet] =
        ReachEnd::both(reach).map(|at| match book.reading(Slot::Invert(at)).may_be_contested() {
            true => readings(book, Slot::Invert(at), &points_for(book, habits, at)),
            false => Vec::new(),
        });
    let mut mends: Vec<Mend> = swapped_ends(book, reach).into_iter().collect();
    for (slot, readings) in slots.into_iter().zip([&tops, &feet]) {
        let single = |&(slip, level, cost)| Mend { slip, levels: vec![(slot, level)], cost };
        mends.extend(readings.iter().map(single));
    }
    let [top, foot] = slots.map(|slot| book.reading(slot));
    let (true, true, Some(high), Some(low)) =
        (top.may_be_contested(), foot.may_be_contested(), top.level.get(), foot.level.get())
    else {
        return mends;
    };
    let both = |slip, [top, foot]: [Length; 2], cost| Mend {
        slip,
        levels: vec![(slots[0], top), (slots[1], foot)],
        cost,
    };
    for (top, foot) in tops.iter().flat_map(|top| feet.iter().map(move |foot| (top, foot))) {
        let is_one_shift = ((top.1 - high) - (foot.1 - low)).abs() < Length::metres(0.05);
        let cost = match top.0 {
            _ if top.0 != foot.0 => continue,
            Slip::OtherUnit | Slip::DepthForLevel => top.2 + 1.0,
            _ if is_one_shift => top.2 + 4.0,
            _ => (top.2 + foot.2) * 0.85,
        };
        let slip = if is_one_shift && top.0 == Slip::WrongDigit { Slip::OtherDatum } else { top.0 };
        mends.push(both(slip, [top.1, foot.1], cost));
    }
    let shifts_of = |readings: &[(Slip, Length, f64)], recorded: Length| {
        let is_shift = |slip: Slip| matches!(slip, Slip::WrongDigit | Slip::Unexplained);
        let shifts = readings.iter().filter(|(slip, ..)| is_shift(*slip));
        shifts.map(|(_, level, cost)| (*level - recorded, *cost)).collect::<Vec<_>>()
    };
    // Only one end need have a witness for the whole pipe to be on another datum.
    for (shift, cost) in [shifts_of(&tops, high), shifts_of(&feet, low)].concat() {
        if shift.abs() >= LEAST_SHARED_ERROR {
            mends.push(both(Slip::OtherDatum, [high + shift, low + shift], cost + 4.0));
        }
    }
    mends
}

/// The two inverts of a reach exchanged, or those of a line that starts with it and runs through
/// manholes.
fn swapped_ends(book: &Book, reach: usize) -> Option<Mend> {
    const MOST_REACHES: usize = 20;
    let [head, foot] = ReachEnd::both(reach);
    let onward = |at: &ReachEnd| {
        let is_same_line =
            |next: &ReachEnd| !next.is_inlet() && book.pipe_at(*next) == book.pipe_at(*at);
        book.beside(*at).find(is_same_line).map(ReachEnd::other)
    };
    let foot = std::iter::successors(Some(foot), onward).take(MOST_REACHES).last()?;
    let slots = [head, foot].map(Slot::Invert);
    let typed = slots.map(|slot| {
        let reading = book.reading(slot);
        reading
            .level
            .get()
            .filter(|_| reading.given == Given::AsLevel && reading.may_be_contested())
    });
    let [top, bottom] = [typed[0]?, typed[1]?];
    let levels = vec![(slots[0], bottom), (slots[1], top)];
    (bottom - top >= Length::metres(0.03)).then_some(Mend {
        slip: Slip::SwappedEnds,
        levels,
        cost: 5.0,
    })
}

/// The rim wrong, the floor wrong, or one wrong level copied to all the pipes of a manhole.
pub fn of_node(book: &Book, habits: &Habits, node: usize) -> Vec<Mend> {
    let entry = &book.nodes[node];
    let ends: Vec<ReachEnd> =
        book.channels_at(node).filter(|at| book.invert(*at).is_known()).collect();
    let inverts = book.ends_at(node).map(|at| book.invert(at)).chain([entry.floor.level]);
    let Some(lowest) = inverts.filter_map(Level::get).reduce(Length::min) else {
        return Vec::new();
    };
    // How far the levels here would move, were they put in line with those up and down it.
    let mut shifts = Vec::new();
    for &at in &ends {
        let own = book.invert(at).get().unwrap_or(lowest);
        shifts.extend(points_for(book, habits, at).into_iter().map(|point| point - own));
        for other in book.beside(at).filter(|other| at.is_inlet() && !other.is_inlet()) {
            let [above, below] = [at, other].map(|at| book.reaches[at.reach].length);
            let line = book
                .invert(at.other())
                .towards(book.invert(other.other()), above / (above + below));
            shifts.extend(line.get().map(|line| line - own));
        }
    }
    let shifts = distinct(shifts);
    let moved = |level: Length| shifts.iter().map(move |shift| level + *shift);

    let mut mends = Vec::new();
    let mut add = |slot: Slot,
                   points: Vec<Length>,
                   with: &[Slot],
                   extra: f64,
                   allows: &dyn Fn(Length) -> bool| {
        let Some(recorded) = book.level(slot).get() else { return };
        for (slip, level, cost) in readings(book, slot, &distinct(points)) {
            let shift = level - recorded;
            let others =
                with.iter().filter_map(|other| Some((*other, book.level(*other).get()? + shift)));
            let levels = [(slot, level)].into_iter().chain(others).collect();
            mends.extend(allows(shift).then_some(Mend { slip, levels, cost: cost + extra }));
        }
    };
    if let (true, Some(rim)) = (entry.rim.may_be_contested(), entry.rim.level.get()) {
        let carries_levels = !book.followers(Slot::Rim(node)).is_empty();
        let mut points = vec![lowest + habits.depth];
        points.extend(entry.terrain.get().into_iter().chain(moved(rim).filter(|_| carries_levels)));
        points.extend(entry.floor.depth.get().map(|depth| lowest + depth));
        let is_witnessed =
            entry.terrain.is_known() || entry.floor.depth.is_known() || carries_levels;
        let is_buried = rim - lowest < Length::metres(0.3);
        // A pipe at an ordinary depth bears the rim out, against another that lies above it.
        let typed =
            ends.iter().filter(|at| book.reading(Slot::Invert(**at)).given == Given::AsLevel);
        let own = typed.filter_map(|at| book.invert(*at).get()).reduce(Length::min);
        let is_borne_out = !entry.terrain.is_known()
            && own.is_some_and(|own| {
                !habits.is_odd_depth(rim - own)
                    && entry.floor.level.get().is_none_or(|it| (it - own).abs() < LEAST_ERROR)
            });
        let allows = |shift: Length| match is_witnessed {
            _ if is_borne_out => false,
            true => shift.abs() >= LEAST_SHARED_ERROR || is_buried,
            false => shift < -HIGHEST_FILL || is_buried,
        };
        add(Slot::Rim(node), points, &[], 1.0, &allows);
    }
    if let (true, Some(floor)) = (entry.floor.may_be_contested(), entry.floor.level.get()) {
        let points = moved(floor).chain((entry.rim.level - entry.floor.depth).get());
        let usual = entry.rim.level.shifted(-habits.depth).get();
        let own = ends.iter().filter_map(|at| book.invert(*at).get());
        add(Slot::Floor(node), points.chain(own).chain(usual).collect(), &[], -0.5, &|_| true);
    }
    let slots = ends.iter().map(|at| Slot::Invert(*at)).chain([Slot::Floor(node)]);
    let mut sharing: Vec<Slot> = slots
        .filter(|slot| book.reading(*slot).may_be_contested())
        .filter(|slot| book.level(*slot).get().is_some_and(|level| level - lowest < LEAST_ERROR))
        .collect();
    sharing.sort_by(|a, b| {
        book.level(*a).get().partial_cmp(&book.level(*b).get()).unwrap_or(a.cmp(b))
    });
    // The level of a small branch that drops in may have been copied to the trunk.
    let trunk = ends.iter().map(|at| book.reaches[at.reach].height).fold(Length::ZERO, Length::max);
    let mut on_trunk = sharing.clone();
    on_trunk.retain(
        |slot| !matches!(slot, Slot::Invert(at) if book.reaches[at.reach].is_branch_of(trunk)),
    );
    let on_trunk = Some(on_trunk).filter(|fewer| fewer.len() < sharing.len());
    for slots in on_trunk.into_iter().chain([sharing]) {
        if let [first, rest @ ..] = &slots[..]
            && !rest.is_empty()
        {
            let is_far = |shift: Length| shift.abs() >= LEAST_SHARED_ERROR;
            add(*first, moved(lowest).collect(), rest, 3.0, &is_far);
        }
    }
    mends
        .iter_mut()
        .filter(|mend| fills_a_sump(book, mend))
        .for_each(|mend| mend.slip = Slip::PerhapsSump);
    mends
}

/// Whether it only lifts a floor to the pipes, which all have levels of their own.
fn fills_a_sump(book: &Book, mend: &Mend) -> bool {
    let [(slot @ Slot::Floor(_), level)] = mend.levels[..] else { return false };
    let lift = book.level(slot).get().map(|floor| level - floor);
    lift.is_some_and(|lift| (Length::ZERO..DEEPEST_SUMP).contains(&lift))
        && book.followers(slot).is_empty()
}
