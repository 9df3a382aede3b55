//! The choice between the back ends.

use std::rc::Rc;

use glium::backend::Context;
use glutin::display::GlDisplay;

use super::cpu::CpuRenderer;
use super::error::RenderError;
use super::gl::{Devices, GlRenderer};
use super::renderer::Renderer;
use super::self_test::agree_on_test_flame;
use crate::scene::named;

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
        self.open_with(|| CpuRenderer::new(threads))
    }

    /// On the CPU, it gives way to all other work.
    pub fn open_in_background(self, threads: Option<usize>) -> Result<Box<dyn Renderer>, RenderError> {
        self.open_with(|| CpuRenderer::in_background(threads))
    }

    fn open_with(
        self,
        cpu: impl FnOnce() -> Result<CpuRenderer, RenderError>,
    ) -> Result<Box<dyn Renderer>, RenderError> {
        if self == Self::Gl {
            return Ok(Box::new(GlRenderer::new(Devices::Any)?));
        }
        let mut cpu = cpu()?;
        if self == Self::Auto
            && let Ok(mut gpu) = GlRenderer::new(Devices::Hardware)
            && agree_on_test_flame(&mut gpu, &mut cpu)
        {
            return Ok(Box::new(gpu));
        }
        Ok(Box::new(cpu))
    }

    /// One that renders on a window's own context, so that what the window shows never leaves the graphics card.
    /// `None` if the back end is the CPU, or would fall back to it.
    pub fn open_on_window(
        self,
        context: &Rc<Context>,
        display: &impl GlDisplay,
    ) -> Option<Box<dyn Renderer>> {
        let devices = match self {
            Self::Auto => Devices::Hardware,
            Self::Gl => Devices::Any,
            Self::Cpu => return None,
        };
        let mut gpu = GlRenderer::on_window(devices, context, display)?;
        let is_trusted =
            self == Self::Gl || agree_on_test_flame(&mut gpu, &mut CpuRenderer::new(Some(1)).ok()?);
        is_trusted.then(|| Box::new(gpu) as _)
    }
}
