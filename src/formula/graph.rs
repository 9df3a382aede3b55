//! An expression graph that folds constants and stores each distinct subexpression once.

use std::collections::HashMap;
use std::sync::Arc;

use super::op::Op;
use super::table::Table;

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
    /// A number that a loop carries from turn to turn: the loop's index, and its own.
    Carried(usize, usize),
    /// The running of a loop, which comes after all of its nodes.
    Loop(usize),
    /// What a [`Node::Loop`] leaves in one of its [`Node::Carried`].
    Left(NodeId, NodeId),
    /// The number at a place in a table.
    LookUp(TableId, NodeId),
    /// How many numbers a table has.
    Length(TableId),
    /// What a table's row is worked out from: the table's serial number, and its own.
    RowInput(usize, usize),
    /// The number at a place in the table that is being built. It comes after that table's first `RowInput`.
    Earlier(NodeId, NodeId),
}

/// A table's place in its graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct TableId(pub(super) usize);

/// The numbers that a walker keeps between its steps.
#[derive(Clone, Default)]
pub(super) struct State {
    /// As they were before the step, and as they are after it.
    pub before: Vec<NodeId>,
    pub after: Vec<NodeId>,
}

/// It turns until `going` is 0 for every point. A point that is done gets what it had as its `nexts`.
#[derive(Clone)]
pub(super) struct Loop {
    pub outer: Scope,
    pub carried: Vec<NodeId>,
    pub starts: Vec<NodeId>,
    pub nexts: Vec<NodeId>,
    pub going: NodeId,
}

/// The innermost loop whose turns change a node. Inner loops have higher indices.
pub(super) type Scope = Option<usize>;

#[derive(Clone, Default)]
pub(crate) struct Graph {
    pub(super) nodes: Vec<Node>,
    /// Whether each node differs from point to point.
    pub(super) varies: Vec<bool>,
    pub(super) scopes: Vec<Scope>,
    pub(super) loops: Vec<Loop>,
    /// The loop that is being built.
    pub(super) open: Scope,
    /// What tells apart the random numbers of one draw: the counters of the loops around it.
    pub(super) counters: Vec<NodeId>,
    pub(super) tables: Vec<Arc<Table>>,
    /// The tables that are lists, by their numbers.
    pub(super) lists: HashMap<Vec<NodeId>, TableId>,
    pub(super) state: State,
    pub(super) inputs: usize,
    pub(super) uniforms: usize,
    /// The number of the next random number. All are below 2³⁰.
    pub(super) next_draw: u32,
    pub(super) known: HashMap<Node, NodeId>,
}

impl Graph {
    pub fn constant(&mut self, value: f64) -> NodeId {
        self.intern(Node::Constant(value.to_bits()))
    }

