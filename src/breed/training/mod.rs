//! Flames to train the denoiser on. They are as unlike one another as may be, and need not be beautiful.

mod looks;
mod shapes;

use std::ops::Range;
use std::sync::Arc;

use rand::{Rng, SeedableRng};

use super::genes::{between, pick};
use super::{Random, judge};
use crate::formula::Dialect;
use crate::render::{RenderError, has_loops};
use crate::review::{self, Thumbnailer};
use crate::scene::{Canvas, Filter, FilterShape, Genome, Size};
use crate::timeline::Composite;

/// One flame, and how it is rendered.
pub(crate) struct TrainingFlame {
    canvas: Canvas,
    genome: Genome,
    /// The degrees by which its xforms turn during the exposure.
    turn: f64,
    /// Those of its grainy renders.
    pub qualities: [f64; 4],
}

impl TrainingFlame {
    pub fn new(seed: u64, thumbnailer: &mut Thumbnailer) -> Result<Self, RenderError> {
        let random = &mut Random::seed_from_u64(seed);
        let (canvas, shape) = (canvas(random), shapes::any(random));
        let genome = loop {
            let mut genome = shape(random);
            shapes::vary(&mut genome, random);
            looks::color(&mut genome, random);
            // A variation with a loop can take a thousand times as long as the others.
            if genome.check_playable().is_err()
                || has_loops(&genome)
                || !review::frame(&mut genome, canvas.size)
            {
                continue;
            }
            looks::photograph(&mut genome, canvas.size, random);
            let thumbnail = judge::expose(&mut genome, canvas, thumbnailer)?;
            if thumbnail.coverage() > 0.1 && review::share_in_view(&genome, canvas.size) > Some(0.1) {
                looks::finish(&mut genome, random);
                break genome;
            }
        };
        Ok(Self {
            canvas,
            genome,
            turn: if random.random_bool(0.2) { geometric(0.1..3.0, random) } else { 0.0 },
            qualities: [2.0..12.0, 12.0..45.0, 45.0..130.0, 130.0..350.0]
                .map(|range| geometric(range, random)),
        })
    }

    pub fn genome(&self) -> &Genome {
        &self.genome
    }

    pub fn composite(&self) -> Composite<'_> {
        let mut composite = Composite::still(self.canvas, self.genome.clone());
        composite.subject.moves = self.turn > 0.0;
        composite.subject.genome_at = Arc::new(|time, _| {
            let mut genome = self.genome.clone();
            for xform in genome.xforms_mut().iter_mut().filter(|xform| xform.animate) {
                xform.affine = xform.affine.rotated((self.turn * time).to_radians());
            }
            genome
        });
        composite
    }
}

/// Each doubling in the range is as likely as the next.
fn geometric(range: Range<f64>, random: &mut Random) -> f64 {
    random.random_range(range.start.ln()..range.end.ln()).exp()
}

fn canvas(random: &mut Random) -> Canvas {
    use FilterShape::*;
    let (width, height) =
        pick([(192, 144), (192, 144), (256, 160), (256, 160), (256, 160), (384, 240)], random);
    let sharp = pick([Mitchell, Mitchell, MitchellSmooth, Lanczos3, Box, Triangle], random);
    let (shape, radius, dialect) = match random.random_range(0..20) {
        0..=4 => (Gaussian, 0.5, Dialect::Flam3),
        5..=7 => (Gaussian, 1.0, Dialect::Flam3),
        8..=12 => (Gaussian, between(0.1..1.4, random), Dialect::Flam3),
        13 => (sharp, between(0.4..1.4, random), Dialect::Flam3),
        14..=15 => (Gaussian, 0.0, Dialect::Fractorium),
        16..=17 => (sharp, between(0.5..1.3, random), Dialect::JWildfire),
        _ => (Gaussian, between(0.0..1.3, random), Dialect::JWildfire),
    };
    let filter = Filter { shape, radius, dialect };
    // JWildfire takes more samples when there are more cells, which is slow.
    let supersample = if dialect == Dialect::JWildfire {
        pick([1, 1, 2], random)
    } else {
        pick([1, 1, 1, 2, 2, 3], random)
    };
    Canvas { size: Size { width, height }, supersample, filter, ..Canvas::default() }
}
