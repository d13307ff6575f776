//! What a column is called and what it holds.

use std::sync::{Arc, OnceLock};

use compact_str::CompactString;
use rustc_hash::FxHashMap;

use super::dictionary::{CONVINCING, Dictionary, EXACT};
use super::markers;
use super::name::Name;
use super::statistics::ratio;
use crate::input::table::{SourceColumn, same_name};
use crate::input::values::vocabulary::Spellings;
use crate::input::values::words::{means_unknown, words};
use crate::input::values::{Reading, id_reader, number};
use crate::model::sheet::Cell;
use crate::model::units::{Dimension, Unit};
use crate::settings::fields::Vocabulary;
use crate::settings::mapping::Vertex;
use crate::settings::{DecimalMark, Role};

/// Shares are taken over at most this many rows.
const MOST_ROWS: usize = 5_000;

#[derive(Clone)]
pub struct ColumnSample {
    pub words: Arc<Dictionary>,
    pub column: SourceColumn,
    pub name: Name,
    /// Other readings of its name: a geodatabase's alias, or the name less its layer's.
    aliases: Vec<Name>,
    /// Which half of each cell this is, from 1.
    pub part: Option<usize>,
    /// Where the geometry's Z stands in for a column.
    pub z: Option<Vertex>,
    /// The fields that the user has chosen it for, and those for which the choice is another.
    pub chosen_for: Vec<&'static str>,
    barred_from: Vec<&'static str>,
    numbers: OnceLock<(Vec<f64>, Option<Unit>)>,
    counts: OnceLock<Vec<(CompactString, usize)>>,
}

impl ColumnSample {
    pub fn new(column: SourceColumn, words: &Arc<Dictionary>) -> Self {
        // A joined column that clashed is `table.NAME`.
        let own_name = column.name.rsplit_once('.').filter(|(table, _)| !same_name(table, "shape"));
        Self {
            words: words.clone(),
            name: words.columns.read(own_name.map_or(&column.name, |(_, name)| name)),
            aliases: column.alias.iter().map(|alias| words.columns.read(alias)).collect(),
            column,
            part: None,
            z: None,
            chosen_for: Vec::new(),
            barred_from: Vec::new(),
            numbers: OnceLock::new(),
            counts: OnceLock::new(),
        }
    }

    /// The two halves of a column whose cells hold a level for each end of the pipe.
    pub fn halves(&self) -> Option<[Self; 2]> {
        let one_end = self.name.has("up") != self.name.has("down");
        if one_end || !self.name.has("invert rim level depth in") {
            return None;
        }
        let is_pair = |text: &str| {
            number::two_parts(text).is_some_and(|parts| {
                parts.iter().all(|part| number::bare(part, DecimalMark::Point).is_some())
            })
        };
        (self.share(is_pair) >= 0.5).then(|| {
            [("up", "down", 1), ("down", "up", 2)].map(|(end, other, part)| {
                let cells = (0..self.column.len()).map(|row| {
                    let text = self.column.text(row);
                    Cell::Text(
                        number::two_parts(&text)
                            .map_or(&*text, |parts| parts[part - 1])
                            .to_owned()
                            .into(),
                    )
                });
                let mut name = self.name.clone().with(end);
                name.replace(other, "plain");
                Self {
                    name,
                    part: Some(part),
                    ..Self::new(SourceColumn::new(&self.column.name, cells.collect()), &self.words)
                }
            })
        })
    }

    /// Lets the name be read without these meanings, which only repeat what its layer is.
    pub fn overlook(&mut self, meanings: &str) {
        if self.name.has(meanings) && self.name.says_more_than(meanings) {
            let mut name = self.name.clone();
            meanings.split(' ').for_each(|meaning| name.replace(meaning, "plain"));
            // With the manhole overlooked, DN stands alone, and is a size.
            if words(self.title()).iter().any(|word| word == "dn") && !name.says_more_than("down") {
                name.replace("down", "size");
            }
            self.aliases.push(name);
        }
    }

    /// Takes note of what the user has chosen for its layer. A choice of a column that the layer
    /// lacks is meant for another.
    pub fn heed(&mut self, role: Role, titles: &[String]) {
        for choice in self.words.chosen.iter().filter(|it| it.is_column_of(role)) {
            if same_name(&self.column.name, &choice.column) {
                self.chosen_for.push(choice.field.name);
            } else if choice.column.is_empty()
                || titles.iter().any(|title| same_name(title, &choice.column))
            {
                self.barred_from.push(choice.field.name);
            }
        }
    }

    pub fn keep(&mut self, rows: &[usize]) {
        self.column.cells.keep(rows);
        (self.numbers, self.counts) = Default::default();
    }

    pub fn title(&self) -> &str {
        &self.column.name
    }

