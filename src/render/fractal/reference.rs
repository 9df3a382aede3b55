//! The orbits that a deep zoom measures all others from, worked out with as many bits as it takes.

use dashu_float::FBig;

use crate::render::error::{Progress, Stopped};
use crate::scene::{Exact, Fractal, Kind};

pub(crate) struct ReferenceOrbit {
    pub(super) centre: [Exact; 2],
    /// For each step z, and 1 if it is the last. The orbit of 0 comes first.
    pub(super) entries: Vec<[f64; 3]>,
    /// Where the orbit of the centre starts.
    pub(super) first: usize,
}

impl ReferenceOrbit {
    pub(super) fn new(
        fractal: &Fractal,
        centre: [Exact; 2],
        bits: u32,
        progress: Progress,
    ) -> Result<Self, Stopped> {
        let binary = |pair: &[Exact; 2]| pair.each_ref().map(|part| part.in_binary(bits));
        let is_julia = fractal.kind() == Kind::Julia;
        let c = binary(&if is_julia {
            [fractal.constant.x, fractal.constant.y].map(Exact::of)
        } else {
            centre.clone()
        });
        let mut reference = Self { centre, entries: Vec::new(), first: 0 };
        reference.follow(binary(&Default::default()), &c, fractal.iterations, progress)?;
        if is_julia {
            reference.first = reference.entries.len();
            reference.follow(binary(&reference.centre), &c, fractal.iterations, progress)?;
        }
        Ok(reference)
    }

    fn follow(
        &mut self,
        mut z: [FBig; 2],
        c: &[FBig; 2],
        iterations: f64,
        progress: Progress,
    ) -> Result<(), Stopped> {
        /// Orbits that are still together this far out leave together.
        const ESCAPED: f64 = 1e3;
        for step in 0_u32.. {
            let [x, y] = z.each_ref().map(|part| part.to_f64().value());
            let ends = step > 0 && (x.hypot(y) > ESCAPED || f64::from(step) > iterations + 1.0);
            self.entries.push([x, y, ends.into()]);
            if ends {
                break;
            } else if step % 1024 == 0 {
                progress(0.0)?;
            }
            let [x, y] = &z;
            z = [(x + y) * (x - y) + &c[0], ((x * y) << 1) + &c[1]];
        }
        Ok(())
    }
}
