//! Weighs a picture's pixels along its rows or down its columns, on the CPU.

use std::io;
use std::sync::Arc;

use fearless_simd::{Level, dispatch, f32x4, prelude::*};

use super::picture::{Picture, Pixel};
use super::weights::{Ends, Weights};
use crate::scene::Size;

/// `target` has the new width.
pub(super) fn across(
    level: Level,
    weights: &Weights,
    source: &Picture,
    target: &mut Picture,
) -> io::Result<()> {
    let (old, new) = (source.size.width as usize, target.size.width as usize);
    target.rewrite(false, Vec::new, |buffer, first, band| {
        for (pixels, row) in band.chunks_mut(new).zip(first..) {
            weigh_row(level, weights, source.read(row * old..(row + 1) * old, buffer)?, pixels);
        }
        Ok(())
    })
}

pub(super) fn weigh_row(level: Level, weights: &Weights, old: &[Pixel], new: &mut [Pixel]) {
    let joined = (weights.ends == Ends::Joined).then(|| [old, &old[..weights.taps]].concat());
    let old = joined.as_deref().unwrap_or(old);
    dispatch!(level, simd => for (pixel, (first, weights)) in new.iter_mut().zip(weights.each()) {
        let mut sum = f32x4::splat(simd, 0.0);
        for (old, &weight) in old[first..].iter().zip(weights) {
            sum = f32x4::load_array_ref(simd, old).mul_add(weight, sum);
        }
        sum.store_array(pixel);
    });
}

/// `target` has the new height.
pub(super) fn down(
    level: Level,
    weights: &Weights,
    source: &Picture,
    target: &mut Picture,
) -> io::Result<()> {
    target.rewrite(false, Vec::new, |buffer, first, band| {
        weigh_rows(level, weights, source, first, band, buffer)
    })
}

/// As [`down`], but each row is weighed when it is read. That spares the memory of a picture that is read once.
pub(super) fn down_when_read(level: Level, weights: Weights, source: Arc<Picture>) -> Picture {
    let size = Size { height: weights.firsts.len() as u32, ..source.size };
    Picture::computed(
        size,
        Box::new(move |first, band| weigh_rows(level, &weights, &source, first, band, &mut Vec::new())),
    )
}

/// Fills `band` with the new rows from `first` on.
fn weigh_rows(
    level: Level,
    weights: &Weights,
    source: &Picture,
    first: usize,
    band: &mut [Pixel],
    buffer: &mut Vec<Pixel>,
) -> io::Result<()> {
    let width = source.size.width as usize;
    for (pixels, row) in band.chunks_mut(width).zip(first..) {
        let (top, weights) = weights.of(row);
        pixels.fill([0.0; 4]);
        for (&weight, row) in weights.iter().zip(top..).filter(|(weight, _)| **weight != 0.0) {
            let (sums, old) =
                (pixels.as_flattened_mut(), source.read(row * width..(row + 1) * width, buffer)?);
            dispatch!(level, _simd => for (sum, old) in sums.iter_mut().zip(old.as_flattened()) {
                *sum += weight * old;
            });
        }
    }
    Ok(())
}
