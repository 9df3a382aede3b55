//! Compiles shaders on a thread, so that the one that draws a window never waits for them.
//!
//! The thread has a context of its own on the same card, and hands back each program's binary, which loads quickly.

use std::collections::VecDeque;
use std::sync::{Mutex, PoisonError, TryLockError, mpsc};
use std::thread::JoinHandle;

use glium::buffer::Buffer;
use glium::program::{Binary, ComputeShader};
use glium::texture::Texture2d;
use glium::uniforms::{AsUniformValue, ImageUnit, UniformType, UniformValue, Uniforms};

use super::cards::GraphicsCard;
use super::context::Devices;
use super::gpu::{Gpu, image};
use crate::render::error::{GlError, RenderError};

/// More than any one frame needs.
const KEPT: usize = 128;

/// glium makes one program at a time in the whole process, and has no way to ask whether it is busy.
static BUSY: Mutex<()> = Mutex::new(());

/// With no binary where the driver gives none. It may still remember the source.
type Compiled = Result<Option<Binary>, GlError>;

/// Waits until it is done.
pub(super) fn compile(gpu: &Gpu, source: &str) -> Result<ComputeShader, GlError> {
    let _busy = BUSY.lock().unwrap_or_else(PoisonError::into_inner);
    from_source(gpu, source)
}

fn from_source(gpu: &Gpu, source: &str) -> Result<ComputeShader, GlError> {
    ComputeShader::from_source(&gpu.context, source).or_else(|error| {
        gpu.check()?;
        let log = error.to_string();
        Err(GlError::Rejected(log.lines().next().unwrap_or_default().trim().to_owned()))
    })
}

pub(super) struct Compiler {
    /// Dropping it ends the thread.
    sources: Option<mpsc::Sender<String>>,
    results: mpsc::Receiver<Compiled>,
    /// The source that the thread is working on.
    pending: Option<String>,
    /// The newest first.
    done: VecDeque<(String, Compiled)>,
    thread: Option<JoinHandle<()>>,
}

impl Compiler {
    /// For the card that `gpu` is on.
    pub fn new(gpu: &Gpu) -> Self {
        let ((sources, inbox), (outbox, results)) = (mpsc::channel::<String>(), mpsc::channel());
        let (name, devices) =
            (gpu.name().to_owned(), if gpu.is_software { Devices::Any } else { Devices::Hardware });
        let thread = std::thread::spawn(move || {
            let gpu = GraphicsCard::named(&name, devices).and_then(|card| card.open().ok());
            for source in inbox {
                let _ = outbox.send(gpu.as_ref().map_or(Ok(None), |gpu| binary(gpu, &source)));
            }
        });
        Self { sources: Some(sources), results, pending: None, done: VecDeque::new(), thread: Some(thread) }
    }

    pub fn is_busy(&mut self) -> bool {
        let compiled = match self.results.try_recv() {
            Ok(compiled) => compiled,
            Err(mpsc::TryRecvError::Empty) => return self.pending.is_some(),
            Err(mpsc::TryRecvError::Disconnected) => Ok(None),
        };
        if let Some(source) = self.pending.take() {
            self.done.truncate(KEPT - 1);
            self.done.push_front((source, compiled));
        }
        false
    }

    /// Gives [`RenderError::NotOnCard`] until the shader is ready.
    pub fn load(&mut self, gpu: &Gpu, source: &str) -> Result<ComputeShader, RenderError> {
        if self.is_busy() {
            return Err(RenderError::NotOnCard);
        }
        let Some((_, compiled)) = self.done.iter().find(|(known, _)| known == source) else {
            let _ = self.sources.as_ref().map(|sources| sources.send(source.to_owned()));
            self.pending = Some(source.to_owned());
            return Err(RenderError::NotOnCard);
        };
        let binary = compiled.as_ref().map_err(GlError::clone)?;
        let _busy = match BUSY.try_lock() {
            Err(TryLockError::WouldBlock) => return Err(RenderError::NotOnCard),
            held => held,
        };
        let copy =
            binary.as_ref().map(|binary| Binary { format: binary.format, content: binary.content.clone() });
        match copy.and_then(|binary| ComputeShader::from_binary(&gpu.context, binary).ok()) {
            Some(shader) => Ok(shader),
            None => {
                // A binary that is refused may leave an error, which does no harm.
                let _ = gpu.check();
                gpu.note_compiled(source);
                Ok(from_source(gpu, source)?)
            }
        }
    }
}

impl Drop for Compiler {
    /// A driver that is still compiling as the program ends may crash.
    fn drop(&mut self) {
        self.sources = None;
        let _ = self.thread.take().map(JoinHandle::join);
    }
}

fn binary(gpu: &Gpu, source: &str) -> Compiled {
    let shader = compile(gpu, source)?;
    // Some drivers make the machine's own code only at a shader's first use, and keep it on disk. A robust
    // context is not harmed by a shader that reads past the end of its buffers.
    if gpu.context.is_robust() {
        let _ = run_once(gpu, &shader);
    }
    Ok(shader.get_binary().ok())
}

fn run_once(gpu: &Gpu, shader: &ComputeShader) -> Result<(), RenderError> {
    let (texture, buffer) = (gpu.texture(1, 1)?, gpu.buffer(&[0_u32; 1024])?);
    shader.execute(Placeholders { shader, image: image(&texture)?, buffer: &buffer }, 1, 1, 1);
    gpu.finish()
}

/// The same image and the same buffer, for all that a shader has.
struct Placeholders<'a> {
    shader: &'a ComputeShader,
    image: ImageUnit<'a, Texture2d>,
    buffer: &'a Buffer<[u32]>,
}

impl Uniforms for Placeholders<'_> {
    fn visit_values<'a, F: FnMut(&str, UniformValue<'a>)>(&'a self, mut bind: F) {
        for (name, _) in self.shader.uniforms().filter(|(_, uniform)| uniform.ty == UniformType::Image2d) {
            bind(name, self.image.as_uniform_value());
        }
        for name in self.shader.get_shader_storage_blocks().keys() {
            bind(name, UniformValue::Block(self.buffer.as_slice_any(), |_| Ok(())));
        }
    }
}
