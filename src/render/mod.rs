//! Turns an [`Exposure`] into a [`Frame`], on the CPU or through OpenGL.
//!
//! Both back ends play the same [`game::Game`] with the same compiled tapes, and develop the histogram
//! by the same [`development::Development`]. They differ only in how the work is laid out.

mod backend;
mod budget;
mod color_map;
mod cpu;
mod development;
mod estimator;
mod exposure;
mod filter;
mod fractal;
mod frame;
mod game;
mod gl;
mod kernel;
mod live;
mod strips;
mod tapes;
#[cfg(test)]
mod tests;
mod timings;
mod walk;

pub(crate) use backend::{Backend, Progress, RenderError, Renderer, Stopped, UNWATCHED};
pub(crate) use cpu::{CpuRenderer, survey};
pub(crate) use exposure::{Exposure, Settings, View};
pub(crate) use fractal::{Fate, Orbit};
pub(crate) use frame::{Frame, level};
pub(crate) use gl::Card;
pub(crate) use live::{FrameCost, LiveFrame};
pub(crate) use strips::Strips;
pub(crate) use timings::{Phase, Timings};
