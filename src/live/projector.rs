//! Renders a show's frames, each in the time that there is for it.

use std::error::Error;
use std::rc::Rc;
use std::time::{Duration, Instant};

use glium::Rect;
use glium::texture::{ClientFormat, MipmapsOption, RawImage2d, Texture2d, UncompressedFloatFormat};

use super::governor::Governor;
use super::show::Show;
use crate::display::Display;
use crate::render::{
    Backend, FrameCost, FramePlan, LiveFrame, RenderError, Renderer, ScreenImage, ScreenPixels, UNWATCHED,
};
use crate::scene::Size;

/// The most frames that are averaged, in motion and when it is frozen.
const MEMORY: [f32; 2] = [4.0, 24.0];

pub(super) struct Projector {
    renderer: Box<dyn Renderer>,
    /// Where frames that are rendered on the CPU are put.
    texture: Option<Rc<Texture2d>>,
    governor: Governor,
    number: u32,
}

impl Projector {
    pub fn new(
        card: Option<Box<dyn Renderer>>,
        threads: Option<usize>,
        period: f64,
        window: Size,
    ) -> Result<Self, RenderError> {
        let renderer = card.map_or_else(|| Backend::Cpu.open(threads), Ok)?;
        Ok(Self { renderer, texture: None, governor: Governor::new(period, window, 6e5), number: 0 })
    }

    pub fn device(&self) -> String {
        self.renderer.describe()
    }

    /// Renders the show as it is now, at the inner size. Gives what [`Self::learn`] needs too.
    pub fn render(
        &mut self,
        show: &mut Show,
        display: &Display,
        window: Size,
    ) -> Result<(Rc<Texture2d>, FrameCost), Box<dyn Error>> {
        let memory = if std::mem::take(&mut show.cut) { 1.0 } else { MEMORY[usize::from(show.frozen)] };
        let (size, samples) = self.governor.plan(window);
        let deadline = Some(Instant::now() + Duration::from_secs_f64(self.governor.patience()));
        self.number = self.number.wrapping_add(1);
        let frame = LiveFrame { size, samples, number: self.number, memory, deadline };
        let image = show
            .with_composite(|composite| self.renderer.show(&FramePlan::live(composite, frame)?, UNWATCHED))?;
        let texture = match image {
            ScreenImage::Texture(texture) => texture,
            ScreenImage::Pixels(pixels) => self.upload(pixels, display)?,
        };
        Ok((texture, self.renderer.cost()))
    }

    fn upload(&mut self, pixels: ScreenPixels, display: &Display) -> Result<Rc<Texture2d>, Box<dyn Error>> {
        let Size { width, height } = pixels.size;
        let texture = match self.texture.take().filter(|texture| texture.dimensions() == (width, height)) {
            Some(texture) => texture,
            None => Rc::new(Texture2d::empty_with_format(
                display,
                UncompressedFloatFormat::U8U8U8U8,
                MipmapsOption::NoMipmap,
                width,
                height,
            )?),
        };
        let image = RawImage2d { data: pixels.rgba.into(), width, height, format: ClientFormat::U8U8U8U8 };
        texture.write(Rect { left: 0, bottom: 0, width, height }, image);
        Ok(self.texture.insert(texture).clone())
    }

    pub fn set_budget(&mut self, seconds: f64) {
        self.governor.set_period(seconds);
    }

    /// As for [`Governor::learn`].
    pub fn learn(&mut self, cost: FrameCost, seconds: f64, window: Size, abrupt: bool) {
        self.governor.learn(cost, seconds, window, abrupt);
    }
}
