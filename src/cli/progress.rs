//! Shows how far a job is: a bar on a terminal, and a line now and then in a log.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressFinish, ProgressStyle};

use super::{say, warn};
use crate::export::{ExportStage, Watch};
use crate::render::{CardWarnings, Stopped};

const TICKS_PER_FRAME: u64 = 1 << 24;
const LOG_INTERVAL: Duration = Duration::from_secs(5);

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// Gives whether Ctrl+C has been pressed since, which no longer ends the program.
pub(super) fn catch_interrupt() -> impl Fn() -> bool {
    INTERRUPTED.store(false, Ordering::Relaxed);
    // It fails if there is a handler already, which then serves.
    let _ = ctrlc::set_handler(|| INTERRUPTED.store(true, Ordering::Relaxed));
    || INTERRUPTED.load(Ordering::Relaxed)
}

fn go_on() -> Result<(), Stopped> {
    if INTERRUPTED.load(Ordering::Relaxed) { Err(Stopped) } else { Ok(()) }
}

fn new_bar() -> ProgressBar {
    let style =
        ProgressStyle::with_template("{wide_bar} {percent:>3}%  {msg}  {eta} left").expect("it is valid");
    ProgressBar::new(0).with_style(style).with_finish(ProgressFinish::AndClear)
}

pub(super) struct FrameProgress {
    bar: ProgressBar,
    logged: Mutex<Instant>,
    needs_card: bool,
}

impl FrameProgress {
    pub fn new() -> Self {
        Self { bar: new_bar(), logged: Mutex::new(Instant::now()), needs_card: false }
    }

    /// From now on Ctrl+C stops the work cleanly. Any other signal ends it at once, which loses no frame.
    pub fn stopped_by_interrupt() -> Self {
        let _ = catch_interrupt();
        Self::new()
    }

    /// With `needs_card`, a warning of the graphics card stops the work.
    pub fn stopped_by_card_failure(self, needs_card: bool) -> Self {
        Self { needs_card, ..self }
    }
}

impl Watch for FrameProgress {
    fn begin(&self, stage: ExportStage, frames: u64) {
        self.bar.reset();
        self.bar.set_length(frames * TICKS_PER_FRAME);
        self.bar.set_prefix(match stage {
            ExportStage::Rendering => "",
            ExportStage::Fitting => " encoded to see what fits",
            ExportStage::Encoding => " encoded",
            ExportStage::Probing => " probed",
        });
        self.finished(0);
    }

    fn advance(&self, share: f64) -> Result<(), Stopped> {
        self.bar.inc((share * TICKS_PER_FRAME as f64) as u64);
        let warnings = CardWarnings::shared().take();
        if !warnings.is_empty() {
            self.bar.suspend(|| warn(warnings, self.needs_card)).map_err(|_| Stopped)?;
        }
        if let Ok(mut logged) = self.logged.try_lock()
            && self.bar.is_hidden()
            && logged.elapsed() >= LOG_INTERVAL
        {
            say(&format!("{}, {} left", self.bar.message(), HumanDuration(self.bar.eta())));
            *logged = Instant::now();
        }
        go_on()
    }

    fn finished(&self, frames: u64) {
        let all = self.bar.length().unwrap_or(0) / TICKS_PER_FRAME;
        self.bar.set_position(self.bar.position().max(frames * TICKS_PER_FRAME));
        self.bar.set_message(format!("{frames}/{all} frames{}", self.bar.prefix()));
    }
}

/// For a job that is not made of frames.
pub(super) struct ShareProgress(ProgressBar);

impl ShareProgress {
    pub fn stopped_by_interrupt() -> Self {
        let _ = catch_interrupt();
        let bar = new_bar();
        bar.set_length(TICKS_PER_FRAME);
        bar.set_message("searching");
        Self(bar)
    }

    pub fn advance(&self, share: f64) -> Result<(), Stopped> {
        self.0.inc((share * TICKS_PER_FRAME as f64) as u64);
        go_on()
    }

    /// Above the bar.
    pub fn say(&self, line: &str) {
        self.0.suspend(|| say(line));
    }
}
