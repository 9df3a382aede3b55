//! The fields at the top of a project.

use std::path::Path;

use super::key::{self, Lookup};
use super::motion::{self, Motion};
use super::paths::Paths;
use super::reading::Reading;
use super::time::{self, Units};
use super::version::Version;
use super::writing::Writing;
use super::{audio, clip, effect, presets, projection, variations};
use crate::formats::problem::Impact;
use crate::formats::yaml::{Fields, Map, Node, Read, Value};
use crate::output::Choices;
use crate::scene::{Canvas, Filter, Genome, Limits, Named, Param, Scene, Size};
use crate::timeline::{Grain, Key, Looping, Project, Timeline};

pub(super) fn read(root: &Node, reading: &Reading) -> Read<Project> {
    let mut fields = root.fields()?;
    let version = fields.take("flamereel").map_or(Ok(Version::One), |node| Version::read(&node))?;
    let canvas = read_canvas(&mut fields)?;
    let [fps, tempo, looping, start, frames, poster, grain] =
        ["fps", "tempo", "loop", "start", "frames", "poster", "grain"].map(|name| fields.take(name));
    let [audio, own_variations, keys, tracks, modulators] =
        ["audio", "variations", "keys", "tracks", "modulators"].map(|name| fields.take(name));
    let [clips, effects, markers, hdr, embedded] =
        ["clips", "effects", "markers", "hdr", "embedded"].map(|name| fields.take(name));
    let exports = fields.take("exports");
    fields.finish()?;
    embedded.map(|node| reading.read_embedded(&node)).transpose()?;

    let fps = fps.map_or(Ok(Project::DEFAULT_FPS), |node| time::read_fps(&node))?;
    let mut units =
        Units { fps, tempo: tempo.map(|node| node.number(Project::TEMPO)).transpose()?, markers: &[] };
    let count = frames.as_ref().map(|node| units.read_length(node, reading)).transpose()?;
    let markers = markers.map(|node| time::read_markers(&node, units)).transpose()?.unwrap_or_default();
    let units = Units { markers: &markers, ..units };

    let mut catalog = own_variations.as_ref().map(variations::read).transpose()?.unwrap_or_default();
    let entries = clips.as_ref().map(Node::entries).transpose()?.unwrap_or_default();
    let in_clips = entries.iter().filter_map(|clip| clip.map().ok()?.get("keys"));
    for keys in keys.iter().map(|keys| keys.value).chain(in_clips) {
        variations::lend(keys, reading.links.library, &mut catalog);
    }
    let lookup = Lookup {
        catalog: &catalog,
        bitmap: &|node| reading.bitmap(node),
        resource: &|node, kind| reading.resource(node, kind),
        camera: version.camera(),
    };
    let timeline = match &keys {
        Some(keys) => Timeline::new(key::read_all(keys, units, lookup)?),
        None if entries.is_empty() => return Err(root.fault("the project has no `keys` and no `clips`")),
        None => Timeline::still(Genome::of_scene(Scene::Blank)),
    };
    let clips = clip::read_all(&entries, units, &catalog, reading)?;
    let mut project = Project {
        fps,
        tempo: units.tempo,
        catalog,
        clips,
        markers: markers.clone(),
        ..Project::new(canvas, timeline)
    };
    clip::warn_of_misfits(&project, &entries, reading);
    project.effects = effects.map(|node| effect::read_all(&node, reading)).transpose()?.unwrap_or_default();
    project.hdr = hdr.map_or(Ok(false), |node| node.truth())?;
    project.presets = exports.map(|node| presets::read_all(&node)).transpose()?.unwrap_or_default();
    project.audio = audio.map(|node| audio::read(&node, units, reading)).transpose()?;
    project.poster = poster.map(|node| units.read_frame(&node)).transpose()?;

    let paths = Paths {
        find: &|path| project.find(path),
        like: &|path| project.paths_like(path),
        owner: if project.clips.is_empty() { "no key has a" } else { "the project has no" },
    };
    let motion = Motion::read(tracks, modulators, units, &paths)?;
    motion.add_to(&mut project.timeline, |_| true);
    project.timeline.looping = looping.map(|node| node.choice()).transpose()?.unwrap_or_default();
    project.timeline.grain = grain.map(|node| node.choice()).transpose()?.unwrap_or_default();
    let start = start.map_or(Ok(0), |node| units.read_frame(&node))?;
    project.timeline.start = start;
    project.timeline.length = count.map_or(project.natural_length().max(start + 1), |count| start + count);
    let keys = keys.as_ref().unwrap_or(root);
    project.timeline.check_loop().map_err(|cause| frames.as_ref().unwrap_or(keys).fault(cause))?;
    motion.warn_of_cycles(&project.timeline, reading);
    if project.timelines().any(outruns_precision) {
        let how = "this zoom is past double precision, and will look blocky; only the escape of a plain z^2 + c goes deeper";
        reading.adjust("camera.zoom", Impact::Picture, keys.fault(how));
    }
    Ok(project)
}

