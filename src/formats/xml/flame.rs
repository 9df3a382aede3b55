//! Reads one `<flame>` element.

use super::dialect::{self, BOOKKEEPING, NUMBERS};
use super::element::Element;
use super::palette::PaletteReader;
use super::xform;
use crate::formats::problem::{Problem, Unsupported};
use crate::scene::{Canvas, Credit, Filter, Genome, Limits, Shutter, Size, Symmetry, XformId};
use crate::timeline::{AffineBlend, Key, Modulator, Morph, Pairing, PaletteBlend};

pub(super) struct Flame {
    pub canvas: Canvas,
    pub key: Key,
    /// Its `<motion>` elements.
    pub modulators: Vec<Modulator>,
    /// How many xforms come before those of the symmetry in flam3's list.
    symmetry_position: usize,
}

impl Flame {
    /// Spells out a symmetry that is not last in the list, for when the xforms' positions matter.
    pub fn pin_symmetry(&mut self) {
        let xforms = &mut self.key.genome.xforms;
        if self.symmetry_position < xforms.len() {
            let count = xforms.len();
            std::mem::replace(&mut self.key.genome.symmetry, Symmetry::NONE).add_to(xforms);
            xforms[self.symmetry_position..].rotate_left(count - self.symmetry_position);
            self.symmetry_position = xforms.len();
        }
    }
}

pub(super) fn read(mut element: Element, unsupported: &mut Vec<Unsupported>) -> Result<Flame, Problem> {
    let canvas = read_canvas(&mut element, unsupported)?;
    let genome = read_settings(&mut element, unsupported)?;
    let morph = read_morph(&mut element, unsupported)?;
    let time = element.number("time", Limits(-1e7, 1e7))?.unwrap_or(0.0);
    let solo = element.whole("soloxform", Limits::ANY)?.and_then(|solo| usize::try_from(solo).ok());
    let mut flame =
        Flame { canvas, key: Key { time, genome, morph }, modulators: Vec::new(), symmetry_position: 0 };
    let mut palette = PaletteReader::new(&mut element)?;
    element.attributes.retain(|(name, _)| !BOOKKEEPING.contains(&name.as_str()));
    element.finish("setting", unsupported);

    let mut count = 0;
    for mut child in std::mem::take(&mut element.children) {
        let genome = &mut flame.key.genome;
        match child.name.as_str() {
            _ if genome.xforms.len() > Genome::MAX_XFORMS => break,
            "xform" => {
                count += 1;
                let position = genome.xforms.len() + genome.symmetry.xform_count();
                genome.xforms.push(xform::read(
                    child,
                    XformId::numbered("x", count),
                    position,
                    &mut flame.modulators,
                    unsupported,
                )?);
            }
            "finalxform" if genome.final_xform.is_some() => {
                unsupported.push(child.unsupported("finalxform", "only the first final xform is used"));
            }
            "finalxform" => {
                let position = genome.xforms.len() + genome.symmetry.xform_count();
                genome.final_xform = Some(xform::read(
                    child,
                    XformId::of_final(),
                    position,
                    &mut flame.modulators,
                    unsupported,
                )?);
            }
            "symmetry" => {
                let kind = child.whole("kind", Symmetry::KIND)?.unwrap_or(0);
                if kind == 0 {
                    unsupported.push(
                        child.unsupported("symmetry", "kind=\"0\" asks for a random symmetry; using none"),
                    );
                }
                // Only one symmetry can stay a setting.
                flame.pin_symmetry();
                flame.key.genome = std::mem::take(&mut flame.key.genome).with_symmetry_applied();
                flame.key.genome.symmetry = Symmetry::new(kind as i32);
                flame.symmetry_position = flame.key.genome.xforms.len();
            }
            "color" | "colors" | "palette" => palette.read(child, unsupported)?,
            "edit" => {}
            name => unsupported
                .push(child.unsupported(name, format!("<{name}> is not supported, and is left out"))),
        }
    }
    flame.key.genome.check_playable().map_err(|cause| element.problem(cause))?;

    // Xaos and soloxform count the symmetry's xforms too.
    if solo.is_some() || flame.key.genome.xforms.iter().any(|xform| !xform.xaos.is_empty()) {
        flame.pin_symmetry();
    }
    let genome = &mut flame.key.genome;
    let mut rows = genome.xforms.iter().flat_map(|xform| xform.xaos.iter().skip(genome.xforms.len()));
    if solo.is_some() || rows.any(|&weight| weight != 1.0) {
        *genome = std::mem::take(genome).with_symmetry_applied();
    }
    let count = genome.xforms.len();
    for (position, xform) in genome.xforms.iter_mut().enumerate() {
        xform.set_xaos(xform.xaos.clone().into_iter().take(count));
        if solo.is_some_and(|solo| solo != position) {
            xform.opacity = 0.0;
        }
    }
    genome.palette.gradient = palette.finish(&element, unsupported);
    Ok(flame)
}

