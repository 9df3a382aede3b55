//! `flamereel completions`, `man` and `desktop-entry`: what makes the program at home on a system.

use std::path::{Path, PathBuf};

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
        print(desktop_entry(&std::env::current_exe()?).trim_end())
    }
}

/// It names the program by its whole path, since a desktop's PATH seldom has the folder that cargo installs into.
fn desktop_entry(program: &Path) -> String {
    let quoted = |c: char| match c {
        '"' | '`' | '$' | '\\' => format!("\\{c}"),
        '%' => "%%".to_owned(),
        _ => c.to_string(),
    };
    let escaped = |value: &str| value.replace('\\', "\\\\").replace('\n', "\\n");
    let word: String = program.to_string_lossy().chars().map(quoted).collect();
    let icon = program.with_file_name("flamereel.png");
    let line = |line: &str| match line.split_once('=') {
        Some(("Exec", _)) => format!("Exec=\"{}\" %f\n", escaped(&word)),
        Some(("Icon", _)) if icon.is_file() => format!("Icon={}\n", escaped(&icon.to_string_lossy())),
        _ => format!("{line}\n"),
    };
    include_str!("../../assets/flamereel.desktop").lines().map(line).collect()
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn the_entry_names_the_program_and_an_icon_beside_it() {
        let entry = desktop_entry(Path::new(r"/a $b\ 1%/flamereel"));
        assert!(entry.contains(r#"Exec="/a \\$b\\\\ 1%%/flamereel" %f"#), "{entry}");
        assert!(entry.contains("\nIcon=applications-graphics\n"), "{entry}");

        let folder = tempfile::tempdir().unwrap();
        let icon = folder.path().join("flamereel.png");
        std::fs::write(&icon, "").unwrap();
        let entry = desktop_entry(&folder.path().join("flamereel"));
        assert!(entry.contains(&format!("\nIcon={}\n", icon.display())), "{entry}");
    }
}
