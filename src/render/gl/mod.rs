//! The OpenGL back end: compute shaders, from the chaos game to the tone curve.

mod cards;
mod chaos;
mod chaos_source;
mod compiler;
mod compositor;
mod context;
mod denoise;
mod develop;
mod dispatch;
mod driver;
mod fractal;
mod gpu;
mod history;
mod queue;
mod row_sums;
#[cfg(test)]
mod simulation;
#[cfg(test)]
mod tests;

use std::rc::Rc;
use std::sync::Arc;
use std::time::Instant;

use glium::backend::Context;
use glium::texture::Texture2d;
use glutin::display::GlDisplay;

pub(crate) use self::cards::GraphicsCard;
use self::chaos::Chaos;
use self::compositor::Compositor;
pub(super) use self::context::Devices;
use self::develop::{Developer, Source};
use self::fractal::Painter;
use self::gpu::Gpu;
pub(crate) use self::gpu::is_software;
use self::history::History;
#[cfg(test)]
pub(super) use self::simulation::Faults;
use super::error::{GlError, Progress, RenderError};
use super::exposure::{Exposure, Method};
use super::frame::Frame;
use super::grid::Grid;
use super::live::{FrameCost, Histories};
use super::plan::{Executor, FramePlan, Operands, Resample, Shade};
use super::renderer::{Renderer, ScreenImage, check_size};
use super::row_sums::RowSums;
use super::timings::{Phase, Timings};
use crate::panics::catch_panic;
use crate::scene::Size;

/// About 3 GiB on the card. OpenGL does not say how much it has, and its other limits allow far more.
const MAX_CELLS: usize = 1 << 25;

pub(super) struct GlRenderer {
    chaos: Chaos,
    painter: Painter,
    developer: Developer,
    compositor: Compositor,
    histories: Histories<History>,
    gpu: Gpu,
    is_on_window: bool,
    timings: Arc<Timings>,
    /// Those of the last frame.
    cost: FrameCost,
    peak: f32,
}

impl GlRenderer {
    /// With a context of its own.
    pub fn new(card: &GraphicsCard) -> Result<Self, RenderError> {
        Self::on(card.open()?)
    }

    /// `None` if the window's OpenGL is too old.
    pub fn on_window(context: &Rc<Context>, display: &impl GlDisplay) -> Option<Result<Self, RenderError>> {
        let gpu = Gpu::new(context.clone(), display).ok()?;
        Some(Self::on(gpu).map(|renderer| Self { is_on_window: true, ..renderer }))
    }

    /// On the first device, with faults that begin once it is open.
    #[cfg(test)]
    pub fn with_faults(faults: Faults) -> Result<Self, RenderError> {
        let mut renderer = Self::new(GraphicsCard::candidates(Devices::Any)?[0])?;
        renderer.gpu.faults = faults;
        Ok(renderer)
    }

    /// Of the card.
    pub fn name(&self) -> &str {
        self.gpu.name()
    }

    /// From now on, a frame that needs a new shader gives [`RenderError::NotOnCard`] until a thread has compiled it.
    pub fn compile_in_background(&mut self) {
        self.gpu.compile_in_background();
    }

    pub fn share_timings(&mut self, timings: &Arc<Timings>) {
        self.timings = timings.clone();
    }

    fn on(gpu: Gpu) -> Result<Self, RenderError> {
        Ok(Self {
            chaos: Chaos::new(&gpu)?,
            painter: Painter::default(),
            developer: Developer::new(&gpu)?,
            compositor: Compositor::default(),
            histories: Histories::default(),
            gpu,
            is_on_window: false,
            timings: Arc::default(),
            cost: FrameCost::default(),
            peak: 0.0,
        })
    }

    fn draw(&mut self, plan: &FramePlan, progress: Progress) -> Result<Rc<Texture2d>, RenderError> {
        if self.gpu.is_compiling() {
            return Err(RenderError::NotOnCard);
        }
        check_size(self, plan)?;
        self.cost = FrameCost::default();
        self.histories.keep(&plan.live_keys());
        self.compositor.begin_frame();
        let picture = plan.run(self, progress)?;
        if plan.only_exposure().is_none() {
            let mut start = Instant::now();
            self.gpu.finish()?;
            self.timings.lap(Phase::Composite, &mut start);
        }
        Ok(picture)
    }
}

