//! The list of xforms, and the values of the one that is chosen.

use emath::vec2;
use imgui::{DragDropFlags, Ui};

use super::picker::Picker;
use super::row::{banner, integer, labelled_row, row, row_button, stepped};
use super::xaos::Xaos;
use crate::scene::{Affine, AffineParts, Genome, Layer, Param, Side, Xform, XformId, XformParam};
use crate::studio::desk::Desk;
use crate::studio::document::flames::{fresh_id, new_xform};
use crate::studio::theme;
use crate::studio::widgets::{
    Button, Icon, Pen, blank_button, checkbox, label, label_width, last, mark, note, pick_named, section,
    switch, text_field,
};

/// A longer list scrolls, and the half row shows that it does.
const ROWS_IN_VIEW: f32 = 7.5;

#[derive(Default)]
pub(crate) struct Inspector {
    picker: Picker,
    xaos: Xaos,
    /// Whether affines are shown as their six numbers.
    coefficients: bool,
    /// The affine that is shown under Depth.
    plane: Option<Side>,
}

impl Inspector {
    pub fn xforms(&mut self, ui: &Ui, desk: &mut Desk) {
        banner(ui, &desk.editor);
        ui.child_window("xforms").build(|| {
            let genome = desk.editor.genome().clone();
            let Some(xform) = desk.chosen(&genome) else { return };
            let height =
                (genome.all_xforms().count() as f32).min(ROWS_IN_VIEW) * ui.frame_height_with_spacing() - 4.0;
            ui.child_window("list").size([0.0, height]).build(|| {
                genome.all_xforms().for_each(|each| entry(ui, desk, &genome, each, each.id == xform.id));
            });
            buttons(ui, desk, &genome, &xform.id);
            let of = |param| Param::Xform(xform.id.clone(), param);
            if section(ui, "Variations", true) {
                variations(ui, desk, xform);
                self.picker.show(ui, desk, xform);
            }
            if section(ui, "Weight and colour", true) {
                Xform::fields(xform.id.is_final())
                    .filter(|field| field.path != "pass_z")
                    .for_each(|field| row(ui, desk, &of(XformParam::Field(field))));
            }
            if section(ui, "Affine", true) {
                side_switch(ui, desk);
                ui.same_line();
                checkbox(
                    ui,
                    "a to f",
                    &mut self.coefficients,
                    "Show the six coefficients, in place of angles and lengths.",
                );
                self.affine(ui, desk, &xform.id, desk.side);
                let words = ["Spin", "Whole turns that the affine makes on the way to the next key."];
                let set = |genome: &mut Genome, spin| {
                    if let Some(xform) = genome.xform_mut(&xform.id) {
                        xform.spin = spin;
                    }
                };
                stepped(ui, desk, words, |_| integer(ui, words[0], xform.spin, Xform::SPIN), set);
            }
            if section(ui, "Depth", false) {
                let planes = [
                    (Side::Yz, "YZ", "The affine of the y and z axes, before the variations."),
                    (Side::Zx, "ZX", "The affine of the x and z axes, before the variations."),
                    (Side::PostYz, "Post YZ", "The affine of the y and z axes, after the variations."),
                    (Side::PostZx, "Post ZX", "The affine of the x and z axes, after the variations."),
                ];
                let plane = self.plane.get_or_insert(Side::Yz);
                switch(ui, plane, &planes);
                let plane = *plane;
                self.affine(ui, desk, &xform.id, plane);
                if let Some(field) = Xform::FIELDS.last() {
                    row(ui, desk, &of(XformParam::Field(field)));
                }
            }
            if section(ui, "Layer and dialect", false) {
                layer_and_dialect(ui, desk, xform);
            }
            if section(ui, "Xaos", false) {
                self.xaos.show(ui, desk, &genome);
            }
            if section(ui, "Label", false) {
                label(ui, xform.id.as_str(), 0.0);
                if let Some(text) = text_field(ui, "Xform label", &xform.label, "What you call it") {
                    let rename = |xform: &mut Xform| xform.label.clone_from(&text);
                    desk.editor.edit_genome("Label an xform", |genome| {
                        genome.xform_mut(&xform.id).into_iter().for_each(rename)
                    });
                }
            }
        });
    }

