//! Reads one `<xform>` or `<finalxform>` element.

use super::affine::read_affine;
use super::element::Element;
use super::reader::Reader;
use super::{jwildfire, motion, names, terms};
use crate::formats::problem::Problem;
use crate::formula::{Catalog, Dialect};
use crate::scene::{Affine, Layer, Limits, Named, Param, Term, Xform, XformParam};

/// `xform` has its id, its layer and the flame's defaults. `position` is its place in flam3's list.
pub(super) fn read(
    mut element: Element,
    mut xform: Xform,
    position: usize,
    reader: &mut Reader,
) -> Result<Xform, Problem> {
    element.refuse_repeats(Catalog::is_reserved)?;
    let mut curves = jwildfire::take_curves(&mut element, reader.dialect)?;
    let is_final = xform.id.is_final();
    xform.weight = 0.0;
    xform.color = if reader.dialect == Dialect::Flam3 { (position % 2) as f64 } else { 0.0 };
    if element.peek("dialect").is_some() {
        xform.dialect = element.choice("dialect", Dialect::NAMES, &mut reader.unsupported);
    }
    xform.layer = element.whole("layer", Layer::NUMBER)?.map_or(xform.layer, |number| number as usize - 1);
    let symmetry = element.number("symmetry", Limits(-1000.0, 1000.0))?;
    if let Some(symmetry) = symmetry {
        xform.color_speed = (1.0 - symmetry) / 2.0;
        xform.animate = symmetry <= 0.0;
    }
    xform.animate = element.number("animate", Limits::ANY)?.map_or(xform.animate, |animate| animate != 0.0);
    for field in Xform::FIELDS {
        let name = names::of_xform_field(field);
        // Old files give a second colour coordinate, which flam3 has never used.
        let Some(numbers) = element.list(name, Limits::ANY)? else { continue };
        let value = match (name, &numbers[..]) {
            ("opacity", &[opacity]) if opacity > 1.0 => {
                reader
                    .unsupported
                    .push(element.unsupported(name, "an opacity above 1 is not supported; using 1"));
                Ok(1.0)
            }
            (_, &[value]) | ("color", &[value, _]) => field.limits.check(value),
            _ => return Err(element.invalid(name, format!("must be one number, not {}", numbers.len()))),
        };
        field.set(&mut xform, value.map_err(|complaint| element.invalid(name, complaint))?);
    }
    if element.take("plotmode").is_some_and(|mode| mode == "off") {
        xform.opacity = 0.0;
    }
    for (name, side) in names::AFFINES {
        *side.of_mut(&mut xform) = read_affine(&mut element, name)?.unwrap_or(Affine::IDENTITY);
    }
    xform.set_xaos(element.list("chaos", Limits::NOT_NEGATIVE)?.unwrap_or_default());
    if is_final {
        xform.weight = 0.0;
        xform.animate = false;
        xform.xaos = Vec::new();
        if matches!(reader.dialect, Dialect::Apophysis | Dialect::JWildfire) {
            xform.opacity = 1.0;
        }
    }
    xform.label = element.take("name").unwrap_or_default();
    element.drop_bookkeeping();
    let extras = jwildfire::Extras::take(&mut element, reader)?;
    let called = terms::read(&mut element, &mut xform, reader)?;
    terms::finish(&mut element, &mut xform, &called, reader);
    if let Some(extras) = extras {
        extras.apply(&mut xform, symmetry.unwrap_or(0.0), &called, &mut curves, reader)?;
    }
    jwildfire::add_xform_tracks(curves, &mut xform, &called, &element, reader);

    for child in element.children {
        match child.name.as_str() {
            "motion" => reader.modulators.extend(motion::read(child, &mut xform, &mut reader.unsupported)?),
            _ => reader.unsupported.push(child.left_out()),
        }
    }
    let is_moved = |term: &Term| {
        let weight = Param::Xform(xform.id.clone(), XformParam::Term(term.variation.clone(), None));
        reader.modulators.iter().any(|modulator| modulator.param == weight)
            || reader.tracks.iter().any(|track| track.param == weight)
    };
    xform.terms.retain(|term| term.counts(xform.dialect) || is_moved(term));
    Ok(xform)
}
