//! `flamereel script`

use std::path::PathBuf;
use std::sync::Arc;

use super::device::Device;
use super::progress::catch_interrupt;
use super::{Failure, print, say};
use crate::formats::read_text;
use crate::render::Stopped;
use crate::script::{self, Host, Memory, Request, ScriptState};

/// Run a Rhai script. Call `help()` in a script to list the functions
#[derive(clap::Args)]
pub(super) struct Args {
    /// The script
    #[arg(value_name = "FILE.rhai")]
    file: PathBuf,
    #[command(flatten)]
    device: Device,
}

/// With whether Ctrl+C has been pressed.
struct Terminal<F>(F);

impl<F: Fn() -> bool + Send + Sync> Host for Terminal<F> {
    fn request(&self, request: Request) {
        match request {
            Request::Print(line) => drop(print(&line)),
            Request::Warn(line) => say(&format!("warning: {line}")),
            Request::Clear | Request::Reload => {}
        }
    }

    fn go_on(&self) -> Result<(), Stopped> {
        if (self.0)() { Err(Stopped) } else { Ok(()) }
    }
}

impl Args {
    pub fn run(self) -> Result<(), Failure> {
        self.device.choose_card()?;
        let (source, Device { backend, threads, .. }) = (read_text(&self.file)?, self.device);
        let state = ScriptState {
            project: ScriptState::blank(),
            frame: 0,
            figures: Vec::new(),
            backend,
            threads,
            folder: PathBuf::new(),
        };
        let ran = script::run(&source, state, &mut Memory::default(), Arc::new(Terminal(catch_interrupt())));
        ran.map(drop).map_err(|error| {
            Failure::Failed(format!(
                "{}:{}:{}: {}",
                self.file.display(),
                error.at.line,
                error.at.column,
                error.cause
            ))
        })
    }
}
