//! A project's clips.

use std::collections::HashMap;
use std::sync::Arc;

use super::key::{self, Lookup};
use super::motion::{self, Motion};
use super::numbers::read_numbers;
use super::paths::Paths;
use super::reading::Reading;
use super::time::Units;
use super::version::Version;
use super::writing::Writing;
use super::{color, effect, genome, transition, variations};
use crate::formats::contents::MAX_XFORMS_IN_ALL;
use crate::formats::problem::Impact;
use crate::formats::yaml::{Fault, Fields, Map, Node, Read, Value};
use crate::formula::Catalog;
use crate::scene::{Blend, Genome, Limits, Mask, Name, Named, Param, Placement, Scene};
use crate::timeline::{
    Clip, ClipFault, Clips, Grain, Looping, Project, Source, Timeline, Transition, TransitionKind,
};

const SOURCES: [&str; 4] = ["file", "keys", "image", "color"];
const OFFSET: Limits = Limits(-Timeline::TIME.1, Timeline::TIME.1);

/// Where the last clip so far ends on each row.
type Ends = HashMap<u32, f64>;

fn in_clip(entry: &Node, mut fault: Fault) -> Fault {
    fault.cause = format!("clip `{}`: {}", entry.name(), fault.cause);
    fault
}

pub(super) fn read_all(entries: &[Node], units: Units, catalog: &Catalog, reading: &Reading) -> Read<Clips> {
    let lookup = Lookup {
        catalog,
        bitmap: &|node| reading.bitmap(node),
        resource: &|node, kind| reading.resource(node, kind),
        camera: Version::Two.camera(),
    };
    let (mut list, mut ends, mut total, mut xforms) = (Vec::new(), Ends::new(), 0, 0);
    for entry in entries {
        let clip = read(entry, &ends, units, lookup, reading).map_err(|fault| in_clip(entry, fault))?;
        match &clip.source {
            Source::Own(timeline) => {
                xforms += timeline.keys.iter().map(|key| key.genome.xforms().len()).sum::<usize>()
            }
            Source::Linked(link) => total += link.project.clips.total(),
        }
        if total + list.len() >= Clips::MOST {
            return Err(in_clip(entry, entry.fault(ClipFault::TooMany)));
        } else if xforms > MAX_XFORMS_IN_ALL {
            return Err(in_clip(entry, key::too_many_xforms(entry)));
        }
        ends.insert(clip.row, clip.end());
        list.push(clip);
    }
    Clips::new(list).map_err(|error| {
        let entry = entries.iter().find(|entry| entry.name() == error.name.as_str());
        entry.unwrap_or(&entries[0]).fault(error)
    })
}

fn read(node: &Node, ends: &Ends, units: Units, lookup: Lookup, reading: &Reading) -> Read<Clip> {
    let name = Name::new("a clip's", node.name()).map_err(|error| node.fault(error))?;
    let (mut fields, own_units) = (node.fields()?, Units { markers: &[], ..units });
    let mut clip = Clip::new(name, read_source(node, &mut fields, own_units, lookup, reading)?, 0.0, 1.0);
    let is_in_place = clip.source.project().is_none();
    let frames = if is_in_place { fields.take("frames") } else { None };
    let [start, length, offset, tracks, modulators] =
        ["start", "length", "offset", "tracks", "modulators"].map(|name| fields.take(name));
    fields.read("row", &mut clip.row, |node| Ok(node.whole(Clip::ROW)? as u32))?;
    fields.read("speed", &mut clip.speed, |node| node.number(Clip::SPEED))?;
    fields.read("enter", &mut clip.enter, |node| transition::read(node, units))?;
    read_look(&mut fields, &mut clip, reading)?;
    fields.finish()?;

    let like = |_: &str| clip.params().iter().map(Param::to_string).collect();
    let paths = Paths { find: &|path| clip.find(path, lookup.catalog), like: &like, owner: "it has no" };
    let motion = Motion::read(tracks, modulators, own_units, &paths)?;
    // What moves a scene that is written in place is part of its loop.
    motion.add_to(&mut clip.motion, |param| !is_in_place || !param.is_of_scene());
    let count = frames.as_ref().map(|node| { own_units }.read_length(node, reading)).transpose()?;
    if let Source::Own(timeline) = &mut clip.source {
        motion.add_to(timeline, Param::is_of_scene);
        timeline.length = count.unwrap_or_else(|| timeline.natural_length());
    }

    let whole = clip.source.frames(units.fps);
    clip.start =
        start.map_or(Ok(ends.get(&clip.row).copied().unwrap_or(0.0)), |node| units.read_time(&node))?;
    clip.offset =
        offset.map_or(Ok(if clip.speed < 0.0 { whole } else { 0.0 }), |node| units.read(&node, OFFSET))?;
    let left = (if clip.speed < 0.0 { 0.0 } else { whole } - clip.offset) / clip.speed;
    let natural = Clip::LENGTH.check(Timeline::snapped(left)).unwrap_or(whole);
    clip.length = length.map_or(Ok(natural), |node| units.read(&node, Clip::LENGTH))?;
    clip.fit_motion();
    let usual = usual_frames(&clip);
    if let Source::Own(timeline) = &mut clip.source {
        timeline.length = count.unwrap_or(usual);
        timeline.check_loop().map_err(|cause| frames.as_ref().unwrap_or(node).fault(cause))?;
        motion.warn_of_cycles(timeline, reading);
    }
    Ok(clip)
}

