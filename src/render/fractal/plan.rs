//! Divides a frame of a formula fractal into passes.

use std::sync::Arc;

use rand::Rng;

use super::cache::Cache;
use super::code::{Code, Numbers, Precision};
use super::pass::{Lattice, Pass};
use super::reference::ReferenceOrbit;
use super::sample::{Sample, sample};
use crate::render::error::{Progress, RenderError, Stopped};
use crate::render::exposure::Exposure;
use crate::render::warp::Warp;
use crate::scene::{Affine, Fractal, Genome, Kind};

/// Roberts's sequence steps by these, and any run of it is spread evenly over a square.
const SPREAD: [f64; 2] = [0.754_877_666_246_692_7, 0.569_840_290_998_053_2];
const GOLDEN: f64 = 0.618_033_988_749_895;
/// The steps that a plot of orbits takes for each sample that its quality asks for.
const STEPS_PER_SAMPLE: f64 = 16.0;
/// Single precision can tell so many orbits of a pass apart.
const MOST_ORBITS: f64 = (1 << 22) as f64;
/// Every orbit that escapes from z² + c starts within this square.
const BUDDHABROT: Affine = Affine([4.0, 0.0, -2.0, 0.0, 4.0, -2.0]);
/// Relative colours go by so many points. They are not in rows, which would hit or miss a thin line all at once.
const SURVEY: usize = 1 << 14;
/// They end at the mean of the values between these shares from either end. The very last values are a matter of
/// chance, and would make a zoom flicker.
const TAIL: [f64; 2] = [0.01, 0.06];

pub(crate) struct Plan<'a> {
    exposure: &'a Exposure<'a>,
    cache: &'a mut Cache,
    pub code: Code,
    numbers: Numbers,
    reference: Option<(Fractal, Arc<ReferenceOrbit>)>,
    /// A plot's orbits in the whole frame.
    orbits: f64,
    pub passes: usize,
}

impl<'a> Plan<'a> {
    pub fn new(
        exposure: &'a Exposure,
        fractal: &Fractal,
        cache: &'a mut Cache,
        progress: Progress,
    ) -> Result<Self, RenderError> {
        let (genome, (grid, cell_from_canvas)) = (exposure.genome(0.0), exposure.whole);
        let cells_per_unit = cell_from_canvas.determinant().sqrt() * genome.camera.magnification();
        let mut code = Code::new(fractal, Precision::of(&genome, fractal, cells_per_unit));
        code.unproject = exposure.warp.map(Warp::inverse);
        let (samples, moments) = (exposure.samples as f64, exposure.moments.len());
        let orbits = match fractal.kind() {
            Kind::Orbit => STEPS_PER_SAMPLE * samples / (fractal.iterations + fractal.warm_up),
            _ => samples,
        };
        let passes = match code.plots {
            true => (orbits / MOST_ORBITS).ceil(),
            false => (samples / grid.size.pixels() as f64 / grid.supersample.pow(2) as f64).round(),
        };
        let passes = (passes as usize).max(1).next_multiple_of(moments);
        let mut plan = Self {
            exposure,
            cache,
            code,
            numbers: Numbers { gain: 1.0, ..Numbers::default() },
            reference: None,
            orbits,
            passes,
        };
        if plan.code.plots {
            let orbits: f64 = (0..passes).map(|pass| f64::from(plan.orbits_of(pass))).sum();
            plan.numbers.per_hit = match fractal.kind() {
                Kind::Orbit => grid.cells() as f64 / (orbits * fractal.iterations),
                _ => BUDDHABROT.determinant() * cells_per_unit.powi(2) / orbits,
            };
        } else if fractal.relative {
            plan.span_values(&genome, progress)?;
        }
        Ok(plan)
    }

    fn share(&self, pass: usize) -> f64 {
        let moments = &self.exposure.moments;
        moments[pass % moments.len()].share * moments.len() as f64 / self.passes as f64
    }

