//! Turns a project's frame into a [`FramePlan`], and that into a [`Frame`], on the CPU or through OpenGL.
//!
//! Both back ends play the same [`game::Game`] with the same compiled tapes, develop the histogram by the same
//! [`development::Development`], and composite with the same tapes and weights. They differ only in how the work is
//! laid out.

mod allocator;
mod backend;
mod budget;
mod color_map;
mod cpu;
mod denoise;
mod development;
mod error;
mod estimator;
mod exposure;
mod fallback;
mod filter;
mod fitting;
mod fractal;
mod frame;
mod game;
mod gl;
mod grid;
mod interactive;
mod kernel;
mod live;
mod passes;
mod picture;
mod plan;
mod planner;
mod projection_warnings;
mod renderer;
mod resample;
mod row_sums;
mod self_test;
mod settings;
mod strips;
mod sub_flame;
mod tapes;
#[cfg(test)]
pub(crate) mod tests;
mod textures;
mod tiles;
mod timings;
mod tone;
mod walk;
mod warnings;
mod warp;
mod weights;

pub(crate) use backend::{Backend, InteractiveGpu};
pub(crate) use cpu::{CpuRenderer, survey};
pub(crate) use error::{Progress, RenderError, Stopped, UNWATCHED};
pub(crate) use fractal::{Fate, Orbit};
pub(crate) use frame::{Frame, ScreenPixels, level};
pub(crate) use gl::{GraphicsCard, is_software};
pub(crate) use live::{FrameCost, LiveFrame};
pub(crate) use plan::FramePlan;
pub(crate) use projection_warnings::projection_warnings;
pub(crate) use renderer::{Renderer, ScreenImage};
pub(crate) use settings::{Settings, View};
pub(crate) use strips::Strips;
#[cfg(feature = "training")]
pub(crate) use tapes::has_loops;
pub(crate) use timings::{Phase, Timings};
pub(crate) use warnings::CardWarnings;
