//! A formula fractal in a project.

use super::numbers::read_numbers;
use crate::formats::problem::UnknownName;
use crate::formats::yaml::{Fields, Map, Node, Read, Value};
use crate::scene::{Exact, Fractal, Genome, Kind, Limits, Named, Param, Part, Recurrence};

const AUTOMATIC: &str = "auto";

/// With the defaults that go with them.
pub(super) fn read_formulas(node: &Node, fields: &mut Fields) -> Read<Fractal> {
    let named = |node: Node| {
        let name = node.text()?;
        Fractal::named(&name).ok_or_else(|| node.fault(UnknownName::new("fractal", &name, Fractal::names())))
    };
    let (preset, kind) = (fields.take("name").map(named).transpose()?, fields.take("type"));
    let parts: Vec<_> = Part::NAMES.iter().map(|(name, _)| fields.take(name)).collect();
    if preset.is_none() && parts[Part::Step as usize].is_none() {
        return Err(node.invalid("needs a `name`, such as `mandelbrot`, or a `formula`, such as `z^2 + c`"));
    }
    let kind =
        kind.map_or(Ok(preset.as_ref().map_or(Kind::default(), Fractal::kind)), |node| node.choice())?;
    let mut texts = preset.as_ref().map(|preset| preset.recurrence.texts.clone()).unwrap_or_default();
    for (text, node) in texts.iter_mut().zip(&parts).filter_map(|(text, node)| Some((text, node.as_ref()?))) {
        *text = node.text()?;
    }
    let recurrence = Recurrence::new(kind, texts).map_err(|(part, error)| {
        parts[part as usize].as_ref().unwrap_or(node).fault(format!("in this formula's {error}"))
    })?;
    Ok(match preset {
        Some(mut fractal) => {
            fractal.set_recurrence(recurrence);
            fractal
        }
        None => Fractal::new(recurrence),
    })
}

pub(super) fn read(node: &Node) -> Read<Fractal> {
    let mut fields = node.fields()?;
    let mut fractal = read_formulas(node, &mut fields)?;
    read_numbers(&mut fields, Fractal::FIELDS, "", &mut fractal)?;
    let mut constant = fields.group("constant")?;
    read_numbers(&mut constant, Fractal::FIELDS, "constant.", &mut fractal)?;
    constant.finish()?;
    fields.read("coloring", &mut fractal.shading, Node::choice)?;
    fields.read("wrap", &mut fractal.wrap, Node::choice)?;
    fields.read("relative", &mut fractal.relative, Node::truth)?;
    fields.read("fill", &mut fractal.fill, Node::truth)?;
    fields.read("precision", &mut fractal.precision, |node| match *node.value == AUTOMATIC.into() {
        true => Ok(None),
        false => Ok(Some(node.whole(Fractal::PRECISION)? as u32)),
    })?;
    let ((rest, known), own) = (fields.rest(), fractal.recurrence.clone());
    for node in rest {
        let unknown = || node.unknown(known.iter().copied().chain(own.params.iter().map(String::as_str)));
        *fractal.param_mut(node.name()).ok_or_else(unknown)? = node.number(Limits::ANY)?;
    }
    Ok(fractal)
}

pub(super) fn write(fractal: &Fractal) -> Map {
    let (mut map, recurrence) = (Map::default(), &fractal.recurrence);
    let usual = match fractal.name().and_then(|name| Some((name, Fractal::named(name)?))) {
        Some((name, preset)) => {
            map.push("name", name);
            preset
        }
        None => {
            map.push("type", recurrence.kind.name());
            for ((name, part), text) in Part::NAMES.iter().zip(&recurrence.texts) {
                if *part == Part::Step || !text.is_empty() {
                    map.push(name, text.as_str());
                }
            }
            Fractal::new(recurrence.clone())
        }
    };
    for (name, (&own, &usual)) in recurrence.params.iter().zip(fractal.params.iter().zip(&usual.params)) {
        map.put(name, own, usual);
    }
    for field in Fractal::FIELDS.iter().filter(|field| (field.get)(fractal) != (field.get)(&usual)) {
        map.push_at(field.path, (field.get)(fractal));
    }
    map.put("coloring", fractal.shading.name(), usual.shading.name());
    map.put("wrap", fractal.wrap.name(), usual.wrap.name());
    map.put("relative", fractal.relative, false);
    map.put("fill", fractal.fill, false);
    if let Some(bits) = fractal.precision {
        map.push("precision", bits);
    }
    map
}

/// Gives `genome` the digits of its camera's `x` and `y` that a plain number has no room for.
pub(super) fn read_centre(camera: &Node, genome: &mut Genome) -> Read<()> {
    let mut centre = genome.centre();
    for node in camera.entries()? {
        if let Some(axis) = ["x", "y"].iter().position(|name| *name == node.name()) {
            centre[axis] = Exact::parse(&node.text()?).map_err(|complaint| node.invalid(complaint))?;
        }
    }
    genome.set_centre(&centre);
    Ok(())
}

/// The value of a parameter of the camera, if it has such digits.
pub(super) fn write_centre(genome: &Genome, param: &Param) -> Option<Value> {
    let axis = param.centre_axis()?;
    (genome.fractal()?.remainder[axis] != Exact::default())
        .then(|| Value::Text(genome.centre()[axis].to_string()))
}