    /// How well its name or its alias fits a field.
    pub fn score(&self, field: &str) -> Option<f64> {
        if self.z.is_some() || self.barred_from.contains(&field) {
            return None;
        }
        if !self.chosen_for.is_empty() {
            return self.chosen_for.contains(&field).then_some(EXACT);
        }
        if same_name(self.title(), field) && self.part.is_none() {
            return Some(EXACT);
        }
        let scores = [&self.name].into_iter().chain(&self.aliases);
        let by_parts =
            scores.filter_map(|name| self.words.score(name, field)).max_by(f64::total_cmp);
        let is_cut = || {
            field.get(..10).is_some_and(|start| same_name(self.title(), start))
                && !field.starts_with("downstream")
        };
        by_parts.into_iter().chain(is_cut().then_some(CONVINCING)).max_by(f64::total_cmp)
    }

    fn rows(&self) -> impl ExactSizeIterator<Item = usize> + use<> {
        (0..self.column.len()).step_by(self.column.len().div_ceil(MOST_ROWS).max(1))
    }

    /// Each value that says something, by its label where it has one, the commonest first.
    pub fn counts(&self) -> &[(CompactString, usize)] {
        self.counts.get_or_init(|| {
            let mut counts = FxHashMap::<CompactString, usize>::default();
            for text in self.rows().map(|row| self.column.text(row)) {
                *counts.entry(self.column.label(&text).unwrap_or(&text).into()).or_default() += 1;
            }
            let mut counts: Vec<_> =
                counts.into_iter().filter(|(text, _)| !means_unknown(text)).collect();
            counts.sort_unstable_by(|a, b| b.1.cmp(&a.1).then_with(|| a.0.cmp(&b.0)));
            counts
        })
    }

    fn known(&self) -> usize {
        self.counts().iter().map(|(_, rows)| rows).sum()
    }

    /// The share of rows that say something.
    pub fn filled(&self) -> f64 {
        ratio(self.known(), self.rows().len())
    }

    /// Distinct values over values.
    pub fn uniqueness(&self) -> f64 {
        ratio(self.counts().len(), self.known())
    }

    /// The share of its values of which something holds.
    pub fn share(&self, holds: impl Fn(&str) -> bool) -> f64 {
        ratio(
            self.counts().iter().filter(|(text, _)| holds(text)).map(|(_, rows)| rows).sum(),
            self.known(),
        )
    }

    /// Whether it sorts the features into a few classes, which ids and free text do not.
    pub fn is_category(&self) -> bool {
        const MOST_CLASSES: usize = 150;
        let is_numbered = || self.share(|text| text.ends_with(|c: char| c.is_ascii_digit())) > 0.5;
        let is_ids =
            self.uniqueness() > 0.8 && (self.known() >= 12 || self.known() >= 4 && is_numbered());
        (1..=MOST_CLASSES).contains(&self.counts().len()) && !is_ids
    }

    /// Whether its name leaves open what sort of class it holds.
    pub fn has_open_name(&self) -> bool {
        self.name
            .is_within("type class system use status asset name id flag flow node manhole one two")
    }

    /// Whether it tells of the structures at a pipe's ends, and not of the pipe.
    pub fn is_about_ends(&self) -> bool {
        let of_nodes = || {
            self.share(|text| {
                text.len() > 2 && self.term(Spellings::of(Vocabulary::NodeKind), text).is_some()
            })
        };
        self.name.has("up down one two manhole") || self.name.has("node") && of_nodes() > 0.5
    }

    /// Whether its name is in words that we do not know, so that only its values can tell.
    pub fn is_nameless(&self) -> bool {
        self.name.unknown > 0 && self.name.is_within("level one two up down") && self.z.is_none()
    }

    /// A table for `values`: each code that it has or may have, with what `meaning` makes of its label.
    pub fn recoded(
        &self,
        meaning: impl Fn(&CompactString) -> &'static str,
    ) -> Vec<(String, String)> {
        let pair = |code: &str, label: &str| (code.to_owned(), meaning(&label.into()).to_owned());
        match &self.column.domain {
            Some(labels) => labels.iter().map(|(code, label)| pair(code, label)).collect(),
            None => self.counts().iter().map(|(text, _)| pair(text, text)).collect(),
        }
    }

