//! A genome in a project.

use super::{color, xform};
use crate::formats::yaml::{Fields, Map, Node, Read};
use crate::formula::Catalog;
use crate::scene::{Field, Genome, Named, Shutter, Symmetry};

/// Reads the fields of `table` whose paths start with `prefix` and go no deeper.
pub(super) fn read_numbers<T>(
    fields: &mut Fields,
    table: &[Field<T>],
    prefix: &str,
    owner: &mut T,
) -> Read<()> {
    for field in table {
        if let Some(name) = field.path.strip_prefix(prefix).filter(|name| !name.contains('.')) {
            fields.read(name, (field.slot)(owner), |node| node.number(field.limits))?;
        }
    }
    Ok(())
}

pub(super) fn read(mut fields: Fields, catalog: &Catalog) -> Read<Genome> {
    let mut genome = Genome::default();
    read_numbers(&mut fields, Genome::FIELDS, "", &mut genome)?;
    for name in ["camera", "tone", "estimator", "shutter"] {
        let mut group = fields.group(name)?;
        read_numbers(&mut group, Genome::FIELDS, &format!("{name}."), &mut genome)?;
        if name == "shutter" {
            group.read("shape", &mut genome.shutter.shape, Node::choice)?;
            group.read("samples", &mut genome.shutter.samples, |node| {
                Ok(node.whole(Shutter::SAMPLES)? as u32)
            })?;
        }
        group.finish()?;
    }
    fields.read("background", &mut genome.background, color::read)?;
    fields.read("palette", &mut genome.palette.gradient, color::read_gradient)?;
    fields.read("palette_mode", &mut genome.palette.mode, Node::choice)?;
    fields.read("coloring", &mut genome.coloring, Node::choice)?;
    fields.read("symmetry", &mut genome.symmetry, |node| {
        Ok(Symmetry::new(node.whole(Symmetry::KIND)? as i32))
    })?;
    fields.read("xforms", &mut genome.xforms, |node| xform::read_all(node, catalog))?;
    fields.read("final", &mut genome.final_xform, |node| xform::read_final(node, catalog).map(Some))?;
    fields.finish()?;
    Ok(genome)
}

pub(super) fn write(genome: &Genome, map: &mut Map) {
    let usual = Genome::default();
    for field in Genome::FIELDS.iter().filter(|field| (field.get)(genome) != (field.get)(&usual)) {
        match field.path.split_once('.') {
            Some(("background", _)) => {}
            Some((group, name)) => map.group(group).push(name, (field.get)(genome)),
            None => map.push(field.path, (field.get)(genome)),
        }
    }
    if genome.shutter.shape != usual.shutter.shape {
        map.group("shutter").push("shape", genome.shutter.shape.name());
    }
    if genome.shutter.samples != usual.shutter.samples {
        map.group("shutter").push("samples", genome.shutter.samples);
    }
    map.put("background", color::write(genome.background), color::write(usual.background));
    map.put("symmetry", genome.symmetry.kind(), usual.symmetry.kind());
    map.push("xforms", xform::write_all(&genome.xforms));
    if let Some(xform) = &genome.final_xform {
        map.push("final", xform::write_final(xform));
    }
    map.put("coloring", genome.coloring.name(), usual.coloring.name());
    map.put("palette_mode", genome.palette.mode.name(), usual.palette.mode.name());
    if genome.palette.gradient != usual.palette.gradient {
        map.push("palette", color::write_gradient(&genome.palette.gradient));
    }
}
