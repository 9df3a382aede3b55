//! Parses a file of definitions and variations.

use std::collections::HashMap;
use std::sync::{Arc, LazyLock};

use super::lexer::{Token, tokens};
use super::syntax::{
    Callee, Expr, ExprKind, FormulaError, Function, Loop, Output, Pattern, Position, Statement,
};
use super::variation::{Dialect, Param, Stage, Variation};

/// Keeps the recursion of the parser, and of whatever walks its trees, within the stack.
const MAX_DEPTH: usize = 200;
const MAX_BYTES: usize = 256 << 10;
/// In one function or variation, of each kind.
const MAX_NAMES: usize = 1000;

/// Binary operators, loosest first. `^` binds tighter than a leading minus and is parsed apart.
const PRECEDENCE: [&[&str]; 5] =
    [&["or"], &["and"], &["<", "<=", ">", ">=", "==", "!="], &["+", "-"], &["*", "/"]];

static PRELUDE: LazyLock<Module> = LazyLock::new(|| {
    let text = include_str!("../../shaders/prelude.formula");
    Parser::new(text, Module::default(), false).and_then(Parser::prelude).expect("the prelude parses")
});

/// A parsed formula file.
#[derive(Clone, Debug, Default)]
pub(crate) struct Module {
    pub(super) definitions: HashMap<String, Callee>,
    pub variations: Vec<Arc<Variation>>,
    /// Other names, each with that of its variation.
    pub aliases: Vec<(String, String)>,
    pub(super) allows_effects: bool,
    pub(super) effects: Vec<EffectDefinition>,
}

#[derive(Clone, Debug)]
pub(super) struct EffectDefinition {
    pub name: String,
    pub description: String,
    pub params: Vec<Param>,
    pub body: Arc<Expr>,
}

impl Module {
    /// Parses `source`, which may use all that the prelude defines.
    pub fn parse(source: &str) -> Result<Self, FormulaError> {
        PRELUDE.clone().extended(source)
    }

    /// Parses the inside of a block that starts with these locals. Its parameters are added to `params`.
    pub(super) fn parse_expression(source: &str, locals: &[&str], params: &mut Vec<String>) -> Parsed<Expr> {
        Parser::new(source, PRELUDE.clone(), false)?.whole_block(locals, params)
    }

    /// The same where parameters are named by their paths.
    pub(super) fn parse_with_paths(source: &str, paths: &mut Vec<String>) -> Parsed<Expr> {
        Parser::new(source, PRELUDE.clone(), true)?.whole_block(&[], paths)
    }

    /// The prelude with more definitions, whose mistakes are reported where they are called.
    pub(super) fn prelude_with(source: &str) -> Parsed<Self> {
        Parser::new(source, PRELUDE.clone(), false)?.prelude()
    }

    /// Parses definitions among which is one effect, or else the inside of an effect's block.
    pub(super) fn parse_effect(self, source: &str) -> Parsed<EffectDefinition> {
        let parser = Parser::new(source, self, false)?;
        let is_definition =
            |pair: &[(Token, _)]| matches!(pair, [(Token::Word("effect"), _), (Token::Word(_), _)]);
        if parser.tokens.windows(2).any(is_definition) {
            let only = <[_; 1]>::try_from(parser.items()?.effects);
            return only
                .map(|[only]| only)
                .map_err(|_| Position::START.error("it must define exactly one effect"));
        }
        let mut names = Vec::new();
        let body = Arc::new(parser.whole_block(&[], &mut names)?);
        let params = names.iter().map(|name| Param::undeclared(name)).collect();
        Ok(EffectDefinition { name: "formula".to_owned(), description: String::new(), params, body })
    }

    pub(super) fn extended(self, source: &str) -> Parsed<Self> {
        Parser::new(source, self, false)?.items()
    }
}

struct Parser<'a> {
    source: Arc<str>,
    lines: Vec<&'a str>,
    tokens: Vec<(Token<'a>, Position)>,
    next: usize,
    module: Module,
    locals: Vec<&'a str>,
    params: Vec<Param>,
    /// The parameters so far, where they need no declaration.
    undeclared: Option<Vec<String>>,
    depth: usize,
    in_prelude: bool,
}

type Parsed<T> = Result<T, FormulaError>;

