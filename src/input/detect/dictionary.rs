//! The vocabulary that detection goes by: the built-in one, and a user's additions.

use std::collections::BTreeMap;
use std::path::Path;

use rustc_hash::FxHashMap;

use super::name::{Lexicon, Name};
use crate::input::values::vocabulary::{
    BUILT_IN, NameForms, SIDES, Spelling, Spellings, WordList, term_among,
};
use crate::input::values::words::words;
use crate::settings::{ChosenField, parse_toml, read_text};
use crate::{Error, Result};

/// A name that says what it is scores about this, less a little for each doubtful word.
const CLEAR: f64 = 10.0;
/// A name that only the values can confirm scores about this.
const VAGUE: f64 = 6.0;
/// A lower score is no likeness at all.
const LEAST: f64 = 3.3;
/// The score of a column named after the role.
pub const EXACT: f64 = 12.0;
/// Below this, a name needs the values' support.
pub const CONVINCING: f64 = 7.0;

pub struct Dictionary {
    pub columns: Lexicon,
    pub layers: Lexicon,
    pub chosen: Vec<ChosenField>,
    forms: FxHashMap<String, Vec<Form>>,
    /// The user's spellings, which come before the built-in ones.
    own_terms: BTreeMap<String, Vec<Spelling>>,
}

/// One way to name a field: the meanings that it needs, those that may stand beside them, and
/// what it scores at best.
struct Form {
    needed: String,
    beside: String,
    top: f64,
}

impl Dictionary {
    pub fn new(additions: Option<&Path>) -> Result<Self> {
        let own = additions.map(read_additions).transpose()?.unwrap_or_default();
        let mut forms = FxHashMap::<String, Vec<Form>>::default();
        for (fields, listed) in BUILT_IN.forms.iter().chain(&own.forms) {
            for (end, field) in fields.split_whitespace().take(2).enumerate() {
                forms.entry(field.to_owned()).or_default().extend(forms_of(listed, end));
            }
        }
        Ok(Self {
            columns: Lexicon::of_columns(parts(&BUILT_IN.columns, &own.columns)),
            layers: Lexicon::of_layers(parts(&BUILT_IN.layers, &own.layers)),
            chosen: Vec::new(),
            forms,
            own_terms: own.terms,
        })
    }

    /// How well a name fits a field; none where it does not.
    pub fn score(&self, name: &Name, field: &str) -> Option<f64> {
        let forms = self.forms.get(field)?.iter();
        let scores =
            forms.filter_map(|form| Some(form.top + name.fit(&form.needed, &form.beside)?));
        scores.filter(|score| *score >= LEAST).max_by(f64::total_cmp)
    }

    /// The standard spelling of what a value means.
    pub fn term(&self, spellings: &Spellings, text: &str) -> Option<&'static str> {
        match self.own_terms.get(spellings.0).and_then(|rows| term_among(rows, text)) {
            Some(own) => spellings.terms().into_iter().find(|term| *term == own),
            None => spellings.recognise(text),
        }
    }
}

fn forms_of(listed: &NameForms, end: usize) -> impl Iterator<Item = Form> {
    [(&listed.clear, CLEAR), (&listed.vague, VAGUE)].into_iter().flat_map(move |(list, top)| {
        let forms = list.split(',').map(str::trim).filter(|form| !form.is_empty());
        forms.zip(0..).map(move |(form, at)| Form {
            needed: for_end(form, end),
            beside: listed.beside.clone(),
            top: top - 0.15 * f64::from(at),
        })
    })
}

fn for_end(form: &str, end: usize) -> String {
    form.replace("END", ["up", "down"][end])
        .replace("NTH", ["one", "two"][end])
        .replace("WAY", ["in", "out"][end])
}

/// Each word part with its meaning. A user's come first, and so win.
fn parts(built_in: &'static toml::Table, own: &toml::Table) -> Vec<(String, &'static str)> {
    let of = |table: &toml::Table, spell: fn(&str) -> String| {
        let mut parts = Vec::new();
        for meaning in built_in.keys() {
            let listed = table.get(meaning).and_then(toml::Value::as_str).unwrap_or_default();
            parts.extend(split(listed).map(|part| (spell(part), meaning.as_str())));
        }
        parts
    };
    [of(own, plain), of(built_in, str::to_owned)].concat()
}

fn split(list: &str) -> impl Iterator<Item = &str> {
    list.split([' ', ',', ';', '\n', '\t']).filter(|word| !word.is_empty())
}

/// A word as names and values are compared: in lower case, with no accents or signs.
fn plain(word: &str) -> String {
    words(word).concat()
}

