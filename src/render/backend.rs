//! The interface of a back end, and the choice between them.

use std::sync::Arc;

use super::cpu::CpuRenderer;
use super::exposure::{Exposure, Grid, Settings};
use super::frame::Frame;
use super::gl::{Devices, GlRenderer};
use super::timings::Timings;
use crate::formula::FormulaError;
use crate::scene::{Affine, Canvas, Genome, Size, Term, Xform, XformId, named};
use crate::timeline::{Animation, Timeline};

/// Is told each further share of a frame that is done, and may stop the work. The shares add up to about 1.
pub(crate) type Progress<'a> = &'a (dyn Fn(f64) -> Result<(), Stopped> + Sync);

/// For a render that nobody follows or stops.
pub(crate) const UNWATCHED: Progress = &|_| Ok(());

/// The work was called off.
#[derive(Debug, thiserror::Error)]
#[error("stopped")]
pub(crate) struct Stopped;

pub(crate) trait Renderer {
    fn render(&mut self, exposure: &Exposure, progress: Progress) -> Result<Frame, RenderError>;

    /// The bytes that it needs for a grid, or `None` if the grid is beyond its limits.
    fn footprint(&self, grid: Grid, samples: u64) -> Option<u64>;

    /// Of all its frames so far.
    fn timings(&self) -> &Arc<Timings>;

    /// Whether it has been told to keep to one core, so that no other work should run beside it.
    fn is_single_threaded(&self) -> bool;

    /// Another that works on the same threads, if there are several.
    fn twin(&self) -> Option<Box<dyn Renderer + Send>> {
        None
    }

    /// What is doing the work, for the user.
    fn describe(&self) -> String;
}

pub(super) fn check_size(renderer: &dyn Renderer, exposure: &Exposure) -> Result<(), RenderError> {
    let Grid { width, height, .. } = exposure.grid;
    let cause = || format!("{} cannot hold {width}x{height} cells at once", renderer.describe());
    renderer
        .footprint(exposure.grid, exposure.samples)
        .map(drop)
        .ok_or_else(|| RenderError::TooLarge(cause()))
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum RenderError {
    #[error(transparent)]
    Stopped(#[from] Stopped),
    #[error("the frame is too large: {0}")]
    TooLarge(String),
    #[error("cannot get {} MiB of memory for the histogram: {source}", bytes >> 20)]
    Memory { bytes: usize, source: std::io::Error },
    #[error("cannot start the render threads: {0}")]
    Threads(#[from] rayon::ThreadPoolBuildError),
    #[error("OpenGL 4.3 is not available through EGL: {0}; `--backend cpu` needs no OpenGL")]
    NoGl(String),
    #[error("the fractal's script failed at {0}")]
    Script(FormulaError),
    #[error("OpenGL failed: {0}")]
    Gl(String),
}

named! {
    Backend {
        /// A graphics card that passes a self-test, or else the CPU.
        Auto = "auto",
        Cpu = "cpu",
        Gl = "gl",
    }
}

impl Backend {
    /// With no count of threads, the CPU uses every core.
    pub fn open(self, threads: Option<usize>) -> Result<Box<dyn Renderer>, RenderError> {
        if self == Self::Gl {
            return Ok(Box::new(GlRenderer::new(Devices::Any)?));
        }
        let mut cpu = CpuRenderer::new(threads)?;
        if self == Self::Auto
            && let Ok(mut gpu) = GlRenderer::new(Devices::Hardware)
            && agree_on_test_flame(&mut gpu, &mut cpu)
        {
            return Ok(Box::new(gpu));
        }
        Ok(Box::new(cpu))
    }
}

/// Whether two renderers make the same small picture of a flame that uses every stage.
pub(super) fn agree_on_test_flame(one: &mut dyn Renderer, other: &mut dyn Renderer) -> bool {
    const MOST_MEAN_DIFFERENCE: f32 = 0.02;
    let xform = |number: usize, term: Term| Xform {
        affine: Affine([0.6, 0.0, 0.4, 0.0, 0.6, 0.1]).rotated(number as f64),
        ..Xform::new(XformId::numbered("x", number)).with_terms([term])
    };
    let terms = [Term::built_in("julian", 1.0, &[("power", 3.0)]), Term::built_in("linear", 1.0, &[])];
    let xforms = terms.into_iter().enumerate().map(|(number, term)| xform(number, term)).collect();
    let animation = Animation::new(Timeline::still(Genome { quality: 200.0, ..Genome::of_xforms(xforms) }));
    let canvas = Canvas { size: Size { width: 480, height: 480 }, ..Canvas::default() };
    let settings = Settings { size: Some(Size { width: 32, height: 32 }), ..Settings::default() };
    let difference = Exposure::new(canvas, &animation, 0, settings).and_then(|exposure| {
        let (one, other) = (one.render(&exposure, UNWATCHED)?, other.render(&exposure, UNWATCHED)?);
        let pairs = one.pixels.as_flattened().iter().zip(other.pixels.as_flattened());
        Ok(pairs.map(|(a, b)| (a - b).abs()).sum::<f32>() / (3 * one.pixels.len()) as f32)
    });
    difference.is_ok_and(|difference| difference < MOST_MEAN_DIFFERENCE)
}
