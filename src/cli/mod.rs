//! The command line. Each subcommand has a file.

mod animate;
mod breed;
mod check;
mod convert;
mod device;
mod devices;
mod dimension;
mod doctor;
mod encode;
mod encoding;
mod estimate;
mod example;
mod export;
mod farm;
mod flames;
mod info;
mod input;
mod integration;
#[cfg(not(feature = "studio"))]
mod no_studio;
mod output;
mod palettes;
#[cfg(feature = "studio")]
mod play;
mod preset;
mod progress;
mod render;
mod script;
mod sequence;
#[cfg(feature = "studio")]
mod studio;
#[cfg(feature = "training")]
mod training_set;
mod variations;

use std::ffi::OsString;
use std::io::Write;
use std::path::Path;
use std::process::ExitCode;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{CommandFactory, Parser, Subcommand};

#[cfg(not(feature = "studio"))]
use self::no_studio::{play, studio};
use crate::formats::suggest;
use crate::render::CardWarnings;
use crate::scene::{Limits, Named, ValueError};
use crate::timeline::Timeline;

/// Animates fractal flames. With no command, it opens the studio.
#[derive(Parser)]
#[command(name = "flamereel", version, max_term_width = 100, args_conflicts_with_subcommands = true)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    studio: studio::Args,
}

#[derive(Subcommand)]
enum Command {
    Render(render::Args),
    Encode(encode::Args),
    Farm(farm::Args),
    Play(play::Args),
    Info(info::Args),
    Convert(convert::Args),
    Animate(animate::Args),
    Sequence(sequence::Args),
    Check(check::Args),
    Dimension(dimension::Args),
    Script(script::Args),
    Random(breed::Random),
    Mutate(breed::Mutate),
    Cross(breed::Cross),
    Example(example::Args),
    Palettes(palettes::Args),
    Variations(variations::Args),
    Devices(devices::Args),
    Doctor(doctor::Args),
    Completions(integration::Completions),
    Man(integration::Manual),
    DesktopEntry(integration::DesktopEntry),
    #[cfg(feature = "training")]
    TrainingSet(training_set::Args),
}

impl Command {
    fn run(self) -> Result<(), Failure> {
        match self {
            Self::Render(args) => args.run(),
            Self::Encode(args) => args.run(),
            Self::Farm(args) => args.run(),
            Self::Play(args) => args.run(),
            Self::Devices(args) => args.run(),
            Self::Doctor(args) => args.run(),
            Self::Info(args) => args.run(),
            Self::Convert(args) => args.run(),
            Self::Animate(args) => args.run(),
            Self::Sequence(args) => args.run(),
            Self::Check(args) => args.run(),
            Self::Dimension(args) => args.run(),
            Self::Script(args) => args.run(),
            Self::Random(args) => args.run(),
            Self::Mutate(args) => args.run(),
            Self::Cross(args) => args.run(),
            Self::Example(args) => args.run(),
            Self::Completions(args) => args.run(),
            Self::Man(args) => args.run(),
            Self::DesktopEntry(args) => args.run(),
            Self::Palettes(args) => args.run(),
            Self::Variations(args) => args.run(),
            #[cfg(feature = "training")]
            Self::TrainingSet(args) => args.run(),
        }
    }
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
    let outcome = match Cli::try_parse_from(args) {
        Ok(Cli { command: Some(command), .. }) => command.run(),
        Ok(Cli { command: None, studio }) => studio.run(),
        Err(error) => {
            let _ = error.print();
            return ExitCode::from(error.exit_code() as u8);
        }
    };
    let _ = warn(CardWarnings::shared().take(), false);
    let (message, code) = match outcome {
        Ok(()) => return ExitCode::SUCCESS,
        Err(Failure::Failed(message)) => (message, 1),
        Err(Failure::Usage(message)) => (message, 2),
    };
    say(&format!("error: {message}"));
    ExitCode::from(code)
}

/// A first word that is neither a command nor a file is more likely a slip than a new file's name.
fn refuse_mistyped_command(file: Option<&Path>) -> Result<(), Failure> {
    let is_word = |file: &&Path| file.extension().is_none() && file.components().count() == 1;
    let Some(word) = file.filter(is_word).filter(|file| !file.exists()) else { return Ok(()) };
    let (word, cli) = (word.to_string_lossy(), Cli::command());
    let hint = suggest(&word, cli.get_subcommands().map(clap::Command::get_name));
    Err(Failure::Usage(format!("there is no command or file `{word}`{hint}")))
}

/// Writes a line to standard error. A closed one is no reason to abandon a render.
fn say(line: &str) {
    let _ = writeln!(std::io::stderr(), "{line}");
}

/// "1 frame", "2 frames".
fn counted(count: u64, thing: &str) -> String {
    format!("{count} {thing}{}", if count == 1 { "" } else { "s" })
}

/// With `strict`, any warning is a failure.
fn warn(warnings: impl IntoIterator<Item = String>, strict: bool) -> Result<(), Failure> {
    let count = warnings.into_iter().inspect(|warning| say(&format!("warning: {warning}"))).count();
    if strict && count > 0 { Err(Failure::Failed("stopped by --strict".to_owned())) } else { Ok(()) }
}

/// Writes a command's answer to standard output, which its reader may stop reading.
fn print(text: &str) -> Result<(), Failure> {
    match writeln!(std::io::stdout(), "{text}") {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}

/// Why an argument cannot be read.
#[derive(Debug, thiserror::Error)]
enum ArgumentError {
    #[error("expected {0}")]
    Expected(&'static str),
    /// With what the value is of.
    #[error("the {0} {1}")]
    Value(&'static str, ValueError),
}

/// Parses an argument that is a number. `what` names it in a complaint.
fn number(what: &'static str, text: &str, limits: Limits) -> Result<f64, ArgumentError> {
    let number = text.parse().map_err(|_| ArgumentError::Expected("a number"))?;
    limits.check(number).map_err(|complaint| ArgumentError::Value(what, complaint))
}

/// In frames.
fn time(text: &str) -> Result<f64, ArgumentError> {
    number("time", text, Timeline::TIME)
}

/// Parses an argument that is one of `T`'s names.
fn choice<T: Named + Send + Sync>() -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(T::names())
        .try_map(|name: String| T::named(&name).ok_or(ArgumentError::Expected("a choice")))
}