    fn affine(&self, ui: &Ui, desk: &mut Desk, id: &XformId, side: Side) {
        let params: Vec<_> = match self.coefficients {
            true => (0..6).map(|index| XformParam::Coefficient(side, index)).collect(),
            false => AffineParts::FIELDS.iter().map(|field| XformParam::Part(side, field)).collect(),
        };
        params.into_iter().for_each(|param| row(ui, desk, &Param::Xform(id.clone(), param)));
    }
}

fn layer_and_dialect(ui: &Ui, desk: &mut Desk, xform: &Xform) {
    let words = ["Layer", "Points stay within a layer, and all layers are drawn into one picture."];
    let number = |_: &Genome| integer(ui, words[0], xform.layer as i32 + 1, Layer::NUMBER);
    stepped(ui, desk, words, number, |genome, number| {
        if let Some(xform) = genome.xform_mut(&xform.id) {
            xform.layer = number as usize - 1;
        }
    });
    Layer::FIELDS.iter().for_each(|field| row(ui, desk, &Param::Layer(xform.layer, field)));
    let words = ["Dialect", "The program whose formulas it follows, where they disagree."];
    stepped(
        ui,
        desk,
        words,
        |_| pick_named(ui, words[0], xform.dialect),
        |genome, dialect| {
            if let Some(xform) = genome.xform_mut(&xform.id) {
                xform.dialect = dialect;
            }
        },
    );
}

pub(crate) fn side_switch(ui: &Ui, desk: &mut Desk) {
    let sides = [
        (Side::Affine, "Pre", "The affine before the variations."),
        (Side::Post, "Post", "The affine after the variations."),
    ];
    switch(ui, &mut desk.side, &sides);
}

fn entry(ui: &Ui, desk: &mut Desk, genome: &Genome, xform: &Xform, chosen: bool) {
    const PAYLOAD: &str = "xform";
    let (id, position, pen) = (&xform.id, genome.position(&xform.id), Pen(ui));
    let _scope = ui.push_id(id.as_str());
    if blank_button(ui, "entry", vec2(ui.content_region_avail()[0] - 22.0, ui.frame_height())) {
        desk.xform = Some(id.clone());
    }
    mark(ui, format_args!("Xform {id}"));
    let place = last(ui);
    if chosen {
        pen.fill(place, theme::HOVER, 4.0);
    }
    pen.dot(place.left_center() + vec2(12.0, 0.0), 5.0, theme::xform_color(position));
    let name = if xform.label.is_empty() { id.as_str() } else { &xform.label };
    let split = place.min.x + (0.42 * place.width()).round();
    pen.text_in(place.with_min_x(place.min.x + 24.0).with_max_x(split - 4.0), theme::TEXT, name);
    let variations: Vec<&str> = xform.terms.iter().map(|term| term.variation.name.as_str()).collect();
    let layer = if genome.layer_count() > 1 { format!("L{} · ", xform.layer + 1) } else { String::new() };
    pen.text_in(
        place.with_min_x(split).with_max_x(place.max.x - 4.0),
        theme::DIM,
        &format!("{layer}{}", variations.join(", ")),
    );
    let Some(position) = position else { return };

    if let Some(_dragging) = ui.drag_drop_source_config(PAYLOAD).begin_payload(position) {
        ui.text(name);
    }
    let dropped = ui
        .drag_drop_target()
        .and_then(|target| target.accept_payload::<usize, _>(PAYLOAD, DragDropFlags::empty())?.ok());
    if let Some(moved) = dropped.and_then(|payload| genome.xforms().get(payload.data)) {
        reorder(desk, &moved.id, position);
    }
    ui.same_line_with_spacing(0.0, 2.0);
    let solo = desk.solo.as_ref() == Some(id);
    let color = if solo {
        theme::KEY
    } else {
        theme::faded(theme::DIM, if desk.solo.is_some() { 0.35 } else { 1.0 })
    };
    if row_button(ui, Icon::Eye, "Solo: show only this xform's points. The project is not changed.", color) {
        desk.solo = (!solo).then(|| id.clone());
    }
    mark(ui, format_args!("Solo {id}"));
}

