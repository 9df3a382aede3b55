//! What a variation can be given beside numbers.

use std::sync::Arc;

use super::graph::{Graph, NodeId};
use super::syntax::Expr;
use super::table::Contents;

/// A variation's declaration of one.
#[derive(Clone, Debug)]
pub(crate) struct Slot {
    pub name: String,
    /// What flame XML may call it as well.
    pub called: Vec<String>,
    pub kind: SlotKind,
}

#[derive(Clone, Debug)]
pub(crate) enum SlotKind {
    /// With the names of its arguments, and what it is unless it is given.
    Equation(Vec<String>, Arc<Equation>),
    Image,
    Flame,
}

/// A formula of some arguments and of its variation's parameters. It is known to compile.
#[derive(Debug)]
pub(crate) struct Equation {
    pub text: String,
    pub(super) arity: usize,
    pub(super) body: Expr,
}

impl PartialEq for Equation {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text
    }
}

/// An image's, row by row from the top.
#[derive(Clone, Debug)]
pub(crate) struct Pixels {
    pub size: [u32; 2],
    /// Packed as a point's paint is.
    pub colors: Arc<Contents>,
    /// From 0 to 1. If all are the same, one is enough.
    pub alphas: Arc<Contents>,
}

/// A flame that a variation takes points from.
pub(crate) trait SubFlame {
    /// Its next visible point. The walker keeps its place in the flame.
    fn sample(&self, graph: &mut Graph) -> Sample;
}

pub(crate) struct Sample {
    pub point: [NodeId; 3],
    pub color: NodeId,
    /// Its colour, from the flame's palette unless it `is_painted`.
    pub paint: NodeId,
    pub is_painted: NodeId,
    pub hidden: NodeId,
}

/// What fills a [`Slot`] while a variation is lowered.
#[derive(Clone, Copy)]
pub(crate) enum Supply<'a> {
    Equation(&'a Equation),
    Image(Option<&'a Pixels>),
    Flame(Option<&'a dyn SubFlame>),
}

impl Slot {
    pub fn usual(&self) -> Supply<'_> {
        match &self.kind {
            SlotKind::Equation(_, equation) => Supply::Equation(equation),
            SlotKind::Image => Supply::Image(None),
            SlotKind::Flame => Supply::Flame(None),
        }
    }
}
