//! The picture, with the output frame and the xforms' triangles or a formula fractal's tools over it.

mod camera;
mod explorer;
mod frame_layout;
mod pendulum;
mod plane;
mod tool;
mod triangles;

use std::sync::Arc;

use emath::{Align2, Rect, Vec2, vec2};
use imgui::{MouseButton, Ui};

use self::camera::Motion;
use self::explorer::Explorer;
use self::frame_layout::{FrameLayout, Navigation};
use self::plane::Plane;
use self::tool::Tool;
use self::triangles::{Grab, Triangle};
use super::inspector::{describe, effect_color, side_switch};
use crate::scene::{Affine, Param, Xform, XformId, XformParam};
use crate::studio::action::Action;
use crate::studio::desk::Desk;
use crate::studio::widgets::{Button, Icon, Pen, canvas, command_held, last, mouse, switch};
use crate::studio::work::{Preview, Shot};
use crate::studio::{probe, theme};
use crate::timeline::{Composition, Project};

pub(crate) struct Viewport {
    pub preview: Preview,
    tool: Tool,
    navigation: Navigation,
    grab: Option<Grab>,
    explorer: Explorer,
    place: Rect,
    /// A composition, an xform, and the composition with only that xform showing.
    solo: Option<(Arc<Composition>, XformId, Arc<Composition>)>,
}

impl Viewport {
    pub fn new(preview: Preview) -> Self {
        let place = Rect::from_min_size(emath::Pos2::ZERO, vec2(640.0, 400.0));
        Self {
            preview,
            tool: Tool::Xforms,
            navigation: Navigation::FIT,
            grab: None,
            explorer: Explorer::default(),
            place,
            solo: None,
        }
    }

    pub fn fit(&mut self) {
        self.navigation = Navigation::FIT;
        self.explorer = Explorer::default();
    }

    /// Whether it moves by itself.
    pub fn is_animated(&self) -> bool {
        self.explorer.swing.is_some()
    }

    pub fn switch_tool(&mut self) {
        self.tool = if self.tool == Tool::Camera { Tool::Xforms } else { Tool::Camera };
    }

    pub fn place(&self) -> Rect {
        self.place
    }

    pub fn show(&mut self, ui: &Ui, desk: &mut Desk) {
        self.toolbar(ui, desk);
        self.place = canvas(ui, "Picture", ui.content_region_avail().into());
        self.take_mouse(ui, desk);
        let (layout, pen) = (self.layout(ui, desk), Pen(ui));
        let composition = self.composition(desk);
        let (frame, playing) = (desk.editor.frame(), desk.transport.is_playing());
        self.preview.want(Shot {
            composition,
            frame,
            size: layout.size,
            view: layout.view,
            playing,
            interval: ui.io().delta_time.into(),
            threads: desk.threads,
        });
        pen.clipped(layout.place, || {
            match self.preview.picture {
                Some(picture) => pen.picture(layout.place, picture, 0.0),
                None => pen.fill(layout.place, theme::VOID, 0.0),
            }
            mark_frame(
                pen,
                layout,
                if self.tool == Tool::Camera { theme::KEY } else { theme::faded(theme::DIM, 0.7) },
            );
            // With the mouse elsewhere, a picture that plays is seen undisturbed.
            if self.tool == Tool::Xforms && (!playing || ui.is_item_hovered() || ui.is_item_active()) {
                self.draw_triangles(ui, desk, layout);
            }
            let genome = desk.editor.seen();
            let plane = Plane::new(&genome, layout);
            desk.figures.iter().for_each(|figure| plane.draw(pen, figure));
            self.explorer.draw(ui, desk, self.tool, &plane, layout);
            if let Some(failure) = &self.preview.failure {
                let band = Rect::from_center_size(layout.place.center(), vec2(layout.place.width(), 32.0));
                pen.fill(band, theme::VOID, 0.0);
                pen.text_in(band.shrink(8.0), theme::ERROR, failure);
            }
            if let Some(id) = &desk.solo {
                pen.text(
                    layout.place.left_bottom() + vec2(8.0, -6.0),
                    Align2::LEFT_BOTTOM,
                    theme::KEY,
                    &format!("Solo: {id}"),
                );
            }
        });
        self.offers(ui, desk);
    }

