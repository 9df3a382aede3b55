//! Carries out the operations of a plan that come after its exposures, on the CPU.

use std::io;
use std::path::PathBuf;
use std::sync::Arc;

use fearless_simd::{Level, dispatch, f32x16, prelude::*};

use super::sampler::Sampler;
use crate::formula::lanes::{Block, LANES, join, split};
use crate::formula::{BLOCKS, FETCH_INPUT, Machine, OTHER_INPUT, PIXEL_INPUT, POSITION_INPUT, Program};
use crate::render::error::RenderError;
use crate::render::picture::{Picture, Pixel};
use crate::render::plan::{Operands, Resample, Shade};
use crate::render::resample;
use crate::render::row_sums::RowSums;
use crate::render::textures::Textures;
use crate::scene::Size;
use crate::sort::StableSort;

const BATCH: usize = BLOCKS * LANES;
/// So many pictures that are done with are kept for their memory, which is slow to get afresh.
const SPARES: usize = 2;

pub(in crate::render) struct Compositor {
    level: Level,
    /// Where its pictures are kept, if not in memory.
    folder: Option<PathBuf>,
    textures: Textures,
    spares: Vec<Vec<Pixel>>,
}

impl Compositor {
    pub fn new(level: Level, folder: Option<PathBuf>) -> Self {
        Self { level, folder, textures: Textures::default(), spares: Vec::new() }
    }

    /// With any contents.
    pub fn picture(&mut self, size: Size) -> io::Result<Picture> {
        if let Some(folder) = &self.folder {
            return Picture::on_disk(size, folder);
        }
        let spare = self.spares.iter().position(|spare| spare.len() == size.pixels());
        Ok(Picture::of(
            size,
            spare.map_or_else(|| vec![[0.0; 4]; size.pixels()], |index| self.spares.remove(index)),
        ))
    }

    /// Keeps the largest.
    fn recycle(&mut self, pictures: impl IntoIterator<Item = Arc<Picture>>) {
        self.spares.extend(pictures.into_iter().filter_map(Arc::into_inner).map(Picture::into_memory));
        self.spares.stable_sort_by_key(|spare| std::cmp::Reverse(spare.len()));
        self.spares.truncate(SPARES);
    }

    /// Forgets the memory that a frame of another size cannot use.
    pub fn fit(&mut self, size: Size) {
        self.spares.retain(|spare| spare.len() <= size.pixels());
    }

    pub fn resample(
        &mut self,
        resample: &Resample,
        source: Arc<Picture>,
    ) -> Result<Arc<Picture>, RenderError> {
        // That is the last step of a blur, which one pass reads.
        if resample.size.height > source.size.height {
            return Ok(Arc::new(resample::down_when_read(self.level, resample.weights.clone(), source)));
        }
        let mut target = self.picture(resample.size)?;
        let weigh = if resample.down { resample::down } else { resample::across };
        weigh(self.level, &resample.weights, &source, &mut target)?;
        self.recycle([source]);
        Ok(Arc::new(target))
    }

    pub fn sum_rows(&mut self, sums: &RowSums, source: Arc<Picture>) -> Result<Arc<Picture>, RenderError> {
        let (mut target, width) = (self.picture(source.size)?, source.size.width as usize);
        target.rewrite(false, Default::default, |(buffer, totals), first, band| {
            for (pixels, row) in band.chunks_mut(width).zip(first..) {
                let start = sums.rows[row].source * width;
                sums.sum_row(row, source.read(start..start + width, buffer)?, pixels, totals);
            }
            Ok(())
        })?;
        self.recycle([source]);
        Ok(Arc::new(target))
    }

