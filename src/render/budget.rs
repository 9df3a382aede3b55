//! How many samples and moments a frame gets.

use super::error::RenderError;
use super::grid::Grid;
use super::settings::Settings;
use crate::scene::Genome;

/// About a day's work.
const MAX_SAMPLES: f64 = 1e13;
/// Setting up a moment costs about as much as this many samples, so none gets fewer.
const SAMPLES_PER_MOMENT: f64 = 16_384.0;
/// However few samples there are, this many moments are worth having.
const CHEAP_MOMENTS: f64 = 16.0;

/// The most that a thumbnail of a formula fractal gets.
const DRAFT_PASSES: f64 = 4.0;

pub(super) struct Budget {
    /// Samples for each pixel.
    pub quality: f64,
    pub samples: u64,
    /// The most that are worth having.
    pub moments: u32,
}

impl Budget {
    /// For so many `pixels` at the quality, unless a live frame says how many samples it can afford.
    pub fn new(
        genome: &Genome,
        settings: Settings,
        grid: Grid,
        pixels: f64,
        live: Option<u64>,
    ) -> Result<Self, RenderError> {
        let quality = settings.quality.unwrap_or(genome.quality) * genome.zoom_cost();
        let copies = if settings.draft { 1.0 } else { genome.copies_per_sample() };
        let asked = (quality * copies * pixels.min(Genome::MAX_ZOOM_COST * grid.size.pixels() as f64)).ceil();
        let samples = live.map_or(asked, |samples| samples as f64);
        let (samples, moments) = match genome.fractal() {
            None => (samples, (samples / SAMPLES_PER_MOMENT).max(CHEAP_MOMENTS)),
            Some(fractal) if fractal.plots() => (samples, CHEAP_MOMENTS),
            // It takes whole passes over its cells, and each pass is a moment.
            Some(_) => {
                let cells_per_pixel = grid.supersample.pow(2) as f64;
                let cells = cells_per_pixel * grid.size.pixels() as f64;
                let most = match (live, settings.draft) {
                    (Some(_), _) => (samples / cells).floor(),
                    (_, true) => DRAFT_PASSES,
                    _ => f64::INFINITY,
                };
                let passes = (quality / cells_per_pixel).ceil().min(most).max(1.0);
                (passes * cells, passes)
            }
        };
        if samples > MAX_SAMPLES {
            let cause =
                format!("{} at quality {quality} is more than {MAX_SAMPLES:e} samples a frame", grid.size);
            return Err(RenderError::TooLarge(cause));
        }
        Ok(Self { quality, samples: samples as u64, moments: moments as u32 })
    }
}
