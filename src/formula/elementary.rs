//! A tape's operations in single precision, for the interpreter and the compiler alike.
//!
//! The functions are polynomials on a reduced range, good to a few parts in ten million.

use std::f32::consts::{FRAC_1_SQRT_2, FRAC_PI_2, FRAC_PI_4, LN_2, LOG2_E, PI, SQRT_2};

use super::vector::Vector;

/// Gives each of `$op`'s cases to the macro `$each`, as a closure from its operands to its result.
macro_rules! for_op {
    ($op:expr, $each:ident) => {{
        use $crate::formula::{Op, elementary, vector::Vector};
        match $op {
            Op::Copy => $each!(|a| a),
            Op::Neg => $each!(|a| a.xor(a.all(-0.0))),
            Op::Abs => $each!(|a| a.abs()),
            Op::Sqrt => $each!(|a| a.sqrt()),
            Op::Floor => $each!(|a| a.floor()),
            Op::Trunc => $each!(|a| a.trunc()),
            Op::Round => $each!(|a| a.round()),
            Op::Exp => $each!(|a| elementary::exp(a)),
            Op::Log => $each!(|a| elementary::log(a)),
            Op::Turns => $each!(|a| elementary::turns(a)),
            Op::SinTurns => $each!(|a| elementary::sin_turns(a)),
            Op::CosTurns => $each!(|a| elementary::cos_turns(a)),
            Op::Add => $each!(|a, b| a + b),
            Op::Sub => $each!(|a, b| a - b),
            Op::Mul => $each!(|a, b| a * b),
            Op::Div => $each!(|a, b| a / b),
            Op::Min => $each!(|a, b| a.min(b)),
            Op::Max => $each!(|a, b| a.max(b)),
            Op::Atan2 => $each!(|a, b| elementary::atan2(a, b)),
            Op::Pow => $each!(|a, b| elementary::pow(a, b)),
            Op::Hash => $each!(|a, b| elementary::hash(a, b)),
            Op::Xor => $each!(|a, b| elementary::low_bits(elementary::bits(a).xor(elementary::bits(b)))),
            Op::MulLow => {
                $each!(|a, b| elementary::low_bits(elementary::bits(a).mul_bits(elementary::bits(b))))
            }
            Op::Less => $each!(|a, b| a.all(1.0).keep(a.less(b))),
            Op::LessOrEqual => $each!(|a, b| a.all(1.0).keep(a.less_or_equal(b))),
            Op::Equal => $each!(|a, b| a.all(1.0).keep(a.equal(b))),
            Op::MulAdd => $each!(|a, b, c| a.mul_add(b, c)),
            Op::Select => $each!(|a, b, c| a.choose(b, c)),
        }
    }};
}
pub(super) use for_op;

/// Adding it to a small number rounds that, and leaves the whole number in the sum's low bits.
const ROUNDER: f32 = 12_582_912.0;
/// 2³² over the golden ratio.
const WEYL: u32 = 0x9e37_79b9;

/// Coefficients run from the highest power down.
#[inline(always)]
fn polynomial<V: Vector, const N: usize>(x: V, coefficients: [f32; N]) -> V {
    let mut sum = x.all(coefficients[0]);
    for &coefficient in &coefficients[1..] {
        sum = sum.mul_add(x, x.all(coefficient));
    }
    sum
}

/// Carries 1/2π in two parts. Flames take sines of numbers near 10¹⁰ and rely on the noise they give.
#[inline(always)]
pub(super) fn turns<V: Vector>(angle: V) -> V {
    const HIGH: f32 = (1.0 / std::f64::consts::TAU) as f32;
    const LOW: f32 = (1.0 / std::f64::consts::TAU - HIGH as f64) as f32;
    let whole = (angle * angle.all(HIGH)).round();
    let rest = angle.mul_add(angle.all(LOW), angle.mul_sub(angle.all(HIGH), whole));
    rest - rest.round()
}

/// The sine of at most a quarter turn either way. It never rounds to more than 1.
#[inline(always)]
fn sin_near_zero<V: Vector>(turns: V) -> V {
    let series = [-15.094_643, 42.058_693, -76.705_86, 81.605_25, -41.341_7, 2.0 * PI.next_down()];
    turns * polynomial(turns * turns, series)
}

#[inline(always)]
pub(super) fn sin_turns<V: Vector>(turns: V) -> V {
    let size = turns.abs();
    sin_near_zero(size.min(turns.all(0.5) - size).times_sign_of(turns))
}

#[inline(always)]
pub(super) fn cos_turns<V: Vector>(turns: V) -> V {
    sin_near_zero(turns.all(0.25) - turns.abs())
}

