//! Speakers, microphones and MIDI ports. On Linux they need ALSA, and so the cargo feature `devices`.

#[cfg_attr(all(target_os = "linux", not(feature = "devices")), path = "absent.rs")]
mod drivers;
mod playback;

use std::any::Any;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, OnceLock, mpsc};
use std::time::Instant;

pub(crate) use self::drivers::list;
use self::playback::{Cue, PlaybackPosition, Record};
use super::LiveError;
use super::inbox::Inbox;
use super::midi::Midi;
use crate::formats::audio;
use crate::sound::{Analyser, Levels, Soundtrack};

/// A second's levels may wait to be heard.
const BACKLOG: usize = 200;

/// Keeps a device open.
pub(super) type Connection = Box<dyn Any>;

/// `name` is a part of the device's name, or empty for the usual one.
pub(super) fn microphone(
    name: &str,
    inbox: &Inbox,
) -> Result<(Connection, mpsc::Receiver<Levels>), LiveError> {
    let (sender, levels) = mpsc::sync_channel(BACKLOG);
    let listener = |rate| {
        let (mut analyser, mut heard) = (Analyser::new(rate), Vec::new());
        move |samples: &mut dyn Iterator<Item = audio::Sample>| {
            analyser.hear(samples, &mut heard);
            heard.drain(..).for_each(|levels| _ = sender.try_send(levels));
        }
    };
    let (connection, name) = drivers::record(name, listener)
        .map_err(|cause| LiveError(format!("cannot listen to a microphone: {cause}")))?;
    inbox.say(format_args!("listening to {name}"));
    Ok((connection, levels))
}

/// Listens to every port that has `name` in its own.
pub(super) fn midi(name: &str, midi: Midi, inbox: &Inbox) -> Result<Vec<Connection>, LiveError> {
    let midi = Mutex::new(midi);
    let receive = move |bytes: &[u8]| {
        if let Ok(mut midi) = midi.lock() {
            midi.receive(bytes, Instant::now());
        }
    };
    let ports = drivers::connect(name, Arc::new(receive))
        .map_err(|cause| LiveError(format!("cannot listen to MIDI: {cause}")))?;
    ports.iter().for_each(|(_, name)| inbox.say(format_args!("listening to MIDI from {name}")));
    Ok(ports.into_iter().map(|(connection, _)| connection).collect())
}

/// Keeps the system's usual output in step with a picture.
#[derive(Default)]
pub(crate) struct Speaker {
    /// Once it has been tried, the device if it could be opened.
    output: Option<Option<Connection>>,
    cue: Arc<Mutex<Option<Cue>>>,
    /// The file, its checksum, and its samples once a thread has read them.
    loaded: Option<(PathBuf, u32, Arc<OnceLock<Record>>)>,
}

impl Speaker {
    /// A soundtrack, the second of it that should be heard now, and its speed. With none it is silent.
    /// It fails once at most, and is silent from then on.
    pub fn follow(&mut self, wanted: Option<(&Soundtrack, f64, f64)>) -> Result<(), LiveError> {
        let wanted = wanted.and_then(|(own, second, speed)| {
            Some((&own.file, own.analysis.as_ref()?.fingerprint, second, speed))
        });
        if wanted.is_some() && self.output.is_none() {
            let (cue, mut playback) = (self.cue.clone(), PlaybackPosition::default());
            let opened = drivers::play(move |out, rate, heard_at| {
                playback.play(cue.lock().ok().and_then(|cue| cue.clone()), out, rate, heard_at);
            });
            let failure =
                opened.as_ref().err().map(|cause| LiveError(format!("the sound cannot be heard: {cause}")));
            self.output = Some(opened.ok());
            failure.map_or(Ok(()), Err)?;
        }
        let cue = wanted.filter(|_| matches!(self.output, Some(Some(_)))).map(
            |(file, fingerprint, second, speed)| {
                self.loaded.take_if(|(known, sum, _)| (&*known, *sum) != (file, fingerprint));
                let (.., record) = self
                    .loaded
                    .get_or_insert_with(|| (file.clone(), fingerprint, Record::load(file.clone())));
                Cue { record: record.clone(), at: Instant::now(), second, speed }
            },
        );
        if let Ok(mut old) = self.cue.lock() {
            *old = cue.clone();
        }
        Ok(())
    }
}
