//! Encodes rows on all threads while they are written in order, holding few in memory.

use std::io;
use std::ops::Range;

use rayon::prelude::*;

const BLOCK_ROWS: usize = 1024;
const WAVE_BLOCKS: usize = 16;

pub fn encode_and_write<Block: Send>(
    rows: usize,
    encode: impl Fn(Range<usize>) -> Block + Sync,
    mut write: impl FnMut(Block) -> io::Result<()> + Send,
) -> io::Result<()> {
    let starts: Vec<usize> = (0..rows).step_by(BLOCK_ROWS).collect();
    let mut ready = Vec::new();
    for wave in starts.chunks(WAVE_BLOCKS) {
        let (written, next) = rayon::join(
            || ready.into_iter().try_for_each(&mut write),
            || wave.par_iter().map(|&start| encode(start..rows.min(start + BLOCK_ROWS))).collect(),
        );
        written?;
        ready = next;
    }
    ready.into_iter().try_for_each(write)
}
