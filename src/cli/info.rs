//! `flamereel info`

use std::path::PathBuf;

use serde::Serialize;

use super::input::open;
use super::{Failure, print};
use crate::scene::{Limits, Param};
use crate::timeline::Project;

/// Describe a file: its size, frames and flames, and anything in it that is not supported
#[derive(clap::Args)]
pub(super) struct Args {
    /// A project (.yaml), flame XML (.flame, .flam3), or a PNG with a genome in it
    file: PathBuf,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// List the parameters that tracks, scripts, OSC and MIDI can move, with their values and usual ranges
    #[arg(long, conflicts_with = "json")]
    params: bool,
}

#[derive(Serialize)]
struct Report<'a> {
    frames: u32,
    fps: f64,
    size: [u32; 2],
    flames: Vec<Flame<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    clips: Vec<Clip<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    markers: Vec<Marker<'a>>,
    /// The names of its export presets.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    exports: Vec<&'a str>,
}

#[derive(Serialize)]
struct Clip<'a> {
    name: &'a str,
    row: u32,
    start: f64,
    length: f64,
}

#[derive(Serialize)]
struct Marker<'a> {
    name: &'a str,
    frame: f64,
}

#[derive(Serialize)]
struct Flame<'a> {
    name: &'a str,
    unsupported: Vec<&'a str>,
    /// Why this flame of a batch cannot be rendered.
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<String>,
}

impl Args {
    pub fn run(self) -> Result<(), Failure> {
        let document = open(&self.file)?;
        let entries = document.entries();
        let first_valid =
            entries.iter().position(|entry| entry.still.is_ok()).filter(|_| document.is_batch());
        let (project, _) = document.project(first_valid)?;
        if self.params {
            return print(&params(project).join("\n"));
        }
        let flames = entries.iter().map(|entry| Flame {
            name: &entry.name,
            unsupported: entry.unsupported.iter().map(|item| item.name.as_str()).collect(),
            error: entry.still.as_ref().err().map(|problem| problem.in_file(&self.file)),
        });
        let ((first, last), size) = (project.timeline.frames().into_inner(), project.canvas.size);
        let report = Report {
            frames: last - first + 1,
            fps: project.fps,
            size: [size.width, size.height],
            flames: flames.collect(),
            clips: project
                .clips
                .iter()
                .map(|clip| Clip {
                    name: clip.name.as_str(),
                    row: clip.row,
                    start: clip.start,
                    length: clip.length,
                })
                .collect(),
            exports: project.presets.iter().map(|preset| preset.name.as_str()).collect(),
            markers: project
                .markers
                .iter()
                .map(|marker| Marker { name: marker.name.as_str(), frame: marker.time })
                .collect(),
        };
        if self.json {
            return print(&serde_json::to_string(&report)?);
        }

        let mut lines =
            vec![format!("size: {size}"), format!("frames: {} at {} a second", report.frames, report.fps)];
        for Clip { name, row, start, length } in &report.clips {
            lines.push(format!("clip {name}: row {row}, from frame {start} for {length}"));
        }
        lines.extend(
            report.markers.iter().map(|Marker { name, frame }| format!("marker {name}: frame {frame}")),
        );
        lines.extend(
            project.presets.iter().map(|preset| format!("export {}: {}", preset.name, preset.format)),
        );
        for (index, (flame, entry)) in report.flames.iter().zip(entries).enumerate() {
            let label = match project
                .timeline
                .keys
                .get(index)
                .filter(|_| !document.is_batch() && project.clips.is_empty())
            {
                Some(key) => format!("key {index}, at frame {}", key.time),
                None => format!("flame {index}"),
            };
            lines.push(format!("{label}: {}", if flame.name.is_empty() { "(no name)" } else { flame.name }));
            lines.extend(
                entry
                    .unsupported
                    .iter()
                    .map(|item| format!("  warning: {}", item.problem.in_file(&self.file))),
            );
            lines.extend(flame.error.iter().map(|error| format!("  error: {error}")));
        }
        print(&lines.join("\n"))
    }
}

/// As they are written: a scene's, in the first key that has them.
fn params(project: &Project) -> Vec<String> {
    let line = |param: Param| {
        let (Limits(low, high), value) =
            (param.description().usual, project.written_value(&param).unwrap_or(0.0) as f32);
        format!("{:40} {:>12} {low:>8} to {high}", param.to_string(), value + 0.0)
    };
    project.params().map(line).collect()
}
