//! Encodes video and AVIF through ffmpeg.

mod spherical;

use std::path::Path;

use super::error::ExportError;
use super::ffmpeg::{self, Listing, argument};
use super::images::Layout;
use super::input::Input;
use super::sound::Excerpt;
use super::watch::Watch;
use crate::formats::WriteError;
use crate::output::{Codec, Container, Depth};
use crate::scene::{Named, Size};

/// The same frames give the same file, with no date or random id in it.
const REPEATABLE: &str = "-fflags +bitexact -flags:v +bitexact";
const SCALER: &str = "flags=bicubic+accurate_rnd+full_chroma_inp";
/// The AV1 encoder that some builds of ffmpeg have in place of libaom. It takes no alpha.
const SVT: &str = "libsvtav1";

/// A codec, in a container that takes it, with an encoder that the installed ffmpeg has.
#[derive(Clone, Copy)]
pub(super) struct Video {
    pub container: Container,
    pub codec: Codec,
    encoder: &'static str,
}

/// The sound that goes with the frames.
#[derive(Clone, Copy)]
pub(super) struct AudioTrack<'a> {
    pub excerpt: &'a Excerpt,
    /// Kilobits a second, for the containers that compress it.
    pub bitrate: u32,
}

impl Video {
    /// Fails if ffmpeg is missing or lacks an encoder.
    pub fn find(container: Container, codec: Codec, sounds: bool) -> Result<Self, ExportError> {
        let what = if container == Container::Avif { container.label() } else { "video" };
        let encoders = Listing::of("encoder", what)?;
        let encoder = encoders.any_of(match codec {
            Codec::H264 => &["libx264"],
            Codec::Hevc => &["libx265"],
            Codec::Vp9 => &["libvpx-vp9"],
            Codec::Av1 => &["libaom-av1", SVT],
            Codec::ProRes4444 | Codec::ProRes422 => &["prores_ks"],
            Codec::Hap | Codec::HapAlpha | Codec::HapQ => &["hap"],
        })?;
        let video = Self { container, codec, encoder };
        if container == Container::Avif {
            Listing::of("muxer", what)?.any_of(&["avif"])?;
        } else if sounds {
            encoders.any_of(&[video.audio_encoder()])?;
        }
        Ok(video)
    }

    pub fn holds_alpha(self) -> bool {
        self.codec.holds_alpha() && self.encoder != SVT
    }

    /// The depth that its frames are worth having.
    pub fn depth(self) -> Depth {
        match self.codec {
            Codec::ProRes4444 | Codec::ProRes422 | Codec::Hevc => Depth::Sixteen,
            _ => Depth::Eight,
        }
    }

    /// What the sides must be multiples of, and the least that they may be. The only H.264 and HEVC that all
    /// players take have their colour in squares of four pixels.
    pub fn side_rule(self) -> [u32; 2] {
        match self.codec {
            Codec::H264 | Codec::ProRes422 => [2, 2],
            Codec::Hevc => [2, 16],
            Codec::Av1 if self.encoder == SVT => [8, 64],
            Codec::Hap | Codec::HapAlpha | Codec::HapQ => [4, 4],
            Codec::Vp9 | Codec::Av1 | Codec::ProRes4444 => [1, 1],
        }
    }

    pub fn longest_side(self) -> u32 {
        if matches!(self.codec, Codec::H264 | Codec::Hevc) { 16_384 } else { Size::SIDE.1 as u32 }
    }

