//! Takes a point through the variations of one xform.

use super::graph::{Graph, NodeId};
use super::lower::{Lowering, MAX_STEPS};
use super::op::Op;
use super::syntax::{FormulaError, Output};
use super::value::Value;
use super::variation::{Dialect, Stage, Variation};

/// What variations work on.
#[derive(Clone, Copy)]
pub(crate) struct Flow {
    pub point: [NodeId; 3],
    pub color: NodeId,
    /// A colour of its own, as 65536 × red + 256 × green + blue in levels of 255. Negative for none.
    pub paint: NodeId,
    pub hidden: NodeId,
}

/// What a variation may know of its xform.
#[derive(Clone, Copy)]
pub(crate) struct Setting {
    pub affine: [NodeId; 6],
    pub pass_z: NodeId,
    pub dialect: Dialect,
}

/// A variation with its weight, and then its parameters.
pub(crate) type Use<'a> = (&'a Variation, Vec<NodeId>);

/// The lowering that may still be done, which bounds the time that a text of many variations takes.
pub(crate) struct Allowance(usize);

impl Default for Allowance {
    fn default() -> Self {
        Self(MAX_STEPS)
    }
}

impl Flow {
    /// The last three channels of a new point.
    pub const NEW: [f32; 3] = [0.0, -1.0, 0.0];

    /// In the order of a tape's inputs and outputs, of which a flat flame needs only three.
    pub fn channels(self) -> [NodeId; 6] {
        let [x, y, z] = self.point;
        [x, y, self.color, z, self.paint, self.hidden]
    }

    pub fn of_channels([x, y, color, z, paint, hidden]: [NodeId; 6]) -> Self {
        Self { point: [x, y, z], color, paint, hidden }
    }

    /// The pre variations, the sum of the plain ones, and the post variations. All come from a catalogue.
    pub fn through(self, graph: &mut Graph, uses: &[Use], setting: Setting) -> Self {
        self.try_through(graph, uses, setting, None).expect("catalogues hold sound variations")
    }

    fn try_through(
        mut self,
        graph: &mut Graph,
        uses: &[Use],
        setting: Setting,
        mut allowance: Option<&mut Allowance>,
    ) -> Result<Self, FormulaError> {
        let (origin, first_draws) = ([graph.constant(0.0); 3], first_draws(uses));
        for stage in [Stage::Pre, Stage::Main, Stage::Post] {
            let mut sum = origin;
            let of_stage =
                uses.iter().zip(&first_draws).filter(|((variation, _), _)| variation.stage == stage);
            for (used @ (variation, _), &first_draw) in of_stage {
                let base = match stage {
                    Stage::Main => sum,
                    _ if variation.adds => self.point,
                    _ => origin,
                };
                let mut own = Allowance::default();
                let allowance = allowance.as_deref_mut().unwrap_or(&mut own);
                graph.next_draw = first_draw;
                sum = self.apply(graph, used, base, setting, allowance)?;
                if stage != Stage::Main {
                    self.point = sum;
                }
            }
            if stage == Stage::Main {
                self.point = sum;
            }
        }
        Ok(self)
    }

