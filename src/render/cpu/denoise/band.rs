//! One thread's way down the picture. A row of any stage of the network is worked out when it is first asked for, and
//! only the last few are kept, so the memory goes with the width alone.

use fearless_simd::{Level, dispatch};

use super::convolution::{Convolution, ROWS};
use super::rows::{PAD, Rows};
use super::{Noisy, resampling};
use crate::formula::lanes::Block;
use crate::formula::points::{BATCH, Row};
use crate::formula::{Machine, Program};
use crate::render::cpu::histogram::Cell;
use crate::render::denoise::{FEATURES, NETWORK, Noise, OUTPUTS, SCALES, Scale, TAPS};

/// The scales whose layers give four rows at once. At the coarser ones that would make a band look far ahead.
const FINE_SCALES: usize = 2;
/// The finest rows by which the way down may run ahead of the way up.
const LEAD: usize = 96;

/// The layers of a [`Scale`].
pub(super) struct Convolutions {
    first: Convolution,
    second: Option<Convolution>,
    last: Convolution,
    kernels: Convolution,
    upward: Option<Convolution>,
}

impl Convolutions {
    pub fn new(scale: &'static Scale, noise: &Noise) -> Self {
        let ready = |layer| Convolution::new(layer, noise);
        Self {
            first: ready(&scale.first),
            second: scale.second.as_ref().map(ready),
            last: ready(&scale.last),
            kernels: ready(&scale.kernels),
            upward: scale.upward.as_ref().map(ready),
        }
    }
}

/// What a scale works out, in order.
#[derive(Clone, Copy)]
enum Stage {
    /// Red, green, blue, density and count.
    Picture,
    /// The features, and the finer scale's hidden channels.
    Inputs,
    /// Between the layers `first` and `second`.
    Between,
    Hidden,
    /// With the coarser scale's upward channels added.
    Merged,
    Last,
    /// The denoised light, and then the upward channels.
    Result,
}

struct ScaleRows {
    width: usize,
    height: usize,
    stages: [Rows; 7],
    /// One row each: what the layer `kernels` gives, and what lies beyond the top and the bottom.
    logits: Rows,
    zeros: Rows,
}

pub(super) struct Band<'a> {
    level: Level,
    noisy: &'a Noisy,
    layers: &'a [Convolutions; SCALES],
    scales: [ScaleRows; SCALES],
    scratch: Vec<Block>,
    machine: Machine,
    features: Program,
    limited: Program,
    /// The inputs and the outputs of those two.
    points: Box<[[Row; 12]; 2]>,
}

impl<'a> Band<'a> {
    pub fn new(level: Level, noisy: &'a Noisy, layers: &'a [Convolutions; SCALES]) -> Self {
        let scales = std::array::from_fn(|index| {
            let [width, height] =
                [noisy.size.width, noisy.size.height].map(|side| side.div_ceil(1 << index) as usize);
            let Scale { first, second, upward, .. } = &NETWORK.scales[index];
            let (inputs, hidden, lead) = (first.inputs, first.outputs, (LEAD >> index) + 2 * ROWS);
            let [between, upward] =
                [second, upward].map(|layer| layer.as_ref().map_or(0, |layer| layer.outputs));
            let shapes = [
                (lead, 5),
                (ROWS + 2, inputs),
                (3 * ROWS, between),
                (lead, hidden),
                (ROWS + 2, hidden),
                (ROWS, hidden),
                (2 * ROWS, 4 + upward),
            ];
            let [logits, mut zeros] =
                [OUTPUTS, hidden.max(inputs)].map(|channels| Rows::new(1, channels, width));
            zeros.begin(0);
            ScaleRows {
                width,
                height,
                stages: shapes.map(|(rows, channels)| Rows::new(rows, channels, width)),
                logits,
                zeros,
            }
        });
        let [features, limited] = [&NETWORK.features, &NETWORK.limited]
            .map(|tape| Program::new(tape.clone(), &noisy.noise.uniforms()));
        let (scratch, machine, points) = (Vec::new(), Machine::new(level), Box::default());
        Self { level, noisy, layers, scales, scratch, machine, features, limited, points }
    }

    #[cfg(test)]
    pub fn bytes(&self) -> usize {
        let rows = self.scales.iter().flat_map(|own| own.stages.iter().chain([&own.logits, &own.zeros]));
        rows.map(Rows::bytes).sum()
    }

    /// The rows that have `y` in their middle, with the top and the bottom repeated.
    fn around<const COUNT: usize>(&self, scale: usize, y: usize) -> [usize; COUNT] {
        std::array::from_fn(|at| (y + at).saturating_sub(COUNT / 2).min(self.scales[scale].height - 1))
    }

