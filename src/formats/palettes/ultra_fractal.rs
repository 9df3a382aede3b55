//! Ultra Fractal's .ugr, which Apophysis and JWildfire also save as .gradient: named blocks of indices and colours.

use palette::Clamp;

use super::file::{PaletteFile, number};
use crate::formats::problem::Problem;
use crate::scene::{Gradient, Limits, PALETTE_SIZE, Rgb, Stop, rgb_of_levels};
use crate::sort::StableSort;

/// The places round a gradient. An index outside them has gone round the ring.
const PLACES: f64 = 400.0;
/// Those of the packs that Apophysis and JWildfire share, which list their places up to the last.
const PACK_PLACES: f64 = 512.0;
const INDEX: Limits = Limits(-1e6, 1e6);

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
        let (mut index, mut points, mut smooth, mut rotation) = (None, Vec::new(), false, 0.0);
        let colors = self.words.iter().skip_while(|(word, _)| *word != "gradient:").skip(1);
        for &(word, line) in colors.take_while(|(word, _)| !matches!(*word, "opacity:" | "alpha:")) {
            match word.split_once('=') {
                Some(("smooth", value)) => smooth = value.eq_ignore_ascii_case("yes"),
                Some(("rotation", value)) => rotation = number(value, INDEX, "the rotation", line)?,
                Some(("index", value)) => index = Some(number(value, INDEX, "an index", line)?),
                Some(("color", value)) => {
                    let [red, green, blue, _] =
                        (number(value, Limits(0.0, u32::MAX.into()), "a colour", line)? as u32).to_le_bytes();
                    let at = index.take().ok_or_else(|| Problem::at(line, "this colour has no index"))?;
                    points.push((at, rgb_of_levels([red, green, blue])));
                }
                _ => {}
            }
        }
        // Ultra Fractal, which always writes an opacity section, has moved the indices by the rotation already.
        if self.words.iter().any(|(word, _)| matches!(*word, "opacity:" | "alpha:")) {
            rotation = 0.0;
        }
        let ring = ring_size(&points);
        let mut stops: Vec<Stop> = points
            .into_iter()
            .map(|(at, color)| Stop { at: ((at + rotation).rem_euclid(ring) / (ring - 1.0)).min(1.0), color })
            .collect();
        stops.stable_sort_by(|a, b| a.at.total_cmp(&b.at));
        let (Some(&first), Some(&last)) = (stops.first(), stops.last()) else {
            return Err(Problem::at(self.line, "this gradient has no colours"));
        };
        if smooth {
            stops.dedup_by(|later, earlier| later.at == earlier.at);
            let lap = ring / (ring - 1.0);
            return Ok(Gradient::from_fn(|index| {
                spline(&stops, lap, index as f64 / (PALETTE_SIZE - 1) as f64)
            }));
        }
        // The last colour runs round into the first.
        let gap = first.at + ring / (ring - 1.0) - last.at;
        let beyond = |distance: f64| last.color + (first.color - last.color) * (distance / gap);
        stops.extend((first.at > 0.0).then(|| Stop { at: 0.0, color: beyond(gap - first.at) }));
        stops.extend((last.at < 1.0).then(|| Stop { at: 1.0, color: beyond(1.0 - last.at) }));
        Ok(Gradient::from_stops(stops))
    }
}

fn ring_size(points: &[(f64, Rgb)]) -> f64 {
    let places = points.iter().map(|&(at, _)| at);
    let (first, last) = (places.clone().fold(f64::INFINITY, f64::min), places.fold(0.0, f64::max));
    let is_listed = last == PACK_PLACES - 1.0 || last < PACK_PLACES && points.len() >= PALETTE_SIZE / 2;
    if is_listed && first >= 0.0 && last - first > PLACES { PACK_PLACES } else { PLACES }
}

/// A cubic through a ring of stops, whose slope at each is that of the line between its neighbours.
fn spline(stops: &[Stop], lap: f64, at: f64) -> Rgb {
    let (count, next) = (stops.len() as isize, stops.partition_point(|stop| stop.at <= at) as isize);
    let [before, from, to, after] = [-2, -1, 0, 1].map(|offset| {
        let stop = stops[(next + offset).rem_euclid(count) as usize];
        Stop { at: stop.at + lap * (next + offset).div_euclid(count) as f64, ..stop }
    });
    let (width, rise) = (to.at - from.at, to.color - from.color);
    let [leaving, arriving] =
        [(before, to), (from, after)].map(|(a, b)| (b.color - a.color) * (width / (b.at - a.at)));
    let t = (at - from.at) / width;
    (from.color + rise * t + ((leaving - rise) * (1.0 - t) - (arriving - rise) * t) * (t * (1.0 - t))).clamp()
}
