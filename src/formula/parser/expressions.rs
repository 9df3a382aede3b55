//! Blocks and expressions.

use super::{MAX_NAMES, Parsed, Parser};
use crate::formula::lexer::Token;
use crate::formula::syntax::{Expr, ExprKind, Loop, Output, Pattern, Position, Rows, Statement};

/// Binary operators, loosest first. `^` binds tighter than a leading minus and is parsed apart.
const PRECEDENCE: [&[&str]; 5] =
    [&["or"], &["and"], &["<", "<=", ">", ">=", "==", "!="], &["+", "-"], &["*", "/"]];

/// In a list that is written out.
const MAX_ROWS: usize = 4096;

impl<'a> Parser<'a> {
    /// `= value;`
    pub(super) fn assigned(&mut self) -> Parsed<Expr> {
        self.expect("=")?;
        let value = self.expression()?;
        self.expect(";")?;
        Ok(value)
    }

    /// Adds its names to `names`.
    fn pattern(&mut self, names: &mut Vec<&'a str>) -> Parsed<Pattern> {
        if self.locals.len() + names.len() > MAX_NAMES {
            return Err(self.at().error("there are too many names here"));
        } else if !self.eat("(") {
            names.push(self.name()?);
            return Ok(Pattern::Name);
        }
        self.deepen()?;
        let mut parts = vec![self.pattern(names)?];
        while self.eat(",") {
            parts.push(self.pattern(names)?);
        }
        self.depth -= 1;
        self.expect(")").map(|()| Pattern::Tuple(parts))
    }

    pub(super) fn block(&mut self) -> Parsed<Expr> {
        self.block_that_may_set(false)
    }

    pub(super) fn block_that_may_set(&mut self, may_set: bool) -> Parsed<Expr> {
        let at = self.at();
        self.expect("{")?;
        let inside = self.inside_of_block(at, may_set)?;
        self.expect("}").map(|()| inside)
    }

    pub(super) fn inside_of_block(&mut self, at: Position, may_set: bool) -> Parsed<Expr> {
        let outer = self.locals.len();
        let mut statements = Vec::new();
        loop {
            let at = self.at();
            if self.eat("let") {
                let mut names = Vec::new();
                statements.push(Statement::Let(self.pattern(&mut names)?, self.assigned()?));
                self.locals.extend(names);
            } else if self.is_at_keyword("state", Token::Symbol("=")) {
                if !may_set || self.locals.len() > MAX_NAMES {
                    return Err(at.error("`state` belongs in a variation's outermost block"));
                }
                self.next += 1;
                let name = self.name()?;
                statements.push(Statement::State(self.assigned()?));
                self.states.push(self.locals.len());
                self.locals.push(name);
            } else if !self.eat("set") {
                break;
            } else if may_set {
                statements.push(self.set()?);
            } else {
                return Err(at.error("`set` belongs in a variation's outermost block"));
            }
        }
        let result = self.expression()?;
        self.locals.truncate(outer);
        self.states.retain(|&local| local < outer);
        Ok(Expr { at, kind: ExprKind::Block(statements, Box::new(result)) })
    }

    fn set(&mut self) -> Parsed<Statement> {
        if let Some(index) =
            self.states.iter().rposition(|&local| Token::Word(self.locals[local]) == self.peek())
        {
            self.next += 1;
            return Ok(Statement::SetState(index, self.assigned()?));
        }
        let outputs = [
            ("color", Output::Color),
            ("rgb", Output::Rgb),
            ("hidden", Output::Hidden),
            ("point", Output::Point),
            ("mods", Output::Mods),
            ("field", Output::Field),
            ("gain", Output::Gain),
        ];
        let Some((_, output)) = outputs.into_iter().find(|(name, _)| self.eat(name)) else {
            return self.expected("`color`, `rgb`, `hidden`, `point`, `mods`, `field`, `gain` or a state");
        };
        let value = self.assigned()?;
        let packs = matches!(output, Output::Rgb);
        Ok(Statement::Set(output, if packs { self.call(value.at, "packed_rgb", vec![value]) } else { value }))
    }

    fn call(&self, at: Position, name: &str, arguments: Vec<Expr>) -> Expr {
        Expr { at, kind: ExprKind::Call(self.callee(name), arguments) }
    }

    fn expression(&mut self) -> Parsed<Expr> {
        self.binary(0)
    }

    fn binary(&mut self, level: usize) -> Parsed<Expr> {
        let Some(operators) = PRECEDENCE.get(level) else { return self.unary() };
        let outer = self.depth;
        let mut left = self.binary(level + 1)?;
        loop {
            let at = self.at();
            let Some(operator) = operators.iter().find(|operator| self.eat(operator)) else { break };
            self.deepen()?;
            let right = self.binary(level + 1)?;
            left = self.call(at, operator, vec![left, right]);
        }
        self.depth = outer;
        Ok(left)
    }