    /// As many for each column, or a bifurcation diagram would have stripes.
    fn orbits_of(&self, pass: usize) -> u32 {
        let columns = self.exposure.whole.0.width as f64;
        ((self.orbits * self.share(pass) / columns).round().max(1.0) * columns) as u32
    }

    pub fn pass(&mut self, index: usize, progress: Progress) -> Result<Pass, Stopped> {
        let exposure = self.exposure;
        let time = exposure.moments[index % exposure.moments.len()].time;
        let genome = exposure.genome(time);
        let mut pass =
            Pass::new(&genome, &self.code, self.numbers, &mut self.reference, self.cache, progress)?;
        // The first is in the middle of the cell, unless the seed or fresh grain moves it.
        let first: [f64; 2] = if exposure.has_plain_grain { [0.5; 2] } else { exposure.random(0).random() };
        let within = [0, 1].map(|axis| (first[axis] + index as f64 * SPREAD[axis]).fract());
        let point_from_canvas = pass.point_from_item;
        let point_from_cell = point_from_canvas.after(exposure.cell_from_canvas(time).inverse());
        if self.code.plots {
            let orbits = self.orbits_of(index);
            let up = [1.0 / (f64::from(orbits).sqrt().floor() + GOLDEN), within[1]];
            let [stride, shift] = up.map(|share| (share * 2_f64.powi(32)) as u32);
            pass.lattice = Lattice { orbits, stride, shift };
            let (grid, cell_from_canvas) = exposure.whole;
            let cell_from_square = Affine([grid.width as f64, 0.0, 0.0, 0.0, grid.height as f64, 0.0]);
            let region = match pass.fractal.kind() {
                Kind::Orbit => point_from_canvas.after(cell_from_canvas.inverse()).after(cell_from_square),
                _ => BUDDHABROT,
            };
            pass.point_from_item =
                region.after(Affine::similarity(1.0, 0.0, [within[0] / f64::from(orbits), 0.0]));
            pass.cell_from_point = point_from_cell.inverse();
        } else {
            pass.point_from_item = point_from_cell.after(Affine::similarity(1.0, 0.0, within));
            if let Some(warp) = exposure.warp {
                pass.projection = warp.shifted(within.map(|part| -part)).numbers();
            }
            pass.share = self.share(index) as f32;
        }
        Ok(pass)
    }

    /// It looks at the canvas alone, so that every size, strip and back end gets the same colours.
    fn span_values(&mut self, genome: &Genome, progress: Progress) -> Result<(), RenderError> {
        let mut genome = genome.clone();
        genome.tone = Genome::default().tone;
        let pass = Pass::new(&genome, &self.code, self.numbers, &mut self.reference, self.cache, progress)?;
        let size = [self.exposure.canvas.width, self.exposure.canvas.height].map(f64::from);
        let point = |item: usize| {
            let place = SPREAD.map(|step| (0.5 + item as f64 * step).fract() - 0.5);
            pass.point_from_item.apply([place[0] * size[0], place[1] * size[1]])
        };
        let key = (genome, self.exposure.canvas, self.code.precision);
        let [low, high] = self.cache.ranges.get(key, || {
            let mut values = Vec::new();
            sample(&self.code, &pass, SURVEY, point, progress, |_, sample| match sample {
                Sample::Shaded([_, _, cover, value]) if cover > 0.0 && value.is_finite() => {
                    values.push(value)
                }
                _ => {}
            })?;
            values.sort_by(f64::total_cmp);
            let count = values.len();
            let (outer, inner) =
                ((TAIL[0] * count as f64) as usize, (TAIL[1] * count as f64).ceil() as usize);
            let ends = [&values[outer..inner], &values[count - inner..count - outer]];
            Ok::<_, RenderError>(ends.map(|end| end.iter().sum::<f64>() / end.len() as f64))
        })?;
        if high - low > 1e-9 {
            self.numbers.gain = 1.0 / (high - low);
            self.numbers.offset = -low / (high - low);
        }
        Ok(())
    }
}
