//! The small windows that close at a click beside them. One is open at a time.

use imgui::{StyleVar, Ui};

use super::browser::Purpose;
use super::commands::Commands;
use super::cut_on_beats::CutOnBeats;
use super::effects::pick_effect;
use super::variations::VariationPicker;
use crate::scene::Name;
use crate::studio::desk::{Desk, Prompt};
use crate::studio::document::ClipEdit;
use crate::studio::widgets::{centre_next_window, entered_text, heading, mark};

enum Open {
    Variation(VariationPicker),
    /// With the frame that the previews are of.
    Effect(Option<Name>, u32),
    RenameClip(Name),
    CutOnBeats,
    Commands(Commands),
}

#[derive(Default)]
pub(crate) struct Prompts {
    open: Option<Open>,
    /// Its answers are kept for the next time.
    cut_on_beats: CutOnBeats,
}

impl Prompts {
    /// Gives what a file is wanted for, if one is.
    pub fn show(&mut self, ui: &Ui, desk: &mut Desk) -> Option<Purpose> {
        if let Some(prompt) = desk.prompt.take() {
            self.open = Some(match prompt {
                Prompt::Variation(xform, replaces) => {
                    Open::Variation(VariationPicker::new(desk, xform, replaces))
                }
                Prompt::Effect(owner) => Open::Effect(owner, desk.editor.whole_frame()),
                Prompt::RenameClip(name) => Open::RenameClip(name),
                Prompt::CutOnBeats => Open::CutOnBeats,
                Prompt::Commands => Open::Commands(Commands::default()),
                Prompt::File(purpose) => return Some(purpose),
            });
            ui.open_popup("prompt");
        }
        let (open, mut wanted) = (self.open.as_mut()?, None);
        centre_next_window(ui);
        let _padding = ui.push_style_var(StyleVar::WindowPadding([12.0, 12.0]));
        let is_done = ui.begin_popup("prompt").is_none_or(|_popup| {
            let is_done = match open {
                Open::Variation(picker) => picker.show(ui, desk),
                Open::Effect(owner, frame) => pick_effect(ui, desk, owner.as_ref(), *frame, &mut wanted),
                Open::RenameClip(name) => rename(ui, desk, name),
                Open::CutOnBeats => self.cut_on_beats.show(ui, desk),
                Open::Commands(commands) => commands.show(ui, desk),
            };
            if is_done {
                ui.close_current_popup();
            }
            is_done
        });
        self.open.take_if(|_| is_done);
        wanted
    }
}

/// It has the keyboard from the start. Gives whether Enter was pressed.
pub(super) fn search_field(ui: &Ui, text: &mut String, width: f32, hint: &str) -> bool {
    if ui.is_window_appearing() {
        ui.set_keyboard_focus_here();
    }
    ui.set_next_item_width(width);
    let entered = ui.input_text("##search", text).hint(hint).enter_returns_true(true).build();
    mark(ui, "Search");
    entered
}

fn rename(ui: &Ui, desk: &mut Desk, name: &Name) -> bool {
    heading(ui, "The clip's name");
    if ui.is_window_appearing() {
        ui.set_keyboard_focus_here();
    }
    ui.set_next_item_width(280.0);
    if let Some(text) = entered_text(ui, "New name", name.as_str()) {
        desk.edit(ClipEdit::Rename(name.clone(), text));
    }
    ui.is_item_deactivated()
}
