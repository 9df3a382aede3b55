//! Lossy compression, which chooses a pixel's index for the length of the LZW string that it allows.
//!
//! Every string costs one code. At each place it takes the string in the table that has the least
//! (squared error + price of a code) for each of its pixels. So smooth parts, where strings are long, stay nearly
//! exact, and the error goes into grain. A transparent pixel counts as the colour that it leaves showing.

use std::sync::atomic::{AtomicU8, Ordering};

use gif::Frame;
use quantette::color_map::IndexedColorMap;
use rayon::prelude::*;

use super::lzw::{self, Code, Table};
use super::palette::{Palette, entry, levels};
use super::picture::{Picture, Rectangle};
use super::{Color, TRANSPARENT};
use crate::output::Encoding;

/// Bands of about this many pixels are compressed apart, on several cores.
const BAND: usize = 1 << 17;
/// The most strings that are looked at for one first index.
const MOST_STRINGS: usize = 6000;
/// The nearest colours that a string may start with.
const FIRST_COLORS: usize = 10;
/// A code's price in squared levels at the best quality, and the steps of quality that double it.
const LEAST_PRICE: f32 = 100.0;
const DOUBLING: f32 = 12.0;
/// The share of a pixel's error that is passed on. Less leaves streaks, and more adds grain.
const CARRIED: f32 = 0.8;
/// In prices: how far a string may fall behind the best and still be followed, and the most that one pixel may add.
const SLACK: f32 = 0.7;
const WORST_PIXEL: f32 = 0.5;

/// What a pixel must be.
#[derive(Clone, Copy, PartialEq)]
enum Rule {
    /// Near its colour.
    Near,
    /// The same, or as it is, since its colour has not changed.
    Unchanged,
    /// Exactly the background, which surrounds it. Any speck or trail would show there.
    Background,
    Clear,
}

#[derive(Clone, Copy)]
struct Pixel {
    color: Color,
    /// The index that a transparent pixel leaves showing, or `TRANSPARENT` if there is none.
    under: u8,
    rule: Rule,
}

pub(super) struct Lossy {
    colors: Colors,
    width: usize,
    /// The last frame, and the indices that show after it.
    before: Vec<Color>,
    shown: Vec<u8>,
}

struct Colors {
    palette: Palette,
    /// By index. The transparent one is far from everything.
    levels: [[f32; 3]; 256],
    /// For each index, the nearest few, from itself on.
    neighbours: Vec<Vec<u8>>,
    /// For each cube of 4×4×4 levels, the index that is nearest to its middle. It is filled in as they are met.
    nearest: Vec<AtomicU8>,
    /// Of a code, in squared levels.
    price: f32,
}

impl Colors {
    fn nearest(&self, color: [f32; 3]) -> u8 {
        let cube @ [red, green, blue] = color.map(|level| level as usize / 4);
        let known = &self.nearest[red << 12 | green << 6 | blue];
        if known.load(Ordering::Relaxed) == TRANSPARENT {
            let middle = cube.map(|side| 4.0 * side as f32 + 2.0);
            known.store(self.palette.palette_index(&middle.into()), Ordering::Relaxed);
        }
        known.load(Ordering::Relaxed)
    }
}

impl Lossy {
    pub fn new(palette: Palette, width: usize, quality: f64) -> Self {
        let count = palette.palette().len();
        let levels =
            std::array::from_fn(|index| if index < count { entry(&palette, index as u8) } else { [1e6; 3] });
        let around = |own: usize| {
            let mut all: Vec<u8> = (0..count as u8).collect();
            let distance = |index: u8| squared(difference(levels[own], levels[usize::from(index)]));
            all.sort_by(|&a, &b| distance(a).total_cmp(&distance(b)));
            all.truncate(FIRST_COLORS);
            all
        };
        let price = LEAST_PRICE * 2_f32.powf((Encoding::BEST - quality) as f32 / DOUBLING);
        let colors = Colors {
            neighbours: (0..count).map(around).collect(),
            nearest: (0..1 << 18).map(|_| TRANSPARENT.into()).collect(),
            palette,
            levels,
            price,
        };
        Self { colors, width, before: Vec::new(), shown: Vec::new() }
    }

