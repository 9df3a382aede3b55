//! The walkers in hand, on their way from memory through the tapes and back. All of a batch stays in the first cache.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use fearless_simd::{Level, dispatch, f32x4, f32x16, prelude::*, u32x16};

use super::escape::{escaped, restart};
use super::programs::Programs;
use super::splat::Splat;
use crate::formula::lanes::LANES;
use crate::formula::points::{BATCH, Row};
use crate::formula::{Flow, Machine, Program};
use crate::render::game::FINAL_SEED;
use crate::render::walk::Walk;

/// x, y, colour and the tag, side by side so that one move fetches a walker. For its depth: z, paint and hidden.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(16))]
pub(super) struct Walker(pub [f32; 4]);

/// By their slots.
pub(super) struct Walkers {
    pub flat: Vec<Walker>,
    /// Empty unless the tapes are deep.
    pub depths: Vec<Walker>,
}

impl Walkers {
    pub fn new(count: usize) -> Self {
        Self { flat: bytemuck::zeroed_vec(count), depths: Vec::new() }
    }

    pub fn count(&self) -> usize {
        self.flat.len()
    }

    pub fn set_deep(&mut self, deep: bool) {
        let [z, paint, hidden] = Flow::NEW;
        self.depths.resize(if deep { self.count() } else { 0 }, Walker([z, paint, hidden, 0.0]));
    }
}

/// The channels of a deep tape. The lens leaves the shade where z was.
pub(super) type Channels = [Row; 6];

#[derive(Default)]
pub(super) struct Batch {
    pub points: Box<Channels>,
    results: Box<Channels>,
    pub tags: Row,
    pub seeds: Row,
    /// What each counts for as a sample.
    pub weights: Row,
    /// Stands for the number that a depth does not have.
    spare: Row,
}

impl Batch {
    #[inline(always)]
    pub fn gather<S: Simd>(&mut self, simd: S, walkers: &Walkers, slots: &[u16; BATCH]) {
        let [x, y, color, z, paint, hidden] = &mut *self.points;
        gather(simd, &walkers.flat, slots, [x, y, color, &mut self.tags]);
        if !walkers.depths.is_empty() {
            gather(simd, &walkers.depths, slots, [z, paint, hidden, &mut self.spare]);
        }
    }

    /// A walker's seed is the step's plus its rank. With no `ranks`, they count up from `first`.
    #[inline(always)]
    pub fn seed<S: Simd>(&mut self, simd: S, seed: u32, first: usize, ranks: Option<&[u16; BATCH]>) {
        let Some(ranks) = ranks else {
            let mut seeds = u32x16::from_fn(simd, |lane| lane as u32) + seed.wrapping_add(first as u32);
            for block in &mut self.seeds.0[..BATCH / LANES] {
                block.store(f32x16::from_bits(seeds));
                seeds += LANES as u32;
            }
            return;
        };
        for (own, &rank) in self.seeds.numbers_mut().iter_mut().zip(ranks) {
            *own = f32::from_bits(seed.wrapping_add(rank.into()));
        }
    }

    /// Puts each walker at its rank.
    #[inline(always)]
    pub fn store<S: Simd>(&self, simd: S, walkers: &mut Walkers, first: usize, ranks: Option<&[u16; BATCH]>) {
        let [x, y, color, z, paint, hidden] = &*self.points;
        store(simd, [x, y, color, &self.tags], &mut walkers.flat, first, ranks);
        if !walkers.depths.is_empty() {
            store(simd, [z, paint, hidden, &self.spare], &mut walkers.depths, first, ranks);
        }
    }

