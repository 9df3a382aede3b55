//! Prints YAML the way that a person would write it: short things on one line.

use super::value::{Map, Value};

const WIDTH: usize = 100;

pub(in crate::formats) fn emit(map: &Map) -> String {
    entries(map, 0).into_iter().map(|line| line + "\n").collect()
}

/// The lines of a map that will be indented by `indent`.
fn entries(map: &Map, indent: usize) -> Vec<String> {
    let mut lines = Vec::new();
    for (name, value) in &map.0 {
        let (name, short) = (text(name), inline(value));
        if let Value::Text(words) = value
            && is_literal(words)
        {
            lines.push(format!("{name}: |"));
            lines.extend(
                words.lines().map(|line| if line.is_empty() { String::new() } else { format!("  {line}") }),
            );
        } else if fits(value, indent + name.len() + 2 + short.len()) {
            lines.push(format!("{name}: {short}"));
        } else {
            lines.push(format!("{name}:"));
            lines.extend(block(value, indent + 2).into_iter().map(|line| format!("  {line}")));
        }
    }
    lines
}

/// Whether it is lines of text that read back the same from an indented block.
fn is_literal(words: &str) -> bool {
    let is_plain =
        words.chars().all(|c| c == '\n' || c == ' ' || c.is_ascii_graphic() || c.is_alphanumeric());
    is_plain && words.strip_suffix('\n').is_some_and(|lines| !lines.is_empty() && lines == lines.trim())
}

fn fits(value: &Value, end: usize) -> bool {
    let is_map = |value: &Value| matches!(value, Value::Map(_));
    match value {
        Value::Map(map) => end <= WIDTH && !map.0.iter().any(|(_, value)| is_map(value)),
        Value::List(items) => {
            items.len() <= 6 && items.iter().all(|item| matches!(item, Value::Number(_)))
                || end <= WIDTH && !items.iter().any(is_map)
        }
        _ => true,
    }
}

fn block(value: &Value, indent: usize) -> Vec<String> {
    match value {
        Value::Map(map) => entries(map, indent),
        Value::List(items) if items.iter().any(|item| matches!(item, Value::Map(_))) => {
            let item = |item: &Value| {
                let short = inline(item);
                let lines =
                    if fits(item, indent + 2 + short.len()) { vec![short] } else { block(item, indent + 2) };
                lines
                    .into_iter()
                    .enumerate()
                    .map(|(row, line)| format!("{} {line}", if row == 0 { '-' } else { ' ' }))
            };
            items.iter().flat_map(item).collect()
        }
        Value::List(items) => {
            let mut lines = vec!["[".to_owned()];
            for (index, item) in items.iter().enumerate() {
                let item = inline(item) + if index + 1 == items.len() { "]" } else { "," };
                match lines.last_mut() {
                    Some(line) if index == 0 => *line += &item,
                    Some(line) if indent + line.len() + 1 + item.len() <= WIDTH => {
                        *line += &format!(" {item}")
                    }
                    _ => lines.push(format!(" {item}")),
                }
            }
            lines
        }
        _ => vec![inline(value)],
    }
}

fn inline(value: &Value) -> String {
    match value {
        Value::Nothing => "~".to_owned(),
        Value::Number(number) if *number != 0.0 && !(1e-6..1e15).contains(&number.abs()) => {
            format!("{number:e}")
        }
        Value::Number(number) => (number + 0.0).to_string(),
        Value::Text(words) => text(words),
        Value::List(items) => format!("[{}]", items.iter().map(inline).collect::<Vec<_>>().join(", ")),
        Value::Map(map) => {
            let entries: Vec<_> =
                map.0.iter().map(|(name, value)| format!("{}: {}", text(name), inline(value))).collect();
            format!("{{{}}}", entries.join(", "))
        }
    }
}

/// Bare if that reads back as the same text, and otherwise quoted.
fn text(words: &str) -> String {
    let is_quantity = words.starts_with(|c: char| c.is_ascii_digit()) && words.contains(' ');
    let plain = (words.starts_with(char::is_alphabetic) || is_quantity)
        && !words.ends_with(' ')
        && words.chars().all(|c| c.is_alphanumeric() || "_-. ".contains(c))
        && !["null", "Null", "NULL", "True", "TRUE", "False", "FALSE"].contains(&words);
    if plain {
        return words.to_owned();
    }
    let escape = |c: char| match c {
        '"' | '\\' => format!("\\{c}"),
        '\n' => "\\n".to_owned(),
        _ if c.is_control() || "\u{2028}\u{2029}\u{feff}\u{fffe}\u{ffff}".contains(c) => {
            format!("\\u{:04x}", u32::from(c))
        }
        _ => c.to_string(),
    };
    format!("\"{}\"", words.chars().map(escape).collect::<String>())
}
