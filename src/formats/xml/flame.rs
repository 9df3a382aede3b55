//! Reads one `<flame>` element.

use super::element::Element;
use super::names::{self, EXTRAS, NUMBERS};
use super::palette::PaletteReader;
use super::reader::{Flame, Reader};
use super::{editors, jwildfire, looks, xform};
use crate::formats::problem::{Problem, Unsupported};
use crate::formula::Dialect;
use crate::scene::{
    Affine, Canvas, Credit, Filter, Genome, Layer, Limits, Named, Shutter, Size, Symmetry, Term, Xform,
    XformId,
};
use crate::timeline::{AffineBlend, Key, Morph, Pairing, PaletteBlend, Timeline};

pub(super) fn read(mut element: Element, reader: &mut Reader) -> Result<Flame, Problem> {
    element.refuse_repeats(|_| true)?;
    reader.dialect = editors::writer(&element);
    reader.is_own = element.peek("version").is_some_and(|version| version.starts_with("flamereel"));
    let [name, author, url, notes] =
        ["name", "nick", "url", "notes"].map(|name| element.take(name).unwrap_or_default());
    let genome = Genome { credit: Credit { name, author, url, notes }, ..Genome::default() };
    let morph = read_morph(&mut element, &mut reader.unsupported)?;
    let key = Key { time: element.number("time", Limits(-1e7, 1e7))?.unwrap_or(0.0), genome, morph };
    let poster = element.whole("poster", Timeline::TIME)?.map(|frame| frame as u32);
    let mut flame = Flame { canvas: Canvas::default(), key, clip: None, poster, symmetry_position: 0 };
    let mut symmetry = None;
    if reader.dialect == Dialect::JWildfire {
        symmetry = jwildfire::read_settings(&mut element, &mut flame, reader)?;
    } else {
        editors::fill_in(&mut element, reader.dialect)?;
        editors::mend(&mut element, &mut reader.unsupported)?;
        flame.canvas = read_canvas(&mut element, reader)?;
        read_settings(&mut element, &mut flame.key.genome, &mut reader.unsupported)?;
        editors::adjust(&mut element, reader.dialect, flame.canvas.size, &mut flame.key.genome)?;
        if reader.is_own {
            looks::read(&mut element, &mut flame.key.genome, reader)?;
        }
    }
    let named = element
        .peek("dialect")
        .is_some()
        .then(|| element.choice("dialect", Dialect::NAMES, &mut reader.unsupported));
    let pass_z = editors::passes_z(&mut element, reader.dialect)?;
    let model =
        Xform { dialect: named.unwrap_or(reader.dialect), pass_z, ..Xform::new(XformId::numbered("x", 0)) };
    let solo = element.whole("soloxform", Limits::ANY)?.and_then(|solo| usize::try_from(solo).ok());
    let opacities = element.list(names::OPACITIES, Limits::UNIT)?;
    let mut palette = PaletteReader::new(&mut element)?;
    element.drop_bookkeeping();
    element.finish("setting", &mut reader.unsupported);

    // Nothing but its xforms and its palette counts in a sub-flame.
    if reader.links.resources.is_in_sub_flame() {
        reader.unsupported.clear();
        symmetry = None;
    }

    let mut layers = 0;
    for mut child in std::mem::take(&mut element.children) {
        if child.name != "layer" {
            flame.read_child(child, &model, &mut palette, reader)?;
            continue;
        }
        child.refuse_repeats(|_| true)?;
        let number = child.whole("number", Layer::NUMBER)?.unwrap_or(layers + 1);
        Layer::NUMBER
            .check(number as f64)
            .map_err(|_| child.problem(format!("a flame may have {} layers", Layer::NUMBER.1)))?;
        let model = Xform { layer: number as usize - 1, ..model.clone() };
        layers += i64::from(flame.read_layer(child, &model, &mut palette, reader)?);
    }
    if let Some(opacities) = opacities {
        restore_opacities(flame.key.genome.xforms_mut(), &opacities);
    }
    jwildfire::finish_coloring(&mut flame.key.genome, reader);
    flame.key.genome.check_playable().map_err(|cause| element.problem(cause))?;
    if let Some(term) = symmetry {
        for layer in 0..flame.key.genome.layer_count() {
            let id = next_final(&flame.key.genome, &element)?;
            let xform =
                Xform { layer, dialect: model.dialect, label: "symmetry".to_owned(), ..Xform::new_final(id) };
            flame.key.genome.put_final(xform.with_terms([Term::built_in("linear", 1.0, &[]), term.clone()]));
        }
    }

    // Xaos and soloxform count the symmetry's xforms too.
    if solo.is_some() || flame.key.genome.xforms().iter().any(|xform| !xform.xaos.is_empty()) {
        flame.pin_symmetry();
    }
    let genome = &mut flame.key.genome;
    let mut rows = genome.xforms().iter().flat_map(|xform| xform.xaos.iter().skip(genome.xforms().len()));
    if solo.is_some() || rows.any(|&weight| weight != 1.0) {
        *genome = std::mem::take(genome).with_symmetry_applied();
    }
    let count = genome.xforms().len();
    for (position, xform) in genome.xforms_mut().iter_mut().enumerate() {
        xform.set_xaos(xform.xaos.clone().into_iter().take(count));
        if solo.is_some_and(|solo| solo != position) {
            xform.opacity = 0.0;
        }
    }
    genome.palette.gradient = palette.finish(&element, &mut reader.unsupported);
    Ok(flame)
}

