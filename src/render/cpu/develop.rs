//! Develops a histogram in bands of rows, each of which stays in the cache from blur to tone.

use std::time::Instant;

use fearless_simd::{Level, dispatch, f32x4, f32x16, prelude::*};
use rayon::prelude::*;

use super::blur::{self, Blur};
use super::histogram::Cell;
use super::wide_blur::Sources;
use crate::formula::lanes::{self, Block, LANES, join, split};
use crate::formula::{BLOCKS, Machine, Program};
use crate::render::development::Light;
use crate::render::exposure::Exposure;
use crate::render::frame::Frame;
use crate::render::grid::Grid;
use crate::render::timings::{Phase, Timings};

/// Rows of pixels in a band.
const BAND: usize = 32;

/// The bytes that developing takes beside the histogram: the kernels' choices, the wide blur, the frame and the bands.
pub(super) fn footprint(grid: Grid, threads: usize) -> usize {
    let bands = (grid.size.height as usize).div_ceil(BAND).min(threads);
    let band = (BAND * grid.supersample + 2 * grid.gutter).min(grid.height) * (grid.width + 2 * grid.gutter);
    2 * grid.cells() + size_of::<Cell>() * (grid.cells() / 3 + grid.size.pixels() + bands * band)
}

/// Leaves `cells` holding log density. Those of a formula fractal hold their light already.
pub(super) fn develop(
    level: Level,
    cells: &mut [Cell],
    samples: u64,
    exposure: &Exposure,
    timings: &Timings,
) -> Frame {
    let mut start = Instant::now();
    let (grid, development) = (exposure.grid, &exposure.development);
    let choices =
        development.kernels.as_ref().map(|kernels| (kernels, blur::choose(kernels, cells, grid.width)));
    let per_hit = (development.cells_per_area / samples.max(1) as f64) as f32;
    let mut peak = development.least_peak;
    match &development.light {
 Light::Ramp(ramp) => color_by_density(cells, ramp, &mut peak),
        Light::Painted => {}
Light::Logarithm => cells.par_chunks_mut(1 << 14).for_each(|cells| {
            dispatch!(level, simd => take_logarithm(simd, cells, [development.gain, development.glow], per_hit));
        }),
    }

    let blur = choices
        .as_ref()
        .map(|(kernels, choices)| Blur::new(level, kernels, Sources { cells, choices, width: grid.width }));
    timings.lap(Phase::Estimate, &mut start);
    let (tape, uniforms) = development.tone.tape();
    let tone = Program::new(tape, &uniforms);
    let bands = Bands { grid, cells, blur, taps: &development.taps, tone, timings };
    let mut pixels = vec![[0.0; 4]; grid.size.pixels()];
    let scratch = || (Machine::new(level), Vec::new());
    pixels.par_chunks_mut(BAND * grid.size.width as usize).enumerate().for_each_init(
        scratch,
        |(machine, blurred), (band, pixels)| {
            dispatch!(level, simd => bands.develop(simd, band * BAND, pixels, machine, blurred));
        },
    );
    Frame { size: grid.size, pixels, peak }
}

#[inline(always)]
fn take_logarithm<S: Simd>(simd: S, cells: &mut [Cell], [gain, glow]: [f32; 2], per_hit: f32) {
    for cells in cells.chunks_mut(LANES) {
        let mut group = [Block::default(); 4];
        bytemuck::cast_slice_mut(&mut group)[..cells.len()].copy_from_slice(cells);
        let [red, green, blue, hits] = split(simd, &group);
        let share = hits * per_hit;
        // Adding 1 would round away most of a very small share.
        let density = share.simd_lt(1e-3).select(share - share * share * 0.5, lanes::log(share + 1.0)) * gain;
        let glowing = (density + f32x16::splat(simd, glow) / (hits + 1.0)).max(0.0);
        let density = hits.simd_gt(0.0).select(glowing, density);
        let scale = hits.simd_gt(0.0).select(density / (hits * 255.0), hits);
        join([red * scale, green * scale, blue * scale, density], &mut group);
        cells.copy_from_slice(&bytemuck::cast_slice(&group)[..cells.len()]);
    }
}

