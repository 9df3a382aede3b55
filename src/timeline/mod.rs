//! Time to genome, as one pure function: [`Animation::at`]. Time is in frames.

mod affine_blend;
mod animation;
mod curve;
mod cuts;
mod drive;
mod easing;
pub(crate) mod editing;
mod error;
mod final_blend;
mod flam3_pairing;
mod fractal_blend;
mod frame_rate;
mod insert;
mod key;
mod laps;
mod layer_blend;
mod link;
mod modulator;
mod pairing;
mod palette_blend;
mod project;
mod repair;
mod retime;
mod segment;
mod sequence;
mod shutter;
mod span;
mod strand;
#[cfg(test)]
mod tests;
mod track;

pub(crate) use animation::Animation;
pub(crate) use drive::Held;
pub(crate) use easing::Ease;
pub(crate) use error::TimelineError;
pub(crate) use frame_rate::FrameRate;
pub(crate) use key::{AffineBlend, Key, Looping, Morph, Pair, Pairing, PaletteBlend};
pub(crate) use modulator::{Modulator, Rate, Wave};
pub(crate) use project::{Grain, Project, Timeline};
pub(crate) use repair::repair;
pub(crate) use sequence::{Pace, sequence};
pub(crate) use shutter::{Moment, moments};
pub(crate) use track::{Handle, Track, TrackCurve, TrackKey};
