//! A show's steady beat of frames, with or without a window.

use std::time::{Duration, Instant};

use glium::texture::RawImage2d;

use super::pacing::{Pacer, Screen, Timing};
use super::projector::Projector;
use super::session::Session;
use super::stats::{Log, Stats};
use super::{LiveError, Options};
use crate::render::{CardWarnings, InteractiveGpu, ScreenImage, ScreenPixels};
use crate::scene::Size;

/// Frames that are rendered before the show starts, to find how much fits in one.
const WARM_UP_FRAMES: usize = 18;

/// What the pictures are put on.
pub(super) trait Surface: Screen {
    /// Draws now, so that the next swap has nothing left to do. `None` is black.
    fn draw(&mut self, picture: Option<ScreenImage>);

    /// The first failure since it was last asked.
    fn outcome(&mut self) -> Result<(), LiveError>;
}

pub(super) struct Player {
    projector: Projector,
    pacer: Pacer,
    log: Option<Log>,
}

impl Player {
    /// Starts the show's clock. `refresh` is as for [`Pacer::new`].
    pub fn start(
        session: &mut Session,
        surface: &mut impl Surface,
        (size, refresh): (Size, Option<f64>),
        gpu: InteractiveGpu,
        options: &Options,
    ) -> Result<Self, LiveError> {
        let budget = Pacer::new(session.fps, refresh, Instant::now()).budget();
        let mut projector = Projector::new(gpu, options.threads, budget, size).map_err(LiveError::of)?;
        let mut warm_up = 0;
        while warm_up < WARM_UP_FRAMES {
            let started = Instant::now();
            let (picture, cost) = projector.render(&mut session.show, size).map_err(LiveError::of)?;
            surface.draw(Some(picture));
            // A swap that does not wait is part of the work.
            if refresh.is_none() {
                surface.swap();
            }
            surface.outcome()?;
            // The first compile things, and every other one may have had to get memory for a new size.
            if warm_up >= 2 && warm_up % 2 == 1 {
                projector.learn(cost, started.elapsed().as_secs_f64(), size, true);
            }
            // The show opens on the card, and it is the card's pace that must be found.
            warm_up = if projector.is_compiling() { 0 } else { warm_up + 1 };
            while projector.is_compiling() {
                std::thread::sleep(Duration::from_millis(2));
            }
        }
        let now = Instant::now();
        session.show.begin(now);
        Ok(Self {
            projector,
            pacer: Pacer::new(session.fps, refresh, now),
            log: options.keeps_stats.then(Log::default),
        })
    }

    /// For another display.
    pub fn set_pace(&mut self, fps: f64, refresh: Option<f64>) {
        self.pacer = Pacer::new(fps, refresh, Instant::now());
        self.projector.set_budget(self.pacer.budget());
    }

    /// Renders the next frame, and shows it when it is due. One that cannot be rendered is black.
    pub fn frame(
        &mut self,
        session: &mut Session,
        surface: &mut impl Surface,
        size: Size,
    ) -> Result<(), LiveError> {
        session.advance(self.pacer.due(), size);
        let rendered = self.projector.render(&mut session.show, size);
        let (picture, cost) = rendered.map_err(|error| session.inbox.complain(error)).ok().unzip();
        CardWarnings::shared().take().into_iter().for_each(|warning| session.inbox.warn(warning));
        let inner_width = picture.as_ref().map(ScreenImage::width);
        let picture = picture.filter(|_| !session.show.blackout);
        let pixels = picture.as_ref().filter(|_| session.stream.is_some()).map(pixels_of);
        surface.draw(picture);
        let Timing { interval, work } = self.pacer.show(surface);
        if let Some(stream) = &mut session.stream {
            stream.send(pixels, session.show.elapsed);
        }
        if let Some((cost, inner_width)) = cost.zip(inner_width) {
            self.projector.learn(cost, work, size, false);
            if let Some(log) = &mut self.log {
                log.add(interval, cost.samples, inner_width, size);
            }
        }
        surface.outcome()
    }

    pub fn stats(&self) -> Stats {
        self.log.as_ref().unwrap_or(&Log::default()).stats(self.projector.device())
    }
}

fn pixels_of(picture: &ScreenImage) -> ScreenPixels {
    match picture {
        ScreenImage::Pixels(pixels) => pixels.clone(),
        ScreenImage::Texture(texture) => {
            let RawImage2d::<u8> { data, width, height, .. } = texture.read();
            ScreenPixels { size: Size { width, height }, rgba: data.into_owned() }
        }
    }
}
