//! Selecting, moving and stretching keys with the mouse, in the dope sheet and the curve editor alike.

use emath::{Pos2, Rect, Vec2, pos2};
use imgui::{MouseButton, MouseCursor, Ui};

use super::axis::{Axis, grid};
use crate::studio::desk::Desk;
use crate::studio::widgets::{Pen, command_held, mouse};
use crate::studio::{probe, theme};
use crate::timeline::Project;
use crate::timeline::editing::{self, KeyRef, Lane};

/// The height of the strip at the top in which the selection's bar lies.
pub(super) const BAR: f32 = 10.0;

/// A key, and where it can be taken hold of.
pub(super) struct Spot {
    pub key: KeyRef,
    pub place: Rect,
}

enum Drag {
    /// With what was selected before.
    Box(Vec<KeyRef>),
    /// The keys as they were at the start, and the time of the one that is held.
    Move(Vec<KeyRef>, f64),
    /// The keys as they were, the end of them that stays, and the end that is held.
    Stretch(Vec<KeyRef>, [f64; 2]),
}

#[derive(Default)]
pub(super) struct Selecting {
    drag: Option<(Drag, Pos2)>,
    /// The key that was pressed on, until the mouse moves.
    pressed: Option<KeyRef>,
}

impl Selecting {
    pub fn is_dragging(&self) -> bool {
        self.drag.is_some()
    }

    /// The last control is `place`. `lift` changes the values of keys that have been moved from one height to another.
    pub fn take_mouse(
        &mut self,
        ui: &Ui,
        desk: &mut Desk,
        axis: Axis,
        place: Rect,
        spots: &[Spot],
        lift: impl Fn(&mut Project, &[KeyRef], [f32; 2]),
    ) {
        let at = mouse(ui);
        let under = spots.iter().rev().find(|spot| spot.place.contains(at)).map(|spot| &spot.key);
        let grip = grips(desk, axis, place)
            .into_iter()
            .flatten()
            .find(|(grip, _)| grip.expand2(Vec2::X * 3.0).contains(at));
        if ui.is_item_hovered() && grip.is_some() {
            ui.set_mouse_cursor(Some(MouseCursor::ResizeEW));
        }
        if ui.is_item_clicked_with_button(MouseButton::Right)
            && under.is_some_and(|key| !desk.selection.contains(key))
        {
            desk.selection = under.cloned().into_iter().collect();
        }
        if ui.is_item_clicked() {
            let adding = ui.io().key_shift || command_held(ui);
            let drag = match (grip, under) {
                (Some((_, ends)), _) => Drag::Stretch(desk.selection.clone(), ends),
                (None, None) => Drag::Box(if adding { desk.selection.clone() } else { Vec::new() }),
                (None, Some(key)) => {
                    match (desk.selection.contains(key), adding) {
                        (true, true) => desk.selection.retain(|other| other != key),
                        (false, true) => desk.selection.push(key.clone()),
                        (false, false) => desk.selection = vec![key.clone()],
                        (true, false) => {}
                    }
                    Drag::Move(desk.selection.clone(), key.time)
                }
            };
            self.drag = Some((drag, at));
            self.pressed = under.filter(|_| !adding && grip.is_none()).cloned();
        }

        let moving = ui.is_mouse_dragging_with_threshold(MouseButton::Left, 3.0);
        let snap = grid(super::unit(desk), desk.editor.project());
        let moved = match &self.drag {
            Some((Drag::Box(before), from)) => {
                let boxed = spots.iter().filter(|spot| {
                    spot.place.intersects(Rect::from_two_pos(*from, at)) && !before.contains(&spot.key)
                });
                Some(before.iter().chain(boxed.map(|spot| &spot.key)).cloned().collect())
            }
            Some((Drag::Move(chosen, held), from)) if moving => {
                let earliest = editing::extent(chosen).map_or(0.0, |[first, _]| first);
                let wanted = snap(held + axis.time_from_x(at.x) - axis.time_from_x(from.x));
                let shift = (wanted - held).max(-earliest);
                desk.editor.redo_gesture("Move keys", |project| {
                    editing::retime(project, chosen, |time| time + shift)
                        .inspect(|moved| lift(project, moved, [from.y, at.y]))
                })
            }
            Some((Drag::Stretch(chosen, [fixed, held]), from)) if moving => {
                let wanted = snap(held + axis.time_from_x(at.x) - axis.time_from_x(from.x));
                let factor = (wanted - fixed) / (held - fixed);
                let stretch = |project: &mut Project| editing::stretch(project, chosen, *fixed, factor, snap);
                desk.editor.redo_gesture("Stretch keys", stretch)
            }
            _ => None,
        };
        desk.selection = moved.unwrap_or(std::mem::take(&mut desk.selection));
        self.pressed.take_if(|_| moving);
        if !ui.is_item_active() && self.drag.take().is_some() {
            // A plain click on a key goes to it, so that edits change it.
            if let Some(key) = self.pressed.take() {
                desk.go_to(key.time);
                desk.selection = vec![key];
            }
        }
    }

    pub fn draw(&self, ui: &Ui, desk: &Desk, axis: Axis, place: Rect) {
        let pen = Pen(ui);
        if let Some([(left, _), (right, _)]) = grips(desk, axis, place) {
            let color = if desk.selection.iter().any(|key| key.lane == Lane::Genome) {
                theme::KEY
            } else {
                theme::TRACK
            };
            pen.fill(left.union(right).shrink2(Vec2::Y * 2.5), theme::faded(color, 0.45), 0.0);
            for (grip, name) in [(left, "left"), (right, "right")] {
                pen.fill(grip, color, 2.0);
                probe::mark(format_args!("Stretch {name}"), grip);
            }
        }
        if let Some((Drag::Box(_), from)) = &self.drag {
            pen.fill(Rect::from_two_pos(*from, mouse(ui)), theme::faded(theme::PLAYHEAD, 0.12), 0.0);
            pen.frame(Rect::from_two_pos(*from, mouse(ui)), theme::PLAYHEAD, 0.0, 1.0);
        }
    }
}

/// The two ends of the selection's bar, each with the time that would stay and its own.
fn grips(desk: &Desk, axis: Axis, place: Rect) -> Option<[(Rect, [f64; 2]); 2]> {
    let [first, last] = editing::extent(&desk.selection).filter(|[first, last]| first < last)?;
    let grip = |time| {
        Rect::from_center_size(pos2(axis.x_from_time(time), place.min.y + BAR / 2.0), Vec2::splat(BAR - 2.0))
    };
    Some([(grip(first), [last, first]), (grip(last), [first, last])])
}