/// `[1280, 720]`, or `1280x720` as on the command line.
pub(super) fn read_size(node: &Node) -> Read<Size> {
    let sides = node.text().ok().and_then(|text| Choices::sides(&text));
    let [width, height] = sides.map_or_else(|| node.numbers(Limits::ANY), Ok)?;
    Size::new(width, height).map_err(|complaint| node.invalid(complaint))
}

fn read_canvas(fields: &mut Fields) -> Read<Canvas> {
    let mut canvas = Canvas::default();
    fields.read("size", &mut canvas.size, read_size)?;
    fields.read(
        "supersample",
        &mut canvas.supersample,
        |node| Ok(node.whole(Canvas::SUPERSAMPLE)? as u32),
    )?;
    fields.read("projection", &mut canvas.projection, projection::read)?;
    let mut filter = fields.group("filter")?;
    filter.read("shape", &mut canvas.filter.shape, Node::choice)?;
    filter.read("radius", &mut canvas.filter.radius, |node| node.number(Filter::RADIUS))?;
    filter.read("dialect", &mut canvas.filter.dialect, Node::choice)?;
    filter.finish().map(|()| canvas)
}

fn outruns_precision(timeline: &Timeline) -> bool {
    let zoom = Param::of_genome("camera.zoom");
    let tracked = timeline.tracks.iter().filter(|track| track.param == zoom).flat_map(|track| &track.keys);
    let deepest = tracked.map(|key| key.value).reduce(f64::max);
    timeline.keys.iter().any(|Key { genome, .. }| {
        genome.fractal().is_some_and(|fractal| !fractal.recurrence.is_quadratic || fractal.plots())
            && genome.camera.scale * deepest.unwrap_or(genome.camera.zoom) > 10.0 * Genome::DOUBLE_DEPTH
    })
}

pub(super) fn write(project: &Project, folder: Option<&Path>) -> Map {
    write_as(project, folder, Version::needed_by(project))
}

pub(super) fn write_as(project: &Project, folder: Option<&Path>, version: Version) -> Map {
    let Project {
        canvas,
        fps,
        tempo,
        poster,
        audio,
        catalog,
        timeline,
        clips,
        effects,
        hdr,
        markers,
        presets,
    } = project;
    let (timeline, folder) = (
        variations::unambiguous(timeline, catalog),
        folder.and_then(|folder| dunce::canonicalize(folder).ok()),
    );
    let units = Units { fps: *fps, tempo: *tempo, markers };
    let writing = Writing { version, units, catalog, folder: folder.as_deref() };

    let mut map = Map::default();
    map.push("flamereel", version as u32);
    write_canvas(canvas, &mut map);
    map.put("fps", time::write_fps(*fps), Project::DEFAULT_FPS.into());
    if let Some(tempo) = *tempo {
        map.push("tempo", tempo);
    }
    if let Some(audio) = audio {
        map.push("audio", audio::write(audio, writing));
    }
    map.put("loop", timeline.looping.name(), Looping::default().name());
    map.put("start", timeline.start, 0);
    if timeline.length != project.natural_length() || audio.is_some() {
        map.push("frames", units.write(f64::from(timeline.length - timeline.start)));
    }
    if let Some(frame) = *poster {
        map.push("poster", frame);
    }
    map.put("grain", timeline.grain.name(), Grain::default().name());
    map.put("hdr", *hdr, false);
    map.put("markers", time::write_markers(units), Map::default());
    variations::write(catalog, &mut map);
    if clips.is_empty() || !timeline.is_blank() || timeline.keys.len() > 1 {
        map.push("keys", key::write_all(&timeline.keys, writing));
    }
    map.put("clips", clip::write_all(clips, writing), Map::default());
    map.put("effects", effect::write_all(effects, writing), Map::default());
    motion::write(&[&timeline], units, &mut map);
    map.put("exports", presets::write_all(presets), Map::default());
    map.put("embedded", super::resources::write_embedded(project), Map::default());
    map
}

fn write_canvas(canvas: &Canvas, map: &mut Map) {
    let usual = Canvas::default();
    map.push("size", Value::from_iter([canvas.size.width, canvas.size.height]));
    projection::write(canvas.projection, map);
    map.put("supersample", canvas.supersample, usual.supersample);
    let mut filter = Map::default();
    filter.put("shape", canvas.filter.shape.name(), usual.filter.shape.name());
    filter.put("radius", canvas.filter.radius, usual.filter.radius);
    filter.put("dialect", canvas.filter.dialect.name(), usual.filter.dialect.name());
    map.put("filter", filter, Map::default());
}
