//! Keeps the system's usual output in step with a picture.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, OnceLock};
use std::time::Instant;

use super::AUDIO_HOSTS;
use super::playback::{Cue, PlaybackPosition, Record};
use super::reconnect::{Reconnecting, Status};
use crate::live::LiveError;
use crate::sound::Soundtrack;

/// A soundtrack, the second of it that should be heard, and its speed.
type Wanted<'a> = Option<(&'a Soundtrack, f64, f64)>;

#[derive(Default)]
pub(crate) struct Speaker {
    /// Opened when there is first something to hear.
    output: Option<Reconnecting>,
    was_lost: bool,
    cue: Arc<Mutex<Option<Cue>>>,
    /// The file, its checksum, and its samples once a thread has read them.
    loaded: Option<(PathBuf, u32, Arc<OnceLock<Record>>)>,
}

impl Speaker {
    /// Plays what is wanted now. It fails once each time that the output is lost.
    pub fn follow(&mut self, wanted: Wanted) -> Result<(), LiveError> {
        self.cue(wanted, Instant::now());
        self.news().last().transpose().map(drop)
    }

    /// Plays so that what is wanted is heard at a moment. With nothing it is silent.
    pub fn cue(&mut self, wanted: Wanted, at: Instant) {
        let cue = wanted.and_then(|(Soundtrack { file, analysis, .. }, second, speed)| {
            let fingerprint = analysis.as_ref()?.fingerprint;
            self.loaded.take_if(|(known, sum, _)| (&*known, *sum) != (file, fingerprint));
            let (.., record) =
                self.loaded.get_or_insert_with(|| (file.clone(), fingerprint, Record::load(file.clone())));
            Some(Cue { record: record.clone(), at, second, speed })
        });
        if cue.is_some() && self.output.is_none() {
            let shared = self.cue.clone();
            self.output = Some(Reconnecting::new(AUDIO_HOSTS, move |host| {
                let (cue, mut playback) = (shared.clone(), PlaybackPosition::default());
                host.play(Box::new(move |out, rate, heard_at| {
                    playback.play(cue.lock().ok().and_then(|cue| cue.clone()), out, rate, heard_at);
                }))
            }));
        }
        if let Ok(mut old) = self.cue.lock() {
            *old = cue;
        }
    }

    /// Each loss of the output, and a line for each return, since it was last asked.
    pub fn news(&mut self) -> impl Iterator<Item = Result<String, LiveError>> {
        let changes = self.output.iter().flat_map(|output| output.changes.try_iter());
        let was_lost = &mut self.was_lost;
        changes.filter_map(move |status| match status {
            Status::Open(name) => was_lost.then(|| Ok(format!("the sound is back, on {name}"))),
            Status::Lost(cause) => {
                *was_lost = true;
                Some(Err(LiveError(format!("the sound cannot be heard for now: {cause}"))))
            }
        })
    }
}
