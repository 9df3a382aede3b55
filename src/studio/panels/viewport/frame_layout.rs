//! Where the frame lies in the viewport.

use emath::{Pos2, Rect, Vec2, pos2};

use crate::render::View;
use crate::scene::{Affine, Size};

/// The share of the viewport that the frame takes when it is fitted.
const FILL: f64 = 0.92;
const ZOOM: (f64, f64) = (0.02, 16.0);

/// How the user has moved the view from its fit. It is no part of the project.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Navigation {
    pub zoom: f64,
    /// Degrees clockwise.
    pub rotate: f64,
    /// In points.
    pub pan: Vec2,
}

impl Navigation {
    pub const FIT: Self = Self { zoom: 1.0, rotate: 0.0, pan: Vec2::ZERO };

    /// Zooms and turns about a point, which is measured from the viewport's middle.
    pub fn change_about(&mut self, pivot: Vec2, factor: f64, degrees: f64) {
        let zoom = (self.zoom * factor).clamp(ZOOM.0, ZOOM.1);
        let turn = emath::Rot2::from_angle(degrees.to_radians() as f32);
        *self = Self {
            zoom,
            rotate: self.rotate + degrees,
            pan: pivot + turn * (self.pan - pivot) * (zoom / self.zoom) as f32,
        };
    }
}

#[derive(Clone, Copy)]
pub(super) struct FrameLayout {
    /// The viewport, on whole pixels.
    pub place: Rect,
    pub size: Size,
    /// Of the output frame, in pixels of the screen.
    pub frame_size: Size,
    pub view: View,
    screen_from_canvas: Affine,
}

impl FrameLayout {
    /// The frame is put on whole pixels, so that they are those of an export at that size.
    pub fn new(room: Rect, pixels_per_point: f32, canvas: Size, navigation: Navigation) -> Self {
        let on_pixel = |point: Pos2| (point * pixels_per_point).round() / pixels_per_point;
        let (place, density) =
            (Rect::from_min_max(on_pixel(room.min), on_pixel(room.max)), f64::from(pixels_per_point));
        let size = Size::nearest(f64::from(place.width()) * density, f64::from(place.height()) * density);
        let ratio = |of: fn(Size) -> u32| f64::from(of(size)) / f64::from(of(canvas));
        let frame =
            canvas.scaled(FILL * navigation.zoom * ratio(|size| size.width).min(ratio(|size| size.height)));
        let offset = |pan: f32, outer: u32, inner: u32| {
            (f64::from(pan) * density).round() + f64::from((outer ^ inner) & 1) / 2.0
        };
        let view = View {
            scale: f64::from(frame.width) / f64::from(canvas.width),
            rotate: navigation.rotate,
            offset: [
                offset(navigation.pan.x, size.width, frame.width),
                offset(navigation.pan.y, size.height, frame.height),
            ],
            is_flat: false,
        };
        let screen_from_picture = Affine::similarity(1.0 / density, 0.0, point(place.center()));
        Self {
            place,
            size,
            frame_size: frame,
            view,
            screen_from_canvas: screen_from_picture.after(view.picture_from_canvas()),
        }
    }

    /// The canvas is measured from its middle.
    pub fn screen_from_canvas(self) -> Affine {
        self.screen_from_canvas
    }

    /// The corners of the output frame, clockwise from its top left. Its height is rounded to whole pixels.
    pub fn frame(self) -> [Pos2; 4] {
        let [x, y] = [self.frame_size.width, self.frame_size.height]
            .map(|side| f64::from(side) / self.view.scale / 2.0);
        [[-x, -y], [x, -y], [x, y], [-x, y]].map(|corner| on_screen(self.screen_from_canvas.apply(corner)))
    }
}

pub(super) fn point(position: Pos2) -> [f64; 2] {
    [position.x.into(), position.y.into()]
}

/// What is very far away is brought nearer, since lines are not drawn true to there.
pub(super) fn on_screen(point: [f64; 2]) -> Pos2 {
    let shrink = (1e6 / point[0].hypot(point[1])).min(1.0);
    pos2((point[0] * shrink) as f32, (point[1] * shrink) as f32)
}

#[cfg(test)]
mod tests {
    use emath::vec2;

    use super::*;

    #[test]
    fn zooming_and_turning_keep_the_point_under_the_mouse() {
        let (room, canvas) =
            (Rect::from_min_size(pos2(10.0, 20.0), vec2(801.0, 500.0)), Size { width: 640, height: 360 });
        let (mouse, mut navigation) = (pos2(600.0, 100.0), Navigation::FIT);
        let under = FrameLayout::new(room, 2.0, canvas, navigation)
            .screen_from_canvas()
            .inverse()
            .apply(point(mouse));
        navigation.change_about(mouse - room.center(), 2.5, 40.0);
        let after =
            on_screen(FrameLayout::new(room, 2.0, canvas, navigation).screen_from_canvas().apply(under));
        assert!(after.distance(mouse) < 1.0, "{after:?}");
    }
}
