use crate::rules::prelude::*;

rule! {
    /// A manhole is too narrow for its mains or its depth.
    ///
    /// The limit goes by the largest main that enters or leaves it.
    RULE = "manhole-diameter", Structure, Check::Manhole(check), [MIN], "Rebuild it wider when it is renewed.";
}

const MIN: Param = Param::of::<Size>("min", "the least inside diameter").required();

fn check(manhole: &Structure, limits: &Limits) -> Outcome {
    let diameter = manhole.diameter().ok_or(Gap::Diameter)?;
    limits.judge_min(MIN, manhole, |min: Size| diameter.nominal() < min.nominal()).or_breach(
        |min| {
            let main = manhole
                .largest_main()
                .map(|size| format!(" with a main of {}", manhole.show(size)))
                .unwrap_or_default();
            let depth = manhole
                .manhole
                .depth
                .get()
                .map(|depth| format!(" at {} deep", manhole.show(depth)))
                .unwrap_or_default();
            Breach::new(format!(
                "It is {} across;{main}{depth} it must be {}.",
                manhole.show(diameter),
                manhole.show(min)
            ))
            .against(diameter, min)
        },
    )
}
