//! Lowers a syntax tree to real-valued graph nodes: functions are inlined, tuples split.

mod resources;
mod state;
mod tables;

pub(super) use self::resources::Surroundings;
use super::graph::{Graph, NodeId};
use super::module::Module;
use super::op::Op;
use super::syntax::{Callee, Expr, ExprKind, FormulaError, Loop, Output, Pattern, Position, Statement};
use super::value::Value::{self, Real, Tuple};

/// Inlining can multiply a formula's size, so the work and the recursion are bounded.
pub(super) const MAX_STEPS: usize = 200_000;
const MAX_DEPTH: usize = 400;
/// The numbers in one value.
const MAX_LEAVES: usize = 64;

/// Whole powers up to this are multiplied out, which is faster and allows a negative base.
const MAX_WHOLE_POWER: f64 = 16.0;
const MAX_UNROLLED: f64 = 32.0;

type Lowered<T> = Result<T, FormulaError>;

impl Module {
    /// Adds a call of one of the module's functions to `graph`, and gives the numbers of its result.
    /// `inputs` are the values of the names that it uses without defining them.
    pub fn lower(
        &self,
        name: &str,
        arguments: &[NodeId],
        graph: &mut Graph,
        inputs: &[(&str, NodeId)],
    ) -> Lowered<Vec<NodeId>> {
        let at = Position::START;
        let callee =
            self.definitions.get(name).ok_or_else(|| at.error(format!("`{name}` is not defined")))?;
        let inputs: Vec<_> = inputs.iter().map(|&(name, node)| (name, Real(node))).collect();
        let (arguments, mut allowance) = (arguments.iter().copied().map(Real).collect(), MAX_STEPS);
        Ok(Lowering::new(graph, &inputs, &[], &mut allowance).call(at, callee, arguments)?.leaves())
    }
}

/// Functions that whoever lowers a formula supplies. With them, a real number that is added to a colour, or stands
/// in for one, counts for each of its channels.
pub(super) trait Intrinsics {
    /// `None` if there is no such function.
    fn call(
        &mut self,
        name: &str,
        arguments: &[NodeId],
        graph: &mut Graph,
        at: Position,
    ) -> Option<Lowered<Value>>;
}

pub(super) struct Lowering<'a> {
    graph: &'a mut Graph,
    inputs: &'a [(&'a str, Value)],
    params: &'a [NodeId],
    /// The steps that are left.
    allowance: &'a mut usize,
    depth: usize,
    /// What only a variation has.
    pub surroundings: Option<Surroundings<'a>>,
    palette: Option<Vec<NodeId>>,
    /// The sub-flames that have been called, by their places among the resources.
    sampled: Vec<usize>,
    /// How many loops and tables are around the expression.
    loops: usize,
    /// How many lists have been stored as tables.
    lists: usize,
    states: state::States,
    /// The tables so far, by the address of their text and the locals that they had.
    tables: Vec<(usize, Vec<Value>, Value)>,
    /// What the `set` statements gave, in order.
    pub sets: Vec<(Position, Output, Value)>,
    /// What the formula is of, if that has no random numbers.
    pub without_random: Option<&'static str>,
    pub intrinsics: Option<&'a mut dyn Intrinsics>,
}

