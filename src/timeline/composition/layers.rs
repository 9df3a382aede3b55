//! A composition's clips at a moment, and the transitions between them.

use std::sync::{Arc, OnceLock};

use super::{Composition, Moment, Shutter, driven_effects, effect_value};
use crate::scene::{Effect, Genome, Param, Placement};
use crate::timeline::animation::Animation;
use crate::timeline::clip::{Clip, Source};
use crate::timeline::clip_morph::ClipMorph;
use crate::timeline::composite::{Entrance, Exposed, Layer, Row};
use crate::timeline::drivers::Override;
use crate::timeline::key::Looping;
use crate::timeline::project::Project;
use crate::timeline::scene_timeline::Timeline;
use crate::timeline::transition::TransitionKind;

pub(super) struct ReadyClip {
    motion: Animation,
    source: Composition,
    /// From the clip before it.
    morph: OnceLock<Option<ClipMorph>>,
}

/// A clip on one pass through its project.
#[derive(Clone, Copy)]
pub(super) struct Playing<'a> {
    project: &'a Composition,
    clip: &'a Clip,
    ready: &'a ReadyClip,
    /// What is added to the project's time to count it from the start of that pass.
    lead: f64,
    /// The clip's own time and its source's in the middle of an exposure, which crosses none of their cuts.
    middle: Option<[f64; 2]>,
}

/// A clip at a moment.
struct State<'a> {
    own_time: f64,
    overrides: Vec<Override>,
    source: Moment<'a>,
}

impl Composition {
    /// Where a time lies among the clips. Past the ends, the first and last clips go on.
    pub(super) fn position(&self, time: f64) -> f64 {
        let Timeline { length, .. } = *self.timeline();
        (self.animation.clock(time).keys + self.lead(time))
            .clamp(0.0, f64::from(length) - 2.0 * Timeline::ROUNDING)
    }

    fn period(&self) -> Option<f64> {
        (self.timeline().looping == Looping::Loop).then(|| self.timeline().length.into())
    }

    fn lead(&self, time: f64) -> f64 {
        self.period().map_or(0.0, |period| -period * (time / period).floor())
    }

    /// On the pass that `time` is in.
    pub(super) fn playing(&self, index: usize, time: f64) -> Playing<'_> {
        let (clip, Project { canvas, fps, hdr, .. }) = (&self.project.clips[index], &*self.project);
        let ready = self.clips[index].get_or_init(|| {
            let source = match &clip.source {
                Source::Own(timeline) => {
                    Arc::new(Project { fps: *fps, hdr: *hdr, ..Project::new(*canvas, (**timeline).clone()) })
                }
                Source::Linked(link) => link.project.clone(),
            };
            let (motion, source) = (Animation::of_clip((*clip.motion).clone()), Composition::new(source));
            Box::new(ReadyClip { motion, source, morph: OnceLock::new() })
        });
        Playing { project: self, clip, ready, lead: self.lead(time), middle: None }
    }

    pub(super) fn rows<'a>(&'a self, shutter: &Shutter<'a>, time: f64) -> Vec<Row<'a>> {
        let rows = self.project.clips.playing(self.position(time));
        rows.map(|index| index.map_or_else(Row::default, |index| self.row(index, shutter, time))).collect()
    }

    fn row<'a>(&'a self, index: usize, shutter: &Shutter<'a>, time: f64) -> Row<'a> {
        let (playing, elapsed) =
            (self.playing(index, time), self.position(time) - self.project.clips[index].start);
        let enter = playing.clip.enter;
        if elapsed >= enter.length {
            return Row { layer: Some(playing.layer(shutter)), entrance: None };
        }
        let before = self.project.clips.before(index, self.period());
        let before = before.filter(|&(before, _)| !self.project.clips[before].muted).map(|(before, lead)| {
            let playing = self.playing(before, time);
            Playing { lead: playing.lead + lead, ..playing }
        });
        let mut layer = playing.layer(shutter);
        let mut outgoing = before.map(|before| before.layer(shutter));
        if let (TransitionKind::Morph, Some(before), Some(from)) = (enter.kind, before, &mut outgoing)
            && let Some(morph) = playing.morph_from(before)
        {
            playing.apply_morph(morph, before, shutter, [from, &mut layer]);
            // Two that have different looks both show the morph, and dissolve.
            if has_same_look(from, &layer) {
                return Row { layer: Some(layer), entrance: None };
            }
        }
        let progress = enter.progress(elapsed / enter.length);
        Row { layer: Some(layer), entrance: Some(Entrance { kind: enter.kind, progress, outgoing }) }
    }
}

