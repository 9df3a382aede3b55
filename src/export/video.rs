//! Encodes video through an installed ffmpeg, which is started without a shell and fed raw frames.

use std::ffi::OsString;
use std::io::{self, Read, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};

use super::error::ExportError;
use super::footage::Footage;
use super::images::{Depth, Layout};
use super::sound::Excerpt;
use super::watch::{ExportStage, Watch};
use crate::formats::{WriteError, draft, keep_draft};
use crate::scene::Size;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Codec {
    H264,
    ProRes,
    Vp9,
}

/// The same frames give the same file, with no date or random id in it.
const TAGS: &str = "-colorspace bt709 -color_primaries bt709 -color_trc bt709 -color_range tv -fflags +bitexact -flags:v +bitexact";
/// The values keep their sRGB curve, as they do when an editor imports the PNGs. Only the matrix changes.
const TO_BT709: &str = "scale=out_color_matrix=bt709:out_range=tv:flags=bicubic+accurate_rnd+full_chroma_inp";
const AS_BT709: &str = "setparams=colorspace=bt709:color_primaries=bt709:color_trc=bt709:range=tv";

/// The installed ffmpeg, which says nothing but its errors.
pub(crate) fn ffmpeg() -> Command {
    let mut command = Command::new(std::env::var_os("FLAMEREEL_FFMPEG").unwrap_or("ffmpeg".into()));
    command.args(["-hide_banner", "-loglevel", "error"]);
    command
}

/// So written, no name is taken for an option or an address.
fn argument(file: &Path) -> io::Result<OsString> {
    Ok(OsString::from_iter(["file:".into(), std::path::absolute(file)?.into_os_string()]))
}

fn cannot_start(error: io::Error) -> ExportError {
    ExportError::Encoder(format!(
        "video needs ffmpeg, which cannot be started: {error}; install it, or name it in FLAMEREEL_FFMPEG"
    ))
}

impl Codec {
    pub fn holds_alpha(self) -> bool {
        self != Self::H264
    }

    pub fn depth(self) -> Depth {
        if self == Self::ProRes { Depth::Sixteen } else { Depth::Eight }
    }

