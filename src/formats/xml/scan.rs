//! Finds elements in text that is only roughly XML.
//!
//! Editors write attribute names with spaces and brackets, and people paste flames between lines of prose, so
//! no XML parser takes these files. The text is cut where each wanted element starts and the pieces are read
//! alone, so that a broken one spoils no other. No entity is expanded but the standard ones.

use super::element::Element;
use crate::formats::problem::{Problem, excerpt};

/// A flame, its layers, their xforms and those's motions. What lies deeper is the flame's edit history.
const KEPT_DEPTH: usize = 4;
const MAX_DEPTH: usize = 1000;
/// JWildfire spends two on each point of a motion curve.
const MAX_ATTRIBUTES: usize = 200_000;
/// In one piece.
const MAX_ELEMENTS: usize = 100_000;

/// Forums turn straight quotes into these.
const CURLY_QUOTES: [char; 3] = ['“', '”', '″'];

/// From where a wanted element starts to where the next one does.
pub(super) struct Piece<'a> {
    pub text: &'a str,
    pub line: usize,
}

pub(super) fn lines(text: &str) -> usize {
    text.bytes().filter(|&byte| byte == b'\n').count()
}

/// The pieces for the elements with any of these names, but for those in comments.
pub(super) fn pieces<'a>(text: &'a str, wanted: &'a [&str]) -> impl Iterator<Item = Piece<'a>> {
    let (mut skip_to, mut comments_close) = (0, true);
    let starts = text.match_indices('<').filter_map(move |(at, _)| {
        let rest = text.get(at + 1..).filter(|_| at >= skip_to)?;
        if comments_close && rest.starts_with("!--") {
            let length = rest.find("-->");
            skip_to = at + length.unwrap_or(0);
            comments_close = length.is_some();
        }
        let after = wanted.iter().find_map(|name| rest.strip_prefix(name))?;
        after
            .chars()
            .next()
            .is_none_or(|next| next.is_whitespace() || next == '>' || next == '/')
            .then_some(at)
    });
    let (mut starts, mut line, mut counted) = (starts.peekable(), 1, 0);
    std::iter::from_fn(move || {
        let start = starts.next()?;
        line += lines(&text[std::mem::replace(&mut counted, start)..start]);
        Some(Piece { text: &text[start..starts.peek().copied().unwrap_or(text.len())], line })
    })
}

impl Piece<'_> {
    /// Its first tag, without what is inside the element.
    pub fn start_tag(&self) -> Result<Element, Problem> {
        Ok(Cursor { rest: &self.text[1..], line: self.line }.start_tag()?.0)
    }

    pub fn element(&self) -> Result<Element, Problem> {
        let mut cursor = Cursor { rest: self.text, line: self.line };
        let mut open: Vec<Element> = Vec::new();
        for _ in 0..MAX_ELEMENTS {
            let text = cursor.take_while(|c| c != '<');
            if let Some(element) = open.last_mut() {
                element.text += text;
            }
            let closes = if !cursor.eat("<") {
                let name = open.first().map_or("", |element| &element.name);
                return Err(cursor.problem(format!(
                    "the file is truncated, or a closing tag is missing: <{name}> does not end"
                )));
            } else if cursor.eat("!--") {
                cursor.take_until("-->");
                false
            } else if cursor.eat("![CDATA[") {
                let text = cursor.take_until("]]>");
                if let Some(element) = open.last_mut() {
                    element.text += text;
                }
                false
            } else if cursor.eat("/") {
                let name = cursor.take_until(">").trim();
                let is_named = |element: &Element| element.name.eq_ignore_ascii_case(name);
                match open.last() {
                    Some(last) if !is_named(last) && open.iter().any(is_named) => {
                        return Err(last
                            .problem(format!("<{}> is not closed before line {}", last.name, cursor.line)));
                    }
                    // A closing tag that opens nothing is passed over.
                    last => last.is_some_and(is_named),
                }
            } else if cursor.rest.starts_with(char::is_alphabetic) {
                let (element, is_empty) = cursor.start_tag()?;
                if open.len() == MAX_DEPTH {
                    return Err(element.problem(format!("elements are nested more than {MAX_DEPTH} deep")));
                }
                open.push(element);
                is_empty
            } else {
                false
            };
            match (open.pop_if(|_| closes), open.len()) {
                (Some(element), 0) => return Ok(element),
                (Some(element), depth @ ..KEPT_DEPTH) => open[depth - 1].children.push(element),
                _ => {}
            }
        }
        Err(Problem::at(self.line, format!("a flame may have {MAX_ELEMENTS} tags")))
    }
}

