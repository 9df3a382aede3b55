//! The transport, and the settings above the timeline.

use imgui::Ui;

use super::Mode;
use crate::review::Finding;
use crate::scene::{Limits, Named};
use crate::studio::action::Action;
use crate::studio::desk::Desk;
use crate::studio::settings::Unit;
use crate::studio::theme;
use crate::studio::widgets::{Button, Icon, Number, TimeUnits, beside, colored, mark, pick, switch, tip};
use crate::timeline::editing::{self, Lane};
use crate::timeline::{Ease, Looping, Timeline};

/// A project that has no tempo gets this one when the ruler is set to beats.
const USUAL_TEMPO: f64 = 120.0;

pub(super) fn toolbar(ui: &Ui, desk: &mut Desk, mode: &mut Mode) {
    let playing = desk.transport.is_playing();
    let transport = [
        (Icon::SkipBack, Action::Start),
        (Icon::ChevronLeft, Action::PreviousKey),
        (if playing { Icon::Pause } else { Icon::Play }, Action::Play),
        (Icon::ChevronRight, Action::NextKey),
        (Icon::SkipForward, Action::End),
    ];
    for (icon, action) in transport {
        if Button::only_icon(icon, action.name())
            .tip(&action.explained(action.name()))
            .on(action == Action::Play)
            .show(ui)
        {
            desk.actions.push(action);
        }
        ui.same_line_with_spacing(0.0, if action == Action::End { 8.0 } else { 1.0 });
    }
    length(ui, desk);

    let help = Action::SetKey.explained("Set a genome key at the playhead, or keep what is being tried out");
    if Button::new("Key").icon(Icon::DiamondPlus).tip(&help).beside(ui) {
        desk.actions.push(Action::SetKey);
    }
    let help = Action::AutoKey.explained("Make a key whenever a value is changed between keys");
    desk.settings.auto_key ^= Button::new("Auto-key").tip(&help).on(desk.settings.auto_key).beside(ui);
    beside(ui, 120.0);
    ui.set_next_item_width(120.0);
    easing(ui, desk);
    beside(ui, 110.0);
    switch(
        ui,
        mode,
        &[
            (Mode::Keys, "Keys", "The dope sheet."),
            (Mode::Curves, "Curves", "The curve of a track, with its handles."),
        ],
    );
    beside(ui, 84.0);
    ui.set_next_item_width(84.0);
    let units = [("Frames", Unit::Frames), ("Seconds", Unit::Seconds), ("Beats", Unit::Beats)];
    if let Some(unit) = pick(ui, "Ruler", &super::unit(desk), units) {
        desk.settings.ruler = unit;
        if unit == Unit::Beats && desk.editor.project().tempo.is_none() {
            desk.editor.edit("Set a tempo", |project| project.tempo = Some(USUAL_TEMPO));
            desk.notices.say(format!("The tempo is now {USUAL_TEMPO}. Change it under Motion."));
        }
    }
    tip(ui, "What the ruler counts. On beats, keys snap to quarters of a beat.");
    findings(ui, desk);
}

fn length(ui: &Ui, desk: &mut Desk) {
    let Timeline { start, length, looping, .. } = *desk.editor.timeline();
    let units = TimeUnits::in_frames(desk.editor.project());
    let frames = |least| Number::whole(Limits(least, Timeline::TIME.1), Limits(0.0, 200.0)).of_time(units);
    ui.set_next_item_width(52.0);
    if let Some(frame) = frames(0.0).show(ui, "Playhead", desk.editor.frame().into()) {
        desk.go_to(frame);
    }
    tip(ui, "The frame at the playhead.");
    ui.same_line();
    ui.text_disabled("of");
    ui.same_line();
    ui.set_next_item_width(52.0);
    if let Some(length) = frames(f64::from(start) + 1.0).show_integer(ui, "Length", length) {
        desk.editor.edit("Change the length", |project| project.timeline.length = length);
    }
    tip(
        ui,
        "The length in frames. You can also type 10s, 1:30 or 16 beats. A loop is never shorter than its keys need.",
    );
    beside(ui, 92.0);
    ui.set_next_item_width(92.0);
    let choices = [("Once", Looping::Once), ("Loop", Looping::Loop), ("Ping-pong", Looping::PingPong)];
    if let Some(looping) = pick(ui, "Looping", &looping, choices) {
        desk.editor.edit("Change the looping", |project| project.timeline.looping = looping);
    }
    tip(ui, "A loop runs from its last key into its first. A ping-pong plays forward and then backward.");
}

