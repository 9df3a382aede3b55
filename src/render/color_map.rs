//! From a point's colour coordinate to what it adds to a cell, by each program's own map.

use crate::formula::Dialect;
use crate::scene::{Palette, PaletteMode};

/// Colours between two entries of a linear palette.
const SUBDIVISIONS: usize = 4;

pub(super) struct ColorMap {
    /// What a sample adds to a cell: red, green and blue in levels of 255, and 1.
    pub colors: Vec<[f32; 4]>,
    /// A colour coordinate times `scale`, plus [`Self::offset`] and rounded down, is its index in `colors`.
    pub scale: f32,
    /// The offset is the first plus a random share of the second.
    pub offsets: [f32; 2],
}

impl ColorMap {
    /// `gain` multiplies the colours.
    pub fn new(palette: Palette, dialect: Dialect, gain: f32) -> Self {
        let Palette { gradient, mode, .. } = palette.with_shift_applied();
        let entries: Vec<[f64; 3]> = gradient.entries().iter().map(|&color| (color * 255.0).into()).collect();
        // The entry that a coordinate of 1 comes to, and whether steps go to the nearest entry.
        let (top, rounds) = match dialect {
            Dialect::Flam3 => (entries.len(), false),
            Dialect::Fractorium => (entries.len() - 1, false),
            Dialect::Apophysis => (entries.len() - 1, true),
            Dialect::JWildfire => (entries.len() - 2, true),
        };
        let (parts, offsets) = match mode {
            // Rounding up or down at random gives, on average, exactly the colour between two subdivisions.
            PaletteMode::Linear => (SUBDIVISIONS, [0.0, 1.0]),
            PaletteMode::Step => (1, [if rounds { 0.5 } else { 0.0 }, 0.0]),
        };
        // flam3 drops the fraction of a level, which shows in the dark channels of bright flames.
        let level = |level: f64| {
            if dialect == Dialect::Flam3 { f32::from((level + 1e-6) as u8) } else { level as f32 }
        };
        let mut colors = Vec::with_capacity(entries.len() * parts);
        for (from, to) in entries.iter().zip(entries[1..].iter().chain(entries.last())) {
            colors.extend((0..parts).map(|part| {
                let mix =
                    |at: usize| gain * level(from[at] + (to[at] - from[at]) * (part as f64 / parts as f64));
                [mix(0), mix(1), mix(2), 1.0]
            }));
        }
        Self { colors, scale: (top * parts) as f32, offsets }
    }

    pub fn offset(&self, random: u32) -> f32 {
        self.offsets[0] + self.offsets[1] * f32::from(random as u8) / 256.0
    }
}
