//! Picks a variation by name or by its picture.

use std::sync::Arc;

use imgui::Ui;

use super::prompts::search_field;
use crate::formats::Library;
use crate::formula::{Catalog, Variation};
use crate::review::effective_term;
use crate::scene::{Term, XformId};
use crate::studio::desk::Desk;
use crate::studio::document::{Edit, XformEdit};
use crate::studio::theme;
use crate::studio::widgets::{Tiles, note, switch, tip};
use crate::studio::work::Subject;

pub(super) struct VariationPicker {
    xform: XformId,
    replaces: Option<Arc<Variation>>,
    search: String,
    /// What goes before the name of a plain variation.
    prefix: &'static str,
    library: Library,
}

impl VariationPicker {
    pub fn new(desk: &mut Desk, xform: XformId, replaces: Option<Arc<Variation>>) -> Self {
        let library = Library::load();
        desk.notices.warn(library.problems.clone());
        Self { xform, replaces, search: String::new(), prefix: "", library }
    }

    /// Gives whether it is done.
    pub fn show(&mut self, ui: &Ui, desk: &mut Desk) -> bool {
        let Some(xform) = desk.editor.genome().xform(&self.xform).cloned() else { return true };
        let [width, height] = ui.io().display_size;
        let size = [(width - 60.0).min(560.0), (height - 120.0).min(400.0)];
        let hint = self.replaces.as_ref().map_or("Search. Enter takes the first.".to_owned(), |old| {
            format!("Search for one in place of {}.", old.name)
        });
        let entered = search_field(ui, &mut self.search, size[0] - 170.0, &hint);
        ui.same_line();
        let stages = [
            ("pre_", "Before", "Run it on the point, before the others."),
            ("", "Sum", "Add its result to those of the others."),
            ("post_", "After", "Run it on the sum of the others."),
        ];
        switch(ui, &mut self.prefix, &stages);

        let (project, search) = (desk.editor.project().clone(), self.search.trim().to_lowercase());
        let place = |variation: &Variation| variation.name.to_lowercase().find(&search);
        let kept = self
            .library
            .files
            .iter()
            .flat_map(Catalog::own)
            .filter(|own| project.catalog.find_own(&own.name).is_none());
        let is_hidden = |variation: &Variation| self.library.files.iter().any(|file| file.hides(variation));
        let offered = project.catalog.all().filter(|variation| !is_hidden(variation)).chain(kept);
        let mut found: Vec<_> = offered.filter(|variation| place(variation).is_some()).collect();
        if !search.is_empty() {
            found.sort_by_key(|variation| (place(variation), variation.name.len()));
        }
        let mut picked = found.first().copied().filter(|_| entered);
        ui.child_window("previews").size(size).always_vertical_scrollbar(true).build(|| {
            let mut tiles = Tiles::new(ui, 82.0, 1.0);
            for &variation in &found {
                let picture = |size| {
                    desk.thumbnails.picture(
                        ("variation", &variation.name),
                        Subject::Variation(variation.clone()),
                        size,
                    )
                };
                if tiles.add(&variation.name, xform.term(variation).is_some(), picture) {
                    picked = Some(variation);
                }
                tip(ui, &format!("{}\n{}", variation.name, variation.description));
            }
            if found.is_empty() {
                note(ui, theme::DIM, "No variation has that in its name.");
            }
        });
        picked.map(|variation| self.add(desk, variation)).is_some()
    }

    /// With the numbers that its picture has. One of the user's own is copied into the project.
    fn add(&self, desk: &mut Desk, picked: &Arc<Variation>) {
        let mut variations = desk.editor.project().catalog.clone();
        if !picked.is_built_in()
            && variations.find_own(&picked.name).is_none()
            && let Err(mistake) = variations.add(&picked.source)
        {
            return desk.notices.fail(format!("{} cannot be added: {}", picked.name, mistake.cause));
        }
        let Some(variation) = variations
            .find(&format!("{}{}", self.prefix, picked.name))
            .or_else(|| variations.find(&picked.name))
        else {
            return;
        };
        let mut term = Term::new(&variation, 1.0);
        for (own, value) in
            term.params.iter_mut().zip(effective_term(picked).params).take(picked.core_params())
        {
            *own = value;
        }
        desk.edit(Edit::Xform(
            self.xform.clone(),
            XformEdit::AddTerm { term, replaces: self.replaces.clone(), variations },
        ));
    }
}
