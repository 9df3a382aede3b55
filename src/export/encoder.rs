//! Turns footage into a movie, in whichever format. All that can be checked is checked when it is made.

use std::io::BufWriter;
use std::path::Path;

use tempfile::NamedTempFile;

use super::coarsening::Coarsening;
use super::error::ExportError;
use super::farm::Receipt;
use super::ffmpeg::Listing;
use super::footage::Footage;
use super::images::Layout;
use super::input::Input;
use super::movie::Movie;
use super::size_limit::{self, Reductions};
use super::sound::Excerpt;
use super::timing::Timing;
use super::video::{AudioTrack, Video};
use super::watch::{ExportStage, Watch};
use super::y4m::Y4m;
use super::{apng, gif, stream, webp};
use crate::formats::{WriteError, draft, keep_draft};
use crate::output::{Codec, Container, Depth, Encoding, FrameRange};
use crate::render::RenderError;
use crate::scene::{Fit, Size};
use crate::timeline::FrameRate;

/// Encoding holds a whole frame, in several forms.
const BYTES_PER_PIXEL: u64 = 32;

/// What a movie is to be made of.
#[derive(Clone, Copy)]
pub(crate) struct MovieSpec {
    pub frames: FrameRange,
    /// Of `frames`, one after another.
    pub rate: FrameRate,
    pub size: Size,
    /// How footage of another size is scaled to that.
    pub fit: Fit,
    /// Only Y4M has a choice.
    pub depth: Depth,
    pub transparent: bool,
    pub sounds: bool,
}

pub(crate) struct Encoder {
    pub(super) container: Container,
    pub(super) video: Option<Video>,
    pub(super) encoding: Encoding,
    /// With no alpha or sound that the format cannot hold, and the depth that it takes.
    pub(super) spec: MovieSpec,
    /// What the format cannot give.
    pub warnings: Vec<String>,
}

/// What can be lowered for a smaller file.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct EncoderSettings {
    pub quality: f64,
    pub size: Size,
    /// One in so many of the frames is kept.
    pub thinning: u32,
    /// Kilobits a second, or 0 if there is no compressed sound.
    pub audio_bitrate: u32,
}

impl Encoder {
    /// Fails if such frames cannot be encoded within `memory` bytes, or at all.
    pub fn new(
        container: Container,
        encoding: Encoding,
        asked: MovieSpec,
        memory: u64,
    ) -> Result<Self, ExportError> {
        let sounds = asked.sounds && container.holds_sound();
        let video = container
            .codec(encoding.codec)?
            .map(|codec| Video::find(container, codec, sounds))
            .transpose()?;
        if container == Container::Webp {
            Listing::of("encoder", container.label())?.any_of(&[webp::ENCODER])?;
        }
        let transparent = asked.transparent && video.is_none_or(Video::holds_alpha);
        let depth = match video {
            Some(video) => video.depth(),
            None if container == Container::Y4m && !transparent => asked.depth,
            None => Depth::Eight,
        };
        let spec = MovieSpec { sounds, transparent, depth, ..asked };
        let mut encoder = Self { container, video, encoding, spec, warnings: Vec::new() };
        encoder.check_size(memory)?;
        encoder.warnings = encoder.losses(asked);
        Ok(encoder)
    }

