//! The keys of a show.

use std::time::Instant;

use winit::event::KeyEvent;
use winit::keyboard::{Key, NamedKey};

use super::command::Command;
use crate::keyboard::shortcut_character;

/// Each press changes the speed by this much.
const SPEED_STEP: f64 = std::f64::consts::SQRT_2;

pub(super) enum Request {
    Show(Command),
    Fullscreen,
    NextMonitor,
    Quit,
}

pub(super) fn request(event: &KeyEvent, now: Instant) -> Option<Request> {
    let (key, letter) = (
        event.logical_key.as_ref(),
        String::from_iter(shortcut_character(&event.logical_key, event.physical_key)),
    );
    let command = match (key, letter.as_str()) {
        (Key::Named(NamedKey::Escape), _) | (_, "q") => return Some(Request::Quit),
        (Key::Named(NamedKey::F11), _) | (_, "f") => return Some(Request::Fullscreen),
        (_, "m") => return Some(Request::NextMonitor),
        (Key::Named(NamedKey::Space), _) => Command::Freeze(None),
        (Key::Named(NamedKey::ArrowRight), _) => Command::Next,
        (Key::Named(NamedKey::ArrowLeft), _) => Command::Previous,
        (Key::Named(NamedKey::ArrowUp), _) => Command::Vote(true),
        (Key::Named(NamedKey::ArrowDown), _) => Command::Vote(false),
        (Key::Named(NamedKey::Home), _) => Command::SeekBeat(0.0),
        (_, "b") => Command::Blackout(None),
        (_, "t") => Command::Tap(now),
        (_, "r") => Command::Release(None),
        (_, "+" | "=") => Command::Faster(SPEED_STEP),
        (_, "-") => Command::Faster(1.0 / SPEED_STEP),
        (_, "0") => Command::AsWritten,
        (_, digit) => Command::Scene(digit.parse::<usize>().ok()?.checked_sub(1)?),
    };
    Some(Request::Show(command))
}
