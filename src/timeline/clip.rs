//! A clip: one scene's timeline, with its place among the others.

use std::sync::Arc;

use super::project::Project;
use super::scene_timeline::Timeline;
use super::shared::Shared;
use super::transition::Transition;
use crate::scene::{Blend, Effect, Genome, Gradient, Limits, LinkedFile, Mask, Name, Placement, Scene};

/// It has three clocks. The project's says when it plays. Its own starts at `offset` and runs at `speed`. Its source's
/// is its own, unless a track or a modulator moves `time`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Clip {
    pub name: Name,
    pub source: Source,
    /// Higher rows lie on top.
    pub row: u32,
    /// In the project's frames.
    pub start: f64,
    pub length: f64,
    pub speed: f64,
    pub offset: f64,
    pub enter: Transition,
    pub placement: Placement,
    pub blend: Blend,
    /// With one, it is not seen itself, but is the mask of the row below.
    pub mask: Option<Mask>,
    /// Whether a flame or a fractal has its background. With `None`, it has unless it is above another clip.
    pub background: Option<bool>,
    /// Whether it keeps light above white.
    pub hdr: bool,
    pub effects: Vec<Effect>,
    /// It keeps its place, and shows nothing.
    pub muted: bool,
    /// The tracks and modulators that run once over the clip, in its own time. Its scene is blank.
    pub motion: Shared<Timeline>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Edge {
    Start,
    End,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Source {
    /// Written in place, for the project's canvas.
    Own(Shared<Timeline>),
    Linked(Link),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Link {
    pub file: LinkedFile,
    /// Of a batch, or a key of an animation.
    pub flame: Option<usize>,
    /// In place of the file's own. `project` has it already.
    pub palette: Option<Gradient>,
    pub project: Arc<Project>,
}

impl Source {
    pub fn timeline(&self) -> &Timeline {
        match self {
            Self::Own(timeline) => timeline,
            Self::Linked(link) => &link.project.timeline,
        }
    }

    /// The project that it links to.
    pub fn project(&self) -> Option<&Arc<Project>> {
        if let Self::Linked(link) = self { Some(&link.project) } else { None }
    }

    /// How long it plays for once, in the frames of a project with this rate. A still has the usual length.
    pub fn frames(&self, fps: f64) -> f64 {
        match self.timeline().frames().count() {
            1 => Timeline::USUAL_LENGTH.into(),
            count => count as f64 * self.project().map_or(1.0, |linked| fps / linked.fps),
        }
    }
}

impl Clip {
    pub const ROW: Limits = Limits(0.0, 99.0);
    pub const USUAL_ROW: u32 = 1;
    pub const SPEED: Limits = Limits(-1000.0, 1000.0);
    pub const LENGTH: Limits = Limits(1e-3, Timeline::TIME.1);

    pub fn new(name: Name, source: Source, start: f64, length: f64) -> Self {
        let mut clip = Self {
            name,
            source,
            row: Self::USUAL_ROW,
            start,
            length,
            speed: 1.0,
            offset: 0.0,
            enter: Transition::CUT,
            placement: Placement::USUAL,
            blend: Blend::default(),
            mask: None,
            background: None,
            hdr: false,
            effects: Vec::new(),
            muted: false,
            motion: Timeline::still(Genome::of_scene(Scene::Blank)).into(),
        };
        clip.fit_motion();
        clip
    }

    pub fn end(&self) -> f64 {
        Timeline::snapped(self.start + self.length)
    }

    /// Whether its scene is a flame or a fractal.
    pub fn has_camera(&self) -> bool {
        self.source.timeline().keys[0].genome.scene.has_camera()
    }

    /// Whether it is one flame or fractal that stands still.
    pub fn is_still(&self) -> bool {
        self.source.project().is_none_or(|linked| !linked.is_piece())
            && self.source.timeline().is_still()
            && self.has_camera()
    }

    /// At a time of the project.
    pub fn own_time(&self, time: f64) -> f64 {
        self.offset + self.speed * (time - self.start)
    }

    /// The frames of its own time that it reaches.
    pub fn own_length(&self) -> u32 {
        let last = self.offset.max(self.offset + self.speed * self.length);
        Timeline::TIME.clamp(Timeline::snapped(last).ceil()).max(1.0) as u32
    }

    /// After a change of its length, speed or offset.
    pub fn fit_motion(&mut self) {
        if self.motion.length != self.own_length() {
            self.motion.length = self.own_length();
        }
    }

    /// Whether its source is one flame or fractal that has pictures between itself and the other's.
    pub fn morphs_into(&self, other: &Self) -> bool {
        let is_single = |clip: &Self| clip.source.project().is_none_or(|project| project.clips.is_empty());
        let [own, others] = [self, other].map(|clip| &clip.source.timeline().keys);
        let ends = [&own[0], &own[own.len() - 1]].map(|key| &key.genome);
        is_single(self)
            && is_single(other)
            && ends
                .iter()
                .any(|end| end.scene.has_camera() && others.iter().any(|key| end.morphs_into(&key.genome)))
    }
}
