//! Plays the chaos game in a shader that is generated for the flame's structure.

use std::sync::Arc;

use glium::buffer::Buffer;
use glium::program::ComputeShader;
use glium::texture::Texture2d;
use glium::uniform;
use rand::RngCore;

use super::chaos_source::preamble;
use super::dispatch::dispatch;
use super::gpu::{Gpu, image, tiles};
use super::queue::Queue;
use super::row_sums::RowSummer;
use crate::formula::{Contents, Layout, glsl};
use crate::render::error::{GlError, Progress, RenderError};
use crate::render::exposure::{Exposure, TimeSlice};
use crate::render::game::Game;
use crate::render::grid::Grid;
use crate::render::kernel::{Kernel, Shape};
use crate::render::tapes::{Code, StateLayout, Tapes};
use crate::sort::StableSort;

/// Walkers in a work group.
pub(super) const GROUP: u64 = 256;
const MOST_GROUPS: u64 = 1024;
const STEPS_PER_WALKER: u64 = 2048;
/// Keeps a dispatch far within the driver's watchdog.
const SAMPLES_PER_DISPATCH: u64 = 1 << 22;
/// Mesa's software rasteriser abandons a shader after 65,535 turns of its loops, and a step takes a
/// few for each xform.
const LOOP_TURNS_PER_DISPATCH: u64 = 8192;
/// How often a 32-bit sum can take a level of 255.
const SAMPLES_PER_RESOLVE: u64 = (u32::MAX / 256) as u64;
/// The numbers that a walker is stored as: its tag, its next xform and its channels.
pub(super) const WALKER: usize = 2 + Layout::FULL.count();
/// Of all the walkers together.
const MOST_KEPT_NUMBERS: u64 = 1 << 24;
const CACHED_SHADERS: usize = 16;

pub(super) struct Histogram {
    grid: Grid,
    /// The sums since the last resolve, four to a cell.
    sums: Buffer<[u32]>,
    /// The sums of red, green and blue in levels of 255, and the number of samples.
    pub cells: Texture2d,
    /// What changes places with those when their rows are summed.
    spare: Option<Texture2d>,
    /// The samples since the last resolve, and the bits of a float that holds those before it.
    pub tally: Buffer<[u32]>,
    /// The bits of the most samples that any cell has.
    pub peak: Buffer<[u32]>,
}

/// The shapes of the xforms and of the final xforms. The lens is among those if the tapes are deep.
type Structure = [Vec<Shape>; 2];

pub(super) struct Chaos {
    tapes: Tapes,
    shaders: Vec<(Structure, ComputeShader)>,
    resolve: ComputeShader,
    summer: RowSummer,
    walkers: Buffer<[u32]>,
    states: (StateLayout, Buffer<[f32]>),
    tables: (Vec<Option<Arc<Contents>>>, Buffer<[u32]>),
    histogram: Option<Histogram>,
}

impl Chaos {
    pub fn new(gpu: &Gpu) -> Result<Self, RenderError> {
        let resolve = gpu.shader(&[include_str!("../../../shaders/resolve.glsl")])?;
        let walkers = gpu.buffer(&vec![0; WALKER * (MOST_GROUPS * GROUP) as usize])?;
        let (states, tables) =
            ((StateLayout::default(), gpu.buffer(&[0.0])?), (Vec::new(), gpu.buffer(&[0])?));
        Ok(Self {
            tapes: Tapes::default(),
            shaders: Vec::new(),
            resolve,
            summer: RowSummer::default(),
            walkers,
            states,
            tables,
            histogram: None,
        })
    }

