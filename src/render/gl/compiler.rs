//! Compiles shaders, and remembers those that the driver has rejected.
//!
//! For a window it compiles on a thread, so that drawing never waits. The thread has a context of its own on the same
//! card, and hands back each program's binary, which loads quickly.

use std::collections::VecDeque;
use std::sync::{Mutex, PoisonError, TryLockError, mpsc};
use std::thread::JoinHandle;

use glium::buffer::Buffer;
use glium::program::{Binary, ComputeShader};
use glium::texture::Texture2d;
use glium::uniforms::{AsUniformValue, ImageUnit, UniformType, UniformValue, Uniforms};

use super::cards::GraphicsCard;
use super::context::Devices;
use super::dispatch::dispatch;
use super::gpu::{Gpu, image};
use crate::render::error::{GlError, RenderError};

/// More than any one frame needs.
const KEPT: usize = 128;

/// glium makes one program at a time in the whole process, and has no way to ask whether it is busy.
static BUSY: Mutex<()> = Mutex::new(());

/// With no binary where the driver gives none. It may still remember the source.
type Compiled = Result<Option<Binary>, GlError>;

/// The caller holds [`BUSY`].
fn from_source(gpu: &Gpu, source: &str) -> Result<ComputeShader, GlError> {
    #[cfg(test)]
    gpu.trace.borrow_mut().compiled.push(source.to_owned());
    ComputeShader::from_source(&gpu.context, source).or_else(|error| {
        gpu.check()?;
        let log = error.to_string();
        Err(GlError::Rejected(log.lines().next().unwrap_or_default().trim().to_owned()))
    })
}

#[derive(Default)]
pub(super) struct Compiler {
    /// Without one, a new shader is waited for.
    thread: Option<CompilerThread>,
    /// By their sources, the newest first: what the thread has made, and what was rejected.
    known: VecDeque<(String, Compiled)>,
}

impl Compiler {
    /// For the card that `gpu` is on.
    pub fn start_thread(&mut self, gpu: &Gpu) {
        self.thread = Some(CompilerThread::start(gpu));
    }

    pub fn is_busy(&mut self) -> bool {
        if let Some((source, compiled)) = self.thread.as_mut().and_then(CompilerThread::finished) {
            self.remember(source, compiled);
        }
        self.thread.as_ref().is_some_and(|thread| thread.pending.is_some())
    }

    fn remember(&mut self, source: String, compiled: Compiled) {
        self.known.truncate(KEPT - 1);
        self.known.push_front((source, compiled));
    }

    /// With a thread, it gives [`RenderError::NotOnCard`] until the shader is ready.
    pub fn shader(&mut self, gpu: &Gpu, source: &str) -> Result<ComputeShader, RenderError> {
        if self.is_busy() {
            return Err(RenderError::NotOnCard);
        }
        match (self.known.iter().find(|(known, _)| known == source), &mut self.thread) {
            (Some((_, Err(error))), _) => Err(error.clone().into()),
            (Some((_, Ok(binary))), _) => load(gpu, source, binary.as_ref()),
            (None, Some(thread)) => {
                thread.begin(source);
                Err(RenderError::NotOnCard)
            }
            (None, None) => {
                let remember = |error: &GlError| self.remember(source.to_owned(), Err(error.clone()));
                Ok(compile(gpu, source).inspect_err(remember)?)
            }
        }
    }
}

/// Waits until it is done.
fn compile(gpu: &Gpu, source: &str) -> Result<ComputeShader, GlError> {
    let _busy = BUSY.lock().unwrap_or_else(PoisonError::into_inner);
    from_source(gpu, source)
}

/// What the thread has compiled. It does not wait for any other thread that is compiling.
fn load(gpu: &Gpu, source: &str, binary: Option<&Binary>) -> Result<ComputeShader, RenderError> {
    let _busy = match BUSY.try_lock() {
        Err(TryLockError::WouldBlock) => return Err(RenderError::NotOnCard),
        held => held,
    };
    let copy = binary.map(|binary| Binary { format: binary.format, content: binary.content.clone() });
    if let Some(shader) = copy.and_then(|binary| ComputeShader::from_binary(&gpu.context, binary).ok()) {
        return Ok(shader);
    }
    // A binary that is refused may leave an error, which does no harm.
    let _ = gpu.check();
    Ok(from_source(gpu, source)?)
}

struct CompilerThread {
    /// Dropping it ends the thread.
    sources: Option<mpsc::Sender<String>>,
    results: mpsc::Receiver<Compiled>,
    /// The source that it is working on.
    pending: Option<String>,
    handle: Option<JoinHandle<()>>,
}

impl CompilerThread {
    fn start(gpu: &Gpu) -> Self {
        let ((sources, inbox), (outbox, results)) = (mpsc::channel::<String>(), mpsc::channel());
        let (name, devices) =
            (gpu.name().to_owned(), if gpu.is_software { Devices::Any } else { Devices::Hardware });
        let handle = std::thread::spawn(move || {
            let gpu = GraphicsCard::named(&name, devices).and_then(|card| card.open().ok());
            for source in inbox {
                let _ = outbox.send(gpu.as_ref().map_or(Ok(None), |gpu| binary(gpu, &source)));
            }
        });
        Self { sources: Some(sources), results, pending: None, handle: Some(handle) }
    }

    fn begin(&mut self, source: &str) {
        if let Some(sources) = &self.sources {
            let _ = sources.send(source.to_owned());
        }
        self.pending = Some(source.to_owned());
    }

    /// The source that it was working on, once it is done.
    fn finished(&mut self) -> Option<(String, Compiled)> {
        let compiled = match self.results.try_recv() {
            Ok(compiled) => compiled,
            Err(mpsc::TryRecvError::Empty) => return None,
            Err(mpsc::TryRecvError::Disconnected) => Ok(None),
        };
        Some((self.pending.take()?, compiled))
    }
}

impl Drop for CompilerThread {
    /// A driver that is still compiling as the program ends may crash.
    fn drop(&mut self) {
        self.sources = None;
        let _ = self.handle.take().map(JoinHandle::join);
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
    dispatch(shader, Placeholders { shader, image: image(&texture)?, buffer: &buffer }, [1, 1, 1]);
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
