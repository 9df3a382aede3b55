//! The channel mixer, which changes the flame's colours before their brightness is worked out.

use std::sync::Arc;

use super::curves::Curves;
use super::field::Limits;

/// What a curve gives at even steps from 0 to 1.
pub(crate) type Levels = [f64; Curves::PIECES + 1];

/// Each channel becomes the sum of a curve of each channel. Then the last curve changes the brightness.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Mixer(pub [Levels; 10]);

impl Mixer {
    pub const NAMES: [&str; 10] = [
        "red_from_red",
        "red_from_green",
        "red_from_blue",
        "green_from_red",
        "green_from_green",
        "green_from_blue",
        "blue_from_red",
        "blue_from_green",
        "blue_from_blue",
        "brightness",
    ];
    pub const BRIGHTNESS: usize = 9;
    pub const LEVEL: Limits = Limits(-1000.0, 1000.0);

    pub fn unless_neutral(self) -> Option<Arc<Self>> {
        (self != Self::default()).then(|| Arc::new(self))
    }

    /// Sets a curve that runs straight between two or more levels, at even steps from 0 to 1.
    pub fn set(&mut self, curve: usize, levels: &[f64]) {
        self.0[curve] = std::array::from_fn(|end| {
            let at = Curves::place(end) * (levels.len() - 1) as f64;
            let (from, to) = (levels[at.floor() as usize], levels[at.ceil() as usize]);
            from + (to - from) * at.fract()
        });
    }

    /// The curves that change something, with their names.
    pub fn changes(&self) -> impl Iterator<Item = (&'static str, &Levels)> {
        let curves = Self::NAMES.into_iter().zip(&self.0).zip(Self::default().0);
        curves.filter(|((_, own), usual)| *own != usual).map(|(curve, _)| curve)
    }
}

/// It changes nothing.
impl Default for Mixer {
    fn default() -> Self {
        let passes = |curve: usize| curve.is_multiple_of(4) || curve == Self::BRIGHTNESS;
        Self(std::array::from_fn(|curve| {
            std::array::from_fn(|end| if passes(curve) { Curves::place(end) } else { 0.0 })
        }))
    }
}