    /// A new uniform. Their values are later given in the order of these calls, which [`super::Uniforms`] sees to.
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
        let draw = self.intern(Node::Random(self.next_draw - 1));
        (0..self.counters.len()).fold(draw, |draw, at| self.binary(Op::Hash, draw, self.counters[at]))
    }

    /// One more number that the walker keeps, which is 0 at first. Gives its place, and what it was.
    /// Unless a loop carries it, it is a new input.
    pub(super) fn keep(&mut self) -> (usize, NodeId) {
        let place = self.state.after.len();
        if place == self.state.before.len() {
            let input = self.input();
            self.state.before.push(input);
        }
        self.state.after.push(self.state.before[place]);
        (place, self.state.before[place])
    }

    /// What the numbers that the walker keeps are after its step. They are the graph's last inputs.
    pub fn kept(&self) -> &[NodeId] {
        &self.state.after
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
            Op::Mul if left == Some(1.0) || right == Some(0.0) => b,
            Op::Mul if left == Some(0.0) => a,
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
            [Some(condition), ..] if op == Op::Select => operands[if condition == 0.0 { 2 } else { 1 }],
            _ => self.intern(Node::Apply(op, operands)),
        }
    }

    /// Number by number.
    pub fn choose(&mut self, condition: NodeId, yes: &[NodeId], no: &[NodeId]) -> Vec<NodeId> {
        let choose = |(&yes, &no)| if yes == no { no } else { self.apply(Op::Select, [condition, yes, no]) };
        yes.iter().zip(no).map(choose).collect()
    }

    /// Exactly `from` or `to` when `share` is 0 or 1.
    pub fn mix(&mut self, from: NodeId, to: NodeId, share: NodeId) -> NodeId {
        if from == to {
            return to;
        }
        let one = self.constant(1.0);
        let rest = self.binary(Op::Sub, one, share);
        let [from, to] = [(from, rest), (to, share)].map(|(value, share)| self.binary(Op::Mul, value, share));
        self.binary(Op::Add, from, to)
    }

    /// Gives the numbers that the loop carries, which start as `starts`.
    pub(super) fn begin_loop(&mut self, starts: Vec<NodeId>) -> Vec<NodeId> {
        let index = self.loops.len();
        let carried: Vec<NodeId> =
            (0..starts.len()).map(|own| self.intern(Node::Carried(index, own))).collect();
        let outer = self.open.replace(index);
        self.loops.push(Loop {
            outer,
            carried: carried.clone(),
            starts,
            nexts: Vec::new(),
            going: carried[0],
        });
        carried
    }

    /// While `going`, which must differ from turn to turn, `nexts` replace the carried numbers. Gives the last.
    /// Where `has_more` is 0, the next turn would not be `going`, which saves working it out.
    pub(super) fn end_loop(&mut self, [going, has_more]: [NodeId; 2], nexts: Vec<NodeId>) -> Vec<NodeId> {
        let index = self.open.expect("a loop has begun");
        let Loop { outer, carried, .. } = self.loops[index].clone();
        let kept = nexts.iter().zip(&carried).map(|(&next, &own)| self.apply(Op::Select, [going, next, own]));
        let nexts = kept.collect();
        self.loops[index].nexts = nexts;
        let zero = self.constant(0.0);
        self.loops[index].going = self.apply(Op::Select, [going, has_more, zero]);
        self.open = outer;
        let running = self.intern(Node::Loop(index));
        carried.into_iter().map(|own| self.intern(Node::Left(running, own))).collect()
    }

    /// The nodes that must be worked out for this one.
    pub(super) fn operands(&self, node: Node) -> Vec<NodeId> {
        match node {
            Node::Apply(_, operands) => operands.to_vec(),
            Node::Loop(index) => {
                let Loop { starts, nexts, going, .. } = &self.loops[index];
                [starts, nexts, &[*going][..]].concat()
            }
            Node::Left(running, _) => vec![running],
            Node::LookUp(_, place) | Node::Earlier(_, place) => vec![place],
            _ => Vec::new(),
        }
    }

    /// Whether any of `outputs` depends on `node`.
    pub fn needs(&self, outputs: &[NodeId], node: NodeId) -> bool {
        self.uses(outputs)[node.0] > 0
    }

    /// How often each node is an output, or an operand of a node that is needed.
    pub(super) fn uses(&self, outputs: &[NodeId]) -> Vec<usize> {
        let mut uses = vec![0; self.nodes.len()];
        outputs.iter().for_each(|output| uses[output.0] += 1);
        for (id, &node) in self.nodes.iter().enumerate().rev() {
            if uses[id] > 0 {
                self.operands(node).iter().for_each(|operand| uses[operand.0] += 1);
            }
        }
        uses
    }

    /// The node's value, if it is a constant.
    pub fn value(&self, id: NodeId) -> Option<f64> {
        if let Node::Constant(bits) = self.nodes[id.0] { Some(f64::from_bits(bits)) } else { None }
    }

    pub(super) fn intern(&mut self, node: Node) -> NodeId {
        *self.known.entry(node).or_insert_with(|| {
            let varies = match node {
                Node::Constant(_) | Node::Uniform(_) | Node::Length(_) => false,
                Node::LookUp(_, place) => self.varies[place.0],
                Node::Apply(_, operands) => operands.iter().any(|operand| self.varies[operand.0]),
                _ => true,
            };
            self.scopes.push(match node {
                Node::Apply(_, operands) => {
                    operands.iter().filter_map(|operand| self.scopes[operand.0]).max()
                }
                Node::LookUp(_, place) | Node::Earlier(_, place) => self.scopes[place.0],
                Node::Carried(index, _) => Some(index),
                Node::Loop(_) | Node::Left(..) => self.open,
                _ => None,
            });
            self.varies.push(varies);
            self.nodes.push(node);
            NodeId(self.nodes.len() - 1)
        })
    }
}
