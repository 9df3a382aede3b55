//! Takes a step's points through the final xforms and the camera, and adds them to the histogram.

use fearless_simd::{f32x4, f32x16, i32x16, prelude::*};

use super::histogram::Cell;
use super::pool::{escaped, restart};
use super::worker::Programs;
use crate::formula::lanes::{Block, LANES};
use crate::formula::{BLOCKS, Machine};
use crate::render::exposure::Grid;
use crate::render::game::{FINAL_SEED, Game};

/// How many samples ahead a cell is fetched.
const PREFETCH: usize = 32;

/// Places among a plotter's points. The lens leaves the shade where z was.
const SHADE: usize = 3;
const PAINT: usize = 4;
const WEIGHT: usize = 6;
const SEED: usize = 7;

pub(super) struct Plotter {
    /// The channels of a deep tape, and then the weight and the bits of the seed.
    points: [Vec<f32>; 8],
    pushed: usize,
    /// For the points that land on the grid: the cell, the palette index and the weight.
    cells: Vec<i32>,
    colors: Vec<i32>,
    weights: Vec<f32>,
    /// Their shades and paints, if the game is deep.
    looks: [Vec<f32>; 2],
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
            looks: std::array::from_fn(|_| vec![0.0; room]),
            hits: 0,
        }
    }

    pub fn clear(&mut self) {
        self.pushed = 0;
    }

    /// Gives the points that are pushed next their z, paint and hidden.
    #[inline(always)]
    pub fn set_depth(&mut self, depth: [&Block; 3]) {
        for (list, values) in self.points[SHADE..].iter_mut().zip(depth) {
            list[self.pushed..][..LANES].copy_from_slice(&values.0);
        }
    }

    /// x, y, colour, weight and seed. Keeps the first `live` lanes.
    #[inline(always)]
    pub fn push<S: Simd>(&mut self, point: [f32x16<S>; 5], live: usize) {
        for (part, values) in [0, 1, 2, WEIGHT, SEED].into_iter().zip(point) {
            values.store_slice(&mut self.points[part][self.pushed..][..LANES]);
        }
        self.pushed += live;
    }

    /// One of the cells that the last plot added to, each sample being as likely as the next.
    pub fn any_cell_hit(&self, random: u32) -> Option<u32> {
        (random as usize).checked_rem(self.hits).map(|sample| self.cells[sample] as u32)
    }

    /// The places of the points that can be seen.
    pub fn visible(&self) -> impl Iterator<Item = [f32; 2]> {
        let [x, y, .., weight, _] = &self.points;
        (0..self.pushed).filter(|&at| weight[at] > 0.0).map(|at| [x[at], y[at]])
    }

    #[inline(always)]
    pub fn apply_finals<S: Simd>(&mut self, simd: S, programs: &Programs, machine: &mut Machine) {
        let channels = if programs.deep { 6 } else { 3 };
        for (program, number) in programs.finals.iter().zip(1..) {
            for first in (0..self.pushed).step_by(BLOCKS * LANES) {
                let blocks = (self.pushed - first).div_ceil(LANES).min(BLOCKS);
                let (inputs, seeds) = machine.inputs::<6>();
                for block in 0..blocks {
                    let at = first + block * LANES;
                    for (part, input) in inputs[..channels].iter_mut().enumerate() {
                        input[block].store(self.point(simd, part, at));
                    }
                    let seed = self.point(simd, SEED, at).to_bits() + FINAL_SEED.wrapping_mul(number);
                    seeds[block].store(f32x16::from_bits(seed));
                }
                machine.run(program, blocks);
                for block in 0..blocks {
                    let at = first + block * LANES;
                    let mut x = machine.output(program, 0, block).load(simd);
                    let mut y = machine.output(program, 1, block).load(simd);
                    if escaped(x, y).any_true() {
                        [x, y] = restart(escaped(x, y), machine.seeds[block].load(simd).to_bits(), [x, y]);
                    }
                    x.store_slice(&mut self.points[0][at..][..LANES]);
                    y.store_slice(&mut self.points[1][at..][..LANES]);
                    for part in 2..channels {
                        self.points[part][at..][..LANES]
                            .copy_from_slice(&machine.output(program, part, block).0);
                    }
                }
            }
        }
        if let (true, [.., hidden, weight, _]) = (programs.deep, &mut self.points) {
            let points = weight[..self.pushed].iter_mut().zip(hidden);
            points.for_each(|(weight, hidden)| *weight = if *hidden == 0.0 { *weight } else { 0.0 });
        }
    }

    #[inline(always)]
    pub fn plot<S: Simd>(&mut self, simd: S, game: &Game, deep: bool, grid: Grid, histogram: &mut [Cell]) {
        // The lanes after the last point get no weight.
        self.points[WEIGHT][self.pushed..][..LANES].fill(0.0);
        self.hits = 0;
        for at in (0..self.pushed).step_by(LANES) {
            self.project(simd, game, deep, grid, at);
        }
        if !deep {
            return self.splat(
                simd,
                histogram,
                #[inline(always)]
                |_, color| f32x4::load_array_ref(simd, &game.colors[color]),
            );
        }
        let (fog, [shades, paints]) = (f32x4::load_array(simd, game.fog), &self.looks);
        self.splat(
            simd,
            histogram,
            #[inline(always)]
            |sample, color| {
                let level = |shift: u32| ((paints[sample] as u32 >> shift) & 255) as f32 * game.paint_gain;
                let own = if paints[sample] >= 0.0 {
                    [level(16), level(8), level(0), 1.0]
                } else {
                    game.colors[color]
                };
                // A shade that is not a number counts as none.
                let shade = if shades[sample] > 0.0 { shades[sample] } else { 0.0 };
                (f32x4::load_array(simd, own) - fog).mul_add(shade, fog)
            },
        );
    }

    #[inline(always)]
    fn point<S: Simd>(&self, simd: S, part: usize, at: usize) -> f32x16<S> {
        f32x16::from_slice(simd, &self.points[part][at..][..LANES])
    }

    #[inline(always)]
    fn project<S: Simd>(&mut self, simd: S, game: &Game, deep: bool, grid: Grid, at: usize) {
        let (x, y) = (self.point(simd, 0, at), self.point(simd, 1, at));
        let (color, weight) = (self.point(simd, 2, at), self.point(simd, WEIGHT, at));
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
        if deep {
            for (look, part) in [SHADE, PAINT].into_iter().enumerate() {
                self.point(simd, part, at)
                    .compress(lands)
                    .store_slice(&mut self.looks[look][self.hits..][..LANES]);
            }
        }
        self.hits += lands.to_bitmask().count_ones() as usize;
    }

    /// `look` gives what a sample adds, from its number and its index in the palette.
    #[inline(always)]
    fn splat<S: Simd>(&self, simd: S, histogram: &mut [Cell], look: impl Fn(usize, usize) -> f32x4<S>) {
        let samples = self.cells[..self.hits].iter().zip(&self.colors).zip(&self.weights);
        for (sample, (((&cell, &color), &weight), &later)) in samples.zip(&self.cells[PREFETCH..]).enumerate()
        {
            prefetch(histogram.as_ptr().wrapping_add(later as usize));
            let cell = &mut histogram[cell as usize];
            let color = look(sample, color as usize);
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
