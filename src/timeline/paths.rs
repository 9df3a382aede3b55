//! The parameters that a project has, by their paths: its own scene's, its effects' and its clips'.

use std::collections::HashSet;

use super::clip::{Clip, Source};
use super::project::Project;
use super::scene_timeline::Timeline;
use crate::formula::Catalog;
use crate::scene::{Effect, Field, Param, Placement};

/// The keys of a timeline whose parameters are listed.
const LISTED_KEYS: usize = 100;

impl Timeline {
    fn find(&self, path: &str, catalog: &Catalog) -> Option<Param> {
        Param::parse(path, catalog).filter(|param| self.keyed_value(param).is_some())
    }

    /// In the first key that has it.
    pub fn keyed_value(&self, param: &Param) -> Option<f64> {
        self.keys.iter().find_map(|key| param.get(&key.genome))
    }

    fn params(&self) -> Vec<Param> {
        let all = self.keys.iter().take(LISTED_KEYS).flat_map(|key| Param::all(&key.genome));
        let mut seen = HashSet::new();
        all.filter(|param| seen.insert(param.to_string())).collect()
    }
}

fn find_effect(effects: &[Effect], path: &str) -> Option<Param> {
    let (name, param) = path.strip_prefix("effects.")?.split_once('.')?;
    let effect = effects.iter().find(|effect| effect.name.as_str() == name)?;
    Some(effect.param(effect.kind.param_index(param)?))
}

fn effect_params(effects: &[Effect]) -> impl Iterator<Item = Param> {
    effects.iter().flat_map(|effect| (0..effect.params.len()).map(|index| effect.param(index)))
}

fn effect_value(effects: &[Effect], param: &Param) -> Option<f64> {
    Effect::locate(effects, param).map(|(place, index)| effects[place].params[index])
}

fn set_effect_value(effects: &mut [Effect], param: &Param, value: f64) -> bool {
    Effect::locate(effects, param).map(|(place, index)| effects[place].params[index] = value).is_some()
}

impl Clip {
    /// `catalog` is its project's.
    pub fn find(&self, path: &str, catalog: &Catalog) -> Option<Param> {
        let own = Field::find(Placement::FIELDS, path)
            .map(Param::Placement)
            .or((path == "time").then_some(Param::Time));
        own.or_else(|| find_effect(&self.effects, path)).or_else(|| match &self.source {
            Source::Own(timeline) => timeline.find(path, catalog),
            Source::Linked(link) => link.project.find(path),
        })
    }

    pub fn params(&self) -> Vec<Param> {
        let own = Placement::FIELDS
            .iter()
            .map(Param::Placement)
            .chain([Param::Time])
            .chain(effect_params(&self.effects));
        match &self.source {
            Source::Own(timeline) => own.chain(timeline.params()).collect(),
            Source::Linked(link) => own.chain(link.project.params()).collect(),
        }
    }

    pub(super) fn written_value(&self, param: &Param) -> Option<f64> {
        match (param, &self.source) {
            (Param::Placement(field), _) => Some((field.get)(&self.placement)),
            (Param::Time, _) => Some(self.offset),
            _ if let Some(value) = effect_value(&self.effects, param) => Some(value),
            (_, Source::Own(timeline)) => timeline.keyed_value(param),
            (_, Source::Linked(link)) => link.project.written_value(param),
        }
    }
}

impl Project {
    /// With no scene of its own, a scene's parameter is that of every clip that has it.
    pub fn find(&self, path: &str) -> Option<Param> {
        if let Some(rest) = path.strip_prefix("clips.") {
            let (name, rest) = rest.split_once('.')?;
            let clip = self.clips.named(name)?;
            return Some(clip.find(rest, &self.catalog)?.in_clip(&clip.name));
        }
        find_effect(&self.effects, path).or_else(|| match self.timeline.is_blank() {
            true => {
                self.clips.iter().find_map(|clip| clip.find(path, &self.catalog).filter(Param::is_of_scene))
            }
            false => self.timeline.find(path, &self.catalog),
        })
    }

    /// They are listed as they are asked for, since there may be millions.
    pub fn params(&self) -> Box<dyn Iterator<Item = Param> + '_> {
        let of_clips = self
            .clips
            .iter()
            .flat_map(|clip| clip.params().into_iter().map(|param| param.in_clip(&clip.name)));
        Box::new(self.timeline.params().into_iter().chain(effect_params(&self.effects)).chain(of_clips))
    }

    /// The path that is most like one that it does not have may be among these.
    pub fn paths_like(&self, path: &str) -> Vec<String> {
        const MOST: usize = 20_000;
        let (name, rest) =
            path.strip_prefix("clips.").and_then(|rest| rest.split_once('.')).unwrap_or_default();
        match self.clips.named(name) {
            Some(clip) => {
                clip.params().iter().take(MOST).map(|param| format!("clips.{name}.{param}")).collect()
            }
            None if !name.is_empty() => {
                self.clips.iter().map(|clip| format!("clips.{}.{rest}", clip.name)).collect()
            }
            None => {
                let shared = self.clips.iter().take(4).flat_map(Clip::params).filter(Param::is_of_scene);
                shared.chain(self.params()).take(MOST).map(|param| param.to_string()).collect()
            }
        }
    }

    /// As the file has it, with no tracks or modulators: for a scene's, in the first key that has it.
    pub fn written_value(&self, param: &Param) -> Option<f64> {
        match param {
            Param::Effect(..) => effect_value(&self.effects, param),
            Param::Clip(name, inner) => self.clips.named(name.as_str())?.written_value(inner),
            Param::Placement(_) | Param::Time => None,
            _ if self.timeline.is_blank() => self.clips.iter().find_map(|clip| clip.written_value(param)),
            _ => self.timeline.keyed_value(param),
        }
    }

    /// Sets a parameter that is written once, and not in keys or in a linked file. Gives whether it is such a one.
    pub fn set_written_value(&mut self, param: &Param, value: f64) -> bool {
        let value = param.nature().0.clamp(value);
        let Param::Clip(name, inner) = param else {
            return set_effect_value(&mut self.effects, param, value);
        };
        let mut is_set = true;
        self.clips.restyle_one(name, |clip| match (&**inner, &mut clip.source) {
            (Param::Placement(field), _) => field.set(&mut clip.placement, value),
            (_, Source::Own(scene)) if inner.is_of_scene() && scene.keys.len() == 1 => {
                inner.set(&mut scene.keys[0].genome, value)
            }
            _ => is_set = set_effect_value(&mut clip.effects, inner, value),
        });
        is_set && self.clips.named(name.as_str()).is_some()
    }
}
