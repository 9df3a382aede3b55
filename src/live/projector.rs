//! Renders a show's frames, each in the time that there is for it.

use std::error::Error;
use std::rc::Rc;
use std::time::{Duration, Instant};

use glium::Rect;
use glium::texture::{ClientFormat, MipmapsOption, RawImage2d, Texture2d, UncompressedFloatFormat};

use super::governor::Governor;
use super::show::Show;
use crate::display::Display;
use crate::render::{Card, CpuRenderer, FrameCost, LiveFrame, RenderError, Renderer};
use crate::scene::Size;

/// The most frames that are averaged, in motion and when it is frozen.
const MEMORY: [f32; 2] = [4.0, 24.0];

enum Engine {
    /// With the texture that its frames are put in.
    Cpu(Box<CpuRenderer>, Option<Rc<Texture2d>>),
    Card(Box<Card>),
}

pub(super) struct Projector {
    engine: Engine,
    governor: Governor,
    number: u32,
}

impl Projector {
    pub fn new(
        card: Option<Card>,
        threads: Option<usize>,
        period: f64,
        window: Size,
    ) -> Result<Self, RenderError> {
        let engine = match card {
            Some(card) => Engine::Card(Box::new(card)),
            None => Engine::Cpu(Box::new(CpuRenderer::new(threads)?), None),
        };
        Ok(Self { engine, governor: Governor::new(period, window, 6e5), number: 0 })
    }

    pub fn device(&self) -> String {
        match &self.engine {
            Engine::Cpu(cpu, _) => cpu.describe(),
            Engine::Card(card) => card.describe(),
        }
    }

    /// Renders the show as it is now, at the inner size. Gives what [`Self::learn`] needs too.
    pub fn render(
        &mut self,
        show: &mut Show,
        display: &Display,
        window: Size,
    ) -> Result<(Rc<Texture2d>, FrameCost), Box<dyn Error>> {
        let memory = if std::mem::take(&mut show.cut) { 1.0 } else { MEMORY[usize::from(show.frozen)] };
        let ((size, samples), (canvas, genome_at)) = (self.governor.plan(window), show.picture());
        let deadline = Some(Instant::now() + Duration::from_secs_f64(self.governor.patience()));
        self.number = self.number.wrapping_add(1);
        let take =
            LiveFrame { canvas, genome_at: &genome_at, size, samples, number: self.number, memory, deadline };
        let Size { width, height } = size;
        Ok(match &mut self.engine {
            Engine::Card(card) => card.draw_live(take)?,
            Engine::Cpu(cpu, kept) => {
                let (frame, cost) = cpu.render_live(take)?;
                let texture = match kept.take().filter(|texture| texture.dimensions() == (width, height)) {
                    Some(texture) => texture,
                    None => Rc::new(Texture2d::empty_with_format(
                        display,
                        UncompressedFloatFormat::U8U8U8U8,
                        MipmapsOption::NoMipmap,
                        width,
                        height,
                    )?),
                };
                let image = RawImage2d {
                    data: frame.opaque_bytes().into(),
                    width,
                    height,
                    format: ClientFormat::U8U8U8U8,
                };
                texture.write(Rect { left: 0, bottom: 0, width, height }, image);
                (kept.insert(texture).clone(), cost)
            }
        })
    }

    pub fn set_budget(&mut self, seconds: f64) {
        self.governor.set_period(seconds);
    }

    /// As for [`Governor::learn`].
    pub fn learn(&mut self, cost: FrameCost, seconds: f64, window: Size, abrupt: bool) {
        self.governor.learn(cost, seconds, window, abrupt);
    }
}
