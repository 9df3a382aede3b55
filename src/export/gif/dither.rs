//! Maps frames to a palette by error diffusion that remembers the frame before.
//!
//! Plain diffusion starts each frame anew, so its pattern boils even where the picture stands still. A fixed
//! pattern does not, but in grain it cannot cancel its errors, and comes out several decibels worse. Here a
//! pixel keeps its index while its colour is unchanged, or while that index is nearly the best.

use quantette::color_map::IndexedColorMap;

use super::palette::{CARRIED, Palette, entry, levels};
use super::{Color, TRANSPARENT};

/// How much further than the nearest colour a pixel's old one may be, in squared levels.
const LOYALTY: f32 = 12.0;

pub(super) struct Ditherer {
    palette: Palette,
    width: usize,
    /// For each colour there is, the index of the nearest. It is filled in as colours are met.
    nearest: Vec<u8>,
    /// The last frame, and the indices that it got.
    pixels: Vec<Color>,
    pub indices: Vec<u8>,
}

impl Ditherer {
    pub fn new(palette: Palette, width: usize) -> Self {
        Self { palette, width, nearest: vec![TRANSPARENT; 1 << 24], pixels: Vec::new(), indices: Vec::new() }
    }

    pub fn background(&self) -> Color {
        entry(&self.palette, 0).map(|level| level as u8)
    }

    pub fn advance(&mut self, pixels: Vec<Color>) {
        self.indices.resize(pixels.len(), 0);
        // The errors that reach this row and the next, with a place to spare at each end.
        let [mut here, mut below] = [(); 2].map(|()| vec![[0.0_f32; 3]; self.width + 2]);
        for (y, row) in pixels.chunks(self.width).enumerate() {
            for (x, &pixel) in row.iter().enumerate() {
                let at = y * self.width + x;
                let wanted = [0, 1, 2]
                    .map(|channel| (f32::from(pixel[channel]) + here[x + 1][channel]).clamp(0.0, 255.0));
                self.indices[at] = self.choose(at, pixel, wanted);
                let shown = entry(&self.palette, self.indices[at]);
                // Sierra's smallest filter.
                for channel in 0..3 {
                    let quarter = CARRIED / 4.0 * (wanted[channel] - shown[channel]);
                    here[x + 2][channel] += 2.0 * quarter;
                    below[x][channel] += quarter;
                    below[x + 1][channel] += quarter;
                }
            }
            std::mem::swap(&mut here, &mut below);
            below.fill([0.0; 3]);
        }
        self.pixels = pixels;
    }

    fn choose(&mut self, at: usize, pixel: Color, wanted: [f32; 3]) -> u8 {
        let (before, old) = (self.pixels.get(at).copied(), self.indices[at]);
        if before == Some(pixel) {
            return old;
        }
        // The background takes no speckle from its neighbours.
        if entry(&self.palette, 0) == levels(pixel) {
            return 0;
        }
        let best = self.nearest(wanted.map(|level| (level + 0.5) as u8));
        let miss = |index: u8| {
            (0..3)
                .map(|channel| (entry(&self.palette, index)[channel] - wanted[channel]).powi(2))
                .sum::<f32>()
        };
        if before.is_some() && miss(old) <= miss(best) + LOYALTY { old } else { best }
    }

    fn nearest(&mut self, color: Color) -> u8 {
        // Each cube of 4×4×4 colours shares a cache line, since neighbouring pixels are alike.
        let cube = color.iter().fold(0, |place, &level| place << 6 | usize::from(level >> 2));
        let place = color.iter().fold(cube, |place, &level| place << 2 | usize::from(level & 3));
        let known = &mut self.nearest[place];
        if *known == TRANSPARENT {
            *known = self.palette.palette_index(&palette::Srgb::from(levels(color)));
        }
        *known
    }
}
