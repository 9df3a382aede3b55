//! The walkers, and one step of the chaos game.
//!
//! A batch goes through several short passes, since a processor overlaps the turns of a short loop.

use fearless_simd::{f32x16, prelude::*, u32x16};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::bins::{Bins, Group, Walker};
use super::escape::{escaped, restart};
use super::finals::Finals;
use super::programs::Programs;
use super::splat::{Projection, Samples, Splat};
use crate::formula::lanes::{self, Block, LANES, join, split};
use crate::formula::{BLOCKS, Flow, Machine, Program};
use crate::render::game::Game;
use crate::render::walk::{CHECK_FUSE, CHECK_MASK, FUSE_MASK, REBIRTH_MASK, RESTART_DRAW, Recovery, Walk};

/// What one step of a pool works with.
pub(super) struct Iteration<'a> {
    pub game: &'a Game,
    pub programs: &'a Programs,
    pub projection: &'a Projection,
    pub key: u32,
    pub plots: bool,
    pub machine: &'a mut Machine,
    /// Gets the new points.
    pub samples: &'a mut Samples,
    /// Is finished on the way.
    pub splat: Splat<'a>,
}

pub(super) struct Pool {
    current: Bins,
    next: Bins,
    /// For each walker's number, the draw that picks its xform when the bins are laid out anew.
    deals: Vec<f32>,
    /// For each walker's number, the channels that only deep tapes have.
    depths: Vec<[f32; 3]>,
    pub finals: Finals,
    batch: Box<Batch>,
    /// The steps so far.
    age: u32,
}

/// What is known of the walkers in hand, beside the machine's registers.
#[derive(Default)]
struct Batch {
    tags: [Block; BLOCKS],
    /// What each counts for as a sample.
    weights: [Block; BLOCKS],
    /// The walkers as they leave, and the xforms that they go to.
    groups: [Group; BLOCKS],
    choices: [[u32; LANES]; BLOCKS],
    /// A bit for each walker that has been given a new place.
    moved: [u64; BLOCKS],
}

impl Pool {
    pub fn new(walkers: usize, walk: Walk, seed: u64) -> Self {
        let mut random = Pcg64Mcg::seed_from_u64(seed);
        let mut deals = Vec::new();
        let mut current = Bins::new(1, walkers);
        for number in 0..walkers as u32 {
            let [x, y] = [(); 2].map(|()| walk.range * random.random_range(-1.0..1.0));
            current.put([x, y, random.random(), f32::from_bits(number * (FUSE_MASK + 1))], 0);
            deals.push(random.random());
        }
        Self {
            current,
            next: Bins::new(1, walkers),
            deals,
            depths: vec![Flow::NEW; walkers],
            finals: Finals::new(walkers),
            batch: Box::default(),
            age: 0,
        }
    }

    /// Makes one bin for each of the game's xforms, if their number has changed.
    pub fn fit(&mut self, game: &Game) {
        let (bins, walkers) = (game.xforms.len(), self.deals.len());
        if bins == self.current.count() {
            return;
        }
        let old = std::mem::replace(&mut self.current, Bins::new(bins, walkers));
        self.next = Bins::new(bins, walkers);
        for (groups, count) in (0..old.count()).map(|bin| old.bin(bin)) {
            for walker in &bytemuck::cast_slice::<_, Walker>(groups)[..count] {
                let draw = self.deals[number(walker[3])];
                self.current.put(*walker, game.odds[0].partition_point(|&limit| draw >= limit));
            }
        }
    }

    /// Moves every walker once. Gives the number of samples: the walkers that are past their fuse, and were not put back.
    #[inline(always)]
    pub fn step<S: Simd>(&mut self, simd: S, step: Iteration) -> u64 {
        let Iteration { game, programs, projection, key, plots, machine, samples: landed, mut splat } = step;
        let (mut samples, projection) =
            (0, &Projection { color_offset: game.color_map.offset(key), ..*projection });
        self.next.clear();
        self.finals.clear();
        self.age = self.age.wrapping_add(1);
        splat.spread_over(self.deals.len().div_ceil(LANES) * (1 + programs.finals.len()));
        for (xform, program) in programs.xforms.iter().enumerate() {
            let (groups, mut remaining) = self.current.bin(xform);
            for groups in groups.chunks(BLOCKS) {
                let (batch, count) = (&mut *self.batch, remaining.min(BLOCKS * LANES));
                remaining -= count;
                batch.load(simd, groups, key, machine);
                if programs.deep {
                    batch.load_depths(&self.depths, groups.len(), machine);
                }
                splat.run(simd, machine, program, groups.len());
                // x stands in for a z that is not there, or is not checked.
                let made = [0, 1, 2, if programs.deep && game.walk.checks_z { 3 } else { 0 }]
                    .map(|channel| machine.output(program, channel));
                samples += batch.judge(simd, made, &machine.seeds, count, game, (xform, self.age));
                if programs.deep {
                    batch.keep_depths(&mut self.depths, count, machine, program);
                }
                if game.visibility[xform] > 0.0 && plots {
                    match programs.finals[..] {
                        [] => landed.push(
                            simd,
                            projection,
                            [made[0], made[1], made[2]],
                            [&batch.weights; 3],
                            groups.len(),
                        ),
                        _ => self.finals.push(machine, program, programs.deep, &batch.weights, count),
                    }
                }
                self.next.route(simd, &batch.groups, &batch.choices, count);
            }
        }
        self.finals.apply(simd, (programs, game.walk), machine, &mut splat, landed, projection);
        splat.finish(simd);
        std::mem::swap(&mut self.current, &mut self.next);
        samples.into()
    }
}

