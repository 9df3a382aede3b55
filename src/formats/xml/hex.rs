//! Colours in hexadecimal digits.

use crate::scene::{Rgb, rgb_of_levels};

/// From the first three.
pub(super) fn from_bytes(bytes: &[u8]) -> Rgb {
    rgb_of_levels([bytes[0], bytes[1], bytes[2]])
}

pub(super) fn hex_bytes(text: &str) -> Option<Vec<u8>> {
    let digits = text.chars().filter(|c| !c.is_whitespace()).map(|c| c.to_digit(16).map(|digit| digit as u8));
    let digits: Vec<u8> = digits.collect::<Option<_>>()?;
    digits.chunks(2).map(|pair| Some(pair[0] * 16 + pair.get(1)?)).collect()
}
