//! Times in a project: frames, or `4 beats`, or `1.5 s`, or the name of a marker.

use super::reading::Reading;
use crate::formats::problem::Impact;
use crate::formats::problem::UnknownName;
use crate::formats::time::Time;
use crate::formats::yaml::{Map, Node, Read, Value};
use crate::scene::{Limits, Name};
use crate::timeline::{FrameRate, Marker, Project, Timeline};

#[derive(Clone, Copy)]
pub(super) struct Units<'a> {
    pub fps: f64,
    pub tempo: Option<f64>,
    /// None where times are a clip's own.
    pub markers: &'a [Marker],
}

impl Units<'_> {
    /// A place on the timeline, which may be a marker.
    pub fn read_time(self, node: &Node) -> Read<f64> {
        let (Value::Text(name), [_, ..]) = (node.value, self.markers) else {
            return self.read(node, Timeline::TIME);
        };
        match self.markers.iter().find(|marker| marker.name.as_str() == name) {
            Some(marker) => Ok(marker.time),
            None if name.starts_with(char::is_alphabetic) => Err(node.fault(UnknownName::new(
                "marker",
                name,
                self.markers.iter().map(|marker| marker.name.as_str()),
            ))),
            None => self.read(node, Timeline::TIME),
        }
    }

    pub fn write_time(self, time: f64) -> Value {
        let marker = self.markers.iter().find(|marker| marker.time == time && time > 0.0);
        marker.map_or_else(|| self.write(time), |marker| marker.name.as_str().into())
    }

    fn frames_per_beat(self) -> Option<f64> {
        self.tempo.map(|tempo| 60.0 * self.fps / tempo)
    }

    /// In frames.
    pub fn read(self, node: &Node, limits: Limits) -> Read<f64> {
        let Some(time) = with_unit(node)? else { return node.number(limits) };
        let frames = time
            .frames(self.fps, self.tempo)
            .map_err(|_| node.invalid("is in beats, so the project needs a `tempo`"))?;
        limits
            .check(Timeline::snapped(frames))
            .map_err(|complaint| node.invalid(format!("in frames {complaint}")))
    }

    /// One of the frames. A time with a unit, or a marker, gives the nearest.
    pub fn read_frame(self, node: &Node) -> Read<u32> {
        match node.number(Limits::ANY) {
            Ok(_) => Ok(node.whole(Timeline::TIME)? as u32),
            Err(_) => Ok(self.read_time(node)?.round() as u32),
        }
    }

    /// What is given in seconds stays exactly as it is.
    pub fn read_seconds(self, node: &Node, limits: Limits) -> Read<f64> {
        match with_unit(node)? {
            Some(Time::Seconds(seconds)) => {
                limits.check(seconds).map_err(|complaint| node.invalid(complaint))
            }
            _ => Ok(self.read(node, Limits(limits.0 * self.fps, limits.1 * self.fps))? / self.fps),
        }
    }

    /// A length is whole frames. If it is in beats, the tempo gives way so that the loop stays in step.
    pub fn read_length(&mut self, node: &Node, reading: &Reading) -> Read<u32> {
        let limits = Limits(1.0, Timeline::TIME.1);
        let Some(time) = with_unit(node)? else { return Ok(node.whole(limits)? as u32) };
        let exact = self.read(node, limits)?;
        if exact != exact.round() {
            let mut how = format!("that is {exact:.3} frames, so it lasts {}", exact.round());
            if let Some(tempo) = self.tempo.as_mut().filter(|_| matches!(time, Time::Beats(_))) {
                *tempo *= exact / exact.round();
                how += &format!(", at a tempo of {tempo:.3}");
            }
            reading.adjust("frames", Impact::Motion, node.fault(how));
        }
        Ok(exact.round() as u32)
    }

    /// In beats if there is a tempo and the time falls on a sixteenth of one.
    pub fn write(self, frames: f64) -> Value {
        let in_beats = self.frames_per_beat().map(|beat| ((frames / beat * 16.0).round() / 16.0, beat));
        match in_beats.filter(|&(beats, beat)| frames != 0.0 && Timeline::snapped(beats * beat) == frames) {
            Some((beats, _)) => Value::Text(Time::Beats(beats).to_string()),
            None => frames.into(),
        }
    }
}

pub(super) fn read_markers(node: &Node, units: Units) -> Read<Vec<Marker>> {
    let marker = |entry: &Node| {
        let name = Name::new("a marker's", entry.name()).map_err(|error| entry.fault(error))?;
        Ok(Marker { name, time: units.read(entry, Timeline::TIME)? })
    };
    node.entries()?.iter().map(marker).collect()
}

pub(super) fn write_markers(units: Units) -> Map {
    Map(units.markers.iter().map(|marker| (marker.name.to_string(), units.write(marker.time))).collect())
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

/// `None` unless it is text with a unit at its end.
fn with_unit(node: &Node) -> Read<Option<Time>> {
    let Value::Text(text) = node.value else { return Ok(None) };
    let count = text.trim_end_matches(char::is_alphabetic);
    let has_unit = count.len() < text.len() && !count.is_empty();
    has_unit.then(|| text.parse().map_err(|_| node.expected(Time::EXAMPLES))).transpose()
}
