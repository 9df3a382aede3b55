//! One thread's share of the chaos game.

use fearless_simd::Level;
use rand::RngCore;
use rand_pcg::Pcg64Mcg;

use super::histogram::Histogram;
use super::pool::{Iteration, Plot, Pool};
use super::programs::Programs;
use super::sample_bins::{SAMPLES_PER_ROUND, SampleBins};
use super::samples::{Projection, Samples};
use super::splat::Splat;
use crate::formula::Machine;
use crate::formula::points::BATCH;
use crate::render::error::{Progress, Stopped};
use crate::render::exposure::{Exposure, TimeSlice};
use crate::render::game::Game;
use crate::render::tapes::Tapes;
use crate::render::walk::CATCH_UP;

/// A larger pool gives each xform longer runs. A smaller one has less to warm up.
const WALKERS: (u64, u64) = (256, 2048);
const STEPS_PER_WALKER: u64 = 4096;
/// How many times the expected steps a flame may take when its points keep escaping.
const PATIENCE: u64 = 5;
const SAMPLES_PER_BANKING: u64 = 8192;

/// What a thread keeps from frame to frame.
#[repr(align(128))]
pub(super) struct Workspace {
    level: Level,
    machine: Machine,
    tapes: Tapes,
    /// The walkers of the last live frame, and their layer.
    pub left: Option<(Pool, usize)>,
}

impl Workspace {
    pub fn new(level: Level) -> Self {
        Self { level, machine: Machine::new(level), tapes: Tapes::default(), left: None }
    }
}

/// Where a player's samples go.
pub(super) enum Target<'a> {
    Histogram(&'a mut Histogram),
    SampleBins(&'a mut SampleBins),
}

/// The time slice that is being played.
struct Playing {
    slice: TimeSlice,
    game: Game,
    programs: Programs,
    projection: Projection,
    unplotted: u64,
}

/// Aligned so that those of two threads share no line of the cache.
#[repr(align(128))]
pub(super) struct Player<'a> {
    workspace: &'a mut Workspace,
    exposure: &'a Exposure<'a>,
    slices: std::vec::IntoIter<TimeSlice>,
    playing: Option<Playing>,
    random: Pcg64Mcg,
    walkers: u64,
    pool: Pool,
    /// Whether the pool came from the frame before, and its layer if it goes on to the next.
    is_warm: bool,
    kept_layer: Option<usize>,
    /// Those of the last step, and those of the step before, which are added during this one.
    lists: [Samples; 2],
    /// The samples taken, including those that fell outside the grid, and the walkers moved to get them.
    samples: u64,
    tried: u64,
}

impl<'a> Player<'a> {
    /// For one of `parts` parts of the exposure.
    pub fn new(workspace: &'a mut Workspace, exposure: &'a Exposure, part: usize, parts: usize) -> Self {
        let mut random = exposure.random(part);
        let slices: Vec<TimeSlice> = exposure.schedule(part, parts).collect();
        // A live frame goes on with the walkers of the last, so it can afford a full pool.
        let carries_on = exposure.live.is_some() && slices.iter().all(|slice| slice.layer == slices[0].layer);
        let walkers = (exposure.samples / parts as u64 / STEPS_PER_WALKER).clamp(WALKERS.0, WALKERS.1);
        let walkers = if carries_on { WALKERS.1 } else { walkers - walkers % BATCH as u64 };
        let left = workspace.left.take().filter(|(_, layer)| carries_on && *layer == slices[0].layer);
        let seed = random.next_u64();
        Self {
            workspace,
            exposure,
            kept_layer: carries_on.then_some(slices[0].layer),
            is_warm: left.is_some(),
            slices: slices.into_iter(),
            playing: None,
            pool: left.map_or_else(|| Pool::new(walkers as usize, exposure.walk, seed), |(pool, _)| pool),
            random,
            walkers,
            lists: [(); 2].map(|()| Samples::new(walkers as usize)),
            samples: 0,
            tried: 0,
        }
    }

    /// Plays a round. Gives whether there is more.
    pub fn play(&mut self, mut target: Target, progress: Progress) -> Result<bool, Stopped> {
        let (before, end) = (self.samples, self.tried + SAMPLES_PER_ROUND);
        let mut more = true;
        while more && self.tried < end {
            more = self.next_slice();
            self.play_steps(&mut target, end);
        }
        progress((self.samples - before) as f64 / self.exposure.samples as f64)?;
        Ok(more)
    }

    /// Gives the samples that it took.
    pub fn finish(self) -> u64 {
        self.workspace.left = self.kept_layer.map(|layer| (self.pool, layer));
        self.samples
    }

    fn owes(&self, slice: TimeSlice) -> bool {
        self.samples < slice.due && self.tried < PATIENCE * slice.due
    }

    /// Moves on if the time slice is over. Gives whether there is one to play.
    fn next_slice(&mut self) -> bool {
        if self.playing.as_ref().is_some_and(|playing| self.owes(playing.slice)) {
            return true;
        }
        let mut last = self.playing.take();
        let slice = loop {
            match self.slices.next() {
                Some(slice) if self.owes(slice) => break slice,
                Some(_) => {}
                None => return false,
            }
        };
        if last.take_if(|last| last.slice.layer != slice.layer).is_some() {
            self.pool = Pool::new(self.walkers as usize, self.exposure.walk, self.random.next_u64());
        }
        let steps = (slice.due - self.samples) / self.walkers;
        let unplotted = match last {
            None if self.is_warm => CATCH_UP,
            last => self.exposure.walk.unplotted_steps(last.map(|last| last.slice.time), slice.time, steps),
        };
        let game = self.exposure.game(slice);
        let programs = Programs::new(&game, &mut self.workspace.tapes);
        let projection = Projection::new(&game, programs.layout.is_deep(), self.exposure.grid);
        self.playing = Some(Playing { slice, game, programs, projection, unplotted });
        true
    }

    /// Until the time slice is over or `end` samples have been tried. None are left waiting.
    fn play_steps(&mut self, target: &mut Target, end: u64) {
        let Some(mut playing) = self.playing.take() else { return };
        let Playing { slice, game, programs, projection, unplotted } = &mut playing;
        let level = self.workspace.level;
        while self.owes(*slice) && self.tried < end {
            let (key, pick, plots) = (self.random.next_u64(), self.random.next_u32(), *unplotted == 0);
            self.lists.swap(0, 1);
            let [samples, waiting] = &mut self.lists;
            samples.clear();
            let cells = if let Target::Histogram(histogram) = target { histogram.cells() } else { &mut [] };
            let splat = Splat::new(waiting, game, cells);
            let plot = if plots { Plot::Samples(samples, projection) } else { Plot::Nowhere };
            let machine = &mut self.workspace.machine;
            let taken = self.pool.step(level, Iteration { game, programs, key, machine, plot, splat });
            if !plots {
                *unplotted -= 1;
                continue;
            }
            self.samples += taken;
            self.tried += self.walkers;
            let to_bank = samples.any_cell(pick).filter(|_| self.tried % SAMPLES_PER_BANKING < self.walkers);
            match target {
                Target::Histogram(histogram) => to_bank.into_iter().for_each(|cell| histogram.bank(cell)),
                Target::SampleBins(bins) => {
                    bins.to_bank.extend(to_bank);
                    samples.each(game, |cell, light| bins.push(cell, light));
                    samples.clear();
                }
            }
        }
        if let Target::Histogram(histogram) = target {
            Splat::new(&self.lists[0], game, histogram.cells()).finish(level);
            self.lists[0].clear();
        }
        self.playing = Some(playing);
    }
}
