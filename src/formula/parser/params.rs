//! The parameters and resources that a variation or an effect declares.

use std::sync::Arc;

use super::{Parsed, Parser};
use crate::formula::lexer::Token;
use crate::formula::module::Module;
use crate::formula::resource::{Slot, SlotKind};
use crate::formula::syntax::Position;
use crate::formula::variation::{Dialect, Param};

enum Declaration<'a> {
    Number(Param),
    Resource(Slot),
    /// Its text can be read only when all of the parameters are known.
    Equation {
        name: String,
        called: Vec<String>,
        arguments: Vec<String>,
        at: Position,
        text: &'a str,
    },
}

impl<'a> Parser<'a> {
    pub(super) fn declare_params(&mut self) -> Parsed<()> {
        let at = self.at();
        let declarations = if self.eat("(") { self.list(Self::declaration)? } else { Vec::new() };
        for declaration in &declarations {
            if let Declaration::Number(param) = declaration {
                self.params.push(param.clone());
            }
        }
        for declaration in declarations {
            match declaration {
                Declaration::Number(_) => {}
                Declaration::Resource(slot) => self.slots.push(slot),
                Declaration::Equation { name, called, arguments, at, text } => {
                    let usual = Module::parse_equation(text, &arguments, &self.params);
                    let usual =
                        usual.map_err(|error| at.error(format!("in this equation, {}", error.cause)))?;
                    self.slots.push(Slot {
                        name,
                        called,
                        kind: SlotKind::Equation(arguments, Arc::new(usual)),
                    });
                }
            }
        }
        let names =
            self.params.iter().map(|param| &param.name).chain(self.slots.iter().map(|slot| &slot.name));
        let names = Vec::from_iter(names);
        match names.iter().enumerate().find(|(index, name)| names[..*index].contains(name)) {
            Some((_, name)) => Err(at.error(format!("two parameters are named `{name}`"))),
            None => Ok(()),
        }
    }

    fn declaration(&mut self) -> Parsed<Declaration<'a>> {
        let (at, name) = (self.at(), self.name()?.to_owned());
        self.expect("=")?;
        let kinds = [("image", SlotKind::Image), ("flame", SlotKind::Flame)];
        if name == Param::PRESENCE {
            Err(at.error(format!("the name `{name}` is taken")))
        } else if let Some((_, kind)) = kinds.into_iter().find(|(word, _)| self.eat(word)) {
            Ok(Declaration::Resource(Slot { name, kind, called: self.texts_after("called")? }))
        } else if self.eat("equation") {
            self.expect("(")?;
            let arguments = self.list(Self::name)?.into_iter().map(str::to_owned).collect();
            let (at, text) = (self.at(), self.text()?);
            Ok(Declaration::Equation { name, arguments, at, text, called: self.texts_after("called")? })
        } else {
            self.param(at, name).map(Declaration::Number)
        }
    }

    pub(super) fn texts_after(&mut self, word: &str) -> Parsed<Vec<String>> {
        let mut names = Vec::new();
        if self.eat(word) {
            while names.is_empty() || matches!(self.peek(), Token::Text(_)) {
                names.push(self.text()?.to_owned());
            }
        }
        Ok(names)
    }

    fn param(&mut self, at: Position, name: String) -> Parsed<Param> {
        let default = self.signed_number()?;
        let defaults = if self.eat("(") { self.list(Self::other_default)? } else { Vec::new() };
        self.expect("in")?;
        let low = self.signed_number()?;
        self.expect("..")?;
        let range = low..=self.signed_number()?;
        if range.is_empty() || ![default, low, *range.end()].iter().all(|number| number.abs() <= 1e30) {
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
            called: self.texts_after("called")?,
        })
    }

    fn other_default(&mut self) -> Parsed<(Dialect, f64)> {
        let Some((_, dialect)) = Dialect::ALL.into_iter().find(|(name, _)| self.eat(name)) else {
            return self.expected("the name of a program");
        };
        self.expect("=")?;
        Ok((dialect, self.signed_number()?))
    }
}
