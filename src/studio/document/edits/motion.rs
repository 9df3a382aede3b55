//! Changes to the timeline that is open, other than to single keys.

use std::sync::Arc;

use super::EditError;
use crate::scene::{Fractal, Limits, Param, Recurrence, Scale};
use crate::studio::document::flames;
use crate::timeline::{Animation, Grain, Looping, Modulator, Morph, Project, Timeline, Wave};

#[derive(Clone)]
pub(crate) enum MotionEdit {
    Length(u32),
    Looping(Looping),
    Grain(Grain),
    /// From the key with an index.
    Morph(usize, Morph),
    AddModulator(Param),
    Modulator(usize, Modulator),
    RemoveModulator(usize),
    /// Makes a still the key at a time, with the name of the step.
    PutFlame(&'static str, Box<Project>, f64),
    /// In place of all that moves the scene.
    Loop(Timeline),
    /// For every key with the formulas of the fractal at the playhead, so that they still morph.
    Recurrence(Arc<Recurrence>),
}

pub(crate) fn usual_amount(param: &Param, wave: Wave) -> f64 {
    let Limits(low, high) = param.description().usual;
    match (wave, param.nature().1) {
        (Wave::Spin, _) => 1.0,
        (_, Scale::Geometric) => 0.2,
        _ => (high - low) / 20.0,
    }
}

impl MotionEdit {
    pub(super) fn label(&self) -> &'static str {
        match self {
            Self::Length(_) => "Change the length",
            Self::Looping(_) => "Change the looping",
            Self::Grain(_) => "Change the grain",
            Self::Morph(..) => "Change the morph",
            Self::AddModulator(_) => "Add a modulator",
            Self::Modulator(..) => "Change a modulator",
            Self::RemoveModulator(_) => "Remove a modulator",
            Self::PutFlame(label, ..) => label,
            Self::Loop(_) => "Make it loop",
            Self::Recurrence(_) => "Edit the formula",
        }
    }

    /// A half-typed formula must lose no parameter's value or track.
    pub(super) fn is_drag(&self) -> bool {
        matches!(self, Self::Recurrence(_))
    }

    pub(super) fn apply(self, project: &mut Project, playhead: f64) -> Result<(), EditError> {
        let timeline = &mut project.timeline;
        match self {
            Self::Length(length) => timeline.length = length,
            Self::Looping(looping) => timeline.looping = looping,
            Self::Grain(grain) => timeline.grain = grain,
            Self::Morph(index, morph) => {
                if let Some(key) = timeline.keys.get_mut(index) {
                    key.morph = morph;
                }
            }
            Self::AddModulator(param) => {
                let wave = if param.nature().1 == Scale::Angle { Wave::Spin } else { Wave::Sine };
                flames::give_time(timeline);
                timeline.modulators.push(Modulator::new(param.clone(), wave, usual_amount(&param, wave)));
            }
            Self::Modulator(index, modulator) => {
                if let Some(old) = timeline.modulators.get_mut(index) {
                    *old = modulator;
                }
            }
            Self::RemoveModulator(index) if index < timeline.modulators.len() => {
                drop(timeline.modulators.remove(index))
            }
            Self::RemoveModulator(_) => {}
            Self::PutFlame(..) if timeline.is_blank() => return Err(EditError::NoGenome),
            Self::PutFlame(_, still, time) => flames::put(project, &still, time)?,
            Self::Loop(mut new) => {
                // What has been given its length by a sound or by clips keeps it.
                if project.audio.is_some() || !project.clips.is_empty() {
                    new.stretch_to(timeline.length);
                }
                timeline.retain_driven(|param| !param.is_of_scene());
                let old = std::mem::replace(timeline, new);
                timeline.take_driven(old);
            }
            Self::Recurrence(new) => {
                let genome = Animation::new(timeline.keys_alone()).at(playhead);
                let Some(old) = genome.fractal() else { return Ok(()) };
                let fractals = timeline.keys.iter_mut().filter_map(|key| key.genome.fractal_mut());
                for fractal in fractals.filter(|fractal| fractal.recurrence.is_like(&old.recurrence)) {
                    if fractal.kind().converges() != new.kind.converges() {
                        fractal.shading = Fractal::new(new.clone()).shading;
                    }
                    fractal.set_recurrence(new.clone());
                }
            }
        }
        Ok(())
    }
}
