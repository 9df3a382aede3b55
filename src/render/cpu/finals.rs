//! Gathers a step's points, and takes them through the final xforms and the lens in full batches.

use fearless_simd::{f32x16, prelude::*};

use super::escape::{escaped, restart};
use super::programs::Programs;
use super::splat::{Projection, Samples, Splat};
use crate::formula::lanes::{Block, LANES};
use crate::formula::{BLOCKS, Machine, Program};
use crate::render::game::FINAL_SEED;
use crate::render::walk::Walk;

/// Places among the lists, which start with the channels of a deep tape. The lens leaves the shade where z was.
const WEIGHT: usize = 6;
const SEED: usize = 7;
/// A point beyond this is in no picture.
const FARTHEST: f32 = 1e10;
const BATCH: usize = BLOCKS * LANES;

pub(super) struct Finals {
    lists: [Vec<[Block; BLOCKS]>; 8],
    count: usize,
}

impl Finals {
    pub fn new(walkers: usize) -> Self {
        Self { lists: std::array::from_fn(|_| bytemuck::zeroed_vec(walkers / BATCH + 2)), count: 0 }
    }

    pub fn clear(&mut self) {
        self.count = 0;
    }

    /// Takes the first `count` points that `program` has just made.
    #[inline(always)]
    pub fn push(
        &mut self,
        machine: &Machine,
        program: &Program,
        deep: bool,
        weights: &[Block; BLOCKS],
        count: usize,
    ) {
        let outputs = (0..channels(deep)).map(|channel| (channel, machine.output(program, channel)));
        for (list, blocks) in outputs.chain([(WEIGHT, weights), (SEED, &machine.seeds)]) {
            let places =
                bytemuck::cast_slice_mut::<_, f32>(&mut self.lists[list])[self.count..].as_chunks_mut().0;
            for (place, block) in places.iter_mut().zip(&blocks[..count.div_ceil(LANES)]) {
                *place = block.0;
            }
        }
        self.count += count;
    }

    /// The places of the points that can be seen.
    pub fn visible(&self) -> impl Iterator<Item = [f32; 2]> {
        let [x, y, weight] = [0, 1, WEIGHT].map(|list| bytemuck::cast_slice::<_, f32>(&self.lists[list]));
        let points = (0..self.count).filter(|&at| weight[at] > 0.0).map(|at| [x[at], y[at]]);
        points.filter(|point| point.iter().all(|side| side.abs() <= FARTHEST))
    }

    /// Leaves the points in its own lists, and those that land in `samples`.
    #[inline(always)]
    pub fn apply<S: Simd>(
        &mut self,
        simd: S,
        (programs, walk): (&Programs, Walk),
        machine: &mut Machine,
        splat: &mut Splat,
        samples: &mut Samples,
        projection: &Projection,
    ) {
        let channels = channels(programs.deep);
        // The lanes after the last point get no weight.
        bytemuck::cast_slice_mut(&mut self.lists[WEIGHT])[self.count..][..LANES].fill(0.0_f32);
        for batch in 0..self.count.div_ceil(BATCH) {
            let blocks = (self.count - batch * BATCH).div_ceil(LANES).min(BLOCKS);
            let mut lists = self.lists.each_mut().map(|list| &mut list[batch]);
            for (program, number) in programs.finals.iter().zip(1..) {
                let (inputs, seeds) = machine.inputs::<6>();
                inputs.iter_mut().zip(&lists[..channels]).for_each(|(input, list)| *input = **list);
                for (seed, own) in seeds.iter_mut().zip(&lists[SEED][..blocks]) {
                    seed.store(f32x16::from_bits(own.load(simd).to_bits() + FINAL_SEED.wrapping_mul(number)));
                }
                splat.run(simd, machine, program, blocks);
                (2..channels).for_each(|channel| *lists[channel] = *machine.output(program, channel));
                let [xs, ys] = [0, 1].map(|channel| machine.output(program, channel));
                for block in 0..blocks {
                    let (mut x, mut y) = (xs[block].load(simd), ys[block].load(simd));
                    let lost = escaped(x, y, walk);
                    if walk.recovers_finals && lost.any_true() {
                        [x, y] = restart(lost, machine.seeds[block].load(simd).to_bits(), [x, y], walk);
                    }
                    lists[0][block].store(x);
                    lists[1][block].store(y);
                }
            }
            let [xs, ys, colors, shades, paints, hidden, weights, _] = lists;
            for (weight, hidden) in weights.iter_mut().zip(hidden).take_while(|_| programs.deep) {
                weight.store(
                    hidden.load(simd).simd_eq(0.0).select(weight.load(simd), f32x16::splat(simd, 0.0)),
                );
            }
            samples.push(simd, projection, [xs, ys, colors], [weights, shades, paints], blocks);
        }
    }
}

fn channels(deep: bool) -> usize {
    if deep { 6 } else { 3 }
}
