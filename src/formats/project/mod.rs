//! The project format, which `docs/projects.md` describes. Each part's reader and writer stand together.

mod amend;
mod audio;
mod color;
mod fractal;
mod genome;
mod inherit;
mod key;
mod motion;
mod numbers;
mod time;
mod xform;

use std::path::Path;

pub(crate) use self::amend::{amend, look_up};
use self::time::Units;
use super::contents::Contents;
use super::library::Library;
use super::problem::{Problem, Unsupported};
use super::yaml::{self, Fault, Map, Node, Read, Value};
use crate::formula::Catalog;
use crate::scene::{Canvas, Filter, Genome, Gradient, Limits, Named, Param, Size, XformId};
use crate::timeline::{Grain, Key, Looping, Project, Timeline, Wave};

const VERSION: u32 = 1;

pub(super) fn read(text: &str, folder: &Path, library: &Library) -> Result<Contents, Problem> {
    let tree = yaml::parse(text)?;
    if !matches!(&tree, Value::Map(map) if map.get("flamereel").is_some()) {
        return Err(Problem::new(
            "this is neither flame XML nor a project, which starts with `flamereel: 1`",
        ));
    }
    let mut adjustments = Vec::new();
    let project = read_project(&Node::root(&tree), folder, library, &mut adjustments)
        .map_err(|fault| fault.locate(text))?;
    let mut unsupported = vec![Vec::new(); project.timeline.keys.len()];
    let report = |(name, fault): Adjustment| Unsupported { name, problem: fault.locate(text) };
    unsupported[0].extend(adjustments.into_iter().map(report));
    Ok(Contents::of_animation(project, unsupported))
}

/// A setting that had to be changed a little, by name, and how.
type Adjustment = (String, Fault);

