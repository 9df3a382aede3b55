//! The tapes of a game. They carry z and the rest only if the picture depends on it, so a flat flame pays nothing.

use std::collections::HashMap;
use std::sync::{Arc, OnceLock};

use super::game::Game;
use super::kernel::{Kernel, Numbers, Shape};
use crate::formula::{Flow, Graph, Tape, Uniforms};

/// A shape's tapes, and what it does beyond x, y and colour.
struct Compiled {
    /// The plain one and the deep one.
    tapes: [OnceLock<(Arc<Tape>, Uniforms<Numbers>)>; 2],
    lifts: bool,
    reads_z: bool,
    paints_or_hides: bool,
}

/// Those of the shapes met lately.
#[derive(Default)]
pub(super) struct Tapes(HashMap<Shape, Arc<Compiled>>);

/// A kernel's tape, with the values of its uniforms.
pub(super) struct Bound<'a> {
    pub shape: &'a Shape,
    pub tape: Arc<Tape>,
    pub uniforms: Vec<f64>,
}

/// A game's kernels with their tapes.
pub(super) struct Code<'a> {
    pub deep: bool,
    pub xforms: Vec<Bound<'a>>,
    /// After the final xforms come the lens, if it is deep, and any antialiasing.
    pub finals: Vec<Bound<'a>>,
}

impl Tapes {
    /// Beyond a few for each xform of the game in hand, which a morph needs.
    const CAPACITY: usize = 128;

    pub fn code<'a>(&mut self, game: &'a Game) -> Code<'a> {
        if self.0.len() > Self::CAPACITY + 4 * game.xforms.len() {
            self.0.clear();
        }
        let mut all: Vec<_> = game.xforms.iter().chain(&game.finals).map(|kernel| self.get(kernel)).collect();
        let any = |fact: fn(&Compiled) -> bool| all.iter().any(|(_, compiled)| fact(compiled));
        let deep = game.lens.shape != Shape::Lens(None)
            || any(|compiled| compiled.paints_or_hides)
            || any(|compiled| compiled.lifts) && any(|compiled| compiled.reads_z);
        all.extend(deep.then(|| self.get(&game.lens)));
        all.extend(game.antialias.as_ref().map(|kernel| self.get(kernel)));
        let mut all = all.into_iter().map(|(kernel, compiled)| {
            let compile = || {
                let Lowered { graph, uniforms, made, .. } = lower(&kernel.shape, deep);
                (Arc::new(Tape::new(graph, &made.channels()[..if deep { 6 } else { 3 }])), uniforms)
            };
            let (tape, uniforms) = compiled.tapes[usize::from(deep)].get_or_init(compile);
            Bound { shape: &kernel.shape, tape: tape.clone(), uniforms: uniforms.values(&kernel.numbers) }
        });
        Code { deep, xforms: all.by_ref().take(game.xforms.len()).collect(), finals: all.collect() }
    }

    fn get<'a>(&mut self, kernel: &'a Kernel) -> (&'a Kernel, Arc<Compiled>) {
        if let Some(known) = self.0.get(&kernel.shape) {
            return (kernel, known.clone());
        }
        let Lowered { given: flat, made: flattened, .. } = lower(&kernel.shape, false);
        let Lowered { graph, given, made, .. } = lower(&kernel.shape, true);
        let compiled = Arc::new(Compiled {
            tapes: Default::default(),
            lifts: flattened.point[2] != flat.point[2],
            reads_z: graph.needs(&made.channels()[..3], given.point[2]),
            paints_or_hides: (flattened.paint, flattened.hidden) != (flat.paint, flat.hidden),
        });
        self.0.insert(kernel.shape.clone(), compiled.clone());
        (kernel, compiled)
    }
}

/// Whether any of a flame's xforms has a loop.
#[cfg(feature = "training")]
pub(crate) fn has_loops(genome: &crate::scene::Genome) -> bool {
    genome.all_xforms().any(|xform| {
        let Lowered { graph, made, .. } = lower(&Kernel::of_xform(xform).shape, true);
        Tape::new(graph, &made.channels()).has_loops()
    })
}

struct Lowered {
    graph: Graph,
    uniforms: Uniforms<Numbers>,
    /// The point that goes in, and the one that comes out.
    given: Flow,
    made: Flow,
}

fn lower(shape: &Shape, deep: bool) -> Lowered {
    let (mut graph, mut uniforms) = (Graph::default(), Uniforms::default());
    let given = Flow::of_channels(std::array::from_fn(|channel| match channel {
        _ if channel < 3 || deep => graph.input(),
        _ => graph.constant(Flow::NEW[channel - 3].into()),
    }));
    let made = shape.apply(&mut graph, &mut uniforms, given);
    Lowered { graph, uniforms, given, made }
}
