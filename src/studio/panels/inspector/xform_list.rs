//! The list of a flame's xforms, and the buttons that add, move and remove them.

use emath::{Rect, vec2};
use imgui::{DragDropFlags, MouseButton, Ui};

use super::row::row_button;
use super::xform_menu;
use crate::scene::{Field, Genome, Param, Xform, XformId, XformParam};
use crate::studio::desk::Desk;
use crate::studio::document::{Edit, XformEdit};
use crate::studio::isolation::toggle;
use crate::studio::theme;
use crate::studio::widgets::{
    Button, Icon, Pen, blank_button, canvas, context_menu, last, mark, mouse, note, tip,
};

const PAYLOAD: &str = "xform";
/// A longer list scrolls, and the half row shows that it does.
const ROWS_IN_VIEW: f32 = 7.5;

pub(super) fn list(ui: &Ui, desk: &mut Desk, genome: &Genome, chosen: &XformId) {
    let height =
        (genome.all_xforms().count() as f32).min(ROWS_IN_VIEW) * ui.frame_height_with_spacing() - 4.0;
    ui.child_window("list").size([0.0, height]).build(|| {
        genome.all_xforms().for_each(|each| entry(ui, desk, genome, each, each.id == *chosen));
    });
    buttons(ui, desk, genome, chosen);
}

fn entry(ui: &Ui, desk: &mut Desk, genome: &Genome, xform: &Xform, chosen: bool) {
    let (id, position, pen) = (&xform.id, genome.position(&xform.id), Pen(ui));
    let _scope = ui.push_id(id.as_str());
    if blank_button(ui, "entry", vec2(ui.content_region_avail()[0] - 66.0, ui.frame_height()))
        || ui.is_item_clicked_with_button(MouseButton::Right)
    {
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
    let color = if desk.isolation.hidden.contains(id) { theme::DIM } else { theme::TEXT };
    pen.text_in(place.with_min_x(place.min.x + 24.0).with_max_x(split - 4.0), color, name);
    let variations: Vec<&str> = xform.terms.iter().map(|term| term.variation.name.as_str()).collect();
    let layer = if genome.layer_count() > 1 { format!("L{} · ", xform.layer + 1) } else { String::new() };
    pen.text_in(
        place.with_min_x(split).with_max_x(place.max.x - 4.0),
        theme::DIM,
        &format!("{layer}{}", variations.join(", ")),
    );
    if let Some(position) = position {
        if let Some(_dragging) = ui.drag_drop_source_config(PAYLOAD).begin_payload(position) {
            ui.text(name);
        }
        let dropped = ui
            .drag_drop_target()
            .and_then(|target| target.accept_payload::<usize, _>(PAYLOAD, DragDropFlags::empty())?.ok());
        if let Some(moved) = dropped.and_then(|payload| genome.xforms().get(payload.data)) {
            desk.edit(Edit::Xform(moved.id.clone(), XformEdit::MoveTo(position)));
        }
    }
    context_menu(ui, "menu", || xform_menu(ui, desk, xform));
    ui.same_line_with_spacing(0.0, 2.0);
    swatch(ui, desk, genome, xform);
    if position.is_some() {
        isolation(ui, desk, id);
    }
}

/// Its colour in the palette. A click offers the palette to pick another from.
fn swatch(ui: &Ui, desk: &mut Desk, genome: &Genome, xform: &Xform) {
    let Some(field) = Field::find(Xform::FIELDS, "color") else { return };
    let param = Param::Xform(xform.id.clone(), XformParam::Field(field));
    let palette = || {
        let gradient = genome.layer_gradient(xform.layer).clone();
        crate::scene::Palette { gradient, ..genome.palette.clone() }.with_shift_applied().gradient
    };
    if blank_button(ui, "swatch", vec2(22.0, ui.frame_height())) {
        ui.open_popup("colour");
    }
    mark(ui, format_args!("Swatch {}", xform.id));
    tip(ui, "The colour that it draws points toward. Click to pick another.");
    if ui.is_item_visible() {
        let square = Rect::from_center_size(last(ui).center(), vec2(16.0, 14.0));
        Pen(ui).fill(
            square,
            Pen::color(palette().near(desk.editor.value(&param).unwrap_or(xform.color))),
            3.0,
        );
        Pen(ui).frame(square, theme::LINE, 3.0, 1.0);
    }
    ui.popup("colour", || {
        note(ui, theme::DIM, "Click or drag along the palette.");
        let bar = canvas(ui, "Xform colour", vec2(280.0, 32.0));
        if ui.is_item_active() {
            let place = f64::from((mouse(ui).x - bar.min.x) / bar.width()).clamp(0.0, 1.0);
            desk.edit(Edit::value(&param, (place * 1000.0).round() / 1000.0));
        }
        let x = bar.min.x + bar.width() * desk.editor.value(&param).unwrap_or(0.0).clamp(0.0, 1.0) as f32;
        Pen(ui).gradient(bar, &palette());
        Pen(ui).frame(Rect::from_x_y_ranges(x - 3.0..=x + 3.0, bar.y_range()), theme::TEXT, 2.0, 2.0);
    });
}

fn isolation(ui: &Ui, desk: &mut Desk, id: &XformId) {
    let (is_hidden, is_solo) = (desk.isolation.hidden.contains(id), desk.isolation.solo.as_ref() == Some(id));
    let color = |is_on| if is_on { theme::KEY } else { theme::DIM };
    ui.same_line_with_spacing(0.0, 1.0);
    let icon = if is_hidden { Icon::EyeOff } else { Icon::Eye };
    if row_button(ui, icon, "Hide this xform's points. The project is not changed.", color(is_hidden)) {
        toggle(&mut desk.isolation.hidden, id.clone());
    }
    mark(ui, format_args!("Hide {id}"));
    ui.same_line_with_spacing(0.0, 1.0);
    if row_button(
        ui,
        Icon::Headphones,
        "Solo: show only this xform's points. The project is not changed.",
        color(is_solo),
    ) {
        desk.isolation.solo = (!is_solo).then(|| id.clone());
    }
    mark(ui, format_args!("Solo {id}"));
}

fn buttons(ui: &Ui, desk: &mut Desk, genome: &Genome, id: &XformId) {
    let (position, count) = (genome.position(id), genome.xforms().len());
    let (above, below) = (
        position.and_then(|position| position.checked_sub(1)),
        position.map(|position| position + 1).filter(|&below| below < count),
    );
    let help = "Add a final xform, which bends the whole picture like a lens.";
    let buttons = [
        (Button::new("Add").icon(Icon::Plus).tip("Add an xform."), Some(XformEdit::Add)),
        (Button::new("Final").icon(Icon::Plus).tip(help), genome.next_final().map(|_| XformEdit::AddFinal)),
        (Button::only_icon(Icon::Copy, "Duplicate the xform"), position.map(|_| XformEdit::Duplicate)),
        (Button::only_icon(Icon::ArrowUp, "Move the xform up"), above.map(XformEdit::MoveTo)),
        (Button::only_icon(Icon::ArrowDown, "Move the xform down"), below.map(XformEdit::MoveTo)),
        (
            Button::only_icon(Icon::Trash2, "Remove the xform"),
            (position.is_none() || count > 1).then_some(XformEdit::Remove),
        ),
    ];
    for (index, (button, edit)) in buttons.into_iter().enumerate() {
        let button = button.enabled(edit.is_some());
        let is_clicked = if index == 0 { button.show(ui) } else { button.beside(ui) };
        if let Some(edit) = edit.filter(|_| is_clicked) {
            desk.edit(Edit::Xform(id.clone(), edit));
        }
    }
}