fn reorder(desk: &mut Desk, id: &XformId, to: usize) {
    desk.editor.edit_genome("Reorder xforms", |genome| {
        if let Some(from) = genome.position(id) {
            genome.move_xform(from, to.min(genome.xforms().len() - 1));
        }
    });
}

fn buttons(ui: &Ui, desk: &mut Desk, genome: &Genome, id: &XformId) {
    let (position, layer) = (genome.position(id), genome.xform(id).map_or(0, |xform| xform.layer));
    let fresh = |desk: &mut Desk| {
        let id = fresh_id(desk.editor.timeline().keys.iter().map(|key| &key.genome).chain([genome]));
        desk.xform.insert(id).clone()
    };
    if Button::new("Add").icon(Icon::Plus).tip("Add an xform.").show(ui) {
        let xform = Xform {
            weight: 0.5,
            layer,
            affine: Affine::similarity(0.5, 0.0, [0.0; 2]),
            ..new_xform(fresh(desk))
        };
        desk.editor.edit_genome("Add an xform", |genome| genome.push_xform(xform.clone()));
    }
    let help = "Add a final xform, which bends the whole picture like a lens.";
    if Button::new("Final").icon(Icon::Plus).tip(help).enabled(genome.next_final().is_some()).beside(ui)
        && let Some(id) = genome.next_final()
    {
        desk.editor.edit_genome("Add a final xform", |genome| {
            genome.put_final(Xform { layer, ..new_xform(id.clone()) })
        });
        desk.xform = Some(id);
    }
    if Button::only_icon(Icon::Copy, "Duplicate the xform").enabled(position.is_some()).beside(ui) {
        let copy = fresh(desk);
        desk.editor.edit_genome("Duplicate an xform", |genome| {
            if let Some(position) = genome.position(id) {
                genome.duplicate_xform(position, copy.clone());
            }
        });
    }
    let above = position.and_then(|position| position.checked_sub(1));
    let below = position.map(|position| position + 1).filter(|&below| below < genome.xforms().len());
    for (icon, name, to) in
        [(Icon::ArrowUp, "Move the xform up", above), (Icon::ArrowDown, "Move the xform down", below)]
    {
        if Button::only_icon(icon, name).enabled(to.is_some()).beside(ui) {
            reorder(desk, id, to.unwrap_or(0));
        }
    }
    if Button::only_icon(Icon::Trash2, "Remove the xform")
        .enabled(position.is_none() || genome.xforms().len() > 1)
        .beside(ui)
    {
        desk.editor.edit_genome("Remove an xform", |genome| match genome.position(id) {
            Some(position) => genome.remove_xform(position),
            None => genome.edit_flame(|flame| flame.finals.retain(|xform| xform.id != *id)),
        });
    }
}

fn variations(ui: &Ui, desk: &mut Desk, xform: &Xform) {
    for term in &xform.terms {
        let (variation, _scope) = (&term.variation, ui.push_id(&term.variation.name));
        let of = |index| Param::Xform(xform.id.clone(), XformParam::Term(variation.clone(), index));
        let start = ui.cursor_screen_pos();
        if row_button(ui, Icon::X, "Remove the variation", theme::DIM) {
            let remove = |xform: &mut Xform| xform.terms.retain(|term| term.variation != *variation);
            desk.editor.edit_genome("Remove a variation", |genome| {
                genome.xform_mut(&xform.id).into_iter().for_each(remove)
            });
        }
        let name = last(ui).translate(vec2(22.0, 0.0)).with_max_x(start[0] + label_width(ui));
        Pen(ui).text_in(name, theme::TEXT, &variation.name);
        ui.set_cursor_screen_pos(start);
        labelled_row(ui, desk, &of(None), "");
        for (index, param) in variation.params.iter().enumerate() {
            labelled_row(ui, desk, &of(Some(index)), &format!("      {}", param.name));
        }
    }
    if xform.terms.is_empty() {
        note(ui, theme::WARNING, "With no variation it sends every point to one place.");
    }
}
