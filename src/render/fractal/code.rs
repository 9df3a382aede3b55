//! Compiles a fractal to three tapes: the start of an orbit, its step, and its colour at the end.

use std::sync::LazyLock;

use crate::formula::{Graph, Module, NodeId, Op, Pair, Tape, Uniforms, Variables};
use crate::scene::{Fractal, Genome, Kind, Named, Part, Shading, Wrap};

/// The numbers that an orbit carries: z, w, the point, the steps, `a`, `b` and `last`. In a deep zoom z and the
/// point are differences from the reference orbit's, and w is the reference orbit's entry.
pub(crate) const SLOTS: usize = 10;
pub(super) const W: usize = 2;
pub(super) const ENTRY: usize = W;
pub(crate) const STEPS: usize = 6;
/// In a script's fractal it says whether the point is inside, and in a Buddhabrot whether the orbit is replayed.
pub(super) const A: usize = 7;
pub(super) const LAST: usize = 9;
/// After the slots come the reference orbit's z and whether it ends there.
pub(crate) const INPUTS: usize = SLOTS + 3;
/// After the slots, a step gives whether it goes on and whether z is drawn.
pub(super) const GOING: usize = SLOTS;
pub(super) const DRAWN: usize = SLOTS + 1;

static MODULE: LazyLock<Module> = LazyLock::new(|| {
    Module::parse(include_str!("../../../shaders/fractal.formula")).expect("the fractal's formulas parse")
});

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Precision {
    /// A graphics card's will do.
    Single,
    Double,
    /// Differences from a reference orbit, which is worked out with so many bits.
    Deep(u32),
}

impl Precision {
    /// For a picture with so many cells in a unit.
    pub(super) fn of(genome: &Genome, fractal: &Fractal, cells_per_unit: f64) -> Self {
        // Rounding grows along an orbit, so some bits are wanted beyond those that tell two cells apart.
        let needed = (cells_per_unit * genome.camera.x.hypot(genome.camera.y).max(1.0)).log2().ceil() as u32;
        match fractal.precision.unwrap_or(needed + 10) {
            ..=24 => Self::Single,
            bits @ 54.. if fractal.recurrence.is_quadratic && !fractal.plots() => {
                Self::Deep(fractal.precision.unwrap_or(bits + 64))
            }
            _ => Self::Double,
        }
    }
}

/// The uniforms, apart from the fractal's own fields and parameters.
#[derive(Clone, Copy, Default)]
pub(super) struct Numbers {
    /// A value's place along the palette is `gain × value + offset`.
    pub gain: f64,
    pub offset: f64,
    /// In turns.
    pub shift: f64,
    pub brightness: f64,
    /// The density that one hit of a plot stands for.
    pub per_hit: f64,
    /// What points are measured from in a deep zoom, and the entry at which its orbit starts.
    pub origin: [f64; 2],
    pub first_entry: f64,
}

/// What the uniforms are read from.
struct Inputs {
    numbers: Numbers,
    fractal: Fractal,
}

type Reading = fn(&Numbers) -> f64;

/// By their names in `fractal.formula`.
const NUMBERS: [(&str, Reading); 8] = [
    ("gain", |own| own.gain),
    ("offset", |own| own.offset),
    ("shift", |own| own.shift),
    ("brightness", |own| own.brightness),
    ("per_hit", |own| own.per_hit),
    ("ox", |own| own.origin[0]),
    ("oy", |own| own.origin[1]),
    ("first_entry", |own| own.first_entry),
];

pub(crate) struct Code {
    /// From the point to the slots.
    pub start: Tape,
    pub step: Tape,
    /// Gives the `shade` of `fractal.formula`.
    pub finish: Tape,
    /// Under a projection: from a cell to its place in the plane.
    pub unproject: Option<Tape>,
    /// The slots that matter. The step leaves the others as they are.
    pub(super) live: Vec<usize>,
    /// Whether [`super::quadratic::walk`] can stand in for the start and the step.
    pub(super) is_quadratic: bool,
    pub precision: Precision,
    pub plots: bool,
    /// The start, the step and the finish have the same.
    uniforms: Uniforms<Inputs>,
}

