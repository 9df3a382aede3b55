//! Runs the network that [`crate::render::denoise`] describes in shaders, on one window of the picture at a time.

use std::ops::Range;

use glium::buffer::Buffer;
use glium::program::ComputeShader;
use glium::texture::Texture2d;
use glium::uniform;

use super::dispatch::dispatch;
use super::gpu::{Gpu, image, tiles};
use crate::formula::glsl;
use crate::render::denoise::{
    self, EMPTY, FEATURES, Layer, MOST_MARGINS, NETWORK, Noise, OUTPUTS, SCALES, TAPS,
};
use crate::render::error::RenderError;
use crate::scene::Size;

/// The longest side of the part that a window is for. It bounds the memory, and the time of a dispatch.
const PART: u32 = 640;
/// About what the buffers of all scales take for each pixel of a window.
const BYTES_PER_PIXEL: usize = 520;

/// Groups of four channels.
type Channels = Buffer<[[f32; 4]]>;

fn largest_window(size: Size) -> Size {
    let [width, height] = [size.width, size.height].map(|side| side.min(PART + MOST_MARGINS));
    Size { width, height }
}

/// The bytes that it takes: its buffers, and the two textures that it is given.
pub(super) fn footprint(size: Size) -> usize {
    BYTES_PER_PIXEL * largest_window(size).pixels() + 2 * size_of::<[f32; 4]>() * size.pixels()
}

struct ScaleBuffers {
    picture: Channels,
    inputs: Channels,
    hidden: Channels,
    /// What the first of two layers gives, and later what the last does.
    work: Channels,
    logits: Channels,
    upward: Channels,
    light: Channels,
}

pub(super) struct Denoiser {
    load: ComputeShader,
    halve: ComputeShader,
    features: ComputeShader,
    convolve: ComputeShader,
    merge: ComputeShader,
    weigh: ComputeShader,
    finish: ComputeShader,
    /// For windows of up to this size.
    buffers: Option<(Size, Vec<ScaleBuffers>)>,
}

/// The filtered picture before the tone curve, and the filtered histogram.
pub(super) struct Noisy<'a> {
    pub light: &'a Texture2d,
    pub hits: &'a Texture2d,
    pub noise: Noise,
}

impl Denoiser {
    pub fn new(gpu: &Gpu) -> Result<Self, RenderError> {
        let taps = TAPS.map(|[row, column]| format!("ivec2({column}, {row})")).join(", ");
        let common = [
            format!("const ivec2 TAPS[] = ivec2[]({taps});\nconst float EMPTY = {EMPTY:?};"),
            glsl::function("features", &NETWORK.features, 0),
            glsl::function("limited", &NETWORK.limited, 0),
        ]
        .join("\n");
        let pass = |name: &str| {
            gpu.shader(&[&format!("#define {name}"), &common, include_str!("../../../shaders/denoise.glsl")])
        };
        Ok(Self {
            load: pass("LOAD")?,
            halve: pass("HALVE")?,
            features: pass("FEATURES")?,
            convolve: pass("CONVOLVE")?,
            merge: pass("MERGE")?,
            weigh: pass("WEIGH")?,
            finish: pass("FINISH")?,
            buffers: None,
        })
    }

    pub fn denoise(&mut self, gpu: &Gpu, noisy: &Noisy, denoised: &Texture2d) -> Result<(), RenderError> {
        let (width, height) = denoised.dimensions();
        let largest = largest_window(Size { width, height });
        let buffers = match self.buffers.take().filter(|(size, _)| *size == largest) {
            Some((_, buffers)) => buffers,
            None => {
                (0..SCALES).map(|scale| ScaleBuffers::new(gpu, largest, scale)).collect::<Result<_, _>>()?
            }
        };
        let parts = |side: u32| {
            let length = if side <= PART + MOST_MARGINS { side } else { side.div_ceil(side.div_ceil(PART)) };
            (0..side).step_by(length as usize).map(move |start| start..side.min(start + length))
        };
        for part in parts(height).flat_map(|rows| parts(width).map(move |columns| [columns, rows.clone()])) {
            let window = [denoise::window(part[0].clone(), width), denoise::window(part[1].clone(), height)];
            let run = Window { gpu, shaders: self, buffers: &buffers, noisy, window };
            run.go_down()?;
            run.go_up()?;
            run.finish(part, denoised)?;
        }
        self.buffers = Some((largest, buffers));
        Ok(())
    }
}

impl ScaleBuffers {
    fn new(gpu: &Gpu, window: Size, scale: usize) -> Result<Self, RenderError> {
        let pixels = window.width.div_ceil(1 << scale) * window.height.div_ceil(1 << scale);
        let (layers, buffer) =
            (&NETWORK.scales[scale], |channels: usize| gpu.empty_buffer(channels / 4 * pixels as usize));
        Ok(Self {
            picture: buffer(8)?,
            inputs: buffer(layers.first.inputs)?,
            hidden: buffer(layers.first.outputs)?,
            work: buffer(layers.first.outputs)?,
            logits: buffer(OUTPUTS)?,
            upward: buffer(layers.upward.as_ref().map_or(4, |layer| layer.outputs))?,
            light: buffer(4)?,
        })
    }
}

