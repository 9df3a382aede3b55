//! Checks variations against numbers that other programs gave. `docs/adding-variations.md` tells how they are made.
//!
//! A line of a file in `tests/references` is `program | attributes | x y z color | results`. The program took that
//! point through an xform with those attributes thousands of times. A result is a name and either its one value or
//! its 10, 30, 50, 70 and 90% points, over the samples that were not hidden. `hidden` is the share that were.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use quick_xml::escape::escape;

use crate::formats::{Document, Library};
use crate::formula::points::{BATCH, Row};
use crate::formula::{Layout, Machine, Program, Tape, Variation};
use crate::render::kernel::Kernel;
use crate::render::tapes::Tapes;

pub(crate) const SAMPLES: usize = 4096;
/// The samples that each walker gives, so that what it keeps is tested too.
pub(crate) const STEPS: usize = 4;
pub(crate) const CHANNELS: usize = Layout::DEEP.count();
/// How far a share of the samples may be off: five standard deviations of the two samples' noise.
const SHARE: f64 = 0.05;
/// How far a number may be off, as a share of its size or of 1.
const PRECISION: f64 = 1e-3;

/// A line, made ready to run.
pub(crate) struct Case {
    line: String,
    pub variations: Vec<Arc<Variation>>,
    /// Takes a deep point and any state to the same.
    pub tape: Arc<Tape>,
    pub uniforms: Vec<f64>,
    pub channels: [f32; CHANNELS],
}

fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/references")
}

fn text_in(folder: &Path) -> String {
    let mut paths = Vec::from_iter(std::fs::read_dir(folder).unwrap().map(|file| file.unwrap().path()));
    paths.sort();
    let text = |path: &PathBuf| match path.extension() {
        None => text_in(path),
        Some(ending) if ending == "txt" => std::fs::read_to_string(path).unwrap(),
        _ => String::new(),
    };
    paths.iter().map(text).collect()
}

pub(crate) fn cases() -> Vec<Case> {
    let (text, mut reader) = (text_in(&folder()), Cases::default());
    let lines = text.lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
    lines.map(|line| reader.case(line).unwrap_or_else(|cause| panic!("{line}: {cause}"))).collect()
}

fn numbers(text: &str) -> Vec<f64> {
    text.split(' ').map(|word| word.parse().unwrap()).collect()
}