    pub fn frame(&mut self, picture: Picture) -> Frame<'static> {
        self.shown.resize(picture.colors.len(), TRANSPARENT);
        let pixels = self.pixels(&picture);
        let rectangle = Rectangle::around(pixels.len(), self.width, |at| match pixels[at].rule {
            Rule::Near => true,
            Rule::Background => pixels[at].under != 0,
            Rule::Unchanged | Rule::Clear => false,
        });
        let pixels: Vec<Pixel> = rectangle.places().map(|at| pixels[at]).collect();
        let rows = rectangle.height.div_ceil(pixels.len().div_ceil(BAND));
        let bands = pixels.par_chunks(rows * rectangle.width);
        let (codes, indices): (Vec<_>, Vec<_>) =
            bands.map(|pixels| Band::new(&self.colors, pixels, rectangle.width).compress()).unzip();
        if picture.clear.is_none() {
            let drawn = rectangle.places().zip(indices.concat()).filter(|&(_, index)| index != TRANSPARENT);
            drawn.for_each(|(at, index)| self.shown[at] = index);
            self.before = picture.colors;
        }
        Frame { transparent: Some(TRANSPARENT), ..rectangle.frame(lzw::pack(&codes)) }
    }

    fn pixels(&self, Picture { colors, clear }: &Picture) -> Vec<Pixel> {
        let background = self.colors.levels[0].map(|level| level as u8);
        let is_background = |at: usize| colors.get(at).is_none_or(|&color| color == background);
        let pixel = |(at, &color): (usize, &Color)| {
            let around = [at, at + 1, at.wrapping_sub(1), at + self.width, at.wrapping_sub(self.width)];
            let rule = match clear {
                Some(clear) if clear[at] => Rule::Clear,
                None if around.into_iter().all(is_background) => Rule::Background,
                _ if self.before.get(at) == Some(&color) => Rule::Unchanged,
                _ => Rule::Near,
            };
            Pixel { color, under: self.shown[at], rule }
        };
        colors.iter().enumerate().map(pixel).collect()
    }
}

fn difference(a: [f32; 3], b: [f32; 3]) -> [f32; 3] {
    [a[0] - b[0], a[1] - b[1], a[2] - b[2]]
}

fn squared([red, green, blue]: [f32; 3]) -> f32 {
    red * red + green * green + blue * blue
}

/// A string from the present place on.
#[derive(Clone, Copy)]
struct Candidate {
    code: Code,
    length: usize,
    /// The sum of its squared errors, and the error of its last pixel.
    error: f32,
    last: [f32; 3],
}

struct Band<'a> {
    colors: &'a Colors,
    pixels: &'a [Pixel],
    width: usize,
    /// The error that reaches each pixel from those that are written.
    diffused: Vec<[f32; 3]>,
    table: Table,
    place: usize,
    stack: Vec<Candidate>,
}

impl<'a> Band<'a> {
    fn new(colors: &'a Colors, pixels: &'a [Pixel], width: usize) -> Self {
        let diffused = vec![[0.0; 3]; pixels.len() + width + 1];
        Self { colors, pixels, width, diffused, table: Table::new(), place: 0, stack: Vec::new() }
    }

    /// Gives the codes, and the indices that they stand for.
    fn compress(mut self) -> (Vec<(Code, u8)>, Vec<u8>) {
        let (mut indices, mut string) = (Vec::with_capacity(self.pixels.len()), Vec::new());
        while self.place < self.pixels.len() {
            let (first, code) = self.best_string();
            self.table.write(first, code, &mut string);
            string.iter().for_each(|&index| self.diffuse(index));
            indices.extend(&string);
            // A full table could be kept, but new strings suit the rows that follow better.
            if self.table.is_full() {
                self.table.clear();
            }
        }
        self.table.clear();
        (self.table.written, indices)
    }

    /// The colour that a pixel should have, after one with this error in the same string.
    fn wanted(&self, at: usize, before: [f32; 3]) -> [f32; 3] {
        let (own, diffused) = (levels(self.pixels[at].color), self.diffused[at]);
        [0, 1, 2].map(|channel| {
            (own[channel] + diffused[channel] + CARRIED / 2.0 * before[channel]).clamp(0.0, 255.0)
        })
    }

    /// That of a pixel with this index, unless it may not have it.
    fn error(&self, pixel: Pixel, wanted: [f32; 3], index: u8) -> Option<[f32; 3]> {
        let shown = if index == TRANSPARENT { pixel.under } else { index };
        match pixel.rule {
            Rule::Clear => (index == TRANSPARENT).then_some([0.0; 3]),
            Rule::Background => (shown == 0).then_some([0.0; 3]),
            Rule::Unchanged if shown == pixel.under => Some([0.0; 3]),
            _ => Some(difference(wanted, self.colors.levels[usize::from(shown)])),
        }
    }

    /// Its first index, and its code.
    fn best_string(&mut self) -> (u8, Code) {
        let (colors, pixel, wanted) =
            (self.colors, self.pixels[self.place], self.wanted(self.place, [0.0; 3]));
        let firsts: &[u8] = match pixel.rule {
            Rule::Clear => &[],
            Rule::Background => &[0],
            _ => &colors.neighbours[usize::from(colors.nearest(wanted))],
        };
        let mut best = (TRANSPARENT, Code::from(TRANSPARENT), f32::INFINITY);
        for &first in firsts.iter().chain(&[TRANSPARENT]) {
            let Some(last) = self.error(pixel, wanted, first) else { continue };
            let has_added = self.table.begin(first);
            let root = Candidate { code: first.into(), length: 1, error: squared(last), last };
            if let Some((code, cost)) = self.extend(root, best.2) {
                best = (first, code, cost);
            }
            if has_added {
                self.table.take_back();
            }
        }
        (best.0, best.1)
    }

