//! The CPU back end. Each thread plays its own part of the exposure, and the parts are added in order, so the
//! result depends on the number of threads but not on their timing.

mod bins;
mod blur;
mod develop;
mod finals;
mod histogram;
mod history;
mod player;
mod pool;
mod quad;
mod sample_bins;
mod splat;
mod survey;
mod wide_blur;

use std::sync::Arc;
use std::time::Instant;

use fearless_simd::Level;
use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use self::histogram::Histogram;
use self::history::History;
use self::player::{Player, Target, Workspace};
use self::sample_bins::SampleBins;
pub(crate) use self::survey::survey;
use super::backend::{Progress, RenderError, Renderer, Stopped, UNWATCHED, check_size};
use super::exposure::{Exposure, Grid};
use super::fractal::{Plan, paint};
use super::frame::Frame;
use super::live::{FrameCost, LiveFrame};
use super::timings::{Phase, Timings};

/// The cells of all histograms together. Past that, the threads share one.
const CELL_BUDGET: usize = 1 << 25;
/// Four gibibytes, for one histogram.
const MAX_CELLS: usize = 1 << 28;
/// Fewer samples than this are not worth a thread.
const SAMPLES_PER_WORKER: u64 = 1 << 18;

pub(crate) struct CpuRenderer {
    level: Level,
    threads: Arc<ThreadPool>,
    cell_budget: usize,
    workspace: Vec<Workspace>,
    histograms: Vec<Histogram>,
    history: History,
    timings: Arc<Timings>,
}

impl CpuRenderer {
    pub fn new(threads: Option<usize>) -> Result<Self, RenderError> {
        let threads = ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0)).build()?;
        Ok(Self {
            level: Level::new(),
            threads: Arc::new(threads),
            cell_budget: CELL_BUDGET,
            workspace: Vec::new(),
            histograms: Vec::new(),
            history: History::default(),
            timings: Arc::default(),
        })
    }

    /// It goes on from the live frames before it.
    pub fn render_live(&mut self, take: LiveFrame) -> Result<(Frame, FrameCost), RenderError> {
        let (started, (exposure, full_samples)) = (Instant::now(), take.exposure()?);
        if take.memory <= 1.0 {
            self.workspace.iter_mut().for_each(|workspace| workspace.left = None);
        }
        let level = self.level;
        let mut cost = FrameCost { samples: 0, playing: started.elapsed() };
        let frame = self.expose(&exposure, UNWATCHED, take.deadline, |history, cells, samples| {
            cost = FrameCost { samples, playing: started.elapsed() - cost.playing };
            if exposure.fractal.is_some() {
                *history = History::default();
                return;
            }
            history.refine(level, cells, exposure.grid, samples, take.memory);
            if exposure.development.ramp.is_some() {
                let boost = full_samples / samples.max(1) as f32;
                cells.par_iter_mut().for_each(|cell| cell[3] = (boost * cell[3]).round());
            }
        })?;
        Ok((frame, cost))
    }

    /// `retouch` gets the histogram, and the samples that were taken, before it is developed.
    fn expose(
        &mut self,
        exposure: &Exposure,
        progress: Progress,
        deadline: Option<Instant>,
        retouch: impl FnOnce(&mut History, &mut [histogram::Cell], u64) + Send,
    ) -> Result<Frame, RenderError> {
        check_size(self, exposure)?;
        // A live frame has no pools to warm up, so another thread is worth having much sooner.
        let [parts, count] =
            self.parts(exposure.grid, exposure.samples * if exposure.is_live { 4 } else { 1 });
        let Self { level, threads, workspace, histograms, history, timings, .. } = self;
        workspace.resize_with(parts, || Workspace::new(*level));
        histograms.resize_with(if exposure.fractal.is_some() { 1 } else { count }, Histogram::default);
        threads.install(|| {
            let samples = match &exposure.fractal {
                Some(fractal) => {
                    let (mut start, mut plan) = (Instant::now(), Plan::new(exposure, fractal, progress)?);
                    histograms[0].reset(exposure.grid.cells())?;
                    paint(&mut plan, exposure.grid, histograms[0].cells(), progress)?;
                    timings.lap(Phase::Play, &mut start);
                    exposure.samples
                }
                None => play(workspace, histograms, exposure, progress, deadline, timings)?,
            };
            let cells = histogram::sum(histograms.iter_mut().map(Histogram::finish));
            retouch(history, cells, samples);
            Ok(develop::develop(*level, cells, samples, exposure, timings))
        })
    }

    /// How many threads play, and into how many histograms.
    fn parts(&self, grid: Grid, samples: u64) -> [usize; 2] {
        let parts = self.threads.current_num_threads().min((samples / SAMPLES_PER_WORKER) as usize).max(1);
        [parts, if parts * grid.cells() <= self.cell_budget { parts } else { 1 }]
    }
}

