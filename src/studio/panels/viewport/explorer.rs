//! The mouse on a formula fractal: zooming, orbits and the Julia inset.

use emath::{Align2, Pos2, Rect, vec2};
use imgui::{MouseButton, Ui};

use super::camera::aim;
use super::frame_layout::FrameLayout;
use super::pendulum::{Swing, draw_energy_limit, energy_limit};
use super::plane::{Plane, stroke};
use super::tool::Tool;
use crate::render::{Fate, Orbit, UNWATCHED};
use crate::scene::{Canvas, Constant, Exact, Field, Fractal, Genome, Kind, Param, Scene, Size};
use crate::studio::desk::Desk;
use crate::studio::document::{Edit, GenomeEdit};
use crate::studio::widgets::{Pen, mouse};
use crate::studio::{probe, theme};

/// An orbit is followed for no more steps than this, and drawn for fewer.
const STEPS: (f64, usize) = (5000.0, 400);
/// The inset shows this much of the plane across.
const INSET_SPAN: f64 = 4.2;
/// A shorter drag is a click.
const LEAST_DRAG: f32 = 5.0;

#[derive(Default)]
pub(super) struct Explorer {
    /// Where the rectangle that is being dragged began.
    corner: Option<Pos2>,
    /// The views to go back to, as centres and magnifications.
    trail: Vec<([Exact; 2], f64)>,
    /// The last orbit that was drawn, with its scene and its point.
    orbit: Option<(Genome, [Exact; 2], Orbit)>,
    pub swing: Option<Swing>,
    /// A pendulum's parameters, and the curve that they give.
    energy_limit: Option<(Vec<f64>, Vec<[f64; 2]>)>,
}

impl Explorer {
    /// The last control is the picture.
    pub fn take_mouse(&mut self, ui: &Ui, desk: &mut Desk, tool: Tool, layout: FrameLayout) {
        let genome = desk.editor.seen();
        let (Some(fractal), plane) = (genome.fractal(), Plane::new(&genome, layout)) else { return };
        match tool {
            Tool::Zoom => self.zoom(ui, desk, &plane, layout),
            Tool::Orbit if ui.is_item_clicked() => {
                desk.orbit = Some(plane.under(mouse(ui)));
                self.swing = Swing::new(&genome, &plane.under(mouse(ui)), ui.time());
            }
            Tool::Orbit if ui.is_item_clicked_with_button(MouseButton::Right) => {
                (desk.orbit, self.swing) = (None, None)
            }
            Tool::Julia => pick_constant(ui, desk, &plane, fractal, inset(layout)),
            _ => {}
        }
    }

    fn zoom(&mut self, ui: &Ui, desk: &mut Desk, plane: &Plane, layout: FrameLayout) {
        let (genome, magnification) = (plane.genome, plane.genome.camera.magnification());
        if ui.is_item_clicked() {
            self.corner = Some(mouse(ui));
            desk.transport.pause();
        } else if ui.is_item_clicked_with_button(MouseButton::Right) && self.corner.take().is_none() {
            let (centre, before) = self.trail.pop().unwrap_or((genome.centre(), magnification / 2.0));
            aim(desk, "Zoom back", genome.offset_of(&centre), before / magnification, 0.0);
        } else if let Some(corner) = self.corner.take_if(|_| !ui.is_mouse_down(MouseButton::Left))
            && corner.distance(mouse(ui)) >= LEAST_DRAG
        {
            let (chosen, [first, second, third, _]) = (Rect::from_two_pos(corner, mouse(ui)), layout.frame());
            let factor =
                (first.distance(second) / chosen.width()).min(second.distance(third) / chosen.height());
            self.trail.push((genome.centre(), magnification));
            aim(desk, "Zoom in", plane.offset(chosen.center()), factor.into(), 0.0);
        }
    }

