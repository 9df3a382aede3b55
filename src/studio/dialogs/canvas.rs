//! The settings of the canvas: its size and shape, its projection, its frame rate, and its filter.

use std::sync::Arc;

use imgui::Ui;

use super::question::floating;
use crate::render::{Settings, projection_warnings};
use crate::scene::{Canvas, Filter, Fit, Limits, Projection, ProjectionKind, Size};
use crate::studio::desk::Desk;
use crate::studio::document::ProjectEdit;
use crate::studio::panels::{named_row, number_row};
use crate::studio::widgets::{Button, Number, checkbox, label, section, switch};
use crate::timeline::Project;

const PRESETS: [(&str, u32, u32); 6] = [
    ("720p", 1280, 720),
    ("16:9", 1920, 1080),
    ("4K", 3840, 2160),
    ("Square", 1080, 1080),
    ("4:5", 1080, 1350),
    ("Portrait", 1080, 1920),
];

pub(crate) struct CanvasDialog {
    shown: bool,
    fit: Fit,
    /// The project before the first of some changes of size in a row, and after the last. Each starts from the first, so
    /// that trying one shape after another does not shrink the picture.
    reframed: Option<[Arc<Project>; 2]>,
}

impl Default for CanvasDialog {
    fn default() -> Self {
        Self { shown: false, fit: Fit::Fill, reframed: None }
    }
}

impl CanvasDialog {
    pub fn open(&mut self) {
        self.shown = true;
    }

    /// Says whether it was shown.
    pub fn hide(&mut self) -> bool {
        std::mem::take(&mut self.shown)
    }

    pub fn show(&mut self, ui: &Ui, desk: &mut Desk) {
        let mut shown = self.shown;
        self.reframed.take_if(|[_, last]| !Arc::ptr_eq(last, desk.editor.whole()));
        if shown {
            floating(ui, "Canvas###canvas dialog", 400.0, &mut shown, || {
                self.size(ui, desk);
                projection(ui, desk);
                settings(ui, desk);
            });
        }
        self.shown = shown;
    }

    fn size(&mut self, ui: &Ui, desk: &mut Desk) {
        let (old, fit) = (desk.editor.whole().canvas.size, self.fit);
        let mut size = old;
        for (index, (name, width, height)) in PRESETS.into_iter().enumerate() {
            let (preset, help) = (Size { width, height }, format!("{width} × {height}"));
            let button = Button::new(name).tip(&help).on(preset == old);
            if if index == 0 { button.show(ui) } else { button.beside(ui) } {
                size = preset;
            }
        }
        label(ui, "The picture", 0.0);
        let fits = [
            (Fit::Fill, "Fills it", "The old picture covers the new frame, and is cropped."),
            (
                Fit::Inside,
                "Fits inside",
                "All of the old picture stays in view, with more of the plane around it.",
            ),
            (Fit::Width, "Keeps its width", "The same width of the plane is seen."),
        ];
        switch(ui, &mut self.fit, &fits);
        let side = Number::whole(Size::SIDE, Limits(1.0, 1600.0));
        let [width, height] = [("Width", size.width), ("Height", size.height)].map(|(name, pixels)| {
            number_row(ui, name, side, pixels.into(), "In pixels.").unwrap_or(pixels.into())
        });
        let size = Size::nearest(width, height);
        if size != old || self.fit != fit && self.reframed.is_some() {
            let from = self.reframed.take().map_or_else(|| desk.editor.whole().clone(), |[first, _]| first);
            desk.edit(ProjectEdit::Reframe(from.clone(), size, self.fit));
            self.reframed = Some([from, desk.editor.whole().clone()]);
        }
    }
}

fn projection(ui: &Ui, desk: &mut Desk) {
    let project = desk.editor.whole().clone();
    let (old, usual) = (project.canvas.projection, Projection::FLAT);
    let mut own = old;
    named_row(
        ui,
        "Projection",
        &mut own.kind,
        "Fisheye is for a full dome, and equirectangular for 360° video.",
    );
    let degrees = |name, limits, value, usual, help| {
        number_row(ui, name, Number::new(limits, limits).resetting_to(Some(usual)), value, help)
            .unwrap_or(value)
    };
    if own.kind == ProjectionKind::Fisheye {
        let help = "Degrees across the circle.";
        own.field_of_view =
            degrees("Field of view", Projection::FIELD_OF_VIEW, own.field_of_view, usual.field_of_view, help);
    } else if own.kind != old.kind {
        own = if own.is_flat() { usual } else { Projection { field_of_view: usual.field_of_view, ..own } };
    }
    if !own.is_flat() {
        let help = "Degrees by which the picture is moved down, toward the front of a dome.";
        own.tilt = degrees("Tilt", Projection::TILT, own.tilt, usual.tilt, help);
        let help =
            "Show a flame with a perspective at its true size from the eye, whatever its camera's scale.";
        checkbox(ui, "True angles in 3D", &mut own.true_angles, help);
    }
    if own != old {
        desk.edit(ProjectEdit::Canvas(Canvas { projection: own, ..project.canvas }));
    }
    let size = old.kind.usual_size(project.canvas.size);
    if size != project.canvas.size && Button::new("Use its usual shape").tip(&size.to_string()).show(ui) {
        desk.edit(ProjectEdit::Reframe(project.clone(), size, Fit::Height));
    }
    for warning in projection_warnings(&project, Settings::default()) {
        ui.text_wrapped(format!("Note: {warning}."));
    }
}

fn settings(ui: &Ui, desk: &mut Desk) {
    let project = desk.editor.whole().clone();
    if let Some(fps) = number_row(
        ui,
        "Frame rate",
        Number::whole(Project::FPS, Limits(1.0, 60.0)),
        project.fps,
        "Frames a second.",
    ) {
        if project.audio.is_some() || project.tempo.is_some() || project.is_piece() {
            desk.old_fps.get_or_insert(project.fps);
        }
        desk.edit(ProjectEdit::FrameRate(fps));
    }
    if !section(ui, "Sharpness and light", false) {
        return;
    }
    let (mut canvas, mut hdr) = (project.canvas, project.hdr);
    let help = "Histogram cells along each side of a pixel. More is sharper and slower.";
    let cells = number_row(
        ui,
        "Supersample",
        Number::whole(Canvas::SUPERSAMPLE, Limits(1.0, 4.0)),
        canvas.supersample.into(),
        help,
    );
    canvas.supersample = cells.map_or(canvas.supersample, |cells| cells.round() as u32);
    named_row(ui, "Filter", &mut canvas.filter.shape, "How the cells are gathered into pixels.");
    let help =
        "The program whose filter is followed. Each lays the same shape over the cells in its own way.";
    named_row(ui, "Filter as in", &mut canvas.filter.dialect, help);
    let radii =
        Number::new(Filter::RADIUS, Limits(0.0, 2.0)).resetting_to(Some(Canvas::default().filter.radius));
    canvas.filter.radius = number_row(ui, "Filter radius", radii, canvas.filter.radius, "In pixels.")
        .unwrap_or(canvas.filter.radius);
    if canvas != project.canvas {
        desk.edit(ProjectEdit::Canvas(canvas));
    }
    if checkbox(ui, "Keep light above white", &mut hdr, "It gives a stronger bloom, and goes into EXR files.")
    {
        desk.edit(ProjectEdit::Hdr(hdr));
    }
}
