//! Develops a histogram in bands of rows, each of which stays in the cache from blur to tone.

use std::time::Instant;

use fearless_simd::{Level, dispatch, f32x4, f32x16, prelude::*};
use rayon::prelude::*;

use super::blur::{self, Blur};
use super::denoise::Noisy;
use super::histogram::Cell;
use super::pages::Pages;
use super::wide_blur::Sources;
use crate::formula::lanes::{Block, LANES, join, split};
use crate::formula::points::{BATCH, Row};
use crate::formula::{Lanes, Machine, Program, elementary};
use crate::render::denoise::Denoising;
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

/// What a histogram is developed with.
pub(super) struct Developer<'a> {
    pub level: Level,
    pub exposure: &'a Exposure<'a>,
    /// Those that the histogram has.
    pub samples: u64,
    pub timings: &'a Timings,
}

impl Developer<'_> {
    /// Leaves `cells` holding log density. Those of a formula fractal hold their light already.
    pub fn develop(&self, cells: &mut [Cell]) -> Frame {
        let mut start = Instant::now();
        let (grid, development) = (self.exposure.grid, &self.exposure.development);
        let choices =
            development.kernels.as_ref().map(|kernels| (kernels, blur::choose(kernels, cells, grid.width)));
        let mut peak = development.least_peak;
        let mut denoised = None;
        match (&development.light, development.denoising) {
            (Light::Ramp(ramp), _) => color_by_density(cells, ramp, &mut peak),
            (Light::Painted, _) => {}
            (Light::Logarithm, None) => self.take_logarithm(cells),
            (Light::Logarithm, Some(denoising)) => {
                let noisy = self.noisy(cells, denoising);
                denoised = Some((
                    self.timings.time(Phase::Denoise, || noisy.denoised(self.level)),
                    denoising.strength,
                ));
                start = Instant::now();
            }
        }
        let blur = choices.as_ref().map(|(kernels, choices)| {
            Blur::new(self.level, kernels, Sources { cells, choices, width: grid.width })
        });
        self.timings.lap(Phase::Estimate, &mut start);
        let (tape, uniforms) = development.tone.tape();
        let (mut pixels, kept) = denoised.unwrap_or_else(|| (bytemuck::zeroed_vec(grid.size.pixels()), 0.0));
        self.filter(cells, blur, kept, Some(Program::new(tape, &uniforms)), &mut pixels);
        Frame { size: grid.size, pixels, peak }
    }

    /// Leaves `cells` holding log density.
    pub fn noisy(&self, cells: &mut [Cell], denoising: Denoising) -> Noisy {
        let development = &self.exposure.development;
        let noise = denoising.noise(development.gain, development.share_per_hit(self.samples));
        let mut light = Pages::<Cell>::zeroed(self.exposure.grid.size.pixels());
        let mut counts = Pages::zeroed(light.len());
        self.filter(cells, None, 0.0, None, &mut light);
        counts.par_iter_mut().zip(&*light).for_each(|(count, sums)| *count = sums[3] * noise.count_per_hit);
        self.timings.time(Phase::Estimate, || self.take_logarithm(cells));
        self.filter(cells, None, 0.0, None, &mut light);
        Noisy { size: self.exposure.grid.size, light, counts, noise }
    }

    fn take_logarithm(&self, cells: &mut [Cell]) {
        let development = &self.exposure.development;
        let per_hit = development.share_per_hit(self.samples);
        cells.par_chunks_mut(1 << 14).for_each(|cells| {
            dispatch!(self.level, simd => take_logarithm(simd, cells, [development.gain, development.glow], per_hit));
        });
    }

    /// Mixes the filtered cells with the share `kept` of what `pixels` hold, and applies any tone curve.
    fn filter(
        &self,
        cells: &[Cell],
        blur: Option<Blur>,
        kept: f32,
        tone: Option<Program>,
        pixels: &mut [Cell],
    ) {
        let Self { level, exposure, timings, .. } = *self;
        let bands =
            Bands { grid: exposure.grid, cells, blur, taps: &exposure.development.taps, kept, tone, timings };
        let scratch = || (Machine::new(level), Vec::new());
        pixels.par_chunks_mut(BAND * bands.grid.size.width as usize).enumerate().for_each_init(
            scratch,
            |(machine, blurred), (band, pixels)| {
                dispatch!(level, simd => bands.develop(simd, band * BAND, pixels, machine, blurred));
            },
        );
    }
}

