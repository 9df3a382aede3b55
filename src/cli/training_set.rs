//! `flamereel training-set`, which only builds with the `training` feature have. `training/train.py` reads its files.

use std::io::Write;
use std::path::PathBuf;

use serde::Serialize;

use super::{Failure, say};
use crate::breed::TrainingFlame;
use crate::formats::write_atomically;
use crate::render::{CpuRenderer, FramePlan, Settings};
use crate::review::Thumbnailer;

/// That of the picture which the denoiser should come close to. Its own grain is no harm, being independent.
const TARGET_QUALITY: f64 = 900.0;

/// Render flames for the denoiser to be trained on
#[derive(clap::Args)]
pub(super) struct Args {
    folder: PathBuf,
    /// The seed of the first flame
    #[arg(long, default_value_t = 0)]
    first: u64,
    #[arg(long, default_value_t = 1600)]
    count: u64,
}

/// The first line of a flame's file. Then each render has its pixels' light, four floats each, and their counts.
#[derive(Serialize)]
struct Header {
    width: u32,
    height: u32,
    gamma: f64,
    gamma_threshold: f64,
    vibrancy: f64,
    highlight_power: f64,
    background: [f64; 3],
    /// The last is the target.
    renders: Vec<Render>,
}

#[derive(Serialize)]
struct Render {
    quality: f64,
    density_per_count: f32,
    conditions: Vec<f32>,
}

impl Args {
    pub fn run(self) -> Result<(), Failure> {
        std::fs::create_dir_all(&self.folder)?;
        let (mut thumbnailer, mut renderer) = (Thumbnailer::new()?, CpuRenderer::new(Some(1))?);
        for seed in self.first..self.first + self.count {
            let flame = TrainingFlame::new(seed, &mut thumbnailer)?;
            let (composite, genome) = (flame.composite(), flame.genome());
            let (mut renders, mut numbers) = (Vec::new(), Vec::<f32>::new());
            for (quality, seed) in flame.qualities.into_iter().chain([TARGET_QUALITY]).zip(1..) {
                let settings = Settings { quality: Some(quality), seed, ..Settings::default() };
                let noisy = renderer.render_noisy(&FramePlan::of_composite(&composite, settings)?)?;
                numbers.extend(noisy.light.as_flattened().iter().chain(&*noisy.counts));
                let (density_per_count, conditions) =
                    (noisy.noise.density_per_count, noisy.noise.conditions.into());
                renders.push(Render { quality, density_per_count, conditions });
            }
            let header = Header {
                width: composite.subject.canvas.size.width,
                height: composite.subject.canvas.size.height,
                gamma: genome.tone.gamma,
                gamma_threshold: genome.tone.gamma_threshold,
                vibrancy: genome.tone.vibrancy,
                highlight_power: genome.tone.highlight_power,
                background: genome.background.into(),
                renders,
            };
            let bytes = [&serde_json::to_vec(&header)?[..], b"\n", bytemuck::cast_slice(&numbers)].concat();
            let path = self.folder.join(format!("{seed:05}.renders"));
            write_atomically(&path, |file| file.write_all(&bytes))?;
            say(&path.display().to_string());
        }
        Ok(())
    }
}
