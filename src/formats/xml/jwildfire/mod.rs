//! What JWildfire 9.00 means by a flame, in our terms.

mod curve;
mod equation;
mod settings;
mod xform;

pub(super) use curve::take_curves;
pub(super) use equation::translate_equation;
pub(super) use settings::{read_layer, read_settings};
pub(super) use xform::{add_xform_tracks, take_coloring};