    /// The two rows of the finer scale under a row.
    fn under(&self, scale: usize, y: usize) -> [usize; 2] {
        [2 * y, (2 * y + 1).min(self.scales[scale - 1].height - 1)]
    }

    /// Rows beyond the picture are passed over.
    fn need(&mut self, scale: usize, stage: Stage, rows: &[usize]) {
        for &y in rows {
            if y >= self.scales[scale].height || self.scales[scale].stages[stage as usize].holds(y) {
                continue;
            }
            let layers = &self.layers[scale];
            match (stage, &layers.second) {
                (Stage::Picture, _) => self.picture(scale, y),
                (Stage::Inputs, _) => self.inputs(scale, y),
                (Stage::Between, _) | (Stage::Hidden, None) => {
                    self.layer(scale, y, &layers.first, Stage::Inputs, stage)
                }
                (Stage::Hidden, Some(second)) => self.layer(scale, y, second, Stage::Between, stage),
                (Stage::Merged, _) => self.merged(scale, y),
                (Stage::Last, _) if scale + 1 == SCALES => {
                    self.layer(scale, y, &layers.last, Stage::Hidden, stage)
                }
                (Stage::Last, _) => self.layer(scale, y, &layers.last, Stage::Merged, stage),
                (Stage::Result, _) => self.result(scale, y),
            }
        }
    }

    fn picture(&mut self, scale: usize, y: usize) {
        if scale == 0 {
            let Noisy { light, counts, noise, .. } = self.noisy;
            let (width, unit) = (self.scales[0].width, noise.density_per_count.recip());
            for (channel, to) in self.scales[0].stages[Stage::Picture as usize].begin_channels(y).enumerate()
            {
                match channel {
                    ..4 => to
                        .iter_mut()
                        .zip(&light[y * width..])
                        .for_each(|(to, cell)| *to = unit * cell[channel]),
                    _ => to.copy_from_slice(&counts[y * width..][..width]),
                }
            }
        } else {
            self.need(scale - 1, Stage::Picture, &self.under(scale, y));
            self.halve(scale, y, Stage::Picture, Stage::Picture, 0);
        }
        self.scales[scale].stages[Stage::Picture as usize].repeat_ends(y, 5);
    }

    /// Fills the channels of `to` from `first` on, with the finer scale's `from`.
    fn halve(&mut self, scale: usize, y: usize, from: Stage, to: Stage, first: usize) {
        let under = self.under(scale, y);
        let (finer, own) = self.scales.split_at_mut(scale);
        let (from, to) = (&finer[scale - 1].stages[from as usize], &mut own[0].stages[to as usize]);
        dispatch!(self.level, _simd => for (channel, to) in to.begin_channels(y).skip(first).enumerate() {
            resampling::halve(under.map(|y| from.channel(y, channel)), from.width, to);
        });
    }

    fn inputs(&mut self, scale: usize, y: usize) {
        if scale > 0 {
            self.need(scale - 1, Stage::Hidden, &self.under(scale, y));
            self.halve(scale, y, Stage::Hidden, Stage::Inputs, FEATURES);
        }
        let around = self.around::<3>(scale, y);
        self.need(scale, Stage::Picture, &around);
        let ([picture, inputs, ..], [given, made]) = (&mut self.scales[scale].stages, &mut *self.points);
        let area = (1 << (2 * scale)) as f32;
        for first in (0..picture.width).step_by(BATCH) {
            let count = BATCH.min(picture.width - first);
            dispatch!(self.level, _simd => for channel in 0..5 {
                let own = &picture.channel(y, channel)[first..][..count];
                given[channel].numbers_mut().iter_mut().zip(own).for_each(|(to, value)| *to = area * value);
                let rows = around.map(|y| &picture.row(y)[channel * picture.stride + PAD + first - 1..]);
                resampling::tent(rows, area, &mut given[5 + channel].numbers_mut()[..count]);
            });
            self.machine.transform(&self.features, (&given[..], &given[0]), made, 0..count, |_| ());
            for (to, feature) in inputs.begin_channels(y).zip(&made[..FEATURES]) {
                to[first..][..count].copy_from_slice(&feature.numbers()[..count]);
            }
        }
    }

