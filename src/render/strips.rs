//! Gives a frame in strips, in as little memory as it is allowed.
//!
//! One scene alone goes straight from each strip's histogram to the file. A blur or a kaleidoscope needs the whole
//! picture, so a composed frame that does not fit keeps its pictures in files, and is put together on the CPU.

use std::path::Path;
use std::sync::Arc;

use fearless_simd::Level;

use super::allocator;
use super::cpu::Compositor;
use super::error::{Progress, RenderError};
use super::exposure::Exposure;
use super::frame::Frame;
use super::picture::{Picture, Pixel};
use super::plan::{Executor, FramePlan, Operands, Resample, Shade};
use super::renderer::{self, Renderer};
use super::row_sums::RowSums;
use super::tiles::Tiles;
use super::timings::Phase;
use crate::scene::Size;

pub(crate) struct Strips<'a> {
    way: Way<'a>,
    /// The bytes that it takes at once.
    pub footprint: u64,
    pub count: u32,
}

enum Way<'a> {
    Whole(FramePlan<'a>),
    Tiles(Box<Tiles<'a>>),
    Disk(FramePlan<'a>),
}

type Frames<'a> = Box<dyn Iterator<Item = Result<Frame, RenderError>> + 'a>;

impl<'a> Strips<'a> {
    /// As few as fit in `budget` bytes.
    pub fn plan(renderer: &dyn Renderer, plan: FramePlan<'a>, budget: u64) -> Result<Self, RenderError> {
        let whole = renderer::footprint(renderer, &plan).filter(|&bytes| bytes <= budget);
        allocator::stay_within(budget, whole.unwrap_or(budget), renderer.threads().unwrap_or(1));
        if let Some(footprint) = whole {
            return Ok(Self { way: Way::Whole(plan), footprint, count: 1 });
        }
        if let Some(exposure) = plan.only_exposure() {
            let tiles = Box::new(Tiles::plan(renderer, exposure.clone(), budget)?);
            return Ok(Self { footprint: budget, count: tiles.count(), way: Way::Tiles(tiles) });
        }
        let mut count = plan.size.height.div_ceil(rows_within(budget, plan.size));
        for exposure in plan.exposures() {
            count = count.max(Tiles::plan(renderer, exposure.clone(), budget)?.count());
        }
        Ok(Self { way: Way::Disk(plan), footprint: budget, count })
    }

    /// The strips from the top. Any files are kept in `folder`.
    pub fn render<'b>(
        self,
        renderer: &'b mut dyn Renderer,
        folder: &Path,
        progress: Progress<'b>,
    ) -> Result<Frames<'b>, RenderError>
    where
        'a: 'b,
    {
        let plan = match self.way {
            Way::Whole(plan) => {
                return Ok(Box::new(std::iter::once_with(move || renderer.render(&plan, progress))));
            }
            Way::Tiles(tiles) => return Ok(Box::new(tiles.render(renderer, progress)?)),
            Way::Disk(plan) => plan,
        };
        let compositor = Compositor::new(Level::new(), Some(folder.to_owned()));
        let picture = plan.run(&mut InStrips { renderer, budget: self.footprint, compositor }, progress)?;
        let (whole, rows) = (plan.size, rows_within(self.footprint, plan.size));
        Ok(Box::new((0..whole.height).step_by(rows as usize).map(move |top| {
            let (size, mut pixels) = (Size { height: rows.min(whole.height - top), ..whole }, Vec::new());
            let first = top as usize * size.width as usize;
            picture.read(first..first + size.pixels(), &mut pixels)?;
            Ok(Frame { size, pixels, peak: 0.0 })
        })))
    }
}

/// A whole frame, for which the renderer takes no more than `budget` bytes at once. Its layers are put together by
/// the CPU.
pub(super) fn render_within(
    renderer: &mut dyn Renderer,
    plan: &FramePlan,
    budget: u64,
    progress: Progress,
) -> Result<Frame, RenderError> {
    let mut frame = Frame { size: plan.size, pixels: Vec::new(), peak: 0.0 };
    if let Some(exposure) = plan.only_exposure() {
        for strip in Tiles::plan(renderer, exposure.clone(), budget)?.render(renderer, progress)? {
            let strip = strip?;
            frame.peak = frame.peak.max(strip.peak);
            frame.pixels.extend(strip.pixels);
        }
    } else {
        let compositor = Compositor::new(Level::new(), None);
        let picture = plan.run(&mut InStrips { renderer, budget, compositor }, progress)?;
        frame.pixels = picture.read(0..plan.size.pixels(), &mut Vec::new())?.to_vec();
    }
    Ok(frame)
}

/// Those of a strip that is read back. The renderer may still hold the memory of its last histogram.
fn rows_within(budget: u64, size: Size) -> u32 {
    (budget / 8 / (u64::from(size.width) * size_of::<Pixel>() as u64)).clamp(1, size.height.into()) as u32
}

/// Exposes each scene in strips, and leaves all else to a compositor on the CPU.
struct InStrips<'a> {
    renderer: &'a mut dyn Renderer,
    budget: u64,
    compositor: Compositor,
}

impl Executor for InStrips<'_> {
    type Picture = Arc<Picture>;

    fn expose(&mut self, exposure: &Exposure, progress: Progress) -> Result<Self::Picture, RenderError> {
        let (mut picture, mut first) = (self.compositor.picture(exposure.grid.size)?, 0);
        for strip in
            Tiles::plan(self.renderer, exposure.clone(), self.budget)?.render(self.renderer, progress)?
        {
            let pixels = strip?.pixels;
            picture.write(first, &pixels)?;
            first += pixels.len();
        }
        Ok(Arc::new(picture))
    }

    fn shade(
        &mut self,
        shade: &Shade,
        operands: Operands<Self::Picture>,
    ) -> Result<Self::Picture, RenderError> {
        self.renderer.timings().time(Phase::Composite, || self.compositor.shade(shade, operands))
    }

    fn resample(&mut self, resample: &Resample, source: Self::Picture) -> Result<Self::Picture, RenderError> {
        self.renderer.timings().time(Phase::Composite, || self.compositor.resample(resample, source))
    }

    fn sum_rows(&mut self, sums: &RowSums, source: Self::Picture) -> Result<Self::Picture, RenderError> {
        self.renderer.timings().time(Phase::Composite, || self.compositor.sum_rows(sums, source))
    }
}
