//! The project format, which `docs/projects.md` describes. Each part's reader and writer stand together.

mod color;
mod genome;
mod inherit;
mod key;
mod xform;

use super::document::Contents;
use super::problem::Problem;
use super::yaml::{self, Map, Node, Read, Value};
use crate::scene::{Canvas, Filter, Limits, Named, Size};
use crate::timeline::{Project, Timeline};

const VERSION: u32 = 1;

pub(super) fn read(text: &str) -> Result<Contents, Problem> {
    let tree = yaml::parse(text)?;
    if !matches!(&tree, Value::Map(map) if map.get("flamereel").is_some()) {
        return Err(Problem::new(
            "this is neither flame XML nor a project, which starts with `flamereel: 1`",
        ));
    }
    let project = read_project(&Node::root(&tree)).map_err(|fault| fault.locate(text))?;
    let unsupported = vec![Vec::new(); project.timeline.keys.len()];
    Ok(Contents::of_animation(project, unsupported))
}

fn read_project(root: &Node) -> Read<Project> {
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
    filter.finish()?;
    let [fps, looping, start, frames, keys] =
        ["fps", "loop", "start", "frames", "keys"].map(|name| fields.take(name));
    fields.finish()?;

    let keys = keys.ok_or_else(|| root.fault("the project has no `keys`"))?;
    let mut timeline = Timeline::new(key::read_all(&keys)?);
    timeline.looping = looping.map(|node| node.choice()).transpose()?.unwrap_or_default();
    timeline.length = timeline.natural_length();
    if let Some(node) = start {
        timeline.start = node.whole(Timeline::TIME)? as u32;
        timeline.length = timeline.length.max(timeline.start + 1);
    }
    if let Some(node) = &frames {
        timeline.length = timeline.start + node.whole(Limits(1.0, Timeline::TIME.1))? as u32;
    }
    timeline.check_loop().map_err(|cause| frames.as_ref().unwrap_or(&keys).fault(cause))?;
    let mut project = Project::new(canvas, timeline);
    project.fps = fps.map_or(Ok(project.fps), |node| node.number(Project::FPS))?;
    Ok(project)
}

pub(crate) fn write(project: &Project) -> String {
    let (Project { canvas, fps, timeline }, usual) = (project, Canvas::default());
    let mut map = Map::default();
    map.push("flamereel", VERSION);
    map.push("size", Value::from_iter([canvas.size.width, canvas.size.height]));
    map.put("supersample", canvas.supersample, usual.supersample);
    let mut filter = Map::default();
    filter.put("shape", canvas.filter.shape.name(), usual.filter.shape.name());
    filter.put("radius", canvas.filter.radius, usual.filter.radius);
    map.put("filter", filter, Map::default());
    map.put("fps", *fps, Project::DEFAULT_FPS);
    map.put("loop", timeline.looping.name(), "false");
    map.put("start", timeline.start, 0);
    if timeline.length != timeline.natural_length() {
        map.push("frames", timeline.length - timeline.start);
    }
    map.push("keys", key::write_all(&timeline.keys));
    yaml::emit(&map)
}
