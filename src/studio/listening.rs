//! The project's sound: loading it, finding its beat, and tapping along.

use std::path::Path;
use std::time::Instant;

use super::action::Action;
use super::desk::Desk;
use super::document::ProjectEdit;
use crate::formats::audio;
use crate::sound::Beat;

/// The taps that it takes to set a tempo, the most that count, and the seconds after which one starts afresh.
const LEAST_TAPS: usize = 4;
const MOST_TAPS: usize = 16;
const PAUSE: f64 = 2.0;

fn describe(Beat { tempo, first }: Beat) -> String {
    format!("{tempo} beats a minute, from {first:.2} s. If that is wrong, play it and tap T on the beat.")
}

impl Desk {
    /// A project that has a tempo of its own keeps it.
    pub fn open_sound(&mut self, path: &Path) {
        let Some(soundtrack) = self.notices.unless_failed(audio::soundtrack(path)) else { return };
        self.notices.warn(audio::damage_warning(&soundtrack));
        self.editor.leave();
        let project = self.editor.whole();
        let has_own =
            project.tempo.is_some() && project.audio.as_ref().is_none_or(|old| old.first_beat.is_none());
        let beat = soundtrack.analysis.as_ref().and_then(|analysis| analysis.beat());
        self.edit(ProjectEdit::LoadSound(soundtrack, beat.filter(|_| !has_own)));
        self.actions.push(Action::FitTimeline);
        self.notices.say(match beat {
            Some(beat) if has_own => format!(
                "Loaded the sound. The project keeps its tempo; Find the tempo takes the sound's {}.",
                beat.tempo
            ),
            Some(beat) => format!("Loaded the sound: {}", describe(beat)),
            None => {
                "Loaded the sound. No steady beat was found: play it and tap T to give it one.".to_owned()
            }
        });
    }

    pub fn find_tempo(&mut self) {
        match self.editor.whole().audio.as_ref().and_then(|audio| audio.analysis.as_ref()?.beat()) {
            Some(beat) => self.set_beat(beat),
            None => self.notices.say("No steady beat was found. Play the sound and tap T on the beat."),
        }
    }

    /// `now` is in seconds of any clock. With a sound, the first tap starts it playing.
    pub fn tap(&mut self, now: f64) {
        let project = self.editor.project().clone();
        let second = match (&project.audio, self.transport.position(Instant::now(), project.fps)) {
            (Some(audio), Some(frame)) => audio.second(frame, project.fps),
            (Some(_), None) => {
                self.transport.play(&self.editor);
                return self.notices.say("Now tap on the beat.");
            }
            (None, _) => now,
        };
        if self.taps.last().is_some_and(|last| !(0.0..PAUSE).contains(&(second - last))) {
            self.taps.clear();
        }
        self.taps.drain(..self.taps.len().saturating_sub(MOST_TAPS - 1));
        self.taps.push(second);
        let analysis = project.audio.as_ref().and_then(|audio| audio.analysis.as_ref());
        match Beat::of_taps(&self.taps).filter(|_| self.taps.len() >= LEAST_TAPS) {
            Some(tapped) => {
                self.set_beat(analysis.map_or(tapped, |analysis| analysis.beat_near(tapped, second)))
            }
            None => self.notices.say(format!("Tap {} of {LEAST_TAPS}.", self.taps.len().min(LEAST_TAPS))),
        }
    }

    fn set_beat(&mut self, beat: Beat) {
        self.edit(ProjectEdit::Beat(beat));
        let has_sound = self.editor.whole().audio.is_some();
        self.notices.say(if has_sound { describe(beat) } else { format!("{} beats a minute.", beat.tempo) });
    }
}
