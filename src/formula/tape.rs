//! A graph flattened into a list of steps over a few reused registers.

use super::graph::{Graph, Node, NodeId};
use super::op::Op;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operand {
    /// A number for each point. The inputs are the first registers, and are never overwritten.
    Register(usize),
    /// One of the numbers that [`Tape::scalars`] gives.
    Scalar(usize),
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Step {
    Apply { op: Op, to: usize, from: [Operand; 3] },
    Random { draw: u32, to: usize },
}

/// Straight-line code, split into what depends on the point and what can be worked out ahead.
#[derive(Debug)]
pub(crate) struct Tape {
    /// The graph's nodes that are the same for every point, renumbered.
    hoisted: Vec<Node>,
    /// Which of them the steps read.
    scalars: Vec<usize>,
    pub(super) steps: Vec<Step>,
    pub(super) inputs: usize,
    pub(super) registers: usize,
    pub(super) outputs: Vec<Operand>,
}

impl Tape {
    /// Flattens what `outputs` depend on.
    pub fn new(mut graph: Graph, outputs: &[NodeId]) -> Self {
        fuse_multiply_adds(&mut graph, outputs);
        let mut uses = count_uses(&graph, outputs);
        let inputs = graph.inputs;
        let mut tape = Self {
            hoisted: vec![],
            scalars: vec![],
            steps: vec![],
            inputs,
            registers: inputs,
            outputs: vec![],
        };
        // Each node's register if it varies, else its index in `hoisted`.
        let mut places = vec![0; graph.nodes.len()];
        let mut free = Vec::new();
        for (id, &node) in graph.nodes.iter().enumerate() {
            if uses[id] == 0 {
                continue;
            }
            places[id] = match node {
                Node::Input(index) => index,
                Node::Random(draw) => {
                    let to = tape.register(&mut free);
                    tape.steps.push(Step::Random { draw, to });
                    to
                }
                Node::Apply(op, operands) if graph.varies[id] => {
                    let from =
                        operands.map(|operand| tape.operand(graph.varies[operand.0], places[operand.0]));
                    for NodeId(operand) in operands {
                        uses[operand] -= 1;
                        if uses[operand] == 0 && graph.varies[operand] && places[operand] >= inputs {
                            free.push(places[operand]);
                        }
                    }
                    let to = tape.register(&mut free);
                    tape.steps.push(Step::Apply { op, to, from });
                    to
                }
                Node::Apply(op, operands) => {
                    tape.hoist(Node::Apply(op, operands.map(|id| NodeId(places[id.0]))))
                }
                Node::Constant(_) | Node::Uniform(_) => tape.hoist(node),
            };
        }
        tape.outputs = outputs.iter().map(|id| tape.operand(graph.varies[id.0], places[id.0])).collect();
        tape
    }

    /// Does the hoisted work, in double precision, for these values of the graph's uniforms.
    pub fn scalars(&self, uniforms: &[f64]) -> impl Iterator<Item = f32> {
        let mut values: Vec<f64> = Vec::with_capacity(self.hoisted.len());
        for node in &self.hoisted {
            values.push(match *node {
                Node::Constant(bits) => f64::from_bits(bits),
                Node::Uniform(index) => uniforms[index],
                Node::Apply(op, operands) => op.apply(operands.map(|operand| values[operand.0])),
                Node::Input(_) | Node::Random(_) => unreachable!("what varies is not hoisted"),
            });
        }
        self.scalars.iter().map(move |&index| values[index] as f32)
    }

    pub fn scalar_count(&self) -> usize {
        self.scalars.len()
    }

    fn hoist(&mut self, node: Node) -> usize {
        self.hoisted.push(node);
        self.hoisted.len() - 1
    }

    fn register(&mut self, free: &mut Vec<usize>) -> usize {
        free.pop().unwrap_or_else(|| {
            self.registers += 1;
            self.registers - 1
        })
    }

    fn operand(&mut self, varies: bool, place: usize) -> Operand {
        if varies {
            return Operand::Register(place);
        }
        Operand::Scalar(self.scalars.iter().position(|&known| known == place).unwrap_or_else(|| {
            self.scalars.push(place);
            self.scalars.len() - 1
        }))
    }
}

/// How often each node is an output, or an operand of a node that is needed.
fn count_uses(graph: &Graph, outputs: &[NodeId]) -> Vec<usize> {
    let mut uses = vec![0; graph.nodes.len()];
    outputs.iter().for_each(|output| uses[output.0] += 1);
    for (id, node) in graph.nodes.iter().enumerate().rev() {
        if let (1.., Node::Apply(_, operands)) = (uses[id], node) {
            operands.iter().for_each(|operand| uses[operand.0] += 1);
        }
    }
    uses
}

/// Folds a product into the sum that is its only use, which saves a pass over the points.
fn fuse_multiply_adds(graph: &mut Graph, outputs: &[NodeId]) {
    let uses = count_uses(graph, outputs);
    for id in (0..graph.nodes.len()).filter(|&id| uses[id] > 0) {
        let Node::Apply(Op::Add, operands @ [a, b, _]) = graph.nodes[id] else { continue };
        for (product, addend) in [(b, a), (a, b)] {
            if let Node::Apply(Op::Mul, [left, right, _]) = graph.nodes[product.0]
                && graph.varies[product.0]
                && product != addend
                && uses[product.0] == operands.iter().filter(|&&operand| operand == product).count()
            {
                graph.nodes[id] = Node::Apply(Op::MulAdd, [left, right, addend]);
                break;
            }
        }
    }
}
