//! The walkers, kept in one bin for each xform so that a step runs each xform over a contiguous run.

use fearless_simd::{f32x16, mask32x16, prelude::*, u32x16};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::plot::Plotter;
use super::worker::Programs;
use crate::formula::lanes::{self, Block, LANES};
use crate::formula::{BLOCKS, Flow, Machine};
use crate::render::game::{ESCAPE, FUSE, Game, REBIRTH, RESTART_DRAW};

/// x, y, colour and the bits of the tag, side by side so that one move takes a walker to its next bin.
type Walker = [f32; 4];

/// Sixteen walkers.
type Group = [Block; 4];

struct Bins {
    groups: Vec<Group>,
    /// Groups from one bin to the next. Any bin can hold the whole pool.
    stride: usize,
    /// The index of the walker after each bin's last.
    ends: Vec<usize>,
}

impl Bins {
    fn new(bins: usize, walkers: usize) -> Self {
        // An odd stride spreads the bins over the cache's sets.
        let stride = walkers.div_ceil(LANES) | 1;
        let mut empty = Self { groups: bytemuck::zeroed_vec(bins * stride), stride, ends: vec![0; bins] };
        empty.clear();
        empty
    }

    fn clear(&mut self) {
        self.ends.iter_mut().enumerate().for_each(|(bin, end)| *end = bin * self.stride * LANES);
    }

    /// The groups of a bin, and how many walkers they hold.
    fn bin(&self, bin: usize) -> (&[Group], usize) {
        let count = self.ends[bin] - bin * self.stride * LANES;
        (&self.groups[bin * self.stride..][..count.div_ceil(LANES)], count)
    }

    #[inline(always)]
    fn route(&mut self, walkers: &[Walker], bins: &[u32]) {
        let (slots, ends): (&mut [Walker], _) =
            (bytemuck::cast_slice_mut(&mut self.groups), &mut self.ends[..]);
        for (walker, &bin) in walkers.iter().zip(bins) {
            let end = ends[bin as usize];
            ends[bin as usize] = end + 1;
            slots[end] = *walker;
        }
    }
}

pub(super) struct Pool {
    current: Bins,
    next: Bins,
    /// For each walker's number, the draw that picks its xform when the bins are laid out anew.
    deals: Vec<f32>,
    /// For each walker's number, the channels that only deep tapes have.
    depths: Vec<[f32; 3]>,
    /// The batch that is on its way to `next`, and the bins that its walkers chose.
    moving: [Group; BLOCKS],
    choices: [[u32; LANES]; BLOCKS],
}

impl Pool {
    pub fn new(walkers: usize, seed: u64) -> Self {
        let mut random = Pcg64Mcg::seed_from_u64(seed);
        let mut deals = Vec::new();
        let mut current = Bins::new(1, walkers);
        for number in 0..walkers as u32 {
            let [x, y] = [(); 2].map(|()| random.random_range(-1.0..1.0));
            current.route(&[[x, y, random.random(), f32::from_bits(number * (FUSE + 1))]], &[0]);
            deals.push(random.random());
        }
        Self {
            current,
            next: Bins::new(1, walkers),
            deals,
            depths: vec![Flow::NEW; walkers],
            moving: Default::default(),
            choices: Default::default(),
        }
    }

    /// Makes one bin for each of the game's xforms, if their number has changed.
    pub fn fit(&mut self, game: &Game) {
        let (bins, walkers) = (game.xforms.len(), self.deals.len());
        if bins == self.current.ends.len() {
            return;
        }
        let old = std::mem::replace(&mut self.current, Bins::new(bins, walkers));
        self.next = Bins::new(bins, walkers);
        for (groups, count) in (0..old.ends.len()).map(|bin| old.bin(bin)) {
            for walker in &bytemuck::cast_slice::<_, Walker>(groups)[..count] {
                let draw = self.deals[(walker[3].to_bits() / (FUSE + 1)) as usize];
                self.current
                    .route(&[*walker], &[game.odds[0].partition_point(|&limit| draw >= limit) as u32]);
            }
        }
    }

