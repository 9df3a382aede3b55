//! Puts a picture on a show's window, with nothing over it.

use std::time::{Duration, Instant};

use glium::backend::Facade;
use glium::texture::Texture2d;
use glium::uniforms::MagnifySamplerFilter;
use glium::{BlitTarget, Surface, SwapBuffersError};

use super::pacing::Screen;
use crate::display::Display;

pub(super) struct WindowScreen<'a> {
    display: &'a Display,
    /// `None` is black.
    picture: Option<&'a Texture2d>,
    /// What the next swap shows, once it has been drawn.
    drawn: Option<glium::Frame>,
    outcome: Result<(), SwapBuffersError>,
}

impl<'a> WindowScreen<'a> {
    /// Draws the picture now, so that the first swap has nothing left to do. There has to be one.
    pub fn new(display: &'a Display, picture: Option<&'a Texture2d>) -> Self {
        let mut screen = Self { display, picture, drawn: None, outcome: Ok(()) };
        screen.drawn = Some(screen.draw());
        screen
    }

    pub fn finish(self) -> Result<(), SwapBuffersError> {
        self.outcome
    }

    fn draw(&self) -> glium::Frame {
        let mut target = self.display.draw();
        // Pictures are in sRGB already. `clear_color` would turn on the encoding to it, which blits obey too.
        target.clear_color_srgb(0.0, 0.0, 0.0, 1.0);
        if let Some(picture) = self.picture {
            // The picture's first row is its top, and the window's is its bottom.
            let (width, height) = target.get_dimensions();
            let whole = BlitTarget { left: 0, bottom: height, width: width as i32, height: -(height as i32) };
            picture.as_surface().blit_whole_color_to(&target, &whole, MagnifySamplerFilter::Linear);
        }
        self.display.get_context().finish();
        target
    }
}

impl Screen for WindowScreen<'_> {
    fn now(&self) -> Instant {
        Instant::now()
    }

    fn sleep(&mut self, time: Duration) {
        std::thread::sleep(time);
    }

    fn swap(&mut self) {
        let swapped = self.drawn.take().unwrap_or_else(|| self.draw()).finish();
        self.outcome = self.outcome.and(swapped);
        // Some drivers return at once and wait at the next call, where it would be taken for rendering.
        self.display.get_context().finish();
    }
}
