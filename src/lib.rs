//! A studio for animating fractal flames.
//!
//! The command line is the interface, and [`run`] is all of it. `docs/architecture.md` is the guide to
//! the source.

// What only the studio and live play call is left in, for the linker to drop.
#![cfg_attr(not(feature = "studio"), allow(dead_code, unused_imports))]

mod animate;
mod breed;
mod cli;
#[cfg(feature = "studio")]
mod display;
mod export;
mod formats;
mod formula;
#[cfg(feature = "studio")]
mod keyboard;
#[cfg(feature = "studio")]
mod live;
mod output;
mod panics;
mod render;
mod review;
mod scene;
mod script;
mod sort;
mod sound;
#[cfg(feature = "studio")]
mod studio;
#[cfg(test)]
mod testing;
mod timeline;

pub use cli::run;