struct Cursor<'a> {
    rest: &'a str,
    line: usize,
}

impl<'a> Cursor<'a> {
    fn problem(&self, cause: String) -> Problem {
        Problem::at(self.line, cause)
    }

    fn take(&mut self, length: usize) -> &'a str {
        let taken;
        (taken, self.rest) = self.rest.split_at(length);
        self.line += lines(taken);
        taken
    }

    fn take_while(&mut self, keeps: impl Fn(char) -> bool) -> &'a str {
        self.take(self.rest.find(|c| !keeps(c)).unwrap_or(self.rest.len()))
    }

    /// Also moves past `end`.
    fn take_until(&mut self, end: &str) -> &'a str {
        let taken = self.take(self.rest.find(end).unwrap_or(self.rest.len()));
        self.eat(end);
        taken
    }

    fn eat(&mut self, text: &str) -> bool {
        self.rest.starts_with(text).then(|| self.take(text.len())).is_some()
    }

    /// What follows a `<`, and whether it closes itself.
    fn start_tag(&mut self) -> Result<(Element, bool), Problem> {
        let line = self.line;
        let name = self.take_while(|c| !c.is_whitespace() && !"/><".contains(c)).to_owned();
        let mut element = Element { name, line, ..Element::default() };
        loop {
            self.take_while(char::is_whitespace);
            let is_empty = self.eat("/>");
            if is_empty || self.eat(">") {
                return Ok((element, is_empty));
            }
            let name = self.take_while(|c| !"=<>\"".contains(c)).trim_end();
            if self.rest.is_empty() {
                return Err(self.problem(format!(
                    "the XML is truncated, or a quote is missing: <{}> does not end",
                    element.name
                )));
            } else if name.is_empty() || !self.eat("=") {
                let cause = format!("<{}> has a broken attribute at `{}`", element.name, excerpt(name));
                return Err(self.problem(cause + "; is a quote or a `>` missing?"));
            } else if element.attributes.len() == MAX_ATTRIBUTES {
                return Err(element.problem(format!("an element may have {MAX_ATTRIBUTES} attributes")));
            }
            element.attributes.push((name.to_owned(), unescaped(self.value())));
        }
    }

    fn value(&mut self) -> &'a str {
        self.take_while(char::is_whitespace);
        let ends: &[char] = match self.rest.chars().next() {
            Some('"') => &['"'],
            Some('\'') => &['\''],
            Some(first) if CURLY_QUOTES.contains(&first) => &CURLY_QUOTES,
            _ => {
                let length =
                    self.rest.find(|c: char| c.is_whitespace() || c == '>').unwrap_or(self.rest.len());
                let closes = self.rest[length..].starts_with('>') && self.rest[..length].ends_with('/');
                return self.take(length - usize::from(closes));
            }
        };
        let quote = |cursor: &mut Self| cursor.take(cursor.rest.chars().next().map_or(0, char::len_utf8));
        quote(self);
        let value = self.take_while(|c| !ends.contains(&c));
        quote(self);
        value
    }
}

/// An ampersand that starts no standard entity is taken as it stands.
fn unescaped(value: &str) -> String {
    let spaced = value.replace(['\n', '\t'], " ");
    quick_xml::escape::unescape(&spaced).map_or_else(|_| spaced.clone(), Into::into)
}
