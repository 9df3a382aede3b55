//! Finds operations that one step can do together. Each step saved is a pass over the points.

use std::collections::{HashMap, HashSet};

use super::graph::{Graph, Node, NodeId};
use super::op::Op;

const MOST_TERMS: usize = 4;

/// Folds a product into the sum that is its only use.
pub(super) fn fuse_multiply_adds(graph: &mut Graph, outputs: &[NodeId]) {
    let uses = graph.uses(outputs);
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

/// Some numbers that vary, each times a weight that does not, added in order to `rest`.
pub(super) struct Sum {
    pub terms: Vec<[NodeId; 2]>,
    pub rest: Option<NodeId>,
    /// The operands of the nodes that it stands for, apart from those nodes.
    pub read: Vec<NodeId>,
}

#[derive(Default)]
pub(super) struct Sums {
    /// By the node that has the result.
    pub ends: HashMap<NodeId, Sum>,
    /// The nodes of the partial results, which need no step.
    pub absorbed: HashSet<NodeId>,
}

impl Sums {
    pub fn find(graph: &Graph, uses: &[usize]) -> Self {
        let mut sums = Self::default();
        for id in (0..uses.len()).filter(|&id| uses[id] > 0) {
            let Node::Apply(op @ (Op::Mul | Op::MulAdd), operands @ [a, b, c]) = graph.nodes[id] else {
                continue;
            };
            let term = match (graph.varies[a.0], graph.varies[b.0]) {
                (true, false) => [a, b],
                (false, true) => [b, a],
                _ => continue,
            };
            let rest = (op == Op::MulAdd).then_some(c);
            let joins = rest.is_some()
                && uses[c.0] == 1
                && graph.scopes[c.0] == graph.scopes[id]
                && sums.ends.get(&c).is_some_and(|sum| sum.terms.len() < MOST_TERMS);
            let mut sum = match joins.then(|| sums.ends.remove(&c)).flatten() {
                Some(earlier) => earlier,
                None => Sum { terms: Vec::new(), rest, read: vec![operands[2]] },
            };
            sums.absorbed.extend(joins.then_some(c));
            sum.terms.push(term);
            sum.read.extend(term);
            sums.ends.insert(NodeId(id), sum);
        }
        sums
    }
}
