//! Runs an installed ffmpeg, which is started without a shell and fed raw frames.

use std::env;
use std::ffi::OsString;
use std::io::{self, Read, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};

use super::error::ExportError;
use super::images::Layout;
use super::input::Input;
use super::watch::Watch;
use crate::formats::WriteError;
use crate::output::Depth;

/// The installed ffmpeg, which says nothing but its errors.
pub(crate) fn ffmpeg() -> Command {
    let mut command = Command::new(program());
    // SVT-AV1 has a log of its own.
    command.env("SVT_LOG", "1").args(["-hide_banner", "-loglevel", "error"]);
    #[cfg(windows)]
    std::os::windows::process::CommandExt::creation_flags(&mut command, creation_flags());
    command
}

/// Without this, Windows opens a console for ffmpeg when flamereel has none.
#[cfg(windows)]
pub(crate) fn creation_flags() -> u32 {
    let has_console = io::IsTerminal::is_terminal(&io::stderr());
    if has_console { 0 } else { windows_sys::Win32::System::Threading::CREATE_NO_WINDOW }
}

/// The one that `FLAMEREEL_FFMPEG` names, or else the one beside this program, or else the system's.
fn program() -> OsString {
    if let Some(named) = env::var_os("FLAMEREEL_FFMPEG") {
        return named;
    }
    let name = format!("ffmpeg{}", env::consts::EXE_SUFFIX);
    let mut places = Vec::from_iter(env::current_exe().map(|own| own.with_file_name(&name)));
    // An app that the Finder starts does not have the folders of Homebrew and MacPorts on its path.
    let is_on_path = || {
        env::split_paths(&env::var_os("PATH").unwrap_or_default()).any(|folder| folder.join(&name).is_file())
    };
    if cfg!(target_os = "macos") && !is_on_path() {
        places.extend(
            ["/opt/homebrew/bin", "/usr/local/bin", "/opt/local/bin"]
                .map(|folder| Path::new(folder).join(&name)),
        );
    }
    places.into_iter().find(|place| place.is_file()).map_or(name.into(), OsString::from)
}

/// So written, no name is taken for an option or an address.
pub(super) fn argument(file: &Path) -> io::Result<OsString> {
    Ok(OsString::from_iter(["file:".into(), std::path::absolute(file)?.into_os_string()]))
}

fn cannot_start(what: &str, error: io::Error) -> ExportError {
    ExportError::Encoder(format!(
        "{what} needs ffmpeg, which cannot be started: {error}; install it, or name it in FLAMEREEL_FFMPEG"
    ))
}

/// The names in one of ffmpeg's lists.
pub(super) struct Listing {
    kind: &'static str,
    text: String,
}

impl Listing {
    /// `kind` is "encoder" or "muxer". `what` needs it, should ffmpeg be missing.
    pub fn of(kind: &'static str, what: &str) -> Result<Self, ExportError> {
        let listed = ffmpeg().arg(format!("-{kind}s")).stdin(Stdio::null()).output();
        let text = listed.map_err(|error| cannot_start(what, error))?.stdout;
        Ok(Self { kind, text: String::from_utf8_lossy(&text).into_owned() })
    }

    /// The first of these that it has.
    pub fn any_of(&self, names: &[&'static str]) -> Result<&'static str, ExportError> {
        let has = |name: &&str| self.text.lines().any(|line| line.split_whitespace().nth(1) == Some(name));
        names.iter().copied().find(has).ok_or_else(|| {
            ExportError::Encoder(format!(
                "this ffmpeg lacks the {} {}; install a full build, or choose another format",
                self.kind,
                names.join(" or ")
            ))
        })
    }
}

/// A command that takes the frames as its first input.
pub(super) fn reading(input: &Input) -> Command {
    let Layout { size, depth, alpha } = input.layout();
    let raw = match (depth, alpha) {
        (Depth::Eight, false) => "rgb24",
        (Depth::Eight, true) => "rgba",
        (Depth::Sixteen, false) => "rgb48be",
        (Depth::Sixteen, true) => "rgba64be",
    };
    let rate = input.timing.kept_rate();
    let options =
        format!("-xerror -y -f rawvideo -pixel_format {raw} -video_size {size} -framerate {rate} -i pipe:0");
    let mut command = ffmpeg();
    command.args(options.split(' '));
    command
}

/// Runs a command of [`reading`] that writes `draft`, on the way to the file that the input is for.
pub(super) fn run(
    mut command: Command,
    input: &Input,
    draft: &Path,
    watch: &dyn Watch,
) -> Result<(), ExportError> {
    let failed = |error| ExportError::from(WriteError::of(input.destination)(error));
    command.arg(argument(draft).map_err(failed)?);
    command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::piped());
    let mut child = command.spawn().map_err(|error| cannot_start("this format", error))?;
    let messages = child.stderr.take();
    let (fed, messages) = std::thread::scope(|scope| {
        let listener = scope.spawn(|| messages.map(complaints).unwrap_or_default());
        let fed = feed(&mut child, input, watch);
        if fed.is_err() {
            let _ = child.kill();
        }
        (fed, listener.join().unwrap_or_default())
    });
    let status = child.wait().map_err(failed)?;
    let took_all = fed?;
    // Ctrl+C reaches ffmpeg too, and its end is then no fault.
    watch.advance(0.0)?;
    let is_empty = draft.metadata().is_ok_and(|about| about.len() == 0);
    if took_all && status.success() && messages.is_empty() && !is_empty {
        return Ok(());
    }
    let cause =
        if messages.is_empty() { format!("it ended before it was done ({status})") } else { messages };
    Err(ExportError::Encoder(format!("ffmpeg failed to write {}: {cause}", input.destination.display())))
}

/// Says whether ffmpeg took all of the frames.
fn feed(child: &mut Child, input: &Input, watch: &dyn Watch) -> Result<bool, ExportError> {
    let Some(mut pipe) = child.stdin.take() else { return Ok(false) };
    match input.for_each(watch, |samples| pipe.write_all(&samples).map_err(ExportError::Pipe)) {
        Err(ExportError::Pipe(_)) => Ok(false),
        fed => fed.map(|()| true),
    }
}

/// Reads to the end, and gives the first few lines, which have the cause.
fn complaints(mut stream: impl Read) -> String {
    let mut start = Vec::new();
    let _ = stream
        .by_ref()
        .take(2000)
        .read_to_end(&mut start)
        .and_then(|_| io::copy(&mut stream, &mut io::sink()));
    String::from_utf8_lossy(&start).trim().lines().take(3).collect::<Vec<_>>().join("; ")
}
