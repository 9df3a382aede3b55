//! Every change that can be made to the document, as a value. Each knows the name of its step in the history.

mod clip_source;
mod clips;
mod effects;
mod genome;
mod keys;
mod motion;
mod project;
mod xform;

pub(crate) use self::clip_source::ClipSource;
pub(crate) use self::clips::{ClipEdit, ClipSetting, Landing};
pub(crate) use self::effects::EffectEdit;
pub(crate) use self::genome::GenomeEdit;
pub(crate) use self::keys::KeyEdit;
pub(crate) use self::motion::{MotionEdit, usual_amount};
pub(crate) use self::project::ProjectEdit;
pub(crate) use self::xform::{ResourceSlot, XformEdit};
use super::editor::{Editor, Scope};
use super::formulas::Refusal;
use super::playhead::EditTarget;
use crate::scene::{Effect, Name, Param, XformId};
use crate::timeline::TimelineError;
use crate::timeline::editing::KeyRef;

#[derive(Clone)]
pub(crate) enum Edit {
    /// At the playhead, with the name of the step.
    Values(String, Vec<(Param, f64)>),
    ToggleKey(Param),
    SetKey,
    DropTrial,
    Genome(GenomeEdit),
    /// Of an xform, or beside it.
    Xform(XformId, XformEdit),
    Keys(KeyEdit),
    Motion(MotionEdit),
    Clips(ClipEdit),
    /// Of a clip, or of the whole.
    Effects(Option<Name>, EffectEdit),
    Project(ProjectEdit),
}

/// What an edit has made or moved, for it to be selected.
pub(crate) enum Made {
    Nothing,
    Xform(XformId),
    Keys(Vec<KeyRef>),
    Clips(Vec<Name>),
}

#[derive(Debug, PartialEq, thiserror::Error)]
pub(crate) enum EditError {
    #[error(transparent)]
    Timeline(#[from] TimelineError),
    #[error(transparent)]
    Formula(#[from] Refusal),
    /// A drag stays where it last could be, and says nothing.
    #[error("two keys would fall on each other")]
    InTheWay,
    #[error("genome keys belong to a flame or a fractal; double-click a clip to edit its keys")]
    NoGenome,
    #[error("there may be {} effects", Effect::MOST)]
    TooManyEffects,
    #[error("no clip is under the playhead")]
    NothingToSplit,
    #[error("the clips have changed since the search began")]
    Outdated,
}

#[derive(Debug, thiserror::Error)]
#[error("{label}: not done, because {cause}")]
pub(crate) struct Refused {
    label: String,
    pub cause: EditError,
}

macro_rules! wrap {
    ($($variant:ident($part:ty)),+) => {$(
        impl From<$part> for Edit {
            fn from(edit: $part) -> Self {
                Self::$variant(edit)
            }
        }
    )+};
}
wrap!(Genome(GenomeEdit), Keys(KeyEdit), Motion(MotionEdit), Clips(ClipEdit), Project(ProjectEdit));

impl Edit {
    pub fn value(param: &Param, value: f64) -> Self {
        Self::Values(format!("Change {param}"), vec![(param.clone(), value)])
    }
}

impl Editor {
    pub fn apply(&mut self, edit: impl Into<Edit>) -> Result<Made, Refused> {
        let edit = edit.into();
        let label = self.label(&edit);
        self.carry_out(&label, edit).map_err(|cause| Refused { label, cause })
    }

    fn label(&self, edit: &Edit) -> String {
        match edit {
            Edit::Values(label, _) => label.clone(),
            Edit::ToggleKey(param) if self.target(Some(param)) == EditTarget::TrackKey => {
                format!("Unkey {param}")
            }
            Edit::ToggleKey(param) => format!("Key {param}"),
            Edit::SetKey => if self.has_trial() { "Keep the trial" } else { "Set a key" }.into(),
            Edit::DropTrial => "Drop the trial".into(),
            Edit::Genome(edit) => edit.label().into(),
            Edit::Xform(_, edit) => edit.label(),
            Edit::Keys(edit) => edit.label().into(),
            Edit::Motion(edit) => edit.label().into(),
            Edit::Clips(edit) => edit.label().into(),
            Edit::Effects(_, edit) => edit.label().into(),
            Edit::Project(edit) => edit.label().into(),
        }
    }

    fn carry_out(&mut self, label: &str, edit: Edit) -> Result<Made, EditError> {
        let time = self.time();
        match edit {
            Edit::Values(_, values) => self.set(label, &values)?,
            Edit::ToggleKey(param) => self.toggle_track_key(label, &param)?,
            Edit::SetKey => self.set_key(label)?,
            Edit::DropTrial => self.drop_trial(),
            Edit::Genome(edit) => self.edit_genome(label, None, |genome| edit.apply(genome))?,
            Edit::Xform(id, edit) => {
                let keys = self.timeline().keys.iter().map(|key| &key.genome);
                let fresh = super::flames::fresh_ids(keys.chain([self.genome()]));
                let fresh: Vec<XformId> = fresh.take(edit.ids_needed()).collect();
                let made = edit.made(self.genome(), &fresh);
                self.edit_genome(label, edit.variations(), |genome| edit.apply(genome, &id, &fresh))?;
                return Ok(made.map_or(Made::Nothing, Made::Xform));
            }
            Edit::Keys(edit) => {
                return self.edit(label, Scope::Open, edit.is_drag(), |project| edit.apply(project));
            }
            Edit::Motion(edit) => {
                self.edit(label, Scope::Open, edit.is_drag(), |project| edit.apply(project, time))?
            }
            Edit::Clips(edit) => {
                return self.edit(label, Scope::Whole, edit.is_drag(), |project| edit.apply(project));
            }
            Edit::Effects(owner, edit) => {
                self.edit(label, Scope::Whole, false, |project| edit.apply(project, owner.as_ref()))?
            }
            Edit::Project(edit) => {
                self.edit(label, Scope::Whole, edit.is_drag(), |project| edit.apply(project))?
            }
        }
        Ok(Made::Nothing)
    }
}
