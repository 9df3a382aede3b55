//! Reads a `<motion>` element as modulators.

use super::affine::read_affine;
use super::element::Element;
use super::names;
use crate::formats::problem::{Problem, Unsupported};
use crate::scene::{Limits, Param, Xform, XformParam};
use crate::timeline::{Modulator, Rate};

/// Each attribute is the height of a wave that is added to the xform's attribute of the same name.
/// A variation that is moved is added to `xform` if it lacks it.
pub(super) fn read(
    mut element: Element,
    xform: &mut Xform,
    unsupported: &mut Vec<Unsupported>,
) -> Result<Vec<Modulator>, Problem> {
    if element.attributes.len() > 4 * Xform::MAX_TERMS {
        return Err(element.problem("<motion> has too many attributes"));
    }
    let cycles = element.whole("motion_frequency", Limits(-1e6, 1e6))?.unwrap_or(0);
    let wave = element.choice("motion_function", names::WAVES, unsupported);
    let mut amounts = Vec::new();
    for field in Xform::FIELDS {
        amounts.extend(
            element
                .number(names::of_xform_field(field), Limits::ANY)?
                .map(|amount| (XformParam::Field(field), amount)),
        );
    }
    for (name, side) in names::AFFINES {
        let coefficients =
            read_affine(&mut element, name)?.into_iter().flat_map(|affine| affine.0).enumerate();
        amounts.extend(coefficients.map(|(index, amount)| (XformParam::Coefficient(side, index), amount)));
    }
    for (name, _) in element.attributes.clone() {
        if let Some((variation, index)) = names::variation_attribute(&name) {
            xform.term_mut(variation);
            amounts.extend(
                element
                    .number(&name, Limits::ANY)?
                    .map(|amount| (XformParam::Term(variation.clone(), index), amount)),
            );
        }
    }
    element.finish("motion of", unsupported);
    amounts.retain(|&(_, amount)| amount != 0.0 && cycles != 0);
    let modulator = |(param, amount)| Modulator {
        rate: Rate::Cycles(cycles as f64),
        ..Modulator::new(Param::Xform(xform.id.clone(), param), wave, amount)
    };
    Ok(amounts.into_iter().map(modulator).collect())
}
