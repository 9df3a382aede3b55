//! A value with its key and modulator buttons, coloured by what an edit of it would change.

use emath::{Align2, pos2, vec2};
use imgui::Ui;

use super::modulators;
use crate::scene::{Field, Genome, Limits, Named, Param};
use crate::studio::action::Action;
use crate::studio::desk::Desk;
use crate::studio::document::{Edit, EditTarget, Editor, GenomeEdit, MotionEdit};
use crate::studio::theme::{self, Color};
use crate::studio::widgets::{
    Icon, Number, Pen, ROW_END, blank_button, colored, label, last, mark, pick_named, tip, title, tooltip,
    wants_tip,
};

pub(crate) fn effect_color(effect: EditTarget) -> Color {
    match effect {
        EditTarget::Key(_) | EditTarget::NewKey => theme::KEY,
        EditTarget::TrackKey | EditTarget::NewTrackKey => theme::TRACK,
        EditTarget::Trial => theme::TRIAL,
    }
}

/// Says in a few words what an edit would change.
pub(crate) fn describe(editor: &Editor, effect: EditTarget) -> String {
    let (keys, time) = (&editor.timeline().keys, editor.time());
    let on_track_key =
        || editor.timeline().tracks.iter().flat_map(|track| &track.keys).any(|key| key.time.round() == time);
    match effect {
        EditTarget::Key(_) if editor.timeline().is_blank() => "Edits change it at all times".to_owned(),
        EditTarget::Key(_) if keys.len() == 1 && keys[0].time.round() != time => {
            "Edits change the only key".to_owned()
        }
        EditTarget::Key(index) => format!("Edits change the key at {}", keys[index].time.round()),
        EditTarget::NewKey => format!("An edit makes a key at {time}"),
        EditTarget::TrackKey => format!("Edits change its track's key at {time}"),
        EditTarget::NewTrackKey => format!("An edit makes a key on its track at {time}"),
        EditTarget::Trial if on_track_key() => "Keyed values change, others are tried out".to_owned(),
        EditTarget::Trial => "Between keys: edits are only tried out".to_owned(),
    }
}

/// The line at the top of a panel that says where its edits go.
pub(super) fn banner(ui: &Ui, editor: &Editor) {
    let effect = editor.target(None);
    ui.dummy([ui.content_region_avail()[0], ui.frame_height()]);
    let (place, color, pen) = (last(ui), effect_color(effect), Pen(ui));
    pen.fill(place, theme::faded(color, 0.13), 4.0);
    pen.diamond(place.left_center() + vec2(12.0, 0.0), 5.0, color, matches!(effect, EditTarget::Key(_)));
    pen.text_in(place.with_min_x(place.min.x + 24.0), color, &describe(editor, effect));
    let help = "The line under each value shows what an edit of it changes: orange a genome key, teal the value's own track, \
                and violet nothing lasting until you keep it.";
    tip(ui, help);
}

/// The rows of the genome's fields whose paths start with `prefix`.
pub(super) fn group(ui: &Ui, desk: &mut Desk, prefix: &str) {
    let fields = Genome::FIELDS.iter().filter(|field: &&Field<_>| field.path.starts_with(prefix));
    fields.for_each(|field| row(ui, desk, &Param::Genome(field)));
}

pub(super) fn row(ui: &Ui, desk: &mut Desk, param: &Param) {
    labelled_row(ui, desk, param, &title(&param.description().name.replace("color", "colour")));
}