fn read_canvas(element: &mut Element, unsupported: &mut Vec<Unsupported>) -> Result<Canvas, Problem> {
    let [width, height] = element.numbers("size", Limits::ANY)?.unwrap_or([100.0; 2]);
    let size = Size::new(width, height).map_err(|complaint| element.invalid("size", &complaint))?;
    let older_name = element.whole("oversample", Canvas::SUPERSAMPLE)?;
    let supersample = element.whole("supersample", Canvas::SUPERSAMPLE)?.or(older_name).unwrap_or(1) as u32;
    let radius = element.number("filter", Filter::RADIUS)?.unwrap_or(0.5);
    let shape = element.choice("filter_shape", dialect::FILTER_SHAPES, unsupported);
    Ok(Canvas { size, supersample, filter: Filter { shape, radius } })
}

fn read_settings(element: &mut Element, unsupported: &mut Vec<Unsupported>) -> Result<Genome, Problem> {
    let [name, author, url, notes] =
        ["name", "nick", "url", "notes"].map(|name| element.take(name).unwrap_or_default());
    let mut genome = Genome { credit: Credit { name, author, url, notes }, ..Genome::default() };
    for (attribute, fields) in NUMBERS {
        let given = element.exactly(attribute, fields.len(), dialect::field(fields[0].0).limits)?;
        for (index, &(path, default)) in fields.iter().enumerate() {
            dialect::field(path).set(&mut genome, given.as_ref().map_or(default, |given| given[index]));
        }
    }
    genome.camera.zoom = element.number("zoom", Limits(-29.0, 29.0))?.map_or(1.0, f64::exp2);
    genome.shutter.samples = element.whole("temporal_samples", Shutter::SAMPLES)?.unwrap_or(1000) as u32;
    genome.shutter.shape = element.choice("temporal_filter_type", dialect::SHUTTER_SHAPES, unsupported);
    genome.palette.mode = element.choice("palette_mode", dialect::PALETTE_MODES, unsupported);
    for name in ["passes", "batches"] {
        if element.whole(name, Limits::ANY)?.is_some_and(|passes| passes > 1) {
            unsupported.push(
                element.unsupported(name, format!("`{name}` is not supported; all samples go into one pass")),
            );
        }
    }
    Ok(genome)
}

fn read_morph(element: &mut Element, unsupported: &mut Vec<Unsupported>) -> Result<Morph, Problem> {
    let older_name = element.take("interpolation_space");
    let affine = match element.take("interpolation_type").or(older_name).as_deref() {
        None => AffineBlend::Log,
        Some(name) => dialect::AFFINE_BLENDS.iter().find(|(known, _)| *known == name).map_or_else(
            || {
                let consequence = format!("interpolation_type=\"{name}\" is not supported; using \"linear\"");
                unsupported.push(element.unsupported("interpolation_type", consequence));
                AffineBlend::Linear
            },
            |(_, blend)| *blend,
        ),
    };
    let ease = element.choice("interpolation", dialect::EASES, unsupported);
    let palette = element.choice("palette_interpolation", dialect::PALETTE_BLENDS, unsupported);
    let rgb_share =
        element.number("hsv_rgb_palette_blend", Limits::UNIT)?.filter(|_| palette == PaletteBlend::Hsv);
    Ok(Morph {
        ease,
        affine,
        palette,
        rgb_share: rgb_share.unwrap_or(0.0),
        pairing: Pairing::Flam3,
        ..Morph::default()
    })
}
