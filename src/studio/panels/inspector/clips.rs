//! The numbers of a project's clips and effects.

use imgui::Ui;

use super::row::row;
use crate::scene::{Effect, Param, Placement, Scene};
use crate::studio::desk::Desk;
use crate::studio::theme;
use crate::studio::widgets::{note, section, title};

/// For a project whose own scene has no xforms or formula to edit.
pub(crate) fn clips(ui: &Ui, desk: &mut Desk) {
    let (project, time) = (desk.editor.with_trial().clone(), desk.editor.time());
    ui.child_window("clips").build(|| {
        match &desk.editor.genome().scene {
            Scene::Image(image) => {
                note(ui, theme::DIM, &format!("An image: {}", image.bitmap.file.path.display()))
            }
            Scene::Color(_) => {
                Scene::COLOR_FIELDS.iter().for_each(|field| row(ui, desk, &Param::Color(field)))
            }
            _ => note(
                ui,
                theme::DIM,
                "The clips at the playhead. Their times and scenes are set in the project's file.",
            ),
        }
        let playing: Vec<usize> = project.clips.playing(time).flatten().collect();
        for clip in playing.into_iter().rev().map(|index| &project.clips[index]) {
            let (within, _id) =
                (|param| Param::Clip(clip.name.clone(), Box::new(param)), ui.push_id(clip.name.as_str()));
            if section(ui, clip.name.as_str(), true) {
                note(
                    ui,
                    theme::KEY,
                    &format!("Row {}, from frame {:.0} to {:.0}", clip.row, clip.start, clip.end()),
                );
                Placement::FIELDS.iter().for_each(|field| row(ui, desk, &within(Param::Placement(field))));
                effects(ui, desk, &clip.effects, within);
            }
        }
    });
}

/// `within` gives a parameter as the project names it.
pub(super) fn effects(ui: &Ui, desk: &mut Desk, effects: &[Effect], within: impl Fn(Param) -> Param) {
    for effect in effects {
        let _id = ui.push_id(effect.name.as_str());
        note(ui, theme::TEXT, &title(&effect.name.as_str().replace('_', " ")));
        (0..effect.params.len()).for_each(|index| row(ui, desk, &within(effect.param(index))));
    }
}
