//! Sums along the rows of an equirectangular histogram or picture, in a shader.

use glium::buffer::Buffer;
use glium::program::ComputeShader;
use glium::texture::Texture2d;
use glium::uniform;

use super::dispatch::dispatch;
use super::gpu::{Gpu, bands, image, tiles};
use crate::render::error::RenderError;
use crate::render::row_sums::{RowSum, RowSums};

/// Its shader is compiled when it is first needed.
#[derive(Default)]
pub(super) struct RowSummer(Option<ComputeShader>);

impl RowSummer {
    /// `peak` is raised to the bits of the largest sum of the last channel.
    pub fn sum(
        &mut self,
        gpu: &Gpu,
        sums: &RowSums,
        [source, target]: [&Texture2d; 2],
        peak: &Buffer<[u32]>,
    ) -> Result<(), RenderError> {
        let compile = || gpu.shader(&[include_str!("../../../shaders/row_sums.glsl")]);
        let shader = self.0.take().map_or_else(compile, Ok)?;
        let shader = self.0.insert(shader);
        let table = sums
            .rows
            .iter()
            .map(|&RowSum { source, turn, run, gain }| [source as f32, turn as f32, run, gain]);
        let numbers = gpu.buffer(&Vec::from_iter(table.flatten()))?;
        let (width, longest) =
            (target.width() as usize, sums.rows.iter().map(|row| row.run).fold(1.0, f32::max));
        for (first_row, rows) in bands(width * longest as usize, sums.rows.len()) {
            let uniforms = uniform! {
                Numbers: &numbers, Peak: peak, source: image(source)?, target: image(target)?,
                first: sums.first as i32, period: sums.period as i32, first_row: first_row,
            };
            dispatch(shader, uniforms, [tiles(width), rows, 1]);
        }
        Ok(())
    }
}
