//! Effects: formulas that give a pixel of a picture from the picture before them.
//!
//! `shaders/effect_prelude.formula` has the names that they may use. Two of its functions read other pixels, which a
//! tape cannot do. So an effect compiles to several tapes, and a back end reads the pixels between them:
//!
//! - `fetch(column, row)` ends the tape of places, and what lies there is an input of the tape of colours.
//! - `spread(pixel, radius, tails)` ends the tape of what is blurred, and the blurred picture is the other picture.
//!
//! Under a projection an effect works in the plane that is wrapped round the viewer, so it has no seam. A third function,
//! `on_picture(column, row)`, takes a place in that plane to the picture.

use std::collections::HashMap;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use super::graph::{Graph, NodeId};
use super::lower::{Intrinsics, Lowering, MAX_STEPS};
use super::module::{EffectDefinition, Module};
use super::projection::Mapping;
use super::syntax::{FormulaError, Position};
use super::tape::Tape;
use super::uniforms::Uniforms;
use super::value::Value;
use super::variation::Param;

/// The conversions between sRGB and linear light, which the tone curve has too.
pub(crate) const LIGHT: &str = include_str!("../../shaders/light.formula");

/// Where a tape's inputs are: the column and row of the pixel's middle, its four channels, those of the other picture,
/// and those of each fetch.
pub(crate) const POSITION_INPUT: usize = 0;
pub(crate) const PIXEL_INPUT: usize = 2;
pub(crate) const OTHER_INPUT: usize = 6;
pub(crate) const FETCH_INPUT: usize = 10;

const MAX_FETCHES: usize = 32;
const MAX_PARAMS: usize = 64;
const CACHED_CODES: usize = 64;

static PRELUDE: LazyLock<Module> = LazyLock::new(|| {
    let text = [LIGHT, include_str!("../../shaders/effect_prelude.formula")].concat();
    Module { allows_effects: true, ..Module::prelude_with(&text).expect("the prelude of effects parses") }
});

/// The numbers of one use of an effect.
#[derive(Clone, Default)]
pub(crate) struct EffectNumbers {
    /// One for each of its parameters.
    pub params: Vec<f64>,
    /// Between the picture's pixels and the frame, which is measured from its middle in its widths.
    pub frame_from_picture: [f64; 6],
    pub picture_from_frame: [f64; 6],
    /// Of the frame, in its widths.
    pub height: f64,
    pub pixel_size: f64,
    pub frame: f64,
    pub time: f64,
    pub lut: LutNumbers,
    /// The [`Mapping::NUMBERS`], if there is a projection.
    pub projection: [f64; 5],
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct LutNumbers {
    /// Otherwise it has a curve for each channel.
    pub is_cube: bool,
    /// The entries along one side.
    pub size: usize,
    /// The colours that its first and last entries stand for.
    pub low: [f64; 3],
    pub high: [f64; 3],
}

impl LutNumbers {
    /// A table is laid out in rows of so many entries, each followed by the first of the next.
    pub const ROW: usize = 4096;
}

/// The tapes that give a pixel.
#[derive(Clone)]
pub(crate) struct PixelTapes {
    /// Gives a column and a row for each fetch.
    pub places: Option<Arc<Tape>>,
    pub fetches: usize,
    pub color: Arc<Tape>,
}

pub(crate) struct BlurCode {
    /// `None` if the picture is blurred as it is.
    pub source: Option<PixelTapes>,
    radius: Tape,
    /// Whether it falls off slowly, as glare does, and not as one Gaussian.
    pub has_tails: bool,
}

impl BlurCode {
    /// In widths of the frame.
    pub fn radius(&self, uniforms: &[f64]) -> f64 {
        self.radius.only_value(uniforms)
    }
}

pub(crate) struct EffectCode {
    pub blur: Option<BlurCode>,
    /// `None` if it leaves the picture as it is.
    pub tapes: Option<PixelTapes>,
    pub uniforms: Uniforms<EffectNumbers>,
}

/// It is known to compile.
pub(crate) struct EffectKind {
    definition: EffectDefinition,
    /// `None` for one that is built in.
    pub source: Option<String>,
    codes: Mutex<HashMap<CompiledIn, Arc<EffectCode>>>,
}

/// The bits of the parameters that are compiled in, and any projection.
type CompiledIn = (Vec<Option<u64>>, Option<Mapping>);

impl EffectKind {
    fn new(definition: EffectDefinition, source: Option<String>) -> Arc<Self> {
        Arc::new(Self { definition, source, codes: Mutex::default() })
    }

