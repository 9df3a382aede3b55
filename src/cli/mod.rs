//! The command line. Each subcommand has a file.

mod convert;
mod info;
mod input;
mod output;
mod progress;
mod render;

use std::ffi::OsString;
use std::io::Write;
use std::process::ExitCode;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Parser, Subcommand};

use crate::scene::Named;

/// Animates fractal flames.
#[derive(Parser)]
#[command(name = "flamereel", version, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Render(render::Args),
    Info(info::Args),
    Convert(convert::Args),
}

/// Why a subcommand stopped.
enum Failure {
    /// The arguments make no sense together.
    Usage(String),
    Failed(String),
}

impl<E: std::error::Error> From<E> for Failure {
    fn from(error: E) -> Self {
        Self::Failed(error.to_string())
    }
}

/// Runs a command line, of which the first word is the program's name.
///
/// The exit code is 0 when it is done, 1 when it failed and 2 when the usage is wrong.
pub fn run<A: Into<OsString> + Clone>(args: impl IntoIterator<Item = A>) -> ExitCode {
    let outcome = match Cli::try_parse_from(args).map(|cli| cli.command) {
        Ok(Command::Render(args)) => args.run(),
        Ok(Command::Info(args)) => args.run(),
        Ok(Command::Convert(args)) => args.run(),
        Err(error) => {
            let _ = error.print();
            return ExitCode::from(error.exit_code() as u8);
        }
    };
    let (message, code) = match outcome {
        Ok(()) => return ExitCode::SUCCESS,
        Err(Failure::Failed(message)) => (message, 1),
        Err(Failure::Usage(message)) => (message, 2),
    };
    say(&format!("error: {message}"));
    ExitCode::from(code)
}

/// Writes a line to standard error. A closed one is no reason to abandon a render.
fn say(line: &str) {
    let _ = writeln!(std::io::stderr(), "{line}");
}

/// Writes a command's answer to standard output, which its reader may stop reading.
fn print(text: &str) -> Result<(), Failure> {
    match writeln!(std::io::stdout(), "{text}") {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}

/// Parses an argument that is one of `T`'s names.
fn choice<T: Named + Send + Sync>() -> impl TypedValueParser<Value = T> {
    let find =
        |name: String| T::NAMES.iter().find(|(known, _)| *known == name).map(|(_, choice)| *choice).ok_or("");
    PossibleValuesParser::new(T::NAMES.iter().map(|(name, _)| *name)).try_map(find)
}
