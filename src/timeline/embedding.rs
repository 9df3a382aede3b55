//! Between a project of one scene and a clip: each can be made of the other.

use super::clip::{Clip, Edge, Source};
use super::clips::Clips;
use super::error::TimelineError;
use super::key::Looping;
use super::project::Project;
use super::scene_timeline::Timeline;
use super::transition::Transition;
use crate::scene::{Effect, Genome, Name, Param, Scene, Size};
use crate::sound::Soundtrack;

impl Timeline {
    /// A clip of its scene, and what is left: the tracks and modulators of all else, over the same frames.
    fn into_clip(self, name: Name) -> (Clip, Self) {
        let is_single = self.frames().count() == 1;
        let length = if is_single { Self::USUAL_LENGTH } else { self.frames().count() as u32 };
        let looping = if self.looping == Looping::Once { Looping::Once } else { Looping::Loop };
        let blank = Self::still(Genome::of_scene(Scene::Blank));
        let (offset, mut scene, mut rest) =
            (self.start.into(), Self { start: 0, ..self.clone() }, Self { length, looping, ..blank });
        rest.take_driven(self);
        scene.retain_driven(Param::is_of_scene);
        scene.formulas.retain(|formula| formula.references.iter().all(Param::is_of_scene));
        rest.tracks.retain(|track| !track.param.is_of_scene());
        rest.modulators.retain(|modulator| !modulator.param.is_of_scene());
        rest.formulas.retain(|formula| !scene.formulas.contains(formula));
        let mut clip = Clip { offset, ..Clip::new(name, Source::Own(scene.into()), 0.0, length.into()) };
        clip.fit_motion();
        (clip, rest)
    }
}

impl Project {
    /// Whether it is made of clips, and is not just one scene.
    pub fn is_piece(&self) -> bool {
        !self.clips.is_empty() || self.timeline.is_blank()
    }

    /// Makes a project of one scene into a piece of one clip, which has the same pictures.
    pub fn make_piece(&mut self, name: &str) -> Result<(), TimelineError> {
        if !self.is_piece() {
            let (clip, rest) = self.timeline.clone().into_clip(self.free_clip_name(name));
            self.timeline = rest;
            self.poster = self.poster.map(|frame| frame.saturating_sub(clip.offset as u32));
            let length = self.timeline.length;
            self.arrange(|list| list.push(clip))?;
            self.timeline.length = length;
        }
        Ok(())
    }

    /// A clip that shows a project of one scene as it is by itself, in place. Its variations are taken in.
    pub fn clip_of(&mut self, other: &Self, name: Name) -> Result<Clip, TimelineError> {
        self.catalog.merge(&other.catalog).map_err(TimelineError::Clash)?;
        let mut other = Self { fps: self.fps, ..other.clone() }.with_times_of(other.fps)?;
        other.resize(Size { width: self.canvas.size.width, ..other.canvas.size });
        if self.tempo.is_none() && other.timeline.formulas.iter().any(|formula| formula.needs_tempo()) {
            self.tempo = other.tempo;
        }
        let (mut clip, rest) = other.timeline.into_clip(name);
        clip.motion.take_driven(rest);
        Ok(Clip { effects: other.effects, hdr: other.hdr, ..clip })
    }

    fn with_times_of(mut self, old_fps: f64) -> Result<Self, TimelineError> {
        if self.fps != old_fps && self.timeline.frames().count() > 1 {
            self.keep_times(old_fps)?;
        }
        Ok(self)
    }

