//! Ultra Fractal's .ugr, which Apophysis and JWildfire also save as .gradient: named blocks of indices and colours.

use super::{PaletteFile, number};
use crate::formats::problem::Problem;
use crate::scene::{Gradient, Limits, Stop, rgb_of_levels};

/// The places round a gradient. Some editors write a ring of 512 instead.
const PLACES: f64 = 400.0;

/// A broken gradient is a warning, unless there is no other.
pub(super) fn read(text: &str) -> Result<PaletteFile, Problem> {
    let (mut file, mut block) = (PaletteFile::default(), None);
    for (text, line) in text.lines().map(str::trim).zip(1..).filter(|(text, _)| !text.starts_with(';')) {
        if let Some(name) = text.strip_suffix('{') {
            let unclosed = block.replace(Block { name: name.trim(), line, words: Vec::new() });
            file.warnings.extend(unclosed.map(Block::unclosed));
        } else if let Some(open) = &mut block {
            let words = text.trim_end_matches('}').split_whitespace();
            open.words.extend(words.map(|word| (word, line)));
            match block
                .take_if(|_| text.ends_with('}'))
                .map(|block| block.gradient().map(|gradient| (block.name.to_owned(), gradient)))
            {
                Some(Ok(palette)) => file.palettes.push(palette),
                Some(Err(problem)) => file.warnings.push(problem),
                None => {}
            }
        }
    }
    file.warnings.extend(block.map(Block::unclosed));
    match file.palettes.is_empty() {
        true => {
            Err(file.warnings.into_iter().next().unwrap_or_else(|| Problem::new("the file has no gradient")))
        }
        false => Ok(file),
    }
}

struct Block<'a> {
    name: &'a str,
    line: usize,
    /// Each with its line.
    words: Vec<(&'a str, usize)>,
}

impl Block<'_> {
    fn unclosed(self) -> Problem {
        Problem::at(self.line, "this gradient is truncated: it has no closing brace")
    }

    fn gradient(&self) -> Result<Gradient, Problem> {
        let (mut index, mut points) = (None, Vec::new());
        let colors = self.words.iter().skip_while(|(word, _)| *word != "gradient:").skip(1);
        for &(word, line) in colors.take_while(|(word, _)| !matches!(*word, "opacity:" | "alpha:")) {
            match word.split_once('=') {
                Some(("index", value)) => {
                    index = Some(number(value, Limits(-PLACES, 511.0), "an index", line)?)
                }
                Some(("color", value)) => {
                    let [red, green, blue, _] =
                        (number(value, Limits(0.0, u32::MAX.into()), "a colour", line)? as u32).to_le_bytes();
                    let at = index.take().ok_or_else(|| Problem::at(line, "this colour has no index"))?;
                    points.push((at, rgb_of_levels([red, green, blue])));
                }
                _ => {}
            }
        }
        let ring = if points.iter().any(|(at, _)| *at >= PLACES) { 512.0 } else { PLACES };
        let mut stops: Vec<Stop> = points
            .into_iter()
            .map(|(at, color)| Stop { at: (at.rem_euclid(ring) / (ring - 1.0)).min(1.0), color })
            .collect();
        stops.sort_by(|a, b| a.at.total_cmp(&b.at));
        let (Some(&first), Some(&last)) = (stops.first(), stops.last()) else {
            return Err(Problem::at(self.line, "this gradient has no colours"));
        };
        // The last colour runs round into the first.
        let gap = first.at + ring / (ring - 1.0) - last.at;
        let beyond = |distance: f64| last.color + (first.color - last.color) * (distance / gap);
        stops.extend((first.at > 0.0).then(|| Stop { at: 0.0, color: beyond(gap - first.at) }));
        stops.extend((last.at < 1.0).then(|| Stop { at: 1.0, color: beyond(1.0 - last.at) }));
        Ok(Gradient::from_stops(stops))
    }
}
