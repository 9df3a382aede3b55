//! The way from one scene of a set to the next, as a project of two clips with a morph between them.

use super::scene::{Place, Scene};
use crate::scene::{LinkedFile, Name, Param};
use crate::timeline::{
    Clip, Clips, Composite, Composition, Ease, Link, Override, Performance, Project, Source, Transition,
    TransitionKind,
};

/// The frame of the project at which the second clip enters.
const LEAD: f64 = 1.0;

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
    pub fn new(ends: [Place; 2], frames: f64, direction: f64) -> Self {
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
        let enter = Transition { kind: TransitionKind::Morph, length: frames, ease: Ease::Smooth };
        let clips =
            vec![clip("outgoing", 0, 0.0, LEAD), Clip { enter, ..clip("incoming", 1, LEAD, frames + 1.0) }];
        // Only scenes at the very limit of clips or of links cannot be put together. They cut.
        let clips = Clips::new(clips).unwrap_or_default();
        let progress = if clips.is_empty() { 1.0 } else { 0.0 };
        let project = Project { fps, ..Project::of_clips(ends[1].scene.project.canvas, clips) };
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

    pub fn composite<'a>(&'a self, performance: Performance<'a>) -> Composite<'a> {
        let clips = &self.composition.project().clips;
        let in_both = |own: &Override| {
            let within = |clip: &Clip| Override {
                param: Param::Clip(clip.name.clone(), own.param.clone().into()),
                ..*own
            };
            Vec::from_iter(clips.iter().map(within))
        };
        let held = performance.held.iter().flat_map(in_both).collect();
        let performance = Performance { rate: performance.rate.abs(), held, ..performance };
        let mut composite = self.composition.performed(LEAD + self.progress * self.frames, performance);
        // A morph is the same subject as the scenes on either side, so that it goes on from their frames.
        for row in composite.rows.iter_mut().filter(|row| row.entrance.is_none()) {
            if let Some(layer) = &mut row.layer {
                layer.source.subject.path.clear();
            }
        }
        composite
    }
}
