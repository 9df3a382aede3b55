//! Divides a frame of a formula fractal into passes.

use std::sync::Arc;

use rand::Rng;

use super::code::{Code, Numbers, Precision};
use super::paint::{Sample, sample};
use super::reference::ReferenceOrbit;
use crate::render::backend::{Progress, RenderError, Stopped};
use crate::render::exposure::Exposure;
use crate::scene::{Affine, Fractal, Genome, Kind, PALETTE_SIZE, PaletteMode};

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

/// The points of a plot's orbits in the unit square. The nth is at n / `orbits` across, and at n × `stride` +
/// `shift` up, in 2³²ths. Each is near the one before, so that their orbits are about as long.
#[derive(Clone, Copy, Default)]
pub(crate) struct Lattice {
    pub orbits: u32,
    pub stride: u32,
    pub shift: u32,
}

pub(crate) struct Pass {
    pub uniforms: Vec<f64>,
    /// The most steps of an orbit.
    pub limit: u32,
    /// From a cell's column and row, or in a plot from the unit square, to where its orbit is taken from.
    pub point_from_item: Affine,
    pub cell_from_point: Affine,
    pub lattice: Lattice,
    /// Of the finished cell.
    pub share: f32,
    /// Each entry of the palette, and the change from it to the next.
    pub colors: [[[f32; 4]; 2]; PALETTE_SIZE],
    pub(super) fractal: Fractal,
    pub(super) reference: Option<Arc<ReferenceOrbit>>,
}

impl Pass {
    /// Its items are pixels from the middle of the canvas, until the caller says otherwise. `reference` is reused if it will serve.
    pub(super) fn new(
        genome: &Genome,
        precision: Precision,
        mut numbers: Numbers,
        reference: &mut Option<(Fractal, Arc<ReferenceOrbit>)>,
        progress: Progress,
    ) -> Result<Self, Stopped> {
        let fractal = genome.fractal().expect("a fractal's frame has no other moments");
        let mut origin = [genome.camera.x, genome.camera.y];
        if let Precision::Deep(bits) = precision {
            reference.take_if(|(old, reference)| {
                let [x, y] = genome.offset_of(&reference.centre);
                old.constant != fractal.constant || x.hypot(y) * genome.camera.magnification() > 1e6
            });
            let own = match reference {
                Some((_, own)) => own,
                None => {
                    let new = ReferenceOrbit::new(fractal, genome.centre(), bits, progress)?;
                    &mut reference.insert((fractal.clone(), Arc::new(new))).1
                }
            };
            (numbers.origin, numbers.first_entry) = (origin, own.first as f64);
            origin = genome.offset_of(&own.centre).map(|part| -part);
        }
        (numbers.shift, numbers.brightness) = (
            (genome.palette.shift / 360.0).fract(),
            genome.tone.brightness / Genome::default().tone.brightness,
        );
        (numbers.gain, numbers.offset) = (numbers.gain * fractal.repeat, numbers.offset * fractal.repeat);
        let steps = fractal.iterations.round() as u32;
        let gradient = genome.palette.gradient.resampled(PALETTE_SIZE);
        let entries = gradient.entries();
        let entry = |index: usize| {
            let next =
                (index + usize::from(genome.palette.mode == PaletteMode::Linear)).min(PALETTE_SIZE - 1);
            let parts = [(entries[index], 1.0), (entries[next] - entries[index], 0.0)];
            parts.map(|(color, alpha)| [color.red, color.green, color.blue, alpha].map(|part| part as f32))
        };
        Ok(Self {
            uniforms: numbers.uniforms(fractal),
            limit: match (fractal.kind(), fractal.plots()) {
                (Kind::Orbit, _) => steps - 1 + fractal.warm_up.ceil() as u32,
                (_, true) => 2 * steps + 1,
                (_, false) => steps,
            },
            point_from_item: Affine::similarity(1.0, 0.0, origin).after(genome.offset_from_canvas()),
            cell_from_point: Affine::IDENTITY,
            lattice: Lattice::default(),
            share: 1.0,
            colors: std::array::from_fn(entry),
            fractal: fractal.clone(),
            reference: reference.as_ref().map(|(_, reference)| reference.clone()),
        })
    }
}

pub(crate) struct Plan<'a> {
    exposure: &'a Exposure<'a>,
    pub code: Code,
    numbers: Numbers,
    reference: Option<(Fractal, Arc<ReferenceOrbit>)>,
    /// A plot's orbits in the whole frame.
    orbits: f64,
    pub passes: usize,
}

impl<'a> Plan<'a> {
    pub fn new(exposure: &'a Exposure, fractal: &Fractal, progress: Progress) -> Result<Self, RenderError> {
        let (genome, (grid, cell_from_canvas)) = (exposure.genome(None), exposure.whole);
        let cells_per_unit = cell_from_canvas.determinant().sqrt() * genome.camera.magnification();
        let code = Code::new(fractal, Precision::of(&genome, fractal, cells_per_unit));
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
        let genome = exposure.genome(Some(exposure.moments[index % exposure.moments.len()].time));
        let mut pass = Pass::new(&genome, self.code.precision, self.numbers, &mut self.reference, progress)?;
        // The first is in the middle of the cell, unless the seed or fresh grain moves it.
        let first: [f64; 2] = if exposure.has_plain_grain() { [0.5; 2] } else { exposure.random(0).random() };
        let within = [0, 1].map(|axis| (first[axis] + index as f64 * SPREAD[axis]).fract());
        let point_from_canvas = pass.point_from_item;
        let point_from_cell = point_from_canvas.after(exposure.cell_from_canvas.inverse());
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
            pass.share = self.share(index) as f32;
        }
        Ok(pass)
    }

    /// It looks at the canvas alone, so that every size, strip and back end gets the same colours.
    fn span_values(&mut self, genome: &Genome, progress: Progress) -> Result<(), RenderError> {
        let mut genome = genome.clone();
        genome.tone = Genome::default().tone;
        let pass = Pass::new(&genome, self.code.precision, self.numbers, &mut self.reference, progress)?;
        let size = [self.exposure.canvas.width, self.exposure.canvas.height].map(f64::from);
        let point = |item: usize| {
            let place = SPREAD.map(|step| (0.5 + item as f64 * step).fract() - 0.5);
            pass.point_from_item.apply([place[0] * size[0], place[1] * size[1]])
        };
        let mut values = Vec::new();
        sample(&self.code, &pass, SURVEY, point, progress, |_, sample| match sample {
            Sample::Shaded([_, _, cover, value]) if cover > 0.0 && value.is_finite() => values.push(value),
            _ => {}
        })?;
        values.sort_by(f64::total_cmp);
        let count = values.len();
        let (outer, inner) = ((TAIL[0] * count as f64) as usize, (TAIL[1] * count as f64).ceil() as usize);
        let [low, high] = [&values[outer..inner], &values[count - inner..count - outer]]
            .map(|end| end.iter().sum::<f64>() / end.len() as f64);
        if high - low > 1e-9 {
            (self.numbers.gain, self.numbers.offset) = (1.0 / (high - low), -low / (high - low));
        }
        Ok(())
    }
}
