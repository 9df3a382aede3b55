//! The stacks of effects: that of the chosen clip, and that of the whole.

use emath::{Rect, vec2};
use imgui::{DragDropFlags, Ui};

use super::row::{row, row_button};
use crate::scene::{Effect, Name};
use crate::studio::action::Action;
use crate::studio::desk::{Desk, Prompt};
use crate::studio::document::{Edit, EffectEdit};
use crate::studio::panels::action_button;
use crate::studio::theme;
use crate::studio::widgets::{
    Button, Icon, Pen, Tiles, blank_button, context_menu, heading, item, last, mark, note, tip, title,
};
use crate::studio::work::Subject;
use crate::timeline::{Edge, Shared};

const PAYLOAD: &str = "effect";
const HEADER: f32 = 38.0;

#[derive(Default)]
pub(crate) struct Effects {
    /// The frame that the previews are of, which stays while it plays.
    frame: u32,
    folded: Vec<(Option<Name>, Name)>,
}

/// The frame at the playhead, or the nearest of a clip's own, with these effects in place of those that it has.
pub(in crate::studio) fn preview(
    desk: &Desk,
    owner: Option<&Name>,
    frame: u32,
    effects: Vec<Effect>,
) -> Subject {
    let project = desk.editor.whole();
    let clip = owner.and_then(|name| project.clips.named(name.as_str()));
    let within = clip.map(|clip| {
        f64::from(frame).min(clip.end() - 1.0).max((clip.start + clip.enter.length).ceil()) as u32
    });
    Subject::Effects(Shared::of(project.clone()), within.unwrap_or(frame), owner.cloned(), effects)
}

impl Effects {
    pub fn show(&mut self, ui: &Ui, desk: &mut Desk) {
        if desk.editor.entered().is_some() {
            note(
                ui,
                theme::DIM,
                "A clip's effects are set from the piece, where they are seen with its other layers.",
            );
            return action_button(
                ui,
                desk,
                Button::new(Action::LeaveClip.name()).icon(Icon::ArrowLeft),
                Action::LeaveClip,
                "",
            );
        }
        if !desk.transport.is_playing() {
            self.frame = desk.editor.frame();
        }
        ui.child_window("effects").build(|| {
            let (project, clip) = (desk.editor.project().clone(), desk.chosen_clip().cloned());
            if project.is_piece() {
                heading(ui, "On the whole piece");
            }
            self.stack(ui, desk, None, &project.effects);
            if let Some(clip) = clip {
                let _id = ui.push_id("clip");
                ui.separator();
                heading(ui, &format!("On {}", clip.name));
                self.stack(ui, desk, Some(&clip.name), &clip.effects);
            }
        });
    }

    fn stack(&mut self, ui: &Ui, desk: &mut Desk, owner: Option<&Name>, effects: &[Effect]) {
        let name = if owner.is_some() { "Add to the clip" } else { "Add an effect" };
        if Button::new(name).icon(Icon::Plus).tip("Effects are applied from the top down.").show(ui) {
            desk.prompt = Some(Prompt::Effect(owner.cloned()));
        }
        for (edge, name, help) in [
            (Edge::Start, "Fade in", "From black, over the first second."),
            (Edge::End, "Fade out", "To black and to silence, over the last second."),
        ] {
            if owner.is_none()
                && Button::new(name).tip(help).enabled(desk.editor.timeline().frames().count() > 1).beside(ui)
            {
                desk.edit(Edit::Effects(None, EffectEdit::Fade(edge)));
            }
        }
        for (place, effect) in effects.iter().enumerate() {
            let (_id, key) = (ui.push_id(effect.name.as_str()), (owner.cloned(), effect.name.clone()));
            if let Some(edit) = self.header(ui, desk, owner, effects, place) {
                desk.edit(Edit::Effects(owner.cloned(), edit));
            }
            for index in (0..effect.params.len()).filter(|_| !self.folded.contains(&key) && !effect.bypassed)
            {
                row(ui, desk, &owner.map_or(effect.param(index), |name| effect.param(index).in_clip(name)));
            }
        }
    }

    /// With a picture of the frame as it is after this effect.
    fn header(
        &mut self,
        ui: &Ui,
        desk: &mut Desk,
        owner: Option<&Name>,
        effects: &[Effect],
        place: usize,
    ) -> Option<EffectEdit> {
        let (effect, pen, mut edit) = (&effects[place], Pen(ui), None);
        let key = (owner.cloned(), effect.name.clone());
        let whole =
            Rect::from_min_size(ui.cursor_screen_pos().into(), vec2(ui.content_region_avail()[0], HEADER));
        pen.fill(whole, theme::WELL, 4.0);
        if blank_button(ui, "header", vec2(whole.width() - 46.0, HEADER)) {
            crate::studio::isolation::toggle(&mut self.folded, key);
        }
        mark(ui, format_args!("Effect {}", effect.name));
        tip(ui, &format!("{}\nClick to fold it, or drag it to another place.", effect.kind.description()));
        let size = desk.editor.project().canvas.size;
        let picture = Rect::from_min_size(
            whole.min + vec2(2.0, 2.0),
            vec2((34.0 * size.width as f32 / size.height as f32).clamp(18.0, 70.0).round(), 34.0),
        );
        if ui.is_item_visible() {
            let subject = preview(desk, owner, self.frame, effects[..=place].to_vec());
            Tiles::draw(ui, picture, |size| {
                desk.thumbnails.picture(("effect", owner, &effect.name), subject, size)
            });
        }
        let color = if effect.bypassed { theme::DIM } else { theme::TEXT };
        pen.text_in(last(ui).with_min_x(picture.max.x + 8.0), color, &title(effect.name.as_str()));
        if let Some(_dragging) = ui.drag_drop_source_config(PAYLOAD).begin_payload((owner.is_some(), place)) {
            ui.text(title(effect.name.as_str()));
        }
        let dropped = ui.drag_drop_target().and_then(|target| {
            target.accept_payload::<(bool, usize), _>(PAYLOAD, DragDropFlags::empty())?.ok()
        });
        if let Some((_, from)) =
            dropped.map(|payload| payload.data).filter(|(of_clip, _)| *of_clip == owner.is_some())
        {
            edit = Some(EffectEdit::MoveTo(from, place));
        }
        context_menu(ui, "menu", || {
            let choices = [
                ("Move up", EffectEdit::MoveTo(place, place.saturating_sub(1))),
                ("Move down", EffectEdit::MoveTo(place, place + 1)),
                ("Duplicate", EffectEdit::Duplicate(place)),
                ("Reset", EffectEdit::Reset(place)),
                ("Remove", EffectEdit::Remove(place)),
            ];
            choices
                .into_iter()
                .filter(|(name, _)| item(ui, name))
                .for_each(|(_, chosen)| edit = Some(chosen));
        });
        let buttons = [
            (
                if effect.bypassed { Icon::EyeOff } else { Icon::Eye },
                "Switch it off or on",
                EffectEdit::Bypass(place, !effect.bypassed),
            ),
            (Icon::X, "Remove the effect", EffectEdit::Remove(place)),
        ];
        for ((icon, name, own), x) in buttons.into_iter().zip([44.0, 22.0]) {
            ui.set_cursor_screen_pos([whole.max.x - x, whole.center().y - ui.frame_height() / 2.0]);
            edit = row_button(ui, icon, name, theme::DIM).then_some(own).or(edit);
            mark(ui, format_args!("{name}: {}", effect.name));
        }
        ui.set_cursor_screen_pos([whole.min.x, whole.max.y]);
        ui.dummy([0.0, 0.0]);
        edit
    }
}
