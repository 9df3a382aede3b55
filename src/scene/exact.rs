//! Decimal numbers with as many digits as a deep zoom needs.

use std::fmt;
use std::ops::{Add, Sub};

use dashu_float::{DBig, FBig};

use super::error::ValueError;

/// Sums and differences lose nothing.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Exact(DBig);

impl Exact {
    /// On either side of the point.
    const MOST_DIGITS: usize = 1000;

    /// The shortest decimal that stands for `value`, which is how a file has it.
    pub fn of(value: f64) -> Self {
        Self::parse(&format!("{value:e}")).unwrap_or_default()
    }

    pub fn parse(text: &str) -> Result<Self, ValueError> {
        let text = text.trim();
        let is_decimal = text.parse::<f64>().is_ok_and(f64::is_finite) && text.len() <= Self::MOST_DIGITS;
        let number = is_decimal.then(|| text.parse::<DBig>().ok()).flatten();
        let modest = number.filter(|number| number.repr().exponent().unsigned_abs() <= Self::MOST_DIGITS);
        let unlimited = modest.map(|number| Self(number.with_precision(0).value()));
        unlimited.ok_or(ValueError::Digits(Self::MOST_DIGITS))
    }

    pub fn nearest(&self) -> f64 {
        format!("{}e{}", self.0.repr().significand(), self.0.repr().exponent()).parse().unwrap_or(0.0)
    }

    /// To so many places after the point.
    pub fn rounded(&self, places: usize) -> Self {
        let (digits, exponent) = self.0.repr().clone().into_parts();
        let whole = DBig::from_parts(digits, exponent + places as isize).to_int().value();
        Self(DBig::from_parts(whole, -(places as isize)).with_precision(0).value())
    }

    /// For arithmetic that rounds to so many bits.
    pub fn in_binary(&self, bits: u32) -> FBig {
        self.0.clone().with_base_and_precision::<2>(bits as usize).value().with_rounding()
    }
}

impl Add for &Exact {
    type Output = Exact;

    fn add(self, other: Self) -> Exact {
        Exact((&self.0 + &other.0).with_precision(0).value())
    }
}

impl Sub for &Exact {
    type Output = Exact;

    fn sub(self, other: Self) -> Exact {
        Exact((&self.0 - &other.0).with_precision(0).value())
    }
}

impl fmt::Display for Exact {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(out)
    }
}
