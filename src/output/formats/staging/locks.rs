//! Other programs, and other runs, that are using the results folder.

use std::fs::{self, File};
use std::io;
use std::path::Path;
use std::time::Duration;

use crate::Error;

const PAUSE: Duration = Duration::from_millis(100);

pub fn held_error(path: &Path) -> Error {
    Error::in_file(path, "is open in another program, such as Excel, Word or a GIS")
        .with_cure("close it there, or write the results somewhere else; nothing has been replaced")
}

/// Moves a file. On Windows a virus scanner may hold a new one for a moment.
pub fn rename(from: &Path, to: &Path) -> io::Result<()> {
    const MOST_WAITS: usize = 20;
    (0..MOST_WAITS).take_while(|_| is_held(from)).for_each(|_| std::thread::sleep(PAUSE));
    fs::rename(from, to)
}

/// Keeps other runs from changing the folder meanwhile, on drives that can lock one.
#[cfg(not(windows))]
pub fn wait_for_turn(out: &Path) -> Option<File> {
    File::open(out).ok().filter(|folder| folder.lock().is_ok())
}

/// Only Windows lets a program keep a file from being moved.
#[cfg(not(windows))]
pub fn is_held(_: &Path) -> bool {
    false
}

#[cfg(windows)]
pub use windows::{is_held, wait_for_turn};

#[cfg(windows)]
mod windows {
    use std::os::windows::fs::OpenOptionsExt;

    use super::*;

    // Windows' own numbers.
    const RIGHT_TO_DELETE: u32 = 0x0001_0000;
    const DELETE_ON_CLOSE: u32 = 0x0400_0000;
    const SHARING_VIOLATION: i32 = 32;

    fn is_refused(opened: &io::Result<File>) -> bool {
        opened.as_ref().is_err_and(|cause| cause.raw_os_error() == Some(SHARING_VIOLATION))
    }

    /// Whether a program such as Excel has the file open, so that it cannot be moved.
    pub fn is_held(path: &Path) -> bool {
        is_refused(&File::options().access_mode(RIGHT_TO_DELETE).open(path))
    }

    /// A folder cannot be locked here, so a file in it stands for the turn, and goes with it.
    pub fn wait_for_turn(out: &Path) -> Option<File> {
        let mut alone = File::options();
        alone.write(true).create(true).share_mode(0).custom_flags(DELETE_ON_CLOSE);
        loop {
            match alone.open(out.join(".sewer-audit-turn")) {
                opened if is_refused(&opened) => std::thread::sleep(PAUSE),
                opened => return opened.ok(),
            }
        }
    }
}
