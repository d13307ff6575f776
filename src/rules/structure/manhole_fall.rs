use crate::rules::prelude::*;

rule! {
    /// There is too little fall across a manhole.
    ///
    /// The fall makes up for the head lost in the channel. It is from each inlet's invert to the
    /// outlet's. Where many manholes of a network give all their pipes one level, that level is
    /// taken to be the centre's, and such manholes are not checked.
    id: "manhole-fall",
    scope: Manholes,
    params: [
        MIN_SLOPE: Slope = optional("min_slope", "the least slope across the manhole's diameter"),
        USUAL: Size = optional("usual_diameter", "the diameter of a manhole that records none"),
        STRAIGHT: Length =
            optional("min_straight", "the least fall between pipes of one size in a straight line"),
        TURNING: Length = optional("min_turning", "the same, where the flow turns"),
    ],
    needs: [UPSTREAM_INVERT, DOWNSTREAM_INVERT],
    remedy: AlterManhole, priority: Deferred,
    advice: "Confirm the inverts, and re-form the channel if solids settle in it.",
}

fn check(manhole: &ManholeView, limits: &Limits) -> Outcome {
    let network = manhole.network;
    manhole.over_inlets(|inlet, outlet| {
        let fall = inlet.own_invert()? - outlet.own_invert()?;
        let is_centre_level = fall == Length::ZERO && manhole.study.records.has_centre_inverts;
        if is_centre_level || std::ptr::eq(inlet.pipe, outlet.pipe) {
            return Err(Gap::CentreInverts);
        }
        let diameter = manhole.diameter().or(limits.get(USUAL)).ok_or(Gap::Diameter);
        let by_slope = match limits.get(MIN_SLOPE) {
            Some(slope) => Some(slope.fall_over(diameter?.length())),
            None => None,
        };
        let turns =
            limits.has(TURNING) && inlet.turn_to(outlet, network) > network.settings.bend_angle;
        let is_one_size = inlet.pipe.nominal.zip(outlet.pipe.nominal).is_none_or(|(a, b)| a == b);
        let by_turn = limits.get(if turns { TURNING } else { STRAIGHT }).filter(|_| is_one_size);
        let Some(min) = by_slope.into_iter().chain(by_turn).reduce(Length::max) else {
            return Ok(NotApplicable);
        };
        if !is_under(fall, min) {
            return Ok(Passed);
        }
        let verb = if fall < Length::ZERO { "rises" } else { "falls" };
        let breach = too_little(manhole, &inlet.pipe.id, &outlet.pipe.id, verb, fall.abs(), min);
        let is_inferred = by_slope.is_some() && manhole.diameter().is_none();
        breach
            .against(fall, min)
            .related(&inlet.pipe.id)
            .inferred_if(is_inferred)
            .within(inlet.accuracy(network))
            .fail()
    })
}

wording! {
    too_little(inlet, outlet, verb, fall, min):
        "From {inlet} to {outlet} the invert {verb} {fall}; it must fall {min}.";
}
