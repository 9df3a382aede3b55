//! The spatial filter's weights, as each program lays its shapes over the histogram's cells.

use std::f64::consts::{LOG10_E, PI};

use crate::formula::Dialect;
use crate::scene::{Filter, FilterShape, Size};

/// What a filter comes to on a grid.
pub(super) struct Footprint {
    /// The weights of the cells along one side of a pixel, for red, green, blue and density. Each adds up to 1.
    /// There are at least `supersample` of them, and an even number more.
    pub taps: Vec<[f32; 4]>,
    /// In cells, how far to the right and down the samples are moved before they are counted.
    pub shift: f64,
    /// Multiplies the scale along x and along y.
    pub stretch: [f64; 2],
    /// Multiplies the number of samples.
    pub sampling: f64,
    /// Multiplies the density before the logarithm.
    pub density: f64,
}

impl Footprint {
    pub fn new(filter: Filter, supersample: usize, size: Size) -> Self {
        let plain = |weights: Vec<f64>| Self {
            taps: interleaved(&weights, &weights),
            shift: 0.0,
            stretch: [1.0; 2],
            sampling: 1.0,
            density: 1.0,
        };
        match filter.dialect {
            Dialect::JWildfire => Self::of_jwildfire(filter, supersample, size),
            // Fractorium takes a pixel from its first cell alone.
            Dialect::Fractorium if filter.radius == 0.0 => {
                plain((0..supersample).map(|cell| f64::from(cell == 0)).collect())
            }
            _ => plain(separable(filter, supersample)),
        }
    }

    /// JWildfire's kernels are round and have an odd number of cells. A sharpening one filters only the colours, and
    /// leaves density to a narrow Gaussian, which brightens thin lines.
    fn of_jwildfire(filter: Filter, supersample: usize, size: Size) -> Self {
        let colors = radial(filter.shape, filter.radius, supersample);
        let cells = supersample as f64;
        // It counts its border in pixels in one place and in cells in another, and takes samples for the border too.
        let border = (colors.len().saturating_sub(supersample) / 2 * 2) as f64;
        let sides = [size.width, size.height].map(f64::from);
        let stretch = sides.map(|side| (side + border / cells) / (side + border));
        let bordered = sides.map(|side| 1.0 + border / (cells * side)).iter().product::<f64>();
        let (taps, shift) = if colors.len() == 1 {
            let mean = vec![1.0 / cells; supersample];
            (interleaved(&mean, &mean), 0.5)
        } else {
            let density = if sharpens(filter.shape) {
                radial(FilterShape::Gaussian, 0.75, supersample)
            } else {
                colors.clone()
            };
            // Its pixel is centred on the pixel's second cell, and its cells on whole numbers.
            let count = colors.len().max(density.len()).max(supersample);
            let count = count + (count + supersample) % 2;
            let [colors, density] = [colors, density].map(|weights| padded(&weights, count));
            (interleaved(&colors, &density), ((supersample - 1) / 2) as f64 - 0.5)
        };
        Self { taps, shift, stretch, sampling: cells * bordered, density: bordered }
    }
}

fn interleaved(colors: &[f64], density: &[f64]) -> Vec<[f32; 4]> {
    colors
        .iter()
        .zip(density)
        .map(|(&color, &density)| [color, color, color, density].map(|tap| tap as f32))
        .collect()
}

/// With zeros on both sides. An odd one goes at the end.
fn padded(weights: &[f64], count: usize) -> Vec<f64> {
    let mut padded = vec![0.0; count];
    padded[(count - weights.len()) / 2..][..weights.len()].copy_from_slice(weights);
    padded
}

/// `None` if they add up to nothing.
fn normalised(weights: Vec<f64>) -> Option<Vec<f64>> {
    let total: f64 = weights.iter().sum();
    (total > 1e-30).then(|| weights.iter().map(|weight| weight / total).collect())
}

