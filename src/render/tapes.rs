//! The tapes of a game. They carry z and the rest only if the picture depends on it, so a flat flame pays nothing.

use std::collections::HashMap;
use std::sync::{Arc, OnceLock};

use super::game::Game;
use super::kernel::{Kernel, Shape};
use crate::formula::{Flow, Graph, Tape};

/// A shape's tapes, and what it does beyond x, y and colour.
struct Compiled {
    /// The plain one and the deep one.
    tapes: [OnceLock<Arc<Tape>>; 2],
    lifts: bool,
    reads_z: bool,
    paints_or_hides: bool,
}

/// Those of the shapes met lately.
#[derive(Default)]
pub(super) struct Tapes(HashMap<Shape, Arc<Compiled>>);

/// A game's kernels with their tapes.
pub(super) struct Code<'a> {
    pub deep: bool,
    pub xforms: Vec<(&'a Kernel, Arc<Tape>)>,
    /// After the final xforms come the lens, if it is deep, and any antialiasing.
    pub finals: Vec<(&'a Kernel, Arc<Tape>)>,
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
                let (graph, _, made) = graph(&kernel.shape, deep);
                Arc::new(Tape::new(graph, &made.channels()[..if deep { 6 } else { 3 }]))
            };
            (kernel, compiled.tapes[usize::from(deep)].get_or_init(compile).clone())
        });
        Code { deep, xforms: all.by_ref().take(game.xforms.len()).collect(), finals: all.collect() }
    }

    fn get<'a>(&mut self, kernel: &'a Kernel) -> (&'a Kernel, Arc<Compiled>) {
        if let Some(known) = self.0.get(&kernel.shape) {
            return (kernel, known.clone());
        }
        let ((_, flat, flattened), (graph, given, made)) =
            (graph(&kernel.shape, false), graph(&kernel.shape, true));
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

/// With the point that goes in and the one that comes out.
fn graph(shape: &Shape, deep: bool) -> (Graph, Flow, Flow) {
    let mut graph = Graph::default();
    let given = Flow::of_channels(std::array::from_fn(|channel| match channel {
        _ if channel < 3 || deep => graph.input(),
        _ => graph.constant(Flow::NEW[channel - 3].into()),
    }));
    let made = shape.apply(&mut graph, given);
    (graph, given, made)
}