    pub fn play(
        &mut self,
        gpu: &Gpu,
        exposure: &Exposure,
        progress: Progress,
    ) -> Result<&Histogram, RenderError> {
        let (grid, peak) = (exposure.grid, gpu.buffer(&[exposure.development.least_peak.to_bits()])?);
        let mut histogram = match self.histogram.take().filter(|histogram| histogram.grid == grid) {
            Some(histogram) => Histogram { peak, ..histogram },
            None => {
                let (sums, tally) = (gpu.buffer(&vec![0; 4 * grid.cells()])?, gpu.buffer(&[0; 2])?);
                Histogram {
                    grid,
                    sums,
                    cells: gpu.texture(grid.width, grid.height)?,
                    spare: None,
                    tally,
                    peak,
                }
            }
        };
        let mut groups = (exposure.samples / STEPS_PER_WALKER / GROUP).clamp(2, MOST_GROUPS);
        let (mut key, mut last_time) = (exposure.random(0).next_u32(), None);
        let (mut samples, mut is_first, mut load, mut playing) = (0, true, 0, None);
        let mut queue = Queue::new(gpu);

        for slice @ TimeSlice { layer, time, due, .. } in exposure.schedule(0, 1) {
            if due <= samples {
                continue;
            }
            let mut game = exposure.game(slice);
            let routes = sort_xforms(&mut game);
            let code = self.tapes.code(&game);
            let state = code.state_layout();
            groups = groups.min(MOST_KEPT_NUMBERS / GROUP / state.count.max(1) as u64).max(1);
            let count = groups * GROUP;
            let mut plotted = (due - samples).div_ceil(count);
            let mut newborn = playing.replace(layer) != Some(layer);
            if newborn {
                last_time = None;
                queue.start_over();
            }
            let mut unplotted = exposure.walk.unplotted_steps(last_time.replace(time), time, plotted);
            if state.count > 0 && (newborn || state != self.states.0) {
                self.states.1 = gpu.buffer(&vec![0.0; count as usize * state.count])?;
            }
            self.states.0 = state;
            self.upload_tables(gpu, &code)?;
            let (shader, numbers) =
                (self.shader_index(gpu, &code)?, gpu.buffer(&numbers(&game, &code, &routes))?);
            // A bright layer fills the sums sooner.
            let step_load = count * game.brightest().ceil() as u64;
            let has_loops = code.all().any(|bound| bound.tape.has_loops());
            let most_steps = (SAMPLES_PER_DISPATCH / step_load)
                .clamp(1, LOOP_TURNS_PER_DISPATCH / game.xforms.len().min(8192) as u64);
            let ([a, b, c, d, e, f], walk, color_map) = (game.cell_from_world, game.walk, &game.color_map);
            while plotted > 0 {
                // The sums are emptied after the same steps however those are cut into dispatches, so timing
                // cannot change the picture.
                if load > 0 && load + step_load > SAMPLES_PER_RESOLVE {
                    self.resolve(&histogram, std::mem::take(&mut is_first))?;
                    load = 0;
                }
                let steps = if has_loops { queue.looping_steps().min(most_steps) } else { most_steps };
                let hidden = unplotted.min(steps);
                let shown =
                    plotted.min(steps - hidden).min(((SAMPLES_PER_RESOLVE - load) / step_load).max(1));
                let uniforms = uniform! {
                    Numbers: &numbers, Walkers: &self.walkers, Sums: &histogram.sums, Tally: &histogram.tally,
                    States: &self.states.1, Tables: &self.tables.1,
                    newborn: newborn, paint_gain: game.paint_gain, fog: game.fog, key: key, unplotted: hidden as u32, steps: (hidden + shown) as u32,
                    has_xaos: game.odds.len() > 1,
                    color_count: color_map.colors.len() as u32, color_scale: color_map.scale, color_offsets: color_map.offsets,
                    escape_bits: walk.escape.to_bits(), checks_z: walk.checks_z, recovery: walk.recovery as u32,
                    recovers_finals: walk.recovers_finals, rebirth: walk.rebirth, fuse: walk.fuse, start_range: walk.range,
                    column_from_world: [a, b, c], row_from_world: [d, e, f], grid: [grid.width as u32, grid.height as u32],
                };
                dispatch(&self.shaders[shader].1, uniforms, [groups as u32, 1, 1]);
                key = key.wrapping_add((hidden + shown) as u32);
                unplotted -= hidden;
                plotted -= shown;
                newborn = false;
                samples += shown * count;
                load += shown * step_load;
                queue.dispatched(hidden + shown)?;
                progress((shown * count) as f64 / exposure.samples as f64)?;
            }
        }
        self.resolve(&histogram, is_first)?;
        if let Some(sums) = exposure.row_sums() {
            let summed = histogram.spare.take().map_or_else(|| gpu.texture(grid.width, grid.height), Ok)?;
            self.summer.sum(gpu, &sums, [&histogram.cells, &summed], &histogram.peak)?;
            histogram.spare = Some(std::mem::replace(&mut histogram.cells, summed));
        }
        Ok(self.histogram.insert(histogram))
    }

