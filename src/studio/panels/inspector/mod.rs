//! The panels that edit values. Their rows are made from the descriptions of the parameters.

mod adjusting;
mod background;
mod clip;
mod effects;
mod flame;
mod fractal;
mod modulators;
mod motion;
mod palette;
mod resources;
mod row;
mod sound;
mod xaos;
mod xform_list;
mod xform_menu;
mod xforms;

pub(crate) use clip::{clip, way_in};
pub(crate) use effects::Effects;
pub(in crate::studio) use effects::preview as effect_preview;
pub(crate) use flame::flame;
pub(crate) use fractal::FractalPanel;
pub(crate) use motion::motion;
pub(crate) use palette::Palette;
pub(super) use row::{describe, effect_color};
pub(crate) use row::{named_row, number_row};
pub(super) use sound::sound;
pub(super) use xform_menu::xform_menu;
pub(crate) use xforms::{Inspector, side_switch};