    /// Writes a linked clip's scene in place, so that it can be edited.
    pub fn embed(&mut self, name: &Name) -> Result<(), TimelineError> {
        let Some(mut clip) = self.clips.named(name.as_str()).cloned() else { return Ok(()) };
        let Some(linked) = clip.source.project().cloned() else { return Ok(()) };
        if linked.is_piece() {
            return Err(TimelineError::LinkedPiece(name.clone()));
        }
        let mut own = self.clip_of(&linked, name.clone())?;
        let widening = f64::from(self.canvas.size.width) / f64::from(linked.canvas.size.width);
        clip.motion.widen(widening, |_| true);
        self.timeline.widen_tracks(widening, |param| matches!(param, Param::Clip(own, _) if own == name));
        for effect in &mut own.effects {
            let old = effect.clone();
            effect.name = Effect::free_name(&clip.effects, old.name.as_str());
            let same = std::slice::from_ref(&old);
            own.motion.rename_driven(|param| Some(effect.param(Effect::locate(same, param)?.1)));
        }
        // In a clip with keys, what moves the scene is a part of the scene.
        let mut of_scene = (*clip.motion).clone();
        of_scene.retain_driven(Param::is_of_scene);
        clip.motion.retain_driven(|param| !param.is_of_scene());
        clip.motion.take_driven((*own.motion).clone());
        if let Source::Own(scene) = &mut own.source {
            scene.take_driven(of_scene);
            scene.make_room();
        }
        clip.effects.splice(..0, own.effects);
        clip.hdr |= own.hdr;
        clip.offset += own.offset;
        clip.source = own.source;
        self.clips.restyle_one(name, |old| *old = clip);
        Ok(())
    }

    /// A clip's scene alone, as a project. Its sound is what plays along with the clip's first pass.
    pub fn scene_of(&self, name: &Name) -> Result<Self, TimelineError> {
        let mut whole = self.clone();
        whole.embed(name)?;
        let clip = whole.clips.named(name.as_str()).ok_or_else(|| TimelineError::NoClip(name.clone()))?;
        let lead = (clip.start - clip.offset) / self.fps;
        Ok(Self {
            fps: self.fps,
            tempo: whole.tempo,
            audio: self.audio.clone().map(|audio| Soundtrack { start: audio.start + lead, ..audio }),
            hdr: self.hdr || clip.hdr,
            catalog: whole.catalog.clone(),
            ..Self::new(self.canvas, clip.source.timeline().clone())
        })
    }

    /// One of its clips by itself from time 0, with no transition, and going on for at least so many frames.
    pub fn alone(&self, clip: &Clip, frames: f64) -> Self {
        let length = Clip::LENGTH.clamp(frames.max(clip.length));
        let mut clip = Clip { start: 0.0, enter: Transition::CUT, muted: false, mask: None, ..clip.clone() };
        clip.cut(Edge::End, length);
        clip.fit_motion();
        let clips = Clips::new(vec![clip]).unwrap_or_default();
        Self {
            fps: self.fps,
            tempo: self.tempo,
            hdr: self.hdr,
            catalog: self.catalog.clone(),
            ..Self::of_clips(self.canvas, clips)
        }
    }

    /// What a clip shows at a time of the project, which may be past its end, framed for the project's canvas.
    pub fn genome_of(&self, clip: &Clip, time: f64) -> Genome {
        let elapsed = time - clip.start;
        let still = self.alone(clip, elapsed + 1.0).composition().still(elapsed);
        let mut timeline = still.timeline;
        timeline.widen(f64::from(self.canvas.size.width) / f64::from(still.canvas.size.width), |_| true);
        timeline.keys.remove(0).genome
    }

    /// Takes back what [`Self::scene_of`] gave.
    pub fn set_scene(&mut self, name: &Name, scene: Self) -> Result<(), TimelineError> {
        self.embed(name)?;
        self.catalog = scene.catalog;
        self.clips.restyle_one(name, |clip| clip.set_scene(scene.timeline));
        Ok(())
    }
}

impl Clip {
    /// A remap of the whole scene is stretched with it.
    pub fn set_scene(&mut self, scene: Timeline) {
        let growth = f64::from(scene.length) / f64::from(self.source.timeline().length);
        if growth != 1.0 && self.is_remapped_whole() {
            let remaps = self.motion.tracks.iter_mut().filter(|track| track.param == Param::Time);
            remaps.flat_map(|track| &mut track.keys).for_each(|key| key.value *= growth);
        }
        self.source = Source::Own(scene.into());
    }
}
