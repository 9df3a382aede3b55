//! `flamereel [FILE]`

use std::path::PathBuf;

use clap::CommandFactory;

use super::device::Device;
use super::{Cli, Failure};
use crate::formats::suggest;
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
        let is_word = |file: &&PathBuf| file.extension().is_none() && file.components().count() == 1;
        if let Some(word) = self.file.as_ref().filter(is_word).filter(|file| !file.exists()) {
            let (word, cli) = (word.to_string_lossy(), Cli::command());
            let hint = suggest(&word, cli.get_subcommands().map(clap::Command::get_name));
            return Err(Failure::Usage(format!("there is no command or file `{word}`{hint}")));
        }
        let Device { backend, threads } = self.device;
        Ok(studio::run(Options { file: self.file, backend, threads, scale: self.scale })?)
    }
}
