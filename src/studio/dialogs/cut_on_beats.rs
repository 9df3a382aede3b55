//! Asks how flames are to be laid out on the beat.

use imgui::Ui;

use crate::scene::Limits;
use crate::studio::action::Action;
use crate::studio::desk::Desk;
use crate::studio::document::ProjectEdit;
use crate::studio::theme;
use crate::studio::widgets::{Button, Icon, Number, checkbox, heading, label, note, tip};
use crate::timeline::Clip;

pub(super) struct CutOnBeats {
    every: f64,
    repeats: bool,
    sets_moving: bool,
}

impl Default for CutOnBeats {
    fn default() -> Self {
        Self { every: 8.0, repeats: false, sets_moving: true }
    }
}

impl CutOnBeats {
    /// Gives whether it is done.
    pub fn show(&mut self, ui: &Ui, desk: &mut Desk) -> bool {
        let project = desk.editor.whole().clone();
        heading(ui, "Cut on the beat");
        ui.dummy([340.0, 0.0]);
        let (count, what) = if desk.tray.picked.is_empty() {
            (desk.clips.len(), "selected clips")
        } else {
            (desk.tray.picked.len(), "picked flames")
        };
        if count == 0 {
            note(
                ui,
                theme::WARNING,
                "First pick some flames in the Breeder, with Ctrl+click, or select some clips.",
            );
        }
        let Some(beats) = project.beats() else {
            note(ui, theme::TEXT, "The project has no tempo yet. Load its music, or give it one.");
            if Button::new("Load the music").icon(Icon::Music).primary().show(ui) {
                desk.actions.push(Action::LoadSound);
                desk.after_sound = Some(Action::CutOnBeats);
                return true;
            }
            if Button::new("120 beats a minute").beside(ui) {
                desk.edit(ProjectEdit::Tempo(Some(120.0)));
            }
            return false;
        };
        label(ui, "Beats for each", 0.0);
        self.every = Number::whole(Limits(0.25, 1024.0), Limits(1.0, 32.0))
            .show(ui, "Beats for each", self.every)
            .unwrap_or(self.every);
        tip(ui, "Four beats are a bar of most music.");
        let (until, goal) = match (
            desk.transport.range,
            project.audio.as_ref().and_then(|audio| audio.frames(project.fps)),
        ) {
            (Some([_, last]), _) => (Some(last + 1), "Repeat them to the end of the loop range"),
            (None, frames) => (frames, "Repeat them to the end of the sound"),
        };
        if until.is_some() {
            checkbox(ui, goal, &mut self.repeats, "Otherwise each comes once.");
        }
        checkbox(
            ui,
            "Set the stills moving",
            &mut self.sets_moving,
            "Searches for a loop for each, while you go on working.",
        );
        let until = until.filter(|_| self.repeats).map(f64::from);
        if count > 0 {
            let frames = until.map_or(count as f64 * self.every * beats.period, |until| {
                until - project.row_end(Clip::USUAL_ROW).min(until)
            });
            let tempo = project.tempo.unwrap_or_default();
            note(
                ui,
                theme::DIM,
                &format!(
                    "The {count} {what} take {:.1} seconds, at {tempo} beats a minute.",
                    frames / project.fps
                ),
            );
        }
        let is_wanted = Button::new("Lay them out").primary().enabled(count > 0).show(ui);
        if is_wanted {
            desk.cut_on_beats(self.every, until, self.sets_moving);
        }
        Button::new("Cancel").beside(ui) || is_wanted
    }
}
