//! What one moment of a flame is made of. Nothing here knows of time, files or rendering.

mod affine;
mod canvas;
mod field;
mod genome;
mod palette;
mod symmetry;
mod xform;

pub(crate) use affine::{Affine, AffineParts};
pub(crate) use canvas::{Canvas, Filter, FilterShape, Size};
pub(crate) use field::{Field, Limits, Named, Scale, named};
pub(crate) use genome::{Camera, Credit, Estimator, Genome, Shutter, ShutterShape};
pub(crate) use palette::{Gradient, PALETTE_SIZE, PaletteMode, Rgb, Stop};
pub(crate) use symmetry::Symmetry;
pub(crate) use xform::{Term, Xform, XformId};
