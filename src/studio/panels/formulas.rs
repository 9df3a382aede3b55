//! The editor of a project's own variations. Every valid text goes into the project as it is typed.

use std::ffi::CStr;
use std::io::Write;
use std::sync::Arc;

use imgui::Ui;

use crate::formats::{Library, WriteError, back_up, write_atomically};
use crate::formula::Variation;
use crate::review::effective_term;
use crate::scene::Term;
use crate::studio::desk::Desk;
use crate::studio::document::formulas::Refusal;
use crate::studio::document::{Edit, EditError, ProjectEdit, XformEdit};
use crate::studio::theme;
use crate::studio::widgets::{Button, Icon, Tiles, mark, mark_mistake, note, pick, tip};
use crate::studio::work::Subject;

const FIELD: &CStr = c"##formula";
const PREVIEW_WIDTH: f32 = 136.0;

#[derive(Default)]
pub(crate) struct Formulas {
    /// Which of the project's texts is shown.
    index: usize,
    /// That text as the project has it, and as it is typed.
    source: Option<Arc<str>>,
    text: String,
    refusal: Option<Refusal>,
}

impl Formulas {
    pub fn show(&mut self, ui: &Ui, desk: &mut Desk) {
        if Button::new("New formula").icon(Icon::Plus).tip("Start a variation of your own.").show(ui) {
            self.index = desk.editor.project().catalog.sources.len();
            desk.edit(ProjectEdit::AddFormula);
            desk.editor.end_gesture();
        }
        let catalog = desk.editor.project().catalog.clone();
        self.index = self.index.min(catalog.sources.len().saturating_sub(1));
        let Some(source) = catalog.sources.get(self.index) else {
            return note(
                ui,
                theme::DIM,
                "This project has no variations of its own. New formula starts one, and docs/formulas.md has the language.",
            );
        };
        if self.source.as_ref() != Some(source) {
            self.source = Some(source.clone());
            self.text = source.to_string();
            self.refusal = None;
        }
        let defined = |source: &Arc<str>| {
            catalog.own().iter().filter(|own| own.source == *source).cloned().collect::<Vec<_>>()
        };
        let names =
            |source| defined(source).iter().map(|own| own.name.as_str()).collect::<Vec<_>>().join(", ");
        ui.same_line();
        ui.set_next_item_width(150.0);
        let chosen = pick(ui, "Formula", &self.index, catalog.sources.iter().map(names).zip(0..));
        let variations = defined(source);
        self.buttons(ui, desk, variations.first());

        let room = ui.content_region_avail();
        let height = (room[1] - ui.text_line_height_with_spacing()).max(40.0);
        self.field(ui, desk, [(room[0] - PREVIEW_WIDTH - 6.0).max(100.0), height]);
        ui.same_line();
        ui.child_window("previews").size([0.0, height]).build(|| {
            let mut tiles = Tiles::new(ui, (height - 30.0).clamp(60.0, PREVIEW_WIDTH - 16.0), 1.0);
            for (variation, place) in variations.iter().zip(0..) {
                let subject = Subject::Term(Term::new(variation, 1.0));
                let picture = |size| desk.thumbnails.picture(("formula", place), subject, size);
                tiles.add(&variation.name, false, picture);
                tip(ui, "A square of tiles, as the variation bends it with its defaults.");
            }
        });
        match &self.refusal {
            Some(refusal) => {
                note(ui, theme::ERROR, &format!("{refusal}. The project keeps the last text that worked."))
            }
            None => note(
                ui,
                theme::DIM,
                "p is the point, w the weight and $name a parameter. The last line is the result.",
            ),
        }
        self.index = chosen.unwrap_or(self.index);
    }

    fn buttons(&mut self, ui: &Ui, desk: &mut Desk, first: Option<&Arc<Variation>>) {
        let id = desk.chosen(desk.editor.genome()).map(|xform| xform.id.clone());
        let usable = first.is_some() && self.refusal.is_none();
        if Button::new("Use")
            .icon(Icon::Check)
            .tip("Add it to the chosen xform.")
            .enabled(usable && id.is_some())
            .beside(ui)
            && let Some((variation, id)) = first.zip(id)
        {
            let (term, variations) = (effective_term(variation), desk.editor.project().catalog.clone());
            desk.edit(Edit::Xform(id, XformEdit::AddTerm { term, replaces: None, variations }));
        }
        let help = "Save it in your own folder, for every project to use.";
        if Button::new("Keep").icon(Icon::Save).tip(help).enabled(usable).beside(ui)
            && let Some(kept) = first.and_then(|variation| desk.notices.unless_failed(keep(variation)))
        {
            desk.notices.say(kept);
        }
        if Button::only_icon(Icon::Trash2, "Remove the formula").beside(ui) {
            desk.edit(ProjectEdit::Redefine(self.index, None));
        }
    }

    fn field(&mut self, ui: &Ui, desk: &mut Desk, size: [f32; 2]) {
        let changed = ui
            .input_text_multiline(FIELD.to_string_lossy(), &mut self.text, size)
            .allow_tab_input(true)
            .build();
        mark(ui, "Formula text");
        if changed {
            let refused = desk.editor.apply(ProjectEdit::Redefine(self.index, Some(self.text.clone()))).err();
            self.refusal = refused.and_then(|refused| {
                if let EditError::Formula(refusal) = refused.cause { Some(refusal) } else { None }
            });
            self.source = desk.editor.project().catalog.sources.get(self.index).cloned();
        }
        if let Some(Refusal::Mistake(mistake)) = &self.refusal {
            mark_mistake(ui, FIELD, &self.text, mistake.at);
        }
    }
}

/// Writes its text to the user's folder. A file of that name with another text is kept beside it.
fn keep(variation: &Variation) -> Result<String, WriteError> {
    let Some(folder) = Library::folder() else {
        return Ok("There is no home folder to keep it in.".to_owned());
    };
    let path = folder.join(&variation.name).with_extension(Library::EXTENSION);
    std::fs::create_dir_all(&folder).map_err(WriteError::of(&path))?;
    if std::fs::read(&path).is_ok_and(|old| old != variation.source.as_bytes()) {
        back_up(&path)?;
    }
    write_atomically(&path, |out| out.write_all(variation.source.as_bytes()))?;
    Ok(format!("Saved {}", path.display()))
}
