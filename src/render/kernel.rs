//! Compiles xforms to tapes that take `(x, y, color)` to `(x, y, color)`.

use std::sync::Arc;

use crate::formula::{Graph, NodeId, Op, Stage, Tape, Variation};
use crate::scene::{Affine, Xform};

/// What an xform's code depends on. All else about it is numbers that go in as uniforms.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Shape {
    variations: Vec<Arc<Variation>>,
    has_post: bool,
    /// Whether it is a final xform that some points skip.
    optional: bool,
}

/// An xform, split into its code and its numbers.
pub(super) struct Kernel {
    pub shape: Shape,
    pub uniforms: Vec<f64>,
}

impl Kernel {
    /// `chance` is how often the xform is applied to a point that it is given.
    pub fn new(xform: &Xform, chance: f64) -> Self {
        // A variation with no weight is left out, since nothing times infinity would still lose the point.
        let terms = || xform.terms.iter().filter(|term| term.weight != 0.0);
        let mut uniforms = vec![1.0 - xform.color_speed, xform.color * xform.color_speed, chance];
        uniforms.extend(xform.affine.0.into_iter().chain(xform.post.0));
        uniforms
            .extend(terms().flat_map(|term| [term.weight].into_iter().chain(term.params.iter().copied())));
        let variations = terms().map(|term| term.variation.clone()).collect();
        Self {
            shape: Shape { variations, has_post: xform.post != Affine::IDENTITY, optional: chance < 1.0 },
            uniforms,
        }
    }
}

impl Shape {
    /// Puts shapes in an order that does not depend on that of their xforms.
    pub fn sort_key(&self) -> (Vec<&str>, bool) {
        (self.variations.iter().map(|variation| variation.name.as_str()).collect(), self.has_post)
    }

    fn compile(&self) -> Tape {
        let mut graph = Graph::default();
        let given @ [x, y, color] = [(); 3].map(|()| graph.input());
        let [color_kept, color_added, chance] = [(); 3].map(|()| graph.uniform());
        let [affine, post] = [(); 2].map(|()| [(); 6].map(|()| graph.uniform()));
        let mut terms: Vec<(&Variation, Vec<NodeId>)> = (self.variations.iter())
            .map(|variation| (&**variation, (0..=variation.params.len()).map(|_| graph.uniform()).collect()))
            .collect();
        terms.sort_by_key(|(variation, _)| variation.stage != Stage::Pre);

        let draw = graph.random();
        let mut point = transform(&mut graph, affine, [x, y]);
        let mut sum = [graph.constant(0.0); 2];
        for (variation, uniforms) in terms {
            let result = variation
                .lower(&mut graph, point, affine, &uniforms)
                .expect("catalogues hold sound variations");
            match variation.stage {
                Stage::Pre => point = result,
                Stage::Main => sum = [0, 1].map(|part| graph.binary(Op::Add, sum[part], result[part])),
            }
        }
        if self.has_post {
            sum = transform(&mut graph, post, sum);
        }
        let mut outputs = [sum[0], sum[1], graph.apply(Op::MulAdd, [color, color_kept, color_added])];
        if self.optional {
            let applies = graph.binary(Op::Less, draw, chance);
            outputs = [0, 1, 2].map(|part| graph.apply(Op::Select, [applies, outputs[part], given[part]]));
        }
        Tape::new(graph, &outputs)
    }
}

fn transform(graph: &mut Graph, [a, b, c, d, e, f]: [NodeId; 6], [x, y]: [NodeId; 2]) -> [NodeId; 2] {
    [[a, b, c], [d, e, f]].map(|[per_x, per_y, offset]| {
        let partial = graph.apply(Op::MulAdd, [y, per_y, offset]);
        graph.apply(Op::MulAdd, [x, per_x, partial])
    })
}

/// The tapes of the shapes met lately.
#[derive(Default)]
pub(super) struct Tapes(Vec<(Shape, Arc<Tape>)>);

impl Tapes {
    const CAPACITY: usize = 2048;

    pub fn get(&mut self, shape: &Shape) -> Arc<Tape> {
        if let Some((_, tape)) = self.0.iter().find(|(known, _)| known == shape) {
            return tape.clone();
        }
        if self.0.len() == Self::CAPACITY {
            self.0.clear();
        }
        let tape = Arc::new(shape.compile());
        self.0.push((shape.clone(), tape.clone()));
        tape
    }
}
