use crate::rules::prelude::*;

rule! {
    /// A pipe or a manhole is drawn on top of another.
    ///
    /// A doubled pipe takes half the flow, and so hides an overload. The finding is on all but the
    /// one with the first id. It is unverified where two pipes differ in size, as those in one trench do.
    id: "duplicate-geometry",
    scope: Records(&[Role::Pipes, Role::ForceMains, Role::Laterals, Role::Manholes]),
    needs: [],
    remedy: Survey, priority: Deferred,
    advice: "Delete the copy, or redraw it where it belongs.",
}

fn check(study: &Study, role: Role, row: usize, _: &Limits) -> Outcome {
    let network = &study.network;
    if network.shape(role, row).is_empty() {
        return Err(Gap::Geometry);
    }
    let Some((all, first)) = network.lines(role) else {
        let original = network.manholes[row].twin.map(|twin| network.id(role, twin));
        return original.map_or(Ok(Passed), |id| on_top(study, &id).related(id).fail());
    };
    let Some(twin) = all.twins[first + row] else { return Ok(Passed) };
    let (pipe, original) = (&all.pipes[first + row], &all.pipes[twin as usize]);
    let breach = match pipe.nominal.zip(original.nominal) {
        Some((size, other)) if size != other => of_another_size(study, size, &original.id, other)
            .unverified("they may instead be two pipes in one trench"),
        _ => on_top(study, &original.id),
    };
    breach.related(&original.id).fail()
}

wording! {
    on_top(other): "It is drawn on top of {other}: delete one, or move it to where it belongs.";
    of_another_size(size, other, its_size):
        "It is {size}, and is drawn on top of {other}, which is {its_size}: if one replaced the other, retire the old one.";
}
