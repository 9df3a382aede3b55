//! An expression graph that folds constants and stores each distinct subexpression once.

use std::collections::HashMap;

use super::op::Op;

/// A node of a [`Graph`]. A node's operands have lower numbers than it has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct NodeId(pub(super) usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Node {
    /// The bits of an `f64`.
    Constant(u64),
    /// A number that is the same for every point.
    Uniform(usize),
    /// A number that each point brings.
    Input(usize),
    /// A point's nth random number.
    Random(u32),
    /// Spare operands repeat the first.
    Apply(Op, [NodeId; 3]),
}

#[derive(Default)]
pub(crate) struct Graph {
    pub(super) nodes: Vec<Node>,
    /// Whether each node differs from point to point.
    pub(super) varies: Vec<bool>,
    pub(super) inputs: usize,
    uniforms: usize,
    /// The number of the next random number. All are below 2³⁰.
    pub(super) next_draw: u32,
    known: HashMap<Node, NodeId>,
}

impl Graph {
    pub fn constant(&mut self, value: f64) -> NodeId {
        self.intern(Node::Constant(value.to_bits()))
    }

    /// A new uniform. Their values are later given in the order of these calls.
    pub fn uniform(&mut self) -> NodeId {
        self.uniforms += 1;
        self.intern(Node::Uniform(self.uniforms - 1))
    }

    /// A new input, numbered in the order of these calls.
    pub fn input(&mut self) -> NodeId {
        self.inputs += 1;
        self.intern(Node::Input(self.inputs - 1))
    }

    /// A number from 0 up to 1 that is independent of all others.
    pub fn random(&mut self) -> NodeId {
        self.next_draw += 1;
        self.intern(Node::Random(self.next_draw - 1))
    }

    pub fn unary(&mut self, op: Op, a: NodeId) -> NodeId {
        self.apply(op, [a, a, a])
    }

    pub fn binary(&mut self, op: Op, a: NodeId, b: NodeId) -> NodeId {
        let (left, right) = (self.value(a), self.value(b));
        match op {
            Op::Add | Op::Sub if right == Some(0.0) => a,
            Op::Add if left == Some(0.0) => b,
            Op::Mul | Op::Div if right == Some(1.0) => a,
            Op::Mul if left == Some(1.0) => b,
            Op::Div if self.varies[a.0] && !self.varies[b.0] => {
                let one = self.constant(1.0);
                let reciprocal = self.binary(Op::Div, one, b);
                self.binary(Op::Mul, a, reciprocal)
            }
            Op::Add | Op::Mul if a > b => self.apply(op, [b, a, b]),
            _ => self.apply(op, [a, b, a]),
        }
    }

    pub fn apply(&mut self, op: Op, operands: [NodeId; 3]) -> NodeId {
        match operands.map(|operand| self.value(operand)) {
            [Some(a), Some(b), Some(c)] => self.constant(op.apply([a, b, c])),
            _ => self.intern(Node::Apply(op, operands)),
        }
    }

    /// The node's value, if it is a constant.
    pub(super) fn value(&self, id: NodeId) -> Option<f64> {
        if let Node::Constant(bits) = self.nodes[id.0] { Some(f64::from_bits(bits)) } else { None }
    }

    fn intern(&mut self, node: Node) -> NodeId {
        *self.known.entry(node).or_insert_with(|| {
            let varies = match node {
                Node::Constant(_) | Node::Uniform(_) => false,
                Node::Input(_) | Node::Random(_) => true,
                Node::Apply(_, operands) => operands.iter().any(|operand| self.varies[operand.0]),
            };
            self.varies.push(varies);
            self.nodes.push(node);
            NodeId(self.nodes.len() - 1)
        })
    }
}