struct Window<'a> {
    gpu: &'a Gpu,
    shaders: &'a Denoiser,
    buffers: &'a [ScaleBuffers],
    noisy: &'a Noisy<'a>,
    /// Its columns and rows.
    window: [Range<u32>; 2],
}

impl Window<'_> {
    fn size(&self, scale: usize) -> [i32; 2] {
        self.window.each_ref().map(|side| side.len().div_ceil(1 << scale) as i32)
    }

    fn corner(&self) -> [i32; 2] {
        self.window.each_ref().map(|side| side.start as i32)
    }

    /// Over every pixel of a scale, for so many channels.
    fn run(
        &self,
        shader: &ComputeShader,
        scale: usize,
        channels: usize,
        uniforms: impl glium::uniforms::Uniforms,
    ) {
        let [across, down] = self.size(scale).map(|side| tiles(side as usize));
        dispatch(shader, uniforms, [across, down, channels as u32 / 4]);
    }

    fn convolve(
        &self,
        layer: &Layer,
        scale: usize,
        from: &Channels,
        to: &Channels,
    ) -> Result<(), RenderError> {
        let biases = self.gpu.buffer(&Vec::from_iter(layer.biases(&self.noisy.noise)))?;
        let weights = self.gpu.buffer(&layer.weights)?;
        let uniforms = uniform! {
            Numbers: &biases, Other: &weights, Source: from, Target: to, size: self.size(scale),
            inputs: layer.inputs as i32, side: layer.side as i32,
        };
        self.run(&self.shaders.convolve, scale, layer.outputs, uniforms);
        Ok(())
    }

    fn go_down(&self) -> Result<(), RenderError> {
        let Noisy { light, hits, noise } = self.noisy;
        let uniforms = uniform! {
            Target: &self.buffers[0].picture, size: self.size(0), corner: self.corner(), light: image(light)?,
            hits: image(hits)?, density_per_count: noise.density_per_count, count_per_hit: noise.count_per_hit,
        };
        self.run(&self.shaders.load, 0, 4, uniforms);
        let numbers = self.gpu.buffer(&Vec::from_iter(NETWORK.features.scalars(&noise.uniforms())))?;
        for (scale, (own, layers)) in self.buffers.iter().zip(&NETWORK.scales).enumerate() {
            if let Some(finer) = scale.checked_sub(1) {
                let (from, hidden) = (&self.buffers[finer], layers.first.inputs - FEATURES);
                for (from, to, first, channels) in
                    [(&from.picture, &own.picture, 0, 8), (&from.hidden, &own.inputs, FEATURES, hidden)]
                {
                    let uniforms = uniform! {
                        Source: from, Target: to, size: self.size(scale), source_size: self.size(finer), first_group: first as i32 / 4,
                    };
                    self.run(&self.shaders.halve, scale, channels, uniforms);
                }
            }
            let uniforms = uniform! {
                Numbers: &numbers, Picture: &own.picture, Target: &own.inputs, size: self.size(scale), area: (1 << (2 * scale)) as f32,
            };
            self.run(&self.shaders.features, scale, 4, uniforms);
            match &layers.second {
                Some(second) => {
                    self.convolve(&layers.first, scale, &own.inputs, &own.work)?;
                    self.convolve(second, scale, &own.work, &own.hidden)?;
                }
                None => self.convolve(&layers.first, scale, &own.inputs, &own.hidden)?,
            }
        }
        Ok(())
    }

    fn go_up(&self) -> Result<(), RenderError> {
        for (scale, (own, layers)) in self.buffers.iter().zip(&NETWORK.scales).enumerate().rev() {
            let (coarser, size, source_size) =
                (self.buffers.get(scale + 1), self.size(scale), self.size(scale + 1));
            if let Some(coarser) = coarser {
                let uniforms = uniform! { Source: &coarser.upward, Target: &own.hidden, size: size, source_size: source_size };
                self.run(&self.shaders.merge, scale, layers.last.inputs, uniforms);
            }
            self.convolve(&layers.last, scale, &own.hidden, &own.work)?;
            self.convolve(&layers.kernels, scale, &own.work, &own.logits)?;
            if let Some(upward) = &layers.upward {
                self.convolve(upward, scale, &own.work, &own.upward)?;
            }
            let uniforms = uniform! {
                Source: coarser.map_or(&own.picture, |coarser| &coarser.light), Other: &own.logits, Picture: &own.picture,
                Target: &own.light, size: size, source_size: source_size, is_coarsest: coarser.is_none(),
            };
            self.run(&self.shaders.weigh, scale, 4, uniforms);
        }
        Ok(())
    }

    fn finish(&self, part: [Range<u32>; 2], denoised: &Texture2d) -> Result<(), RenderError> {
        let own = &self.buffers[0];
        let numbers =
            self.gpu.buffer(&Vec::from_iter(NETWORK.limited.scalars(&self.noisy.noise.uniforms())))?;
        let uniforms = uniform! {
            Numbers: &numbers, Source: &own.light, Other: &own.logits, Picture: &own.picture, denoised: image(denoised)?,
            size: self.size(0), corner: self.corner(),
            low: part.each_ref().map(|side| side.start as i32), high: part.each_ref().map(|side| side.end as i32),
        };
        self.run(&self.shaders.finish, 0, 4, uniforms);
        Ok(())
    }
}
