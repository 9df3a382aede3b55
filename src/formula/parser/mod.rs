//! Parses formulas. This file walks the tokens; the others read the items of a file, and expressions.

mod expressions;
mod items;
mod params;

use std::sync::Arc;

use super::lexer::{Token, tokens};
use super::module::Module;
use super::resource::Slot;
use super::syntax::{Callee, Expr, FormulaError, Position};
use super::variation::Param;

/// Keeps the recursion of the parser, and of whatever walks its trees, within the stack.
const MAX_DEPTH: usize = 200;
const MAX_BYTES: usize = 256 << 10;
/// In one function or variation, of each kind.
const MAX_NAMES: usize = 1000;

pub(super) struct Parser<'a> {
    source: Arc<str>,
    lines: Vec<&'a str>,
    tokens: Vec<(Token<'a>, Position)>,
    next: usize,
    module: Module,
    locals: Vec<&'a str>,
    /// The locals that are states, by their places.
    states: Vec<usize>,
    params: Vec<Param>,
    slots: Vec<Slot>,
    /// The parameters so far, where they need no declaration.
    undeclared: Option<Vec<String>>,
    depth: usize,
    in_prelude: bool,
}

pub(super) type Parsed<T> = Result<T, FormulaError>;

impl<'a> Parser<'a> {
    /// `paths` is as for [`tokens`].
    pub fn new(source: &'a str, module: Module, paths: bool) -> Parsed<Self> {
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
            states: vec![],
            params: vec![],
            slots: vec![],
            undeclared: None,
            depth: 0,
        })
    }

    pub fn items(mut self) -> Parsed<Module> {
        while self.peek() != Token::End {
            self.item()?;
        }
        Ok(self.module)
    }

    pub fn prelude(self) -> Parsed<Module> {
        Self { in_prelude: true, ..self }.items()
    }

    pub fn whole_block(mut self, locals: &[&'a str], params: &mut Vec<String>) -> Parsed<Expr> {
        self.locals = locals.to_vec();
        self.undeclared = Some(std::mem::take(params));
        let expression = self.rest_as_block()?;
        *params = self.undeclared.unwrap_or_default();
        Ok(expression)
    }

    pub fn equation(mut self, arguments: &'a [String], params: &[Param]) -> Parsed<Expr> {
        self.locals = arguments.iter().map(String::as_str).collect();
        self.params = params.to_vec();
        self.rest_as_block()
    }

    fn rest_as_block(&mut self) -> Parsed<Expr> {
        let expression = self.inside_of_block(self.at(), false)?;
        if self.peek() == Token::End {
            Ok(expression)
        } else {
            self.expected("an operator or the end of the formula")
        }
    }

    pub fn defines_effect(&self) -> bool {
        self.tokens.windows(2).any(|pair| matches!(pair, [(Token::Word("effect"), _), (Token::Word(_), _)]))
    }

    /// Whether `word` comes next as a keyword: before a name and then `follower`. Elsewhere it is an ordinary name.
    fn is_at_keyword(&self, word: &str, follower: Token) -> bool {
        matches!(self.tokens[self.next..], [(Token::Word(first), _), (Token::Word(_), _), (third, _), ..] if first == word && third == follower)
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

    fn text(&mut self) -> Parsed<&'a str> {
        let Token::Text(text) = self.peek() else { return self.expected("a text in quotation marks") };
        self.next += 1;
        Ok(text)
    }

    /// The items after an opening round bracket, and the closing one.
    fn list<T>(&mut self, item: fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        self.list_until(")", MAX_NAMES, item)
    }

    fn list_until<T>(&mut self, end: &str, most: usize, item: fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(end) {
            if items.len() == most {
                return Err(self.at().error("the list is too long"));
            }
            items.push(item(self)?);
            if !self.eat(",") {
                self.expect(end)?;
                break;
            }
        }
        Ok(items)
    }

    fn callee(&self, name: &str) -> Callee {
        let defined = self.module.definitions.get(name).cloned();
        defined.unwrap_or_else(|| Callee { name: name.to_owned(), ..Callee::default() })
    }

    fn deepen(&mut self) -> Parsed<()> {
        self.depth += 1;
        if self.depth > MAX_DEPTH { Err(self.at().error("the formula is nested too deeply")) } else { Ok(()) }
    }
}