/// flam3's way: the same weights along the rows and down the columns.
fn separable(filter: Filter, supersample: usize) -> Vec<f64> {
    let cells_per_unit = supersample as f64 * filter.radius;
    let mut count = (2.0 * support(filter.shape) * cells_per_unit) as usize + 1;
    count += (count + supersample) % 2;
    let count = count.max(supersample);
    let weight = |tap: usize| {
        let offset = (tap as f64 - (count - 1) as f64 / 2.0) / cells_per_unit;
        match filter.dialect {
            Dialect::Fractorium => fractorium_height(filter.shape, offset),
            _ => height(filter.shape, offset),
        }
    };
    // A filter too narrow to touch a cell leaves the plain average of the pixel's own cells.
    normalised((0..count).map(weight).collect())
        .unwrap_or_else(|| vec![1.0 / supersample as f64; supersample])
}

/// The sums of the rows of JWildfire's round kernel. Used along both sides, they spread light as far as it does.
fn radial(shape: FilterShape, radius: f64, supersample: usize) -> Vec<f64> {
    let width = (2.0 * support(shape) * supersample as f64 * radius) as i32;
    let (reach, spacing) = ((width + 1) / 2, 2.0 * support(shape) / f64::from(width.max(1)));
    let weight = |column: i32, row: i32| height(shape, spacing * f64::from(column).hypot(row.into()));
    let sum = |row| (-reach..=reach).map(|column| weight(column, row)).sum();
    normalised((-reach..=reach).map(sum).collect()).unwrap_or_else(|| vec![1.0])
}

/// By JWildfire's count.
fn sharpens(shape: FilterShape) -> bool {
    use FilterShape::*;
    matches!(shape, Blackman | CatmullRom | Hamming | Hann | Lanczos2 | Lanczos3 | Mitchell | MitchellSmooth)
}

/// How far the shape reaches from its centre.
fn support(shape: FilterShape) -> f64 {
    use FilterShape::*;
    match shape {
        Box => 0.5,
        Hermite | Triangle | Blackman | Hann | Hamming | SinePower5 | SinePower10 | SinePower15 => 1.0,
        Gaussian | Bell | Quadratic => 1.5,
        BSpline | Mitchell | MitchellSmooth | CatmullRom | Lanczos2 => 2.0,
        Lanczos3 => 3.0,
    }
}

/// As in flam3, the Gaussian and the cosine windows are not cut off, and Lanczos's window is squared.
fn height(shape: FilterShape, offset: f64) -> f64 {
    use FilterShape::*;
    let x = offset.abs();
    let sine_power = |power: f64| (4.0 * x.powf(power * LOG10_E) - 1.0).min(1.0).acos();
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
        MitchellSmooth => cubic(0.42, 0.29, x),
        CatmullRom => cubic(0.0, 0.5, x),
        Lanczos2 | Lanczos3 => sinc(x) * sinc(x / support(shape)).powi(2),
        SinePower5 => sine_power(5.0),
        SinePower10 => sine_power(10.0),
        SinePower15 => sine_power(15.0),
    }
}

/// Fractorium has the windows without flam3's extra factors, and only the right half of Catmull and Rom's cubic.
fn fractorium_height(shape: FilterShape, offset: f64) -> f64 {
    use FilterShape::*;
    let wave = |turns: f64| (turns * PI * offset).cos();
    match shape {
        Blackman => 0.42 + 0.5 * wave(1.0) + 0.08 * wave(2.0),
        Hann => 0.5 + 0.5 * wave(1.0),
        Hamming => 0.54 + 0.46 * wave(1.0),
        Lanczos2 | Lanczos3 if offset.abs() < support(shape) => sinc(offset) * sinc(offset / support(shape)),
        CatmullRom if offset < 0.0 => 0.0,
        _ => height(shape, offset),
    }
}

fn sinc(x: f64) -> f64 {
    if x == 0.0 { 1.0 } else { (PI * x).sin() / (PI * x) }
}

/// Mitchell and Netravali's family, from 0 to 2.
fn cubic(b: f64, c: f64, x: f64) -> f64 {
    if x < 1.0 {
        ((2.0 - 1.5 * b - c) * x - 3.0 + 2.0 * b + c) * x * x + 1.0 - b / 3.0
    } else {
        (2.0 - x).powi(2) * (b / 6.0 * (2.0 - x) + c * (1.0 - x))
    }
}
