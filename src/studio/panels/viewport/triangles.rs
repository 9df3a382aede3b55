//! The xforms' triangles. One has its corners where its affine takes the origin and the ends of the two axes.

use emath::{Align2, Pos2, Rect, Vec2};
use imgui::{MouseCursor, Ui};

use super::frame_layout::{on_screen, point};
use crate::scene::{Affine, AffineParts, Genome, Param, Scale, Side, XformId, XformParam};
use crate::sort::StableSort;
use crate::studio::desk::Desk;
use crate::studio::document::{Edit, Editor};
use crate::studio::probe;
use crate::studio::theme::{self, Color};
use crate::studio::widgets::Pen;
use crate::timeline::editing;

/// How near to a handle the mouse must be, in points.
const REACH: f32 = 9.0;
/// Snapping goes in these steps of the plane, of an axis's length and of degrees.
const STEPS: [f64; 3] = [0.1, 0.05, 15.0];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Handle {
    Move,
    /// The end of the x axis, or with 1 of the y axis.
    Axis(usize),
    Scale,
    Rotate,
}

impl Handle {
    pub fn verb(self) -> &'static str {
        match self {
            Self::Move => "Move",
            Self::Axis(_) => "Shear",
            Self::Scale => "Scale",
            Self::Rotate => "Rotate",
        }
    }

    pub fn cursor(self) -> MouseCursor {
        if self == Self::Move { MouseCursor::ResizeAll } else { MouseCursor::Hand }
    }

    /// The affine after this handle has been dragged between two points of the plane.
    fn dragged(self, affine: Affine, [from, to]: [[f64; 2]; 2], snap: bool) -> Affine {
        let snapped =
            |value: f64, step: f64| if snap { (value / step).round() / step.recip() } else { value };
        let mut columns = affine.columns();
        let origin = columns[2];
        let polar = |[x, y]: [f64; 2]| {
            ((x - origin[0]).hypot(y - origin[1]), (y - origin[1]).atan2(x - origin[0]).to_degrees())
        };
        let AffineParts { rotate, scale, .. } = affine.parts();
        match self {
            Self::Move | Self::Axis(_) => {
                let column = &mut columns[if let Self::Axis(axis) = self { axis } else { 2 }];
                *column = [0, 1].map(|axis| snapped(column[axis] + to[axis] - from[axis], STEPS[0]));
                Affine::from_columns(columns)
            }
            Self::Scale => {
                let wanted = snapped(scale * polar(to).0 / polar(from).0.max(1e-9), STEPS[1]).max(1e-3);
                affine.after(Affine::similarity(wanted / scale.max(1e-9), 0.0, [0.0; 2]))
            }
            Self::Rotate => affine
                .rotated((snapped(rotate + polar(to).1 - polar(from).1, STEPS[2]) - rotate).to_radians()),
        }
    }
}

pub(super) struct Triangle {
    pub id: XformId,
    affine: Affine,
    color: Color,
    /// The origin, and the ends of the x and y axes.
    pub corners: [Pos2; 3],
}

impl Triangle {
    /// The chosen one is last, and so on top.
    pub fn all(genome: &Genome, side: Side, chosen: &XformId, screen_from_world: Affine) -> Vec<Self> {
        let mut all: Vec<Self> = genome
            .all_xforms()
            .map(|xform| Self {
                id: xform.id.clone(),
                affine: side.of(xform),
                color: theme::xform_color(genome.position(&xform.id)),
                corners: [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]]
                    .map(|unit| on_screen(screen_from_world.after(side.of(xform)).apply(unit))),
            })
            .collect();
        all.stable_sort_by_key(|triangle| triangle.id == *chosen);
        all
    }

    fn handles(&self) -> [(Handle, Pos2); 5] {
        let [origin, x, y] = self.corners;
        let beyond = x + 24.0 * (x - origin).normalized();
        [
            (Handle::Move, origin),
            (Handle::Axis(0), x),
            (Handle::Axis(1), y),
            (Handle::Scale, x.lerp(y, 0.5)),
            (Handle::Rotate, beyond),
        ]
    }

    fn contains(&self, mouse: Pos2) -> bool {
        let sides = [0, 1, 2]
            .map(|at| (self.corners[(at + 1) % 3] - self.corners[at]).rot90().dot(mouse - self.corners[at]));
        sides.iter().all(|side| *side > 0.0) || sides.iter().all(|side| *side < 0.0)
    }

    /// What is under the mouse: a handle of the chosen triangle, else any corner, else the inside of any.
    pub fn hit(all: &[Self], mouse: Pos2) -> Option<(&Self, Handle)> {
        let near = |triangle: &Self, count: usize| {
            let handles =
                triangle.handles().into_iter().take(count).filter(|(_, at)| at.distance(mouse) < REACH);
            handles
                .min_by(|a, b| a.1.distance(mouse).total_cmp(&b.1.distance(mouse)))
                .map(|(handle, _)| handle)
        };
        let by_handle = all
            .iter()
            .rev()
            .enumerate()
            .find_map(|(depth, each)| Some((each, near(each, if depth == 0 { 5 } else { 3 })?)));
        by_handle
            .or_else(|| all.iter().rev().find(|each| each.contains(mouse)).map(|each| (each, Handle::Move)))
    }

    /// `lit` is the handle under the mouse.
    pub fn draw(&self, ui: &Ui, chosen: bool, lit: Option<Handle>) {
        let (pen, strong) = (Pen(ui), chosen || lit.is_some());
        let color = theme::faded(self.color, if strong { 1.0 } else { 0.55 });
        if strong {
            pen.shape(&self.corners, theme::faded(self.color, 0.1));
        }
        pen.outline(&self.corners, theme::faded(theme::VOID, 0.45), 3.0);
        pen.outline(&self.corners, color, if strong { 1.6 } else { 1.0 });
        for (handle, at) in self.handles().into_iter().take(if chosen { 5 } else { 3 }) {
            let size = if lit == Some(handle) {
                6.0
            } else if chosen {
                4.5
            } else {
                2.5
            };
            let place = Rect::from_center_size(at, Vec2::splat(2.0 * size));
            match handle {
                Handle::Scale => pen.fill(place, color, 1.0),
                Handle::Rotate => {
                    pen.line(self.corners[1], at.lerp(self.corners[1], 0.25), theme::faded(color, 0.6), 1.0);
                    pen.ring(at, size + 1.0, color);
                }
                Handle::Axis(axis) if chosen => {
                    pen.dot(at, size + 3.5, color);
                    pen.text(at, Align2::CENTER_CENTER, theme::VOID, ["X", "Y"][axis]);
                }
                _ => pen.dot(at, size, color),
            }
            probe::mark(format_args!("Triangle {} {handle:?}", self.id), place);
        }
        if strong {
            let corner = self.corners[0] - Vec2::splat(6.0);
            pen.text(corner + Vec2::splat(1.0), Align2::RIGHT_BOTTOM, theme::VOID, self.id.as_str());
            pen.text(corner, Align2::RIGHT_BOTTOM, color, self.id.as_str());
        }
    }
}

