//! The picture, with the output frame and the xforms' triangles or a formula fractal's tools over it.

mod camera;
mod explorer;
mod frame_layout;
mod grid;
mod layer;
mod pendulum;
mod plane;
mod playback;
mod space;
mod tool;
mod toolbar;
mod triangles;

use std::sync::Arc;

use emath::{Align2, Rect, Vec2, vec2};
use imgui::{MouseButton, Ui};

use self::camera::Motion;
use self::explorer::Explorer;
use self::frame_layout::{FrameLayout, Navigation};
use self::layer::Layer;
use self::plane::Plane;
use self::tool::Tool;
use self::triangles::{Grab, Triangle};
use super::inspector::xform_menu;
use super::thumbnail::dropped_thumbnail;
use crate::render::View;
use crate::scene::{Affine, Projection, Xform};
use crate::studio::desk::Desk;
use crate::studio::document::Landing;
use crate::studio::pictures::Picture;
use crate::studio::widgets::{Pen, canvas, command_held, is_right_clicked, mouse};
use crate::studio::work::{CachedFrame, Preview, Shot};
use crate::studio::{probe, theme};

pub(crate) struct Viewport {
    pub preview: Preview,
    tool: Tool,
    /// Whether the user has asked to see a projected canvas flat.
    is_flat: bool,
    navigation: Navigation,
    grab: Option<Grab>,
    explorer: Explorer,
    place: Rect,
    /// The frame at the playhead if it is cached, and the texture of the last that was.
    cached: Option<Arc<CachedFrame>>,
    cached_picture: Option<Picture>,
    is_playing: bool,
}

