//! `flamereel [FILE]`

use std::path::PathBuf;

use super::Failure;
use super::device::Device;
use crate::studio::{self, Options, Settings};

#[derive(clap::Args)]
pub(super) struct Args {
    /// A project, or flame XML, to open in the studio
    file: Option<PathBuf>,
    #[command(flatten)]
    device: Device,
    /// The size of the interface, in place of the system's display scale
    #[arg(long, value_name = "FACTOR", value_parser = |text: &str| super::number("scale", text, Settings::SCALE))]
    scale: Option<f64>,
}

impl Args {
    pub fn run(self) -> Result<(), Failure> {
        super::refuse_mistyped_command(self.file.as_deref())?;
        self.device.choose_card_for_window()?;
        let Device { backend, threads, .. } = self.device;
        let run = || studio::run(Options { file: self.file, backend, threads, scale: self.scale });
        #[cfg(windows)]
        let run = || crate::display::console::run_detached(run);
        Ok(run()?)
    }
}