impl Code {
    pub(super) fn new(fractal: &Fractal, precision: Precision) -> Self {
        let new = || Compiler::new(fractal, matches!(precision, Precision::Deep(_)));
        let mut start = new();
        let point = [start.graph.input(), start.graph.input()];
        let started = start.start(point);

        let mut finish = new();
        let inputs = finish.enter();
        let shade = finish.call("shade", &[]);
        // Whoever runs the tapes counts the steps, so the step does that only for its own sake.
        let mut is_live: [bool; SLOTS] =
            std::array::from_fn(|slot| slot < W || slot != STEPS && finish.graph.needs(&shade, inputs[slot]));
        let is_quadratic =
            fractal.recurrence.is_quadratic && !finish.deep && !is_live[W..LAST].contains(&true);

        let mut step = new();
        let inputs = step.enter();
        let mut outputs = step.step(inputs);
        is_live[ENTRY] |= step.deep;
        for _ in 0..SLOTS {
            let needed: Vec<NodeId> =
                (0..outputs.len()).filter(|&at| at >= SLOTS || is_live[at]).map(|at| outputs[at]).collect();
            is_live = std::array::from_fn(|slot| is_live[slot] || step.graph.needs(&needed, inputs[slot]));
        }
        (0..SLOTS).filter(|&slot| !is_live[slot]).for_each(|slot| outputs[slot] = inputs[slot]);
        Self {
            start: Tape::new(start.graph, &started),
            step: Tape::new(step.graph, &outputs),
            finish: Tape::new(finish.graph, &shade),
            unproject: None,
            live: (0..SLOTS).filter(|&slot| is_live[slot]).collect(),
            is_quadratic,
            precision,
            plots: fractal.plots(),
            uniforms: start.uniforms,
        }
    }

    pub(super) fn uniforms(&self, numbers: Numbers, fractal: &Fractal) -> Vec<f64> {
        let fractal = Fractal { iterations: fractal.iterations.round(), ..fractal.clone() };
        self.uniforms.values(&Inputs { numbers, fractal })
    }
}

struct Compiler<'a> {
    fractal: &'a Fractal,
    deep: bool,
    graph: Graph,
    uniforms: Uniforms<Inputs>,
    /// The names that `fractal.formula` is given.
    names: Vec<(String, NodeId)>,
    params: Vec<NodeId>,
    /// The next z and w, once it has entered a step.
    next: Vec<NodeId>,
}

impl<'a> Compiler<'a> {
    fn new(fractal: &'a Fractal, deep: bool) -> Self {
        let (mut graph, kind) = (Graph::default(), fractal.kind());
        let (mut uniforms, mut names) = (Uniforms::<Inputs>::default(), Vec::new());
        for (name, read) in NUMBERS {
            names.push((name.to_owned(), uniforms.add(&mut graph, move |own| read(&own.numbers))));
        }
        for field in Fractal::FIELDS {
            names.push((field.path.to_owned(), uniforms.add(&mut graph, |own| (field.get)(&own.fractal))));
        }
        let param = |index: usize| uniforms.add(&mut graph, move |own| own.fractal.params[index]);
        let params = (0..fractal.params.len()).map(param).collect();
        let shading = match kind {
            Kind::Script | Kind::Orbit => Shading::EscapeTime,
            _ => fractal.shading,
        };
        let facts = [
            ("converges", kind.converges()),
            ("newton", kind == Kind::Newton),
            ("script", kind == Kind::Script),
            ("plots", fractal.plots()),
            ("mirrors", fractal.wrap == Wrap::Mirror),
            ("fill", fractal.fill),
        ];
        let facts = facts.into_iter().chain(Shading::NAMES.iter().map(|&(name, own)| (name, own == shading)));
        names.extend(facts.map(|(name, holds)| (name.replace('-', "_"), graph.constant(holds.into()))));
        Self { fractal, deep, graph, uniforms, names, params, next: Vec::new() }
    }

    fn named(&self, name: &str) -> NodeId {
        self.names.iter().find(|(known, _)| known == name).expect("the name is given").1
    }