    /// The string that starts as `root` and has the least cost for each pixel, if that is below `least`.
    fn extend(&mut self, root: Candidate, mut least: f32) -> Option<(Code, f32)> {
        let (price, mut best) = (self.colors.price, None);
        let mut stack = std::mem::take(&mut self.stack);
        stack.clear();
        stack.push(root);
        for _ in 0..MOST_STRINGS {
            let Some(Candidate { code, length, error, last }) = stack.pop() else { break };
            let cost = (error + price) / length as f32;
            if cost < least {
                least = cost;
                best = Some((code, cost));
            }
            let allowance = least * (length + 1) as f32 - error - price + SLACK * price;
            let at = self.place + length;
            if allowance < 0.0 || at == self.pixels.len() {
                continue;
            }
            let (pixel, wanted, first) = (self.pixels[at], self.wanted(at, last), stack.len());
            let allowance = allowance.min(WORST_PIXEL * price + least);
            for &(index, code) in self.table.extensions(code) {
                if let Some(last) = self.error(pixel, wanted, index).filter(|&own| squared(own) <= allowance)
                {
                    stack.push(Candidate { code, length: length + 1, error: error + squared(last), last });
                    // The nearest is tried first, which soon rules out most of the rest.
                    let top = stack.len() - 1;
                    if top > first && stack[top - 1].error < stack[top].error {
                        stack.swap(top - 1, top);
                    }
                }
            }
        }
        self.stack = stack;
        best
    }

    /// Passes on a part of the error of the pixel at the present place, by Sierra's smallest filter, and moves on.
    fn diffuse(&mut self, index: u8) {
        let at = self.place;
        let error = self.error(self.pixels[at], self.wanted(at, [0.0; 3]), index).unwrap_or_default();
        for (offset, share) in [(1, 0.5), (self.width - 1, 0.25), (self.width, 0.25)] {
            for (sum, error) in self.diffused[at + offset].iter_mut().zip(error) {
                *sum += share * CARRIED * error;
            }
        }
        self.place += 1;
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_pcg::Pcg64Mcg;

    use super::*;
    use crate::export::gif::palette;

    /// Runs of colours and noise, in rows of any width, so that the table fills and bands join.
    #[test]
    fn a_decoder_shows_the_very_indices_that_were_chosen_and_a_clean_background() {
        let mut random = Pcg64Mcg::seed_from_u64(5);
        for (width, height) in [(1, 1), (1, 50), (2, 3), (37, 29), (400, 340)] {
            let mut picture = || {
                let (mut colors, noise) = (Vec::new(), random.random_range(1..=255));
                while colors.len() < width * height {
                    let (length, is_black) = (random.random_range(1..6 * width + 2), random.random_bool(0.5));
                    let color =
                        || [(); 3].map(|()| if is_black { 0 } else { random.random_range(0..=noise) });
                    colors.extend(std::iter::repeat_with(color).take(length));
                }
                colors[..width * height].to_vec()
            };
            let mut pictures = vec![picture(), picture()];
            pictures.push(pictures[1].clone());
            let sample = pictures[0].iter().copied().take(3000).chain([[0; 3]; 9]).collect();
            let mut lossy = Lossy::new(palette::choose(sample, TRANSPARENT), width, 60.0);
            let mut encoder = gif::Encoder::new(Vec::new(), width as u16, height as u16, &[0; 768]).unwrap();
            let mut wanted = Vec::new();
            for colors in &pictures {
                let frame = lossy.frame(Picture { colors: colors.clone(), clear: None });
                encoder.write_lzw_pre_encoded_frame(&frame).unwrap();
                wanted.push(lossy.shown.clone());
            }
            let file = encoder.into_inner().unwrap();
            let (mut decoder, mut shown) =
                (gif::Decoder::new(&file[..]).unwrap(), vec![TRANSPARENT; width * height]);
            for (wanted, colors) in wanted.iter().zip(&pictures) {
                let frame = decoder.read_next_frame().unwrap().unwrap();
                for (at, &index) in
                    frame.buffer.iter().enumerate().filter(|(_, index)| **index != TRANSPARENT)
                {
                    let [x, y] = [at % usize::from(frame.width), at / usize::from(frame.width)];
                    shown[(usize::from(frame.top) + y) * width + usize::from(frame.left) + x] = index;
                }
                assert!(shown == *wanted && !shown.contains(&TRANSPARENT), "{width}x{height}");
                let black = colors
                    .windows(2 * width + 1)
                    .enumerate()
                    .filter(|(_, run)| run.iter().all(|&own| own == [0; 3]));
                assert!(black.map(|(start, _)| shown[start + width]).all(|index| index == 0));
            }
            assert!(wanted[1] == wanted[2]);
        }
    }
}