    pub fn draw(&mut self, ui: &Ui, desk: &mut Desk, tool: Tool, plane: &Plane, layout: FrameLayout) {
        let (Some(fractal), pen) = (plane.genome.fractal(), Pen(ui)) else { return };
        let in_inset = tool == Tool::Julia && inset(layout).contains(mouse(ui));
        let hovered = (ui.is_item_hovered() && !in_inset).then(|| plane.under(mouse(ui)));
        self.swing
            .take_if(|_| tool != Tool::Orbit || desk.orbit.is_none() || fractal.spare_energy().is_none());
        match (tool, fractal.spare_energy()) {
            (Tool::Orbit, Some(spare_energy)) => {
                self.energy_limit.take_if(|(params, _)| *params != fractal.params);
                let (_, curve) = self
                    .energy_limit
                    .get_or_insert_with(|| (fractal.params.clone(), energy_limit(&spare_energy)));
                draw_energy_limit(pen, plane, curve);
                if let Some(swing) = &self.swing {
                    swing.draw(ui, inset(layout));
                }
            }
            (Tool::Orbit, None) => {
                if let Some(point) = hovered.as_ref().or(desk.orbit.as_ref()) {
                    self.draw_orbit(pen, plane, point, layout);
                }
            }
            (Tool::Julia, _) => draw_inset(ui, desk, plane.genome, hovered.as_ref(), inset(layout)),
            _ => {}
        }
        if let (Tool::Orbit, Some(point)) = (tool, &desk.orbit) {
            pen.ring(plane.spot(point), 5.0, theme::TEXT);
        }
        if let Some(chosen) = self.corner.map(|corner| Rect::from_two_pos(corner, mouse(ui))) {
            let corners = [
                chosen.left_top(),
                chosen.right_top(),
                chosen.right_bottom(),
                chosen.left_bottom(),
                chosen.left_top(),
            ];
            stroke(pen, corners.into(), theme::TEXT);
        }
        let zoom = plane.genome.camera.zoom;
        let zoom = if zoom < 1e4 { format!("{zoom:.2}") } else { format!("{zoom:.1e}") };
        let summary = format!("{} iterations, zoom {zoom}", fractal.iterations.round());
        pen.caption(layout.place.left_top() + vec2(6.0, 6.0), Align2::LEFT_TOP, &summary);
        if let Some([x, y]) = hovered.map(|point| point.map(|part| shortened(part.to_string()))) {
            pen.caption(
                layout.place.left_bottom() + vec2(6.0, -6.0),
                Align2::LEFT_BOTTOM,
                &format!("re {x}   im {y}"),
            );
            probe::mark(format_args!("Under the mouse: {x} {y}"), Rect::ZERO);
        }
    }

    fn draw_orbit(&mut self, pen: Pen, plane: &Plane, point: &[Exact; 2], layout: FrameLayout) {
        let mut genome = plane.genome.clone();
        genome.edit_fractal(|fractal| fractal.iterations = fractal.iterations.min(STEPS.0));
        let known = self.orbit.take().filter(|(scene, own, _)| (scene, own) == (&genome, point));
        self.orbit = known
            .or_else(|| Some((genome.clone(), point.clone(), Orbit::new(&genome, point, UNWATCHED).ok()??)));
        let Some((.., orbit)) = &self.orbit else { return };
        let steps = orbit.steps.len() - 1;
        let (color, words) = match orbit.fate {
            Fate::Escapes => (theme::ERROR, format!("Escapes after {steps} steps")),
            Fate::Converges => (theme::MODULATOR, format!("Converges in {steps} steps")),
            Fate::Stays => (theme::MODULATOR, format!("Stays for {steps} steps")),
        };
        let finite =
            orbit.steps.iter().take(STEPS.1).map(|[z, _]| *z).take_while(|z| z[0].hypot(z[1]) < 1e100);
        let spots: Vec<Pos2> = finite.map(|z| plane.rough_spot(z)).collect();
        stroke(pen, spots.clone(), color);
        spots.iter().for_each(|&spot| pen.dot(spot, 2.4, color));
        pen.caption(layout.place.right_bottom() - vec2(6.0, 6.0), Align2::RIGHT_BOTTOM, &words);
        probe::mark(words, Rect::ZERO);
    }
}

/// In a deep zoom only the last digits change.
fn shortened(digits: String) -> String {
    if digits.len() > 34 { format!("{}…{}", &digits[..12], &digits[digits.len() - 14..]) } else { digits }
}

