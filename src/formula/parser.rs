//! Parses a file of definitions and variations.

use std::collections::HashMap;
use std::sync::{Arc, LazyLock};

use super::lexer::{Token, tokens};
use super::syntax::{Callee, Expr, ExprKind, FormulaError, Function, Position};
use super::variation::{Param, Stage, Variation};

/// Keeps the recursion of the parser, and of whatever walks its trees, within the stack.
const MAX_DEPTH: usize = 200;

/// Binary operators, loosest first. `^` binds tighter than a leading minus and is parsed apart.
const PRECEDENCE: [&[&str]; 5] =
    [&["or"], &["and"], &["<", "<=", ">", ">=", "==", "!="], &["+", "-"], &["*", "/"]];

static PRELUDE: LazyLock<Module> = LazyLock::new(|| {
    Module::default().extended(include_str!("../../shaders/prelude.formula")).expect("the prelude parses")
});

/// A parsed formula file.
#[derive(Clone, Debug, Default)]
pub(crate) struct Module {
    pub(super) definitions: HashMap<String, Callee>,
    pub variations: Vec<Arc<Variation>>,
}

impl Module {
    /// Parses `source`, which may use all that the prelude defines.
    pub fn parse(source: &str) -> Result<Self, FormulaError> {
        PRELUDE.clone().extended(source)
    }

    fn extended(self, source: &str) -> Result<Self, FormulaError> {
        let tokens = tokens(source)?;
        let mut parser = Parser {
            source: source.into(),
            tokens,
            next: 0,
            module: self,
            locals: vec![],
            params: vec![],
            depth: 0,
        };
        while parser.peek() != Token::End {
            parser.item()?;
        }
        Ok(parser.module)
    }
}

struct Parser<'a> {
    source: Arc<str>,
    tokens: Vec<(Token<'a>, Position)>,
    next: usize,
    module: Module,
    locals: Vec<&'a str>,
    params: Vec<Param>,
    depth: usize,
}

type Parsed<T> = Result<T, FormulaError>;

impl<'a> Parser<'a> {
    fn peek(&self) -> Token<'a> {
        self.tokens[self.next].0
    }

    fn at(&self) -> Position {
        self.tokens[self.next].1
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = matches!(self.peek(), Token::Word(next) | Token::Symbol(next) if next == text);
        self.next += usize::from(found);
        found
    }

    fn expected<T>(&self, what: &str) -> Parsed<T> {
        Err(self.at().error(format!("expected {what}, found {}", self.peek())))
    }

    fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.eat(text) { Ok(()) } else { self.expected(&format!("`{text}`")) }
    }

    fn name(&mut self) -> Parsed<&'a str> {
        let Token::Word(name) = self.peek() else { return self.expected("a name") };
        self.next += 1;
        Ok(name)
    }

    fn signed_number(&mut self) -> Parsed<f64> {
        let sign = if self.eat("-") { -1.0 } else { 1.0 };
        let Token::Number(value) = self.peek() else { return self.expected("a number") };
        self.next += 1;
        Ok(sign * value)
    }

    /// The items after an opening bracket, and the closing one.
    fn list<T>(&mut self, item: fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(")") {
            items.push(item(self)?);
            if !self.eat(",") {
                self.expect(")")?;
                break;
            }
        }
        Ok(items)
    }

    fn item(&mut self) -> Parsed<()> {
        if self.eat("let") {
            let (name, body) = self.binding()?;
            self.define(name, false, Function { arity: 0, body });
        } else if self.eat("fn") {
            let complex = self.eat("complex");
            let name = self.name()?;
            self.expect("(")?;
            self.locals = self.list(Self::name)?;
            let body = self.block()?;
            let arity = std::mem::take(&mut self.locals).len();
            self.define(name, complex, Function { arity, body });
        } else {
            self.variation()?;
        }
        Ok(())
    }

    fn define(&mut self, name: &str, complex: bool, function: Function) {
        let mut callee = self.callee(name);
        *if complex { &mut callee.complex } else { &mut callee.general } = Some(Arc::new(function));
        self.module.definitions.insert(name.to_owned(), callee);
    }

    fn callee(&self, name: &str) -> Callee {
        let defined = self.module.definitions.get(name).cloned();
        defined.unwrap_or_else(|| Callee { name: name.to_owned(), ..Callee::default() })
    }

    fn variation(&mut self) -> Parsed<()> {
        let stage = if self.eat("pre") { Stage::Pre } else { Stage::Main };
        if !self.eat("variation") {
            return self.expected("`variation`, `fn` or `let`");
        }
        let name = self.name()?.to_owned();
        if self.eat("(") {
            self.params = self.list(Self::param)?;
        }
        let body = self.block()?;
        let params = std::mem::take(&mut self.params);
        self.module.variations.push(Arc::new(Variation {
            name,
            stage,
            params,
            body,
            source: self.source.clone(),
        }));
        Ok(())
    }

    fn param(&mut self) -> Parsed<Param> {
        let name = self.name()?.to_owned();
        self.expect("=")?;
        let default = self.signed_number()?;
        self.expect("in")?;
        let low = self.signed_number()?;
        self.expect("..")?;
        let range = low..=self.signed_number()?;
        Ok(Param { name, default, range, whole: self.eat("whole"), fades: self.eat("fades") })
    }

    /// What follows `let`.
    fn binding(&mut self) -> Parsed<(&'a str, Expr)> {
        let name = self.name()?;
        self.expect("=")?;
        let value = self.expression()?;
        self.expect(";")?;
        Ok((name, value))
    }

    fn block(&mut self) -> Parsed<Expr> {
        let at = self.at();
        self.expect("{")?;
        let outer = self.locals.len();
        let mut values = Vec::new();
        while self.eat("let") {
            let (name, value) = self.binding()?;
            self.locals.push(name);
            values.push(value);
        }
        let result = self.expression()?;
        self.expect("}")?;
        self.locals.truncate(outer);
        Ok(Expr { at, kind: ExprKind::Block(values, Box::new(result)) })
    }

    fn deepen(&mut self) -> Parsed<()> {
        self.depth += 1;
        if self.depth > MAX_DEPTH { Err(self.at().error("the formula is nested too deeply")) } else { Ok(()) }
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
        if self.eat(".") {
            let Some(part) = ["x", "y"].iter().position(|part| self.eat(part)) else {
                return self.expected("`x` or `y`");
            };
            base = Expr { at, kind: ExprKind::Part(Box::new(base), part) };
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
            Token::Word(_) => self.named()?,
            _ if self.eat("$") => {
                let name = self.name()?;
                let index = self.params.iter().position(|param| param.name == name);
                ExprKind::Param(index.ok_or_else(|| at.error(format!("no parameter is named `{name}`")))?)
            }
            _ if self.eat("(") => {
                let first = self.expression()?;
                let kind = match self.eat(",") {
                    true => ExprKind::Pair(Box::new([first, self.expression()?])),
                    false => first.kind,
                };
                self.expect(")")?;
                kind
            }
            _ => return self.expected("a value"),
        };
        Ok(Expr { at, kind })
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