    pub fn term(&self, spellings: &Spellings, text: &str) -> Option<&'static str> {
        self.words.term(spellings, text)
    }

    /// Each row's value, by its label where it has one.
    pub fn texts(&self) -> impl Iterator<Item = CompactString> {
        let texts = (0..self.column.len()).map(|row| self.column.text(row));
        texts.map(|text| self.column.label(&text).unwrap_or(&text).into())
    }

    /// Its numbers as levels, with NaN for markers.
    pub fn levels(&self) -> Vec<f64> {
        markers::without(self.numbers(), &markers::among_levels(self.numbers()))
    }

    /// Whether it could hold ids, of which at least this share differ.
    pub fn could_be_ids(&self, uniqueness: f64) -> bool {
        self.uniqueness() >= uniqueness && !self.has_fractions() && self.z.is_none()
    }

    /// Whether its name and values would do for the ids of the manholes that rows are about.
    pub fn could_name_manholes(&self) -> bool {
        let is_named = ["node", "id", "asset"].iter().any(|field| self.score(field).is_some())
            && !self.name.has("row");
        (is_named || self.is_nameless()) && self.could_be_ids(0.05)
    }

    /// The share of its values that mean each term, the commonest first. None for ids or free text.
    pub fn terms(&self, spellings: &Spellings) -> Vec<(&'static str, f64)> {
        let mut terms: Vec<(&str, f64)> = Vec::new();
        let (known, is_category) = (self.known(), self.is_category());
        for (text, rows) in self.counts().iter().filter(|_| is_category) {
            let Some(term) = self.term(spellings, text) else { continue };
            match terms.iter_mut().find(|(listed, _)| *listed == term) {
                Some((_, share)) => *share += ratio(*rows, known),
                None => terms.push((term, ratio(*rows, known))),
            }
        }
        terms.sort_by(|a, b| b.1.total_cmp(&a.1));
        terms
    }

    /// Whether its values are bare codes, which mean nothing without the utility's key.
    pub fn is_coded(&self) -> bool {
        self.counts().len() <= 40 && self.share(|text| text.parse::<i32>().is_ok()) > 0.95
    }

    /// Each row's number as it is written; NaN for none.
    pub fn numbers(&self) -> &[f64] {
        &self.read_numbers().0
    }

    /// The unit that most cells are written with, if they are.
    pub fn written_unit(&self) -> Option<Unit> {
        let in_heading =
            |name| number::TYPED.iter().find_map(|dimension| dimension.unit_named(name));
        self.read_numbers().1.or_else(|| in_heading(self.column.unit.as_deref()?))
    }

    fn read_numbers(&self) -> &(Vec<f64>, Option<Unit>) {
        self.numbers.get_or_init(|| {
            let column = &self.column;
            let mark = number::mark_of([column]).or(column.decimal).unwrap_or(DecimalMark::Point);
            // `1/200` is a slope, and `600/900` two sizes.
            let typed = |text: &str| {
                let is_pair =
                    text.contains('/') && !text.starts_with("1/") && !self.name.has("slope");
                let mut dimensions =
                    number::TYPED.into_iter().filter(|it| !is_pair || *it != Dimension::Slope);
                let could_be = text.bytes().filter(u8::is_ascii_alphabetic).count() < 8;
                dimensions
                    .find_map(|dimension| could_be.then(|| number::parse(text, mark, dimension))?)
            };
            let mut units = Vec::new();
            let mut read = |row| match column.cells.get(row) {
                Cell::Real(number) if column.domain.is_none() => Some(number),
                Cell::Integer(number) if column.domain.is_none() => Some(number as f64),
                Cell::Null => None,
                _ => {
                    let text = column.text(row);
                    let label = column.label(&text).unwrap_or(&text);
                    let (number, unit) =
                        typed(label).or_else(|| typed(&text).filter(|_| !means_unknown(label)))?;
                    units.extend(unit);
                    Some(number)
                }
            };
            let numbers: Vec<f64> =
                (0..column.len()).map(|row| read(row).unwrap_or(f64::NAN)).collect();
            let count = numbers.iter().filter(|number| number.is_normal()).count();
            (numbers, units.get(units.len() / 2).copied().filter(|_| units.len() * 2 > count))
        })
    }

    pub fn is_numeric(&self) -> bool {
        let numbers = self.numbers();
        ratio(self.rows().filter(|row| !numbers[*row].is_nan()).count(), self.known()) >= 0.6
    }

    /// Whether it holds measurements, which ids do not.
    pub fn has_fractions(&self) -> bool {
        self.share(|text| text.parse::<f64>().is_ok_and(|number| number.fract() != 0.0)) > 0.3
    }

    /// The ids in these rows, as the loader will read them.
    pub fn ids(&self, rows: impl Iterator<Item = Option<usize>>) -> Vec<Option<CompactString>> {
        let read = id_reader(&self.column);
        let id = |row| match read(self.column.cells.get(row)) {
            Reading::Value(id) => Some(id),
            _ => None,
        };
        rows.map(|row| id(row?)).collect()
    }

    pub fn all_ids(&self) -> Vec<Option<CompactString>> {
        self.ids((0..self.column.len()).map(Some))
    }

    /// Its commonest values, for a comment.
    pub fn examples(&self) -> String {
        let shown =
            self.counts().iter().take(4).map(|(text, _)| text.chars().take(24).collect::<String>());
        shown.collect::<Vec<_>>().join(", ")
    }
}
