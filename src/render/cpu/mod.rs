//! The CPU back end. Each thread plays its own part of the exposure, and the parts are added in order, so the
//! result depends on the number of threads but not on their timing.

mod batch;
mod blur;
mod compositor;
mod denoise;
mod develop;
mod escape;
mod fuse;
mod histogram;
mod history;
mod odds;
mod pages;
mod player;
mod pool;
mod programs;
mod quad;
mod routing;
mod sample_bins;
mod sampler;
mod samples;
mod splat;
mod states;
mod survey;
mod wide_blur;

use std::sync::Arc;
use std::time::Instant;

use fearless_simd::Level;
use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use thread_priority::ThreadPriority;

pub(super) use self::compositor::Compositor;
#[cfg(test)]
pub(super) use self::denoise::Noisy;
use self::develop::Developer;
use self::histogram::Histogram;
use self::history::History;
use self::player::{Player, Target, Workspace};
use self::pool::Pool;
use self::sample_bins::SampleBins;
pub(crate) use self::survey::survey;
pub(super) use self::survey::{Sighting, sightings};
use super::error::{Progress, RenderError, Stopped};
use super::exposure::{Exposure, Method};
use super::fractal::{self, Plan, paint};
use super::frame::Frame;
use super::grid::Grid;
use super::live::{FrameCost, Histories};
use super::picture::Picture;
use super::plan::{Executor, FramePlan, Operands, Resample, Shade};
use super::renderer::{Renderer, check_size};
use super::row_sums::RowSums;
use super::timings::{Phase, Timings};
use crate::scene::{Fractal, Size};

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
    workspaces: Vec<Workspace>,
    histograms: Vec<Histogram>,
    histories: Histories<LiveState>,
    fractals: fractal::Cache,
    compositor: Compositor,
    timings: Arc<Timings>,
    /// Those of the last frame.
    cost: FrameCost,
    peak: f32,
}

/// What a live flame goes on from.
#[derive(Default)]
struct LiveState {
    history: History,
    /// Each thread's walkers, and their layer.
    pools: Vec<Option<(Pool, usize)>>,
}

