//! Samples on their way to the histogram.
//!
//! Most of a sample's cost is the wait for its cell to come from memory. So one step's samples wait for the next
//! step, in which each run of a tape fetches the cells of some, and they are added after it.

use fearless_simd::{f32x4, i32x16, mask32x16, prelude::*};

use super::histogram::Cell;
use crate::formula::lanes::{Block, LANES, prefetch};
use crate::formula::{BLOCKS, Machine, PrefetchList, Program};
use crate::render::game::Game;
use crate::render::grid::Grid;

/// What a game's samples have beside a cell and a place in the palette.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Extras {
    None = 0,
    Weight = 1,
    /// A weight, a shade and a paint.
    Looks = 3,
}

/// The points of one step that land on the grid.
pub(super) struct Samples {
    cells: Vec<u32>,
    colors: Vec<u32>,
    /// The weights, shades and paints.
    extras: [Vec<f32>; 3],
    count: usize,
}

impl Samples {
    pub fn new(walkers: usize) -> Self {
        let room = walkers + LANES;
        Self {
            cells: vec![0; room],
            colors: vec![0; room],
            extras: std::array::from_fn(|_| vec![0.0; room]),
            count: 0,
        }
    }

    pub fn clear(&mut self) {
        self.count = 0;
    }

    /// One of their cells, each sample being as likely as the next.
    pub fn any_cell(&self, random: u32) -> Option<u32> {
        (random as usize).checked_rem(self.count).map(|sample| self.cells[sample])
    }

    /// Takes the points that have a weight and land on the grid.
    #[inline(always)]
    pub fn push<S: Simd>(
        &mut self,
        simd: S,
        projection: &Projection,
        [xs, ys, colors]: [&[Block; BLOCKS]; 3],
        extras: [&[Block; BLOCKS]; 3],
        blocks: usize,
    ) {
        let Projection {
            cell_from_world: [a, b, c, d, e, f],
            width,
            height,
            color_scale,
            color_offset,
            last_color,
            ..
        } = *projection;
        let mut landings = [mask32x16::splat(simd, false); BLOCKS];
        let mut starts = [self.count; BLOCKS + 1];
        for block in 0..blocks.min(BLOCKS) {
            let (x, y) = (xs[block].load(simd), ys[block].load(simd));
            let (column, row) = (x.mul_add(a, y.mul_add(b, c)), x.mul_add(d, y.mul_add(e, f)));
            let across = column.simd_ge(0.0) & column.simd_lt(width as f32);
            let lands =
                across & row.simd_ge(0.0) & row.simd_lt(height) & extras[0][block].load(simd).simd_gt(0.0);
            let cell = row.to_int::<i32x16<S>>() * width + column.to_int::<i32x16<S>>();
            cell.compress(lands).cast_unsigned().store_slice(&mut self.cells[starts[block]..][..LANES]);
            (landings[block], starts[block + 1]) =
                (lands, starts[block] + lands.to_bitmask().count_ones() as usize);
        }
        self.count = starts[blocks];
        for block in 0..blocks.min(BLOCKS) {
            // Clamping the whole number catches whatever a NaN became.
            let index = colors[block].load(simd).mul_add(color_scale, color_offset).min(last_color as f32);
            let index = index.to_int::<i32x16<S>>().clamp(0, last_color).compress(landings[block]);
            index.cast_unsigned().store_slice(&mut self.colors[starts[block]..][..LANES]);
        }
        for (list, values) in self.extras.iter_mut().zip(extras).take(projection.extras as usize) {
            for block in 0..blocks {
                values[block]
                    .load(simd)
                    .compress(landings[block])
                    .store_slice(&mut list[starts[block]..][..LANES]);
            }
        }
    }

    /// Each one's cell, and what it adds.
    pub fn each(&self, game: &Game, extras: Extras, mut take: impl FnMut(u32, Cell)) {
        (0..self.count).for_each(|sample| take(self.cells[sample], self.light(game, extras, sample)));
    }

