//! Which shortcut a key stands for, whatever the keyboard's layout.

use winit::keyboard::{Key, KeyCode, PhysicalKey};

const LETTERS: [KeyCode; 26] = {
    use KeyCode::*;
    [
        KeyA, KeyB, KeyC, KeyD, KeyE, KeyF, KeyG, KeyH, KeyI, KeyJ, KeyK, KeyL, KeyM, KeyN, KeyO, KeyP, KeyQ,
        KeyR, KeyS, KeyT, KeyU, KeyV, KeyW, KeyX, KeyY, KeyZ,
    ]
};
const DIGITS: [KeyCode; 10] = {
    use KeyCode::*;
    [Digit0, Digit1, Digit2, Digit3, Digit4, Digit5, Digit6, Digit7, Digit8, Digit9]
};

/// In lower case. A key of another script stands for the letter at its place on a US keyboard, and one of the top row
/// that gives no digit for the digit at its place.
pub(crate) fn shortcut_character(key: &Key, place: PhysicalKey) -> Option<char> {
    let typed = if let Key::Character(text) = key { text.chars().next()? } else { return None };
    let among = |codes: &[KeyCode], first: u8| {
        Some(char::from(first + codes.iter().position(|code| place == *code)? as u8))
    };
    let by_place = match typed {
        '+' | '-' | '=' => None,
        _ if typed.is_ascii_alphanumeric() => None,
        _ if typed.is_ascii() => among(&DIGITS, b'0'),
        _ => among(&LETTERS, b'a').or(among(&DIGITS, b'0')),
    };
    Some(by_place.unwrap_or(typed.to_ascii_lowercase()))
}
