//! JWildfire's ways for an xform to colour its points. Each becomes a variation.

use crate::formats::problem::Problem;
use crate::formats::resources::locate;
use crate::formats::xml::element::Element;
use crate::formats::xml::reader::Reader;
use crate::formats::xml::resources::the_image;
use crate::scene::{Genome, Limits, Resource, Term, Xform, XformId};

#[derive(Clone, Copy, PartialEq)]
enum ColorType {
    /// Diffusion for an xform, and none for a final one.
    Unset,
    Diffusion,
    None,
    Cyclic,
    Target,
    TargetInPalette,
    Distance,
}

/// How one xform colours.
pub(in crate::formats::xml) struct Coloring {
    kind: ColorType,
    target: [f64; 3],
    mods: Term,
}

/// What has to wait until all of a flame's xforms are known.
#[derive(Default)]
pub(in crate::formats::xml) struct Colorings {
    /// That of the layer which is being read.
    pub gradient_map: Option<Term>,
    /// Once one xform has mods, all fade them.
    mods: Vec<(XformId, Term)>,
    /// The xforms that leave a point's colour as it is. That takes work only if points have colours of their own.
    keepers: Vec<XformId>,
    paints: bool,
}

const MODS: [&str; 4] = ["gamma", "contrast", "saturation", "hue"];

/// JWildfire's `symmetry` is 1 where ours has no speed.
fn speed_of(symmetry: f64) -> f64 {
    (1.0 - symmetry) / 2.0
}

impl Coloring {
    pub fn take(element: &mut Element, reader: &mut Reader) -> Result<Self, Problem> {
        let mut mods = Term::built_in("color_mods", 1.0, &[]);
        for (name, [amount, speed]) in MODS.into_iter().zip(mods.params.as_chunks_mut().0) {
            *amount = element.number(&format!("mod_{name}"), Limits::ANY)?.unwrap_or(0.0);
            *speed = speed_of(element.number(&format!("mod_{name}_speed"), Limits::ANY)?.unwrap_or(0.0));
        }
        let target = element
            .numbers("targetcolor", Limits::ANY)?
            .unwrap_or([0.0; 3])
            .map(|level| Limits::UNIT.clamp(level));
        let kinds = &[
            ("UNSET", ColorType::Unset),
            ("DIFFUSION", ColorType::Diffusion),
            ("NONE", ColorType::None),
            ("CYCLIC", ColorType::Cyclic),
            ("TARGET", ColorType::Target),
            ("TARGETG", ColorType::TargetInPalette),
            ("DISTANCE", ColorType::Distance),
        ];
        Ok(Self { kind: element.choice("color_type", kinds, &mut reader.unsupported), target, mods })
    }

    pub fn apply(self, xform: &mut Xform, symmetry: f64, reader: &mut Reader) {
        let (is_final, all) = (xform.id.is_final(), &mut reader.colorings);
        let kind = match self.kind {
            ColorType::Unset if is_final && !reader.links.resources.is_in_sub_flame() => ColorType::None,
            ColorType::Unset => ColorType::Diffusion,
            kind => kind,
        };
        let ([red, green, blue], speed, place) =
            (self.target, ("speed", speed_of(symmetry)), ("place", xform.color));
        let painter = match kind {
            ColorType::Unset | ColorType::Diffusion | ColorType::Cyclic => all.gradient_map.clone(),
            ColorType::None => None,
            ColorType::Target => Some(Term::built_in(
                "color_target",
                1.0,
                &[("red", red), ("green", green), ("blue", blue), speed],
            )),
            ColorType::TargetInPalette => {
                Some(Term::built_in("color_target", 1.0, &[("from_palette", 1.0), place, speed]))
            }
            ColorType::Distance => {
                Some(Term::built_in("color_distance", 1.0, &[place, ("rate", symmetry + 1.0)]))
            }
        };
        all.paints |= painter.is_some();
        if let Some(painter) = painter {
            xform.add_term(painter);
        }
        if !matches!(kind, ColorType::Diffusion | ColorType::TargetInPalette) {
            xform.color_speed = 0.0;
        }
        match kind {
            // A variation's colour still counts at the next xform, but after a final one there is none.
            ColorType::None if is_final => xform.direct_color = 0.0,
            ColorType::None => all.keepers.push(xform.id.clone()),
            ColorType::Cyclic => {
                let cycle = Term::built_in("color_cycle", 1.0, &[("step", symmetry)]);
                xform.terms.retain(|term| term.variation != cycle.variation);
                xform.terms.insert(0, cycle);
            }
            _ => {}
        }
        // A point is drawn with the mods that it had before the final xforms.
        all.mods.extend((!is_final).then(|| (xform.id.clone(), self.mods)));
    }
}

pub(in crate::formats::xml) fn finish_coloring(genome: &mut Genome, reader: &mut Reader) {
    let Colorings { mods, keepers, paints, .. } = std::mem::take(&mut reader.colorings);
    let has_mods =
        mods.iter().any(|(_, term)| term.params.as_chunks().0.iter().any(|&[amount, _]| amount != 0.0));
    let keeper = |id| (id, Term::built_in("color_target", 1.0, &[("speed", 0.0)]));
    let keepers = keepers.into_iter().filter(|_| paints).map(keeper);
    for (id, term) in mods.into_iter().filter(|_| has_mods).chain(keepers) {
        if let Some(xform) = genome.xform_mut(&id) {
            xform.add_term(term);
        }
    }
}

pub(super) fn read_gradient_map(element: &mut Element, reader: &mut Reader) -> Result<Option<Term>, Problem> {
    let Some(name) = element.take("gradient_map").filter(|name| !name.trim().is_empty()) else {
        return Ok(None);
    };
    let mut term = Term::built_in("color_image", 1.0, &[]);
    for (param, name) in
        term.params.iter_mut().zip(["hscale", "vscale", "hoffset", "voffset", "lcolor_add", "lcolor_scale"])
    {
        *param = element.number(&format!("gradient_map_{name}"), Limits::ANY)?.unwrap_or(*param);
    }
    term.resources[0] = Some(image(&name, "the gradient map", element, reader)?);
    Ok(Some(term))
}

/// One that a setting names.
pub(super) fn image(
    name: &str,
    setting: &str,
    element: &Element,
    reader: &Reader,
) -> Result<Resource, Problem> {
    let texture = locate(name, reader.folder).map_err(the_image).and_then(|path| reader.links.texture(&path));
    texture
        .map(Resource::Image)
        .map_err(|problem| element.problem(format!("in {setting}, {}", problem.cause)))
}
