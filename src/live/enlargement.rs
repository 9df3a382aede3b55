//! Stretches a frame over a window's pixels on the CPU, bilinearly.

use fearless_simd::{Level, dispatch};
use rayon::prelude::*;

use crate::render::ScreenPixels;
use crate::scene::Size;

/// The rows of the window that a thread takes at a time.
const BAND: usize = 64;

/// Where a pixel of the window lies: after which of the picture's, and how far toward the next, out of 256.
#[derive(Clone, Copy)]
struct Between {
    first: u32,
    share: u32,
}

fn places(from: u32, to: u32) -> Vec<Between> {
    let place = |pixel: u32| {
        let place = ((f64::from(pixel) + 0.5) * f64::from(from) / f64::from(to) - 0.5)
            .clamp(0.0, f64::from(from - 1));
        Between { first: place as u32, share: (256.0 * place.fract()).round() as u32 }
    };
    (0..to).map(place).collect()
}

/// Of two pixels whose three channels are bytes. Red and blue are worked on together.
#[inline(always)]
fn mix(from: u32, to: u32, share: u32) -> u32 {
    let channels = |mask: u32| {
        (((from & mask) * (256 - share) + (to & mask) * share + ((mask & 0x01_0101) << 7)) >> 8) & mask
    };
    channels(0xff_00ff) | channels(0x00_ff00)
}

/// `window` has the rows of `size`, and gets pixels of the form 0x00rrggbb.
pub(super) fn enlarge(picture: &ScreenPixels, size: Size, window: &mut [u32]) {
    let (columns, rows) = (places(picture.size.width, size.width), places(picture.size.height, size.height));
    let (level, own_width) = (Level::new(), picture.size.width as usize);
    window.par_chunks_mut(BAND * columns.len()).zip(rows.par_chunks(BAND)).for_each(|(window, rows)| {
        let (mut packed, mut wide) = (vec![0; own_width + 1], [vec![0; columns.len()], vec![0; columns.len()]]);
        // Each of the picture's rows is widened once. Even ones go to the first of the two, and odd ones to the second.
        let mut next = 0;
        dispatch!(level, _simd => for (pixels, &Between { first, share }) in window.chunks_mut(columns.len()).zip(rows) {
            for row in next.max(first)..first + 2 {
                let source = &picture.rgba.as_chunks().0[row.min(picture.size.height - 1) as usize * own_width..][..own_width];
                packed.iter_mut().zip(source).for_each(|(to, &rgba)| *to = u32::from_be_bytes(rgba) >> 8);
                for (pixel, column) in wide[row as usize % 2].iter_mut().zip(&columns) {
                    let pair = &packed[column.first as usize..][..2];
                    *pixel = mix(pair[0], pair[1], column.share);
                }
            }
            next = first + 2;
            let (upper, lower) = (&wide[first as usize % 2], &wide[(first as usize + 1) % 2]);
            for ((pixel, &upper), &lower) in pixels.iter_mut().zip(upper).zip(lower) {
                *pixel = mix(upper, lower, share);
            }
        });
    });
}

#[cfg(test)]
mod tests {
    use image::imageops::{FilterType, resize};
    use rand::Rng;

    use super::*;
    use crate::testing::for_seeds;

    #[test]
    fn it_enlarges_as_the_image_crate_does() {
        for_seeds(20, |random| {
            let size = Size { width: random.random_range(1..40), height: random.random_range(1..90) };
            let larger = size.scaled(random.random_range(1.0..3.0));
            let rgba: Vec<u8> = (0..4 * size.pixels()).map(|_| random.random()).collect();
            let source = image::RgbaImage::from_raw(size.width, size.height, rgba.clone()).unwrap();
            let mut window = vec![u32::MAX; larger.pixels()];
            enlarge(&ScreenPixels { size, rgba }, larger, &mut window);
            for (found, expected) in
                window.iter().zip(resize(&source, larger.width, larger.height, FilterType::Triangle).pixels())
            {
                let [spare, found @ ..] = found.to_be_bytes();
                assert!(
                    spare == 0 && (0..3).all(|at| found[at].abs_diff(expected[at]) <= 2),
                    "{found:?} for {expected:?}"
                );
            }
        });
    }
}