/// The xforms have been read with flam3's opacities. `exact` saves them from rounding, unless one has been edited since.
fn restore_opacities(xforms: &mut [Xform], exact: &[f64]) {
    for (index, xform) in xforms.iter_mut().enumerate() {
        xform.set_flam3_opacity(xform.opacity);
        if let Some(&exact) = exact.get(index).filter(|&exact| (exact - xform.opacity).abs() < 1e-9) {
            xform.opacity = exact;
        }
    }
}

fn next_final(genome: &Genome, element: &Element) -> Result<XformId, Problem> {
    genome
        .next_final()
        .ok_or_else(|| element.problem(format!("a flame may have {} final xforms", XformId::MAX_FINALS)))
}

impl Flame {
    /// `model` is what the flame's or the layer's xforms are like unless they say otherwise.
    fn read_child(
        &mut self,
        mut child: Element,
        model: &Xform,
        palette: &mut PaletteReader,
        reader: &mut Reader,
    ) -> Result<(), Problem> {
        let genome = &mut self.key.genome;
        let position = genome.xforms().len() + genome.flame().symmetry.xform_count();
        match child.name.as_str() {
            "xform" | "symmetry" if genome.xforms().len() >= Genome::MAX_XFORMS => {
                return Err(child
                    .problem(format!("the flame has more than the limit of {} xforms", Genome::MAX_XFORMS)));
            }
            "xform" => {
                let count = genome.xforms().iter().filter(|xform| xform.id.as_str().starts_with('x')).count();
                let blank = Xform { id: XformId::numbered("x", count + 1), ..model.clone() };
                genome.push_xform(xform::read(child, blank, position, reader)?);
            }
            "finalxform" if child.peek("enabled") == Some("0") => {}
            "finalxform" => {
                let blank = Xform { id: next_final(genome, &child)?, ..model.clone() };
                let xform = xform::read(child, blank, position, reader)?;
                // To Fractorium, such a final xform is none at all.
                if reader.dialect != Dialect::Fractorium
                    || !xform.terms.is_empty()
                    || xform.affine != Affine::IDENTITY
                {
                    genome.edit_flame(|flame| flame.finals.push(xform));
                }
            }
            "symmetry" => {
                let kind = child.whole("kind", Symmetry::KIND)?.unwrap_or(0);
                if kind == 0 {
                    reader.unsupported.push(
                        child.unsupported("symmetry", "kind=\"0\" asks for a random symmetry; using none"),
                    );
                }
                // Only one symmetry can stay a setting.
                self.pin_symmetry();
                self.key.genome = std::mem::take(&mut self.key.genome).with_symmetry_applied();
                self.key.genome.set_symmetry(Symmetry::new(kind as i32));
                self.symmetry_position = self.key.genome.xforms().len();
            }
            "color" | "colors" | "palette" => palette.read(child, &mut reader.unsupported)?,
            "variations" => {
                let added = reader.catalog.add(&child.take("source").unwrap_or_default());
                added.map_err(|error| child.problem(format!("in this formula's {error}")))?;
            }
            "edit" => {}
            _ => reader.unsupported.push(child.left_out()),
        }
        Ok(())
    }