impl<'a> Lowering<'a> {
    pub fn new(
        graph: &'a mut Graph,
        inputs: &'a [(&'a str, Value)],
        params: &'a [NodeId],
        allowance: &'a mut usize,
    ) -> Self {
        Self {
            graph,
            inputs,
            params,
            allowance,
            depth: 0,
            surroundings: None,
            palette: None,
            sampled: Vec::new(),
            loops: 0,
            lists: 0,
            states: Default::default(),
            tables: Vec::new(),
            sets: Vec::new(),
            without_random: None,
            intrinsics: None,
        }
    }

    pub fn expr(&mut self, expr: &Expr, locals: &mut Vec<Value>) -> Lowered<Value> {
        self.depth += 1;
        if *self.allowance == 0 || self.depth > MAX_DEPTH {
            return Err(expr.at.error("the formula is too large"));
        }
        *self.allowance -= 1;
        let outer = locals.len();
        let value = match &expr.kind {
            ExprKind::Number(value) => Real(self.graph.constant(*value)),
            ExprKind::Local(index) => locals[*index].clone(),
            ExprKind::Param(index) => Real(self.params[*index]),
            ExprKind::Input(name) => match self.inputs.iter().find(|(known, _)| known == name) {
                Some((_, value)) => value.clone(),
                None => self
                    .of_surroundings(name)
                    .ok_or_else(|| expr.at.error(format!("`{name}` is not defined")))?,
            },
            ExprKind::Tuple(parts) => Tuple(self.each(parts, locals)?),
            ExprKind::Resource(index, arguments) => {
                let arguments =
                    arguments.as_ref().map(|arguments| self.each(arguments, locals)).transpose()?;
                self.resource(expr.at, *index, arguments)?
            }
            ExprKind::List(rows) => {
                let rows = self.each(rows, locals)?;
                self.list(rows)
            }
            ExprKind::Table(rows) => self.in_loop(|own| own.table(expr.at, rows, locals))?,
            ExprKind::Index(parts) => {
                let (table, row) = (self.expr(&parts[0], locals)?, self.real(&parts[1], locals)?);
                self.row(expr.at, &table, row)?
            }
            ExprKind::Parts(whole, indices) => {
                let whole = self.numbers(whole, locals)?;
                match indices {
                    [index] => whole.part(*index, self.graph),
                    _ => Tuple(indices.iter().map(|&index| whole.part(index, self.graph)).collect()),
                }
            }
            ExprKind::If(parts) => {
                let condition = self.real(&parts[0], locals)?;
                let (then, otherwise) = (self.numbers(&parts[1], locals)?, self.numbers(&parts[2], locals)?);
                let [then, otherwise] = self.widened([&then, &otherwise]);
                then.join(&otherwise, self.graph, &|graph, a, b| graph.apply(Op::Select, [condition, a, b]))
            }
            ExprKind::Block(statements, result) => {
                statements.iter().try_for_each(|statement| self.statement(statement, locals))?;
                self.expr(result, locals)?
            }
            ExprKind::Loop(repeat) => self.in_loop(|own| own.repeat(repeat, locals))?,
            ExprKind::Call(callee, arguments) => {
                let values =
                    arguments.iter().map(|argument| self.expr(argument, locals)).collect::<Lowered<_>>()?;
                self.call(expr.at, callee, values)?
            }
        };
        locals.truncate(outer);
        self.depth -= 1;
        if matches!(value, Tuple(_)) && value.leaves().len() > MAX_LEAVES {
            return Err(expr.at.error(format!("a tuple may hold {MAX_LEAVES} numbers")));
        }
        Ok(value)
    }

    fn in_loop(&mut self, lower: impl FnOnce(&mut Self) -> Lowered<Value>) -> Lowered<Value> {
        self.loops += 1;
        let value = lower(self);
        self.loops -= 1;
        value
    }

    fn each(&mut self, exprs: &[Expr], locals: &mut Vec<Value>) -> Lowered<Vec<Value>> {
        exprs.iter().map(|expr| self.numbers(expr, locals)).collect()
    }

    fn numbers(&mut self, expr: &Expr, locals: &mut Vec<Value>) -> Lowered<Value> {
        self.expr(expr, locals)?.numbers(expr.at)
    }

    fn real(&mut self, expr: &Expr, locals: &mut Vec<Value>) -> Lowered<NodeId> {
        self.expr(expr, locals)?.real(expr.at)
    }

    fn statement(&mut self, statement: &Statement, locals: &mut Vec<Value>) -> Lowered<()> {
        match statement {
            Statement::Let(pattern, expr) => bind(pattern, self.expr(expr, locals)?, expr.at, locals),
            Statement::Set(output, expr) => {
                let value = self.numbers(expr, locals)?;
                self.sets.push((expr.at, *output, value));
                Ok(())
            }
            Statement::State(start) => self.declare_state(start, locals),
            Statement::SetState(index, next) => self.set_state(*index, next, locals),
        }
    }

    fn repeat(&mut self, repeat: &Loop, locals: &mut Vec<Value>) -> Lowered<Value> {
        let (first, end) = (self.real(&repeat.first, locals)?, self.real(&repeat.end, locals)?);
        let mut state = self.numbers(&repeat.start, locals)?;
        // Only bounds that are written as numbers count, so that a formula's size depends on no parameter.
        if let (Some(first), Some(end), None) = (repeat.first.literal(), repeat.end.literal(), &repeat.test)
            && end - first <= MAX_UNROLLED
            && end > first
        {
            for turn in 0..(end - first).ceil() as u32 {
                let counter = self.graph.constant(first + f64::from(turn));
                state = self.turn(repeat, counter, &state, locals)?.1;
            }
            return Ok(state);
        }
        let carried = self.graph.begin_loop([vec![first], state.leaves()].concat());
        let reshape = |nodes: &[NodeId]| state.with_leaves(&nodes[1..]);
        let counter = carried[0];
        self.graph.counters.push(counter);
        let (test, next) = self.turn(repeat, counter, &reshape(&carried), locals)?;
        self.graph.counters.pop();
        let [zero, one] = [0.0, 1.0].map(|value| self.graph.constant(value));
        let (counting, count) =
            (self.graph.binary(Op::Less, counter, end), self.graph.binary(Op::Add, counter, one));
        // A test that is always false must not fold the loop's condition into a constant.
        let going = test.map_or(counting, |test| self.graph.apply(Op::Select, [counting, test, zero]));
        let has_more = self.graph.binary(Op::Less, count, end);
        Ok(reshape(&self.graph.end_loop([going, has_more], [vec![count], next.leaves()].concat())))
    }

    /// The test, and the next state.
    fn turn(
        &mut self,
        repeat: &Loop,
        counter: NodeId,
        state: &Value,
        locals: &mut Vec<Value>,
    ) -> Lowered<(Option<NodeId>, Value)> {
        let outer = locals.len();
        locals.push(Real(counter));
        bind(&repeat.state, state.clone(), repeat.start.at, locals)?;
        let test = repeat.test.as_ref().map(|test| self.real(test, locals)).transpose()?;
        let next = self.shaped_like(state, &repeat.body, locals)?;
        locals.truncate(outer);
        Ok((test, next))
    }

    /// The next value of a state.
    fn shaped_like(&mut self, state: &Value, expr: &Expr, locals: &mut Vec<Value>) -> Lowered<Value> {
        let next = self.numbers(expr, locals)?.join(state, self.graph, &|_, next, _| next);
        if next.leaves().len() != state.leaves().len() {
            return Err(expr.at.error("this gives more numbers than the state starts with"));
        }
        Ok(next)
    }

    fn intrinsic(&mut self, at: Position, name: &str, arguments: &[Value]) -> Option<Lowered<Value>> {
        let intrinsics = self.intrinsics.as_mut()?;
        intrinsics.call(name, &Vec::from_iter(arguments.iter().flat_map(Value::leaves)), self.graph, at)
    }

    /// With a real number made as wide as a colour beside it, where there are colours.
    fn widened(&self, pair: [&Value; 2]) -> [Value; 2] {
        let width = pair.iter().map(|value| value.reals().map_or(1, |reals| reals.len())).max().unwrap_or(1);
        pair.map(|value| match value {
            Real(node) if self.intrinsics.is_some() && width > 2 => Value::of_reals(&vec![*node; width]),
            _ => value.clone(),
        })
    }

    pub fn call(&mut self, at: Position, callee: &Callee, mut arguments: Vec<Value>) -> Lowered<Value> {
        let name = callee.name.as_str();
        let any_complex = arguments.iter().any(|argument| argument.complex().is_some());
        let value = match callee.complex.as_ref().filter(|_| any_complex).or(callee.general.as_ref()) {
            Some(function) if function.arity == arguments.len() => {
                let at_call = |error: FormulaError| at.error(format!("in `{name}`, {}", error.cause));
                let result = self.expr(&function.body, &mut arguments);
                if function.in_prelude { result.map_err(at_call)? } else { result? }
            }
            Some(function) => {
                let cause = format!("`{name}` takes {} arguments, not {}", function.arity, arguments.len());
                return Err(at.error(cause));
            }
            None if let ("random", Some(owner)) = (name, self.without_random) => {
                return Err(at.error(format!("{owner} has no random numbers, but it has `hash(u, v)`")));
            }
            None if let Some(result) = self.intrinsic(at, name, &arguments) => result?,
            None => self.built_in(name, &arguments).ok_or_else(|| {
                let kind = arguments.iter().map(Value::kind).find(|&kind| kind != "real").unwrap_or("real");
                at.error(format!("there is no `{name}` of {} {kind} arguments", arguments.len()))
            })?,
        };
        if let ("pow", [base, Real(exponent)]) = (name, &arguments[..])
            && let Some(power) = self.graph.value(*exponent)
            && power.fract() == 0.0
            && (1.0..=MAX_WHOLE_POWER).contains(&power)
            && base.leaves().len() == value.leaves().len()
        {
            return Ok((1..power as u32).fold(base.clone(), |product, _| product.times(base, self.graph)));
        }
        Ok(value)
    }

    fn built_in(&mut self, name: &str, arguments: &[Value]) -> Option<Value> {
        if let ("rows", [Value::Table(rows)]) = (name, arguments) {
            return Some(Real(self.row_count(rows)));
        } else if arguments.iter().any(|argument| matches!(argument, Value::Table(_))) {
            return None;
        } else if let ("+" | "-", [a, b]) = (name, arguments) {
            let (op, [a, b]) = (if name == "+" { Op::Add } else { Op::Sub }, self.widened([a, b]));
            return Some(a.join(&b, self.graph, &|graph, a, b| graph.binary(op, a, b)));
        }
        let graph = &mut *self.graph;
        let partwise = |op, value: &Value, graph: &mut Graph| value.map(&mut |part| graph.unary(op, part));
        Some(match (name, arguments) {
            ("random", []) => Real(graph.random()),
            ("-", [a]) => partwise(Op::Neg, a, graph),
            ("abs", [a]) => partwise(Op::Abs, a, graph),
            ("floor", [a]) => partwise(Op::Floor, a, graph),
            ("trunc", [a]) => partwise(Op::Trunc, a, graph),
            ("round", [a]) => partwise(Op::Round, a, graph),
            ("*", [a, b]) => a.times(b, graph),
            ("/", [a, b]) => a.over(b, graph),
            ("times", [a, b]) => a.spread(Op::Mul, b, graph),
            ("min", [a, b]) => a.spread(Op::Min, b, graph),
            ("max", [a, b]) => a.spread(Op::Max, b, graph),
            ("pow", [a, b @ Real(_)]) => a.spread(Op::Pow, b, graph),
            (_, &[Real(a)]) => Real(real_unary(graph, name, a)?),
            (_, &[Real(a), Real(b)]) => Real(real_binary(graph, name, a, b)?),
            _ => return None,
        })
    }
}

