//! Carries out actions.

use imgui::Ui;

use super::Studio;
use crate::formats::Destination;
use crate::scene::Rgb;
use crate::studio::action::Action;
use crate::studio::alone::Alone;
use crate::studio::desk::{Desk, Leave, Prompt};
use crate::studio::dialogs::{Browser, Purpose};
use crate::studio::document::{
    ClipEdit, ClipSetting, ClipSource, Edit, EffectEdit, KeyEdit, Landing, ProjectEdit,
};
use crate::studio::isolation::toggle;
use crate::studio::layout::Panel;
use crate::timeline::{Edge, Transition, TransitionKind};

impl Studio {
    pub(super) fn perform(&mut self, ui: &Ui, action: Action) {
        let desk = &mut self.desk;
        let (frame, [first, last]) = (desk.editor.frame(), desk.transport.frames(desk.editor.timeline()));
        let browser = |purpose, name: &str| Some(Browser::new(purpose, &desk.file.folder, name));
        let save_as = || browser(Purpose::Save, &format!("{}.yaml", desk.file.name));
        let (keys, clips) = (desk.selection.clone(), desk.clips.clone());
        match action {
            _ if !action.is_possible(desk) => {}
            Action::New => desk.leaving = Some(Leave::New),
            Action::Open => self.browser = browser(Purpose::Open, ""),
            Action::Browse => self.browser = browser(Purpose::Browse, ""),
            Action::LoadPalettes => self.browser = browser(Purpose::Palettes, ""),
            Action::LoadSound => self.browser = browser(Purpose::Sound, ""),
            Action::Canvas => self.canvas.open(),
            Action::Save if desk.file.has_changed_outside() => self.save_conflict = true,
            Action::Save => match desk.file.path.clone() {
                Some(path) => desk.save(&Destination::Project(path)),
                None => self.browser = save_as(),
            },
            Action::SaveAs => self.browser = save_as(),
            Action::Export => self.export.open(desk),
            Action::SaveOrbit => self.browser = browser(Purpose::Orbit, "orbit.csv"),
            Action::Quit => desk.leaving = Some(Leave::Quit),

            Action::Undo => desk.editor.undo(),
            Action::Redo => desk.editor.redo(),
            Action::Cut => desk.actions.extend([Action::Copy, Action::Delete]),
            Action::Copy => desk.copy(ui),
            Action::CopyFlame => desk.copy_flame(ui),
            Action::CopyXform => desk.copy_xform(ui),
            Action::Paste => desk.paste(ui),
            Action::PasteXform => desk.paste_xforms(ui),
            Action::Delete if keys.is_empty() => _ = desk.edit(ClipEdit::Remove(clips, desk.ripple)),
            Action::Delete => _ = desk.edit(KeyEdit::Delete(keys)),
            Action::SelectAll if desk.editor.project().is_piece() && keys.is_empty() => {
                desk.choose_clips(desk.editor.project().clips.iter().map(|clip| clip.name.clone()).collect())
            }
            Action::SelectAll => desk.selection = desk.editor.project().keys_in(&desk.lanes()),
            Action::Escape => self.escape(),
            Action::Commands => desk.prompt = Some(Prompt::Commands),

            Action::SetKey => _ = desk.edit(Edit::SetKey),
            Action::AutoKey => desk.settings.auto_key ^= true,
            Action::DropTrial => _ = desk.edit(Edit::DropTrial),
            Action::Simplify => simplify(desk),
            Action::ReverseKeys => _ = desk.edit(KeyEdit::Reverse(keys)),
            Action::MakeLoop => desk.make_loop(),
            Action::Takes => desk.offer_takes(),
            Action::AddEffect => {
                desk.editor.leave();
                desk.prompt = Some(Prompt::Effect(None));
            }
            Action::FadeIn | Action::FadeOut => {
                desk.editor.leave();
                desk.edit(Edit::Effects(
                    None,
                    EffectEdit::Fade(if action == Action::FadeIn { Edge::Start } else { Edge::End }),
                ));
                desk.bring_forward = Some(Panel::EFFECTS);
            }
            Action::AddMarker => _ = desk.edit(ProjectEdit::AddMarker(frame.into())),
            Action::FindTempo => desk.find_tempo(),
            Action::Tap => desk.tap(ui.time()),

            Action::AddClip => self.browser = browser(Purpose::Clip(Landing::End), ""),
            Action::AddLayer => self.browser = browser(Purpose::Clip(Landing::Layer), ""),
            Action::AddColor => {
                desk.add_clips(vec![ClipSource::Color(Rgb::new(0.0, 0.0, 0.0))], Landing::End)
            }
            Action::CutOnBeats => desk.prompt = Some(Prompt::CutOnBeats),
            Action::Split => split(desk),
            Action::Duplicate => _ = desk.edit(ClipEdit::Duplicate(clips)),
            Action::Rename => desk.prompt = clips.last().cloned().map(Prompt::RenameClip),
            Action::Mute => _ = desk.edit(ClipEdit::Set(clips, ClipSetting::Muted(!action.is_on(desk)))),
            Action::Solo => clips.into_iter().for_each(|name| toggle(&mut desk.isolation.solo_clips, name)),
            Action::RippleDelete => _ = desk.edit(ClipEdit::Remove(clips, true)),
            Action::Ripple => desk.ripple ^= true,
            Action::Dissolve => {
                let enter = Transition::CUT.with_kind(TransitionKind::Dissolve, desk.editor.project().fps);
                desk.edit(ClipEdit::Set(clips, ClipSetting::Enter(enter)));
            }
            Action::FadeClipOut => _ = desk.edit(ClipEdit::FadeOut(clips)),
            Action::FindMorph => desk.offer_morphs(),
            Action::EnterClip => {
                if let Some(Err(error)) = clips.last().map(|name| desk.editor.enter(name)) {
                    desk.notices.fail(error);
                }
            }
            Action::LeaveClip => desk.editor.leave(),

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
                desk.go_to(stops(desk).filter(|&stop| stop < frame).max().unwrap_or(frame).into())
            }
            Action::NextKey => {
                desk.go_to(stops(desk).filter(|&stop| stop > frame).min().unwrap_or(frame).into())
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
            Action::SnapTimes => desk.settings.snap_times.on ^= true,
            Action::Grid => desk.settings.grid ^= true,
            Action::ResetLayout => self.reset_layout = true,
            Action::Help => self.help_open ^= true,
        }
    }

