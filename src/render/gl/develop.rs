//! Develops a histogram in shaders.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use glium::program::ComputeShader;
use glium::texture::Texture2d;
use glium::uniform;

use super::chaos::Histogram;
use super::denoise::{Denoiser, Noisy};
use super::dispatch::dispatch;
use super::gpu::{Gpu, bands, failure, image, tiles};
use crate::formula::glsl;
use crate::render::denoise::Denoising;
use crate::render::development::{Development, Light};
use crate::render::error::RenderError;
use crate::render::estimator::{EXACT_COUNTS, Kernels};
use crate::render::exposure::Exposure;
use crate::render::grid::Grid;
use crate::render::timings::Phase;
use crate::render::tone::ToneShape;

/// Keeps a shader within the loop limit of Mesa's software rasteriser.
const READS_PER_CELL: usize = 1 << 14;

pub(super) enum Source<'a> {
    Histogram(&'a Histogram),
    /// Fills a texture of cells with their light.
    Painted(&'a mut dyn FnMut(&Texture2d) -> Result<(), RenderError>),
}

struct Textures {
    grid: Grid,
    /// Log density.
    light: Texture2d,
    /// Each cell's kernel radius, and later the rows filtered along their length.
    scratch: Texture2d,
    blurred: Texture2d,
}

pub(super) struct Developer {
    logarithm: ComputeShader,
    density: ComputeShader,
    blur: ComputeShader,
    /// One for each of the tone curves, compiled when it is first needed.
    filters: HashMap<ToneShape, ComputeShader>,
    textures: Option<Textures>,
    /// Compiled when it is first needed.
    denoiser: Option<Denoiser>,
}

/// What the spatial filter does with its sums.
#[derive(Clone, Copy)]
enum Finish {
    Store,
    /// Mixes them with this share of what the picture holds, and applies the tone curve.
    Tone(f32),
}

impl Developer {
    pub fn new(gpu: &Gpu) -> Result<Self, RenderError> {
        let exact_counts = format!("#define EXACT_COUNTS {EXACT_COUNTS}.0");
        Ok(Self {
            logarithm: gpu.shader(&[&exact_counts, include_str!("../../../shaders/logarithm.glsl")])?,
            density: gpu.shader(&[include_str!("../../../shaders/density.glsl")])?,
            blur: gpu.shader(&[include_str!("../../../shaders/blur.glsl")])?,
            filters: HashMap::new(),
            textures: None,
            denoiser: None,
        })
    }

    /// `picture` gets premultiplied RGBA. Its first row is the top.
    pub fn develop(
        &mut self,
        gpu: &Gpu,
        source: Source,
        exposure: &Exposure,
        picture: &Texture2d,
        lap: &mut dyn FnMut(Phase) -> Result<(), RenderError>,
    ) -> Result<(), RenderError> {
        let (grid, development) = (exposure.grid, &exposure.development);
        let textures = match self.textures.take().filter(|textures| textures.grid == grid) {
            Some(textures) => textures,
            None => {
                let cells = || gpu.texture(grid.width, grid.height);
                Textures { grid, light: cells()?, scratch: cells()?, blurred: cells()? }
            }
        };
        match (source, &development.light) {
            (Source::Painted(paint), _) => paint(&textures.light).and_then(|()| lap(Phase::Play))?,
            (Source::Histogram(histogram), Light::Ramp(ramp)) => {
                let numbers = gpu.buffer(ramp.as_flattened())?;
                let uniforms = uniform! {
                    Numbers: &numbers, Peak: &histogram.peak, last_entry: (ramp.len() - 1) as f32,
                    cells: image(&histogram.cells)?, light: image(&textures.light)?,
                };
                dispatch(&self.density, uniforms, [tiles(grid.width), tiles(grid.height), 1]);
            }
            (Source::Histogram(histogram), _) => {
                if let Some(denoising) = development.denoising {
                    self.denoise(gpu, histogram, &textures, development, denoising, picture)?;
                    lap(Phase::Denoise)?;
                }
                self.take_logarithm(gpu, histogram, &textures, development, development.kernels.as_ref())?
            }
        }
        if let Some(kernels) = &development.kernels {
            self.spread(&textures, kernels)?;
        }
        lap(Phase::Estimate)?;
        let source = if development.kernels.is_some() { &textures.blurred } else { &textures.light };
        let kept = development.denoising.map_or(0.0, |denoising| denoising.strength);
        self.filter(gpu, &textures, [source, picture], development, Finish::Tone(kept))?;
        lap(Phase::Filter)?;
        self.textures = Some(textures);
        Ok(())
    }

    /// `picture` gets log density.
    fn denoise(
        &mut self,
        gpu: &Gpu,
        histogram: &Histogram,
        textures: &Textures,
        development: &Development,
        denoising: Denoising,
        picture: &Texture2d,
    ) -> Result<(), RenderError> {
        let pixels = || gpu.texture(picture.width() as usize, picture.height() as usize);
        let (hits, light) = (&pixels()?, &pixels()?);
        self.filter(gpu, textures, [&histogram.cells, hits], development, Finish::Store)?;
        self.take_logarithm(gpu, histogram, textures, development, None)?;
        self.filter(gpu, textures, [&textures.light, light], development, Finish::Store)?;
        let tally = histogram.tally.read().map_err(failure)?;
        let noise =
            denoising.noise(development.gain, development.share_per_hit(f32::from_bits(tally[1]) as u64));
        let denoiser = self.denoiser.take().map_or_else(|| Denoiser::new(gpu), Ok)?;
        self.denoiser.insert(denoiser).denoise(gpu, &Noisy { light, hits, noise }, picture)
    }

    fn take_logarithm(
        &self,
        gpu: &Gpu,
        histogram: &Histogram,
        textures: &Textures,
        development: &Development,
        kernels: Option<&Kernels>,
    ) -> Result<(), RenderError> {
        let Textures { grid, light, scratch, .. } = textures;
        let table = kernels.map_or(vec![1.0, 1.0], |kernels| {
            kernels.list.iter().flat_map(|kernel| [kernel.radius as f32, kernel.peak as f32]).collect()
        });
        let numbers = gpu.buffer(&table)?;
        let count_reach = kernels.map_or(0, |kernels| kernels.count_reach);
        for (first_row, rows) in bands(grid.width * (2 * count_reach + 1).pow(2), grid.height) {
            let uniforms = uniform! {
                Numbers: &numbers, Tally: &histogram.tally, first_row: first_row,
                cells: image(&histogram.cells)?, light: image(light)?, radii: image(scratch)?,
                gain: development.gain, glow: development.glow, cells_per_area: development.cells_per_area as f32,
                last_kernel: (table.len() / 2 - 1) as f32, count_reach: count_reach as i32,
                count_scale: kernels.map_or(1.0, |kernels| kernels.count_scale),
                curve: kernels.map_or(1.0, |kernels| kernels.curve),
            };
            dispatch(&self.logarithm, uniforms, [tiles(grid.width), rows, 1]);
        }
        Ok(())
    }

    fn spread(&self, textures: &Textures, kernels: &Kernels) -> Result<(), RenderError> {
        let Textures { grid, light, scratch, blurred, .. } = textures;
        let (reach, side) = (kernels.reach() as i32, 2 * kernels.reach() + 1);
        let offsets = (READS_PER_CELL / side).min(side);
        for top in (-reach..=reach).step_by(offsets) {
            for (first_row, rows) in bands(grid.width * side * offsets, grid.height) {
                let uniforms = uniform! {
                    light: image(light)?, radii: image(scratch)?, blurred: image(blurred)?, first_row: first_row,
                    reach: reach, top: top, bottom: reach.min(top + offsets as i32 - 1),
                };
                dispatch(&self.blur, uniforms, [tiles(grid.width), rows, 1]);
            }
        }
        Ok(())
    }

    fn filter(
        &mut self,
        gpu: &Gpu,
        textures: &Textures,
        [source, picture]: [&Texture2d; 2],
        development: &Development,
        finish: Finish,
    ) -> Result<(), RenderError> {
        let Textures { grid, scratch, .. } = textures;
        let (width, height) = (grid.size.width as usize, grid.size.height as usize);
        let taps = development.taps.len();
        let (tone, uniforms) = development.tone.tape();
        let filter = match self.filters.entry(development.tone.shape) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(slot) => {
                let tone =
                    format!("{}#define TAPS {}", glsl::function("tone", &tone, 0), tone.scalar_count());
                slot.insert(gpu.shader(&[&tone, include_str!("../../../shaders/filter.glsl")])?)
            }
        };
        let numbers: Vec<f32> =
            tone.scalars(&uniforms).chain(development.taps.as_flattened().iter().copied()).collect();
        let numbers = gpu.buffer(&numbers)?;
        let (toned, kept) = if let Finish::Tone(kept) = finish { (true, kept) } else { (false, 0.0) };
        for (from, to, down, rows) in
            [(source, scratch, false, grid.height), (scratch, picture, true, height)]
        {
            for (first_row, rows) in bands(width * taps, rows) {
                let uniforms = uniform! {
                    Numbers: &numbers, source: image(from)?, target: image(to)?, down: down, first_row: first_row,
                    taps: taps as i32, supersample: grid.supersample as i32, toned: toned && down, kept: kept,
                    corner: (grid.gutter - (taps - grid.supersample) / 2) as i32,
                };
                dispatch(filter, uniforms, [tiles(width), rows, 1]);
            }
        }
        Ok(())
    }
}
