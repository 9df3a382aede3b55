//! What each of a system's interfaces to audio or MIDI must offer.

use std::error::Error;
use std::sync::Arc;
use std::time::Instant;

use crate::formats::audio::Sample;

pub(in crate::live) type Outcome<T> = Result<T, Box<dyn Error>>;

/// Gets a buffer to fill, the samples a second, and the moment at which its first will be heard.
pub(super) type Fill = Box<dyn FnMut(&mut [Sample], u32, Instant) + Send>;
/// Gets what has been heard, and the samples a second.
pub(super) type Hear = Box<dyn FnMut(&[Sample], u32) + Send>;
/// Gets one whole MIDI message.
pub(in crate::live) type Receive = Arc<dyn Fn(&[u8]) + Send + Sync>;

pub(super) trait AudioHost: Sync {
    fn microphones(&self) -> Outcome<Vec<String>>;

    /// On the usual output.
    fn play(&self, fill: Fill) -> Outcome<Box<dyn AudioStream>>;

    /// `name` is a part of the device's name, or empty for the usual one.
    fn record(&self, name: &str, hear: Hear) -> Outcome<Box<dyn AudioStream>>;
}

pub(super) trait AudioStream {
    /// Of its device.
    fn name(&self) -> String;

    /// Keeps it going for a fraction of a second. It fails once the device is lost.
    fn serve(&mut self) -> Outcome<()>;
}

#[derive(Clone, PartialEq)]
pub(in crate::live) struct Port {
    /// Tells apart two that have one name.
    pub id: String,
    pub name: String,
}

pub(in crate::live) trait MidiHost: Send + 'static {
    type Input: MidiInput;

    fn ports(&self) -> Outcome<Vec<Port>>;

    fn open(&self, port: &Port, receive: Receive) -> Outcome<Self::Input>;
}

/// It listens until it is dropped.
pub(in crate::live) trait MidiInput: Send {
    fn has_failed(&self) -> bool;
}

pub(super) fn has_part(name: &str, part: &str) -> bool {
    name.to_lowercase().contains(&part.to_lowercase())
}

/// Says that no device has `name` in its own.
pub(super) fn missing(name: &str) -> String {
    if name.is_empty() {
        "there is none".to_owned()
    } else {
        format!("none is named `{name}`; `flamereel devices` lists them")
    }
}
