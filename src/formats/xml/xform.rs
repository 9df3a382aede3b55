//! Reads one `<xform>` or `<finalxform>` element.

use super::element::Element;
use super::{dialect, motion};
use crate::formats::problem::{Problem, Unsupported};
use crate::formula::Variation;
use crate::scene::{Affine, Limits, Param, Term, Xform, XformId, XformParam};
use crate::timeline::Modulator;

/// `position` is its place in flam3's list, which sets its default colour.
pub(super) fn read(
    mut element: Element,
    id: XformId,
    position: usize,
    modulators: &mut Vec<Modulator>,
    unsupported: &mut Vec<Unsupported>,
) -> Result<Xform, Problem> {
    let is_final = id == XformId::of_final();
    let mut xform = Xform { weight: 0.0, color: (position % 2) as f64, ..Xform::new(id) };
    if let Some(symmetry) = element.number("symmetry", Limits(-1000.0, 1000.0))? {
        (xform.color_speed, xform.animate) = ((1.0 - symmetry) / 2.0, symmetry <= 0.0);
    }
    xform.animate = element.number("animate", Limits::ANY)?.map_or(xform.animate, |animate| animate != 0.0);
    for field in Xform::FIELDS {
        // Old files give a second colour coordinate, which flam3 has never used.
        let Some(numbers) = element.list(field.path, Limits::ANY)? else { continue };
        let value = match (field.path, &numbers[..]) {
            ("opacity", &[opacity]) if opacity > 1.0 => {
                unsupported
                    .push(element.unsupported("opacity", "an opacity above 1 is not supported; using 1"));
                Ok(1.0)
            }
            (_, &[value]) | ("color", &[value, _]) => field.limits.check(value),
            _ => Err(format!("must be one number, not {}", numbers.len())),
        };
        field.set(&mut xform, value.map_err(|complaint| element.invalid(field.path, &complaint))?);
    }
    if element.take("plotmode").is_some_and(|mode| mode == "off") {
        xform.opacity = 0.0;
    }
    xform.affine = read_affine(&mut element, "coefs")?.unwrap_or(Affine::IDENTITY);
    xform.post = read_affine(&mut element, "post")?.unwrap_or(Affine::IDENTITY);
    xform.set_xaos(element.list("chaos", Limits::NOT_NEGATIVE)?.unwrap_or_default());
    if is_final {
        (xform.weight, xform.animate, xform.xaos) = (0.0, false, Vec::new());
    }
    xform.label = element.take("name").unwrap_or_default();
    read_terms(&mut element, &mut xform)?;

    // A variation's parameters go unmentioned, since it is reported itself or is not in use.
    let names: Vec<String> = element.attributes.iter().map(|(name, _)| format!("{name}_")).collect();
    element.attributes.retain(|(name, _)| !names.iter().any(|prefix| name.starts_with(prefix)));
    element.finish("variation or parameter", unsupported);
    for child in element.children {
        match child.name.as_str() {
            "motion" => modulators.extend(motion::read(child, &mut xform, unsupported)?),
            name => unsupported
                .push(child.unsupported(name, format!("<{name}> is not supported, and is left out"))),
        }
    }
    let is_moved = |term: &Term| {
        let weight = Param::Xform(xform.id.clone(), XformParam::Term(term.variation.clone(), None));
        modulators.iter().any(|modulator| modulator.param == weight)
    };
    xform.terms.retain(|term| term.weight != 0.0 || is_moved(term));
    Ok(xform)
}

pub(super) fn read_affine(element: &mut Element, name: &str) -> Result<Option<Affine>, Problem> {
    Ok(element.numbers::<6>(name, Limits::ANY)?.map(|coefs| Affine::from_columns(bytemuck::cast(coefs))))
}

fn read_terms(element: &mut Element, xform: &mut Xform) -> Result<(), Problem> {
    // The oldest files give variations by number: one alone, or a weight for each.
    let all = Variation::all();
    if let Some(number) = element.whole("var1", Limits(0.0, 98.0))? {
        xform.term_mut(&all[number as usize]).weight = 1.0;
    }
    for (variation, weight) in all.iter().zip(element.list("var", Limits::ANY)?.unwrap_or_default()) {
        xform.term_mut(variation).weight = weight;
    }
    let names: Vec<String> = element.attributes.iter().map(|(name, _)| name.clone()).collect();
    for name in names {
        if let Some((variation, index)) = dialect::variation_attribute(&name) {
            let value = element.number(&name, Limits::ANY)?.unwrap_or_default();
            XformParam::Term(variation.clone(), index).update(xform, |_| value);
        }
    }
    Ok(())
}