/// Gives the number of samples taken.
fn play(
    workspace: &mut [Workspace],
    histograms: &mut [Histogram],
    exposure: &Exposure,
    progress: Progress,
    deadline: Option<Instant>,
    timings: &Timings,
) -> Result<u64, RenderError> {
    let (parts, cells) = (workspace.len(), exposure.grid.cells());
    let players = workspace
        .iter_mut()
        .enumerate()
        .map(|(part, workspace)| Player::new(workspace, exposure, part, parts));
    let mut players: Vec<Player> = players.collect();
    let round = |player: &mut Player, target: Target| {
        let mut start = Instant::now();
        let more = player.play(target, progress);
        timings.lap(Phase::Play, &mut start);
        more.map(|more| more && deadline.is_none_or(|deadline| start < deadline))
    };
    if histograms.len() == parts {
        players.par_iter_mut().zip(histograms).try_for_each(|(player, histogram)| {
            histogram.reset(cells)?;
            while round(player, Target::Histogram(histogram))? {}
            Ok::<_, RenderError>(())
        })?;
    } else {
        let mut all_bins: Vec<SampleBins> = (0..parts).map(|_| SampleBins::new(cells)).collect();
        let mut more = histograms[0].reset(cells).map(|()| true)?;
        while more {
            let rounds = players
                .par_iter_mut()
                .zip(&mut all_bins)
                .map(|(player, bins)| round(player, Target::SampleBins(bins)));
            more = rounds.collect::<Result<Vec<bool>, Stopped>>()?.contains(&true);
            sample_bins::merge(&mut all_bins, &mut histograms[0]);
        }
    }
    Ok(players.into_iter().map(Player::finish).sum())
}

#[cfg(test)]
impl CpuRenderer {
    pub(super) fn limited_to(level: Level) -> Self {
        Self { level, ..Self::new(Some(1)).unwrap() }
    }

    pub(super) fn sharing_a_histogram(threads: usize) -> Self {
        Self { cell_budget: 0, ..Self::new(Some(threads)).unwrap() }
    }
}

impl Renderer for CpuRenderer {
    fn render(&mut self, exposure: &Exposure, progress: Progress) -> Result<Frame, RenderError> {
        self.expose(exposure, progress, None, |_, _, _| ())
    }

    fn footprint(&self, grid: Grid, samples: u64) -> Option<u64> {
        let [parts, count] = self.parts(grid, samples);
        let playing = || {
            count * grid.cells() * size_of::<histogram::Cell>()
                + usize::from(count < parts) * parts * SampleBins::BYTES
        };
        (grid.cells() <= MAX_CELLS)
            .then(|| (playing() + develop::footprint(grid, self.threads.current_num_threads())) as u64)
    }

    fn timings(&self) -> &Arc<Timings> {
        &self.timings
    }

    fn is_single_threaded(&self) -> bool {
        self.threads.current_num_threads() == 1
    }

    fn twin(&self) -> Option<Box<dyn Renderer + Send>> {
        let (threads, timings) = (self.threads.clone(), self.timings.clone());
        let twin = Self {
            threads,
            timings,
            workspace: Vec::new(),
            histograms: Vec::new(),
            history: History::default(),
            ..*self
        };
        (!self.is_single_threaded()).then(|| Box::new(twin) as _)
    }

    fn describe(&self) -> String {
        let threads = self.threads.current_num_threads();
        format!("the CPU ({threads} thread{})", if threads == 1 { "" } else { "s" })
    }
}
