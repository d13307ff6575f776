use crate::rules::prelude::*;

rule! {
    /// A sewer main is too small to clean and to stay clear.
    ///
    /// Metric trade sizes count as their inch twins, so 200 mm is 8 in. A section that is not
    /// round goes by its lesser size. It is a note on a blind stub, and on a branch of 6 in or less
    /// that is under 30 m long with all the mains above it (60 m, up to 4 in). So it is where the `second_diameter`
    /// is large enough.
    id: "min-diameter",
    scope: Pipes(GravityMains),
    params: [LEAST: Size = required("min", "the least size")],
    needs: [DIAMETER],
    remedy: Replace, priority: Deferred,
    if_widespread: "it was built to an older standard, or services are drawn as mains, or the sizes are in another unit",
    advice: "Upsize it, by bursting or open cut, when it is renewed.",

    /// A service lateral is too small.
    ///
    /// It is measured as `min-diameter` is. Where the size goes by what it serves, that is the
    /// building at its free end, or else the lot that it enters, by their `land_use` or `dwellings`.
    LATERALS {
        id: "lateral-size", scope: Pipes(Laterals), check: of_lateral,
        params: [
            LEAST,
            UNLESS_HOUSE: Size =
                optional("min_unless_house", "the least size for anything but a single family's home"),
        ],
        ..RULE
    }

    /// A barrel of an inverted siphon is too small.
    ///
    /// It is measured as `min-diameter` is.
    SIPHONS { id: "siphon-size", scope: Pipes(Siphons), ..RULE }

    /// A water main is too small, or of a size that is not allowed.
    ///
    /// Hydrant leads and services are left out.
    WATER {
        id: "water-main-size", scope: Pipes(WaterMains),
        params: [
            LEAST,
            PROHIBITED: Vec<Size> = optional("prohibited", "sizes that may not be used"),
        ],
        ..RULE
    }

    /// A reuse main is too small, or of a size that is not allowed.
    ///
    /// It is measured as `water-main-size` is.
    REUSE { id: "reuse-main-size", scope: Pipes(ReuseMains), ..WATER }
}

fn check(line: &Line, limits: &Limits) -> Outcome {
    let size = line.nominal()?;
    let recorded = super::recorded_size(line.pipe).unwrap_or(size);
    let judged = limits.judge_min(LEAST, line, size);
    if judged == Judged::Within && limits.list(PROHIBITED).any(|banned| banned.nominal() == size) {
        return prohibited(line, recorded).measured(recorded).fail();
    }
    judged.or_breach(|min| {
        let breach = line.unless_a_stub(too_small(line, recorded, min));
        match super::second_size(line.study, line.pipe).filter(|second| !is_under(*second, min)) {
            Some(second) => breach.unverified(&also_recorded(line, second)).at_most(Note),
            None => breach,
        }
    })
}

fn of_lateral(line: &Line, limits: &Limits) -> Outcome {
    let size = line.nominal()?;
    let Some(min) = limits.size(UNLESS_HOUSE).filter(|min| size < *min) else {
        return check(line, limits);
    };
    let recorded = super::recorded_size(line.pipe).unwrap_or(size);
    let by_use = served_by(line).into_iter().map(|served| {
        let served = served.filter(Premises::is_known).ok_or(Gap::LandUse)?;
        match served.occupancy {
            Some(Occupancy::Flats | Occupancy::Business) => {
                let breach = too_small_for(line, recorded, min, served.name(line.network));
                breach.related(served.id(line.network)).fail()
            }
            _ => Ok(Passed),
        }
    });
    worst(by_use.chain([check(line, limits)]))
}

wording! {
    too_small_for(size against min, place):
        "Its size is {size}; {place} is not a single family's home, so the least allowed is {min}.";
    pub(in crate::rules) too_small(size against min):
        "Its size is {size}; the least allowed is {min}.";
    also_recorded(size) -> String: "another column gives it as {size}";
    prohibited(size): "Its size, {size}, is one that may not be used.";
}