/// Of a scene that is written in place. Unless it loops, its spins and cycles are counted over the clip.
fn usual_frames(clip: &Clip) -> u32 {
    let timeline = clip.source.timeline();
    if timeline.looping == Looping::Once { clip.own_length() } else { timeline.natural_length() }
}

fn read_source(
    node: &Node,
    fields: &mut Fields,
    units: Units,
    lookup: Lookup,
    reading: &Reading,
) -> Read<Source> {
    let map = node.map()?;
    let mut given = SOURCES.into_iter().filter(|name| map.get(name).is_some());
    if let (Some(one), Some(other)) = (given.next(), given.next()) {
        return Err(node.fault(format!("it has both `{one}` and `{other}`, and can show only one")));
    }
    if let Some(file) = fields.take("file") {
        let flame = fields
            .take("flame")
            .map(|node| node.whole(Limits(0.0, 1e9)))
            .transpose()?
            .map(|index| index as usize);
        let (mut link, warnings) =
            reading.links.project(&reading.path(&file)?, flame).map_err(|error| file.fault(error))?;
        for (warning, number) in warnings.iter().zip(1..) {
            reading.adjust(
                format!("clips.{}.file.{number}", node.name()),
                Impact::Picture,
                in_clip(node, file.fault(warning)),
            );
        }
        fields.read("palette", &mut link.palette, |node| color::read_gradient(node).map(Some))?;
        if let Some(gradient) = &link.palette {
            Arc::make_mut(&mut link.project).set_palette(gradient);
        }
        return Ok(Source::Linked(link));
    }
    let mut timeline = match (fields.take("keys"), genome::read_flat_scene(fields, lookup.bitmap)?) {
        (Some(keys), _) => Timeline::new(key::read_all(&keys, units, lookup)?),
        (None, Some(scene)) => Timeline::still(Genome::of_scene(scene)),
        (None, None) => return Err(node.fault("it needs a `file`, `keys`, an `image` or a `color`")),
    };
    fields.read("loop", &mut timeline.looping, Node::choice)?;
    fields.read("grain", &mut timeline.grain, Node::choice)?;
    Ok(Source::Own(timeline.into()))
}

fn read_look(fields: &mut Fields, clip: &mut Clip, reading: &Reading) -> Read<()> {
    read_numbers(fields, Placement::FIELDS, "", &mut clip.placement)?;
    if let Some(node) = fields.take("position") {
        let named = match node.items().as_deref() {
            Ok([x, y]) => {
                Map(vec![("x".to_owned(), x.value.clone()), ("y".to_owned(), y.value.clone())]).into()
            }
            _ => node.value.clone(),
        };
        let mut position = node.replaced(&named).fields().map_err(|_| node.expected("[x, y]"))?;
        read_numbers(&mut position, Placement::FIELDS, "position.", &mut clip.placement)?;
        position.finish()?;
    }
    fields.read("blend", &mut clip.blend, Node::choice)?;
    fields.read("mask", &mut clip.mask, |node| match node.truth() {
        Ok(is_mask) => Ok(is_mask.then(Mask::default)),
        Err(_) => node.choice().map(Some),
    })?;
    fields.read("background", &mut clip.background, |node| node.truth().map(Some))?;
    fields.read("hdr", &mut clip.hdr, Node::truth)?;
    fields.read("mute", &mut clip.muted, Node::truth)?;
    fields.read("effects", &mut clip.effects, |node| effect::read_all(node, reading))
}

