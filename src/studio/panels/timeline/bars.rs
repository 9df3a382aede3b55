//! Clips as bars: where they lie, where they can be taken hold of, and how they are drawn.

use emath::{Align2, Pos2, Rect, Vec2, pos2, vec2};
use imgui::Ui;

use super::axis::Axis;
use super::rows::Rows;
use crate::scene::{Blend, Placement, Scene};
use crate::studio::desk::Desk;
use crate::studio::widgets::{Icon, Pen, Tiles, title};
use crate::studio::work::Subject;
use crate::studio::{probe, theme};
use crate::timeline::{Clip, Edge, Project, Shared};

/// The height of the strip with the name.
const HEADER: f32 = 16.0;
/// In points, how far into a bar its edge reaches, and how much of that belongs to a cut that it shares.
const EDGE: f32 = 9.0;
const CUT: f32 = 3.0;
/// A narrower bar has no name or pictures.
const NARROWEST: f32 = 22.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Grip {
    Body,
    Edge(Edge),
    /// An edge at which another clip adjoins.
    Cut(Edge),
    /// The end of its transition.
    Transition,
}

#[derive(Clone, Copy)]
pub(super) struct Bar {
    /// Among the project's clips.
    pub index: usize,
    pub place: Rect,
    /// The x at which its transition ends.
    entered: f32,
}

impl Bar {
    /// Those that are in view.
    pub fn all(project: &Project, axis: Axis, rows: &Rows, view: Rect) -> Vec<Self> {
        let rows = rows.clip_rows(view);
        let bar = |(index, clip): (usize, &Clip)| {
            let (_, row) = rows.iter().find(|(number, _)| *number == clip.row)?;
            let [left, entered, right] = [clip.start, clip.start + clip.enter.length, clip.end()]
                .map(|time| axis.x_from_time(time).round());
            let place = Rect::from_x_y_ranges(left..=right.max(left + 1.0), row.shrink(1.0).y_range());
            place.intersects(view).then_some(Self { index, place, entered })
        };
        project.clips.iter().enumerate().filter_map(bar).collect()
    }

    fn handle(self) -> Option<Rect> {
        let x =
            self.entered.clamp(self.place.min.x + 6.0, (self.place.max.x - 6.0).max(self.place.min.x + 6.0));
        (self.place.width() >= NARROWEST)
            .then(|| Rect::from_center_size(pos2(x, self.place.min.y + HEADER / 2.0), vec2(12.0, HEADER)))
    }

    /// `adjoins` says whether another clip touches an edge.
    pub fn grip_at(self, spot: Pos2, adjoins: impl Fn(Edge) -> bool) -> Option<Grip> {
        let (left, right) = (spot.x - self.place.min.x, self.place.max.x - spot.x);
        let (edge, depth) = if left < right { (Edge::Start, left) } else { (Edge::End, right) };
        self.place.contains(spot).then(|| match () {
            () if self.handle().is_some_and(|handle| handle.contains(spot)) => Grip::Transition,
            () if depth > EDGE.min(self.place.width() / 4.0) => Grip::Body,
            () if depth <= CUT && adjoins(edge) => Grip::Cut(edge),
            () => Grip::Edge(edge),
        })
    }

    pub fn draw(self, ui: &Ui, desk: &mut Desk, axis: Axis, view: Rect, is_hovered: bool) {
        let (pen, project) = (Pen(ui), desk.editor.project().clone());
        let (clip, place) = (
            &project.clips[self.index],
            self.place.with_max_x((self.place.max.x - 1.0).max(self.place.min.x + 1.0)),
        );
        let (is_chosen, solo) = (desk.clips.contains(&clip.name), &desk.isolation.solo_clips);
        let (is_solo, color) = (solo.contains(&clip.name), color_of(clip));
        let is_silent = if solo.is_empty() { clip.muted } else { !is_solo };
        let (seen, is_wide) = (place.intersect(view.expand(4.0)), place.width() >= NARROWEST);
        let rounding = if is_wide { 3.0 } else { 0.0 };
        pen.fill(seen, color, rounding);
        if is_wide && !Rows::is_spare(place.expand(1.0)) {
            // The name lies over the pictures, so that a low row still has room for them.
            pen.clipped(place.shrink(1.0).intersect(view), || {
                film_strip(ui, desk, &project, clip, axis, place, view)
            });
            let film = place.with_min_y(place.min.y + HEADER);
            pen.fill(seen.with_max_y(film.min.y), theme::faded(color, 0.85), rounding);
            self.draw_transition(pen, clip, film);
            let marks = [
                (clip.source.project().is_some(), Icon::Link),
                (!clip.effects.is_empty(), Icon::Sparkles),
                (clip.muted, Icon::EyeOff),
                (is_solo, Icon::Headphones),
            ];
            let marks = marks
                .into_iter()
                .filter(|(applies, _)| *applies)
                .map(|(_, icon)| format!("{} ", char::from(icon)));
            let after_handle = self.handle().map_or(seen.min.x, |handle| handle.max.x);
            let left = if seen.max.x - after_handle > 50.0 { after_handle } else { place.min.x + 12.0 }
                .max(view.min.x)
                + 3.0;
            let header = Rect::from_x_y_ranges(left..=seen.max.x - 3.0, place.min.y..=film.min.y);
            pen.name_in(header, theme::TEXT, &format!("{}{}", String::from_iter(marks), clip.name));
        }
        if is_silent {
            pen.fill(seen, theme::faded(theme::WELL, 0.7), rounding);
        }
        if is_chosen {
            pen.frame(seen, theme::KEY, rounding, 2.0);
        }
        if let Some(handle) = self.handle() {
            let is_lit = is_hovered || is_chosen || clip.enter.length > 0.0;
            let square = Rect::from_center_size(handle.center(), Vec2::splat(7.0));
            pen.fill(square, theme::faded(theme::TEXT, if is_lit { 1.0 } else { 0.35 }), 1.5);
            probe::mark(format_args!("Transition of {}", clip.name), square);
        }
        probe::mark(format_args!("Clip {}", clip.name), place.intersect(view));
    }

