//! Compiles xforms, and the camera's lens, to tapes that take a point to a point.

use std::cell::RefCell;
use std::hash::{Hash, Hasher};
use std::sync::{Arc, LazyLock};

use super::warp::Warp;
use crate::formula::{
    Dialect, Flow, Graph, Layout, Mapping, Module, NodeId, Op, Supply, Uniforms, Use, Variation, XformContext,
};
use crate::scene::{
    Affine, Antialias, Field, Genome, Gradient, PALETTE_SIZE, Resource, Side, Term, Xform, XformId,
};

static LENS: LazyLock<Module> =
    LazyLock::new(|| Module::parse(include_str!("../../shaders/lens.formula")).expect("the lens parses"));

/// The names of the point that the camera looks at.
const CENTRE: [&str; 2] = ["centre_x", "centre_y"];
/// What a sample's projection is given beside those and the [`Mapping::NUMBERS`].
const PROJECTED: [&str; 8] = ["a", "b", "c", "d", "e", "f", "perspective", "most"];

fn projection_names() -> impl Iterator<Item = &'static str> {
    Mapping::NUMBERS.into_iter().chain(CENTRE).chain(PROJECTED)
}

/// What a tape's code depends on. All else is numbers that go in as uniforms.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Shape {
    Xform(XformShape),
    /// With the constants of its formula, unless it is flat. It leaves in z how much of its colour a point keeps.
    Lens(Option<[(&'static str, bool); 5]>),
    Antialias,
    /// It gives the point's cell, and leaves what it counts for where it said whether it is hidden.
    Projection(Mapping),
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
    resources: Vec<Option<Resource>>,
    /// The places, among its weight and parameters, of the numbers that the field changes.
    by_field: Vec<usize>,
}

impl Eq for TermShape {}

impl Hash for TermShape {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.variation.name.hash(state);
    }
}

impl Ord for TermShape {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        let [own, other] = [self, other].map(|term| {
            (&term.variation.name, &term.fixed, &term.resources, &term.by_field, &term.variation.source)
        });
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
    /// For each term, its weight, its parameters, and how far the field changes them.
    terms: Vec<Vec<f64>>,
    palette: Option<Gradient>,
}

impl Numbers {
    fn of(named: Vec<(&'static str, f64)>) -> Self {
        Self { named, ..Self::default() }
    }
}

/// Puts a kernel's numbers into a graph.
pub(super) enum Binding<'a> {
    Uniforms(RefCell<&'a mut Uniforms<Numbers>>),
    /// For a kernel whose numbers never change.
    Constants(&'a Numbers),
}

impl Binding<'_> {
    fn number(&self, graph: &mut Graph, read: impl Fn(&Numbers) -> f64 + Send + Sync + 'static) -> NodeId {
        match self {
            Self::Uniforms(uniforms) => uniforms.borrow_mut().add(graph, read),
            Self::Constants(numbers) => graph.constant(read(numbers)),
        }
    }

    fn named(&self, name: &'static str, graph: &mut Graph) -> NodeId {
        self.number(graph, move |own| {
            own.named.iter().find(|(known, _)| *known == name).expect("it has the number").1
        })
    }

    fn palette(&self, graph: &mut Graph) -> Vec<NodeId> {
        let level = |own: &Numbers, at: usize| {
            let entries = own.palette.as_ref().expect("the kernel has a palette").entries();
            <[f64; 3]>::from(entries[at / 3 * entries.len() / PALETTE_SIZE])[at % 3]
        };
        (0..3 * PALETTE_SIZE).map(|at| self.number(graph, move |own| level(own, at))).collect()
    }
}

fn lens_fields() -> impl Iterator<Item = (&'static str, &'static Field<Genome>)> {
    Genome::lens_fields().map(|field| (field.path.trim_start_matches("camera."), field))
}

impl Kernel {
    pub fn of_xform(xform: &Xform, palette: &Gradient) -> Self {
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
        let mut numbers = Numbers {
            affine: xform.affine.0,
            rows: planes.map(Affine::in_space),
            palette: Some(palette.clone()),
            ..Numbers::of(named)
        };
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
            let amounts = term.by_field.iter().map(|&(_, amount)| amount);
            numbers
                .terms
                .push([term.weight].into_iter().chain(term.params.iter().copied()).chain(amounts).collect());
            let by_field =
                term.by_field.iter().map(|(index, _)| index.map_or(0, |index| index + 1)).collect();
            TermShape { variation, fixed, resources: term.resources.clone(), by_field }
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

    pub fn of_mods(dialect: Dialect, palette: &Gradient) -> Self {
        static MODS: LazyLock<Module> = LazyLock::new(|| {
            Module::parse_variations(include_str!("../../shaders/mods.formula")).expect("the mods parse")
        });
        let mut xform = Xform { dialect, ..Xform::linear(XformId::of_final(1)) };
        xform.terms.push(Term::new(&MODS.variations[0], 1.0));
        Self::of_xform(&xform, palette)
    }

    /// For a projection, one with a perspective sees all round its eye.
    pub fn of_lens(genome: &Genome, is_projected: bool) -> Self {
        let lens = &genome.camera.lens;
        // Apophysis and Fractorium draw what is behind the camera, upside down.
        let clips = matches!(genome.dialect(), Dialect::Flam3 | Dialect::JWildfire);
        let constants = [
            ("blurs", lens.depth_of_field != 0.0),
            ("fades", lens.depth_fade != 0.0),
            ("spot", lens.focus_curve != 0.0),
            ("clips", clips),
            ("all_round", is_projected && lens.perspective != 0.0),
        ];
        let fields = lens_fields().filter(|_| !lens.is_flat());
        let values = fields.map(|(name, field)| (name, (field.get)(genome)));
        let numbers =
            Numbers::of(values.chain(CENTRE.into_iter().zip([genome.camera.x, genome.camera.y])).collect());
        Self { shape: Shape::Lens((!lens.is_flat()).then_some(constants)), numbers }
    }

    /// No sample counts for more than `most`.
    pub fn of_projection(genome: &Genome, warp: Warp, plane_from_world: Affine, most: f64) -> Self {
        let camera = genome.camera;
        let values = [
            &warp.numbers()[..],
            &[camera.x, camera.y],
            &plane_from_world.0,
            &[camera.lens.perspective, most],
        ];
        Self {
            shape: Shape::Projection(warp.mapping),
            numbers: Numbers::of(projection_names().zip(values.concat()).collect()),
        }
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
    pub fn apply(&self, graph: &mut Graph, numbers: &Binding, given: Flow) -> Flow {
        match self {
            Self::Xform(shape) => shape.apply(graph, numbers, given),
            Self::Antialias => {
                let inputs = [("x", given.point[0]), ("y", given.point[1])];
                let arguments = ["amount", "radius", "cell"].map(|name| numbers.named(name, graph));
                let moved = LENS.lower("antialiased", &arguments, graph, &inputs).expect("the lens is valid");
                Flow { point: [moved[0], moved[1], given.point[2]], ..given }
            }
            Self::Projection(mapping) => {
                let mut inputs =
                    Vec::from_iter(projection_names().map(|name| (name, numbers.named(name, graph))));
                inputs.extend([("x", given.point[0]), ("y", given.point[1]), ("hidden", given.hidden)]);
                let seen = mapping.lower("projected", &[], graph, &inputs);
                Flow { point: [seen[0], seen[1], given.point[2]], hidden: seen[2], ..given }
            }
            Self::Lens(None) => {
                Flow { point: [given.point[0], given.point[1], graph.constant(1.0)], ..given }
            }
            Self::Lens(Some(constants)) => {
                let names = lens_fields().map(|(name, _)| name).chain(CENTRE);
                let mut inputs = Vec::from_iter(names.map(|name| (name, numbers.named(name, graph))));
                inputs.extend(["x", "y", "z"].into_iter().zip(given.point).chain([("hidden", given.hidden)]));
                inputs.extend(constants.map(|(name, truth)| (name, graph.constant(truth.into()))));
                let seen = LENS.lower("project", &[], graph, &inputs).expect("the lens is valid");
                Flow { point: [seen[0], seen[1], seen[2]], hidden: seen[3], ..given }
            }
        }
    }
}

impl XformShape {
    fn apply(&self, graph: &mut Graph, numbers: &Binding, given: Flow) -> Flow {
        let color_kept = numbers.named("color_kept", graph);
        let color_added = numbers.named("color_added", graph);
        let direct_color = numbers.named("direct_color", graph);
        let chance = numbers.named("chance", graph);
        let pass_z = numbers.named("pass_z", graph);
        let pass_z = if self.passes_z { pass_z } else { graph.constant(0.0) };
        let affine = std::array::from_fn(|at| numbers.number(graph, move |own| own.affine[at]));
        let [rows, post] = [0, 1].map(|stage| {
            let count = self.dimensions[stage];
            let mut row = |row: usize| {
                // The offset is the last of four.
                let columns = (0..count).chain([3]);
                columns.map(|column| numbers.number(graph, move |own| own.rows[stage][row][column])).collect()
            };
            (0..count).map(&mut row).collect::<Vec<Vec<_>>>()
        });
        let uses = self.terms.iter().enumerate().map(|(index, term)| term.used(index, graph, numbers));
        let (uses, draw): (Vec<_>, _) = (uses.collect(), graph.random());
        let palette = &|graph: &mut Graph| numbers.palette(graph);
        let context =
            XformContext { affine, post: &post, pass_z, dialect: self.dialect, source: given, palette };

        let color = graph.apply(Op::MulAdd, [given.color, color_kept, color_added]);
        let paint = if self.keeps_paint { given.paint } else { graph.constant(-1.0) };
        let mut flow = Flow { point: graph.transform(&rows, given.point), color, paint, ..given }
            .through(graph, &uses, context);
        flow.color = graph.mix(color, flow.color, direct_color);
        if !self.optional {
            return flow;
        }
        let applies = graph.binary(Op::Less, draw, chance);
        let channels = graph.choose(applies, &flow.channels(Layout::FULL), &given.channels(Layout::FULL));
        Flow::of_channels(graph, &channels)
    }
}

impl TermShape {
    /// It is the xform's term with this index.
    fn used(&self, term: usize, graph: &mut Graph, binding: &Binding) -> Use<'_> {
        let count = 1 + self.fixed.len();
        let number = |at: usize| {
            let number = binding.number(graph, move |own| own.terms[term][at]);
            let fixed = at.checked_sub(1).and_then(|index| *self.fixed.get(index)?);
            fixed.map_or(number, |value| graph.constant(value.into()))
        };
        let mut numbers = Vec::from_iter((0..count + self.by_field.len()).map(number));
        let by_field = self.by_field.iter().copied().zip(numbers.split_off(count)).collect();
        let resources =
            self.variation.slots.iter().zip(&self.resources).map(|(slot, resource)| match resource {
                None => slot.usual(),
                Some(Resource::Equation(equation)) => Supply::Equation(equation),
                Some(Resource::Image(texture)) => Supply::Image(Some(&texture.pixels)),
                Some(Resource::Flame(flame)) => Supply::Flame(Some(&**flame)),
            });
        Use { variation: &self.variation, numbers, resources: resources.collect(), by_field }
    }
}
