//! A parsed file of definitions, variations and effects, and the ways to get one.

use std::collections::HashMap;
use std::sync::{Arc, LazyLock};

use super::parser::{Parsed, Parser};
use super::resource::Equation;
use super::syntax::{Callee, Expr, FormulaError, Position};
use super::variation::{Dialect, Param, Variation};

static PRELUDE: LazyLock<Module> = LazyLock::new(|| {
    let text = include_str!("../../shaders/prelude.formula");
    Parser::new(text, Module::default(), false).and_then(Parser::prelude).expect("the prelude parses")
});

static VARIATION_PRELUDE: LazyLock<Module> = LazyLock::new(|| {
    Module::prelude_with(include_str!("../../shaders/variation_prelude.formula")).expect("the prelude parses")
});

/// Another name that flame XML may use for a variation.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Alias {
    /// If it holds only in one program's files.
    pub dialect: Option<Dialect>,
    pub alias: String,
    pub name: String,
}

/// A parsed formula file.
#[derive(Clone, Debug, Default)]
pub(crate) struct Module {
    pub(super) definitions: HashMap<String, Callee>,
    pub variations: Vec<Arc<Variation>>,
    pub aliases: Vec<Alias>,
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

    /// The same with the definitions that only variations have.
    pub fn parse_variations(source: &str) -> Result<Self, FormulaError> {
        VARIATION_PRELUDE.clone().extended(source)
    }

    /// Parses definitions for `use`, whose mistakes are reported where they are called.
    pub(super) fn parse_library(source: &str) -> Parsed<Self> {
        Parser::new(source, VARIATION_PRELUDE.clone(), false)?.prelude()
    }

    pub(super) fn parse_equation(text: &str, arguments: &[String], params: &[Param]) -> Parsed<Equation> {
        let body = Parser::new(text, VARIATION_PRELUDE.clone(), false)?.equation(arguments, params)?;
        Ok(Equation { text: text.to_owned(), arity: arguments.len(), body })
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
        if parser.defines_effect() {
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
