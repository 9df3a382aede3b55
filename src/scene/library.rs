//! The named palettes, and a generator of new ones.

use palette::convert::FromColorUnclamped;
use palette::{IsWithinBounds, Oklch};
use rand::Rng;
use rand::seq::IndexedRandom;

use super::palette::{Gradient, Rgb, rgb_of_levels, rounded_rgb};

/// Projects refer to these by name, so a palette never changes once it is released.
const NAMED: &[(&str, &[u32])] = &[
    ("amethyst", &[0x42188f, 0x7d3fd9, 0xc08cff, 0xf5e6ff, 0xffc966]),
    ("aurora", &[0x5b2bd1, 0x1f7ae0, 0x12d6a4, 0xa6ff70, 0xf5ffd6, 0xff7ac8]),
    ("bronze", &[0x3f2a1a, 0x8c5a2b, 0xd19a52, 0xfae3b0, 0x6fa89e]),
    ("candy", &[0xff4fa3, 0xffa3d7, 0xfff7c2, 0x8cf2d4, 0x57a8ff, 0xa36bff]),
    ("carnival", &[0xe0203c, 0xff9f1c, 0xfff35c, 0x21c48a, 0x1f78f0, 0x8f2fd9]),
    ("citrus", &[0x2a8c3c, 0x9bd428, 0xfff04d, 0xffab24, 0xf2541b]),
    ("copper", &[0x1f7a78, 0x63c2ad, 0xf5e6c8, 0xe0914f, 0xa6421f]),
    ("coral", &[0x0f6e8c, 0x3cc6c0, 0xfff0d4, 0xff9478, 0xe83f6f]),
    ("deep-sea", &[0x1a2b8f, 0x0a6bb3, 0x00c2d1, 0xa3fff0, 0xd9ff8c]),
    ("desert", &[0x8c3b2b, 0xd97a45, 0xf5c98a, 0xfff1d6, 0x5fb3b3, 0x2a5f8c]),
    ("dusk", &[0x23307d, 0x5a4fb0, 0xb06fb8, 0xf59e9e, 0xffdcb0]),
    ("ember", &[0x1d6fd0, 0x8a1c5c, 0xe8401c, 0xff9b21, 0xffd873, 0xfff6dc]),
    ("emerald", &[0x08452e, 0x0b8f4a, 0x3fdb6e, 0xccffb3, 0xfffde0]),
    ("firefly", &[0x12406b, 0x0f7d6e, 0x62c43c, 0xeaff5c, 0xfffbd1]),
    ("flamingo", &[0xc21e6b, 0xff6b9a, 0xffc2c7, 0xfff5e6, 0x5ed1c4]),
    ("furnace", &[0x8f1030, 0xe8481c, 0xffa62b, 0xffe9a8, 0xffffff]),
    ("glacier", &[0x163a8c, 0x2f86d9, 0x8fd8f7, 0xf2fcff, 0x7fa6e8]),
    ("gold-leaf", &[0x5c3310, 0xb37419, 0xf2c14e, 0xfff5cc, 0xd9982e, 0x3a4a8c]),
    ("harvest", &[0x7a2a14, 0xc9601c, 0xf2b035, 0xf7eaa8, 0x7d9c3a, 0x2f5e4a]),
    ("ice-and-fire", &[0x1040d9, 0x4db8ff, 0xffffff, 0xffb03b, 0xe02a12]),
    ("jade", &[0x0a4d47, 0x11916f, 0x5fdba0, 0xe3ffe8, 0xf2c879]),
    ("kingfisher", &[0x0d3fa6, 0x0aa5e0, 0x9cf0f5, 0xfff2d9, 0xff8c26, 0xb83a0f]),
    ("koi", &[0x14527a, 0xe8f4f2, 0xffd08a, 0xff6a1f, 0xc41420]),
    ("lagoon", &[0x0b4fa8, 0x13a8b5, 0x7fe08a, 0xf4f1a1, 0xffffff]),
    ("lavender", &[0x4a3fb5, 0x8f7ff0, 0xd6c7ff, 0xfff7e8, 0xa8d98a]),
    ("magma", &[0x47127a, 0xa3257d, 0xed4f4a, 0xff9e4f, 0xfff2ad]),
    ("meadow", &[0x2f6fd6, 0x7ec8f5, 0xfffce0, 0xf5d836, 0x4fb848, 0x17693f]),
    ("moss", &[0x1f5c3a, 0x4f9a3c, 0xb4d455, 0xf5f0b5, 0xb07a3a]),
    ("nebula", &[0x2440c9, 0x8a33d6, 0xf246b0, 0xffb38a, 0xfff2e0, 0x52d4f2]),
    ("neon", &[0xff1f8f, 0x9d2bff, 0x2b6bff, 0x14f0e0, 0xc8ff2e]),
    ("opal", &[0x3fb8d9, 0x9cf5d1, 0xfffad1, 0xffb8c9, 0xb894ff, 0x4f6fe8]),
    ("orchid", &[0x3b1fa3, 0xb02fb5, 0xff5c8a, 0xffc48c, 0xffffff]),
    ("peacock", &[0x1630a6, 0x0a8fb0, 0x0fc487, 0xd9c23a, 0xb5651d, 0x5a2a9c]),
    ("pearl", &[0x7f8fd9, 0xc9b3f0, 0xffe0ec, 0xfffbea, 0xb8f0e0, 0x78b8d9]),
    ("plum", &[0x3f1a66, 0x8c2a7a, 0xd94f70, 0xf7a072, 0xfaedcb]),
    ("rosewood", &[0x661433, 0xb8364d, 0xf2867a, 0xffd9bf, 0xc99a5c]),
    ("ruby", &[0x5e0b2e, 0xb80f3d, 0xff3d4f, 0xffa38f, 0xfff0e6]),
    ("sapphire", &[0x151f85, 0x1f4fe0, 0x4f9dff, 0xc4e8ff, 0xffe9b0]),
    ("silver", &[0x3d4659, 0x7f8ca6, 0xd1dae8, 0xffffff, 0xb8a98f]),
    ("solar", &[0xb31212, 0xff5e0f, 0xffc21a, 0xffffd6, 0x9ad9ff]),
    ("storm", &[0x2b3670, 0x5570a8, 0xa8bfd9, 0xffffff, 0xffd45e]),
    ("sunset", &[0x3d2385, 0xa12c8c, 0xf2545b, 0xffa552, 0xffe8a3]),
    ("tide", &[0x2a2fa8, 0x1479d6, 0x16c2c9, 0x9af0cf, 0xfff3c9, 0xff9a62]),
    ("wisteria", &[0x265c4a, 0x7ac292, 0xf0f5e1, 0xc9a3f5, 0x6f3fd1]),
];

