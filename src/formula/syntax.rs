//! The syntax tree of a formula, and errors that point into its text.

use std::sync::Arc;

/// A place in a formula's text, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Position {
    pub line: u32,
    pub column: u32,
}

impl Position {
    pub const START: Self = Self { line: 1, column: 1 };

    pub fn error(self, cause: impl Into<String>) -> FormulaError {
        FormulaError { at: self, cause: cause.into() }
    }
}

/// A mistake in a formula.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("line {}, column {}: {cause}", at.line, at.column)]
pub(crate) struct FormulaError {
    pub at: Position,
    pub cause: String,
}

#[derive(Debug)]
pub(crate) struct Expr {
    pub at: Position,
    pub kind: ExprKind,
}

/// Locals, parameters and functions are resolved by the parser, so a tree needs no symbol table.
#[derive(Debug)]
pub(crate) enum ExprKind {
    Number(f64),
    /// A `let` or an argument, by its place among the locals of the enclosing function.
    Local(usize),
    /// A parameter of the enclosing variation.
    Param(usize),
    /// A value that whoever lowers the formula supplies, such as `x`.
    Input(String),
    Tuple(Vec<Expr>),
    /// `.x`, `.y`, `.z` or `.xy`, by their places in the tuple.
    Parts(Box<Expr>, &'static [usize]),
    /// The condition and the two branches.
    If(Box<[Expr; 3]>),
    Block(Vec<Statement>, Box<Expr>),
    Loop(Box<Loop>),
    Call(Callee, Vec<Expr>),
    /// A resource of the enclosing variation, and the arguments if it is called.
    Resource(usize, Option<Vec<Expr>>),
    List(Vec<Expr>),
    Table(Box<Rows>),
    /// A list or table, and the number of a row.
    Index(Box<[Expr; 2]>),
}

impl Expr {
    /// Its value, if it is written as a number.
    pub fn literal(&self) -> Option<f64> {
        match &self.kind {
            ExprKind::Number(value) => Some(*value),
            ExprKind::Call(callee, operands) if callee.name == "-" && operands.len() == 1 => {
                operands[0].literal().map(|value| -value)
            }
            _ => None,
        }
    }

    fn has_statement(&self, wanted: fn(&Statement) -> bool) -> bool {
        matches!(&self.kind, ExprKind::Block(statements, _) if statements.iter().any(wanted))
    }

    /// Whether it changes more of a point than its place.
    pub fn sets_anything(&self) -> bool {
        self.has_statement(|statement| matches!(statement, Statement::Set(..)))
    }

    pub fn sets_mods(&self) -> bool {
        self.has_statement(|statement| matches!(statement, Statement::Set(Output::Mods, _)))
    }

    pub fn has_state(&self) -> bool {
        self.has_statement(|statement| matches!(statement, Statement::State(_)))
    }
}

#[derive(Debug)]
pub(crate) enum Statement {
    Let(Pattern, Expr),
    Set(Output, Expr),
    /// The next local is what the walker has kept, or at first this.
    State(Expr),
    /// What the walker keeps in place of a state, which is given by its place among the variation's states.
    SetState(usize, Expr),
}

/// Each name in it is the next local.
#[derive(Debug)]
pub(crate) enum Pattern {
    Name,
    Tuple(Vec<Pattern>),
}

/// What a variation may change beside its result.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Output {
    Color,
    Rgb,
    Hidden,
    Point,
    Mods,
    Field,
    Gain,
}

/// A table has a row for each turn of its loop. If that has a state, `earlier` is a local after the state's names.
#[derive(Debug)]
pub(crate) struct Rows {
    pub first: Expr,
    pub end: Expr,
    pub state: Option<(Pattern, Expr)>,
    pub test: Option<Expr>,
    pub body: Expr,
}

/// The counter and then the state's names are locals of the test and the body.
#[derive(Debug)]
pub(crate) struct Loop {
    pub first: Expr,
    pub end: Expr,
    pub state: Pattern,
    pub start: Expr,
    pub test: Option<Expr>,
    pub body: Expr,
}

/// A function or operator. With no definition that fits the arguments, it is built in.
#[derive(Clone, Debug, Default)]
pub(crate) struct Callee {
    pub name: String,
    pub general: Option<Arc<Function>>,
    /// Preferred when an argument is complex.
    pub complex: Option<Arc<Function>>,
}

#[derive(Debug)]
pub(crate) struct Function {
    pub arity: usize,
    /// Its positions are then in no text of the user's.
    pub in_prelude: bool,
    pub body: Expr,
}
