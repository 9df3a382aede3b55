//! Renders on a graphics card, and finishes each frame whatever the card does: in strips, or on the CPU.

use std::sync::{Arc, Mutex, PoisonError};

use super::cpu::CpuRenderer;
use super::error::{GlError, Progress, RenderError};
use super::frame::Frame;
use super::gl::{GlRenderer, catch_driver_panic};
use super::grid::Grid;
use super::live::FrameCost;
use super::plan::FramePlan;
use super::renderer::{Renderer, footprint};
use super::strips::render_within;
use super::timings::Timings;
use super::warnings::CardWarnings;
use crate::scene::Size;

/// Each strip takes as long as a whole frame, so after halving the memory this often the CPU is the better way.
const MOST_HALVINGS: u32 = 3;

type Reopen = Box<dyn Fn() -> Result<GlRenderer, RenderError>>;

pub(super) struct Fallback {
    /// `None` once it has been given up.
    gpu: Option<GlRenderer>,
    reopen: Reopen,
    cpu: CpuRenderer,
    /// The bytes that a frame may take on the card, and how often they have been halved.
    budget: Option<(u64, u32)>,
    /// Whether the CPU rendered the last frame.
    was_on_cpu: bool,
    warnings: CardWarnings,
}

impl Fallback {
    pub fn new(mut gpu: GlRenderer, reopen: Reopen, cpu: CpuRenderer, warnings: CardWarnings) -> Self {
        gpu.share_timings(cpu.timings());
        Self { gpu: Some(gpu), reopen, cpu, budget: None, was_on_cpu: false, warnings }
    }

    fn usual(&self) -> &dyn Renderer {
        self.gpu.as_ref().map_or(&self.cpu, |gpu| gpu)
    }

    /// `None` leaves the frame to the CPU.
    fn on_card(&mut self, plan: &FramePlan, progress: &RetryProgress) -> Result<Option<Frame>, RenderError> {
        while let Some(gpu) = &mut self.gpu {
            let whole = footprint(gpu, plan).unwrap_or(u64::MAX);
            let budget = self.budget.filter(|&(bytes, _)| bytes < whole);
            let outcome = progress.attempt(|progress| {
                catch_driver_panic(|| match budget {
                    Some((bytes, _)) => render_within(gpu, plan, bytes, progress),
                    None => gpu.render(plan, progress),
                })
            });
            let error = match outcome {
                Err(RenderError::Gl(error)) => error,
                Err(RenderError::TooLarge(_)) if budget.is_some() => GlError::OutOfMemory,
                outcome => return outcome.map(Some),
            };
            let card = gpu.name().to_owned();
            if error.is_of_one_scene() {
                self.warnings.add_fallback(&card, &error);
                break;
            }
            // After any other error OpenGL promises nothing of a context, and dropping it frees its memory.
            self.gpu = None;
            let (bytes, halvings) = budget.unwrap_or((whole, 0));
            if matches!(error, GlError::OutOfMemory) && halvings < MOST_HALVINGS {
                self.budget = Some((bytes / 2, halvings + 1));
                self.gpu = (self.reopen)().ok();
            }
            match &mut self.gpu {
                Some(gpu) => {
                    gpu.share_timings(self.cpu.timings());
                    self.warnings.add(format!("{card} {error}, so large frames are rendered in strips"));
                }
                None => self.warnings.add_fallback(&card, &error),
            }
        }
        Ok(None)
    }
}

impl Renderer for Fallback {
    fn render(&mut self, plan: &FramePlan, progress: Progress) -> Result<Frame, RenderError> {
        let progress = RetryProgress { progress, done: Mutex::new(0.0) };
        let frame = self.on_card(plan, &progress)?;
        self.was_on_cpu = frame.is_none();
        frame.map_or_else(|| progress.attempt(|progress| self.cpu.render(plan, progress)), Ok)
    }

    fn cost(&self) -> FrameCost {
        if self.was_on_cpu { self.cpu.cost() } else { self.usual().cost() }
    }

    fn footprint(&self, grid: Grid, samples: u64) -> Option<u64> {
        self.usual().footprint(grid, samples)
    }

    fn denoising_footprint(&self, size: Size) -> u64 {
        self.usual().denoising_footprint(size)
    }

    fn timings(&self) -> &Arc<Timings> {
        self.cpu.timings()
    }

    fn threads(&self) -> Option<usize> {
        self.usual().threads()
    }

    fn describe(&self) -> String {
        if self.was_on_cpu { self.cpu.describe() } else { self.usual().describe() }
    }
}

/// Progress that adds up to one frame, however often the frame is begun.
struct RetryProgress<'a> {
    progress: Progress<'a>,
    done: Mutex<f64>,
}

impl RetryProgress<'_> {
    fn attempt<T>(&self, render: impl FnOnce(Progress) -> T) -> T {
        let done = || self.done.lock().unwrap_or_else(PoisonError::into_inner);
        let left = (1.0 - *done()).max(0.0);
        render(&|share| {
            *done() += share * left;
            (self.progress)(share * left)
        })
    }
}
