//! The denoiser's layers and their weights, and its two formulas as tapes.

use std::sync::{Arc, LazyLock};

use super::noise::Noise;
use crate::formula::{Graph, Module, Tape};

pub(in crate::render) const SCALES: usize = 4;
pub(in crate::render) const FEATURES: usize = 8;
/// The logits of the taps and of the coarser scale, the gain, and the logit of the share of a pixel's own colour.
pub(in crate::render) const OUTPUTS: usize = 24;
/// A pixel with a lower count has no sample of its own, only what the spatial filter has spread to it.
pub(in crate::render) const EMPTY: f32 = 0.3;
/// The hidden channels of each scale, from the finest.
const WIDTHS: [usize; SCALES] = [16, 24, 32, 32];

/// The rows and columns of a square of five around a pixel, without its corners.
#[rustfmt::skip]
pub(in crate::render) const TAPS: [[usize; 2]; 21] = [
            [0, 1], [0, 2], [0, 3],
    [1, 0], [1, 1], [1, 2], [1, 3], [1, 4],
    [2, 0], [2, 1], [2, 2], [2, 3], [2, 4],
    [3, 0], [3, 1], [3, 2], [3, 3], [3, 4],
            [4, 1], [4, 2], [4, 3],
];

pub(in crate::render) static NETWORK: LazyLock<Network> = LazyLock::new(Network::new);

pub(in crate::render) struct Network {
    /// From the finest.
    pub scales: [Scale; SCALES],
    /// From a pixel's red, green, blue, density and count, and the same of those around it.
    pub features: Arc<Tape>,
    /// From a pixel's four denoised numbers, its last two outputs, its own five and the faintest count around it, to
    /// its four. Both take [`Noise::uniforms`].
    pub limited: Arc<Tape>,
}

pub(in crate::render) struct Scale {
    pub first: Layer,
    /// The finest scale has neither of these two.
    pub second: Option<Layer>,
    pub upward: Option<Layer>,
    pub last: Layer,
    pub kernels: Layer,
}

/// A convolution. Those of three by three are followed by a rectifier.
pub(in crate::render) struct Layer {
    pub inputs: usize,
    /// A multiple of four.
    pub outputs: usize,
    /// 1 or 3.
    pub side: usize,
    /// For each four outputs, by row, column and input.
    pub weights: Vec<[f32; 4]>,
    /// For each output: a constant, and a factor for each condition.
    biases: Vec<[f32; 1 + Noise::CONDITIONS]>,
}

impl Layer {
    /// The file has the weights by output, input, row and column, and then the biases.
    fn read(numbers: &mut impl Iterator<Item = f32>, inputs: usize, outputs: usize, side: usize) -> Self {
        let mut next = || numbers.next().expect("the file has all of the weights");
        let mut weights = vec![[0.0; 4]; outputs / 4 * side * inputs * side];
        for output in 0..outputs {
            for (input, tap) in (0..inputs).flat_map(|input| (0..side * side).map(move |tap| (input, tap))) {
                weights[(output / 4 * side * side + tap) * inputs + input][output % 4] = next();
            }
        }
        let biases = (0..outputs).map(|_| std::array::from_fn(|_| next())).collect();
        Self { inputs, outputs, side, weights, biases }
    }

    pub fn biases(&self, noise: &Noise) -> impl Iterator<Item = f32> {
        self.biases.iter().map(|[constant, factors @ ..]| {
            factors
                .iter()
                .zip(noise.conditions)
                .fold(*constant, |sum, (factor, condition)| sum + factor * condition)
        })
    }
}

impl Network {
    fn new() -> Self {
        let bytes = include_bytes!("../../../assets/denoiser.weights");
        let numbers = &mut bytes.as_chunks().0.iter().copied().map(f32::from_le_bytes);
        let scales = std::array::from_fn(|index| {
            let (width, finer) = (WIDTHS[index], index.checked_sub(1).map(|finer| WIDTHS[finer]));
            Scale {
                first: Layer::read(numbers, FEATURES + finer.unwrap_or(0), width, 3),
                second: finer.map(|_| Layer::read(numbers, width, width, 3)),
                last: Layer::read(numbers, width, width, 3),
                kernels: Layer::read(numbers, width, OUTPUTS, 1),
                upward: finer.map(|finer| Layer::read(numbers, width, finer, 1)),
            }
        });
        let module =
            Module::parse(include_str!("../../../shaders/denoise.formula")).expect("the formulas parse");
        let [features, limited] = [("features", 10), ("limited", 12)].map(|(name, inputs)| {
            let mut graph = Graph::default();
            let arguments = Vec::from_iter((0..inputs).map(|_| graph.input()));
            let uniforms = ["density_per_count", "color_deviation"].map(|name| (name, graph.uniform()));
            let given = [&uniforms[..], &[("empty", graph.constant(EMPTY.into()))]].concat();
            let results = module.lower(name, &arguments, &mut graph, &given);
            Arc::new(Tape::new(graph, &results.expect("the formulas are valid")))
        });
        Self { scales, features, limited }
    }
}
