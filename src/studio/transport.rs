//! Moves the playhead in real time.

use std::time::{Duration, Instant};

use super::document::Editor;
use crate::timeline::Timeline;

/// However slow or fast the project, the window is drawn within these intervals while it plays.
const TICK: (f64, f64) = (1.0 / 120.0, 1.0 / 24.0);

#[derive(Default)]
pub(super) struct Transport {
    /// While it plays: a moment, and where the playhead was then.
    clock: Option<(Instant, f64)>,
    /// The first and last frames to play, if not all.
    pub range: Option<[u32; 2]>,
    /// That of the piece, while one of its clips is entered.
    outer_range: Option<Option<[u32; 2]>>,
}

impl Transport {
    pub fn is_playing(&self) -> bool {
        self.clock.is_some()
    }

    pub fn play(&mut self, editor: &Editor) {
        let [first, last] = self.frames(editor.timeline());
        let frame = if (first..last).contains(&editor.frame()) { editor.frame() } else { first };
        self.clock = (first < last).then(|| (Instant::now(), frame.into()));
    }

    pub fn pause(&mut self) {
        self.clock = None;
    }

    /// For when a clip is entered or left.
    pub fn set_within(&mut self, is_within: bool) {
        self.pause();
        self.range = self.outer_range.take().unwrap_or(self.range);
        if is_within {
            self.outer_range = Some(self.range.take());
        }
    }

    /// While it plays, with the fraction of a frame.
    pub fn position(&self, now: Instant, fps: f64) -> Option<f64> {
        self.clock.map(|(then, position)| position + (now - then).as_secs_f64() * fps)
    }

    /// The first and last frames that it plays.
    pub fn frames(&self, timeline: &Timeline) -> [u32; 2] {
        self.range.unwrap_or_else(|| timeline.frames().into_inner().into())
    }

    /// Skips frames rather than slow down. Gives the time at which to do this again.
    pub fn advance(&mut self, editor: &mut Editor, now: Instant) -> Option<Instant> {
        let ((then, position), fps) = (self.clock?, editor.project().fps);
        let [first, last] = self.frames(editor.timeline()).map(f64::from);
        let elapsed = now.saturating_duration_since(then).as_secs_f64();
        let position = first + (position + elapsed * fps - first).rem_euclid(last + 1.0 - first);
        self.clock = Some((now, position));
        editor.seek(position as u32);
        Some(now + Duration::from_secs_f64(((1.0 - position.fract()) / fps).clamp(TICK.0, TICK.1)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::Example;

    #[test]
    fn the_playhead_follows_the_clock_round_the_range() {
        let mut editor = Editor::new(Example::ALL[0].project());
        let start = Instant::now();
        let mut transport =
            Transport { clock: Some((start, 10.0)), range: Some([10, 39]), outer_range: None };
        for (milliseconds, frame) in [(510, 25), (990, 39), (1010, 10), (10_210, 16)] {
            transport.advance(&mut editor, start + Duration::from_millis(milliseconds));
            assert_eq!(editor.frame(), frame);
        }
    }
}