/// The eases that the selected keys can have, and the one that they all have if they agree.
fn eases(desk: &Desk) -> (Vec<(&'static str, Option<Ease>)>, Option<Ease>) {
    let mut own = desk.selection.iter().map(|key| editing::ease_of(desk.editor.timeline(), key));
    let common = own.next().flatten().filter(|&first| own.all(|ease| ease == Some(first)));
    let has_handles = desk.selection.iter().any(|key| key.lane != Lane::Genome);
    let possible = Ease::NAMES.iter().filter(|(_, ease)| has_handles || *ease != Ease::Bezier);
    (possible.map(|&(name, ease)| (name, Some(ease))).collect(), common)
}

fn set_ease(desk: &mut Desk, ease: Ease) {
    desk.editor
        .edit("Set the easing", |project| editing::set_ease(&mut project.timeline, &desk.selection, ease));
}

fn easing(ui: &Ui, desk: &mut Desk) {
    let ((mut choices, common), _disabled) = (eases(desk), ui.begin_disabled(desk.selection.is_empty()));
    if common.is_none() {
        choices.insert(0, ("Easing", None));
    }
    if let Some(ease) = pick(ui, "Easing", &common, choices).flatten() {
        set_ease(desk, ease);
    }
    tip(
        ui,
        "The pace from each selected key to the next. Around a loop's first key it is rounded off, so that the loop has no jolt.",
    );
}

pub(super) fn easing_menu(ui: &Ui, desk: &mut Desk) {
    let Some(_menu) = ui.begin_menu_with_enabled("Easing", !desk.selection.is_empty()) else { return };
    let (choices, common) = eases(desk);
    for (name, ease) in choices {
        if ui.menu_item_config(name).selected(ease == common).build() {
            set_ease(desk, ease.unwrap_or_default());
        }
    }
}

/// What `check` has found, with a list to jump to them by.
fn findings(ui: &Ui, desk: &mut Desk) {
    let found: Vec<(String, u32)> = match &desk.checker.findings {
        Some(Ok(found)) if !found.is_empty() => {
            found.iter().map(|each: &Finding| (each.to_string(), each.frames[1])).collect()
        }
        None if !desk.checker.is_running() => {
            if Button::new("Check").tip("Look for seams, jumps and empty frames.").beside(ui) {
                desk.checker.start(&desk.wake);
            }
            return;
        }
        outcome => {
            let (color, icon, help) = match outcome {
                Some(Ok(_)) => (theme::MODULATOR, Icon::Check, "No seams, jumps or empty frames.".to_owned()),
                Some(Err(error)) => (theme::ERROR, Icon::CircleAlert, format!("The check failed: {error}")),
                None => (theme::LINE, Icon::Check, "Looking for seams, jumps and empty frames…".to_owned()),
            };
            beside(ui, 16.0);
            colored(ui, color, &char::from(icon).to_string());
            return tip(ui, &help);
        }
    };
    if Button::new(&found.len().to_string())
        .icon(Icon::TriangleAlert)
        .on(true)
        .tip("Seams, jumps or empty frames. Click for the list.")
        .beside(ui)
    {
        ui.open_popup("findings");
    }
    mark(ui, "Findings");
    ui.popup("findings", || {
        found.iter().filter(|(text, _)| ui.selectable(text)).for_each(|&(_, frame)| desk.go_to(frame.into()))
    });
}
