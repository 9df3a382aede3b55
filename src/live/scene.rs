//! One item of a set, made ready to play.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use crate::formats::Library;
use crate::formats::{Document, FileError, Unsupported};
use crate::scene::Param;
use crate::sound::{Feature, Follower, Soundtrack};
use crate::timeline::{Beats, Composition, Modulator, Morph, Pace, Project, Timeline, Wave, sequence};

/// The tempo that a project with none is taken to move at.
const USUAL_TEMPO: f64 = 120.0;

pub(super) struct Scene {
    pub name: String,
    pub origin: Origin,
    /// The still flame or fractal that it sets moving, if it is made of one.
    pub source: Option<Arc<Project>>,
    /// Whether it is to follow the music of the show.
    pub pulses: bool,
    /// As it is played.
    pub project: Arc<Project>,
    pub composition: Composition,
    /// All that it listens for, with the frames a second that each was made for.
    pub followers: Vec<(Follower, f64)>,
    paths: OnceLock<Vec<String>>,
}

/// A scene at one of its frames.
#[derive(Clone)]
pub(super) struct Place {
    pub scene: Arc<Scene>,
    pub frame: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Origin {
    /// With its place in a batch.
    File(PathBuf, usize),
    /// With its number.
    Bred(u64),
}

impl Scene {
    /// With `music`, a project that does not follow sound is made to pulse a little. A still spins, until it has a loop.
    pub fn new(name: String, origin: Origin, project: Project, music: bool) -> Self {
        let spinning = project
            .is_still()
            .then(|| sequence(std::slice::from_ref(&project), Pace::USUAL, &Morph::default()));
        match spinning {
            Some(Ok(spinning)) => {
                let played = set_moving(&project, spinning.timeline);
                let source = project.timeline.keys[0].genome.scene.has_camera().then(|| project.into());
                Self { source, ..Self::playing(name, origin, played, music) }
            }
            _ => Self::playing(name, origin, project, music),
        }
    }

    /// The same still, with another motion.
    pub fn with_loop(&self, timeline: Timeline) -> Self {
        let project = set_moving(self.source.as_ref().unwrap_or(&self.project), timeline);
        Self {
            source: self.source.clone(),
            ..Self::playing(self.name.clone(), self.origin.clone(), project, self.pulses)
        }
    }

    fn playing(name: String, origin: Origin, mut project: Project, music: bool) -> Self {
        let pulses = music && project.followers().is_empty();
        if let Some(brightness) = project.find("tone.brightness").filter(|_| pulses) {
            project.timeline.modulators.extend(pulse(project.written_value(&brightness).unwrap_or(0.0)));
        }
        let project = Arc::new(project);
        let (composition, followers) = (Composition::new(project.clone()), project.followers());
        Self { name, origin, source: None, pulses, composition, followers, project, paths: OnceLock::new() }
    }

    /// With this as its own sound, and as long, so that a recording of it is one straight take.
    pub fn set_to(&self, music: &Soundtrack) -> Self {
        let mut project = Project { audio: Some(music.clone()), ..Project::clone(&self.project) };
        if project.clips.is_empty() {
            project.timeline.stretch_to(music.frames(project.fps).unwrap_or(1));
        }
        Self::new(self.name.clone(), self.origin.clone(), project, false)
    }

    /// An animation, or each valid flame of a batch. Any warnings go to `warn`.
    pub fn all_in(path: &Path, music: bool, warn: &dyn Fn(String)) -> Result<Vec<Self>, FileError> {
        let document = Document::open(path, &Library::load())?;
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

    /// Of its parameters.
    pub fn paths(&self) -> &[String] {
        self.paths.get_or_init(|| self.project.paths_like(""))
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

    pub fn tempo(&self) -> f64 {
        self.project.tempo.unwrap_or(USUAL_TEMPO)
    }

    pub fn beats(&self) -> Beats {
        self.project.beats().unwrap_or(Beats { first: 0.0, period: 60.0 * self.project.fps / self.tempo() })
    }

    /// Its first flame.
    pub fn still(&self) -> Project {
        self.source.as_ref().unwrap_or(&self.project).first_picture()
    }
}

/// A still with a loop, for as long as any sound of its own lasts.
fn set_moving(still: &Project, mut timeline: Timeline) -> Project {
    timeline.stretch_to(still.audio.as_ref().and_then(|audio| audio.frames(still.fps)).unwrap_or(1));
    Project { timeline, poster: None, ..still.clone() }
}

/// Makes a scene of this brightness follow music.
pub(super) fn pulse(brightness: f64) -> [Modulator; 2] {
    [("tone.brightness", brightness, Feature::Onset), ("camera.zoom", 0.1, Feature::Bass)].map(
        |(path, amount, feature)| Modulator {
            follower: Follower { feature, ..Follower::default() },
            ..Modulator::new(Param::of_genome(path), Wave::Sound, amount)
        },
    )
}