    fn call(&mut self, name: &str, arguments: &[NodeId]) -> Vec<NodeId> {
        let names: Vec<_> = self.names.iter().map(|(name, node)| (name.as_str(), *node)).collect();
        MODULE.lower(name, arguments, &mut self.graph, &names).expect("the fractal's formulas are valid")
    }

    fn add(&mut self, a: Pair, b: Pair) -> Pair {
        [0, 1].map(|part| self.graph.binary(Op::Add, a[part], b[part]))
    }

    fn constant(&self, point: Pair) -> Pair {
        match self.fractal.kind() {
            Kind::Mandelbrot => point,
            _ => ["constant.x", "constant.y"].map(|name| self.named(name)),
        }
    }

    fn lower(&mut self, part: Part, [z, w, p]: [Pair; 3], n: NodeId) -> [Pair; 2] {
        let with = Variables { z, w, c: self.constant(p), p, n, params: &self.params };
        self.fractal.recurrence.lower(part, &mut self.graph, with)
    }

    fn start(&mut self, point: Pair) -> Vec<NodeId> {
        let zero = self.graph.constant(0.0);
        let [z, mut w] = self.lower(Part::Start, [point, [zero; 2], point], zero);
        if self.deep {
            w[0] = self.named("first_entry");
        }
        let nothing = self.call("nothing_gathered", &[])[0];
        [z, w, point, [zero, nothing], [nothing, zero]].concat()
    }

    /// Makes the inputs of a step, and names all that follows from them.
    fn enter(&mut self) -> [NodeId; INPUTS] {
        let inputs @ [x, y, u, v, px, py, n, a, b, last, gx, gy, ends] =
            [(); INPUTS].map(|()| self.graph.input());
        let (mut z, mut point) = ([x, y], [px, py]);
        if self.deep {
            z = self.add(z, [gx, gy]);
            point = self.add(point, ["ox", "oy"].map(|name| self.named(name)));
        }
        let [next, w] = self.lower(Part::Step, [z, [u, v], point], n);
        let [size, _] = self.lower(Part::Escape, [z, [u, v], point], n);
        let (size, c) = (self.call("norm_of", &size)[0], self.constant(point));
        let pairs = [
            (["zx", "zy"], z),
            (["nx", "ny"], next),
            (["cx", "cy"], c),
            (["dx", "dy"], [x, y]),
            (["gx", "gy"], [gx, gy]),
        ];
        let reals = [("size", size), ("n", n), ("a", a), ("b", b), ("last", last), ("ends", ends), ("m", u)];
        let all = pairs.into_iter().flat_map(|(names, nodes)| names.into_iter().zip(nodes)).chain(reals);
        self.names.extend(all.map(|(name, node)| (name.to_owned(), node)));
        self.next = [next, w].concat();
        inputs
    }

    fn step(&mut self, inputs: [NodeId; INPUTS]) -> Vec<NodeId> {
        let ([zero, one], point) =
            ([0.0, 1.0].map(|value| self.graph.constant(value)), [inputs[4], inputs[5]]);
        let mut slots = self.next.clone();
        if self.deep {
            let change = if self.fractal.kind() == Kind::Mandelbrot { point } else { [zero; 2] };
            slots[..=ENTRY].copy_from_slice(&self.call("deep_step", &change));
        }
        slots.extend([point[0], point[1], self.graph.binary(Op::Add, inputs[STEPS], one)]);
        slots.extend([self.call("gathered", &[]), self.call("nearness", &[])].concat());
        let (mut again, replays) = (self.start(point), self.call("replays", &[])[0]);
        again[A] = one;
        for (slot, again) in slots.iter_mut().zip(again).filter(|(slot, again)| *slot != again) {
            *slot = self.graph.apply(Op::Select, [replays, again, *slot]);
        }
        let going = self.call("goes_on", &[])[0];
        slots.extend([
            going,
            if self.fractal.plots() { self.call("is_drawn", &[])[0] } else { inputs[DRAWN] },
        ]);
        slots
    }
}
