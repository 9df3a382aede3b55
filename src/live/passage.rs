//! The way from one scene of a set to the next, as a project of two clips with a morph between them.
//!
//! A morph that was found for two stills is a third clip. The scenes are moving, so they ease into it and out of it.

use std::sync::Arc;

use super::scene::{Place, Scene, pulse};
use crate::animate;
use crate::scene::{LinkedFile, Name};
use crate::timeline::{
    Clip, Clips, Composite, Composition, Ease, Link, Override, Performance, Project, Source, Transition,
    TransitionKind,
};

/// The frame of the project at which the second clip enters.
const LEAD: f64 = 1.0;
/// The share of a morph that was found over which a scene gives way to it, and over which the next takes over.
pub(super) const JOINING: f64 = 0.25;

pub(super) struct Passage {
    composition: Composition,
    /// Where the two scenes are as it begins.
    pub ends: [Place; 2],
    /// Whether they play forward, 1, or backward, -1.
    direction: f64,
    /// At the outgoing scene's rate.
    frames: f64,
    /// From 0 to 1.
    pub progress: f64,
}

impl Passage {
    pub fn new(ends: [Place; 2], frames: f64, direction: f64, found: Option<&animate::Passage>) -> Self {
        let fps = ends[0].scene.project.fps;
        let clip = |name, side: usize, start: f64, length: f64| {
            let Place { scene, frame } = &ends[side];
            let file = LinkedFile { path: scene.name.as_str().into(), checksum: 0 };
            let link = Link { file, flame: Some(side), palette: None, project: scene.project.clone() };
            let offset = (frame - scene.span()[0]) * fps / scene.project.fps + direction * (start - LEAD);
            Clip {
                speed: direction,
                offset,
                ..Clip::new(Name::fixed(name), Source::Linked(link), start, length)
            }
        };
        let joining = if found.is_some() { JOINING * frames } else { frames };
        let enter = Transition { kind: TransitionKind::Morph, length: joining, ease: Ease::Smooth };
        let mut clips = vec![clip("outgoing", 0, 0.0, LEAD)];
        if let Some(mut found) = found.cloned() {
            let least = found
                .timeline
                .keys
                .iter()
                .map(|key| key.genome.tone.brightness)
                .fold(f64::INFINITY, f64::min);
            found.timeline.modulators.extend(pulse(least).into_iter().filter(|_| ends[1].scene.pulses));
            clips.push(Clip { enter, length: frames - joining, ..found.clip(Name::fixed("between"), LEAD) });
        }
        clips.push(Clip { enter, ..clip("incoming", 1, LEAD + frames - joining, joining + 1.0) });
        // Only scenes at the very limit of clips or of links cannot be put together. They cut.
        let clips = Clips::new(clips).unwrap_or_default();
        let progress = if clips.is_empty() { 1.0 } else { 0.0 };
        let mut project = Project { fps, ..Project::of_clips(ends[1].scene.project.canvas, clips) };
        // A recording of a morph that was found needs the variations of both. None is found for two that clash.
        for end in ends.iter().filter(|_| found.is_some()) {
            let _ = project.catalog.merge(&end.scene.project.catalog);
        }
        Self { composition: Composition::new(project.into()), ends, direction, frames, progress }
    }

    /// That the whole takes at the usual speed.
    pub fn seconds(&self) -> f64 {
        self.frames / self.composition.project().fps
    }

    /// The frames that the incoming scene has played so far. They are negative if it plays backward.
    pub fn played(&self) -> f64 {
        self.direction * self.progress.min(1.0) * self.seconds() * self.ends[1].scene.project.fps
    }

    pub fn scenes(&self) -> [&Scene; 2] {
        self.ends.each_ref().map(|end| &*end.scene)
    }

    pub fn project(&self) -> &Arc<Project> {
        self.composition.project()
    }

    /// Of its project.
    pub fn frame(&self) -> f64 {
        LEAD + self.progress * self.frames
    }

    /// What is held in a scene, for each of its clips.
    pub fn in_each_clip(&self, held: &[Override]) -> Vec<Override> {
        let in_each = |own: &Override| {
            let within = |clip: &Clip| Override { param: own.param.clone().in_clip(&clip.name), ..*own };
            Vec::from_iter(self.project().clips.iter().map(within))
        };
        held.iter().flat_map(in_each).collect()
    }

    pub fn composite<'a>(&'a self, performance: Performance<'a>) -> Composite<'a> {
        let held = self.in_each_clip(&performance.held);
        let performance = Performance { rate: performance.rate.abs(), held, ..performance };
        let mut composite = self.composition.performed(self.frame(), performance);
        // A morph is the same subject as the scenes on either side, so that it goes on from their frames.
        for row in composite.rows.iter_mut().filter(|row| row.entrance.is_none()) {
            if let Some(layer) = &mut row.layer {
                layer.source.subject.path.clear();
            }
        }
        composite
    }
}
