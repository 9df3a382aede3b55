//! Carries out the operations of a plan that come after its exposures, in shaders.

use std::rc::Rc;
use std::sync::Arc;

use glium::program::ComputeShader;
use glium::texture::Texture2d;
use glium::uniform;

use super::dispatch::dispatch;
use super::gpu::{Gpu, bands, image, tiles};
use super::row_sums::RowSummer;
use crate::formula::{FETCH_INPUT, OTHER_INPUT, PIXEL_INPUT, POSITION_INPUT, PixelTapes, Tape, glsl};
use crate::render::error::RenderError;
use crate::render::plan::{Operands, Resample, Shade, Texture};
use crate::render::row_sums::RowSums;
use crate::render::textures::Textures;
use crate::scene::Size;

const CACHED_SHADERS: usize = 64;
const CACHED_UPLOADS: usize = 8;
/// What a pixel of a tape with loops is counted as, in reads, to keep a dispatch within the driver's watchdog.
const READS_OF_A_LOOP: usize = 1 << 12;

#[derive(Default)]
pub(super) struct Compositor {
    /// By the tape of colours. The one that was used last comes first.
    shaders: Vec<(Arc<Tape>, ComputeShader)>,
    resample: Option<ComputeShader>,
    summer: RowSummer,
    /// Those that nothing else holds are free. Each says whether this frame has used it.
    pool: Vec<(Rc<Texture2d>, bool)>,
    textures: Textures,
    uploads: Vec<(Texture, Rc<Texture2d>)>,
}

impl Compositor {
    /// Lets go of the pictures that the last frame had no use for.
    pub fn begin_frame(&mut self) {
        self.pool.retain_mut(|(_, is_used)| std::mem::take(is_used));
    }

    /// With any contents.
    pub fn picture(&mut self, gpu: &Gpu, Size { width, height }: Size) -> Result<Rc<Texture2d>, RenderError> {
        let is_free = |own: &Rc<Texture2d>| Rc::strong_count(own) == 1 && own.dimensions() == (width, height);
        if let Some((free, is_used)) = self.pool.iter_mut().find(|(own, _)| is_free(own)) {
            *is_used = true;
            return Ok(free.clone());
        }
        let new = Rc::new(gpu.texture(width as usize, height as usize)?);
        self.pool.push((new.clone(), true));
        Ok(new)
    }

    fn upload(&mut self, gpu: &Gpu, texture: &Texture) -> Result<Rc<Texture2d>, RenderError> {
        if let Some((_, known)) = self.uploads.iter().find(|(known, _)| known == texture) {
            return Ok(known.clone());
        }
        let picture = self.textures.get(texture)?;
        let new = Rc::new(gpu.texture(picture.size.width as usize, picture.size.height as usize)?);
        gpu.write(&new, picture.in_memory().unwrap_or_default());
        self.uploads.truncate(CACHED_UPLOADS - 1);
        self.uploads.insert(0, (texture.clone(), new.clone()));
        Ok(new)
    }

    pub fn shade(
        &mut self,
        gpu: &Gpu,
        shade: &Shade,
        operands: Operands<Rc<Texture2d>>,
    ) -> Result<Rc<Texture2d>, RenderError> {
        let (Operands { picture, other }, tapes) = (operands, &shade.tapes);
        let sampled =
            shade.texture.as_ref().map(|texture| self.upload(gpu, texture)).transpose()?.or(picture.clone());
        let target = self.picture(gpu, shade.size)?;
        let shader = match self.shaders.iter().position(|(known, _)| Arc::ptr_eq(known, &tapes.color)) {
            Some(index) => self.shaders.remove(index).1,
            None => gpu.shader(&[&preamble(tapes), include_str!("../../../shaders/effect.glsl")])?,
        };
        self.shaders.truncate(CACHED_SHADERS - 1);
        self.shaders.insert(0, (tapes.color.clone(), shader));

        let all = || [&tapes.color].into_iter().chain(&tapes.places);
        // A buffer cannot be empty.
        let numbers =
            gpu.buffer(&Vec::from_iter(all().flat_map(|tape| tape.scalars(&shade.uniforms)).chain([0.0])))?;
        let reads =
            if all().any(|tape| tape.has_loops()) { READS_OF_A_LOOP } else { 4 * (1 + tapes.fetches) };
        let (width, height) = (shade.size.width as usize, shade.size.height as usize);
        for (first_row, rows) in bands(width * reads, height) {
            // What is missing is not read, but must be bound.
            let uniforms = uniform! {
                Numbers: &numbers, target: image(&target)?, first_row: first_row,
                picture: image(picture.as_ref().unwrap_or(&target))?, has_picture: picture.is_some(),
                other: image(other.as_ref().unwrap_or(&target))?, has_other: other.is_some(),
                sampled: image(sampled.as_ref().unwrap_or(&target))?,
            };
            dispatch(&self.shaders[0].1, uniforms, [tiles(width), rows, 1]);
        }
        Ok(target)
    }

    pub fn sum_rows(
        &mut self,
        gpu: &Gpu,
        sums: &RowSums,
        source: &Texture2d,
    ) -> Result<Rc<Texture2d>, RenderError> {
        let target = self.picture(gpu, Size { width: source.width(), height: source.height() })?;
        // A picture has no use for its peak.
        self.summer.sum(gpu, sums, [source, &target], &gpu.buffer(&[u32::MAX])?)?;
        Ok(target)
    }

    pub fn resample(
        &mut self,
        gpu: &Gpu,
        resample: &Resample,
        source: &Texture2d,
    ) -> Result<Rc<Texture2d>, RenderError> {
        let Resample { size, down, weights } = resample;
        let target = self.picture(gpu, *size)?;
        let compile = || gpu.shader(&[include_str!("../../../shaders/resample.glsl")]);
        let shader = self.resample.take().map_or_else(compile, Ok)?;
        let shader = self.resample.insert(shader);
        let table = weights
            .each()
            .flat_map(|(first, weights)| [first as f32].into_iter().chain(weights.iter().copied()));
        let numbers = gpu.buffer(&Vec::from_iter(table))?;
        for (first_row, rows) in bands(size.width as usize * weights.taps, size.height as usize) {
            let uniforms = uniform! {
                Numbers: &numbers, source: image(source)?, target: image(&target)?,
                down: *down, taps: weights.taps as i32, first_row: first_row,
            };
            dispatch(shader, uniforms, [tiles(size.width as usize), rows, 1]);
        }
        Ok(target)
    }
}

/// The tapes and constants that `effect.glsl` expects.
fn preamble(PixelTapes { places, fetches, color }: &PixelTapes) -> String {
    let mut source = glsl::function("shade", color, 0);
    source.extend(places.as_ref().map(|places| glsl::function("find_places", places, color.scalar_count())));
    let constants = [
        ("INPUTS", color.input_count()),
        ("FETCHES", *fetches),
        ("POSITION_INPUT", POSITION_INPUT),
        ("PIXEL_INPUT", PIXEL_INPUT),
        ("OTHER_INPUT", OTHER_INPUT),
        ("FETCH_INPUT", FETCH_INPUT),
    ];
    source.extend(constants.map(|(name, value)| format!("#define {name} {value}\n")));
    source
}
