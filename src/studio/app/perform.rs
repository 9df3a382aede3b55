//! Carries out actions.

use imgui::Ui;

use super::Studio;
use crate::formats::Destination;
use crate::studio::action::Action;
use crate::studio::alone::Alone;
use crate::studio::desk::Leave;
use crate::studio::dialogs::{Browser, Purpose};
use crate::timeline::editing::{self, LooseKeys};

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
            Action::Save if desk.file.has_changed_outside() => self.save_conflict = true,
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
                desk.editor.edit("Delete keys", |project| drop(LooseKeys::cut(project, &desk.selection)))
            }
            Action::SelectAll => desk.selection = editing::all(desk.editor.timeline()),
            Action::SetKey => desk.editor.set_key(),
            Action::AutoKey => desk.settings.auto_key ^= true,
            Action::Escape if std::mem::take(&mut self.help_open) || self.export.hide() => {}
            Action::Escape if !std::mem::take(&mut desk.notices.problems).is_empty() => {}
            Action::Escape if desk.search.take().is_some() => {
                desk.notices.say("Stopped the search for motion.")
            }
            Action::Escape | Action::DropTrial => desk.editor.drop_trial(),
            Action::MakeLoop => desk.make_loop(),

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
}
