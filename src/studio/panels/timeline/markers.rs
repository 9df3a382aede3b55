//! The strip under the ruler: the sound, its beats, and the markers.

use emath::{Align2, Rect, pos2, vec2};
use imgui::{MouseButton, MouseCursor, Ui};

use super::axis::Axis;
use super::snapping::{Held, Snapper};
use super::waveform;
use crate::scene::{Limits, Name};
use crate::studio::action::Action;
use crate::studio::desk::Desk;
use crate::studio::document::ProjectEdit;
use crate::studio::panels::menu::items;
use crate::studio::widgets::{
    Button, Icon, Number, Pen, TimeUnits, canvas, entered_text, is_right_clicked, label, mouse,
};
use crate::studio::{probe, theme};
use crate::timeline::{Marker, Project, Timeline};

#[derive(Default)]
pub(super) struct Markers {
    /// The one that is dragged, with its time at the start.
    held: Option<(Marker, Snapper)>,
    /// The one whose popup is open.
    edited: Option<Name>,
}

/// It takes no room in a project that has neither.
pub(super) fn height(project: &Project) -> f32 {
    match (&project.audio, &project.markers[..]) {
        (Some(_), _) => 26.0,
        (None, [_, ..]) => 18.0,
        (None, []) => 0.0,
    }
}

fn flag(ui: &Ui, axis: Axis, place: Rect, marker: &Marker) -> Rect {
    let width = ui.calc_text_size(marker.name.as_str())[0] + 8.0;
    Rect::from_min_size(pos2(axis.x_from_time(marker.time).round(), place.min.y + 1.0), vec2(width, 16.0))
}

impl Markers {
    pub fn show(&mut self, ui: &Ui, desk: &mut Desk, axis: Axis, size: emath::Vec2) {
        let (place, pen) = (canvas(ui, "Sound and markers", size), Pen(ui));
        self.take_mouse(ui, desk, axis, place);
        pen.clipped(place, || {
            pen.fill(place, theme::VOID, 0.0);
            waveform::draw(pen, desk.editor.project(), axis, place);
            for marker in &desk.editor.project().markers {
                let flag = flag(ui, axis, place, marker);
                pen.fill(flag, theme::MARKER, 2.0);
                pen.text(flag.center(), Align2::CENTER_CENTER, theme::VOID, marker.name.as_str());
                probe::mark(format_args!("Marker {}", marker.name), flag);
            }
        });
        ui.popup("marker", || self.popup(ui, desk));
        ui.popup("sound", || {
            items(ui, desk, &[Action::AddMarker, Action::LoadSound, Action::FindTempo, Action::CutOnBeats])
        });
    }

    fn take_mouse(&mut self, ui: &Ui, desk: &mut Desk, axis: Axis, place: Rect) {
        let project = desk.editor.project().clone();
        let under = project
            .markers
            .iter()
            .rfind(|marker| flag(ui, axis, place, marker).expand(1.0).contains(mouse(ui)));
        if under.is_some() && ui.is_item_hovered() {
            ui.set_mouse_cursor(Some(MouseCursor::Hand));
        }
        if is_right_clicked(ui)
            || under.is_some() && ui.is_item_hovered() && ui.is_mouse_double_clicked(MouseButton::Left)
        {
            self.edited = under.map(|marker| marker.name.clone());
            return ui.open_popup(if under.is_some() { "marker" } else { "sound" });
        } else if ui.is_item_clicked() {
            self.held =
                under.map(|marker| (marker.clone(), Snapper::new(desk, axis, Held::Marker(&marker.name))));
        }
        match &self.held {
            _ if !ui.is_item_active() || !ui.is_mouse_down(MouseButton::Left) => self.held = None,
            Some((marker, snapper)) if ui.is_mouse_dragging_with_threshold(MouseButton::Left, 3.0) => {
                let shift = f64::from(ui.mouse_drag_delta_with_threshold(MouseButton::Left, 0.0)[0])
                    * axis.frames_per_point;
                desk.edit(ProjectEdit::MoveMarker(
                    marker.name.clone(),
                    snapper.time(ui, marker.time + shift),
                ));
            }
            Some((marker, _)) => desk.go_to(marker.time),
            None if under.is_some() => {}
            None => desk.go_to(axis.time_from_x(mouse(ui).x)),
        }
    }

    fn popup(&mut self, ui: &Ui, desk: &mut Desk) {
        let project = desk.editor.project().clone();
        let Some(Marker { name, time }) =
            project.markers.iter().find(|marker| Some(&marker.name) == self.edited.as_ref())
        else {
            return ui.close_current_popup();
        };
        ui.dummy([220.0, 0.0]);
        label(ui, "Name", 0.0);
        if ui.is_window_appearing() {
            ui.set_keyboard_focus_here();
        }
        if let Some(text) = entered_text(ui, "Marker name", name.as_str()) {
            desk.edit(ProjectEdit::RenameMarker(name.clone(), text));
        }
        label(ui, "At", 0.0);
        let number =
            Number::whole(Timeline::TIME, Limits(0.0, 200.0)).of_time(TimeUnits::for_times(&project));
        if let Some(time) = number.show(ui, "Marker time", *time) {
            desk.edit(ProjectEdit::MoveMarker(name.clone(), time));
        }
        if Button::new("Delete the marker").icon(Icon::Trash2).show(ui) {
            desk.edit(ProjectEdit::RemoveMarker(name.clone()));
        }
    }
}

/// The lines of the markers and of the bars, behind the clips and keys.
pub(super) fn draw_lines(pen: Pen, project: &Project, axis: Axis, place: Rect) {
    let rule = |time: f64, color| pen.rule(axis.x_from_time(time), [place.min.y, place.max.y], color);
    for (beat, time) in axis.beats(place.width(), project) {
        rule(time, theme::faded(theme::LINE, if beat % 4 == 0 { 0.7 } else { 0.25 }));
    }
    project.markers.iter().for_each(|marker| rule(marker.time, theme::faded(theme::MARKER, 0.5)));
}