    fn draw_transition(self, pen: Pen, clip: &Clip, film: Rect) {
        let ramp = film.with_max_x(self.entered.min(film.max.x));
        if ramp.width() >= 2.0 {
            pen.shape(
                &[ramp.left_top(), ramp.right_top(), ramp.left_bottom()],
                theme::faded(theme::VOID, 0.75),
            );
            pen.line(ramp.left_bottom(), ramp.right_top(), theme::TEXT, 1.2);
            let name = title(clip.enter.kind.name());
            if pen.0.calc_text_size(&name)[0] + 10.0 <= ramp.width() {
                pen.caption(ramp.center(), Align2::CENTER_CENTER, &name);
            }
        }
    }
}

fn color_of(clip: &Clip) -> theme::Color {
    match clip.source.timeline().keys[0].genome.scene {
        _ if clip.is_passage() => theme::MORPH_CLIP,
        Scene::Flame(_) => theme::FLAME_CLIP,
        Scene::Fractal(_) => theme::FRACTAL_CLIP,
        Scene::Image(_) | Scene::Color(_) | Scene::Blank => theme::IMAGE_CLIP,
    }
}

/// Each picture is of about the time at which it lies. The times are round, so that zooming needs few new ones.
fn film_strip(ui: &Ui, desk: &mut Desk, project: &Project, clip: &Clip, axis: Axis, film: Rect, view: Rect) {
    let size = project.canvas.size;
    let width = (film.height() * size.width as f32 / size.height as f32).clamp(16.0, 160.0).round();
    let step = (f64::from(width) * axis.frames_per_point).log2().floor().max(0.0).exp2();
    let is_still = clip.source.timeline().is_still()
        && !clip.motion.moves_between_keys()
        && clip.source.project().is_none();
    let alone = Shared::from(
        project.alone(&Clip { blend: Blend::Normal, placement: Placement::USUAL, ..clip.clone() }, 0.0),
    );
    let [first, last] = [view.min.x.max(film.min.x), view.max.x.min(film.max.x - 1.0)]
        .map(|x| ((x - film.min.x) / width) as u32);
    for tile in first..=last {
        let place = Rect::from_min_size(
            pos2(film.min.x + tile as f32 * width, film.min.y),
            vec2(width, film.height()),
        );
        let time = (f64::from(place.center().x - film.min.x) * axis.frames_per_point).min(clip.length - 1.0);
        let (slot, frame) = if is_still { (0, 0) } else { (tile, ((time / step).floor() * step) as u32) };
        let subject = Subject::Frame(alone.clone(), frame);
        Tiles::draw_square(ui, place, |size| {
            desk.thumbnails.picture(("film", &clip.name, slot), subject, size)
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bar_is_held_by_its_body_its_edges_its_cut_or_its_transition() {
        let bar = Bar { index: 0, place: Rect::from_x_y_ranges(100.0..=200.0, 0.0..=40.0), entered: 130.0 };
        let at = |x, y| bar.grip_at(pos2(x, y), |edge| edge == Edge::Start);
        assert_eq!(
            [at(150.0, 20.0), at(131.0, 5.0), at(210.0, 20.0)],
            [Some(Grip::Body), Some(Grip::Transition), None]
        );
        let edges = [at(101.0, 30.0), at(106.0, 30.0), at(199.0, 30.0)];
        assert_eq!(edges, [Grip::Cut(Edge::Start), Grip::Edge(Edge::Start), Grip::Edge(Edge::End)].map(Some));
    }
}