    /// Moves every walker once and leaves the new points in `plotter`. Gives the number of samples:
    /// the walkers that neither escaped nor are hidden.
    #[inline(always)]
    pub fn step<S: Simd>(
        &mut self,
        simd: S,
        game: &Game,
        programs: &Programs,
        machine: &mut Machine,
        key: u32,
        plotter: &mut Plotter,
    ) -> u64 {
        let mut samples = 0;
        let mut tags = [u32x16::splat(simd, 0); BLOCKS];
        self.next.clear();
        plotter.clear();
        for (xform, program) in programs.xforms.iter().enumerate() {
            let (groups, mut remaining) = self.current.bin(xform);
            let (odds, visibility) = (game.odds_after(xform), game.visibility[xform]);
            for batch in groups.chunks(BLOCKS) {
                let count = remaining.min(BLOCKS * LANES);
                remaining -= count;
                let (inputs, seeds) = machine.inputs::<6>();
                for (block, group) in batch.iter().enumerate() {
                    let [x, y, color, tag] = split(simd, group);
                    inputs[0][block].store(x);
                    inputs[1][block].store(y);
                    inputs[2][block].store(color);
                    tags[block] = tag.to_bits();
                    if programs.deep {
                        for (lane, &tag) in tags[block].as_slice().iter().enumerate() {
                            let depth = self.depths[(tag / (FUSE + 1)) as usize];
                            (0..3).for_each(|channel| inputs[3 + channel][block].0[lane] = depth[channel]);
                        }
                    }
                    seeds[block].store(f32x16::from_bits(lanes::scramble((tags[block] | FUSE) ^ key)));
                }
                machine.run(program, batch.len());

                for (block, &tag) in tags[..batch.len()].iter().enumerate() {
                    let live = (count - block * LANES).min(LANES);
                    let seed = machine.seeds[block].load(simd).to_bits();
                    let mut x = machine.output(program, 0, block).load(simd);
                    let mut y = machine.output(program, 1, block).load(simd);
                    let mut color = machine.output(program, 2, block).load(simd);

                    let (mut lost, ripe) = (escaped(x, y), (tag & FUSE).simd_eq(0));
                    let reborn = (seed & REBIRTH.0).simd_lt(REBIRTH.1);
                    if programs.deep {
                        let depth = [3, 4, 5].map(|channel| machine.output(program, channel, block));
                        lost |= escaped(depth[0].load(simd), x);
                        let renewed = (lost | reborn).to_bitmask();
                        for (lane, &tag) in tag.as_slice()[..live].iter().enumerate() {
                            self.depths[(tag / (FUSE + 1)) as usize] = if (renewed >> lane) & 1 == 1 {
                                Flow::NEW
                            } else {
                                depth.map(|channel| channel.0[lane])
                            };
                        }
                        plotter.set_depth(depth);
                    }
                    let shown = ripe & !lost;
                    samples += (shown.to_bitmask() & ((1 << live) - 1)).count_ones();
                    if visibility > 0.0 {
                        let weight = shown.select(f32x16::splat(simd, visibility), f32x16::splat(simd, 0.0));
                        plotter.push([x, y, color, weight, f32x16::from_bits(seed)], live);
                    }

                    let mut tag = ripe.select(tag, tag - 1);
                    let mut choice = choose(seed, odds);
                    if (lost | reborn).any_true() {
                        [x, y] = restart(lost | reborn, seed, [x, y]);
                        color = reborn.select(lanes::random(seed, RESTART_DRAW + 2), color);
                        tag = reborn.select(tag | FUSE, tag);
                        choice = reborn.select(choose(seed, &game.odds[0]), choice);
                    }
                    join([x, y, color, f32x16::from_bits(tag)], &mut self.moving[block]);
                    choice.store_array(&mut self.choices[block]);
                }
                self.next.route(&bytemuck::cast_slice(&self.moving)[..count], self.choices.as_flattened());
            }
        }
        std::mem::swap(&mut self.current, &mut self.next);
        samples.into()
    }
}

/// True also for NaN.
#[inline(always)]
pub(super) fn escaped<S: Simd>(x: f32x16<S>, y: f32x16<S>) -> mask32x16<S> {
    !(x.abs().simd_le(ESCAPE) & y.abs().simd_le(ESCAPE))
}

/// Moves the chosen points to random places from -1 to 1.
#[inline(always)]
pub(super) fn restart<S: Simd>(
    which: mask32x16<S>,
    seed: u32x16<S>,
    [x, y]: [f32x16<S>; 2],
) -> [f32x16<S>; 2] {
    [
        which.select(lanes::random(seed, RESTART_DRAW).mul_sub(2.0, 1.0), x),
        which.select(lanes::random(seed, RESTART_DRAW + 1).mul_sub(2.0, 1.0), y),
    ]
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

/// One vector for each of a walker's four numbers.
#[inline(always)]
pub(super) fn split<S: Simd>(simd: S, group: &Group) -> [f32x16<S>; 4] {
    let (even_low, odd_low) = group[0].load(simd).deinterleave(group[1].load(simd));
    let (even_high, odd_high) = group[2].load(simd).deinterleave(group[3].load(simd));
    let ((first, third), (second, fourth)) =
        (even_low.deinterleave(even_high), odd_low.deinterleave(odd_high));
    [first, second, third, fourth]
}

/// The inverse of [`split`].
#[inline(always)]
pub(super) fn join<S: Simd>([first, second, third, fourth]: [f32x16<S>; 4], group: &mut Group) {
    let ((even_low, even_high), (odd_low, odd_high)) = (first.interleave(third), second.interleave(fourth));
    let (low, high) = (even_low.interleave(odd_low), even_high.interleave(odd_high));
    group[0].store(low.0);
    group[1].store(low.1);
    group[2].store(high.0);
    group[3].store(high.1);
}
