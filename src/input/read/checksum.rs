//! SHA-256 of the files that were read.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use sha2::{Digest, Sha256};

use crate::{Error, Result};

pub fn checksum(path: &Path) -> Result<String> {
    let whole = || File::open(path).and_then(|file| finish(Sha256::new(), file));
    whole().map_err(|cause| Error::in_file(path, cause))
}

/// The checksum of what `hasher` has had, and then of `rest`.
pub(super) fn finish(mut hasher: Sha256, mut rest: impl Read) -> std::io::Result<String> {
    let mut buffer = vec![0; 1 << 18];
    loop {
        match rest.read(&mut buffer)? {
            0 => return Ok(hasher.finalize().iter().map(|byte| format!("{byte:02x}")).collect()),
            count => hasher.update(&buffer[..count]),
        }
    }
}
