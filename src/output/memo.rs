//! The one-page memo of a screening.

use super::screening::Screenings;
use crate::Result;

pub fn page(screenings: &Screenings) -> Result<String> {
    let text = screenings.to_string().replace('&', "&amp;").replace('<', "&lt;");
    Ok(format!(
        "<!doctype html><meta charset=\"utf-8\"><title>Capacity screening</title><pre>{text}</pre>\n"
    ))
}
