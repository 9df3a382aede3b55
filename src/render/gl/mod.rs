//! The OpenGL back end: compute shaders, from the chaos game to the tone curve.

mod chaos;
#[cfg_attr(target_vendor = "apple", path = "no_context.rs")]
mod context;
mod develop;
mod gpu;

use self::chaos::Chaos;
use self::develop::Developer;
use self::gpu::Gpu;
use super::backend::{Progress, RenderError, Renderer};
use super::exposure::{Exposure, Grid};
use super::frame::Frame;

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

    pub fn check_size(&self, grid: Grid) -> Result<(), RenderError> {
        let (side, cells) = (self.gpu.longest_side(), self.gpu.largest_buffer / size_of::<[u32; 4]>());
        if grid.width.max(grid.height) > side || grid.cells() > cells {
            return Err(RenderError::TooLarge(format!(
                "it has {}x{} cells, and this OpenGL takes {side} a side and {cells} in all; try `--backend cpu`",
                grid.width, grid.height
            )));
        }
        Ok(())
    }
}

impl Renderer for GlRenderer {
    fn render(&mut self, exposure: &Exposure, progress: Progress) -> Result<Frame, RenderError> {
        self.check_size(exposure.grid)?;
        let histogram = self.chaos.play(&self.gpu, exposure, progress)?;
        let picture = self.developer.develop(&self.gpu, histogram, exposure)?;
        Ok(Frame { size: exposure.grid.size, pixels: self.gpu.read(picture)? })
    }

    fn describe(&self) -> String {
        format!("OpenGL ({})", self.gpu.context.get_opengl_renderer_string())
    }
}