    fn toolbar(&mut self, ui: &Ui, desk: &mut Desk) {
        let tools = Tool::all(desk.editor.genome());
        self.tool = tools.iter().find(|(tool, ..)| *tool == self.tool).unwrap_or(&tools[0]).0;
        switch(ui, &mut self.tool, &tools);
        let is_flame = desk.editor.genome().scene.is_flame();
        if is_flame {
            ui.same_line_with_spacing(0.0, 12.0);
            side_switch(ui, desk);
            ui.same_line_with_spacing(0.0, 12.0);
            let help =
                Action::Snap.explained("Snap to tenths and to 15 degrees. Holding Ctrl does the opposite");
            desk.settings.snap ^=
                Button::only_icon(Icon::Magnet, "Snap").tip(&help).on(desk.settings.snap).show(ui);
        } else if self.tool == Tool::Orbit {
            let save = Button::only_icon(Icon::Save, "Save the orbit")
                .tip("Save the orbit that was clicked, as CSV.");
            desk.actions.extend(save.enabled(desk.orbit.is_some()).beside(ui).then_some(Action::SaveOrbit));
        }
        let help = Action::FitView.explained("Fit the frame to the viewport");
        if Button::only_icon(Icon::Maximize, "Fit the frame")
            .tip(&help)
            .enabled(self.navigation != Navigation::FIT)
            .beside(ui)
        {
            self.fit();
        }
        if is_flame && Button::only_icon(Icon::Triangle, "Zoom out to all the triangles").beside(ui) {
            self.fit_triangles(ui, desk);
        }
        ui.same_line();
        ui.dummy([ui.content_region_avail()[0].max(0.0), ui.frame_height()]);
        let effect = desk.editor.effect(None);
        let text = describe(&desk.editor, effect);
        // Where there is no room, the inspector says the same.
        if ui.calc_text_size(&text)[0] <= last(ui).width() {
            Pen(ui).text(last(ui).right_center(), Align2::RIGHT_CENTER, effect_color(effect), &text);
        }
    }

    /// The buttons that come and go. They lie over the picture, so that it stays where it is.
    fn offers(&self, ui: &Ui, desk: &mut Desk) {
        let offers = match (
            desk.editor.has_trial(),
            desk.editor.project().is_still() && desk.editor.genome().scene.has_camera(),
        ) {
            (true, _) => vec![
                (
                    Button::new("Keep as a key").primary(),
                    Action::SetKey,
                    "Your changes here are only tried out. Key them to keep them",
                ),
                (Button::new("Drop"), Action::DropTrial, "Go back to what the keys give here."),
            ],
            (false, true) if desk.search.is_some() => {
                vec![(
                    Button::new("Stop searching").on(true),
                    Action::Escape,
                    "It is trying motions, and judging how they look",
                )]
            }
            (false, true) => vec![(
                Button::new("Make it loop").icon(Icon::Repeat).primary(),
                Action::MakeLoop,
                "Search for a motion that keeps its look, and loops without a seam.",
            )],
            (false, false) => return,
        };
        let width: f32 = offers.iter().map(|(button, ..)| button.width(ui) + 6.0).sum();
        ui.set_cursor_screen_pos([self.place.max.x - width, self.place.min.y + 6.0]);
        ui.child_window("offers").size([width, ui.frame_height()]).build(|| {
            for (button, action, help) in offers {
                if button.tip(&action.explained(help)).show(ui) {
                    desk.actions.push(action);
                }
                ui.same_line();
            }
        });
    }

    fn fit_triangles(&mut self, ui: &Ui, desk: &Desk) {
        self.fit();
        let (triangles, _) = Self::triangles(desk, self.layout(ui, desk));
        let corners = triangles.iter().flat_map(|triangle| triangle.corners);
        let reach = corners
            .map(|corner| ((corner - self.place.center()).abs() / self.place.size()).max_elem())
            .fold(0.0, f32::max);
        self.navigation.change_about(Vec2::ZERO, f64::from(0.42 / reach).min(1.0), 0.0);
    }

    fn layout(&self, ui: &Ui, desk: &Desk) -> FrameLayout {
        FrameLayout::new(
            self.place,
            ui.io().display_framebuffer_scale[0],
            desk.editor.project().canvas.size,
            self.navigation,
        )
    }

    /// The triangles, and the map that puts them on the screen.
    fn triangles(desk: &Desk, layout: FrameLayout) -> (Vec<Triangle>, Affine) {
        let genome = desk.editor.seen();
        let screen_from_world = layout.screen_from_canvas().after(genome.camera.canvas_from_world());
        let of = |chosen: &Xform| Triangle::all(&genome, desk.side, &chosen.id, screen_from_world);
        let mut triangles = desk.chosen(&genome).map(of).unwrap_or_default();
        // A morph has further xforms of its own, such as those that spell out a symmetry.
        let keys = &desk.editor.with_trial().timeline.keys;
        triangles.retain(|triangle| keys.iter().any(|key| key.genome.xform(&triangle.id).is_some()));
        (triangles, screen_from_world)
    }

