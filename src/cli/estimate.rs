//! `--estimate`, of `render` and `encode`.

use serde::Serialize;

use super::{Failure, print};
use crate::export::Estimate;

#[derive(clap::Args)]
pub(super) struct EstimateArgs {
    /// Only estimate the time, the memory and the file size, and write no file
    #[arg(long)]
    pub estimate: bool,
    /// Print the estimate as one JSON object
    #[arg(long, requires = "estimate")]
    json: bool,
}

#[derive(Serialize)]
struct Report {
    frames: u64,
    seconds: f64,
    render_seconds: f64,
    encode_seconds: f64,
    memory_bytes: u64,
    file_bytes: u64,
    temporary_bytes: u64,
    fits: bool,
    /// Of `--max-time`, or `--quality`.
    quality: Option<f64>,
}

impl EstimateArgs {
    pub fn print(&self, estimate: &Estimate, quality: Option<f64>) -> Result<(), Failure> {
        if !self.json {
            let (time, memory, size) = (estimate.time_text(), estimate.memory_text(), estimate.size_text());
            let limit = estimate.limit_text().map(|text| format!("\n{text}")).unwrap_or_default();
            return print(&format!("time: {time}\nmemory: {memory}\nfile size: {size}{limit}"));
        }
        print(&serde_json::to_string(&Report {
            frames: estimate.frames,
            seconds: estimate.time().as_secs_f64(),
            render_seconds: estimate.rendering.as_secs_f64(),
            encode_seconds: estimate.encoding.as_secs_f64(),
            memory_bytes: estimate.memory,
            file_bytes: estimate.bytes,
            temporary_bytes: estimate.temporary_bytes,
            fits: estimate.misfit.is_none(),
            quality,
        })?)
    }
}
