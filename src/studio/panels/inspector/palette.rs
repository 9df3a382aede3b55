//! The palette editor: its stops, and the library.

use emath::{Rect, pos2, vec2};
use imgui::{ColorEditFlags, MouseButton, Ui};
use rand::SeedableRng;

use super::adjusting::Adjusting;
use super::row::{banner, choice, labelled_row};
use crate::scene::{Bell, Gradient, Limits, Param, Stop, rounded_rgb};
use crate::studio::action::Action;
use crate::studio::desk::Desk;
use crate::studio::document::GenomeEdit;
use crate::studio::widgets::{
    Button, Icon, Number, Pen, blank_button, canvas, last, mark, mouse, note, section, tip,
};
use crate::studio::{probe, theme};

/// With more stops than this there is no room to take hold of them.
const MOST_STOPS: usize = 32;
const SIMPLIFIED_STOPS: usize = 16;

pub(crate) struct Palette {
    library: Vec<(String, Gradient)>,
    /// The stop that is being edited, and whether it is held.
    stop: usize,
    held: bool,
    adjusting: Adjusting,
}

impl Default for Palette {
    fn default() -> Self {
        let library =
            Gradient::names().filter_map(|name| Some((name.to_owned(), Gradient::named(name)?))).collect();
        Self { library, stop: 0, held: false, adjusting: Adjusting::default() }
    }
}

impl Palette {
    pub fn show(&mut self, ui: &Ui, desk: &mut Desk) {
        banner(ui, &desk.editor);
        ui.child_window("palette").build(|| {
            let (genome, layer) = (desk.editor.genome(), desk.layer());
            if genome.layer_count() > 1 {
                note(
                    ui,
                    theme::DIM,
                    &format!("The palette of layer {}, which the chosen xform is in.", layer + 1),
                );
            }
            let gradient = genome.layer_gradient(layer).clone();
            let stops = gradient.stops();
            let editable = (1..=MOST_STOPS).contains(&stops.len());
            self.stop = self.stop.min(stops.len().saturating_sub(1));
            let bar = canvas(
                ui,
                "Gradient",
                vec2(ui.content_region_avail()[0], if editable { 56.0 } else { 36.0 }),
            )
            .shrink2(vec2(7.0, 0.0));
            Pen(ui).gradient(bar.with_max_y(bar.min.y + 36.0), &gradient);
            if editable {
                self.stops(ui, desk, bar, &gradient);
            }
            if Button::new("Reverse").icon(Icon::ArrowLeftRight).tip("Turn the palette end for end.").show(ui)
            {
                desk.set_gradient("Reverse the palette", &gradient.reversed());
            }
            if Button::new("Random").icon(Icon::Dices).tip("Make up a new palette.").beside(ui) {
                desk.set_gradient(
                    "Make up a palette",
                    &Gradient::generate(&mut rand_pcg::Pcg64Mcg::seed_from_u64(ui.time().to_bits())),
                );
            }
            if Button::only_icon(Icon::Trash2, "Remove the stop")
                .enabled(editable && stops.len() > 1)
                .beside(ui)
            {
                desk.set_gradient(
                    "Remove a stop",
                    &Gradient::from_stops([&stops[..self.stop], &stops[self.stop + 1..]].concat()),
                );
            }
            labelled_row(ui, desk, &Param::of_genome("palette_shift"), "Shift");
            choice(
                ui,
                desk,
                ["Between entries", "Linear blends the 256 entries. Step keeps them apart."],
                desk.editor.genome().palette.mode,
                GenomeEdit::PaletteMode,
            );
            if desk.editor.genome().scene.is_flame() {
                let words = ["Colour by", "Structure uses the palette. The others colour by density."];
                choice(ui, desk, words, desk.editor.genome().coloring, GenomeEdit::Coloring);
            }
            if section(ui, "Adjust", true) {
                self.adjusting.show(ui, desk, &gradient);
            }
            if section(ui, "Bell curves", false) {
                bells(ui, desk, &gradient);
            }
            if section(ui, "Stop", false) {
                if editable {
                    self.color(ui, desk, stops);
                } else {
                    note(
                        ui,
                        theme::DIM,
                        "This palette is a list of 256 colours. Reduce it to stops to edit it.",
                    );
                    if Button::new("Reduce to stops").show(ui) {
                        desk.set_gradient("Reduce the palette", &gradient.simplified(SIMPLIFIED_STOPS));
                    }
                }
            }
            if section(ui, "Library", true) {
                self.library(ui, desk, &gradient);
            }
        });
    }

