//! Lowers a syntax tree to real-valued graph nodes: functions are inlined, complex numbers split.

use super::graph::{Graph, NodeId};
use super::op::Op;
use super::parser::Module;
use super::syntax::{Callee, Expr, ExprKind, FormulaError, Position};
use super::variation::Variation;

/// Inlining can multiply a formula's size, so the work and the recursion are bounded.
const MAX_STEPS: usize = 200_000;
const MAX_DEPTH: usize = 400;

/// Whole powers up to this are multiplied out, which is faster and allows a negative base.
const MAX_WHOLE_POWER: f64 = 16.0;

/// The values of the names that a formula uses without defining them.
pub(crate) type Bindings<'a> = [(&'a str, NodeId)];

#[derive(Clone, Copy)]
enum Value {
    Real(NodeId),
    Complex([NodeId; 2]),
}
use Value::{Complex, Real};

impl Variation {
    /// Adds the variation to `graph`, and returns the point that it makes of `point`.
    ///
    /// `affine` is its xform's, and `uniforms` are its weight and then its parameters.
    pub fn lower(
        &self,
        graph: &mut Graph,
        point: [NodeId; 2],
        affine: [NodeId; 6],
        uniforms: &[NodeId],
    ) -> Lowered<[NodeId; 2]> {
        let values = point.into_iter().chain(affine).chain([uniforms[0]]);
        let inputs: Vec<_> = ["x", "y", "a", "b", "c", "d", "e", "f", "w"].into_iter().zip(values).collect();
        let (inputs, params) = (&inputs[..], &uniforms[1..]);
        // Its random numbers are its own, so flowing grain does not jump when another variation comes or goes.
        let name =
            self.name.bytes().fold(0_u32, |hash, byte| hash.wrapping_mul(31).wrapping_add(byte.into()));
        graph.next_draw = (name % 16_381 + 1) << 16;
        match (Lowering { graph, inputs, params, steps: 0, depth: 0 }).expr(&self.body, &mut Vec::new())? {
            Complex(point) => Ok(point),
            Real(_) => Err(self.body.at.error("a variation must give a point, such as `(x, y)`")),
        }
    }
}

impl Module {
    /// Adds a call of one of the module's real-valued functions to `graph`.
    pub fn lower(
        &self,
        name: &str,
        arguments: &[NodeId],
        graph: &mut Graph,
        inputs: &Bindings,
    ) -> Lowered<NodeId> {
        let at = Position::START;
        let callee =
            self.definitions.get(name).ok_or_else(|| at.error(format!("`{name}` is not defined")))?;
        let arguments = arguments.iter().copied().map(Real).collect();
        real(Lowering { graph, inputs, params: &[], steps: 0, depth: 0 }.call(at, callee, arguments)?, at)
    }
}

type Lowered<T> = Result<T, FormulaError>;

fn real(value: Value, at: Position) -> Lowered<NodeId> {
    match value {
        Real(node) => Ok(node),
        Complex(_) => Err(at.error("expected a real number, found a complex one")),
    }
}

struct Lowering<'a> {
    graph: &'a mut Graph,
    inputs: &'a Bindings<'a>,
    params: &'a [NodeId],
    steps: usize,
    depth: usize,
}