    /// JWildfire's layers hold their xforms, and ours only their settings. Gives whether it is used.
    fn read_layer(
        &mut self,
        mut element: Element,
        model: &Xform,
        palette: &mut PaletteReader,
        reader: &mut Reader,
    ) -> Result<bool, Problem> {
        let (genome, index) = (&mut self.key.genome, model.layer);
        let is_jwildfire = reader.dialect == Dialect::JWildfire;
        if !is_jwildfire {
            for field in Layer::FIELDS {
                let given = element.number(field.path, field.limits)?;
                genome.edit_layer(index, |layer| {
                    if let Some(value) = given {
                        field.set(layer, value);
                    }
                });
            }
            element.finish("layer setting", &mut reader.unsupported);
        } else if element.children.iter().all(|child| child.name != "xform")
            || !jwildfire::read_layer(&mut element, index, genome, reader)?
        {
            return Ok(false);
        }
        let (first, mut own) = (genome.xforms().len(), PaletteReader::new(&mut element)?);
        for child in std::mem::take(&mut element.children) {
            self.read_child(
                child,
                model,
                if is_jwildfire && index == 0 { palette } else { &mut own },
                reader,
            )?;
        }
        // Its xaos counts its own xforms.
        let genome = &mut self.key.genome;
        let count = genome.xforms().len().saturating_sub(first);
        for xform in genome.xforms_mut().iter_mut().skip(first) {
            let row = std::mem::take(&mut xform.xaos).into_iter().take(count);
            xform.set_xaos(std::iter::repeat_n(1.0, first).chain(row));
        }
        if !own.is_empty() {
            genome.edit_layer(index, |layer| {
                layer.gradient = Some(own.finish(&element, &mut reader.unsupported))
            });
        }
        Ok(true)
    }
}

fn read_canvas(element: &mut Element, reader: &mut Reader) -> Result<Canvas, Problem> {
    let [width, height] = element.numbers("size", Limits::ANY)?.unwrap_or([100.0; 2]);
    let size = Size::new(width, height).map_err(|complaint| element.invalid("size", complaint))?;
    let older_name = element.whole("oversample", Canvas::SUPERSAMPLE)?;
    let supersample = element.whole("supersample", Canvas::SUPERSAMPLE)?.or(older_name).unwrap_or(1) as u32;
    let radius = element.number("filter", Filter::RADIUS)?.unwrap_or(0.5);
    let unsupported = &mut reader.unsupported;
    let shapes =
        if reader.dialect == Dialect::Flam3 { names::FILTER_SHAPES } else { names::EDITOR_FILTER_SHAPES };
    let mut filter = Filter::new(element.choice("filter_shape", shapes, unsupported), radius);
    if reader.dialect == Dialect::Fractorium {
        filter.dialect = Dialect::Fractorium;
    }
    // We write these for a filter that flam3 lacks, beside the nearest that it has.
    if reader.is_own && element.peek("filter_dialect").is_some() {
        filter.dialect = element.choice("filter_dialect", Dialect::NAMES, unsupported);
        filter.shape = element.choice("filter_kernel", names::EDITOR_FILTER_SHAPES, unsupported);
    }
    Ok(Canvas { size, supersample, filter, ..Canvas::default() })
}

fn read_settings(
    element: &mut Element,
    genome: &mut Genome,
    unsupported: &mut Vec<Unsupported>,
) -> Result<(), Problem> {
    for (attribute, fields) in NUMBERS {
        let given = element.exactly(attribute, fields.len(), names::field(fields[0].0).limits)?;
        for (index, &(path, default)) in fields.iter().enumerate() {
            names::field(path).set(genome, given.as_ref().map_or(default, |given| given[index]));
        }
    }
    if let Some(older_name) = element.number("cam_perspective", Limits::ANY)? {
        element.put_if_missing("cam_persp", older_name);
    }
    for (name, field, unit) in &*EXTRAS {
        if let Some(value) = element.number(name, field.limits)? {
            field.set(genome, value * unit);
        }
    }
    genome.camera.zoom = element.number("zoom", Limits(-29.0, 29.0))?.map_or(1.0, f64::exp2);
    genome.shutter.samples = element.whole("temporal_samples", Shutter::SAMPLES)?.unwrap_or(1000) as u32;
    genome.shutter.shape = element.choice("temporal_filter_type", names::SHUTTER_SHAPES, unsupported);
    genome.palette.mode = element.choice("palette_mode", names::PALETTE_MODES, unsupported);
    for name in ["passes", "batches"] {
        if element.whole(name, Limits::ANY)?.is_some_and(|passes| passes > 1) {
            unsupported.push(
                element.unsupported(name, format!("`{name}` is not supported; all samples go into one pass")),
            );
        }
    }
    Ok(())
}

fn read_morph(element: &mut Element, unsupported: &mut Vec<Unsupported>) -> Result<Morph, Problem> {
    let older_name = element.take("interpolation_space");
    let affine = match element.take("interpolation_type").or(older_name).as_deref() {
        None => AffineBlend::Log,
        Some(name) => names::AFFINE_BLENDS.iter().find(|(known, _)| *known == name).map_or_else(
            || {
                let consequence = format!("interpolation_type=\"{name}\" is not supported; using \"linear\"");
                unsupported.push(element.unsupported("interpolation_type", consequence));
                AffineBlend::Linear
            },
            |(_, blend)| *blend,
        ),
    };
    let ease = element.choice("interpolation", names::EASES, unsupported);
    let palette = element.choice("palette_interpolation", names::PALETTE_BLENDS, unsupported);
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
