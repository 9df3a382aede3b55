//! A studio for animating fractal flames.
//!
//! The command line is the interface, and [`run`] is all of it. `docs/architecture.md` is the guide to
//! the source.

mod animate;
mod breed;
mod cli;
mod display;
mod export;
mod formats;
mod formula;
mod keyboard;
mod live;
mod output;
mod render;
mod review;
mod scene;
mod script;
mod sound;
mod studio;
#[cfg(test)]
mod testing;
mod timeline;

pub use cli::run;
