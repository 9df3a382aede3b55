//! Puts questions to the user, and carries out the answers.

use imgui::Ui;

use super::Studio;
use crate::formats::Destination;
use crate::studio::action::Action;
use crate::studio::desk::Leave;
use crate::studio::dialogs::{self, Answer, Purpose};
use crate::studio::document::{Edit, ProjectEdit, flames};
use crate::studio::file::File;
use crate::studio::notices::Severity;

impl Studio {
    pub(super) fn choose_file(&mut self, ui: &Ui) {
        let Some(answer) = self.browser.as_mut().and_then(|browser| browser.show(ui)) else { return };
        let desk = &mut self.desk;
        let after_sound = desk.after_sound.take();
        match self.browser.take().map(|browser| browser.purpose).zip(answer) {
            Some((Purpose::Open, path)) => desk.leaving = Some(Leave::Open(path)),
            Some((Purpose::Browse, path)) => {
                if let Some(document) = desk.read(&path) {
                    desk.browse(&[document]);
                }
            }
            Some((Purpose::Palettes, path)) => desk.open_palettes(&path),
            Some((Purpose::Clip(landing), path)) => desk.add_files(&[path], landing),
            Some((Purpose::Lut(owner), path)) => desk.add_lut(&path, owner),
            Some((Purpose::Resource(xform, place), path)) => desk.use_resource(&path, xform, place),
            Some((Purpose::Background, path)) => desk.use_background(&path),
            Some((Purpose::Sound, path)) => {
                desk.open_sound(&path);
                desk.actions.extend(after_sound);
            }
            Some((Purpose::Orbit, path)) => desk.save_orbit(&path),
            Some((Purpose::Export, path)) => self.export.set_path(&path),
            Some((Purpose::Save, path)) => {
                if let Some(destination) = &desk.notices.unless_failed(Destination::new(path)) {
                    desk.save(destination);
                }
                desk.leaving.take_if(|_| !desk.file.holds(desk.editor.whole()));
            }
            None => desk.leaving = None,
        }
        self.stirred = true;
    }

    pub(super) fn ask_about_conflict(&mut self, ui: &Ui) {
        let question = format!(
            "Something else has changed {} since you opened or saved it. If you replace it, that version is kept \
             beside it as a .bak file.",
            self.desk.file.name
        );
        let choices = ["Replace it", "Save under another name"];
        let Some(answer) = dialogs::ask(ui, "The file has changed", &question, choices, Some("Cancel"))
        else {
            return;
        };
        self.save_conflict = false;
        self.stirred = true;
        let desk = &mut self.desk;
        match (answer, desk.file.path.clone()) {
            (Answer::Yes, Some(path)) => {
                desk.save(&Destination::Project(path));
                desk.leaving.take_if(|_| !desk.file.holds(desk.editor.whole()));
            }
            (Answer::No, _) => self.perform(ui, Action::SaveAs),
            _ => desk.leaving = None,
        }
    }

    /// Times are in frames, so a new frame rate moves them against the sound and the beat.
    pub(super) fn offer_to_keep_times(&mut self, ui: &Ui, old_fps: f64) {
        let project = self.desk.editor.whole().clone();
        let seconds = |fps: f64| project.timeline.frames().count() as f64 / fps;
        let question = format!(
            "At {} frames a second, the same frames last {:.2} seconds and not {:.2}, so the keys leave the beat. \
             Move them to the frames that have their old times?",
            project.fps,
            seconds(project.fps),
            seconds(old_fps)
        );
        let choices = ["Keep the times", "Keep the frames"];
        let answer = match project.fps == old_fps {
            true => Some(Answer::No),
            false => dialogs::ask(ui, "A new frame rate", &question, choices, None),
        };
        let (Some(answer), desk) = (answer, &mut self.desk) else { return };
        desk.old_fps = None;
        self.stirred = true;
        if answer == Answer::Yes {
            desk.edit(ProjectEdit::KeepTimes(old_fps));
            desk.go_to(f64::from(desk.editor.frame()) * project.fps / old_fps);
            desk.actions.extend([Action::WholeRange, Action::FitTimeline]);
        }
    }

