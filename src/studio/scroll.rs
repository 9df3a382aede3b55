//! What a wheel or a trackpad asks for.

use emath::Vec2;
use winit::event::MouseScrollDelta;

/// The travel on a trackpad that counts as one notch of a wheel.
pub(super) const POINTS_PER_NOTCH: f32 = 50.0;

/// Sideways and upwards. `scale` is the pixels in a point.
pub(super) fn notches(delta: MouseScrollDelta, scale: f64) -> [f32; 2] {
    match delta {
        MouseScrollDelta::LineDelta(x, y) => [x, y],
        MouseScrollDelta::PixelDelta(pixels) => {
            [pixels.x, pixels.y].map(|pixels| (pixels / scale) as f32 / POINTS_PER_NOTCH)
        }
    }
}

/// Since the last drawing, for a view that zooms. Windows sends a pinch as the wheel with Ctrl held.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Scroll {
    /// In points to the right.
    pub pan: f32,
    notches: f64,
    /// The logarithm of how far the fingers have spread.
    pinch: f64,
}

impl Scroll {
    /// A swipe is never quite straight, so only its main direction counts. Shift makes any a pan.
    pub fn new(wheel: Vec2, has_shift: bool, pinch: f64) -> Self {
        let is_sideways = wheel.x.abs() > wheel.y.abs();
        let turn = if is_sideways { wheel.x } else { wheel.y };
        if is_sideways || has_shift {
            Self { pan: POINTS_PER_NOTCH * turn, notches: 0.0, pinch }
        } else {
            Self { pan: 0.0, notches: turn.into(), pinch }
        }
    }

    pub fn is_still(self) -> bool {
        self == Self::default()
    }

    /// A pinch zooms as far as the fingers spread, whatever a notch does.
    pub fn zoom(self, per_notch: f64) -> f64 {
        per_notch.powf(self.notches) * self.pinch.exp()
    }
}

#[cfg(test)]
mod tests {
    use emath::vec2;

    use super::*;

    #[test]
    fn a_swipe_pans_or_zooms_but_never_both() {
        let sideways = Scroll::new(vec2(-2.0, 0.1), false, 0.0);
        assert_eq!((sideways.pan, sideways.zoom(2.0)), (-100.0, 1.0));
        let upwards = Scroll::new(vec2(0.1, 2.0), false, 0.0);
        assert_eq!((upwards.pan, upwards.zoom(2.0)), (0.0, 4.0));
        // With Shift, macOS turns the wheel sideways itself, and other systems do not.
        for wheel in [vec2(-2.0, 0.0), vec2(0.0, -2.0)] {
            assert_eq!(Scroll::new(wheel, true, 0.0), sideways);
        }
        assert!(Scroll::new(Vec2::ZERO, true, 0.0).is_still() && !sideways.is_still());
    }
}
