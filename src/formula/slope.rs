//! Derivatives, for Newton's method.

use std::f64::consts::TAU;

use super::graph::{Graph, Node, NodeId};
use super::op::Op;

impl Graph {
    /// How fast each of `outputs` changes with `input`. `None` if one comes out of a loop.
    pub fn slopes<const N: usize>(&mut self, outputs: [NodeId; N], input: NodeId) -> Option<[NodeId; N]> {
        let (uses, zero) = (self.uses(&outputs), self.constant(0.0));
        let mut slopes = vec![zero; uses.len()];
        for id in (0..uses.len()).filter(|&id| uses[id] > 0) {
            slopes[id] = match self.nodes[id] {
                _ if id == input.0 => self.constant(1.0),
                Node::Loop(_) => return None,
                Node::Apply(op, operands) => match operands.map(|operand| slopes[operand.0]) {
                    rates if rates == [zero; 3] => zero,
                    rates => self.chain(op, NodeId(id), operands, rates),
                },
                _ => zero,
            };
        }
        Some(outputs.map(|output| slopes[output.0]))
    }

    fn chain(&mut self, op: Op, result: NodeId, [a, b, _]: [NodeId; 3], [da, db, dc]: [NodeId; 3]) -> NodeId {
        // `at!(Mul, x, y)` is a node, whose operands may be made in place.
        macro_rules! at {
            ($op:ident, $a:expr) => {{
                let a = $a;
                self.unary(Op::$op, a)
            }};
            ($op:ident, $a:expr, $b:expr) => {{
                let (a, b) = ($a, $b);
                self.binary(Op::$op, a, b)
            }};
            ($op:ident, $a:expr, $b:expr, $c:expr) => {{
                let operands = [$a, $b, $c];
                self.apply(Op::$op, operands)
            }};
        }
        let [zero, tau] = [0.0, TAU].map(|value| self.constant(value));
        match op {
            Op::Copy => da,
            Op::Neg => at!(Neg, da),
            Op::Abs => at!(Select, at!(Less, a, zero), at!(Neg, da), da),
            Op::Sqrt => at!(Div, da, at!(Add, result, result)),
            Op::Exp => at!(Mul, da, result),
            Op::Log => at!(Div, da, a),
            Op::Turns => at!(Div, da, tau),
            Op::SinTurns => at!(Mul, at!(Mul, da, tau), at!(CosTurns, a)),
            Op::CosTurns => at!(Neg, at!(Mul, at!(Mul, da, tau), at!(SinTurns, a))),
            Op::Add => at!(Add, da, db),
            Op::Sub => at!(Sub, da, db),
            Op::Mul => at!(Add, at!(Mul, da, b), at!(Mul, a, db)),
            Op::MulAdd => at!(Add, at!(Add, at!(Mul, da, b), at!(Mul, a, db)), dc),
            Op::Div => at!(Div, at!(Sub, da, at!(Mul, result, db)), b),
            Op::Min => at!(Select, at!(Less, a, b), da, db),
            Op::Max => at!(Select, at!(Less, a, b), db, da),
            Op::Atan2 => {
                at!(Div, at!(Sub, at!(Mul, da, b), at!(Mul, a, db)), at!(Add, at!(Mul, a, a), at!(Mul, b, b)))
            }
            Op::Pow => at!(Mul, result, at!(Add, at!(Mul, db, at!(Log, a)), at!(Div, at!(Mul, da, b), a))),
            Op::Select => at!(Select, a, db, dc),
            Op::Floor | Op::Trunc | Op::Round | Op::Hash | Op::Xor | Op::MulLow => zero,
            Op::Less | Op::LessOrEqual | Op::Equal => zero,
        }
    }
}