fn read_project(
    root: &Node,
    folder: &Path,
    library: &Library,
    adjustments: &mut Vec<Adjustment>,
) -> Read<Project> {
    let mut fields = root.fields()?;
    if let Some(node) = fields.take("flamereel")
        && node.whole(Limits(1.0, 1e9))? > VERSION.into()
    {
        return Err(
            node.fault(format!("a newer flamereel wrote this project; this one reads format {VERSION}"))
        );
    }
    let mut canvas = Canvas::default();
    fields.read("size", &mut canvas.size, |node| {
        let [width, height] = node.numbers(Limits::ANY)?;
        Size::new(width, height).map_err(|complaint| node.invalid(complaint))
    })?;
    fields.read(
        "supersample",
        &mut canvas.supersample,
        |node| Ok(node.whole(Canvas::SUPERSAMPLE)? as u32),
    )?;
    let mut filter = fields.group("filter")?;
    filter.read("shape", &mut canvas.filter.shape, Node::choice)?;
    filter.read("radius", &mut canvas.filter.radius, |node| node.number(Filter::RADIUS))?;
    filter.read("dialect", &mut canvas.filter.dialect, Node::choice)?;
    filter.finish()?;
    let [fps, tempo, looping, start, frames, poster, grain] =
        ["fps", "tempo", "loop", "start", "frames", "poster", "grain"].map(|name| fields.take(name));
    let [audio, variations, keys, tracks, modulators] =
        ["audio", "variations", "keys", "tracks", "modulators"].map(|name| fields.take(name));
    fields.finish()?;

    let fps = fps.map_or(Ok(Project::DEFAULT_FPS), |node| time::read_fps(&node))?;
    let mut units = Units { fps, tempo: tempo.map(|node| node.number(Project::TEMPO)).transpose()? };
    let count = frames.as_ref().map(|node| units.read_length(node, adjustments)).transpose()?;
    let mut catalog = variations.as_ref().map(read_catalog).transpose()?.unwrap_or_default();
    let keys = keys.ok_or_else(|| root.fault("the project has no `keys`"))?;
    lend_variations(keys.value, library, &mut catalog);
    let mut timeline = Timeline::new(key::read_all(&keys, units, &catalog)?);
    timeline.looping = looping.map(|node| node.choice()).transpose()?.unwrap_or_default();
    timeline.grain = grain.map(|node| node.choice()).transpose()?.unwrap_or_default();
    let paths = motion::Paths::new(&timeline.keys, &catalog);
    timeline.tracks =
        tracks.map(|node| motion::read_tracks(&node, units, &paths)).transpose()?.unwrap_or_default();
    let modulators = modulators.map(|node| node.items()).transpose()?.unwrap_or_default();
    let read = |(node, place)| motion::read_modulator(node, place, units, &paths);
    timeline.modulators = modulators.iter().zip(0..).map(read).collect::<Read<_>>()?;

    timeline.start = start.map_or(Ok(0), |node| node.whole(Timeline::TIME))? as u32;
    let audio = audio.map(|node| audio::read(&node, folder, units, adjustments)).transpose()?;
    let natural = timeline.length_with_sound(audio.as_ref().and_then(|audio| audio.frames(fps)));
    timeline.length = count.map_or(natural.max(timeline.start + 1), |count| timeline.start + count);
    timeline.check_loop().map_err(|cause| frames.as_ref().unwrap_or(&keys).fault(cause))?;
    for (modulator, node) in timeline.modulators.iter().zip(&modulators) {
        let (asked, given) = (modulator.cycles_asked(timeline.length), modulator.cycles(&timeline));
        if (asked - given).abs() > 1e-6 && !matches!(modulator.wave, Wave::Drift | Wave::Sound) {
            let how = format!("this modulator makes {given} cycles, not {asked:.3}, so that the loop closes");
            adjustments.push((modulator.param.to_string(), node.fault(how)));
        }
    }
    if outruns_precision(&timeline) {
        let how = "this zoom is past double precision, and will look blocky; only the escape of a plain z^2 + c goes deeper";
        adjustments.push(("camera.zoom".to_owned(), keys.fault(how)));
    }
    let poster = poster.map(|node| node.whole(Timeline::TIME)).transpose()?.map(|frame| frame as u32);
    Ok(Project { canvas, fps, tempo: units.tempo, poster, audio, catalog, timeline })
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

/// Takes from the user's library the variations that the keys' xforms name.
fn lend_variations(keys: &Value, library: &Library, catalog: &mut Catalog) {
    fn entries(value: &Value) -> &[(String, Value)] {
        if let Value::Map(map) = value { &map.0 } else { &[] }
    }
    let Value::List(keys) = keys else { return };
    for (name, value) in keys.iter().flat_map(entries) {
        let listed = entries(value).iter().filter(|_| name == "xforms").map(|(_, xform)| xform);
        let xforms = listed.chain(XformId::parse_final(name).map(|_| value));
        xforms.flat_map(entries).for_each(|(name, _)| library.lend(name, catalog, Catalog::find_own));
    }
}

/// One text of formulas, or a list of them.
fn read_catalog(node: &Node) -> Read<Catalog> {
    let mut catalog = Catalog::default();
    for item in node.items().unwrap_or_else(|_| vec![node.clone()]) {
        catalog.add(&item.text()?).map_err(|error| item.fault(format!("in this formula's {error}")))?;
    }
    Ok(catalog)
}

/// The text reads the same wherever it is put.
pub(crate) fn write(project: &Project) -> String {
    write_for(project, None)
}

/// For a file in `folder`, which can then be moved together with its sound.
pub(crate) fn write_for(project: &Project, folder: Option<&Path>) -> String {
    yaml::emit(&tree(project, folder))
}

fn tree(project: &Project, folder: Option<&Path>) -> Map {
    let (Project { canvas, fps, tempo, poster, audio, catalog, timeline }, usual) =
        (project, Canvas::default());
    let renamed = (!catalog.own().is_empty()).then(|| {
        let mut timeline = timeline.clone();
        timeline.variations_mut().for_each(|variation| *variation = catalog.unambiguous(variation));
        timeline
    });
    let timeline = renamed.as_ref().unwrap_or(timeline);
    let units = Units { fps: *fps, tempo: *tempo };
    let mut map = Map::default();
    map.push("flamereel", VERSION);
    map.push("size", Value::from_iter([canvas.size.width, canvas.size.height]));
    map.put("supersample", canvas.supersample, usual.supersample);
    let mut filter = Map::default();
    filter.put("shape", canvas.filter.shape.name(), usual.filter.shape.name());
    filter.put("radius", canvas.filter.radius, usual.filter.radius);
    filter.put("dialect", canvas.filter.dialect.name(), usual.filter.dialect.name());
    map.put("filter", filter, Map::default());
    map.put("fps", time::write_fps(*fps), Project::DEFAULT_FPS.into());
    tempo.iter().for_each(|&tempo| map.push("tempo", tempo));
    audio.iter().for_each(|audio| map.push("audio", audio::write(audio, folder)));
    map.put("loop", timeline.looping.name(), Looping::default().name());
    map.put("start", timeline.start, 0);
    if timeline.length != timeline.natural_length() || audio.is_some() {
        map.push("frames", units.write(f64::from(timeline.length - timeline.start)));
    }
    poster.iter().for_each(|&frame| map.push("poster", frame));
    map.put("grain", timeline.grain.name(), Grain::default().name());
    match &catalog.sources[..] {
        [] => {}
        [source] => map.push("variations", &**source),
        sources => map.push("variations", Value::from_iter(sources.iter().map(|source| &**source))),
    }
    map.push("keys", key::write_all(&timeline.keys, units, catalog));
    map.put("tracks", motion::write_tracks(&timeline.tracks, units), Map::default());
    let modulators = timeline
        .modulators
        .iter()
        .zip(0..)
        .map(|(modulator, place)| motion::write_modulator(modulator, place, units));
    map.put("modulators", modulators.collect(), Value::List(Vec::new()));
    map
}

/// A palette as the line of a key that gives it.
pub(crate) fn write_palette(gradient: &Gradient) -> String {
    yaml::emit(&Map(vec![("palette".to_owned(), color::write_gradient(gradient))]))
}