    /// Makes the changes that the variation sets, and gives its result added to `sum`.
    fn apply(
        &mut self,
        graph: &mut Graph,
        (variation, numbers): &Use,
        sum: [NodeId; 3],
        setting: Setting,
        allowance: &mut Allowance,
    ) -> Result<[NodeId; 3], FormulaError> {
        let ([x, y, z], weight, params) = (self.point, numbers[0], &numbers[1..]);
        let kept_z = match variation.stage {
            Stage::Main => {
                let gain = graph.binary(Op::Mul, weight, setting.pass_z);
                graph.binary(Op::Mul, gain, z)
            }
            _ if variation.adds => graph.constant(0.0),
            _ => z,
        };
        let plain = graph.constant(f64::from(variation.stage == Stage::Main));
        let reals = ["x", "y", "z", "w", "color", "hidden", "kept_z", "plain"]
            .into_iter()
            .zip([x, y, z, weight, self.color, self.hidden, kept_z, plain])
            .chain(["a", "b", "c", "d", "e", "f"].into_iter().zip(setting.affine))
            .chain(Dialect::ALL.map(|(name, own)| (name, graph.constant(f64::from(own == setting.dialect)))));
        let inputs = reals.map(|(name, node)| (name, Value::Real(node)));
        let inputs: Vec<_> = inputs.chain([("sum", Value::of_reals(&sum))]).collect();

        let mut lowering = Lowering::new(graph, &inputs, params, &mut allowance.0);
        let result = lowering.expr(&variation.body, &mut Vec::new())?;
        let sets = lowering.sets;
        let as_point = |value: &Value, z| match value.reals().as_deref() {
            Some(&[x, y]) => Ok([x, y, z]),
            Some(&[x, y, z]) => Ok([x, y, z]),
            _ => Err(variation.body.at.error("a variation must give a point, such as `(x, y)`")),
        };
        let presence = variation.presence().map_or_else(|| graph.constant(1.0), |index| params[index]);
        let (before, draw) = (self.point, graph.random());
        let drawn = graph.binary(Op::Less, draw, presence);
        let applies = if graph.value(presence) == Some(1.0) { presence } else { drawn };
        for (at, output, value) in sets {
            match output {
                Output::Color => self.color = graph.mix(self.color, value.real(at)?, presence),
                Output::Rgb => self.paint = graph.apply(Op::Select, [applies, value.real(at)?, self.paint]),
                // Being hidden lasts, so it would not fade if a point could be left as it was.
                Output::Hidden => self.hidden = graph.binary(Op::Mul, applies, value.real(at)?),
                Output::Point => {
                    let point = as_point(&value, z)?;
                    self.point = [0, 1, 2].map(|part| graph.mix(before[part], point[part], presence));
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
    order.sort_by_key(|&index| &uses[index].0.name);
    let mut draws = vec![0; uses.len()];
    for index in order {
        let hash = uses[index]
            .0
            .name
            .bytes()
            .fold(0_u32, |hash, byte| hash.wrapping_mul(31).wrapping_add(byte.into()));
        let mut candidates =
            (hash % STREAMS..).take(STREAMS as usize).map(|stream| (stream % STREAMS + 1) * STREAM_LENGTH);
        draws[index] = candidates.find(|draw| !draws.contains(draw)).unwrap_or(0);
    }
    draws
}

/// Whether a variation takes x and y elsewhere in this dialect than in flam3's, for these parameters.
pub(crate) fn differs_from_flam3(variation: &Variation, params: &[f64], dialect: Dialect) -> bool {
    let mut graph = Graph::default();
    let [x, y, color] = [(); 3].map(|()| graph.input());
    let [z, paint, hidden] = Flow::NEW.map(|value| graph.constant(value.into()));
    let (weight, affine) = (graph.uniform(), [(); 6].map(|()| graph.uniform()));
    let numbers = [weight].into_iter().chain(params.iter().map(|&value| graph.constant(value)));
    let uses = [(variation, numbers.collect())];
    let [own, in_flam3] = [dialect, Dialect::Flam3].map(|dialect| {
        let setting = Setting { affine, pass_z: z, dialect };
        Flow::of_channels([x, y, color, z, paint, hidden]).through(&mut graph, &uses, setting).point
    });
    own[..2] != in_flam3[..2]
}

/// Finds the mistakes that parsing cannot. They depend on no value, stage or dialect.
pub(super) fn check(variation: &Variation, allowance: &mut Allowance) -> Result<(), FormulaError> {
    let mut graph = Graph::default();
    let flow = Flow::of_channels([(); 6].map(|()| graph.input()));
    let setting = Setting {
        affine: [(); 6].map(|()| graph.uniform()),
        pass_z: graph.uniform(),
        dialect: Dialect::Flam3,
    };
    let uses = [(variation, (0..=variation.params.len()).map(|_| graph.uniform()).collect())];
    flow.try_through(&mut graph, &uses, setting, Some(allowance)).map(drop)
}
