//! Hands input to the interface at a pace that it can follow.

use std::collections::VecDeque;

use winit::event::{MouseScrollDelta, TouchPhase, WindowEvent};
use winit::platform::modifier_supplement::KeyEventExtModifierSupplement;

use super::{scroll, widgets};
use crate::keyboard::shortcut_character;

/// Dear ImGui sees only the state at the end of each drawing's events. If Ctrl were let go in the same
/// drawing in which S was struck, it would see a plain S. So each drawing's events end at a stroke.
#[derive(Default)]
pub(super) struct Input {
    waiting: VecDeque<WindowEvent>,
    /// The presses and releases so far.
    pub count: u64,
    /// Dear ImGui knows of no pinches, so they are added up here, as [`scroll::Scroll`] takes them.
    pinch: f64,
}

impl Input {
    /// `scale` is the pixels in a point.
    pub fn add(&mut self, mut event: WindowEvent, scale: f64) {
        match &mut event {
            // Keys that are found to be down as the window gets the focus were meant for another.
            WindowEvent::KeyboardInput { is_synthetic: true, event, .. } if event.state.is_pressed() => {
                return;
            }
            WindowEvent::KeyboardInput { .. } | WindowEvent::MouseInput { .. } => self.count += 1,
            // imgui-winit-support takes any number of pixels for one notch, and drops the start and the end of a swipe.
            WindowEvent::MouseWheel { delta, phase, .. } => {
                let [x, y] = scroll::notches(*delta, scale);
                *delta = MouseScrollDelta::LineDelta(x, y);
                *phase = TouchPhase::Moved;
                self.count += 1;
            }
            // winit warns that it may be NaN.
            WindowEvent::PinchGesture { delta, .. } if delta.is_finite() && *delta > -1.0 => {
                self.pinch += delta.ln_1p()
            }
            _ => {}
        }
        self.waiting.push_back(event);
    }

    pub fn take_pinch(&mut self) -> f64 {
        std::mem::take(&mut self.pinch)
    }

    pub fn is_pending(&self, imgui: &imgui::Context) -> bool {
        !self.waiting.is_empty() || widgets::has_queued_input(imgui)
    }

    /// The events for the next drawing.
    pub fn take(&mut self, imgui: &imgui::Context) -> Vec<WindowEvent> {
        if widgets::has_queued_input(imgui) {
            return Vec::new();
        }
        let is_stroke = |event: &WindowEvent| match event {
            WindowEvent::KeyboardInput { event, .. } => event.state.is_pressed() && !event.repeat,
            WindowEvent::MouseInput { state, .. } => state.is_pressed(),
            _ => false,
        };
        let end = self.waiting.iter().position(is_stroke).map_or(self.waiting.len(), |stroke| stroke + 1);
        let mut events: Vec<_> = self.waiting.drain(..end).collect();
        if let Some(WindowEvent::KeyboardInput { event, .. }) = events.last_mut()
            && event.text.as_deref() == Some(",")
            && widgets::is_typing_number()
        {
            event.text = Some(".".into());
        }
        events
    }
}

/// The letter that a key stands for in shortcuts, and whether it is down. Dear ImGui knows only Latin layouts.
pub(super) fn latin_letter(event: &WindowEvent) -> Option<(imgui::Key, bool)> {
    use imgui::Key::*;
    let letters = [A, B, C, D, E, F, G, H, I, J, K, L, M, N, O, P, Q, R, S, T, U, V, W, X, Y, Z];
    let WindowEvent::KeyboardInput { event, .. } = event else { return None };
    let character = shortcut_character(&event.key_without_modifiers(), event.physical_key)?;
    Some((letters[('a'..='z').position(|letter| letter == character)?], event.state.is_pressed()))
}

#[cfg(test)]
mod tests {
    use emath::Vec2;
    use winit::dpi::PhysicalPosition;
    use winit::event::DeviceId;

    use super::*;
    use crate::studio::scroll::Scroll;

    #[test]
    fn a_swipe_counts_by_its_length_in_points_however_many_events_it_comes_in() {
        for (events, scale) in [(2, 1.0), (30, 1.0), (30, 2.0)] {
            let (mut input, step) = (Input::default(), scale / f64::from(events));
            for index in 0..events {
                let delta = MouseScrollDelta::PixelDelta(PhysicalPosition::new(-50.0 * step, 150.0 * step));
                let phase = if index == 0 { TouchPhase::Started } else { TouchPhase::Moved };
                input.add(WindowEvent::MouseWheel { device_id: DeviceId::dummy(), delta, phase }, scale);
            }
            let notches = input.waiting.iter().fold(Vec2::ZERO, |sum, event| match *event {
                WindowEvent::MouseWheel {
                    delta: MouseScrollDelta::LineDelta(x, y),
                    phase: TouchPhase::Moved,
                    ..
                } => sum + Vec2::new(x, y),
                _ => sum,
            });
            assert!((notches - Vec2::new(-1.0, 3.0)).length() < 1e-4, "{notches:?}");
        }
    }

    #[test]
    fn a_pinch_zooms_as_far_as_the_fingers_spread() {
        let mut input = Input::default();
        for delta in [0.25, f64::NAN, 1.0, -1.0, -0.2] {
            let phase = TouchPhase::Moved;
            input.add(WindowEvent::PinchGesture { device_id: DeviceId::dummy(), delta, phase }, 2.0);
        }
        assert!((Scroll::new(Vec2::ZERO, false, input.take_pinch()).zoom(1.12) - 2.0).abs() < 1e-9);
        assert_eq!(input.take_pinch(), 0.0);
    }
}
