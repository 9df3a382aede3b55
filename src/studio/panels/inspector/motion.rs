//! How the project moves: the morph at the playhead, the modulators, and the project's own settings.

use imgui::Ui;

use super::modulators;
use crate::scene::{Canvas, Filter, Limits, Named, Size};
use crate::sound::Soundtrack;
use crate::studio::action::Action;
use crate::studio::desk::Desk;
use crate::studio::theme;
use crate::studio::widgets::{Button, Icon, Number, TimeUnits, label, note, pick, pick_named, section, tip};
use crate::timeline::{Ease, Key, Looping, Morph, Pair, Pairing, Project};

pub(crate) fn motion(ui: &Ui, desk: &mut Desk) {
    if section(ui, "Morph", true) {
        morph(ui, desk);
    }
    if section(ui, "Modulators", true) && modulators::list(ui, desk, |_| true) == 0 {
        note(ui, theme::DIM, "None yet. The wave beside any value adds one.");
    }
    if section(ui, "Sound", true) {
        sound(ui, desk);
    }
    if section(ui, "Project", true) {
        project(ui, desk);
    }
}

fn named<T: Named>(ui: &Ui, name: &str, value: &mut T, help: &str) {
    label(ui, name, 0.0);
    *value = pick_named(ui, name, *value).unwrap_or(*value);
    tip(ui, help);
}

fn number(ui: &Ui, name: &str, number: Number, value: f64, help: &str) -> f64 {
    label(ui, name, 0.0);
    let edited = number.show(ui, name, value);
    tip(ui, help);
    edited.unwrap_or(value)
}

fn morph(ui: &Ui, desk: &mut Desk) {
    let (project, time) = (desk.editor.project().clone(), desk.editor.time());
    let (keys, loops) = (&project.timeline.keys, project.timeline.looping == Looping::Loop);
    if keys.len() == 1 {
        return note(
            ui,
            theme::DIM,
            "A morph runs from one genome key to the next. Add a second key to have one.",
        );
    }
    let index = match keys.partition_point(|key| key.time.round() <= time).checked_sub(1) {
        Some(index) if loops => index,
        None if loops => keys.len() - 1,
        index => index.unwrap_or(0).min(keys.len() - 2),
    };
    let (from, to) = (&keys[index], &keys[(index + 1) % keys.len()]);
    note(ui, theme::KEY, &format!("From the key at {} to the key at {}", from.time.round(), to.time.round()));
    let (mut morph, share) = (from.morph.clone(), Number::new(Limits::UNIT, Limits::UNIT));
    label(ui, "Easing", 0.0);
    let eases = Ease::NAMES.iter().copied().filter(|(_, ease)| *ease != Ease::Bezier);
    morph.ease = pick(ui, "Morph easing", &morph.ease, eases).unwrap_or(morph.ease);
    tip(ui, "The pace of the morph.");
    named(ui, "Colours", &mut morph.palette, "The way from one palette to the next.");
    morph.rgb_share =
        number(ui, "RGB share", share, morph.rgb_share, "How much of a plain RGB blend is mixed into that.");
    if !from.genome.morphs_into(&to.genome) {
        note(ui, theme::DIM, "These two have nothing in between, so one fades out and the other in.");
    } else if from.genome.scene.is_flame() {
        named(
            ui,
            "Zoom",
            &mut morph.camera,
            "Target keeps what is zoomed into in view. Straight moves the camera at an even pace, as flam3 does.",
        );
        xforms(ui, &mut morph, from, to);
    }
    if morph != from.morph {
        desk.editor.edit("Change the morph", |project| project.timeline.keys[index].morph = morph);
    }
}

fn xforms(ui: &Ui, morph: &mut Morph, from: &Key, to: &Key) {
    let share = Number::new(Limits::UNIT, Limits::UNIT);
    morph.stagger = number(
        ui,
        "Stagger",
        share,
        morph.stagger,
        "At 0 the xforms move together. At 1 they set out one after another.",
    );
    named(ui, "Affines", &mut morph.affine, "Polar turns the short way and keeps its size. Log is flam3's.");
    named(
        ui,
        "Pairing",
        &mut morph.pairing,
        "Which xform becomes which. Auto goes by name, then by likeness. flam3 goes by position.",
    );
    for xform in from.genome.xforms().iter().filter(|_| from.morph.pairing == Pairing::Auto) {
        let (id, _scope) = (&xform.id, ui.push_id(xform.id.as_str()));
        let asked = morph.pairs.iter().find(|pair| pair.0 == *id).map(|pair| pair.1.clone());
        let partners = to
            .genome
            .xforms()
            .iter()
            .map(|next| (format!("becomes {}", next.id), Some(Some(next.id.clone()))));
        let choices = [("automatic".to_owned(), None), ("fades out".to_owned(), Some(None))]
            .into_iter()
            .chain(partners);
        label(ui, &format!("   {id}"), 0.0);
        if let Some(choice) = pick(ui, &format!("Partner of {id}"), &asked, choices) {
            set_partner(morph, Pair(id.clone(), choice.clone().flatten()), choice.is_some());
        }
    }
}

