//! A genome in a project.

use super::key::Lookup;
use super::numbers::read_numbers;
use super::writing::Writing;
use super::{color, fractal, looks, xform};
use crate::formats::yaml::{Fields, Map, Node, Read, Value};
use crate::formula::Dialect;
use crate::scene::Param;
use crate::scene::{Bitmap, Image, Scene};
use crate::scene::{Curves, Genome, Layer, Limits, Named, Shutter, Symmetry, XformId};
use std::sync::Arc;

const FLAMES_ONLY: [&str; 6] = ["xforms", "final", "layers", "symmetry", "dialect", "coloring"];

/// Gives the image that a field names.
pub(super) type Bitmaps<'a> = &'a dyn Fn(&Node) -> Read<Arc<Bitmap>>;

/// An image or a colour, which has no camera.
pub(super) fn read_flat_scene(fields: &mut Fields, bitmap: Bitmaps) -> Read<Option<Scene>> {
    if let Some(node) = fields.take("image") {
        let fit = fields.take("fit").map(|node| node.choice()).transpose()?.unwrap_or(Image::USUAL_FIT);
        return Ok(Some(Scene::Image(Image { bitmap: bitmap(&node)?, fit })));
    }
    fields.take("color").map(|node| color::read(&node).map(Scene::Color)).transpose()
}

pub(super) fn read(mut fields: Fields, lookup: Lookup) -> Read<Genome> {
    let is_blank = fields.take("blank").map_or(Ok(false), |node| node.truth())?;
    if let Some(scene) = read_flat_scene(&mut fields, lookup.bitmap)?.or(is_blank.then_some(Scene::Blank)) {
        let complaint = "has no place beside `image`, `color` or `blank`; after another kind of scene, a key needs `inherit: false`";
        return fields
            .rest()
            .0
            .first()
            .map_or(Ok(Genome::of_scene(scene)), |node| Err(node.invalid(complaint)));
    }
    let own = fields.take("fractal").map(|node| fractal::read(&node)).transpose()?;
    let mut genome = own.map_or_else(Genome::default, Genome::of_fractal);
    if genome.fractal().is_some()
        && let Some(node) = FLAMES_ONLY.into_iter().find_map(|name| fields.take(name))
    {
        let advice = "after a flame, a fractal's key needs `inherit: false`";
        return Err(node.invalid(format!("is for flames, and this key has a `fractal`; {advice}")));
    }
    read_numbers(&mut fields, Genome::FIELDS, "", &mut genome)?;
    for name in ["camera", "tone", "estimator", "antialias", "restart", "shutter"] {
        let Some(node) = fields.take(name) else { continue };
        let mut group = node.fields()?;
        read_numbers(&mut group, Genome::FIELDS, &format!("{name}."), &mut genome)?;
        if name == "camera" && genome.fractal().is_some() {
            fractal::read_centre(&node, &mut genome)?;
        }
        if name == "shutter" {
            group.read("shape", &mut genome.shutter.shape, Node::choice)?;
            group.read("samples", &mut genome.shutter.samples, |node| {
                Ok(node.whole(Shutter::SAMPLES)? as u32)
            })?;
        }
        group.finish()?;
    }
    fields.read("background", &mut genome.background, color::read)?;
    let picture = fields
        .take("background_picture")
        .map(|node| looks::read_background(&node, genome.background, lookup.bitmap));
    genome.background_picture = picture.transpose()?;
    fields.read("mixer", &mut genome.mixer, looks::read_mixer)?;
    fields.read("palette", &mut genome.palette.gradient, color::read_gradient)?;
    fields.read("palette_mode", &mut genome.palette.mode, Node::choice)?;
    fields.read("coloring", &mut genome.coloring, Node::choice)?;
    if let Some(node) = fields.take("symmetry") {
        genome.set_symmetry(Symmetry::new(node.whole(Symmetry::KIND)? as i32));
    }
    fields.read("curves", &mut genome.curves, read_curves)?;
    for entry in fields.take("layers").map(|node| node.entries()).transpose()?.unwrap_or_default() {
        let index = entry.replaced(&entry.name().into()).whole(Layer::NUMBER)? as usize - 1;
        let (mut own, mut layer) = (entry.fields()?, Layer::USUAL);
        read_numbers(&mut own, Layer::FIELDS, "", &mut layer)?;
        own.read("palette", &mut layer.gradient, |node| color::read_gradient(node).map(Some))?;
        own.finish()?;
        genome.edit_layer(index, |slot| *slot = layer);
    }
    let dialect = fields.take("dialect").map(|node| node.choice()).transpose()?.unwrap_or_default();
    if let Some(node) = fields.take("xforms") {
        let xforms = xform::read_all(&node, dialect, lookup)?;
        genome.edit_flame(|flame| flame.xforms = xforms);
    }
    let (rest, known) = fields.rest();
    for node in rest {
        let id =
            XformId::parse_final(node.name()).ok_or_else(|| node.unknown(known.iter().chain(&["final"])))?;
        genome.put_final(xform::read_final(&node, id, dialect, lookup)?);
    }
    Ok(genome)
}

