//! Smooths a level into something that a picture can follow.

use super::analyser::{Feature, HOP, Levels};
use super::soundtrack::Analysis;
use crate::scene::Limits;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Follower {
    pub feature: Feature,
    /// The frames in which it covers 95% of a rise, and of a fall.
    pub attack: f64,
    pub release: f64,
}

impl Default for Follower {
    fn default() -> Self {
        Self { feature: Feature::default(), attack: 0.0, release: 10.0 }
    }
}

/// A follower at work.
#[derive(Clone, Copy)]
pub(crate) struct Following {
    feature: Feature,
    /// The shares of a rise and of a fall that are left after a hop.
    kept: [f32; 2],
    /// The level with only the release applied, which gives a short peak time to be reached.
    held: f32,
    pub level: f32,
}

impl Follower {
    pub const FRAMES: Limits = Limits(0.0, 1e4);

    pub fn start(self, fps: f64) -> Following {
        let kept = [self.attack, self.release].map(|frames| (-3.0 * HOP * fps / frames).exp() as f32);
        Following { feature: self.feature, kept, held: 0.0, level: 0.0 }
    }
}

impl Following {
    pub fn hear(&mut self, levels: &Levels) -> f32 {
        let towards = |from: f32, to: f32, kept: f32| {
            if (from - to).abs() < 1e-9 { to } else { to + kept * (from - to) }
        };
        let heard = levels[self.feature as usize];
        self.held = heard.max(towards(self.held, heard, self.kept[1]));
        self.level = self.held.min(towards(self.level, self.held, self.kept[0]));
        self.level
    }
}

/// A follower's level throughout a sound.
pub(crate) struct Envelope(Vec<f32>);

impl Envelope {
    pub fn new(analysis: &Analysis, mut following: Following) -> Self {
        /// Time to die away after the sound's end.
        const TAIL: usize = (30.0 / HOP) as usize;
        let all = analysis.levels.iter().chain(std::iter::repeat_n(&[0.0; _], TAIL));
        Self(all.map(|levels| following.hear(levels)).collect())
    }

    pub fn at(&self, seconds: f64) -> f64 {
        let place = (seconds / HOP).max(0.0);
        let level = |offset| {
            self.0.get((place as usize).saturating_add(offset)).map_or(0.0, |&level| f64::from(level))
        };
        level(0) + place.fract() * (level(1) - level(0))
    }
}
