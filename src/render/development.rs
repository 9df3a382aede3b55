//! How a histogram becomes a picture: logarithm, density estimation, spatial filter, tone.

use super::denoise::Denoising;
use super::estimator::Kernels;
use super::tone::{Backdrop, ToneCurve};
use crate::scene::{Genome, Rgb, Scene, Tone};

/// The constant that flam3's `brightness` is calibrated by.
const BRIGHTNESS_UNIT: f64 = 268.0 / 256.0;

/// How a cell gets its light.
#[derive(Clone)]
pub(super) enum Light {
    /// A cell with `hits` out of `samples` has the density
    /// `gain × ln(1 + hits × cells_per_area / samples) + glow / (hits + 1)`.
    Logarithm,
    /// Colour by density, which takes the place of the tone curve too.
    Ramp(Vec<[f32; 4]>),
    /// A formula fractal's cells have it already.
    Painted,
}

impl Light {
    pub fn of(genome: &Genome) -> Self {
        let entry = |color: &Rgb| [color.red as f32, color.green as f32, color.blue as f32, 1.0];
        match (&genome.scene, genome.coloring.ramp()) {
            (Scene::Fractal(_), _) => Self::Painted,
            (_, Some(ramp)) => Self::Ramp(ramp.entries().iter().map(entry).collect()),
            (_, None) => Self::Logarithm,
        }
    }
}

#[derive(Clone)]
pub(super) struct Development {
    pub light: Light,
    pub gain: f32,
    pub glow: f32,
    /// Cells in a unit square of the plane. It keeps brightness apart from size and zoom.
    pub cells_per_area: f64,
    /// A ramp ends at this many samples, or at those of the fullest cell if it has more.
    pub least_peak: f32,
    pub kernels: Option<Kernels>,
    pub taps: Vec<[f32; 4]>,
    pub denoising: Option<Denoising>,
    pub tone: ToneCurve,
}

/// What the grid and its samples come to.
pub(super) struct Sampling {
    pub quality: f64,
    pub cells_per_unit: f64,
    pub kernels: Option<Kernels>,
    pub taps: Vec<[f32; 4]>,
}

impl Development {
    pub fn new(mut genome: Genome, light: Light, sampling: Sampling, backdrop: Backdrop, hdr: bool) -> Self {
        let Tone { brightness, contrast, glow, .. } = genome.tone;
        if !matches!(light, Light::Logarithm) {
            genome.tone = Tone {
                gamma: 1.0,
                gamma_threshold: 0.0,
                vibrancy: 1.0,
                highlight_power: -1.0,
                ..genome.tone
            };
        }
        Self {
            light,
            gain: (brightness * contrast * BRIGHTNESS_UNIT) as f32,
            // It lights lone samples, of which a converged picture has none.
            glow: (glow * (1.0 - genome.denoise) / sampling.quality) as f32,
            cells_per_area: sampling.cells_per_unit.powi(2) / contrast,
            least_peak: 2.0,
            kernels: sampling.kernels,
            denoising: None,
            taps: sampling.taps,
            tone: ToneCurve::new(genome, backdrop, hdr),
        }
    }

    /// The share of a cell's one hit, out of so many samples.
    pub fn share_per_hit(&self, samples: u64) -> f32 {
        (self.cells_per_area / samples.max(1) as f64) as f32
    }

    pub fn has_ramp(&self) -> bool {
        matches!(self.light, Light::Ramp(_))
    }
}