fn has_same_look(one: &Layer, other: &Layer) -> bool {
    let choices =
        |Layer { clip, source, .. }: &Layer| (clip.blend, clip.mask, clip.background, clip.hdr || source.hdr);
    choices(one) == choices(other)
        && (&one.effects, &one.source.effects) == (&other.effects, &other.source.effects)
}

impl<'a> Playing<'a> {
    /// The time of the project at a moment, counted on this pass.
    fn position(self, moment: &Moment) -> f64 {
        self.project.animation.clock(moment.time).keys + self.lead
    }

    /// As it is `shift` of the project's frames after `moment`.
    fn state(self, moment: &Moment<'a>, shift: f64) -> State<'a> {
        let Self { project, clip, ready: ReadyClip { motion, source, .. }, middle, .. } = self;
        let own_time = clip.own_time(self.position(moment) + shift);
        let own_time = middle.map_or(own_time, |[middle, _]| motion.exposed_at(middle, own_time));
        let values = |param: &Param| self.value(param, &moment.without_formulas());
        let mut overrides = moment.drive(motion, None, own_time, project.project.fps, &values);
        if project.is_blank {
            overrides
                .extend(project.overrides(None, moment).into_iter().filter(|own| own.param.is_of_scene()));
        }
        overrides.extend(project.overrides(Some(&clip.name), moment));
        Override::sort(&mut overrides);

        let remapped = Override::resolve(&overrides, &Param::Time, own_time);
        let time = f64::from(source.timeline().start) + remapped * (source.project.fps / project.project.fps);
        let time = middle.map_or(time, |[_, middle]| source.animation.exposed_at(middle, time));
        let passed_on = overrides.iter().filter(|own| !self.owns(&own.param)).cloned().collect();
        let Moment { hearing, beat, has_formulas, .. } = *moment;
        let source = source.enter(Moment { time, overrides: passed_on, hearing, beat, has_formulas });
        State { own_time, overrides, source }
    }

    /// Whether it is the clip's, and not its source's.
    fn owns(self, param: &Param) -> bool {
        matches!(param, Param::Placement(_) | Param::Time)
            || Effect::locate(&self.clip.effects, param).is_some()
    }

    pub fn value(self, param: &Param, moment: &Moment<'a>) -> Option<f64> {
        let State { own_time, overrides, source } = self.state(moment, 0.0);
        match param {
            Param::Placement(field) => {
                Some(Override::resolve(&overrides, param, (field.get)(&self.clip.placement)))
            }
            Param::Time => Some(Override::resolve(&overrides, param, own_time)),
            _ if self.owns(param) => effect_value(&self.clip.effects, param, &overrides),
            _ => self.ready.source.value_in(param, &source),
        }
    }

    /// For an exposure whose middle is `shift` frames after `moment`.
    fn exposed(self, moment: &Moment<'a>, shift: f64) -> Self {
        let State { own_time, source, .. } = self.state(moment, shift);
        Self { middle: Some([own_time, source.time]), ..self }
    }

    fn genome(self, moment: &Moment<'a>, shift: f64) -> Genome {
        self.ready.source.genome_in(&self.state(moment, shift).source, 1.0)
    }

    fn layer(self, shutter: &Shutter<'a>) -> Layer<'a> {
        let Self { project, clip, ready, .. } = self;
        let middle = (shutter.moment_at)(0.0);
        let (exposed, moment_at) = (self.exposed(&middle, 0.0), shutter.moment_at.clone());
        let state_at: Exposed<State> = Arc::new(move |offset| exposed.state(&moment_at(offset), 0.0));
        let driven = |is_wanted: fn(&Param) -> bool| {
            let shared = project.animation.driven_params(None).filter(|param| param.is_of_scene());
            let mut all = ready
                .motion
                .driven_params(None)
                .chain(project.animation.driven_params(Some(&clip.name)))
                .chain(shared);
            shutter.is_driven || all.any(is_wanted)
        };
        let source_at = state_at.clone();
        let source = ready.source.composite(Shutter {
            path: [&shutter.path[..], std::slice::from_ref(&clip.name)].concat(),
            moment_at: Arc::new(move |offset| source_at(offset).source),
            is_driven: driven(|param| param.is_of_scene() || matches!(param, Param::Clip(..))),
        });
        let effects = driven_effects(&clip.effects, &state_at(0.0).overrides);
        let placement_at = move |offset| {
            let mut placement = clip.placement;
            for own in state_at(offset).overrides {
                if let Param::Placement(field) = own.param {
                    let value = own.apply((field.get)(&placement));
                    field.set(&mut placement, value);
                }
            }
            placement
        };
        let moves = driven(|param| matches!(param, Param::Placement(field) if field.path != "opacity"));
        Layer { clip, source, placement_at: Arc::new(placement_at), moves, effects }
    }

    fn morph_from(self, before: Self) -> Option<&'a ClipMorph> {
        let new = || {
            let (start, frames) = (self.clip.start, self.clip.enter.length);
            // On the first pass, and with no performer.
            let sides = [before, self].map(|side| Self { lead: side.lead - self.lead, ..side });
            let side = |end: usize, share: f64| {
                sides[end].genome(&self.project.moment(start + share * frames, Vec::new(), None), 0.0)
            };
            let [from, to] = sides.map(|side| f64::from(side.ready.source.project.canvas.size.width));
            let file = |clip: &'a Clip| {
                if let Source::Linked(link) = &clip.source { Some((&link.file, link.flame)) } else { None }
            };
            ClipMorph::new(&side, frames, to / from, file(before.clip) == file(self.clip))
        };
        self.ready.morph.get_or_init(|| before.clip.morphs_into(self.clip).then(new).flatten()).as_ref()
    }

