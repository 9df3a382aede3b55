//! Parses YAML. This is the only file that names the parser.

use std::cell::Cell;
use std::collections::HashSet;
use std::fmt;

use serde::de::{self, DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};

use super::node::{Fault, PathPart};
use super::value::{Map, Value};
use crate::formats::problem::Problem;

const MAX_BYTES: usize = 32 << 20;
/// The parser takes time in proportion to the square of this.
const MAX_BRACKETS: usize = 128;
/// The parser holds a hundred bytes for each value, and for each end of a list or a map.
const MAX_EVENTS: usize = 4_000_000;
const MAX_ENTRIES: usize = 5000;
/// What aliases may add to the values and letters that the text has itself.
const ALIAS_ALLOWANCE: usize = 500_000;

/// Refuses what the parser would spend too long on.
pub(in crate::formats) fn check_size(text: &str) -> Result<(), Problem> {
    if text.len() > MAX_BYTES {
        return Err(Problem::new(format!("a project may have {} MiB", MAX_BYTES >> 20)));
    }
    let events = |pair: &[u8]| match pair {
        [b',', _] => 1,
        [b'[' | b'{' | b':', _] | [b'-' | b'?', b' ' | b'\n'] => 2,
        _ => 0,
    };
    if text.as_bytes().windows(2).map(events).sum::<usize>() > MAX_EVENTS {
        return Err(Problem::new(format!("a project may have about {} values", MAX_EVENTS / 2)));
    }
    let mut depth = 0_usize;
    for (row, line) in text.lines().zip(1..) {
        let (mut quote, mut escaped, mut before) = (None, false, b' ');
        for byte in row.bytes() {
            match (quote, byte) {
                (Some(b'"'), b'\\') => escaped = !escaped,
                (Some(open), _) => (quote, escaped) = (Some(open).filter(|_| byte != open || escaped), false),
                (None, b'"' | b'\'') if b" [{,".contains(&before) => quote = Some(byte),
                (None, b'#') if before == b' ' => break,
                (None, b'[' | b'{') => depth += 1,
                (None, b']' | b'}') => depth = depth.saturating_sub(1),
                _ => {}
            }
            before = byte;
            if depth > MAX_BRACKETS {
                return Err(Problem::at(line, format!("brackets are nested more than {MAX_BRACKETS} deep")));
            }
        }
    }
    Ok(())
}

pub(in crate::formats) fn parse(text: &str) -> Result<Value, Problem> {
    check_size(text)?;
    let allowance = Cell::new(2 * text.len() + ALIAS_ALLOWANCE);
    Build { allowance: &allowance, in_camera: false }
        .deserialize(serde_yaml::Deserializer::from_str(text))
        .map_err(|error| {
            let line = error.location().map(|location| location.line());
            // The parser's own words for these do not say what to look for, and they cannot be seen.
            let up_to_error = || text.lines().zip(1..=line.unwrap_or(0));
            let tab = up_to_error().filter(|(row, _)| row.trim_start_matches(' ').starts_with('\t')).last();
            let hard_space = up_to_error().find(|(row, _)| {
                row.contains(":\u{a0}") || row.trim_start_matches(' ').starts_with('\u{a0}')
            });
            match (tab.filter(|&(_, number)| Some(number) == line), hard_space) {
                (Some((_, number)), _) => {
                    Problem::at(number, "this line is indented with a tab, and YAML takes only spaces")
                }
                (_, Some((_, number))) => {
                    Problem::at(number, "this line has a no-break space where YAML needs a plain one")
                }
                _ => Problem { line, cause: format!("this is not valid YAML: {error}") },
            }
        })
}

impl Fault {
    /// Finds the line in `text` of the value at fault, or of the nearest one around it.
    pub fn locate(self, text: &str) -> Problem {
        // The parser keeps no positions in its values, but gives one to an error that is raised at a value.
        let line_of =
            |path| Seek(path).deserialize(serde_yaml::Deserializer::from_str(text)).err()?.location();
        let location = (0..=self.path.len()).rev().find_map(|depth| line_of(&self.path[..depth]));
        Problem { line: location.map(|location| location.line()), cause: self.cause }
    }
}

