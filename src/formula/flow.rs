//! Takes a point through the variations of one xform.

use super::channels::Flow;
use super::graph::{Graph, NodeId};
use super::lower::{Lowering, MAX_STEPS, Surroundings};
use super::op::Op;
use super::resource::{Slot, Supply};
use super::syntax::{FormulaError, Output};
use super::value::Value;
use super::variation::{Dialect, Stage, Variation};
use crate::sort::StableSort;

/// What a variation may know of its xform.
#[derive(Clone, Copy)]
pub(crate) struct XformContext<'a> {
    pub affine: [NodeId; 6],
    /// The rows of the post affine, as [`Graph::transform`] takes them.
    pub post: &'a [Vec<NodeId>],
    pub pass_z: NodeId,
    pub dialect: Dialect,
    /// The point as it came to the xform.
    pub source: Flow,
    /// Gives the red, green and blue of each of the palette's 256 entries.
    pub palette: &'a dyn Fn(&mut Graph) -> Vec<NodeId>,
}

/// A variation as an xform has it.
pub(crate) struct Use<'a> {
    pub variation: &'a Variation,
    /// Its weight, and then its parameters.
    pub numbers: Vec<NodeId>,
    pub resources: Vec<Supply<'a>>,
    /// The numbers that the xform's field changes, by their places, and how far.
    pub by_field: Vec<(usize, NodeId)>,
}

impl<'a> Use<'a> {
    pub fn new(variation: &'a Variation, numbers: Vec<NodeId>) -> Self {
        Self {
            variation,
            numbers,
            resources: variation.slots.iter().map(Slot::usual).collect(),
            by_field: Vec::new(),
        }
    }
}

/// The lowering that may still be done, which bounds the time that a text of many variations takes.
pub(super) struct Allowance(usize);

impl Default for Allowance {
    fn default() -> Self {
        Self(MAX_STEPS)
    }
}

impl Allowance {
    pub fn share(parts: usize) -> Self {
        Self(MAX_STEPS / parts)
    }
}

/// A point on its way through an xform.
struct Passage<'a> {
    flow: Flow,
    setting: XformContext<'a>,
    stage: Stage,
    /// The point that the plain variations were given.
    input: [NodeId; 3],
    field: NodeId,
    /// Multiplies every weight.
    gain: NodeId,
    /// Whether the variation is only being checked. Nothing may then be a constant that elsewhere is none.
    is_trial: bool,
}

impl Flow {
    /// The pre variations, the sum of the plain ones, the post ones, the post affine and the last ones.
    /// All come from a catalogue.
    pub fn through(self, graph: &mut Graph, uses: &[Use], setting: XformContext) -> Self {
        self.try_through(graph, uses, setting, None).expect("catalogues hold valid variations")
    }

    pub(super) fn try_through(
        self,
        graph: &mut Graph,
        uses: &[Use],
        setting: XformContext,
        mut allowance: Option<&mut Allowance>,
    ) -> Result<Self, FormulaError> {
        let ([zero, one], mut next_draws) =
            ([0.0, 1.0].map(|value| graph.constant(value)), first_draws(uses));
        let mut passage = Passage {
            flow: self,
            setting,
            stage: Stage::Pre,
            input: self.point,
            field: zero,
            gain: one,
            is_trial: allowance.is_some(),
        };
        for stage in [Stage::Pre, Stage::Main, Stage::Post, Stage::Last] {
            passage.stage = stage;
            if stage == Stage::Last {
                passage.flow.point = graph.transform(setting.post, passage.flow.point);
            }
            let mut sum = [zero; 3];
            for (used, next_draw) in
                uses.iter().zip(&mut next_draws).filter(|(used, _)| used.variation.runs_at(stage))
            {
                let base = match stage {
                    Stage::Main => sum,
                    _ if used.variation.adds => passage.flow.point,
                    _ => [zero; 3],
                };
                if stage <= Stage::Main {
                    passage.input = passage.flow.point;
                }
                let mut own = Allowance::default();
                graph.next_draw = *next_draw;
                sum = passage.apply(graph, used, base, allowance.as_deref_mut().unwrap_or(&mut own))?;
                *next_draw = graph.next_draw;
                if stage != Stage::Main {
                    passage.flow.point = sum;
                }
            }
            if stage == Stage::Main {
                passage.input = std::mem::replace(&mut passage.flow.point, sum);
            }
        }
        Ok(passage.flow)
    }
}

