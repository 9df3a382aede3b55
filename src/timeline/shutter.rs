//! The moments that a frame's exposure samples.

use crate::scene::{Shutter, ShutterShape};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Moment {
    pub time: f64,
    /// Its share of the frame's samples. The shares add up to 1, whatever the shutter's shape.
    pub share: f64,
}

/// Evenly spaced moments from the shutter's opening to its closing, `most` of them at most.
///
/// The weights are flam3's. It dims the samples of the lighter moments; taking fewer of them instead
/// gives the same picture with less grain.
pub(crate) fn moments(shutter: Shutter, time: f64, most: u32) -> Vec<Moment> {
    let count = shutter.samples.min(most);
    if count <= 1 || shutter.width == 0.0 {
        return vec![Moment { time, share: 1.0 }];
    }
    let steps = f64::from(count);
    let weight = |step: f64| match shutter.shape {
        ShutterShape::Box => 1.0,
        ShutterShape::Gaussian => (-4.5 * (2.0 * step / steps - 1.0).powi(2)).exp(),
        ShutterShape::Exponential if shutter.exponent >= 0.0 => ((step + 1.0) / steps).powf(shutter.exponent),
        ShutterShape::Exponential => (1.0 - step / steps).powf(-shutter.exponent),
    };
    let total: f64 = (0..count).map(f64::from).map(weight).sum();
    let moment = |step| Moment {
        time: time + (step / (steps - 1.0) - 0.5) * shutter.width,
        share: weight(step) / total,
    };
    (0..count).map(f64::from).map(moment).collect()
}