/// Warns of a morph that can only dissolve, and of a mask with nothing to mask.
pub(super) fn warn_of_misfits(project: &Project, entries: &[Node], reading: &Reading) {
    let clips = &project.clips;
    let lowest = clips.iter().filter(|clip| clip.mask.is_none()).map(|clip| clip.row).min();
    for (index, (clip, entry)) in clips.iter().zip(entries).enumerate() {
        let warn = |field: &str, how: &str| {
            reading.adjust(
                format!("clips.{}.{field}", clip.name),
                Impact::Motion,
                in_clip(entry, entry.fault(how)),
            )
        };
        if clip.enter.kind == TransitionKind::Morph
            && clips
                .before(index, None)
                .map_or(clip.start > 0.0, |(before, _)| !clips[before].morphs_into(clip))
        {
            warn(
                "enter",
                "it dissolves, since a morph needs a flame right after a flame, or a fractal right after one of the same formula",
            );
        }
        if clip.mask.is_some()
            && project.timeline.is_blank()
            && lowest.is_none_or(|lowest| lowest >= clip.row)
        {
            warn("mask", "it masks nothing, since no clip is on a lower `row`");
        }
    }
}

pub(super) fn write_all(clips: &Clips, writing: Writing) -> Map {
    let mut ends = Ends::new();
    let entry =
        |clip: &Clip| (clip.name.to_string(), write(clip, ends.insert(clip.row, clip.end()), writing).into());
    Map(clips.iter().map(entry).collect())
}

/// `end` is that of the clip before it on its row.
fn write(clip: &Clip, end: Option<f64>, writing: Writing) -> Map {
    let (mut map, units) = (Map::default(), writing.units);
    map.put("row", clip.row, Clip::USUAL_ROW);
    if clip.start != end.unwrap_or(0.0) {
        map.push("start", units.write_time(clip.start));
    }
    map.push("length", units.write(clip.length));
    map.put("speed", clip.speed, 1.0);
    if clip.offset != 0.0 || clip.speed < 0.0 {
        map.push("offset", units.write(clip.offset));
    }
    if clip.enter != Transition::CUT {
        map.push("enter", transition::write(clip.enter, units));
    }
    map.put("blend", clip.blend.name(), Blend::default().name());
    for field in Placement::FIELDS
        .iter()
        .filter(|field| (field.get)(&clip.placement) != (field.get)(&Placement::USUAL))
    {
        map.push_at(field.path, (field.get)(&clip.placement));
    }
    if let Some(mask) = clip.mask {
        map.push("mask", mask.name());
    }
    if let Some(background) = clip.background {
        map.push("background", background);
    }
    map.put("hdr", clip.hdr, false);
    map.put("mute", clip.muted, false);
    map.put("effects", effect::write_all(&clip.effects, writing), Map::default());
    write_source(clip, Writing { units: Units { markers: &[], ..units }, ..writing }, &mut map);
    map
}

/// With the clip's tracks and modulators. What says in one line what it shows goes first.
fn write_source(clip: &Clip, writing: Writing, map: &mut Map) {
    let mut head = Map::default();
    match &clip.source {
        Source::Linked(link) => {
            head.push("file", writing.path(&link.file.path));
            if let Some(flame) = link.flame {
                head.push("flame", flame as f64);
            }
            if let Some(gradient) = &link.palette {
                map.push("palette", color::write_gradient(gradient));
            }
            motion::write(&[&clip.motion], writing.units, map);
        }
        Source::Own(timeline) => {
            let timeline = variations::unambiguous(timeline, writing.catalog);
            map.put("loop", timeline.looping.name(), Looping::default().name());
            map.put::<Value>("frames", timeline.length.into(), usual_frames(clip).into());
            map.put("grain", timeline.grain.name(), Grain::default().name());
            match &timeline.keys[..] {
                [key] if matches!(key.genome.scene, Scene::Image(_) | Scene::Color(_)) => {
                    genome::write(&key.genome, writing, &mut head)
                }
                keys => map.push("keys", key::write_all(keys, writing)),
            }
            motion::write(
                &[&timeline, &variations::unambiguous(&clip.motion, writing.catalog)],
                writing.units,
                map,
            );
        }
    }
    map.0.splice(0..0, head.0);
}
