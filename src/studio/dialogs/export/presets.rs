//! The export dialog's rows that choose, save and delete the project's presets.

use imgui::Ui;

use super::form::Form;
use super::stem;
use crate::output::Preset;
use crate::scene::Name;
use crate::studio::desk::Desk;
use crate::studio::document::ProjectEdit;
use crate::studio::widgets::{Button, Icon, label, pick, text_field, tip};

#[derive(Default)]
pub(super) struct PresetRow {
    /// As it is typed.
    name: String,
}

impl PresetRow {
    pub fn show(&mut self, ui: &Ui, desk: &mut Desk, form: &mut Form) {
        let presets = desk.editor.whole().presets.clone();
        let name = (!self.name.trim().is_empty()).then(|| Name::free(&self.name, "export", |_| false));
        let saved = presets.iter().find(|preset| Some(&preset.name) == name.as_ref());
        if !presets.is_empty() {
            label(ui, "Preset", 0.0);
            let names = presets.iter().map(|preset| (preset.name.as_str(), Some(preset)));
            if let Some(preset) = pick(ui, "Preset", &saved, [("None", None)].into_iter().chain(names)) {
                let fresh = || Form::new(desk.editor.whole(), &stem(desk));
                *form = preset.map_or_else(fresh, |preset| Form::of_preset(preset, &stem(desk)));
                self.name = preset.map(|preset| preset.name.to_string()).unwrap_or_default();
            }
        }
        label(ui, "Save as", 70.0);
        self.name = text_field(ui, "Preset name", &self.name, "A name for these settings")
            .unwrap_or(self.name.clone());
        tip(ui, "Presets are saved with the project. `render --preset NAME` uses them too.");
        let new =
            name.zip(form.format()).map(|(name, format)| Preset { name, format, choices: form.applicable() });
        let can_save = new.is_some() && new.as_ref() != saved;
        if Button::only_icon(Icon::Save, "Save the preset").enabled(can_save).beside(ui)
            && let Some(preset) = new
        {
            self.name = preset.name.to_string();
            desk.edit(ProjectEdit::SavePreset(preset));
        }
        if Button::only_icon(Icon::Trash2, "Delete the preset").enabled(saved.is_some()).beside(ui)
            && let Some(preset) = saved
        {
            desk.edit(ProjectEdit::RemovePreset(preset.name.clone()));
            self.name.clear();
        }
    }
}