    /// The encoder, its pixel formats without and with alpha, and its other arguments. The usual rate factors
    /// would take a flame's finest threads for noise.
    fn recipe(self) -> (&'static str, [&'static str; 2], &'static str) {
        match self {
            Self::H264 => {
                ("libx264", ["yuv420p"; 2], "-crf 11 -preset slow -movflags +faststart+write_colr -f mp4")
            }
            Self::ProRes => (
                "prores_ks",
                ["yuv444p10le", "yuva444p10le"],
                "-profile:v 4444 -vendor apl0 -movflags +write_colr -f mov",
            ),
            Self::Vp9 => (
                "libvpx-vp9",
                ["yuv420p", "yuva420p"],
                "-crf 12 -b:v 0 -cpu-used 2 -row-mt 1 -auto-alt-ref 0 -f webm",
            ),
        }
    }

    /// The encoder of the sound, and its other arguments.
    fn sound_recipe(self) -> (&'static str, &'static str) {
        match self {
            Self::H264 => ("aac", "-b:a 320k -ar 48000 -flags:a +bitexact"),
            Self::ProRes => ("pcm_s24le", "-flags:a +bitexact"),
            Self::Vp9 => ("libopus", "-b:a 256k -ar 48000 -flags:a +bitexact"),
        }
    }

    /// The only H.264 that browsers and editors all play has its colour in squares of four pixels.
    fn padded(self, size: Size) -> Option<Size> {
        let even = Size { width: size.width.next_multiple_of(2), height: size.height.next_multiple_of(2) };
        (self == Self::H264 && even != size).then_some(even)
    }

    /// Fails if ffmpeg is missing or lacks the encoder. Gives any warnings.
    pub fn check(self, size: Size, sounds: bool) -> Result<Vec<String>, ExportError> {
        let listing = ffmpeg().arg("-encoders").stdin(Stdio::null()).output().map_err(cannot_start)?.stdout;
        let listing = String::from_utf8_lossy(&listing);
        let lacks =
            |encoder: &&str| listing.lines().all(|line| line.split_whitespace().nth(1) != Some(encoder));
        if let Some(encoder) =
            [self.recipe().0].into_iter().chain(sounds.then(|| self.sound_recipe().0)).find(lacks)
        {
            return Err(ExportError::Encoder(format!(
                "this ffmpeg lacks the encoder {encoder}; install a full build, or choose another format"
            )));
        }
        let warning = |even| {
            format!("H.264 needs even sides, so the last row or column of {size} is repeated to make {even}")
        };
        Ok(self.padded(size).map(warning).into_iter().collect())
    }

    fn command(
        self,
        layout: Layout,
        footage: &Footage,
        sound: Option<&Excerpt>,
        file: &Path,
    ) -> io::Result<Command> {
        let ((encoder, formats, options), size) = (self.recipe(), layout.size);
        let raw = match (layout.depth, layout.alpha) {
            (Depth::Eight, false) => "rgb24",
            (Depth::Eight, true) => "rgba",
            (Depth::Sixteen, false) => "rgb48be",
            (Depth::Sixteen, true) => "rgba64be",
        };
        let padding = self.padded(size).map(|Size { width, height }| {
            format!(
                "format=gbrp,pad={width}:{height},fillborders=right={}:bottom={}:mode=smear,",
                width - size.width,
                height - size.height
            )
        });
        let filters = format!(
            "{}{TO_BT709},format={},{AS_BT709}",
            padding.unwrap_or_default(),
            formats[usize::from(layout.alpha)]
        );
        let input = format!(
            "-xerror -y -f rawvideo -pixel_format {raw} -video_size {size} -framerate {} -i pipe:0",
            footage.rate
        );
        let mut command = ffmpeg();
        command.args(input.split(' '));
        if let Some(Excerpt { file, rate }) = sound {
            let (encoder, options) = self.sound_recipe();
            command.args(format!("-f f32le -ar {rate} -ac 2 -i").split(' ')).arg(argument(file.path())?);
            command.args(["-c:a", encoder]).args(options.split(' '));
        }
        command
            .args(["-vf", &filters, "-c:v", encoder])
            .args(TAGS.split(' '))
            .args(options.split(' '))
            .arg(argument(file)?);
        Ok(command)
    }

    pub fn encode(self, path: &Path, footage: &Footage, watch: &dyn Watch) -> Result<(), ExportError> {
        let layout = Layout {
            size: footage.size,
            depth: self.depth(),
            alpha: footage.transparent && self.holds_alpha(),
        };
        let failed = |error| ExportError::from(WriteError::of(path)(error));
        let draft = draft(path).map_err(failed)?;
        let sound = footage.sound.as_ref().map(|cue| Excerpt::cut(cue, footage, path)).transpose()?;
        let mut command = self.command(layout, footage, sound.as_ref(), draft.path()).map_err(failed)?;
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::piped())
            .spawn()
            .map_err(cannot_start)?;
        let messages = child.stderr.take();
        let (fed, messages) = std::thread::scope(|scope| {
            let listener = scope.spawn(|| messages.map(complaints).unwrap_or_default());
            let fed = feed(&mut child, footage, layout, watch);
            if fed.is_err() {
                let _ = child.kill();
            }
            (fed, listener.join().unwrap_or_default())
        });
        let status = child.wait().map_err(failed)?;
        let took_all = fed?;
        // Ctrl+C reaches ffmpeg too, and its end is then no fault.
        watch.advance(0.0)?;
        let is_empty = draft.as_file().metadata().is_ok_and(|about| about.len() == 0);
        if !took_all || !status.success() || !messages.is_empty() || is_empty {
            let cause = if messages.is_empty() {
                format!("it ended before it was done ({status})")
            } else {
                messages
            };
            return Err(ExportError::Encoder(format!("ffmpeg failed to write {}: {cause}", path.display())));
        }
        keep_draft(draft, path).map_err(failed)
    }
}

/// Says whether ffmpeg took all of the frames.
fn feed(
    child: &mut Child,
    footage: &Footage,
    layout: Layout,
    watch: &dyn Watch,
) -> Result<bool, ExportError> {
    let Some(mut input) = child.stdin.take() else { return Ok(false) };
    watch.begin(ExportStage::Encoding, footage.frames.count());
    for (frame, count) in footage.frames.iter().zip(1..) {
        watch.advance(0.0)?;
        if input.write_all(&footage.read(frame, layout)?).is_err() {
            return Ok(false);
        }
        watch.finished(count);
    }
    Ok(true)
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
