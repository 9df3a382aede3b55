//! Reads a picture at any place, between its pixels too.

use std::collections::HashMap;
use std::io;

use fearless_simd::{f32x4, prelude::*};

use crate::render::picture::{Picture, Pixel};

/// A picture on disk is read in runs of so many pixels, and so many of them are kept.
const RUN: usize = 32;
const KEPT_RUNS: usize = 1 << 14;

pub(super) struct Sampler<'a> {
    picture: &'a Picture,
    /// None if it is on disk.
    pixels: &'a [Pixel],
    runs: HashMap<usize, Vec<Pixel>>,
    /// The first failure to read, which leaves pixels transparent until it is reported.
    pub outcome: io::Result<()>,
}

impl<'a> Sampler<'a> {
    pub fn new(picture: &'a Picture) -> Self {
        Self {
            picture,
            pixels: picture.in_memory().unwrap_or_default(),
            runs: HashMap::new(),
            outcome: Ok(()),
        }
    }

    /// Between the four nearest pixels, as in `effect.glsl`. The edges are repeated.
    #[inline(always)]
    pub fn at<S: Simd>(&mut self, simd: S, column: f32, row: f32) -> Pixel {
        let locate = |place: f32, count: u32| {
            let place = if place > 0.5 { (place - 0.5).min((count - 1) as f32) } else { 0.0 };
            let near = place as u32;
            (near as usize, (near + 1).min(count - 1) as usize, place - near as f32)
        };
        let size = self.picture.size;
        let ((left, right, across), (top, bottom, down)) =
            (locate(column, size.width), locate(row, size.height));
        let [top, bottom] = [top * size.width as usize, bottom * size.width as usize];
        let a = f32x4::load_array(simd, self.pixel(top + left));
        let b = f32x4::load_array(simd, self.pixel(top + right));
        let c = f32x4::load_array(simd, self.pixel(bottom + left));
        let d = f32x4::load_array(simd, self.pixel(bottom + right));
        let (upper, lower) = ((b - a).mul_add(across, a), (d - c).mul_add(across, c));
        (lower - upper).mul_add(down, upper).into()
    }

    #[inline(always)]
    fn pixel(&mut self, index: usize) -> Pixel {
        match self.pixels.get(index) {
            Some(pixel) => *pixel,
            None => self.read(index),
        }
    }

    #[cold]
    fn read(&mut self, index: usize) -> Pixel {
        if self.runs.len() > KEPT_RUNS {
            self.runs.clear();
        }
        let first = index - index % RUN;
        let run = self.runs.entry(first).or_insert_with(|| {
            let mut run = Vec::new();
            if let Err(error) =
                self.picture.read(first..(first + RUN).min(self.picture.size.pixels()), &mut run)
            {
                self.outcome = Err(error);
            }
            run
        });
        run.get(index - first).copied().unwrap_or_default()
    }
}
