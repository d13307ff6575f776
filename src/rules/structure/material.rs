use crate::rules::prelude::*;

rule! {
    /// A sewer main is of a material that the standard does not accept.
    ///
    /// A spelling that is not recognised is not checked; map it with `values` in the settings.
    MAINS = "material", Structure, Check::Line(Scope::GravityMains, check), [ALLOWED, PROHIBITED], REMEDY;

    /// A service lateral is of a material that the standard does not accept.
    ///
    /// It is judged as `material` is.
    LATERALS = "lateral-material", Structure, Check::Line(Scope::Laterals, check), [ALLOWED, PROHIBITED], REMEDY;

    /// A water main is of a material that the standard does not accept.
    ///
    /// It is judged as `material` is.
    WATER = "water-main-material", Structure, Check::Line(Scope::WaterMains, check), [ALLOWED, PROHIBITED], REMEDY;

    /// A reuse main is of a material that the standard does not accept.
    ///
    /// It is judged as `material` is.
    REUSE = "reuse-main-material", Structure, Check::Line(Scope::ReuseMains, check), [ALLOWED, PROHIBITED], REMEDY;
}

const REMEDY: &str = "Inspect it, and line or replace it as its condition demands.";
pub const ALLOWED: Param =
    Param::new("allowed", ParamKind::Materials, "the only materials accepted");
pub const PROHIBITED: Param =
    Param::new("prohibited", ParamKind::Materials, "materials that may not be used");

pub fn check(line: &Line, limits: &Limits) -> Outcome {
    let material = line.pipe.material.ok_or(Gap::Material)?;
    if limits.materials(PROHIBITED).is_some_and(|prohibited| prohibited.contains(&material)) {
        return Breach::new(format!("It is made of {material}, which may not be used.")).fail();
    }
    match limits.materials(ALLOWED).filter(|allowed| !allowed.contains(&material)) {
        Some(allowed) => {
            let names: Vec<&str> = allowed.iter().map(<&str>::from).collect();
            Breach::new(format!(
                "It is made of {material}; the standard accepts {}.",
                names.join(", ")
            ))
            .fail()
        }
        None => Ok(Passed),
    }
}
