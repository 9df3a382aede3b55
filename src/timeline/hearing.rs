//! The levels of a soundtrack, as modulators follow them.

use std::sync::{Arc, Mutex, PoisonError};

use crate::sound::{Analysis, Envelope, Follower};

/// The level of a follower that was made for so many frames a second.
pub(crate) type Listener<'a> = &'a (dyn Fn(Follower, f64) -> f64 + Sync);

/// Each is made when it is first needed, and serves every clip.
pub(super) struct Envelopes {
    analysis: Arc<Analysis>,
    known: Mutex<Vec<((Follower, f64), Envelope)>>,
}

impl Envelopes {
    pub fn new(analysis: Arc<Analysis>) -> Self {
        Self { analysis, known: Mutex::default() }
    }
}

/// What is heard at a moment.
#[derive(Clone, Copy)]
pub(super) enum Hearing<'a> {
    /// With the second of the file.
    File(&'a Envelopes, f64),
    Live(Listener<'a>),
}

impl Hearing<'_> {
    pub fn level(self, follower: Follower, fps: f64) -> f64 {
        let (Envelopes { analysis, known }, second) = match self {
            Self::File(envelopes, second) => (envelopes, second),
            Self::Live(listener) => return listener(follower, fps),
        };
        let mut known = known.lock().unwrap_or_else(PoisonError::into_inner);
        let index = known.iter().position(|(own, _)| *own == (follower, fps)).unwrap_or_else(|| {
            known.push(((follower, fps), Envelope::new(analysis, follower.start(fps))));
            known.len() - 1
        });
        known[index].1.at(second)
    }
}
