//! A flame inside a variation. Each walker of the outer flame has a walker of its own in it.
//!
//! A tape has no branches, so a step works out every xform and keeps the result of one.

use std::sync::Arc;

use super::game::odds_of;
use super::kernel::{Binding, Kernel};
use crate::formula::{self, Contents, Dialect, Flow, Graph, Layout, NodeId, Op, Sample};
use crate::scene::{SubFlame, Xform, levels_of_rgb};

/// The steps that a new walker takes unseen.
const FUSE: f64 = 42.0;
/// A sample is given up after so many steps that were not visible.
const PATIENCE: f64 = 200.0;

impl formula::SubFlame for SubFlame {
    fn sample(&self, graph: &mut Graph) -> Sample {
        let [zero, one, half, fuse, patience, huge] =
            [0.0, 1.0, 0.5, FUSE, PATIENCE, 1e30].map(|value| graph.constant(value));
        let (first, kept) = graph.keep_numbers(Self::PLACE);
        let [x, y] = [graph.random(), graph.random()].map(|draw| graph.binary(Op::Sub, draw, half));
        let color = graph.random();
        let newborn = Flow::of_channels(graph, &[x, y, color]).channels(Layout::DEEP);
        let place = graph.choose(kept[0], &kept[1..], &[&[zero], &newborn[..]].concat());
        let unseen = graph.apply(Op::Select, [kept[0], zero, fuse]);
        let needs = self.genome.xforms().iter().map(|xform| xform.needs().state).sum();
        // The loop carries whether its last step was visible, the next row of the odds, and the point.
        let goes = |graph: &mut Graph, turn, carried: &[NodeId]| {
            let (is_fusing, is_unseen) =
                (graph.binary(Op::Less, turn, unseen), graph.binary(Op::Equal, carried[0], zero));
            let (wants, may) =
                (graph.binary(Op::Max, is_fusing, is_unseen), graph.binary(Op::Less, turn, patience));
            graph.binary(Op::Min, wants, may)
        };
        let step = |graph: &mut Graph, carried: &[NodeId]| self.step(graph, carried[1], &carried[2..]);
        let left = graph.iterate(&[&[zero], &place[..]].concat(), needs, goes, step);
        let mut flow = Flow::of_channels(graph, &left[2..]);
        let is_finite = flow.point.into_iter().fold(one, |is_finite, coordinate| {
            let size = graph.unary(Op::Abs, coordinate);
            let own = graph.binary(Op::Less, size, huge);
            graph.binary(Op::Min, is_finite, own)
        });
        graph.set_kept(first, &[&[is_finite], &left[1..]].concat());
        for xform in self.genome.finals() {
            flow = graph.apart(zero, |graph| self.apply(graph, xform, flow));
        }
        let (is_painted, from_palette) =
            (graph.binary(Op::LessOrEqual, zero, flow.paint), self.paint(graph, flow.color));
        let paint = graph.apply(Op::Select, [is_painted, flow.paint, from_palette]);
        Sample { point: flow.point, color: flow.color, paint, is_painted, hidden: flow.hidden }
    }
}

impl SubFlame {
    fn apply(&self, graph: &mut Graph, xform: &Xform, given: Flow) -> Flow {
        let Kernel { shape, numbers } = Kernel::of_xform(xform, &self.genome.palette.gradient);
        shape.apply(graph, &Binding::Constants(&numbers), given)
    }

    /// Gives whether the step is visible, the next row of the odds, and the point.
    fn step(&self, graph: &mut Graph, row: NodeId, point: &[NodeId]) -> Vec<NodeId> {
        let (xforms, odds) = (self.genome.xforms(), odds_of(&self.genome, true));
        let (choice, sighting, given) = (graph.random(), graph.random(), Flow::of_channels(graph, point));
        let mut chosen = Vec::new();
        for (index, xform) in xforms.iter().enumerate() {
            let made = self.apply(graph, xform, given).channels(Layout::DEEP);
            let [visibility, next_row] =
                [xform.visibility(), (index + 1) as f64].map(|value| graph.constant(value));
            let own = [&[graph.binary(Op::Less, sighting, visibility), next_row], &made[..]].concat();
            let Some(column) = index.checked_sub(1) else {
                chosen = own;
                continue;
            };
            let threshold = match &odds[..] {
                [only] => graph.constant(only[column].into()),
                _ => {
                    graph.look_up(&Arc::new(Contents::new(odds.iter().map(|row| row[column]).collect())), row)
                }
            };
            let reaches = graph.binary(Op::LessOrEqual, threshold, choice);
            chosen = graph.choose(reaches, &own, &chosen);
        }
        chosen
    }

    /// The colour that a place in its palette is drawn in.
    fn paint(&self, graph: &mut Graph, color: NodeId) -> NodeId {
        let is_jwildfire = self.genome.dialect() == Dialect::JWildfire;
        let (entries, gain) =
            (self.genome.palette.gradient.entries(), if is_jwildfire { 200.0 / 256.0 } else { 1.0 });
        let paints = entries.iter().map(|&entry| {
            let [red, green, blue] = levels_of_rgb(entry * gain);
            u32::from_be_bytes([0, red, green, blue]) as f32
        });
        let [scale, half] = [entries.len() as f64 - 2.0, 0.5].map(|value| graph.constant(value));
        let place = graph.apply(Op::MulAdd, [color, scale, half]);
        graph.look_up(&Arc::new(Contents::new(paints.collect())), place)
    }
}