impl Passage<'_> {
    /// With the changes that the field makes.
    fn numbers(&self, graph: &mut Graph, used: &Use) -> Vec<NodeId> {
        let (mut numbers, one) = (used.numbers.clone(), graph.constant(1.0));
        numbers[0] = graph.binary(Op::Mul, numbers[0], self.gain);
        for &(place, amount) in &used.by_field {
            let factor = graph.apply(Op::MulAdd, [self.field, amount, one]);
            numbers[place] = graph.binary(Op::Mul, numbers[place], factor);
            if place > 0 && used.variation.params[place - 1].whole {
                numbers[place] = graph.unary(Op::Round, numbers[place]);
            }
        }
        numbers
    }

    fn kept_z(&self, graph: &mut Graph, variation: &Variation, weight: NodeId) -> NodeId {
        match self.stage {
            Stage::Main => {
                let gain = graph.binary(Op::Mul, weight, self.setting.pass_z);
                graph.binary(Op::Mul, gain, self.flow.point[2])
            }
            _ if variation.adds => graph.constant(0.0),
            _ => self.flow.point[2],
        }
    }

    /// The values of the names that a variation may use without defining them.
    fn inputs(
        &self,
        graph: &mut Graph,
        [weight, kept_z]: [NodeId; 2],
        sum: [NodeId; 3],
    ) -> Vec<(&'static str, Value)> {
        let Self { flow: Flow { point: [x, y, z], color, paint, hidden, mods }, setting, field, .. } = *self;
        let stages =
            [("before", Stage::Pre), ("plain", Stage::Main)].map(|(name, own)| (name, own == self.stage));
        let truths = stages.into_iter().chain(Dialect::ALL.map(|(name, own)| (name, own == setting.dialect)));
        let reals = [("x", x), ("y", y), ("z", z), ("w", weight), ("color", color), ("hidden", hidden)]
            .into_iter()
            .chain([("kept_z", kept_z), ("pass_z", setting.pass_z), ("field", field), ("paint", paint)])
            .chain([("source_color", setting.source.color), ("source_paint", setting.source.paint)])
            .chain(["a", "b", "c", "d", "e", "f"].into_iter().zip(setting.affine))
            .chain(truths.map(|(name, truth)| (name, graph.constant(truth.into()))));
        let tuples =
            [("sum", &sum[..]), ("input", &self.input), ("source", &setting.source.point), ("mods", &mods)];
        let tuples = tuples.map(|(name, nodes)| (name, Value::of_reals(nodes)));
        reals.map(|(name, node)| (name, Value::Real(node))).chain(tuples).collect()
    }

    /// Makes the changes that the variation sets, and gives its result added to `sum`.
    fn apply(
        &mut self,
        graph: &mut Graph,
        used: &Use,
        sum: [NodeId; 3],
        allowance: &mut Allowance,
    ) -> Result<[NodeId; 3], FormulaError> {
        let (variation, numbers) = (used.variation, self.numbers(graph, used));
        let (params, kept_z) = (&numbers[1..], self.kept_z(graph, variation, numbers[0]));
        let mut inputs = self.inputs(graph, [numbers[0], kept_z], sum);
        for (name, value) in inputs.iter_mut().filter(|_| self.is_trial) {
            let varies = ["sum", "field", "kept_z"].contains(name);
            *value = value.map(&mut |node| match graph.value(node) {
                None => node,
                Some(_) if varies => graph.input(),
                Some(_) => graph.uniform(),
            });
        }
        let mut lowering = Lowering::new(graph, &inputs, params, &mut allowance.0);
        lowering.surroundings = Some(Surroundings {
            resources: &used.resources,
            palette: self.setting.palette,
            is_trial: self.is_trial,
        });
        let result = lowering.body(&variation.body)?;
        let sets = lowering.sets;
        let as_point = |value: &Value, z| match value.reals().as_deref() {
            Some(&[x, y]) => Ok([x, y, z]),
            Some(&[x, y, z]) => Ok([x, y, z]),
            _ => Err(variation.body.at.error("a variation must give a point, such as `(x, y)`")),
        };
        let presence = variation.presence().map_or_else(|| graph.constant(1.0), |index| params[index]);
        let (before, draw) = (self.flow.point, graph.random());
        let drawn = graph.binary(Op::Less, draw, presence);
        let applies = if graph.value(presence) == Some(1.0) { presence } else { drawn };
        let flow = &mut self.flow;
        for (at, output, value) in sets {
            match output {
                Output::Color => flow.color = graph.mix(flow.color, value.real(at)?, presence),
                Output::Rgb => flow.paint = graph.apply(Op::Select, [applies, value.real(at)?, flow.paint]),
                // Being hidden lasts, so it would not fade if a point could be left as it was.
                Output::Hidden => flow.hidden = graph.binary(Op::Mul, applies, value.real(at)?),
                Output::Field => self.field = graph.mix(self.field, value.real(at)?, presence),
                Output::Gain => self.gain = graph.mix(self.gain, value.real(at)?, presence),
                Output::Mods => {
                    let mods = value.reals().filter(|mods| mods.len() == flow.mods.len());
                    let mods = mods.ok_or_else(|| at.error("expected a tuple of 4"))?;
                    flow.mods = std::array::from_fn(|part| graph.mix(flow.mods[part], mods[part], presence));
                }
                Output::Point => {
                    let point = as_point(&value, before[2])?;
                    flow.point = [0, 1, 2].map(|part| graph.mix(before[part], point[part], presence));
                }
            }
        }
        let result = as_point(&result, kept_z)?;
        let absent = if variation.replaces() { before } else { sum };
        Ok([0, 1, 2].map(|part| {
            let present = graph.binary(Op::Add, sum[part], result[part]);
            if applies == presence {
                return present;
            }
            // No share is small enough to fade a result that is huge or not a number, so that goes by chance.
            let (size, huge) = (graph.unary(Op::Abs, present), graph.constant(1e3));
            let modest = graph.binary(Op::Less, size, huge);
            let (counts, faded) =
                (graph.binary(Op::Max, modest, applies), graph.mix(absent[part], present, presence));
            graph.apply(Op::Select, [counts, faded, absent[part]])
        }))
    }
}

