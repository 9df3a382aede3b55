//! Gives a script the desk to work on, and takes back what it leaves.

use std::path::Path;
use std::sync::Arc;

use super::desk::Desk;
use super::document::ProjectEdit;
use super::layout::Panel;
use super::work::LineKind;
use crate::formats::read_text;
use crate::script::ScriptState;

impl Desk {
    /// `name` is empty for a line of the console.
    pub fn run_script(&mut self, name: &str, source: String) {
        // A script may save or render the project, so it gets the whole.
        self.editor.leave();
        let state = ScriptState {
            project: (**self.editor.with_trial()).clone(),
            frame: self.editor.frame(),
            figures: self.figures.clone(),
            backend: self.backend,
            threads: self.threads,
            folder: self.file.folder.clone(),
        };
        self.transport.pause();
        self.scripts.start(name.to_owned(), source, state, self.editor.with_trial().clone(), &self.wake);
    }

    pub fn run_script_file(&mut self, path: &Path) {
        let Some(source) = self.notices.unless_failed(read_text(path)) else { return };
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        self.scripts.say(LineKind::Typed, &name);
        self.run_script(&name, source);
        self.bring_forward = Some(Panel::CONSOLE);
    }

    pub fn receive_script(&mut self) {
        let Some((ScriptState { project, frame, figures, threads, .. }, base)) = self.scripts.receive()
        else {
            return;
        };
        self.figures = figures;
        self.threads = threads;
        if !Arc::ptr_eq(&base, self.editor.whole_with_trial()) {
            if project != *base {
                self.scripts.say(
                    LineKind::Error,
                    "The project changed while the script ran, so its edits were not made.",
                );
            }
            return;
        }
        if project != *base {
            self.editor.end_gesture();
            let outcome = self.editor.apply(ProjectEdit::Replace("Run a script", Box::new(project)));
            self.editor.end_gesture();
            if let Err(refusal) = outcome {
                self.scripts.say(LineKind::Error, &refusal.to_string());
            }
        }
        self.editor.seek(frame);
    }
}
