//! Paints a formula fractal's cells on the CPU. The result does not depend on the number of threads.

use std::sync::atomic::{AtomicU32, Ordering};

use fearless_simd::Level;
use rayon::prelude::*;

use super::code::{DRAWN, STEPS};
use super::pass::{Lattice, Pass};
use super::plan::Plan;
use super::sample::{Sample, sample};
use super::walker::{Finisher, OrbitVisitor, Walker};
use crate::formula::{Doubles, GROUP, POINTS, Tape};
use crate::render::error::{Progress, RenderError};
use crate::render::grid::Grid;
use crate::scene::PALETTE_SIZE;

/// Where a cell of a plot stops counting.
pub(crate) const MOST_HITS: u32 = 1 << 31;
/// The orbits in one task. The last few of a task leave lanes idle, so fewer are slower.
const BAND: (usize, usize) = (1 << 11, 1 << 16);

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
            let (orbits, band) = (pass.lattice.orbits as usize, band(pass.lattice.orbits as usize));
            (0..orbits).into_par_iter().step_by(band).try_for_each(|first| {
                let count = band.min(orbits - first);
                Walker::walk(code, pass, count, &mut Plotting { pass, first, grid, hits: &hits }, progress)?;
                progress(count as f64 / orbits as f64 / passes)
            })?;
        } else {
            let band = band(cells.len());
            cells.par_chunks_mut(band).enumerate().try_for_each(|(index, cells)| {
                // Dividing as floats is exact here, and can be done many at a time.
                let cell = |item: usize| {
                    let (cell, width) = (f64::from((index * band + item) as u32), grid.width as f64);
                    let row = ((cell + 0.5) * (1.0 / width)).floor();
                    [cell - row * width, row]
                };
                let count = cells.len();
                let found = |item: usize, sample| add(&mut cells[item], pass, sample);
                if let Some(tape) = &code.unproject {
                    let points = unprojected(tape, pass, count, cell);
                    sample(code, pass, count, |item| points[item.min(count - 1)], progress, found)?;
                } else {
                    sample(
                        code,
                        pass,
                        count,
                        |item| pass.point_from_item.apply(cell(item)),
                        progress,
                        found,
                    )?;
                }
                Ok::<_, RenderError>(progress(cells.len() as f64 / grid.cells() as f64 / passes)?)
            })?;
        }
    }
    if plan.code.plots {
        let pass = &plan.pass(plan.passes / 2, progress)?;
        cells.par_chunks_mut(BAND.1).zip(hits.par_chunks(BAND.1)).for_each(|(cells, hits)| {
            let shaded = |item: usize, shade| add(&mut cells[item], pass, Sample::Shaded(shade));
            let mut finisher = Finisher::new(&plan.code, pass, hits.len(), shaded);
            for first in (0..hits.len()).step_by(GROUP) {
                let count = |lane| {
                    hits.get(first + lane).map_or(0, |hits: &AtomicU32| hits.load(Ordering::Relaxed)).into()
                };
                finisher.add(first, [(STEPS, std::array::from_fn(count))]);
            }
            finisher.flush();
        });
    }
    Ok(())
}

/// The points that `count` cells show under a projection, and a few more.
fn unprojected(tape: &Tape, pass: &Pass, count: usize, cell: impl Fn(usize) -> [f64; 2]) -> Vec<[f64; 2]> {
    let (mut machine, mut points) = (Doubles::new(tape, &pass.projection, Level::new(), true), Vec::new());
    for first in (0..count).step_by(POINTS) {
        for axis in 0..2 {
            for (part, item) in machine.input_mut(axis).as_flattened_mut().iter_mut().zip(first..) {
                *part = cell(item)[axis];
            }
        }
        machine.run(POINTS / GROUP);
        let [xs, ys] = [0, 1].map(|axis| machine.output(axis).as_flattened());
        points.extend(xs.iter().zip(ys).map(|(&x, &y)| pass.point_from_item.apply([x, y])));
    }
    points
}

#[inline(always)]
fn add(cell: &mut [f32; 4], pass: &Pass, sample: Sample) {
    let (color, light, cover) = match sample {
        Sample::Colored([red, green, blue]) => (
            [red, green, blue, 1.0].map(|channel| if channel > 0.0 { channel.min(1.0) as f32 } else { 0.0 }),
            1.0,
            1.0,
        ),
        Sample::Shaded([place, light, cover, _]) => {
            let place = place as f32 * (PALETTE_SIZE - 1) as f32;
            let entry = place as u8;
            let ([start, rise], between) = (pass.colors[usize::from(entry)], place - f32::from(entry));
            ([0, 1, 2, 3].map(|at| start[at] + between * rise[at]), light as f32, cover as f32)
        }
    };
    let share = pass.share * cover;
    let gains = [share * light, share * light, share * light, share];
    *cell = [0, 1, 2, 3].map(|at| cell[at] + gains[at] * color[at]);
}

struct Plotting<'a> {
    pass: &'a Pass,
    first: usize,
    grid: Grid,
    hits: &'a [AtomicU32],
}

impl OrbitVisitor for Plotting<'_> {
    /// A lattice, as in `fractal.glsl`.
    #[inline(always)]
    fn point(&self, item: usize) -> [f64; 2] {
        let Lattice { orbits, stride, shift } = self.pass.lattice;
        let orbit = (self.first + item) as u32;
        let up = orbit.wrapping_mul(stride).wrapping_add(shift);
        self.pass
            .point_from_item
            .apply([f64::from(orbit) / f64::from(orbits), f64::from(up) / 2_f64.powi(32)])
    }

    #[inline(always)]
    fn watch(&mut self, step: &Doubles, going: &[u8]) {
        let [width, height] = [self.grid.width, self.grid.height].map(|side| 0.0..side as f64);
        let drawn = step.output(DRAWN).iter().zip(going).enumerate();
        for (group, (drawn, going)) in drawn.filter(|(_, (drawn, _))| **drawn != [0.0; GROUP]) {
            for lane in (0..GROUP).filter(|&lane| drawn[lane] != 0.0 && going >> lane & 1 == 1) {
                let [column, row] =
                    self.pass.cell_from_point.apply([0, 1].map(|part| step.input(part)[group][lane]));
                if width.contains(&column) && height.contains(&row) {
                    let hits = &self.hits[row as usize * self.grid.width + column as usize];
                    if hits.fetch_add(1, Ordering::Relaxed) >= MOST_HITS {
                        hits.fetch_min(MOST_HITS, Ordering::Relaxed);
                    }
                }
            }
        }
    }
}
