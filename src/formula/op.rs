//! The operations of a tape, and what each one means.

use std::f64::consts::TAU;

use fearless_simd::{Level, dispatch, f32x16, prelude::*};

use super::elementary;
use super::vector::Lanes;

/// An operation on real numbers. Truth is 1 and falsehood 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Op {
    Copy,
    Neg,
    Abs,
    Sqrt,
    Floor,
    Trunc,
    /// To the nearest whole number, ties to even.
    Round,
    Exp,
    Log,
    /// An angle in radians as a fraction of a turn, -½ to ½. A sine and a cosine share this step.
    Turns,
    SinTurns,
    CosTurns,
    Add,
    Sub,
    Mul,
    Div,
    Min,
    Max,
    Atan2,
    /// For a base that is not negative.
    Pow,
    /// From 0 up to 1, by the bits of two single-precision numbers.
    Hash,
    /// Of the low sixteen bits of two whole numbers below 2²².
    Xor,
    /// The low sixteen bits of their product.
    MulLow,
    Less,
    LessOrEqual,
    Equal,
    /// `a * b + c`
    MulAdd,
    /// `if a { b } else { c }`
    Select,
}

impl Op {
    /// The exact meaning, which the SIMD and GLSL forms approximate. Spare operands are ignored.
    pub fn apply(self, [a, b, c]: [f64; 3]) -> f64 {
        match self {
            Self::Copy => a,
            Self::Neg => -a,
            Self::Abs => a.abs(),
            Self::Sqrt => a.sqrt(),
            Self::Floor => a.floor(),
            Self::Trunc => a.trunc(),
            Self::Round => a.round_ties_even(),
            Self::Exp => a.exp(),
            Self::Log => a.ln(),
            Self::Turns => a / TAU - (a / TAU).round(),
            Self::SinTurns => (a * TAU).sin(),
            Self::CosTurns => (a * TAU).cos(),
            Self::Add => a + b,
            Self::Sub => a - b,
            Self::Mul => a * b,
            Self::Div => a / b,
            Self::Min => a.min(b),
            Self::Max => a.max(b),
            Self::Atan2 => a.atan2(b),
            Self::Pow if a < 0.0 && b != 0.0 => f64::NAN,
            Self::Pow => a.powf(b),
            Self::Hash => dispatch!(Level::baseline(), simd => {
                let [a, b] = [a, b].map(|number| Lanes(f32x16::splat(simd, number as f32)));
                elementary::hash(a, b).0[0].into()
            }),
            Self::Xor => f64::from(low_bits(a) ^ low_bits(b)),
            Self::MulLow => f64::from(low_bits(a).wrapping_mul(low_bits(b))),
            Self::Less => f64::from(a < b),
            Self::LessOrEqual => f64::from(a <= b),
            Self::Equal => f64::from(a == b),
            Self::MulAdd => a * b + c,
            Self::Select if a != 0.0 => b,
            Self::Select => c,
        }
    }
}

fn low_bits(number: f64) -> u16 {
    number.round_ties_even() as i64 as u16
}
