//! Make it loop and Add to loop: starting the search for motion, and taking what it finds.

use std::sync::Arc;

use super::action::Action;
use super::desk::Desk;
use super::work::{Found, MotionSearch};
use crate::animate::can_extend;
use crate::timeline::{Looping, Project};

impl Desk {
    /// What moves already is only closed into a loop.
    pub fn make_loop(&mut self) {
        if self.editor.project().is_still() && self.editor.genome().scene.has_camera() {
            self.search = Some(MotionSearch::start(self.editor.project(), None, self.threads, &self.wake));
        } else {
            self.editor.edit("Make it loop", |project| project.timeline.looping = Looping::Loop);
            self.transport.play(&self.editor);
        }
    }

    /// Gives whether the project is of a kind that the search can add to.
    pub fn search_to_add(&mut self, still: &Project) -> bool {
        let project = self.editor.project();
        if can_extend(project) {
            self.search = Some(MotionSearch::start(project, Some(still.clone()), self.threads, &self.wake));
        }
        can_extend(project)
    }

    pub fn receive_motion(&mut self) {
        if self.search.take_if(|search| !Arc::ptr_eq(&search.origin, self.editor.project())).is_some() {
            self.notices.say("The search for motion has stopped, since the project has changed.");
        }
        let Some((label, outcome)) =
            self.search.as_ref().and_then(|search| Some((search.label, search.outcome()?)))
        else {
            return;
        };
        self.search = None;
        let Some(Found { project, start, reports }) = self.notices.unless_failed(outcome) else { return };
        self.editor.edit(label, |old| *old = project);
        self.editor.end_gesture();
        let (warnings, news): (Vec<_>, Vec<_>) =
            reports.into_iter().map(|report| report.outcome).partition(|outcome| outcome.is_warning());
        self.notices.warn(warnings.iter().map(|outcome| format!("{label}: {outcome}")));
        self.notices.say(news.last().map(|outcome| format!("{label}: {outcome}.")).unwrap_or_default());
        self.go_to(start);
        self.transport.play(&self.editor);
        self.actions.push(Action::FitTimeline);
    }
}
