//! Draws shapes in the current window.

use emath::{Align2, Pos2, Rect, Vec2, pos2, vec2};
use imgui::Ui;

use super::raw;
use crate::scene::{Gradient, PALETTE_SIZE, Rgb};
use crate::studio::pictures::Picture;
use crate::studio::theme::{self, Color};

#[derive(Clone, Copy)]
pub(crate) struct Pen<'a>(pub &'a Ui);

fn at(point: Pos2) -> [f32; 2] {
    point.into()
}

impl Pen<'_> {
    pub fn color(rgb: Rgb) -> Color {
        Color::from(<[f64; 3]>::from(rgb).map(|channel| channel as f32))
    }

    pub fn line(self, from: Pos2, to: Pos2, color: Color, thickness: f32) {
        self.path([from, to], color, thickness);
    }

    pub fn path(self, points: impl IntoIterator<Item = Pos2>, color: Color, thickness: f32) {
        let points = points.into_iter().map(at).collect();
        self.0.get_window_draw_list().add_polyline(points, color).thickness(thickness).build();
    }

    pub fn outline(self, corners: &[Pos2], color: Color, thickness: f32) {
        // Joined lines would grow spikes at sharp corners.
        corners
            .iter()
            .zip(corners.iter().cycle().skip(1))
            .for_each(|(&from, &to)| self.line(from, to, color, thickness));
    }

    /// It must be convex.
    pub fn shape(self, corners: &[Pos2], color: Color) {
        let mut points: Vec<_> = corners.iter().copied().map(at).collect();
        // The edges are smoothed outward only if they run clockwise.
        if (corners[1] - corners[0]).rot90().dot(corners[2] - corners[0]) > 0.0 {
            points.reverse();
        }
        self.0.get_window_draw_list().add_polyline(points, color).filled(true).build();
    }

    pub fn fill(self, rect: Rect, color: Color, rounding: f32) {
        self.0
            .get_window_draw_list()
            .add_rect(at(rect.min), at(rect.max), color)
            .filled(true)
            .rounding(rounding)
            .build();
    }

    pub fn frame(self, rect: Rect, color: Color, rounding: f32, thickness: f32) {
        self.0
            .get_window_draw_list()
            .add_rect(at(rect.min), at(rect.max), color)
            .thickness(thickness)
            .rounding(rounding)
            .build();
    }

    /// A sharp upright line, one point wide.
    pub fn rule(self, x: f32, [top, bottom]: [f32; 2], color: Color) {
        self.fill(Rect::from_min_max(pos2(x.round(), top), pos2(x.round() + 1.0, bottom)), color, 0.0);
    }

    pub fn dot(self, centre: Pos2, radius: f32, color: Color) {
        self.0.get_window_draw_list().add_circle(at(centre), radius, color).filled(true).build();
    }

    pub fn ring(self, centre: Pos2, radius: f32, color: Color) {
        self.0.get_window_draw_list().add_circle(at(centre), radius, color).thickness(1.5).build();
    }

    pub fn diamond(self, centre: Pos2, radius: f32, color: Color, filled: bool) {
        let corners = [Vec2::UP, Vec2::RIGHT, Vec2::DOWN, Vec2::LEFT].map(|way| centre + radius * way);
        if filled { self.shape(&corners, color) } else { self.outline(&corners, color, 1.3) }
    }

    /// `anchor` says which point of the text goes to `point`.
    pub fn text(self, point: Pos2, anchor: Align2, color: Color, text: &str) {
        let place = anchor.anchor_size(point, self.0.calc_text_size(text).into());
        self.0.get_window_draw_list().add_text(at(place.min.round()), color, text);
    }

    /// One line from the left of `rect`, cut short if it does not fit.
    pub fn text_in(self, rect: Rect, color: Color, text: &str) {
        self.shortened(rect, color, text, 0);
    }

    /// A name that is too long loses its middle, since those of a series differ at the end.
    pub fn name_in(self, rect: Rect, color: Color, name: &str) {
        self.shortened(rect, color, name, if rect.width() < 48.0 { 0 } else { 3 });
    }

    /// So many characters are `kept` at the end.
    fn shortened(self, rect: Rect, color: Color, text: &str, kept: usize) {
        let fits = |text: &str| self.0.calc_text_size(text)[0] <= rect.width() + 0.5;
        let line: String = text.chars().take(300).map(|c| if c.is_control() { ' ' } else { c }).collect();
        let shortened = || {
            let ends: Vec<usize> = line.char_indices().map(|(end, _)| end).collect();
            let tail = ends.get(ends.len().saturating_sub(kept)).map_or("", |&start| &line[start..]);
            let cut = |end: usize| format!("{}…{tail}", &line[..end]);
            ends[..ends.partition_point(|&end| fits(&cut(end)))].last().map(|&end| cut(end))
        };
        let shown = if fits(&line) { Some(line.clone()) } else { shortened() };
        self.text(rect.left_center(), Align2::LEFT_CENTER, color, &shown.unwrap_or_default());
    }

    pub fn picture(self, rect: Rect, picture: Picture, rounding: f32) {
        self.0
            .get_window_draw_list()
            .add_image_rounded(picture, at(rect.min), at(rect.max), rounding)
            .build();
    }

    /// `part` is in shares of the picture.
    pub fn part_of_picture(self, rect: Rect, picture: Picture, part: Rect) {
        self.0
            .get_window_draw_list()
            .add_image(picture, at(rect.min), at(rect.max))
            .uv_min(at(part.min))
            .uv_max(at(part.max))
            .build();
    }

    /// The corners are clockwise from its top left.
    pub fn turned_picture(self, corners: [Pos2; 4], picture: Picture) {
        let [a, b, c, d] = corners.map(at);
        self.0.get_window_draw_list().add_image_quad(picture, a, b, c, d).build();
    }

    /// Text on a dark ground, so that it shows over any picture.
    pub fn caption(self, point: Pos2, anchor: Align2, text: &str) {
        let place = anchor.anchor_size(point, Vec2::from(self.0.calc_text_size(text)) + vec2(10.0, 4.0));
        self.fill(place, theme::faded(theme::VOID, 0.78), 4.0);
        self.text(place.center(), Align2::CENTER_CENTER, theme::TEXT, text);
    }

    pub fn selection_box(self, rect: Rect) {
        self.fill(rect, theme::faded(theme::PLAYHEAD, 0.12), 0.0);
        self.frame(rect, theme::PLAYHEAD, 0.0, 1.0);
    }

    pub fn gradient(self, rect: Rect, gradient: &Gradient) {
        let steps = (rect.width() as usize / 2).clamp(1, PALETTE_SIZE - 1);
        let list = self.0.get_window_draw_list();
        for step in 0..steps {
            let shares = [step, step + 1].map(|step| step as f32 / steps as f32);
            let [left, right] = shares.map(|share| Self::color(gradient.near(share.into())));
            let [min, max] = [rect.lerp_inside(vec2(shares[0], 0.0)), rect.lerp_inside(vec2(shares[1], 1.0))];
            list.add_rect_filled_multicolor(at(min), at(max), left, right, right, left);
        }
    }

    pub fn clipped<T>(self, rect: Rect, draw: impl FnOnce() -> T) -> T {
        raw::clipped(self.0, [rect.min, rect.max].map(at), draw)
    }
}
