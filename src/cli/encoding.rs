//! The arguments that say how frames become a file, which `render`, `encode` and `farm` share.

use std::io::IsTerminal;

use super::{ArgumentError, Failure, choice, say};
use crate::export::Reductions;
use crate::output::{Codec, Depth, Encoding, FileSize};

#[derive(clap::Args)]
pub(super) struct EncodingArgs {
    /// For .mp4, h264 or hevc. For .mov, those or ProRes or HAP [default: h264, and for .mov prores-4444]
    #[arg(long, value_name = "CODEC", value_parser = choice::<Codec>())]
    codec: Option<Codec>,
    /// From 1 for the smallest file to 100 for the truest. Below 100, a GIF is lossy [default: each format's own]
    #[arg(long, value_name = "Q", value_parser = file_quality)]
    file_quality: Option<f64>,
    /// Make an animated image or a video fit a size such as 8M, by giving up what is least missed
    #[arg(long, value_name = "SIZE")]
    max_size: Option<FileSize>,
    /// Bits a channel, for PNG. With 16, Y4M has 10 [default: 8]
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
