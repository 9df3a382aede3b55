//! Measures the box-counting dimension, and plots the counts.

use emath::{Align2, Rect, pos2, remap, vec2};
use imgui::Ui;

use crate::render::CpuRenderer;
use crate::review::{Boxes, Dimension, DimensionError, dimension};
use crate::scene::Limits;
use crate::studio::desk::Desk;
use crate::studio::widgets::{
    Button, Icon, Number, Pen, canvas, checkbox, heading, label, note, text_field, tip,
};
use crate::studio::work::Task;
use crate::studio::{probe, theme};

pub(crate) struct Measurer {
    boxes: Boxes,
    /// As they are typed.
    sides: String,
    task: Option<Task<Result<Dimension, DimensionError>>>,
    found: Option<Result<Dimension, DimensionError>>,
}

impl Default for Measurer {
    fn default() -> Self {
        let boxes = Boxes::default();
        let sides = boxes.sides.iter().map(f64::to_string).collect::<Vec<_>>().join(", ");
        Self { boxes, sides, task: None, found: None }
    }
}

impl Measurer {
    pub fn receive(&mut self) {
        if let Some(found) = self.task.as_ref().and_then(|task| task.messages().pop()) {
            self.task = None;
            self.found = Some(found);
        }
    }

    pub fn show(&mut self, ui: &Ui, desk: &mut Desk) {
        ui.child_window("boxes").size([330.0, 0.0]).build(|| self.controls(ui, desk));
        ui.same_line_with_spacing(0.0, 14.0);
        let room = canvas(
            ui,
            "Dimension plot",
            vec2(ui.content_region_avail()[0].min(520.0), ui.content_region_avail()[1]),
        );
        if let Some(Ok(found)) = &self.found {
            plot(Pen(ui), room, found);
        }
    }

    fn controls(&mut self, ui: &Ui, desk: &mut Desk) {
        label(ui, "Box sides", 0.0);
        self.sides = text_field(ui, "Box sides", &self.sides, "").unwrap_or(self.sides.clone());
        tip(ui, "In pixels: a list, or a range such as 2..128*2 or 2..20+2.");
        label(ui, "Width", 0.0);
        let width = Number::whole(Boxes::WIDTH, Limits(256.0, 4096.0)).show_integer(
            ui,
            "Measured width",
            self.boxes.width,
        );
        self.boxes.width = width.unwrap_or(self.boxes.width);
        tip(ui, "The pixels across the picture that is measured.");
        checkbox(
            ui,
            "Edge only",
            &mut self.boxes.edge,
            "Count the outline. A solid set has dimension 2, however wild its edge.",
        );
        if self.task.is_some() {
            self.task.take_if(|_| Button::new("Stop measuring").beside(ui));
        } else if Button::new("Measure")
            .icon(Icon::Ruler)
            .primary()
            .tip("Measure what is in the frame now.")
            .beside(ui)
        {
            self.found = Boxes::parse_sides(&self.sides)
                .map(|sides| self.start(desk, sides))
                .err()
                .map(|error| Err(error.into()));
        }
        match &self.found {
            Some(Ok(found)) => {
                heading(ui, &format!("Dimension {found}"));
                probe::mark(format_args!("Dimension {:.1}", found.slope), Rect::ZERO);
            }
            Some(Err(cause)) => note(ui, theme::ERROR, &cause.to_string()),
            None => {}
        }
    }

    fn start(&mut self, desk: &Desk, sides: Vec<f64>) {
        let (boxes, threads) = (Boxes { sides, ..self.boxes }, desk.threads);
        let (genome, size) = (desk.editor.seen(), desk.editor.project().canvas.size);
        self.task =
            Some(Task::spawn(&desk.wake, move |link| {
                let renderer = CpuRenderer::new(threads).map_err(DimensionError::from);
                link.send(renderer.and_then(|mut renderer| {
                    dimension(&mut renderer, size, &genome, &boxes, &|_| link.go_on())
                }));
            }));
    }
}

/// The counts against the sides, both on logarithmic axes, and the line whose slope is the dimension.
fn plot(pen: Pen, room: Rect, found: &Dimension) {
    let area = Rect::from_min_max(room.min + vec2(58.0, 6.0), room.max - vec2(10.0, 20.0));
    let points: Vec<[f64; 2]> =
        found.counts.iter().map(|&(side, count)| [-side.ln(), (count as f64).ln()]).collect();
    let [across, up] = [0, 1].map(|axis| {
        let values = || points.iter().map(|point| point[axis]);
        let (low, high) = (values().fold(f64::MAX, f64::min), values().fold(f64::MIN, f64::max));
        low - 0.2..=high + 0.2
    });
    let at = |[x, y]: [f64; 2]| {
        area.lerp_inside(vec2(
            remap(x, across.clone(), 0.0..=1.0) as f32,
            remap(y, up.clone(), 1.0..=0.0) as f32,
        ))
    };
    pen.fill(area, theme::WELL, 3.0);
    for side in (0..14).map(|power| f64::from(1 << power)).filter(|side| across.contains(&-side.ln())) {
        let x = at([-side.ln(), 0.0]).x;
        pen.rule(x, [area.min.y, area.max.y], theme::CONTROL);
        pen.text(pos2(x, area.max.y + 2.0), Align2::CENTER_TOP, theme::DIM, &format!("{side} px"));
    }
    for count in (0..8).map(|power| 10_f64.powi(power)).filter(|count| up.contains(&count.ln())) {
        let y = at([0.0, count.ln()]).y;
        pen.line(pos2(area.min.x, y), pos2(area.max.x, y), theme::CONTROL, 1.0);
        pen.text(pos2(area.min.x - 5.0, y), Align2::RIGHT_CENTER, theme::DIM, &count.to_string());
    }
    pen.text(
        area.min + vec2(6.0, 3.0),
        Align2::LEFT_TOP,
        theme::DIM,
        "Boxes that hold some of the set, by their side",
    );
    pen.clipped(area, || {
        pen.path(
            [*across.start(), *across.end()].map(|x| at([x, found.intercept + found.slope * x])),
            theme::TRACK,
            1.5,
        );
        points.iter().for_each(|&point| pen.dot(at(point), 3.5, theme::KEY));
    });
}
