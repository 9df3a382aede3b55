//! OSC 1.0's address patterns, over paths whose parts are divided by dots.
//!
//! rosc's matcher is not used, since its `*` needs a character, its `[ab]` takes several, and it knows only ASCII.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Pattern {
    text: String,
    tokens: Vec<Token>,
}

#[derive(Clone, Debug, PartialEq)]
enum Token {
    /// `{one,other}`, or plain text as the only choice.
    Choice(Vec<String>),
    /// `[a-z]` or `[!a-z]`. `?` is the opposite of no ranges.
    Character { ranges: Vec<RangeInclusive<char>>, is_negated: bool },
    /// `*`
    Run,
}

#[derive(Debug, thiserror::Error)]
#[error("has no closing `{0}`")]
pub(super) struct Unclosed(char);

const SPECIAL: [char; 4] = ['*', '?', '[', '{'];

impl FromStr for Pattern {
    type Err = Unclosed;

    fn from_str(text: &str) -> Result<Self, Unclosed> {
        let (mut tokens, mut rest) = (Vec::new(), text);
        while let Some(first) = rest.chars().next() {
            let enclosed = |end: char| rest[1..].split_once(end).ok_or(Unclosed(end));
            let (token, after) = match first {
                '*' => (Token::Run, rest.trim_start_matches('*')),
                '?' => (Token::Character { ranges: Vec::new(), is_negated: true }, &rest[1..]),
                '[' => enclosed(']').map(|(list, after)| (character_among(list), after))?,
                '{' => enclosed('}').map(|(list, after)| {
                    (Token::Choice(list.split(',').map(str::to_owned).collect()), after)
                })?,
                _ => {
                    let (plain, after) = rest.split_at(rest.find(SPECIAL).unwrap_or(rest.len()));
                    (Token::Choice(vec![plain.to_owned()]), after)
                }
            };
            tokens.push(token);
            rest = after;
        }
        Ok(Self { text: text.to_owned(), tokens })
    }
}

/// `list` is what stands between the brackets. A minus at either end of it is only a minus.
fn character_among(list: &str) -> Token {
    let characters = Vec::from_iter(list.strip_prefix('!').unwrap_or(list).chars());
    let (mut ranges, mut rest) = (Vec::new(), &characters[..]);
    while let [low, '-', high, after @ ..] | [low @ high, after @ ..] = rest {
        ranges.push(*low.min(high)..=*low.max(high));
        rest = after;
    }
    Token::Character { ranges, is_negated: list.starts_with('!') }
}

impl Pattern {
    pub fn is_in(text: &str) -> bool {
        text.contains(SPECIAL)
    }

    /// No wildcard stands for a dot. It never goes back, so no pattern takes long.
    pub fn matches(&self, path: &str) -> bool {
        // The places in the path that the tokens so far can reach.
        let mut places = vec![0];
        for token in &self.tokens {
            let mut next = Vec::new();
            for place in places {
                let rest = &path[place..];
                let mut part = rest.char_indices().take_while(|&(_, own)| own != '.');
                let end = |(at, own): (usize, char)| place + at + own.len_utf8();
                match token {
                    Token::Choice(choices) => next.extend(
                        choices.iter().filter(|own| rest.starts_with(*own)).map(|own| place + own.len()),
                    ),
                    Token::Character { ranges, is_negated } => {
                        let fits = |(_, own): &(usize, char)| {
                            ranges.iter().any(|range| range.contains(own)) != *is_negated
                        };
                        next.extend(part.next().filter(fits).map(end));
                    }
                    Token::Run => next.extend([place].into_iter().chain(part.map(end))),
                }
            }
            if next.is_empty() {
                return false;
            }
            next.sort_unstable();
            next.dedup();
            places = next;
        }
        places.contains(&path.len())
    }
}

impl fmt::Display for Pattern {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.text)
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;
    use rand::seq::IndexedRandom;

    use super::*;
    use crate::testing::for_seeds;

    fn matches(pattern: &str, path: &str) -> bool {
        pattern.parse::<Pattern>().unwrap().matches(path)
    }

    #[test]
    fn each_rule_of_the_specification_holds() {
        let cases: [(&str, &[&str], &[&str]); 9] = [
            ("a?c", &["abc", "aяc"], &["ac", "abbc", "a.c"]),
            ("a*", &["a", "abc"], &["a.b", "ba"]),
            ("*.*b*b", &["x.bb", "x.abcbab"], &["x.b", "x.y.bb"]),
            ("[ab]", &["a", "b"], &["ab", "c", ""]),
            ("[a-cx]1", &["b1", "x1"], &["d1", "-1"]),
            ("[a-]", &["a", "-"], &["b"]),
            ("[!a-c]", &["d", "!"], &["b", "."]),
            ("[a!]", &["a", "!"], &["b"]),
            ("{a,ab,c.d}c", &["ac", "abc", "c.dc"], &["c", "aabc"]),
        ];
        for (pattern, taken, refused) in cases {
            assert!(taken.iter().all(|path| matches(pattern, path)), "{pattern}");
            assert!(!refused.iter().any(|path| matches(pattern, path)), "{pattern}");
        }
        assert!(["a[b", "{a,b"].iter().all(|text| text.parse::<Pattern>().is_err()));
        assert!(!matches(&format!("{}b", "*a".repeat(100)), &"a".repeat(200)));
    }

    #[test]
    fn a_path_matches_any_pattern_that_is_made_of_it() {
        for_seeds(300, |random| {
            let path = String::from_iter((0..12).map(|_| ['a', 'b', 'é', '.'].choose(random).unwrap()));
            let disguise = |own: char| match random.random_range(0..6) {
                0 if own != '.' => "?".to_owned(),
                1 if own != '.' => "*".to_owned(),
                2 if own != '.' => format!("[x-z{own}]"),
                3 => format!("{{{own}a,{own},}}"),
                4 => format!("*{own}"),
                _ => own.to_string(),
            };
            let pattern = String::from_iter(path.chars().map(disguise));
            assert!(matches(&pattern, &path) && !matches(&pattern, &format!("{path}{}", ".".repeat(13))));
        });
    }
}
