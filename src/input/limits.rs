//! The sizes beyond which an input is refused, all far above the largest utility's.

use crate::{Error, Result};

pub const MOST_FEATURES: usize = 50_000_000;
pub const MOST_VERTICES: usize = 500_000_000;
pub const MOST_COLUMNS: usize = 2_000;
/// For one column's text, and for a file that is read whole: CSV, Excel and JSON.
pub const MOST_TEXT_BYTES: u64 = 4_000 << 20;
pub const MOST_UNZIPPED_BYTES: u64 = 20 << 30;
pub const MOST_FILES: usize = 100_000;

/// Refuses a source that has `count` of something, where that is more than `most`.
pub fn check(source: &str, count: usize, most: usize, what: &str) -> Result<()> {
    if count <= most {
        return Ok(());
    }
    Err(Error::new(format!("{source}: has more than the limit of {most} {what}"))
        .with_cure("export only the part that the audit needs"))
}