/// The flame that the program was given. Its xform leaves colours alone, and passes z on where the program can.
fn flame(program: &str, attributes: &str) -> String {
    let (flame, xform) = match program {
        "jwildfire" => (r#"version="JWildfire" preserve_z="1""#, r#"symmetry="1""#),
        "fractorium" => (r#"version="EMBER""#, r#"color_speed="0""#),
        "apophysis" => (r#"version="Apophysis" new_linear="1""#, r#"symmetry="1""#),
        _ => ("", r#"color_speed="0""#),
    };
    let mut text = format!(r#"<flame {flame}><xform weight="1" {xform}"#);
    let hex = |bytes: &[u8]| String::from_iter(bytes.iter().map(|byte| format!("{byte:02X}")));
    for attribute in shlex::split(attributes).unwrap() {
        let (name, value) = attribute.split_once('=').unwrap();
        let value = match value.split_once(':') {
            Some(("text", text)) => hex(text.as_bytes()),
            Some(("file", name)) => hex(&std::fs::read(folder().join("inputs").join(name)).unwrap()),
            Some(("path", name)) => hex(folder().join("inputs").join(name).to_str().unwrap().as_bytes()),
            _ => escape(value).into_owned(),
        };
        write!(text, r#" {name}="{value}""#).unwrap();
    }
    let palette = (0..=255_u8).map(|entry| hex(&[entry, 255 - entry, entry.abs_diff(255 - entry)]));
    format!(r#"{text}/><palette count="256" format="RGB">{}</palette></flame>"#, String::from_iter(palette))
}

/// Makes cases. Lines that differ only in their numbers share a tape.
#[derive(Default)]
pub(crate) struct Cases(Tapes);

impl Cases {
    pub fn case(&mut self, line: &str) -> Result<Case, String> {
        let (program, rest) = line.split_once(" | ").unwrap();
        let [_, point, attributes] = Vec::from_iter(rest.rsplitn(3, " | "))[..] else { panic!("{line}") };
        let document =
            Document::parse(&folder().join("inputs/case"), &flame(program, attributes), &Library::default());
        let document = document.map_err(|error| error.to_string())?;
        let (project, unsupported) = document.project(None).map_err(|error| error.to_string())?;
        if let Some(item) = unsupported.first() {
            return Err(item.problem.cause.clone());
        }
        let genome = &project.timeline.keys[0].genome;
        let (xform, point) = (&genome.xforms()[0], numbers(point));
        let kernel = Kernel::of_xform(xform, &genome.palette.gradient);
        let bound = self.0.bind(&kernel, Layout::DEEP, 0);
        Ok(Case {
            line: line.to_owned(),
            variations: xform.terms.iter().map(|term| term.variation.clone()).collect(),
            tape: bound.tape,
            uniforms: bound.uniforms,
            channels: [point[0], point[1], point[3], point[2], -1.0, 0.0].map(|number| number as f32),
        })
    }
}

impl Case {
    pub fn cpu_samples(&self, machine: &mut Machine) -> Vec<[f32; CHANNELS]> {
        let (program, mut samples) = (Program::new(self.tape.clone(), &self.uniforms), Vec::new());
        let (mut from, mut seeds) = (vec![Row::default(); self.tape.input_count()], Row::default());
        let mut to = from.clone();
        for (row, value) in from.iter_mut().zip(self.channels) {
            row.numbers_mut().fill(value);
        }
        for batch in 0..SAMPLES / BATCH {
            if batch % STEPS == 0 {
                from[CHANNELS..].fill(Row::default());
            }
            for (seed, number) in seeds.numbers_mut().iter_mut().zip(samples.len() as u32..) {
                *seed = f32::from_bits(number);
            }
            machine.transform(&program, (&from, &seeds), &mut to, 0..BATCH, |_| ());
            samples.extend((0..BATCH).map(|at| std::array::from_fn(|channel| to[channel].numbers()[at])));
            from[CHANNELS..].copy_from_slice(&to[CHANNELS..]);
        }
        samples
    }

    pub fn mismatch(&self, samples: &[[f32; CHANNELS]]) -> Option<String> {
        let results = self.line.rsplit('|').next()?.trim();
        let samples = samples.iter().map(|sample| sample.map(f64::from)).collect();
        compare(results, self.channels[2].into(), samples)
            .err()
            .map(|how| format!("{}: ours: {how}", self.line))
    }
}

fn compare(results: &str, color: f64, mut samples: Vec<[f64; CHANNELS]>) -> Result<(), String> {
    let count = samples.len() as f64;
    samples.retain(|sample| sample[5] == 0.0);

    let results = results.split("; ").filter_map(|result| result.split_once(' '));
    let mut results: Vec<(&str, Vec<f64>)> = results.map(|(name, values)| (name, numbers(values))).collect();
    for (name, usual) in [("hidden", 0.0), ("color", color), ("red", -1.0)] {
        if results.iter().all(|(known, _)| *known != name) && results.iter().any(|(known, _)| *known == "x") {
            results.push((name, vec![usual]));
        }
    }
    for (name, expected) in results {
        if name == "hidden" {
            let hidden = 1.0 - samples.len() as f64 / count;
            if (hidden - expected[0]).abs() > SHARE {
                return Err(format!("{hidden} are hidden"));
            }
            continue;
        }
        let mut found: Vec<f64> = samples.iter().map(|sample| measure(name, sample)).collect();
        found.sort_by(f64::total_cmp);
        let at = |share: f64| found.get((share * found.len() as f64) as usize).copied().unwrap_or(f64::NAN);
        let shares = [0.1, 0.3, 0.5, 0.7, 0.9];
        let level = if ["red", "green", "blue"].contains(&name) { 1.5 / 255.0 } else { 0.0 };
        for (share, &value) in shares.into_iter().zip(expected.iter().cycle()) {
            let slack = PRECISION * value.abs().max(1.0) + level;
            if !(at(share - SHARE) - slack..=at(share + SHARE) + slack).contains(&value) {
                return Err(format!("{name} is {:.5?}", shares.map(at)));
            }
        }
    }
    Ok(())
}

fn measure(name: &str, &[x, y, color, z, paint, _]: &[f64; CHANNELS]) -> f64 {
    let channel =
        |shift: u32| if paint < 0.0 { -1.0 } else { f64::from((paint as u32 >> shift) & 255) / 255.0 };
    match name {
        "x" => x,
        "y" => y,
        "z" => z,
        "slant" => x + 0.6 * y,
        "radius" => x.hypot(y),
        "color" => color,
        "red" => channel(16),
        "green" => channel(8),
        "blue" => channel(0),
        _ => panic!("there is no result `{name}`"),
    }
}
