//! Points the camera at a flame.

use crate::render::survey;
use crate::scene::{Genome, Size};

/// The share of the points, at each side, that may be left outside. Many flames have no edge.
const OUTLIERS: f64 = 0.02;
/// No side of the view is farther from the middle than this many times the bulk of the points are.
const TAIL: f64 = 2.6;
const MARGIN: f64 = 1.12;

/// Where the points lie across and down the picture, in pixels from its middle.
fn offsets(genome: &Genome) -> [Vec<f64>; 2] {
    if genome.fractal().is_some() {
        return Default::default();
    }
    let canvas_from_world = genome.camera.canvas_from_world();
    let place = |point: [f32; 2]| <(f64, f64)>::from(canvas_from_world.apply(point.map(f64::from)));
    let (across, down) = survey(genome).into_iter().map(place).unzip();
    [across, down]
}

/// The share of the visible points that are in the picture, if there are any.
pub(crate) fn share_in_view(genome: &Genome, size: Size) -> Option<f64> {
    let [across, down] = offsets(genome);
    let inside =
        |(x, y): &(&f64, &f64)| 2.0 * x.abs() < size.width.into() && 2.0 * y.abs() < size.height.into();
    (!across.is_empty()).then(|| across.iter().zip(&down).filter(inside).count() as f64 / across.len() as f64)
}

/// Centres and scales the camera to hold the bulk of the flame. Fails if it has no extent to speak of.
pub(crate) fn frame(genome: &mut Genome, size: Size) -> bool {
    genome.camera.scale = 1.0;
    genome.camera.zoom = 1.0;
    let ranges = offsets(genome).map(|mut offsets| {
        offsets.sort_by(f64::total_cmp);
        let at = |share: f64| offsets.get((share * offsets.len() as f64) as usize).copied().unwrap_or(0.0);
        let (middle, reach) = ((at(0.2) + at(0.8)) / 2.0, TAIL * (at(0.8) - at(0.2)) / 2.0);
        let (low, high) = (at(OUTLIERS).max(middle - reach), at(1.0 - OUTLIERS).min(middle + reach));
        ((low + high) / 2.0, high - low)
    });
    let [(across, width), (down, height)] = ranges;
    if !(1e-3..1e4).contains(&width.max(height)) {
        return false;
    }
    let camera = &mut genome.camera;
    let (sin, cos) = camera.rotate.to_radians().sin_cos();
    let scale = (f64::from(size.width) / width).min(f64::from(size.height) / height) / MARGIN;
    let tidy = |value: f64| (value * 1e4).round() / 1e4;
    camera.x = tidy(camera.x + cos * across + sin * down);
    camera.y = tidy(camera.y - sin * across + cos * down);
    camera.scale = tidy(scale).max(1e-4);
    true
}

/// Where the bulk of a flame lies in the plane.
#[derive(Clone, Copy)]
pub(crate) struct Extent {
    pub centre: [f64; 2],
    /// Half of its points are within this of the centre.
    pub radius: f64,
}

impl Extent {
    /// `None` unless it is a flame with some extent.
    pub fn of(genome: &Genome) -> Option<Self> {
        let points = if genome.scene.is_flame() { survey(genome) } else { Vec::new() };
        let median = |measure: &dyn Fn([f64; 2]) -> f64| {
            let mut values: Vec<f64> =
                points.iter().step_by(4).map(|point| measure(point.map(f64::from))).collect();
            let middle = (!values.is_empty()).then_some(values.len() / 2)?;
            Some(*values.select_nth_unstable_by(middle, f64::total_cmp).1)
        };
        let centre = [median(&|[x, _]| x)?, median(&|[_, y]| y)?];
        let radius = median(&|[x, y]| (x - centre[0]).hypot(y - centre[1]))?;
        (1e-6..1e6).contains(&radius).then_some(Self { centre, radius })
    }
}
