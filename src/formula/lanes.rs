//! Sixteen numbers at a time: their storage, elementary functions and random numbers.
//!
//! The functions are truncated Taylor series on a reduced range, good to a few parts in ten million.
//! All are inlined so that they take on the instruction set of their caller.

use std::f32::consts::{FRAC_1_SQRT_2, FRAC_PI_2, FRAC_PI_4, LN_2, LOG2_E, PI, SQRT_2};

use bytemuck::{Pod, Zeroable};
use fearless_simd::{Level, dispatch, f32x16, i32x16, prelude::*, u32x16};

pub(crate) const LANES: usize = 16;

/// One cache line of numbers. Narrower instruction sets work on it in two or four parts.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C, align(64))]
pub(crate) struct Block(pub [f32; LANES]);

impl Block {
    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S) -> f32x16<S> {
        f32x16::load_array_ref(simd, &self.0)
    }

    #[inline(always)]
    pub fn store<S: Simd>(&mut self, value: f32x16<S>) {
        value.store_array(&mut self.0);
    }
}

#[inline(always)]
fn all<S: Simd>(like: f32x16<S>, value: f32) -> f32x16<S> {
    f32x16::splat(like.simd, value)
}

/// Coefficients run from the highest power down.
#[inline(always)]
fn polynomial<S: Simd, const N: usize>(x: f32x16<S>, coefficients: [f32; N]) -> f32x16<S> {
    let mut sum = all(x, coefficients[0]);
    for &coefficient in &coefficients[1..] {
        sum = sum.mul_add(x, coefficient);
    }
    sum
}

/// Carries 1/2π in two parts. Flames take sines of numbers near 10¹⁰ and rely on the noise they give.
#[inline(always)]
pub(super) fn turns<S: Simd>(angle: f32x16<S>) -> f32x16<S> {
    const HIGH: f32 = (1.0 / std::f64::consts::TAU) as f32;
    const LOW: f32 = (1.0 / std::f64::consts::TAU - HIGH as f64) as f32;
    let whole = (angle * HIGH).round_ties_even();
    let rest = angle.mul_add(LOW, angle.mul_sub(HIGH, whole));
    rest - rest.round_ties_even()
}

/// The sine of at most a quarter turn either way. It never rounds to more than 1.
#[inline(always)]
fn sin_near_zero<S: Simd>(turns: f32x16<S>) -> f32x16<S> {
    let series = [-15.094_643, 42.058_693, -76.705_86, 81.605_25, -41.341_7, 2.0 * PI.next_down()];
    turns * polynomial(turns * turns, series)
}

#[inline(always)]
pub(super) fn sin_turns<S: Simd>(turns: f32x16<S>) -> f32x16<S> {
    let size = turns.abs();
    sin_near_zero(size.min(all(turns, 0.5) - size).copysign(turns))
}

#[inline(always)]
pub(super) fn cos_turns<S: Simd>(turns: f32x16<S>) -> f32x16<S> {
    sin_near_zero(all(turns, 0.25) - turns.abs())
}

#[inline(always)]
pub(super) fn exp<S: Simd>(x: f32x16<S>) -> f32x16<S> {
    // At these limits the power of two below is zero or infinite. Selecting, not clamping, keeps a NaN.
    let x = x.simd_lt(-88.0).select(all(x, -88.0), x);
    let x = x.simd_gt(89.0).select(all(x, 89.0), x);
    let twos = (x * LOG2_E).round_ties_even();
    let rest = twos.mul_add(-LN_2, x);
    let power: f32x16<S> = ((twos.to_int::<i32x16<S>>() + 127) << 23).bitcast();
    power * polynomial(rest, [1.0 / 720.0, 1.0 / 120.0, 1.0 / 24.0, 1.0 / 6.0, 0.5, 1.0, 1.0])
}

#[inline(always)]
pub(crate) fn log<S: Simd>(x: f32x16<S>) -> f32x16<S> {
    // x = mantissa × 2^twos, with the mantissa between √½ and √2.
    let bits: i32x16<S> = x.bitcast();
    let twos = (bits - FRAC_1_SQRT_2.to_bits() as i32) >> 23;
    let mantissa: f32x16<S> = (bits - (twos << 23)).bitcast();
    let ratio = (mantissa - 1.0) / (mantissa + 1.0);
    let series = ratio * polynomial(ratio * ratio, [2.0 / 7.0, 2.0 / 5.0, 2.0 / 3.0, 2.0]);
    let finite = twos.to_float::<f32x16<S>>().mul_add(LN_2, series);
    let not_positive = x.simd_eq(0.0).select(all(x, f32::NEG_INFINITY), all(x, f32::NAN));
    x.simd_gt(0.0).select(x.simd_lt(f32::INFINITY).select(finite, x), not_positive)
}

