//! The spatial filter's weights.

use std::f64::consts::PI;

use crate::scene::{Filter, FilterShape};

/// The weights of the cells along one side of a pixel's footprint, which add up to 1.
///
/// There are at least `supersample` of them, and an even number more.
pub(super) fn taps(filter: Filter, supersample: usize) -> Vec<f32> {
    let cells_per_unit = supersample as f64 * filter.radius;
    let mut count = (2.0 * support(filter.shape) * cells_per_unit) as usize + 1;
    count += (count + supersample) % 2;
    let count = count.max(supersample);
    let weights: Vec<f64> = (0..count)
        .map(|tap| height(filter.shape, (tap as f64 - (count - 1) as f64 / 2.0) / cells_per_unit))
        .collect();
    let total: f64 = weights.iter().sum();
    if total > 1e-30 {
        weights.iter().map(|weight| (weight / total) as f32).collect()
    } else {
        // A filter too narrow to touch a cell leaves the plain average of the pixel's own cells.
        vec![1.0 / supersample as f32; supersample]
    }
}

/// How far the shape reaches from its centre.
fn support(shape: FilterShape) -> f64 {
    use FilterShape::*;
    match shape {
        Box => 0.5,
        Hermite | Triangle | Blackman | Hann | Hamming => 1.0,
        Gaussian | Bell | Quadratic => 1.5,
        BSpline | Mitchell | CatmullRom | Lanczos2 => 2.0,
        Lanczos3 => 3.0,
    }
}

/// As in flam3, the Gaussian and the cosine windows are not cut off, and Lanczos's window is squared.
fn height(shape: FilterShape, offset: f64) -> f64 {
    use FilterShape::*;
    let x = offset.abs();
    let sinc = |x: f64| if x == 0.0 { 1.0 } else { (PI * x).sin() / (PI * x) };
    match shape {
        Gaussian => (-2.0 * x * x).exp(),
        Blackman => sinc(x) * (0.42 + 0.5 * (PI * x).cos() + 0.08 * (2.0 * PI * x).cos()),
        Hann => sinc(x) * (0.5 + 0.5 * (PI * x).cos()),
        Hamming => sinc(x) * (0.54 + 0.46 * (PI * x).cos()),
        Box => f64::from(-0.5 < offset && offset <= 0.5),
        _ if x >= support(shape) => 0.0,
        Triangle => 1.0 - x,
        Bell | Quadratic if x < 0.5 => 0.75 - x * x,
        Bell | Quadratic => (1.5 - x).powi(2) / 2.0,
        Hermite => cubic(0.0, 0.0, x),
        BSpline => cubic(1.0, 0.0, x),
        Mitchell => cubic(1.0 / 3.0, 1.0 / 3.0, x),
        CatmullRom => cubic(0.0, 0.5, x),
        Lanczos2 | Lanczos3 => sinc(x) * sinc(x / support(shape)).powi(2),
    }
}

/// Mitchell and Netravali's family, from 0 to 2.
fn cubic(b: f64, c: f64, x: f64) -> f64 {
    if x < 1.0 {
        ((2.0 - 1.5 * b - c) * x - 3.0 + 2.0 * b + c) * x * x + 1.0 - b / 3.0
    } else {
        (2.0 - x).powi(2) * (b / 6.0 * (2.0 - x) + c * (1.0 - x))
    }
}
