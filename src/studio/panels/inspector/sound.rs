//! The project's sound and its beat.

use imgui::Ui;

use super::row::number_row;
use crate::scene::Limits;
use crate::sound::Soundtrack;
use crate::studio::action::Action;
use crate::studio::desk::Desk;
use crate::studio::document::ProjectEdit;
use crate::studio::panels::action_button;
use crate::studio::theme;
use crate::studio::widgets::{Button, Icon, Number, TimeUnits, note};
use crate::timeline::Project;

pub(in crate::studio::panels) fn sound(ui: &Ui, desk: &mut Desk) {
    let project = desk.editor.whole().clone();
    let mut audio = project.audio.clone();
    if let Some(Soundtrack { file, analysis, .. }) = &audio {
        let (color, trouble) =
            if analysis.is_some() { (theme::TEXT, "") } else { (theme::ERROR, " cannot be read") };
        note(ui, color, &format!("{}{trouble}", file.file_name().unwrap_or_default().display()));
    }
    let help = "A WAV, FLAC, MP3 or Ogg file, to cut to and for modulators to follow";
    action_button(ui, desk, Button::new("Load a sound").icon(Icon::Music), Action::LoadSound, help);
    audio.take_if(|_| Button::only_icon(Icon::Trash2, "Remove the sound").beside(ui));
    if let Some(Soundtrack { start, first_beat, fade_out, .. }) = &mut audio {
        let seconds =
            Number::new(Soundtrack::START, Limits(0.0, 2.0)).of_time(TimeUnits::in_seconds(&project));
        *start = number_row(
            ui,
            "Sound from",
            seconds,
            *start,
            "The second of the sound that is heard at frame 0.",
        )
        .unwrap_or(*start);
        let help = "The second of the sound that beats are counted from.";
        *first_beat =
            number_row(ui, "First beat", seconds, first_beat.unwrap_or(*start), help).or(*first_beat);
        let help = "The seconds at the end of an exported video in which the sound fades to silence.";
        *fade_out = number_row(ui, "Sound fades", seconds, *fade_out, help).unwrap_or(*fade_out);
    }
    if audio != project.audio {
        desk.edit(ProjectEdit::Sound(audio));
    }
    let tempos = Number::new(Limits(0.0, Project::TEMPO.1), Limits(100.0, 130.0));
    if let Some(tempo) =
        number_row(ui, "Tempo", tempos, project.tempo.unwrap_or(0.0), "Beats a minute. 0 is none.")
    {
        desk.edit(ProjectEdit::Tempo((tempo > 0.0).then_some(tempo)));
    }
    action_button(
        ui,
        desk,
        Button::new("Find the tempo"),
        Action::FindTempo,
        "Listen for the tempo and the first beat",
    );
    // A beat is where the button goes down, and not where it comes up.
    Button::new("Tap")
        .tip(&Action::Tap.explained("Tap on the beat, four times or more, while it plays"))
        .beside(ui);
    desk.actions.extend(ui.is_item_clicked().then_some(Action::Tap));
    for (name, factor) in [("÷2", 0.5), ("×2", 2.0)] {
        if Button::new(name).tip("Halve or double the tempo.").enabled(project.tempo.is_some()).beside(ui) {
            desk.edit(ProjectEdit::Tempo(project.tempo.map(|tempo| factor * tempo)));
        }
    }
}