/// Colours written `0xrrggbb`, spread evenly.
pub(super) fn hex(colors: &[u32]) -> Gradient {
    let color = |&color: &u32| rgb_of_levels([16, 8, 0].map(|shift| (color >> shift) as u8));
    Gradient::from_colors(&colors.iter().map(color).collect::<Vec<_>>())
}

impl Gradient {
    pub fn names() -> impl Iterator<Item = &'static str> {
        NAMED.iter().map(|(name, _)| *name)
    }

    pub fn named(name: &str) -> Option<Self> {
        NAMED.iter().find(|(known, _)| *known == name).map(|(_, colors)| hex(colors))
    }

    /// Its name, if it is one of the named palettes.
    pub fn name(&self) -> Option<&'static str> {
        NAMED.iter().find(|(_, colors)| hex(colors) == *self).map(|(name, _)| *name)
    }

    /// A new palette: two ramps of related hues that rise from deep colour to meet in a pale highlight.
    pub fn generate(random: &mut impl Rng) -> Self {
        // In Oklch. Yellow turns to mud in the dark, so ramps start from red, purple, blue or teal.
        const DEEP_HUES: std::ops::Range<f64> = 170.0..400.0;
        const YELLOW: f64 = 100.0;
        let first = random.random_range(DEEP_HUES);
        let second =
            (first - DEEP_HUES.start + random.random_range(70.0..160.0)) % (DEEP_HUES.end - DEEP_HUES.start);
        let mut ramp = |hue: f64, steps: u32| -> Vec<Rgb> {
            // Light turns a hue toward yellow, as it does in fire and in leaves.
            let toward_yellow = (YELLOW - hue + 180.0).rem_euclid(360.0) - 180.0;
            let (turn, chroma) =
                (toward_yellow * random.random_range(0.4..0.9), random.random_range(0.15..0.24));
            let step = |step: u32| {
                let rise = f64::from(step) / f64::from(steps);
                displayable(Oklch::new(
                    0.42 + 0.56 * rise,
                    chroma * (1.0 - 0.75 * rise.powi(3)),
                    hue + turn * rise,
                ))
            };
            (0..=steps).map(step).collect()
        };
        let (mut colors, other) = (ramp(first, 4), ramp(DEEP_HUES.start + second, 3));
        colors.extend(other[..3].iter().rev().take(*[1, 2, 3, 3].choose(random).unwrap_or(&3)));
        Self::from_colors(&colors)
    }
}

/// The 8-bit colour of the same lightness and hue, with as much of the chroma as a screen can show.
fn displayable(color: Oklch<f64>) -> Rgb {
    let faded = (0..=20).rev().map(|share| {
        Rgb::from_color_unclamped(Oklch { chroma: color.chroma * f64::from(share) / 20.0, ..color })
    });
    let fitted = faded.into_iter().find(IsWithinBounds::is_within_bounds).unwrap_or_default();
    rounded_rgb(fitted)
}
