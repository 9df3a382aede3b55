//! Picks a variation by name or by its picture, from all of them or from one list.

use std::sync::Arc;

use emath::{Align2, Rect, vec2};
use imgui::{MouseButton, Ui};

use super::prompts::search_field;
use crate::formats::Library;
use crate::formula::{Catalog, Family, Variation};
use crate::review::effective_term;
use crate::scene::{Term, Xform, XformId};
use crate::sort::StableSort;
use crate::studio::desk::Desk;
use crate::studio::document::{Edit, XformEdit};
use crate::studio::settings::Settings;
use crate::studio::theme;
use crate::studio::widgets::{Icon, Pen, Tiles, last, mark, mouse, note, switch, tip};
use crate::studio::work::Subject;

const LISTS_WIDTH: f32 = 110.0;

#[derive(Clone, Copy, PartialEq)]
enum List {
    All,
    Favourites,
    Recent,
    Family(&'static Family),
    Own,
}

impl List {
    fn all() -> impl Iterator<Item = Self> {
        [Self::All, Self::Favourites, Self::Recent]
            .into_iter()
            .chain(Family::ALL.iter().map(Self::Family))
            .chain([Self::Own])
    }

    /// Its title, and what is in it.
    fn words(self) -> [&'static str; 2] {
        match self {
            Self::All => ["All", "Every variation."],
            Self::Favourites => ["Favourites", "Click the star on a variation's picture to keep it here."],
            Self::Recent => ["Recent", "The variations that you add are listed here."],
            Self::Family(family) => [family.title, family.description],
            Self::Own => ["Your own", "Those that you write in the Formulas tab."],
        }
    }

    /// Where a variation stands in it, if at all. Those that tie stay in the catalogue's order.
    fn rank(self, variation: &Variation, settings: &Settings) -> Option<usize> {
        match self {
            Self::All => Some(0),
            Self::Favourites => settings.favourite_variations.contains(&variation.name).then_some(0),
            Self::Recent => settings.recent_variations.iter().position(|name| *name == variation.name),
            Self::Family(family) => (variation.family() == Some(family)).then_some(0),
            Self::Own => (!variation.is_built_in()).then_some(0),
        }
    }
}

/// Short names that start with the search come first, and those that have it only in their descriptions last.
fn search_rank(variation: &Variation, search: &str) -> Option<usize> {
    let in_name = variation.name.to_lowercase().find(search).map(|place| 1000 * place + variation.name.len());
    in_name.or_else(|| variation.description.to_lowercase().contains(search).then_some(usize::MAX))
}

pub(super) struct VariationPicker {
    xform: XformId,
    replaces: Option<Arc<Variation>>,
    search: String,
    /// The one that is shown while nothing is searched for.
    list: List,
    /// What goes before the name of a plain variation.
    prefix: &'static str,
    library: Library,
}

impl VariationPicker {
    pub fn new(desk: &mut Desk, xform: XformId, replaces: Option<Arc<Variation>>) -> Self {
        let library = Library::load();
        desk.notices.warn(library.problems.clone());
        Self { xform, replaces, search: String::new(), list: List::All, prefix: "", library }
    }

