//! One item of a set, made ready to play.

use std::path::{Path, PathBuf};

use crate::formats::{Document, FileError, Unsupported};
use crate::scene::Param;
use crate::sound::{Feature, Follower, Soundtrack};
use crate::timeline::{Animation, Modulator, Morph, Pace, Project, Timeline, Wave, sequence};

/// The tempo that a project with none is taken to move at.
const USUAL_TEMPO: f64 = 120.0;

pub(super) struct Scene {
    pub name: String,
    pub origin: Origin,
    /// As it is played.
    pub project: Project,
    pub animation: Animation,
    /// Whether it is a still that has been set spinning.
    pub spun: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Origin {
    /// With its place in a batch.
    File(PathBuf, usize),
    /// With its number.
    Bred(u64),
}

impl Scene {
    /// With `music`, a project that does not follow sound is made to pulse a little.
    pub fn new(name: String, origin: Origin, mut project: Project, music: bool) -> Self {
        let spun = project.timeline.is_still();
        let pace = Pace { hold: Timeline::USUAL_LENGTH, morph: Timeline::USUAL_LENGTH };
        if spun && let Ok(spinning) = sequence(std::slice::from_ref(&project), pace, &Morph::default()) {
            let length = project.audio.as_ref().and_then(|audio| audio.frames(project.fps));
            project = Project { audio: project.audio, ..spinning };
            project.timeline.stretch_to(length.unwrap_or(1));
        }
        let Timeline { keys, modulators, .. } = &mut project.timeline;
        if music && modulators.iter().all(|modulator| modulator.wave != Wave::Sound) {
            let pulse = |path, amount, feature| Modulator {
                follower: Follower { feature, ..Follower::default() },
                ..Modulator::new(Param::of_genome(path), Wave::Sound, amount)
            };
            modulators.push(pulse("tone.brightness", keys[0].genome.tone.brightness, Feature::Onset));
            modulators.push(pulse("camera.zoom", 0.1, Feature::Bass));
        }
        Self { name, origin, animation: project.animation(), project, spun }
    }

    /// With this as its own sound, and as long, so that a recording of it is one straight take.
    pub fn set_to(&self, music: &Soundtrack) -> Self {
        let mut project = Project { audio: Some(music.clone()), ..self.project.clone() };
        project.timeline.stretch_to(music.frames(project.fps).unwrap_or(1));
        Self::new(self.name.clone(), self.origin.clone(), project, false)
    }

    /// An animation, or each valid flame of a batch. Any warnings go to `warn`.
    pub fn all_in(path: &Path, music: bool, warn: &dyn Fn(String)) -> Result<Vec<Self>, FileError> {
        let document = Document::open(path)?;
        let count = if document.is_batch() { document.entries().len() } else { 1 };
        let (mut scenes, mut unsupported, mut failures) = (Vec::new(), Vec::new(), Vec::new());
        for index in 0..count {
            let stem = path.file_stem().unwrap_or_default().to_string_lossy();
            let name = if count > 1 { format!("{stem}, flame {index}") } else { stem.into_owned() };
            match document.project(document.is_batch().then_some(index)) {
                Ok((project, own)) => {
                    scenes.push(Self::new(
                        name,
                        Origin::File(path.to_owned(), index),
                        project.clone(),
                        music,
                    ));
                    unsupported.extend(own);
                }
                Err(error) => failures.push(error),
            }
        }
        let failure = if scenes.is_empty() { failures.pop() } else { None };
        let warnings = document.warnings.iter().cloned().chain(Unsupported::warnings(unsupported, path));
        warnings.chain(failures.iter().map(ToString::to_string)).for_each(warn);
        failure.map_or(Ok(scenes), Err)
    }

    /// The first frame, and the one after the last.
    pub fn span(&self) -> [f64; 2] {
        let (first, last) = self.project.timeline.frames().into_inner();
        [first, last + 1].map(f64::from)
    }

    /// The frame that it is at after playing on to `position`. One that plays once starts over too.
    pub fn wrapped(&self, position: f64) -> f64 {
        let [first, end] = self.span();
        first + (position - first).rem_euclid(end - first)
    }

    /// What the camera's scale of `other` is multiplied by to show the same on this one's canvas.
    pub fn widening_from(&self, other: &Self) -> f64 {
        f64::from(self.project.canvas.size.width) / f64::from(other.project.canvas.size.width)
    }

    pub fn tempo(&self) -> f64 {
        self.project.tempo.unwrap_or(USUAL_TEMPO)
    }

    pub fn frames_per_beat(&self) -> f64 {
        60.0 * self.project.fps / self.tempo()
    }

    /// Its first flame.
    pub fn still(&self) -> Project {
        self.project.with_still(self.project.timeline.keys[0].genome.clone())
    }
}
