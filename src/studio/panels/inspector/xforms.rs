//! The values of the chosen xform.

use emath::vec2;
use imgui::Ui;

use super::row::{banner, integer, labelled_row, row, row_button, stepped};
use super::xaos::Xaos;
use super::xform_list;
use crate::scene::{AffineParts, Layer, Param, Side, Xform, XformId, XformParam};
use crate::studio::desk::{Desk, Prompt};
use crate::studio::document::{Edit, XformEdit};
use crate::studio::theme;
use crate::studio::widgets::{
    Button, Icon, Pen, blank_button, checkbox, label, label_width, last, mark, note, pick_named, section,
    switch, text_field, tip,
};

#[derive(Default)]
pub(crate) struct Inspector {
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
            xform_list::list(ui, desk, &genome, &xform.id);
            let of = |param| Param::Xform(xform.id.clone(), param);
            if section(ui, "Variations", true) {
                variations(ui, desk, xform);
                if Button::new("Add a variation").icon(Icon::Plus).show(ui) {
                    desk.prompt = Some(Prompt::Variation(xform.id.clone(), None));
                }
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
                stepped(ui, desk, words, || {
                    Some(Edit::Xform(
                        xform.id.clone(),
                        XformEdit::Spin(integer(ui, words[0], xform.spin, Xform::SPIN)?),
                    ))
                });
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
                    desk.edit(Edit::Xform(xform.id.clone(), XformEdit::Label(text)));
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
    let edit = |edit| Edit::Xform(xform.id.clone(), edit);
    stepped(ui, desk, words, || {
        integer(ui, words[0], xform.layer as i32 + 1, Layer::NUMBER)
            .map(|number| edit(XformEdit::Layer(number as usize - 1)))
    });
    Layer::FIELDS.iter().for_each(|field| row(ui, desk, &Param::Layer(xform.layer, field)));
    let words = ["Dialect", "The program whose formulas it follows, where they disagree."];
    stepped(ui, desk, words, || pick_named(ui, words[0], xform.dialect).map(XformEdit::Dialect).map(edit));
}

pub(crate) fn side_switch(ui: &Ui, desk: &mut Desk) {
    let sides = [
        (Side::Affine, "Pre", "The affine before the variations."),
        (Side::Post, "Post", "The affine after the variations."),
    ];
    switch(ui, &mut desk.side, &sides);
}

fn variations(ui: &Ui, desk: &mut Desk, xform: &Xform) {
    for term in &xform.terms {
        let (variation, _scope) = (&term.variation, ui.push_id(&term.variation.name));
        let of = |index| Param::Xform(xform.id.clone(), XformParam::Term(variation.clone(), index));
        let (start, width) = (ui.cursor_screen_pos(), label_width(ui));
        if row_button(ui, Icon::X, "Remove the variation", theme::DIM) {
            desk.edit(Edit::Xform(xform.id.clone(), XformEdit::RemoveTerm(variation.clone())));
        }
        ui.same_line_with_spacing(0.0, 0.0);
        if blank_button(ui, "replace", vec2(width - 20.0, ui.frame_height()))
            || ui.is_item_clicked_with_button(imgui::MouseButton::Right)
        {
            desk.prompt = Some(Prompt::Variation(xform.id.clone(), Some(variation.clone())));
        }
        mark(ui, format_args!("Replace {}", variation.name));
        tip(ui, &format!("{}\nClick to replace it with another.", variation.description));
        Pen(ui).text_in(last(ui).shrink2(vec2(2.0, 0.0)), theme::TEXT, &variation.name);
        ui.set_cursor_screen_pos(start);
        labelled_row(ui, desk, &of(None), "");
        super::resources::resources(ui, desk, &xform.id, term);
        for (index, param) in variation.params.iter().enumerate() {
            labelled_row(ui, desk, &of(Some(index)), &format!("      {}", param.name));
        }
        for &(index, _) in &term.by_field {
            let name = index.map_or("weight", |index| &variation.params[index].name);
            let param = Param::Xform(xform.id.clone(), XformParam::ByField(variation.clone(), index));
            labelled_row(ui, desk, &param, &format!("      {name} by field"));
        }
    }
    if xform.terms.is_empty() {
        note(ui, theme::WARNING, "With no variation it sends every point to one place.");
    }
}
