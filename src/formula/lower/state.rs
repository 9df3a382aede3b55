//! `state`: the numbers that a walker keeps from one use of a variation to the next.

use super::{Lowered, Lowering};
use crate::formula::graph::NodeId;
use crate::formula::op::Op;
use crate::formula::syntax::Expr;
use crate::formula::value::Value;

#[derive(Default)]
pub(super) struct States {
    /// The place of the kept number that tells whether the others have been set, and its opposite.
    started: Option<(usize, NodeId)>,
    /// Each state's first place among the kept numbers, and its value.
    all: Vec<(usize, Value)>,
}

impl Lowering<'_> {
    /// 1 if the states have their first values. Without any, it is 0.
    pub(super) fn fresh(&mut self) -> NodeId {
        self.states.started.map_or_else(|| self.graph.constant(0.0), |(_, fresh)| fresh)
    }

    /// Lowers a variation's block.
    pub fn body(&mut self, body: &Expr) -> Lowered<Value> {
        let [zero, huge] = [0.0, 1e30].map(|value| self.graph.constant(value));
        self.states.started = body.has_state().then(|| {
            let (place, started) = self.graph.keep();
            (place, self.graph.binary(Op::Equal, started, zero))
        });
        let result = self.numbers(body, &mut Vec::new())?;
        // A state that has run away would stay lost for good, so then all start again.
        if let Some((place, _)) = self.states.started {
            let mut started = self.graph.constant(1.0);
            for (first, value) in &self.states.all {
                for place in (*first..).take(value.leaves().len()) {
                    let size = self.graph.unary(Op::Abs, self.graph.state.after[place]);
                    let is_finite = self.graph.binary(Op::Less, size, huge);
                    started = self.graph.binary(Op::Min, started, is_finite);
                }
            }
            self.graph.state.after[place] = started;
        }
        Ok(result)
    }

    pub(super) fn declare_state(&mut self, start: &Expr, locals: &mut Vec<Value>) -> Lowered<()> {
        let (start, fresh) = (self.numbers(start, locals)?, self.fresh());
        let first = self.graph.kept().len();
        let value = start.map(&mut |start| {
            let (place, kept) = self.graph.keep();
            self.graph.state.after[place] = self.graph.apply(Op::Select, [fresh, start, kept]);
            self.graph.state.after[place]
        });
        self.states.all.push((first, value.clone()));
        locals.push(value);
        Ok(())
    }

    pub(super) fn set_state(&mut self, index: usize, next: &Expr, locals: &mut Vec<Value>) -> Lowered<()> {
        let (first, state) = self.states.all[index].clone();
        let next = self.shaped_like(&state, next, locals)?.leaves();
        self.graph.state.after[first..][..next.len()].copy_from_slice(&next);
        Ok(())
    }
}
