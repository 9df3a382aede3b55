//! The settings of the chosen clip: its times, its transition, and how it lies over the others.

use imgui::Ui;

use super::row::{labelled_row, number_row, row};
use crate::scene::{Blend, Limits, Mask, Named, Param, Placement, Rgb, Scene, rounded_rgb};
use crate::studio::action::Action;

use crate::studio::desk::Desk;
use crate::studio::document::{ClipEdit, ClipSetting, Edit};
use crate::studio::layout::Panel;
use crate::studio::panels::action_button;
use crate::studio::theme;
use crate::studio::widgets::{
    Button, Icon, Number, TimeUnits, entered_text, label, note, pick, pick_named, section, tip, title,
};
use crate::timeline::{Clip, Ease, Edge, Source, Timeline, Transition, TransitionKind};

pub(crate) fn clip(ui: &Ui, desk: &mut Desk) {
    let Some(clip) = desk.chosen_clip().cloned() else { return no_clip(ui, desk) };

    ui.set_next_item_width(ui.content_region_avail()[0] - 70.0);
    if let Some(text) = entered_text(ui, "Clip name", clip.name.as_str()) {
        desk.edit(ClipEdit::Rename(clip.name.clone(), text));
    }
    for (icon, action, help) in [
        (Icon::EyeOff, Action::Mute, "Mute: leave it out"),
        (Icon::Headphones, Action::Solo, "Solo: see only this while you work"),
    ] {
        ui.same_line();
        action_button(ui, desk, Button::only_icon(icon, action.name()), action, help);
    }
    ui.child_window("clip").build(|| {
        scene(ui, desk, &clip);
        if section(ui, "Transition in", true) {
            transition(ui, desk, &clip);
        }
        if section(ui, "As a layer", true) {
            layer(ui, desk, &clip);
        }
        if section(ui, "Times", true) {
            times(ui, desk, &clip);
            labelled_row(ui, desk, &Param::Time.in_clip(&clip.name), "Time remap");
        }
    });
}

fn no_clip(ui: &Ui, desk: &mut Desk) {
    match &desk.editor.genome().scene {
        Scene::Image(image) => {
            note(ui, theme::DIM, &format!("An image: {}", image.bitmap.file.path.display()))
        }
        Scene::Color(_) => Scene::COLOR_FIELDS.iter().for_each(|field| row(ui, desk, &Param::Color(field))),
        _ => note(
            ui,
            theme::DIM,
            "Click a clip on the timeline for its settings, or double-click it to edit its flame.",
        ),
    }
    ui.spacing();
    for (icon, action) in [
        (Icon::Film, Action::AddClip),
        (Icon::Layers, Action::AddLayer),
        (Icon::PaintBucket, Action::AddColor),
    ] {
        action_button(ui, desk, Button::new(action.name()).icon(icon), action, "");
    }
}

/// For a panel that has nothing to show until a clip is entered. It comes forward again once one is.
pub(crate) fn way_in(ui: &Ui, desk: &mut Desk, text: &str, panel: Panel) {
    note(ui, theme::DIM, text);
    let project = desk.editor.project().clone();
    let playing = project.clips.playing(desk.editor.time()).flatten().map(|index| &project.clips[index]);
    let chosen = desk.chosen_clip().and_then(|clip| project.clips.named(clip.name.as_str()));
    let others = playing.filter(|clip| chosen.is_none_or(|chosen| chosen.name != clip.name));
    for clip in chosen.into_iter().chain(others).filter(|clip| clip.has_camera()) {
        if Button::new(&format!("Edit {}", clip.name)).icon(Icon::Pencil).show(ui) {
            desk.choose_clips(vec![clip.name.clone()]);
            desk.actions.push(Action::EnterClip);
            desk.bring_forward = Some(panel);
        }
    }
}

fn set(desk: &mut Desk, setting: Option<ClipSetting>) {
    if let Some(setting) = setting {
        desk.edit(ClipEdit::Set(desk.clips.clone(), setting));
    }
}

