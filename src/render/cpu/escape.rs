//! Points that are lost, and their new places.

use fearless_simd::{f32x16, mask32x16, prelude::*};

use crate::formula::{Lanes, elementary};
use crate::render::walk::{RESTART_DRAW, Walk};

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