fn read_curves(node: &Node) -> Read<Curves> {
    let (mut fields, mut curves) = (node.fields()?, Curves::default());
    for (index, name) in Curves::NAMES.into_iter().enumerate() {
        let Some(node) = fields.take(name) else { continue };
        let points = node.items()?;
        if points.len() > Curves::MOST_POINTS {
            return Err(node.invalid(format!("may have {} points", Curves::MOST_POINTS)));
        }
        curves.set(index, points.iter().map(|point| point.numbers(Limits::UNIT)).collect::<Read<_>>()?);
    }
    fields.finish().map(|()| curves)
}

pub(super) fn write(genome: &Genome, writing: Writing, map: &mut Map) {
    match &genome.scene {
        Scene::Flame(_) => {}
        Scene::Fractal(own) => map.push("fractal", fractal::write(own)),
        Scene::Image(Image { bitmap, fit }) => {
            map.push("image", writing.path(&bitmap.file.path));
            return map.put("fit", fit.name(), Image::USUAL_FIT.name());
        }
        Scene::Color(own) => return map.push("color", color::write(*own)),
        Scene::Blank => return map.push("blank", true),
    }
    let usual = Genome::of_scene(genome.scene.clone());
    for field in Genome::FIELDS.iter().filter(|field| !field.path.starts_with("background.")) {
        let changed = Some((field.get)(genome)).filter(|&value| value != (field.get)(&usual));
        let value = fractal::write_centre(genome, &Param::Genome(field)).or(changed.map(Value::from));
        if let Some(value) = value {
            map.push_at(field.path, value);
        }
    }
    if genome.shutter.shape != usual.shutter.shape {
        map.group("shutter").push("shape", genome.shutter.shape.name());
    }
    if genome.shutter.samples != usual.shutter.samples {
        map.group("shutter").push("samples", genome.shutter.samples);
    }
    map.put("background", color::write(genome.background), color::write(usual.background));
    if let Some(picture) = &genome.background_picture {
        map.push("background_picture", looks::write_background(picture, writing));
    }
    if let Some(mixer) = &genome.mixer {
        map.put("mixer", looks::write_mixer(mixer), Map::default());
    }
    for (name, points) in genome.curves.points() {
        map.group("curves")
            .push(name, points.iter().map(|&point| Value::from_iter(point)).collect::<Value>());
    }
    if genome.scene.is_flame() {
        write_flame(genome, &usual, writing, map);
    }
    map.put("palette_mode", genome.palette.mode.name(), usual.palette.mode.name());
    if genome.palette.gradient != usual.palette.gradient {
        map.push("palette", color::write_gradient(&genome.palette.gradient));
    }
}

fn write_flame(genome: &Genome, usual: &Genome, writing: Writing, map: &mut Map) {
    map.put("symmetry", genome.flame().symmetry.kind(), Symmetry::NONE.kind());
    for (layer, number) in genome.flame().layers.iter().zip(1..).filter(|(layer, _)| **layer != Layer::USUAL)
    {
        let own = map.group("layers").group(&format!("{number}"));
        Layer::FIELDS
            .iter()
            .for_each(|field| own.put(field.path, (field.get)(layer), (field.get)(&Layer::USUAL)));
        if let Some(gradient) = &layer.gradient {
            own.push("palette", color::write_gradient(gradient));
        }
    }
    let dialect = genome.dialect();
    map.put("dialect", dialect.name(), Dialect::default().name());
    map.push("xforms", xform::write_all(genome.xforms(), dialect, writing));
    genome
        .finals()
        .iter()
        .for_each(|xform| map.push(xform.id.as_str(), xform::write_final(xform, dialect, writing)));
    map.put("coloring", genome.coloring.name(), usual.coloring.name());
}
