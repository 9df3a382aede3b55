//! Picks an effect by how the frame looks with it.

use imgui::Ui;

use super::browser::Purpose;
use crate::formula::EffectKind;
use crate::scene::{Effect, Name};
use crate::studio::desk::Desk;
use crate::studio::document::{Edit, EffectEdit};
use crate::studio::layout::Panel;
use crate::studio::panels::effect_preview;
use crate::studio::widgets::{Tiles, heading, mark, tip, title};

/// Gives whether it is done. A look-up table needs its file, and so sets `wanted`.
pub(super) fn pick_effect(
    ui: &Ui,
    desk: &mut Desk,
    owner: Option<&Name>,
    frame: u32,
    wanted: &mut Option<Purpose>,
) -> bool {
    let (project, [width, height]) = (desk.editor.whole().clone(), ui.io().display_size);
    let clip = owner.and_then(|name| project.clips.named(name.as_str()));
    let mut stack = clip.map_or(&project.effects, |clip| &clip.effects).clone();
    // In a fade to black, all would look alike.
    stack.retain(|effect| effect.kind.name() != "fade");
    heading(ui, &owner.map_or("Add an effect".to_owned(), |name| format!("Add an effect to {name}")));
    let aspect = (project.canvas.size.height as f32 / project.canvas.size.width as f32).clamp(0.4, 1.0);
    let (mut picked, across) = (None, (width - 60.0).min(640.0));
    let down = 3.0 * (across / 4.0 * aspect + ui.frame_height_with_spacing());
    ui.child_window("kinds").size([across, down.min(height - 120.0)]).build(|| {
        let mut tiles = Tiles::new(ui, across / 4.0 - 12.0, aspect);
        for kind in EffectKind::built_in() {
            let mut effect = Effect::new(Name::fixed("preview"), kind);
            effect.params = if kind.name() == "fade" { vec![0.6] } else { EffectEdit::first_numbers(kind) };
            let shown = stack.iter().cloned().chain((kind.name() != "lut").then_some(effect)).collect();
            let (subject, name) = (
                effect_preview(desk, owner, frame, shown),
                if kind.name() == "lut" { "LUT, from a file".into() } else { title(kind.name()) },
            );
            if tiles
                .add(&name, false, |size| desk.thumbnails.picture(("new effect", kind.name()), subject, size))
            {
                picked = Some(kind);
            }
            mark(ui, format_args!("New effect {}", kind.name()));
            tip(ui, kind.description());
        }
    });
    match picked {
        None => return false,
        Some(kind) if kind.name() == "lut" => *wanted = Some(Purpose::Lut(owner.cloned())),
        Some(kind) => _ = desk.edit(Edit::Effects(owner.cloned(), EffectEdit::Add(kind.clone(), None))),
    }
    desk.bring_forward = Some(Panel::EFFECTS);
    true
}
