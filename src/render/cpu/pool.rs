//! The walkers, and one step of the chaos game.

use std::ops::Range;

use fearless_simd::{Level, dispatch};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::batch::{Batch, Walker, Walkers};
use super::fuse::Tag;
use super::programs::Programs;
use super::routing::{Route, Routing};
use super::samples::{Projection, Samples};
use super::splat::Splat;
use crate::formula::Machine;
use crate::formula::points::BATCH;
use crate::render::game::Game;
use crate::render::walk::{REBIRTH_MASK, Walk};

/// About the instructions for each point of gathering a batch, of storing it, and of projecting it.
const PASS_COST: usize = 20;

/// What one step of a pool works with.
pub(super) struct Iteration<'a> {
    pub game: &'a Game,
    pub programs: &'a Programs,
    /// All of the step's random numbers follow from it.
    pub key: u64,
    pub machine: &'a mut Machine,
    pub plot: Plot<'a>,
    /// Is finished on the way.
    pub splat: Splat<'a>,
}

/// What becomes of the visible points.
pub(super) enum Plot<'a> {
    Nowhere,
    Samples(&'a mut Samples, &'a Projection),
    /// Gets each one's place in its batch, and some that have no weight.
    Each(&'a mut dyn FnMut(&Batch, usize)),
}

pub(super) struct Pool {
    /// Before a step and after it.
    walkers: [Walkers; 2],
    routing: Routing,
    batch: Box<Batch>,
    /// The steps so far.
    age: u32,
    /// That of the last step, over which the next spreads its splat.
    cost: usize,
}

impl Pool {
    /// `count` is a multiple of a batch.
    pub fn new(count: usize, walk: Walk, seed: u64) -> Self {
        let random = &mut Pcg64Mcg::seed_from_u64(seed);
        let mut walkers = Walkers::new(count);
        for (walker, number) in walkers.flat.iter_mut().zip(0..) {
            *walker = newborn(walk, Tag::new(number), random);
        }
        Self {
            walkers: [walkers, Walkers::new(count)],
            routing: Routing::new(count, random),
            batch: Box::default(),
            age: 0,
            cost: 0,
        }
    }

    /// Moves every walker once. Gives the number of samples: the walkers that are past their fuse, and were not put back.
    pub fn step(&mut self, level: Level, step: Iteration) -> u64 {
        let Iteration { game, programs, key, machine, mut plot, mut splat } = step;
        let random = &mut Pcg64Mcg::seed_from_u64(key);
        let (seed, color_offset) = (random.random::<u32>(), game.color_map.offset(random.random()));
        self.restart_some(game.walk, &mut Pcg64Mcg::seed_from_u64(random.random()));
        self.walkers.iter_mut().for_each(|walkers| walkers.set_layout(programs.layout));
        self.batch.prepare(programs, self.walkers[0].count());
        self.age = self.age.wrapping_add(1);
        splat.spread_over(self.cost);

        let ([before, after], batch) = (&mut self.walkers, &mut *self.batch);
        let Route { mut runs, slots, ranks, rows } = self.routing.route(level, &programs.odds, random);
        let mut samples = 0;
        for (first, slots) in (0..).step_by(BATCH).zip(slots.as_chunks::<BATCH>().0) {
            let ranks = ranks.and_then(|ranks| ranks[first..].first_chunk::<BATCH>());
            dispatch!(level, simd => {
                batch.gather(simd, before, slots);
                batch.seed(simd, seed, first, ranks);
                splat.work(simd, PASS_COST * BATCH);
            });
            let (mut start, mut visible) = (0, None::<Range<usize>>);
            while start < BATCH {
                let (xform, end) = (runs[0].xform, BATCH.min(runs[0].end - first));
                batch.apply(level, machine, &programs.xforms[xform], start..end, &mut splat);
                batch.weights.numbers_mut()[start..end].fill(game.visibility[xform]);
                if game.visibility[xform] > 0.0 {
                    visible = Some(visible.map_or(start, |earlier| earlier.start)..end);
                }
                runs = &runs[usize::from(runs[0].end == first + end)..];
                start = end;
            }
            batch.take_results();
            let forget = |place: usize| rows[ranks.map_or(first + place, |ranks| ranks[place].into())] = 0;
            dispatch!(level, simd => {
                samples += batch.judge(simd, game.walk, programs.layout, self.age, forget);
                batch.store(simd, after, first, ranks);
                splat.work(simd, PASS_COST * BATCH);
            });
            let Some(visible) = visible.filter(|_| !matches!(plot, Plot::Nowhere)) else { continue };
            let visible = batch.apply_finals(level, machine, (programs, game.walk), visible, &mut splat);
            match &mut plot {
                Plot::Nowhere => {}
                Plot::Samples(samples, projection) => dispatch!(level, simd => {
                    samples.push(simd, projection, color_offset, batch, visible);
                    splat.work(simd, PASS_COST * BATCH);
                }),
                Plot::Each(look) => visible.for_each(|at| look(batch, at)),
            }
        }
        self.cost = splat.finish(level);
        self.walkers.swap(0, 1);
        samples
    }

    /// Slots change hands at random at every step, so a stretch of them is a fair sample of the walkers.
    fn restart_some(&mut self, walk: Walk, random: &mut Pcg64Mcg) {
        let walkers = &mut self.walkers[0];
        let (count, chance) = (walkers.count(), f64::from(walk.rebirth) / f64::from(REBIRTH_MASK + 1));
        let (first, due) =
            (random.random_range(0..count), (count as f64 * chance + random.random::<f64>()) as usize);
        for slot in (first..count).chain(0..first).take(due) {
            let tag = Tag::from(walkers.flat[slot].0[3]);
            let fresh = newborn(walk, tag.with_fuse(walk.fuse), random);
            if tag.has_been_plotted() {
                walkers.flat[slot] = fresh;
                walkers.renew(slot);
                self.routing.forget(slot);
            }
        }
    }
}

/// The square that walkers start in is cut into as many cells as a batch has walkers, and each has its own. So where
/// the start decides what a walker draws, as in a flame with two basins, each basin gets its due share in every frame.
fn newborn(walk: Walk, tag: Tag, random: &mut Pcg64Mcg) -> Walker {
    const SIDE: u32 = BATCH.isqrt() as u32;
    let [x, y] = [tag.number(), tag.number() / SIDE]
        .map(|cell| walk.range * (2.0 * ((cell % SIDE) as f32 + random.random::<f32>()) / SIDE as f32 - 1.0));
    Walker([x, y, random.random(), tag.into()])
}
