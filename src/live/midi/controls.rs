//! Where the knobs, faders and keys are, though one move may take several messages.
//!
//! A 14-bit fader sends its high bits on a controller from 0 to 31, and its low bits on the one 32 above. An NRPN sends
//! its number on 99 and 98, and its value on 6 and 38. But many devices use 32 to 63 for controls of their own, so a
//! pair is known only by its two halves coming together.

use std::collections::HashMap;
use std::fmt;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

/// The two halves of one value come within so long of each other.
const TOGETHER: Duration = Duration::from_millis(20);
/// Added to a controller's number, it gives that of its low bits.
const LOW_BITS: u8 = 32;
const DATA_ENTRY: u8 = 6;
/// The controllers for the high and low bits of a parameter's number.
const NRPN: [u8; 2] = [99, 98];
const RPN: [u8; 2] = [101, 100];

/// A knob that works a button presses it from this value up, and lets go below the second, so jitter does neither.
const PRESSED: u8 = 64;
const RELEASED: u8 = 56;
/// The same value again after so long is another press, of a button that sends nothing when it is let go.
const REPEAT: Duration = Duration::from_millis(100);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Control {
    Controller(u8),
    Note(u8),
    Nrpn(u16),
}

impl fmt::Display for Control {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Controller(number) => write!(out, "controller {number}"),
            Self::Note(number) => write!(out, "note {number}"),
            Self::Nrpn(number) => write!(out, "NRPN {number}"),
        }
    }
}

impl Control {
    /// The controller that has its low bits, if it may be the high half of a pair.
    pub fn low_half(self) -> Option<Self> {
        match self {
            Self::Controller(number @ ..LOW_BITS) => Some(Self::Controller(number + LOW_BITS)),
            _ => None,
        }
    }
}

/// What a message says of one control.
#[derive(Clone, Copy)]
pub(super) struct Move {
    pub control: Control,
    high: u8,
    low: u8,
    /// Whether only the low bits have come.
    pub is_low_half: bool,
    /// Whether the other half has only just come too.
    pub is_paired: bool,
    pub is_down: bool,
    /// Whether it has only now gone down.
    pub is_pressed: bool,
    pub can_be_learnt: bool,
}

impl Move {
    pub fn of_note(number: u8, velocity: u8) -> Self {
        let is_down = velocity > 0;
        Self {
            control: Control::Note(number),
            high: velocity,
            low: 0,
            is_low_half: false,
            is_paired: false,
            is_down,
            is_pressed: is_down,
            can_be_learnt: is_down,
        }
    }

    /// From 0 to 1.
    pub fn share(&self, has_14_bits: bool) -> f64 {
        let [high, low] = [self.high, self.low].map(f64::from);
        if has_14_bits { (128.0 * high + low) / 16_383.0 } else { high / 127.0 }
    }
}

/// One channel's controllers.
#[derive(Default)]
pub(super) struct Controllers {
    positions: HashMap<Control, Position>,
    /// The high and low bits of the number of the NRPN that data entry is for.
    nrpn: Option<[u8; 2]>,
}

#[derive(Default)]
struct Position {
    /// The high bits and the low ones, each with when they came.
    halves: [Option<(u8, Instant)>; 2],
    is_down: bool,
}

impl Controllers {
    /// Each control that a control change may be a move of, the likeliest first.
    pub fn change(&mut self, number: u8, value: u8, now: Instant) -> Vec<Move> {
        if let Some(half) = NRPN.iter().position(|&own| own == number) {
            self.nrpn.get_or_insert_default()[half] = value;
        } else if RPN.contains(&number) {
            self.nrpn = None;
        }
        let nrpn = self.nrpn.filter(|_| [DATA_ENTRY, DATA_ENTRY + LOW_BITS].contains(&number));
        let mut moves = Vec::new();
        if let Some([high, low]) = nrpn {
            let control = Control::Nrpn(128 * u16::from(high) + u16::from(low));
            moves.extend(self.set(control, number != DATA_ENTRY, value, now));
        }
        let of_nrpn = moves.len();
        if (LOW_BITS..2 * LOW_BITS).contains(&number) {
            moves.extend(self.set(Control::Controller(number - LOW_BITS), true, value, now));
        }
        moves.extend(self.set(Control::Controller(number), false, value, now));
        if nrpn.is_some() || NRPN.contains(&number) || RPN.contains(&number) {
            moves[of_nrpn..].iter_mut().for_each(|own| own.can_be_learnt = false);
        }
        moves
    }

    /// `None` until the high bits are known.
    fn set(&mut self, control: Control, is_low_half: bool, value: u8, now: Instant) -> Option<Move> {
        let Position { halves, is_down } = self.positions.entry(control).or_default();
        let before = halves[usize::from(is_low_half)].replace((value, now));
        let is_paired = halves[usize::from(!is_low_half)].is_some_and(|(_, then)| now - then < TOGETHER);
        let (high, _) = halves[0]?;
        let low = halves[1].filter(|_| is_low_half || is_paired).map_or(0, |(low, _)| low);
        let is_repeated = before.is_some_and(|(old, then)| old == value && now - then > REPEAT) && !is_paired;
        let is_pressed = !is_low_half && high >= PRESSED && (!*is_down || is_repeated && halves[1].is_none());
        *is_down = high >= if *is_down { RELEASED } else { PRESSED };
        Some(Move {
            control,
            high,
            low,
            is_low_half,
            is_paired,
            is_down: *is_down,
            is_pressed,
            can_be_learnt: !is_low_half || is_paired,
        })
    }
}