#[derive(Clone, Copy)]
struct Build<'a> {
    /// The values and letters that may still be built.
    allowance: &'a Cell<usize>,
    /// There x and y are kept as they are written, since a deep zoom needs more digits than a number holds.
    in_camera: bool,
}

impl Build<'_> {
    fn spend<E: de::Error>(self, amount: usize) -> Result<(), E> {
        let left = self
            .allowance
            .get()
            .checked_sub(amount)
            .ok_or_else(|| E::custom("its aliases expand to too much"))?;
        self.allowance.set(left);
        Ok(())
    }
}

impl<'de> DeserializeSeed<'de> for Build<'_> {
    type Value = Value;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Value, D::Error> {
        self.spend(1)?;
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Build<'_> {
    type Value = Value;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("a number, text, a list or a map")
    }

    fn visit_unit<E>(self) -> Result<Value, E> {
        Ok(Value::Nothing)
    }

    fn visit_none<E>(self) -> Result<Value, E> {
        Ok(Value::Nothing)
    }

    fn visit_bool<E>(self, truth: bool) -> Result<Value, E> {
        Ok(Value::Text(truth.to_string()))
    }

    fn visit_i64<E>(self, number: i64) -> Result<Value, E> {
        Ok(Value::Number(number as f64))
    }

    fn visit_u64<E>(self, number: u64) -> Result<Value, E> {
        Ok(Value::Number(number as f64))
    }

    fn visit_f64<E>(self, number: f64) -> Result<Value, E> {
        Ok(Value::Number(number))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Value, E> {
        self.spend(text.len()).map(|()| text.into())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Value, A::Error> {
        std::iter::from_fn(|| items.next_element_seed(self).transpose()).collect()
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Value, A::Error> {
        let (mut map, mut seen) = (Map::default(), HashSet::new());
        while let Some(name) = entries.next_key_seed(Name(|name: &str| seen.contains(name)))? {
            if map.0.len() == MAX_ENTRIES {
                return Err(de::Error::custom(format!(
                    "a map may have {MAX_ENTRIES} entries, and `{name}` is one more"
                )));
            }
            self.spend(name.len())?;
            let value = match name.as_str() {
                "x" | "y" if self.in_camera => {
                    self.visit_str::<A::Error>(&entries.next_value::<String>()?)?
                }
                _ => entries.next_value_seed(Self { in_camera: name == "camera", ..self })?,
            };
            map.push(&name, value);
            seen.insert(name);
        }
        Ok(map.into())
    }
}

/// Reads a map's key, and fails at it if the test says so.
struct Name<F>(F);

impl<'de, F: Fn(&str) -> bool> DeserializeSeed<'de> for Name<F> {
    type Value = String;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<String, D::Error> {
        deserializer.deserialize_str(self)
    }
}

impl<F: Fn(&str) -> bool> Visitor<'_> for Name<F> {
    type Value = String;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("a name")
    }

    fn visit_str<E: de::Error>(self, name: &str) -> Result<String, E> {
        if self.0(name) { Err(E::custom(format!("`{name}` is given twice"))) } else { Ok(name.to_owned()) }
    }
}

/// Walks down a path and fails at its end, or at a single value on the way.
struct Seek<'a>(&'a [PathPart]);

impl<'de> DeserializeSeed<'de> for Seek<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Seek<'_> {
    type Value = ();

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("nothing")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        let [PathPart::Item(wanted), rest @ ..] = self.0 else { return Err(de::Error::custom("here")) };
        for _ in 0..*wanted {
            items.next_element::<IgnoredAny>()?;
        }
        items.next_element_seed(Seek(rest))?;
        while items.next_element::<IgnoredAny>()?.is_some() {}
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<(), A::Error> {
        let [PathPart::Field(wanted), rest @ ..] = self.0 else { return Err(de::Error::custom("here")) };
        while let Some(name) = entries.next_key_seed(Name(|name: &str| rest.is_empty() && name == wanted))? {
            if name == *wanted {
                entries.next_value_seed(Seek(rest))?;
            } else {
                entries.next_value::<IgnoredAny>()?;
            }
        }
        Ok(())
    }
}