    /// A layer of three by three.
    fn layer(&mut self, scale: usize, y: usize, layer: &Convolution, from: Stage, to: Stage) {
        let (first, count) = if scale < FINE_SCALES { (y - y % ROWS, ROWS) } else { (y, 1) };
        let read: [usize; ROWS + 2] = std::array::from_fn(|at| (first + at).wrapping_sub(1));
        self.need(scale, from, &read[..count + 2]);
        let ScaleRows { width, height, stages, zeros, .. } = &mut self.scales[scale];
        let [from, to] =
            stages.get_disjoint_mut([from as usize, to as usize]).expect("a layer gives a later stage");
        let rows = read.map(|y| if y < *height && y <= first + count { from.row(y) } else { zeros.row(0) });
        match count {
            1 => dispatch!(self.level, simd => layer.one_row(simd, *width, &rows[..3], to.begin(first))),
            _ => {
                dispatch!(self.level, simd => layer.four_rows(simd, *width, rows, to.begin_several(first, count), &mut self.scratch))
            }
        }
    }

    fn merged(&mut self, scale: usize, y: usize) {
        self.need(scale + 1, Stage::Result, &[y / 2]);
        self.need(scale, Stage::Hidden, &[y]);
        let (own, coarser) = self.scales.split_at_mut(scale + 1);
        let ([.., hidden, merged, _, _], [.., result]) = (&mut own[scale].stages, &coarser[0].stages);
        dispatch!(self.level, _simd => for (channel, to) in merged.begin_channels(y).enumerate() {
            resampling::add_doubled(hidden.channel(y, channel), result.channel(y / 2, 4 + channel), to);
        });
    }

    fn result(&mut self, scale: usize, y: usize) {
        self.need(scale, Stage::Last, &[y]);
        let over = (scale + 1 < SCALES).then(|| [y / 2, self.around::<3>(scale + 1, y / 2)[2 * (y % 2)]]);
        if let Some(over) = over {
            self.need(scale + 1, Stage::Result, &over);
        }
        let around = self.around::<5>(scale, y);
        self.need(scale, Stage::Picture, &around);

        let (own, coarser) = self.scales.split_at_mut(scale + 1);
        let ScaleRows { width, stages: [picture, .., last, result], logits, .. } = &mut own[scale];
        let (layers, width, stride, to) = (&self.layers[scale], *width, picture.stride, result.begin(y));
        let (light, upward) = to.split_at_mut(4 * stride);
        for (layer, to) in [(Some(&layers.kernels), logits.begin(0)), (layers.upward.as_ref(), upward)] {
            if let Some(layer) = layer {
                dispatch!(self.level, simd => layer.one_row(simd, width, &[last.row(y)], to));
            }
        }
        dispatch!(self.level, simd => {
            for (channel, to) in light.chunks_exact_mut(stride).enumerate() {
                match (over, coarser.first()) {
                    (Some(over), Some(ScaleRows { stages: [.., light], .. })) => resampling::double(
                        over.map(|y| &light.row(y)[channel * light.stride + PAD - 1..]),
                        &mut to[PAD..].as_chunks_mut().0[..light.width],
                    ),
                    _ => to[PAD..][..width].copy_from_slice(&picture.channel(y, channel)[..width]),
                }
            }
            resampling::weigh(simd, logits, around.map(|y| picture.row(y)), light);
        });
        result.repeat_ends(y, 4);
    }

    /// Gives a row of the denoised picture.
    pub fn finish(&mut self, y: usize, pixels: &mut [Cell]) {
        self.result(0, y);
        let around = self.around::<5>(0, y);
        let (ScaleRows { stages: [picture, .., result], logits, .. }, [given, made]) =
            (&self.scales[0], &mut *self.points);
        for (pixels, first) in pixels.chunks_mut(BATCH).zip((0..).step_by(BATCH)) {
            let light = (0..4).map(|channel| result.channel(y, channel));
            let plain = (0..5).map(|channel| picture.channel(y, channel));
            let last = (TAPS.len() + 1..OUTPUTS).map(|output| logits.channel(0, output));
            for (to, from) in given.iter_mut().zip(light.chain(last).chain(plain)) {
                to.numbers_mut()[..pixels.len()].copy_from_slice(&from[first..][..pixels.len()]);
            }
            let counts = around.map(|y| &picture.row(y)[4 * picture.stride + PAD + first - 2..]);
            dispatch!(self.level, simd => resampling::faintest(simd, counts, pixels.len(), &mut given[11]));
            self.machine.transform(&self.limited, (&given[..], &given[0]), made, 0..pixels.len(), |_| ());
            let [red, green, blue, density] =
                [0, 1, 2, 3].map(|channel| &made[channel].numbers()[..pixels.len()]);
            for (at, pixel) in pixels.iter_mut().enumerate() {
                *pixel = [red[at], green[at], blue[at], density[at]];
            }
        }
    }
}
