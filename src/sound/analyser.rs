//! Turns samples into levels, one set for each hop of time.

use std::collections::VecDeque;
use std::f32::consts::TAU;
use std::sync::Arc;

use realfft::num_complex::Complex;
use realfft::{RealFftPlanner, RealToComplex};

use crate::scene::{Named, named};

/// The seconds from one set of levels to the next.
pub(crate) const HOP: f64 = 0.005;
/// In seconds. It is long enough to tell bass from the rest, and shorter than a frame.
const WINDOW: f64 = 0.024;
/// In hertz, where each band ends.
const BAND_ENDS: [f32; 5] = [150.0, 500.0, 2000.0, 6000.0, f32::INFINITY];
/// An onset stands out from the rises of this many hops before it, and follows the last by at least so many.
const ONSET_MEMORY: usize = 60;
const ONSET_GAP: usize = 14;

named! {
    /// What can be heard in a sound.
    Feature {
        Loudness = "loudness",
        Bass = "bass",
        LowMid = "low-mid",
        Mid = "mid",
        HighMid = "high-mid",
        Treble = "treble",
        /// 1 in the hop where a note or a beat starts, and 0 elsewhere.
        Onset = "onset",
    }
}

/// By [`Feature`].
pub(crate) type Levels = [f32; Feature::NAMES.len()];

pub(crate) struct Analyser {
    rate: f64,
    fourier: Arc<dyn RealToComplex<f32>>,
    window: Vec<f32>,
    /// The newest samples, as many as the window has.
    recent: VecDeque<[f32; 2]>,
    heard: u64,
    hops: u64,
    /// The last two spectra, compressed.
    spectra: [Vec<f32>; 2],
    rises: VecDeque<f32>,
    since_onset: usize,
}

impl Analyser {
    /// For so many samples a second.
    pub fn new(rate: u32) -> Self {
        let length = ((f64::from(rate) * WINDOW) as usize).max(1).next_multiple_of(64);
        // So scaled, the squares of a spectrum add up to the mean square of the samples.
        let scale = (16.0_f32 / 3.0).sqrt() / length as f32;
        let hann = |at: usize| scale * (1.0 - (TAU * at as f32 / length as f32).cos()) / 2.0;
        Self {
            rate: rate.into(),
            fourier: RealFftPlanner::new().plan_fft_forward(length),
            window: (0..length).map(hann).collect(),
            recent: vec![[0.0; 2]; length].into(),
            heard: 0,
            hops: 0,
            spectra: [(); 2].map(|()| vec![0.0; length / 2 + 1]),
            rises: vec![0.0; ONSET_MEMORY].into(),
            since_onset: ONSET_GAP,
        }
    }

    /// Adds to `levels` those of each hop that these samples, left and right, complete. Hop n is centred on n times [`HOP`].
    pub fn hear(&mut self, samples: impl Iterator<Item = [f32; 2]>, levels: &mut Vec<Levels>) {
        let lead = self.window.len() as u64 / 2;
        for sample in samples {
            self.recent.pop_front();
            self.recent
                .push_back(sample.map(|side| if side.is_finite() { side.clamp(-16.0, 16.0) } else { 0.0 }));
            self.heard += 1;
            if self.heard >= lead + (self.hops as f64 * HOP * self.rate) as u64 {
                self.hops += 1;
                levels.push(self.measure());
            }
        }
    }

    /// Lets the end of the sound pass through the window.
    pub fn finish(mut self, levels: &mut Vec<Levels>) {
        self.hear(std::iter::repeat_n([0.0; 2], self.window.len()), levels);
    }

    /// The power at each frequency. That of the two sides is averaged, since their samples could cancel.
    fn powers(&self) -> Vec<f32> {
        let sides = if self.recent.iter().all(|[left, right]| left == right) { 1 } else { 2 };
        let mut powers = vec![0.0; self.window.len() / 2 + 1];
        let mut spectrum = vec![Complex::default(); powers.len()];
        for side in 0..sides {
            let mut samples: Vec<f32> =
                self.recent.iter().zip(&self.window).map(|(sample, weight)| sample[side] * weight).collect();
            self.fourier.process(&mut samples, &mut spectrum).expect("the lengths are the transform's");
            for (power, value) in powers.iter_mut().zip(&spectrum) {
                *power += value.norm_sqr() / sides as f32;
            }
        }
        powers
    }

    fn measure(&mut self) -> Levels {
        let (powers, mut levels, mut band, mut rise) = (self.powers(), Levels::default(), 0, 0.0);
        let [older, old] = &mut self.spectra;
        for (bin, power) in powers.into_iter().enumerate().skip(1) {
            let hertz = bin as f32 * self.rate as f32 / self.window.len() as f32;
            band += usize::from(hertz >= BAND_ENDS[band]);
            levels[Feature::Bass as usize + band] += power;
            // The low bins are few, and a drum that is only in them must count as well.
            let compressed = (1.0 + 300.0 * power.sqrt()).ln();
            rise += (compressed - older[bin].max(old[bin])).max(0.0) / (bin as f32).sqrt();
            older[bin] = compressed;
        }
        self.spectra.swap(0, 1);
        levels[Feature::Loudness as usize] = levels.iter().sum();
        levels = levels.map(f32::sqrt);
        levels[Feature::Onset as usize] = self.is_onset(rise).into();
        levels
    }

    fn is_onset(&mut self, rise: f32) -> bool {
        let usual = self.rises.iter().sum::<f32>() / ONSET_MEMORY as f32;
        self.rises.pop_front();
        self.rises.push_back(rise);
        let starts = self.since_onset >= ONSET_GAP && rise > 2.2 * usual + 0.6;
        self.since_onset = if starts { 0 } else { self.since_onset + 1 };
        starts
    }
}

/// Scales levels so that the loudest that it has met are 1.
#[derive(Default)]
pub(crate) struct Gain {
    peaks: Levels,
}

impl Gain {
    /// The earlier peaks are multiplied by `kept`.
    pub fn meet(&mut self, levels: &Levels, kept: f32) {
        self.peaks.iter_mut().zip(levels).for_each(|(peak, level)| *peak = level.max(*peak * kept));
    }

    /// Near silence is not raised all the way, nor is a band that is all but empty.
    pub fn apply(&self, levels: Levels) -> Levels {
        let floor = (0.02 * self.peaks[Feature::Loudness as usize]).max(1e-3);
        std::array::from_fn(|feature| (levels[feature] / self.peaks[feature].max(floor)).min(1.0))
    }
}
