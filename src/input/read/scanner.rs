//! Reads a large file through a small window, and takes its checksum on the way.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

use sha2::{Digest, Sha256};

use super::checksum;

/// Small enough to stay in the processor's cache between hashing and parsing.
const WINDOW: usize = 1 << 18;

pub struct Scanner {
    file: File,
    pub size: u64,
    window: Vec<u8>,
    /// Where in the file the window starts.
    start: u64,
    /// With how much of the file it has had.
    hasher: Option<(Sha256, u64)>,
}

impl Scanner {
    pub fn open(path: &Path, with_checksum: bool) -> io::Result<Self> {
        let file = File::open(path)?;
        let hasher = with_checksum.then(|| (Sha256::new(), 0));
        Ok(Self { size: file.metadata()?.len(), file, window: Vec::new(), start: 0, hasher })
    }

    /// Fastest when each call asks for what follows the last.
    #[inline]
    pub fn bytes(&mut self, offset: u64, length: usize) -> io::Result<&[u8]> {
        if offset < self.start || offset + length as u64 > self.start + self.window.len() as u64 {
            self.move_window(offset, length)?;
        }
        Ok(&self.window[(offset - self.start) as usize..][..length])
    }

    #[cold]
    fn move_window(&mut self, offset: u64, length: usize) -> io::Result<()> {
        if offset + length as u64 > self.size {
            return Err(io::Error::other("it ends in the middle of a record"));
        }
        // A jump reads little, or records in no order would each cost a whole window.
        let follows = (self.start..=self.start + self.window.len() as u64 + 64).contains(&offset);
        let wanted = length.max(if follows { WINDOW } else { 1 << 12 });
        let hashed = self.hasher.as_ref().map_or(offset, |hasher| hasher.1);
        let start = if follows { offset.min(hashed.max(self.start)) } else { offset };
        self.window.resize(((offset + wanted as u64).min(self.size) - start) as usize, 0);
        self.start = start;
        self.file.seek(SeekFrom::Start(start))?;
        self.file.read_exact(&mut self.window)?;
        if let Some((hasher, hashed)) = &mut self.hasher
            && let Some(fresh) =
                hashed.checked_sub(start).and_then(|at| self.window.get(at as usize..))
        {
            hasher.update(fresh);
            *hashed += fresh.len() as u64;
        }
        Ok(())
    }

    pub fn checksum(mut self) -> io::Result<Option<String>> {
        let Some((hasher, hashed)) = self.hasher else { return Ok(None) };
        self.file.seek(SeekFrom::Start(hashed))?;
        checksum::finish(hasher, self.file).map(Some)
    }
}
