//! Where a show's frames can be sent.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Stdio};

use crate::export::ffmpeg;
use crate::live::LiveError;

/// Y4M has no field for its colours, so ffmpeg is told.
const INPUT: &str = "-f yuv4mpegpipe -colorspace bt709 -color_primaries bt709 -color_trc bt709 -i pipe:0";

#[derive(Clone, PartialEq)]
pub(crate) enum StreamTarget {
    StandardOutput,
    NamedPipe(PathBuf),
    /// With the arguments that follow its input.
    Ffmpeg(Vec<String>),
}

#[derive(Debug, thiserror::Error)]
#[error("expected `-` or a named pipe, such as `mkfifo` makes; to write a file, use --ffmpeg or --record")]
pub(crate) struct NoPipe;

/// It may wait for ever, for a pipe's reader.
pub(super) type Opener = Box<dyn FnOnce() -> io::Result<Box<dyn Write>> + Send>;

impl StreamTarget {
    pub fn pipe(path: PathBuf) -> Result<Self, NoPipe> {
        if path == Path::new("-") {
            Ok(Self::StandardOutput)
        } else if is_named_pipe(&path) {
            Ok(Self::NamedPipe(path))
        } else {
            Err(NoPipe)
        }
    }

    /// Starts ffmpeg, if that is the target.
    pub(super) fn prepare(&self) -> Result<(Opener, Option<Child>), LiveError> {
        match self.clone() {
            Self::StandardOutput => Ok((Box::new(|| Ok(Box::new(io::stdout()))), None)),
            Self::NamedPipe(path) => {
                Ok((Box::new(|| Ok(Box::new(File::options().write(true).open(path)?))), None))
            }
            Self::Ffmpeg(arguments) => {
                let mut child = start_ffmpeg(&arguments).map_err(|error| {
                    LiveError(format!(
                        "ffmpeg cannot be started: {error}; install it, or name it in FLAMEREEL_FFMPEG"
                    ))
                })?;
                let input = child.stdin.take().ok_or(io::ErrorKind::BrokenPipe);
                Ok((Box::new(|| Ok(Box::new(input?))), Some(child)))
            }
        }
    }
}

/// In a process group of its own, Ctrl+C does not reach it. It gets the last frames, and then finishes its file.
fn start_ffmpeg(arguments: &[String]) -> io::Result<Child> {
    let mut command = ffmpeg();
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut command, 0);
    #[cfg(windows)]
    {
        let flags =
            crate::export::creation_flags() | windows_sys::Win32::System::Threading::CREATE_NEW_PROCESS_GROUP;
        std::os::windows::process::CommandExt::creation_flags(&mut command, flags);
    }
    command.args(INPUT.split(' ')).args(arguments).stdin(Stdio::piped()).spawn()
}

#[cfg(unix)]
fn is_named_pipe(path: &Path) -> bool {
    path.metadata().is_ok_and(|about| std::os::unix::fs::FileTypeExt::is_fifo(&about.file_type()))
}

/// To ask the system would use up the pipe's one connection.
#[cfg(not(unix))]
fn is_named_pipe(path: &Path) -> bool {
    path.to_string_lossy().to_lowercase().starts_with(r"\\.\pipe\")
}
