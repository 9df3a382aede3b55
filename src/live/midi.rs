//! Turns MIDI's bytes into commands: controllers and notes by their bindings, and the clock.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::str::FromStr;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};
use wmidi::MidiMessage;

use super::LiveError;
use super::command::{Command, NAMES};
use super::inbox::Inbox;
use crate::formats::{JsonFile, WriteError, suggest};
use crate::formula::Catalog;
use crate::scene::{Genome, Limits, Param};
use crate::timeline::Project;

const TICKS_PER_BEAT: usize = 24;
/// The tempo is that of the last so many beats.
const BEATS_HEARD: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Control {
    Controller(u8),
    Note(u8),
}

/// What a control is to do.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct MidiTarget {
    /// A parameter's path, or a command's name.
    target: String,
    /// The values at the control's two ends, if not the usual ones.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    range: Option<[f64; 2]>,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum TargetError {
    #[error("expected a range such as 0.5..2")]
    Range,
    #[error("`{target}` is neither a parameter nor a command{hint}")]
    Unknown { target: String, hint: String },
}

impl FromStr for MidiTarget {
    type Err = TargetError;

    /// `TARGET` or `TARGET=LOW..HIGH`
    fn from_str(text: &str) -> Result<Self, TargetError> {
        let (target, range) =
            text.split_once('=').map_or((text, None), |(target, range)| (target, Some(range)));
        let ends = |range: &str| {
            let (low, high) = range.split_once("..")?;
            let [low, high] = [low, high].map(|end| Limits::ANY.check(end.parse().ok()?).ok());
            Some([low?, high?])
        };
        let range = range.map(|range| ends(range).ok_or(TargetError::Range)).transpose()?;
        // Only a project knows its own variations, effects and clips.
        let names = NAMES.iter().map(|(name, _)| *name).chain(Genome::FIELDS.iter().map(|field| field.path));
        if names.clone().all(|name| name != target)
            && Param::parse(target, &Catalog::default()).is_none()
            && !["xforms.", "effects.", "clips."].iter().any(|group| target.starts_with(group))
        {
            return Err(TargetError::Unknown { target: target.to_owned(), hint: suggest(target, names) });
        }
        Ok(Self { target: target.to_owned(), range })
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Binding {
    /// From 1.
    channel: u8,
    #[serde(flatten)]
    control: Control,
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
    /// The clock's last ticks, and how many have come since the song began.
    ticks: VecDeque<Instant>,
    count: usize,
    inbox: Inbox,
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
            ticks: VecDeque::new(),
            count: 0,
            inbox: inbox.clone(),
        };
        midi.ask();
        Ok(midi)
    }

    /// One whole message. Any that means nothing here is ignored.
    pub fn receive(&mut self, bytes: &[u8], now: Instant) {
        let post = |command| self.inbox.post(command);
        match MidiMessage::try_from(bytes) {
            Ok(MidiMessage::ControlChange(channel, controller, value)) => {
                self.moved(channel.number(), Control::Controller(controller.into()), value.into(), now)
            }
            Ok(MidiMessage::NoteOn(channel, note, velocity)) => {
                self.moved(channel.number(), Control::Note(note.into()), velocity.into(), now)
            }
            Ok(MidiMessage::NoteOff(channel, note, _)) => {
                self.moved(channel.number(), Control::Note(note.into()), 0, now)
            }
            Ok(MidiMessage::ProgramChange(_, program)) => post(Command::Scene(u8::from(program).into())),
            Ok(MidiMessage::TimingClock) => self.tick(now),
            Ok(MidiMessage::Stop) => post(Command::Freeze(Some(true))),
            Ok(MidiMessage::Continue) => post(Command::Freeze(Some(false))),
            Ok(MidiMessage::Start) => {
                [Command::SeekBeat(0.0), Command::Freeze(Some(false))].into_iter().for_each(post);
                self.count = 0;
            }
            Ok(MidiMessage::SongPositionPointer(sixteenths)) => {
                post(Command::SeekBeat(f64::from(u16::from(sixteenths)) / 4.0));
                self.count = usize::from(u16::from(sixteenths)) * TICKS_PER_BEAT / 4;
            }
            _ => {}
        }
    }

    fn tick(&mut self, now: Instant) {
        if self.ticks.back().is_some_and(|&last| now - last > Duration::from_millis(500)) {
            self.ticks.clear();
        }
        self.ticks.drain(..self.ticks.len().saturating_sub(BEATS_HEARD * TICKS_PER_BEAT));
        self.ticks.push_back(now);
        let beats = (self.ticks.len() - 1) as f64 / TICKS_PER_BEAT as f64;
        if self.count.is_multiple_of(TICKS_PER_BEAT) && beats >= 1.0 {
            let tempo = Project::TEMPO.check(60.0 * beats / (now - self.ticks[0]).as_secs_f64());
            tempo
                .into_iter()
                .flat_map(|tempo| [Command::Tempo(tempo), Command::Beat(now)])
                .for_each(|command| self.inbox.post(command));
        }
        self.count += 1;
    }

    fn moved(&mut self, channel: u8, control: Control, value: u8, now: Instant) {
        if !self.learnt.contains(&(channel, control))
            && let Some(action) = self.to_learn.pop_front()
        {
            self.learn(Binding { channel, control, action });
        }
        let share = f64::from(value) / 127.0;
        for Binding { action: MidiTarget { target, range }, .. } in
            self.bindings.iter().filter(|binding| (binding.channel, binding.control) == (channel, control))
        {
            let within = |[low, high]: [f64; 2]| low + share * (high - low);
            let command = match NAMES.iter().find(|(name, _)| name == target) {
                Some((_, usual)) => {
                    let ends = usual.map(|Limits(low, high)| range.unwrap_or([low, high]));
                    let pressed = matches!(control, Control::Note(_)) && value > 0 || value >= 64;
                    Command::named(target, Some(ends.map_or(pressed.into(), within)), now)
                }
                None => Ok(Some(range.map_or_else(
                    || Command::Turn(target.clone(), share),
                    |range| Command::Set(target.clone(), within(range)),
                ))),
            };
            match command {
                Ok(command) => {
                    if let Some(command) = command {
                        self.inbox.post(command);
                    }
                }
                Err(complaint) => self.inbox.complain(format_args!("MIDI: `{target}` {complaint}")),
            }
        }
    }

    /// It takes the place of what the control did, and of the control that the target had.
    fn learn(&mut self, new: Binding) {
        self.bindings.retain(|old| {
            (old.channel, old.control) != (new.channel, new.control) && old.action.target != new.action.target
        });
        let (kind, number) = match new.control {
            Control::Controller(number) => ("controller", number),
            Control::Note(number) => ("note", number),
        };
        self.inbox.say(format_args!(
            "MIDI: {kind} {number} on channel {} is now {}",
            new.channel, new.action.target
        ));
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
