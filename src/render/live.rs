//! A frame of a live show, which has few samples and makes the most of them. Both back ends do the same.
//!
//! The histogram is halved several times over. At each scale, each square of four cells asks two things:
//!
//! 1. Does this frame differ from the ones before by more than chance? If not, they are averaged.
//! 2. Does that average differ from the next coarser scale by more than chance? If not, the coarser is used.
//!
//! Chance is Poisson's: a count's variance is its mean. All of it is done before the logarithm, so the
//! brightness hardly goes with the number of samples.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::backend::RenderError;
use super::exposure::{Exposure, Settings, Subject};
use crate::scene::{Canvas, Genome, Size};

pub(super) const SCALES: usize = 5;
/// A squared difference is chance up to the first of these times the variance, and is certain from the second.
pub(super) const SIGNIFICANCE: [f32; 2] = [1.2, 2.2];
/// In counts. It keeps a few stray samples from being taken for proof.
pub(super) const CHANGE_NOISE_FLOOR: f32 = 24.0;
/// The same for detail, and how much more than its size its excess counts for. Light that is smoothed too far
/// comes out too bright.
pub(super) const DETAIL_NOISE_FLOOR: f32 = 4.0;
pub(super) const DETAIL_GAIN: f32 = 4.0;
/// A relative change of this much, squared, makes the finer scales forget as well.
pub(super) const STALE_CHANGE: f32 = 0.1;
/// The relative variance of the detail that any part is taken to have, since colour has some that counts do not show.
pub(super) const LEAST_DETAIL: f32 = 0.05;
/// If this share of the light at the coarsest scale has moved or changed colour, it is a cut.
pub(super) const CUT_SHARE: f32 = 0.3;
/// More would take too long to set up.
const MOMENTS: u32 = 16;

/// What is asked of a live frame.
#[derive(Clone, Copy)]
pub(crate) struct LiveFrame<'a> {
    pub canvas: Canvas,
    /// By the time from the middle of the exposure, in the units of the genome's shutter.
    pub genome_at: &'a (dyn Fn(f64) -> Genome + Sync),
    pub size: Size,
    pub samples: u64,
    /// Each number has its own grain.
    pub number: u32,
    /// The most frames that are averaged, this one included. At 1 it owes nothing to those before.
    pub memory: f32,
    /// The CPU takes no more samples after this.
    pub deadline: Option<Instant>,
}

/// What a live frame took.
#[derive(Clone, Copy)]
pub(crate) struct FrameCost {
    pub samples: u64,
    /// The part of the time that went into taking them.
    pub playing: Duration,
}

impl<'a> LiveFrame<'a> {
    /// With the samples that the genome's own quality asks for, which colour by density goes by.
    pub(super) fn exposure(self) -> Result<(Exposure<'a>, f32), RenderError> {
        let (genome_at, pixels) = (self.genome_at, self.size.pixels() as f64);
        let lightened = move |time, _| {
            let mut genome = genome_at(time);
            (genome.estimator.radius, genome.tone.glow) = (0.0, 0.0);
            genome.shutter.samples = genome.shutter.samples.min(MOMENTS);
            genome
        };
        let subject = Subject {
            genome_at: Arc::new(lightened),
            time: 0.0,
            moves: true,
            frame: Some(self.number),
            flows: false,
        };
        let settings = Settings { size: Some(self.size), ..Settings::default() };
        let mut exposure =
            Exposure::of(Canvas { supersample: 1, ..self.canvas }, subject, settings, Some(self.samples))?;
        // A formula fractal has no grain to smooth.
        for side in [&mut exposure.grid.width, &mut exposure.grid.height]
            .into_iter()
            .filter(|_| exposure.fractal.is_none())
        {
            *side = side.next_multiple_of(1 << SCALES);
        }
        Ok((exposure, (genome_at(0.0).quality * pixels) as f32))
    }
}