impl<'a> Parser<'a> {
    /// `paths` is as for [`tokens`].
    fn new(source: &'a str, module: Module, paths: bool) -> Parsed<Self> {
        if source.len() > MAX_BYTES {
            return Err(Position::START.error(format!("a text of formulas may have {} KiB", MAX_BYTES >> 10)));
        }
        Ok(Self {
            source: source.into(),
            lines: source.lines().collect(),
            tokens: tokens(source, paths)?,
            next: 0,
            in_prelude: false,
            module,
            locals: vec![],
            params: vec![],
            undeclared: None,
            depth: 0,
        })
    }

    fn items(mut self) -> Parsed<Module> {
        while self.peek() != Token::End {
            self.item()?;
        }
        Ok(self.module)
    }

    fn prelude(self) -> Parsed<Module> {
        Self { in_prelude: true, ..self }.items()
    }

    fn whole_block(mut self, locals: &[&'a str], params: &mut Vec<String>) -> Parsed<Expr> {
        self.locals = locals.to_vec();
        self.undeclared = Some(std::mem::take(params));
        let expression = self.inside_of_block(self.at(), false)?;
        if self.peek() != Token::End {
            return self.expected("an operator or the end of the formula");
        }
        *params = self.undeclared.unwrap_or_default();
        Ok(expression)
    }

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
            if items.len() == MAX_NAMES {
                return Err(self.at().error("the list is too long"));
            }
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
            let (name, body) = (self.name()?, self.assigned()?);
            self.define(name, false, Function { arity: 0, in_prelude: self.in_prelude, body });
        } else if self.eat("alias") {
            let alias = self.name()?.to_owned();
            self.expect("=")?;
            let (at, name) = (self.at(), self.name()?);
            if self.module.variations.iter().all(|variation| variation.name != name) {
                return Err(at.error(format!("no variation `{name}` is defined above")));
            }
            self.module.aliases.push((alias, name.to_owned()));
            self.expect(";")?;
        } else if self.eat("fn") {
            let complex = self.eat("complex");
            let name = self.name()?;
            self.expect("(")?;
            self.locals = self.list(Self::name)?;
            let body = self.block()?;
            let arity = std::mem::take(&mut self.locals).len();
            self.define(name, complex, Function { arity, in_prelude: self.in_prelude, body });
        } else if self.peek() == Token::Word("effect") && self.module.allows_effects {
            self.effect()?;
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

    /// The comment above the next token.
    fn comment(&self) -> String {
        let above = self.lines[..self.at().line as usize - 1].iter().rev();
        let mut comment: Vec<&str> =
            above.map_while(|line| Some(line.trim().strip_prefix('#')?.trim())).collect();
        comment.reverse();
        comment.join(" ")
    }

    fn declare_params(&mut self) -> Parsed<()> {
        let at = self.at();
        if self.eat("(") {
            self.params = self.list(Self::param)?;
        }
        let is_twice =
            |(index, param): &(usize, &Param)| self.params[..*index].iter().any(|own| own.name == param.name);
        match self.params.iter().enumerate().find(is_twice) {
            Some((_, param)) => Err(at.error(format!("two parameters are named `{}`", param.name))),
            None => Ok(()),
        }
    }

    fn effect(&mut self) -> Parsed<()> {
        let description = self.comment();
        self.expect("effect")?;
        let name = self.name()?.to_owned();
        self.declare_params()?;
        let body = Arc::new(self.block()?);
        self.module.effects.push(EffectDefinition {
            name,
            description,
            params: std::mem::take(&mut self.params),
            body,
        });
        Ok(())
    }

    fn variation(&mut self) -> Parsed<()> {
        let description = self.comment();
        let stage = [("pre", Stage::Pre), ("post", Stage::Post)].into_iter().find(|(word, _)| self.eat(word));
        if !self.eat("variation") {
            return self.expected("`variation`, `fn` or `let`");
        }
        let name = self.name()?.to_owned();
        self.declare_params()?;
        let (adds, lingers) = (self.eat("adds"), self.eat("lingers"));
        let body = Arc::new(self.block_that_may_set(true)?);
        let params = std::mem::take(&mut self.params);
        let variation = Variation {
            base: name.clone(),
            name,
            description,
            stage: stage.map_or(Stage::Main, |(_, stage)| stage),
            adds,
            params,
            body,
            source: self.source.clone(),
        };
        self.module.variations.push(Arc::new(variation.with_presence(lingers)));
        Ok(())
    }

    fn param(&mut self) -> Parsed<Param> {
        let (at, name) = (self.at(), self.name()?.to_owned());
        self.expect("=")?;
        let default = self.signed_number()?;
        let defaults = if self.eat("(") { self.list(Self::other_default)? } else { Vec::new() };
        self.expect("in")?;
        let low = self.signed_number()?;
        self.expect("..")?;
        let range = low..=self.signed_number()?;
        if name == Param::PRESENCE {
            return Err(at.error(format!("the name `{name}` is taken")));
        } else if range.is_empty() || ![default, low, *range.end()].iter().all(|number| number.abs() <= 1e30)
        {
            return Err(
                at.error(format!("the range of `{name}` must run upward, and its numbers stay within 1e30"))
            );
        }
        let mut limits = Param::undeclared(&name).limits;
        if self.eat("within") {
            let least = self.signed_number()?;
            self.expect("..")?;
            limits = least..=self.signed_number()?;
        }
        if !limits.contains(&default) {
            return Err(at.error(format!("the default of `{name}` must be within its limits")));
        }
        let angle = self.eat("angle");
        let (whole, choice) = (self.eat("whole"), self.eat("choice"));
        Ok(Param {
            name,
            default,
            defaults,
            range,
            limits,
            angle,
            whole: whole || choice,
            choice,
            fades: self.eat("fades"),
        })
    }

    fn other_default(&mut self) -> Parsed<(Dialect, f64)> {
        let Some((_, dialect)) = Dialect::ALL.into_iter().find(|(name, _)| self.eat(name)) else {
            return self.expected("the name of a program");
        };
        self.expect("=")?;
        Ok((dialect, self.signed_number()?))
    }

    /// `= value;`
    fn assigned(&mut self) -> Parsed<Expr> {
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

    fn block(&mut self) -> Parsed<Expr> {
        self.block_that_may_set(false)
    }

    fn block_that_may_set(&mut self, may_set: bool) -> Parsed<Expr> {
        let at = self.at();
        self.expect("{")?;
        let inside = self.inside_of_block(at, may_set)?;
        self.expect("}").map(|()| inside)
    }

    fn inside_of_block(&mut self, at: Position, may_set: bool) -> Parsed<Expr> {
        let outer = self.locals.len();
        let mut statements = Vec::new();
        loop {
            let at = self.at();
            if self.eat("let") {
                let mut names = Vec::new();
                statements.push(Statement::Let(self.pattern(&mut names)?, self.assigned()?));
                self.locals.extend(names);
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
        Ok(Expr { at, kind: ExprKind::Block(statements, Box::new(result)) })
    }

    fn set(&mut self) -> Parsed<Statement> {
        let outputs = [
            ("color", Output::Color),
            ("rgb", Output::Rgb),
            ("hidden", Output::Hidden),
            ("point", Output::Point),
        ];
        let Some((_, output)) = outputs.into_iter().find(|(name, _)| self.eat(name)) else {
            return self.expected("`color`, `rgb`, `hidden` or `point`");
        };
        let value = self.assigned()?;
        let packs = matches!(output, Output::Rgb);
        Ok(Statement::Set(output, if packs { self.call(value.at, "packed_rgb", vec![value]) } else { value }))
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
        while self.eat(".") {
            let parts: [(&str, &[usize]); 4] = [("x", &[0]), ("y", &[1]), ("z", &[2]), ("xy", &[0, 1])];
            let Some((_, parts)) = parts.into_iter().find(|(name, _)| self.eat(name)) else {
                return self.expected("`x`, `y`, `z` or `xy`");
            };
            self.deepen()?;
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
            Token::Word(_) => self.named()?,
            _ if self.eat("$") => {
                let name = self.name()?;
                let index = self.param_index(name);
                ExprKind::Param(index.ok_or_else(|| at.error(format!("no parameter is named `{name}`")))?)
            }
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
        self.expect("for")?;
        let mut names = vec![self.name()?];
        self.expect("in")?;
        let first = self.expression()?;
        self.expect("..")?;
        let end = self.expression()?;
        self.expect("with")?;
        let state = self.pattern(&mut names)?;
        self.expect("=")?;
        let (start, outer) = (self.expression()?, self.locals.len());
        self.locals.extend(names);
        let test = self.eat("while").then(|| self.expression()).transpose()?;
        let body = self.block()?;
        self.locals.truncate(outer);
        Ok(Loop { first, end, state, start, test, body })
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