pub(super) fn labelled_row(ui: &Ui, desk: &mut Desk, param: &Param, text: &str) {
    let Some(value) = desk.editor.value(param) else { return };
    let (path, about, (limits, scale)) = (param.to_string(), param.description(), param.nature());
    let (effect, _id) = (desk.editor.target(Some(param)), ui.push_id(&path));
    label(ui, text, ROW_END);
    let number = Number {
        scale,
        whole: about.whole,
        fill: Some(effect_color(effect)),
        reset: param.usual_value(),
        ..Number::new(limits, about.usual)
    };
    if let Some(value) = number.show(ui, &path, value) {
        desk.edit(Edit::value(param, value));
    }
    if wants_tip(ui) {
        tooltip(ui, || {
            colored(ui, theme::TEXT, about.help);
            colored(ui, effect_color(effect), &describe(&desk.editor, effect));
            colored(ui, theme::DIM, &path);
        });
    }

    let (color, help) = match (desk.editor.project().has_track(param), effect) {
        (_, EditTarget::TrackKey) => (theme::TRACK, "Remove this value's key here."),
        (true, _) => (theme::TRACK, "Key this value here."),
        (false, _) if !param.is_of_scene() => (theme::DIM, "Key this value here."),
        (false, _) => (
            theme::DIM,
            "Key this value here, on a track of its own. The track then overrides the genome keys.",
        ),
    };
    if key_button(ui, &path, color, effect == EditTarget::TrackKey, help) {
        desk.edit(Edit::ToggleKey(param.clone()));
    }

    let modulated = desk.editor.timeline().modulators.iter().any(|modulator| modulator.param == *param);
    ui.same_line_with_spacing(0.0, 0.0);
    if blank_button(ui, "modulate", vec2(20.0, ui.frame_height())) {
        if !modulated {
            desk.edit(MotionEdit::AddModulator(param.clone()));
        }
        ui.open_popup("modulators");
    }
    mark(ui, format_args!("Modulate {path}"));
    let centre = last(ui).center();
    let wave =
        (-6..=6).map(|step| step as f32).map(|x| pos2(centre.x + x, centre.y + 3.5 * (x * 0.52).sin()));
    Pen(ui).path(
        wave,
        if modulated { theme::MODULATOR } else { theme::DIM },
        if modulated { 2.0 } else { 1.2 },
    );
    tip(
        ui,
        if modulated {
            "Edit this value's modulators."
        } else {
            "Move this value with a wave, a spin, a drift or the sound."
        },
    );
    ui.popup("modulators", || modulators::of_param(ui, desk, param));
}

fn key_button(ui: &Ui, name: &str, color: Color, keyed: bool, help: &str) -> bool {
    ui.same_line_with_spacing(0.0, 2.0);
    let clicked = blank_button(ui, &format!("key {name}"), vec2(20.0, ui.frame_height()));
    mark(ui, format_args!("Key {name}"));
    Pen(ui).diamond(
        last(ui).center() - vec2(0.5, 0.5) * f32::from(!keyed),
        if keyed { 6.0 } else { 5.0 },
        color,
        keyed,
    );
    tip(ui, help);
    clicked
}

/// A row for what has no values between its values, and so is held by genome keys alone.
pub(super) fn stepped<E: Into<Edit>>(
    ui: &Ui,
    desk: &mut Desk,
    [name, help]: [&str; 2],
    control: impl FnOnce() -> Option<E>,
) {
    label(ui, name, ROW_END);
    if let Some(edit) = control() {
        desk.edit(edit);
    }
    tip(ui, help);
    let keyed = desk.editor.timeline().keys.iter().any(|key| key.time.round() == desk.editor.time());
    let help = match keyed {
        true => "This changes in steps, so it has no track. The genome key here holds it.".to_owned(),
        false => Action::SetKey.explained("This changes in steps, so only genome keys hold it. Set one here"),
    };
    if key_button(ui, name, if keyed { theme::KEY } else { theme::DIM }, keyed, &help) {
        desk.actions.push(Action::SetKey);
    }
}

pub(super) fn choice<T: Named>(
    ui: &Ui,
    desk: &mut Desk,
    words: [&str; 2],
    current: T,
    edit: fn(T) -> GenomeEdit,
) {
    stepped(ui, desk, words, || pick_named(ui, words[0], current).map(edit));
}

/// These two are for what cannot be keyed.
pub(crate) fn number_row(ui: &Ui, name: &str, number: Number, value: f64, help: &str) -> Option<f64> {
    label(ui, name, 0.0);
    let edited = number.show(ui, name, value);
    tip(ui, help);
    edited
}

pub(crate) fn named_row<T: Named>(ui: &Ui, name: &str, value: &mut T, help: &str) {
    label(ui, name, 0.0);
    *value = pick_named(ui, name, *value).unwrap_or(*value);
    tip(ui, help);
}

pub(super) fn integer(ui: &Ui, name: &str, value: i32, limits: Limits) -> Option<i32> {
    Number::whole(limits, Limits(0.0, 20.0)).show_integer(ui, name, value)
}

/// A small button with an icon, at the end of a row.
pub(super) fn row_button(ui: &Ui, icon: Icon, name: &str, color: Color) -> bool {
    let clicked = blank_button(ui, name, vec2(20.0, ui.frame_height()));
    Pen(ui).text(last(ui).center(), Align2::CENTER_CENTER, color, &char::from(icon).to_string());
    tip(ui, name);
    clicked
}
