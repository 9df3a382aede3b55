//! A sound that has been listened to from end to end.

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use super::analyser::{Feature, Gain, HOP, Levels};
use crate::scene::Limits;

/// The sound that goes with a timeline.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Soundtrack {
    /// An absolute path.
    pub file: PathBuf,
    /// The second of the file that is heard at frame 0.
    pub start: f64,
    /// The second of the file that beats are counted from, if not the one at frame 0.
    pub first_beat: Option<f64>,
    /// The seconds at the end of the project in which it fades to silence.
    pub fade_out: f64,
    /// `None` if the file could not be read.
    pub analysis: Option<Arc<Analysis>>,
}

impl Soundtrack {
    pub const START: Limits = Limits(0.0, 1e5);

    /// The second of the file that is heard at a time.
    pub fn second(&self, frame: f64, fps: f64) -> f64 {
        self.start + frame / fps
    }

    /// The frames that it takes to play to its end.
    pub fn frames(&self, fps: f64) -> Option<u32> {
        let frames = ((self.analysis.as_ref()?.seconds - self.start) * fps - 1e-6).ceil();
        Some(frames.clamp(1.0, 1e8) as u32)
    }
}

pub(crate) struct Analysis {
    /// One for each hop. The highest of each feature is 1.
    pub levels: Vec<Levels>,
    pub seconds: f64,
    /// A checksum of the file.
    pub fingerprint: u32,
    /// The second at which the file is first damaged, if it is.
    pub damage: Option<f64>,
}

impl Analysis {
    pub fn new(mut levels: Vec<Levels>, seconds: f64, fingerprint: u32) -> Self {
        let mut gain = Gain::default();
        levels.iter().for_each(|levels| gain.meet(levels, 1.0));
        levels.iter_mut().for_each(|levels| *levels = gain.apply(*levels));
        Self { levels, seconds, fingerprint, damage: None }
    }

    /// The highest level from one second to another, or `None` outside the sound.
    pub fn peak(&self, feature: Feature, [from, to]: [f64; 2]) -> Option<f32> {
        let [first, last] = [from, to].map(|second| (second / HOP).round() as usize);
        let hops =
            self.levels.get(first..).filter(|_| to >= 0.0)?.iter().take(last.saturating_sub(first).max(1));
        hops.map(|levels| levels[feature as usize]).reduce(f32::max)
    }
}

impl PartialEq for Analysis {
    fn eq(&self, other: &Self) -> bool {
        (self.fingerprint, self.seconds) == (other.fingerprint, other.seconds)
    }
}

impl fmt::Debug for Analysis {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{} s of sound", self.seconds)
    }
}
