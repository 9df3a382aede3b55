//! The formula language: text to tape, tape to SIMD lanes, tape to GLSL.
//!
//! A formula is parsed once into a [`Module`]. To use it, a caller lowers it into a [`Graph`], which
//! shares common subexpressions, and flattens the graph into a [`Tape`]. A [`Machine`] runs a tape on
//! the CPU, step by step or as machine code. [`Doubles`] runs it in double precision, and
//! [`glsl::function`] prints it for the GPU.
//! `docs/formulas.md` describes the language.

mod built_in;
mod catalog;
mod channels;
mod doubles;
mod effect;
pub(crate) mod elementary;
mod expression;
mod family;
mod flow;
mod fusion;
pub(crate) mod glsl;
mod graph;
mod inspection;
mod iteration;
mod jit;
pub(crate) mod lanes;
mod lexer;
mod lower;
mod machine;
mod module;
mod op;
mod parser;
mod pixel_script;
pub(crate) mod points;
mod projection;
mod resource;
mod scalar;
pub(crate) mod scripting;
mod slope;
mod syntax;
mod table;
#[cfg(test)]
mod table_tests;
mod tape;
#[cfg(test)]
mod tests;
mod uniforms;
mod value;
mod variation;
mod vector;

pub(crate) use catalog::Catalog;
pub(crate) use channels::{Channel, Flow, Layout};
pub(crate) use doubles::{Doubles, GROUP, POINTS, Row};
pub(crate) use effect::{
    EffectKind, EffectNumbers, FETCH_INPUT, LIGHT, LutNumbers, OTHER_INPUT, PIXEL_INPUT, POSITION_INPUT,
    PixelTapes,
};
pub(crate) use expression::{Expression, Pair, Variables, evaluate};
pub(crate) use family::Family;
pub(crate) use flow::{Use, XformContext};
pub(crate) use graph::{Graph, NodeId};
pub(crate) use inspection::Needs;
pub(crate) use machine::{BLOCKS, Machine, Program};
pub(crate) use module::Module;
pub(crate) use op::Op;
pub(crate) use pixel_script::{Pixel, PixelScript};
pub(crate) use projection::Mapping;
pub(crate) use resource::{Equation, Pixels, Sample, Slot, SlotKind, SubFlame, Supply};
pub(crate) use scalar::{Scalar, Variable};
pub(crate) use syntax::{FormulaError, Position};
pub(crate) use table::Contents;
pub(crate) use tape::Tape;
pub(crate) use uniforms::Uniforms;
pub(crate) use variation::{Dialect, Stage, Variation};
pub(crate) use vector::Lanes;
