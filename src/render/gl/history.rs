//! Steadies and smooths the histogram of a live frame in shaders, as [`crate::render::live`] describes.

use glium::buffer::Buffer;
use glium::program::ComputeShader;
use glium::texture::Texture2d;
use glium::uniform;

use super::dispatch::dispatch;
use super::gpu::{Gpu, image, tiles};
use crate::render::error::RenderError;
use crate::render::grid::Grid;
use crate::render::live::{
    CHANGE_NOISE_FLOOR, CUT_SHARE, DETAIL_GAIN, DETAIL_NOISE_FLOOR, LEAST_DETAIL, SCALES, SIGNIFICANCE,
    STALE_CHANGE,
};

/// `shaders/history.glsl` says what each holds.
struct Scale {
    /// The finest scale works in the histogram itself.
    work: Option<Texture2d>,
    kept: Texture2d,
    squares: Texture2d,
    change: Texture2d,
    detail: Texture2d,
}

pub(super) struct History {
    compare: ComputeShader,
    find_cut: ComputeShader,
    average: ComputeShader,
    smooth: ComputeShader,
    cut: Buffer<[u32]>,
    /// From the finest.
    scales: Vec<Scale>,
    /// Of the last frame.
    last: Option<(Grid, u64)>,
}

impl History {
    pub fn new(gpu: &Gpu) -> Result<Self, RenderError> {
        let constants = [
            ("SIGNIFICANCE", SIGNIFICANCE[0]),
            ("CERTAIN", SIGNIFICANCE[1]),
            ("CHANGE_NOISE_FLOOR", CHANGE_NOISE_FLOOR),
            ("DETAIL_NOISE_FLOOR", DETAIL_NOISE_FLOOR),
            ("DETAIL_GAIN", DETAIL_GAIN),
            ("STALE_CHANGE", STALE_CHANGE),
            ("LEAST_DETAIL", LEAST_DETAIL),
            ("CUT_SHARE", CUT_SHARE),
        ];
        let constants = constants.map(|(name, value)| format!("#define {name} {value:?}\n")).concat();
        let pass = |name: &str| {
            gpu.shader(&[
                &constants,
                &format!("#define {name}"),
                include_str!("../../../shaders/history.glsl"),
            ])
        };
        Ok(Self {
            compare: pass("COMPARE")?,
            find_cut: pass("FIND_CUT")?,
            average: pass("AVERAGE")?,
            smooth: pass("SMOOTH")?,
            cut: gpu.buffer(&[0])?,
            scales: Vec::new(),
            last: None,
        })
    }

    /// Replaces the counts of `samples` samples with better estimates. `memory` is the most frames to average.
    pub fn refine(
        &mut self,
        gpu: &Gpu,
        cells: &Texture2d,
        grid: Grid,
        samples: u64,
        memory: f32,
    ) -> Result<(), RenderError> {
        let past = self.last.take().filter(|(old, _)| *old == grid).map(|(_, samples)| samples);
        if past.is_none() {
            let texture = |index: usize| gpu.texture(grid.width >> index, grid.height >> index);
            let scale = |index: usize| {
                let (work, kept) = ((index > 0).then(|| texture(index)).transpose()?, texture(index)?);
                Ok(Scale {
                    work,
                    kept,
                    squares: texture(index + 1)?,
                    change: texture(index + 1)?,
                    detail: texture(index + 1)?,
                })
            };
            self.scales = (0..SCALES).map(scale).collect::<Result<_, RenderError>>()?;
        }
        let run = |shader: &ComputeShader, index: usize, groups: Option<[u32; 2]>| {
            let (scale, coarser) = (&self.scales[index], &self.scales[(index + 1).min(SCALES - 1)]);
            let uniforms = uniform! {
                Cut: &self.cut, work: image(scale.work.as_ref().unwrap_or(cells))?, kept: image(&scale.kept)?,
                squares: image(&scale.squares)?, change: image(&scale.change)?, detail: image(&scale.detail)?,
                coarser_work: image(coarser.work.as_ref().unwrap_or(cells))?, coarser_squares: image(&coarser.squares)?,
                coarsest: index == SCALES - 1, has_past: past.is_some(), memory: memory,
                growth: samples as f32 / past.unwrap_or(samples).max(1) as f32,
            };
            let [across, down] =
                groups.unwrap_or([grid.width, grid.height].map(|side| tiles(side >> (index + 1))));
            dispatch(shader, uniforms, [across, down, 1]);
            Ok::<_, RenderError>(())
        };
        (0..SCALES).try_for_each(|index| run(&self.compare, index, None))?;
        run(&self.find_cut, SCALES - 1, Some([1, 1]))?;
        for index in (0..SCALES).rev() {
            run(&self.average, index, None)?;
            run(&self.smooth, index, None)?;
        }
        self.last = Some((grid, samples));
        Ok(())
    }
}
