//! Where a project's beats fall, and cutting to them.

use super::clip::{Clip, Edge};
use super::error::TimelineError;
use super::project::Project;
use super::scene_timeline::Timeline;
use crate::scene::Name;

/// In frames.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Beats {
    /// The time of beat 0.
    pub first: f64,
    pub period: f64,
}

impl Beats {
    pub fn time_of(self, beat: f64) -> f64 {
        self.first + beat * self.period
    }

    pub fn beat_at(self, time: f64) -> f64 {
        (time - self.first) / self.period
    }
}

impl Project {
    /// They count from the sound's first beat, if that is known, or else from frame 0.
    pub fn beats(&self) -> Option<Beats> {
        let first = self.audio.as_ref().and_then(|audio| Some((audio.first_beat? - audio.start) * self.fps));
        Some(Beats { first: first.unwrap_or(0.0), period: self.frames_per_beat()? })
    }

    /// The frames of a new clip or loop: the usual length, or with a tempo the whole bars that are nearest to it.
    pub fn usual_length(&self) -> u32 {
        let bars =
            |beat: f64| (f64::from(Timeline::USUAL_LENGTH) / (4.0 * beat)).round().max(1.0) * 4.0 * beat;
        self.frames_per_beat().map_or(Timeline::USUAL_LENGTH, |beat| (bars(beat).round() as u32).max(1))
    }

    /// Lays clips one after another on a row from `start`, with each cut on the frame nearest to every `every`th beat.
    /// With an `end`, they come round again until then. Gives their names.
    pub fn cut_on_beats(
        &mut self,
        clips: &[Clip],
        row: u32,
        (start, end): (f64, Option<f64>),
        every: f64,
    ) -> Result<Vec<Name>, TimelineError> {
        let beats = self.beats().ok_or(TimelineError::NoBeats)?;
        // The first clip takes in what comes before the first beat.
        let first = beats.beat_at(start).round().max(0.0);
        let (mut laid, mut from) = (Vec::<Clip>::new(), start);
        let count = if end.is_some() { super::Clips::MOST + 1 } else { clips.len() };
        for (clip, number) in clips.iter().cycle().take(count).zip(1..) {
            let cut = beats.time_of(first + every * f64::from(number)).round().max(from + 1.0);
            // A last clip of less than a beat would be a flash.
            let to =
                end.filter(|end| cut + beats.period.min(every * beats.period) / 2.0 > *end).unwrap_or(cut);
            if to < from + 1.0 {
                break;
            }
            let is_taken = |name: &str| {
                self.clips.named(name).is_some() || laid.iter().any(|clip| clip.name.as_str() == name)
            };
            let name = Name::free(clip.name.as_str(), "clip", is_taken);
            let mut clip = Clip { name, row, start: from, ..clip.clone() };
            clip.trim(Edge::End, to, self.fps);
            laid.push(clip);
            from = to;
        }
        let names = laid.iter().map(|clip| clip.name.clone()).collect();
        self.arrange(|list| {
            let is_later = |clip: &Clip| clip.row == row && clip.start >= start;
            let overlap =
                list.iter().filter(|clip| is_later(clip)).map(|clip| from - clip.start).fold(0.0, f64::max);
            list.iter_mut().filter(|clip| is_later(clip)).for_each(|clip| clip.start += overlap);
            list.extend(laid);
        })?;
        Ok(names)
    }
}