fn unknown_meaning(forms: &NameForms) -> Option<String> {
    let all = for_end(&[&*forms.clear, &forms.vague, &forms.beside].join(" "), 0);
    split(&all).find(|meaning| !BUILT_IN.columns.contains_key(*meaning)).map(str::to_owned)
}

/// Reads a user's file, which may add words but no meanings.
fn read_additions(path: &Path) -> Result<WordList> {
    let mut own: WordList = parse_toml(&read_text(path)?, path)?;
    if own.columns.len() + own.layers.len() + own.forms.len() + own.terms.len() == 0 {
        return Err(Error::in_file(path, "holds no words")
            .with_cure("add them under [layers], [columns], [terms] or [forms]"));
    }
    let unknown = |what: &str, name: &str, table: &str, known: Vec<&str>| {
        Error::in_file(path, format!("unknown {what} `{name}` in [{table}]"))
            .with_cure("docs/reference/vocabulary.md lists the choices")
            .suggesting(name, known)
    };
    let meanings = |table: &'static toml::Table| table.keys().map(String::as_str).collect();
    for (title, table, known) in
        [("columns", &own.columns, &BUILT_IN.columns), ("layers", &own.layers, &BUILT_IN.layers)]
    {
        if let Some(meaning) = table.keys().find(|meaning| !known.contains_key(*meaning)) {
            return Err(unknown("meaning", meaning, title, meanings(known)));
        }
        if let Some((meaning, _)) = table.iter().find(|(_, parts)| !parts.is_str()) {
            return Err(Error::in_file(path, format!("`{title}.{meaning}` is not text"))
                .with_cure(format!(
                    "write {meaning} = \"one two\", with spaces between the words"
                )));
        }
    }
    for (fields, forms) in &own.forms {
        if !BUILT_IN.forms.contains_key(fields) {
            let known = BUILT_IN.forms.keys().map(String::as_str).collect();
            return Err(unknown("field", fields, "forms", known));
        }
        if let Some(meaning) = unknown_meaning(forms) {
            return Err(unknown("meaning", &meaning, "forms", meanings(&BUILT_IN.columns)));
        }
    }
    // Compass points are read when the layers are loaded, which goes by the built-in words alone.
    let lists = || BUILT_IN.terms.keys().filter(|list| *list != SIDES.0);
    for (list, rows) in &mut own.terms {
        let Some(name) = lists().find(|name| *name == list) else {
            let known = lists().map(String::as_str).collect();
            return Err(unknown("list", list, "terms", known));
        };
        let terms = Spellings(name).terms();
        for row in rows {
            if !terms.contains(&row.term.as_str()) {
                return Err(unknown("term", &row.term, &format!("terms.{list}"), terms));
            }
            for list in [&mut row.codes, &mut row.stems] {
                *list = split(list).map(plain).collect::<Vec<_>>().join(" ");
            }
        }
    }
    Ok(own)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_form_uses_known_meanings() {
        for (fields, forms) in &BUILT_IN.forms {
            assert_eq!(unknown_meaning(forms), None, "{fields}");
        }
    }

    #[test]
    fn names_are_understood_from_their_parts() {
        let words = Dictionary::new(None).unwrap();
        for (field, clear, unrelated) in [
            (
                "upstream_invert",
                "USINVELV US_IL FromInvert SohleOben z_radier_amont BOB_BEGIN US_INV_AS_BUILT fil_d_eau_amont",
                "DS_INVERT US_RIM UpInvDate",
            ),
            (
                "downstream_invert",
                "DNINV DownstreamInvertLevel END_INVERT cota_solera_final",
                "UP_INV DN OLD_DS_INV",
            ),
            (
                "diameter",
                "DN PIPESIZE NomDiam Nennweite DIAMETRO Diam_mm",
                "OUTSIDEDIAMETER LINER_SIZE",
            ),
            ("material", "PIPE_MATRL Matrial PSAB_Mat", "LINER_MATERIAL"),
            ("lag_on_level", "LAG_ON lag_level LagOnElev", "LAG_OFF LAG_OFF_LEVEL"),
            ("pump_efficiency", "PUMP_EFF PumpEfficiency", "MOTOR_EFF"),
            ("impeller_level", "IMPELLER_ELEV", "IMPELLER_DIAM"),
            ("from", "FROMMH Us_End_Id BEGINPUT VONBAUWERK_BEZ", "FromStreet oldup TOMH"),
            ("length", "PIPE_LEN LAENGEEFFEKTIV", "Shape_Length SHAPE.STLength() GIS_LENGTH"),
        ] {
            for name in clear.split(' ') {
                assert!(words.score(&words.columns.read(name), field) > Some(CONVINCING), "{name}");
            }
            for name in unrelated.split(' ') {
                assert_eq!(words.score(&words.columns.read(name), field), None, "{name}");
            }
        }
    }
}
