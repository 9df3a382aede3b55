//! How steady a show was.

use serde::Serialize;

use super::stream::StreamStats;
use crate::scene::Size;

/// On a display of another rate, frames stay for different times, in a pattern that about this many even out.
const CADENCE: usize = 30;

#[derive(Serialize)]
pub(crate) struct Stats {
    frames: usize,
    /// Over runs of [`CADENCE`] frames.
    fps_median: f64,
    frame_ms_p99: f64,
    frame_ms_max: f64,
    /// The median, for each pixel of the window.
    samples_per_pixel: f64,
    /// The median of the inner width over the window's.
    scale: f64,
    /// How often the inner size changed.
    resizes: usize,
    device: String,
    #[serde(flatten)]
    pub(super) stream: Option<StreamStats>,
}

/// For each frame: the seconds since the one before, the samples for each pixel, and the scale.
#[derive(Default)]
pub(super) struct Log(Vec<[f32; 3]>);

impl Log {
    pub fn add(&mut self, seconds: f64, samples: u64, inner_width: u32, window: Size) {
        let numbers = [
            seconds,
            samples as f64 / window.pixels() as f64,
            f64::from(inner_width) / f64::from(window.width),
        ];
        self.0.push(numbers.map(|number| number as f32));
    }

    pub fn stats(&self, device: String) -> Stats {
        let of = |mut values: Vec<f32>, share: f64| {
            values.sort_by(f32::total_cmp);
            let rank = (share * values.len() as f64).ceil() as usize;
            values.get(rank.saturating_sub(1)).map_or(f64::NAN, |&value| value.into())
        };
        let quantile = |column: usize, share: f64| of(self.0.iter().map(|row| row[column]).collect(), share);
        let runs = self.0.windows(self.0.len().clamp(1, CADENCE));
        let rates = runs.map(|run| run.len() as f32 / run.iter().map(|row| row[0]).sum::<f32>());
        let rounded = |value: f64| (100.0 * value).round() / 100.0;
        Stats {
            frames: self.0.len(),
            fps_median: rounded(of(rates.collect(), 0.5)),
            frame_ms_p99: rounded(1e3 * quantile(0, 0.99)),
            frame_ms_max: rounded(1e3 * quantile(0, 1.0)),
            samples_per_pixel: rounded(quantile(1, 0.5)),
            scale: rounded(quantile(2, 0.5)),
            resizes: self.0.windows(2).filter(|pair| pair[0][2] != pair[1][2]).count(),
            device,
            stream: None,
        }
    }
}
