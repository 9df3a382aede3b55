//! A show with no window, whose frames go only to a stream or a recording.

use std::time::{Duration, Instant};

use super::pacing::Screen;
use super::player::{Player, Surface};
use super::session::Session;
use super::stats::Stats;
use super::stream::Stream;
use super::{LiveError, Options};
use crate::render::ScreenImage;

/// `goes_on` is asked after each frame.
pub(super) fn play(
    options: &Options,
    session: &mut Session,
    goes_on: &dyn Fn(&Session) -> bool,
) -> Result<Stats, LiveError> {
    let canvas = session.show.place().scene.project.canvas.size;
    let size = session.stream.as_ref().map(Stream::size).or(options.size).unwrap_or(canvas);
    let gpu = options.backend.open_interactive().map_err(LiveError::of)?;
    let mut player = Player::start(session, &mut NoWindow, (size, None), gpu, options)?;
    loop {
        player.frame(session, &mut NoWindow, size)?;
        if !goes_on(session) {
            return Ok(player.stats());
        }
    }
}

struct NoWindow;

impl Screen for NoWindow {
    fn now(&self) -> Instant {
        Instant::now()
    }

    fn sleep(&mut self, time: Duration) {
        std::thread::sleep(time);
    }

    fn swap(&mut self) {}
}

impl Surface for NoWindow {
    fn draw(&mut self, _: Option<ScreenImage>) {}

    fn outcome(&mut self) -> Result<(), LiveError> {
        Ok(())
    }
}
