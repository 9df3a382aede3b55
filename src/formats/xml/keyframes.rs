//! Reads a file of flames as keyframes if their times rise, and otherwise as a batch.

use std::collections::HashSet;

use super::element;
use super::flame::{self, Flame};
use crate::formats::document::{Contents, Entry};
use crate::formats::problem::{Problem, Unsupported};
use crate::timeline::{Ease, Grain, PaletteBlend, Project, Timeline};

struct Found {
    name: String,
    line: usize,
    /// Known even if the flame is broken, so that a broken key does not turn its animation into a batch.
    time: f64,
    unsupported: Vec<Unsupported>,
    flame: Result<Flame, Problem>,
}

impl Found {
    fn report(&mut self, name: &str, consequence: &str) {
        self.unsupported
            .push(Unsupported { name: name.to_owned(), problem: Problem::at(self.line, consequence) });
    }
}

pub(in crate::formats) fn read(text: &str) -> Result<Contents, Problem> {
    let mut found = Vec::new();
    element::for_each(text, "flame", |element| {
        let peek = |name: &str| {
            element.attributes.iter().find(|(known, _)| known == name).map(|(_, value)| value.clone())
        };
        let (name, line) = (peek("name").unwrap_or_default(), element.line);
        let time = peek("time").and_then(|time| time.trim().replace(',', ".").parse().ok()).unwrap_or(0.0);
        let (mut unsupported, mut seen) = (Vec::new(), HashSet::new());
        let flame = flame::read(element, &mut unsupported);
        unsupported.retain(|item| seen.insert(item.name.clone()));
        found.push(Found { name, line, time, unsupported, flame });
    })?;
    if found.is_empty() {
        return Err(Problem::new("the file has no <flame> element"));
    }
    if found.len() > 1 && found.is_sorted_by(|a, b| a.time < b.time) {
        return animation(found);
    }
    let entries = found.into_iter().map(|Found { name, unsupported, flame, .. }| {
        let still = flame.map(|Flame { canvas, key, modulators, .. }| {
            Project::new(canvas, Timeline { modulators, ..Timeline::still(key.genome) })
        });
        Entry { name, unsupported, still }
    });
    Ok(Contents { entries: entries.collect(), animation: None })
}

fn animation(mut found: Vec<Found>) -> Result<Contents, Problem> {
    let canvas = found[0].flame.as_ref().map_err(Problem::clone)?.canvas;
    let (count, shift) = (found.len(), (-found[0].time).ceil().max(0.0));
    if shift > 0.0 {
        found[0].report("time", &format!("frames count from 0, so every key is moved {shift} frames later"));
    }
    let mut keys = Vec::new();
    let mut last_rotation = None;
    for (index, found) in found.iter_mut().enumerate() {
        let flame = found.flame.as_mut().map_err(|problem| problem.clone())?;
        flame.pin_symmetry();
        let (mut key, size) = (flame.key.clone(), flame.canvas.size);
        key.time += shift;
        if !flame.modulators.is_empty() {
            found.report(
                "motion",
                "<motion> does nothing between keyframes, as in flam3-animate; `sequence` plays it",
            );
        }
        if size != canvas.size {
            found.report(
                "size",
                &format!("this key is {size}, but all take the size of the first, {}", canvas.size),
            );
        }
        // The camera turns the short way.
        let rotation = &mut key.genome.camera.rotate;
        let turn = last_rotation.map_or(0.0, |last: f64| *rotation - last);
        *rotation -= 360.0 * ((turn.abs() - 180.0) / 360.0).ceil().max(0.0).copysign(turn);
        last_rotation = Some(*rotation);

        if key.morph.ease == Ease::CatmullRom && (index == 0 || index + 2 >= count) {
            key.morph.ease = Ease::Linear;
            if index + 1 < count {
                found.report(
                    "interpolation",
                    "the first and last segments cannot be smooth in flam3; using linear",
                );
            }
        }
        // flam3 finds the short way round the hue circle only between two keys.
        if (key.morph.ease, key.morph.palette) == (Ease::CatmullRom, PaletteBlend::Hsv) {
            key.morph.palette = PaletteBlend::HsvDirect;
        }
        keys.push(key);
    }
    let mut timeline = Timeline { grain: Grain::Fresh, ..Timeline::new(keys) };
    timeline.start = timeline.keys[0].time as u32;
    timeline.length = timeline.length.max(timeline.start + 1);
    let motions: Vec<_> =
        found.iter().flat_map(|found| &found.flame).map(|flame| flame.modulators.clone()).collect();
    let unsupported = found.into_iter().map(|found| found.unsupported).collect();
    let mut contents = Contents::of_animation(Project::new(canvas, timeline), unsupported);
    for (still, modulators) in contents.entries.iter_mut().flat_map(|entry| &mut entry.still).zip(motions) {
        still.timeline.modulators = modulators;
    }
    Ok(contents)
}
