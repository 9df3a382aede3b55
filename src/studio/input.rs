//! Hands input to the interface at a pace that it can follow.

use std::collections::VecDeque;

use winit::event::WindowEvent;
use winit::platform::modifier_supplement::KeyEventExtModifierSupplement;

use super::widgets;
use crate::keyboard::shortcut_character;

/// Dear ImGui sees only the state at the end of each drawing's events. If Ctrl were let go in the same
/// drawing in which S was struck, it would see a plain S. So each drawing's events end at a stroke.
#[derive(Default)]
pub(super) struct Input {
    waiting: VecDeque<WindowEvent>,
    /// The presses and releases so far.
    pub count: u64,
}

impl Input {
    pub fn add(&mut self, event: WindowEvent) {
        match &event {
            // Keys that are found to be down as the window gets the focus were meant for another.
            WindowEvent::KeyboardInput { is_synthetic: true, event, .. } if event.state.is_pressed() => {
                return;
            }
            WindowEvent::KeyboardInput { .. }
            | WindowEvent::MouseInput { .. }
            | WindowEvent::MouseWheel { .. } => self.count += 1,
            _ => {}
        }
        self.waiting.push_back(event);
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
