//! Renders a show's frames, each in the time that there is for it.

use std::error::Error;
use std::time::{Duration, Instant};

use super::governor::Governor;
use super::show::Show;
use crate::render::{
    Backend, FrameCost, FramePlan, LiveFrame, RenderError, Renderer, ScreenImage, UNWATCHED,
};
use crate::scene::Size;

/// The most frames that are averaged, in motion and when it is frozen.
const MEMORY: [f32; 2] = [4.0, 24.0];

pub(super) struct Projector {
    renderer: Box<dyn Renderer>,
    governor: Governor,
    number: u32,
}

impl Projector {
    pub fn new(
        card: Option<Box<dyn Renderer>>,
        threads: Option<usize>,
        period: f64,
        window: Size,
    ) -> Result<Self, RenderError> {
        let renderer = card.map_or_else(|| Backend::Cpu.open(threads), Ok)?;
        Ok(Self { renderer, governor: Governor::new(period, window, 6e5), number: 0 })
    }

    pub fn device(&self) -> String {
        self.renderer.describe()
    }

    /// Renders the show as it is now, at the inner size. Gives what [`Self::learn`] needs too.
    pub fn render(
        &mut self,
        show: &mut Show,
        window: Size,
    ) -> Result<(ScreenImage, FrameCost), Box<dyn Error>> {
        let memory = if std::mem::take(&mut show.cut) { 1.0 } else { MEMORY[usize::from(show.frozen)] };
        let (size, samples) = self.governor.plan(window);
        let deadline = Some(Instant::now() + Duration::from_secs_f64(self.governor.patience()));
        self.number = self.number.wrapping_add(1);
        let frame = LiveFrame { size, samples, number: self.number, memory, deadline };
        let image = show
            .with_composite(|composite| self.renderer.show(&FramePlan::live(composite, frame)?, UNWATCHED))?;
        Ok((image, self.renderer.cost()))
    }

    pub fn set_budget(&mut self, seconds: f64) {
        self.governor.set_period(seconds);
    }

    /// As for [`Governor::learn`].
    pub fn learn(&mut self, cost: FrameCost, seconds: f64, window: Size, abrupt: bool) {
        self.governor.learn(cost, seconds, window, abrupt);
    }
}
