//! Picks a variation by name or by its picture.

use std::sync::Arc;

use imgui::Ui;

use crate::formats::Library;
use crate::formula::{Catalog, Stage, Variation};
use crate::scene::{Affine, Canvas, Filter, FilterShape, Genome, Gradient, Rgb, Size, Term, Xform, XformId};
use crate::studio::desk::Desk;
use crate::studio::document::flames::new_xform;
use crate::studio::theme;
use crate::studio::widgets::{Button, Icon, Tiles, mark, note, switch, tip};
use crate::timeline::Project;

/// The side of the canvas that previews are made on.
const SIDE: u32 = 96;
pub(in crate::studio) const PREVIEW_CANVAS: Canvas = Canvas {
    size: Size { width: SIDE, height: SIDE },
    supersample: 1,
    filter: Filter::new(FilterShape::Gaussian, 0.5),
};

#[derive(Default)]
pub(super) struct Picker {
    search: String,
    /// What goes before the name of a plain variation.
    prefix: &'static str,
    library: Library,
}

impl Picker {
    pub fn show(&mut self, ui: &Ui, desk: &mut Desk, xform: &Xform) {
        let opened = Button::new("Add a variation").icon(Icon::Plus).show(ui);
        if opened {
            *self = Self { library: Library::load(), ..Self::default() };
            desk.notices.warn(self.library.problems.clone());
            ui.open_popup("variations");
        }
        let Some(_popup) = ui.begin_popup("variations") else { return };
        let [width, height] = ui.io().display_size;
        let size = [(width - 60.0).min(560.0), (height - 120.0).min(400.0)];
        if ui.is_window_appearing() {
            ui.set_keyboard_focus_here();
        }
        ui.set_next_item_width(size[0] - 150.0);
        let entered = ui
            .input_text("##search", &mut self.search)
            .hint("Search. Enter takes the first.")
            .enter_returns_true(true)
            .build();
        mark(ui, "Search");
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
                    desk.thumbnails.get(
                        ("variation", &variation.name),
                        &preview(variation, Some(0.7)),
                        PREVIEW_CANVAS,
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
        let Some(variation) = picked else { return };
        if !variation.is_built_in() && project.catalog.find_own(&variation.name).is_none() {
            let copy = |project: &mut Project| project.catalog.add(&variation.source);
            desk.editor.try_edit(&format!("Add {}", variation.name), copy);
        }
        let catalog = &desk.editor.project().catalog;
        let moved = catalog.find(&format!("{}{}", self.prefix, variation.name));
        if let Some(variation) = moved.or_else(|| catalog.find(&variation.name)) {
            let add = |xform: &mut Xform| {
                xform.add_term(Term::new(
                    &variation,
                    if xform.terms.is_empty() || variation.replaces() { 1.0 } else { 0.5 },
                ));
            };
            desk.editor.edit_genome(&format!("Add {}", variation.name), |genome| {
                genome.xform_mut(&xform.id).into_iter().for_each(add)
            });
        }
        ui.close_current_popup();
    }
}

/// A square of coloured tiles, as the variation bends it. Many defaults do nothing, so its parameters may be set
/// `along` their ranges instead.
pub(in crate::studio) fn preview(variation: &Arc<Variation>, along: Option<f64>) -> Genome {
    let tile = |number: usize| {
        let [column, row] = [number % 3, number / 3].map(|step| step as f64 - 1.0);
        let affine = Affine::similarity(0.29, 0.0, [0.72 * column, 0.72 * row]);
        Xform {
            affine,
            color: number as f64 / 8.0,
            color_speed: 0.9,
            ..new_xform(XformId::numbered("x", number))
        }
    };
    let mut term = Term::new(variation, 1.0);
    for (value, param) in term.params.iter_mut().zip(&variation.params).take(variation.core_params()) {
        let Some(along) = along.filter(|_| !param.choice) else { continue };
        let shown = param.range.start() + along * (param.range.end() - param.range.start());
        *value = if param.whole { shown.round() } else { shown };
    }
    let mut lens = new_xform(XformId::of_final(1));
    lens.terms.retain(|_| variation.stage != Stage::Main);
    lens.terms.push(term);
    let mut genome =
        Genome::of_xforms((0..9).map(tile).collect()).with_flame(|flame| flame.finals.push(lens));
    genome.palette.gradient = Gradient::from_colors(&[
        Rgb::new(0.2, 0.55, 1.0),
        Rgb::new(0.95, 0.4, 0.7),
        Rgb::new(1.0, 0.75, 0.2),
    ]);
    genome.camera.scale = f64::from(SIDE) / 3.2;
    genome.tone.gamma = 2.2;
    genome.tone.brightness = 3.0;
    genome.estimator.radius = 0.0;
    genome
}
