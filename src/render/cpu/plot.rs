//! Takes a step's points through the final xform and the camera, and adds them to the histogram.

use fearless_simd::{f32x4, f32x16, i32x16, prelude::*};

use super::histogram::Cell;
use super::pool::{escaped, restart};
use crate::formula::lanes::LANES;
use crate::formula::{BLOCKS, Machine, Program};
use crate::render::exposure::Grid;
use crate::render::game::{FINAL_SEED, Game};

/// How many samples ahead a cell is fetched.
const PREFETCH: usize = 32;

pub(super) struct Plotter {
    /// x, y, colour, weight and the bits of the seed.
    points: [Vec<f32>; 5],
    pushed: usize,
    /// For the points that land on the grid: the cell, the palette index and the weight.
    cells: Vec<i32>,
    colors: Vec<i32>,
    weights: Vec<f32>,
    hits: usize,
}

impl Plotter {
    pub fn new(walkers: usize) -> Self {
        let room = walkers + LANES + PREFETCH;
        let points = std::array::from_fn(|_| vec![0.0; room]);
        Self {
            points,
            pushed: 0,
            cells: vec![0; room],
            colors: vec![0; room],
            weights: vec![0.0; room],
            hits: 0,
        }
    }

    pub fn clear(&mut self) {
        self.pushed = 0;
    }

    /// Keeps the first `live` lanes.
    #[inline(always)]
    pub fn push<S: Simd>(&mut self, point: [f32x16<S>; 5], live: usize) {
        for (list, values) in self.points.iter_mut().zip(point) {
            values.store_slice(&mut list[self.pushed..][..LANES]);
        }
        self.pushed += live;
    }

    /// One of the cells that the last plot added to, each sample being as likely as the next.
    pub fn any_cell_hit(&self, random: u32) -> Option<u32> {
        (random as usize).checked_rem(self.hits).map(|sample| self.cells[sample] as u32)
    }

    /// The places of the points that can be seen.
    pub fn visible(&self) -> impl Iterator<Item = [f32; 2]> {
        let [x, y, _, weight, _] = &self.points;
        (0..self.pushed).filter(|&at| weight[at] > 0.0).map(|at| [x[at], y[at]])
    }

    #[inline(always)]
    pub fn apply_final<S: Simd>(&mut self, simd: S, final_xform: Option<&Program>, machine: &mut Machine) {
        let Some(program) = final_xform else { return };
        for first in (0..self.pushed).step_by(BLOCKS * LANES) {
            let blocks = (self.pushed - first).div_ceil(LANES).min(BLOCKS);
            let (inputs, seeds) = machine.inputs::<3>();
            for block in 0..blocks {
                let at = first + block * LANES;
                for (part, input) in inputs.iter_mut().enumerate() {
                    input[block].store(self.point(simd, part, at));
                }
                seeds[block].store(f32x16::from_bits(self.point(simd, 4, at).to_bits() + FINAL_SEED));
            }
            machine.run(program, blocks);
            for block in 0..blocks {
                let mut x = machine.output(program, 0, block).load(simd);
                let mut y = machine.output(program, 1, block).load(simd);
                if escaped(x, y).any_true() {
                    [x, y] = restart(escaped(x, y), machine.seeds[block].load(simd).to_bits(), [x, y]);
                }
                for (list, values) in
                    self.points.iter_mut().zip([x, y, machine.output(program, 2, block).load(simd)])
                {
                    values.store_slice(&mut list[first + block * LANES..][..LANES]);
                }
            }
        }
    }

    #[inline(always)]
    pub fn plot<S: Simd>(&mut self, simd: S, game: &Game, grid: Grid, histogram: &mut [Cell]) {
        // The lanes after the last point get no weight.
        self.points[3][self.pushed..][..LANES].fill(0.0);
        self.hits = 0;
        for at in (0..self.pushed).step_by(LANES) {
            let (x, y) = (self.point(simd, 0, at), self.point(simd, 1, at));
            self.project(game, grid, [x, y, self.point(simd, 2, at), self.point(simd, 3, at)]);
        }
        self.splat(simd, &game.colors, histogram);
    }

    #[inline(always)]
    fn point<S: Simd>(&self, simd: S, part: usize, at: usize) -> f32x16<S> {
        f32x16::from_slice(simd, &self.points[part][at..][..LANES])
    }

    #[inline(always)]
    fn project<S: Simd>(&mut self, game: &Game, grid: Grid, [x, y, color, weight]: [f32x16<S>; 4]) {
        let [a, b, c, d, e, f] = game.cell_from_world;
        let (column, row) = (x.mul_add(a, y.mul_add(b, c)), x.mul_add(d, y.mul_add(e, f)));
        let across = column.simd_ge(0.0) & column.simd_lt(grid.width as f32);
        let lands = across & row.simd_ge(0.0) & row.simd_lt(grid.height as f32) & weight.simd_gt(0.0);
        let cell = row.to_int::<i32x16<S>>() * grid.width as i32 + column.to_int::<i32x16<S>>();
        let [scale, rounding] = game.color_index;
        let index = color.mul_add(scale, rounding).min(scale - 1.0).to_int::<i32x16<S>>();
        // Clamping the whole number catches whatever a NaN became.
        let index = index.clamp(0, game.colors.len() as i32 - 1);
        cell.compress(lands).store_slice(&mut self.cells[self.hits..][..LANES]);
        index.compress(lands).store_slice(&mut self.colors[self.hits..][..LANES]);
        weight.compress(lands).store_slice(&mut self.weights[self.hits..][..LANES]);
        self.hits += lands.to_bitmask().count_ones() as usize;
    }

    #[inline(always)]
    fn splat<S: Simd>(&self, simd: S, colors: &[Cell], histogram: &mut [Cell]) {
        let samples = self.cells[..self.hits].iter().zip(&self.colors).zip(&self.weights);
        for (((&cell, &color), &weight), &later) in samples.zip(&self.cells[PREFETCH..]) {
            prefetch(histogram.as_ptr().wrapping_add(later as usize));
            let cell = &mut histogram[cell as usize];
            let color = f32x4::load_array_ref(simd, &colors[color as usize]);
            color.mul_add(weight, f32x4::load_array_ref(simd, cell)).store_array(cell);
        }
    }
}

#[inline(always)]
fn prefetch(cell: *const Cell) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch is a hint that never faults, and every x86-64 processor has it.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(cell.cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = cell;
}
