//! Text files as people save them.

use std::borrow::Cow;
use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{Error, Result};

/// Settings and packs are a few kilobytes, so a file beyond this is something else.
const MOST_BYTES: u64 = 64 << 20;
const WINDOWS_PATH: &str = r"write a Windows path with / or in single quotes: 'C:\data\pipes.shp'";

/// Reads a text file in whichever encoding it was saved.
pub fn read_text(path: &Path) -> Result<String> {
    let bytes = read_bytes(path, MOST_BYTES)?;
    Ok(decode(&bytes, encoding_of(&bytes)).into_owned())
}

/// Reads an ordinary file of up to `most` bytes.
pub fn read_bytes(path: &Path, most: u64) -> Result<Vec<u8>> {
    let about = std::fs::metadata(path).map_err(|cause| unreadable(path, &cause))?;
    if !about.is_file() {
        return Err(Error::in_file(path, "is not a file"));
    }
    if about.len() > most {
        let cause = format!("is larger than the limit of {} MiB for its kind", most >> 20);
        return Err(Error::in_file(path, cause));
    }
    std::fs::read(path).map_err(|cause| unreadable(path, &cause))
}

/// The error for a file that cannot be opened, with the nearest name beside it.
pub fn unreadable(path: &Path, cause: &std::io::Error) -> Error {
    let written = path.to_string_lossy();
    // In double quotes, TOML takes the \n of `data\new.shp` for a line break.
    if written.contains(char::is_control) {
        return Error::new(format!("{}: no such file", written.replace(char::is_control, "?")))
            .with_cure(WINDOWS_PATH);
    }
    if cfg!(windows) && written.contains('"') {
        return Error::in_file(path, "no such file")
            .with_cure("leave out the \\ before the closing quote, which Windows misreads");
    }
    if cause.kind() != std::io::ErrorKind::NotFound {
        return Error::in_file(path, cause);
    }
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    let entries = std::fs::read_dir(folder.unwrap_or(Path::new("."))).into_iter().flatten();
    let mut names: Vec<String> =
        entries.flatten().map(|entry| entry.file_name().to_string_lossy().into_owned()).collect();
    names.sort();
    let typed = path.file_name().unwrap_or_default().to_string_lossy();
    Error::in_file(path, "no such file").with_cure("check the path").suggesting(&typed, names)
}

/// The encoding that the bytes declare, or else the likeliest.
pub fn encoding_of(bytes: &[u8]) -> &'static Encoding {
    if let Some((encoding, _)) = Encoding::for_bom(bytes) {
        return encoding;
    }
    let head = &bytes[..bytes.len().min(400)];
    let zeros = |from: usize| head.iter().skip(from).step_by(2).filter(|byte| **byte == 0).count();
    match (zeros(0) * 4 > head.len(), zeros(1) * 4 > head.len()) {
        (false, true) => UTF_16LE,
        (true, false) => UTF_16BE,
        _ if is_utf8(&[bytes]) => UTF_8,
        _ => code_page_of(bytes),
    }
}

/// Whether texts are UTF-8 but for a stray byte or a letter cut in two. No other encoding passes by
/// chance.
pub fn is_utf8(texts: &[&[u8]]) -> bool {
    let chunks = || texts.iter().flat_map(|text| text.utf8_chunks());
    let sound = || {
        chunks().map(|chunk| chunk.valid().chars().filter(|c| !c.is_ascii()).count()).sum::<usize>()
    };
    texts.iter().all(|text| std::str::from_utf8(text).is_ok())
        || chunks().filter(|chunk| !chunk.invalid().is_empty()).count() * 3 <= sound()
}

/// The likeliest legacy code page.
pub fn code_page_of(bytes: &[u8]) -> &'static Encoding {
    /// With fewer accents to go by, the commonest page is a better bet than a guess.
    const LEAST_EVIDENCE: usize = 12;
    let start = Encoding::ascii_valid_up_to(bytes).saturating_sub(16);
    let sample = &bytes[start..bytes.len().min(start + (1 << 20))];
    let is_latin = !sample.windows(3).any(|run| run.iter().all(|byte| !byte.is_ascii()));
    if is_latin && sample.iter().filter(|byte| !byte.is_ascii()).count() < LEAST_EVIDENCE {
        return WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, false);
    detector.guess(None, Utf8Detection::Deny)
}

/// Decodes text, less any byte-order marks and the end-of-file mark of DOS.
pub fn decode<'a>(bytes: &'a [u8], encoding: &'static Encoding) -> Cow<'a, str> {
    fn trim(text: &str) -> &str {
        text.trim_start_matches('\u{feff}').trim_end_matches(['\u{1a}', '\0'])
    }
    let text = match encoding.decode(bytes) {
        (_, used, true) if used == UTF_8 => Cow::Owned(with_strays(bytes)),
        (text, ..) => text,
    };
    match text {
        Cow::Borrowed(text) => Cow::Borrowed(trim(text)),
        Cow::Owned(text) if trim(&text).len() == text.len() => Cow::Owned(text),
        Cow::Owned(text) => Cow::Owned(trim(&text).to_owned()),
    }
}

/// UTF-8 into which text from the Western code page was pasted.
fn with_strays(bytes: &[u8]) -> String {
    let pieces = |chunk: std::str::Utf8Chunk| {
        chunk.valid().to_owned() + &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0
    };
    bytes.utf8_chunks().map(pieces).collect()
}

/// Parses TOML, naming `file`, the line and the nearest valid key in any error.
pub fn parse_toml<T: serde::de::DeserializeOwned>(text: &str, file: &Path) -> Result<T> {
    // Old Macs end lines with CR, and text pasted from a web page is spaced with no-break spaces.
    let text = text.replace("\r\n", "\n").replace('\r', "\n").replace('\u{a0}', " ");
    toml::from_str(&text).map_err(|cause| explain(&cause, &text, file))
}

fn explain(cause: &toml::de::Error, text: &str, file: &Path) -> Error {
    let before = cause.span().and_then(|span| text.get(..span.start));
    let number = before.map(|before| before.matches('\n').count());
    let line = number.and_then(|number| text.lines().nth(number)).unwrap_or_default().trim();
    let place = number.map(|number| format!("line {}: ", number + 1)).unwrap_or_default();
    let message = cause.message().trim();
    let lower = line.to_lowercase();
    if ["password", "pg:", "://"].iter().any(|sign| lower.contains(sign)) {
        // The parser's message can quote the value, so neither it nor the line is shown.
        return Error::in_file(file, format!("{place}is not valid"))
            .with_cure("check its key and its quotes; it is not shown, as it may hold a password");
    }
    let quoted: Vec<&str> = message.split('`').skip(1).step_by(2).collect();
    for (start, what) in [("unknown field", "key"), ("unknown variant", "value")] {
        if let (true, [typed, choices @ ..]) = (message.starts_with(start), quoted.as_slice()) {
            return Error::in_file(file, format!("{place}unknown {what} `{typed}`"))
                .suggesting(typed, choices);
        }
    }
    let shown: String = line.chars().take(120).collect();
    let message = message.replace("missing field", "missing key");
    let error = Error::in_file(file, format!("{place}{message}\n    {shown}").trim_end());
    if line.contains(['“', '”', '‘', '’']) {
        error.with_cure("use straight quotes (\"), not a word processor's curly ones")
    } else if line.contains('\\') {
        error.with_cure(WINDOWS_PATH)
    } else {
        error
    }
}
