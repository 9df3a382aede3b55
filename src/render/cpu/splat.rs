//! Adds samples to the histogram.
//!
//! Most of a sample's cost is the wait for its cell to come from memory. So one step's samples are added during the
//! next, a few at a time and evenly over its work, and each cell is prefetched well before its turn.

use std::ops::Range;

use fearless_simd::{Level, dispatch, f32x4, prelude::*};

use super::histogram::Cell;
use super::samples::{AHEAD, Extras, Samples};
use crate::formula::lanes::prefetch;
use crate::render::game::Game;

/// The samples that are added at a time.
const GROUP: usize = 8;
/// The binary places of a rate.
const FRACTION: u32 = 24;

pub(super) struct Splat<'a> {
    samples: &'a Samples,
    game: &'a Game,
    histogram: &'a mut [Cell],
    /// Those of the samples.
    cells: &'a [u32],
    colors: &'a [u32],
    next: usize,
    /// The cost of the work so far, and the samples for each unit of it.
    cost: u64,
    rate: u64,
}

impl<'a> Splat<'a> {
    pub fn new(samples: &'a Samples, game: &'a Game, histogram: &'a mut [Cell]) -> Self {
        assert!(samples.fit(histogram.len(), game.color_map.colors.len()));
        let (cells, colors) = (samples.doubled_cells(), samples.doubled_colors());
        cells[..AHEAD.min(samples.count())].iter().for_each(|&cell| prefetch(histogram, cell as usize / 2));
        Self { samples, game, histogram, cells, colors, next: 0, cost: 0, rate: 0 }
    }

    /// It will be done when work of this cost is.
    pub fn spread_over(&mut self, cost: usize) {
        self.rate =
            ((self.samples.count() as u64) << FRACTION) / cost.max(self.samples.count()).max(1) as u64;
    }

    /// Adds the samples that are due after work of this cost.
    #[inline(always)]
    pub fn work<S: Simd>(&mut self, simd: S, cost: usize) {
        self.cost += cost as u64;
        let due = ((self.cost * self.rate) >> FRACTION) as usize;
        self.add_groups(simd, due.min(self.samples.count()));
    }

    /// Gives the cost of the work that it was told of.
    pub fn finish(mut self, level: Level) -> usize {
        dispatch!(level, simd => self.add_groups(simd, self.samples.count()));
        self.add_each(self.next..self.samples.count());
        self.cost as usize
    }

    #[inline(always)]
    fn add_groups<S: Simd>(&mut self, simd: S, due: usize) {
        let range = self.next..due - due % GROUP;
        if range.is_empty() {
            return;
        }
        self.next = range.end;
        // Each kind gets a loop of its own.
        match self.samples.kind() {
            Extras::None => self.add(simd, Extras::None, range),
            Extras::Weight => self.add(simd, Extras::Weight, range),
            Extras::Looks => self.add(simd, Extras::Looks, range),
        }
    }

    #[inline(always)]
    fn add<S: Simd>(&mut self, simd: S, kind: Extras, range: Range<usize>) {
        let (cells, later) =
            (&self.cells[range.clone()], &self.cells[range.start + AHEAD..range.end + AHEAD]);
        let halves: &mut [[f32; 2]] = bytemuck::cast_slice_mut(self.histogram);
        let palette: &[[f32; 2]] = bytemuck::cast_slice(&self.game.color_map.colors);
        let (colors, later) =
            (self.colors[range.clone()].as_chunks::<GROUP>().0, later.as_chunks::<GROUP>().0);
        for (group, cells) in cells.as_chunks::<GROUP>().0.iter().enumerate() {
            let (colors, later) = (&colors[group], &later[group]);
            let mut extras = [&[0.0; GROUP]; 3];
            for (extra, own) in extras[..kind as usize].iter_mut().enumerate() {
                *own = &self.samples.extras()[extra].as_chunks().0[range.start / GROUP + group];
            }
            for at in 0..GROUP {
                prefetch(halves, later[at] as usize);
                // SAFETY: the indices are twice those of a cell and a colour, and `new` checked that all are in range.
                let (cell, color) = unsafe {
                    (
                        &mut *halves.as_mut_ptr().add(cells[at] as usize).cast::<Cell>(),
                        *palette.as_ptr().add(colors[at] as usize).cast::<Cell>(),
                    )
                };
                let light = kind.light(self.game, color, [&extras[0][at], &extras[1][at], &extras[2][at]]);
                (f32x4::load_array(simd, light) + f32x4::load_array_ref(simd, cell)).store_array(cell);
            }
        }
    }

    fn add_each(&mut self, range: Range<usize>) {
        for sample in range {
            prefetch(self.histogram, self.cells[sample + AHEAD] as usize / 2);
            let (cell, light) =
                (&mut self.histogram[self.cells[sample] as usize / 2], self.samples.light(self.game, sample));
            *cell = std::array::from_fn(|channel| cell[channel] + light[channel]);
        }
    }
}
