//! Where a render's time goes.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use crate::scene::{Named, named};

named! {
    Phase {
        /// The chaos game, with the splat that runs under it.
        Play = "play",
        /// The logarithm and density estimation.
        Estimate = "estimate",
        Filter = "filter",
        Denoise = "denoise",
        Tone = "tone",
        /// Layers, transitions and effects.
        Composite = "composite",
        Encode = "encode",
    }
}

/// The time spent in each phase, added up over frames and threads.
#[derive(Default)]
pub(crate) struct Timings([AtomicU64; Phase::NAMES.len()]);

impl Timings {
    /// Counts the time from `start` until now, and starts again from now.
    pub fn lap(&self, phase: Phase, start: &mut Instant) {
        let elapsed = std::mem::replace(start, Instant::now()).elapsed();
        self.0[phase as usize].fetch_add(elapsed.as_nanos() as u64, Ordering::Relaxed);
    }

    pub fn time<T>(&self, phase: Phase, work: impl FnOnce() -> T) -> T {
        let mut start = Instant::now();
        let outcome = work();
        self.lap(phase, &mut start);
        outcome
    }

    pub fn seconds(&self) -> impl Iterator<Item = (&'static str, f64)> {
        Phase::NAMES
            .iter()
            .zip(&self.0)
            .map(|((name, _), nanos)| (*name, nanos.load(Ordering::Relaxed) as f64 / 1e9))
    }
}
