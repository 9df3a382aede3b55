//! MIDI clock and transport.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use wmidi::MidiMessage;

use crate::live::command::Command;
use crate::timeline::Project;

const TICKS_PER_BEAT: usize = 24;
/// The tempo is that of the last so many beats.
const BEATS_HEARD: usize = 4;
/// After so long with no tick, the tempo is measured afresh.
const PAUSE: Duration = Duration::from_millis(500);

#[derive(Default)]
pub(super) struct Clock {
    ticks: VecDeque<Instant>,
    /// In ticks since the song began.
    position: usize,
    /// Most senders go on ticking after Stop. That gives their tempo, but does not move the song.
    is_stopped: bool,
}

impl Clock {
    pub fn receive(&mut self, message: &MidiMessage, now: Instant) -> Vec<Command> {
        match *message {
            MidiMessage::TimingClock => self.tick(now),
            MidiMessage::Stop | MidiMessage::Continue => {
                self.is_stopped = *message == MidiMessage::Stop;
                vec![Command::Freeze(Some(self.is_stopped))]
            }
            MidiMessage::Start => {
                self.position = 0;
                self.is_stopped = false;
                vec![Command::SeekBeat(0.0), Command::Freeze(Some(false))]
            }
            MidiMessage::SongPositionPointer(sixteenths) => {
                self.position = usize::from(u16::from(sixteenths)) * TICKS_PER_BEAT / 4;
                vec![Command::SeekBeat(f64::from(u16::from(sixteenths)) / 4.0)]
            }
            _ => Vec::new(),
        }
    }

    fn tick(&mut self, now: Instant) -> Vec<Command> {
        if self.ticks.back().is_some_and(|&last| now - last > PAUSE) {
            self.ticks.clear();
        }
        self.ticks.drain(..self.ticks.len().saturating_sub(BEATS_HEARD * TICKS_PER_BEAT));
        self.ticks.push_back(now);
        let beats = (self.ticks.len() - 1) as f64 / TICKS_PER_BEAT as f64;
        let tempo = Project::TEMPO.check(60.0 * beats / (now - self.ticks[0]).as_secs_f64());
        let is_on_beat = self.position.is_multiple_of(TICKS_PER_BEAT);
        self.position += usize::from(!self.is_stopped);
        match tempo.ok().filter(|_| beats >= 1.0) {
            Some(tempo) if self.is_stopped => vec![Command::Tempo(tempo)],
            Some(tempo) if is_on_beat => vec![Command::Tempo(tempo), Command::Beat(now)],
            _ => Vec::new(),
        }
    }
}
