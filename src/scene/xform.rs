//! Xforms: the maps among which the chaos game chooses.

use std::f64::consts::LOG2_10;
use std::fmt;
use std::sync::Arc;

use super::affine::Affine;
use super::error::NameError;
use super::field::{Field, Limits, Named, field};
use super::resource::Resource;
use crate::formula::{Dialect, Variation};

impl Named for Dialect {
    const NAMES: &'static [(&'static str, Self)] = &Self::ALL;
}

/// Names an xform, wherever it stands in the list.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct XformId(Arc<str>);

impl XformId {
    pub fn new(name: &str) -> Result<Self, NameError> {
        if Self::parse_final(name).is_some() {
            return Err(NameError::Final(name.to_owned()));
        }
        NameError::check_letters("an xform's", name).map(|()| Self(name.into()))
    }

    pub const MAX_FINALS: usize = 64;

    /// `final`, `final2` and so on, in the order that they are applied.
    pub fn of_final(number: usize) -> Self {
        if number == 1 { Self("final".into()) } else { Self::numbered("final", number) }
    }

    pub fn parse_final(name: &str) -> Option<Self> {
        Some(Self(name.into())).filter(Self::is_final)
    }

    pub fn final_number(&self) -> Option<usize> {
        match self.0.strip_prefix("final")? {
            "" => Some(1),
            digits if digits.starts_with(['0', '+']) => None,
            digits => digits.parse().ok().filter(|number| (2..=Self::MAX_FINALS).contains(number)),
        }
    }

    pub fn is_final(&self) -> bool {
        self.final_number().is_some()
    }

    /// `prefix` followed by a number.
    pub fn numbered(prefix: &str, number: usize) -> Self {
        Self(format!("{prefix}{number}").into())
    }

    /// This id with the name of a group before it.
    pub fn within(&self, group: &str) -> Self {
        Self(format!("{group}-{self}").into())
    }

