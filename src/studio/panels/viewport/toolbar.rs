//! The viewport's buttons: those above the picture, and those that come and go over it.

use emath::Align2;
use imgui::Ui;

use super::Viewport;
use super::frame_layout::Navigation;
use super::tool::Tool;
use crate::studio::action::Action;

use crate::studio::desk::Desk;
use crate::studio::panels::action_button;
use crate::studio::panels::inspector::{describe, effect_color, side_switch};
use crate::studio::widgets::{Button, Icon, Pen, last, switch};

impl Viewport {
    pub(super) fn toolbar(&mut self, ui: &Ui, desk: &mut Desk) {
        if !desk.editor.project().canvas.projection.is_flat() {
            let help = "Show the picture without its projection, to use the triangles and the other tools.";
            self.is_flat ^= Button::new("Flat").tip(help).on(self.is_flat).show(ui);
            ui.same_line_with_spacing(0.0, 10.0);
        } else {
            self.is_flat = false;
        }
        let is_flat = self.projection(desk).is_flat();
        let tools = match is_flat {
            true => Tool::all(desk.editor.genome(), !desk.editor.project().clips.is_empty()),
            false => Tool::of_projection(desk.editor.genome()),
        };
        self.tool = tools.iter().find(|(tool, ..)| *tool == self.tool).unwrap_or(&tools[0]).0;
        switch(ui, &mut self.tool, &tools);
        let has_triangles = is_flat && desk.editor.genome().scene.is_flame();
        ui.same_line_with_spacing(0.0, 10.0);
        if has_triangles {
            side_switch(ui, desk);
            ui.same_line_with_spacing(0.0, 10.0);
            let help = "Snap to tenths and to 15 degrees. Holding Ctrl does the opposite";
            action_button(ui, desk, Button::only_icon(Icon::Magnet, "Snap"), Action::Snap, help);
            ui.same_line_with_spacing(0.0, 2.0);
        } else if self.tool == Tool::Orbit {
            let help = "Save the orbit that was clicked, as CSV";
            action_button(ui, desk, Button::only_icon(Icon::Save, "Save the orbit"), Action::SaveOrbit, help);
            ui.same_line_with_spacing(0.0, 2.0);
        }
        if is_flat {
            action_button(ui, desk, Button::only_icon(Icon::Grid3x3, "Grid"), Action::Grid, "Show a grid");
            ui.same_line_with_spacing(0.0, 2.0);
        }
        let help = Action::FitView.explained("Fit the frame to the viewport");
        if Button::only_icon(Icon::Maximize, "Fit the frame")
            .tip(&help)
            .enabled(self.navigation != Navigation::FIT)
            .show(ui)
        {
            self.fit();
        }
        ui.same_line_with_spacing(0.0, 2.0);
        if has_triangles && Button::only_icon(Icon::Triangle, "Zoom out to all the triangles").show(ui) {
            self.fit_triangles(ui, desk);
        }
        ui.same_line();
        ui.dummy([ui.content_region_avail()[0].max(0.0), ui.frame_height()]);
        let target = desk.editor.target(None);
        let text = describe(&desk.editor, target);
        // Where there is no room, the inspector says the same.
        if ui.calc_text_size(&text)[0] <= last(ui).width() && desk.editor.genome().scene.has_camera() {
            Pen(ui).text(last(ui).right_center(), Align2::RIGHT_CENTER, effect_color(target), &text);
        }
    }

    /// They lie over the picture, so that it stays where it is.
    pub(super) fn offers(&self, ui: &Ui, desk: &mut Desk) {
        let project = desk.editor.project().clone();
        let is_still = match desk.chosen_clip() {
            Some(clip) => clip.is_still(),
            None => project.is_still() && desk.editor.genome().scene.has_camera(),
        };
        let offers = if desk.editor.has_trial() {
            vec![
                (
                    Button::new("Keep as a key").primary(),
                    Action::SetKey,
                    "Your changes here are only tried out. Key them to keep them",
                ),
                (Button::new("Drop"), Action::DropTrial, "Go back to what the keys give here."),
            ]
        } else if is_still && desk.takes.is_none() && !desk.is_searching() {
            let help = "Search for motions that keep its look, and loop without a seam.";
            vec![(
                Button::new(if project.is_piece() { "Set it moving" } else { "Make it loop" })
                    .icon(Icon::Repeat)
                    .primary(),
                Action::MakeLoop,
                help,
            )]
        } else {
            Vec::new()
        };
        let width = |offers: &[(Button, Action, &str)]| {
            offers.iter().map(|(button, ..)| button.width(ui) + 6.0).sum::<f32>()
        };
        let back = desk.editor.entered().map(|_| {
            (Button::new("Back to the piece").icon(Icon::ArrowLeft), Action::LeaveClip, "Escape does so too.")
        });
        for (name, left, offers) in [
            ("offers", self.place.max.x - width(&offers), offers),
            ("back", self.place.min.x + 6.0, Vec::from_iter(back)),
        ] {
            if !offers.is_empty() {
                ui.set_cursor_screen_pos([left, self.place.min.y + 6.0]);
                ui.child_window(name).size([width(&offers), ui.frame_height()]).build(|| {
                    for (button, action, help) in offers {
                        action_button(ui, desk, button, action, help);
                        ui.same_line();
                    }
                });
            }
        }
    }
}
