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
    Pair(Box<[Expr; 2]>),
    /// `.x` (0) or `.y` (1).
    Part(Box<Expr>, usize),
    /// The condition and the two branches.
    If(Box<[Expr; 3]>),
    /// The values of the block's `let`s, and its result.
    Block(Vec<Expr>, Box<Expr>),
    Call(Callee, Vec<Expr>),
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
    pub body: Expr,
}
