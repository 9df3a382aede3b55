//! The few instructions that every operation of a tape is built from.

use std::ops::{Add, Div, Mul, Sub};

use fearless_simd::{f32x16, i32x16, mask32x16, prelude::*};

/// Many single-precision numbers: either the numbers themselves, or the machine code that will give them.
///
/// Whole numbers are kept in it as their bits.
pub(crate) trait Vector:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self>
{
    type Mask: Copy;

    /// One of the same kind, with this number in every lane.
    fn all(self, value: f32) -> Self;
    /// `self * factor + addend`
    fn mul_add(self, factor: Self, addend: Self) -> Self;
    fn mul_sub(self, factor: Self, subtrahend: Self) -> Self;
    fn min(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    fn sqrt(self) -> Self;
    fn floor(self) -> Self;
    fn trunc(self) -> Self;
    /// Ties go to even.
    fn round(self) -> Self;

    fn less(self, other: Self) -> Self::Mask;
    fn less_or_equal(self, other: Self) -> Self::Mask;
    fn equal(self, other: Self) -> Self::Mask;
    fn select(mask: Self::Mask, yes: Self, no: Self) -> Self;
    /// 0 where the mask is false.
    fn keep(self, mask: Self::Mask) -> Self;

    fn and(self, other: Self) -> Self;
    fn xor(self, other: Self) -> Self;
    fn add_bits(self, other: Self) -> Self;
    fn mul_bits(self, other: Self) -> Self;
    fn shift_left(self, places: u8) -> Self;
    fn shift_right(self, places: u8) -> Self;
    fn shift_right_signed(self, places: u8) -> Self;
    /// The number that the bits are as a signed whole number.
    fn whole_as_float(self) -> Self;

    /// `yes` where it is not 0.
    #[inline(always)]
    fn choose(self, yes: Self, no: Self) -> Self {
        Self::select(self.equal(self.all(0.0)), no, yes)
    }

    #[inline(always)]
    fn all_bits(self, bits: u32) -> Self {
        self.all(f32::from_bits(bits))
    }

    #[inline(always)]
    fn abs(self) -> Self {
        self.and(self.all_bits(i32::MAX.cast_unsigned()))
    }

    /// Negated where `other` is negative.
    #[inline(always)]
    fn times_sign_of(self, other: Self) -> Self {
        self.xor(other.and(self.all(-0.0)))
    }
}

/// Sixteen numbers. Everything is inlined, so that it takes on the instruction set of its caller.
#[derive(Clone, Copy)]
pub(crate) struct Lanes<S: Simd>(pub f32x16<S>);

macro_rules! operators {
    ($($trait:ident $method:ident),+) => {$(
        impl<S: Simd> $trait for Lanes<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0))
            }
        }
    )+};
}
operators!(Add add, Sub sub, Mul mul, Div div);

macro_rules! inlined {
    ($(fn $name:ident($($argument:tt)*) -> $result:ty $body:block)+) => {$(
        #[inline(always)]
        fn $name($($argument)*) -> $result $body
    )+};
}

impl<S: Simd> Vector for Lanes<S> {
    type Mask = mask32x16<S>;

    inlined! {
        fn all(self, value: f32) -> Self { Self(f32x16::splat(self.0.simd, value)) }
        fn mul_add(self, factor: Self, addend: Self) -> Self { Self(self.0.mul_add(factor.0, addend.0)) }
        fn mul_sub(self, factor: Self, subtrahend: Self) -> Self { Self(self.0.mul_sub(factor.0, subtrahend.0)) }
        fn min(self, other: Self) -> Self { Self(self.0.min(other.0)) }
        fn max(self, other: Self) -> Self { Self(self.0.max(other.0)) }
        fn sqrt(self) -> Self { Self(self.0.sqrt()) }
        fn floor(self) -> Self { Self(self.0.floor()) }
        fn trunc(self) -> Self { Self(self.0.trunc()) }
        fn round(self) -> Self { Self(self.0.round_ties_even()) }

        fn less(self, other: Self) -> Self::Mask { self.0.simd_lt(other.0) }
        fn less_or_equal(self, other: Self) -> Self::Mask { self.0.simd_le(other.0) }
        fn equal(self, other: Self) -> Self::Mask { self.0.simd_eq(other.0) }
        fn select(mask: Self::Mask, yes: Self, no: Self) -> Self { Self(mask.select(yes.0, no.0)) }
        fn keep(self, mask: Self::Mask) -> Self { Self::select(mask, self, self.all(0.0)) }

        fn and(self, other: Self) -> Self { Self((self.0.to_bits() & other.0.to_bits()).bitcast()) }
        fn xor(self, other: Self) -> Self { Self((self.0.to_bits() ^ other.0.to_bits()).bitcast()) }
        fn add_bits(self, other: Self) -> Self { Self((self.0.to_bits() + other.0.to_bits()).bitcast()) }
        fn mul_bits(self, other: Self) -> Self { Self((self.0.to_bits() * other.0.to_bits()).bitcast()) }
        fn shift_left(self, places: u8) -> Self { Self((self.0.to_bits() << u32::from(places)).bitcast()) }
        fn shift_right(self, places: u8) -> Self { Self((self.0.to_bits() >> u32::from(places)).bitcast()) }
        fn shift_right_signed(self, places: u8) -> Self { Self((self.0.bitcast::<i32x16<S>>() >> u32::from(places)).bitcast()) }
        fn whole_as_float(self) -> Self { Self(self.0.bitcast::<i32x16<S>>().to_float()) }
    }
}
