//! Gives a quality setting to the formats whose encoders have none, by taking out fine grain before they compress.

use super::images::Layout;
use crate::output::Encoding;

/// For frames of eight bits a channel.
#[derive(Clone, Copy)]
pub(super) enum Coarsening {
    /// Only one level in so many is used, which PNG's filters turn into runs.
    Levels(f32),
    /// A block of 4×4 pixels whose levels span no more than this gets one colour. HAP stores each block in the same
    /// few bytes, and then compresses those that repeat.
    Blocks(f32),
}

impl Coarsening {
    pub fn levels(quality: f64) -> Option<Self> {
        (quality < Encoding::BEST).then(|| Self::Levels(2_f32.powf((Encoding::BEST - quality) as f32 / 25.0)))
    }

    pub fn blocks(quality: f64) -> Option<Self> {
        (quality < Encoding::BEST).then_some(Self::Blocks(0.4 * (Encoding::BEST - quality) as f32))
    }

    pub fn apply(self, samples: &mut [u8], layout: Layout) {
        match self {
            Self::Levels(step) => {
                // Black and white stay as they are.
                let step = 255.0 / (255.0 / step).round();
                let table: [u8; 256] =
                    std::array::from_fn(|level| ((level as f32 / step).round() * step).round() as u8);
                samples.iter_mut().for_each(|level| *level = table[usize::from(*level)]);
            }
            Self::Blocks(span) => flatten_blocks(samples, layout, span),
        }
    }
}

/// The sides are multiples of four.
fn flatten_blocks(samples: &mut [u8], layout: Layout, span: f32) {
    let (channels, width) = (3 + usize::from(layout.alpha), layout.size.width as usize);
    for band in samples.chunks_mut(4 * width * channels) {
        for left in (0..width).step_by(4) {
            let places =
                |channel: usize| (0..16).map(move |at| (at / 4 * width + left + at % 4) * channels + channel);
            let is_flat = (0..channels).all(|channel| {
                let levels = places(channel).map(|at| band[at]);
                let (low, high) = levels.fold((u8::MAX, 0), |(low, high), own| (low.min(own), high.max(own)));
                f32::from(high - low) <= span
            });
            for channel in (0..channels).filter(|_| is_flat) {
                let mean = (places(channel).map(|at| u32::from(band[at])).sum::<u32>() + 8) / 16;
                places(channel).for_each(|at| band[at] = mean as u8);
            }
        }
    }
}
