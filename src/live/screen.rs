//! Puts a picture on a show's window, with nothing over it.
//!
//! Without a graphics card OpenGL is a software rasteriser, which takes most of a frame's time to stretch a picture
//! over a large window. The pixels then go straight to the window system.

use std::error::Error;
use std::num::NonZeroU32;
use std::rc::Rc;
use std::time::{Duration, Instant};

use glium::backend::Facade;
use glium::texture::{ClientFormat, MipmapsOption, RawImage2d, Texture2d, UncompressedFloatFormat};
use glium::uniforms::MagnifySamplerFilter;
use glium::{BlitTarget, Rect, Surface as _};
use rayon::{ThreadPool, ThreadPoolBuilder};
use winit::window::Window;

use super::LiveError;
use super::enlargement::enlarge;
use super::pacing::{Screen, measure_refresh};
use super::player::Surface;
use crate::display::{Display, Vsync};
use crate::render::{ScreenImage, ScreenPixels, is_software};
use crate::scene::Size;

type Outcome = Result<(), Box<dyn Error>>;

/// A way to a window.
trait Presenter {
    /// `None` is black. With a shape, the picture keeps that, and does not fill a window of another.
    fn draw(&mut self, picture: Option<&ScreenImage>, size: Size, shape: Option<Size>) -> Outcome;
    /// Shows what has been drawn.
    fn present(&mut self) -> Outcome;
    /// Whether to wait for the display's refresh, where presenting does not.
    fn wants_vsync(&self) -> bool;
}

/// The fields are dropped in this order, which OpenGL needs.
pub(super) struct WindowScreen {
    picture: Option<ScreenImage>,
    presenter: Box<dyn Presenter>,
    display: Display,
    vsync: Option<Vsync>,
    /// Whether a swap waits for `vsync`. Where no steady refresh is found, the wait would be taken for work.
    follows_vsync: bool,
    size: Size,
    shape: Option<Size>,
    is_drawn: bool,
    outcome: Outcome,
}

impl WindowScreen {
    /// With `has_textures`, its pictures are rendered on the display's context. `shape` is as for [`Presenter::draw`].
    pub fn new(
        display: Display,
        window: &Rc<Window>,
        (size, shape): (Size, Option<Size>),
        has_textures: bool,
        threads: Option<usize>,
    ) -> Self {
        let direct = || Direct::new(window, threads).ok();
        let presenter: Box<dyn Presenter> =
            match (!has_textures && is_software(display.get_context())).then(direct).flatten() {
                Some(direct) => Box::new(direct),
                None => Box::new(OpenGl { display: display.clone(), texture: None, drawn: None }),
            };
        Self {
            picture: None,
            presenter,
            display,
            vsync: Vsync::of(window),
            follows_vsync: false,
            size,
            shape,
            is_drawn: false,
            outcome: Ok(()),
        }
    }

    /// As [`measure_refresh`].
    pub fn measure_refresh(&mut self) -> Option<f64> {
        self.swap();
        if let Some(vsync) = &mut self.vsync {
            vsync.wait_to_appear();
        }
        self.follows_vsync = self.presenter.wants_vsync();
        let refresh = measure_refresh(self);
        self.follows_vsync &= refresh.is_some();
        refresh
    }

    pub fn resize(&mut self, size: Size) {
        self.display.resize((size.width, size.height));
        self.size = size;
    }

    fn redraw(&mut self) {
        if self.vsync.as_mut().is_some_and(Vsync::is_hidden) {
            // With no swap to hold it back, work for the graphics card would pile up.
            self.display.get_context().finish();
            self.is_drawn = false;
            return;
        }
        let drawn = self.presenter.draw(self.picture.as_ref(), self.size, self.shape);
        self.is_drawn = drawn.is_ok();
        self.note(drawn);
    }

    fn note(&mut self, outcome: Outcome) {
        if self.outcome.is_ok() {
            self.outcome = outcome;
        }
    }
}

impl Surface for WindowScreen {
    fn draw(&mut self, picture: Option<ScreenImage>) {
        self.picture = picture;
        self.redraw();
    }

    fn outcome(&mut self) -> Result<(), LiveError> {
        std::mem::replace(&mut self.outcome, Ok(())).map_err(LiveError::of)
    }
}

/// The corner and the size of the largest part of a window that has a shape, in its middle.
fn letterbox(window: Size, shape: Option<Size>) -> ([u32; 2], Size) {
    let Some(shape) = shape else { return ([0; 2], window) };
    let ratio = |side: fn(Size) -> u32| f64::from(side(window)) / f64::from(side(shape));
    let size = shape.scaled(ratio(|size| size.width).min(ratio(|size| size.height)));
    ([(window.width - size.width) / 2, (window.height - size.height) / 2], size)
}

impl Screen for WindowScreen {
    fn now(&self) -> Instant {
        Instant::now()
    }

    fn sleep(&mut self, time: Duration) {
        std::thread::sleep(time);
    }

