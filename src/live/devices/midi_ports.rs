//! Listens to MIDI ports as they come and go. One that cannot be opened keeps no other from working.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use super::host::{MidiHost, MidiInput, Outcome, Port, Receive, has_part, missing};
use crate::live::LiveError;
use crate::live::inbox::Inbox;
use crate::live::midi::Midi;

/// The time from one look at the ports to the next.
const POLLING: Duration = Duration::from_secs(1);

/// It stops listening when it is dropped.
pub(in crate::live) struct MidiPorts {
    _keeps_open: mpsc::Sender<()>,
}

impl MidiPorts {
    /// Listens to every port that has `name` in its own. There must be one to begin with, though it may be busy.
    pub fn open(host: impl MidiHost, name: &str, midi: Midi, inbox: &Inbox) -> Result<Self, LiveError> {
        let midi = Mutex::new(midi);
        let receive = move |bytes: &[u8]| {
            if let Ok(mut midi) = midi.lock() {
                midi.receive(bytes, Instant::now());
            }
        };
        let mut scanner = Scanner::new(host, name, Arc::new(receive), inbox);
        let found = scanner.scan().and_then(|()| scanner.known.first().map(drop).ok_or(missing(name).into()));
        found.map_err(|cause| LiveError(format!("cannot listen to a MIDI port: {cause}")))?;
        let (keeps_open, owner) = mpsc::channel();
        std::thread::spawn(move || {
            while owner.recv_timeout(POLLING) == Err(RecvTimeoutError::Timeout) {
                scanner.scan().unwrap_or_else(|cause| scanner.inbox.complain(format_args!("MIDI: {cause}")));
            }
        });
        Ok(Self { _keeps_open: keeps_open })
    }
}

pub(super) struct Scanner<Host: MidiHost> {
    host: Host,
    name: String,
    receive: Receive,
    /// Those with no input could not be opened, and that has been said.
    known: Vec<(Port, Option<Host::Input>)>,
    inbox: Inbox,
}

impl<Host: MidiHost> Scanner<Host> {
    pub fn new(host: Host, name: &str, receive: Receive, inbox: &Inbox) -> Self {
        Self { host, name: name.to_owned(), receive, known: Vec::new(), inbox: inbox.clone() }
    }

    /// Closes the ports that have gone, and opens all that it can of the rest.
    pub fn scan(&mut self) -> Outcome<()> {
        let mut present = self.host.ports()?;
        present.retain(|port| has_part(&port.name, &self.name));
        self.known.retain(|(port, input)| {
            let stays = present.contains(port) && !input.as_ref().is_some_and(MidiInput::has_failed);
            if !stays && input.is_some() {
                self.inbox.warn(format_args!("MIDI from {} is lost for now", port.name));
            }
            stays
        });
        for port in present {
            let index = self.known.iter().position(|(known, _)| *known == port);
            if index.is_some_and(|index| self.known[index].1.is_some()) {
                continue;
            }
            let opened = self.host.open(&port, self.receive.clone());
            match (&opened, index) {
                (Ok(_), _) => self.inbox.say(format_args!("listening to MIDI from {}", port.name)),
                (Err(cause), None) => {
                    self.inbox.warn(format_args!("cannot listen to MIDI from {} for now: {cause}", port.name))
                }
                (Err(_), Some(_)) => {}
            }
            match index {
                Some(index) => self.known[index].1 = opened.ok(),
                None => self.known.push((port, opened.ok())),
            }
        }
        Ok(())
    }
}
