//! Rendered frames, as what a movie is made from.

use std::collections::BTreeSet;
use std::fs::File;
use std::path::Path;

use image::{DynamicImage, ImageDecoder, ImageFormat, Rgba32FImage};

use super::encoder::MovieSpec;
use super::error::ExportError;
use super::images::{self, Layout};
use super::manifest::{Look, Manifest};
use super::sequence::Sequence;
use super::sound::Cue;
use crate::output::{Depth, FrameRange, ImageKind, Preset};
use crate::scene::{Fit, ProjectionKind, Size, image_reader};
use crate::timeline::{FrameRate, Project};

pub(crate) struct Footage {
    pub(super) sequence: Sequence,
    pub frames: FrameRange,
    /// Of `frames`, one after another.
    pub rate: FrameRate,
    pub size: Size,
    pub transparent: bool,
    pub(super) sound: Option<Cue>,
    /// Whether it is to be shown all round the viewer.
    pub(super) is_spherical: bool,
    pub warnings: Vec<String>,
}

impl Footage {
    pub(super) fn new(
        sequence: Sequence,
        frames: FrameRange,
        rate: FrameRate,
        size: Size,
        transparent: bool,
        sound: Option<Cue>,
    ) -> Self {
        Self { sequence, frames, rate, size, transparent, sound, is_spherical: false, warnings: Vec::new() }
    }

    /// `place` is a folder with one sequence in it, or a pattern. What is not given comes from the frames
    /// that are there, and from their manifest.
    pub fn find(place: &Path, frames: Option<FrameRange>, fps: Option<f64>) -> Result<Self, ExportError> {
        let sequence = sequence_at(place)?;
        let is_wanted = |frame| frames.is_none_or(|frames: FrameRange| frames.contains(frame));
        let present = sequence.present(is_wanted)?;
        let no_frames = || ExportError::read(place, "there are no frames");
        // A frame that is cut short counts here, so that it is found missing even if it is the first or the last.
        let found = span(&sequence.named()?.into_iter().filter(|&frame| is_wanted(frame)).collect())
            .ok_or_else(no_frames)?;
        let manifest = Manifest::read(&sequence)?;
        let project = manifest.as_ref().and_then(|manifest| manifest.timing(&sequence));
        let range = frames.unwrap_or(found);
        let rate = match (fps, &project) {
            (None, Some(project)) => FrameRate::of(project.fps).every(range.step),
            _ => FrameRate::of(fps.unwrap_or(Project::DEFAULT_FPS)),
        };
        let (width, height) = open(&sequence.file(*present.first().ok_or_else(no_frames)?))?.dimensions();
        // Programs leave the alpha channel out of a frame that is opaque all over.
        let mut transparent = false;
        for &frame in &present {
            transparent = transparent || open(&sequence.file(frame))?.color_type().has_alpha();
        }
        let strays = sequence.strays(!place.is_dir())?;
        let size = Size::new(width.into(), height.into())
            .map_err(|complaint| ExportError::read(place, format!("the size {complaint}")))?;
        let mut footage = Self::new(sequence, range, rate, size, transparent, None);
        footage.is_spherical = project
            .as_ref()
            .is_some_and(|project| project.canvas.projection.kind == ProjectionKind::Equirectangular);
        if let [first, ..] = &strays[..] {
            let others = if strays.len() > 1 {
                format!(" and {} more are", strays.len() - 1)
            } else {
                " is".to_owned()
            };
            let (first, pattern) = (first.display(), footage.sequence.pattern.display());
            footage.warnings.push(format!("{first}{others} not among the frames {pattern}, and so left out"));
        }
        if let Some((project @ Project { audio: Some(audio), .. }, manifest)) = project.as_ref().zip(manifest)
        {
            let file = audio.file.display();
            match Look::sound_of(project) {
                None => footage.warnings.push(format!("there is no sound, since {file} cannot be read")),
                sound if sound != manifest.look.sound => {
                    footage.warnings.push(format!("there is no sound, since {file} has changed"))
                }
                _ if rate != FrameRate::of(project.fps).every(range.step) => {
                    footage.warnings.push("there is no sound at another speed".to_owned())
                }
                _ => footage.sound = Cue::of(project, range.first),
            }
        }
        if let Some((first, last)) = project.map(|project| project.timeline.frames().into_inner())
            && frames.is_none()
            && (found.first > first || found.last.saturating_add(found.step) <= last)
        {
            footage
                .warnings
                .push(format!("the project has frames {first}-{last}, but only {found} are rendered"));
        }
        Ok(footage)
    }

    /// Those that the project had when the frames at this place were rendered.
    pub fn presets(place: &Path) -> Result<Vec<Preset>, ExportError> {
        let sequence = sequence_at(place)?;
        let project = Manifest::read(&sequence)?.and_then(|manifest| manifest.timing(&sequence));
        Ok(project.map(|project| project.presets).unwrap_or_default())
    }

    /// For a movie of it as it is.
    pub fn spec(&self) -> MovieSpec {
        let Self { frames, rate, size, transparent, .. } = *self;
        let sounds = self.sound.is_some();
        MovieSpec { frames, rate, size, fit: Fit::default(), depth: Depth::default(), transparent, sounds }
    }