fn bind(pattern: &Pattern, value: Value, at: Position, locals: &mut Vec<Value>) -> Lowered<()> {
    match (pattern, value) {
        (Pattern::Name, value) => locals.push(value),
        (Pattern::Tuple(patterns), Tuple(parts)) if patterns.len() == parts.len() => {
            patterns.iter().zip(parts).try_for_each(|(pattern, part)| bind(pattern, part, at, locals))?;
        }
        (Pattern::Tuple(patterns), _) => {
            return Err(at.error(format!("expected a tuple of {}", patterns.len())));
        }
    }
    Ok(())
}

fn real_unary(graph: &mut Graph, name: &str, a: NodeId) -> Option<NodeId> {
    let (op, operand) = match name {
        "sqrt" => (Op::Sqrt, a),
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
        "and" | "or" => {
            let (settles, op) = if name == "or" { (1.0, Op::Max) } else { (0.0, Op::Min) };
            let settled = [a, b].into_iter().find(|&operand| graph.value(operand) == Some(settles));
            return Some(settled.unwrap_or_else(|| graph.binary(op, a, b)));
        }
        "atan2" => (Op::Atan2, a, b),
        "hash" => (Op::Hash, a, b),
        "xor16" => (Op::Xor, a, b),
        "mul16" => (Op::MulLow, a, b),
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
