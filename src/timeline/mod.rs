//! Time to genome, as one pure function: [`Animation::at`]. Time is in frames.

mod affine_blend;
mod animation;
mod curve;
mod flam3_pairing;
mod key;
mod link;
mod palette_blend;
mod segment;
mod shutter;
mod span;
#[cfg(test)]
mod tests;

pub(crate) use animation::Animation;
pub(crate) use curve::Ease;
pub(crate) use key::{AffineBlend, Key, Looping, Morph, Pairing, PaletteBlend, Project, Timeline};
pub(crate) use shutter::{Moment, moments};
