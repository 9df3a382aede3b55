//! One orbit, step by step.

use std::fmt::Write;

use super::cache::Cache;
use super::code::{Code, GOING, Numbers, Precision, SLOTS, W};
use super::pass::Pass;
use super::walker::{OrbitVisitor, Walker};
use crate::formula::Doubles;
use crate::render::error::{Progress, Stopped, UNWATCHED};
use crate::scene::{Exact, Genome, Kind, Shading, named};

named! {
    Fate {
        /// It is still going when the iterations run out.
        Stays = "stays",
        Escapes = "escapes",
        Converges = "converges",
    }
}

pub(crate) struct Orbit {
    /// z and w, from the start to the end.
    pub steps: Vec<[[f64; 2]; 2]>,
    pub fate: Fate,
    has_memory: bool,
}

impl Orbit {
    /// `None` for a flame or a script, which have no orbit of a point.
    pub fn new(genome: &Genome, point: &[Exact; 2], progress: Progress) -> Result<Option<Self>, Stopped> {
        let mut genome = genome.clone();
        genome.set_centre(point);
        genome.edit_fractal(|fractal| fractal.shading = Shading::EscapeTime);
        let Some(fractal) = genome.fractal().filter(|fractal| fractal.kind() != Kind::Script) else {
            return Ok(None);
        };
        let precision = match Precision::of(&genome, fractal, genome.camera.magnification()) {
            Precision::Single => Precision::Double,
            finer => finer,
        };
        let code = Code::new(fractal, precision);
        let pass = Pass::new(&genome, &code, Numbers::default(), &mut None, &mut Cache::default(), progress)?;
        let has_memory = code.live.contains(&W) && pass.reference.is_none();
        let mut tracing =
            Tracing { pass: &pass, orbit: Self { steps: Vec::new(), fate: Fate::Stays, has_memory } };
        Walker::walk(&code, &pass, 1, &mut tracing, progress)?;
        Ok(Some(tracing.orbit))
    }

    /// Says so if a formula gives every point the same fate from its start, which makes the picture one flat colour.
    pub fn flat_hint(genome: &Genome) -> Option<String> {
        const PROBES: [[f64; 2]; 4] = [[0.31, 0.17], [-0.73, 0.41], [0.11, -0.59], [-0.23, -0.07]];
        const STEPS: f64 = 8.0;
        let mut genome = genome.clone();
        let fractal = genome.fractal_mut().filter(|fractal| fractal.kind() != Kind::Orbit)?;
        fractal.iterations = STEPS;
        genome.camera = Genome::default().camera;
        let orbit = |point: [f64; 2]| Self::new(&genome, &point.map(Exact::of), UNWATCHED).ok()?;
        let orbits: Vec<Self> = PROBES.into_iter().map(orbit).collect::<Option<_>>()?;
        // The bits are compared, since not being a number is a way of being alike.
        let bits = |orbit: &Self| {
            Vec::from_iter(orbit.steps.as_flattened().as_flattened().iter().map(|number| number.to_bits()))
        };
        let cause = if orbits.iter().all(|orbit| orbit.steps.len() <= 1 && orbit.fate == Fate::Escapes) {
            "every orbit ends at its first step, as when the formula divides by its start"
        } else if orbits.iter().all(|orbit| bits(orbit) == bits(&orbits[0])) {
            "every point has the same orbit, as when the formula leaves its start where it is"
        } else {
            return None;
        };
        Some(format!("the picture is one flat colour: {cause}. Try another `start`, such as c or 0.5"))
    }

    pub fn csv(&self) -> String {
        let mut text = format!("step,re,im{}\n", if self.has_memory { ",w_re,w_im" } else { "" });
        for (step, pairs) in self.steps.iter().enumerate() {
            let numbers =
                pairs[..1 + usize::from(self.has_memory)].iter().map(|[x, y]| format!(",{x:?},{y:?}"));
            let _ = writeln!(text, "{step}{}", numbers.collect::<String>());
        }
        text
    }
}

struct Tracing<'a> {
    pass: &'a Pass,
    orbit: Orbit,
}

impl OrbitVisitor for Tracing<'_> {
    fn point(&self, _: usize) -> [f64; 2] {
        self.pass.point_from_item.apply([0.0; 2])
    }

    fn watch(&mut self, step: &Doubles, _: &[u8]) {
        let [x, y, u, v, reference_x, reference_y] =
            [0, 1, 2, 3, SLOTS, SLOTS + 1].map(|input| step.input(input)[0][0]);
        self.orbit.steps.push([
            [x + reference_x, y + reference_y],
            if self.orbit.has_memory { [u, v] } else { [0.0; 2] },
        ]);
        if step.output(GOING)[0][0] == 0.0 {
            let (fractal, moved) =
                (&self.pass.fractal, (step.output(0)[0][0] - x).hypot(step.output(1)[0][0] - y));
            let settles = fractal.kind().converges() && moved < fractal.tolerance;
            self.orbit.fate = if settles { Fate::Converges } else { Fate::Escapes };
        }
    }
}
