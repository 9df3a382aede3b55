//! How the project moves: the morph at the playhead, the modulators, and the sound.

use imgui::Ui;

use super::row::{named_row, number_row};
use super::{modulators, sound};
use crate::scene::{Limits, Named};
use crate::studio::desk::Desk;
use crate::studio::document::MotionEdit;
use crate::studio::theme;
use crate::studio::widgets::{Number, label, note, pick, section, tip};
use crate::timeline::{Ease, Key, Looping, Morph, Pair, Pairing};

pub(crate) fn motion(ui: &Ui, desk: &mut Desk) {
    let has_scene = !desk.editor.timeline().is_blank();
    if section(ui, "Sound and tempo", true) {
        sound(ui, desk);
    }
    if has_scene && section(ui, "Morph", true) {
        morph(ui, desk);
    }
    if section(ui, "Modulators", true) && modulators::list(ui, desk, |_| true) == 0 {
        note(ui, theme::DIM, "None yet. The wave beside any value adds one.");
    }
    if has_scene && section(ui, "Grain", true) {
        let mut grain = desk.editor.timeline().grain;
        named_row(
            ui,
            "Grain is",
            &mut grain,
            "Flowing grain moves with the flame. Fresh grain is drawn anew for each frame.",
        );
        if grain != desk.editor.timeline().grain {
            desk.edit(MotionEdit::Grain(grain));
        }
    }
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
    named_row(ui, "Colours", &mut morph.palette, "The way from one palette to the next.");
    morph.rgb_share = number_row(
        ui,
        "RGB share",
        share,
        morph.rgb_share,
        "How much of a plain RGB blend is mixed into that.",
    )
    .unwrap_or(morph.rgb_share);
    if !from.genome.morphs_into(&to.genome) {
        note(ui, theme::DIM, "These two have nothing in between, so one fades out and the other in.");
    } else if from.genome.scene.is_flame() {
        named_row(
            ui,
            "Zoom",
            &mut morph.camera,
            "Target keeps what is zoomed into in view. Straight moves the camera at an even pace, as flam3 does.",
        );
        xforms(ui, &mut morph, from, to);
    }
    if morph != from.morph {
        desk.edit(MotionEdit::Morph(index, morph));
    }
}

fn xforms(ui: &Ui, morph: &mut Morph, from: &Key, to: &Key) {
    let share = Number::new(Limits::UNIT, Limits::UNIT);
    let help = "At 0 the xforms move together. At 1 they set out one after another.";
    morph.stagger = number_row(ui, "Stagger", share, morph.stagger, help).unwrap_or(morph.stagger);
    named_row(
        ui,
        "Affines",
        &mut morph.affine,
        "Polar turns the short way and keeps its size. Log is flam3's.",
    );
    named_row(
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
