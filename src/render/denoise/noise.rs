//! How much grain an exposure has, which the denoiser is told beside the picture.

use super::probe::Probe;
use crate::render::exposure::Exposure;
use crate::scene::Tone;

/// What does not depend on the number of samples.
#[derive(Clone, Copy)]
pub(in crate::render) struct Denoising {
    /// The share of the denoised picture in the result. The rest is the plain one.
    pub strength: f32,
    /// How many cells the spatial filter averages, in effect.
    cells: f32,
    cells_per_pixel: f32,
    probe: Probe,
    gamma: f32,
    gamma_threshold: f32,
}

/// The grain of one histogram.
#[derive(Clone, Copy)]
pub(crate) struct Noise {
    /// Turns a pixel's filtered hits into its count: the number of independent samples whose noise it has.
    pub count_per_hit: f32,
    /// The density that one count gives, until the logarithm flattens.
    pub density_per_count: f32,
    /// What the network is told of the whole picture, each from -1 to 1. The last is how much colours deviate.
    pub conditions: [f32; Self::CONDITIONS],
}

impl Noise {
    pub const CONDITIONS: usize = 6;

    /// Those of the network's two tapes.
    pub(in crate::render) fn uniforms(&self) -> [f64; 2] {
        [self.density_per_count, self.conditions[Self::CONDITIONS - 1]].map(f64::from)
    }
}

impl Denoising {
    pub fn new(exposure: &Exposure, strength: f64, tone: Tone) -> Self {
        Self {
            strength: strength as f32,
            cells: exposure.development.taps.iter().map(|tap| tap[3] * tap[3]).sum::<f32>().powi(-2),
            cells_per_pixel: exposure.grid.supersample.pow(2) as f32,
            probe: Probe::of(exposure),
            gamma: tone.gamma as f32,
            gamma_threshold: tone.gamma_threshold as f32,
        }
    }

    /// For cells whose density is `gain × ln(1 + hits × share_per_hit)`.
    pub fn noise(self, gain: f32, share_per_hit: f32) -> Noise {
        let share = share_per_hit * self.probe.dispersion;
        let density_per_count = (gain * share / self.cells).clamp(1e-30, 1e30);
        // Each is kept within what the network was trained on.
        let logarithm = |value: f32, low: f32, high: f32| {
            2.0 * (value.clamp(low, high) / low).ln() / (high / low).ln() - 1.0
        };
        Noise {
            count_per_hit: self.cells / self.probe.dispersion,
            density_per_count,
            conditions: [
                logarithm(share, 1e-3, 10.0),
                logarithm(self.cells / self.cells_per_pixel, 0.25, 8.0),
                logarithm(self.cells_per_pixel, 1.0, 9.0),
                logarithm(self.gamma, 1.0, 6.0),
                logarithm(self.gamma_threshold / density_per_count, 0.01, 100.0),
                logarithm(self.probe.color_deviation + 0.03, 0.03, 0.33),
            ],
        }
    }
}