    /// Makes both layers show the morph, at a place between their own.
    fn apply_morph(
        self,
        morph: &'a ClipMorph,
        before: Self,
        shutter: &Shutter<'a>,
        layers: [&mut Layer<'a>; 2],
    ) {
        let (Clip { start, enter, .. }, moment_at) = (self.clip, shutter.moment_at.clone());
        let share = move |moment: &Moment| (self.position(moment) - start) / enter.length;
        let shifts =
            move |share: f64| morph.shares(share).map(|own| (own - share.clamp(0.0, 1.0)) * enter.length);
        let middle = moment_at(0.0);
        let [from, to] = shifts(share(&middle));
        let sides = [before.exposed(&middle, from), self.exposed(&middle, to)];

        let moments = moment_at.clone();
        let genome_at = Arc::new(move |offset, threshold| {
            let moment = moments(offset);
            let (share, shifts) = (share(&moment), shifts(share(&moment)));
            morph.at(
                [0, 1].map(|end| sides[end].genome(&moment, shifts[end])),
                share,
                enter.progress(share),
                threshold,
            )
        });
        let places = [0, 1].map(|end| layers[end].placement_at.clone());
        let placement_at = Arc::new(move |offset| {
            let ([from, to], progress) =
                (places.each_ref().map(|at| at(offset)), enter.progress(share(&moment_at(offset))));
            let mut placement = from;
            for field in Placement::FIELDS {
                field.set(
                    &mut placement,
                    (field.get)(&from) + progress * ((field.get)(&to) - (field.get)(&from)),
                );
            }
            placement
        });
        let mut subject = layers[1].source.subject.clone();
        subject.genome = genome_at(0.0, 1.0);
        subject.genome_at = genome_at;
        subject.moves = true;
        subject.morphs = true;
        for layer in layers {
            layer.source.subject = subject.clone();
            layer.placement_at = placement_at.clone();
            layer.moves = true;
        }
    }
}
