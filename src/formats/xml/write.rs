//! Writes flame XML. flam3 reads it if it needs nothing that flam3 lacks, and we always read it whole.

use std::collections::BTreeSet;
use std::fmt::Display;

use quick_xml::escape::escape;

use super::editors::CURVES;
use super::names::{self, EXTRAS, NUMBERS, name_of};
use super::palette::LONG_PALETTE;
use super::{looks, resources};
use crate::formula::{Catalog, Dialect};
use crate::scene::{
    Affine, Canvas, Coloring, Curves, Genome, Gradient, Layer, Named, PALETTE_SIZE, Palette, Rgb, Side,
    Symmetry, Term, Xform, levels_of_rgb,
};
use crate::timeline::{AffineBlend, Ease, Key, Looping, Morph, Pairing, PaletteBlend, Project, Timeline};

/// Whether flam3 would make the same motion of the timeline's keys.
pub(crate) fn holds_keys(timeline: &Timeline) -> bool {
    let keys = &timeline.keys;
    let segment_holds = |(index, pair): (usize, &[Key])| {
        let (morph, turn) = (&pair[0].morph, pair[1].genome.camera.rotate - pair[0].genome.camera.rotate);
        let ease_holds = morph.ease == Ease::Linear
            || morph.ease == Ease::CatmullRom && index > 0 && index + 2 < keys.len();
        let blend_holds =
            morph.pairing == Pairing::Flam3 && morph.stagger == 0.0 && morph.affine != AffineBlend::Polar;
        let shift_holds = pair[0].genome.palette.shift == pair[1].genome.palette.shift;
        ease_holds && blend_holds && shift_holds && palette_blend(morph).is_some() && turn.abs() <= 180.0
    };
    timeline.looping == Looping::Once
        && timeline.length <= timeline.natural_length().max(timeline.start + 1)
        && (timeline.start == keys[0].time as u32 || keys.len() == 1)
        && !timeline.moves_between_keys()
        && !timeline.keeps_a_target()
        && keys.windows(2).enumerate().all(segment_holds)
}

/// What flame XML cannot hold of a project, even with a flame for every frame.
pub(crate) fn losses(project: &Project) -> Vec<String> {
    let (timeline, mut losses) = (&project.timeline, Vec::new());
    let genomes = || timeline.keys.iter().map(|key| &key.genome);
    if timeline.is_still() {
        if timeline.moves_between_keys() {
            losses.push(
                "a project of one frame is written without its spins, tracks and modulators".to_owned(),
            );
        }
    } else if project.fps != Project::DEFAULT_FPS {
        losses.push(format!("flame XML has no frame rate, and this project's is {}", project.fps));
    }
    if !project.canvas.projection.is_flat() {
        let kind = project.canvas.projection.kind.name();
        losses.push(format!("flame XML has no {kind} projection, so the picture is flat"));
    }
    if project.audio.is_some() {
        losses.push("flame XML has no sound".to_owned());
    }
    if genomes().any(|genome| genome.coloring != Coloring::Structure) {
        losses.push("flame XML has no colour by density, so the palette is used".to_owned());
    }
    losses
}

/// In a smooth segment flam3's circular blend is the direct one, and only it takes a share of RGB.
fn palette_blend(morph: &Morph) -> Option<&'static str> {
    let circular = if morph.ease == Ease::CatmullRom { PaletteBlend::HsvDirect } else { PaletteBlend::Hsv };
    let blend = match morph.palette {
        blend if blend == circular => PaletteBlend::Hsv,
        blend if blend == PaletteBlend::Hsv || morph.rgb_share > 0.0 => return None,
        blend => blend,
    };
    name_of(names::PALETTE_BLENDS, blend)
}

/// One `<flame>` for each key, inside a root if there are several.
pub(crate) fn write(canvas: Canvas, keys: &[Key], poster: Option<u32>) -> String {
    let flames: String = keys.iter().map(|key| flame(canvas, key, poster)).collect();
    if keys.len() == 1 { flames } else { format!("<flames>\n{flames}</flames>\n") }
}

/// A start tag, without its end.
struct Tag(String);

impl Tag {
    fn put(&mut self, name: &str, value: impl Display) {
        // XML has no way to write the other control characters.
        let text = value.to_string().replace(|c: char| c < ' ' && !"\t\n\r".contains(c), "\u{fffd}");
        let text = escape(text).replace('\n', "&#10;").replace('\r', "&#13;").replace('\t', "&#9;");
        self.0 += &format!(" {name}=\"{text}\"");
    }

