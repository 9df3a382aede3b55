//! Paints a formula fractal's cells on the CPU. The result does not depend on the number of threads.

use std::sync::atomic::{AtomicU32, Ordering};

use rayon::prelude::*;

use super::code::{Code, DRAWN, INSIDE, STEPS};
use super::plan::{Pass, Plan};
use super::walker::{Errand, Finisher, Walker};
use crate::formula::Pixel;
use crate::render::backend::{Progress, RenderError};
use crate::render::exposure::Grid;
use crate::scene::PALETTE_SIZE;

/// Where a cell of a plot stops counting.
pub(crate) const MOST_HITS: u32 = 1 << 31;
/// The orbits in one task. The last few of a task leave lanes idle, so fewer are slower.
const BAND: (usize, usize) = (1 << 10, 1 << 15);

pub(super) enum Sample {
    /// The `shade` of `fractal.formula`.
    Shaded([f64; 4]),
    /// By a script.
    Colored([f64; 3]),
}

/// `cells` start empty, and get premultiplied RGBA.
pub(crate) fn paint(
    plan: &mut Plan,
    grid: Grid,
    cells: &mut [[f32; 4]],
    progress: Progress,
) -> Result<(), RenderError> {
    let band = |count: usize| (count / (8 * rayon::current_num_threads())).clamp(BAND.0, BAND.1);
    let hits: Vec<AtomicU32> = (0..cells.len() * usize::from(plan.code.plots)).map(|_| 0.into()).collect();
    let passes = plan.passes as f64;
    for index in 0..plan.passes {
        let (pass, code) = (&plan.pass(index, progress)?, &plan.code);
        if code.plots {
            let (orbits, band) = (pass.orbits as usize, band(pass.orbits as usize));
            (0..orbits).into_par_iter().step_by(band).try_for_each(|first| {
                let count = band.min(orbits - first);
                Walker::walk(code, pass, count, &mut Plotting { pass, first, grid, hits: &hits }, progress)?;
                progress(count as f64 / orbits as f64 / passes)
            })?;
        } else {
            let band = band(cells.len());
            cells.par_chunks_mut(band).enumerate().try_for_each(|(index, cells)| {
                let point = |item: usize| {
                    let (cell, width) = ((index * band + item) as u32, grid.width as u32);
                    pass.point_from_item.apply([cell % width, cell / width].map(f64::from))
                };
                sample(code, pass, cells.len(), point, progress, |item, sample| {
                    add(&mut cells[item], pass, sample)
                })?;
                Ok::<_, RenderError>(progress(cells.len() as f64 / grid.cells() as f64 / passes)?)
            })?;
        }
    }
    if plan.code.plots {
        let pass = &plan.pass(plan.passes / 2, progress)?;
        cells.par_chunks_mut(BAND.1).zip(hits.par_chunks(BAND.1)).for_each(|(cells, hits)| {
            let mut finisher = Finisher::new(&plan.code, pass, |item, shade| {
                add(&mut cells[item], pass, Sample::Shaded(shade))
            });
            for (item, hits) in hits.iter().enumerate() {
                finisher.add(item, [(STEPS, hits.load(Ordering::Relaxed).into())]);
            }
            finisher.flush();
        });
    }
    Ok(())
}

#[inline(always)]
fn add(cell: &mut [f32; 4], pass: &Pass, sample: Sample) {
    let (color, light, cover) = match sample {
        Sample::Colored(color) => {
            (color.map(|channel| if channel > 0.0 { channel.min(1.0) as f32 } else { 0.0 }), 1.0, 1.0)
        }
        Sample::Shaded([place, light, cover, _]) => {
            let place = place as f32 * (PALETTE_SIZE - 1) as f32;
            let entry = (place as usize).min(PALETTE_SIZE - 1);
            let (from, to) = (pass.colors[entry], pass.colors[entry + 1]);
            let between = if pass.blends { place - entry as f32 } else { 0.0 };
            ([0, 1, 2].map(|at| from[at] + between * (to[at] - from[at])), light as f32, cover as f32)
        }
    };
    let [red, green, blue] = color.map(|channel| channel * light);
    cell.iter_mut().zip([red, green, blue, 1.0]).for_each(|(sum, part)| *sum += pass.share * cover * part);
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
    let mut finisher = Finisher::new(code, pass, |item, shade| found(item, Sample::Shaded(shade)));
    if let Some(script) = pass.fractal.recurrence.script() {
        let (fractal, names) = (&pass.fractal, pass.fractal.recurrence.params.iter().cloned());
        let params = names.zip(fractal.params.iter().copied()).collect();
        let pixel = script.bound(pass.limit, [fractal.constant.x, fractal.constant.y], params);
        for item in 0..count {
            progress(0.0)?;
            match pixel(point(item)).map_err(RenderError::Script)? {
                Pixel::Inside => finisher.add(item, [(STEPS, pass.limit.into()), (INSIDE, 1.0)]),
                Pixel::Steps(steps) => finisher.add(item, [(STEPS, steps), (INSIDE, 0.0)]),
                Pixel::Color(color) => colored.push((item, color)),
            }
        }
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

impl<P: Fn(usize) -> [f64; 2], F: FnMut(usize, [f64; 4])> Errand for Shading<'_, P, F> {
    #[inline(always)]
    fn point(&self, item: usize) -> [f64; 2] {
        (self.point)(item)
    }

    #[inline(always)]
    fn stop(&mut self, item: usize, inputs: impl Iterator<Item = (usize, f64)>) {
        self.finisher.add(item, inputs);
    }
}

struct Plotting<'a> {
    pass: &'a Pass,
    first: usize,
    grid: Grid,
    hits: &'a [AtomicU32],
}

impl Errand for Plotting<'_> {
    /// A Fibonacci lattice, as in `fractal.glsl`.
    fn point(&self, item: usize) -> [f64; 2] {
        let orbit = (self.first + item) as u32;
        let golden = orbit.wrapping_mul(0x9e37_79b9).wrapping_add(self.pass.scatter);
        self.pass
            .point_from_item
            .apply([f64::from(orbit) / f64::from(self.pass.orbits), f64::from(golden) / 2_f64.powi(32)])
    }

    #[inline(always)]
    fn watch(&mut self, Walker { step, busy, .. }: &Walker) {
        let [width, height] = [self.grid.width, self.grid.height].map(|side| 0.0..side as f64);
        for ((&x, &y), &drawn) in step.input(0).iter().zip(step.input(1)).zip(&step.output(DRAWN)[..*busy]) {
            let [column, row] = self.pass.cell_from_point.apply([x, y]);
            if drawn != 0.0 && width.contains(&column) && height.contains(&row) {
                let hits = &self.hits[row as usize * self.grid.width + column as usize];
                if hits.fetch_add(1, Ordering::Relaxed) >= MOST_HITS {
                    hits.fetch_min(MOST_HITS, Ordering::Relaxed);
                }
            }
        }
    }
}