impl Lowering<'_> {
    fn expr(&mut self, expr: &Expr, locals: &mut Vec<Value>) -> Lowered<Value> {
        self.steps += 1;
        self.depth += 1;
        if self.steps > MAX_STEPS || self.depth > MAX_DEPTH {
            return Err(expr.at.error("the formula is too large"));
        }
        let value = match &expr.kind {
            ExprKind::Number(value) => Real(self.graph.constant(*value)),
            ExprKind::Local(index) => locals[*index],
            ExprKind::Param(index) => Real(self.params[*index]),
            ExprKind::Input(name) => match self.inputs.iter().find(|(known, _)| known == name) {
                Some(&(_, node)) => Real(node),
                None => return Err(expr.at.error(format!("`{name}` is not defined"))),
            },
            ExprKind::Pair(parts) => Complex([self.real(&parts[0], locals)?, self.real(&parts[1], locals)?]),
            ExprKind::Part(whole, part) => {
                let whole = self.expr(whole, locals)?;
                Real(self.parts(whole)[*part])
            }
            ExprKind::If(parts) => {
                let condition = self.real(&parts[0], locals)?;
                let (then, otherwise) = (self.expr(&parts[1], locals)?, self.expr(&parts[2], locals)?);
                self.partwise(then, otherwise, |graph, a, b| graph.apply(Op::Select, [condition, a, b]))
            }
            ExprKind::Block(values, result) => {
                let outer = locals.len();
                for value in values {
                    let value = self.expr(value, locals)?;
                    locals.push(value);
                }
                let result = self.expr(result, locals)?;
                locals.truncate(outer);
                result
            }
            ExprKind::Call(callee, arguments) => {
                let values =
                    arguments.iter().map(|argument| self.expr(argument, locals)).collect::<Lowered<_>>()?;
                self.call(expr.at, callee, values)?
            }
        };
        self.depth -= 1;
        Ok(value)
    }

    fn real(&mut self, expr: &Expr, locals: &mut Vec<Value>) -> Lowered<NodeId> {
        real(self.expr(expr, locals)?, expr.at)
    }

    fn call(&mut self, at: Position, callee: &Callee, mut arguments: Vec<Value>) -> Lowered<Value> {
        let name = callee.name.as_str();
        if let ("pow", &[base, Real(exponent)]) = (name, &arguments[..])
            && let Some(power) = self.graph.value(exponent)
            && power.fract() == 0.0
            && (1.0..=MAX_WHOLE_POWER).contains(&power)
        {
            return Ok((1..power as u32).fold(base, |product, _| self.multiply(product, base)));
        }
        let any_complex = arguments.iter().any(|argument| matches!(argument, Complex(_)));
        match callee.complex.as_ref().filter(|_| any_complex).or(callee.general.as_ref()) {
            Some(function) if function.arity == arguments.len() => self.expr(&function.body, &mut arguments),
            Some(function) => {
                Err(at.error(format!("`{name}` takes {} arguments, not {}", function.arity, arguments.len())))
            }
            None => self.built_in(name, &arguments).ok_or_else(|| {
                let kind = if any_complex { "complex" } else { "real" };
                at.error(format!("there is no `{name}` of {} {kind} arguments", arguments.len()))
            }),
        }
    }

    fn built_in(&mut self, name: &str, arguments: &[Value]) -> Option<Value> {
        Some(match (name, arguments) {
            ("random", []) => Real(self.graph.random()),
            ("-", &[a]) => self.partwise(a, a, |graph, a, _| graph.unary(Op::Neg, a)),
            ("+", &[a, b]) => self.partwise(a, b, |graph, a, b| graph.binary(Op::Add, a, b)),
            ("-", &[a, b]) => self.partwise(a, b, |graph, a, b| graph.binary(Op::Sub, a, b)),
            ("*", &[a, b]) => self.multiply(a, b),
            ("/", &[a, b]) => self.divide(a, b),
            (_, &[Real(a)]) => Real(real_unary(self.graph, name, a)?),
            (_, &[Real(a), Real(b)]) => Real(real_binary(self.graph, name, a, b)?),
            _ => return None,
        })
    }

    fn parts(&mut self, value: Value) -> [NodeId; 2] {
        match value {
            Real(node) => [node, self.graph.constant(0.0)],
            Complex(parts) => parts,
        }
    }

    fn partwise(&mut self, a: Value, b: Value, join: impl Fn(&mut Graph, NodeId, NodeId) -> NodeId) -> Value {
        if let (Real(a), Real(b)) = (a, b) {
            return Real(join(self.graph, a, b));
        }
        let (a, b) = (self.parts(a), self.parts(b));
        Complex([0, 1].map(|part| join(self.graph, a[part], b[part])))
    }

    fn multiply(&mut self, a: Value, b: Value) -> Value {
        let graph = &mut *self.graph;
        match (a, b) {
            (Real(a), Real(b)) => Real(graph.binary(Op::Mul, a, b)),
            (Real(factor), Complex(parts)) | (Complex(parts), Real(factor)) => {
                Complex(parts.map(|part| graph.binary(Op::Mul, factor, part)))
            }
            (Complex([a, b]), Complex([c, d])) => {
                let [ac, bd, ad, bc] =
                    [(a, c), (b, d), (a, d), (b, c)].map(|(p, q)| graph.binary(Op::Mul, p, q));
                Complex([graph.binary(Op::Sub, ac, bd), graph.binary(Op::Add, ad, bc)])
            }
        }
    }

    fn divide(&mut self, a: Value, b: Value) -> Value {
        let graph = &mut *self.graph;
        match (a, b) {
            (Real(a), Real(b)) => Real(graph.binary(Op::Div, a, b)),
            (Complex(parts), Real(b)) => Complex(parts.map(|part| graph.binary(Op::Div, part, b))),
            (_, Complex([c, d])) => {
                let [cc, dd] = [c, d].map(|part| graph.binary(Op::Mul, part, part));
                let norm = graph.binary(Op::Add, cc, dd);
                let conjugate = Complex([c, graph.unary(Op::Neg, d)]);
                let product = self.multiply(a, conjugate);
                self.divide(product, Real(norm))
            }
        }
    }
}

fn real_unary(graph: &mut Graph, name: &str, a: NodeId) -> Option<NodeId> {
    let (op, operand) = match name {
        "abs" => (Op::Abs, a),
        "sqrt" => (Op::Sqrt, a),
        "floor" => (Op::Floor, a),
        "trunc" => (Op::Trunc, a),
        "round" => (Op::Round, a),
        "exp" => (Op::Exp, a),
        "log" => (Op::Log, a),
        "sin" => (Op::SinTurns, graph.unary(Op::Turns, a)),
        "cos" => (Op::CosTurns, graph.unary(Op::Turns, a)),
        "not" => {
            let zero = graph.constant(0.0);
            return Some(graph.binary(Op::Equal, a, zero));
        }
        _ => return None,
    };
    Some(graph.unary(op, operand))
}

fn real_binary(graph: &mut Graph, name: &str, a: NodeId, b: NodeId) -> Option<NodeId> {
    let (op, a, b) = match name {
        "min" | "and" => (Op::Min, a, b),
        "max" | "or" => (Op::Max, a, b),
        "atan2" => (Op::Atan2, a, b),
        "pow" => (Op::Pow, a, b),
        "<" => (Op::Less, a, b),
        ">" => (Op::Less, b, a),
        "<=" => (Op::LessOrEqual, a, b),
        ">=" => (Op::LessOrEqual, b, a),
        "==" => (Op::Equal, a, b),
        "!=" => {
            let equal = graph.binary(Op::Equal, a, b);
            return real_unary(graph, "not", equal);
        }
        _ => return None,
    };
    Some(graph.binary(op, a, b))
}
