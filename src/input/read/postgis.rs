//! PostgreSQL connection strings, and keeping their passwords out of sight.

use std::ops::Range;

/// `PG:host=... dbname=...` or `postgresql://user@host/database`.
pub struct Connection<'a> {
    text: &'a str,
    /// Each password with its key or colon, in order, and the password alone.
    secrets: Vec<(Range<usize>, &'a str)>,
}

/// Whether a path is a connection, which may hold a password and so must not be shown.
pub fn is_database(path: &std::path::Path) -> bool {
    Connection::parse(&path.to_string_lossy()).is_some()
}

impl<'a> Connection<'a> {
    pub fn parse(text: &'a str) -> Option<Self> {
        let lower = text.to_ascii_lowercase();
        if !["pg:", "postgresql://", "postgres://"].iter().any(|start| lower.starts_with(start)) {
            return None;
        }
        let mut secrets = Vec::new();
        let is_url = lower.trim_start_matches("pg:").starts_with("postgres");
        if is_url
            && let (Some(scheme), Some(at)) = (text.find("://"), text.rfind('@'))
            && let Some(colon) = text.get(scheme + 3..at).and_then(|user| user.find(':'))
        {
            let colon = scheme + 3 + colon;
            secrets.push((colon..at, &text[colon + 1..at]));
        }
        for (key, _) in lower.match_indices("password") {
            let is_inside = secrets.last().is_some_and(|(last, _)| key < last.end);
            let after_key = text[key + "password".len()..].trim_start();
            if let (false, Some(value)) = (is_inside, after_key.strip_prefix('=')) {
                let value = value.trim_start();
                let length = if is_url { value.find('&') } else { value_length(value) };
                let length = length.unwrap_or(value.len());
                let start = if lower[..key].ends_with("ssl") { key - 3 } else { key };
                let end = text.len() - value.len() + length;
                let joiner = usize::from(text[end..].starts_with(['&', ' ']));
                secrets.push((start..end + joiner, value[..length].trim_matches('\'')));
            }
        }
        Some(Self { text, secrets })
    }

    /// The same connection, which would have to get its password from `PGPASSWORD` or `.pgpass`.
    pub fn without_password(&self) -> String {
        let mut text = self.text.to_owned();
        self.secrets.iter().rev().for_each(|(range, _)| text.replace_range(range.clone(), ""));
        text.trim_end_matches([' ', '&', '?']).to_owned()
    }

    pub fn has_password(&self) -> bool {
        !self.secrets.is_empty()
    }

    /// The form that GDAL opens.
    pub(super) fn for_gdal(&self) -> String {
        let has_prefix = self.text.get(..3).is_some_and(|start| start.eq_ignore_ascii_case("pg:"));
        format!("PG:{}", if has_prefix { &self.text[3..] } else { self.text })
    }

    /// A driver's message, which may quote the connection or any piece of a mistyped one.
    pub(super) fn scrub(&self, message: &str) -> String {
        let mut message = message.replace(self.text, &self.without_password());
        for (_, secret) in &self.secrets {
            let pieces =
                secret.split([' ', '@', '/', ':', '\'', '\\']).filter(|piece| piece.len() > 2);
            for piece in [*secret].into_iter().chain(pieces).filter(|piece| !piece.is_empty()) {
                message = message.replace(piece, "***");
            }
        }
        message
    }
}

/// Where a value ends: after its closing quote, or else before the next `key=`.
fn value_length(value: &str) -> Option<usize> {
    if !value.starts_with('\'') {
        let starts_key = |rest: &str| rest.split(' ').next().is_some_and(|word| word.contains('='));
        return value.match_indices(' ').map(|(at, _)| at).find(|at| starts_key(&value[at + 1..]));
    }
    let mut escaped = false;
    value.char_indices().skip(1).find_map(|(at, c)| {
        let closes = c == '\'' && !escaped;
        escaped = c == '\\' && !escaped;
        closes.then_some(at + 1)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_password_is_cut_from_every_form() {
        for (text, clean) in [
            ("PG:host=db password=s3cret dbname=gis", "PG:host=db dbname=gis"),
            ("PG:dbname=gis PASSWORD = 's3cret \\' x=y'", "PG:dbname=gis"),
            ("PG:password=s3cret words dbname=gis", "PG:dbname=gis"),
            ("postgresql://ann:s3cret@x@db:5432/gis", "postgresql://ann@db:5432/gis"),
            ("postgresql://db/gis?password=s3cret&user=ann", "postgresql://db/gis?user=ann"),
        ] {
            let connection = Connection::parse(text).unwrap();
            assert_eq!(connection.without_password(), clean);
            assert!(!connection.scrub(&format!("bad {text}, near s3cret")).contains("s3cret"));
        }
    }
}
