//! z² + c, in the processor's registers throughout. A tape gives the same, but stores the result of each operation.

use fearless_simd::{Level, dispatch, f64x8, prelude::*};

use super::code::{LAST, STEPS};
use super::pass::Pass;
use super::walker::OrbitVisitor;
use crate::formula::GROUP;
use crate::render::error::{Progress, Stopped};
use crate::scene::Kind;

/// So many groups go side by side, to hide the time that each operation takes.
const ABREAST: usize = 3;
/// The steps between two chances to be stopped.
const PATIENCE: u64 = 1 << 18;

/// As [`super::walker::Walker::walk`] does, for a colouring that gathers nothing on the way.
pub(super) fn walk(
    pass: &Pass,
    count: usize,
    visitor: &mut impl OrbitVisitor,
    progress: Progress,
) -> Result<(), Stopped> {
    dispatch!(Level::new(), simd => run(simd, pass, count, visitor, progress))
}

#[inline(always)]
fn run<S: Simd>(
    simd: S,
    pass: &Pass,
    count: usize,
    visitor: &mut impl OrbitVisitor,
    progress: Progress,
) -> Result<(), Stopped> {
    let (fractal, zero, mut work) = (&pass.fractal, f64x8::splat(simd, 0.0), 0);
    let (is_julia, bound) = (fractal.kind() == Kind::Julia, fractal.bailout.powi(2));
    let constant = [f64x8::splat(simd, fractal.constant.x), f64x8::splat(simd, fractal.constant.y)];
    for first in (0..count).step_by(ABREAST * GROUP) {
        let [mut across, mut up] = [[[0.0; GROUP]; ABREAST]; 2];
        for (place, (x, y)) in across.as_flattened_mut().iter_mut().zip(up.as_flattened_mut()).enumerate() {
            [*x, *y] = visitor.point(first + place);
        }
        let (mut z, mut c) = ([[zero; 2]; ABREAST], [constant; ABREAST]);
        for group in 0..ABREAST {
            let point = [f64x8::load_array(simd, across[group]), f64x8::load_array(simd, up[group])];
            *if is_julia { &mut z[group] } else { &mut c[group] } = point;
        }
        let (mut steps, mut last) = ([zero; ABREAST], [zero; ABREAST]);
        for _ in 0..pass.limit {
            let mut any = zero.simd_lt(zero);
            for group in 0..ABREAST {
                let ([x, y], [a, b]) = (z[group], c[group]);
                let (xx, yy) = (x * x, y * y);
                let going = (xx + yy).simd_le(bound);
                z[group] = [going.select(xx - yy + a, x), going.select((x + x).mul_add(y, b), y)];
                steps[group] = going.select(steps[group] + 1.0, steps[group]);
                last[group] = going.select(xx + yy, last[group]);
                any |= going;
            }
            work += 1;
            if !any.any_true() {
                break;
            }
        }
        for group in (0..ABREAST).filter(|group| first + group * GROUP < count) {
            let slots = [
                (0, z[group][0].into()),
                (1, z[group][1].into()),
                (STEPS, steps[group].into()),
                (LAST, last[group].into()),
            ];
            visitor.stop(first + group * GROUP, slots.into_iter());
        }
        if work > PATIENCE {
            work = 0;
            progress(0.0)?;
        }
    }
    Ok(())
}
