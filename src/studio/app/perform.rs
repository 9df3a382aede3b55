//! Carries out actions, and the answers to dialogs.

use imgui::Ui;

use super::Studio;
use crate::formats::Destination;
use crate::studio::action::Action;
use crate::studio::alone::Alone;
use crate::studio::desk::Leave;
use crate::studio::dialogs::{self, Answer, Browser, Purpose};
use crate::studio::document::flames;
use crate::studio::file::File;
use crate::timeline::editing::{self, Clip};

impl Studio {
    pub(super) fn perform(&mut self, ui: &Ui, action: Action) {
        let desk = &mut self.desk;
        let (frame, [first, last]) = (desk.editor.frame(), desk.transport.frames(desk.editor.timeline()));
        let key_frames =
            || editing::all(desk.editor.timeline()).into_iter().map(|key| key.time.round() as u32);
        let save_as =
            || Some(Browser::new(Purpose::Save, &desk.file.folder, &format!("{}.yaml", desk.file.name)));
        match action {
            Action::New => desk.leaving = Some(Leave::New),
            Action::Open => self.browser = Some(Browser::new(Purpose::Open, &desk.file.folder, "")),
            Action::Browse => self.browser = Some(Browser::new(Purpose::Browse, &desk.file.folder, "")),
            Action::LoadPalettes => {
                self.browser = Some(Browser::new(Purpose::Palettes, &desk.file.folder, ""))
            }
            Action::LoadSound => self.browser = Some(Browser::new(Purpose::Sound, &desk.file.folder, "")),
            Action::Save => match desk.file.path.clone() {
                Some(path) => desk.save(&Destination::Project(path)),
                None => self.browser = save_as(),
            },
            Action::SaveAs => self.browser = save_as(),
            Action::Export => self.export.open(desk),
            Action::SaveOrbit => {
                self.browser = Some(Browser::new(Purpose::Orbit, &desk.file.folder, "orbit.csv"))
            }
            Action::Quit => desk.leaving = Some(Leave::Quit),

            Action::Undo => desk.editor.undo(),
            Action::Redo => desk.editor.redo(),
            Action::Cut | Action::Delete if desk.selection.is_empty() => {}
            Action::Cut => desk.actions.extend([Action::Copy, Action::Delete]),
            Action::Copy => self.copied.copy(ui, desk),
            Action::CopyFlame => self.copied.copy_flame(ui, desk),
            Action::Paste => self.copied.paste(ui, desk),
            Action::Delete => {
                desk.editor.edit("Delete keys", |project| drop(Clip::cut(project, &desk.selection)))
            }
            Action::SelectAll => desk.selection = editing::all(desk.editor.timeline()),
            Action::SetKey => desk.editor.set_key(),
            Action::AutoKey => desk.settings.auto_key ^= true,
            Action::Escape if std::mem::take(&mut self.help_open) || self.export.hide() => {}
            Action::Escape if !std::mem::take(&mut desk.notices.problems).is_empty() => {}
            Action::Escape | Action::DropTrial => desk.editor.drop_trial(),
            Action::MakeLoop => {
                desk.editor.edit("Make it loop", |project| flames::make_loop(&mut project.timeline));
                desk.transport.play(&desk.editor);
            }

            Action::Play if desk.transport.is_playing() => desk.transport.pause(),
            Action::Play => desk.transport.play(&desk.editor),
            Action::PlayAlone | Action::PlayFullScreen => {
                desk.transport.pause();
                self.alone = None;
                let started = Alone::start(desk, action == Action::PlayFullScreen);
                self.alone = desk.notices.unless_failed(started);
            }
            Action::Back => desk.go_to(f64::from(frame) - 1.0),
            Action::Forward => desk.go_to(f64::from(frame) + 1.0),
            Action::FarBack => desk.go_to(f64::from(frame) - 10.0),
            Action::FarForward => desk.go_to(f64::from(frame) + 10.0),
            Action::PreviousKey => {
                desk.go_to(key_frames().filter(|&key| key < frame).max().unwrap_or(frame).into())
            }
            Action::NextKey => {
                desk.go_to(key_frames().filter(|&key| key > frame).min().unwrap_or(frame).into())
            }
            Action::Start => desk.go_to(first.into()),
            Action::End => desk.go_to(last.into()),
            Action::RangeStart => desk.transport.range = Some([frame, last.max(frame + 1)]),
            Action::RangeEnd => {
                desk.transport.range = Some([first.min(frame.saturating_sub(1)), frame.max(1)])
            }
            Action::WholeRange => desk.transport.range = None,

            Action::FitView => self.viewport.fit(),
            Action::FitTimeline => self.timeline.fit(),
            Action::SwitchTool => self.viewport.switch_tool(),
            Action::Snap => desk.settings.snap ^= true,
            Action::ResetLayout => self.reset_layout = true,
            Action::Help => self.help_open ^= true,
        }
    }

