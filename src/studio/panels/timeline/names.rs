//! The column at the left of the timeline, which names its rows.

use emath::{Rect, vec2};
use imgui::{MouseButton, Ui};

use super::menus::{self, lane_name};
use super::rows::Rows;
use super::{Mode, Timeline, sheet};
use crate::studio::desk::Desk;
use crate::studio::isolation::toggle;
use crate::studio::scroll::POINTS_PER_NOTCH;
use crate::studio::widgets::{
    Pen, canvas, colored, command_held, is_right_clicked, mouse, tooltip, wants_tip,
};
use crate::studio::{probe, theme};
use crate::timeline::editing::Lane;

impl Timeline {
    /// A click on a lane selects its keys, or among curves shows its own. The wheel scrolls.
    pub(super) fn names(&mut self, ui: &Ui, desk: &mut Desk, size: emath::Vec2) {
        let (place, pen) = (canvas(ui, "Lanes", size), Pen(ui));
        let overflow = (self.rows.height() - place.height()).max(0.0);
        let wheel = if ui.is_item_hovered() { ui.io().mouse_wheel } else { 0.0 };
        self.rows.scroll = (self.rows.scroll - wheel * POINTS_PER_NOTCH).clamp(0.0, overflow);
        let rows = self.rows.clone();
        pen.clipped(place, || {
            for (number, row) in rows.clip_rows(place).into_iter().filter(|(_, row)| !Rows::is_spare(*row)) {
                pen.text_in(row.shrink2(vec2(6.0, 0.0)), theme::DIM, &format!("Row {number}"));
            }
            for (lane, row) in rows.lane_rows(place) {
                self.name(ui, desk, lane, row);
            }
            if overflow > 0.0 {
                let share = |offset: f32| place.min.y + place.height() * offset / (place.height() + overflow);
                let thumb = share(rows.scroll)..=share(rows.scroll + place.height());
                pen.fill(Rect::from_x_y_ranges(place.max.x - 3.0..=place.max.x, thumb), theme::DIM, 1.5);
            }
        });
        if let Some(lane) = self.lane.clone() {
            ui.popup("lane", || menus::lane(ui, desk, &lane));
        }
    }

    fn name(&mut self, ui: &Ui, desk: &mut Desk, lane: &Lane, row: Rect) {
        let (name, is_hovered) = (lane_name(lane), ui.is_item_hovered() && row.contains(mouse(ui)));
        let param = if let Lane::Track(param) = lane { Some(param) } else { None };
        let curve = param.and_then(|param| self.curves.color_of(param)).filter(|_| self.mode == Mode::Curves);
        if is_hovered || curve.is_some() {
            Pen(ui).fill(row, theme::CONTROL, 4.0);
        }
        let usual = if self.mode == Mode::Curves { theme::DIM } else { sheet::color(lane) };
        Pen(ui).text_in(row.shrink2(vec2(6.0, 0.0)), curve.unwrap_or(usual), &name);
        probe::mark(format_args!("Lane {name}"), row);
        if !is_hovered {
            return;
        }
        let is_adding = (ui.io().key_shift || command_held(ui)) && ui.is_item_clicked();
        if ui.is_item_clicked() || ui.is_item_clicked_with_button(MouseButton::Right) {
            desk.selection.retain(|key| is_adding && key.lane != *lane);
            desk.selection.extend(desk.editor.project().keys_in(std::slice::from_ref(lane)));
            if let Some(param) = param {
                self.curves.shown.retain(|_| is_adding);
                toggle(&mut self.curves.shown, param.clone());
            }
        }
        if is_right_clicked(ui) {
            self.lane = Some(lane.clone());
            ui.open_popup("lane");
        }
        if wants_tip(ui) {
            let help = if self.mode == Mode::Curves { "show its curve" } else { "select its keys" };
            tooltip(ui, || {
                colored(ui, theme::TEXT, &format!("{name}: click to {help}, and Shift+click to add them."))
            });
        }
    }
}
