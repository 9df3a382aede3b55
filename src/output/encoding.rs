//! The kinds of file that frames are encoded to, and the choices that each has.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use crate::scene::{Limits, Named, named};

named! {
    /// A kind of file that holds all of the frames. Its name is its ending.
    Container {
        Gif = "gif",
        Webp = "webp",
        Apng = "apng",
        Avif = "avif",
        Mp4 = "mp4",
        Mov = "mov",
        Webm = "webm",
        Y4m = "y4m",
    }
}

named! {
    Codec {
        H264 = "h264",
        /// With 10 bits a channel.
        Hevc = "hevc",
        Vp9 = "vp9",
        Av1 = "av1",
        ProRes4444 = "prores-4444",
        ProRes422 = "prores-422",
        Hap = "hap",
        HapAlpha = "hap-alpha",
        HapQ = "hap-q",
    }
}

named! {
    /// Bits a channel.
    Depth {
        Eight = "8",
        Sixteen = "16",
    }
}

/// What is not given is the format's usual.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Encoding {
    pub codec: Option<Codec>,
    /// How true the file is to the frames.
    pub quality: Option<f64>,
    pub max_size: Option<FileSize>,
}

/// In bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct FileSize(pub u64);

#[derive(Debug, thiserror::Error)]
#[error("expected a size such as 500K or 8M")]
pub(crate) struct NotASize;

#[derive(Debug, thiserror::Error)]
#[error("{} goes in {}", codec.label(), Container::endings(|container| container.codecs().contains(codec)))]
pub(crate) struct WrongCodec {
    pub codec: Codec,
}

impl Container {
    pub fn of(path: &Path) -> Option<Self> {
        Self::named(path.extension()?.to_ascii_lowercase().to_str()?)
    }

    /// The first is the usual one. Those with none are not video.
    pub fn codecs(self) -> &'static [Codec] {
        use Codec::*;
        match self {
            Self::Gif | Self::Webp | Self::Apng | Self::Y4m => &[],
            Self::Avif => &[Av1],
            Self::Mp4 => &[H264, Hevc],
            Self::Mov => &[ProRes4444, ProRes422, Hap, HapAlpha, HapQ, H264, Hevc],
            Self::Webm => &[Vp9],
        }
    }

    pub fn codec(self, asked: Option<Codec>) -> Result<Option<Codec>, WrongCodec> {
        match asked {
            Some(codec) if !self.codecs().contains(&codec) => Err(WrongCodec { codec }),
            asked => Ok(asked.or(self.codecs().first().copied())),
        }
    }

    pub fn holds_sound(self) -> bool {
        matches!(self, Self::Mp4 | Self::Mov | Self::Webm)
    }

    /// The quality that it has when none is given, unless it has no such choice.
    pub fn usual_quality(self, codec: Option<Codec>) -> Option<f64> {
        match self {
            Self::Y4m => None,
            Self::Gif | Self::Apng => Some(Encoding::BEST),
            Self::Webp => Some(90.0),
            _ if codec.is_some_and(Codec::is_hap) => Some(Encoding::BEST),
            _ => Some(Codec::USUAL_QUALITY),
        }
    }

    /// For a sentence.
    pub fn label(self) -> &'static str {
        match self {
            Self::Gif => "a GIF",
            Self::Webp => "a WebP",
            Self::Apng => "an APNG",
            Self::Avif => "an AVIF",
            Self::Mp4 => "an MP4",
            Self::Mov => "a MOV",
            Self::Webm => "a WebM",
            Self::Y4m => "Y4M",
        }
    }

    /// Such as ".mp4 or .mov".
    fn endings(wanted: impl Fn(Self) -> bool) -> String {
        let names = Self::NAMES.iter().filter(|(_, own)| wanted(*own)).map(|(name, _)| format!(".{name}"));
        names.collect::<Vec<_>>().join(" or ")
    }
}

impl Codec {
    pub const USUAL_QUALITY: f64 = 80.0;

    pub fn label(self) -> &'static str {
        match self {
            Self::H264 => "H.264",
            Self::Hevc => "HEVC",
            Self::Vp9 => "VP9",
            Self::Av1 => "AV1",
            Self::ProRes4444 => "ProRes 4444",
            Self::ProRes422 => "ProRes 422",
            Self::Hap => "HAP",
            Self::HapAlpha => "HAP Alpha",
            Self::HapQ => "HAP Q",
        }
    }

    /// Transparent frames make HAP into HAP Alpha.
    pub fn holds_alpha(self) -> bool {
        matches!(self, Self::Vp9 | Self::Av1 | Self::ProRes4444 | Self::Hap | Self::HapAlpha)
    }

    pub fn is_hap(self) -> bool {
        matches!(self, Self::Hap | Self::HapAlpha | Self::HapQ)
    }

    /// Whether a frame is stored as its difference from others.
    pub fn predicts_frames(self) -> bool {
        matches!(self, Self::H264 | Self::Hevc | Self::Vp9 | Self::Av1)
    }
}

impl Depth {
    pub fn bits(self) -> u8 {
        if self == Self::Eight { 8 } else { 16 }
    }
}

impl Encoding {
    pub const BEST: f64 = 100.0;
    pub const QUALITY: Limits = Limits(1.0, Self::BEST);
}

impl FileSize {
    /// The shortest text that reads back the same.
    pub fn exact(self) -> String {
        let units = [("G", 1_000_000_000), ("M", 1_000_000), ("K", 1_000)];
        let unit = units.into_iter().find(|&(_, unit)| self.0.is_multiple_of(unit));
        unit.map_or(self.0.to_string(), |(letter, unit)| format!("{}{letter}", self.0 / unit))
    }
}

/// K, M and G are powers of 1000, so that a file fits a site's limit whichever way the site counts.
impl FromStr for FileSize {
    type Err = NotASize;

    fn from_str(text: &str) -> Result<Self, NotASize> {
        parse_size::parse_size(text.trim()).ok().filter(|&bytes| bytes > 0).map(Self).ok_or(NotASize)
    }
}

/// To three figures.
impl fmt::Display for FileSize {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let units = [("TB", 1e12), ("GB", 1e9), ("MB", 1e6), ("kB", 1e3)];
        let bytes = self.0 as f64;
        let (name, unit) = units.into_iter().find(|&(_, unit)| bytes >= unit).unwrap_or(("bytes", 1.0));
        let figures = 10_f64.powi(2 - (bytes / unit).max(1.0).log10() as i32);
        write!(out, "{} {name}", (bytes / unit * figures).round() / figures)
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn sizes_are_decimal_and_read_back_exactly() {
        let read = |text: &str| text.parse::<FileSize>().ok().map(|size| size.0);
        let sizes = ["8M", "8 MB", "2.5m", "8MiB", "500K", "0", "-1M", "8,5M", "big"].map(read);
        let known = [8_000_000, 8_000_000, 2_500_000, 8 << 20, 500_000].map(Some);
        assert_eq!((&sizes[..5], &sizes[5..]), (&known[..], &[None; 4][..]));
        let shown = [999, 8_000_000, 7_654_321, 123_456].map(|bytes| FileSize(bytes).to_string());
        assert_eq!(shown, ["999 bytes", "8 MB", "7.65 MB", "123 kB"]);
        let mut random = rand_pcg::Pcg64Mcg::seed_from_u64(1);
        for _ in 0..200 {
            let size = FileSize(random.random_range(1..100_000) * 10_u64.pow(random.random_range(0..10)));
            assert_eq!(read(&size.exact()), Some(size.0));
        }
    }
}
