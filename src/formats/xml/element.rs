//! Finds elements in XML that may have any root or none, and reads their attributes.

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::dialect::Names;
use crate::formats::problem::{Problem, Unsupported, excerpt, not_a_number};
use crate::scene::Limits;

/// A flame, its xforms and their motions. What lies deeper is the flame's edit history.
const DEPTH: usize = 3;

#[derive(Debug)]
pub(super) struct Element {
    pub name: String,
    pub line: usize,
    /// Reading an attribute removes it, so those that remain were not understood.
    pub attributes: Vec<(String, String)>,
    pub text: String,
    pub children: Vec<Element>,
}

/// Calls `found` with each outermost element called `wanted`.
pub(super) fn for_each(text: &str, wanted: &str, mut found: impl FnMut(Element)) -> Result<(), Problem> {
    let mut reader = Reader::from_str(text);
    let config = reader.config_mut();
    (config.expand_empty_elements, config.check_end_names) = (true, false);
    (config.allow_unmatched_ends, config.allow_dangling_amp) = (true, true);
    let (mut line, mut counted) = (1, 0);
    let mut open: Vec<Element> = Vec::new();
    let (mut too_deep, mut in_list) = (0_usize, false);
    loop {
        let position = reader.buffer_position() as usize;
        line += text.as_bytes()[counted..position].iter().filter(|&&byte| byte == b'\n').count();
        counted = position;
        let event = reader
            .read_event()
            .map_err(|error| Problem::at(line, format!("the XML is truncated or broken: {error}")))?;
        match event {
            Event::Start(_) if open.len() == DEPTH => too_deep += 1,
            Event::End(_) if too_deep > 0 => too_deep -= 1,
            Event::Start(start) if !open.is_empty() || start.name().0 == wanted => {
                open.push(Element::new(&start, line)?)
            }
            Event::Start(start) => in_list |= start.name().0 == "flames",
            Event::End(end) => match open.pop() {
                None => in_list &= !end.name().0.eq_ignore_ascii_case("flames"),
                Some(element) if element.name != end.name().0 => {
                    return Err(
                        element.problem(format!("<{}> is not closed before line {line}", element.name))
                    );
                }
                Some(element) => match open.last_mut() {
                    Some(parent) => parent.children.push(element),
                    None => found(element),
                },
            },
            Event::Text(text) => open.last_mut().into_iter().for_each(|element| element.text += &text),
            Event::Eof => {
                let unclosed =
                    open.first().map(|element| element.name.as_str()).or(in_list.then_some("flames"));
                let truncated =
                    |name| Err(Problem::at(line, format!("the file is truncated: it ends inside <{name}>")));
                return unclosed.map_or(Ok(()), truncated);
            }
            _ => {}
        }
    }
}

impl Element {
    fn new(start: &BytesStart, line: usize) -> Result<Self, Problem> {
        let name = start.name().0.to_owned();
        let mut attributes = Vec::new();
        for attribute in start.html_attributes().with_checks(name != "edit") {
            let attribute = attribute
                .map_err(|error| Problem::at(line, format!("<{name}> has a broken attribute: {error}")))?;
            // An ampersand that starts no known entity is taken as it stands.
            let value =
                attribute.normalized_value(XmlVersion::Implicit1_0).unwrap_or(attribute.value.clone());
            attributes.push((attribute.key.0.to_owned(), value.into_owned()));
        }
        Ok(Self { name, line, attributes, text: String::new(), children: Vec::new() })
    }

    pub fn problem(&self, cause: impl Into<String>) -> Problem {
        Problem::at(self.line, cause)
    }

    /// `complaint` goes on from the attribute's name: "must be …".
    pub fn invalid(&self, attribute: &str, complaint: &str) -> Problem {
        self.problem(format!("`{attribute}` of <{}> {complaint}", self.name))
    }

    pub fn unsupported(&self, name: &str, consequence: impl Into<String>) -> Unsupported {
        Unsupported { name: name.to_owned(), problem: self.problem(consequence) }
    }

    pub fn take(&mut self, name: &str) -> Option<String> {
        self.attributes
            .iter()
            .position(|(known, _)| known == name)
            .map(|index| self.attributes.remove(index).1)
    }

    pub fn list(&mut self, name: &str, limits: Limits) -> Result<Option<Vec<f64>>, Problem> {
        let Some(text) = self.take(name) else { return Ok(None) };
        let number = |word: &str| limits.check(word.parse().map_err(|_| not_a_number(word))?);
        let numbers: Result<_, String> = text.split_whitespace().map(number).collect();
        numbers.map(Some).map_err(|complaint| self.invalid(name, &complaint))
    }

    pub fn exactly(&mut self, name: &str, count: usize, limits: Limits) -> Result<Option<Vec<f64>>, Problem> {
        match self.list(name, limits)? {
            Some(numbers) if numbers.len() != count => {
                let wanted = if count == 1 { "one number".to_owned() } else { format!("{count} numbers") };
                Err(self.invalid(name, &format!("must be {wanted}, not {}", numbers.len())))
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
        whole.transpose().map_err(|complaint| self.invalid(name, &complaint))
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

    /// Reports the attributes that remain. One that is zero or empty is taken to be switched off.
    pub fn finish(&self, kind: &str, unsupported: &mut Vec<Unsupported>) {
        let is_on = |value: &str| value.split_whitespace().any(|word| word.parse() != Ok(0.0));
        for (name, _) in self.attributes.iter().filter(|(_, value)| is_on(value)) {
            unsupported.push(
                self.unsupported(name, format!("the {kind} `{name}` is not supported, and is left out")),
            );
        }
    }
}
