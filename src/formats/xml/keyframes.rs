//! Reads a file of flames as keyframes if their times rise, and otherwise as a batch.

use std::collections::HashSet;
use std::path::Path;

use super::batch;
use super::element::Element;
use super::flame;
use super::reader::{Flame, Reader};
use super::scan::{self, Piece};
use crate::formats::contents::{Contents, Entry, MAX_XFORMS_IN_ALL};
use crate::formats::links::Links;
use crate::formats::problem::{Impact, Problem, Unsupported};
use crate::formula::{Catalog, Dialect};
use crate::timeline::{Animation, Ease, Grain, Modulator, PaletteBlend, Project, Timeline, Track};

const FLAMES: &[&str] = &["flame", "jwf-flame"];
const MAX_FLAMES: usize = Timeline::MAX_KEYS;

struct Found {
    name: String,
    line: usize,
    /// Known even if the flame is broken, so that a broken key does not turn its animation into a batch.
    time: f64,
    dialect: Dialect,
    unsupported: Vec<Unsupported>,
    catalog: Catalog,
    tracks: Vec<Track>,
    modulators: Vec<Modulator>,
    flame: Result<Flame, Problem>,
}

impl Found {
    fn read<'a>(piece: &Piece, folder: &'a Path, links: &'a Links<'a>) -> Self {
        let element = piece.element();
        let describe = |tag: &Element| {
            let time = tag.peek("time").and_then(|time| time.trim().replace(',', ".").parse().ok());
            (tag.peek("name").unwrap_or_default().to_owned(), time.unwrap_or(0.0))
        };
        let (name, time) = element
            .as_ref()
            .map(describe)
            .or_else(|_| piece.start_tag().map(|tag| describe(&tag)))
            .unwrap_or((String::new(), f64::NAN));
        let (mut reader, mut seen) = (Reader::new(folder, links), HashSet::new());
        let flame = element.and_then(|element| flame::read(element, &mut reader));
        let Reader { dialect, mut unsupported, catalog, tracks, modulators, .. } = reader;
        unsupported.retain(|item| seen.insert(item.name.clone()));
        Self { name, line: piece.line, time, dialect, unsupported, catalog, tracks, modulators, flame }
    }

    /// The flame alone. Motion curves make it a clip, and those that stay level only set their value.
    fn entry(self) -> Entry {
        let Self { name, unsupported, catalog, mut tracks, modulators, flame, .. } = self;
        let still = flame.map(|Flame { canvas, key, clip, .. }| {
            let mut project = Project { catalog, ..Project::new(canvas, Timeline::still(key.genome)) };
            if let Some(([shown, last], fps)) = clip.filter(|_| !tracks.is_empty()) {
                let timeline = Timeline {
                    tracks: tracks.clone(),
                    start: 1,
                    length: last.max(shown) + 1,
                    ..project.timeline.clone()
                };
                project.timeline.keys[0].genome = Animation::new(timeline.clone()).at(shown.into());
                tracks.retain(|track| track.keys.iter().any(|key| key.value != track.keys[0].value));
                if !tracks.is_empty() {
                    project.timeline = Timeline { keys: project.timeline.keys, tracks, ..timeline };
                    project.fps = fps;
                    project.poster = Some(shown).filter(|&shown| shown > 1);
                }
            }
            project.timeline.modulators = modulators;
            project
        });
        Entry { name, unsupported, still }
    }

    fn report(&mut self, name: &str, consequence: &str) {
        self.unsupported.push(Unsupported {
            name: name.to_owned(),
            problem: Problem::at(self.line, consequence),
            impact: Impact::Motion,
        });
    }
}

pub(in crate::formats) fn has_flame(text: &str) -> bool {
    scan::pieces(text, FLAMES).next().is_some() || text.contains("&lt;flame ")
}