impl CpuRenderer {
    pub fn new(threads: Option<usize>) -> Result<Self, RenderError> {
        let threads = ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0)).build()?;
        Ok(Self::on(Arc::new(threads), Level::new()))
    }

    /// Its threads take only the time that others leave, where the system allows that.
    pub fn in_background(threads: Option<usize>) -> Result<Self, RenderError> {
        let lower = |_| drop(ThreadPriority::Min.set_for_current());
        Ok(Self::on(
            Arc::new(
                ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0)).start_handler(lower).build()?,
            ),
            Level::new(),
        ))
    }

    fn on(threads: Arc<ThreadPool>, level: Level) -> Self {
        Self {
            level,
            threads,
            cell_budget: CELL_BUDGET,
            workspaces: Vec::new(),
            histograms: Vec::new(),
            histories: Histories::default(),
            fractals: fractal::Cache::default(),
            compositor: Compositor::new(level, None),
            timings: Arc::default(),
            cost: FrameCost::default(),
            peak: 0.0,
        }
    }

    fn paint_fractal(
        &mut self,
        exposure: &Exposure,
        fractal: &Fractal,
        progress: Progress,
    ) -> Result<Frame, RenderError> {
        let mut start = Instant::now();
        self.histograms.resize_with(1, Histogram::default);
        let histogram = &mut self.histograms[0];
        histogram.reset(exposure.grid.cells())?;
        let mut plan = Plan::new(exposure, fractal, &mut self.fractals, progress)?;
        paint(&mut plan, exposure.grid, histogram.cells(), progress)?;
        self.cost.add(exposure.samples, start);
        self.timings.lap(Phase::Play, &mut start);
        let developer =
            Developer { level: self.level, exposure, samples: exposure.samples, timings: &self.timings };
        Ok(developer.develop(histogram.finish()))
    }

    fn play_flame(&mut self, exposure: &Exposure, progress: Progress) -> Result<Frame, RenderError> {
        let (start, live) = (Instant::now(), exposure.live);
        // A live frame has no pools to warm up, so another thread is worth having much sooner.
        let [parts, count] = self.parts(exposure.grid, exposure.samples * if live.is_some() { 4 } else { 1 });
        let Self { level, workspaces, histograms, histories, timings, cost, .. } = self;
        workspaces.resize_with(parts, || Workspace::new(*level));
        histograms.resize_with(count, Histogram::default);
        let mut state = live.and_then(|live| histories.take(live.key)).unwrap_or_default();
        let mut pools = state.pools.drain(..).filter(|_| live.is_some_and(|live| live.memory > 1.0));
        workspaces.iter_mut().for_each(|workspace| workspace.left = pools.next().flatten());
        drop(pools);

        let samples = play(workspaces, histograms, exposure, progress, timings)?;
        let cells = histogram::sum(histograms.iter_mut().map(Histogram::finish));
        cost.add(samples, start);
        if let Some(sums) = exposure.row_sums() {
            timings.time(Phase::Estimate, || sums.sum_in_place(cells));
        }
        if let Some(live) = live {
            state.history.refine(*level, cells, exposure.grid, samples, live.memory);
            if exposure.development.has_ramp() {
                let boost = exposure.full_samples / samples.max(1) as f32;
                cells.par_iter_mut().for_each(|cell| cell[3] = (boost * cell[3]).round());
            }
            state.pools.extend(workspaces.iter_mut().map(|workspace| workspace.left.take()));
            histories.put(live.key, state);
        }
        Ok(Developer { level: *level, exposure, samples, timings }.develop(cells))
    }

    /// What the denoiser would be given of the plan's first flame, on one thread.
    #[cfg(feature = "training")]
    pub fn render_noisy(&mut self, plan: &FramePlan) -> Result<denoise::Noisy, RenderError> {
        let exposure = plan.exposures().next().expect("it has a flame");
        let Self { level, threads, workspaces, histograms, timings, .. } = self;
        workspaces.resize_with(1, || Workspace::new(*level));
        histograms.resize_with(1, Histogram::default);
        threads.install(|| {
            let samples = play(workspaces, histograms, exposure, super::UNWATCHED, timings)?;
            let denoising = exposure.development.denoising.expect("it asks for the denoiser");
            Ok(Developer { level: *level, exposure, samples, timings }
                .noisy(histograms[0].finish(), denoising))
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
    workspaces: &mut [Workspace],
    histograms: &mut [Histogram],
    exposure: &Exposure,
    progress: Progress,
    timings: &Timings,
) -> Result<u64, RenderError> {
    let deadline = exposure.live.and_then(|live| live.deadline);
    let (parts, cells) = (workspaces.len(), exposure.grid.cells());
    let players = workspaces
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
        Self::on(Self::new(Some(1)).unwrap().threads, level)
    }

    pub(super) fn sharing_a_histogram(threads: usize) -> Self {
        Self { cell_budget: 0, ..Self::new(Some(threads)).unwrap() }
    }
}

impl Executor for CpuRenderer {
    type Picture = Arc<Picture>;

    fn expose(&mut self, exposure: &Exposure, progress: Progress) -> Result<Self::Picture, RenderError> {
        let Frame { size, pixels, peak } = match &exposure.method {
            Method::ChaosGame(_) => self.play_flame(exposure, progress)?,
            Method::Fractal(fractal) => self.paint_fractal(exposure, fractal, progress)?,
        };
        self.peak = peak;
        Ok(Arc::new(Picture::of(size, pixels)))
    }

    fn shade(
        &mut self,
        shade: &Shade,
        operands: Operands<Self::Picture>,
    ) -> Result<Self::Picture, RenderError> {
        self.timings.time(Phase::Composite, || self.compositor.shade(shade, operands))
    }

    fn resample(&mut self, resample: &Resample, source: Self::Picture) -> Result<Self::Picture, RenderError> {
        self.timings.time(Phase::Composite, || self.compositor.resample(resample, source))
    }

    fn sum_rows(&mut self, sums: &RowSums, source: Self::Picture) -> Result<Self::Picture, RenderError> {
        self.timings.time(Phase::Composite, || self.compositor.sum_rows(sums, source))
    }
}

impl Renderer for CpuRenderer {
    fn render(&mut self, plan: &FramePlan, progress: Progress) -> Result<Frame, RenderError> {
        check_size(self, plan)?;
        self.cost = FrameCost::default();
        self.histories.keep(&plan.live_keys());
        self.compositor.fit(plan.size);
        let picture = self.threads.clone().install(|| plan.run(self, progress))?;
        let pixels = Arc::into_inner(picture).expect("nothing keeps a frame").into_memory();
        Ok(Frame { size: plan.size, pixels, peak: self.peak })
    }

    fn cost(&self) -> FrameCost {
        self.cost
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

    fn denoising_footprint(&self, size: Size) -> u64 {
        denoise::footprint(size, self.threads.current_num_threads()) as u64
    }

    fn timings(&self) -> &Arc<Timings> {
        &self.timings
    }

    fn threads(&self) -> Option<usize> {
        Some(self.threads.current_num_threads())
    }

    fn twin(&self) -> Option<Box<dyn Renderer + Send>> {
        let twin = Self {
            timings: self.timings.clone(),
            cell_budget: self.cell_budget,
            ..Self::on(self.threads.clone(), self.level)
        };
        (!self.is_single_threaded()).then(|| Box::new(twin) as _)
    }

    fn describe(&self) -> String {
        let threads = self.threads.current_num_threads();
        format!("the CPU ({threads} thread{})", if threads == 1 { "" } else { "s" })
    }
}
