//! The choice between the back ends.

use std::rc::Rc;

use glium::backend::Context;
use glutin::display::GlDisplay;

use super::cpu::CpuRenderer;
use super::error::RenderError;
use super::fallback::Fallback;
use super::gl::{Devices, GlRenderer, GraphicsCard, catch_driver_panic, is_software};
use super::interactive::Interactive;
use super::renderer::Renderer;
use super::self_test::compare_with_cpu;
use super::warnings::CardWarnings;
use crate::scene::named;

named! {
    Backend {
        /// A graphics card that passes a self-test, or else the CPU.
        Auto = "auto",
        Cpu = "cpu",
        Gl = "gl",
    }
}

/// One that never waits, and gives [`RenderError::NotOnCard`] for a frame that the CPU must draw.
/// `None` if no graphics card is used.
pub(crate) type InteractiveGpu = Option<Box<dyn Renderer>>;

impl Backend {
    /// With no count of threads, the CPU uses every core. It also finishes whatever a graphics card fails at.
    pub fn open(self, threads: Option<usize>) -> Result<Box<dyn Renderer>, RenderError> {
        self.open_with(CpuRenderer::new(threads)?)
    }

    /// On the CPU, it gives way to all other work.
    pub fn open_in_background(self, threads: Option<usize>) -> Result<Box<dyn Renderer>, RenderError> {
        self.open_with(CpuRenderer::in_background(threads)?)
    }

    fn open_with(self, cpu: CpuRenderer) -> Result<Box<dyn Renderer>, RenderError> {
        let Some((card, gpu)) = self.open_card()? else { return Ok(Box::new(cpu)) };
        let reopen = Box::new(|| GlRenderer::new(card));
        Ok(Box::new(Fallback::new(gpu, reopen, cpu, CardWarnings::shared().clone())))
    }

    /// For a show with no window.
    pub fn open_interactive(self) -> Result<InteractiveGpu, RenderError> {
        Ok(self.open_card()?.map(|(_, gpu)| interactive(gpu)))
    }

    /// One that renders on a window's own context, so that what the window shows never leaves the graphics card.
    pub fn open_on_window(self, context: &Rc<Context>, display: &impl GlDisplay) -> InteractiveGpu {
        let name = context.get_opengl_renderer_string();
        let will_do = match (self, GraphicsCard::chosen()) {
            (Self::Cpu, _) => false,
            (_, Some(chosen)) if chosen.name != name => {
                CardWarnings::shared()
                    .add(format!("the system gave the window {name}, and not {}", chosen.name));
                !is_software(context)
            }
            (Self::Auto, None) => !is_software(context),
            _ => true,
        };
        let opened = will_do.then(|| GlRenderer::on_window(context, display))??;
        self.accept_or_warn(name, opened).map(interactive)
    }

    /// The first card that will do. A machine with no OpenGL at all is an error only for `gl`.
    fn open_card(self) -> Result<Option<(&'static GraphicsCard, GlRenderer)>, RenderError> {
        let cards = match self {
            Self::Cpu => Vec::new(),
            Self::Auto => GraphicsCard::candidates(Devices::Hardware).unwrap_or_default(),
            Self::Gl => GraphicsCard::candidates(Devices::Any)?,
        };
        Ok(cards
            .into_iter()
            .find_map(|card| Some((card, self.accept_or_warn(&card.name, GlRenderer::new(card))?))))
    }

    /// For `auto`, the card must also pass the self-test.
    fn accept_or_warn(self, name: &str, opened: Result<GlRenderer, RenderError>) -> Option<GlRenderer> {
        let outcome = if self == Self::Auto { opened.and_then(pass_self_test) } else { opened };
        let warn = |error| CardWarnings::shared().add(format!("{name} is passed over: {error}"));
        outcome.map_err(warn).ok()
    }
}

fn interactive(gpu: GlRenderer) -> Box<dyn Renderer> {
    Box::new(Interactive::new(gpu, CardWarnings::shared().clone()))
}

fn pass_self_test(mut gpu: GlRenderer) -> Result<GlRenderer, RenderError> {
    catch_driver_panic(|| compare_with_cpu(&mut gpu)).map(|()| gpu)
}

impl GraphicsCard {
    /// One that leaves nothing to the CPU, so that the card's own faults show.
    pub fn open_alone(&self) -> Result<Box<dyn Renderer>, RenderError> {
        Ok(Box::new(GlRenderer::new(self)?))
    }

    /// The test that `auto` holds it to.
    pub fn self_test(&self) -> Result<(), RenderError> {
        GlRenderer::new(self).and_then(pass_self_test).map(drop)
    }
}
