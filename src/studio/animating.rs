//! Making motion: starting the searches, and taking what they find.

use std::sync::Arc;

use super::action::Action;
use super::desk::Desk;
use super::document::{ClipEdit, MotionEdit, ProjectEdit};
use super::takes::Takes;
use super::work::{Found, MotionSearch};
use crate::animate::{Proposal, Shoot};
use crate::scene::{Genome, Name};
use crate::timeline::{Clip, Looping, Project, TimelineError};

/// The genome of a clip that is a flame or a fractal, and stands still.
fn still_of(project: &Project, clip: &Clip) -> Option<Genome> {
    clip.is_still().then(|| project.genome_of(clip, clip.start))
}

#[derive(Debug, thiserror::Error)]
enum NoTakes {
    #[error(transparent)]
    Timeline(#[from] TimelineError),
    #[error("only a flame or a fractal can be set moving")]
    NoCamera,
    #[error("a morph needs a clip right before this one, and a few frames of this one")]
    NoRoom,
}

/// What takes would be of: a clip or the transition into it, or with no clip the project's own scene.
fn shoot(project: &Project, name: Option<&Name>, is_morph: bool) -> Result<Shoot, NoTakes> {
    let canvas = project.canvas;
    let loop_of = |scene: &Project| {
        let has_own_length = scene.timeline.looping == Looping::Loop
            && scene.timeline.length > 1
            && (name.is_some() || scene.audio.is_none());
        let frames = if has_own_length { scene.timeline.length } else { project.usual_length() };
        Shoot { canvas, from: scene.composition().genome(scene.timeline.start.into()), to: None, frames }
    };
    let index = name
        .map(|name| project.clips.index_of(name.as_str()).ok_or(TimelineError::NoClip(name.clone())))
        .transpose()?;
    let shoot = match index.map(|index| (index, &project.clips[index])) {
        None => loop_of(project),
        Some((index, clip)) if clip.is_passage() => {
            // The clips beside it may have changed since it was found.
            let [before, after] = project
                .clips
                .beside(index)
                .map(|other| other.filter(|other| other.morphs_into(clip)).unwrap_or(clip));
            let (from, to) = (project.genome_of(before, clip.start), project.genome_of(after, clip.end()));
            Shoot { canvas, from, to: Some(to), frames: clip.source.timeline().length }
        }
        Some((index, clip)) if is_morph => {
            // A cut gets a morph of two seconds, or of half the clip.
            let wanted = if clip.enter.length > 0.0 {
                clip.enter.length
            } else {
                (2.0 * project.fps).min(clip.length / 2.0)
            };
            let frames = wanted.min(clip.length - 1.0).floor();
            let before = project.clips.adjoining(index).filter(|_| frames >= 2.0).ok_or(NoTakes::NoRoom)?;
            let (from, to) = (
                project.genome_of(&project.clips[before], clip.start),
                project.genome_of(clip, clip.start + frames),
            );
            Shoot { canvas, from, to: Some(to), frames: frames as u32 }
        }
        Some((_, clip)) => loop_of(&project.scene_of(&clip.name)?),
    };
    if shoot.from.scene.has_camera() { Ok(shoot) } else { Err(NoTakes::NoCamera) }
}

/// Motion that is to be searched for in the background.
pub(super) enum Wish {
    /// A still, to be added to the loop.
    Add(Box<Project>),
    /// A loop of a still, for these clips of it.
    Loop(Box<Genome>, Vec<Name>),
}

impl Desk {
    /// An animation that plays once is only closed into a loop. Several stills each get the first take.
    pub fn make_loop(&mut self) {
        let project = self.editor.project();
        if project.is_piece() && self.clips.len() > 1 {
            self.set_moving(&self.clips.clone());
        } else if !project.is_piece() && !project.is_still() && project.timeline.looping == Looping::Once {
            self.edit(MotionEdit::Looping(Looping::Loop));
            self.transport.play(&self.editor);
        } else {
            self.offer_takes();
        }
    }

    /// For what is open, or in a piece for the chosen clip.
    pub fn offer_takes(&mut self) {
        let clip = self.chosen_clip().map(|clip| clip.name.clone()).or(self.editor.entered().cloned());
        self.offer(clip, false);
    }

    /// For the transition into the chosen clip.
    pub fn offer_morphs(&mut self) {
        self.offer(self.chosen_clip().map(|clip| clip.name.clone()), true);
    }

    fn offer(&mut self, clip: Option<Name>, is_morph: bool) {
        let shoot = shoot(self.editor.whole(), clip.as_ref(), is_morph);
        self.takes = self.notices.unless_failed(shoot).map(|shoot| Takes::new(clip, shoot));
        self.transport.pause();
    }