fn color_field(ui: &Ui, name: &str, color: Rgb) -> Option<Rgb> {
    let mut channels = <[f64; 3]>::from(color).map(|channel| channel as f32);
    label(ui, "Colour", 0.0);
    ui.color_edit3_config(format!("##{name}"), &mut channels)
        .inputs(false)
        .build()
        .then(|| rounded_rgb(channels.map(f64::from).into()))
}

fn scene(ui: &Ui, desk: &mut Desk, clip: &Clip) {
    let params = || Scene::COLOR_FIELDS.iter().map(|field| Param::Color(field).in_clip(&clip.name));
    match &clip.source.timeline().keys[0].genome.scene {
        Scene::Color(color) => {
            if let Some(color) = color_field(ui, "clip", *color) {
                desk.edit(Edit::Values(
                    "Change a colour".to_owned(),
                    params().zip(<[f64; 3]>::from(color)).collect(),
                ));
            }
        }
        Scene::Image(image) => {
            label(ui, "Fit", 0.0);
            set(desk, pick_named(ui, "Image fit", image.fit).map(ClipSetting::Fit));
            tip(ui, "Fill crops the image to cover the frame. Inside shows all of it.");
        }
        Scene::Flame(_) | Scene::Fractal(_) => {
            let help = "Open its xforms, palette and keys";
            action_button(ui, desk, Button::new("Edit it").icon(Icon::Pencil), Action::EnterClip, help);
            ui.same_line();
            let name = if clip.is_still() { "Set it moving" } else { "Other takes" };
            action_button(
                ui,
                desk,
                Button::new(name).icon(Icon::Repeat),
                Action::MakeLoop,
                "Search for motions to choose from",
            );
        }
        Scene::Blank => {}
    }
    if clip.is_passage() {
        note(ui, theme::DIM, "If a clip beside this morph changes, use Other takes to join them again.");
    }
    if let Source::Linked(link) = &clip.source {
        let name = link.file.path.file_name().unwrap_or_default().display();
        note(
            ui,
            theme::DIM,
            &format!("It is linked to {name}. Editing its scene copies that in, and leaves the file alone."),
        );
    }
}

fn frames(desk: &Desk, limits: Limits) -> Number {
    Number::whole(limits, Limits(0.0, 200.0)).of_time(TimeUnits::in_frames(desk.editor.project()))
}

fn times(ui: &Ui, desk: &mut Desk, clip: &Clip) {
    let (name, ripple, help) =
        (clip.name.clone(), desk.ripple, "In frames. You can also type 2.5s, 1:30 or 8 beats.");
    let starts = frames(desk, Timeline::TIME).of_time(TimeUnits::for_times(desk.editor.project()));
    if let Some(start) = number_row(ui, "Start", starts, clip.start, help) {
        desk.edit(ClipEdit::Move {
            names: desk.clips.clone(),
            held: name.clone(),
            start: start.round(),
            row: clip.row,
            ripple,
        });
    }
    // A length that is typed is meant, so the clips after it give way.
    if let Some(length) =
        number_row(ui, "Lasts", frames(desk, Limits(1.0, Timeline::TIME.1)), clip.length, help)
    {
        let (project, time) = (desk.editor.project(), (clip.start + length).round());
        let follows = |other: &Clip| {
            other.row == clip.row && other.start > clip.start && other.start <= time.max(clip.end())
        };
        let ripple = ripple || project.clips.iter().any(follows);
        desk.edit(ClipEdit::Trim { name, edge: Edge::End, time, ripple });
    }
    let speeds = Number::new(Clip::SPEED, Limits(-2.0, 2.0)).resetting_to(Some(1.0));
    set(
        desk,
        number_row(ui, "Speed", speeds, clip.speed, "0 freezes it. Below 0 it plays backward.")
            .map(ClipSetting::Speed),
    );
    let offsets = frames(desk, Limits(-Timeline::TIME.1, Timeline::TIME.1)).resetting_to(Some(0.0));
    set(
        desk,
        number_row(ui, "Offset", offsets, clip.offset, "The frame of its scene at which it starts.")
            .map(ClipSetting::Offset),
    );
}