/// glium panics at some of a driver's failures, such as a wait for a card that was reset.
pub(super) fn catch_driver_panic<T>(work: impl FnOnce() -> Result<T, RenderError>) -> Result<T, RenderError> {
    catch_panic(work).map_err(GlError::Other)?
}

impl Executor for GlRenderer {
    type Picture = Rc<Texture2d>;

    /// The filter's time includes the tone curve's.
    fn expose(&mut self, exposure: &Exposure, progress: Progress) -> Result<Self::Picture, RenderError> {
        let Self { chaos, painter, developer, compositor, histories, gpu, timings, cost, peak, .. } = self;
        let picture = compositor.picture(gpu, exposure.grid.size)?;
        let mut start = Instant::now();
        let mut lap = |phase| {
            // A live frame waits for the card only to learn what its samples cost.
            if phase == Phase::Play || exposure.live.is_none() {
                gpu.finish()?;
            }
            if phase == Phase::Play {
                cost.add(exposure.samples, start);
            }
            timings.lap(phase, &mut start);
            Ok(())
        };
        *peak = exposure.development.least_peak;
        match &exposure.method {
            Method::Fractal(fractal) => {
                let paint = &mut |cells: &Texture2d| painter.paint(gpu, exposure, fractal, cells, progress);
                developer.develop(gpu, Source::Painted(paint), exposure, &picture, &mut lap)?;
            }
            Method::ChaosGame(_) => {
                let histogram = chaos.play(gpu, exposure, progress)?;
                lap(Phase::Play)?;
                // Colour by density goes by the fullest cell, which has been found already.
                if exposure.development.has_ramp() {
                    *peak = histogram.peak.read().map_or(*peak, |bits| f32::from_bits(bits[0]));
                } else if let Some(live) = exposure.live {
                    let mut history = histories.take(live.key).map_or_else(|| History::new(gpu), Ok)?;
                    history.refine(gpu, &histogram.cells, exposure.grid, exposure.samples, live.memory)?;
                    histories.put(live.key, history);
                }
                developer.develop(gpu, Source::Histogram(histogram), exposure, &picture, &mut lap)?;
            }
        }
        Ok(picture)
    }

    fn shade(
        &mut self,
        shade: &Shade,
        operands: Operands<Self::Picture>,
    ) -> Result<Self::Picture, RenderError> {
        self.compositor.shade(&self.gpu, shade, operands)
    }

    fn resample(&mut self, resample: &Resample, source: Self::Picture) -> Result<Self::Picture, RenderError> {
        self.compositor.resample(&self.gpu, resample, &source)
    }

    fn sum_rows(&mut self, sums: &RowSums, source: Self::Picture) -> Result<Self::Picture, RenderError> {
        self.compositor.sum_rows(&self.gpu, sums, &source)
    }
}

impl Renderer for GlRenderer {
    fn render(&mut self, plan: &FramePlan, progress: Progress) -> Result<Frame, RenderError> {
        let picture = self.draw(plan, progress)?;
        Ok(Frame { size: plan.size, pixels: self.gpu.read(&picture)?, peak: self.peak })
    }

    fn show(&mut self, plan: &FramePlan, progress: Progress) -> Result<ScreenImage, RenderError> {
        Ok(match self.is_on_window {
            true => {
                let picture = self.draw(plan, progress)?;
                self.gpu.barrier();
                ScreenImage::Texture(picture)
            }
            false => ScreenImage::Pixels(self.render(plan, progress)?.screen_pixels()),
        })
    }

    fn cost(&self) -> FrameCost {
        self.cost
    }

    fn footprint(&self, grid: Grid, _: u64) -> Option<u64> {
        // The sums, their zeros and four textures of cells. The picture, and two copies as it is read.
        const CELL: usize = size_of::<[u32; 4]>();
        let fits = grid.width.max(grid.height) <= self.gpu.longest_side()
            && grid.cells() <= (self.gpu.largest_buffer() / CELL).min(MAX_CELLS);
        fits.then(|| (CELL * (6 * grid.cells() + 3 * grid.size.pixels())) as u64)
    }

    fn denoising_footprint(&self, size: Size) -> u64 {
        denoise::footprint(size) as u64
    }

    fn timings(&self) -> &Arc<Timings> {
        &self.timings
    }

    fn threads(&self) -> Option<usize> {
        None
    }

    fn is_compiling(&self) -> bool {
        self.gpu.is_compiling()
    }

    fn describe(&self) -> String {
        format!("OpenGL ({})", self.name())
    }
}
