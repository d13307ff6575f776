use super::{LATERALS_TOO, RATED_MATERIALS, RATING, is_exempt_lateral, is_rated, name, too_near};
use crate::rules::prelude::*;

rule! {
    /// A sewer runs too near a water main.
    ///
    /// A leak can reach drinking water. The distance is clear, outside to outside, at the closest
    /// spot. Mains within 30° of the sewer's direction count, and so do steeper ones that only
    /// come near; one that crosses belongs to `water-crossing`. Where the standard allows less
    /// for a lower or stronger sewer and the data cannot show that, the finding is an unverified
    /// warning. The tip of a hydrant lead, a service or any other short branch is a note. Pipes that
    /// follow one another beside the same main are one item.
    id: "water-separation",
    scope: PipesBeside(Sewers, Role::WaterMains, MIN),
    params: [
        MIN: Length = required("min", "the least clear distance"),
        REDUCED_MIN: Length =
            optional("reduced_min", "the least clear distance under the exception"),
        REDUCED_BELOW: Length = optional("reduced_below",
            "for the exception, how far below the water main the sewer must be"),
        RATED_MATERIALS, RATING, LATERALS_TOO,
    ],
    needs: [DIAMETER],
    remedy: Protect, priority: Planned, concern: WaterMain, one_item: Node,
    if_widespread: "both networks are probably drawn along the middle of the street, or are older \
        than the standard",
    advice: "Locate both pipes in the field; then line or case the sewer, or move one of them.",

    /// A sewer runs too near a storm sewer.
    ///
    /// It is measured as `water-separation` is.
    STORM {
        id: "storm-separation", scope: PipesBeside(Sewers, Role::StormMains, MIN),
        params: [MIN, LATERALS_TOO], priority: Deferred,
        advice: "Locate both pipes in the field, and move one when it is renewed.", ..RULE
    }

    /// A water or reuse main runs too near a storm sewer.
    ///
    /// It is measured as `water-separation` is.
    WATER_FROM_STORM {
        id: "water-storm-separation", scope: PipesBeside(WaterAndReuseMains, Role::StormMains, MIN),
        params: [MIN], ..STORM
    }

    /// A reuse main runs too near a potable water main.
    ///
    /// It is measured as `water-separation` is.
    REUSE_FROM_WATER {
        id: "reuse-separation", scope: PipesBeside(ReuseMains, Role::WaterMains, MIN),
        ..WATER_FROM_STORM
    }

    /// A reuse main runs too near a sewer.
    ///
    /// It is measured as `water-separation` is.
    REUSE_FROM_SEWERS {
        id: "reuse-sewer-separation", scope: PipesBeside(ReuseMains, Role::Pipes, MIN),
        ..WATER_FROM_STORM
    }
}

/// A main of unknown size is taken to be no wider than this.
const WIDEST_UNKNOWN: Length = Length::feet(2.0);

/// A spot that is nearer than the limit, and whether the standard's exception covers it.
struct Shortfall<'a> {
    spot: &'a Approach<'a>,
    clear: Length,
    min: Length,
    exception: Answer,
}

fn check(line: &Line, role: Role, limits: &Limits) -> Outcome {
    if is_exempt_lateral(line, limits) {
        return Ok(NotApplicable);
    }
    let (mut shortfalls, mut otherwise) = (Vec::new(), Ok(Passed));
    for spot in &line.neighbours(role)?.approaches {
        match shortfall(line, limits, spot) {
            Ok(found) => shortfalls.extend(found),
            Err(gap) => otherwise = Err(gap),
        }
    }
    // A sure breach is reported before an unverified one or the tip of a lead, and then the nearest.
    let worst = shortfalls.into_iter().min_by_key(|it| {
        (
            it.spot.is_at_tip,
            it.exception == Unknown,
            (it.clear.in_metres() * 1e3).round() as i64,
            &it.spot.other.id,
        )
    });
    let Some(Shortfall { spot, clear, min, exception }) = worst else { return otherwise };

    let mut breach =
        too_near(line, clear, min, name(spot.other)).related(&spot.other.id).at(spot.at);
    if line.pipe.bore.and(spot.other.bore).is_none() {
        breach = breach.adding(SIZE_MISSING).inferred_if(true);
    }
    if spot.is_at_tip {
        breach = breach.adding(ONLY_A_TIP).at_most(Note);
    }
    let reach = min + line.radius();
    let others = line.network.lines(role).map_or(&[][..], |(lines, _)| &lines.pipes);
    let approaches = &line.neighbours(role)?.approaches;
    breach = breach.over(line.length_near(role, reach + WIDEST_RADIUS, |other| {
        let is_beside = approaches.iter().any(|it| std::ptr::eq(it.other, &others[other]));
        is_beside.then(|| reach + others[other].outside_width().unwrap_or_default() / 2.0)
    }));
    let rated = if limits.has(RATING) { "pressure-rated and " } else { "" };
    breach.unless(exception, &may_stand(line, rated, limits.get(REDUCED_BELOW)))
}

fn shortfall<'a>(
    line: &Line,
    limits: &Limits,
    spot: &'a Approach,
) -> Checked<Option<Shortfall<'a>>> {
    let [own, other] = [line.pipe.outside_width(), spot.other.outside_width()];
    let clear_if = |unknown: Length| {
        (spot.apart - (own.unwrap_or(unknown) + other.unwrap_or(unknown)) / 2.0).max(Length::ZERO)
    };
    let clear = clear_if(Length::ZERO);
    if let Some(min) = limits.judge_min(MIN, line, clear).broken()? {
        let exception = exception(line, limits, spot, clear);
        return Ok((exception != Yes).then_some(Shortfall { spot, clear, min, exception }));
    }
    if own.and(other).is_none()
        && let Judged::Beyond(_) = limits.judge_min(MIN, line, clear_if(WIDEST_UNKNOWN))
    {
        return Err(if own.is_none() { Gap::Diameter } else { Gap::NeighbourDiameter });
    }
    Ok(None)
}

/// Whether the sewer is far enough off, low enough and strong enough for the reduced distance.
fn exception(line: &Line, limits: &Limits, spot: &Approach, clear: Length) -> Answer {
    if limits.get(REDUCED_MIN).is_none_or(|reduced| is_under(clear, reduced)) {
        return No;
    }
    let is_low = limits.get(REDUCED_BELOW).map_or(Yes, |below| {
        spot.vertical(line).map(|it| it.is_below && !is_under(it.clearance, below)).into()
    });
    let must_be_rated = limits.has(RATING) || limits.has(RATED_MATERIALS);
    if must_be_rated { is_low.and(is_rated(line, limits)) } else { is_low }
}

const ONLY_A_TIP: &str = "only the end of a short branch comes that near";
const SIZE_MISSING: &str = "a diameter is missing, so the true gap is smaller still";
wording! {
    may_stand(rated, below) -> String: "it may stand if the sewer is {rated}{below} below the \
        water main, which the data does not show";
}
