//! Playing live: a set of scenes on a real-time clock, and all that a performer steers it with.
//!
//! Keys, OSC and MIDI all become a [`command::Command`] for the [`show::Show`], which knows of no window or
//! device. Each frame it gives a composite, which the [`projector::Projector`] renders.

mod ancestry;
mod animator;
mod audio_input;
mod command;
mod controls;
pub(crate) mod devices;
mod enlargement;
mod governor;
mod headless;
mod inbox;
mod midi;
mod osc;
mod overrides;
mod pacing;
mod passage;
mod pattern;
mod player;
mod population;
mod projector;
mod recording;
mod scene;
mod screen;
mod session;
mod set;
mod show;
mod stats;
mod stream;
mod tempo;
#[cfg(test)]
mod tests;
mod window;

use std::net::SocketAddr;
use std::path::PathBuf;

use self::inbox::Inbox;
pub(crate) use self::midi::MidiTarget;
use self::session::Session;
pub(crate) use self::show::Pacing;
use self::stats::Stats;
use self::stream::Stream;
pub(crate) use self::stream::StreamTarget;
pub(crate) use self::window::monitors;
use crate::render::Backend;
use crate::scene::Size;

pub(crate) struct Options {
    /// Files and folders.
    pub sources: Vec<PathBuf>,
    pub pacing: Pacing,
    /// The frame of the first scene to start at.
    pub start: Option<f64>,
    /// The seed of the breeding, if the show is endless.
    pub endless: Option<u64>,
    /// Where liked flames are saved.
    pub liked: Option<PathBuf>,
    pub record: Option<PathBuf>,
    pub stream: Option<StreamTarget>,

    pub music: Option<Music>,
    pub mute: bool,
    pub osc: Option<SocketAddr>,
    /// A part of the names of the ports to listen to. An empty one takes all.
    pub midi: Option<String>,
    pub to_learn: Vec<MidiTarget>,

    pub backend: Backend,
    pub threads: Option<usize>,
    pub size: Option<Size>,
    pub has_window: bool,
    pub fullscreen: bool,
    /// A number from 1, or a part of a name.
    pub monitor: Option<String>,
    pub seconds: Option<f64>,
    pub keeps_stats: bool,
}

/// What all scenes hear in place of their own sound.
pub(crate) enum Music {
    File(PathBuf),
    /// By a part of its name. An empty one takes the system's usual input.
    Microphone(String),
}

/// Returns when the show ends. `say` gets lines for the performer, and `is_stopped` is asked at each frame.
pub(crate) fn run(
    options: &Options,
    say: &dyn Fn(&str),
    is_stopped: &dyn Fn() -> bool,
) -> Result<Stats, LiveError> {
    let inbox = Inbox::default();
    let report = || inbox.remarks().iter().for_each(|remark| say(remark));
    let goes_on = |session: &Session| {
        report();
        let is_over = options.seconds.is_some_and(|seconds| session.show.elapsed >= seconds);
        !(is_over || is_stopped() || session.stream.as_ref().is_some_and(Stream::has_ended))
    };
    let outcome = Session::new(options, &inbox).and_then(|mut session| {
        let play = if options.has_window { window::play } else { headless::play };
        let (played, closed) = (play(options, &mut session, &goes_on), session.close());
        match (played, closed) {
            (Ok(mut stats), Ok(streamed)) => {
                stats.stream = streamed;
                Ok(stats)
            }
            (Err(error), Ok(_)) | (Ok(_), Err(error)) => Err(error),
            (Err(error), Err(later)) => Err(LiveError(format!("{error}\n{later}"))),
        }
    });
    report();
    outcome
}

/// Why a show cannot start or go on.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(crate) struct LiveError(String);

impl LiveError {
    fn of(cause: impl ToString) -> Self {
        Self(cause.to_string())
    }
}
