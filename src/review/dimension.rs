//! The box-counting dimension of a scene.

use std::fmt;

use crate::render::{CpuRenderer, FramePlan, Progress, RenderError, Renderer, Settings};
use crate::scene::{
    Canvas, Coloring, Curves, Filter, FilterShape, Genome, Gradient, Limits, Rgb, Shading, Size, ValueError,
    Wrap,
};

/// Samples for each pixel of a flame or a plot. Parts that they never reach are not counted.
const QUALITY: f64 = 10.0;
/// Two roots are told apart by this much of the palette.
const ROOTS_APART: f32 = 0.02;

#[derive(Debug, thiserror::Error)]
pub(crate) enum DimensionError {
    #[error(transparent)]
    Render(#[from] RenderError),
    #[error("there is nothing in the picture to measure{}", if *.0 { "; a thin set needs fewer iterations" } else { "" })]
    Empty(bool),
    #[error("a slope needs boxes of at least two sizes")]
    TooFew,
    #[error(transparent)]
    Sides(#[from] SidesError),
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum SidesError {
    #[error("expected sides such as 2,4,8 or 2..128*2 or 2..20+2")]
    Malformed,
    #[error("a side {0}")]
    Side(ValueError),
    #[error("there may be {0} sides")]
    TooMany(usize),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Boxes {
    /// The pixels across the picture that is measured.
    pub width: u32,
    /// In those pixels.
    pub sides: Vec<f64>,
    /// Whether only the set's outline counts. A solid set has dimension 2, however wild its edge is.
    pub edge: bool,
}

impl Default for Boxes {
    fn default() -> Self {
        Self { width: 2048, sides: vec![2.0, 3.0, 4.0, 6.0, 8.0, 12.0, 16.0, 24.0, 32.0], edge: false }
    }
}

impl Boxes {
    pub const WIDTH: Limits = Limits(16.0, 8192.0);
    pub const SIDE: Limits = Limits(1.0, 8192.0);

    /// `2,4,8`, or a range in which `2..20+2` adds and `2..128*2` multiplies.
    pub fn parse_sides(text: &str) -> Result<Vec<f64>, SidesError> {
        const MOST: usize = 1000;
        let number = |text: &str| {
            let number = text.trim().parse().map_err(|_| SidesError::Malformed)?;
            Self::SIDE.check(number).map_err(SidesError::Side)
        };
        let sides: Vec<f64> = match text.split_once("..") {
            None => text.split(',').map(number).collect::<Result<_, _>>()?,
            Some((first, rest)) => {
                let (last, step) = rest.split_once(['+', '*']).unwrap_or((rest, "1"));
                let (last, step) = (number(last)?, number(step)?);
                let next = |side: &f64| Some(if rest.contains('*') { side * step } else { side + step });
                let sides = std::iter::successors(Some(number(first)?), next);
                sides.take_while(|&side| side <= last + 1e-9).take(MOST + 1).collect()
            }
        };
        if sides.len() > MOST { Err(SidesError::TooMany(MOST)) } else { Ok(sides) }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Dimension {
    /// Each side, with the boxes that hold some of the set.
    pub counts: Vec<(f64, usize)>,
    /// The least-squares line of ln(count) against ln(1 / side).
    pub slope: f64,
    pub intercept: f64,
}

impl fmt::Display for Dimension {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{:.3}", self.slope)
    }
}

pub(crate) fn dimension(
    renderer: &mut CpuRenderer,
    canvas: Size,
    genome: &Genome,
    boxes: &Boxes,
    progress: Progress,
) -> Result<Dimension, DimensionError> {
    if boxes.sides.iter().all(|&side| side == boxes.sides[0]) {
        return Err(DimensionError::TooFew);
    }
    let points = points(renderer, canvas, genome, boxes, progress)?;
    // The boxes start at the set's own corner, so that no more of them than need be hang over its edge.
    let [Some(left), Some(top)] = [0, 1].map(|axis| points.iter().map(|point| point[axis]).min()) else {
        return Err(DimensionError::Empty(genome.fractal().is_some_and(|fractal| !fractal.plots())));
    };
    let mut counts = Vec::new();
    for &side in &boxes.sides {
        progress(0.0).map_err(RenderError::from)?;
        // The points come row by row, so it is enough to know the last row of boxes that each column had.
        let (mut last_rows, mut count) = (vec![usize::MAX; boxes.width as usize], 0);
        for &[x, y] in &points {
            let [column, row] = [x - left, y - top].map(|pixels| (f64::from(pixels) / side) as usize);
            count += usize::from(std::mem::replace(&mut last_rows[column], row) != row);
        }
        counts.push((side, count));
    }
    let mean = |value: &dyn Fn(f64, f64) -> f64| {
        counts.iter().map(|&(side, count)| value(-side.ln(), (count as f64).ln())).sum::<f64>()
            / counts.len() as f64
    };
    let (across, up) = (mean(&|x, _| x), mean(&|_, y| y));
    let slope = mean(&|x, y| (x - across) * (y - up)) / mean(&|x, _| (x - across).powi(2));
    Ok(Dimension { counts, slope, intercept: up - slope * across })
}

/// The pixels that a flame or a plot hits, that never escape, or that lie between the basins of two roots.
fn points(
    renderer: &mut CpuRenderer,
    canvas: Size,
    genome: &Genome,
    boxes: &Boxes,
    progress: Progress,
) -> Result<Vec<[u32; 2]>, RenderError> {
    let usual = Genome::default();
    let mut genome = Genome {
        coloring: Coloring::BlackAndWhite,
        curves: Curves::default(),
        tone: usual.tone,
        ..genome.clone()
    };
    genome.palette = usual.palette;
    genome.palette.gradient = Gradient::from_colors(&[Rgb::new(0.0, 0.0, 0.0), Rgb::new(1.0, 1.0, 1.0)]);
    let (mut is_hit, mut has_roots) = (true, false);
    if let Some(fractal) = genome.fractal_mut().filter(|fractal| !fractal.plots()) {
        is_hit = false;
        has_roots = fractal.kind().converges();
        fractal.shading = if has_roots { Shading::Convergence } else { Shading::EscapeTime };
        fractal.repeat = 0.0;
        fractal.wrap = Wrap::Cycle;
        fractal.relative = false;
        fractal.fill = false;
    }
    let size = canvas.scaled(f64::from(boxes.width) / f64::from(canvas.width));
    let quality = Some(if is_hit { QUALITY } else { 1.0 });
    let settings = Settings { size: Some(size), quality, transparent: true, ..Settings::default() };
    let canvas = Canvas { size: canvas, filter: Filter::new(FilterShape::Box, 0.0), ..Canvas::default() };

    let frame = renderer.render(&FramePlan::of_genome(canvas, genome, settings)?, progress)?;

    let pixel = |[x, y]: [u32; 2]| {
        frame.pixels[(y.min(size.height - 1) * size.width + x.min(size.width - 1)) as usize]
    };
    let is_in = |point| (pixel(point)[3] > 0.0) == is_hit;
    // An outline goes through the squares whose four corners are not all alike.
    let counts = |&[x, y]: &[u32; 2]| {
        let mut corners = [[x + 1, y], [x, y + 1], [x + 1, y + 1]].into_iter();
        let is_other_root = |corner| has_roots && (pixel(corner)[0] - pixel([x, y])[0]).abs() > ROOTS_APART;
        is_in([x, y]) && !boxes.edge
            || (boxes.edge || has_roots)
                && corners.any(|corner| is_in(corner) != is_in([x, y]) || is_other_root(corner))
    };
    Ok((0..size.height).flat_map(|y| (0..size.width).map(move |x| [x, y])).filter(counts).collect())
}
