//! The rules of the chaos game at one moment, as both back ends play it.
//!
//! A walker is a point, a colour and a tag, whose low bits count the steps for which it is still hidden. Its random
//! numbers do not depend on the genome, so a small change to that changes few of its choices.

use super::color_map::ColorMap;
use super::kernel::Kernel;
use super::walk::Walk;
use super::warp::Warp;
use crate::formula::Dialect;
use crate::scene::{Affine, Genome, Layer, Xform};

/// Added to a walker's seed before each final xform, the lens, the antialiasing and the projection.
pub(super) const FINAL_SEED: u32 = 0x68bc_21eb;

pub(super) struct Game {
    pub xforms: Vec<Kernel>,
    pub finals: Vec<Kernel>,
    pub lens: Kernel,
    /// These three come after the lens. The first changes colours as the points' mods ask.
    pub mods: Option<Kernel>,
    pub antialias: Option<Kernel>,
    pub projection: Option<Kernel>,
    /// The most that the projection makes a sample count for.
    pub most_weight: f32,
    pub walk: Walk,
    /// What a sample of each xform counts for.
    pub visibility: Vec<f32>,
    /// Rows of thresholds: a walker takes the xform whose number is how many of them its draw reaches.
    /// The first row is for new walkers. With xaos, one follows for each xform.
    pub odds: Vec<Vec<f32>>,
    pub cell_from_world: [f32; 6],
    pub color_map: ColorMap,
    /// Multiplies the levels of a point that has a colour of its own.
    pub paint_gain: f32,
    /// The colour that far points fade to, like those of the colour map.
    pub fog: [f32; 4],
}

impl Game {
    /// With a `warp`, `cell_from_world` leads to the plane that it wraps.
    pub fn new(
        genome: Genome,
        layer: usize,
        cell_from_world: Affine,
        warp: Option<Warp>,
        walk: Walk,
    ) -> Self {
        let Layer { brightness, opacity, .. } = *genome.layer(layer);
        let genome = genome.with_symmetry_applied().only_layer(layer);
        // JWildfire dims its palette, but not the colours that points have of their own.
        let dialect = genome.dialect();
        let paint_gain = brightness * if dialect == Dialect::JWildfire { 256.0 / 200.0 } else { 1.0 };
        let lens = Kernel::of_lens(&genome, warp.is_some());
        let most_weight = warp.map_or(1.0, |warp| warp.most_weight(&genome, cell_from_world));
        let projection = warp.map(|warp| Kernel::of_projection(&genome, warp, cell_from_world, most_weight));
        let antialias = Kernel::of_antialias(genome.antialias, cell_from_world.determinant().abs().sqrt());
        let cell_from_world = if warp.is_some() { Affine::IDENTITY } else { cell_from_world };
        let (xforms, finals, camera) = (genome.xforms(), genome.finals(), genome.camera);
        let fog = [camera.lens.fade_red, camera.lens.fade_green, camera.lens.fade_blue];
        let [red, green, blue] = fog.map(|channel| (255.0 * channel * paint_gain) as f32);
        let palette = genome.palette.clone().with_shift_applied();
        let has_mods =
            genome.all_xforms().flat_map(Xform::active_terms).any(|term| term.variation.sets_mods());
        let kernels = |xforms: &[Xform]| {
            xforms.iter().map(|xform| Kernel::of_xform(xform, &palette.gradient)).collect()
        };
        Self {
            finals: kernels(finals),
            lens,
            mods: has_mods.then(|| Kernel::of_mods(dialect, &palette.gradient)),
            antialias,
            projection,
            most_weight: most_weight as f32,
            walk,
            paint_gain: paint_gain as f32,
            fog: [red, green, blue, 1.0],
            visibility: xforms.iter().map(|xform| (opacity * xform.visibility()) as f32).collect(),
            xforms: kernels(xforms),
            odds: odds_of(&genome, walk.starts_after_first),
            cell_from_world: cell_from_world.0.map(|number| number as f32),
            color_map: ColorMap::new(palette, dialect, brightness as f32),
        }
    }

    /// The most that a sample adds to a cell, in full palette colours.
    pub fn brightest(&self) -> f32 {
        /// As `shaders/mods.formula` has it.
        const MOST_EXCESS: f32 = 8.0;
        self.most_weight * self.paint_gain.max(1.0) * if self.mods.is_some() { MOST_EXCESS } else { 1.0 }
    }
}

/// As [`Game::odds`].
pub(super) fn odds_of(genome: &Genome, starts_after_first: bool) -> Vec<Vec<f32>> {
    let (xforms, dialect) = (genome.xforms(), genome.dialect());
    let weights: Vec<f64> = xforms.iter().map(|xform| xform.weight).collect();
    let start = thresholds(&weights).unwrap_or_else(|| vec![1.0; weights.len() - 1]);
    let mut odds = vec![start.clone()];
    if xforms.iter().any(|xform| !xform.xaos.is_empty()) {
        odds.extend(xforms.iter().map(|xform| {
            let row: Vec<f64> =
                weights.iter().enumerate().map(|(to, weight)| weight * xform.xaos_to(to)).collect();
            thresholds(&row).unwrap_or_else(|| match dialect.dead_ends_lead_to_first() {
                true => vec![1.0; start.len()],
                false => start.clone(),
            })
        }));
    }
    if starts_after_first && odds.len() > 1 {
        odds[0] = odds[1].clone();
    }
    odds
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
