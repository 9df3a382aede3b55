//! Finds a tempo from taps.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use crate::timeline::Project;

const MOST_TAPS: usize = 8;
/// A tap this long after the last starts afresh.
const PAUSE: Duration = Duration::from_secs(2);

#[derive(Default)]
pub(super) struct Taps(VecDeque<Instant>);

impl Taps {
    /// Beats a minute, from the second tap on.
    pub fn tap(&mut self, now: Instant) -> Option<f64> {
        let gap = self.0.back().map(|&last| now - last);
        let kept = if gap.is_some_and(|gap| gap < PAUSE) { MOST_TAPS - 1 } else { 0 };
        self.0.drain(..self.0.len().saturating_sub(kept));
        self.0.push_back(now);
        Project::TEMPO.check(60.0 * (self.0.len() - 1) as f64 / (now - self.0[0]).as_secs_f64()).ok()
    }
}
