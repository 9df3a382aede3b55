//! The denoiser: a small U-Net that chooses, for each pixel, the weights of a mean over its neighbours.
//!
//! It works on log density after the spatial filter and before the tone curve, so its cost does not grow with the
//! supersample. Since the result is a mean of light that is there, it cannot invent detail.
//!
//! The picture is halved three times. On the way down, each scale does this:
//!
//! 1. `features` in `shaders/denoise.formula` says how far each pixel is from its neighbours, in units of its noise.
//! 2. Those and the finer scale's hidden channels, halved, go through the layers `first` and `second`.
//!
//! On the way up, each does this:
//!
//! 3. Its hidden channels plus the coarser scale's `upward` ones, doubled, go through the layer `last`.
//! 4. From that, `kernels` gives the logits of the weights of [`TAPS`] and of the coarser scale's light.
//!
//! Last, `limited` gives each pixel back a share of its own colour, keeps it within its own noise of what it was, and
//! keeps holes black. Beyond the picture's edge, hidden channels are zero and light is repeated. `training/` has the
//! same network in PyTorch.

mod network;
mod noise;
mod probe;
#[cfg(test)]
mod reference;

use std::ops::Range;

pub(super) use network::{EMPTY, FEATURES, Layer, NETWORK, OUTPUTS, SCALES, Scale, TAPS};
pub(super) use noise::{Denoising, Noise};
#[cfg(test)]
pub(super) use reference::Reference;

/// No pixel depends on one that is farther away than this.
pub(super) const REACH: u32 = 56;
/// The side of a pixel of the coarsest scale.
const ALIGNMENT: u32 = 1 << (SCALES - 1);
/// The most by which a [`window`] is longer than its part.
pub(super) const MOST_MARGINS: u32 = 2 * REACH + ALIGNMENT;

/// Along a side of a picture, the pixels to denoise so that `part` comes out as it does in the whole.
pub(super) fn window(part: Range<u32>, side: u32) -> Range<u32> {
    part.start.saturating_sub(REACH) / ALIGNMENT * ALIGNMENT..side.min(part.end + REACH)
}
