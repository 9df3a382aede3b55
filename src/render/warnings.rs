//! What the user should know of a graphics card that has failed, though the render goes on.
//!
//! Renderers work on many threads, for an export, the viewport or a show, and a card fails for them all. So they
//! leave their warnings in one place, and the command, the studio or the show takes them from there.

use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};

use super::error::GlError;

/// A card that rejects every shader of an endless show has made its point by then.
const MOST: usize = 8;

#[derive(Clone, Default)]
pub(crate) struct CardWarnings(Arc<Mutex<Contents>>);

#[derive(Default)]
struct Contents {
    all: Vec<String>,
    taken: usize,
}

impl CardWarnings {
    /// Those of every renderer that a [`super::Backend`] opens.
    pub fn shared() -> &'static Self {
        static SHARED: LazyLock<CardWarnings> = LazyLock::new(CardWarnings::default);
        &SHARED
    }

    fn contents(&self) -> MutexGuard<'_, Contents> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Each is given once.
    pub(super) fn add(&self, warning: String) {
        let all = &mut self.contents().all;
        if all.len() < MOST && !all.contains(&warning) {
            all.push(warning);
        }
    }

    /// Says that the CPU takes over from `card`: for the scenes that cause this error, or else for good.
    pub(super) fn add_fallback(&self, card: &str, error: &GlError) {
        let frames = if error.is_of_one_scene() { "the frames that need it" } else { "the rest" };
        self.add(format!("{card} {error}, so the CPU renders {frames}"));
    }

    /// Those that are new since the last time.
    pub fn take(&self) -> Vec<String> {
        let Contents { all, taken } = &mut *self.contents();
        all[std::mem::replace(taken, all.len())..].to_vec()
    }
}