    #[inline(always)]
    fn light(&self, game: &Game, extras: Extras, sample: usize) -> Cell {
        let (mut color, [weights, shades, paints]) =
            (game.color_map.colors[self.colors[sample] as usize], &self.extras);
        if extras == Extras::Looks {
            let level = |shift: u32| ((paints[sample] as u32 >> shift) & 255) as f32 * game.paint_gain;
            if paints[sample] >= 0.0 {
                color = [level(16), level(8), level(0), 1.0];
            }
            // A shade that is not a number counts as none.
            let shade = if shades[sample] > 0.0 { shades[sample] } else { 0.0 };
            color = std::array::from_fn(|channel| {
                game.fog[channel] + shade * (color[channel] - game.fog[channel])
            });
        }
        if extras == Extras::None { color } else { color.map(|channel| channel * weights[sample]) }
    }
}

/// How points become samples.
#[derive(Clone, Copy)]
pub(super) struct Projection {
    pub cell_from_world: [f32; 6],
    pub width: i32,
    pub height: f32,
    pub color_scale: f32,
    /// Each step has its own.
    pub color_offset: f32,
    pub last_color: i32,
    pub extras: Extras,
}

impl Projection {
    pub fn new(game: &Game, deep: bool, grid: Grid) -> Self {
        let is_weighted = game.visibility.iter().any(|&weight| weight != 0.0 && weight != 1.0);
        let extras = if deep {
            Extras::Looks
        } else if is_weighted {
            Extras::Weight
        } else {
            Extras::None
        };
        Self {
            cell_from_world: game.cell_from_world,
            width: grid.width as i32,
            height: grid.height as f32,
            color_scale: game.color_map.scale,
            color_offset: 0.0,
            last_color: game.color_map.colors.len() as i32 - 1,
            extras,
        }
    }
}

/// The adding of some samples to a histogram.
pub(super) struct Splat<'a> {
    samples: &'a Samples,
    game: &'a Game,
    extras: Extras,
    histogram: &'a mut [Cell],
    next: usize,
    /// Samples for each block that a tape runs over.
    share: f32,
}

impl<'a> Splat<'a> {
    pub fn new(samples: &'a Samples, game: &'a Game, extras: Extras, histogram: &'a mut [Cell]) -> Self {
        Self { samples, game, extras, histogram, next: 0, share: 1.0 }
    }

    /// It will be done when tapes have run over so many blocks.
    pub fn spread_over(&mut self, blocks: usize) {
        self.share = self.samples.count as f32 / blocks as f32;
    }

    /// Runs a program, and adds some samples.
    #[inline(always)]
    pub fn run<S: Simd>(&mut self, simd: S, machine: &mut Machine, program: &Program, blocks: usize) {
        let end = (self.next + (blocks as f32 * self.share) as usize + 1).min(self.samples.count);
        machine.run_with(
            program,
            blocks,
            PrefetchList { table: self.histogram, places: &self.samples.cells[self.next..end] },
        );
        self.add_until(simd, end);
    }

    #[inline(always)]
    pub fn finish<S: Simd>(mut self, simd: S) {
        for cells in self.samples.cells[self.next..self.samples.count].chunks(4 * LANES) {
            cells.iter().for_each(|&cell| prefetch(self.histogram, cell as usize));
            self.add_until(simd, self.next + cells.len());
        }
    }

    #[inline(always)]
    fn add_until<S: Simd>(&mut self, simd: S, end: usize) {
        let range = std::mem::replace(&mut self.next, end)..end;
        let (histogram, palette) = (&mut *self.histogram, &self.game.color_map.colors[..]);
        let cells = &self.samples.cells[range.clone()];
        if self.extras == Extras::None {
            for (&cell, &color) in cells.iter().zip(&self.samples.colors[range]) {
                add(simd, &mut histogram[cell as usize], palette[color as usize]);
            }
        } else {
            for (&cell, sample) in cells.iter().zip(range) {
                add(simd, &mut histogram[cell as usize], self.samples.light(self.game, self.extras, sample));
            }
        }
    }
}

#[inline(always)]
fn add<S: Simd>(simd: S, cell: &mut Cell, light: Cell) {
    (f32x4::load_array(simd, light) + f32x4::load_array_ref(simd, cell)).store_array(cell);
}
