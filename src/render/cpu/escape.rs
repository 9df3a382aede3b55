//! Points that are lost or about to underflow, and their new places.

use fearless_simd::{f32x16, i32x16, mask32x16, prelude::*};

use crate::formula::{Lanes, elementary};
use crate::render::walk::{RESTART_DRAW, UNDERFLOW, UNDERFLOW_CHANCE, UNDERFLOW_LIFT, Walk};

/// True also for NaN.
#[inline(always)]
pub(super) fn escaped<S: Simd>(x: f32x16<S>, y: f32x16<S>, walk: Walk) -> mask32x16<S> {
    !(x.abs().simd_le(walk.escape) & y.abs().simd_le(walk.escape))
}

/// Moves the chosen points to random places.
#[inline(always)]
pub(super) fn restart<S: Simd>(
    which: mask32x16<S>,
    seed: f32x16<S>,
    [x, y]: [f32x16<S>; 2],
    Walk { range, .. }: Walk,
) -> [f32x16<S>; 2] {
    [
        which.select(elementary::random(Lanes(seed), RESTART_DRAW).0.mul_sub(2.0 * range, range), x),
        which.select(elementary::random(Lanes(seed), RESTART_DRAW + 1).0.mul_sub(2.0 * range, range), y),
    ]
}

/// Whether either is about to underflow, and is not 0.
#[inline(always)]
pub(super) fn is_tiny<S: Simd>(x: f32x16<S>, y: f32x16<S>) -> mask32x16<S> {
    // As signed numbers, the bits stay in order, but 0 goes from first to last.
    let (x, y) = (x.abs().bitcast::<i32x16<S>>() + i32::MAX, y.abs().bitcast::<i32x16<S>>() + i32::MAX);
    x.min(y).simd_lt(UNDERFLOW.to_bits().cast_signed().wrapping_add(i32::MAX))
}

/// Keeps tiny coordinates from underflowing.
#[inline(always)]
pub(super) fn lifted<S: Simd>(seed: f32x16<S>, [x, y]: [f32x16<S>; 2]) -> [f32x16<S>; 2] {
    let ends = elementary::random(Lanes(seed), RESTART_DRAW + 3).0.simd_lt(UNDERFLOW_CHANCE);
    let factor = ends.select(f32x16::splat(x.simd, 0.0), f32x16::splat(x.simd, UNDERFLOW_LIFT));
    let one = f32x16::splat(x.simd, 1.0);
    [x * x.abs().simd_lt(UNDERFLOW).select(factor, one), y * y.abs().simd_lt(UNDERFLOW).select(factor, one)]
}