    /// Names the frames of `needed` that are not there.
    pub fn check(&self, needed: FrameRange) -> Result<(), ExportError> {
        const MOST_NAMED: usize = 12;
        let present = self.sequence.present(|frame| needed.contains(frame))?;
        let count = needed.count() - present.len() as u64;
        let mut missing: Vec<String> = needed
            .iter()
            .filter(|frame| !present.contains(frame))
            .take(MOST_NAMED)
            .map(|frame| frame.to_string())
            .collect();
        missing.extend((count > MOST_NAMED as u64).then(|| "and more".to_owned()));
        let cut_short = self
            .sequence
            .named()?
            .into_iter()
            .find(|frame| needed.contains(*frame) && !present.contains(frame));
        let cause = format!(
            "{count} of the frames {needed} {} missing: {}{}",
            if count == 1 { "is" } else { "are" },
            missing.join(", "),
            cut_short
                .map(|frame| format!("; {} is cut short", self.sequence.file(frame).display()))
                .unwrap_or_default()
        );
        if count == 0 { Ok(()) } else { Err(ExportError::read(&self.sequence.pattern, cause)) }
    }

    /// A frame's samples as a PNG would have them. With no alpha in `layout`, it is laid over black.
    pub(super) fn read(&self, frame: u32, layout: Layout) -> Result<Vec<u8>, ExportError> {
        Ok(match (self.decode(frame)?, layout.depth, layout.alpha) {
            (DynamicImage::ImageRgb8(image), Depth::Eight, false) => image.into_raw(),
            (DynamicImage::ImageRgba8(image), Depth::Eight, true) => image.into_raw(),
            (image, ..) => {
                let mut bytes = Vec::new();
                layout.pack(self.premultiplied(image).as_chunks().0, &mut bytes);
                bytes
            }
        })
    }

    /// A frame as it was rendered, in sRGB.
    pub(super) fn read_premultiplied(&self, frame: u32) -> Result<Rgba32FImage, ExportError> {
        self.decode(frame).map(|image| self.premultiplied(image))
    }

    fn premultiplied(&self, image: DynamicImage) -> Rgba32FImage {
        let as_rendered =
            if self.sequence.kind == ImageKind::Exr { images::from_linear } else { images::from_straight };
        let mut image = image.into_rgba32f();
        image.pixels_mut().for_each(|pixel| pixel.0 = as_rendered(pixel.0));
        image
    }

    fn decode(&self, frame: u32) -> Result<DynamicImage, ExportError> {
        let path = self.sequence.file(frame);
        let decoder = open(&path)?;
        let (width, height) = decoder.dimensions();
        if (Size { width, height }) != self.size {
            let cause = format!("its size is {width}x{height}, and that of the first frame {}", self.size);
            return Err(ExportError::read(&path, cause));
        }
        DynamicImage::from_decoder(decoder).map_err(|error| ExportError::read(&path, error))
    }

    /// Removes the frames, and their manifest and folder if nothing else is left. What stays does no harm.
    pub(super) fn remove(self) {
        self.frames.iter().for_each(|frame| _ = std::fs::remove_file(self.sequence.file(frame)));
        if self.sequence.present(|_| true).is_ok_and(|left| left.is_empty()) {
            let _ = std::fs::remove_file(Manifest::path(&self.sequence));
            let _ = std::fs::remove_dir(self.sequence.folder());
        }
    }
}

fn open(path: &Path) -> Result<impl ImageDecoder + use<>, ExportError> {
    let mut reader = image_reader(File::open(path).map_err(|error| ExportError::read(path, error))?);
    reader.set_format(ImageFormat::from_path(path).map_err(|error| ExportError::read(path, error))?);
    // The size is checked against the memory budget before anything is decoded.
    reader.no_limits();
    reader.into_decoder().map_err(|error| ExportError::read(path, error))
}

fn sequence_at(place: &Path) -> Result<Sequence, ExportError> {
    Sequence::of_pattern(place).filter(|_| !place.is_dir()).map_or_else(|| only_sequence(place), Ok)
}

/// Sequences with a manifest come before any other numbered images. JPEGs come last, since they are often previews.
fn only_sequence(folder: &Path) -> Result<Sequence, ExportError> {
    let mut all = Sequence::accompanied_in(folder, Manifest::ENDING)?;
    all.retain(|sequence| sequence.present(|_| true).is_ok_and(|frames| !frames.is_empty()));
    if all.is_empty() {
        all = Sequence::all_in(folder)?;
    }
    if all.iter().any(|sequence| sequence.kind != ImageKind::Jpeg) {
        all.retain(|sequence| sequence.kind != ImageKind::Jpeg);
    }
    all.sort();
    let cause = match &all[..] {
        [only] => return Ok(only.clone()),
        [] if folder.is_dir() => "it has no numbered .png, .bmp, .exr or .jpg files".to_owned(),
        [] => "there is no such folder".to_owned(),
        [one, other, ..] => format!(
            "it has several sequences; name one, such as {} or {}",
            one.pattern.display(),
            other.pattern.display()
        ),
    };
    Err(ExportError::read(folder, cause))
}

/// The shortest range that has all of the frames.
fn span(frames: &BTreeSet<u32>) -> Option<FrameRange> {
    fn divisor(a: u32, b: u32) -> u32 {
        if b == 0 { a } else { divisor(b, a % b) }
    }
    let (&first, &last) = frames.first().zip(frames.last())?;
    Some(FrameRange { first, last, step: frames.iter().map(|frame| frame - first).fold(0, divisor).max(1) })
}
