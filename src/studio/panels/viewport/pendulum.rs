//! The double pendulum of a point, swinging, and the limit within which it cannot flip.

use std::f64::consts::{PI, TAU};

use emath::{Align2, Pos2, Rect, vec2};
use imgui::Ui;

use super::plane::{Plane, stroke};
use crate::render::{Orbit, UNWATCHED};
use crate::scene::{Exact, Genome};
use crate::studio::widgets::Pen;
use crate::studio::{probe, theme};

const STEPS: f64 = 6000.0;
/// The pendulum's seconds in a real one. With arms of twenty metres it would be slow to watch.
const PACE: f64 = 3.0;
/// In steps.
const TRAIL: usize = 200;

pub(super) struct Swing {
    angles: Vec<[f64; 2]>,
    /// The seconds of a step, and the window's time when it was let go.
    step: f64,
    since: f64,
}

impl Swing {
    /// `None` unless the scene is the pendulum. It swings on past a flip.
    pub fn new(genome: &Genome, point: &[Exact; 2], now: f64) -> Option<Self> {
        let mut genome = genome.clone();
        let fractal = genome.fractal_mut().filter(|fractal| fractal.spare_energy().is_some())?;
        fractal.iterations = STEPS;
        fractal.bailout = f64::MAX;
        let step = fractal.param("step")?.abs().max(1e-6);
        let orbit = Orbit::new(&genome, point, UNWATCHED).ok()??;
        Some(Self { angles: orbit.steps.iter().map(|[z, _]| *z).collect(), step, since: now })
    }

    pub fn draw(&self, ui: &Ui, room: Rect) {
        let place = room.with_min_y(room.max.y - room.width());
        let (pen, arm) = (Pen(ui), 0.22 * place.width());
        let steps = (PACE * (ui.time() - self.since) / self.step) % (self.angles.len() - 1).max(1) as f64;
        let bobs = |angles: [f64; 2]| {
            let [upper, lower] = angles.map(|angle| arm * vec2(angle.sin() as f32, angle.cos() as f32));
            [place.center() + upper, place.center() + upper + lower]
        };
        let (whole, last) = (steps as usize, self.angles.len() - 1);
        let (from, to) = (self.angles[whole], self.angles[last.min(whole + 1)]);
        let [elbow, end] = bobs([0, 1].map(|arm| from[arm] + steps.fract() * (to[arm] - from[arm])));
        pen.fill(place, theme::faded(theme::VOID, 0.9), 4.0);
        pen.frame(place, theme::DIM, 4.0, 1.0);
        let trail = self.angles[whole.saturating_sub(TRAIL)..=whole].iter().map(|&angles| bobs(angles)[1]);
        pen.path(trail.chain([end]), theme::faded(theme::TRACK, 0.7), 1.2);
        stroke(pen, vec![place.center(), elbow, end], theme::TEXT);
        [(place.center(), 3.0), (elbow, 6.0), (end, 6.0)]
            .into_iter()
            .for_each(|(at, size)| pen.dot(at, size, theme::KEY));
        pen.caption(
            place.left_top() + vec2(3.0, 3.0),
            Align2::LEFT_TOP,
            &format!("{:.1} s", steps * self.step),
        );
        probe::mark("Swing", place);
        probe::mark("Bob", Rect::from_pos(end));
    }
}

/// The curve on which the energy is just enough.
pub(super) fn energy_limit(spare_energy: &dyn Fn([f64; 2]) -> f64) -> Vec<[f64; 2]> {
    let on_limit = |step: u32| {
        let (sin, cos) = (f64::from(step) / 160.0 * TAU).sin_cos();
        let (mut within, mut beyond) = (0.0, PI / sin.abs().max(cos.abs()));
        for _ in 0..30 {
            let middle = (within + beyond) / 2.0;
            *if spare_energy([middle * cos, middle * sin]) < 0.0 { &mut within } else { &mut beyond } =
                middle;
        }
        [within * cos, within * sin]
    };
    (0..=160).map(on_limit).collect()
}

/// Once for each turn of the angles around the centre.
pub(super) fn draw_energy_limit(pen: Pen, plane: &Plane, curve: &[[f64; 2]]) {
    let nearest = [plane.genome.camera.x, plane.genome.camera.y].map(|angle| (angle / TAU).round());
    for turns in (0..9).map(|at| [nearest[0] + f64::from(at % 3 - 1), nearest[1] + f64::from(at / 3 - 1)]) {
        let spots: Vec<Pos2> =
            curve.iter().map(|[x, y]| plane.rough_spot([x + TAU * turns[0], y + TAU * turns[1]])).collect();
        stroke(pen, spots, theme::WARNING);
    }
}