pub(in crate::formats) fn read(text: &str, folder: &Path, links: &Links) -> Result<Contents, Problem> {
    if let Some(at) = text.find("<!ENTITY") {
        return Err(Problem::at(
            1 + scan::lines(&text[..at]),
            "the file defines XML entities, which are never expanded",
        ));
    }
    // Prose may mention a bare `<flame>`.
    let is_flame = |piece: &Piece| !piece.text.starts_with("<flame>") || piece.text.contains("<xform");
    let pieces: Vec<Piece> = scan::pieces(text, FLAMES).take(MAX_FLAMES + 1).collect();
    if let Some(last) = pieces.get(MAX_FLAMES) {
        return Err(Problem::at(last.line, format!("a file may have {MAX_FLAMES} flames")));
    } else if text.matches("<xform").nth(MAX_XFORMS_IN_ALL).is_some() {
        return Err(Problem::new(format!("a file may have {MAX_XFORMS_IN_ALL} xforms in all")));
    } else if pieces.is_empty() && text.contains("&lt;flame ") {
        // It was copied from the source of a web page.
        return read(&text.replace("&lt;", "<").replace("&gt;", ">").replace("&quot;", "\""), folder, links);
    }
    let only_mentions = !pieces.iter().any(is_flame);
    let found: Vec<Found> = pieces
        .iter()
        .filter(|piece| only_mentions || is_flame(piece))
        .map(|piece| Found::read(piece, folder, links))
        .collect();
    let Some(last) = pieces.last() else { return Err(without_flames(text)) };

    let head = text[..text.len() - pieces.iter().map(|piece| piece.text.len()).sum::<usize>()].to_lowercase();
    let is_cut = head.contains("<flames") && !last.text.to_lowercase().contains("</flames>");
    let truncated = is_cut.then(|| {
        Problem::at(last.line + scan::lines(last.text), "the file is truncated: it ends inside <flames>")
    });
    let times: Vec<f64> = found.iter().map(|found| found.time).filter(|time| !time.is_nan()).collect();
    let flames: Vec<&Flame> = found.iter().flat_map(|found| &found.flame).collect();
    let is_fractoriums = found.iter().any(|found| found.dialect == Dialect::Fractorium);
    if times.len() > 1
        && times.is_sorted_by(|a, b| a < b)
        && (!is_fractoriums || batch::is_animation(&flames))
    {
        let contents = animation(found)?;
        return truncated.map_or(Ok(contents), Err);
    }
    Ok(Contents {
        entries: found.into_iter().map(Found::entry).collect(),
        animation: None,
        notes: truncated.into_iter().collect(),
    })
}

fn without_flames(text: &str) -> Problem {
    match scan::pieces(text, &["IFS", "world"]).next() {
        Some(piece) => Problem::at(
            piece.line,
            "this is a Chaotica world, which flamereel cannot read; in Chaotica, export it as flame XML and open that",
        ),
        None => Problem::new("the file has no <flame> element"),
    }
}

fn animation(mut found: Vec<Found>) -> Result<Contents, Problem> {
    let &Flame { canvas, poster, .. } = found[0].flame.as_ref().map_err(Problem::clone)?;
    let mut catalog = Catalog::default();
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
        catalog
            .merge(&found.catalog)
            .map_err(|error| Problem::at(found.line, format!("in this flame's formula's {error}")))?;
        if !found.tracks.is_empty() {
            found.report("curves", "motion curves do nothing between keyframes");
        }
        if !found.modulators.is_empty() {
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
    let motions: Vec<_> = found.iter().map(|found| found.modulators.clone()).collect();
    let unsupported = found.into_iter().map(|found| found.unsupported).collect();
    let mut contents =
        Contents::of_animation(Project { catalog, poster, ..Project::new(canvas, timeline) }, unsupported);
    for (still, modulators) in contents.entries.iter_mut().flat_map(|entry| &mut entry.still).zip(motions) {
        still.timeline.modulators = modulators;
    }
    Ok(contents)
}
