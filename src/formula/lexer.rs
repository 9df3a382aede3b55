//! Splits a formula's text into tokens.

use std::fmt;

use super::syntax::{FormulaError, Position};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Token<'a> {
    Number(f64),
    /// A name or a keyword.
    Word(&'a str),
    Symbol(&'static str),
    /// What stands between two quotation marks.
    Text(&'a str),
    End,
}

impl fmt::Display for Token<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(value) => write!(out, "`{value}`"),
            Self::Word(text) => write!(out, "`{text}`"),
            Self::Symbol(text) => write!(out, "`{text}`"),
            Self::Text(text) => write!(out, "`\"{text}\"`"),
            Self::End => write!(out, "the end of the formula"),
        }
    }
}

/// Longest first, so that `<=` is not read as `<`.
const SYMBOLS: [&str; 23] = [
    "<=", ">=", "==", "!=", "..", "<", ">", "=", "+", "-", "*", "/", "^", "(", ")", "{", "}", ",", ";", ".",
    "$", "[", "]",
];

/// The tokens of `source`, the last of which is [`Token::End`].
/// With `paths`, what follows a `$` is one word, dots and all. One with a `-` in it stands in brackets.
pub(super) fn tokens(source: &str, paths: bool) -> Result<Vec<(Token<'_>, Position)>, FormulaError> {
    let mut tokens = Vec::new();
    let mut at = Position::START;
    for (text, line) in source.lines().zip(1..) {
        let mut rest = text.split('#').next().unwrap_or_default();
        at = Position { line, column: 1 };
        while let Some(first) = rest.chars().next() {
            let length = if first.is_whitespace() {
                first.len_utf8()
            } else {
                let is_path = paths && matches!(tokens.last(), Some((Token::Symbol("$"), _)));
                let (token, length) = if is_path { path(rest, at)? } else { token(rest, first, at)? };
                tokens.push((token, at));
                length
            };
            at.column += rest[..length].chars().count() as u32;
            rest = &rest[length..];
        }
    }
    tokens.push((Token::End, at));
    Ok(tokens)
}

fn token(text: &str, first: char, at: Position) -> Result<(Token<'_>, usize), FormulaError> {
    if first.is_ascii_digit() {
        let digits = &text[..number_length(text.as_bytes())];
        let value = digits.parse().map_err(|_| {
            let hint = if digits.ends_with(char::is_alphabetic) { "; a product needs its `*`" } else { "" };
            at.error(format!("`{digits}` is not a number{hint}"))
        })?;
        Ok((Token::Number(value), digits.len()))
    } else if first.is_ascii_alphabetic() || first == '_' {
        let length = text.find(|c: char| !c.is_ascii_alphanumeric() && c != '_').unwrap_or(text.len());
        Ok((Token::Word(&text[..length]), length))
    } else if first == '"' {
        let (inside, _) =
            text[1..].split_once('"').ok_or_else(|| at.error("this text has no closing `\"`"))?;
        Ok((Token::Text(inside), inside.len() + 2))
    } else if text.starts_with("**") {
        Err(at.error("a power is written with `^`"))
    } else {
        let symbol = SYMBOLS.into_iter().find(|symbol| text.starts_with(symbol));
        symbol
            .map(|symbol| (Token::Symbol(symbol), symbol.len()))
            .ok_or_else(|| at.error(format!("unexpected `{first}`")))
    }
}

fn path(text: &str, at: Position) -> Result<(Token<'_>, usize), FormulaError> {
    if let Some((inside, _)) = text.strip_prefix('(').and_then(|rest| rest.split_once(')')) {
        return Ok((Token::Word(inside.trim()), inside.len() + 2));
    }
    match text.find(|c: char| !c.is_alphanumeric() && c != '_' && c != '.').unwrap_or(text.len()) {
        0 => Err(at.error("expected the path of a parameter after `$`")),
        length => Ok((Token::Word(&text[..length]), length)),
    }
}

fn number_length(text: &[u8]) -> usize {
    let continues = |i: usize| match text[i] {
        // The dots of `1..2` are a range.
        b'.' => text.get(i + 1) != Some(&b'.'),
        b'+' | b'-' => matches!(text[i - 1], b'e' | b'E'),
        byte => byte.is_ascii_alphanumeric(),
    };
    (1..text.len()).find(|&i| !continues(i)).unwrap_or(text.len())
}
