//! Whether a sewer has been lined, and what that makes out of date.

use jiff::civil::Date;

use super::network::{Network, Pipe};
use super::study::Study;
use crate::settings::fields::{self, pipe as field};

/// The first sewer was lined in place in 1971, so an earlier year stands for "unknown".
const FIRST_LINING: i16 = 1970;
/// What liners are called and made of. Other words, such as "original" or "unknown", are no liner.
const LINERS: &str = "cip cured insitu slip fold spiral swp spray felt resin epoxy cement mortar \
    shotcrete gunite coat grp frp fib pvc pe hdpe poly uv steam schlauch lined liner lining yes";
const NOT_YET: &str = "no un to future plan propos schedul";

#[derive(Debug, Clone, Copy)]
pub struct Lining {
    pub date: Option<Date>,
}

impl Network {
    /// By its flag, its date or its kind of liner.
    pub fn lining(&self, pipe: &Pipe) -> Option<Lining> {
        let (layer, row) = (self.layer(pipe.role)?, pipe.row());
        let column = |field| layer.column(field);
        let installed = || column(fields::INSTALLED).date(row).map_or(0, Date::year);
        let date = column(field::LINED_DATE).date(row);
        let date = date.filter(|date| date.year() >= FIRST_LINING.max(installed()));
        let has_liner = column(field::LINER).text(row).is_some_and(|text| {
            let text = text.to_lowercase();
            let words = || text.split(|letter: char| !letter.is_alphabetic());
            let starts =
                |stems: &str, word: &str| stems.split(' ').any(|stem| word.starts_with(stem));
            words().any(|word| starts(LINERS, word)) && !words().any(|word| starts(NOT_YET, word))
        });
        let is_lined = column(field::LINED).flag(row).unwrap_or(date.is_some() || has_liner);
        is_lined.then_some(Lining { date })
    }
}

impl Study {
    /// A lining that is still to come is none.
    pub fn lining(&self, pipe: &Pipe) -> Option<Lining> {
        let is_done = |it: &Lining| it.date.is_none_or(|date| date <= self.settings.report.day());
        self.network.lining(pipe).filter(is_done)
    }

    /// Whether a survey or a blockage was of the pipe as it was before it was lined or relaid.
    pub fn predates_renewal(&self, pipe: &Pipe, seen: Option<Date>) -> bool {
        let Some(seen) = seen else { return false };
        let installed = self.network.column(pipe.role, fields::INSTALLED).date(pipe.row());
        let lined = self.lining(pipe).and_then(|lining| lining.date);
        // A bare year is read as its first day, and a pipe is surveyed just before it is lined.
        let is_before = |lined: Date| {
            seen < lined || lined == lined.first_of_year() && seen.year() == lined.year()
        };
        lined.is_some_and(is_before) || installed.is_some_and(|it| seen.year() < it.year())
    }
}
