//! How a histogram becomes a picture: logarithm, density estimation, spatial filter, tone.

use std::sync::{Arc, LazyLock};

use super::estimator::Kernels;
use crate::formula::{Graph, Module, Tape};
use crate::scene::{Genome, Rgb, Tone};

/// The constant that flam3's `brightness` is calibrated by.
const BRIGHTNESS_UNIT: f64 = 268.0 / 256.0;

/// Takes red, green, blue and density, and gives premultiplied RGBA.
pub(super) static TONE: LazyLock<Arc<Tape>> = LazyLock::new(|| {
    let module = Module::parse(include_str!("../../shaders/tone.formula")).expect("the tone curve parses");
    let mut graph = Graph::default();
    let pixel = ["red", "green", "blue", "density"].map(|name| (name, graph.input()));
    let settings = ["gamma", "gamma_threshold", "vibrancy", "highlight_power", "opaque"];
    let bindings = [&pixel[..], &settings.map(|name| (name, graph.uniform()))].concat();
    let background = [(); 3].map(|()| graph.uniform());
    let mut call =
        |name, arguments: &[_]| module.lower(name, arguments, &mut graph, &bindings).expect("it is sound");
    let [red, green, blue] = [0, 1, 2].map(|channel| call("color", &[pixel[channel].1, background[channel]]));
    let alpha = call("alpha", &[red, green, blue]);
    Arc::new(Tape::new(graph, &[red, green, blue, alpha]))
});

/// A cell with `hits` out of `samples` has the density `gain × ln(1 + hits × cells_per_area / samples)`.
#[derive(Clone)]
pub(super) struct Development {
    pub gain: f32,
    /// Cells in a unit square of the plane. It keeps brightness apart from size and zoom.
    pub cells_per_area: f64,
    /// For colour by density: takes the place of the logarithm, and of the tone curve.
    pub ramp: Option<Vec<[f32; 4]>>,
    /// The ramp ends at this many samples, or at those of the fullest cell if it has more.
    pub least_peak: f32,
    pub kernels: Option<Kernels>,
    pub taps: Vec<f32>,
    /// The uniforms of [`TONE`].
    pub tone: [f64; 8],
}

impl Development {
    pub fn new(
        genome: &Genome,
        brightness: f64,
        cells_per_unit: f64,
        kernels: Option<Kernels>,
        taps: Vec<f32>,
        transparent: bool,
    ) -> Self {
        let entry = |color: &Rgb| [color.red as f32, color.green as f32, color.blue as f32, 1.0];
        let ramp = genome.coloring.ramp().map(|ramp| ramp.entries().iter().map(entry).collect());
        let neutral =
            Tone { gamma: 1.0, gamma_threshold: 0.0, vibrancy: 1.0, highlight_power: -1.0, ..genome.tone };
        let (tone, [red, green, blue]) =
            (if ramp.is_some() { neutral } else { genome.tone }, genome.background.into());
        let opaque = f64::from(!transparent);
        Self {
            gain: (brightness * BRIGHTNESS_UNIT) as f32,
            cells_per_area: cells_per_unit.powi(2),
            ramp,
            least_peak: 2.0,
            kernels,
            taps,
            tone: [
                tone.gamma,
                tone.gamma_threshold,
                tone.vibrancy,
                tone.highlight_power,
                opaque,
                red,
                green,
                blue,
            ],
        }
    }
}