    pub(super) fn ask_before(&mut self, ui: &Ui, leave: Leave) {
        let answer = if matches!(leave, Leave::Quit)
            && self.export.progress().is_some()
            && !self.desk.has_work_to_lose()
        {
            dialogs::ask(ui, "An export is running", "Quitting stops it.", ["Keep exporting", "Quit"], None)
                .map(|answer| if answer == Answer::No { answer } else { Answer::Neither })
        } else if self.desk.has_work_to_lose() {
            let trial = if self.desk.editor.has_trial() { ", and key what you are trying out" } else { "" };
            let question =
                format!("Save the changes to {}{trial}? Otherwise they are lost.", self.desk.file.name);
            dialogs::ask(ui, "Unsaved changes", &question, ["Save", "Discard"], Some("Cancel"))
        } else {
            Some(Answer::No)
        };
        match answer {
            None => return,
            Some(Answer::Yes) => {
                if self.desk.editor.has_trial() {
                    self.desk.edit(Edit::SetKey);
                }
                self.perform(ui, Action::Save);
                // After a save that failed, the user stays.
                let (asking, desk) = (self.browser.is_some() || self.save_conflict, &mut self.desk);
                desk.leaving.take_if(|_| !asking && !desk.file.holds(desk.editor.whole()));
            }
            Some(Answer::No) => self.leave(leave),
            Some(Answer::Neither) => self.desk.leaving = None,
        }
        self.stirred = true;
    }

    fn leave(&mut self, leave: Leave) {
        let desk = &mut self.desk;
        desk.leaving = None;
        desk.notices.problems.clear();
        match leave {
            Leave::New => {
                desk.tray.forget_bred();
                desk.start(flames::starter(), File::untitled("untitled", None));
            }
            Leave::Open(path) => desk.open(&path),
            Leave::Example(example) => desk.play_example(example),
            Leave::Candidate(number) => {
                let Some(candidate) = desk.tray.find(number) else { return };
                desk.notices.add(candidate.problem.clone());
                if let Some(still) = desk.notices.unless_failed(candidate.still.clone()) {
                    let name = candidate.name.replace(|c: char| !c.is_alphanumeric(), "-");
                    desk.start(
                        still,
                        File { folder: desk.file.folder.clone(), ..File::untitled(&name, None) },
                    );
                }
            }
            Leave::Quit => self.done = true,
        }
    }

    /// Offers the newest work that a crash has left. Once some is recovered, the rest waits for the next start.
    pub(super) fn offer_recovery(&mut self, ui: &Ui) {
        let Some(recovery) = self.recoveries.last() else { return };
        let name = recovery
            .origin
            .as_ref()
            .map_or("a project that was never saved".into(), |path| path.to_string_lossy());
        let age = indicatif::HumanDuration(recovery.saved.elapsed().unwrap_or_default());
        let question =
            format!("flamereel stopped with unsaved changes to {name}. The last was made {age} ago.");
        let Some(answer) =
            dialogs::ask(ui, "Recover your work", &question, ["Recover", "Discard"], Some("Not now"))
        else {
            return;
        };
        let (Some(recovery), desk) = (self.recoveries.pop(), &mut self.desk) else { return };
        self.stirred = true;
        match answer {
            Answer::Yes => {
                desk.notices.problems.retain(|problem| problem.severity == Severity::Error);
                let Some(document) = desk.read(&recovery.file()) else { return };
                let Some((project, _)) = desk.notices.unless_failed(document.project(None)) else { return };
                let file = recovery
                    .origin
                    .as_ref()
                    .map_or_else(|| File::untitled("recovered", None), |path| File::at(path, None));
                desk.start(project.clone(), file);
                desk.file.saved = None;
                // A file that is newer than the copy has changes that the copy lacks.
                let modified =
                    recovery.origin.as_ref().and_then(|path| path.metadata().ok()?.modified().ok());
                desk.file.checksum.take_if(|_| modified.is_none_or(|modified| modified > recovery.saved));
                desk.notices.say("Recovered the unsaved changes. Save to keep them.");
                self.autosave.adopt(recovery, (desk.editor.whole().clone(), desk.file.path.clone()));
                self.recoveries.clear();
            }
            Answer::No => drop(desk.notices.unless_failed(recovery.discard())),
            Answer::Neither => self.recoveries.clear(),
        }
    }
}