    pub fn shade(
        &mut self,
        shade: &Shade,
        operands: Operands<Arc<Picture>>,
    ) -> Result<Arc<Picture>, RenderError> {
        let Operands { picture, other } = operands;
        let sampled = match &shade.texture {
            Some(texture) => Some(self.textures.get(texture)?),
            None => picture.clone().filter(|_| shade.tapes.fetches > 0),
        };
        // One of another size can only be fetched from.
        let picture = picture.filter(|picture| picture.size == shade.size);
        // A picture that nothing else needs is changed where it is.
        let has_picture = picture.is_some();
        let owned = |picture: Arc<Picture>| {
            if picture.is_writable() { Arc::try_unwrap(picture) } else { Err(picture) }
        };
        let (mut target, copied) = match picture.map(owned) {
            Some(Ok(own)) => (own, None),
            shared => (self.picture(shade.size)?, shared.and_then(Result::err)),
        };
        let program = |tape| Program::new(Arc::clone(tape), &shade.uniforms);
        let pass = Pass {
            places: shade.tapes.places.as_ref().map(program),
            fetches: shade.tapes.fetches,
            color: program(&shade.tapes.color),
            has_picture,
        };
        let (level, width) = (self.level, shade.size.width as usize);
        let state = || (Machine::new(level), sampled.as_deref().map(Sampler::new), Vec::new());
        target.rewrite(has_picture && copied.is_none(), state, |(machine, sampler, buffer), first, band| {
            let range = first * width..first * width + band.len();
            if let Some(copied) = &copied {
                band.copy_from_slice(copied.read(range.clone(), buffer)?);
            }
            let others = other.as_ref().map(|other| other.read(range, buffer)).transpose()?;
            for (index, pixels) in band.chunks_mut(width).enumerate() {
                let others = others.map(|others| &others[index * width..]);
                dispatch!(level, simd => pass.shade_row(simd, first + index, pixels, others, machine, sampler));
            }
            sampler.as_mut().map_or(Ok(()), |sampler| std::mem::replace(&mut sampler.outcome, Ok(())))
        })?;
        self.recycle([sampled, copied, other].into_iter().flatten());
        Ok(Arc::new(target))
    }
}

/// The inputs of a picture that is missing stay at zero, as a new machine has them.
struct Pass {
    places: Option<Program>,
    fetches: usize,
    color: Program,
    has_picture: bool,
}

impl Pass {
    #[inline(always)]
    fn shade_row<S: Simd>(
        &self,
        simd: S,
        row: usize,
        pixels: &mut [Pixel],
        others: Option<&[Pixel]>,
        machine: &mut Machine,
        sampler: &mut Option<Sampler>,
    ) {
        let lanes = f32x16::load_array(simd, std::array::from_fn(|lane| lane as f32 + 0.5));
        machine.input(POSITION_INPUT + 1).fill(Block([row as f32 + 0.5; LANES]));
        for (batch, pixels) in pixels.chunks_mut(BATCH).enumerate() {
            let (left, blocks) = (batch * BATCH, pixels.len().div_ceil(LANES));
            for (block, columns) in machine.input(POSITION_INPUT).iter_mut().enumerate() {
                columns.store(lanes + (left + block * LANES) as f32);
            }
            if self.has_picture {
                load(simd, machine, PIXEL_INPUT, pixels);
            }
            if let Some(others) = others {
                load(simd, machine, OTHER_INPUT, &others[left..][..pixels.len()]);
            }
            if let (Some(places), Some(sampler)) = (&self.places, &mut *sampler) {
                machine.run(places, blocks);
                let mut fetched = [[0.0; 4]; BATCH];
                for fetch in 0..self.fetches {
                    let columns: &[f32] = bytemuck::cast_slice(machine.output(places, 2 * fetch));
                    let rows: &[f32] = bytemuck::cast_slice(machine.output(places, 2 * fetch + 1));
                    for (pixel, (&column, &row)) in
                        fetched[..pixels.len()].iter_mut().zip(columns.iter().zip(rows))
                    {
                        *pixel = sampler.at(simd, column, row);
                    }
                    load(simd, machine, FETCH_INPUT + 4 * fetch, &fetched[..pixels.len()]);
                }
            }
            machine.run(&self.color, blocks);
            for (block, pixels) in pixels.chunks_mut(LANES).enumerate() {
                let mut channels = [f32x16::splat(simd, 0.0); 4];
                for (output, channel) in channels.iter_mut().enumerate() {
                    *channel = machine.output(&self.color, output)[block].load(simd);
                }
                let mut group = [Block::default(); 4];
                join(channels, &mut group);
                match <&mut [Pixel; LANES]>::try_from(&mut *pixels) {
                    Ok(whole) => *whole = bytemuck::cast(group),
                    Err(_) => pixels.copy_from_slice(&bytemuck::cast_slice(&group)[..pixels.len()]),
                }
            }
        }
    }
}

/// Makes the channels of a batch of pixels the inputs from `first` on.
#[inline(always)]
fn load<S: Simd>(simd: S, machine: &mut Machine, first: usize, pixels: &[Pixel]) {
    for (block, pixels) in pixels.chunks(LANES).enumerate() {
        let mut group = [Block::default(); 4];
        match <&[Pixel; LANES]>::try_from(pixels) {
            Ok(whole) => group = bytemuck::cast(*whole),
            Err(_) => bytemuck::cast_slice_mut(&mut group)[..pixels.len()].copy_from_slice(pixels),
        }
        for (channel, values) in split(simd, &group).into_iter().enumerate() {
            machine.input(first + channel)[block].store(values);
        }
    }
}
