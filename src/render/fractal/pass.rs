//! One moment of a formula fractal, with one point in every cell.

use std::sync::Arc;

use super::cache::{Cache, Colors, ReferenceKey};
use super::code::{Code, Numbers, Precision};
use super::reference::ReferenceOrbit;
use crate::render::error::{Progress, Stopped};
use crate::scene::{Affine, Fractal, Genome, Kind, PALETTE_SIZE, Palette, PaletteMode};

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
    /// Those of [`Code::unproject`], which comes before that.
    pub projection: [f64; 5],
    pub cell_from_point: Affine,
    pub lattice: Lattice,
    /// Of the finished cell.
    pub share: f32,
    pub colors: Arc<Colors>,
    pub(super) fractal: Fractal,
    pub(super) reference: Option<Arc<ReferenceOrbit>>,
}

impl Pass {
    /// Its items are pixels from the middle of the canvas, until the caller says otherwise. `reference` is reused if it will serve.
    pub(super) fn new(
        genome: &Genome,
        code: &Code,
        mut numbers: Numbers,
        reference: &mut Option<(Fractal, Arc<ReferenceOrbit>)>,
        cache: &mut Cache,
        progress: Progress,
    ) -> Result<Self, Stopped> {
        let fractal = genome.fractal().expect("a fractal's frame has no other moments");
        let mut origin = [genome.camera.x, genome.camera.y];
        if let Precision::Deep(bits) = code.precision {
            reference.take_if(|(old, reference)| {
                let [x, y] = genome.offset_of(&reference.centre);
                old.constant != fractal.constant || x.hypot(y) * genome.camera.magnification() > 1e6
            });
            let own = match reference {
                Some((_, own)) => own,
                None => {
                    let Fractal { constant, iterations, .. } = *fractal;
                    let key = ReferenceKey {
                        kind: fractal.kind(),
                        constant,
                        iterations,
                        centre: genome.centre(),
                        bits,
                    };
                    let new = cache.references.get(key, || {
                        ReferenceOrbit::new(fractal, genome.centre(), bits, progress).map(Arc::new)
                    })?;
                    &mut reference.insert((fractal.clone(), new)).1
                }
            };
            numbers.origin = origin;
            numbers.first_entry = own.first as f64;
            origin = genome.offset_of(&own.centre).map(|part| -part);
        }
        numbers.shift = (genome.palette.shift / 360.0).fract();
        numbers.brightness = genome.tone.brightness / Genome::default().tone.brightness;
        numbers.gain *= fractal.repeat;
        numbers.offset *= fractal.repeat;
        let steps = fractal.iterations.round() as u32;
        let palette = Palette { shift: 0.0, ..genome.palette.clone() };
        Ok(Self {
            uniforms: code.uniforms(numbers, fractal),
            limit: match (fractal.kind(), fractal.plots()) {
                (Kind::Orbit, _) => steps - 1 + fractal.warm_up.ceil() as u32,
                (_, true) => 2 * steps + 1,
                (_, false) => steps,
            },
            point_from_item: Affine::similarity(1.0, 0.0, origin).after(genome.offset_from_canvas()),
            projection: Default::default(),
            cell_from_point: Affine::IDENTITY,
            lattice: Lattice::default(),
            share: 1.0,
            colors: cache.colors.get(palette, || Ok::<_, Stopped>(Arc::new(colors(&genome.palette))))?,
            fractal: fractal.clone(),
            reference: reference.as_ref().map(|(_, reference)| reference.clone()),
        })
    }
}

fn colors(palette: &Palette) -> Colors {
    let gradient = palette.gradient.resampled(PALETTE_SIZE);
    let entries = gradient.entries();
    std::array::from_fn(|index| {
        let next = (index + usize::from(palette.mode == PaletteMode::Linear)).min(PALETTE_SIZE - 1);
        let parts = [(entries[index], 1.0), (entries[next] - entries[index], 0.0)];
        parts.map(|(color, alpha)| [color.red, color.green, color.blue, alpha].map(|part| part as f32))
    })
}
