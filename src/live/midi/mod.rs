//! Turns MIDI's messages into commands: controllers and notes by their bindings, and the clock.

mod clock;
mod controls;
mod target;

use std::collections::VecDeque;
use std::path::PathBuf;
use std::time::Instant;

use serde::{Deserialize, Serialize};
use wmidi::{Channel, MidiMessage};

use self::clock::Clock;
use self::controls::{Control, Controllers, Move};
pub(crate) use self::target::MidiTarget;
use super::LiveError;
use super::command::Command;
use super::inbox::Inbox;
use crate::formats::{JsonFile, WriteError};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Binding {
    /// From 1.
    channel: u8,
    #[serde(flatten)]
    control: Control,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    has_14_bits: bool,
    #[serde(flatten)]
    action: MidiTarget,
}

#[derive(Serialize, Deserialize)]
struct Saved {
    bindings: Vec<Binding>,
}

impl JsonFile for Saved {
    const FORMAT: u32 = 1;
}

pub(super) struct Midi {
    file: Option<PathBuf>,
    bindings: Vec<Binding>,
    /// Each goes to the next control that is moved, but for those in `learnt`.
    to_learn: VecDeque<MidiTarget>,
    learnt: Vec<(u8, Control)>,
    channels: [Controllers; 16],
    clock: Clock,
    inbox: Inbox,
}

impl Binding {
    /// Whether a control is its own, or the low half of that.
    fn takes(&self, channel: u8, control: Control) -> bool {
        self.channel == channel
            && (self.control == control || self.has_14_bits && self.control.low_half() == Some(control))
    }
}

impl Midi {
    /// `file` keeps the bindings.
    pub fn new(file: Option<PathBuf>, to_learn: Vec<MidiTarget>, inbox: &Inbox) -> Result<Self, LiveError> {
        let load = |file: &PathBuf| {
            Saved::read_from(file).map_err(|error| LiveError(format!("{}: {error}", file.display())))
        };
        let bindings =
            file.as_ref().map(load).transpose()?.flatten().map_or(Vec::new(), |saved| saved.bindings);
        let midi = Self {
            file,
            bindings,
            to_learn: to_learn.into(),
            learnt: Vec::new(),
            channels: Default::default(),
            clock: Clock::default(),
            inbox: inbox.clone(),
        };
        midi.ask();
        Ok(midi)
    }

    /// One whole message. Any that means nothing here is ignored.
    pub fn receive(&mut self, bytes: &[u8], now: Instant) {
        match MidiMessage::try_from(bytes) {
            Ok(MidiMessage::ControlChange(channel, number, value)) => {
                for moved in
                    self.channels[usize::from(channel.index())].change(number.into(), value.into(), now)
                {
                    self.obey(channel, moved, now);
                }
            }
            Ok(MidiMessage::NoteOn(channel, note, velocity)) => {
                self.obey(channel, Move::of_note(note.into(), velocity.into()), now)
            }
            Ok(MidiMessage::NoteOff(channel, note, _)) => {
                self.obey(channel, Move::of_note(note.into(), 0), now)
            }
            Ok(MidiMessage::ProgramChange(_, program)) => {
                self.inbox.post(Command::Scene(u8::from(program).into()))
            }
            Ok(message) => self.clock.receive(&message, now).into_iter().for_each(|own| self.inbox.post(own)),
            Err(_) => {}
        }
    }

    fn obey(&mut self, channel: Channel, moved: Move, now: Instant) {
        let channel = channel.number();
        if moved.can_be_learnt {
            self.learn(channel, &moved);
        }
        for Binding { has_14_bits, action, .. } in
            self.bindings.iter().filter(|own| (own.channel, own.control) == (channel, moved.control))
        {
            if *has_14_bits || !moved.is_low_half {
                match action.command(&moved, *has_14_bits, now) {
                    Ok(Some(command)) => self.inbox.post(command),
                    Ok(None) => {}
                    Err(complaint) => {
                        self.inbox.complain(format_args!("MIDI: `{}` {complaint}", action.target))
                    }
                }
            }
        }
    }

    /// Gives a new control the next target. One whose other half has just been learnt is joined to that.
    fn learn(&mut self, channel: u8, &Move { control, is_paired, .. }: &Move) {
        let halves = Vec::from_iter([control].into_iter().chain(control.low_half().filter(|_| is_paired)));
        let is_learnt = |own: &&Binding| {
            self.learnt.contains(&(own.channel, own.control))
                && halves.iter().any(|&half| own.takes(channel, half))
        };
        let action = match self.bindings.iter().filter(is_learnt).collect::<Vec<_>>()[..] {
            [] => self.to_learn.pop_front(),
            [own] if is_paired && !own.has_14_bits => Some(own.action.clone()),
            _ => None,
        };
        if let Some(action) = action {
            self.bind(Binding { channel, control, has_14_bits: is_paired, action });
        }
    }

    /// It takes the place of what the control did, and of the control that the target had.
    fn bind(&mut self, new: Binding) {
        self.bindings.retain(|old| {
            !new.takes(old.channel, old.control)
                && !old.takes(new.channel, new.control)
                && old.action.target != new.action.target
        });
        let Binding { channel, control, action: MidiTarget { target, .. }, .. } = &new;
        let bits = if new.has_14_bits { ", with 14 bits" } else { "" };
        self.inbox.say(format_args!("MIDI: {control} on channel {channel} is now {target}{bits}"));
        self.learnt.push((new.channel, new.control));
        self.bindings.push(new);
        self.save().unwrap_or_else(|error| self.inbox.warn(error));
        self.ask();
    }

    fn ask(&self) {
        if let Some(action) = &self.to_learn.front() {
            self.inbox.say(format_args!("MIDI: move the control for {}", action.target));
        }
    }

    fn save(&self) -> Result<(), WriteError> {
        self.file.iter().try_for_each(|file| Saved { bindings: self.bindings.clone() }.write_to(file))
    }
}
