//! The one interface of a back end, which serves export, the viewport and live play.

use std::rc::Rc;
use std::sync::Arc;

use glium::texture::Texture2d;

use super::error::{Progress, RenderError};
use super::exposure::Exposure;
use super::frame::{Frame, ScreenPixels};
use super::grid::Grid;
use super::live::FrameCost;
use super::plan::FramePlan;
use super::timings::Timings;
use crate::scene::Size;

/// A frame for a window, in sRGB. Its first row is its top.
pub(crate) enum ScreenImage {
    Pixels(ScreenPixels),
    /// On the window's own context.
    Texture(Rc<Texture2d>),
}

impl ScreenImage {
    pub fn width(&self) -> u32 {
        match self {
            Self::Pixels(pixels) => pixels.size.width,
            Self::Texture(texture) => texture.width(),
        }
    }
}

pub(crate) trait Renderer {
    fn render(&mut self, plan: &FramePlan, progress: Progress) -> Result<Frame, RenderError>;

    /// The same frame by the shortest way to a window.
    fn show(&mut self, plan: &FramePlan, progress: Progress) -> Result<ScreenImage, RenderError> {
        Ok(ScreenImage::Pixels(self.render(plan, progress)?.screen_pixels()))
    }

    /// Of the last frame.
    fn cost(&self) -> FrameCost;

    /// The bytes that it needs for a grid, or `None` if the grid is beyond its limits.
    fn footprint(&self, grid: Grid, samples: u64) -> Option<u64>;

    /// The bytes that it needs beyond those to denoise a picture.
    fn denoising_footprint(&self, size: Size) -> u64;

    /// Of all its frames so far.
    fn timings(&self) -> &Arc<Timings>;

    /// How many threads it renders on, if it renders on the CPU alone.
    fn threads(&self) -> Option<usize>;

    /// Whether it has been told to keep to one core, so that no other work should run beside it.
    fn is_single_threaded(&self) -> bool {
        self.threads() == Some(1)
    }

    /// Another that works on the same threads, if there are several.
    fn twin(&self) -> Option<Box<dyn Renderer + Send>> {
        None
    }

    /// Whether it gives [`RenderError::NotOnCard`] only until a shader is ready.
    fn is_compiling(&self) -> bool {
        false
    }

    /// What is doing the work, for the user.
    fn describe(&self) -> String;
}

/// The bytes that a frame needs if it is rendered whole, or `None` if it is beyond the renderer's limits.
pub(super) fn footprint(renderer: &dyn Renderer, plan: &FramePlan) -> Option<u64> {
    let of_exposure = |exposure: &Exposure| exposure_footprint(renderer, exposure, exposure.grid.size);
    renderer.footprint(Grid::new(plan.size, 1, 0), 0)?;
    let histograms = plan.exposures().try_fold(0, |most, exposure| Some(of_exposure(exposure)?.max(most)))?;
    Some(histograms + plan.picture_bytes())
}

/// The same for a part of one exposure.
pub(super) fn exposure_footprint(renderer: &dyn Renderer, exposure: &Exposure, size: Size) -> Option<u64> {
    let denoising = exposure.development.denoising.map_or(0, |_| renderer.denoising_footprint(size));
    Some(renderer.footprint(exposure.grid.resized(size), exposure.samples)? + denoising)
}

pub(super) fn check_size(renderer: &dyn Renderer, plan: &FramePlan) -> Result<(), RenderError> {
    let cause = || format!("{} cannot hold {} at once", renderer.describe(), plan.size);
    footprint(renderer, plan).map(drop).ok_or_else(|| RenderError::TooLarge(cause()))
}