    fn label(&self) -> &'static str {
        self.codec().map_or(self.container.label(), Codec::label)
    }

    pub(super) fn codec(&self) -> Option<Codec> {
        self.video.map(|video| video.codec)
    }

    fn check_size(&self, memory: u64) -> Result<(), RenderError> {
        let size = self.spec.size;
        let longest = match self.video {
            Some(video) => video.longest_side(),
            None if self.container == Container::Webp => webp::LONGEST_SIDE,
            None => u32::MAX,
        };
        if size.width.max(size.height) > longest {
            return Err(RenderError::TooLarge(format!(
                "{} has sides of at most {longest} pixels",
                self.label()
            )));
        }
        Self::check_memory(size, memory)
    }

    pub fn check_memory(size: Size, memory: u64) -> Result<(), RenderError> {
        let need = BYTES_PER_PIXEL * size.pixels() as u64;
        if need > memory {
            return Err(RenderError::TooLarge(format!(
                "encoding {size} needs {} MiB, which is over the memory budget; images can be made in strips",
                need.div_ceil(1 << 20)
            )));
        }
        Ok(())
    }

    fn losses(&self, asked: MovieSpec) -> Vec<String> {
        let (label, own, size) = (self.label(), self.spec, asked.size);
        let mut warnings = self.timing().warnings(self.container);
        let padded = self.padded(size);
        if padded != size {
            let rule = match self.side_rule() {
                [_, least] if least > 4 && size.width.min(size.height) < least => {
                    format!("sides of {least} or more")
                }
                [2, _] => "even sides".to_owned(),
                [multiple, _] => format!("sides that are multiples of {multiple}"),
            };
            warnings.push(format!(
                "{label} needs {rule}, so the last row or column of {size} is repeated to make {padded}"
            ));
        }
        if asked.sounds && !own.sounds {
            warnings.push(format!("{} has no sound; .mp4, .mov and .webm have", self.container.label()));
        }
        if asked.transparent && !own.transparent {
            let others = match self.codec() {
                Some(Codec::Av1) => "it takes an ffmpeg with libaom",
                Some(Codec::HapQ) => "HAP Alpha has one",
                _ => "ProRes 4444, HAP Alpha, .webm and .webp have one",
            };
            warnings.push(format!("{label} has no alpha channel here, so the picture is opaque; {others}"));
        }
        if self.container == Container::Y4m {
            if own.depth != asked.depth {
                warnings.push("Y4M with alpha has only 8 bits a channel".to_owned());
            }
            if self.encoding.quality.is_some() || self.encoding.max_size.is_some() {
                warnings
                    .push("Y4M is not compressed, so it takes no file quality and no size limit".to_owned());
            }
        }
        warnings
    }

    /// What the sides must be multiples of, and the least that they may be.
    pub(super) fn side_rule(&self) -> [u32; 2] {
        match self.video {
            Some(video) => video.side_rule(),
            None if self.container == Container::Y4m && !self.spec.transparent => [2, 2],
            None => [1, 1],
        }
    }

    fn padded(&self, size: Size) -> Size {
        let [multiple, least] = self.side_rule();
        let [width, height] =
            [size.width, size.height].map(|side| side.next_multiple_of(multiple).max(least));
        Size { width, height }
    }

    pub(super) fn timing(&self) -> Timing {
        Timing::new(self.container, self.spec.frames, self.spec.rate)
    }

    /// The frames that it needs.
    pub fn frames(&self) -> FrameRange {
        self.timing().kept()
    }

    /// How many are in the file, after what it has given up.
    pub fn frames_written(&self, reductions: Option<Reductions>) -> u64 {
        self.timing().thinned(reductions.map_or(1, |reductions| reductions.kept.thinning)).kept().count()
    }

    /// As they were asked for, with nothing lowered.
    pub(super) fn settings(&self) -> EncoderSettings {
        let usual = self.container.usual_quality(self.codec());
        let bitrate = self.video.and_then(Video::usual_audio_bitrate).filter(|_| self.spec.sounds);
        EncoderSettings {
            quality: self.encoding.quality.or(usual).unwrap_or(Encoding::BEST),
            size: self.spec.size,
            thinning: 1,
            audio_bitrate: bitrate.unwrap_or(0),
        }
    }

    /// For frames that go down a pipe as they are rendered.
    pub(super) fn y4m(&self) -> Y4m {
        let MovieSpec { size, depth, transparent, rate, .. } = self.spec;
        Y4m::of(Layout { size, depth, alpha: transparent }, rate)
    }

    /// All of the frames that these settings keep.
    pub(super) fn input<'a>(
        &self,
        footage: &'a Footage,
        destination: &'a Path,
        settings: EncoderSettings,
    ) -> Input<'a> {
        let timing = self.timing().thinned(settings.thinning);
        let coarsening = match self.container {
            Container::Apng => Coarsening::levels(settings.quality),
            _ if self.codec().is_some_and(Codec::is_hap) => Coarsening::blocks(settings.quality),
            _ => None,
        };
        Input {
            footage,
            destination,
            timing,
            frames: timing.kept().iter().collect(),
            size: settings.size,
            // Rounding the sides of a smaller picture must not give it bars.
            fit: if self.spec.size == footage.size { Fit::Fill } else { self.spec.fit },
            padded: self.padded(settings.size),
            depth: self.spec.depth,
            alpha: self.spec.transparent,
            coarsening,
        }
    }

    /// Gives a draft of the file that the input is for.
    pub(super) fn write(
        &self,
        input: &Input,
        settings: EncoderSettings,
        sound: Option<&Excerpt>,
        watch: &dyn Watch,
    ) -> Result<NamedTempFile, ExportError> {
        let draft = draft(input.destination).map_err(WriteError::of(input.destination))?;
        let (file, quality) = (draft.as_file(), settings.quality);
        let audio = sound.map(|excerpt| AudioTrack { excerpt, bitrate: settings.audio_bitrate });
        match (self.video, self.container) {
            (Some(video), _) => video.write(draft.path(), input, quality, audio, watch),
            (_, Container::Gif) => gif::write(file, input, quality, watch),
            (_, Container::Webp) => webp::write(file, input, quality, watch),
            (_, Container::Apng) => apng::write(file, input, watch),
            _ => stream::write(BufWriter::new(file), input, watch).map_err(|error| match error {
                ExportError::Pipe(error) => WriteError::of(input.destination)(error).into(),
                error => error,
            }),
        }?;
        Ok(draft)
    }

    /// Gives what it gave up to stay within its size limit, if anything.
    pub fn encode(
        &self,
        movie: &Movie,
        footage: &Footage,
        watch: &dyn Watch,
    ) -> Result<Option<Reductions>, ExportError> {
        let (path, settings) = (&movie.path, self.settings());
        let cue = footage.sound.as_ref().filter(|_| self.spec.sounds);
        let sound = cue.map(|cue| Excerpt::cut(cue, footage, path)).transpose()?;
        let (draft, reductions) = match self.size_limit() {
            Some(limit) => size_limit::encode(self, limit, footage, path, sound.as_ref(), watch)?,
            None => {
                let input = self.input(footage, path, settings);
                watch.begin(ExportStage::Encoding, input.frames.len() as u64);
                if movie.is_piped() {
                    return stream::write(std::io::stdout(), &input, watch).map(|()| None);
                }
                (self.write(&input, settings, sound.as_ref(), watch)?, None)
            }
        };
        keep_draft(draft, path).map_err(WriteError::of(path))?;
        Receipt::leave(footage, path, self.encoding)?;
        Ok(reductions)
    }

    /// In bytes.
    pub(super) fn size_limit(&self) -> Option<u64> {
        self.encoding.max_size.filter(|_| self.container != Container::Y4m).map(|limit| limit.0)
    }

    /// Roughly the bytes that it takes at once, with ffmpeg's. Video encoders look dozens of frames ahead.
    pub(super) fn memory(&self) -> u64 {
        let (fixed, per_pixel) = match (self.codec(), self.container) {
            (Some(Codec::H264), _) => (60, 310),
            (Some(Codec::Hevc), _) => (80, 420),
            (Some(Codec::Vp9), _) => (60, 200),
            (Some(Codec::Av1), _) => (80, 380),
            (Some(_), _) | (_, Container::Webp) => (50, 40),
            _ => (20, BYTES_PER_PIXEL),
        };
        (fixed << 20) + per_pixel * self.spec.size.pixels() as u64
    }
}
