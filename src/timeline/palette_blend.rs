//! Blends palettes, entry by entry.

use palette::convert::FromColorUnclamped;
use palette::{Clamp, Hsl, Hsv, Oklab};

use super::curve::{Four, Mixer};
use super::key::{Morph, PaletteBlend};
use crate::scene::{Gradient, PALETTE_SIZE, Rgb};

pub(super) struct PalettePath {
    keys: Four<Gradient>,
    blend: PaletteBlend,
    rgb_share: f64,
    /// For each entry and each of its three coordinates, the keys' values. Empty if the keys are the same.
    coordinates: Vec<[Four<f64>; 3]>,
}

impl PalettePath {
    pub fn new(keys: Four<Gradient>, morph: &Morph) -> Self {
        let blend = morph.palette;
        let count = keys.iter().map(|key| key.entries().len()).fold(PALETTE_SIZE, usize::max);
        let keys = keys.map(|key| key.resampled(count));
        let entry = |index: usize| {
            let mut colors = keys.each_ref().map(|key| coordinates(key.entries()[index], blend));
            if matches!(blend, PaletteBlend::Hsv | PaletteBlend::Hsl) {
                for key in 1..4 {
                    let turn = colors[key][0] - colors[key - 1][0];
                    colors[key][0] -= 360.0 * (turn / 360.0).round_ties_even();
                }
            }
            [0, 1, 2].map(|part| colors.map(|color| color[part]))
        };
        let moves = keys.iter().any(|key| *key != keys[0]);
        let coordinates = if moves { (0..count).map(entry).collect() } else { Vec::new() };
        Self { keys, blend, rgb_share: morph.rgb_share, coordinates }
    }

    pub fn at(&self, mixer: Mixer) -> Gradient {
        if self.coordinates.is_empty() {
            return self.keys[1].clone();
        }
        let count = self.coordinates.len();
        if self.blend == PaletteBlend::Sweep {
            let edge = count as f64 * (1.0 - mixer.mix([0.0, 0.0, 1.0, 1.0]));
            return Gradient::with_entries(count, |index| {
                self.keys[if (index as f64) < edge { 1 } else { 2 }].entries()[index]
            });
        }
        Gradient::with_entries(count, |index| {
            let mut mixed = color(self.coordinates[index].map(|keys| mixer.mix(keys)), self.blend);
            if self.rgb_share > 0.0 {
                let keys = self.keys.each_ref().map(|key| <[f64; 3]>::from(key.entries()[index]));
                let plain = Rgb::from([0, 1, 2].map(|part| mixer.mix_by(keys, |key| key[part])));
                mixed += (plain - mixed) * self.rgb_share;
            }
            mixed.clamp()
        })
    }
}

fn coordinates(color: Rgb, blend: PaletteBlend) -> [f64; 3] {
    match blend {
        PaletteBlend::Hsv | PaletteBlend::HsvDirect => {
            let hsv = Hsv::from_color_unclamped(color);
            [hsv.hue.into_positive_degrees(), hsv.saturation, hsv.value]
        }
        PaletteBlend::Hsl => {
            let hsl = Hsl::from_color_unclamped(color);
            [hsl.hue.into_positive_degrees(), hsl.saturation, hsl.lightness]
        }
        PaletteBlend::Oklab => Oklab::from_color_unclamped(color).into(),
        PaletteBlend::Rgb | PaletteBlend::Sweep => color.into(),
    }
}

fn color([a, b, c]: [f64; 3], blend: PaletteBlend) -> Rgb {
    match blend {
        PaletteBlend::Hsv | PaletteBlend::HsvDirect => Rgb::from_color_unclamped(Hsv::new(a, b, c)),
        PaletteBlend::Hsl => Rgb::from_color_unclamped(Hsl::new(a, b, c)),
        PaletteBlend::Oklab => Rgb::from_color_unclamped(Oklab::new(a, b, c)),
        PaletteBlend::Rgb | PaletteBlend::Sweep => Rgb::new(a, b, c),
    }
}