    fn put_numbers(&mut self, name: &str, numbers: impl IntoIterator<Item = f64>) {
        self.put(
            name,
            numbers.into_iter().map(|number| (number + 0.0).to_string()).collect::<Vec<_>>().join(" "),
        );
    }
}

fn flame(canvas: Canvas, Key { time, genome, morph }: &Key, poster: Option<u32>) -> String {
    let mut tag = Tag("<flame".to_owned());
    let credit = &genome.credit;
    let texts =
        [("name", &credit.name), ("nick", &credit.author), ("url", &credit.url), ("notes", &credit.notes)];
    texts.into_iter().filter(|(_, text)| !text.is_empty()).for_each(|(name, text)| tag.put(name, text));
    tag.put("version", concat!("flamereel ", env!("CARGO_PKG_VERSION")));
    tag.put("time", time);
    if let Some(frame) = &poster {
        tag.put("poster", frame);
    }
    tag.put_numbers("size", [canvas.size.width, canvas.size.height].map(f64::from));
    tag.put("supersample", canvas.supersample);
    tag.put("filter", canvas.filter.radius);
    tag.put("zoom", genome.camera.zoom.log2());
    tag.put("temporal_samples", genome.shutter.samples);
    for (name, fields) in NUMBERS {
        tag.put_numbers(name, fields.iter().map(|(path, _)| (names::field(path).get)(genome)));
    }
    let choices = [
        ("filter_shape", name_of(names::FILTER_SHAPES, canvas.filter.shape)),
        ("temporal_filter_type", name_of(names::SHUTTER_SHAPES, genome.shutter.shape)),
        ("palette_mode", name_of(names::PALETTE_MODES, genome.palette.mode)),
        ("interpolation", name_of(names::EASES, morph.ease)),
        ("interpolation_type", name_of(names::AFFINE_BLENDS, morph.affine)),
        ("palette_interpolation", palette_blend(morph)),
    ];
    choices
        .into_iter()
        .filter_map(|(name, choice)| Some((name, choice?)))
        .for_each(|(name, choice)| tag.put(name, choice));
    if canvas.filter.dialect != Dialect::Flam3 || name_of(names::FILTER_SHAPES, canvas.filter.shape).is_none()
    {
        tag.put("filter_dialect", canvas.filter.dialect.name());
        tag.put(
            "filter_kernel",
            name_of(names::EDITOR_FILTER_SHAPES, canvas.filter.shape).unwrap_or_default(),
        );
    }
    put_long_palette(&mut tag, &genome.palette, &genome.palette.gradient);
    if morph.rgb_share > 0.0 {
        tag.put("hsv_rgb_palette_blend", morph.rgb_share);
    }
    let usual = Genome::default();
    for (name, field, unit) in
        EXTRAS.iter().filter(|(_, field, _)| (field.get)(genome) != (field.get)(&usual))
    {
        tag.put(name, (field.get)(genome) / unit);
    }
    for (name, points) in genome.curves.points() {
        let attribute = Curves::NAMES.into_iter().zip(CURVES).find(|(own, _)| *own == name);
        if let Some((_, attribute)) = &attribute {
            tag.put_numbers(attribute, points.as_flattened().iter().copied());
        }
    }
    for (name, value) in looks::attributes(genome) {
        tag.put(&name, value);
    }
    // flam3 passes over a flame's unknown attributes in silence, and not those of an xform.
    let model = Xform {
        dialect: genome.dialect(),
        pass_z: genome.xforms()[0].pass_z,
        ..Xform::new(genome.xforms()[0].id.clone())
    };
    if model.dialect != Dialect::Flam3 {
        tag.put("dialect", model.dialect.name());
    }
    if genome.xforms().iter().any(|xform| xform.flam3_opacity() != xform.opacity) {
        tag.put_numbers(names::OPACITIES, genome.xforms().iter().map(|xform| xform.opacity));
    }
    if model.pass_z != 1.0 {
        tag.put("pass_z", model.pass_z);
    }

    let mut lines = vec![tag.0 + ">"];
    let terms =
        genome.all_xforms().flat_map(|xform| &xform.terms).filter(|term| !term.variation.is_built_in());
    let mut catalog = Catalog::default();
    for source in terms.map(|term| &term.variation.source).collect::<BTreeSet<_>>() {
        // Each has been in the project's catalogue, so it is valid.
        let _ = catalog.add(source);
        let mut tag = Tag("<variations".to_owned());
        tag.put("source", source);
        lines.push(tag.0 + "/>");
    }
    lines.extend(genome.xforms().iter().map(|each| xform(each, &model, &catalog)));
    // Here, flam3 puts the symmetry's xforms last, as we do, and xaos keeps its positions.
    if genome.flame().symmetry != Symmetry::NONE {
        lines.push(format!("<symmetry kind=\"{}\"/>", genome.flame().symmetry.kind()));
    }
    lines.extend(genome.finals().iter().map(|each| xform(each, &model, &catalog)));
    lines.extend(colors(&genome.palette, &genome.palette.gradient));
    for (layer, number) in genome.flame().layers.iter().zip(1..) {
        let mut tag = Tag(format!("<layer number=\"{number}\""));
        Layer::FIELDS.iter().for_each(|field| tag.put(field.path, (field.get)(layer)));
        if let Some(gradient) = &layer.gradient {
            put_long_palette(&mut tag, &genome.palette, gradient);
        }
        lines.push(tag.0 + ">");
        lines.extend(layer.gradient.iter().flat_map(|gradient| colors(&genome.palette, gradient)));
        lines.push("</layer>".to_owned());
    }
    lines.join("\n   ") + "\n</flame>\n"
}

