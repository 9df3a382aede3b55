//! `flamereel completions`, `man` and `desktop-entry`: what makes the program at home on a system.

use std::path::PathBuf;

use clap::CommandFactory;
use clap_complete::Shell;
use clap_mangen::Man;

use super::{Cli, Failure, print};
use crate::formats::WriteError;

/// Print the completions for a shell
#[derive(clap::Args)]
pub(super) struct Completions {
    shell: Shell,
}

impl Completions {
    pub fn run(self) -> Result<(), Failure> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "flamereel", &mut script);
        print(String::from_utf8_lossy(&script).trim_end())
    }
}

/// Print the man page, or write a page for each command
#[derive(clap::Args)]
pub(super) struct Manual {
    /// The folder for all the pages, such as ~/.local/share/man/man1
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
}

impl Manual {
    pub fn run(self) -> Result<(), Failure> {
        let Some(folder) = self.output else {
            let mut page = Vec::new();
            Man::new(Cli::command().disable_help_subcommand(true)).render(&mut page)?;
            return print(String::from_utf8_lossy(&page).trim_end());
        };
        let written =
            std::fs::create_dir_all(&folder).and_then(|()| clap_mangen::generate_to(Cli::command(), &folder));
        Ok(written.map_err(WriteError::of(&folder))?)
    }
}

/// Print the entry for a Linux desktop's menu
#[derive(clap::Args)]
pub(super) struct DesktopEntry {}

impl DesktopEntry {
    pub fn run(self) -> Result<(), Failure> {
        // A desktop's PATH seldom has the folder that cargo installs into.
        let program = std::env::current_exe()?;
        let escaped = |c: char| match c {
            '"' | '`' | '$' => format!("\\\\{c}"),
            '\\' => "\\".repeat(4),
            '%' => "%%".to_owned(),
            '\n' => "\\n".to_owned(),
            _ => c.to_string(),
        };
        let exec = format!("Exec=\"{}\"", program.to_string_lossy().chars().map(escaped).collect::<String>());
        print(include_str!("../../assets/flamereel.desktop").replace("Exec=flamereel", &exec).trim_end())
    }
}