    /// Those of a text that comes with the program.
    pub fn all_in(text: &str) -> Vec<Arc<Self>> {
        let module = PRELUDE.clone().extended(text).expect("the built-in effects parse");
        module.effects.into_iter().map(|definition| Self::new(definition, None)).collect()
    }

    pub fn built_in() -> &'static [Arc<Self>] {
        static ALL: LazyLock<Vec<Arc<EffectKind>>> =
            LazyLock::new(|| EffectKind::all_in(include_str!("../../shaders/effects.formula")));
        &ALL
    }

    /// A user's own: one whole definition, or just an expression whose parameters need no declaration.
    pub fn parse(text: &str) -> Result<Arc<Self>, FormulaError> {
        let kind = Self::new(PRELUDE.clone().parse_effect(text)?, Some(text.to_owned()));
        if kind.params().len() > MAX_PARAMS {
            return Err(Position::START.error(format!("an effect may have {MAX_PARAMS} parameters")));
        }
        kind.compile(&vec![None; kind.params().len()], None)?;
        Ok(kind)
    }

    pub fn name(&self) -> &str {
        &self.definition.name
    }

    pub fn description(&self) -> &str {
        &self.definition.description
    }

    pub fn params(&self) -> &[Param] {
        &self.definition.params
    }

    pub fn param_index(&self, name: &str) -> Option<usize> {
        self.params().iter().position(|param| param.name == name)
    }

    pub fn defaults(&self) -> Vec<f64> {
        self.params().iter().map(|param| param.default).collect()
    }

    /// In a built-in effect, choices and the parameters that are at their defaults are compiled in, so that what is
    /// not in use costs nothing.
    pub fn code(&self, params: &[f64], mapping: Option<Mapping>) -> Arc<EffectCode> {
        let fixed = |(param, &value): (&Param, &f64)| {
            (self.source.is_none() && (param.choice || value == param.default)).then_some(value.to_bits())
        };
        let mut codes = self.codes.lock().unwrap_or_else(PoisonError::into_inner);
        if codes.len() > CACHED_CODES {
            codes.clear();
        }
        let compile =
            |(fixed, _): &CompiledIn| Arc::new(self.compile(fixed, mapping).expect("the effect compiles"));
        let key = (self.params().iter().zip(params).map(fixed).collect(), mapping);
        codes.entry(key).or_insert_with_key(compile).clone()
    }

