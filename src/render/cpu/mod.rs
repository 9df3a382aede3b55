//! The CPU back end. Each thread plays its own part of the exposure into its own histogram, so the
//! result depends on the number of threads but not on their timing.

mod blur;
mod develop;
mod histogram;
mod plot;
mod pool;
mod survey;
mod worker;

use fearless_simd::Level;
use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

pub(crate) use self::survey::survey;
use self::worker::Worker;
use super::backend::{Progress, RenderError, Renderer, check_size};
use super::exposure::{Exposure, Grid};
use super::frame::Frame;

/// The cells of all histograms together. A large frame is played by fewer threads to stay within it.
const CELL_BUDGET: usize = 1 << 27;
/// Four gibibytes, for one histogram.
const MAX_CELLS: usize = 1 << 28;
/// Fewer samples than this are not worth a histogram of their own.
const SAMPLES_PER_WORKER: u64 = 1 << 18;

pub(crate) struct CpuRenderer {
    level: Level,
    threads: ThreadPool,
    workers: Vec<Worker>,
}

impl CpuRenderer {
    pub fn new(threads: Option<usize>) -> Result<Self, RenderError> {
        let threads = ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0)).build()?;
        Ok(Self { level: Level::new(), threads, workers: Vec::new() })
    }

    /// How many histograms are played into.
    fn parts(&self, grid: Grid, samples: u64) -> usize {
        let worth_it = (samples / SAMPLES_PER_WORKER) as usize;
        self.threads.current_num_threads().min(CELL_BUDGET / grid.cells()).min(worth_it).max(1)
    }
}

#[cfg(test)]
impl CpuRenderer {
    pub(super) fn limited_to(level: Level) -> Self {
        Self { level, ..Self::new(Some(1)).unwrap() }
    }
}

impl Renderer for CpuRenderer {
    fn render(&mut self, exposure: &Exposure, progress: Progress) -> Result<Frame, RenderError> {
        check_size(self, exposure)?;
        let parts = self.parts(exposure.grid, exposure.samples);
        let Self { level, threads, workers } = self;
        workers.resize_with(parts, || Worker::new(*level));
        threads.install(|| {
            let playing = workers
                .par_iter_mut()
                .enumerate()
                .map(|(part, worker)| worker.play(exposure, part, parts, progress));
            let played: Vec<_> = playing.collect::<Result<_, _>>()?;
            let samples = played.iter().map(|(_, samples)| samples).sum();
            let cells = histogram::sum(played.into_iter().map(|(cells, _)| cells));
            Ok(develop::develop(*level, cells, samples, exposure))
        })
    }

    fn footprint(&self, grid: Grid, samples: u64) -> Option<u64> {
        let histograms = || self.parts(grid, samples) * grid.cells() * size_of::<histogram::Cell>();
        (grid.cells() <= MAX_CELLS)
            .then(|| (histograms() + develop::footprint(grid, self.threads.current_num_threads())) as u64)
    }

    fn describe(&self) -> String {
        let threads = self.threads.current_num_threads();
        format!("the CPU ({threads} thread{})", if threads == 1 { "" } else { "s" })
    }
}
