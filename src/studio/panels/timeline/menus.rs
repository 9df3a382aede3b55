//! The timeline's right-click menus.

use imgui::Ui;

use super::toolbar;
use crate::scene::Param;
use crate::studio::action::Action::*;
use crate::studio::desk::Desk;
use crate::studio::document::{ClipEdit, ClipSetting, KeyEdit};
use crate::studio::panels::menu::{groups, items};
use crate::studio::widgets::{choice, item, submenu, title};
use crate::timeline::editing::Lane;
use crate::timeline::{Clip, Project, Transition, TransitionKind};

pub(super) fn keys(ui: &Ui, desk: &mut Desk) {
    toolbar::easing_menu(ui, desk);
    groups(ui, desk, &[&[Cut, Copy, Paste, Delete], &[ReverseKeys, Simplify], &[SelectAll, FitTimeline]]);
}

/// Its keys are selected.
pub(super) fn lane(ui: &Ui, desk: &mut Desk, lane: &Lane) {
    toolbar::easing_menu(ui, desk);
    items(ui, desk, &[Copy]);
    let Lane::Track(param) = lane else { return items(ui, desk, &[Paste, ReverseKeys]) };
    if item(ui, "Paste onto this track") {
        desk.paste_onto(ui, param);
    }
    items(ui, desk, &[ReverseKeys, Simplify]);
    ui.separator();
    if item(ui, "Reset: remove the track") {
        desk.edit(KeyEdit::Delete(desk.selection.clone()));
    }
}

/// `place` is a row and a time.
pub(super) fn empty_row(ui: &Ui, desk: &mut Desk, place: Option<(u32, f64)>) {
    if let Some(edit) = place.and_then(|(row, time)| closing_gap(desk.editor.project(), row, time)) {
        if item(ui, "Close the gap") {
            desk.edit(edit);
        }
        ui.separator();
    }
    groups(
        ui,
        desk,
        &[&[AddClip, AddLayer, AddColor, Paste], &[CutOnBeats, AddMarker], &[SelectAll, FitTimeline]],
    );
}

/// What moves the clips after a time up to those before it, if there are any.
fn closing_gap(project: &Project, row: u32, time: f64) -> Option<ClipEdit> {
    let (before, after): (Vec<&Clip>, Vec<&Clip>) =
        project.clips.iter().filter(|clip| clip.row == row).partition(|clip| clip.start <= time);
    let next = after.into_iter().min_by(|a, b| a.start.total_cmp(&b.start))?;
    let start = before.into_iter().map(Clip::end).fold(0.0, f64::max);
    (start < next.start).then(|| ClipEdit::Move {
        names: vec![next.name.clone()],
        held: next.name.clone(),
        start,
        row,
        ripple: true,
    })
}

pub(super) fn clip(ui: &Ui, desk: &mut Desk) {
    items(ui, desk, &[EnterClip, Takes]);
    submenu(ui, "Transition in", true, || transition(ui, desk));
    items(ui, desk, &[FadeClipOut]);
    groups(
        ui,
        desk,
        &[&[], &[Split, Duplicate, Rename, Mute, Solo], &[Cut, Copy, Paste, Delete, RippleDelete], &[]],
    );
    let settings = [
        ("Flip in time", ClipSetting::Reverse),
        ("Turn 90° clockwise", ClipSetting::Turn(90.0)),
        ("Reset its place and opacity", ClipSetting::ResetPlacement),
    ];
    for (_, setting) in settings.into_iter().filter(|(name, _)| item(ui, name)) {
        desk.edit(ClipEdit::Set(desk.clips.clone(), setting));
    }
}

pub(super) fn transition(ui: &Ui, desk: &mut Desk) {
    let Some((enter, can_morph)) = desk.chosen_clip().map(|clip| (clip.enter, clip.has_camera())) else {
        return;
    };
    let fps = desk.editor.project().fps;
    let kinds = TransitionKind::ALL.into_iter().filter(|kind| can_morph || *kind != TransitionKind::Morph);
    let kinds = kinds.map(|kind| (title(kind.name()), enter.with_kind(kind, fps)));
    // The menu opens under the pointer, where a stray click should not take the transition away.
    for (name, new) in kinds.chain([("None: a cut".to_owned(), Transition::CUT)]) {
        let is_current = (new.length > 0.0, new.kind.name()) == (enter.length > 0.0, enter.kind.name());
        if choice(ui, &name, is_current) && !is_current {
            desk.edit(ClipEdit::Set(desk.clips.clone(), ClipSetting::Enter(new)));
        }
    }
    groups(ui, desk, &[&[], &[FindMorph]]);
}

/// As short as it can be among the others.
pub(super) fn lane_name(lane: &Lane) -> String {
    let Lane::Track(param) = lane else { return "Genome".to_owned() };
    let short = |param: &Param| {
        param.to_string().trim_start_matches("xforms.").trim_start_matches("effects.").to_owned()
    };
    match param {
        Param::Clip(clip, inner) => format!("{} · {clip}", short(inner)),
        _ => short(param),
    }
}
