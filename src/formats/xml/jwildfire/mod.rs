//! What JWildfire 9.00 means by a flame, in our terms.

mod coloring;
mod curve;
mod equation;
mod field;
mod looks;
mod settings;
mod xform;

pub(super) use coloring::{Colorings, finish_coloring};
pub(super) use curve::take_curves;
pub(super) use equation::translate_equation;
pub(super) use settings::{read_layer, read_settings};
pub(super) use xform::{Extras, add_xform_tracks};
