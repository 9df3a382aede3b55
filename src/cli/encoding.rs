//! The arguments that say how frames become a file, which `render`, `encode` and `farm` share.

use std::io::IsTerminal;

use super::{ArgumentError, Failure, choice, say};
use crate::export::Reductions;
use crate::output::{Codec, Depth, Encoding, FileSize};

#[derive(clap::Args)]
pub(super) struct EncodingArgs {
    /// The video codec. .mp4 takes h264 or hevc, and .mov takes those, ProRes or HAP. .webm is always vp9, and .avif
    /// av1 [default: h264 for .mp4, prores-4444 for .mov]
    #[arg(long, value_name = "CODEC", value_parser = choice::<Codec>())]
    codec: Option<Codec>,
    /// From 1 for the smallest file to 100 for the best picture. Below 100, a GIF is lossy [default: depends on
    /// the format]
    #[arg(long, value_name = "1-100", value_parser = file_quality)]
    file_quality: Option<f64>,
    /// Keep an animated image or a video under a file size such as 500K or 8M, where 1M is 1,000,000 bytes. It
    /// lowers the file quality, the size in pixels and the frame rate as far as needed
    #[arg(long, value_name = "BYTES")]
    max_size: Option<FileSize>,
    /// Bits for each colour channel of a PNG. For Y4M, 16 gives 10 bits [default: 8]
    #[arg(long, value_name = "BITS", value_parser = choice::<Depth>())]
    pub depth: Option<Depth>,
}

fn file_quality(text: &str) -> Result<f64, ArgumentError> {
    super::number("file quality", text, Encoding::QUALITY)
}

impl EncodingArgs {
    pub fn encoding(&self) -> Encoding {
        Encoding { codec: self.codec, quality: self.file_quality, max_size: self.max_size }
    }
}

/// Raw frames would garble a terminal.
pub(super) fn check_pipe(takes_stdout: bool) -> Result<(), Failure> {
    if takes_stdout && std::io::stdout().is_terminal() {
        let advice = "pipe them into another program, as in `-o - | ffmpeg -i - loop.mkv`";
        return Err(Failure::Usage(format!("`-o -` writes raw frames to standard output; {advice}")));
    }
    Ok(())
}

pub(super) fn tell_reductions(reductions: Option<Reductions>, encoding: Encoding) {
    if let Some((reductions, limit)) = reductions.zip(encoding.max_size) {
        say(&format!("to fit {limit}, it has {reductions}"));
    }
}