impl Viewport {
    pub fn new(preview: Preview) -> Self {
        let place = Rect::from_min_size(emath::Pos2::ZERO, vec2(640.0, 400.0));
        Self {
            preview,
            tool: Tool::Xforms,
            is_flat: false,
            navigation: Navigation::FIT,
            grab: None,
            explorer: Explorer::default(),
            place,
            cached: None,
            cached_picture: None,
            is_playing: false,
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
        let (playing, cached) = (desk.transport.is_playing(), self.cached_picture());
        let plays_cached = playing && cached.is_some();
        if !plays_cached {
            self.preview.want(Shot {
                composition: desk.shown(),
                frame: desk.editor.frame(),
                size: layout.size,
                view: View { is_flat: self.is_flat, ..layout.view },
                playing,
                interval: ui.io().delta_time.into(),
                threads: desk.threads,
            });
        }
        pen.clipped(layout.place, || {
            match self.preview.picture.filter(|_| !plays_cached) {
                Some(picture) => pen.picture(layout.place, picture, 0.0),
                None => pen.fill(layout.place, theme::VOID, 0.0),
            }
            if let Some(picture) = cached {
                pen.turned_picture(layout.frame(), picture);
            }
            mark_frame(
                pen,
                layout,
                if self.tool == Tool::Camera { theme::KEY } else { theme::faded(theme::DIM, 0.7) },
            );
            if self.projection(desk).is_flat() {
                self.draw_on_plane(ui, desk, layout);
            }
            if let Some(failure) = &self.preview.failure {
                let band = Rect::from_center_size(layout.place.center(), vec2(layout.place.width(), 32.0));
                pen.fill(band, theme::VOID, 0.0);
                pen.text_in(band.shrink(8.0), theme::ERROR, failure);
            }
            if let Some(text) = desk.isolation.describe(desk.editor.project()) {
                pen.text(
                    layout.place.left_bottom() + vec2(8.0, -6.0),
                    Align2::LEFT_BOTTOM,
                    theme::KEY,
                    &text,
                );
            }
            take_thumbnail(ui, desk, layout);
        });
        if let Some(xform) = desk.chosen(desk.editor.genome()).cloned() {
            ui.popup("xform", || xform_menu(ui, desk, &xform));
        }
        self.offers(ui, desk);
    }

    /// That of the picture on the screen.
    fn projection(&self, desk: &Desk) -> Projection {
        if self.is_flat { Projection::FLAT } else { desk.editor.project().canvas.projection }
    }

    /// What lies over a flat picture.
    fn draw_on_plane(&mut self, ui: &Ui, desk: &mut Desk, layout: FrameLayout) {
        let (genome, pen, playing) = (desk.editor.seen(), Pen(ui), desk.transport.is_playing());
        if desk.settings.grid {
            grid::draw(pen, &genome, layout);
        }
        if let Some(layer) = Layer::chosen(desk, layout).filter(|_| self.tool == Tool::Layer) {
            layer.draw(pen);
        }
        // With the mouse elsewhere, a picture that plays is seen undisturbed.
        if self.tool == Tool::Xforms && (!playing || ui.is_item_hovered() || ui.is_item_active()) {
            self.draw_triangles(ui, desk, layout);
        }
        let plane = Plane::new(&genome, layout);
        desk.figures.iter().for_each(|figure| plane.draw(pen, figure));
        self.explorer.draw(ui, desk, self.tool, &plane, layout);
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
        let (layout, projection) = (self.layout(ui, desk), self.projection(desk));
        let has_triangles = self.tool == Tool::Xforms && projection.is_flat();
        if has_triangles && ui.is_item_clicked() {
            let (triangles, screen_from_world) = Self::triangles(desk, layout);
            if let Some((triangle, handle)) = Triangle::hit(&triangles, mouse(ui)) {
                self.grab =
                    Some(Grab::new(&desk.editor, triangle, handle, desk.side, mouse(ui), screen_from_world));
                desk.xform = Some(triangle.id.clone());
                desk.transport.pause();
            }
        }
        if has_triangles
            && is_right_clicked(ui)
            && let Some((triangle, _)) = Triangle::hit(&Self::triangles(desk, layout).0, mouse(ui))
        {
            desk.xform = Some(triangle.id.clone());
            ui.open_popup("xform");
        }
        match (self.tool, Layer::chosen(desk, layout)) {
            _ if ui.is_mouse_down(MouseButton::Middle) => {}
            (Tool::Space, _) => return space::take_mouse(ui, desk, layout, projection.is_flat()),
            (Tool::Layer, Some(layer)) => return layer.take_mouse(ui, desk),
            (Tool::Layer, None) if ui.is_item_clicked() => {
                desk.notices.say("First click a clip on the timeline.")
            }
            _ => {}
        }
        if let Some(grab) = &mut self.grab {
            if ui.is_mouse_dragging_with_threshold(MouseButton::Left, 2.0) {
                grab.drag(desk, mouse(ui), desk.settings.snap != command_held(ui));
            }
            self.grab.take_if(|_| !ui.is_item_active());
            return;
        }
        if projection.is_flat() {
            self.explorer.take_mouse(ui, desk, self.tool, layout);
        }
        let edits_camera =
            !matches!(self.tool, Tool::Xforms | Tool::Layer) && !ui.is_mouse_down(MouseButton::Middle);
        let middle = layout.frame()[0].lerp(layout.frame()[2], 0.5);
        match Motion::of_mouse(ui, desk.scroll, middle) {
            // The other tools have their own use for the buttons.
            Some(_) if edits_camera && self.tool != Tool::Camera && ui.is_item_active() => {}
            Some(motion) if edits_camera => motion.move_camera(desk, layout.screen_from_canvas(), projection),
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
            let corner = layout.place.right_bottom() - vec2(8.0, 5.0);
            Pen(ui).text(corner, Align2::RIGHT_BOTTOM, theme::TEXT, &format!("{} {id}", handle.verb()));
        }
    }
}

/// The last control is the picture.
fn take_thumbnail(ui: &Ui, desk: &mut Desk, layout: FrameLayout) {
    let Some((thumbnail, is_delivered)) = dropped_thumbnail(ui) else { return };
    Pen(ui).outline(&layout.frame(), theme::KEY, 2.0);
    Pen(ui).caption(layout.place.center_top() + vec2(0.0, 8.0), Align2::CENTER_TOP, "Add it as a layer");
    if is_delivered {
        let sources = desk.clip_sources(thumbnail);
        desk.add_clips(sources, Landing::Layer);
    }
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