    /// Unless the card has them already.
    fn upload_tables(&mut self, gpu: &Gpu, code: &Code) -> Result<(), RenderError> {
        let tables = Vec::from_iter(code.all().flat_map(|bound| bound.tape.tables(&bound.uniforms)));
        let [new, old] = [&tables, &self.tables.0]
            .map(|tables| tables.iter().map(|table| table.as_ref().map(Arc::as_ptr)));
        if !new.eq(old) {
            let words = glsl::table_words(&tables);
            if size_of_val(&words[..]) > gpu.largest_buffer() {
                return Err(GlError::LargeTables.into());
            }
            self.tables = (tables, gpu.buffer(&words)?);
        }
        Ok(())
    }

    /// Empties the integer sums into the float texture, which the first resolve of a frame overwrites.
    fn resolve(&self, histogram: &Histogram, first: bool) -> Result<(), RenderError> {
        let uniforms = uniform! { Sums: &histogram.sums, Tally: &histogram.tally, Peak: &histogram.peak, cells: image(&histogram.cells)?, first: first };
        dispatch(&self.resolve, uniforms, [tiles(histogram.grid.width), tiles(histogram.grid.height), 1]);
        Ok(())
    }

    fn shader_index(&mut self, gpu: &Gpu, code: &Code) -> Result<usize, RenderError> {
        let structure =
            [&code.xforms, &code.finals].map(|list| list.iter().map(|bound| bound.shape.clone()).collect());
        if let Some(index) = self.shaders.iter().position(|(known, _)| *known == structure) {
            return Ok(index);
        }
        if self.shaders.len() == CACHED_SHADERS {
            self.shaders.remove(0);
        }
        let shader = gpu.shader(&[&preamble(code), include_str!("../../../shaders/chaos.glsl")])?;
        self.shaders.push((structure, shader));
        Ok(self.shaders.len() - 1)
    }
}

/// The tapes' scalars, the visibilities, the routes, the palette and the odds.
fn numbers(game: &Game, code: &Code, routes: &[f32]) -> Vec<f32> {
    let scalars = code.all().flat_map(|bound| bound.tape.scalars(&bound.uniforms));
    let tables = game
        .visibility
        .iter()
        .chain(routes)
        .chain(game.color_map.colors.as_flattened())
        .chain(game.odds.iter().flatten());
    scalars.chain(tables.copied()).collect()
}

/// Sorts the xforms by shape, so that a morph that reorders them keeps its shader. The thresholds
/// within a row of odds stay as they were. Gives the new place of the xform that each choice stands for.
fn sort_xforms(game: &mut Game) -> Vec<f32> {
    let mut xforms: Vec<(usize, Kernel)> = std::mem::take(&mut game.xforms).into_iter().enumerate().collect();
    xforms.stable_sort_by(|(_, a), (_, b)| a.shape.cmp(&b.shape));
    let order: Vec<usize>;
    (order, game.xforms) = xforms.into_iter().unzip();
    game.visibility = order.iter().map(|&old| game.visibility[old]).collect();
    let rows = [0].into_iter().chain(order.iter().map(|old| old + 1));
    game.odds = rows.filter_map(|row| game.odds.get(row).cloned()).collect();
    let mut routes = vec![0.0; order.len()];
    order.iter().enumerate().for_each(|(new, &old)| routes[old] = new as f32);
    routes
}
