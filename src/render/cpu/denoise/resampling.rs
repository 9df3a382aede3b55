//! The steps of the denoiser that mix a pixel with its neighbours, each for one row.

use fearless_simd::{f32x16, prelude::*};

use super::rows::{PAD, Rows};
use crate::formula::lanes::LANES;
use crate::formula::points::Row;
use crate::formula::{Lanes, elementary};
use crate::render::denoise::{EMPTY, TAPS};

/// A tap whose logit is this far below the largest gets no weight. A tiny one would be slow to compute with.
const NEGLIGIBLE: f32 = 20.0;

/// The means of squares of four. An odd pixel at the end stands for two.
#[inline(always)]
pub(super) fn halve([upper, lower]: [&[f32]; 2], width: usize, to: &mut [f32]) {
    let pairs = upper[..width].as_chunks::<2>().0.iter().zip(lower[..width].as_chunks::<2>().0);
    for (mean, (upper, lower)) in to.iter_mut().zip(pairs) {
        *mean = 0.25 * ((upper[0] + lower[0]) + (upper[1] + lower[1]));
    }
    if width % 2 == 1 {
        to[width / 2] = 0.5 * (upper[width - 1] + lower[width - 1]);
    }
}

/// `own` plus each of `coarser` twice.
#[inline(always)]
pub(super) fn add_doubled(own: &[f32], coarser: &[f32], to: &mut [f32]) {
    let (pairs, rest) = to.as_chunks_mut::<2>();
    for ((to, own), added) in pairs.iter_mut().zip(own.as_chunks::<2>().0).zip(coarser) {
        *to = [own[0] + added, own[1] + added];
    }
    if let [last] = rest {
        *last = own[2 * pairs.len()] + coarser[pairs.len()];
    }
}

/// Bilinearly, from the nearer and the farther row. They start one pixel before the first.
#[inline(always)]
pub(super) fn double([near, far]: [&[f32]; 2], to: &mut [[f32; 2]]) {
    let (near, far) = (&near[..to.len() + 2], &far[..to.len() + 2]);
    for x in 0..to.len() {
        let own = 0.5625 * near[x + 1] + 0.1875 * far[x + 1];
        to[x] = [own + 0.1875 * near[x] + 0.0625 * far[x], own + 0.1875 * near[x + 2] + 0.0625 * far[x + 2]];
    }
}

/// `scale` times the mean of three by three, weighted 1, 2, 1 each way. The rows start one pixel before the first.
#[inline(always)]
pub(super) fn tent([above, own, below]: [&[f32]; 3], scale: f32, to: &mut [f32]) {
    let (above, own, below) = (&above[..to.len() + 2], &own[..to.len() + 2], &below[..to.len() + 2]);
    for x in 0..to.len() {
        let corners = (above[x] + above[x + 2]) + (below[x] + below[x + 2]);
        let sides = (above[x + 1] + below[x + 1]) + (own[x] + own[x + 2]);
        to[x] = (corners + 2.0 * sides + 4.0 * own[x + 1]) * (scale / 16.0);
    }
}

/// The least of five by five counts that are not empty, or 0. The rows start two pixels before the first.
#[inline(always)]
pub(super) fn faintest<S: Simd>(simd: S, rows: [&[f32]; 5], width: usize, to: &mut Row) {
    let (none, mut columns) = (f32x16::splat(simd, f32::INFINITY), Row::default());
    for block in 0..(width + 4).div_ceil(LANES) {
        let mut least = none;
        for row in &rows {
            let counts = f32x16::from_slice(simd, &row[block * LANES..][..LANES]);
            least = least.min(counts.simd_lt(EMPTY).select(none, counts));
        }
        columns.0[block].store(least);
    }
    for block in 0..width.div_ceil(LANES) {
        let mut least = none;
        for column in 0..5 {
            least =
                least.min(f32x16::from_slice(simd, &columns.numbers()[block * LANES + column..][..LANES]));
        }
        to.0[block].store(least.simd_lt(none).select(least, f32x16::splat(simd, 0.0)));
    }
}

/// Replaces the coarser scale's `light` by its mean with the taps of the five rows of `picture`.
#[inline(always)]
pub(super) fn weigh<S: Simd>(simd: S, logits: &Rows, picture: [&[f32]; 5], light: &mut [f32]) {
    const SPAN: usize = 4 * LANES;
    let (stride, logits, width) = (logits.stride, logits.row(0), logits.width);
    let mut weights = [[0.0; SPAN]; TAPS.len() + 1];
    for x in (PAD..PAD + width).step_by(SPAN) {
        let mut largest = [f32x16::splat(simd, f32::NEG_INFINITY); SPAN / LANES];
        for tap in 0..weights.len() {
            let logits = &logits[tap * stride + x..][..SPAN];
            for (block, largest) in largest.iter_mut().enumerate() {
                *largest = largest.max(f32x16::from_slice(simd, &logits[block * LANES..][..LANES]));
            }
        }
        let mut totals = [0.0; SPAN];
        for (tap, weights) in weights.iter_mut().enumerate() {
            let logits = &logits[tap * stride + x..][..SPAN];
            for at in (0..SPAN).step_by(LANES) {
                let logit = f32x16::from_slice(simd, &logits[at..][..LANES]) - largest[at / LANES];
                let weight = elementary::exp(Lanes(logit.max(-NEGLIGIBLE))).0;
                let weight = logit.simd_gt(-NEGLIGIBLE).select(weight, f32x16::splat(simd, 0.0));
                weight.store_slice(&mut weights[at..][..LANES]);
                (weight + f32x16::from_slice(simd, &totals[at..][..LANES]))
                    .store_slice(&mut totals[at..][..LANES]);
            }
        }
        for first in [x, stride + x, 2 * stride + x, 3 * stride + x] {
            let mut sums = [f32x16::splat(simd, 0.0); SPAN / LANES];
            for (tap, weights) in weights.iter().enumerate() {
                let pixels = TAPS
                    .get(tap)
                    .map_or(&light[first..], |&[row, column]| &picture[row][first + column - 2..]);
                let pixels = &pixels[..SPAN];
                for (block, sum) in sums.iter_mut().enumerate() {
                    let weights = f32x16::from_slice(simd, &weights[block * LANES..][..LANES]);
                    *sum = f32x16::from_slice(simd, &pixels[block * LANES..][..LANES]).mul_add(weights, *sum);
                }
            }
            for (block, sum) in sums.into_iter().enumerate() {
                let total = f32x16::from_slice(simd, &totals[block * LANES..][..LANES]);
                (sum / total).store_slice(&mut light[first + block * LANES..][..LANES]);
            }
        }
    }
}