#[inline(always)]
pub(super) fn pow<S: Simd>(base: f32x16<S>, exponent: f32x16<S>) -> f32x16<S> {
    exponent.simd_eq(0.0).select(all(base, 1.0), exp(exponent * log(base)))
}

#[inline(always)]
pub(super) fn atan2<S: Simd>(y: f32x16<S>, x: f32x16<S>) -> f32x16<S> {
    let steep = y.abs().simd_gt(x.abs());
    let (short, long) = (steep.select(x, y).abs(), steep.select(y, x).abs());
    // Past 22.5°, measure from the diagonal instead.
    let diagonal = short.simd_gt(long * (SQRT_2 - 1.0));
    let slope =
        diagonal.select(short - long, short) / diagonal.select(short + long, long).max(f32::MIN_POSITIVE);
    let series = [1.0 / 13.0, -1.0 / 11.0, 1.0 / 9.0, -1.0 / 7.0, 1.0 / 5.0, -1.0 / 3.0, 1.0];
    let angle =
        slope.mul_add(polynomial(slope * slope, series), diagonal.select(all(x, FRAC_PI_4), all(x, 0.0)));
    let angle = steep.select(all(x, FRAC_PI_2) - angle, angle);
    // The nearest float to π lies above it. Flames that map the result to an edge, as `disc` does, need it
    // to stay inside, where the nearest double is.
    x.simd_lt(0.0).select(all(x, PI.next_down()) - angle, angle).copysign(y)
}

/// A bijection in which each input bit flips half of the output bits (Chris Wellons's `lowbias32`).
#[inline(always)]
pub(crate) fn scramble<S: Simd>(bits: u32x16<S>) -> u32x16<S> {
    let bits = (bits ^ (bits >> 16)) * 0x7feb_352d;
    let bits = (bits ^ (bits >> 15)) * 0x846c_a68b;
    bits ^ (bits >> 16)
}

/// The top 24 bits as a number from 0 up to 1.
#[inline(always)]
pub(crate) fn fraction<S: Simd>(bits: u32x16<S>) -> f32x16<S> {
    (bits >> 8).cast_signed().to_float::<f32x16<S>>() * (1.0 / 16_777_216.0)
}

/// The `draw`th random number of each seed, from 0 up to 1.
#[inline(always)]
pub(crate) fn random<S: Simd>(seeds: u32x16<S>, draw: u32) -> f32x16<S> {
    fraction(scramble(seeds + draw.wrapping_add(1).wrapping_mul(0x9e37_79b9)))
}

/// Adding zero makes the two zeros one.
#[inline(always)]
pub(super) fn hash<S: Simd>(a: f32x16<S>, b: f32x16<S>) -> f32x16<S> {
    fraction(scramble((a + 0.0).to_bits() ^ scramble((b + 0.0).to_bits() + 0x9e37_79b9)))
}

pub(super) fn hash_one(a: f32, b: f32) -> f32 {
    dispatch!(Level::baseline(), simd => hash(f32x16::splat(simd, a), f32x16::splat(simd, b))[0])
}

/// Into the second-level cache, which can wait for more lines at once than the first.
#[inline(always)]
pub(crate) fn prefetch<T>(table: &[T], place: usize) {
    let address = table.as_ptr().wrapping_add(place);
    // SAFETY: a prefetch is a hint that never faults, and every processor of these kinds has it.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T1 }>(address.cast());
    }
    // SAFETY: as above.
    #[cfg(target_arch = "aarch64")]
    unsafe {
        std::arch::asm!("prfm pstl2keep, [{}]", in(reg) address, options(nostack, readonly, preserves_flags));
    }
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    let _ = address;
}

/// Of sixteen things that are four numbers each, one vector for each of the four.
#[inline(always)]
pub(crate) fn split<S: Simd>(simd: S, group: &[Block; 4]) -> [f32x16<S>; 4] {
    let (even_low, odd_low) = group[0].load(simd).deinterleave(group[1].load(simd));
    let (even_high, odd_high) = group[2].load(simd).deinterleave(group[3].load(simd));
    let ((first, third), (second, fourth)) =
        (even_low.deinterleave(even_high), odd_low.deinterleave(odd_high));
    [first, second, third, fourth]
}

/// The inverse of [`split`].
#[inline(always)]
pub(crate) fn join<S: Simd>([first, second, third, fourth]: [f32x16<S>; 4], group: &mut [Block; 4]) {
    let ((even_low, even_high), (odd_low, odd_high)) = (first.interleave(third), second.interleave(fourth));
    let (low, high) = (even_low.interleave(odd_low), even_high.interleave(odd_high));
    group[0].store(low.0);
    group[1].store(low.1);
    group[2].store(high.0);
    group[3].store(high.1);
}
