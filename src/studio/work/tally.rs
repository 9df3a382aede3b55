//! How much of a search is done, as its threads tell the window.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::task::Link;
use crate::render::Stopped;

/// The window is woken this many times in a whole search.
const STEPS: f64 = 50.0;

#[derive(Clone, Default)]
pub(crate) struct Tally(Arc<Mutex<f64>>);

impl Tally {
    /// From 0 to 1.
    pub fn done(&self) -> f64 {
        *self.lock()
    }

    pub(super) fn reset(&self) {
        *self.lock() = 0.0;
    }

    /// Gives whether the search is to go on.
    pub(super) fn add<T>(&self, share: f64, link: &Link<T>) -> Result<(), Stopped> {
        let mut done = self.lock();
        if (STEPS * *done).floor() != (STEPS * (*done + share)).floor() {
            link.wake();
        }
        *done += share;
        link.go_on()
    }

    fn lock(&self) -> MutexGuard<'_, f64> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