fn inset(layout: FrameLayout) -> Rect {
    let width = (0.34 * layout.place.width()).min(0.6 * layout.place.height()).clamp(80.0, 400.0).round();
    Align2::RIGHT_BOTTOM
        .anchor_size(layout.place.right_bottom() - vec2(6.0, 6.0), vec2(width, (0.75 * width).round()))
}

/// The Julia set of a point of a Mandelbrot set, or the Mandelbrot set of a Julia set, on a canvas of this width.
fn twin(genome: &Genome, point: Option<&[Exact; 2]>, width: f64) -> Option<Genome> {
    let mut fractal = genome.fractal()?.twin()?;
    if let Some([x, y]) = &point {
        fractal.constant = Constant { x: x.nearest(), y: y.nearest() };
    }
    let mut twin = Genome { camera: Genome::default().camera, ..genome.clone() };
    twin.camera.scale = width / INSET_SPAN;
    twin.camera.x = if fractal.kind() == Kind::Julia { 0.0 } else { -0.5 };
    Some(Genome { scene: Scene::Fractal(Box::new(fractal)), ..twin })
}

fn pick_constant(ui: &Ui, desk: &mut Desk, plane: &Plane, fractal: &Fractal, inset: Rect) {
    let in_inset = inset
        .contains(mouse(ui) - emath::Vec2::from(ui.mouse_drag_delta_with_threshold(MouseButton::Left, 0.0)));
    if fractal.kind() == Kind::Mandelbrot && ui.is_item_clicked() && !in_inset {
        let width = desk.editor.project().canvas.size.width.into();
        if let Some(julia) = twin(plane.genome, Some(&plane.under(mouse(ui))), width) {
            desk.edit(GenomeEdit::Replace("Take the Julia set", Box::new(julia)));
        }
    } else if fractal.kind() == Kind::Julia
        && in_inset
        && ui.is_item_active()
        && ui.is_mouse_down(MouseButton::Left)
    {
        let Some(map) = twin(plane.genome, None, inset.width().into()) else { return };
        let pixels = inset.clamp(mouse(ui)) - inset.center();
        let point = map.point_at(map.offset_from_canvas().apply([pixels.x.into(), pixels.y.into()]));
        let params =
            ["constant.x", "constant.y"].into_iter().filter_map(|path| Field::find(Fractal::FIELDS, path));
        let values: Vec<_> = params.map(Param::Fractal).zip(point.map(|part| part.nearest())).collect();
        desk.edit(Edit::Values("Pick the constant".to_owned(), values));
    }
}

fn draw_inset(ui: &Ui, desk: &mut Desk, genome: &Genome, hovered: Option<&[Exact; 2]>, place: Rect) {
    let (pen, centre) = (Pen(ui), genome.centre());
    let Some(own) = genome.fractal() else { return };
    let point = (own.kind() == Kind::Mandelbrot).then(|| hovered.unwrap_or(&centre));
    let Some(mut twin) = twin(genome, point, place.width().into()) else { return };
    if let Some(fractal) = twin.fractal_mut() {
        fractal.iterations = fractal.iterations.min(STEPS.1 as f64);
        fractal.constant = if point.is_some() { fractal.constant } else { Constant::default() };
    }
    let size = Size::nearest(place.width().into(), place.height().into());
    let pixels = size.scaled(ui.io().display_framebuffer_scale[0].into());
    match desk.thumbnails.get("inset", &twin, Canvas { size, ..Canvas::default() }, pixels) {
        Some(picture) => pen.picture(place, picture, 4.0),
        None => pen.fill(place, theme::VOID, 4.0),
    }
    pen.frame(place, theme::TEXT, 4.0, 1.0);
    probe::mark("Inset", place);
    let hint =
        if point.is_some() { "Click to take this Julia set" } else { "Drag here to pick the constant" };
    pen.caption(place.right_top() - vec2(0.0, 3.0), Align2::RIGHT_BOTTOM, hint);
    if point.is_none() {
        let [x, y] =
            twin.offset_from_canvas().inverse().apply([own.constant.x - twin.camera.x, own.constant.y]);
        pen.ring(place.clamp(place.center() + vec2(x as f32, y as f32)), 4.0, theme::TEXT);
    }
}
