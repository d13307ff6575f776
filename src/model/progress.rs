//! Progress bars on a terminal, and the time that each phase takes.

use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

#[derive(Debug, Default)]
pub struct Progress {
    /// Even then, nothing is drawn unless stderr is a terminal.
    pub shows_bars: bool,
    on_phase: Option<fn(&str)>,
    timings: Mutex<Vec<(&'static str, Duration)>>,
}

impl Progress {
    pub fn new(shows_bars: bool, on_phase: Option<fn(&str)>) -> Self {
        Self { shows_bars, on_phase, ..Self::default() }
    }

    /// Does `work` behind a bar of `steps` steps. A phase may be taken up again.
    pub fn phase<T>(
        &self,
        name: &'static str,
        steps: usize,
        work: impl FnOnce(&ProgressBar) -> T,
    ) -> T {
        self.on_phase.inspect(|announce| announce(name));
        let bar =
            if self.shows_bars { ProgressBar::new(steps as u64) } else { ProgressBar::hidden() };
        if let Ok(style) = ProgressStyle::with_template(
            "{prefix:>8} [{bar:30}] {human_pos}/{human_len} {wide_msg}",
        ) {
            bar.set_style(style.progress_chars("=> "));
        }
        bar.set_prefix(name);
        let started = Instant::now();
        let result = work(&bar);
        bar.finish_and_clear();
        let mut timings = self.timings.lock().unwrap_or_else(PoisonError::into_inner);
        match timings.iter_mut().find(|(phase, _)| *phase == name) {
            Some((_, time)) => *time += started.elapsed(),
            None => timings.push((name, started.elapsed())),
        }
        result
    }

    pub fn timings(&self) -> Vec<(&'static str, Duration)> {
        self.timings.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}
