//! One thread's share of the chaos game.

use fearless_simd::{Level, dispatch};
use rand::RngCore;

use super::histogram::{Cell, Histogram};
use super::plot::Plotter;
use super::pool::Pool;
use crate::formula::{Machine, Program};
use crate::render::backend::{Progress, RenderError};
use crate::render::exposure::{Exposure, Stint};
use crate::render::game::{Game, unplotted_steps};
use crate::render::kernel::Kernel;
use crate::render::tapes::{Code, Tapes};

/// A larger pool gives each xform longer runs. A smaller one has less to warm up.
const WALKERS: (u64, u64) = (256, 4096);
const STEPS_PER_WALKER: u64 = 4096;
/// How many times the expected steps a flame may take when its points keep escaping.
const PATIENCE: u64 = 5;
const SAMPLES_PER_BANKING: u64 = 8192;
const SAMPLES_PER_REPORT: u64 = 1 << 18;

pub(super) struct Worker {
    level: Level,
    machine: Machine,
    tapes: Tapes,
    histogram: Histogram,
}

impl Worker {
    pub fn new(level: Level) -> Self {
        Self { level, machine: Machine::new(level), tapes: Tapes::default(), histogram: Histogram::default() }
    }

    /// Plays one of `parts` parts of the exposure. Gives the histogram and the number of samples taken,
    /// including those that fell outside it.
    pub fn play(
        &mut self,
        exposure: &Exposure,
        part: usize,
        parts: usize,
        progress: Progress,
    ) -> Result<(&mut [Cell], u64), RenderError> {
        let Self { level, machine, tapes, histogram } = self;
        histogram.reset(exposure.grid.cells())?;
        let mut random = exposure.random(part);
        let walkers = (exposure.samples / parts as u64 / STEPS_PER_WALKER).clamp(WALKERS.0, WALKERS.1);
        let mut pool = Pool::new(walkers as usize, random.next_u64());
        let mut plotter = Plotter::new(walkers as usize);
        let (mut samples, mut reported, mut tried, mut steps) = (0, 0, 0, 0_u64);

        let (mut last_time, mut last_layer) = (None, None);
        for stint @ Stint { layer, time, due, .. } in exposure.schedule(part, parts) {
            if samples >= due {
                continue;
            }
            let game = exposure.game(stint);
            let programs = Programs::new(&game, tapes);
            if last_layer.replace(layer).is_some_and(|last| last != layer) {
                (pool, last_time) = (Pool::new(walkers as usize, random.next_u64()), None);
            }
            pool.fit(&game);
            let mut unplotted = unplotted_steps(last_time.replace(time), time, (due - samples) / walkers);

            while samples < due && tried < PATIENCE * due {
                let (key, pick) = (random.next_u32(), random.next_u32());
                let taken =
                    dispatch!(*level, simd => pool.step(simd, &game, &programs, machine, key, &mut plotter));
                if unplotted > 0 {
                    unplotted -= 1;
                    continue;
                }
                dispatch!(*level, simd => {
                    plotter.apply_finals(simd, &programs, machine);
                    plotter.plot(simd, &game, programs.deep, exposure.grid, histogram.cells());
                });
                (samples, tried, steps) = (samples + taken, tried + walkers, steps + 1);
                if steps.is_multiple_of(SAMPLES_PER_BANKING / walkers)
                    && let Some(cell) = plotter.any_cell_hit(pick)
                {
                    histogram.bank(cell);
                }
                if steps.is_multiple_of(SAMPLES_PER_REPORT / walkers) {
                    progress((samples - reported) as f64 / exposure.samples as f64)?;
                    reported = samples;
                }
            }
        }
        Ok((histogram.finish(), samples))
    }
}

/// A game's [`Code`] with its numbers.
pub(super) struct Programs {
    pub deep: bool,
    pub xforms: Vec<Program>,
    pub finals: Vec<Program>,
}

impl Programs {
    pub fn new(game: &Game, tapes: &mut Tapes) -> Self {
        let Code { deep, xforms, finals } = tapes.code(game);
        let program = |(kernel, tape): (&Kernel, _)| Program::new(tape, &kernel.uniforms);
        let [xforms, finals] = [xforms, finals].map(|list| list.into_iter().map(program).collect());
        Self { deep, xforms, finals }
    }
}
