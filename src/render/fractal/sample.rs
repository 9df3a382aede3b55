//! Finds what becomes of points of a formula fractal, on the CPU.

use super::code::{A, Code, STEPS};
use super::pass::Pass;
use super::quadratic;
use super::walker::{Finisher, Group, OrbitVisitor, Walker};
use crate::formula::{GROUP, Pixel};
use crate::render::error::{Progress, RenderError};

pub(super) enum Sample {
    /// The `shade` of `fractal.formula`.
    Shaded([f64; 4]),
    /// By a script.
    Colored([f64; 3]),
}

/// Finds what becomes of the points of `count` items.
pub(super) fn sample(
    code: &Code,
    pass: &Pass,
    count: usize,
    point: impl Fn(usize) -> [f64; 2],
    progress: Progress,
    mut found: impl FnMut(usize, Sample),
) -> Result<(), RenderError> {
    let mut colored = Vec::new();
    let mut finisher = Finisher::new(code, pass, count, |item, shade| found(item, Sample::Shaded(shade)));
    if let Some(script) = pass.fractal.recurrence.script() {
        let (fractal, names) = (&pass.fractal, pass.fractal.recurrence.params.iter().cloned());
        let params = names.zip(fractal.params.iter().copied()).collect();
        let pixel = script.bound(pass.limit, [fractal.constant.x, fractal.constant.y], params);
        for first in (0..count).step_by(GROUP) {
            let [mut steps, mut inside] = [[0.0; GROUP]; 2];
            for (lane, item) in (first..count).take(GROUP).enumerate() {
                progress(0.0)?;
                match pixel(point(item)).map_err(RenderError::Script)? {
                    Pixel::Steps(own) => steps[lane] = own,
                    Pixel::Inside => (steps[lane], inside[lane]) = (pass.limit.into(), 1.0),
                    Pixel::Color(color) => {
                        // Without a value, its shade covers nothing.
                        steps[lane] = f64::NAN;
                        colored.push((item, color));
                    }
                }
            }
            finisher.add(first, [(STEPS, steps), (A, inside)]);
        }
    } else if code.is_quadratic {
        quadratic::walk(pass, count, &mut Shading { point, finisher: &mut finisher }, progress)?;
    } else {
        Walker::walk(code, pass, count, &mut Shading { point, finisher: &mut finisher }, progress)?;
    }
    finisher.flush();
    colored.into_iter().for_each(|(item, color)| found(item, Sample::Colored(color)));
    Ok(())
}

struct Shading<'a, P, F> {
    point: P,
    finisher: &'a mut Finisher<F>,
}

impl<P: Fn(usize) -> [f64; 2], F: FnMut(usize, [f64; 4])> OrbitVisitor for Shading<'_, P, F> {
    #[inline(always)]
    fn point(&self, item: usize) -> [f64; 2] {
        (self.point)(item)
    }

    #[inline(always)]
    fn stop(&mut self, first: usize, inputs: impl Iterator<Item = (usize, Group)>) {
        self.finisher.add(first, inputs);
    }
}
