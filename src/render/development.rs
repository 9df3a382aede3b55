//! How a histogram becomes a picture: logarithm, density estimation, spatial filter, tone.

use std::sync::{Arc, LazyLock};

use super::estimator::Kernels;
use crate::formula::{Graph, Module, Tape};
use crate::scene::{Curves, Field, Genome, Rgb, Tone};

/// The constant that flam3's `brightness` is calibrated by.
const BRIGHTNESS_UNIT: f64 = 268.0 / 256.0;

/// Each takes red, green, blue and density, and gives premultiplied RGBA. The second has vibrancy, saturation and
/// curves.
pub(super) static TONES: LazyLock<[Arc<Tape>; 2]> = LazyLock::new(|| {
    let module = Module::parse(include_str!("../../shaders/tone.formula")).expect("the tone curve parses");
    [false, true].map(|graded| Arc::new(tone_tape(&module, graded)))
});

fn tone_fields() -> impl Iterator<Item = (&'static str, &'static Field<Genome>)> {
    let named = |field: &'static Field<Genome>| Some((field.path.strip_prefix("tone.")?, field));
    Genome::FIELDS.iter().filter_map(named)
}

fn tone_tape(module: &Module, graded: bool) -> Tape {
    let mut graph = Graph::default();
    let mut inputs =
        ["raw_red", "raw_green", "raw_blue", "density"].map(|name| (name, graph.input())).to_vec();
    inputs.extend(tone_fields().map(|(name, _)| name).chain(["opaque"]).map(|name| (name, graph.uniform())));
    inputs.push(("pastel", graph.constant(graded.into())));
    let call = |name, arguments: &[_], graph: &mut Graph| {
        module.lower(name, arguments, graph, &inputs).expect("the tone curve is valid")
    };
    let mut color = call("color", &[(); 3].map(|()| graph.uniform()), &mut graph);
    if graded {
        color = call("saturated", &color, &mut graph);
        for channel in &mut color {
            // A curve is its first level, and a ramp for each change of its slope.
            *channel = (0..Curves::PIECES).fold(graph.uniform(), |sum, piece| {
                let (start, bend) = (graph.constant(Curves::place(piece)), graph.uniform());
                call("bent", &[sum, *channel, start, bend], &mut graph)[0]
            });
        }
    }
    let pixel = call("pixel", &color, &mut graph);
    Tape::new(graph, &pixel)
}

/// A cell with `hits` out of `samples` has the density
/// `gain × ln(1 + hits × cells_per_area / samples) + glow / (hits + 1)`.
#[derive(Clone)]
pub(super) struct Development {
    pub gain: f32,
    pub glow: f32,
    /// Cells in a unit square of the plane. It keeps brightness apart from size and zoom.
    pub cells_per_area: f64,
    /// For colour by density: takes the place of the logarithm, and of the tone curve.
    pub ramp: Option<Vec<[f32; 4]>>,
    /// The ramp ends at this many samples, or at those of the fullest cell if it has more.
    pub least_peak: f32,
    pub kernels: Option<Kernels>,
    pub taps: Vec<[f32; 4]>,
    /// Which of the [`TONES`] it has, and its uniforms.
    pub graded: bool,
    pub tone: Vec<f64>,
}

impl Development {
    pub fn new(
        genome: &Genome,
        quality: f64,
        cells_per_unit: f64,
        kernels: Option<Kernels>,
        taps: Vec<[f32; 4]>,
        transparent: bool,
    ) -> Self {
        let entry = |color: &Rgb| [color.red as f32, color.green as f32, color.blue as f32, 1.0];
        let ramp = genome
            .coloring
            .ramp()
            .filter(|_| genome.scene.is_flame())
            .map(|ramp| ramp.entries().iter().map(entry).collect());
        let mut genome = genome.clone();
        let Tone { brightness, contrast, glow, saturation, .. } = genome.tone;
        if ramp.is_some() || genome.fractal().is_some() {
            genome.tone = Tone {
                gamma: 1.0,
                gamma_threshold: 0.0,
                vibrancy: 1.0,
                highlight_power: -1.0,
                ..genome.tone
            };
        }
        let mut tone: Vec<f64> = tone_fields().map(|(_, field)| (field.get)(&genome)).collect();
        tone.push(f64::from(!transparent));
        tone.extend(<[f64; 3]>::from(genome.background));
        let graded = genome.tone.vibrancy != 1.0 || saturation != 1.0 || !genome.curves.is_neutral();
        for levels in graded.then(|| genome.curves.levels()).iter().flatten() {
            let slope = |end: usize| (levels[end] - levels[end.saturating_sub(1)]) * Curves::PIECES as f64;
            tone.push(levels[0]);
            tone.extend((0..Curves::PIECES).map(|piece| slope(piece + 1) - slope(piece)));
        }
        Self {
            gain: (brightness * contrast * BRIGHTNESS_UNIT) as f32,
            glow: (glow / quality) as f32,
            cells_per_area: cells_per_unit.powi(2) / contrast,
            ramp,
            least_peak: 2.0,
            kernels,
            taps,
            graded,
            tone,
        }
    }
}