    /// Gives whether it is done.
    pub fn show(&mut self, ui: &Ui, desk: &mut Desk) -> bool {
        let Some(xform) = desk.editor.genome().xform(&self.xform).cloned() else { return true };
        let [width, height] = ui.io().display_size;
        let [width, height] = [(width - 60.0).min(760.0), (height - 120.0).min(460.0)];
        let hint = self
            .replaces
            .as_ref()
            .map_or("Search names and descriptions. Enter takes the first.".to_owned(), |old| {
                format!("Search for one in place of {}.", old.name)
            });
        let entered = search_field(ui, &mut self.search, width - 170.0, &hint);
        ui.same_line();
        let stages = [
            ("pre_", "Before", "Run it on the point, before the others."),
            ("", "Sum", "Add its result to those of the others."),
            ("post_", "After", "Run it on the sum of the others."),
        ];
        switch(ui, &mut self.prefix, &stages);
        ui.child_window("lists").size([LISTS_WIDTH, height]).build(|| self.lists(ui));
        ui.same_line();

        let found = self.found(desk);
        let mut picked = found.first().filter(|_| entered);
        // Each list has a scroll of its own.
        let previews = format!("previews {} {}", self.list.words()[0], self.search.is_empty());
        ui.child_window(previews)
            .size([width - LISTS_WIDTH - 8.0, height])
            .always_vertical_scrollbar(true)
            .build(|| {
                let mut tiles = Tiles::new(ui, 82.0, 1.0);
                for variation in &found {
                    if tile(ui, &mut tiles, desk, variation, &xform) {
                        picked = Some(variation);
                    }
                }
                if found.is_empty() {
                    let is_searching = !self.search.trim().is_empty();
                    note(
                        ui,
                        theme::DIM,
                        if is_searching {
                            "No variation has that in its name or description."
                        } else {
                            self.list.words()[1]
                        },
                    );
                }
            });
        picked.map(|variation| self.add(desk, variation)).is_some()
    }

    fn lists(&mut self, ui: &Ui) {
        for list in List::all() {
            let [title, help] = list.words();
            let shown = if self.search.trim().is_empty() { self.list } else { List::All };
            if ui.selectable_config(title).selected(list == shown).close_popups(false).build() {
                self.list = list;
                self.search.clear();
            }
            mark(ui, format_args!("List: {title}"));
            tip(ui, help);
            if list == List::Recent {
                ui.separator();
            }
        }
    }

    fn found(&self, desk: &Desk) -> Vec<Arc<Variation>> {
        let (catalog, search) = (&desk.editor.project().catalog, self.search.trim().to_lowercase());
        let kept = self
            .library
            .files
            .iter()
            .flat_map(Catalog::own)
            .filter(|own| catalog.find_own(&own.name).is_none());
        let is_hidden = |variation: &Variation| self.library.files.iter().any(|file| file.hides(variation));
        let rank = |variation: &Variation| match search.is_empty() {
            true => self.list.rank(variation, &desk.settings),
            false => search_rank(variation, &search),
        };
        let offered = catalog.all().filter(|variation| !is_hidden(variation)).chain(kept);
        let mut found = Vec::from_iter(offered.filter_map(|variation| Some((rank(variation)?, variation))));
        found.stable_sort_by_key(|(rank, _)| *rank);
        found.into_iter().map(|(_, variation)| variation.clone()).collect()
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
        desk.settings.remember_variation(&picked.name);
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

/// With a star in its corner, which makes it a favourite. Gives whether it was picked.
fn tile(ui: &Ui, tiles: &mut Tiles, desk: &mut Desk, variation: &Arc<Variation>, xform: &Xform) -> bool {
    let name = &variation.name;
    let picture =
        |size| desk.thumbnails.picture(("variation", name), Subject::Variation(variation.clone()), size);
    let is_clicked = tiles.add(name, xform.term(variation).is_some(), picture);
    if !ui.is_item_visible() {
        return false;
    }
    mark(ui, format_args!("Variation {name}"));
    let (star, favourites) = (
        Rect::from_min_size(last(ui).right_top() - vec2(24.0, 0.0), vec2(24.0, 24.0)),
        &mut desk.settings.favourite_variations,
    );
    let is_on_star = ui.is_item_hovered() && star.contains(mouse(ui));
    if (is_clicked && is_on_star || ui.is_item_clicked_with_button(MouseButton::Right))
        && !favourites.remove(name)
    {
        favourites.insert(name.clone());
    }
    if favourites.contains(name) || ui.is_item_hovered() {
        let color = if favourites.contains(name) { theme::KEY } else { theme::TEXT };
        Pen(ui).fill(star.shrink(2.0), theme::faded(theme::VOID, 0.8), 4.0);
        Pen(ui).text(star.center(), Align2::CENTER_CENTER, color, &char::from(Icon::Star).to_string());
    }
    tip(ui, &format!("{name}\n{}", variation.description));
    is_clicked && !is_on_star
}