#[inline(always)]
pub(crate) fn exp<V: Vector>(x: V) -> V {
    // At these limits the power of two below is zero or infinite. In this order, the comparisons keep a NaN.
    let x = x.all(89.0).min(x.all(-88.0).max(x));
    // The exponent's bias goes in with the rounding.
    let rounded = x.mul_add(x.all(LOG2_E), x.all(ROUNDER + 127.0));
    let rest = (rounded - x.all(ROUNDER + 127.0)).mul_add(x.all(-LN_2), x);
    rounded.shift_left(23)
        * polynomial(rest, [1.0 / 720.0, 1.0 / 120.0, 1.0 / 24.0, 1.0 / 6.0, 0.5, 1.0, 1.0])
}

#[inline(always)]
pub(crate) fn log<V: Vector>(x: V) -> V {
    // x = mantissa × 2^twos, with the mantissa between √½ and √2.
    let (least, one) = (FRAC_1_SQRT_2.to_bits(), x.all(1.0));
    let above = x.add_bits(x.all_bits(least.wrapping_neg()));
    let mantissa = above.and(x.all_bits((1 << 23) - 1)).add_bits(x.all_bits(least));
    let ratio = (mantissa - one) / (mantissa + one);
    let series = ratio * polynomial(ratio * ratio, [2.0 / 7.0, 2.0 / 5.0, 2.0 / 3.0, 2.0]);
    let finite = above.shift_right_signed(23).whole_as_float().mul_add(x.all(LN_2), series);
    let not_positive = V::select(x.equal(x.all(0.0)), x.all(f32::NEG_INFINITY), x.all(f32::NAN));
    V::select(x.all(0.0).less(x), V::select(x.less(x.all(f32::INFINITY)), finite, x), not_positive)
}

#[inline(always)]
pub(super) fn pow<V: Vector>(base: V, exponent: V) -> V {
    exponent.choose(exp(exponent * log(base)), base.all(1.0))
}

#[inline(always)]
pub(super) fn atan2<V: Vector>(y: V, x: V) -> V {
    let (across, up) = (x.abs(), y.abs());
    let steep = across.less(up);
    let (short, long) = (V::select(steep, across, up), V::select(steep, up, across));
    // Past 22.5°, measure from the diagonal instead.
    let diagonal = (long * x.all(SQRT_2 - 1.0)).less(short);
    let slope = (short - long.keep(diagonal)) / (long + short.keep(diagonal)).max(x.all(f32::MIN_POSITIVE));
    let series = [1.0 / 13.0, -1.0 / 11.0, 1.0 / 9.0, -1.0 / 7.0, 1.0 / 5.0, -1.0 / 3.0, 1.0];
    let angle = slope.mul_add(polynomial(slope * slope, series), x.all(FRAC_PI_4).keep(diagonal));
    let angle = V::select(steep, x.all(FRAC_PI_2) - angle, angle);
    // The nearest float to π lies above it. Flames that map the result to an edge, as `disc` does, need it
    // to stay inside, where the nearest double is, and by more than the rounding of the steps that follow.
    V::select(x.less(x.all(0.0)), x.all(PI.next_down().next_down()) - angle, angle).times_sign_of(y)
}

/// Has the low bits of the nearest whole number.
#[inline(always)]
pub(super) fn bits<V: Vector>(number: V) -> V {
    number + number.all(ROUNDER)
}

/// The low sixteen, as a number.
#[inline(always)]
pub(super) fn low_bits<V: Vector>(bits: V) -> V {
    bits.and(bits.all_bits(0xffff)).whole_as_float()
}

/// A bijection in which each input bit flips half of the output bits (Chris Wellons's `lowbias32`).
#[inline(always)]
fn scramble<V: Vector>(bits: V) -> V {
    let bits = bits.xor(bits.shift_right(16)).mul_bits(bits.all_bits(0x7feb_352d));
    let bits = bits.xor(bits.shift_right(15)).mul_bits(bits.all_bits(0x846c_a68b));
    bits.xor(bits.shift_right(16))
}

/// The top 24 bits as a number from 0 up to 1.
#[inline(always)]
fn fraction<V: Vector>(bits: V) -> V {
    bits.shift_right(8).whole_as_float() * bits.all(1.0 / 16_777_216.0)
}

/// The `draw`th random number of each seed, from 0 up to 1.
#[inline(always)]
pub(crate) fn random<V: Vector>(seeds: V, draw: u32) -> V {
    fraction(scramble(seeds.add_bits(seeds.all_bits(draw.wrapping_add(1).wrapping_mul(WEYL)))))
}

/// Adding zero makes the two zeros one.
#[inline(always)]
pub(super) fn hash<V: Vector>(a: V, b: V) -> V {
    fraction(scramble((a + a.all(0.0)).xor(scramble((b + a.all(0.0)).add_bits(a.all_bits(WEYL))))))
}
