//! A thumbnail of a flame, and what can be measured on it.

use super::look::Look;
use crate::render::{CpuRenderer, FramePlan, RenderError, Renderer, Settings, UNWATCHED};
use crate::scene::{Canvas, Genome, Projection, Size};

const USUAL: Effort = Effort { pixels: 96.0 * 64.0, quality: 60.0 };
/// Pictures are compared in squares of this many pixels a side, in which grain averages out.
const BLOCK: usize = 4;
/// How far a pixel must be from the background to be seen.
const VISIBLE: f32 = 0.04;

#[derive(Clone, Copy)]
pub(crate) struct Effort {
    /// About this many, whatever the canvas's shape.
    pub pixels: f64,
    pub quality: f64,
}

impl Effort {
    pub fn samples(self) -> f64 {
        self.pixels * self.quality
    }
}

/// Renders thumbnails. One thread and fixed random numbers make them the same from run to run.
pub(crate) struct Thumbnailer(CpuRenderer);

impl Thumbnailer {
    pub fn new() -> Result<Self, RenderError> {
        CpuRenderer::new(Some(1)).map(Self)
    }

    pub fn in_background() -> Result<Self, RenderError> {
        CpuRenderer::in_background(Some(1)).map(Self)
    }

    pub fn render(&mut self, canvas: Canvas, genome: &Genome) -> Result<Thumbnail, RenderError> {
        self.render_seeded(canvas, genome, 0)
    }

    /// Another seed gives other grain.
    pub fn render_seeded(
        &mut self,
        canvas: Canvas,
        genome: &Genome,
        seed: u64,
    ) -> Result<Thumbnail, RenderError> {
        self.render_with(canvas, genome, USUAL, seed)
    }

    pub fn look(&mut self, canvas: Canvas, genome: &Genome, effort: Effort) -> Result<Look, RenderError> {
        Ok(Look::new([
            &self.render_with(canvas, genome, effort, 0)?,
            &self.render_with(canvas, genome, effort, 1)?,
        ]))
    }

    fn render_with(
        &mut self,
        canvas: Canvas,
        genome: &Genome,
        effort: Effort,
        seed: u64,
    ) -> Result<Thumbnail, RenderError> {
        let shrink = (effort.pixels / canvas.size.pixels() as f64).sqrt();
        let [width, height] = [canvas.size.width, canvas.size.height]
            .map(|side| (f64::from(side) * shrink).clamp(8.0, 768.0) as u32);
        let settings = Settings {
            size: Some(Size { width, height }),
            quality: Some(effort.quality),
            seed,
            draft: true,
            ..Settings::default()
        };

        // What is judged is how the flame stands out from one colour, on the flat canvas.
        let canvas = Canvas { projection: Projection::FLAT, ..canvas };
        let plain = Genome { background_picture: None, ..genome.clone() };
        let frame = self.0.render(&FramePlan::of_genome(canvas, plain, settings)?, UNWATCHED)?;
        let background = <[f64; 3]>::from(genome.background).map(|channel| channel as f32);
        let pixels: Vec<[f32; 3]> =
            frame.pixels.iter().map(|&[red, green, blue, _]| [red, green, blue]).collect();
        let strength = |pixel: &[f32; 3]| {
            (0..3).map(|channel| (pixel[channel] - background[channel]).abs()).fold(0.0, f32::max)
        };
        Ok(Thumbnail {
            width: width as usize,
            light: pixels.iter().map(strength).collect(),
            pixels,
            background,
        })
    }
}

#[derive(Clone)]
pub(crate) struct Thumbnail {
    pub(super) width: usize,
    pub(super) pixels: Vec<[f32; 3]>,
    pub(super) background: [f32; 3],
    /// How far each pixel is from the background, from 0 to 1.
    light: Vec<f32>,
}

impl Thumbnail {
    /// The share of the picture that is not background.
    pub fn coverage(&self) -> f32 {
        self.share_above(VISIBLE)
    }

    pub fn mean_light(&self) -> f32 {
        self.light.iter().sum::<f32>() / self.light.len() as f32
    }

    pub fn share_above(&self, light: f32) -> f32 {
        self.light.iter().filter(|&&pixel| pixel > light).count() as f32 / self.light.len() as f32
    }

    /// The light that this share of the visible pixels are below.
    pub fn quantile(&self, share: f32) -> f32 {
        let mut lit: Vec<f32> = self.light.iter().copied().filter(|&light| light > VISIBLE).collect();
        lit.sort_by(f32::total_cmp);
        lit.get((share * lit.len() as f32) as usize).copied().unwrap_or(0.0)
    }

    /// How much fine structure there is, as the size of the peaks and troughs that `other` shares with it.
    /// `other` is the same flame with other grain, so grain does not count.
    pub fn detail(&self, other: &Self) -> f32 {
        let width = self.width;
        let relief = |light: &[f32], at: usize| {
            light[at] - (light[at - 1] + light[at + 1] + light[at - width] + light[at + width]) / 4.0
        };
        let inner = (width..self.light.len() - width).filter(|at| (1..width - 1).contains(&(at % width)));
        let shared = inner.map(|at| relief(&self.light, at) * relief(&other.light, at));
        shared.map(|product| product.abs().sqrt().copysign(product)).sum::<f32>() / self.light.len() as f32
    }

    /// How widely the hues of the picture differ, from 0 to about 1.
    pub fn variety(&self) -> f32 {
        let tints = self.pixels.iter().zip(&self.light).filter(|(_, light)| **light > 4.0 * VISIBLE);
        let tints: Vec<[f32; 2]> = tints
            .map(|([red, green, blue], light)| [(red - green) / light, (blue - green) / light])
            .collect();
        let mean = |value: &dyn Fn(&[f32; 2]) -> f32| {
            tints.iter().map(value).sum::<f32>() / tints.len().max(1) as f32
        };
        let centre = [0, 1].map(|axis| mean(&|tint| tint[axis]));
        mean(&|tint| (tint[0] - centre[0]).hypot(tint[1] - centre[1]))
    }

    /// The mean difference from `other` in levels of 255, grain apart.
    pub fn change_from(&self, other: &Self) -> f32 {
        let columns = self.width.div_ceil(BLOCK);
        let mut sums = vec![[0.0; 3]; columns * (self.pixels.len() / self.width).div_ceil(BLOCK)];
        for (at, (a, b)) in self.pixels.iter().zip(&other.pixels).enumerate() {
            let sum = &mut sums[at / self.width / BLOCK * columns + at % self.width / BLOCK];
            (0..3).for_each(|channel| sum[channel] += a[channel] - b[channel]);
        }
        255.0 * sums.as_flattened().iter().map(|sum: &f32| sum.abs()).sum::<f32>()
            / (3 * self.pixels.len()) as f32
    }
}