fn transition(ui: &Ui, desk: &mut Desk, clip: &Clip) {
    let (mut enter, project) = (clip.enter, desk.editor.project().clone());
    let kinds = TransitionKind::ALL.map(|kind| (title(kind.name()), Some(kind.name())));
    label(ui, "Kind", 0.0);
    let current = (enter.length > 0.0).then(|| enter.kind.name());
    if let Some(name) = pick(ui, "Transition", &current, [("Cut".to_owned(), None)].into_iter().chain(kinds))
        .filter(|name| *name != current)
    {
        let kind = TransitionKind::ALL.into_iter().find(|kind| Some(kind.name()) == name);
        enter = kind.map_or(Transition::CUT, |kind| enter.with_kind(kind, project.fps));
    }
    if clip.enter.length > 0.0 {
        let lengths = frames(desk, Limits(1.0_f64.min(clip.length), clip.length));
        enter.length = number_row(
            ui,
            "Duration",
            lengths,
            enter.length,
            "The frames at the start of the clip that it takes.",
        )
        .unwrap_or(enter.length);
        label(ui, "Easing", 0.0);
        let eases = Ease::NAMES.iter().copied().filter(|(_, ease)| *ease != Ease::Bezier);
        enter.ease = pick(ui, "Transition easing", &enter.ease, eases).unwrap_or(enter.ease);
    }
    let before = project.clips.index_of(clip.name.as_str()).and_then(|index| project.clips.adjoining(index));
    let can_morph = before.is_some_and(|before| project.clips[before].morphs_into(clip));
    match &mut enter.kind {
        TransitionKind::Dip(color) => *color = color_field(ui, "dip", *color).unwrap_or(*color),
        TransitionKind::Wipe { softness, inverse } => {
            let shares =
                Number::new(Limits::UNIT, Limits::UNIT).resetting_to(Some(Transition::USUAL_SOFTNESS));
            *softness = number_row(ui, "Softness", shares, *softness, "The width of the wipe's edge.")
                .unwrap_or(*softness);
            label(ui, "First to go", 0.0);
            *inverse = pick(ui, "First to go", inverse, [("the darkest", false), ("the brightest", true)])
                .unwrap_or(*inverse);
        }
        TransitionKind::Morph if !can_morph && clip.start > 0.0 => {
            note(ui, theme::WARNING, "It dissolves, since a morph needs a flame right after a flame.")
        }
        TransitionKind::Morph | TransitionKind::Dissolve => {}
    }
    set(desk, (enter != clip.enter).then_some(ClipSetting::Enter(enter)));
    if can_morph && !clip.is_passage() {
        let help = "Search for morphs that keep their look all the way, to choose from";
        action_button(ui, desk, Button::new("Find a good morph").icon(Icon::Search), Action::FindMorph, help);
    }
}

fn layer(ui: &Ui, desk: &mut Desk, clip: &Clip) {
    label(ui, "Blend", 0.0);
    set(desk, pick_named::<Blend>(ui, "Blend", clip.blend).map(ClipSetting::Blend));
    tip(ui, "How it is laid over the rows below.");
    for field in Placement::FIELDS {
        let param = Param::Placement(field).in_clip(&clip.name);
        labelled_row(ui, desk, &param, &title(&field.path.replace('.', " ")));
    }
    let help = "Key its opacity down to nothing over its last second";
    action_button(ui, desk, Button::new("Fade it out"), Action::FadeClipOut, help);
    label(ui, "Mask", 0.0);
    let masks = Mask::NAMES.iter().map(|&(name, mask)| (name, Some(mask)));
    set(desk, pick(ui, "Mask", &clip.mask, [("no", None)].into_iter().chain(masks)).map(ClipSetting::Mask));
    tip(ui, "A mask is not seen itself, and lets the row below it show only in places.");
    if clip.has_camera() {
        label(ui, "Background", 0.0);
        let choices = [("if it is lowest", None), ("always", Some(true)), ("never", Some(false))];
        set(desk, pick(ui, "Clip background", &clip.background, choices).map(ClipSetting::Background));
        label(ui, "Above white", 0.0);
        set(
            desk,
            pick(ui, "Above white", &clip.hdr, [("clipped", false), ("kept", true)]).map(ClipSetting::Hdr),
        );
        tip(ui, "Light that is kept above white gives a stronger bloom, and goes into EXR files.");
    }
}
