//! The frames that wait to be written. When it is full the oldest is dropped, so a slow reader gets recent ones.
//!
//! A reader that was only held up for a moment is then owed frames. It gets repeats once it has caught up, so that the
//! stream does not fall behind a sound that goes with it.

use std::collections::VecDeque;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use crate::render::ScreenPixels;

/// Enough to ride out an encoder's key frame.
const CAPACITY: usize = 4;
const MOST_OWED: u64 = 60;

pub(super) struct Queued {
    /// `None` is black.
    pub picture: Option<ScreenPixels>,
    pub copies: u64,
}

#[derive(Default)]
pub(super) struct Queue {
    state: Mutex<State>,
    changed: Condvar,
}

#[derive(Default)]
struct State {
    frames: VecDeque<Queued>,
    is_closed: bool,
    owed: u64,
    written: u64,
    repaid: u64,
}

impl Queue {
    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn push(&self, frame: Queued) {
        let state = &mut *self.state();
        if state.frames.len() == CAPACITY
            && let Some(dropped) = state.frames.pop_front()
            // A reader that has yet to start is owed nothing.
            && state.written > 0
        {
            state.owed = (state.owed + dropped.copies).min(MOST_OWED);
        }
        state.frames.push_back(frame);
        self.changed.notify_one();
    }

    /// Waits for a frame. `None` once it is closed and empty.
    pub fn pop(&self) -> Option<Queued> {
        let waited =
            self.changed.wait_while(self.state(), |state| state.frames.is_empty() && !state.is_closed);
        waited.unwrap_or_else(PoisonError::into_inner).frames.pop_front()
    }

    pub fn close(&self) {
        self.state().is_closed = true;
        self.changed.notify_one();
    }

    /// Whether the last frame is to be written once more, in place of one that was dropped.
    pub fn repay(&self) -> bool {
        let state = &mut *self.state();
        let is_due = state.owed > 0 && state.frames.is_empty() && !state.is_closed;
        state.owed -= u64::from(is_due);
        state.repaid += u64::from(is_due);
        is_due
    }

    pub fn count_written(&self) {
        self.state().written += 1;
    }

    /// The frames that have been written, and how many of those were in place of dropped ones.
    pub fn counts(&self) -> [u64; 2] {
        let state = self.state();
        [state.written, state.repaid]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_oldest_frames_are_dropped_and_made_up_for_only_when_none_waits() {
        let queue = Queue::default();
        queue.count_written();
        (1..=6).for_each(|copies| queue.push(Queued { picture: None, copies }));
        for copies in 3..=6 {
            assert!(!queue.repay() && queue.pop().unwrap().copies == copies);
        }
        assert_eq!((0..10).filter(|_| queue.repay()).count(), 1 + 2);
        queue.close();
        assert!(queue.pop().is_none());
    }
}
