//! A grid over the picture.

use emath::{Align2, Pos2, vec2};

use super::frame_layout::{FrameLayout, on_screen, point};
use crate::scene::Genome;
use crate::studio::theme;
use crate::studio::widgets::Pen;

/// In points, the least distance between two lines.
const GAP: f64 = 28.0;

/// Of a flame's plane, in round steps, with its axes. Over anything else it is the thirds of the frame.
pub(super) fn draw(pen: Pen, genome: &Genome, layout: FrameLayout) {
    let line = |from: Pos2, to: Pos2, strength: f32| {
        pen.line(from, to, theme::faded(theme::VOID, 0.6 * strength), 3.0);
        pen.line(from, to, theme::faded(theme::TEXT, strength), 1.0);
    };
    if !genome.scene.is_flame() {
        let [a, b, c, d] = layout.frame();
        for third in [1.0 / 3.0, 2.0 / 3.0] {
            line(a.lerp(b, third), d.lerp(c, third), 0.5);
            line(a.lerp(d, third), b.lerp(c, third), 0.5);
        }
        return;
    }
    let screen_from_world = layout.screen_from_canvas().after(genome.camera.canvas_from_world());
    let unit = screen_from_world.determinant().abs().sqrt();
    let decade = 10_f64.powf((GAP / unit).log10().floor());
    let step = [1.0, 5.0, 10.0]
        .map(|times| times * decade)
        .into_iter()
        .find(|step| step * unit >= GAP)
        .unwrap_or(decade);
    let (middle, reach) = (
        screen_from_world.inverse().apply(point(layout.place.center())),
        f64::from(layout.place.size().length()) / unit / 2.0,
    );
    for axis in 0..2 {
        let at = |along: f64, across: f64| {
            on_screen(screen_from_world.apply(if axis == 0 { [along, across] } else { [across, along] }))
        };
        let first = ((middle[axis] - reach) / step).ceil();
        for count in (0..400)
            .map(|index| first + f64::from(index))
            .take_while(|count| count * step <= middle[axis] + reach)
        {
            let (value, is_major) = (count * step, (count * step / decade / 10.0 * 1e6).round() % 1e6 == 0.0);
            let strength = if count == 0.0 {
                0.7
            } else if is_major {
                0.35
            } else {
                0.15
            };
            line(at(value, middle[1 - axis] - reach), at(value, middle[1 - axis] + reach), strength);
            if is_major && count != 0.0 {
                let text = format!("{value:.*}", (-decade.log10() - 1.0).round().clamp(0.0, 9.0) as usize);
                pen.text(at(value, 0.0) + vec2(3.0, 1.0), Align2::LEFT_TOP, theme::DIM, &text);
            }
        }
    }
}