    /// The last control is the canvas that `bar` is in.
    fn stops(&mut self, ui: &Ui, desk: &mut Desk, bar: Rect, gradient: &Gradient) {
        let (mut stops, pen) = (gradient.stops(), Pen(ui));
        let x_of = |stop: &Stop| bar.min.x + stop.at as f32 * bar.width();
        let at =
            (f64::from((mouse(ui).x - bar.min.x) / bar.width()).clamp(0.0, 1.0) * 1000.0).round() / 1000.0;
        tip(ui, "Drag a stop to move it. Click the gradient to add one.");
        if ui.is_item_clicked() {
            let distance = |index: &usize| (x_of(&stops[*index]) - mouse(ui).x).abs();
            match (0..stops.len())
                .min_by(|a, b| distance(a).total_cmp(&distance(b)))
                .filter(|index| distance(index) < 8.0)
            {
                Some(index) => (self.stop, self.held) = (index, true),
                None if stops.len() < MOST_STOPS => {
                    self.put(desk, &mut stops, Stop { at, color: rounded_rgb(gradient.near(at)) })
                }
                None => {}
            }
        } else if self.held && ui.is_mouse_dragging_with_threshold(MouseButton::Left, 2.0) {
            let moved = Stop { at, ..stops.remove(self.stop) };
            self.put(desk, &mut stops, moved);
        }
        self.held &= ui.is_item_active();
        for index in (0..stops.len()).filter(|&index| index != self.stop).chain([self.stop]) {
            let (x, top) = (x_of(&stops[index]).round(), bar.min.y + 34.0);
            let (edge, swatch) = (
                if index == self.stop { theme::KEY } else { theme::DIM },
                Rect::from_min_size(pos2(x - 6.0, top + 7.0), vec2(12.0, 13.0)),
            );
            pen.shape(&[pos2(x, top), swatch.right_top(), swatch.left_top()], edge);
            pen.fill(swatch, edge, 0.0);
            pen.fill(swatch.shrink(1.5), Pen::color(stops[index].color), 0.0);
            probe::mark(format_args!("Stop {index}"), swatch);
        }
    }

    /// Adds a stop, and holds it.
    fn put(&mut self, desk: &mut Desk, stops: &mut Vec<Stop>, stop: Stop) {
        self.stop = stops.partition_point(|other| other.at <= stop.at);
        self.held = true;
        stops.insert(self.stop, stop);
        desk.set_gradient("Place a stop", &Gradient::from_stops(stops.clone()));
    }

    fn color(&self, ui: &Ui, desk: &mut Desk, mut stops: Vec<Stop>) {
        let mut color = <[f64; 3]>::from(stops[self.stop].color).map(|channel| channel as f32);
        ui.set_next_item_width(ui.content_region_avail()[0].min(170.0));
        let flags = ColorEditFlags::NO_SIDE_PREVIEW
            | ColorEditFlags::NO_SMALL_PREVIEW
            | ColorEditFlags::DISPLAY_HEX
            | ColorEditFlags::NO_OPTIONS;
        if ui.color_picker3_config("##stop", &mut color).flags(flags).build() {
            stops[self.stop].color = rounded_rgb(color.map(f64::from).into());
            desk.set_gradient("Colour a stop", &Gradient::from_stops(stops));
        }
    }

    fn library(&self, ui: &Ui, desk: &mut Desk, current: &Gradient) {
        if Button::new("Load palettes")
            .icon(Icon::FolderOpen)
            .tip("From another program's palette file, or an image.")
            .show(ui)
        {
            desk.actions.push(Action::LoadPalettes);
        }
        let mut chosen = None;
        for (index, (name, gradient)) in desk.palettes.iter().chain(&self.library).enumerate() {
            if blank_button(ui, &index.to_string(), vec2(ui.content_region_avail()[0], 20.0)) {
                chosen = Some(gradient.clone());
            }
            if ui.is_item_visible() {
                mark(ui, format_args!("Palette {name}"));
                let place = last(ui).shrink(2.0);
                Pen(ui).text_in(
                    place.with_max_x(place.min.x + 90.0),
                    if gradient == current { theme::KEY } else { theme::DIM },
                    name,
                );
                Pen(ui).gradient(place.with_min_x(place.min.x + 94.0), gradient);
            }
        }
        if let Some(gradient) = &chosen {
            desk.set_gradient("Choose a palette", gradient);
        }
    }
}

fn bells(ui: &Ui, desk: &mut Desk, gradient: &Gradient) {
    let Some(mut bells) = gradient.bells else {
        if Button::new("Use bell curves").tip("Make the palette of one bell curve for each channel.").show(ui)
        {
            let bell = |(height, at, width)| Bell { height, at, width };
            let first = [(1.0, 0.6, 0.14), (0.8, 0.45, 0.2), (1.0, 0.2, 0.15)].map(bell);
            desk.set_gradient("Use bell curves", &Gradient::from_bells(first));
        }
        return;
    };
    let mut changed = false;
    for (Bell { height, at, width }, channel) in bells.iter_mut().zip(["Red", "Green", "Blue"]) {
        ui.align_text_to_frame_padding();
        note(ui, theme::DIM, channel);
        let share = (ui.content_region_avail()[0] - 56.0) / 3.0;
        for (place, (name, value)) in
            [("height", height), ("place", at), ("width", width)].into_iter().enumerate()
        {
            ui.same_line_with_pos(56.0 + place as f32 * share);
            ui.set_next_item_width(share - 4.0);
            let name = format!("{channel} {name}");
            changed |= Number::new(Limits::UNIT, Limits::UNIT)
                .show(ui, &name, *value)
                .map(|new| *value = new)
                .is_some();
            tip(ui, &name);
        }
    }
    if changed {
        desk.set_gradient("Change a bell curve", &Gradient::from_bells(bells));
    }
}