    /// The last control is the picture.
    fn take_mouse(&mut self, ui: &Ui, desk: &mut Desk) {
        let layout = self.layout(ui, desk);
        if self.tool == Tool::Xforms && ui.is_item_clicked() {
            let (triangles, screen_from_world) = Self::triangles(desk, layout);
            if let Some((triangle, handle)) = Triangle::hit(&triangles, mouse(ui)) {
                self.grab =
                    Some(Grab::new(&desk.editor, triangle, handle, desk.side, mouse(ui), screen_from_world));
                desk.xform = Some(triangle.id.clone());
                desk.transport.pause();
            }
        }
        if let Some(grab) = &mut self.grab {
            if ui.is_mouse_dragging_with_threshold(MouseButton::Left, 2.0) {
                grab.drag(&mut desk.editor, mouse(ui), desk.settings.snap != command_held(ui));
            }
            self.grab.take_if(|_| !ui.is_item_active());
            return;
        }
        self.explorer.take_mouse(ui, desk, self.tool, layout);
        let edits_camera = self.tool != Tool::Xforms && !ui.is_mouse_down(MouseButton::Middle);
        let middle = layout.frame()[0].lerp(layout.frame()[2], 0.5);
        match Motion::of_mouse(ui, middle) {
            // The other tools have their own use for the buttons.
            Some(_) if edits_camera && self.tool != Tool::Camera && ui.is_item_active() => {}
            Some(motion) if edits_camera => motion.move_camera(&mut desk.editor, layout.screen_from_canvas()),
            Some(motion) => {
                self.navigation.pan += motion.pan;
                self.navigation.change_about(
                    motion.pivot - layout.place.center(),
                    motion.zoom,
                    motion.degrees,
                );
            }
            None => {}
        }
    }

    fn draw_triangles(&self, ui: &Ui, desk: &Desk, layout: FrameLayout) {
        let (triangles, _) = Self::triangles(desk, layout);
        let hovered =
            Triangle::hit(&triangles, mouse(ui)).filter(|_| ui.is_item_hovered() && !ui.is_item_active());
        let lit = self
            .grab
            .as_ref()
            .map(|grab| (&grab.id, grab.handle))
            .or(hovered.map(|(triangle, handle)| (&triangle.id, handle)));
        for (index, triangle) in triangles.iter().enumerate() {
            triangle.draw(
                ui,
                index + 1 == triangles.len(),
                lit.filter(|(id, _)| **id == triangle.id).map(|(_, handle)| handle),
            );
        }
        if let Some((id, handle)) = lit {
            ui.set_mouse_cursor(Some(handle.cursor()));
            let corner = layout.place.left_top() + vec2(8.0, 5.0);
            Pen(ui).text(corner, Align2::LEFT_TOP, theme::TEXT, &format!("{} {id}", handle.verb()));
        }
    }

    fn composition(&mut self, desk: &mut Desk) -> Arc<Composition> {
        let whole = desk.editor.composition();
        desk.solo.take_if(|id| whole.timeline().keys.iter().all(|key| key.genome.position(id).is_none()));
        let Some(id) = &desk.solo else { return whole.clone() };
        self.solo.take_if(|(source, shown, _)| !Arc::ptr_eq(source, whole) || shown != id);
        self.solo.get_or_insert_with(|| (whole.clone(), id.clone(), Arc::new(alone(whole, id)))).2.clone()
    }
}

/// The other xforms still take part, but their points are not seen.
fn alone(whole: &Composition, id: &XformId) -> Composition {
    let mut project = Project::clone(whole.project());
    let timeline = &mut project.timeline;
    for key in &mut timeline.keys {
        key.genome = key.genome.clone().with_symmetry_applied();
        key.genome.xforms_mut().iter_mut().for_each(|xform| xform.opacity = f64::from(xform.id == *id));
    }
    let is_opacity =
        |param: &Param| matches!(param, Param::Xform(_, XformParam::Field(field)) if field.path == "opacity");
    timeline.retain_driven(|param| !is_opacity(param));
    Composition::new(project.into())
}

/// Dims what is outside the frame, and draws a line just outside it.
fn mark_frame(pen: Pen, layout: FrameLayout, color: theme::Color) {
    let corners = layout.frame();
    let along = |side: usize| (corners[(side + 1) % 4] - corners[side % 4]).normalized();
    let far = layout.place.size().length()
        + corners.iter().map(|corner| corner.distance(layout.place.center())).fold(0.0, f32::max);
    let outside = [0, 1, 2, 3].map(|side| corners[side] + along(side + 3) - along(side));
    for (side, start) in outside.into_iter().enumerate() {
        let (ahead, out) = (far * 2.0 * along(side), far * along(side + 3));
        pen.shape(&[start, start + ahead, start + ahead + out, start + out], theme::faded(theme::WELL, 0.72));
    }
    pen.outline(&outside.map(|corner| corner - Vec2::splat(0.5)), color, 1.0);
    probe::mark("Frame", Rect::from_points(&corners));
}
