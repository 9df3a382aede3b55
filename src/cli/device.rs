//! The arguments that say what does the rendering.

use super::choice;
use crate::render::Backend;

#[derive(Clone, Copy, clap::Args)]
pub(super) struct Device {
    /// auto takes a graphics card that passes a self-test, or else the CPU
    #[arg(long, default_value = "auto", value_parser = choice::<Backend>())]
    pub backend: Backend,
    /// Threads of the CPU back end [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::builder::RangedU64ValueParser::<usize>::new().range(1..=1024))]
    pub threads: Option<usize>,
}
