//! The panels that edit values. Their rows are made from the descriptions of the parameters.

mod clips;
mod flame;
mod fractal;
mod modulators;
mod motion;
mod palette;
mod picker;
mod row;
mod xaos;
mod xforms;

pub(crate) use clips::clips;
pub(crate) use flame::flame;
pub(crate) use fractal::FractalPanel;
pub(crate) use motion::motion;
pub(crate) use palette::Palette;
pub(super) use picker::{PREVIEW_CANVAS, preview};
pub(super) use row::{describe, effect_color};
pub(crate) use xforms::{Inspector, side_switch};