    fn compile(&self, fixed: &[Option<u64>], mapping: Option<Mapping>) -> Result<EffectCode, FormulaError> {
        let (mut graph, mut uniforms) = (Graph::default(), Uniforms::default());
        let given: [NodeId; FETCH_INPUT] = std::array::from_fn(|_| graph.input());
        let param = |(index, fixed): (usize, &Option<u64>)| match fixed {
            Some(bits) => graph.constant(f64::from_bits(*bits)),
            None => uniforms.add(&mut graph, move |numbers: &EffectNumbers| numbers.params[index]),
        };
        let params: Vec<NodeId> = fixed.iter().enumerate().map(param).collect();
        let projection = mapping.map(|mapping| {
            let mut number = |at| uniforms.add(&mut graph, move |own: &EffectNumbers| own.projection[at]);
            (mapping, std::array::from_fn(|at| (Mapping::NUMBERS[at], number(at))))
        });
        let inputs = inputs(&mut graph, &mut uniforms, &given, projection);
        let (mut reads, mut allowance) =
            (Reads { given, projection, fetches: Vec::new(), spread: None }, MAX_STEPS);
        let mut lowering = Lowering::new(&mut graph, &inputs, &params, &mut allowance);
        lowering.without_random = Some("an effect");
        lowering.intrinsics = Some(&mut reads);

        let body = &self.definition.body;
        let result = lowering.expr(body, &mut Vec::new())?;
        let mut call = |name, arguments| lowering.call(body.at, &PRELUDE.definitions[name], arguments);
        let is_unchanged =
            [call("color", vec![])?, call("pixel", vec![])?].map(|own| own.leaves() == result.leaves());
        let mut pixel = match result.leaves()[..] {
            [grey] => call("with_own_alpha", vec![Value::of_reals(&[grey; 3])])?,
            ref color @ [_, _, _] => call("with_own_alpha", vec![Value::of_reals(color)])?,
            ref pixel @ [_, _, _, _] => Value::of_reals(pixel),
            _ => {
                return Err(body
                    .at
                    .error("the result must be a colour of three numbers, or a pixel of four"));
            }
        };
        if self.source.is_some() {
            pixel = call("valid", vec![pixel])?;
        }

        let Reads { fetches, spread, .. } = reads;
        let mut places: Vec<NodeId> = fetches.iter().flat_map(|fetch| fetch.place).collect();
        let places = places.first().copied().map(|first| {
            // With so many, GLSL has them in an array.
            places.resize(places.len().max(8), first);
            Arc::new(Tape::new(graph.clone(), &places))
        });
        let tapes = |pixel: &[NodeId]| {
            let is_needed = |fetch: &Fetch| fetch.pixel.iter().any(|&channel| graph.needs(pixel, channel));
            let count = fetches.iter().rposition(is_needed).map_or(0, |last| last + 1);
            let color = Arc::new(Tape::new(graph.clone(), pixel));
            PixelTapes { places: places.clone().filter(|_| count > 0), fetches: count, color }
        };
        let is_identity = is_unchanged.contains(&true);
        let blur = spread.filter(|_| !is_identity).map(|spread| BlurCode {
            source: (spread.pixel != given[PIXEL_INPUT..OTHER_INPUT]).then(|| tapes(&spread.pixel)),
            radius: Tape::new(graph.clone(), &[spread.radius]),
            has_tails: graph.value(spread.tails) == Some(1.0),
        });
        Ok(EffectCode { blur, tapes: (!is_identity).then(|| tapes(&pixel.leaves())), uniforms })
    }
}

impl PartialEq for EffectKind {
    fn eq(&self, other: &Self) -> bool {
        (self.name(), &self.source) == (other.name(), &other.source)
    }
}

impl std::fmt::Debug for EffectKind {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(self.source.as_deref().unwrap_or(self.name()))
    }
}

