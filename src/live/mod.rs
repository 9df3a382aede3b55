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
mod inbox;
mod midi;
mod osc;
mod overrides;
mod pacing;
mod passage;
mod pattern;
mod population;
mod projector;
mod recording;
mod scene;
mod screen;
mod session;
mod set;
mod show;
mod stats;
mod tempo;
#[cfg(test)]
mod tests;
mod window;

use std::net::SocketAddr;
use std::path::PathBuf;

pub(crate) use self::midi::MidiTarget;
pub(crate) use self::show::Pacing;
pub(crate) use self::window::{monitors, run};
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

    pub music: Option<Music>,
    pub mute: bool,
    pub osc: Option<SocketAddr>,
    /// A part of the names of the ports to listen to. An empty one takes all.
    pub midi: Option<String>,
    pub to_learn: Vec<MidiTarget>,

    pub backend: Backend,
    pub threads: Option<usize>,
    pub size: Option<Size>,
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

/// Why a show cannot start or go on.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(crate) struct LiveError(String);

impl LiveError {
    fn of(cause: impl ToString) -> Self {
        Self(cause.to_string())
    }
}
