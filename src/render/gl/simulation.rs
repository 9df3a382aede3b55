//! For tests: the ways in which a real card fails, and a record of what was asked of it.

use std::cell::Cell;

use crate::render::error::GlError;

#[derive(Clone, Default)]
pub(in crate::render) struct Faults {
    /// The bytes of the largest buffer or texture that there is room for.
    pub room: Option<usize>,
    /// A shader with this in its source is made one that the driver rejects.
    pub rejects: Option<&'static str>,
    /// The checks for errors that pass before the card is reset.
    pub life: Cell<Option<u32>>,
}

impl Faults {
    pub(super) fn spoil(&self, source: String) -> String {
        if self.rejects.is_some_and(|text| source.contains(text)) { source + "\nnonsense;" } else { source }
    }

    pub(super) fn allocate(&self, bytes: usize) -> Result<(), GlError> {
        if self.room.is_some_and(|room| bytes > room) { Err(GlError::OutOfMemory) } else { Ok(()) }
    }

    pub(super) fn check(&self) -> Result<(), GlError> {
        let left = self.life.get().map(|life| life.checked_sub(1).ok_or(GlError::Lost)).transpose()?;
        self.life.set(left);
        Ok(())
    }
}

#[derive(Default)]
pub(super) struct Trace {
    /// The source of each shader that the context's own thread compiled.
    pub compiled: Vec<String>,
    /// The steps of each dispatch that went through a queue.
    pub dispatches: Vec<u64>,
    /// For all the work so far.
    pub waits: usize,
    pub barriers: usize,
}
