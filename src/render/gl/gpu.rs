//! A context with its limits, and the few kinds of resource that the shaders use.

use std::cell::RefCell;
use std::error::Error;
use std::fmt::Display;
use std::rc::Rc;

use glium::backend::Context;
use glium::buffer::{Buffer, BufferCreationError, BufferMode, BufferType};
use glium::program::ComputeShader;
use glium::texture::{ClientFormat, MipmapsOption, RawImage2d, Texture2d, UncompressedFloatFormat};
use glium::uniforms::{ImageUnit, ImageUnitAccess, ImageUnitFormat};
use glium::{CapabilitiesSource, Rect};
use glutin::display::GlDisplay;

use super::compiler::Compiler;
use super::driver::Driver;
#[cfg(test)]
use super::simulation::{Faults, Trace};
use crate::formula::glsl;
use crate::render::error::{GlError, RenderError};

/// The side of the work groups of shaders that run over an image.
pub(super) const TILE: usize = 8;

pub(super) struct Gpu {
    pub context: Rc<Context>,
    pub is_software: bool,
    driver: Driver,
    compiler: RefCell<Compiler>,
    #[cfg(test)]
    pub faults: Faults,
    #[cfg(test)]
    pub trace: RefCell<Trace>,
}

pub(super) fn failure(error: impl Display) -> RenderError {
    GlError::Other(error.to_string()).into()
}

impl Gpu {
    /// `context` is current, and is one of `display`'s.
    pub fn new(context: Rc<Context>, display: &impl GlDisplay) -> Result<Self, Box<dyn Error>> {
        Ok(Self {
            driver: Driver::new(&context, display)?,
            is_software: is_software(&context),
            context,
            compiler: RefCell::default(),
            #[cfg(test)]
            faults: Faults::default(),
            #[cfg(test)]
            trace: RefCell::default(),
        })
    }

    pub fn name(&self) -> &str {
        self.context.get_opengl_renderer_string()
    }

    /// In bytes.
    pub fn largest_buffer(&self) -> usize {
        self.driver.largest_buffer
    }

    pub fn longest_side(&self) -> usize {
        self.context.get_capabilities().max_texture_size as usize
    }

    /// From now on, a shader that is not ready gives [`RenderError::NotOnCard`].
    pub fn compile_in_background(&mut self) {
        self.compiler.borrow_mut().start_thread(self);
    }

    pub fn is_compiling(&self) -> bool {
        self.compiler.borrow_mut().is_busy()
    }

    /// Compiles `parts`, after the support for formulas.
    pub fn shader(&self, parts: &[&str]) -> Result<ComputeShader, RenderError> {
        let source = format!("#version 430\n#define TILE {TILE}\n{}\n{}", glsl::SUPPORT, parts.join("\n"));
        #[cfg(test)]
        let source = self.faults.spoil(source);
        self.compiler.borrow_mut().shader(self, &source)
    }

    pub fn buffer<T: Copy>(&self, values: &[T]) -> Result<Buffer<[T]>, RenderError> {
        #[cfg(test)]
        self.faults.allocate(size_of_val(values))?;
        Buffer::new(&self.context, values, BufferType::ShaderStorageBuffer, BufferMode::Default)
            .map_err(buffer_error)
    }

    /// With any contents.
    pub fn empty_buffer(&self, length: usize) -> Result<Buffer<[[f32; 4]]>, RenderError> {
        #[cfg(test)]
        self.faults.allocate(length * size_of::<[f32; 4]>())?;
        let buffer =
            Buffer::empty_array(&self.context, BufferType::ShaderStorageBuffer, length, BufferMode::Default);
        // These are the large ones, and the driver's own error says best why there is none.
        self.check()?;
        buffer.map_err(buffer_error)
    }

    /// An RGBA32F texture with any contents.
    pub fn texture(&self, width: usize, height: usize) -> Result<Texture2d, RenderError> {
        #[cfg(test)]
        self.faults.allocate(width * height * size_of::<[f32; 4]>())?;
        let (format, levels) = (UncompressedFloatFormat::F32F32F32F32, MipmapsOption::NoMipmap);
        let texture =
            Texture2d::empty_with_format(&self.context, format, levels, width as u32, height as u32);
        // glium does not notice when a texture has got no memory.
        self.check()?;
        texture.map_err(failure)
    }

    /// Replaces all of a texture's pixels.
    pub fn write(&self, texture: &Texture2d, pixels: &[[f32; 4]]) {
        let ((width, height), data) = (texture.dimensions(), pixels.as_flattened().into());
        self.barrier();
        let image = RawImage2d { data, width, height, format: ClientFormat::F32F32F32F32 };
        texture.write(Rect { left: 0, bottom: 0, width, height }, image);
    }

    pub fn read(&self, texture: &Texture2d) -> Result<Vec<[f32; 4]>, RenderError> {
        let image = texture.main_level().first_layer().into_image(None).ok_or_else(|| failure("no image"))?;
        let whole = Rect { left: 0, bottom: 0, width: texture.width(), height: texture.height() };
        self.barrier();
        let rows: Vec<Vec<(f32, f32, f32, f32)>> = image.raw_read(&whole);
        self.finish().map(|()| rows.into_iter().flatten().map(Into::into).collect())
    }

    /// Must come between a shader's writing of a texture and any copying of it. glium puts barriers only between
    /// shaders, and waiting for the card does not empty its caches.
    pub fn barrier(&self) {
        #[cfg(test)]
        {
            self.trace.borrow_mut().barriers += 1;
        }
        self.driver.barrier();
    }

    /// Waits for the card, and reports any error since the last time.
    pub fn finish(&self) -> Result<(), RenderError> {
        #[cfg(test)]
        {
            self.trace.borrow_mut().waits += 1;
        }
        self.context.finish();
        Ok(self.check()?)
    }

    /// Reports any error since the last time, such as running out of memory.
    pub fn check(&self) -> Result<(), GlError> {
        #[cfg(test)]
        self.faults.check()?;
        if self.context.is_context_lost() { Err(GlError::Lost) } else { self.driver.check() }
    }
}

fn buffer_error(error: BufferCreationError) -> RenderError {
    if matches!(error, BufferCreationError::OutOfMemory) {
        GlError::OutOfMemory.into()
    } else {
        failure(error)
    }
}

/// Mesa can put a software rasteriser behind a device that is not marked as one.
pub(crate) fn is_software(context: &Context) -> bool {
    let name = context.get_opengl_renderer_string().to_lowercase();
    ["llvmpipe", "softpipe", "swiftshader", "software", "basic render"].iter().any(|word| name.contains(word))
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
