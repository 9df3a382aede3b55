//! Typed reading of a YAML tree, which keeps the path to each value for its errors.

use std::fmt::Display;

use super::value::{Map, Value};
use crate::formats::problem::{excerpt, not_a_number, suggest};
use crate::scene::{Limits, Named};

#[derive(Clone, Debug)]
pub(super) enum PathPart {
    Field(String),
    Item(usize),
}

/// A problem whose line is yet to be found.
#[derive(Debug)]
pub(in crate::formats) struct Fault {
    pub(super) path: Vec<PathPart>,
    pub cause: String,
}

pub(in crate::formats) type Read<T> = Result<T, Fault>;

#[derive(Clone)]
pub(in crate::formats) struct Node<'a> {
    pub value: &'a Value,
    path: Vec<PathPart>,
}

impl<'a> Node<'a> {
    pub fn root(value: &'a Value) -> Self {
        Self { value, path: Vec::new() }
    }

    /// Another value that stands in this one's place.
    pub fn replaced<'b>(&self, value: &'b Value) -> Node<'b> {
        Node { value, path: self.path.clone() }
    }

    fn child(&self, step: PathPart, value: &'a Value) -> Self {
        Self { value, path: [&self.path[..], &[step]].concat() }
    }

    /// The name of the field that it is, or is in.
    pub fn name(&self) -> &str {
        let mut names = self
            .path
            .iter()
            .filter_map(|step| if let PathPart::Field(name) = step { Some(name) } else { None });
        names.next_back().map_or("the file", |name| name)
    }

    pub fn fault(&self, cause: impl ToString) -> Fault {
        Fault { path: self.path.clone(), cause: cause.to_string() }
    }

    /// `complaint` goes on from the field's name: "must be …".
    pub fn invalid(&self, complaint: impl Display) -> Fault {
        self.fault(format!("`{}` {complaint}", self.name()))
    }

    pub fn expected(&self, what: &str) -> Fault {
        self.invalid(match self.value {
            Value::Nothing => format!("must be {what}, and is empty (a `#` outside quotes starts a comment)"),
            Value::Number(number) => format!("must be {what}, not {number}"),
            Value::Text(text) => format!("must be {what}, not `{}`", excerpt(text)),
            Value::List(items) => format!("must be {what}, not a list of {}", items.len()),
            Value::Map(_) => format!("must be {what}, not a map"),
        })
    }

    pub fn number(&self, limits: Limits) -> Read<f64> {
        let number = match self.value {
            Value::Number(number) => *number,
            Value::Text(text) => text.trim().parse().map_err(|_| self.invalid(not_a_number(text)))?,
            _ => return Err(self.expected("a number")),
        };
        limits.check(number).map_err(|complaint| self.invalid(complaint))
    }

    pub fn whole(&self, limits: Limits) -> Read<i64> {
        limits.check_whole(self.number(limits)?).map_err(|complaint| self.invalid(complaint))
    }

    pub fn numbers<const N: usize>(&self, limits: Limits) -> Read<[f64; N]> {
        let wrong = || self.expected(&format!("a list of {N} numbers"));
        let numbers: Vec<f64> =
            self.items().map_err(|_| wrong())?.iter().map(|item| item.number(limits)).collect::<Read<_>>()?;
        numbers.try_into().map_err(|_| wrong())
    }

    pub fn text(&self) -> Read<String> {
        match self.value {
            Value::Text(text) => Ok(text.clone()),
            Value::Number(number) => Ok(number.to_string()),
            _ => Err(self.expected("text")),
        }
    }

    pub fn truth(&self) -> Read<bool> {
        self.text()?.parse().map_err(|_| self.expected("`true` or `false`"))
    }

    pub fn choice<T: Named>(&self) -> Read<T> {
        let name = self.text()?;
        let hint = || suggest(&name, T::names());
        // Fields and formulas join words with `_`, as in `low_mid`, so a value may too.
        T::named(&name)
            .or_else(|| T::named(&name.replace('_', "-")))
            .ok_or_else(|| self.invalid(format!("cannot be `{}`{}", excerpt(&name), hint())))
    }

    pub fn items(&self) -> Read<Vec<Self>> {
        let Value::List(items) = self.value else { return Err(self.expected("a list")) };
        Ok(items.iter().enumerate().map(|(index, item)| self.child(PathPart::Item(index), item)).collect())
    }

    pub fn map(&self) -> Read<&'a Map> {
        if let Value::Map(map) = self.value {
            Ok(map)
        } else {
            Err(self.expected("a map of names to values"))
        }
    }

    /// The entries of a map whose names are the user's.
    pub fn entries(&self) -> Read<Vec<Self>> {
        Ok(self
            .map()?
            .0
            .iter()
            .map(|(name, value)| self.child(PathPart::Field(name.clone()), value))
            .collect())
    }

    /// The entries of a map whose names are ours.
    pub fn fields(&self) -> Read<Fields<'a>> {
        Ok(Fields { unread: self.entries()?, known: Vec::new() })
    }
}

/// Hands out a map's fields by name, and knows which were never asked for.
#[derive(Default)]
pub(in crate::formats) struct Fields<'a> {
    unread: Vec<Node<'a>>,
    known: Vec<&'static str>,
}

impl<'a> Fields<'a> {
    pub fn take(&mut self, name: &'static str) -> Option<Node<'a>> {
        self.known.push(name);
        self.unread.iter().position(|node| node.name() == name).map(|index| self.unread.remove(index))
    }

    /// Overwrites `slot` if the field is there.
    pub fn read<T>(
        &mut self,
        name: &'static str,
        slot: &mut T,
        read: impl FnOnce(&Node<'a>) -> Read<T>,
    ) -> Read<()> {
        if let Some(node) = self.take(name) {
            *slot = read(&node)?;
        }
        Ok(())
    }

    /// The fields of a map inside this one. There are none if it is missing.
    pub fn group(&mut self, name: &'static str) -> Read<Self> {
        self.take(name).map_or(Ok(Self::default()), |node| node.fields())
    }

    /// The fields that were not asked for, and the names that were.
    pub fn rest(self) -> (Vec<Node<'a>>, Vec<&'static str>) {
        (self.unread, self.known)
    }

    /// Fails at a field that was not asked for.
    pub fn finish(self) -> Read<()> {
        self.unread.first().map_or(Ok(()), |node| Err(node.unknown(self.known)))
    }
}

impl Node<'_> {
    pub fn unknown<S: AsRef<str>>(&self, known: impl IntoIterator<Item = S>) -> Fault {
        let name = self.name();
        // In `{x: 1,5}` the digits after a decimal comma become a field of their own.
        if *self.value == Value::Nothing && name.bytes().all(|byte| byte.is_ascii_digit()) {
            return self.fault(format!("`,{name}` looks like a decimal comma where a point belongs"));
        }
        if *self.value == Value::Nothing && name.contains(')') {
            return self.fault(format!(
                "`, {}` looks like part of a formula; between braces, one with a comma needs quotes",
                excerpt(name)
            ));
        }
        self.fault(format!("there is no `{}` here{}", excerpt(name), suggest(name, known)))
    }
}
