//! The tone curve: from a filtered pixel of log density to a colour. `shaders/tone.formula` has its mathematics.

use std::collections::HashMap;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use crate::formula::{Graph, LIGHT, Module, NodeId, Op, Tape, Uniforms};
use crate::scene::{Curves, Genome, Mixer};

static MODULE: LazyLock<Module> = LazyLock::new(|| {
    Module::parse(&[LIGHT, include_str!("../../shaders/tone.formula")].concat())
        .expect("the tone curve parses")
});

/// What is behind a flame or a fractal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Backdrop {
    /// Its own.
    Background,
    /// Nothing, in a file with an alpha channel.
    Transparent,
    /// Another picture, which it is laid over in linear light.
    Layer,
}

/// What the tape depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct ToneShape {
    /// Whether it has vibrancy, saturation or curves.
    graded: bool,
    mixed: bool,
    layered: bool,
    hdr: bool,
    linear: bool,
}

struct Numbers {
    genome: Genome,
    is_opaque: bool,
    /// Those of the curves, if it is graded.
    levels: Vec<[f64; Curves::PIECES + 1]>,
}

/// It takes red, green, blue and density, and gives premultiplied RGBA in linear light.
#[derive(Clone)]
pub(super) struct ToneCurve {
    pub shape: ToneShape,
    numbers: Arc<Numbers>,
}

impl ToneCurve {
    pub fn new(genome: Genome, backdrop: Backdrop, hdr: bool) -> Self {
        let graded =
            genome.tone.vibrancy != 1.0 || genome.tone.saturation != 1.0 || !genome.curves.is_neutral();
        let levels = if graded { genome.curves.levels().to_vec() } else { Vec::new() };
        Self {
            shape: ToneShape {
                graded,
                mixed: genome.mixer.is_some(),
                layered: backdrop == Backdrop::Layer,
                hdr,
                linear: true,
            },
            numbers: Arc::new(Numbers { genome, is_opaque: backdrop == Backdrop::Background, levels }),
        }
    }

    /// Makes it give sRGB, if that is just what encoding its light would give. The curve works in sRGB's numbers, so a
    /// frame of one scene need not go to linear light and back.
    pub fn encode(&mut self) -> bool {
        self.shape.linear = self.shape.hdr || self.shape.layered;
        !self.shape.linear
    }

    /// With the values of its uniforms.
    pub fn tape(&self) -> (Arc<Tape>, Vec<f64>) {
        type Compiled = (Arc<Tape>, Uniforms<Numbers>);
        static TAPES: LazyLock<Mutex<HashMap<ToneShape, Compiled>>> = LazyLock::new(Mutex::default);
        let mut tapes = TAPES.lock().unwrap_or_else(PoisonError::into_inner);
        let (tape, uniforms) = tapes.entry(self.shape).or_insert_with(|| compile(self.shape));
        (tape.clone(), uniforms.values(&self.numbers))
    }
}

fn compile(ToneShape { graded, mixed, layered, hdr, linear }: ToneShape) -> (Arc<Tape>, Uniforms<Numbers>) {
    let (mut graph, mut uniforms) = (Graph::default(), Uniforms::<Numbers>::default());
    let [mut raw @ .., density] = [(); 4].map(|()| graph.input());
    if mixed {
        raw = mix_channels(&mut graph, &mut uniforms, raw, density);
    }
    let mut inputs =
        vec![("raw_red", raw[0]), ("raw_green", raw[1]), ("raw_blue", raw[2]), ("density", density)];
    for field in Genome::FIELDS {
        if let Some(name) = field.path.strip_prefix("tone.") {
            inputs.push((name, uniforms.add(&mut graph, |own| (field.get)(&own.genome))));
        }
    }
    inputs.push(("opaque", uniforms.add(&mut graph, |own| own.is_opaque.into())));
    inputs.extend(
        [("pastel", graded), ("layered", layered), ("hdr", hdr)]
            .map(|(name, on)| (name, graph.constant(on.into()))),
    );
    let call = |name, arguments: &[NodeId], graph: &mut Graph| {
        MODULE.lower(name, arguments, graph, &inputs).expect("the tone curve is valid")
    };
    let background =
        [0, 1, 2].map(|at| uniforms.add(&mut graph, move |own| <[f64; 3]>::from(own.genome.background)[at]));
    let mut color = call("color", &background, &mut graph);
    if graded {
        color = call("saturated", &color, &mut graph);
        for (at, channel) in color.iter_mut().enumerate() {
            *channel = curve(&mut graph, &mut uniforms, *channel, move |own| &own.levels[at]);
        }
    }
    let pixel = call(if linear { "linear_pixel" } else { "pixel" }, &color, &mut graph);
    (Arc::new(Tape::new(graph, &pixel)), uniforms)
}

/// A curve is its first level, and a ramp for each change of its slope.
fn curve(
    graph: &mut Graph,
    uniforms: &mut Uniforms<Numbers>,
    level: NodeId,
    levels: impl Fn(&Numbers) -> &[f64; Curves::PIECES + 1] + Copy + Send + Sync + 'static,
) -> NodeId {
    let slope = move |own: &Numbers, end: usize| {
        (levels(own)[end] - levels(own)[end.saturating_sub(1)]) * Curves::PIECES as f64
    };
    let first = uniforms.add(graph, move |own| levels(own)[0]);
    (0..Curves::PIECES).fold(first, |sum, piece| {
        let start = graph.constant(Curves::place(piece));
        let bend = uniforms.add(graph, move |own| slope(own, piece + 1) - slope(own, piece));
        MODULE.lower("bent", &[sum, level, start, bend], graph, &[]).expect("the tone curve is valid")[0]
    })
}

/// The mixer works on the mean colour of a pixel's samples.
fn mix_channels(
    graph: &mut Graph,
    uniforms: &mut Uniforms<Numbers>,
    raw: [NodeId; 3],
    density: NodeId,
) -> [NodeId; 3] {
    let call = |name, arguments: &[NodeId], graph: &mut Graph| {
        MODULE.lower(name, arguments, graph, &[]).expect("the mixer is valid")
    };
    let mut through = |graph: &mut Graph, index: usize, level| {
        curve(graph, uniforms, level, move |own| &own.genome.mixer.as_ref().expect("it is mixed").0[index])
    };
    let mean = call("mean_color", &[raw[0], raw[1], raw[2], density], graph);
    let [red, green, blue] = [0, 3, 6].map(|first| {
        let parts = [0, 1, 2].map(|from| through(graph, first + from, mean[from]));
        let sum = graph.binary(Op::Add, parts[0], parts[1]);
        graph.binary(Op::Add, sum, parts[2])
    });
    let luma = call("mixer_luma", &[red, green, blue], graph)[0];
    let brightness = through(graph, Mixer::BRIGHTNESS, luma);
    let mixed = call("with_luma", &[red, green, blue, brightness, density], graph);
    [mixed[0], mixed[1], mixed[2]]
}
