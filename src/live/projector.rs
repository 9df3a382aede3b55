//! Renders a show's frames, each in the time that there is for it.

use std::error::Error;
use std::time::{Duration, Instant};

use super::governor::Governor;
use super::show::Show;
use crate::render::{
    Backend, FrameCost, FramePlan, InteractiveGpu, LiveFrame, RenderError, Renderer, ScreenImage, UNWATCHED,
};
use crate::scene::Size;

/// The most frames that are averaged, in motion and when it is frozen.
const MEMORY: [f32; 2] = [4.0, 24.0];
/// The pixels that a back end starts with.
const FIRST_PIXELS: f64 = 6e5;
/// The CPU starts with fewer when it only stands in for a card, since it gets no time to find its pace.
const STAND_IN_PIXELS: f64 = 1.5e5;

/// A renderer, with what fits in a frame on it.
struct PacedRenderer {
    renderer: Box<dyn Renderer>,
    governor: Governor,
}

pub(super) struct Projector {
    gpu: Option<PacedRenderer>,
    /// Beside a card, it draws while a shader compiles, and whatever the card fails at.
    cpu: PacedRenderer,
    /// Whether the card drew the last frame.
    is_on_gpu: bool,
    number: u32,
}

impl Projector {
    pub fn new(
        gpu: InteractiveGpu,
        threads: Option<usize>,
        period: f64,
        window: Size,
    ) -> Result<Self, RenderError> {
        let paced =
            |renderer, pixels| PacedRenderer { renderer, governor: Governor::new(period, window, pixels) };
        let cpu =
            paced(Backend::Cpu.open(threads)?, if gpu.is_some() { STAND_IN_PIXELS } else { FIRST_PIXELS });
        Ok(Self { is_on_gpu: gpu.is_some(), gpu: gpu.map(|gpu| paced(gpu, FIRST_PIXELS)), cpu, number: 0 })
    }

    pub fn device(&self) -> String {
        self.gpu.as_ref().unwrap_or(&self.cpu).renderer.describe()
    }

    /// Whether the card will draw once a shader is ready.
    pub fn is_compiling(&self) -> bool {
        self.gpu.as_ref().is_some_and(|gpu| gpu.renderer.is_compiling())
    }

    /// Renders the show as it is now, at the inner size. Gives what [`Self::learn`] needs too.
    pub fn render(
        &mut self,
        show: &mut Show,
        window: Size,
    ) -> Result<(ScreenImage, FrameCost), Box<dyn Error>> {
        let memory = if std::mem::take(&mut show.cut) { 1.0 } else { MEMORY[usize::from(show.frozen)] };
        self.number = self.number.wrapping_add(1);
        let Self { gpu, cpu, is_on_gpu, number } = self;
        let drawn = show.with_composite(|composite| {
            let draw = |PacedRenderer { renderer, governor }: &mut PacedRenderer, drew_last: bool| {
                let (size, samples) = governor.plan(window);
                let deadline = Some(Instant::now() + Duration::from_secs_f64(governor.patience()));
                // What a back end remembers from before the other took over is out of date.
                let memory = if drew_last { memory } else { 1.0 };
                let frame = LiveFrame { size, samples, number: *number, memory, deadline };
                Ok((renderer.show(&FramePlan::live(composite, frame)?, UNWATCHED)?, renderer.cost()))
            };
            let was_on_gpu = *is_on_gpu;
            match gpu.as_mut().map(|gpu| draw(gpu, was_on_gpu)) {
                None | Some(Err(RenderError::NotOnCard)) => {
                    *is_on_gpu = false;
                    draw(cpu, !was_on_gpu)
                }
                Some(drawn) => {
                    *is_on_gpu = true;
                    drawn
                }
            }
        });
        Ok(drawn?)
    }

    pub fn set_budget(&mut self, seconds: f64) {
        self.gpu.iter_mut().chain([&mut self.cpu]).for_each(|own| own.governor.set_period(seconds));
    }

    /// As for [`Governor::learn`].
    pub fn learn(&mut self, cost: FrameCost, seconds: f64, window: Size, abrupt: bool) {
        let last = self.gpu.as_mut().filter(|_| self.is_on_gpu).unwrap_or(&mut self.cpu);
        last.governor.learn(cost, seconds, window, abrupt);
    }
}
