//! A frame of a live show, which has few samples and makes the most of them. Both back ends do the same.
//!
//! The histogram is halved several times over. At each scale, each square of four cells asks two things:
//!
//! 1. Does this frame differ from the ones before by more than chance? If not, they are averaged.
//! 2. Does that average differ from the next coarser scale by more than chance? If not, the coarser is used.
//!
//! Chance is Poisson's: a count's variance is its mean. All of it is done before the logarithm, so the
//! brightness hardly goes with the number of samples.

use std::time::{Duration, Instant};

use crate::scene::Size;

pub(super) const SCALES: usize = 5;
/// A squared difference is chance up to the first of these times the variance, and is certain from the second.
pub(super) const SIGNIFICANCE: [f32; 2] = [1.2, 2.2];
/// In counts. It is added to the variance of a change, so that a few stray samples are not taken for proof.
pub(super) const CHANGE_NOISE_FLOOR: f32 = 24.0;
/// The same for detail.
pub(super) const DETAIL_NOISE_FLOOR: f32 = 4.0;
/// How much more than its size the excess of detail counts for. Light that is smoothed too far comes out too bright.
pub(super) const DETAIL_GAIN: f32 = 4.0;
/// A relative change of this much, squared, makes the finer scales forget as well.
pub(super) const STALE_CHANGE: f32 = 0.1;
/// The relative variance of the detail that any part is taken to have, since colour has some that counts do not show.
pub(super) const LEAST_DETAIL: f32 = 0.05;
/// If this share of the light at the coarsest scale has moved or changed colour, it is a cut.
pub(super) const CUT_SHARE: f32 = 0.3;
/// More would take too long to set up.
pub(super) const MOMENTS: u32 = 16;

/// What is asked of a live frame.
#[derive(Clone, Copy)]
pub(crate) struct LiveFrame {
    pub size: Size,
    /// For all of its scenes together.
    pub samples: u64,
    /// Each number has its own grain.
    pub number: u32,
    /// The most frames that are averaged, this one included. At 1 it owes nothing to those before.
    pub memory: f32,
    /// The CPU takes no more samples after this.
    pub deadline: Option<Instant>,
}

/// One scene's part of a live frame.
#[derive(Clone, Copy)]
pub(super) struct LiveScene {
    /// The same from frame to frame.
    pub key: u64,
    pub samples: u64,
    pub memory: f32,
    pub deadline: Option<Instant>,
}

/// What a frame took.
#[derive(Clone, Copy, Default)]
pub(crate) struct FrameCost {
    pub samples: u64,
    /// The part of the time that went into taking them.
    pub playing: Duration,
}

impl FrameCost {
    pub(super) fn add(&mut self, samples: u64, since: Instant) {
        self.samples += samples;
        self.playing += since.elapsed();
    }
}

/// What each scene of a live show keeps from one frame to the next.
pub(super) struct Histories<T>(Vec<(u64, T)>);

impl<T> Default for Histories<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> Histories<T> {
    /// Keeps those of the scenes with these keys. A new scene takes over from the topmost that has left, since a
    /// morph goes on from it, and a cut is noticed anyway.
    pub fn keep(&mut self, keys: &[u64]) {
        for &key in keys {
            if self.0.iter().all(|(known, _)| *known != key)
                && let Some((left, _)) = self.0.iter_mut().rfind(|(known, _)| !keys.contains(known))
            {
                *left = key;
            }
        }
        self.0.retain(|(known, _)| keys.contains(known));
    }

    pub fn take(&mut self, key: u64) -> Option<T> {
        self.0.iter().position(|(known, _)| *known == key).map(|index| self.0.remove(index).1)
    }

    pub fn put(&mut self, key: u64, history: T) {
        self.0.push((key, history));
    }
}
