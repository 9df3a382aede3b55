//! The grid of moving takes.

use emath::{Align2, Rect, Vec2, vec2};
use imgui::{MouseButton, StyleColor, Ui};

use super::question::floating;
use crate::animate::Proposal;
use crate::scene::{Limits, Size};
use crate::studio::desk::Desk;
use crate::studio::takes::{TAKES, Takes};
use crate::studio::theme;
use crate::studio::widgets::{Button, Icon, Pen, last, mark, tip, title};
use crate::studio::work::SHEET_SIDE;

const COLUMNS: usize = 3;
const GAP: f32 = 8.0;

pub(crate) fn takes(ui: &Ui, desk: &mut Desk) {
    let Some(takes) = &mut desk.takes else { return };
    let ([width, height], canvas) = (ui.io().display_size, takes.shoot.canvas.size);
    let room = vec2(((width - 80.0) / COLUMNS as f32).min(232.0), ((height - 190.0) / 2.0).min(190.0));
    let shape = vec2(canvas.width as f32, canvas.height as f32);
    let tile = (shape * (room / shape).min_elem()).max(Vec2::splat(8.0)).round();
    let pixels = tile * ui.io().display_framebuffer_scale[0].min(1.5);
    takes.search_if_due(Size::nearest(pixels.x.into(), pixels.y.into()), desk.threads, &desk.wake);

    let (mut is_open, mut is_used) = (true, false);
    let name = if takes.shoot.to.is_some() { "Choose a morph###takes" } else { "Choose a loop###takes" };
    let across = COLUMNS as f32 * (room.x + GAP) - GAP;
    let is_cancelled = floating(ui, name, across, &mut is_open, || {
        let lap = f64::from(takes.shoot.frames) / desk.editor.project().fps;
        for index in 0..TAKES {
            if index % COLUMNS > 0 {
                ui.same_line_with_spacing(0.0, GAP);
            }
            is_used |= show_tile(ui, takes, index, vec2(room.x, tile.y), tile, ui.time() / lap);
        }
        let status = match &takes.trouble {
            Some(trouble) => trouble.clone(),
            None if takes.found.is_empty() => "Trying motions for the first take.".to_owned(),
            None if takes.is_searching() => format!(
                "Searching for take {} of {TAKES}. You can use any that is here.",
                takes.found.len() + 1
            ),
            None => "Click one to choose it, or double-click to use it.".to_owned(),
        };
        ui.dummy([across, ui.text_line_height()]);
        Pen(ui).text_in(last(ui), if takes.trouble.is_some() { theme::WARNING } else { theme::DIM }, &status);
        is_used |= Button::new("Use this take").primary().enabled(!takes.found.is_empty()).show(ui);
        controls(ui, takes);
        Button::new("Cancel").beside(ui)
    });
    if is_used {
        desk.use_take();
    } else if !is_open || is_cancelled == Some(true) {
        desk.takes = None;
    }
}

/// Gives whether it was double-clicked. `laps` is the time in plays of a take.
fn show_tile(ui: &Ui, takes: &mut Takes, index: usize, cell: Vec2, tile: Vec2, laps: f64) -> bool {
    let is_clicked = ui.invisible_button(format!("take {index}"), [cell.x, cell.y + ui.frame_height()]);
    let (pen, place) = (Pen(ui), Rect::from_center_size(last(ui).min + cell / 2.0, tile));
    pen.fill(place, theme::VOID, 4.0);
    let Some(take) = takes.found.get(index) else {
        if index == takes.found.len() && takes.is_searching() {
            let text = format!("Searching… {:.0}%", 100.0 * takes.tally.done());
            pen.text(place.center(), Align2::CENTER_CENTER, theme::DIM, &text);
        }
        return false;
    };
    let (caption, share) = match &take.proposal {
        Proposal::Loop { description, shortfall: None, .. } => (title(description), laps.fract()),
        Proposal::Loop { shortfall: Some(shortfall), .. } => (title(&shortfall.to_string()), laps.fract()),
        // It rests at each end before it starts again.
        Proposal::Morph { .. } => {
            (format!("Morph {}", index + 1), (1.4 * (laps / 1.4).fract() - 0.2).clamp(0.0, 0.999))
        }
    };
    if let Some(sheet) = take.sheet {
        let frame = (share * f64::from(SHEET_SIDE * SHEET_SIDE)) as u32;
        let corner = vec2((frame % SHEET_SIDE) as f32, (frame / SHEET_SIDE) as f32).to_pos2();
        pen.part_of_picture(place, sheet, Rect::from_min_size(corner, Vec2::splat(1.0)) / SHEET_SIDE as f32);
    }
    let is_chosen = index == takes.chosen;
    pen.frame(
        place,
        if is_chosen {
            theme::KEY
        } else if ui.is_item_hovered() {
            theme::DIM
        } else {
            theme::CONTROL
        },
        4.0,
        2.0,
    );
    pen.text_in(last(ui).with_min_y(place.max.y), if is_chosen { theme::TEXT } else { theme::DIM }, &caption);
    mark(ui, format_args!("Take {index}"));
    tip(ui, &caption);
    let is_doubled = ui.is_item_hovered() && ui.is_mouse_double_clicked(MouseButton::Left);
    if is_clicked || is_doubled {
        takes.chosen = index;
    }
    is_doubled
}

fn controls(ui: &Ui, takes: &mut Takes) {
    let help = "Takes that keep the main motion of the chosen one.";
    if Button::new("More like this")
        .icon(Icon::Sparkles)
        .tip(help)
        .enabled(!takes.found.is_empty())
        .beside(ui)
    {
        takes.ask_for_more(true);
    }
    if takes.is_searching() {
        if Button::new("Stop searching").icon(Icon::Square).beside(ui) {
            takes.stop();
        }
    } else if Button::new("Six others").icon(Icon::Dices).beside(ui) {
        takes.ask_for_more(false);
    }
    ui.same_line();
    ui.set_next_item_width(130.0);
    let Limits(calm, lively) = Limits::UNIT;
    let grab = [StyleColor::SliderGrab, StyleColor::SliderGrabActive]
        .map(|usage| ui.push_style_color(usage, theme::faded(theme::KEY, 0.45).to_rgba_f32s()));
    ui.slider_config("##energy", calm, lively).display_format("Energy %.2f").build(&mut takes.energy);
    drop(grab);
    takes.energy = Limits::UNIT.clamp(takes.energy);
    mark(ui, "Energy");
    tip(ui, "From a calm drift to a lively one. Letting go searches again.");
    if ui.is_item_deactivated_after_edit() {
        takes.ask_for_more(false);
    }
}
