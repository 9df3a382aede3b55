//! What an expression stands for while it is lowered: graph nodes, in the shape of its tuples.

use std::rc::Rc;

use super::graph::{Graph, NodeId, TableId};
use super::op::Op;
use super::syntax::{FormulaError, Position};

#[derive(Clone, Debug)]
pub(super) enum Value {
    Real(NodeId),
    /// At least two. A pair of reals is a complex number.
    Tuple(Vec<Value>),
    /// It takes no part in arithmetic, and is in no tuple.
    Table(Rc<Rows>),
}
use Value::{Real, Table, Tuple};

#[derive(Debug)]
pub(super) enum Rows {
    /// A list that is short, or that differs from point to point.
    Few(Vec<Value>),
    /// Each row has the shape of the value.
    Stored(TableId, Value),
    /// Those before the row with this number, of the table that is being built.
    Earlier(NodeId, Value),
}

impl Value {
    pub fn of_reals(nodes: &[NodeId]) -> Self {
        Tuple(nodes.iter().copied().map(Real).collect())
    }

    /// Itself, unless it is a table.
    pub fn numbers(self, at: Position) -> Result<Self, FormulaError> {
        match self {
            Table(_) => Err(at.error("expected numbers, found a table; `table[k]` is one of its rows")),
            numbers => Ok(numbers),
        }
    }

    pub fn real(&self, at: Position) -> Result<NodeId, FormulaError> {
        match self {
            Real(node) => Ok(*node),
            Tuple(_) => Err(at.error(format!("expected a real number, found a {} one", self.kind()))),
            Table(_) => Err(at.error("expected a real number, found a table")),
        }
    }

    /// The parts of a tuple of reals.
    pub fn reals(&self) -> Option<Vec<NodeId>> {
        let Tuple(parts) = self else { return None };
        parts.iter().map(|part| if let Real(node) = part { Some(*node) } else { None }).collect()
    }

    pub fn complex(&self) -> Option<[NodeId; 2]> {
        self.reals()?.try_into().ok()
    }

    pub fn kind(&self) -> &'static str {
        match self {
            Real(_) => "real",
            _ if self.complex().is_some() => "complex",
            Tuple(_) => "tuple",
            Table(_) => "table",
        }
    }

    /// A real number is its own first part, and the parts that a value lacks are zero.
    pub fn part(&self, index: usize, graph: &mut Graph) -> Self {
        let parts = if let Tuple(parts) = self { parts } else { std::slice::from_ref(self) };
        parts.get(index).cloned().unwrap_or_else(|| Real(graph.constant(0.0)))
    }

    fn width(&self) -> usize {
        if let Tuple(parts) = self { parts.len() } else { 1 }
    }

    pub fn leaves(&self) -> Vec<NodeId> {
        match self {
            Real(node) => vec![*node],
            Tuple(parts) => parts.iter().flat_map(Self::leaves).collect(),
            Table(_) => Vec::new(),
        }
    }

    pub fn map(&self, change: &mut dyn FnMut(NodeId) -> NodeId) -> Self {
        match self {
            Real(node) => Real(change(*node)),
            Tuple(parts) => Tuple(parts.iter().map(|part| part.map(change)).collect()),
            Table(_) => self.clone(),
        }
    }

    /// The same shape with other numbers.
    pub fn with_leaves(&self, leaves: &[NodeId]) -> Self {
        let mut leaves = leaves.iter().copied();
        self.map(&mut |node| leaves.next().unwrap_or(node))
    }

    /// Part by part, in a shape that holds both.
    pub fn join(
        &self,
        other: &Self,
        graph: &mut Graph,
        join: &dyn Fn(&mut Graph, NodeId, NodeId) -> NodeId,
    ) -> Self {
        if let (Real(a), Real(b)) = (self, other) {
            return Real(join(graph, *a, *b));
        }
        let part = |index| self.part(index, graph).join(&other.part(index, graph), graph, join);
        Tuple((0..self.width().max(other.width())).map(part).collect())
    }

    /// Part by part, with a real number applied to every part of a tuple.
    pub fn spread(&self, op: Op, other: &Self, graph: &mut Graph) -> Self {
        match (self, other) {
            (Real(a), _) => other.map(&mut |b| graph.binary(op, *a, b)),
            (_, Real(b)) => self.map(&mut |a| graph.binary(op, a, *b)),
            _ => self.join(other, graph, &|graph, a, b| graph.binary(op, a, b)),
        }
    }

    pub fn times(&self, other: &Self, graph: &mut Graph) -> Self {
        let (Some([a, b]), Some([c, d])) = (self.complex(), other.complex()) else {
            return self.spread(Op::Mul, other, graph);
        };
        if [a, b] == [c, d] {
            // This way a square can share its last product with a sum.
            let [aa, bb, twice] =
                [(Op::Mul, a), (Op::Mul, b), (Op::Add, a)].map(|(op, p)| graph.binary(op, p, p));
            return Self::of_reals(&[graph.binary(Op::Sub, aa, bb), graph.binary(Op::Mul, twice, b)]);
        }
        let [ac, bd, ad, bc] = [(a, c), (b, d), (a, d), (b, c)].map(|(p, q)| graph.binary(Op::Mul, p, q));
        Self::of_reals(&[graph.binary(Op::Sub, ac, bd), graph.binary(Op::Add, ad, bc)])
    }

    pub fn over(&self, other: &Self, graph: &mut Graph) -> Self {
        let Some([c, d]) = other.complex().filter(|_| self.width() <= 2) else {
            return self.spread(Op::Div, other, graph);
        };
        let [cc, dd] = [c, d].map(|part| graph.binary(Op::Mul, part, part));
        let norm = graph.binary(Op::Add, cc, dd);
        let conjugate = Self::of_reals(&[c, graph.unary(Op::Neg, d)]);
        self.times(&conjugate, graph).spread(Op::Div, &Real(norm), graph)
    }
}