    /// Ranges must come in order, since the results of one may run over into the next.
    pub fn apply(
        &mut self,
        level: Level,
        machine: &mut Machine,
        program: &Program,
        range: Range<usize>,
        splat: &mut Splat,
    ) {
        let (from, to) = ((&self.points[..], &self.seeds), &mut self.results[..]);
        dispatch!(level, simd => machine.transform(program, from, to, range, #[inline(always)] |cost| splat.work(simd, cost)));
    }

    /// Makes the results the points.
    pub fn take_results(&mut self) {
        std::mem::swap(&mut self.points, &mut self.results);
    }

    /// Takes some of the points through the final xforms and the lens. Gives the whole blocks that they are in.
    pub fn apply_finals(
        &mut self,
        level: Level,
        machine: &mut Machine,
        (programs, walk): (&Programs, Walk),
        range: Range<usize>,
        splat: &mut Splat,
    ) -> Range<usize> {
        let blocks = range.start / LANES..range.end.div_ceil(LANES);
        let range = blocks.start * LANES..blocks.end * LANES;
        for program in &programs.finals {
            for seed in &mut self.seeds.numbers_mut()[range.clone()] {
                *seed = f32::from_bits(seed.to_bits().wrapping_add(FINAL_SEED));
            }
            self.apply(level, machine, program, range.clone(), splat);
            self.take_results();
            if walk.recovers_finals {
                dispatch!(level, simd => self.recover(simd, walk, blocks.clone()));
            }
        }
        if programs.deep {
            let hidden = &self.points[5].numbers()[range.clone()];
            for (weight, &hidden) in self.weights.numbers_mut()[range.clone()].iter_mut().zip(hidden) {
                *weight = if hidden == 0.0 { *weight } else { 0.0 };
            }
        }
        range
    }

    #[inline(always)]
    fn recover<S: Simd>(&mut self, simd: S, walk: Walk, blocks: Range<usize>) {
        let [xs, ys, ..] = &mut *self.points;
        for block in blocks {
            let (x, y) = (xs.0[block].load(simd), ys.0[block].load(simd));
            let lost = escaped(x, y, walk);
            if lost.any_true() {
                let [x, y] = restart(lost, self.seeds.0[block].load(simd), [x, y], walk);
                xs.0[block].store(x);
                ys.0[block].store(y);
            }
        }
    }
}

#[inline(always)]
fn gather<S: Simd>(simd: S, walkers: &[Walker], slots: &[u16; BATCH], rows: [&mut Row; 4]) {
    assert!(usize::from(slots.iter().copied().fold(0, u16::max)) < walkers.len());
    let [first, second, third, fourth] = rows;
    for (at, slots) in slots.as_chunks::<4>().0.iter().enumerate() {
        let mut four = [f32x4::splat(simd, 0.0); 4];
        for (index, walker) in four.iter_mut().enumerate() {
            // SAFETY: all of the slots have just been checked at once.
            *walker =
                f32x4::load_array_ref(simd, &unsafe { walkers.get_unchecked(usize::from(slots[index])) }.0);
        }
        let [a, b, c, d] = transposed(four);
        a.store_slice(&mut first.numbers_mut()[4 * at..][..4]);
        b.store_slice(&mut second.numbers_mut()[4 * at..][..4]);
        c.store_slice(&mut third.numbers_mut()[4 * at..][..4]);
        d.store_slice(&mut fourth.numbers_mut()[4 * at..][..4]);
    }
}

#[inline(always)]
fn store<S: Simd>(
    simd: S,
    rows: [&Row; 4],
    walkers: &mut [Walker],
    first: usize,
    ranks: Option<&[u16; BATCH]>,
) {
    macro_rules! four {
        ($at:expr) => {
            transposed([
                f32x4::from_slice(simd, &rows[0].numbers()[4 * $at..][..4]),
                f32x4::from_slice(simd, &rows[1].numbers()[4 * $at..][..4]),
                f32x4::from_slice(simd, &rows[2].numbers()[4 * $at..][..4]),
                f32x4::from_slice(simd, &rows[3].numbers()[4 * $at..][..4]),
            ])
        };
    }
    match ranks {
        None => {
            for (at, places) in walkers[first..][..BATCH].as_chunks_mut::<4>().0.iter_mut().enumerate() {
                for (index, walker) in four!(at).iter().enumerate() {
                    walker.store_array(&mut places[index].0);
                }
            }
        }
        Some(ranks) => {
            for (at, ranks) in ranks.as_chunks::<4>().0.iter().enumerate() {
                for (index, walker) in four!(at).iter().enumerate() {
                    walker.store_array(&mut walkers[usize::from(ranks[index])].0);
                }
            }
        }
    }
}

#[inline(always)]
fn transposed<S: Simd>([a, b, c, d]: [f32x4<S>; 4]) -> [f32x4<S>; 4] {
    let ((ac_low, ac_high), (bd_low, bd_high)) = (a.interleave(c), b.interleave(d));
    let ((first, second), (third, fourth)) = (ac_low.interleave(bd_low), ac_high.interleave(bd_high));
    [first, second, third, fourth]
}
