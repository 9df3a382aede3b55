//! The functions of `shaders/projection.formula`, which flames, formula fractals and effects share.

use std::sync::LazyLock;

use super::graph::{Graph, NodeId};
use super::module::Module;

static MODULE: LazyLock<Module> = LazyLock::new(|| {
    Module::parse(include_str!("../../shaders/projection.formula")).expect("the projections parse")
});

/// How the sphere round the viewer is laid out in a picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Mapping {
    Fisheye,
    Equirectangular,
}

impl Mapping {
    /// The numbers that every function is given.
    pub const NUMBERS: [&str; 5] = ["across", "down", "middle_x", "middle_y", "tilt"];

    /// As [`Module::lower`]. `inputs` have the [`Self::NUMBERS`] among them.
    pub fn lower(
        self,
        name: &str,
        arguments: &[NodeId],
        graph: &mut Graph,
        inputs: &[(&str, NodeId)],
    ) -> Vec<NodeId> {
        let inputs = [inputs, &[("fisheye", graph.constant((self == Self::Fisheye).into()))]].concat();
        MODULE.lower(name, arguments, graph, &inputs).expect("the projections are valid")
    }
}