/// With its numbers.
type Projection = (Mapping, [(&'static str, NodeId); 5]);

/// The names that the prelude of effects is given.
fn inputs(
    graph: &mut Graph,
    uniforms: &mut Uniforms<EffectNumbers>,
    given: &[NodeId],
    projection: Option<Projection>,
) -> Vec<(&'static str, Value)> {
    let mut numbers = |count: usize, read: fn(&EffectNumbers, usize) -> f64| {
        let nodes: Vec<_> = (0..count).map(|at| uniforms.add(graph, move |own| read(own, at))).collect();
        if let [only] = nodes[..] { Value::Real(only) } else { Value::of_reals(&nodes) }
    };
    let frame_from_picture = numbers(6, |own, at| own.frame_from_picture[at]).leaves();
    let mut inputs = vec![
        ("given_pixel", Value::of_reals(&given[PIXEL_INPUT..OTHER_INPUT])),
        ("other_pixel", Value::of_reals(&given[OTHER_INPUT..FETCH_INPUT])),
        ("picture_from_frame", numbers(6, |own, at| own.picture_from_frame[at])),
        ("height", numbers(1, |own, _| own.height)),
        ("pixel_size", numbers(1, |own, _| own.pixel_size)),
        ("frame", numbers(1, |own, _| own.frame)),
        ("time", numbers(1, |own, _| own.time)),
        ("lut_is_cube", numbers(1, |own, _| own.lut.is_cube.into())),
        ("lut_size", numbers(1, |own, _| own.lut.size as f64)),
        ("lut_low", numbers(3, |own, at| own.lut.low[at])),
        ("lut_high", numbers(3, |own, at| own.lut.high[at])),
        ("lut_row", Value::Real(graph.constant(LutNumbers::ROW as f64))),
    ];
    let pixel = &given[POSITION_INPUT..PIXEL_INPUT];
    let place = match projection {
        Some((mapping, numbers)) => mapping.lower("unprojected", pixel, graph, &numbers),
        None => vec![pixel[0], pixel[1], graph.constant(1.0)],
    };
    inputs.push(("is_projected", Value::Real(graph.constant(projection.is_some().into()))));
    inputs.push(("compression", Value::Real(place[2])));
    for (name, row) in ["x", "y"].into_iter().zip(frame_from_picture.chunks(3)) {
        let across = graph.apply(super::Op::MulAdd, [place[0], row[0], row[2]]);
        inputs.push((name, Value::Real(graph.apply(super::Op::MulAdd, [place[1], row[1], across]))));
    }
    inputs
}

struct Fetch {
    place: [NodeId; 2],
    pixel: [NodeId; 4],
}

#[derive(Clone, Copy, PartialEq)]
struct Spread {
    pixel: [NodeId; 4],
    radius: NodeId,
    tails: NodeId,
}

/// The other pixels that an effect reads.
struct Reads {
    given: [NodeId; FETCH_INPUT],
    projection: Option<Projection>,
    fetches: Vec<Fetch>,
    spread: Option<Spread>,
}

impl Reads {
    fn fetch(&mut self, place: [NodeId; 2], graph: &mut Graph, at: Position) -> Result<Value, FormulaError> {
        if let Some(known) = self.fetches.iter().find(|fetch| fetch.place == place) {
            return Ok(Value::of_reals(&known.pixel));
        } else if self.fetches.len() == MAX_FETCHES {
            return Err(at.error(format!("an effect may take {MAX_FETCHES} samples")));
        } else if self
            .fetches
            .iter()
            .flat_map(|fetch| fetch.pixel)
            .any(|channel| graph.needs(&place, channel))
        {
            return Err(at.error("the place of a sample cannot depend on another sample"));
        }
        let pixel = [(); 4].map(|()| graph.input());
        self.fetches.push(Fetch { place, pixel });
        Ok(Value::of_reals(&pixel))
    }

    fn spread(&mut self, spread: Spread, graph: &Graph, at: Position) -> Result<Value, FormulaError> {
        if graph.varies[spread.radius.0] {
            Err(at.error("the radius must be the same all over the picture"))
        } else if *self.spread.get_or_insert(spread) != spread {
            Err(at.error("an effect can blur only once"))
        } else {
            Ok(Value::of_reals(&self.given[OTHER_INPUT..FETCH_INPUT]))
        }
    }
}

impl Intrinsics for Reads {
    fn call(
        &mut self,
        name: &str,
        arguments: &[NodeId],
        graph: &mut Graph,
        at: Position,
    ) -> Option<Result<Value, FormulaError>> {
        let is_in_loop = arguments.iter().any(|argument| graph.scopes[argument.0].is_some());
        Some(match (name, arguments) {
            ("fetch" | "spread", _) if is_in_loop => {
                Err(at.error("a loop that reads the picture must have plain numbers for its bounds"))
            }
            ("on_picture", &[_, _]) => Ok(Value::of_reals(&match self.projection {
                Some((mapping, numbers)) => mapping.lower("sampled", arguments, graph, &numbers),
                None => arguments.to_vec(),
            })),
            ("fetch", &[column, row]) => self.fetch([column, row], graph, at),
            ("spread", &[red, green, blue, alpha, radius, tails]) => {
                self.spread(Spread { pixel: [red, green, blue, alpha], radius, tails }, graph, at)
            }
            ("spread", _) => Err(at.error("what is blurred must be a pixel of four numbers")),
            _ => return None,
        })
    }
}