    fn unary(&mut self) -> Parsed<Expr> {
        let at = self.at();
        self.deepen()?;
        if let Some(operator) = ["-", "not"].into_iter().find(|operator| self.eat(operator)) {
            let operand = self.unary()?;
            return Ok(self.call(at, operator, vec![operand]));
        }
        let mut base = self.atom()?;
        while matches!(self.peek(), Token::Symbol("." | "[")) {
            self.deepen()?;
            if self.eat("[") {
                base = Expr { at, kind: ExprKind::Index(Box::new([base, self.expression()?])) };
                self.expect("]")?;
                continue;
            }
            self.next += 1;
            let parts: [(&str, &[usize]); 4] = [("x", &[0]), ("y", &[1]), ("z", &[2]), ("xy", &[0, 1])];
            let Some((_, parts)) = parts.into_iter().find(|(name, _)| self.eat(name)) else {
                return self.expected("`x`, `y`, `z` or `xy`");
            };
            base = Expr { at, kind: ExprKind::Parts(Box::new(base), parts) };
        }
        if self.eat("^") {
            let exponent = self.unary()?;
            base = self.call(at, "pow", vec![base, exponent]);
        }
        Ok(base)
    }

    fn atom(&mut self) -> Parsed<Expr> {
        let at = self.at();
        let kind = match self.peek() {
            Token::Number(_) => ExprKind::Number(self.signed_number()?),
            Token::Word("if") => return self.conditional(),
            Token::Word("for") => ExprKind::Loop(Box::new(self.repeat()?)),
            _ if self.is_at_keyword("table", Token::Word("in")) => ExprKind::Table(Box::new(self.table()?)),
            Token::Word(_) => self.named()?,
            _ if self.eat("$") => self.param_or_resource(at)?,
            _ if self.eat("[") => match self.list_until("]", MAX_ROWS, Self::expression)? {
                rows if rows.is_empty() => return Err(at.error("expected a value between the brackets")),
                rows => ExprKind::List(rows),
            },
            _ if self.eat("(") => {
                let mut parts = self.list(Self::expression)?;
                match parts.len() {
                    0 => return Err(at.error("expected a value between the brackets")),
                    1 => parts.remove(0).kind,
                    _ => ExprKind::Tuple(parts),
                }
            }
            _ => return self.expected("a value"),
        };
        Ok(Expr { at, kind })
    }

    fn param_or_resource(&mut self, at: Position) -> Parsed<ExprKind> {
        let name = self.name()?;
        if let Some(index) = self.slots.iter().position(|slot| slot.name == name) {
            return Ok(ExprKind::Resource(
                index,
                self.eat("(").then(|| self.list(Self::expression)).transpose()?,
            ));
        }
        self.param_index(name)
            .map(ExprKind::Param)
            .ok_or_else(|| at.error(format!("no parameter is named `{name}`")))
    }

    fn param_index(&mut self, name: &str) -> Option<usize> {
        let Some(names) = &mut self.undeclared else {
            return self.params.iter().position(|param| param.name == name);
        };
        if names.len() < MAX_NAMES && names.iter().all(|known| known != name) {
            names.push(name.to_owned());
        }
        names.iter().position(|known| known == name)
    }

    fn named(&mut self) -> Parsed<ExprKind> {
        let name = self.name()?;
        Ok(if self.eat("(") {
            ExprKind::Call(self.callee(name), self.list(Self::expression)?)
        } else if let Some(index) = self.locals.iter().rposition(|local| *local == name) {
            ExprKind::Local(index)
        } else if self.module.definitions.contains_key(name) {
            ExprKind::Call(self.callee(name), Vec::new())
        } else {
            ExprKind::Input(name.to_owned())
        })
    }

    fn repeat(&mut self) -> Parsed<Loop> {
        let (at, Rows { first, end, state, test, body }) = (self.at(), self.turns(None)?);
        let (state, start) = state.ok_or_else(|| at.error("a loop needs `with` and its state"))?;
        Ok(Loop { first, end, state, start, test, body })
    }

    fn table(&mut self) -> Parsed<Rows> {
        self.turns(Some("earlier"))
    }

    /// From the keyword of a loop or a table on. With a state, `extra` is one more local.
    fn turns(&mut self, extra: Option<&'static str>) -> Parsed<Rows> {
        self.next += 1;
        let mut names = vec![self.name()?];
        self.expect("in")?;
        let first = self.expression()?;
        self.expect("..")?;
        let (end, mut state) = (self.expression()?, None);
        if self.eat("with") {
            let pattern = self.pattern(&mut names)?;
            self.expect("=")?;
            state = Some((pattern, self.expression()?));
            names.extend(extra);
        }
        let outer = self.locals.len();
        self.locals.extend(names);
        let test = self.eat("while").then(|| self.expression()).transpose()?;
        let body = self.block()?;
        self.locals.truncate(outer);
        Ok(Rows { first, end, state, test, body })
    }

    fn conditional(&mut self) -> Parsed<Expr> {
        let at = self.at();
        self.deepen()?;
        self.expect("if")?;
        let (condition, then) = (self.expression()?, self.block()?);
        self.expect("else")?;
        let otherwise = if self.peek() == Token::Word("if") { self.conditional()? } else { self.block()? };
        Ok(Expr { at, kind: ExprKind::If(Box::new([condition, then, otherwise])) })
    }
}
