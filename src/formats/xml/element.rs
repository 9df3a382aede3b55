//! An element of flame XML, and the reading of its attributes.

use super::names::{BOOKKEEPING, Names};
use crate::formats::problem::{Impact, Problem, Unsupported, excerpt, not_a_number};
use crate::scene::Limits;
use crate::sort::StableSort;

/// In one attribute.
const MAX_NUMBERS: usize = 10_000;

#[derive(Debug, Default)]
pub(super) struct Element {
    pub name: String,
    pub line: usize,
    /// Reading an attribute removes it, so those that remain were not understood.
    pub attributes: Vec<(String, String)>,
    pub text: String,
    pub children: Vec<Element>,
}

impl Element {
    pub fn problem(&self, cause: impl ToString) -> Problem {
        Problem::at(self.line, cause)
    }

    /// `complaint` goes on from the attribute's name: "must be …".
    pub fn invalid(&self, attribute: &str, complaint: impl std::fmt::Display) -> Problem {
        self.problem(format!("`{attribute}` of <{}> {complaint}", self.name))
    }

    pub fn unsupported(&self, name: &str, consequence: impl ToString) -> Unsupported {
        let impact = match name {
            // These change only the grain.
            "passes" | "batches" | "quality" => Impact::Nothing,
            "interpolation" | "interpolation_type" | "palette_interpolation" | "temporal_filter_type" => {
                Impact::Motion
            }
            _ => Impact::Picture,
        };
        Unsupported { name: name.to_owned(), problem: self.problem(consequence), impact }
    }

    pub fn left_out(&self) -> Unsupported {
        self.unsupported(&self.name, format!("<{}> is not supported, and is left out", excerpt(&self.name)))
    }

    /// Fails if one of the attributes that `must_be_single` picks is given twice, with different values.
    pub fn refuse_repeats(&mut self, must_be_single: impl Fn(&str) -> bool) -> Result<(), Problem> {
        let mut order: Vec<usize> =
            (0..self.attributes.len()).filter(|&at| must_be_single(&self.attributes[at].0)).collect();
        order.stable_sort_by_key(|&at| &self.attributes[at].0);
        let mut kept = vec![true; self.attributes.len()];
        for pair in order.windows(2) {
            let [(name, value), (other, again)] = [0, 1].map(|side| &self.attributes[pair[side]]);
            if name == other && value != again {
                return Err(self.invalid(&excerpt(name), "is given twice"));
            }
            kept[pair[1]] = name != other;
        }
        let mut kept = kept.into_iter();
        self.attributes.retain(|_| kept.next() == Some(true));
        Ok(())
    }

    pub fn drop_bookkeeping(&mut self) {
        let is_bookkeeping =
            |name: &str| name.starts_with("flam3h_") || BOOKKEEPING.split(' ').any(|own| own == name);
        self.attributes.retain(|(name, _)| !is_bookkeeping(name));
    }

    pub fn peek(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(known, _)| known == name).map(|(_, value)| value.as_str())
    }

    pub fn put_if_missing(&mut self, name: &str, value: impl ToString) {
        if self.peek(name).is_none() {
            self.attributes.push((name.to_owned(), value.to_string()));
        }
    }

    /// One number of the attribute `name`.
    pub fn parse(&self, name: &str, word: &str, limits: Limits) -> Result<f64, Problem> {
        let number = word.parse().map_err(|_| self.invalid(name, not_a_number(word)))?;
        limits.check(number).map_err(|complaint| self.invalid(name, complaint))
    }

    pub fn take(&mut self, name: &str) -> Option<String> {
        self.attributes
            .iter()
            .position(|(known, _)| known == name)
            .map(|index| self.attributes.remove(index).1)
    }

    pub fn list(&mut self, name: &str, limits: Limits) -> Result<Option<Vec<f64>>, Problem> {
        let Some(text) = self.take(name) else { return Ok(None) };
        if text.split_whitespace().nth(MAX_NUMBERS).is_some() {
            return Err(self.invalid(name, format!("may have {MAX_NUMBERS} numbers")));
        }
        text.split_whitespace().map(|word| self.parse(name, word, limits)).collect::<Result<_, _>>().map(Some)
    }

    pub fn exactly(&mut self, name: &str, count: usize, limits: Limits) -> Result<Option<Vec<f64>>, Problem> {
        match self.list(name, limits)? {
            Some(numbers) if numbers.len() != count => {
                let wanted = if count == 1 { "one number".to_owned() } else { format!("{count} numbers") };
                Err(self.invalid(name, format!("must be {wanted}, not {}", numbers.len())))
            }
            numbers => Ok(numbers),
        }
    }

    pub fn numbers<const N: usize>(
        &mut self,
        name: &str,
        limits: Limits,
    ) -> Result<Option<[f64; N]>, Problem> {
        Ok(self.exactly(name, N, limits)?.and_then(|numbers| numbers.try_into().ok()))
    }

    pub fn number(&mut self, name: &str, limits: Limits) -> Result<Option<f64>, Problem> {
        Ok(self.numbers(name, limits)?.map(|[number]| number))
    }

    pub fn whole(&mut self, name: &str, limits: Limits) -> Result<Option<i64>, Problem> {
        let whole = self.number(name, limits)?.map(|number| limits.check_whole(number));
        whole.transpose().map_err(|complaint| self.invalid(name, complaint))
    }

    /// An unknown choice is reported, and gives the first.
    pub fn choice<T: Copy>(&mut self, name: &str, names: Names<T>, unsupported: &mut Vec<Unsupported>) -> T {
        let (usual_name, usual) = names[0];
        let Some(text) = self.take(name) else { return usual };
        let found = names.iter().find(|(known, _)| known.eq_ignore_ascii_case(text.trim()));
        found.map(|(_, choice)| *choice).unwrap_or_else(|| {
            let consequence =
                format!("{name}=\"{}\" is not supported; using \"{usual_name}\"", excerpt(&text));
            unsupported.push(self.unsupported(name, consequence));
            usual
        })
    }

    /// Reports the attributes that remain.
    pub fn finish(&self, kind: &str, unsupported: &mut Vec<Unsupported>) {
        for (name, _) in self.attributes.iter().filter(|(_, value)| is_switched_on(value)) {
            unsupported.push(
                self.unsupported(name, format!("the {kind} `{name}` is not supported, and is left out")),
            );
        }
    }
}

/// A setting that is zero or empty is taken to be switched off.
pub(super) fn is_switched_on(value: &str) -> bool {
    value.split_whitespace().any(|word| word.parse() != Ok(0.0))
}
