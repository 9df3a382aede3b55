//! Shows how far a job is: a bar on a terminal, and a line now and then in a log.

use std::cell::Cell;
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressFinish, ProgressStyle};

use super::say;
use crate::render::Stopped;

const TICKS_PER_FRAME: u64 = 10_000;
const LOG_INTERVAL: Duration = Duration::from_secs(5);

pub(super) struct FrameProgress {
    pub bar: Bar,
    frames: u64,
    logged: Cell<Instant>,
}

/// The part that render threads may share.
pub(super) struct Bar(ProgressBar);

impl Bar {
    pub fn advance(&self, share_of_frame: f64) -> Result<(), Stopped> {
        self.0.inc((share_of_frame * TICKS_PER_FRAME as f64) as u64);
        Ok(())
    }
}

impl FrameProgress {
    pub fn new(frames: u64) -> Self {
        let style =
            ProgressStyle::with_template("{wide_bar} {percent:>3}%  {msg}  {eta} left").expect("it is valid");
        let bar = ProgressBar::new(frames * TICKS_PER_FRAME)
            .with_style(style)
            .with_finish(ProgressFinish::AndClear);
        let progress = Self { bar: Bar(bar), frames, logged: Cell::new(Instant::now()) };
        progress.finished(0);
        progress
    }

    pub fn finished(&self, done: u64) {
        let (bar, message) = (&self.bar.0, format!("{done}/{} frames", self.frames));
        bar.set_position(done * TICKS_PER_FRAME);
        if bar.is_hidden() && done < self.frames && self.logged.get().elapsed() >= LOG_INTERVAL {
            say(&format!("{message}, {} left", HumanDuration(bar.eta())));
            self.logged.set(Instant::now());
        }
        bar.set_message(message);
    }
}
