//! The OpenGL back end: compute shaders, from the chaos game to the tone curve.

mod chaos;
#[cfg_attr(target_vendor = "apple", path = "no_context.rs")]
mod context;
mod develop;
mod gpu;
#[cfg(test)]
mod tests;

use self::chaos::Chaos;
use self::develop::Developer;
use self::gpu::Gpu;
use super::backend::{Progress, RenderError, Renderer, check_size};
use super::exposure::{Exposure, Grid};
use super::frame::Frame;

/// About 3 GiB on the card. OpenGL does not say how much it has, and its other limits allow far more.
const MAX_CELLS: usize = 1 << 25;

/// Which devices will do.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Devices {
    Hardware,
    /// Hardware if there is any, or else a software rasteriser.
    Any,
}

pub(super) struct GlRenderer {
    chaos: Chaos,
    developer: Developer,
    gpu: Gpu,
}

impl GlRenderer {
    pub fn new(devices: Devices) -> Result<Self, RenderError> {
        let gpu = context::open(devices).map_err(RenderError::NoGl)?;
        Ok(Self { chaos: Chaos::new(&gpu)?, developer: Developer::new(&gpu)?, gpu })
    }
}

impl Renderer for GlRenderer {
    fn render(&mut self, exposure: &Exposure, progress: Progress) -> Result<Frame, RenderError> {
        check_size(self, exposure)?;
        let histogram = self.chaos.play(&self.gpu, exposure, progress)?;
        let picture = self.developer.develop(&self.gpu, histogram, exposure)?;
        let pixels = self.gpu.read(picture)?;
        let peak = exposure
            .development
            .ramp
            .as_ref()
            .and_then(|_| histogram.peak.read().ok())
            .map(|bits| f32::from_bits(bits[0]));
        Ok(Frame { size: exposure.grid.size, pixels, peak: peak.unwrap_or(exposure.development.least_peak) })
    }

    fn footprint(&self, grid: Grid, _: u64) -> Option<u64> {
        // The sums, their zeros and four textures of cells. The picture, and two copies as it is read.
        const CELL: usize = size_of::<[u32; 4]>();
        let fits = grid.width.max(grid.height) <= self.gpu.longest_side()
            && grid.cells() <= (self.gpu.largest_buffer / CELL).min(MAX_CELLS);
        fits.then(|| (CELL * (6 * grid.cells() + 3 * grid.size.pixels())) as u64)
    }

    fn describe(&self) -> String {
        format!("OpenGL ({})", self.gpu.context.get_opengl_renderer_string())
    }
}