#[inline(always)]
fn take_logarithm<S: Simd>(simd: S, cells: &mut [Cell], [gain, glow]: [f32; 2], per_hit: f32) {
    for cells in cells.chunks_mut(LANES) {
        let mut group = [Block::default(); 4];
        bytemuck::cast_slice_mut(&mut group)[..cells.len()].copy_from_slice(cells);
        let [red, green, blue, hits] = split(simd, &group);
        let share = hits * per_hit;
        // Adding 1 would round away most of a very small share.
        let density =
            share.simd_lt(1e-3).select(share - share * share * 0.5, elementary::log(Lanes(share + 1.0)).0)
                * gain;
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
    /// The share of the pixels' own light that stays.
    kept: f32,
    tone: Option<Program>,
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
        let mut rows = Default::default();
        let (mut line, mut plain) = (vec![[0.0_f32; 4]; footprint(size.width as usize)], Vec::new());
        for (row, pixels) in pixels.chunks_mut(size.width as usize).enumerate() {
            if self.kept < 1.0 {
                line.fill([0.0; 4]);
                for (offset, tap) in self.taps.iter().enumerate() {
                    add_scaled(
                        simd,
                        &cells[(row * supersample + offset) * stride..][..line.len()],
                        tap,
                        &mut line,
                    );
                }
                if self.kept > 0.0 {
                    plain.resize(pixels.len(), [0.0; 4]);
                    self.filter_row(simd, &line, &mut plain);
                    for (kept, plain) in pixels.as_flattened_mut().iter_mut().zip(plain.as_flattened()) {
                        *kept = plain + self.kept * (*kept - plain);
                    }
                } else {
                    self.filter_row(simd, &line, pixels);
                }
                self.timings.lap(Phase::Filter, &mut start);
            }
            if let Some(tone) = &self.tone {
                for pixels in pixels.chunks_mut(BATCH) {
                    apply_tone(simd, tone, pixels, machine, &mut rows);
                }
                self.timings.lap(Phase::Tone, &mut start);
            }
        }
    }

    #[inline(always)]
    fn filter_row<S: Simd>(&self, simd: S, line: &[Cell], sums: &mut [Cell]) {
        if self.grid.supersample == 1 {
            sums.fill([0.0; 4]);
            for (offset, tap) in self.taps.iter().enumerate() {
                add_scaled(simd, &line[offset..][..sums.len()], tap, sums);
            }
        } else {
            for (column, pixel) in sums.iter_mut().enumerate() {
                let mut sum = f32x4::splat(simd, 0.0);
                for (cell, tap) in line[column * self.grid.supersample..].iter().zip(self.taps) {
                    sum = f32x4::load_array_ref(simd, cell).mul_add(f32x4::load_array_ref(simd, tap), sum);
                }
                sum.store_array(pixel);
            }
        }
    }
}

/// Adds `cells` times `factor` to as many `sums`.
#[inline(always)]
fn add_scaled<S: Simd>(simd: S, cells: &[Cell], factor: &Cell, sums: &mut [Cell]) {
    let factor = f32x4::load_array_ref(simd, factor);
    let factors = f32x16::block_splat(factor);
    let ((cells, last_cells), (sums, last_sums)) = (cells.as_chunks::<4>(), sums.as_chunks_mut::<4>());
    for (sums, cells) in sums.iter_mut().zip(cells) {
        let sums = sums.as_flattened_mut();
        f32x16::from_slice(simd, cells.as_flattened())
            .mul_add(factors, f32x16::from_slice(simd, sums))
            .store_slice(sums);
    }
    for (sum, cell) in last_sums.iter_mut().zip(last_cells) {
        f32x4::load_array_ref(simd, cell).mul_add(factor, f32x4::load_array_ref(simd, sum)).store_array(sum);
    }
}

/// For at most a batch of pixels.
#[inline(always)]
fn apply_tone<S: Simd>(
    simd: S,
    tone: &Program,
    pixels: &mut [Cell],
    machine: &mut Machine,
    [given, made]: &mut [[Row; 4]; 2],
) {
    let count = pixels.len();
    let (fours, rest) = pixels.as_chunks_mut::<4>();
    for (at, four) in fours.iter().enumerate() {
        for (row, channel) in given.iter_mut().zip(f32x4::load_four_interleaved(simd, four.as_flattened())) {
            channel.store_slice(&mut row.numbers_mut()[4 * at..][..4]);
        }
    }
    for (pixel, at) in rest.iter().zip(4 * fours.len()..) {
        given.iter_mut().zip(pixel).for_each(|(row, &value)| row.numbers_mut()[at] = value);
    }
    machine.transform(tone, (given, &given[0]), made, 0..count, |_| ());
    for (at, four) in fours.iter_mut().enumerate() {
        let mut channels = [f32x4::splat(simd, 0.0); 4];
        for (channel, row) in channels.iter_mut().zip(&*made) {
            *channel = f32x4::from_slice(simd, &row.numbers()[4 * at..][..4]);
        }
        f32x4::store_four_interleaved(channels, four.as_flattened_mut());
    }
    for (pixel, at) in rest.iter_mut().zip(4 * fours.len()..) {
        *pixel = made.each_ref().map(|row| row.numbers()[at]);
    }
}
