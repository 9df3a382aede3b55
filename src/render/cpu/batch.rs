//! The walkers in hand, on their way from memory through the tapes and back. All of a batch stays in the first cache.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use fearless_simd::{Level, dispatch, f32x4, f32x16, prelude::*, u32x16};

use super::escape::{escaped, restart};
use super::programs::{Programs, Routine};
use super::splat::Splat;
use super::states::States;
use crate::formula::lanes::LANES;
use crate::formula::points::{BATCH, Row};
use crate::formula::{Channel, Layout, Machine};
use crate::render::game::FINAL_SEED;
use crate::render::walk::Walk;

/// Four of a walker's numbers, side by side so that one move fetches them.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(16))]
pub(super) struct Walker(pub [f32; 4]);

/// The channels that lie beside the tag.
const FLAT: usize = Layout::FLAT.count();

/// By their slots.
pub(super) struct Walkers {
    /// x, y, colour and the tag.
    pub flat: Vec<Walker>,
    /// For each four of the channels after those.
    deep: Vec<Vec<Walker>>,
}

impl Walkers {
    pub fn new(count: usize) -> Self {
        Self { flat: bytemuck::zeroed_vec(count), deep: Vec::new() }
    }

    pub fn count(&self) -> usize {
        self.flat.len()
    }

    pub fn set_layout(&mut self, layout: Layout) {
        let groups = (layout.count() - FLAT).div_ceil(4);
        self.deep.truncate(groups);
        for group in self.deep.len()..groups {
            self.deep.push(vec![Self::new_group(group); self.count()]);
        }
    }

    /// Gives a walker a new point's channels, beyond the flat ones.
    pub fn renew(&mut self, slot: usize) {
        for (group, walkers) in self.deep.iter_mut().enumerate() {
            walkers[slot] = Self::new_group(group);
        }
    }

    fn new_group(group: usize) -> Walker {
        Walker(std::array::from_fn(|part| Layout::new_value(FLAT + 4 * group + part)))
    }
}

#[derive(Default)]
pub(super) struct Batch {
    /// A row for each channel, and then some for the state of one kernel. The lens leaves the shade where z was.
    pub points: Vec<Row>,
    results: Vec<Row>,
    pub tags: Row,
    pub seeds: Row,
    /// What each counts for as a sample.
    pub weights: Row,
    states: States,
    channels: usize,
}

impl Batch {
    /// For a pool of so many walkers.
    pub fn prepare(&mut self, programs: &Programs, walkers: usize) {
        let rows = (Layout::FULL.count() + programs.state.count).next_multiple_of(4) + FLAT;
        if self.points.len() < rows {
            [self.points, self.results] = [(); 2].map(|()| vec![Row::default(); rows]);
        }
        self.channels = programs.layout.count();
        self.states.prepare(&programs.state, walkers);
    }

    #[inline(always)]
    pub fn row(&self, channel: Channel) -> &Row {
        &self.points[channel as usize]
    }

    /// The flat channels, and the rows after them.
    #[inline(always)]
    pub fn rows_mut(points: &mut [Row]) -> (&mut [Row; FLAT], &mut [Row]) {
        points.split_first_chunk_mut().expect("the batch has been prepared")
    }

    #[inline(always)]
    pub fn gather<S: Simd>(&mut self, simd: S, walkers: &Walkers, slots: &[u16; BATCH]) {
        let ([x, y, color], rest) = Self::rows_mut(&mut self.points);
        gather(simd, &walkers.flat, slots, [x, y, color, &mut self.tags]);
        for (group, [first, second, third, fourth]) in walkers.deep.iter().zip(rest.as_chunks_mut().0) {
            gather(simd, group, slots, [first, second, third, fourth]);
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
    pub fn store<S: Simd>(
        &mut self,
        simd: S,
        walkers: &mut Walkers,
        first: usize,
        ranks: Option<&[u16; BATCH]>,
    ) {
        let ([x, y, color], rest) = Self::rows_mut(&mut self.points);
        store(simd, [x, y, color, &self.tags], &mut walkers.flat, first, ranks);
        for (group, [a, b, c, d]) in walkers.deep.iter_mut().zip(rest.as_chunks().0) {
            store(simd, [a, b, c, d], group, first, ranks);
        }
    }

    /// Ranges must come in order, since the results of one may run over into the next.
    pub fn apply(
        &mut self,
        level: Level,
        machine: &mut Machine,
        Routine { program, state }: &Routine,
        range: Range<usize>,
        splat: &mut Splat,
    ) {
        if !state.is_empty() {
            self.states.load(state.clone(), &self.tags, range.clone(), &mut self.points[self.channels..]);
        }
        let (from, to, own) = ((&self.points[..], &self.seeds), &mut self.results[..], range.clone());
        dispatch!(level, simd => machine.transform(program, from, to, own, #[inline(always)] |cost| splat.work(simd, cost)));
        if !state.is_empty() {
            self.states.store(state.clone(), &self.tags, range, &self.results[self.channels..]);
        }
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
        if programs.is_projected {
            let areas = &self.points[Channel::Hidden as usize].numbers()[range.clone()];
            for (weight, &area) in self.weights.numbers_mut()[range.clone()].iter_mut().zip(areas) {
                *weight *= area;
            }
        } else if programs.layout.is_deep() {
            let hidden = &self.points[Channel::Hidden as usize].numbers()[range.clone()];
            for (weight, &hidden) in self.weights.numbers_mut()[range.clone()].iter_mut().zip(hidden) {
                *weight = if hidden == 0.0 { *weight } else { 0.0 };
            }
        }
        range
    }

    #[inline(always)]
    fn recover<S: Simd>(&mut self, simd: S, walk: Walk, blocks: Range<usize>) {
        let ([xs, ys, _], _) = Self::rows_mut(&mut self.points);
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
