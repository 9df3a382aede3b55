//! Every number that can be animated has a path, such as `camera.zoom` or `xforms.arms.julian.power`.

use std::fmt;
use std::sync::Arc;

use super::affine::{Affine, AffineParts};
use super::content::Scene;
use super::field::{Field, Limits, Named, Scale, named};
use super::fractal::Fractal;
use super::genome::Genome;
use super::layer::Layer;
use super::name::Name;
use super::palette::Rgb;
use super::placement::Placement;
use super::xform::{Term, Xform, XformId};
use crate::formula::{Catalog, EffectKind, Variation};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Param {
    Genome(&'static Field<Genome>),
    Layer(usize, &'static Field<Layer>),
    Fractal(&'static Field<Fractal>),
    /// One that a fractal's formulas name.
    Formula(Arc<str>),
    /// Final xforms have ids too.
    Xform(XformId, XformParam),
    Color(&'static Field<Rgb>),
    /// Those from here on are no part of a genome. This is a parameter of the effect with a name, by its index.
    Effect(Name, Arc<EffectKind>, usize),
    Placement(&'static Field<Placement>),
    /// The time that a clip's source is shown at.
    Time,
    /// One of a clip's, as its project names it.
    Clip(Name, Box<Param>),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum XformParam {
    Field(&'static Field<Xform>),
    /// One of an affine's six numbers.
    Coefficient(Side, usize),
    Part(Side, &'static Field<AffineParts>),
    /// A variation's weight, or with an index one of its parameters.
    Term(Arc<Variation>, Option<usize>),
    /// How much the xform's field changes that number.
    ByField(Arc<Variation>, Option<usize>),
    Xaos(XformId),
}

named! {
    /// Which of an xform's affines.
    Side {
        Affine = "affine",
        Post = "post",
        Yz = "yz",
        Zx = "zx",
        PostYz = "post_yz",
        PostZx = "post_zx",
    }
}

pub(crate) struct Description<'a> {
    /// The last part of its path.
    pub name: &'a str,
    /// The values worth exploring.
    pub usual: Limits,
    /// Whether fractions tear the picture.
    pub whole: bool,
    pub help: &'a str,
}

const COEFFICIENTS: [&str; 6] = ["a", "b", "c", "d", "e", "f"];

impl Side {
    pub const ALL: [Self; 6] = [Self::Affine, Self::Post, Self::Yz, Self::Zx, Self::PostYz, Self::PostZx];
    /// Those of the xy, yz and zx planes, before the variations and after them.
    pub const PLANES: [[Self; 3]; 2] =
        [[Self::Affine, Self::Yz, Self::Zx], [Self::Post, Self::PostYz, Self::PostZx]];

    pub fn of(self, xform: &Xform) -> Affine {
        match self {
            Self::Affine => xform.affine,
            Self::Post => xform.post,
            Self::Yz => xform.planes[0],
            Self::Zx => xform.planes[1],
            Self::PostYz => xform.planes[2],
            Self::PostZx => xform.planes[3],
        }
    }

    pub fn of_mut(self, xform: &mut Xform) -> &mut Affine {
        match self {
            Self::Affine => &mut xform.affine,
            Self::Post => &mut xform.post,
            Self::Yz => &mut xform.planes[0],
            Self::Zx => &mut xform.planes[1],
            Self::PostYz => &mut xform.planes[2],
            Self::PostZx => &mut xform.planes[3],
        }
    }
}

impl Param {
    /// Reads the path of a genome's parameter. Whether any genome has it is for the caller to see.
    pub fn parse(path: &str, catalog: &Catalog) -> Option<Self> {
        if let Some(field) = Field::find(Genome::FIELDS, path) {
            return Some(Self::Genome(field));
        }
        if let Some(field) = Field::find(Scene::COLOR_FIELDS, path) {
            return Some(Self::Color(field));
        }
        let (id, rest) = match path.split_once('.')? {
            ("layers", rest) => {
                let (number, name) = rest.split_once('.')?;
                let number = Layer::NUMBER.check_whole(number.parse().ok()?).ok()?;
                return Some(Self::Layer(number as usize - 1, Field::find(Layer::FIELDS, name)?));
            }
            ("fractal", name) => {
                return Some(
                    Field::find(Fractal::FIELDS, name).map_or(Self::Formula(name.into()), Self::Fractal),
                );
            }
            ("xforms", rest) => {
                rest.split_once('.').and_then(|(id, rest)| Some((XformId::new(id).ok()?, rest)))?
            }
            (name, rest) => (XformId::parse_final(name)?, rest),
        };
        let side = |name| Side::ALL.into_iter().find(|side| side.name() == name);
        let param = match rest.split_once('.') {
            None => match Field::find(Xform::FIELDS, rest) {
                Some(field) => XformParam::Field(field),
                None => XformParam::Term(catalog.find(rest)?, None),
            },
            Some(("xaos", to)) => XformParam::Xaos(XformId::new(to).ok()?),
            Some((name, piece)) if let Some(side) = side(name) => {
                match Field::find(AffineParts::FIELDS, piece) {
                    Some(field) => XformParam::Part(side, field),
                    None => {
                        XformParam::Coefficient(side, COEFFICIENTS.iter().position(|known| *known == piece)?)
                    }
                }
            }
            Some((name, param)) => {
                let variation = catalog.find(name)?;
                match variation.param_index(param) {
                    Some(index) => XformParam::Term(variation, Some(index)),
                    None => {
                        let index = Term::by_field_named(param, &variation)?;
                        let can = index.is_none_or(|index| variation.takes_field(index));
                        can.then_some(XformParam::ByField(variation, index))?
                    }
                }
            }
        };
        Some(Self::Xform(id, param))
    }

    /// A setting outside the xforms that the program itself names.
    pub fn of_genome(path: &str) -> Self {
        Self::Genome(Field::find(Genome::FIELDS, path).expect("the genome has the field"))
    }

    /// Of a clip.
    pub fn opacity() -> Self {
        Self::Placement(Field::find(Placement::FIELDS, "opacity").expect("a placement has the field"))
    }

    /// Every parameter of a genome. Each affine is there twice: as parts and as coefficients.
    pub fn all(genome: &Genome) -> Vec<Self> {
        let shared = Genome::FIELDS.iter().map(Self::Genome);
        match &genome.scene {
            Scene::Flame(_) => shared.chain(Self::of_flame(genome)).collect(),
            Scene::Fractal(fractal) => {
                let own = fractal.recurrence.params.iter().map(|name| Self::Formula(name.as_str().into()));
                shared.chain(Fractal::FIELDS.iter().map(Self::Fractal)).chain(own).collect()
            }
            Scene::Color(_) => Scene::COLOR_FIELDS.iter().map(Self::Color).collect(),
            Scene::Image(_) | Scene::Blank => Vec::new(),
        }
    }

    /// Whether it is a part of a genome.
    pub fn is_of_scene(&self) -> bool {
        !matches!(self, Self::Effect(..) | Self::Placement(_) | Self::Time | Self::Clip(..))
    }

    /// As the project that has the clip names it.
    pub fn in_clip(self, clip: &Name) -> Self {
        Self::Clip(clip.clone(), Box::new(self))
    }

    /// Without the clips that it is in.
    pub fn innermost(&self) -> &Self {
        if let Self::Clip(_, inner) = self { inner.innermost() } else { self }
    }

    /// 0 or 1 if it is the x or the y of the camera's centre, which in a deep zoom has more digits than a number.
    pub fn centre_axis(&self) -> Option<usize> {
        let Self::Genome(field) = self else { return None };
        ["camera.x", "camera.y"].iter().position(|path| *path == field.path)
    }

    fn of_flame(genome: &Genome) -> Vec<Self> {
        let mut all = Vec::new();
        for layer in 0..genome.layer_count() {
            all.extend(Layer::FIELDS.iter().map(|field| Self::Layer(layer, field)));
        }
        for xform in genome.all_xforms() {
            let is_final = xform.id.is_final();
            let mut params: Vec<XformParam> = Xform::fields(is_final).map(XformParam::Field).collect();
            for side in Side::ALL {
                params.extend(AffineParts::FIELDS.iter().map(|field| XformParam::Part(side, field)));
                params.extend((0..6).map(|index| XformParam::Coefficient(side, index)));
            }
            for term in &xform.terms {
                let indices = [None].into_iter().chain((0..term.params.len()).map(Some));
                params.extend(indices.map(|index| XformParam::Term(term.variation.clone(), index)));
                let by_field = term.by_field.iter();
                params.extend(by_field.map(|&(index, _)| XformParam::ByField(term.variation.clone(), index)));
            }
            params.extend(
                genome.xforms().iter().filter(|_| !is_final).map(|to| XformParam::Xaos(to.id.clone())),
            );
            all.extend(params.into_iter().map(|param| Self::Xform(xform.id.clone(), param)));
        }
        all
    }

    /// The values that it may have, and how it moves between them.
    pub fn nature(&self) -> (Limits, Scale) {
        match self {
            Self::Genome(field) => (field.limits, field.scale),
            Self::Layer(_, field) => (field.limits, field.scale),
            Self::Fractal(field) => (field.limits, field.scale),
            Self::Xform(_, XformParam::Field(field)) => (field.limits, field.scale),
            Self::Xform(_, XformParam::Part(_, field)) => (field.limits, field.scale),
            Self::Xform(_, XformParam::Xaos(_)) => (Limits::NOT_NEGATIVE, Scale::Linear),
            Self::Color(field) => (field.limits, field.scale),
            Self::Placement(field) => (field.limits, field.scale),
            Self::Effect(_, kind, index) => {
                let param = &kind.params()[*index];
                let scale = if param.angle { Scale::Angle } else { Scale::Linear };
                (Limits::of(&param.limits), scale)
            }
            Self::Xform(_, XformParam::Term(variation, Some(index))) => {
                (Limits::of(&variation.params[*index].limits), Scale::Linear)
            }
            Self::Time => (Limits(-1e8, 1e8), Scale::Linear),
            Self::Clip(_, inner) => inner.nature(),
            Self::Formula(_) | Self::Xform(..) => (Limits::ANY, Scale::Linear),
        }
    }

    /// What an editor needs to offer it.
    pub fn description(&self) -> Description<'_> {
        fn of<T>(field: &Field<T>) -> Description<'static> {
            let name = field.path.rsplit('.').next().unwrap_or_default();
            Description { name, usual: field.usual, whole: false, help: field.help }
        }
        let plain = |name, usual, help| Description { name, usual, whole: false, help };
        match self {
            Self::Genome(field) => of(field),
            Self::Layer(_, field) => of(field),
            Self::Fractal(field) => {
                Description { whole: ["iterations", "warm_up"].contains(&field.path), ..of(field) }
            }
            Self::Color(field) => of(field),
            Self::Placement(field) => of(field),
            Self::Effect(_, kind, index) => {
                let param = &kind.params()[*index];
                let usual = Limits::of(&param.range);
                Description { whole: param.whole, ..plain(&param.name, usual, kind.description()) }
            }
            Self::Time => plain("time", Limits(0.0, 120.0), "The frame of its source that the clip shows."),
            Self::Clip(_, inner) => inner.description(),
            Self::Formula(name) => plain(name, Limits(-4.0, 4.0), "A parameter of the formula."),
            Self::Xform(_, XformParam::Field(field)) => of(field),
            Self::Xform(_, XformParam::Part(_, field)) => of(field),
            Self::Xform(_, XformParam::Coefficient(_, index)) => {
                plain(COEFFICIENTS[*index], Limits(-2.0, 2.0), "x' = a·x + b·y + c, and y' = d·x + e·y + f.")
            }
            Self::Xform(_, XformParam::Term(variation, None)) => {
                plain(&variation.name, Limits(0.0, 2.0), "How much of this variation goes into the mix.")
            }
            Self::Xform(_, XformParam::Term(variation, Some(index))) => {
                let param = &variation.params[*index];
                let usual = Limits::of(&param.range);
                Description { whole: param.whole, ..plain(&param.name, usual, "A setting of the variation.") }
            }
            Self::Xform(_, XformParam::ByField(..)) => {
                plain(Term::BY_FIELD, Limits(-1.0, 1.0), "How much the xform's field changes this number.")
            }
            Self::Xform(_, XformParam::Xaos(to)) => plain(
                to.as_str(),
                Limits(0.0, 2.0),
                "Multiplies the chance of going from one xform to another.",
            ),
        }
    }

    /// What it is unless it is set, where there is such a value.
    pub fn usual_value(&self) -> Option<f64> {
        match self {
            Self::Genome(field) => Some((field.get)(&Genome::default())),
            Self::Layer(_, field) => Some((field.get)(&Layer::USUAL)),
            Self::Placement(field) => Some((field.get)(&Placement::USUAL)),
            Self::Effect(_, kind, index) => Some(kind.params()[*index].default),
            Self::Clip(_, inner) => inner.usual_value(),
            Self::Xform(_, XformParam::Xaos(_) | XformParam::Term(_, None)) => Some(1.0),
            Self::Xform(id, _) => {
                let blank = if id.is_final() { Xform::new_final(id.clone()) } else { Xform::new(id.clone()) };
                self.get(&Genome::of_xforms(vec![blank]))
            }
            Self::Fractal(_) | Self::Formula(_) | Self::Color(_) | Self::Time => None,
        }
    }

    /// `None` if the genome does not have it.
    pub fn get(&self, genome: &Genome) -> Option<f64> {
        match self {
            Self::Genome(field) => genome.scene.has_camera().then(|| (field.get)(genome)),
            Self::Color(field) => {
                if let Scene::Color(color) = &genome.scene {
                    Some((field.get)(color))
                } else {
                    None
                }
            }
            Self::Effect(..) | Self::Placement(_) | Self::Time | Self::Clip(..) => None,
            Self::Fractal(field) => genome.fractal().map(field.get),
            Self::Formula(name) => genome.fractal()?.param(name),
            Self::Layer(index, field) => (*index < genome.layer_count() && genome.scene.is_flame())
                .then(|| (field.get)(genome.layer(*index))),
            Self::Xform(id, XformParam::Xaos(to)) => {
                Some(genome.xforms()[genome.position(id)?].xaos_to(genome.position(to)?))
            }
            Self::Xform(id, param) => {
                let mut xform = genome.xform(id)?.clone();
                let mut found = 0.0;
                param.update(&mut xform, |value| {
                    found = value;
                    value
                });
                Some(found)
            }
        }
    }

    /// Does nothing if the genome does not have it.
    pub fn set(&self, genome: &mut Genome, value: f64) {
        let value = self.nature().0.clamp(value);
        match self {
            Self::Genome(field) => {
                let moved = self.centre_axis().filter(|_| (field.get)(genome) != value);
                if let Some((fractal, axis)) = genome.fractal_mut().zip(moved) {
                    fractal.remainder[axis] = Default::default();
                }
                field.set(genome, value);
            }
            Self::Fractal(field) => genome.edit_fractal(|fractal| field.set(fractal, value)),
            Self::Formula(name) => {
                if let Some(slot) = genome.fractal_mut().and_then(|fractal| fractal.param_mut(name)) {
                    *slot = value;
                }
            }
            Self::Color(field) => {
                if let Scene::Color(color) = &mut genome.scene {
                    field.set(color, value);
                }
            }
            Self::Effect(..) | Self::Placement(_) | Self::Time | Self::Clip(..) => {}
            Self::Layer(index, field) => genome.edit_layer(*index, |layer| field.set(layer, value)),
            Self::Xform(id, XformParam::Xaos(to)) => {
                if let Some((from, to)) = genome.position(id).zip(genome.position(to)) {
                    genome.xforms_mut()[from].set_xaos_to(to, value);
                }
            }
            Self::Xform(id, param) => {
                genome
                    .all_xforms_mut()
                    .filter(|xform| xform.id == *id)
                    .for_each(|xform| param.update(xform, |_| value));
            }
        }
    }

    /// The ids of the xforms that the path names.
    pub fn ids_mut(&mut self) -> Vec<&mut XformId> {
        match self {
            Self::Xform(id, XformParam::Xaos(to)) => vec![id, to],
            Self::Xform(id, _) => vec![id],
            _ => vec![],
        }
    }
}

impl XformParam {
    pub fn variation_mut(&mut self) -> Option<(&mut Arc<Variation>, &mut Option<usize>)> {
        match self {
            Self::Term(variation, index) | Self::ByField(variation, index) => Some((variation, index)),
            _ => None,
        }
    }

    /// Replaces the value. Xaos is left alone, since it is not a matter of one xform.
    pub fn update(&self, xform: &mut Xform, change: impl FnOnce(f64) -> f64) {
        let slot = match self {
            Self::Field(field) => (field.slot)(xform),
            Self::Coefficient(side, index) => &mut side.of_mut(xform).0[*index],
            Self::Part(side, field) => {
                let mut parts = side.of(xform).parts();
                *(field.slot)(&mut parts) = change((field.get)(&parts));
                *side.of_mut(xform) = parts.compose();
                return;
            }
            Self::Term(variation, None) => &mut xform.term_mut(variation).weight,
            Self::Term(variation, Some(index)) => &mut xform.term_mut(variation).params[*index],
            Self::ByField(variation, index) => xform.term_mut(variation).by_field_mut(*index),
            Self::Xaos(_) => return,
        };
        *slot = change(*slot);
    }
}

impl fmt::Display for Param {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (id, param) = match self {
            Self::Genome(field) => return out.write_str(field.path),
            Self::Layer(index, field) => return write!(out, "layers.{}.{}", index + 1, field.path),
            Self::Fractal(field) => return write!(out, "fractal.{}", field.path),
            Self::Formula(name) => return write!(out, "fractal.{name}"),
            Self::Color(field) => return out.write_str(field.path),
            Self::Placement(field) => return out.write_str(field.path),
            Self::Effect(name, kind, index) => {
                return write!(out, "effects.{name}.{}", kind.params()[*index].name);
            }
            Self::Time => return out.write_str("time"),
            Self::Clip(name, inner) => return write!(out, "clips.{name}.{inner}"),
            Self::Xform(id, param) => (id, param),
        };
        write!(out, "{}{id}.", if id.is_final() { "" } else { "xforms." })?;
        match param {
            XformParam::Field(field) => out.write_str(field.path),
            XformParam::Coefficient(side, index) => write!(out, "{}.{}", side.name(), COEFFICIENTS[*index]),
            XformParam::Part(side, field) => write!(out, "{}.{}", side.name(), field.path),
            XformParam::Term(variation, None) => out.write_str(&variation.name),
            XformParam::Term(variation, Some(index)) => {
                write!(out, "{}.{}", variation.name, variation.params[*index].name)
            }
            XformParam::ByField(variation, index) => out.write_str(&Term::by_field_path(variation, *index)),
            XformParam::Xaos(to) => write!(out, "xaos.{to}"),
        }
    }
}
