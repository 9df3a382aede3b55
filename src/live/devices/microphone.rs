//! Turns what a microphone hears into levels.

use std::sync::mpsc;

use super::AUDIO_HOSTS;
use super::reconnect::{Reconnecting, Status};
use crate::live::LiveError;
use crate::live::inbox::Inbox;
use crate::sound::{Analyser, Levels};

/// A second's levels may wait to be heard.
const BACKLOG: usize = 200;

pub(in crate::live) struct Microphone(Reconnecting);

impl Microphone {
    /// `name` is a part of the device's name, or empty for the usual one. It must be there to begin with.
    pub fn open(name: &str, inbox: &Inbox) -> Result<(Self, mpsc::Receiver<Levels>), LiveError> {
        let ((sender, levels), name) = (mpsc::sync_channel(BACKLOG), name.to_owned());
        let input = Reconnecting::new(AUDIO_HOSTS, move |host| {
            let (sender, mut analyser, mut heard) = (sender.clone(), None, Vec::new());
            let hear = move |samples: &[_], rate| {
                analyser.get_or_insert_with(|| Analyser::new(rate)).hear(samples.iter().copied(), &mut heard);
                heard.drain(..).for_each(|levels| _ = sender.try_send(levels));
            };
            host.record(&name, Box::new(hear))
        });
        match input.changes.recv().unwrap_or_else(|error| Status::Lost(error.to_string())) {
            Status::Open(name) => inbox.say(format_args!("listening to {name}")),
            Status::Lost(cause) => return Err(LiveError(format!("cannot listen to a microphone: {cause}"))),
        }
        Ok((Self(input), levels))
    }

    /// Tells of each loss and return since it was last asked.
    pub fn report(&self, inbox: &Inbox) {
        for status in self.0.changes.try_iter() {
            match status {
                Status::Open(name) => inbox.say(format_args!("the microphone is back: {name}")),
                Status::Lost(cause) => inbox.warn(format_args!("the microphone is lost for now: {cause}")),
            }
        }
    }
}