    pub fn use_take(&mut self) {
        let Some(Takes { clip, shoot: old, mut found, chosen, .. }) =
            self.takes.take_if(|takes| !takes.found.is_empty())
        else {
            return;
        };
        // A take of the flame as it was would undo what has been done to it since.
        if !shoot(self.editor.whole(), clip.as_ref(), old.to.is_some()).is_ok_and(|now| now == old) {
            self.notices.say("The flame has changed since those takes were found, so here are new ones.");
            return self.offer(clip, old.to.is_some());
        }
        let start = clip
            .as_ref()
            .and_then(|name| self.editor.project().clips.named(name.as_str()))
            .map_or(0.0, |clip| clip.start);
        let status = match (found.swap_remove(chosen).proposal, clip) {
            (Proposal::Loop { timeline, description, .. }, clip) => {
                let is_done = match clip {
                    Some(name) => self.edit(ClipEdit::Loops(vec![(name, timeline)])),
                    None => {
                        self.editor.leave();
                        self.edit(MotionEdit::Loop(timeline))
                    }
                };
                is_done.then(|| format!("Make it loop: the loop {description}."))
            }
            (Proposal::Morph { passage, .. }, clip) => clip
                .filter(|name| self.edit(ClipEdit::Passage(name.clone(), passage)))
                .map(|_| "The morph is a clip of its own.".to_owned()),
        };
        if let Some(status) = status {
            self.notices.say(status);
            self.play_from(start);
        }
    }

    /// Searches for a loop for each of these clips that is a still.
    pub fn set_moving(&mut self, names: &[Name]) {
        let project = self.editor.whole();
        for clip in project.clips.iter().filter(|clip| names.contains(&clip.name)) {
            let is_new = |still: &Genome| {
                !self.wishes.iter().any(|wish| matches!(wish, Wish::Loop(own, _) if **own == *still))
            };
            if let Some(still) = still_of(project, clip).filter(is_new) {
                self.wishes.push_back(Wish::Loop(Box::new(still), names.to_vec()));
            }
        }
    }

    /// They are added one after another.
    pub fn add_to_loop(&mut self, stills: Vec<Project>) {
        self.editor.leave();
        self.wishes.extend(stills.into_iter().map(Box::new).map(Wish::Add));
    }

    pub fn is_searching(&self) -> bool {
        self.search.is_some() || !self.wishes.is_empty()
    }

    pub fn stop_searching(&mut self) {
        self.search = None;
        self.wishes.clear();
    }

    pub fn receive_motion(&mut self) {
        if self.editor.in_gesture() {
            return;
        }
        // A flame is added to the project as it now is, so a change starts that search again.
        let is_outdated = |search: &MotionSearch| {
            search.origin.as_ref().is_some_and(|origin| !Arc::ptr_eq(origin, self.editor.whole()))
        };
        if let Some((_, wish)) = self.search.take_if(|(search, _)| is_outdated(search)) {
            self.wishes.push_front(wish);
        }
        // What is found would drop a trial.
        let outcome = self
            .search
            .as_ref()
            .filter(|_| !self.editor.has_trial())
            .and_then(|(search, _)| search.outcome());
        if let Some((outcome, (_, wish))) = outcome.and_then(|outcome| Some((outcome, self.search.take()?))) {
            if let Some(found) = self.notices.unless_failed(outcome) {
                self.take_motion(found, wish);
            }
            self.editor.end_gesture();
        }
        if let Some(wish) = self.wishes.pop_front_if(|_| self.search.is_none()) {
            let project = self.editor.whole();
            let search = match &wish {
                Wish::Add(still) => {
                    MotionSearch::to_add(project, (**still).clone(), self.threads, &self.wake)
                }
                Wish::Loop(still, _) => MotionSearch::for_loop(
                    project.canvas,
                    (**still).clone(),
                    project.usual_length(),
                    self.threads,
                    &self.wake,
                ),
            };
            self.search = Some((search, wish));
        }
    }

    fn take_motion(&mut self, found: Found, wish: Wish) {
        match (found, wish) {
            (Found::Longer { project, start, reports }, _) => {
                const LABEL: &str = "Add a flame";
                self.editor.leave();
                self.edit(ProjectEdit::Replace(LABEL, project));
                let (warnings, news): (Vec<_>, Vec<_>) = reports
                    .into_iter()
                    .map(|report| report.outcome)
                    .partition(|outcome| outcome.is_warning());
                self.notices.warn(warnings.iter().map(|outcome| format!("{LABEL}: {outcome}")));
                self.notices
                    .say(news.last().map(|outcome| format!("{LABEL}: {outcome}.")).unwrap_or_default());
                self.play_from(start);
            }
            (Found::Loop(timeline), Wish::Loop(still, names)) => {
                let project = self.editor.whole();
                // The parts of a clip that has been split since are among them, and so is one that has been reframed.
                let is_meant = |clip: &&Clip| names.iter().any(|name| name.stem() == clip.name.stem());
                let with_loop = |clip: &Clip| {
                    let mut now = still_of(project, clip)?;
                    let widening =
                        std::mem::replace(&mut now.camera.scale, still.camera.scale) / still.camera.scale;
                    let mut timeline = timeline.clone();
                    timeline.widen(widening, |_| true);
                    (now == *still).then(|| (clip.name.clone(), timeline))
                };
                let loops: Vec<_> = project.clips.iter().filter(is_meant).filter_map(with_loop).collect();
                if !loops.is_empty() && self.edit(ClipEdit::Loops(loops)) {
                    self.notices.say("The clips are moving. Right-click one for other takes.");
                }
            }
            (Found::Loop(_), Wish::Add(_)) => {}
        }
    }

    fn play_from(&mut self, time: f64) {
        self.go_to(time);
        self.transport.play(&self.editor);
        self.actions.push(Action::FitTimeline);
    }
}
