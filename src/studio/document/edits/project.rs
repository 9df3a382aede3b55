//! Changes to the project as a whole: its canvas, its sound, its markers, its export presets and its own variations.

use std::sync::Arc;

use super::EditError;
use crate::output::Preset;
use crate::scene::{Canvas, Fit, Name, Size};
use crate::sound::{Beat, Soundtrack};
use crate::studio::document::formulas;
use crate::timeline::{Looping, Marker, Project, Timeline, TimelineError};

#[derive(Clone)]
pub(crate) enum ProjectEdit {
    /// With what a script or a search has made of it, and the name of the step.
    Replace(&'static str, Box<Project>),
    /// Of a version of it from before other changes of size.
    Reframe(Arc<Project>, Size, Fit),
    /// All but its size.
    Canvas(Canvas),
    Hdr(bool),
    FrameRate(f64),
    /// After a change from this frame rate.
    KeepTimes(f64),
    Tempo(Option<f64>),
    Beat(Beat),
    /// With its beat, if it has one.
    LoadSound(Soundtrack, Option<Beat>),
    Sound(Option<Soundtrack>),
    AddMarker(f64),
    MoveMarker(Name, f64),
    RenameMarker(Name, String),
    RemoveMarker(Name),
    /// In place of any with the same name.
    SavePreset(Preset),
    RemovePreset(Name),
    AddFormula,
    /// The text with an index. With none, it is removed.
    Redefine(usize, Option<String>),
}

impl ProjectEdit {
    pub(super) fn label(&self) -> &'static str {
        match self {
            Self::Replace(label, _) => label,
            Self::Reframe(..) => "Change the size",
            Self::Canvas(_) | Self::Hdr(_) => "Change the canvas",
            Self::FrameRate(_) => "Change the frame rate",
            Self::KeepTimes(_) => "Keep the times",
            Self::Tempo(_) | Self::Beat(_) => "Set the tempo",
            Self::LoadSound(..) => "Load a sound",
            Self::Sound(_) => "Change the sound",
            Self::AddMarker(_) => "Add a marker",
            Self::MoveMarker(..) => "Move a marker",
            Self::RenameMarker(..) => "Rename a marker",
            Self::RemoveMarker(_) => "Delete a marker",
            Self::SavePreset(_) => "Save an export preset",
            Self::RemovePreset(_) => "Delete an export preset",
            Self::AddFormula => "Add a formula",
            Self::Redefine(_, Some(_)) => "Edit a formula",
            Self::Redefine(_, None) => "Remove a formula",
        }
    }

    /// A half-typed name must lose no parameter's value.
    pub(super) fn is_drag(&self) -> bool {
        matches!(self, Self::Redefine(_, Some(_)))
    }

    pub(super) fn apply(self, project: &mut Project) -> Result<(), EditError> {
        let is_taken =
            |project: &Project, name: &str| project.markers.iter().any(|marker| marker.name.as_str() == name);
        match self {
            Self::Replace(_, new) => *project = *new,
            Self::Reframe(from, size, fit) => {
                *project = Arc::unwrap_or_clone(from);
                project.reframe(size, fit)?;
            }
            Self::Canvas(canvas) => project.canvas = Canvas { size: project.canvas.size, ..canvas },
            Self::Hdr(hdr) => project.hdr = hdr,
            Self::FrameRate(fps) => project.fps = fps,
            Self::KeepTimes(old_fps) => project.keep_times(old_fps)?,
            Self::Tempo(tempo) => project.tempo = tempo.map(|tempo| Project::TEMPO.clamp(tempo)),
            Self::Beat(beat) => set_beat(project, beat),
            Self::LoadSound(soundtrack, beat) => {
                // A still, or a timeline that plays once, is made as long as the sound.
                if project.timeline.looping == Looping::Once && !project.is_piece() {
                    project.timeline.length =
                        project.timeline.length.max(soundtrack.frames(project.fps).unwrap_or(1));
                }
                project.audio = Some(soundtrack);
                if let Some(beat) = beat {
                    set_beat(project, beat);
                }
            }
            Self::Sound(audio) => project.audio = audio,
            Self::AddMarker(time) if project.markers.iter().any(|marker| marker.time == time) => {}
            Self::AddMarker(time) => {
                let name = Name::free("marker", "", |name| is_taken(project, name));
                project.markers.push(Marker { name, time });
            }
            Self::MoveMarker(name, time) => {
                if let Some(marker) = project.markers.iter_mut().find(|marker| marker.name == name) {
                    marker.time = Timeline::TIME.clamp(time);
                }
            }
            Self::RenameMarker(old, text) => {
                let new = Name::free(&text, old.as_str(), |_| false);
                if new != old && is_taken(project, new.as_str()) {
                    return Err(TimelineError::NameTaken(new).into());
                } else if let Some(marker) = project.markers.iter_mut().find(|marker| marker.name == old) {
                    marker.name = new;
                }
            }
            Self::RemoveMarker(name) => project.markers.retain(|marker| marker.name != name),
            Self::SavePreset(preset) => {
                match project.presets.iter_mut().find(|own| own.name == preset.name) {
                    Some(own) => *own = preset,
                    None => project.presets.push(preset),
                }
            }
            Self::RemovePreset(name) => project.presets.retain(|preset| preset.name != name),
            Self::AddFormula => {
                project.catalog.add(&formulas::template(&project.catalog)).map_err(formulas::Refusal::from)?
            }
            Self::Redefine(index, text) => formulas::redefine(project, index, text.as_deref())?,
        }
        Ok(())
    }
}

fn set_beat(project: &mut Project, Beat { tempo, first }: Beat) {
    project.tempo = Some(Project::TEMPO.clamp(tempo));
    if let Some(audio) = &mut project.audio {
        audio.first_beat = Some(Soundtrack::START.clamp(first));
    }
}
