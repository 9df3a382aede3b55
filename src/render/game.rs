//! The rules of the chaos game at one moment, as both back ends play it.
//!
//! A walker is a point, a colour and a tag. At each step it draws a seed from its tag and the step's
//! key, and all of its choices follow from that seed, wherever it stands in memory. The low bits of
//! the tag count the steps for which it is still hidden.

use super::kernel::Kernel;
use crate::formula::Dialect;
use crate::scene::{Affine, Genome, Layer, PALETTE_SIZE, PaletteMode};

/// A new walker is not plotted for this many steps. It is also the mask of the count in a tag.
pub(super) const FUSE: u32 = 15;
/// Unplotted steps at the start of a frame, when all walkers are new at once.
pub(super) const WARM_UP: u64 = 64;
/// A walker starts afresh when its seed, masked by the first, is below the second: once in 10,000 steps.
/// That is flam3's rate, and flames that settle slowly owe their faint haze to it.
pub(super) const REBIRTH: (u32, u32) = (0x1_ffff, 13);
/// A point farther out than this is restarted at random, unplotted.
pub(super) const ESCAPE: f32 = 1e10;
/// The numbers of the random draws for a restarted x, y and colour, clear of those that tapes use.
pub(super) const RESTART_DRAW: u32 = 1 << 31;
/// Added to a walker's seed before each final xform, and before the lens.
pub(super) const FINAL_SEED: u32 = 0x68bc_21eb;
/// Colours between two entries of a linear palette.
const SUBDIVISIONS: usize = 4;

/// The unplotted steps that let the walkers catch up with a stint at `time` that lasts `steps`.
pub(super) fn unplotted_steps(last_time: Option<f64>, time: f64, steps: u64) -> u64 {
    last_time.map_or(WARM_UP, |last| if last == time { 0 } else { (steps / 32).min(FUSE.into()) })
}

pub(super) struct Game {
    pub xforms: Vec<Kernel>,
    pub finals: Vec<Kernel>,
    pub lens: Kernel,
    /// What a sample of each xform counts for.
    pub visibility: Vec<f32>,
    /// Rows of thresholds: a walker takes the xform whose number is how many of them its draw reaches.
    /// The first row is for new walkers. With xaos, one follows for each xform.
    pub odds: Vec<Vec<f32>>,
    pub cell_from_world: [f32; 6],
    /// What a sample adds to a cell: red, green and blue in levels of 255, and 1.
    pub colors: Vec<[f32; 4]>,
    /// Multiplying a colour coordinate by the first and adding the second gives its index in `colors`.
    pub color_index: [f32; 2],
    /// Multiplies the levels of a point that has a colour of its own.
    pub paint_gain: f32,
    /// The colour that far points fade to, like those of `colors`.
    pub fog: [f32; 4],
}

impl Game {
    pub fn new(genome: Genome, layer: usize, cell_from_world: Affine) -> Self {
        let Layer { brightness, opacity, .. } = *genome.layer(layer);
        let genome = genome.with_symmetry_applied().only_layer(layer);
        // JWildfire dims its palette, but not the colours that points have of their own.
        let paint_gain =
            brightness * if genome.dialect() == Dialect::JWildfire { 256.0 / 200.0 } else { 1.0 };
        let lens = Kernel::of_lens(&genome);
        let Genome { xforms, finals, palette, camera, .. } = genome;
        let fog = [camera.lens.fade_red, camera.lens.fade_green, camera.lens.fade_blue];
        let [red, green, blue] = fog.map(|channel| (255.0 * channel * paint_gain) as f32);
        let palette = palette.with_shift_applied();
        let weights: Vec<f64> = xforms.iter().map(|xform| xform.weight).collect();
        let start = thresholds(&weights).unwrap_or_else(|| vec![1.0; weights.len() - 1]);
        let mut odds = vec![start.clone()];
        if xforms.iter().any(|xform| !xform.xaos.is_empty()) {
            odds.extend(xforms.iter().map(|xform| {
                let row: Vec<f64> =
                    weights.iter().enumerate().map(|(to, weight)| weight * xform.xaos_to(to)).collect();
                // From a dead end, a walker goes on as if it were new.
                thresholds(&row).unwrap_or_else(|| start.clone())
            }));
        }
        let (parts, rounding) =
            if palette.mode == PaletteMode::Linear { (SUBDIVISIONS, 0.5) } else { (1, 0.0) };
        // flam3 drops the fraction of a level, which shows in the dark channels of bright flames.
        let level = |level: f64| f32::from((level + 1e-6) as u8) * brightness as f32;
        let entries = palette.gradient.entries().map(|color| <[f64; 3]>::from(color * 255.0));
        let mut colors = Vec::with_capacity(PALETTE_SIZE * parts);
        for (from, to) in entries.iter().zip(entries[1..].iter().chain(entries.last())) {
            colors.extend((0..parts).map(|part| {
                let mix = |at: usize| level(from[at] + (to[at] - from[at]) * (part as f64 / parts as f64));
                [mix(0), mix(1), mix(2), 1.0]
            }));
        }
        Self {
            finals: finals.iter().map(Kernel::of_xform).collect(),
            lens,
            paint_gain: paint_gain as f32,
            fog: [red, green, blue, 1.0],
            visibility: xforms.iter().map(|xform| (opacity * xform.visibility()) as f32).collect(),
            xforms: xforms.iter().map(Kernel::of_xform).collect(),
            odds,
            cell_from_world: cell_from_world.0.map(|number| number as f32),
            colors,
            color_index: [(PALETTE_SIZE * parts) as f32, rounding],
        }
    }

    /// The thresholds for a walker that has just been through `xform`.
    pub fn odds_after(&self, xform: usize) -> &[f32] {
        self.odds.get(xform + 1).unwrap_or(&self.odds[0])
    }
}

/// One fewer than the weights. `None` if they are all zero.
fn thresholds(weights: &[f64]) -> Option<Vec<f32>> {
    let total: f64 = weights.iter().sum();
    let mut sum = 0.0;
    let running = weights[..weights.len() - 1].iter().map(|weight| {
        sum += weight;
        (sum / total) as f32
    });
    (total > 0.0).then(|| running.collect())
}
