//! Paints a formula fractal in a shader that is generated for its formulas.

use glium::buffer::Buffer;
use glium::program::ComputeShader;
use glium::texture::Texture2d;
use glium::uniform;

use super::dispatch::dispatch;
use super::gpu::{Gpu, image};
use super::queue::Queue;
use crate::formula::glsl;
use crate::render::error::{Progress, RenderError};
use crate::render::exposure::Exposure;
use crate::render::fractal::{self, Code, INPUTS, MOST_HITS, Pass, Plan, Precision, SLOTS, STEPS};
use crate::render::grid::Grid;
use crate::scene::{Affine, Fractal, Kind};

const GROUP: u32 = 64;
/// These keep a dispatch within the driver's watchdog, and within the turns that Mesa allows a shader.
const ORBITS_PER_DISPATCH: u32 = 1 << 17;
const STEPS_PER_DISPATCH: u32 = 512;
const CACHED_SHADERS: usize = 8;

#[derive(Default)]
pub(super) struct Painter {
    /// By their sources.
    shaders: Vec<(String, ComputeShader)>,
    states: Option<Buffer<[f32]>>,
    cache: fractal::Cache,
}

impl Painter {
    /// What needs more than single precision, or a script, is painted by the CPU.
    pub fn paint(
        &mut self,
        gpu: &Gpu,
        exposure: &Exposure,
        fractal: &Fractal,
        cells: &Texture2d,
        progress: Progress,
    ) -> Result<(), RenderError> {
        let (grid, mut plan) = (exposure.grid, Plan::new(exposure, fractal, &mut self.cache, progress)?);
        if plan.code.precision != Precision::Single || fractal.kind() == Kind::Script {
            let mut painted = vec![[0.0; 4]; grid.cells()];
            fractal::paint(&mut plan, grid, &mut painted, progress)?;
            gpu.write(cells, &painted);
            return Ok(());
        }
        let source = preamble(&plan.code);
        if self.shaders.iter().all(|(known, _)| *known != source) {
            let shader = gpu.shader(&[&source, include_str!("../../../shaders/fractal.glsl")])?;
            self.shaders.truncate(CACHED_SHADERS - 1);
            self.shaders.insert(0, (source.clone(), shader));
        }
        let states = self
            .states
            .take()
            .map_or_else(|| gpu.buffer(&vec![0.0; (SLOTS + 1) * ORBITS_PER_DISPATCH as usize]), Ok)?;
        let dispatcher = Dispatcher {
            gpu,
            shader: &self.shaders.iter().find(|(known, _)| *known == source).expect("it was just added").1,
            states: self.states.insert(states),
            hits: gpu.buffer(&vec![0_u32; if plan.code.plots { grid.cells() } else { 1 }])?,
            cells,
            grid,
        };
        let passes = plan.passes as f64;
        for index in 0..plan.passes {
            let pass = plan.pass(index, progress)?;
            dispatcher.draw(&plan.code, &pass, index == 0, false, &|share| progress(share / passes))?;
        }
        if plan.code.plots {
            let pass = plan.pass(plan.passes / 2, progress)?;
            dispatcher.draw(&plan.code, &pass, true, true, &|_| progress(0.0))?;
        }
        Ok(())
    }
}

struct Dispatcher<'a> {
    gpu: &'a Gpu,
    shader: &'a ComputeShader,
    states: &'a Buffer<[f32]>,
    hits: Buffer<[u32]>,
    cells: &'a Texture2d,
    grid: Grid,
}

impl Dispatcher<'_> {
    /// `blank` paints over what the cells had. A plot's hits get their colours when it is `painting`.
    fn draw(
        &self,
        code: &Code,
        pass: &Pass,
        blank: bool,
        painting: bool,
        progress: Progress,
    ) -> Result<(), RenderError> {
        let scalars =
            [&code.start, &code.step, &code.finish].into_iter().flat_map(|tape| tape.scalars(&pass.uniforms));
        let scalars = scalars.chain(code.unproject.iter().flat_map(|tape| tape.scalars(&pass.projection)));
        let numbers = self.gpu.buffer(
            &scalars.chain(pass.colors.as_flattened().as_flattened().iter().copied()).collect::<Vec<_>>(),
        )?;
        let rows = |Affine(all): Affine| [0, 3].map(|first| [0, 1, 2].map(|at| all[first + at] as f32));
        let ([x_from, y_from], [column_from, row_from]) =
            (rows(pass.point_from_item), rows(pass.cell_from_point));
        let items = if code.plots && !painting { pass.lattice.orbits } else { self.grid.cells() as u32 };
        let (limit, mut queue) = (if painting { 0 } else { pass.limit }, Queue::new(self.gpu));
        for first in (0..items).step_by(ORBITS_PER_DISPATCH as usize) {
            let count = ORBITS_PER_DISPATCH.min(items - first);
            // Steps get cheaper as orbits end, and these have all yet to begin.
            queue.start_over();
            let mut done = 0;
            while done <= limit {
                let stride = match code.step.has_loops() {
                    true => queue.looping_steps().clamp(2, STEPS_PER_DISPATCH.into()) as u32,
                    false => STEPS_PER_DISPATCH,
                };
                let uniforms = uniform! {
                    Numbers: &numbers, States: self.states, Hits: &self.hits, cells: image(self.cells)?,
                    first: first, count: count, done: done, end: done + stride, limit: limit,
                    grid: [self.grid.width as u32, self.grid.height as u32], x_from: x_from, y_from: y_from,
                    share: pass.share, blank: blank, painting: painting,
                    orbits: pass.lattice.orbits, stride: pass.lattice.stride, shift: pass.lattice.shift,
                    column_from: column_from, row_from: row_from,
                };
                dispatch(self.shader, uniforms, [count.div_ceil(GROUP), 1, 1]);
                queue.dispatched(stride.into())?;
                done += stride;
                progress(0.0)?;
            }
            progress(f64::from(count) / f64::from(items))?;
        }
        Ok(())
    }
}

/// The constants and tapes that `fractal.glsl` expects.
fn preamble(code: &Code) -> String {
    let (mut source, mut scalars) = (String::new(), 0);
    let unproject = code.unproject.as_ref().map(|tape| ("unproject", tape));
    if unproject.is_some() {
        source += "#define PROJECTED\n";
    }
    for (name, tape) in [("start", &code.start), ("advance", &code.step), ("finish", &code.finish)]
        .into_iter()
        .chain(unproject)
    {
        source += &glsl::function(name, tape, scalars);
        scalars += tape.scalar_count();
    }
    // Written out, since Mesa counts the turns of every loop.
    source += "#define KEEP_NEXT";
    source.extend((0..SLOTS).map(|slot| format!(" state[{slot}] = next[{slot}];")));
    let counts = [("SLOTS", SLOTS), ("INPUTS", INPUTS), ("STEPS", STEPS), ("PALETTE", scalars)];
    let counts = counts
        .map(|(name, count)| (name, count as u32))
        .into_iter()
        .chain([("GROUP", GROUP), ("MOST_HITS", MOST_HITS)]);
    source.extend(counts.map(|(name, value)| format!("\n#define {name} {value}u")));
    format!("{source}\n#define PLOTS {}", code.plots)
}
