//! A formula that gives one number from named numbers and from parameters, as a modulator has.

use super::graph::Graph;
use super::lower::{Lowering, MAX_STEPS};
use super::module::Module;
use super::syntax::FormulaError;
use super::tape::Tape;
use super::value::Value;

/// What a [`Scalar`] is worked out from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Variable {
    /// By its place among the names that were offered.
    Named(usize),
    /// By its place in [`Scalar::paths`].
    Path(usize),
}

#[derive(Debug)]
pub(crate) struct Scalar {
    pub text: String,
    /// What stands after each `$`.
    pub paths: Vec<String>,
    /// Those that the result depends on.
    pub variables: Vec<Variable>,
    /// One for each of the tape's uniforms.
    uniforms: Vec<Variable>,
    tape: Tape,
}

impl Scalar {
    pub fn parse(text: &str, names: &[&str]) -> Result<Self, FormulaError> {
        let (mut graph, mut paths, mut allowance) = (Graph::default(), Vec::new(), MAX_STEPS);
        let expr = Module::parse_with_paths(text, &mut paths)?;
        let uniforms: Vec<Variable> =
            (0..names.len()).map(Variable::Named).chain((0..paths.len()).map(Variable::Path)).collect();
        let nodes: Vec<_> = uniforms.iter().map(|_| graph.uniform()).collect();
        let inputs: Vec<_> =
            names.iter().zip(&nodes).map(|(&name, &node)| (name, Value::Real(node))).collect();
        let mut lowering = Lowering::new(&mut graph, &inputs, &nodes[names.len()..], &mut allowance);
        lowering.without_random = Some("a modulator");
        let result = lowering.expr(&expr, &mut Vec::new())?.real(expr.at)?;
        if graph.varies[result.0] {
            return Err(expr
                .at
                .error("a loop here must have plain numbers for its bounds, and at most 32 turns"));
        }
        let needed = uniforms.iter().zip(&nodes).filter(|(_, node)| graph.needs(&[result], **node));
        let variables = needed.map(|(variable, _)| *variable).collect();
        Ok(Self { text: text.to_owned(), paths, variables, uniforms, tape: Tape::new(graph, &[result]) })
    }

    /// `value` is asked only for the [`Self::variables`].
    pub fn evaluate(&self, value: impl Fn(Variable) -> f64) -> f64 {
        let known =
            |variable: &Variable| if self.variables.contains(variable) { value(*variable) } else { 0.0 };
        self.tape.only_value(&Vec::from_iter(self.uniforms.iter().map(known)))
    }
}

impl PartialEq for Scalar {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text
    }
}
