//! Splits names and values into plain lower-case words.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// The words of `UpStream_Höhe2`: up, stream, hohe, 2.
pub fn words(text: &str) -> Vec<String> {
    let letters: Vec<char> = text.nfkd().filter(|c| !is_combining_mark(*c)).collect();
    let mut words: Vec<String> = Vec::new();
    for (at, &letter) in letters.iter().enumerate().filter(|(_, c)| c.is_alphanumeric()) {
        let before = at.checked_sub(1).map_or(' ', |before| letters[before]);
        let lower_follows = letters.get(at + 1).is_some_and(|next| next.is_lowercase());
        let starts_word = !before.is_alphanumeric()
            || before.is_numeric() != letter.is_numeric()
            || letter.is_uppercase() && (before.is_lowercase() || lower_follows);
        if starts_word {
            words.push(String::new());
        }
        if let Some(word) = words.last_mut() {
            match letter {
                'ß' => word.push_str("ss"),
                'ø' | 'Ø' => word.push('o'),
                _ => word.extend(letter.to_lowercase()),
            }
        }
    }
    words
}

/// Whether text only says that the value is not known.
pub fn means_unknown(text: &str) -> bool {
    const UNKNOWN: &[&str] = &[
        "",
        "na",
        "nan",
        "nat",
        "nd",
        "nk",
        "nil",
        "none",
        "null",
        "unk",
        "unkn",
        "ukn",
        "unknown",
        "unkown",
        "tbd",
        "tba",
        "tbc",
        "xxx",
        "nodata",
        "missing",
        "notknown",
        "notset",
        "notavailable",
        "notapplicable",
        "notrecorded",
        "notspecified",
        "unspecified",
        "undefined",
        "undetermined",
        "unassigned",
        "unbekannt",
        "ka",
        "onbekend",
        "nvt",
        "inconnu",
        "inconnue",
        "nr",
        "nonrenseigne",
        "indetermine",
        "desconocido",
        "desconocida",
        "sindatos",
    ];
    text.len() <= 16
        && !text.bytes().rev().any(|byte| byte.is_ascii_digit())
        && UNKNOWN.contains(&words(text).concat().as_str())
}
