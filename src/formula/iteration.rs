//! Loops for code that builds graphs itself, in which the variations keep their state from turn to turn.

use super::graph::{Graph, NodeId, State};
use super::op::Op;

impl Graph {
    /// So many numbers that the walker keeps, which are 0 at first. Gives their first place, and what they were.
    pub fn keep_numbers(&mut self, count: usize) -> (usize, Vec<NodeId>) {
        (self.kept().len(), (0..count).map(|_| self.keep().1).collect())
    }

    pub fn set_kept(&mut self, first: usize, numbers: &[NodeId]) {
        self.state.after[first..][..numbers.len()].copy_from_slice(numbers);
    }

    /// While `goes`, `turn` gives the next carried numbers. Whatever it lowers may keep `kept` numbers in all.
    /// `goes` gets the number of the turn as well.
    pub fn iterate(
        &mut self,
        starts: &[NodeId],
        kept: usize,
        goes: impl Fn(&mut Self, NodeId, &[NodeId]) -> NodeId,
        turn: impl FnOnce(&mut Self, &[NodeId]) -> Vec<NodeId>,
    ) -> Vec<NodeId> {
        let ((first, before), zero) = (self.keep_numbers(kept), self.constant(0.0));
        let carried = self.begin_loop([&[zero], starts, &before].concat());
        let (counter, (own, lent)) = (carried[0], carried[1..].split_at(starts.len()));
        let outer = std::mem::replace(&mut self.state, State { before: lent.to_vec(), after: Vec::new() });
        let nexts = self.apart(counter, |graph| turn(graph, own));
        let mut after = std::mem::replace(&mut self.state, outer).after;
        assert!(after.len() <= kept, "the loop keeps more than it said");
        after.extend(&lent[after.len()..]);
        let one = self.constant(1.0);
        let count = self.binary(Op::Add, counter, one);
        let going = [goes(self, counter, own), goes(self, count, &nexts)];
        let left = self.end_loop(going, [&[count], &nexts[..], &after].concat());
        self.set_kept(first, &left[1 + starts.len()..]);
        left[1..][..starts.len()].to_vec()
    }

    /// Lowers something whose random numbers are independent of all others, and differ for each `counter`.
    pub fn apart<T>(&mut self, counter: NodeId, lower: impl FnOnce(&mut Self) -> T) -> T {
        let salt = self.random();
        let salt = self.binary(Op::Hash, salt, counter);
        let outer = (std::mem::replace(&mut self.counters, vec![salt]), std::mem::take(&mut self.next_draw));
        let result = lower(self);
        (self.counters, self.next_draw) = outer;
        result
    }
}
