//! The transport, and the settings above the timeline.

use imgui::Ui;

use super::Mode;
use crate::review::Finding;
use crate::scene::{Limits, Named};
use crate::studio::action::Action;
use crate::studio::desk::Desk;
use crate::studio::document::{KeyEdit, MotionEdit, ProjectEdit};
use crate::studio::panels::action_button;
use crate::studio::panels::inspector::sound;
use crate::studio::settings::Unit;
use crate::studio::theme;
use crate::studio::widgets::{
    Button, Icon, Number, TimeUnits, beside, choice, colored, context_menu, mark, pick, switch, tip,
};
use crate::timeline::editing::{self, Lane};
use crate::timeline::{Ease, Looping, Timeline};

/// A project that has no tempo gets this one when the ruler is set to beats.
const USUAL_TEMPO: f64 = 120.0;

pub(super) fn toolbar(ui: &Ui, desk: &mut Desk, mode: &mut Mode, is_normalised: &mut bool) {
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

    let is_piece = desk.editor.timeline().is_blank();
    if !desk.selection.is_empty() {
        selected_keys(ui, desk);
    } else if is_piece && *mode == Mode::Keys {
        let tools = [
            (Icon::Scissors, Action::Split, "Split the clips at the playhead"),
            (
                Icon::BetweenHorizontalStart,
                Action::Ripple,
                "Ripple: moving, trimming or deleting a clip takes those after it along",
            ),
            (Icon::Bookmark, Action::AddMarker, "Add a marker at the playhead"),
        ];
        beside(ui, 96.0);
        for (index, (icon, action, help)) in tools.into_iter().enumerate() {
            if index > 0 {
                ui.same_line_with_spacing(0.0, 2.0);
            }
            action_button(ui, desk, Button::only_icon(icon, action.name()), action, help);
        }
    } else if !is_piece && *mode == Mode::Keys {
        beside(ui, 60.0);
        let help = "Set a genome key at the playhead, or keep what is being tried out";
        action_button(ui, desk, Button::new("Key").icon(Icon::DiamondPlus), Action::SetKey, help);
    }
    if !is_piece && (desk.selection.is_empty() || ui.window_size()[0] > 900.0) {
        beside(ui, 76.0);
        let help = "Make a key whenever a value is changed between keys";
        action_button(ui, desk, Button::new("Auto-key"), Action::AutoKey, help);
    }
    beside(ui, 110.0);
    let modes = [
        (Mode::Keys, if is_piece { "Clips" } else { "Keys" }, "The clips and the keys."),
        (Mode::Curves, "Curves", "The curves of tracks, with their handles."),
    ];
    switch(ui, mode, &modes);
    if *mode == Mode::Curves {
        let help = "Normalise: each curve fills the height, so that values of any size can be compared.";
        *is_normalised ^=
            Button::only_icon(Icon::UnfoldVertical, "Normalise").tip(help).on(*is_normalised).beside(ui);
    }
    findings(ui, desk);
}

/// Beside the ruler: what it counts, and what times snap to.
pub(super) fn corner(ui: &Ui, desk: &mut Desk, width: f32) {
    ui.set_next_item_width(width - 31.0);
    let units = [("Frames", Unit::Frames), ("Seconds", Unit::Seconds), ("Beats", Unit::Beats)];
    if let Some(unit) = pick(ui, "Ruler", &super::unit(desk), units) {
        desk.settings.ruler = unit;
        if unit == Unit::Beats && desk.editor.project().tempo.is_none() {
            desk.edit(ProjectEdit::Tempo(Some(USUAL_TEMPO)));
            desk.notices.say(format!("The tempo is now {USUAL_TEMPO}. Change it under Motion."));
        }
    }
    tip(ui, "What the ruler counts. On beats, keys land on quarters of a beat.");
    ui.same_line_with_spacing(0.0, 2.0);
    let help =
        "Snap to beats, onsets, markers and keys. Holding Ctrl does the opposite, and a right click chooses";
    action_button(ui, desk, Button::only_icon(Icon::Magnet, "Snap times"), Action::SnapTimes, help);
    context_menu(ui, "snap to", || {
        let to = &mut desk.settings.snap_times;
        for (name, is_on) in [
            ("Beats", &mut to.beats),
            ("Onsets", &mut to.onsets),
            ("Markers", &mut to.markers),
            ("Keys, clips and the playhead", &mut to.keys),
        ] {
            *is_on ^= choice(ui, name, *is_on);
        }
    });
}