impl Batch {
    #[inline(always)]
    fn load<S: Simd>(&mut self, simd: S, groups: &[Group], key: u32, machine: &mut Machine) {
        let ([xs, ys, colors], seeds) = machine.inputs::<3>();
        for (block, group) in groups.iter().enumerate().take(BLOCKS) {
            let [x, y, color, tag] = split(simd, group);
            xs[block].store(x);
            ys[block].store(y);
            colors[block].store(color);
            self.tags[block].store(tag);
        }
        for (seed, tag) in seeds.iter_mut().zip(&self.tags[..groups.len()]) {
            seed.store(f32x16::from_bits(lanes::scramble((tag.load(simd).to_bits() | FUSE_MASK) ^ key)));
        }
    }

    fn load_depths(&self, depths: &[[f32; 3]], blocks: usize, machine: &mut Machine) {
        let ([_, _, _, inputs @ ..], _) = machine.inputs::<6>();
        for (block, tags) in self.tags[..blocks].iter().enumerate() {
            for (lane, &tag) in tags.0.iter().enumerate() {
                (0..3).for_each(|channel| inputs[channel][block].0[lane] = depths[number(tag)][channel]);
            }
        }
    }

    /// Works out the weights, and where the walkers go next. Gives the number of samples.
    #[inline(always)]
    fn judge<S: Simd>(
        &mut self,
        simd: S,
        [xs, ys, colors, zs]: [&[Block; BLOCKS]; 4],
        seeds: &[Block; BLOCKS],
        count: usize,
        game: &Game,
        (xform, age): (usize, u32),
    ) -> u32 {
        let walk = game.walk;
        let (blocks, odds) = (count.div_ceil(LANES).min(BLOCKS), game.odds_after(xform));
        let [visibility, nothing] = [f32x16::splat(simd, game.visibility[xform]), f32x16::splat(simd, 0.0)];
        for (choices, seed) in self.choices.iter_mut().zip(&seeds[..blocks]) {
            choose(seed.load(simd).to_bits(), odds).store_array(choices);
        }
        let (ranks, mut samples) = (u32x16::from_fn(simd, |lane| lane as u32), 0);
        for block in 0..blocks {
            let (mut x, mut y, mut color) =
                (xs[block].load(simd), ys[block].load(simd), colors[block].load(simd));
            let (seed, tag) = (seeds[block].load(simd).to_bits(), self.tags[block].load(simd).to_bits());
            let lost = escaped(x, y, walk) | escaped(x, zs[block].load(simd), walk);
            let ripe = (tag & FUSE_MASK).simd_eq(0);
            let mut shown = ripe & ranks.simd_lt((count - block * LANES) as u32);
            let aged = ripe & (seed & REBIRTH_MASK).simd_lt(walk.rebirth);
            let (mut reborn, mut moved) = (aged, aged);
            match walk.recovery {
                Recovery::AtOnce => {
                    shown &= !lost;
                    moved |= lost;
                }
                Recovery::AtCheck => {
                    reborn |= lost & (((tag >> FUSE_MASK.count_ones()) + age) & CHECK_MASK).simd_eq(0);
                    moved = reborn;
                }
                Recovery::Never => {}
            }
            samples += shown.to_bitmask().count_ones();
            self.weights[block].store(shown.select(visibility, nothing));

            let mut tag = ripe.select(tag, tag - 1);
            self.moved[block] = moved.to_bitmask();
            if self.moved[block] != 0 {
                [x, y] = restart(moved, seed, [x, y], walk);
                color = reborn.select(lanes::random(seed, RESTART_DRAW + 2), color);
                let fuse = aged.select(u32x16::splat(simd, walk.fuse), u32x16::splat(simd, CHECK_FUSE));
                tag = reborn.select((tag & !FUSE_MASK) | fuse, tag);
                let choices = &mut self.choices[block];
                reborn
                    .select(choose(seed, &game.odds[0]), u32x16::load_array_ref(simd, choices))
                    .store_array(choices);
            }
            join([x, y, color, f32x16::from_bits(tag)], &mut self.groups[block]);
        }
        samples
    }

    fn keep_depths(&self, depths: &mut [[f32; 3]], count: usize, machine: &Machine, program: &Program) {
        for block in 0..count.div_ceil(LANES) {
            let depth = [3, 4, 5].map(|channel| &machine.output(program, channel)[block]);
            let renewed = self.moved[block];
            for (lane, &tag) in self.tags[block].0.iter().enumerate().take(count - block * LANES) {
                depths[number(tag)] =
                    if (renewed >> lane) & 1 == 1 { Flow::NEW } else { depth.map(|channel| channel.0[lane]) };
            }
        }
    }
}

/// The number of the walker that has the bits of this tag.
fn number(tag: f32) -> usize {
    (tag.to_bits() / (FUSE_MASK + 1)) as usize
}

#[inline(always)]
fn choose<S: Simd>(seed: u32x16<S>, thresholds: &[f32]) -> u32x16<S> {
    let draw = lanes::fraction(seed);
    let mut choice = u32x16::splat(seed.simd, 0);
    for &threshold in thresholds {
        choice = draw.simd_ge(threshold).select(choice + 1, choice);
    }
    choice
}
