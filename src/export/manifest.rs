//! The record of what a sequence's frames are renders of.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::error::ExportError;
use super::sequence::Sequence;
use crate::formats::Library;
use crate::formats::{Document, JsonFile, WriteError, project};
use crate::scene::{Fit, Genome, Named, Scene};
use crate::timeline::Project;
use crate::timeline::Timeline;

/// Goes up with every change that gives a project other pictures, beyond their grain.
const RENDERER: u32 = 5;

/// The back end, the threads and the memory are not in it. They change only the grain, and a farm's
/// machines differ in them.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Manifest {
    renderer: u32,
    #[serde(flatten)]
    pub look: Look,
    project: String,
    /// For a project that links to files: its length, rate, sound and presets alone, which can be read when the files are gone.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    timing: Option<String>,
}

/// The settings that the frames depend on.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Look {
    pub size: [u32; 2],
    /// How the canvas is fitted to that, if not by its width.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fit: Option<String>,
    pub quality: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub denoise: Option<bool>,
    pub seed: u64,
    pub transparent: bool,
    /// Bits a channel.
    pub depth: u8,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub jpeg_quality: Option<u8>,
    /// A checksum of the project's sound.
    pub sound: Option<u32>,
    /// One for each file that the project links to.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub links: Vec<u32>,
}

/// How an earlier render compares with this one.
pub(super) enum Comparison {
    Same,
    /// The frames serve, but `encode` would find old presets in their manifest.
    OtherPresets,
    /// With how they differ.
    OtherFrames(String),
}

impl Comparison {
    pub fn has_same_frames(&self) -> bool {
        !matches!(self, Self::OtherFrames(_))
    }
}

impl Look {
    pub fn sound_of(project: &Project) -> Option<u32> {
        Some(project.audio.as_ref()?.analysis.as_ref()?.fingerprint)
    }
}

impl JsonFile for Manifest {
    const FORMAT: u32 = 1;
}

impl Manifest {
    pub const ENDING: &str = ".json";

    pub fn new(project: &Project, look: Look, sequence: &Sequence) -> Self {
        let write = |project: &Project| project::write_for(project, Some(sequence.folder()));
        let timing = (!look.links.is_empty()).then(|| {
            let Timeline { start, length, looping, .. } = project.timeline;
            let timeline =
                Timeline { start, length, looping, ..Timeline::still(Genome::of_scene(Scene::Blank)) };
            write(&Project {
                fps: project.fps,
                audio: project.audio.clone(),
                presets: project.presets.clone(),
                ..Project::new(project.canvas, timeline)
            })
        });
        Self { renderer: RENDERER, look, project: write(project), timing }
    }

    pub fn path(sequence: &Sequence) -> PathBuf {
        sequence.companion(Self::ENDING)
    }

    /// `None` if the sequence has none.
    pub fn read(sequence: &Sequence) -> Result<Option<Self>, ExportError> {
        let path = Self::path(sequence);
        Self::read_from(&path).map_err(|error| ExportError::read(&path, error))
    }

    pub fn write(&self, sequence: &Sequence) -> Result<(), WriteError> {
        self.write_to(&Self::path(sequence))
    }

    /// A project with the length, the rate and the sound that the frames were rendered for.
    pub fn timing(&self, sequence: &Sequence) -> Option<Project> {
        parse(self.timing.as_ref().unwrap_or(&self.project), sequence)
    }

    /// Compares the render that `old` is of with this one of `project`.
    pub fn compare(&self, old: &Self, project: &Project, sequence: &Sequence) -> Comparison {
        // Presets change no picture.
        let bare = |project: &Project| {
            project::write_for(&Project { presets: Vec::new(), ..project.clone() }, Some(sequence.folder()))
        };
        // Another version may write the same project in other words.
        let same_text = self.project == old.project;
        let reread = if same_text { None } else { parse(&old.project, sequence) };
        let same_project = same_text || reread.as_ref().is_some_and(|old| bare(old) == bare(project));
        let (new, was) = (&self.look, &old.look);
        let quality = was
            .quality
            .map_or("the project's own quality".to_owned(), |quality| format!("quality {quality}"));
        let denoising = match was.denoise {
            Some(true) => "they are denoised",
            Some(false) => "they are not denoised",
            None => "they are denoised only where the project asks for it",
        };
        let changed =
            project.linked_files().into_iter().zip(&was.links).find(|(file, old)| file.checksum != **old);
        let changed = changed.map_or("a linked file".to_owned(), |(file, _)| file.path.display().to_string());
        let differences = [
            (self.renderer != old.renderer, "another version of the renderer made them".to_owned()),
            (!same_project, "the project is not the same".to_owned()),
            (new.links != was.links, format!("{changed} has changed")),
            (new.sound != was.sound, "the sound is not the same".to_owned()),
            (new.size != was.size, format!("their size is {}x{}", was.size[0], was.size[1])),
            (
                new.fit != was.fit,
                format!("their fit is {}", was.fit.as_deref().unwrap_or(Fit::default().name())),
            ),
            (new.quality != was.quality, format!("they were rendered at {quality}")),
            (new.denoise != was.denoise, denoising.to_owned()),
            (new.seed != was.seed, format!("their seed is {}", was.seed)),
            (
                new.transparent != was.transparent,
                format!("they are {}", if was.transparent { "transparent" } else { "opaque" }),
            ),
            (new.depth != was.depth, format!("they have {} bits a channel", was.depth)),
            (
                new.jpeg_quality != was.jpeg_quality,
                format!("their file quality is {}", was.jpeg_quality.unwrap_or_default()),
            ),
        ];
        match differences.into_iter().find(|(differs, _)| *differs) {
            Some((_, how)) => Comparison::OtherFrames(how),
            None if reread.is_some_and(|old| old.presets != project.presets) => Comparison::OtherPresets,
            None => Comparison::Same,
        }
    }
}

/// The text holds all of the variations that it uses.
fn parse(text: &str, sequence: &Sequence) -> Option<Project> {
    Some(
        Document::parse(&Manifest::path(sequence), text, &Library::default())
            .ok()?
            .project(None)
            .ok()?
            .0
            .clone(),
    )
}