    pub(super) fn choose_file(&mut self, ui: &Ui) {
        let Some(answer) = self.browser.as_mut().and_then(|browser| browser.show(ui)) else { return };
        let desk = &mut self.desk;
        match self.browser.take().map(|browser| browser.purpose).zip(answer) {
            Some((Purpose::Open, path)) => desk.leaving = Some(Leave::Open(path)),
            Some((Purpose::Browse, path)) => {
                desk.read(&path).into_iter().for_each(|document| desk.browse(&[document]))
            }
            Some((Purpose::Palettes, path)) => desk.open_palettes(&path),
            Some((Purpose::Sound, path)) => desk.open_sound(&path),
            Some((Purpose::Orbit, path)) => desk.save_orbit(&path),
            Some((Purpose::Export, path)) => self.export.set_path(&path),
            Some((Purpose::Save, path)) => {
                desk.notices
                    .unless_failed(Destination::new(path))
                    .iter()
                    .for_each(|destination| desk.save(destination));
                desk.leaving.take_if(|_| !desk.file.holds(desk.editor.project()));
            }
            None => desk.leaving = None,
        }
        self.stirred = true;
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
                    self.desk.editor.set_key();
                }
                self.perform(ui, Action::Save);
                // After a save that failed, the user stays.
                let Self { desk, browser, .. } = self;
                desk.leaving.take_if(|_| browser.is_none() && !desk.file.holds(desk.editor.project()));
            }
            Some(Answer::No) => self.leave(leave),
            Some(Answer::Neither) => self.desk.leaving = None,
        }
        self.stirred = true;
    }

    fn leave(&mut self, leave: Leave) {
        let desk = &mut self.desk;
        desk.leaving = None;
        match leave {
            Leave::New => {
                desk.tray.forget();
                desk.start(flames::starter(), File::untitled("untitled", None));
            }
            Leave::Open(path) => desk.open(&path),
            Leave::Example(example) => desk.play_example(example),
            Leave::Candidate(number) => {
                let Some(candidate) = desk.tray.find(number) else { return };
                desk.notices.warn(candidate.warnings.clone());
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
        let Some(orphan) = self.orphans.last() else { return };
        let name = orphan
            .origin
            .as_ref()
            .map_or("a project that was never saved".into(), |path| path.to_string_lossy());
        let age = indicatif::HumanDuration(orphan.saved.elapsed().unwrap_or_default());
        let question =
            format!("flamereel stopped with unsaved changes to {name}. The last was made {age} ago.");
        let Some(answer) =
            dialogs::ask(ui, "Recover your work", &question, ["Recover", "Discard"], Some("Not now"))
        else {
            return;
        };
        let (Some(orphan), desk) = (self.orphans.pop(), &mut self.desk) else { return };
        self.stirred = true;
        match answer {
            Answer::Yes => {
                let Some(document) = desk.read(&orphan.file()) else { return };
                let Some((project, _)) = desk.notices.unless_failed(document.project(None)) else { return };
                let file = orphan
                    .origin
                    .as_ref()
                    .map_or_else(|| File::untitled("recovered", None), |path| File::at(path, None));
                desk.start(project.clone(), file);
                desk.file.saved = None;
                desk.notices.say("Recovered the unsaved changes. Save to keep them.");
                self.autosave.adopt(orphan, (desk.editor.project().clone(), desk.file.path.clone()));
                self.orphans.clear();
            }
            Answer::No => drop(desk.notices.unless_failed(orphan.discard())),
            Answer::Neither => self.orphans.clear(),
        }
    }
}