    /// Backs out of one thing, the most passing first.
    fn escape(&mut self) {
        let desk = &mut self.desk;
        let has_closed = std::mem::take(&mut self.help_open)
            || self.export.hide()
            || self.canvas.hide()
            || desk.takes.take().is_some()
            || !std::mem::take(&mut desk.notices.problems).is_empty();
        if has_closed {
        } else if desk.editor.has_trial() {
            desk.edit(Edit::DropTrial);
        } else if desk.editor.entered().is_some() {
            desk.editor.leave();
        } else if desk.is_searching() {
            desk.stop_searching();
            desk.notices.say("Stopped the search for motion.");
        }
    }
}

/// The frames of the keys, the cuts and the markers.
fn stops(desk: &Desk) -> impl Iterator<Item = u32> + use<> {
    let project = desk.editor.project();
    let keys = project.keys_in(&desk.lanes()).into_iter().map(|key| key.time.round());
    let cuts = project.clips.iter().map(|clip| clip.start.ceil());
    let times: Vec<f64> =
        keys.chain(cuts).chain(project.markers.iter().map(|marker| marker.time.round())).collect();
    times.into_iter().map(|time| time as u32)
}

/// The selected clips that are under the playhead, or with none all that are.
fn split(desk: &mut Desk) {
    let time = desk.editor.time();
    let under = desk.editor.project().clips.iter().filter(|clip| clip.start < time && time < clip.end());
    let (chosen, others): (Vec<_>, Vec<_>) =
        under.map(|clip| clip.name.clone()).partition(|name| desk.clips.contains(name));
    desk.edit(ClipEdit::Split(if chosen.is_empty() { others } else { chosen }, time));
}

/// The selected keys, or with none all.
fn simplify(desk: &mut Desk) {
    let all = |desk: &Desk| desk.editor.project().keys_in(&desk.lanes());
    let before = all(desk);
    desk.edit(KeyEdit::Simplify(if desk.selection.is_empty() {
        before.clone()
    } else {
        desk.selection.clone()
    }));
    desk.notices.say(format!("Removed {} keys that the curves do not need.", before.len() - all(desk).len()));
}
