//! Renders one exposure in strips when it is too large for the memory or for the back end.
//!
//! Every strip plays the whole chaos game with the same random numbers, and keeps the samples that fall on
//! it or in its gutter. So there is no join to see, and each strip takes about as long as a whole frame.
//! One that is denoised is rendered with a margin for the denoiser to read, which is then cut off.

use std::ops::Range;

use super::denoise;
use super::error::{Progress, RenderError};
use super::exposure::Exposure;
use super::frame::Frame;
use super::plan::FramePlan;
use super::renderer::{Renderer, exposure_footprint};
use crate::scene::Size;

/// The widest grid needs 65 of the narrowest textures that OpenGL 4.3 allows.
const MOST_COLUMNS: u32 = 128;

pub(super) struct Tiles<'a> {
    exposure: Exposure<'a>,
    /// All tiles have this size, so that they share their buffers and their number of threads.
    /// A strip is one tile, unless it is wider than the back end allows.
    tile: Size,
}

impl<'a> Tiles<'a> {
    /// As few as fit in `budget` bytes.
    pub fn plan(renderer: &dyn Renderer, exposure: Exposure<'a>, budget: u64) -> Result<Self, RenderError> {
        let size = exposure.grid.size;
        let need = |tile: Size| {
            let strip = if tile.width < size.width {
                Size { width: size.width, ..tile }.pixels() * size_of::<[f32; 4]>()
            } else {
                0
            };
            let margins = exposure.development.denoising.map_or(0, |_| denoise::MOST_MARGINS);
            let rendered = Size {
                width: size.width.min(tile.width + margins),
                height: size.height.min(tile.height + margins),
            };
            Some(exposure_footprint(renderer, &exposure, rendered)? + strip as u64)
        };
        let most_columns = if exposure.row_sums().is_some() { 1 } else { MOST_COLUMNS };
        let mut rows =
            (1..=most_columns).map(|columns| Size { width: size.width.div_ceil(columns), height: 1 });
        let Some((row, least)) = rows.find_map(|row| Some((row, need(row)?))) else {
            return Err(RenderError::TooLarge(format!(
                "{} cannot hold one row of {size}",
                renderer.describe()
            )));
        };
        let mut tiles = (1..=size.height).map(|count| Size { height: size.height.div_ceil(count), ..row });
        let tile = tiles.find(|&tile| need(tile).is_some_and(|bytes| bytes <= budget)).ok_or_else(|| {
            let [least, budget] = [least.div_ceil(1024), budget / 1024];
            RenderError::TooLarge(format!(
                "one row of {size} needs {least} KiB, and the memory budget is {budget} KiB"
            ))
        })?;
        Ok(Self { exposure, tile })
    }

    pub fn size(&self) -> Size {
        self.exposure.grid.size
    }

    pub fn count(&self) -> u32 {
        self.size().height.div_ceil(self.tile.height)
    }

    /// The strips from the top, each rendered as it is asked for.
    pub fn render<'b>(
        mut self,
        renderer: &'b mut dyn Renderer,
        progress: Progress<'b>,
    ) -> Result<impl Iterator<Item = Result<Frame, RenderError>> + use<'a, 'b>, RenderError> {
        let (size, tile) = (self.size(), self.tile);
        let tiles = self.count() * size.width.div_ceil(tile.width);
        // Colour by density goes by the fullest cell of all, which takes a first pass to find.
        let passes = if tiles > 1 && self.exposure.development.has_ramp() { 2 } else { 1 };
        let progress = move |share| progress(share / f64::from(passes * tiles));
        let tops = (0..size.height).step_by(tile.height as usize);
        for top in tops.clone().filter(|_| passes == 2) {
            self.exposure.development.least_peak = self.strip(renderer, top, &progress)?.peak;
        }
        Ok(tops.map(move |top| self.strip(renderer, top, &progress)))
    }

    /// Along a side, the pixels that are rendered for a tile.
    fn rendered(&self, start: u32, length: u32, side: u32) -> Range<u32> {
        let tile = start..start + length;
        if self.exposure.development.denoising.is_some() { denoise::window(tile, side) } else { tile }
    }

    fn strip(&self, renderer: &mut dyn Renderer, top: u32, progress: Progress) -> Result<Frame, RenderError> {
        let size = Size { height: self.tile.height.min(self.size().height - top), ..self.size() };
        let rows = self.rendered(top, self.tile.height, self.size().height);
        let mut render = |left| {
            let columns = self.rendered(left, self.tile.width, size.width);
            let own = Size { width: columns.len() as u32, height: rows.len() as u32 };
            let exposure = self.exposure.tile([columns.start, rows.start], own);
            let mut frame = renderer.render(&FramePlan::of_exposure(exposure), progress)?;
            frame.pixels.drain(..(top - rows.start) as usize * columns.len());
            Ok::<_, RenderError>((frame, (left - columns.start) as usize))
        };
        if self.tile.width == size.width {
            let (mut frame, _) = render(0)?;
            frame.pixels.truncate(size.pixels());
            return Ok(Frame { size, ..frame });
        }
        let mut strip = Frame { size, pixels: vec![[0.0; 4]; size.pixels()], peak: 0.0 };
        for left in (0..size.width).step_by(self.tile.width as usize) {
            let (tile, margin) = render(left)?;
            for (row, part) in strip.pixels.chunks_mut(size.width as usize).zip(tile.rows()) {
                let part = part[margin..].iter().take(self.tile.width as usize);
                row[left as usize..].iter_mut().zip(part).for_each(|(pixel, rendered)| *pixel = *rendered);
            }
            strip.peak = strip.peak.max(tile.peak);
        }
        Ok(strip)
    }
}
