//! Compiles xforms, and the camera's lens, to tapes that take a point to a point.
//!
//! A plain tape's point is `(x, y, color)`. A deep one's goes on with z, paint and hidden, as in a [`Flow`].

use std::hash::{Hash, Hasher};
use std::sync::{Arc, LazyLock};

use crate::formula::{Dialect, Flow, Graph, Module, NodeId, Op, Setting, Uniforms, Variation};
use crate::scene::{Affine, Antialias, Field, Genome, Side, Xform};

static LENS: LazyLock<Module> =
    LazyLock::new(|| Module::parse(include_str!("../../shaders/lens.formula")).expect("the lens parses"));

/// What a tape's code depends on. All else is numbers that go in as uniforms.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Shape {
    Xform(XformShape),
    /// With the constants of its formula, unless it is flat. It leaves in z how much of its colour a point keeps.
    Lens(Option<[(&'static str, bool); 4]>),
    Antialias,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct XformShape {
    terms: Vec<TermShape>,
    dialect: Dialect,
    /// How many dimensions the affine and the post affine work in. One that does nothing has none.
    dimensions: [usize; 2],
    /// Whether it is a final xform that some points skip.
    optional: bool,
    keeps_paint: bool,
    /// Without it z is left out, since nothing times an infinite z would not be nothing.
    passes_z: bool,
}

#[derive(Clone, Debug, PartialEq)]
struct TermShape {
    variation: Arc<Variation>,
    /// The parameters that are compiled in.
    fixed: Vec<Option<i32>>,
}

impl Eq for TermShape {}

impl Hash for TermShape {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.variation.name.hash(state);
    }
}

impl Ord for TermShape {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        let [own, other] =
            [self, other].map(|term| (&term.variation.name, &term.fixed, &term.variation.source));
        own.cmp(&other)
    }
}

impl PartialOrd for TermShape {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

/// An xform or a lens, split into its code and its numbers.
pub(super) struct Kernel {
    pub shape: Shape,
    pub numbers: Numbers,
}

#[derive(Default)]
pub(super) struct Numbers {
    named: Vec<(&'static str, f64)>,
    affine: [f64; 6],
    /// The rows of the affine in space, and those of the post affine.
    rows: [[[f64; 4]; 3]; 2],
    /// For each term, its weight and then its parameters.
    terms: Vec<Vec<f64>>,
}

impl Numbers {
    fn of(named: Vec<(&'static str, f64)>) -> Self {
        Self { named, ..Self::default() }
    }
}

/// A uniform for the number of that name.
fn named(name: &'static str, graph: &mut Graph, uniforms: &mut Uniforms<Numbers>) -> NodeId {
    uniforms.add(graph, move |own| {
        own.named.iter().find(|(known, _)| *known == name).expect("it has the number").1
    })
}

fn lens_fields() -> impl Iterator<Item = (&'static str, &'static Field<Genome>)> {
    Genome::lens_fields().map(|field| (field.path.trim_start_matches("camera."), field))
}

impl Kernel {
    pub fn of_xform(xform: &Xform) -> Self {
        let is_final = xform.id.is_final();
        let Xform { color, color_speed, direct_color, opacity, pass_z, .. } = *xform;
        let named = vec![
            ("color_kept", 1.0 - color_speed),
            ("color_added", color * color_speed),
            ("direct_color", direct_color),
            ("chance", opacity),
            ("pass_z", pass_z),
        ];
        let planes = Side::PLANES.map(|sides| sides.map(|side| side.of(xform)));
        let mut numbers =
            Numbers { affine: xform.affine.0, rows: planes.map(Affine::in_space), ..Numbers::of(named) };
        let dimensions = [0, 1].map(|stage| match planes[stage] {
            [Affine::IDENTITY, Affine::IDENTITY, Affine::IDENTITY] if stage == 1 => 0,
            [_, Affine::IDENTITY, Affine::IDENTITY] => 2,
            _ => 3,
        });
        let terms = xform.active_terms().map(|term| {
            let variation = term.variation.clone();
            let fixed =
                (term.params.iter().zip(&variation.params).enumerate()).map(|(index, (&value, param))| {
                    let is_whole_presence = variation.presence() == Some(index) && value == 1.0;
                    (param.choice || is_whole_presence).then_some(value.round() as i32)
                });
            let fixed = fixed.collect();
            numbers.terms.push([&[term.weight], &term.params[..]].concat());
            TermShape { variation, fixed }
        });
        let shape = XformShape {
            terms: terms.collect(),
            dialect: xform.dialect,
            dimensions,
            optional: is_final && opacity < 1.0,
            keeps_paint: is_final && color_speed == 0.0,
            passes_z: pass_z != 0.0,
        };
        Self { shape: Shape::Xform(shape), numbers }
    }

    pub fn of_lens(genome: &Genome) -> Self {
        let lens = &genome.camera.lens;
        // Apophysis and Fractorium draw what is behind the camera, upside down.
        let clips = matches!(genome.dialect(), Dialect::Flam3 | Dialect::JWildfire);
        let constants = [
            ("blurs", lens.depth_of_field != 0.0),
            ("fades", lens.depth_fade != 0.0),
            ("spot", lens.focus_curve != 0.0),
            ("clips", clips),
        ];
        let fields = lens_fields().filter(|_| !lens.is_flat());
        let numbers = Numbers::of(fields.map(|(name, field)| (name, (field.get)(genome))).collect());
        Self { shape: Shape::Lens((!lens.is_flat()).then_some(constants)), numbers }
    }

    pub fn of_antialias(Antialias { amount, radius }: Antialias, cells_per_unit: f64) -> Option<Self> {
        (amount * radius > 0.0).then(|| Self {
            shape: Shape::Antialias,
            numbers: Numbers::of(vec![
                ("amount", amount),
                ("radius", radius),
                ("cell", 1.0 / cells_per_unit),
            ]),
        })
    }
}

impl Shape {
    pub fn apply(&self, graph: &mut Graph, uniforms: &mut Uniforms<Numbers>, given: Flow) -> Flow {
        match self {
            Self::Xform(shape) => shape.apply(graph, uniforms, given),
            Self::Antialias => {
                let inputs = [("x", given.point[0]), ("y", given.point[1])];
                let numbers = ["amount", "radius", "cell"].map(|name| named(name, graph, uniforms));
                let moved = LENS.lower("antialiased", &numbers, graph, &inputs).expect("the lens is valid");
                Flow { point: [moved[0], moved[1], given.point[2]], ..given }
            }
            Self::Lens(None) => {
                Flow { point: [given.point[0], given.point[1], graph.constant(1.0)], ..given }
            }
            Self::Lens(Some(constants)) => {
                let mut inputs: Vec<_> =
                    lens_fields().map(|(name, _)| (name, named(name, graph, uniforms))).collect();
                inputs.extend(["x", "y", "z"].into_iter().zip(given.point).chain([("hidden", given.hidden)]));
                inputs.extend(constants.map(|(name, truth)| (name, graph.constant(truth.into()))));
                let seen = LENS.lower("project", &[], graph, &inputs).expect("the lens is valid");
                Flow { point: [seen[0], seen[1], seen[2]], hidden: seen[3], ..given }
            }
        }
    }
}

impl XformShape {
    fn apply(&self, graph: &mut Graph, uniforms: &mut Uniforms<Numbers>, given: Flow) -> Flow {
        let color_kept = named("color_kept", graph, uniforms);
        let color_added = named("color_added", graph, uniforms);
        let direct_color = named("direct_color", graph, uniforms);
        let chance = named("chance", graph, uniforms);
        let pass_z = named("pass_z", graph, uniforms);
        let pass_z = if self.passes_z { pass_z } else { graph.constant(0.0) };
        let affine = std::array::from_fn(|at| uniforms.add(graph, move |own| own.affine[at]));
        let setting = Setting { affine, pass_z, dialect: self.dialect };
        let [affine, post] = [0, 1].map(|stage| {
            let count = self.dimensions[stage];
            let mut row = |row: usize| {
                // The offset is the last of four.
                let columns = (0..count).chain([3]);
                columns.map(|column| uniforms.add(graph, move |own| own.rows[stage][row][column])).collect()
            };
            (0..count).map(&mut row).collect::<Vec<Vec<_>>>()
        });
        let uses = self.terms.iter().enumerate().map(|(term, TermShape { variation, fixed })| {
            let number = |(at, fixed): (usize, &Option<i32>)| {
                let uniform = uniforms.add(graph, move |own| own.terms[term][at]);
                fixed.map_or(uniform, |value| graph.constant(value.into()))
            };
            (&**variation, [None].iter().chain(fixed).enumerate().map(number).collect())
        });
        let (uses, draw): (Vec<_>, _) = (uses.collect(), graph.random());

        let color = graph.apply(Op::MulAdd, [given.color, color_kept, color_added]);
        let paint = if self.keeps_paint { given.paint } else { graph.constant(-1.0) };
        let mut flow = Flow { point: transform(graph, &affine, given.point), color, paint, ..given }
            .through(graph, &uses, setting);
        flow.point = transform(graph, &post, flow.point);
        flow.color = graph.mix(color, flow.color, direct_color);
        if !self.optional {
            return flow;
        }
        let applies = graph.binary(Op::Less, draw, chance);
        let (made, given) = (flow.channels(), given.channels());
        Flow::of_channels(std::array::from_fn(|at| match made[at] == given[at] {
            true => given[at],
            false => graph.apply(Op::Select, [applies, made[at], given[at]]),
        }))
    }
}

/// Each row has a factor for as many coordinates as there are rows, and an offset. The others stay.
fn transform(graph: &mut Graph, rows: &[Vec<NodeId>], point: [NodeId; 3]) -> [NodeId; 3] {
    std::array::from_fn(|axis| {
        let Some((&offset, factors)) = rows.get(axis).and_then(|row| row.split_last()) else {
            return point[axis];
        };
        let terms = point.iter().zip(factors).rev();
        terms.fold(offset, |sum, (&coordinate, &factor)| graph.apply(Op::MulAdd, [coordinate, factor, sum]))
    })
}
