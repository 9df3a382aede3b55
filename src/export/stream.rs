//! Sends frames down a pipe, as Y4M.

use std::collections::BTreeMap;
use std::io::Write;
use std::sync::{Mutex, PoisonError};

use super::error::ExportError;
use super::input::Input;
use super::watch::Watch;
use super::y4m::Y4m;

/// Writes frames that are rendered already.
pub(super) fn write(mut out: impl Write, input: &Input, watch: &dyn Watch) -> Result<(), ExportError> {
    let (y4m, mut frame) = (Y4m::of(input.layout(), input.timing.kept_rate()), Vec::new());
    out.write_all(y4m.header().as_bytes()).map_err(ExportError::Pipe)?;
    input.for_each(watch, |samples| {
        y4m.frame(&samples, &mut frame);
        out.write_all(&frame).map_err(ExportError::Pipe)
    })?;
    out.flush().map_err(ExportError::Pipe)
}

/// Takes frames as threads finish them, and writes them in order.
pub(super) struct Stream {
    y4m: Y4m,
    state: Mutex<Waiting>,
}

struct Waiting {
    out: Box<dyn Write + Send>,
    /// The place of the frame that is due, counting from 0, and those that came before their turn.
    due: u32,
    early: BTreeMap<u32, Vec<u8>>,
}

impl Stream {
    pub fn start(y4m: Y4m, mut out: impl Write + Send + 'static) -> Result<Self, ExportError> {
        out.write_all(y4m.header().as_bytes()).and_then(|()| out.flush()).map_err(ExportError::Pipe)?;
        Ok(Self { y4m, state: Mutex::new(Waiting { out: Box::new(out), due: 0, early: BTreeMap::new() }) })
    }

    /// It waits while the reader does.
    pub fn put(&self, place: u32, samples: &[u8]) -> Result<(), ExportError> {
        let mut frame = Vec::new();
        self.y4m.frame(samples, &mut frame);
        let Waiting { out, due, early } = &mut *self.state.lock().unwrap_or_else(PoisonError::into_inner);
        early.insert(place, frame);
        while let Some(frame) = early.remove(due) {
            out.write_all(&frame).and_then(|()| out.flush()).map_err(ExportError::Pipe)?;
            *due += 1;
        }
        Ok(())
    }
}
