//! Solo and hide: what the viewport leaves out, while the project stays whole.

use std::sync::Arc;

use super::document::Editor;
use crate::scene::{Name, Param, XformId, XformParam};
use crate::timeline::{Composition, Project};

#[derive(Clone, Default, PartialEq)]
pub(super) struct Isolation {
    pub solo: Option<XformId>,
    pub hidden: Vec<XformId>,
    pub solo_clips: Vec<Name>,
}

/// The last composition that an isolation was applied to, and what that gave.
#[derive(Default)]
pub(super) struct Isolated(Option<(Arc<Composition>, Isolation, Arc<Composition>)>);

/// Takes an item out of a list, or puts it in.
pub(super) fn toggle<T: PartialEq>(list: &mut Vec<T>, item: T) {
    match list.iter().position(|own| *own == item) {
        Some(place) => drop(list.remove(place)),
        None => list.push(item),
    }
}

impl Isolation {
    /// For a caption.
    pub fn describe(&self, project: &Project) -> Option<String> {
        let list = |names: Vec<&str>| names.join(", ");
        match (&self.solo, &self.hidden[..], &self.solo_clips[..]) {
            (Some(id), ..) => Some(format!("Solo: {id}")),
            (_, [_, ..], _) => {
                Some(format!("Hidden: {}", list(self.hidden.iter().map(XformId::as_str).collect())))
            }
            (.., [_, ..]) if project.is_piece() => {
                Some(format!("Solo: {}", list(self.solo_clips.iter().map(Name::as_str).collect())))
            }
            _ => None,
        }
    }

    /// The other xforms still take part, but their points are not seen.
    fn apply(&self, mut project: Project) -> Project {
        if self.solo.is_some() || !self.hidden.is_empty() {
            let is_seen =
                |id: &XformId| self.solo.as_ref().map_or(!self.hidden.contains(id), |solo| solo == id);
            for key in &mut project.timeline.keys {
                if self.solo.is_some() {
                    key.genome = key.genome.clone().with_symmetry_applied();
                }
                for xform in key.genome.xforms_mut() {
                    xform.opacity = if self.solo.is_some() || !is_seen(&xform.id) {
                        is_seen(&xform.id).into()
                    } else {
                        xform.opacity
                    };
                }
            }
            project.timeline.retain_driven(|param| match param {
                Param::Xform(id, XformParam::Field(field)) if field.path == "opacity" => {
                    self.solo.is_none() && is_seen(id)
                }
                _ => true,
            });
        }
        if !self.solo_clips.is_empty() {
            project.clips.restyle(|clip| clip.muted = !self.solo_clips.contains(&clip.name));
        }
        project
    }
}

impl Isolated {
    /// What is gone from the project is forgotten.
    pub fn composition(&mut self, isolation: &mut Isolation, editor: &Editor) -> Arc<Composition> {
        let open = editor.composition();
        let exists = |id: &XformId| open.timeline().keys.iter().any(|key| key.genome.position(id).is_some());
        isolation.solo.take_if(|id| !exists(id));
        isolation.hidden.retain(exists);
        isolation.solo_clips.retain(|name| editor.whole().clips.named(name.as_str()).is_some());
        if *isolation == Isolation::default() {
            return open.clone();
        }
        self.0.take_if(|(source, known, _)| !Arc::ptr_eq(source, open) || known != isolation);
        let new = || Arc::new(Composition::new(isolation.apply(Project::clone(open.project())).into()));
        self.0.get_or_insert_with(|| (open.clone(), isolation.clone(), new())).2.clone()
    }
}