/// With the shift of `palette`.
fn shifted(palette: &Palette, gradient: &Gradient) -> Gradient {
    Palette { gradient: gradient.clone(), ..palette.clone() }.with_shift_applied().gradient
}

fn put_long_palette(tag: &mut Tag, palette: &Palette, gradient: &Gradient) {
    if gradient.entries().len() > PALETTE_SIZE {
        let hex = |&color: &Rgb| levels_of_rgb(color).map(|level| format!("{level:02x}"));
        tag.put(LONG_PALETTE, String::from_iter(shifted(palette, gradient).entries().iter().flat_map(hex)));
    }
}

/// As many as flam3 reads.
fn colors(palette: &Palette, gradient: &Gradient) -> Vec<String> {
    let color = |(index, &color): (usize, &Rgb)| {
        let mut tag = Tag(format!("<color index=\"{index}\""));
        tag.put_numbers("rgb", <[f64; 3]>::from(color).map(|channel| (channel * 255e6).round() / 1e6));
        tag.0 + "/>"
    };
    shifted(palette, gradient).resampled(PALETTE_SIZE).entries().iter().enumerate().map(color).collect()
}

/// What flam3 lacks is written only where it differs from `model`.
fn xform(xform: &Xform, model: &Xform, catalog: &Catalog) -> String {
    let is_final = xform.id.is_final();
    let mut tag = Tag(if is_final { "<finalxform" } else { "<xform" }.to_owned());
    for field in Xform::fields(is_final) {
        if !["direct_color", "pass_z"].contains(&field.path) || (field.get)(xform) != (field.get)(model) {
            let value =
                if field.path == "opacity" && !is_final { xform.flam3_opacity() } else { (field.get)(xform) };
            tag.put(names::of_xform_field(field), value);
        }
    }
    tag.put("animate", u8::from(xform.animate));
    if xform.dialect != model.dialect {
        tag.put("dialect", xform.dialect.name());
    }
    if xform.layer > 0 {
        tag.put("layer", xform.layer + 1);
    }
    for term @ Term { variation, weight, params, .. } in xform.active_terms() {
        let name = &catalog.unambiguous(variation).name;
        tag.put(name, weight);
        for (index, (param, &value)) in variation.params.iter().zip(params).enumerate() {
            if index < variation.core_params() || value != param.default_in(xform.dialect) {
                tag.put(&format!("{name}_{}", param.name), value);
            }
        }
        for (name, value) in resources::attributes(name, term) {
            tag.put(&name, value);
        }
    }
    for (name, side) in names::AFFINES {
        if side == Side::Affine || side.of(xform) != Affine::IDENTITY {
            tag.put_numbers(name, side.of(xform).columns().into_iter().flatten());
        }
    }
    if !xform.xaos.is_empty() {
        tag.put_numbers("chaos", xform.xaos.iter().copied());
    }
    tag.0 + "/>"
}