    /// This id if none of `xforms` has it, or else a free one like it.
    pub fn free_among(self, xforms: &[Xform]) -> Self {
        let mut candidates =
            [self.clone()].into_iter().chain((2..).map(|n| Self::numbered(&format!("{self}-"), n)));
        candidates.find(|id| xforms.iter().all(|xform| xform.id != *id)).unwrap_or(self)
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for XformId {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Xform {
    pub id: XformId,
    /// What the user calls it. Nothing refers to this, so it can change freely.
    pub label: String,
    /// How often it is chosen, relative to the others.
    pub weight: f64,
    /// The place in the palette that it draws points toward, and by what share of the way.
    pub color: f64,
    pub color_speed: f64,
    /// How far the colours that its variations set take the place of that.
    pub direct_color: f64,
    /// How visible its points are. For a final xform, the chance that it is applied.
    pub opacity: f64,
    /// How much of z the variations that know only x and y pass on.
    pub pass_z: f64,
    pub dialect: Dialect,
    pub layer: usize,
    pub affine: Affine,
    pub terms: Vec<Term>,
    pub post: Affine,
    /// The affines of the yz and zx planes, and then their post affines.
    pub planes: [Affine; 4],
    /// Multiplies the weight of each xform that may come next, by position. Missing entries are 1.
    pub xaos: Vec<f64>,
    /// Whole turns that its affine makes on the way to the next key.
    pub spin: i32,
    /// Whether it is given a spin when a loop is made of its flame.
    pub animate: bool,
}

/// A variation as one xform uses it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Term {
    pub variation: Arc<Variation>,
    pub weight: f64,
    /// In the order of the variation's parameters.
    pub params: Vec<f64>,
    /// In the order of the variation's slots. An empty one has the variation's own equation, or nothing.
    pub resources: Vec<Option<Resource>>,
    /// The numbers that the xform's field changes: the weight, or with an index a parameter.
    /// Each is multiplied by 1 + the field × the amount.
    pub by_field: Vec<(Option<usize>, f64)>,
}

impl Term {
    pub fn new(variation: &Arc<Variation>, weight: f64) -> Self {
        let params = variation.params.iter().map(|param| param.default).collect();
        let resources = vec![None; variation.slots.len()];
        Self { variation: variation.clone(), weight, params, resources, by_field: Vec::new() }
    }

    /// Whether it is in use. JWildfire runs every variation, and some colour, hide or move a point
    /// whatever their weight. Other programs leave those of no weight out.
    pub fn counts(&self, dialect: Dialect) -> bool {
        self.weight != 0.0 || dialect == Dialect::JWildfire && self.variation.presence().is_some()
    }

    /// The same, faded out in the way that a morph can smoothly undo.
    pub fn absent(mut self) -> Self {
        *self.variation.presence().map_or(&mut self.weight, |index| &mut self.params[index]) = 0.0;
        self
    }

    /// The last part of the path of an amount in [`Self::by_field`].
    pub const BY_FIELD: &str = "by_field";

    /// Reads what stands after the variation's name and a dot in such a path.
    pub fn by_field_named(name: &str, variation: &Variation) -> Option<Option<usize>> {
        match name.strip_suffix(Self::BY_FIELD)? {
            "" => Some(None),
            param => variation.param_index(param.strip_suffix('.')?).map(Some),
        }
    }

    pub fn by_field_path(variation: &Variation, index: Option<usize>) -> String {
        let param = index.map(|index| format!(".{}", variation.params[index].name));
        format!("{}{}.{}", variation.name, param.unwrap_or_default(), Self::BY_FIELD)
    }

    /// For the weight, or with an index a parameter that [`Variation::takes_field`].
    pub fn by_field_mut(&mut self, index: Option<usize>) -> &mut f64 {
        let place = self.by_field.binary_search_by_key(&index, |&(own, _)| own).unwrap_or_else(|place| {
            self.by_field.insert(place, (index, 0.0));
            place
        });
        &mut self.by_field[place].1
    }

    /// Lets the xform's field change the weight, or with an index a parameter. Gives whether it can.
    pub fn set_by_field(&mut self, index: Option<usize>, amount: f64) -> bool {
        let can = index.is_none_or(|index| self.variation.takes_field(index));
        if can {
            *self.by_field_mut(index) = amount;
        }
        can
    }

    /// A built-in variation that the program itself names.
    pub fn built_in(name: &str, weight: f64, params: &[(&str, f64)]) -> Self {
        let mut term = Self::new(Variation::named(name).expect("the variation is built in"), weight);
        for &(param, value) in params {
            term.params[term.variation.param_index(param).expect("the variation has the parameter")] = value;
        }
        term
    }
}

impl Xform {
    pub const MAX_TERMS: usize = 128;
    pub const SPIN: Limits = Limits(-1000.0, 1000.0);

    /// The continuous settings other than affines, variations and xaos.
    #[rustfmt::skip]
    pub const FIELDS: &[Field<Self>] = &[
        field!("weight", weight, Limits::NOT_NEGATIVE, Linear, [0.0, 4.0],
            "How often this xform is chosen, relative to the others."),
        field!("color", color, Limits(-1000.0, 1000.0), Linear, [0.0, 1.0],
            "The place in the palette that it draws points toward."),
        field!("color_speed", color_speed, Limits(-1000.0, 1000.0), Linear, [0.0, 1.0],
            "How much of the way to that colour a point goes each time."),
        field!("opacity", opacity, Limits::UNIT, Linear, [0.0, 1.0],
            "How visible its points are. For a final xform, the chance that it is applied."),
        field!("direct_color", direct_color, Limits(-1000.0, 1000.0), Linear, [0.0, 1.0],
            "How far the colours that its variations set are used."),
        field!("pass_z", pass_z, Limits(-1000.0, 1000.0), Linear, [0.0, 1.0],
            "How much of a point's z its flat variations pass on."),
    ];

    /// A final xform is never chosen, so it has no weight.
    pub fn fields(is_final: bool) -> impl Iterator<Item = &'static Field<Self>> {
        Self::FIELDS.iter().filter(move |field| !is_final || field.path != "weight")
    }

    /// An xform with no variations yet.
    pub fn new(id: XformId) -> Self {
        Self {
            id,
            label: String::new(),
            weight: 1.0,
            color: 0.0,
            color_speed: 0.5,
            direct_color: 1.0,
            opacity: 1.0,
            pass_z: 1.0,
            dialect: Dialect::default(),
            layer: 0,
            planes: [Affine::IDENTITY; 4],
            affine: Affine::IDENTITY,
            terms: Vec::new(),
            post: Affine::IDENTITY,
            xaos: Vec::new(),
            spin: 0,
            animate: true,
        }
    }

    /// A final xform with no variations yet, which leaves colours alone.
    pub fn new_final(id: XformId) -> Self {
        Self { weight: 0.0, color_speed: 0.0, animate: false, ..Self::new(id) }
    }

    /// An xform, or a final xform, that leaves points where they are.
    pub fn linear(id: XformId) -> Self {
        let blank = if id.is_final() { Self::new_final(id) } else { Self::new(id) };
        blank.with_terms([Term::built_in("linear", 1.0, &[])])
    }

    pub fn with_terms(self, terms: impl Into<Vec<Term>>) -> Self {
        Self { terms: terms.into(), ..self }
    }

    /// Those that have an effect. The others must be left out, since nothing times infinity would lose the point.
    pub fn active_terms(&self) -> impl Iterator<Item = &Term> {
        let is_present =
            |term: &&Term| term.variation.presence().is_none_or(|index| term.params[index] != 0.0);
        self.terms.iter().filter(|term| term.counts(self.dialect)).filter(is_present)
    }

    pub fn term(&self, variation: &Variation) -> Option<&Term> {
        self.terms.iter().find(|term| *term.variation == *variation)
    }

    /// The term for `variation`, which is added with no weight if there is none.
    pub fn term_mut(&mut self, variation: &Arc<Variation>) -> &mut Term {
        let found = self.terms.iter().position(|term| term.variation == *variation);
        let index = found.unwrap_or_else(|| {
            self.terms.push(Term::new(variation, 0.0));
            self.terms.len() - 1
        });
        &mut self.terms[index]
    }

    /// Adds a term, as a repeat if the xform has its variation already.
    pub fn add_term(&mut self, term: Term) {
        let mut repeats = (1..=Variation::MOST_REPEATS).map(|count| term.variation.repeated(count));
        let free = repeats.find(|repeat| self.term(repeat).is_none_or(|own| !own.counts(self.dialect)));
        if let Some(variation) = free.filter(|_| self.terms.len() < Self::MAX_TERMS) {
            *self.term_mut(&variation) = Term { variation: variation.clone(), ..term };
        }
    }

    pub fn xaos_to(&self, next: usize) -> f64 {
        self.xaos.get(next).copied().unwrap_or(1.0)
    }

    pub fn set_xaos_to(&mut self, next: usize, value: f64) {
        let row =
            (0..self.xaos.len().max(next + 1)).map(|to| if to == next { value } else { self.xaos_to(to) });
        self.set_xaos(row.collect::<Vec<_>>());
    }

    /// Keeps no trailing ones, so that equal xaos compares equal.
    pub fn set_xaos(&mut self, row: impl IntoIterator<Item = f64>) {
        self.xaos = row.into_iter().collect();
        while self.xaos.pop_if(|last| *last == 1.0).is_some() {}
    }

    /// The share of a full sample that its points count for. In flam3 half the opacity is a tenth of the
    /// density, which after the logarithm looks about half as bright.
    pub fn visibility(&self) -> f64 {
        if self.dialect == Dialect::Flam3 { self.opacity.powf(LOG2_10) } else { self.opacity }
    }

    /// The opacity that makes it as visible in flam3.
    pub fn flam3_opacity(&self) -> f64 {
        if self.dialect == Dialect::Flam3 { self.opacity } else { self.opacity.powf(1.0 / LOG2_10) }
    }

    pub fn set_flam3_opacity(&mut self, opacity: f64) {
        self.opacity = if self.dialect == Dialect::Flam3 { opacity } else { opacity.powf(LOG2_10) };
    }
}
