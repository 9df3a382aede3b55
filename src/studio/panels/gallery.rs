//! The examples, to start from.

use std::collections::HashMap;

use imgui::Ui;

use super::thumbnail;
use crate::formats::Example;
use crate::scene::{Canvas, Size};
use crate::studio::action::Action;
use crate::studio::desk::{Desk, Leave};
use crate::studio::placing::Thumbnail;
use crate::studio::widgets::{Button, Icon, Tiles, context_menu, mark, section, tip, title};
use crate::timeline::Project;

pub(super) const ASPECT: f32 = 0.625;

/// A canvas of a tile's shape that shows all that `canvas` does.
pub(super) fn around(canvas: Canvas) -> Canvas {
    let [width, height] = [canvas.size.width, canvas.size.height].map(f64::from);
    Canvas { size: Size::nearest(width.max(height / f64::from(ASPECT)), height), ..canvas }
}

/// The examples as stills. Each is read when its tile first comes into view.
#[derive(Default)]
pub(crate) struct Gallery(HashMap<&'static str, Project>);

impl Gallery {
    pub fn show(&mut self, ui: &Ui, desk: &mut Desk) {
        if Button::new("Open a file")
            .icon(Icon::FolderOpen)
            .tip(&Action::Open.explained("A project, or flames from another editor"))
            .show(ui)
        {
            desk.actions.push(Action::Open);
        }
        if Button::new("New")
            .icon(Icon::Plus)
            .tip(&Action::New.explained("Start from three plain xforms"))
            .beside(ui)
        {
            desk.actions.push(Action::New);
        }
        ui.child_window("examples").build(|| {
            for (name, has_fractal) in [("Flames", false), ("Formula fractals", true)] {
                let _id = ui.push_id(name);
                if section(ui, name, true) {
                    self.tiles(
                        ui,
                        desk,
                        Example::ALL.iter().filter(|example| example.is_fractal() == has_fractal),
                    );
                }
            }
        });
    }

    fn tiles(&mut self, ui: &Ui, desk: &mut Desk, examples: impl Iterator<Item = &'static Example>) {
        let mut tiles = Tiles::new(ui, (ui.content_region_avail()[0] / 2.3).max(96.0), ASPECT);
        let mut chosen = None;
        for example in examples {
            let is_open = desk.file.path.is_none() && desk.file.name == example.name;
            let picture = |size| {
                let still = self.0.entry(example.name).or_insert_with(|| example.project().first_picture());
                desk.thumbnails.get(example.name, &still.timeline.keys[0].genome, around(still.canvas), size)
            };
            if tiles.add(&title(&example.name.replace('-', " ")), is_open, picture) {
                chosen = Some(example);
            }
            mark(ui, format_args!("Example {}", example.name));
            tip(ui, &example.summary());
            thumbnail::drag_source(ui, Thumbnail::Example(example), |_| desk.thumbnails.known(example.name));
            context_menu(ui, example.name, || thumbnail::menu(ui, desk, Thumbnail::Example(example)));
        }
        if let Some(example) = chosen {
            desk.leaving = Some(Leave::Example(example));
        }
    }
}
