//! Changes to a stack of effects: a clip's, or that of the whole.

use std::sync::Arc;

use super::EditError;
use crate::formula::EffectKind;
use crate::scene::{Effect, Lut, Name};
use crate::timeline::{Edge, Project, TimelineError};

#[derive(Clone)]
pub(crate) enum EffectEdit {
    Add(Arc<EffectKind>, Option<Arc<Lut>>),
    /// These are of the effect at a place in the stack.
    Duplicate(usize),
    MoveTo(usize, usize),
    Bypass(usize, bool),
    Reset(usize),
    Remove(usize),
    /// Keys a fade from black over the first second, or to black and to silence over the last.
    Fade(Edge),
}

impl EffectEdit {
    pub(super) fn label(&self) -> &'static str {
        match self {
            Self::Add(..) => "Add an effect",
            Self::Duplicate(_) => "Duplicate an effect",
            Self::MoveTo(..) => "Reorder effects",
            Self::Bypass(..) => "Switch an effect",
            Self::Reset(_) => "Reset an effect",
            Self::Remove(_) => "Remove an effect",
            Self::Fade(Edge::Start) => "Fade in",
            Self::Fade(Edge::End) => "Fade out",
        }
    }

    pub(super) fn apply(self, project: &mut Project, owner: Option<&Name>) -> Result<(), EditError> {
        let clip = owner
            .map(|name| project.clips.named(name.as_str()).ok_or(TimelineError::NoClip(name.clone())))
            .transpose()?;
        let (first, last) = project.timeline.frames().into_inner();
        let span =
            clip.map_or([first.into(), last.into()], |clip| [clip.start, (clip.end() - 1.0).max(clip.start)]);
        let mut effects = clip.map_or(&project.effects, |clip| &clip.effects).clone();

        let add = |effects: &mut Vec<Effect>, effect: Effect| {
            let name = Effect::free_name(effects, effect.name.as_str());
            // A fade stays last, so that nothing lights the black up again.
            let place = effects.len() - usize::from(effects.last().is_some_and(Effect::is_fade));
            effects.insert(place, Effect { name, ..effect });
        };
        let new = |kind: &Arc<EffectKind>| Effect::new(Name::free(kind.name(), "effect", |_| false), kind);
        let place = match self {
            Self::Duplicate(place)
            | Self::MoveTo(place, _)
            | Self::Bypass(place, _)
            | Self::Reset(place)
            | Self::Remove(place) => Some(place),
            Self::Add(..) | Self::Fade(_) => None,
        };
        match self.clone() {
            _ if place.is_some_and(|place| place >= effects.len()) => {}
            Self::Add(kind, lut) => {
                add(&mut effects, Effect { lut, params: Self::first_numbers(&kind), ..new(&kind) })
            }
            Self::Duplicate(place) => {
                let copy = effects[place].clone();
                add(&mut effects, copy);
            }
            Self::MoveTo(from, to) => {
                let effect = effects.remove(from);
                effects.insert(to.min(effects.len()), effect);
            }
            Self::Bypass(place, bypassed) => effects[place].bypassed = bypassed,
            Self::Reset(place) => effects[place].params = effects[place].kind.defaults(),
            Self::Remove(place) => drop(effects.remove(place)),
            Self::Fade(_) if effects.iter().any(Effect::is_fade) => {}
            Self::Fade(_) => effects.extend(EffectKind::built_in().iter().map(new).find(Effect::is_fade)),
        }
        if effects.len() > Effect::MOST {
            return Err(EditError::TooManyEffects);
        }
        let fade = effects.iter().rfind(|effect| effect.is_fade()).map(|fade| fade.param(0));
        match owner {
            Some(name) => project.clips.restyle_one(name, |clip| clip.effects = effects),
            None => project.effects = effects,
        }
        if let (Self::Fade(edge), Some(param)) = (self, fade) {
            let param = owner.map_or(param.clone(), |name| param.in_clip(name));
            project.key_fade(&param, edge, span);
            let seconds = (100.0 * project.fade_length(span) / project.fps).round() / 100.0;
            if let (Some(audio), None, Edge::End) = (&mut project.audio, owner, edge) {
                audio.fade_out = audio.fade_out.max(seconds);
            }
        }
        Ok(())
    }

    /// What an effect is added with: its defaults, or where those do nothing something that can be seen.
    pub fn first_numbers(kind: &EffectKind) -> Vec<f64> {
        let changes: &[(&str, f64)] = match kind.name() {
            "exposure" => &[("amount", 0.5)],
            "grade" => &[("contrast", 1.15), ("saturation", 1.2)],
            _ => &[],
        };
        let mut numbers = kind.defaults();
        for (index, value) in
            changes.iter().filter_map(|&(name, value)| Some((kind.param_index(name)?, value)))
        {
            numbers[index] = value;
        }
        numbers
    }
}
