//! Hands out a job's frames to the threads that render them, and lets them be written only in order.
//!
//! A later frame can be finished before an earlier one. If it were written at once, a render that is stopped could
//! leave a gap, and the frames so far could not be encoded.

use std::collections::VecDeque;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

pub(super) struct Queue<'a> {
    state: Mutex<State<'a>>,
    changed: Condvar,
}

struct State<'a> {
    /// The frames that nobody has begun, in rising order.
    remaining: Box<dyn Iterator<Item = u32> + Send + 'a>,
    /// The frames that are begun and not complete, in the same order.
    begun: VecDeque<u32>,
    /// The earliest of those that will never be complete.
    abandoned: Option<u32>,
}

impl<'a> Queue<'a> {
    pub fn new(frames: impl Iterator<Item = u32> + Send + 'a) -> Self {
        let state = State { remaining: Box::new(frames), begun: VecDeque::new(), abandoned: None };
        Self { state: Mutex::new(state), changed: Condvar::new() }
    }

    fn state(&self) -> MutexGuard<'_, State<'a>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn next(&self) -> Option<Claim<'_, 'a>> {
        let mut state = self.state();
        let frame = state.remaining.next()?;
        state.begun.push_back(frame);
        Some(Claim { frame, queue: self })
    }

    /// Hands out no more frames.
    pub fn close(&self) {
        self.state().remaining = Box::new(std::iter::empty());
    }
}

/// A frame that one thread is rendering. To drop it before [`Self::complete`] is to abandon the frame.
pub(super) struct Claim<'q, 'a> {
    pub frame: u32,
    queue: &'q Queue<'a>,
}

impl Claim<'_, '_> {
    /// Waits until every earlier frame is complete. Gives `false` if one of them is abandoned instead.
    pub fn wait_for_earlier(&self) -> bool {
        let is_first = |state: &State| state.begun.front() == Some(&self.frame);
        let waited = self.queue.changed.wait_while(self.queue.state(), |state| {
            !is_first(state) && state.abandoned.is_none_or(|abandoned| abandoned > self.frame)
        });
        is_first(&waited.unwrap_or_else(PoisonError::into_inner))
    }

    /// Says that stopping the render can no longer keep this frame from being written.
    pub fn complete(&self) {
        self.queue.state().begun.retain(|&frame| frame != self.frame);
        self.queue.changed.notify_all();
    }
}

impl Drop for Claim<'_, '_> {
    fn drop(&mut self) {
        let mut state = self.queue.state();
        if state.begun.contains(&self.frame) {
            state.abandoned = Some(state.abandoned.map_or(self.frame, |other| other.min(self.frame)));
            self.queue.changed.notify_all();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each of four frames has a thread, and the last begins first.
    #[test]
    fn the_frames_before_an_abandoned_one_are_written_in_order_and_none_after_it() {
        for abandoned in 0..=4 {
            let (queue, written) = (Queue::new(0..4), Mutex::new(Vec::new()));
            let claims = Vec::from_iter(std::iter::from_fn(|| queue.next()));
            std::thread::scope(|scope| {
                for claim in claims.into_iter().rev() {
                    let written = &written;
                    scope.spawn(move || {
                        if claim.frame != abandoned && claim.wait_for_earlier() {
                            written.lock().unwrap().push(claim.frame);
                            claim.complete();
                        }
                    });
                }
            });
            assert_eq!(written.into_inner().unwrap(), Vec::from_iter(0..abandoned));
        }
    }
}
