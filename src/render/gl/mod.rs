//! The OpenGL back end: compute shaders, from the chaos game to the tone curve.

mod chaos;
#[cfg_attr(target_vendor = "apple", path = "no_context.rs")]
mod context;
mod develop;
mod fractal;
mod gpu;
mod history;
#[cfg(test)]
mod tests;

use std::rc::Rc;
use std::sync::Arc;
use std::time::Instant;

use glium::backend::Context;
use glium::texture::Texture2d;
use glutin::display::GlDisplay;

use self::chaos::{Chaos, Histogram};
use self::develop::{Developer, Source};
use self::fractal::Painter;
use self::gpu::Gpu;
use self::history::History;
use super::backend::{Backend, Progress, RenderError, Renderer, UNWATCHED, agree_on_test_flame, check_size};
use super::cpu::CpuRenderer;
use super::exposure::{Exposure, Grid};
use super::frame::Frame;
use super::live::{FrameCost, LiveFrame};
use super::timings::{Phase, Timings};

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
    painter: Painter,
    developer: Developer,
    gpu: Gpu,
    timings: Arc<Timings>,
}

impl GlRenderer {
    pub fn new(devices: Devices) -> Result<Self, RenderError> {
        Self::on(context::open(devices)?)
    }

    fn on(gpu: Gpu) -> Result<Self, RenderError> {
        Ok(Self {
            chaos: Chaos::new(&gpu)?,
            painter: Painter::default(),
            developer: Developer::new(&gpu)?,
            gpu,
            timings: Arc::default(),
        })
    }

    /// The filter's time includes the tone curve's.
    fn draw(
        &mut self,
        exposure: &Exposure,
        progress: Progress,
    ) -> Result<(Option<&Histogram>, Rc<Texture2d>), RenderError> {
        check_size(self, exposure)?;
        let mut start = Instant::now();
        let mut lap = |phase| self.gpu.finish().map(|()| self.timings.lap(phase, &mut start));
        if let Some(fractal) = &exposure.fractal {
            let paint =
                &mut |cells: &Texture2d| self.painter.paint(&self.gpu, exposure, fractal, cells, progress);
            return Ok((
                None,
                self.developer.develop(&self.gpu, Source::Painted(paint), exposure, &mut lap)?,
            ));
        }
        let histogram = self.chaos.play(&self.gpu, exposure, progress)?;
        lap(Phase::Play)?;
        let picture = self.developer.develop(&self.gpu, Source::Histogram(histogram), exposure, &mut lap)?;
        Ok((Some(histogram), picture))
    }
}

/// Renders on a window's own context, so that what the window shows never leaves the card.
pub(crate) struct Card {
    renderer: GlRenderer,
    /// Made for the first live frame.
    history: Option<History>,
}

impl Card {
    /// `None` if the back end is the CPU, or would fall back to it.
    pub fn new(backend: Backend, context: &Rc<Context>, display: &impl GlDisplay) -> Option<Self> {
        let gpu = Gpu::new(context.clone(), display).ok();
        let wanted = |gpu: &Gpu| backend == Backend::Gl || backend == Backend::Auto && !gpu.is_software();
        let mut renderer = GlRenderer::on(gpu.filter(wanted)?).ok()?;
        let trusted = backend == Backend::Gl
            || agree_on_test_flame(&mut renderer, &mut CpuRenderer::new(Some(1)).ok()?);
        trusted.then_some(Self { renderer, history: None })
    }

    /// The picture's first row is its top. The next call draws over it.
    pub fn draw(&mut self, exposure: &Exposure, progress: Progress) -> Result<Rc<Texture2d>, RenderError> {
        Ok(self.renderer.draw(exposure, progress)?.1)
    }

    /// The same for a frame that goes on from the live frames before it.
    pub fn draw_live(&mut self, take: LiveFrame) -> Result<(Rc<Texture2d>, FrameCost), RenderError> {
        let (exposure, _) = &take.exposure()?;
        if exposure.fractal.is_some() {
            self.history = None;
            let (started, picture) = (Instant::now(), self.draw(exposure, UNWATCHED)?);
            return Ok((picture, FrameCost { samples: exposure.samples, playing: started.elapsed() }));
        }
        check_size(&self.renderer, exposure)?;
        let (GlRenderer { chaos, developer, gpu, .. }, started) = (&mut self.renderer, Instant::now());
        let histogram = chaos.play(gpu, exposure, UNWATCHED)?;
        gpu.finish()?;
        let cost = FrameCost { samples: exposure.samples, playing: started.elapsed() };
        // Colour by density goes by the fullest cell, which has been found already.
        if exposure.development.ramp.is_none() {
            let history = self.history.take().map_or_else(|| History::new(gpu), Ok)?;
            self.history.insert(history).refine(
                gpu,
                &histogram.cells,
                exposure.grid,
                cost.samples,
                take.memory,
            )?;
        }
        Ok((developer.develop(gpu, Source::Histogram(histogram), exposure, &mut |_| Ok(()))?, cost))
    }

    pub fn describe(&self) -> String {
        self.renderer.describe()
    }
}

impl Renderer for GlRenderer {
    fn render(&mut self, exposure: &Exposure, progress: Progress) -> Result<Frame, RenderError> {
        let (histogram, picture) = self.draw(exposure, progress)?;
        let peak = exposure
            .development
            .ramp
            .as_ref()
            .and_then(|_| histogram?.peak.read().ok())
            .map(|bits| f32::from_bits(bits[0]));
        let pixels = self.gpu.read(&picture)?;
        Ok(Frame { size: exposure.grid.size, pixels, peak: peak.unwrap_or(exposure.development.least_peak) })
    }

    fn footprint(&self, grid: Grid, _: u64) -> Option<u64> {
        // The sums, their zeros and four textures of cells. The picture, and two copies as it is read.
        const CELL: usize = size_of::<[u32; 4]>();
        let fits = grid.width.max(grid.height) <= self.gpu.longest_side()
            && grid.cells() <= (self.gpu.largest_buffer / CELL).min(MAX_CELLS);
        fits.then(|| (CELL * (6 * grid.cells() + 3 * grid.size.pixels())) as u64)
    }

    fn timings(&self) -> &Arc<Timings> {
        &self.timings
    }

    fn is_single_threaded(&self) -> bool {
        false
    }

    fn describe(&self) -> String {
        format!("OpenGL ({})", self.gpu.context.get_opengl_renderer_string())
    }
}
