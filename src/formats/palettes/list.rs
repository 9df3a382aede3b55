//! Fractint's .map and GIMP's .gpl: a colour on each line, as three levels and then any remark.

use super::file::number;
use crate::formats::problem::{Problem, excerpt};
use crate::scene::{Gradient, Limits, Rgb};

/// The colours are spread evenly, however many there are.
pub(super) fn read(text: &str, warnings: &mut Vec<Problem>) -> Result<Gradient, Problem> {
    let is_heading = |line: &str| {
        ["GIMP Palette", "Name:", "Columns:", "#", ";"].iter().any(|start| line.starts_with(start))
    };
    let lines =
        text.lines().map(str::trim).zip(1..).filter(|(text, _)| !text.is_empty() && !is_heading(text));
    let color = |(text, line): (&str, usize)| {
        let words: Vec<&str> = text.split_whitespace().take(3).collect();
        let [red, green, blue] = words[..] else {
            return Err(Problem::at(
                line,
                format!("expected a colour's red, green and blue, not `{}`", excerpt(text)),
            ));
        };
        let mut level = |word| {
            let level = number(word, Limits::ANY, "a colour's level", line)?;
            // Programs that scale by 256 give that for full strength.
            if !(0.0..=256.0).contains(&level) && warnings.is_empty() {
                warnings.push(Problem::at(
                    line,
                    format!("the level {level} is not from 0 to 255; using the nearest that is"),
                ));
            }
            Ok(level.clamp(0.0, 255.0) / 255.0)
        };
        Ok(Rgb::new(level(red)?, level(green)?, level(blue)?))
    };
    let colors: Vec<Rgb> = lines.map(color).collect::<Result<_, _>>()?;
    if colors.is_empty() {
        Err(Problem::new("the palette has no colours"))
    } else {
        Ok(Gradient::from_colors(&colors))
    }
}