fn color_by_density(cells: &mut [Cell], ramp: &[Cell], peak: &mut f32) {
    *peak = cells.par_iter().map(|cell| cell[3]).reduce(|| *peak, f32::max);
    let entries_per_log = (ramp.len() - 1) as f32 / peak.ln();
    let hit = cells.par_iter_mut().filter(|cell| cell[3] > 0.0);
    hit.for_each(|cell| {
        *cell = ramp[((cell[3].ln() * entries_per_log).round() as usize).min(ramp.len() - 1)]
    });
}

struct Bands<'a> {
    grid: Grid,
    cells: &'a [Cell],
    blur: Option<Blur<'a>>,
    taps: &'a [[f32; 4]],
    tone: Program,
    timings: &'a Timings,
}

impl Bands<'_> {
    /// Fills `pixels`, which are whole rows from `first_row` on.
    #[inline(always)]
    fn develop<S: Simd>(
        &self,
        simd: S,
        first_row: usize,
        pixels: &mut [[f32; 4]],
        machine: &mut Machine,
        blurred: &mut Vec<Cell>,
    ) {
        let Grid { size, supersample, gutter, width, .. } = self.grid;
        // The cell under the first tap of the first pixel, and the cells under the taps of `count` pixels.
        let corner = gutter - (self.taps.len() - supersample) / 2;
        let footprint = |count: usize| (count - 1) * supersample + self.taps.len();
        let mut start = Instant::now();
        let top = corner + first_row * supersample;
        let (cells, stride) = match &self.blur {
            Some(blur) => {
                blur.spread(simd, top..top + footprint(pixels.len() / size.width as usize), blurred);
                (&blurred[Blur::MARGIN + corner..], width + 2 * Blur::MARGIN)
            }
            None => (&self.cells[top * width + corner..], width),
        };
        self.timings.lap(Phase::Estimate, &mut start);
        let mut line = vec![[0.0_f32; 4]; footprint(size.width as usize)];
        for (row, pixels) in pixels.chunks_mut(size.width as usize).enumerate() {
            line.fill([0.0; 4]);
            for (offset, tap) in self.taps.iter().enumerate() {
                for (sum, cell) in line.iter_mut().zip(&cells[(row * supersample + offset) * stride..]) {
                    *sum = std::array::from_fn(|channel| sum[channel] + tap[channel] * cell[channel]);
                }
            }
            self.timings.lap(Phase::Filter, &mut start);
            for (batch, pixels) in pixels.chunks_mut(BLOCKS * LANES).enumerate() {
                self.finish(simd, &line[batch * BLOCKS * LANES * supersample..], pixels, machine);
            }
            self.timings.lap(Phase::Tone, &mut start);
        }
    }

    /// Filters a batch of pixels along their row, and applies the tone curve.
    #[inline(always)]
    fn finish<S: Simd>(&self, simd: S, line: &[Cell], pixels: &mut [[f32; 4]], machine: &mut Machine) {
        let mut groups = [[Block::default(); 4]; BLOCKS];
        let filtered: &mut [Cell] = bytemuck::cast_slice_mut(&mut groups);
        for (column, pixel) in filtered[..pixels.len()].iter_mut().enumerate() {
            let mut sum = f32x4::splat(simd, 0.0);
            for (cell, tap) in line[column * self.grid.supersample..].iter().zip(self.taps) {
                sum = f32x4::load_array_ref(simd, cell).mul_add(f32x4::load_array_ref(simd, tap), sum);
            }
            sum.store_array(pixel);
        }
        let blocks = pixels.len().div_ceil(LANES);
        let (inputs, _) = machine.inputs::<4>();
        for (block, group) in groups[..blocks].iter().enumerate() {
            for (input, channel) in inputs.iter_mut().zip(split(simd, group)) {
                input[block].store(channel);
            }
        }
        machine.run(&self.tone, blocks);
        for (block, group) in groups[..blocks].iter_mut().enumerate() {
            let mut channels = [f32x16::splat(simd, 0.0); 4];
            for (output, channel) in channels.iter_mut().enumerate() {
                *channel = machine.output(&self.tone, output)[block].load(simd);
            }
            join(channels, group);
        }
        pixels.copy_from_slice(&bytemuck::cast_slice(&groups)[..pixels.len()]);
    }
}
