//! Bringing things into the project as keys, clips and layers: thumbnails, files, and the breeder's flames.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::action::Action;
use super::desk::Desk;
use super::document::{ClipEdit, ClipSource, Edit, EffectEdit, Landing, MotionEdit, flames};
use super::layout::Panel;
use crate::formats::{Document, Example, Library, linking};
use crate::formula::EffectKind;
use crate::scene::{Name, Param};
use crate::timeline::Project;

/// What a picture in the gallery or the breeder stands for.
#[derive(Clone, Copy)]
pub(super) enum Thumbnail {
    Candidate(u64),
    Example(&'static Example),
}

impl Thumbnail {
    /// Its name while it is dragged.
    pub const PAYLOAD: &str = "thumbnail";
}

impl Desk {
    /// Each with a name. One of several picked flames stands for them all. What is wrong with them is said.
    pub fn scenes(&mut self, thumbnail: Thumbnail) -> Vec<(String, Project)> {
        let number = match thumbnail {
            Thumbnail::Example(example) => return vec![(example.name.to_owned(), example.project())],
            Thumbnail::Candidate(number) => number,
        };
        let numbers = if self.tray.picked.contains(&number) { &self.tray.picked[..] } else { &[number] };
        let candidates = numbers.iter().filter_map(|&number| self.tray.find(number));
        let scenes = candidates.filter_map(|candidate| {
            self.notices.add(candidate.problem.clone());
            Some((candidate.name.clone(), self.notices.unless_failed(candidate.still.clone())?))
        });
        scenes.collect()
    }

    /// An example of several clips gives its first flame.
    pub fn clip_sources(&mut self, thumbnail: Thumbnail) -> Vec<ClipSource> {
        let single = |project: Project| if project.is_piece() { project.first_picture() } else { project };
        self.scenes(thumbnail)
            .into_iter()
            .map(|(name, scene)| ClipSource::Scene(name, Arc::new(single(scene))))
            .collect()
    }

    /// The name that the project's own scene gets when it becomes a clip.
    pub fn first_name(&self) -> String {
        let name = &self.editor.whole().timeline.keys[0].genome.credit.name;
        if name.is_empty() { &self.file.name } else { name }.clone()
    }

    pub fn add_clips(&mut self, sources: Vec<ClipSource>, landing: Landing) {
        if sources.is_empty() {
            return;
        }
        self.editor.leave();
        if self.edit(ClipEdit::Add { sources, landing, first_name: self.first_name() }) {
            let (time, span) = (self.editor.time(), self.chosen_clip().map(|clip| clip.start..clip.end()));
            if let Some(span) = span.filter(|span| !span.contains(&time)) {
                self.go_to(span.start.ceil());
            }
            self.bring_forward = Some(Panel::XFORMS);
            self.notices
                .say("Double-click a clip to edit it, and drag its top left corner for a transition.");
        }
    }

    pub fn put_key(&mut self, thumbnail: Thumbnail, time: f64) {
        let Some((_, scene)) = self.scenes(thumbnail).pop() else { return };
        if !self.edit(MotionEdit::PutFlame("Add a flame", Box::new(scene.first_picture()), time)) {
            return;
        }
        let overriding =
            self.editor.timeline().tracks.iter().filter(|track| matches!(track.param, Param::Genome(_)));
        let paths: Vec<String> = overriding.map(|track| track.param.to_string()).collect();
        if !paths.is_empty() {
            self.notices.say(format!("Added the flame. Tracks override its {}.", paths.join(", ")));
        }
        self.go_to(time);
    }

    /// The flames of a batch are shown to choose from.
    pub fn add_files(&mut self, files: &[PathBuf], landing: Landing) {
        let (mut sources, mut batches) = (Vec::new(), Vec::new());
        for path in files {
            if linking::is_plain_image(path) {
                sources.extend(self.notices.unless_failed(linking::bitmap(path)).map(ClipSource::Image));
            } else if let Some(document) = self.read(path) {
                match document.is_batch() && document.entries().len() > 1 {
                    true => batches.push(document),
                    false => sources.extend(self.clip_source_of(&document)),
                }
            }
        }
        self.add_clips(sources, landing);
        if !batches.is_empty() {
            self.browse(&batches);
        }
    }

    fn clip_source_of(&mut self, document: &Document) -> Option<ClipSource> {
        let (path, (project, unsupported)) =
            (document.path(), self.notices.unless_failed(document.project(None))?);
        self.notices.warn_of_import(path, unsupported);
        if !project.is_piece() {
            let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
            return Some(ClipSource::Scene(name, Arc::new(project.clone())));
        }
        let link = self.notices.unless_failed(linking::project(path, &Library::load()))?;
        let own = self.file.path.as_ref().and_then(|own| dunce::canonicalize(own).ok());
        let files = [link.project.linked_files(), vec![&link.file]].concat();
        if own.is_some() && files.iter().any(|file| dunce::canonicalize(&file.path).ok() == own) {
            self.notices.fail(format!(
                "{} cannot be a clip, since this project would then link to itself.",
                path.display()
            ));
            return None;
        }
        Some(ClipSource::Piece(link))
    }

    pub fn add_lut(&mut self, path: &Path, owner: Option<Name>) {
        let kind = EffectKind::built_in().iter().find(|kind| kind.name() == "lut");
        if let Some((lut, kind)) = self.notices.unless_failed(linking::lut(path)).zip(kind) {
            self.edit(Edit::Effects(owner, EffectEdit::Add(kind.clone(), Some(lut))));
            self.bring_forward = Some(Panel::EFFECTS);
        }
    }

    /// Lays out the picked flames, or with none the selected clips.
    pub fn cut_on_beats(&mut self, every: f64, until: Option<f64>, set_moving: bool) {
        self.editor.leave();
        let sources = self
            .tray
            .picked
            .first()
            .copied()
            .map(|first| self.clip_sources(Thumbnail::Candidate(first)))
            .unwrap_or_default();
        let names = if sources.is_empty() { self.clips.clone() } else { Vec::new() };
        // A batch opens on its first flame, which is no choice of the user's.
        let whole = self.editor.whole();
        let is_own = |still: &Project| still.timeline.keys[0].genome == whole.timeline.keys[0].genome;
        let is_unchosen =
            whole.is_still() && self.tray.candidates.iter().flat_map(|each| &each.still).any(is_own);
        let is_example = Example::named(&self.file.name).is_ok_and(|example| is_own(&example.project()));
        let first_name =
            (!is_unchosen && !is_example && !is_own(&flames::starter())).then(|| self.first_name());
        if self.edit(ClipEdit::CutOnBeats { sources, names, every, until, first_name }) {
            let laid = std::mem::take(&mut self.clips);
            self.tray.picked.clear();
            if set_moving {
                self.set_moving(&laid);
            }
            self.notices.say(
                "Drag a clip to move it, its edge to trim it, and its top left corner for a transition.",
            );
            self.actions.push(Action::FitTimeline);
        }
    }
}