    fn swap(&mut self) {
        if !self.is_drawn {
            self.redraw();
        }
        if std::mem::take(&mut self.is_drawn) {
            if let Some(vsync) = &mut self.vsync {
                vsync.before_present();
            }
            let presented = self.presenter.present();
            self.note(presented);
            if let Some(vsync) = self.vsync.as_mut().filter(|_| self.follows_vsync) {
                vsync.wait_for_refresh();
            }
        }
    }
}

struct Direct {
    surface: softbuffer::Surface<Rc<Window>, Rc<Window>>,
    threads: ThreadPool,
}

impl Direct {
    fn new(window: &Rc<Window>, threads: Option<usize>) -> Result<Self, Box<dyn Error>> {
        Ok(Self {
            surface: softbuffer::Surface::new(&softbuffer::Context::new(window.clone())?, window.clone())?,
            threads: ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0)).build()?,
        })
    }
}

impl Presenter for Direct {
    fn draw(&mut self, picture: Option<&ScreenImage>, size: Size, shape: Option<Size>) -> Outcome {
        let [width, height] =
            [size.width, size.height].map(|side| NonZeroU32::new(side).unwrap_or(NonZeroU32::MIN));
        self.surface.resize(width, height)?;
        let window = &mut *self.surface.buffer_mut()?;
        let (corner, inner) = letterbox(size, shape);
        match picture {
            Some(ScreenImage::Pixels(pixels)) if inner == size => {
                self.threads.install(|| enlarge(pixels, size, window))
            }
            Some(ScreenImage::Pixels(pixels)) => {
                let (mut enlarged, [left, top]) = (vec![0; inner.pixels()], corner.map(|own| own as usize));
                self.threads.install(|| enlarge(pixels, inner, &mut enlarged));
                window.fill(0);
                let rows = window.chunks_mut(size.width as usize).skip(top);
                for (row, own) in rows.zip(enlarged.chunks(inner.width as usize)) {
                    row[left..][..own.len()].copy_from_slice(own);
                }
            }
            _ => window.fill(0),
        }
        Ok(())
    }

    fn present(&mut self) -> Outcome {
        Ok(self.surface.buffer_mut()?.present()?)
    }

    /// Without a graphics card, the time is better spent on samples.
    fn wants_vsync(&self) -> bool {
        false
    }
}

struct OpenGl {
    /// Where frames that are rendered on the CPU are put.
    texture: Option<Texture2d>,
    /// What the next swap shows.
    drawn: Option<glium::Frame>,
    display: Display,
}

impl OpenGl {
    fn upload(&mut self, pixels: &ScreenPixels) -> Result<&Texture2d, Box<dyn Error>> {
        let Size { width, height } = pixels.size;
        let texture = match self.texture.take().filter(|texture| texture.dimensions() == (width, height)) {
            Some(texture) => texture,
            None => Texture2d::empty_with_format(
                &self.display,
                UncompressedFloatFormat::U8U8U8U8,
                MipmapsOption::NoMipmap,
                width,
                height,
            )?,
        };
        let image =
            RawImage2d { data: pixels.rgba[..].into(), width, height, format: ClientFormat::U8U8U8U8 };
        texture.write(Rect { left: 0, bottom: 0, width, height }, image);
        Ok(self.texture.insert(texture))
    }
}

impl Presenter for OpenGl {
    fn draw(&mut self, picture: Option<&ScreenImage>, _: Size, shape: Option<Size>) -> Outcome {
        let (display, unshown) = (self.display.clone(), self.drawn.take());
        let mut target = unshown.unwrap_or_else(|| display.draw());
        let texture = picture.map(|picture| match picture {
            ScreenImage::Texture(texture) => Ok(&**texture),
            ScreenImage::Pixels(pixels) => self.upload(pixels),
        });
        // Pictures are in sRGB already. `clear_color` would turn on the encoding to it, which blits obey too.
        target.clear_color_srgb(0.0, 0.0, 0.0, 1.0);
        let drawn = texture.transpose().map(|texture| {
            if let Some(texture) = texture {
                // The picture's first row is its top, and the window's is its bottom.
                let (width, height) = target.get_dimensions();
                let ([left, margin], Size { width, height }) = letterbox(Size { width, height }, shape);
                let whole = BlitTarget {
                    left,
                    bottom: margin + height,
                    width: width as i32,
                    height: -(height as i32),
                };
                texture.as_surface().blit_whole_color_to(&target, &whole, MagnifySamplerFilter::Linear);
            }
        });
        display.get_context().finish();
        self.drawn = Some(target);
        drawn
    }

    fn present(&mut self) -> Outcome {
        let swapped = self.drawn.take().map_or(Ok(()), glium::Frame::finish);
        // Some drivers return at once and wait at the next call, where it would be taken for rendering.
        self.display.get_context().finish();
        Ok(swapped?)
    }

    fn wants_vsync(&self) -> bool {
        true
    }
}

/// glium insists that every frame is finished.
impl Drop for OpenGl {
    fn drop(&mut self) {
        if let Some(frame) = self.drawn.take() {
            let _ = frame.finish();
        }
    }
}
