//! Reads a `.cube` colour look-up table, as Adobe's specification has it and as DaVinci Resolve writes it.

use std::path::Path;

use super::problem::{Problem, excerpt, not_a_number};
use super::text;
use crate::formula::LutNumbers;
use crate::scene::{Limits, LinkedFile, Lut};

const CURVE_SIZE: Limits = Limits(2.0, 65_536.0);
const CUBE_SIZE: Limits = Limits(2.0, 144.0);
const VALUE: Limits = Limits(-1e6, 1e6);

pub(super) fn read(path: &Path) -> Result<Lut, Problem> {
    let text = text::decode(&text::read_bytes(path)?)?.text;
    let (numbers, entries) = parse(&text)?;
    let file = LinkedFile { path: path.to_owned(), checksum: crc32fast::hash(text.as_bytes()) };
    Ok(Lut { file, numbers, entries })
}

fn parse(text: &str) -> Result<(LutNumbers, Vec<[f32; 3]>), Problem> {
    let mut table = LutNumbers { high: [1.0; 3], ..LutNumbers::default() };
    let mut entries = Vec::new();
    let needed = |table: &LutNumbers| table.size.pow(if table.is_cube { 3 } else { 1 });
    for (row, line) in text.lines().zip(1..) {
        let words: Vec<&str> = row.split('#').next().unwrap_or_default().split_whitespace().collect();
        let fail = |cause: &str| Err(Problem::at(line, cause));
        let Some((&first, rest)) = words.split_first() else { continue };
        match first {
            "TITLE" => {}
            "LUT_1D_SIZE" | "LUT_3D_SIZE" if table.size > 0 => {
                return fail("the file has a second table, and only one is read; export it with no shaper");
            }
            "LUT_1D_SIZE" | "LUT_3D_SIZE" => {
                table.is_cube = first == "LUT_3D_SIZE";
                let ([size], limits) =
                    (numbers(rest, line)?, if table.is_cube { CUBE_SIZE } else { CURVE_SIZE });
                let size = limits
                    .check_whole(size)
                    .map_err(|fault| Problem::at(line, format!("the size {fault}")))?;
                table.size = size as usize;
            }
            "DOMAIN_MIN" => table.low = numbers(rest, line)?,
            "DOMAIN_MAX" => table.high = numbers(rest, line)?,
            "LUT_1D_INPUT_RANGE" | "LUT_3D_INPUT_RANGE" => {
                [table.low, table.high] = numbers(rest, line)?.map(|end| [end; 3]);
            }
            _ if first.starts_with(char::is_alphabetic) && first.parse::<f64>().is_err() => {
                return fail(&format!("`{}` is not a keyword of a .cube file", excerpt(first)));
            }
            _ if table.size == 0 => {
                return fail("`LUT_3D_SIZE` or `LUT_1D_SIZE` must come before the colours");
            }
            _ if entries.len() == needed(&table) => return fail("there are more colours than the size says"),
            _ => entries.push(numbers(&words, line)?.map(|channel| channel as f32)),
        }
    }
    if table.size == 0 {
        Err(Problem::new("there is no `LUT_3D_SIZE` or `LUT_1D_SIZE`"))
    } else if entries.len() < needed(&table) {
        let cause = format!("the table ends after {} of its {} colours", entries.len(), needed(&table));
        Err(Problem::at(text.lines().count(), cause))
    } else if table.low.iter().zip(table.high).any(|(&low, high)| high - low < 1e-6) {
        Err(Problem::new("`DOMAIN_MAX` must be above `DOMAIN_MIN`"))
    } else {
        Ok((table, entries))
    }
}

fn numbers<const N: usize>(words: &[&str], line: usize) -> Result<[f64; N], Problem> {
    let number = |word: &&str| {
        let value =
            word.parse().map_err(|_| Problem::at(line, format!("each value {}", not_a_number(word))))?;
        VALUE.check(value).map_err(|fault| Problem::at(line, format!("each value {fault}")))
    };
    let numbers: Vec<f64> = words.iter().map(number).collect::<Result<_, _>>()?;
    numbers
        .try_into()
        .map_err(|_| Problem::at(line, format!("this line needs {N} numbers, and has {}", words.len())))
}