    fn audio_encoder(self) -> &'static str {
        match (self.container, self.codec.predicts_frames()) {
            (Container::Webm, _) => "libopus",
            (_, true) => "aac",
            (_, false) => "pcm_s24le",
        }
    }

    /// Kilobits a second, unless the sound is not compressed.
    pub fn usual_audio_bitrate(self) -> Option<u32> {
        self.codec.predicts_frames().then_some(if self.container == Container::Webm { 256 } else { 320 })
    }

    /// The pixel format and the encoder's options. At the usual quality the rate factors are far below the
    /// encoders' own, which would take a flame's finest threads for noise.
    fn recipe(self, quality: f64, Layout { size, alpha, .. }: Layout) -> (&'static str, String) {
        let rate_factor = |worst: f64, slope: f64| worst - slope * quality;
        match self.codec {
            Codec::H264 => ("yuv420p", format!("-crf {:.2} -preset slow", rate_factor(51.0, 0.5))),
            Codec::Hevc => (
                "yuv420p10le",
                format!(
                    "-crf {:.2} -preset medium -tag:v hvc1 -x265-params log-level=error",
                    rate_factor(51.0, 0.5)
                ),
            ),
            Codec::Vp9 => (
                if alpha { "yuva420p" } else { "yuv420p" },
                format!("-crf {:.0} -b:v 0 -cpu-used 2 -row-mt 1 -auto-alt-ref 0", rate_factor(60.0, 0.6)),
            ),
            Codec::Av1 => {
                let speed = if self.encoder == SVT { "-preset 7" } else { "-b:v 0 -cpu-used 6 -row-mt 1" };
                ("yuv420p", format!("-crf {:.0} {speed}", rate_factor(63.0, 0.6)))
            }
            Codec::ProRes4444 => {
                (if alpha { "yuva444p10le" } else { "yuv444p10le" }, prores(false, quality, size))
            }
            Codec::ProRes422 => ("yuv422p10le", prores(true, quality, size)),
            Codec::Hap | Codec::HapAlpha | Codec::HapQ => {
                let format = match self.codec {
                    Codec::HapQ => "hap_q",
                    Codec::Hap if !alpha => "hap",
                    _ => "hap_alpha",
                };
                // A player decodes the chunks of a large frame on several cores.
                let chunks = if size.pixels() > 1920 * 1088 { 4 } else { 1 };
                ("rgba", format!("-format {format} -chunks {chunks}"))
            }
        }
    }

    /// The filters that convert the frames, and the tags that say how.
    fn color(self, pixel_format: &str) -> [String; 2] {
        if self.codec.is_hap() {
            return [format!("format={pixel_format}"), String::new()];
        }
        // The values keep their sRGB curve, as they do when an editor imports the PNGs. A browser goes by an image's
        // tags, so there the curve has its own name. Chromium shows a moving AVIF truly only with BT.601's matrix,
        // and takes its range for limited whatever it says.
        let (matrix, curve) = if self.container == Container::Avif {
            ("smpte170m", "iec61966-2-1")
        } else {
            ("bt709", "bt709")
        };
        [
            format!(
                "scale=out_color_matrix={matrix}:out_range=tv:{SCALER},format={pixel_format},\
                 setparams=colorspace={matrix}:color_primaries=bt709:color_trc={curve}:range=tv"
            ),
            format!(
                "-colorspace:v:0 {matrix} -color_primaries:v:0 bt709 -color_trc:v:0 {curve} -color_range:v:0 tv"
            ),
        ]
    }

    pub fn write(
        self,
        draft: &Path,
        input: &Input,
        quality: f64,
        audio: Option<AudioTrack>,
        watch: &dyn Watch,
    ) -> Result<(), ExportError> {
        let failed = |error| ExportError::from(WriteError::of(input.destination)(error));
        let mut command = ffmpeg::reading(input);
        if let Some(AudioTrack { excerpt: Excerpt { file, rate }, bitrate }) = audio {
            command.args(format!("-f f32le -ar {rate} -ac 2 -i").split(' '));
            command.arg(argument(file.path()).map_err(failed)?);
            command.args(["-c:a", self.audio_encoder(), "-flags:a", "+bitexact"]);
            if self.usual_audio_bitrate().is_some() {
                command.args(format!("-b:a {bitrate}k -ar 48000").split(' '));
            }
        }
        let (pixel_format, options) = self.recipe(quality, input.layout());
        let [filters, tags] = self.color(pixel_format);
        if self.container == Container::Avif && input.alpha {
            // Alpha is a second, grey stream.
            let graph =
                format!("[0]split[a][b];[a]{filters}[color];[b]alphaextract,setparams=range=pc[alpha]");
            command.args(["-filter_complex", &graph, "-map", "[color]", "-map", "[alpha]"]);
        } else {
            command.args(["-vf", &filters]);
        }
        let is_quicktime = matches!(self.container, Container::Mp4 | Container::Mov);
        let is_spherical = is_quicktime && input.footage.is_spherical;
        let index = match self.container {
            _ if self.codec.is_hap() => "",
            Container::Webm => "",
            _ if is_quicktime && self.codec.predicts_frames() && !is_spherical => {
                "-movflags +faststart+write_colr"
            }
            _ => "-movflags +write_colr",
        };
        let rest = format!(
            "-c:v {} {tags} {REPEATABLE} {options} {index} -f {}",
            self.encoder,
            self.container.name()
        );
        command.args(rest.split_whitespace());
        ffmpeg::run(command, input, draft, watch)?;
        if is_spherical {
            spherical::mark(draft).map_err(failed)?;
        }
        Ok(())
    }
}

/// ProRes has named profiles, which lie at every twentieth step of quality. Between them the next one up is held
/// to fewer bits.
fn prores(is_422: bool, quality: f64, size: Size) -> String {
    // Each with its quality, and its bits for a block of 16×16 pixels in a large frame.
    let profiles: &[(&str, f64, f64)] = match is_422 {
        true => {
            &[("proxy", 20.0, 194.0), ("lt", 40.0, 440.0), ("standard", 60.0, 632.0), ("hq", 80.0, 950.0)]
        }
        false => &[("4444", 80.0, 1425.0), ("4444xq", 100.0, 2137.0)],
    };
    let index = profiles.iter().position(|&(_, own, _)| own >= quality).unwrap_or(profiles.len() - 1);
    let (name, top, most) = profiles[index];
    let mut options = format!("-profile:v {name} -vendor apl0");
    if quality != top {
        let (_, bottom, least) = index.checked_sub(1).map_or(("", 0.0, 0.0), |below| profiles[below]);
        // The profiles allow small frames more.
        let allowance = match size.pixels() / 256 {
            0..=1620 => 1.65,
            1621..=2700 => 1.28,
            2701..=6075 => 1.13,
            _ => 1.0,
        };
        let bits = allowance * (least + (most - least) * (quality - bottom) / (top - bottom));
        options += &format!(" -bits_per_mb {:.0}", bits.max(128.0));
    }
    options
}