/// Frees both xforms of `pair`, and joins them if it is `wanted`.
fn set_partner(morph: &mut Morph, pair: Pair, wanted: bool) {
    morph.pairs.retain(|other| other.0 != pair.0 && (other.1.is_none() || other.1 != pair.1));
    morph.pairs.extend(wanted.then_some(pair));
}

fn sound(ui: &Ui, desk: &mut Desk) {
    let mut audio = desk.editor.project().audio.clone();
    if let Some(Soundtrack { file, start, analysis }) = &mut audio {
        let (color, trouble) =
            if analysis.is_some() { (theme::TEXT, "") } else { (theme::ERROR, " cannot be read") };
        note(ui, color, &format!("{}{trouble}", file.file_name().unwrap_or_default().to_string_lossy()));
        let seconds = Number::new(Soundtrack::START, Limits(0.0, 10.0))
            .of_time(TimeUnits::in_seconds(desk.editor.project()));
        *start = number(ui, "Start", seconds, *start, "The second of the sound that is heard at frame 0.");
    }
    if Button::new("Load a sound")
        .icon(Icon::Music)
        .tip("A WAV, FLAC, MP3 or Ogg file, for modulators to follow.")
        .show(ui)
    {
        desk.actions.push(Action::LoadSound);
    }
    audio.take_if(|_| Button::new("Remove the sound").icon(Icon::Trash2).beside(ui));
    if audio != desk.editor.project().audio {
        desk.editor.edit("Change the sound", |project| project.audio = audio);
    }
}

fn project(ui: &Ui, desk: &mut Desk) {
    let Project { mut canvas, fps, tempo, ref timeline, .. } = **desk.editor.project();
    let (before, mut grain) = ((canvas, fps, tempo, timeline.grain), timeline.grain);
    let side = Number::whole(Size::SIDE, Limits(1.0, 1600.0));
    let size = Size::nearest(
        number(
            ui,
            "Width",
            side,
            canvas.size.width.into(),
            "In pixels. The picture keeps its width of the plane.",
        ),
        number(ui, "Height", side, canvas.size.height.into(), "In pixels."),
    );
    let fps =
        number(ui, "Frame rate", Number::whole(Project::FPS, Limits(1.0, 60.0)), fps, "Frames a second.");
    let tempos = Number::whole(Limits(0.0, Project::TEMPO.1), Limits(0.0, 200.0));
    let tempo =
        number(ui, "Tempo", tempos, tempo.unwrap_or(0.0), "Beats a minute, for the ruler. 0 is none.");
    let tempo = (tempo > 0.0).then(|| Project::TEMPO.clamp(tempo));
    named(
        ui,
        "Grain",
        &mut grain,
        "Flowing grain moves with the flame. Fresh grain is drawn anew for each frame.",
    );
    let help = "Histogram cells along each side of a pixel. More is sharper and slower.";
    canvas.supersample = number(
        ui,
        "Supersample",
        Number::whole(Canvas::SUPERSAMPLE, Limits(1.0, 4.0)),
        canvas.supersample.into(),
        help,
    )
    .round() as u32;
    named(ui, "Filter", &mut canvas.filter.shape, "How the cells are gathered into pixels.");
    let help =
        "The program whose filter is followed. Each lays the same shape over the cells in its own way.";
    named(ui, "Filter as in", &mut canvas.filter.dialect, help);
    canvas.filter.radius = number(
        ui,
        "Filter radius",
        Number::new(Filter::RADIUS, Limits(0.0, 2.0)),
        canvas.filter.radius,
        "In pixels.",
    );
    if size != canvas.size {
        desk.editor.edit("Change the size", |project| project.resize(size));
    } else if (canvas, fps, tempo, grain) != before {
        let old = desk.editor.project();
        if fps != old.fps && (old.audio.is_some() || old.tempo.is_some()) {
            desk.old_fps.get_or_insert(old.fps);
        }
        desk.editor.edit("Change the project's settings", |project| {
            project.canvas = canvas;
            project.fps = fps;
            project.tempo = tempo;
            project.timeline.grain = grain;
        });
    }
}
