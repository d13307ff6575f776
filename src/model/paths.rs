//! Paths as people write them, and as Windows needs them.
//!
//! Windows limits a path to 260 characters unless it is in the long form, `\\?\C:\data`. Rust
//! changes to that form by itself, but C libraries do not, and people cannot read it.

use std::io;
use std::path::{Path, PathBuf};

const LONG: &str = r"\\?\";
const LONG_SHARE: &str = r"\\?\UNC\";

/// The absolute path of something that exists, with links followed, in the usual form.
pub fn real(path: &Path) -> io::Result<PathBuf> {
    match path.canonicalize() {
        Ok(real) => Ok(on_windows(real, usual_form)),
        // Some cloud drives cannot say where a file really is.
        Err(_) if path.exists() => std::path::absolute(path),
        Err(cause) => Err(cause),
    }
}

/// The path to hand to GDAL or SQLite. It is absolute, so neither takes it for a connection.
pub fn for_library(path: &Path) -> io::Result<PathBuf> {
    /// GDAL adds the names of the files within a geodatabase.
    const LONGEST_USUAL: usize = 200;
    let whole = std::path::absolute(path)?;
    Ok(if whole.as_os_str().len() > LONGEST_USUAL { on_windows(whole, long_form) } else { whole })
}

/// The same path with `/` between its parts, so that settings and results are alike everywhere.
pub fn portable(path: PathBuf) -> PathBuf {
    on_windows(path, |text| usual_form(text).replace('\\', "/"))
}

/// Whether text is a web address, or one of GDAL's. `C://data` is a slip for a drive.
pub fn is_address(text: &str) -> bool {
    text.find("://").is_some_and(|scheme| scheme > 1) || text.starts_with("/vsi")
}

fn on_windows(path: PathBuf, change: fn(&str) -> String) -> PathBuf {
    path.to_str().filter(|_| cfg!(windows)).map(|text| change(text).into()).unwrap_or(path)
}

fn usual_form(path: &str) -> String {
    match (path.strip_prefix(LONG_SHARE), path.strip_prefix(LONG)) {
        (Some(share), _) => format!(r"\\{share}"),
        (None, Some(drive)) if drive.get(1..2) == Some(":") => drive.to_owned(),
        _ => path.to_owned(),
    }
}

fn long_form(absolute: &str) -> String {
    match absolute.strip_prefix(r"\\") {
        _ if absolute.starts_with(LONG) => absolute.to_owned(),
        Some(share) => format!("{LONG_SHARE}{share}"),
        None => format!("{LONG}{absolute}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn drives_and_shares_go_to_the_long_form_and_back() {
        for (usual, long) in [
            (r"C:\Données\pipes.shp", r"\\?\C:\Données\pipes.shp"),
            (r"\\gis01\sewer\city.gdb", r"\\?\UNC\gis01\sewer\city.gdb"),
        ] {
            assert_eq!([long_form(usual), long_form(long)], [long; 2]);
            assert_eq!([usual_form(usual), usual_form(long)], [usual; 2]);
        }
        // A disk with no letter has no other name.
        assert_eq!(usual_form(r"\\?\Volume{1}\data"), r"\\?\Volume{1}\data");
    }

    #[test]
    fn a_drive_is_no_address() {
        assert!(is_address("https://example.org/pipes.zip") && is_address("/vsizip/a.zip"));
        assert!(!is_address("C://data") && !is_address("//gis01/sewer"));
    }
}
