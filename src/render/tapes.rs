//! The tapes of a game. They carry only the channels that the picture depends on, so a flat flame pays nothing for z.

use std::cell::RefCell;
use std::collections::HashMap;
use std::sync::Arc;

use super::game::Game;
use super::kernel::{Binding, Kernel, Numbers, Shape};
use crate::formula::{Flow, Graph, Layout, NodeId, Tape, Uniforms};

/// A shape's tapes, and what it does beyond x, y and colour.
struct Compiled {
    tapes: HashMap<Layout, (Arc<Tape>, Uniforms<Numbers>)>,
    lifts: bool,
    reads_z: bool,
    paints_or_hides: bool,
}

/// Those of the shapes met lately.
#[derive(Default)]
pub(super) struct Tapes(HashMap<Shape, Compiled>);

/// A kernel's tape, with the values of its uniforms. It takes and gives a point's channels, and then its own state.
pub(super) struct Bound<'a> {
    pub shape: &'a Shape,
    pub tape: Arc<Tape>,
    pub uniforms: Vec<f64>,
    /// Where its state lies among the numbers that a walker keeps.
    pub state: std::ops::Range<usize>,
}

/// A game's kernels with their tapes.
pub(super) struct Code<'a> {
    pub layout: Layout,
    pub xforms: Vec<Bound<'a>>,
    /// After the final xforms come the lens, if it is deep, and any mods, antialiasing and projection.
    pub finals: Vec<Bound<'a>>,
    /// Whether those leave a weight in place of the hiding.
    pub is_projected: bool,
}

/// The shapes that have state, in order. Under other ones, what walkers have kept means nothing.
#[derive(Clone, Default, PartialEq)]
pub(super) struct StateLayout {
    shapes: Vec<Shape>,
    /// The numbers that a walker keeps.
    pub count: usize,
}

impl Code<'_> {
    pub fn all(&self) -> impl Iterator<Item = &Bound<'_>> {
        self.xforms.iter().chain(&self.finals)
    }

    pub fn state_layout(&self) -> StateLayout {
        let shapes = self.all().filter(|bound| !bound.state.is_empty()).map(|bound| bound.shape.clone());
        StateLayout { shapes: shapes.collect(), count: self.all().last().map_or(0, |bound| bound.state.end) }
    }
}

impl Tapes {
    /// Beyond a few for each xform of the game in hand, which a morph needs.
    const CAPACITY: usize = 128;

    pub fn code<'a>(&mut self, game: &'a Game) -> Code<'a> {
        if self.0.len() > Self::CAPACITY + 4 * game.xforms.len() {
            self.0.clear();
        }
        let [mut lifts, mut reads_z, mut paints_or_hides] = [false; 3];
        for kernel in game.xforms.iter().chain(&game.finals) {
            let compiled = self.get(&kernel.shape);
            lifts |= compiled.lifts;
            reads_z |= compiled.reads_z;
            paints_or_hides |= compiled.paints_or_hides;
        }
        let is_projected = game.projection.is_some();
        let layout = if game.mods.is_some() {
            Layout::FULL
        } else if game.lens.shape != Shape::Lens(None) || is_projected || paints_or_hides || lifts && reads_z
        {
            Layout::DEEP
        } else {
            Layout::FLAT
        };
        let lens = layout.is_deep().then_some(&game.lens);
        let mut kept = 0;
        let last = game.mods.iter().chain(&game.antialias).chain(&game.projection);
        let mut all = game.xforms.iter().chain(&game.finals).chain(lens).chain(last).map(|kernel| {
            let bound = self.bind(kernel, layout, kept);
            kept = bound.state.end;
            bound
        });
        Code {
            layout,
            xforms: all.by_ref().take(game.xforms.len()).collect(),
            finals: all.collect(),
            is_projected,
        }
    }

    /// Its state comes after `kept` numbers of others'.
    pub fn bind<'a>(&mut self, kernel: &'a Kernel, layout: Layout, kept: usize) -> Bound<'a> {
        let (tape, uniforms) = self.get(&kernel.shape).tapes.entry(layout).or_insert_with(|| {
            let lowered = lower(&kernel.shape, layout);
            let outputs = lowered.outputs(layout);
            (Arc::new(Tape::new(lowered.graph, &outputs)), lowered.uniforms)
        });
        let state = kept..kept + tape.input_count() - layout.count();
        Bound { shape: &kernel.shape, tape: tape.clone(), uniforms: uniforms.values(&kernel.numbers), state }
    }

    fn get(&mut self, shape: &Shape) -> &mut Compiled {
        if !self.0.contains_key(shape) {
            let (Lowered { given, made, .. }, deep) =
                (lower(shape, Layout::FLAT), lower(shape, Layout::DEEP));
            let paints_or_hides = (made.paint, made.hidden) != (given.paint, given.hidden);
            let reads_z = deep.graph.needs(&deep.outputs(Layout::FLAT), deep.given.point[2]);
            let compiled = Compiled {
                tapes: HashMap::new(),
                lifts: made.point[2] != given.point[2],
                reads_z,
                paints_or_hides,
            };
            self.0.insert(shape.clone(), compiled);
        }
        self.0.get_mut(shape).expect("it has been put there")
    }
}

/// Whether any of a flame's xforms has a loop.
#[cfg(feature = "training")]
pub(crate) fn has_loops(genome: &crate::scene::Genome) -> bool {
    let kernels = genome.all_xforms().map(|xform| Kernel::of_xform(xform, &genome.palette.gradient));
    kernels.into_iter().any(|kernel| Tapes::default().bind(&kernel, Layout::DEEP, 0).tape.has_loops())
}

struct Lowered {
    graph: Graph,
    uniforms: Uniforms<Numbers>,
    /// The point that goes in, and the one that comes out.
    given: Flow,
    made: Flow,
}

impl Lowered {
    fn outputs(&self, layout: Layout) -> Vec<NodeId> {
        [&self.made.channels(layout), self.graph.kept()].concat()
    }
}

fn lower(shape: &Shape, layout: Layout) -> Lowered {
    let (mut graph, mut uniforms) = (Graph::default(), Uniforms::default());
    let given = Flow::of_inputs(&mut graph, layout);
    let made = shape.apply(&mut graph, &Binding::Uniforms(RefCell::new(&mut uniforms)), given);
    Lowered { graph, uniforms, given, made }
}
