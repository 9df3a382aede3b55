//! A formula in z and c, as a fractal has for its step.

use super::graph::{Graph, NodeId};
use super::lower::{Lowering, MAX_STEPS};
use super::module::Module;
use super::syntax::{Expr, FormulaError};
use super::value::Value;

/// A complex number.
pub(crate) type Pair = [NodeId; 2];

/// What an [`Expression`] may name.
#[derive(Clone, Copy)]
pub(crate) struct Variables<'a> {
    pub z: Pair,
    /// A second number, for a step that needs a memory.
    pub w: Pair,
    pub c: Pair,
    /// The point of the picture.
    pub p: Pair,
    /// The steps so far.
    pub n: NodeId,
    pub params: &'a [NodeId],
}

/// The inside of a block. Its parameters need no declaration.
#[derive(Debug)]
pub(crate) struct Expression(Expr);

impl Expression {
    /// Adds the parameters that it names to `params`.
    pub fn parse(text: &str, params: &mut Vec<String>) -> Result<Self, FormulaError> {
        Module::parse_expression(text, &["z", "Z", "w", "c", "C", "p", "n"], params).map(Self)
    }

    /// Gives one complex number, and a second if the result is a pair of them.
    pub fn lower(&self, graph: &mut Graph, with: Variables) -> Result<(Pair, Option<Pair>), FormulaError> {
        let Variables { z, w, c, p, n, params } = with;
        let mut locals = [z, z, w, c, c, p].map(|pair| Value::of_reals(&pair)).to_vec();
        locals.push(Value::Real(n));
        let reals = [("x", z[0]), ("y", z[1]), ("e", graph.constant(std::f64::consts::E))];
        let (inputs, mut allowance) = (reals.map(|(name, node)| (name, Value::Real(node))), MAX_STEPS);
        let mut lowering = Lowering::new(graph, &inputs, params, &mut allowance);
        lowering.without_random = Some("a fractal");
        let result = lowering.expr(&self.0, &mut locals)?;
        let zero = graph.constant(0.0);
        let complex = |value: &Value| match value {
            Value::Real(real) => Some([*real, zero]),
            tuple => tuple.complex(),
        };
        let both = || match &result {
            Value::Tuple(parts) if parts.len() == 2 => Some((complex(&parts[0])?, Some(complex(&parts[1])?))),
            _ => None,
        };
        let found = complex(&result).map(|one| (one, None)).or_else(both);
        found.ok_or_else(|| self.error("the result must be a complex number, or a pair of them"))
    }

    pub fn error(&self, cause: &str) -> FormulaError {
        self.0.at.error(cause)
    }
}

/// The value of plain arithmetic, such as `360 / 8`.
pub(crate) fn evaluate(text: &str) -> Result<f64, FormulaError> {
    let (mut graph, mut params, mut allowance) = (Graph::default(), Vec::new(), MAX_STEPS);
    let expr = Module::parse_expression(text, &[], &mut params)?;
    let not_plain = || expr.at.error("the result must be one real number");
    if !params.is_empty() {
        return Err(not_plain());
    }
    let mut lowering = Lowering::new(&mut graph, &[], &[], &mut allowance);
    lowering.without_random = Some("a fractal");
    match lowering.expr(&expr, &mut Vec::new())? {
        Value::Real(node) => graph.value(node).ok_or_else(not_plain),
        _ => Err(not_plain()),
    }
}
