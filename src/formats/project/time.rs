//! Times in a project: frames, or `4 beats`, or `1.5 s`.

use super::Adjustment;
use crate::formats::yaml::{Node, Read, Value};
use crate::scene::Limits;
use crate::timeline::{FrameRate, Project, Timeline};

#[derive(Clone, Copy)]
pub(super) struct Units {
    pub fps: f64,
    pub tempo: Option<f64>,
}

impl Units {
    fn frames_per_beat(self) -> Option<f64> {
        self.tempo.map(|tempo| 60.0 * self.fps / tempo)
    }

    /// In frames.
    pub fn read(self, node: &Node, limits: Limits) -> Read<f64> {
        let Some((count, unit)) = split(node) else { return node.number(limits) };
        let frames_per_unit = match unit {
            "frame" | "frames" => 1.0,
            "s" | "second" | "seconds" => self.fps,
            "beat" | "beats" => self
                .frames_per_beat()
                .ok_or_else(|| node.invalid("is in beats, so the project needs a `tempo`"))?,
            _ => return Err(node.expected("a time such as `90`, `4 beats` or `1.5 s`")),
        };
        let count = node.replaced(&count.into()).number(Limits::ANY)?;
        limits
            .check(snapped(count * frames_per_unit))
            .map_err(|complaint| node.invalid(format!("in frames {complaint}")))
    }

    /// What is given in seconds stays exactly as it is.
    pub fn read_seconds(self, node: &Node, limits: Limits) -> Read<f64> {
        match split(node) {
            Some((count, "s")) => node.replaced(&count.into()).number(limits),
            _ => Ok(self.read(node, Limits(limits.0 * self.fps, limits.1 * self.fps))? / self.fps),
        }
    }

    /// A length is whole frames. If it is in beats, the tempo gives way so that the loop stays in step.
    pub fn read_length(&mut self, node: &Node, adjustments: &mut Vec<Adjustment>) -> Read<u32> {
        let limits = Limits(1.0, Timeline::TIME.1);
        let Some((_, unit)) = split(node) else { return Ok(node.whole(limits)? as u32) };
        let exact = self.read(node, limits)?;
        if exact != exact.round() {
            let mut how = format!("that is {exact:.3} frames, so it lasts {}", exact.round());
            if let Some(tempo) = self.tempo.as_mut().filter(|_| unit.starts_with("beat")) {
                *tempo *= exact / exact.round();
                how += &format!(", at a tempo of {tempo:.3}");
            }
            adjustments.push(("frames".to_owned(), node.fault(how)));
        }
        Ok(exact.round() as u32)
    }

    /// In beats if there is a tempo and the time falls on a sixteenth of one.
    pub fn write(self, frames: f64) -> Value {
        let in_beats = self.frames_per_beat().map(|beat| ((frames / beat * 16.0).round() / 16.0, beat));
        match in_beats.filter(|&(beats, beat)| frames != 0.0 && snapped(beats * beat) == frames) {
            Some((beats, _)) => Value::Text(format!("{beats} beat{}", if beats == 1.0 { "" } else { "s" })),
            None => frames.into(),
        }
    }
}

pub(super) fn read_fps(node: &Node) -> Read<f64> {
    match node.value {
        Value::Text(text) if text.contains('/') => {
            FrameRate::parse(text).map_err(|complaint| node.invalid(complaint))
        }
        _ => node.number(Project::FPS),
    }
}

pub(super) fn write_fps(fps: f64) -> Value {
    let rate = FrameRate::of(fps);
    if rate.seconds == 1001 && rate.fps() == fps { Value::Text(rate.to_string()) } else { fps.into() }
}

/// The number and the unit of a time that has a unit.
fn split<'a>(node: &Node<'a>) -> Option<(&'a str, &'a str)> {
    let Value::Text(text) = node.value else { return None };
    let count = text.trim_end_matches(char::is_alphabetic);
    (count.len() < text.len() && !count.is_empty()).then(|| (count.trim(), &text[count.len()..]))
}

/// A time that misses a whole frame only by rounding is on it.
fn snapped(frames: f64) -> f64 {
    if (frames - frames.round()).abs() < 1e-6 { frames.round() } else { frames }
}
