//! Declares each of a tape's uniforms together with where its value comes from, so that no two lists have to agree.

use super::graph::{Graph, NodeId};

type Reading<T> = Box<dyn Fn(&T) -> f64 + Send + Sync>;

/// All of one graph's uniforms, whose values are in a `T`.
pub(crate) struct Uniforms<T>(Vec<Reading<T>>);

impl<T> Default for Uniforms<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> Uniforms<T> {
    pub fn add(&mut self, graph: &mut Graph, read: impl Fn(&T) -> f64 + Send + Sync + 'static) -> NodeId {
        self.0.push(Box::new(read));
        graph.uniform()
    }

    /// As the graph's tapes take them.
    pub fn values(&self, owner: &T) -> Vec<f64> {
        self.0.iter().map(|read| read(owner)).collect()
    }
}
