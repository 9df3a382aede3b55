//! Checks variations against numbers that other programs gave.
//!
//! A line of `tests/references/*.txt` is `program | attributes | x y z color | results`. The program took that
//! point through an xform with those attributes 8,192 times. A result is a name and either its one value or
//! its 10, 30, 50, 70 and 90% points, over the samples that were not hidden. `hidden` is the share that were.

use std::sync::Arc;

use super::*;

pub(crate) const SAMPLES: usize = 4096;
/// How far a share of the samples may be off: five standard deviations of the two samples' noise.
const SHARE: f64 = 0.05;
/// How far a number may be off, as a share of its size or of 1.
const PRECISION: f64 = 1e-3;

/// A line, made ready to run.
pub(crate) struct Case {
    line: String,
    pub variations: Vec<Arc<Variation>>,
    /// Takes the six channels of a [`Flow`] to the same.
    pub tape: Arc<Tape>,
    pub uniforms: Vec<f64>,
    pub channels: [f32; 6],
}

pub(crate) fn cases() -> Vec<Case> {
    let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/references")).unwrap();
    let mut paths: Vec<_> = files.map(|file| file.unwrap().path()).collect();
    paths.sort();
    let text: String = paths.iter().map(|path| std::fs::read_to_string(path).unwrap()).collect();
    text.lines().filter(|line| !line.is_empty() && !line.starts_with('#')).map(Case::new).collect()
}

fn numbers(text: &str) -> Vec<f64> {
    text.split(' ').map(|word| word.parse().unwrap()).collect()
}

impl Case {
    fn new(line: &str) -> Self {
        let fields: Vec<&str> = line.split('|').map(str::trim).collect();
        let dialect = Dialect::ALL.iter().find(|(name, _)| fields[0] == *name).unwrap().1;
        let (terms, point) = (terms(fields[1], dialect).unwrap(), numbers(fields[2]));
        let (tape, uniforms) = compile(&terms, dialect);
        let channels = [point[0], point[1], point[3], point[2], -1.0, 0.0].map(|number| number as f32);
        let variations = terms.into_iter().map(|(variation, _)| variation).collect();
        Self { line: line.to_owned(), variations, tape: Arc::new(tape), uniforms, channels }
    }

    pub fn mismatch(&self, samples: &[[f32; 6]]) -> Option<String> {
        let results = self.line.rsplit('|').next()?.trim();
        let samples = samples.iter().map(|sample| sample.map(f64::from)).collect();
        compare(results, self.channels[2].into(), samples)
            .err()
            .map(|how| format!("{}: ours: {how}", self.line))
    }
}

fn compare(results: &str, color: f64, mut samples: Vec<[f64; 6]>) -> Result<(), String> {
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

fn measure(name: &str, &[x, y, color, z, paint, _]: &[f64; 6]) -> f64 {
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

type Term = (Arc<Variation>, Vec<f64>);

fn terms(attributes: &str, dialect: Dialect) -> Result<Vec<Term>, String> {
    let (mut terms, mut called): (Vec<Term>, _) = (Vec::new(), "");
    for (name, value) in attributes.split(' ').filter_map(|attribute| attribute.split_once('=')) {
        let value: f64 = value.parse().unwrap();
        if let Some(variation) = Catalog::default().find_loosely(name) {
            let params = variation.params.iter().map(|param| param.default_in(dialect));
            terms.push((variation.clone(), [value].into_iter().chain(params).collect()));
            called = name;
        } else {
            let unknown = || format!("`{name}` is no variation, nor a parameter of the one before it");
            let (variation, numbers) = terms.last_mut().ok_or_else(unknown)?;
            numbers[1 + variation.param_called(called, name).ok_or_else(unknown)?.1] = value;
        }
    }
    Ok(terms)
}

fn compile(terms: &[Term], dialect: Dialect) -> (Tape, Vec<f64>) {
    let mut graph = Graph::default();
    let given = Flow::of_channels([(); 6].map(|()| graph.input()));
    let [zero, one] = [0.0, 1.0].map(|value| graph.constant(value));
    let mut uniforms = Vec::new();
    let mut uses = Vec::new();
    for (variation, numbers) in terms {
        let choices = [false].into_iter().chain(variation.params.iter().map(|param| param.choice));
        let node = |(&number, choice): (&f64, bool)| {
            uniforms.extend((!choice).then_some(number));
            if choice { graph.constant(number.round()) } else { graph.uniform() }
        };
        uses.push((&**variation, numbers.iter().zip(choices).map(node).collect()));
    }
    let pass_z = if dialect == Dialect::Fractorium { zero } else { one };
    let setting = Setting { affine: [one, zero, zero, zero, one, zero], pass_z, dialect };
    let made = given.through(&mut graph, &uses, setting);
    (Tape::new(graph, &made.channels()), uniforms)
}
