//! Chooses a GIF's colours: by clustering in Oklab, and then spread out for the dither's sake.

use palette::convert::FromColorUnclamped;
use palette::{LinSrgb, Oklab, Srgb};
use quantette::color_map::{IndexedColorMap, NearestNeighborColorMap};
use quantette::kmeans::{Kmeans, KmeansOptions};
use quantette::wu::{BinnerF32x3, WuF32x3};
use quantette::{PaletteBuf, PaletteSize};

use super::Color;

/// The light that a screen and its room add to black. Without it, Oklab would spend much of the palette on
/// the steps between the darkest few levels, which nobody can see.
const FLARE: f32 = 0.01;
/// Dither mixes any lightness from a darker and a lighter colour, but no hue that the palette lacks.
const CHROMA_WEIGHT: f32 = 2.5;
/// The share of a pixel's error that is passed on. All of it would pile up where no mixture reaches.
pub(super) const CARRIED: f32 = 0.9;
/// More rounds spread the colours too far, and coarsen the dither.
const SPREADING_ROUNDS: usize = 3;

/// Whole levels from 0 to 255. The first colour is the commonest, which is the background, exactly.
pub(super) type Palette = NearestNeighborColorMap<Srgb, f32, 3>;

pub(super) fn levels(color: Color) -> [f32; 3] {
    color.map(f32::from)
}

/// A colour of the palette.
pub(super) fn entry(palette: &Palette, index: u8) -> [f32; 3] {
    palette.palette()[index].into()
}

fn perceived(color: Color) -> Oklab {
    let Oklab { l, a, b } =
        Oklab::from_color_unclamped(Srgb::from(color).into_linear::<f32>() * (1.0 - FLARE) + FLARE);
    Oklab::new(l, a * CHROMA_WEIGHT, b * CHROMA_WEIGHT)
}

fn displayed(Oklab { l, a, b }: Oklab) -> Color {
    let light = LinSrgb::from_color_unclamped(Oklab::new(l, a / CHROMA_WEIGHT, b / CHROMA_WEIGHT));
    Srgb::<u8>::from_linear((light - FLARE) / (1.0 - FLARE)).into()
}

/// At most `count` colours, for the pixels of `sample`.
pub(super) fn choose(mut sample: Vec<Color>, count: u8) -> Palette {
    let mut sorted = sample.clone();
    sorted.sort_unstable();
    let background = sorted.chunk_by(PartialEq::eq).max_by_key(|run| run.len()).map_or([0; 3], |run| run[0]);
    sample.retain(|&color| color != background);
    let colors =
        [background].into_iter().chain(cluster(&sample, count - 1)).map(|color| Srgb::from(levels(color)));
    let palette = Palette::new(PaletteBuf::new(colors.collect()).expect("there are 1 to 255 colours"));
    (0..SPREADING_ROUNDS).fold(palette, |palette, _| spread(palette, &sample))
}

fn cluster(sample: &[Color], count: u8) -> Vec<Color> {
    let points: Vec<Oklab> = sample.iter().copied().map(perceived).collect();
    // A flame's colours fill little of the space. Bins over all of it would leave most of the palette unused.
    let extent = |axis: usize| {
        points
            .iter()
            .map(|point| [point.l, point.a, point.b][axis])
            .fold((f32::MAX, f32::MIN), |(low, high), at| (low.min(at - 1e-3), high.max(at + 1e-3)))
    };
    let boxes = (!points.is_empty())
        .then(|| WuF32x3::run_slice(&points, BinnerF32x3::<64, 32, 32>::new([0, 1, 2].map(extent))).ok());
    let start = boxes.flatten().map(|boxes| boxes.palette(PaletteSize::from_u8_clamped(count)));
    let clusters = start.and_then(|start| Kmeans::run_slice(&points, start, KmeansOptions::new()).ok());
    clusters.into_iter().flat_map(|clusters| clusters.into_palette()).map(displayed).collect()
}

/// Clustering puts each colour in the middle of its pixels, so no mixture reaches the most vivid of them.
/// This moves each to the middle of what the dither asks of it, which draws the outer ones outward.
fn spread(palette: Palette, sample: &[Color]) -> Palette {
    let mut sums = vec![([0.0_f64; 3], 0.0); palette.palette().len()];
    for pixel in sample.iter().step_by(2).copied().map(levels) {
        let mut wanted = pixel;
        for _ in 0..4 {
            let index = palette.palette_index(&Srgb::from(wanted));
            let (shown, (sum, count)) = (entry(&palette, index), &mut sums[usize::from(index)]);
            *count += 1.0;
            for channel in 0..3 {
                sum[channel] += f64::from(wanted[channel]);
                wanted[channel] =
                    (pixel[channel] + CARRIED * (wanted[channel] - shown[channel])).clamp(0.0, 255.0);
            }
        }
    }
    let mut colors = palette.into_palette();
    for (color, (sum, count)) in colors.iter_mut().zip(sums).skip(1).filter(|(_, (_, count))| *count > 0.0) {
        *color = sum.map(|sum| (sum / count).round() as f32).into();
    }
    Palette::new(colors)
}