/// The number of each variation's first random draw. Each has a stream of draws that no other shares.
///
/// Its name picks the stream, so that flowing grain does not jump when another variation comes or goes. Of two that
/// pick the same, the later in the alphabet takes the next that is free.
fn first_draws(uses: &[Use]) -> Vec<u32> {
    /// More than a variation can draw, since each draw is a step of its lowering.
    const STREAM_LENGTH: u32 = (MAX_STEPS as u32 + 2).next_power_of_two();
    /// A prime. Stream 0 is the xform's own, and the draws from 2³¹ on are the chaos game's.
    const STREAMS: u32 = 8191;
    const _: () = assert!((STREAMS as u64 + 1) * STREAM_LENGTH as u64 <= 1 << 31);

    let mut order: Vec<usize> = (0..uses.len()).collect();
    order.stable_sort_by_key(|&index| &uses[index].variation.name);
    let mut draws = vec![0; uses.len()];
    for index in order {
        let hash = uses[index]
            .variation
            .name
            .bytes()
            .fold(0_u32, |hash, byte| hash.wrapping_mul(31).wrapping_add(byte.into()));
        let mut candidates =
            (hash % STREAMS..).take(STREAMS as usize).map(|stream| (stream % STREAMS + 1) * STREAM_LENGTH);
        draws[index] = candidates.find(|draw| !draws.contains(draw)).unwrap_or(0);
    }
    draws
}

impl Graph {
    /// Each row has a factor for as many coordinates as there are rows, and an offset. The others stay.
    pub fn transform(&mut self, rows: &[Vec<NodeId>], point: [NodeId; 3]) -> [NodeId; 3] {
        std::array::from_fn(|axis| {
            let Some((&offset, factors)) = rows.get(axis).and_then(|row| row.split_last()) else {
                return point[axis];
            };
            let terms = point.iter().zip(factors).rev();
            terms
                .fold(offset, |sum, (&coordinate, &factor)| self.apply(Op::MulAdd, [coordinate, factor, sum]))
        })
    }
}