/// Beside the sound.
pub(super) fn tempo(ui: &Ui, desk: &mut Desk) {
    let project = desk.editor.whole();
    if project.audio.is_none() {
        return;
    }
    let text =
        project.tempo.map_or("No tempo".to_owned(), |tempo| format!("{} bpm", (tempo * 10.0).round() / 10.0));
    if Button::new(&text).icon(Icon::Music).tip("The sound, its tempo and its first beat.").show(ui) {
        ui.open_popup("tempo");
    }
    mark(ui, "Tempo button");
    ui.popup("tempo", || {
        ui.dummy([280.0, 0.0]);
        sound(ui, desk);
    });
}

/// Their time and their easing.
fn selected_keys(ui: &Ui, desk: &mut Desk) {
    let [first, _] = editing::extent(&desk.selection).unwrap_or_default();
    beside(ui, 52.0);
    ui.set_next_item_width(52.0);
    let number = Number::whole(Timeline::TIME, Limits(0.0, 200.0))
        .of_time(TimeUnits::for_times(desk.editor.project()));
    if let Some(time) = Number::show(Number { fill: Some(theme::KEY), ..number }, ui, "Key time", first) {
        desk.edit(KeyEdit::Shift(desk.selection.clone(), time - first));
    }
    tip(ui, "The frame of the first selected key. You can also type 10s, 1:30 or 16 beats.");
    beside(ui, 96.0);
    ui.set_next_item_width(96.0);
    easing(ui, desk);
}

fn length(ui: &Ui, desk: &mut Desk) {
    let Timeline { start, length, looping, .. } = *desk.editor.timeline();
    let units = TimeUnits::in_frames(desk.editor.project());
    let frames = |least| Number::whole(Limits(least, Timeline::TIME.1), Limits(0.0, 200.0)).of_time(units);
    ui.set_next_item_width(52.0);
    if let Some(frame) = frames(0.0).of_time(TimeUnits::for_times(desk.editor.project())).show(
        ui,
        "Playhead",
        desk.editor.frame().into(),
    ) {
        desk.go_to(frame);
    }
    tip(ui, "The frame at the playhead.");
    ui.same_line();
    ui.text_disabled("of");
    ui.same_line();
    ui.set_next_item_width(52.0);
    if let Some(length) = frames(f64::from(start) + 1.0).show_integer(ui, "Length", length) {
        desk.edit(MotionEdit::Length(length));
    }
    tip(
        ui,
        "The length in frames. You can also type 10s, 1:30 or 16 beats. A loop is never shorter than its keys need.",
    );
    let width = if looping == Looping::PingPong { 96.0 } else { 64.0 };
    beside(ui, width);
    ui.set_next_item_width(width);
    let choices = [("Once", Looping::Once), ("Loop", Looping::Loop), ("Ping-pong", Looping::PingPong)];
    if let Some(looping) = pick(ui, "Looping", &looping, choices) {
        desk.edit(MotionEdit::Looping(looping));
    }
    tip(ui, "A loop runs from its last key into its first. A ping-pong plays forward and then backward.");
}

/// The eases that the selected keys can have, and the one that they all have if they agree.
fn eases(desk: &Desk) -> (Vec<(&'static str, Option<Ease>)>, Option<Ease>) {
    let lanes = editing::by_lane(&desk.selection);
    let mut own = lanes.iter().flat_map(|(lane, times)| {
        desk.editor
            .project()
            .keys_of(lane)
            .into_iter()
            .filter(|(time, _)| editing::is_among(times, *time))
            .map(|(_, ease)| Some(ease))
    });
    let common = own.next().flatten().filter(|&first| own.all(|ease| ease == Some(first)));
    let has_handles = desk.selection.iter().any(|key| key.lane != Lane::Genome);
    let possible = Ease::NAMES.iter().filter(|(_, ease)| has_handles || *ease != Ease::Bezier);
    (possible.map(|&(name, ease)| (name, Some(ease))).collect(), common)
}

fn set_ease(desk: &mut Desk, ease: Ease) {
    desk.edit(KeyEdit::Ease(desk.selection.clone(), ease));
}

fn easing(ui: &Ui, desk: &mut Desk) {
    let (mut choices, common) = eases(desk);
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
