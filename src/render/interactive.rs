//! Renders on a graphics card for a thread that must keep its pace, such as the one that draws a window.
//!
//! It never waits for a shader, and never tries a frame twice. A frame that the card cannot give at once is
//! [`RenderError::NotOnCard`], and the caller draws it on the CPU, at a size that suits the CPU.

use std::sync::Arc;

use super::error::{Progress, RenderError};
use super::frame::Frame;
use super::gl::{GlRenderer, catch_driver_panic};
use super::grid::Grid;
use super::live::FrameCost;
use super::plan::FramePlan;
use super::renderer::{Renderer, ScreenImage};
use super::timings::Timings;
use super::warnings::CardWarnings;
use crate::scene::Size;

pub(super) struct Interactive {
    /// `None` once it has been given up, so that its memory is free.
    gpu: Option<GlRenderer>,
    timings: Arc<Timings>,
    warnings: CardWarnings,
}

impl Interactive {
    pub fn new(mut gpu: GlRenderer, warnings: CardWarnings) -> Self {
        gpu.compile_in_background();
        Self { timings: gpu.timings().clone(), gpu: Some(gpu), warnings }
    }

    fn attempt<T>(
        &mut self,
        work: impl FnOnce(&mut GlRenderer) -> Result<T, RenderError>,
    ) -> Result<T, RenderError> {
        let gpu = self.gpu.as_mut().ok_or(RenderError::NotOnCard)?;
        match catch_driver_panic(|| work(gpu)) {
            Err(RenderError::Gl(error)) => {
                self.warnings.add_fallback(gpu.name(), &error);
                self.gpu.take_if(|_| !error.is_of_one_scene());
            }
            Err(RenderError::TooLarge(_)) => {}
            outcome => return outcome,
        }
        Err(RenderError::NotOnCard)
    }
}

impl Renderer for Interactive {
    fn render(&mut self, plan: &FramePlan, progress: Progress) -> Result<Frame, RenderError> {
        self.attempt(|gpu| gpu.render(plan, progress))
    }

    fn show(&mut self, plan: &FramePlan, progress: Progress) -> Result<ScreenImage, RenderError> {
        self.attempt(|gpu| gpu.show(plan, progress))
    }

    fn cost(&self) -> FrameCost {
        self.gpu.as_ref().map(GlRenderer::cost).unwrap_or_default()
    }

    fn footprint(&self, grid: Grid, samples: u64) -> Option<u64> {
        self.gpu.as_ref()?.footprint(grid, samples)
    }

    fn denoising_footprint(&self, size: Size) -> u64 {
        self.gpu.as_ref().map_or(0, |gpu| gpu.denoising_footprint(size))
    }

    fn timings(&self) -> &Arc<Timings> {
        &self.timings
    }

    fn threads(&self) -> Option<usize> {
        None
    }

    fn is_compiling(&self) -> bool {
        self.gpu.as_ref().is_some_and(GlRenderer::is_compiling)
    }

    fn describe(&self) -> String {
        self.gpu.as_ref().map_or("the CPU".to_owned(), GlRenderer::describe)
    }
}
