//! A context with its limits, and the few kinds of resource that the shaders use.

use std::error::Error;
use std::ffi::c_void;
use std::fmt::Display;
use std::rc::Rc;

use glium::backend::Context;
use glium::buffer::{Buffer, BufferMode, BufferType};
use glium::program::ComputeShader;
use glium::texture::{ClientFormat, MipmapsOption, RawImage2d, Texture2d, UncompressedFloatFormat};
use glium::uniforms::{ImageUnit, ImageUnitAccess, ImageUnitFormat};
use glium::{Api, CapabilitiesSource, Rect, Version};
use glutin::display::GlDisplay;

use crate::formula::glsl;
use crate::render::error::RenderError;

/// The side of the work groups of shaders that run over an image.
pub(super) const TILE: usize = 8;

pub(super) struct Gpu {
    pub context: Rc<Context>,
    /// In bytes.
    pub largest_buffer: usize,
    get_error: extern "system" fn() -> u32,
    /// The source of each shader so far.
    #[cfg(test)]
    pub compiled: std::cell::RefCell<Vec<String>>,
}

fn failure(error: impl Display) -> RenderError {
    RenderError::Gl(error.to_string())
}

impl Gpu {
    /// `context` is current, and is one of `display`'s.
    pub fn new(context: Rc<Context>, display: &impl GlDisplay) -> Result<Self, Box<dyn Error>> {
        const MAX_SHADER_STORAGE_BLOCK_SIZE: u32 = 0x90de;
        if *context.get_opengl_version() < Version(Api::Gl, 4, 3) {
            return Err("the driver is older".into());
        }
        // SAFETY: the context is current, and the two functions, which glium does not offer, have these
        // signatures in every OpenGL that has them.
        unsafe {
            type Address = *const c_void;
            let get_integer = std::mem::transmute::<Address, Option<extern "system" fn(u32, &mut i64)>>(
                display.get_proc_address(c"glGetInteger64v"),
            );
            let get_error = std::mem::transmute::<Address, Option<extern "system" fn() -> u32>>(
                display.get_proc_address(c"glGetError"),
            );
            let (get_integer, get_error) = get_integer.zip(get_error).ok_or("the driver is incomplete")?;
            let mut largest_buffer = 0;
            get_integer(MAX_SHADER_STORAGE_BLOCK_SIZE, &mut largest_buffer);
            Ok(Self {
                context,
                largest_buffer: usize::try_from(largest_buffer)?,
                get_error,
                #[cfg(test)]
                compiled: Default::default(),
            })
        }
    }

    pub fn is_software(&self) -> bool {
        is_software(&self.context)
    }

    pub fn longest_side(&self) -> usize {
        self.context.get_capabilities().max_texture_size as usize
    }

    /// Compiles `parts`, after the support for formulas.
    pub fn shader(&self, parts: &[&str]) -> Result<ComputeShader, RenderError> {
        let source = format!("#version 430\n#define TILE {TILE}\n{}\n{}", glsl::SUPPORT, parts.join("\n"));
        #[cfg(test)]
        self.compiled.borrow_mut().push(source.clone());
        ComputeShader::from_source(&self.context, &source).map_err(failure)
    }

    pub fn buffer<T: Copy>(&self, values: &[T]) -> Result<Buffer<[T]>, RenderError> {
        Buffer::new(&self.context, values, BufferType::ShaderStorageBuffer, BufferMode::Default)
            .map_err(failure)
    }

    /// With any contents.
    pub fn empty_buffer(&self, length: usize) -> Result<Buffer<[[f32; 4]]>, RenderError> {
        Buffer::empty_array(&self.context, BufferType::ShaderStorageBuffer, length, BufferMode::Default)
            .map_err(failure)
    }

    /// An RGBA32F texture with any contents.
    pub fn texture(&self, width: usize, height: usize) -> Result<Texture2d, RenderError> {
        let format = UncompressedFloatFormat::F32F32F32F32;
        Texture2d::empty_with_format(
            &self.context,
            format,
            MipmapsOption::NoMipmap,
            width as u32,
            height as u32,
        )
        .map_err(failure)
    }

    pub fn read(&self, texture: &Texture2d) -> Result<Vec<[f32; 4]>, RenderError> {
        let image = texture.main_level().first_layer().into_image(None).ok_or_else(|| failure("no image"))?;
        let whole = Rect { left: 0, bottom: 0, width: texture.width(), height: texture.height() };
        let rows: Vec<Vec<(f32, f32, f32, f32)>> = image.raw_read(&whole);
        self.finish().map(|()| rows.into_iter().flatten().map(Into::into).collect())
    }

    /// Waits for the card, and reports any error since the last time, such as running out of memory.
    pub fn finish(&self) -> Result<(), RenderError> {
        self.context.finish();
        match (self.get_error)() {
            0 => Ok(()),
            0x0505 => Err(failure("the graphics card is out of memory")),
            code => Err(failure(format!("error {code:#06x}"))),
        }
    }
}

/// Mesa can put a software rasteriser behind a device that is not marked as one.
pub(crate) fn is_software(context: &Context) -> bool {
    let name = context.get_opengl_renderer_string().to_lowercase();
    ["llvmpipe", "softpipe", "swiftshader", "software"].iter().any(|word| name.contains(word))
}

/// Binds a texture from [`Gpu::texture`] for a shader to read and write.
pub(super) fn image(texture: &Texture2d) -> Result<ImageUnit<'_, Texture2d>, RenderError> {
    Ok(texture.image_unit(ImageUnitFormat::RGBA32F).map_err(failure)?.set_access(ImageUnitAccess::ReadWrite))
}

/// The work groups that cover `cells`.
pub(super) fn tiles(cells: usize) -> u32 {
    cells.div_ceil(TILE) as u32
}

/// Keeps a dispatch within the driver's watchdog.
const READS_PER_DISPATCH: usize = 1 << 27;

/// Cuts `height` rows into dispatches: the first row of each, and its height in work groups.
pub(super) fn bands(reads_per_row: usize, height: usize) -> impl Iterator<Item = (i32, u32)> {
    let rows = (READS_PER_DISPATCH / reads_per_row).max(1).next_multiple_of(TILE);
    (0..height).step_by(rows).map(move |first| (first as i32, tiles(rows.min(height - first))))
}

/// Replaces all of a texture's pixels.
pub(super) fn write(texture: &Texture2d, pixels: &[[f32; 4]]) {
    let (width, height) = texture.dimensions();
    let image =
        RawImage2d { data: pixels.as_flattened().into(), width, height, format: ClientFormat::F32F32F32F32 };
    texture.write(Rect { left: 0, bottom: 0, width, height }, image);
}

/// Which devices will do.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::render) enum Devices {
    Hardware,
    /// Hardware if there is any, or else a software rasteriser.
    Any,
}
