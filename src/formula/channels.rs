//! The numbers that a point has on its way through a flame, and which of them a flame needs.

use super::graph::{Graph, NodeId};

/// In the order of a tape's inputs and outputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Channel {
    X,
    Y,
    Color,
    Z,
    /// A colour of its own, as 65536 × red + 256 × green + blue in levels of 255. Negative for none.
    Paint,
    Hidden,
    /// The first of four changes to the colour that it is drawn in: to gamma, contrast, saturation and hue.
    Mods,
}

/// How many channels, from the first on, a flame's tapes carry. The rest keep the values of a new point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Layout(usize);

impl Layout {
    pub const FLAT: Self = Self(Channel::Z as usize);
    /// With all that a sample is drawn from.
    pub const DEEP: Self = Self(Channel::Mods as usize);
    pub const FULL: Self = Self(Channel::Mods as usize + 4);

    pub const fn count(self) -> usize {
        self.0
    }

    pub fn is_deep(self) -> bool {
        self > Self::FLAT
    }

    /// What a new point has in a channel beyond the flat ones.
    pub fn new_value(channel: usize) -> f32 {
        if channel == Channel::Paint as usize { -1.0 } else { 0.0 }
    }
}

/// A point's channels in a graph.
#[derive(Clone, Copy)]
pub(crate) struct Flow {
    pub point: [NodeId; 3],
    pub color: NodeId,
    pub paint: NodeId,
    pub hidden: NodeId,
    pub mods: [NodeId; 4],
}

impl Flow {
    /// One whose channels are the graph's next inputs.
    pub fn of_inputs(graph: &mut Graph, layout: Layout) -> Self {
        let inputs = Vec::from_iter((0..layout.count()).map(|_| graph.input()));
        Self::of_channels(graph, &inputs)
    }

    /// Those that are not given are a new point's.
    pub fn of_channels(graph: &mut Graph, given: &[NodeId]) -> Self {
        let channel = |at: usize| {
            given.get(at).copied().unwrap_or_else(|| graph.constant(Layout::new_value(at).into()))
        };
        let [x, y, color, z, paint, hidden, mods @ ..]: [NodeId; Layout::FULL.0] =
            std::array::from_fn(channel);
        Self { point: [x, y, z], color, paint, hidden, mods }
    }

    pub fn channels(self, layout: Layout) -> Vec<NodeId> {
        let [x, y, z] = self.point;
        [x, y, self.color, z, self.paint, self.hidden].into_iter().chain(self.mods).take(layout.0).collect()
    }
}