/// A triangle that is being dragged. What is seen may have spins and modulators on top of what is stored,
/// so the stored values change by as much as the seen ones do.
pub(super) struct Grab {
    pub id: XformId,
    pub handle: Handle,
    seen: Affine,
    from: [f64; 2],
    world_from_screen: Affine,
    /// Each parameter, its value at the start, and how far it has been changed.
    values: Vec<(XformParam, f64, f64)>,
}

impl Grab {
    pub fn new(
        editor: &Editor,
        triangle: &Triangle,
        handle: Handle,
        side: Side,
        mouse: Pos2,
        screen_from_world: Affine,
    ) -> Self {
        let of = |param: &XformParam| Param::Xform(triangle.id.clone(), param.clone());
        let mut params: Vec<_> = (0..6).map(|index| XformParam::Coefficient(side, index)).collect();
        if params.iter().all(|param| editing::track(editor.timeline(), &of(param)).is_none()) {
            params = AffineParts::FIELDS.iter().map(|field| XformParam::Part(side, field)).collect();
        }
        let values = params
            .into_iter()
            .filter_map(|param| editor.value(&of(&param)).map(|value| (param, value, 0.0)))
            .collect();
        let world_from_screen = screen_from_world.inverse();
        Self {
            id: triangle.id.clone(),
            handle,
            seen: triangle.affine,
            from: world_from_screen.apply(point(mouse)),
            world_from_screen,
            values,
        }
    }

    pub fn drag(&mut self, desk: &mut Desk, mouse: Pos2, snap: bool) {
        let wanted =
            self.handle.dragged(self.seen, [self.from, self.world_from_screen.apply(point(mouse))], snap);
        let mut changes = Vec::new();
        for (param, start, changed) in &mut self.values {
            let read = |affine: Affine| match &*param {
                XformParam::Part(_, field) => (field.get)(&affine.parts()),
                XformParam::Coefficient(_, index) => affine.0[*index],
                _ => 0.0,
            };
            let mut change = read(wanted) - read(self.seen);
            let param = Param::Xform(self.id.clone(), param.clone());
            if param.nature().1 == Scale::Angle {
                change -= 360.0 * ((change - *changed) / 360.0).round();
            }
            if (change - *changed).abs() > 1e-12 {
                *changed = change;
                changes.push((param, *start + change));
            }
        }
        desk.edit(Edit::Values(format!("{} {}", self.handle.verb(), self.id), changes));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn handles_move_shear_scale_and_rotate_with_snapping() {
        let affine = Affine([1.0, 0.0, 2.0, 0.0, 1.0, 0.0]);
        let cases = [
            (Handle::Move, [[0.0, 0.0], [0.27, -0.52]], [1.0, 0.0, 2.3, 0.0, 1.0, -0.5]),
            (Handle::Axis(1), [[2.0, 1.0], [2.41, 1.0]], [1.0, 0.4, 2.0, 0.0, 1.0, 0.0]),
            (Handle::Scale, [[2.5, 0.5], [3.01, 1.0]], [2.0, 0.0, 2.0, 0.0, 2.0, 0.0]),
            (Handle::Rotate, [[3.0, 0.0], [2.05, 1.0]], [0.0, -1.0, 2.0, 1.0, 0.0, 0.0]),
        ];
        for (handle, drag, expected) in cases {
            let Affine(found) = handle.dragged(affine, drag, true);
            assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-12), "{handle:?}: {found:?}");
        }
    }
}
