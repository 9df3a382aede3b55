//! The items of a file: definitions, aliases, variations and effects.

use std::sync::Arc;

use super::{Parsed, Parser};
use crate::formula::built_in;
use crate::formula::lexer::Token;
use crate::formula::module::{Alias, EffectDefinition};
use crate::formula::syntax::Function;
use crate::formula::variation::{Dialect, Stage, Variation};

impl Parser<'_> {
    pub(super) fn item(&mut self) -> Parsed<()> {
        if self.eat("let") {
            let (name, body) = (self.name()?, self.assigned()?);
            self.define(name, false, Function { arity: 0, in_prelude: self.in_prelude, body });
        } else if self.eat("alias") {
            self.alias()?;
        } else if self.eat("use") {
            let (at, name) = (self.at(), self.name()?);
            let library =
                built_in::library(name).ok_or_else(|| at.error(format!("there is no library `{name}`")))?;
            // What the file has defined so far stays as it is.
            for (name, callee) in &library.definitions {
                self.module.definitions.entry(name.clone()).or_insert_with(|| callee.clone());
            }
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

    fn alias(&mut self) -> Parsed<()> {
        let mut dialects = Dialect::ALL.into_iter();
        let dialect = dialects
            .find(|(name, _)| self.is_at_keyword(name, Token::Symbol("=")))
            .map(|(_, dialect)| dialect);
        self.next += usize::from(dialect.is_some());
        let alias = self.name()?.to_owned();
        self.expect("=")?;
        let (at, name) = (self.at(), self.name()?.to_owned());
        if self.module.variations.iter().all(|variation| variation.name != name) {
            return Err(at.error(format!("no variation `{name}` is defined above")));
        }
        self.module.aliases.push(Alias { dialect, alias, name });
        self.expect(";")
    }

    fn define(&mut self, name: &str, complex: bool, function: Function) {
        let mut callee = self.callee(name);
        *if complex { &mut callee.complex } else { &mut callee.general } = Some(Arc::new(function));
        self.module.definitions.insert(name.to_owned(), callee);
    }

    /// The comment above the next token.
    fn comment(&self) -> String {
        let above = self.lines[..self.at().line as usize - 1].iter().rev();
        let mut comment: Vec<&str> =
            above.map_while(|line| Some(line.trim().strip_prefix('#')?.trim())).collect();
        comment.reverse();
        comment.join(" ")
    }

    fn effect(&mut self) -> Parsed<()> {
        let description = self.comment();
        self.expect("effect")?;
        let (at, name) = (self.at(), self.name()?.to_owned());
        self.declare_params()?;
        if !self.slots.is_empty() {
            return Err(at.error("an effect's parameters must be numbers"));
        }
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
        let stages = [("pre", Stage::Pre), ("post", Stage::Post), ("last", Stage::Last)];
        let mut stages =
            Vec::from_iter(stages.into_iter().filter(|(word, _)| self.eat(word)).map(|(_, stage)| stage));
        stages.extend(stages.is_empty().then_some(Stage::Main));
        if !self.eat("variation") {
            return self.expected("`variation`, `fn` or `let`");
        }
        let name = self.name()?.to_owned();
        self.declare_params()?;
        let ignored = self.texts_after("ignores")?;
        let (adds, lingers) = (self.eat("adds"), self.eat("lingers"));
        let body = Arc::new(self.block_that_may_set(true)?);
        let params = std::mem::take(&mut self.params);
        let variation = Variation {
            base: name.clone(),
            name,
            description,
            stage: stages.remove(0),
            later_stages: stages,
            adds,
            params,
            slots: std::mem::take(&mut self.slots),
            ignored,
            needs: Arc::default(),
            body,
            source: self.source.clone(),
        };
        self.module.variations.push(Arc::new(variation.with_presence(lingers)));
        Ok(())
    }
}
