//! Xforms: the maps among which the chaos game chooses.

use std::fmt;
use std::sync::Arc;

use super::affine::Affine;
use super::field::{Field, Limits, field};
use crate::formula::Variation;

/// Names an xform, wherever it stands in the list.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct XformId(Arc<str>);

impl XformId {
    /// Ids are parts of paths, so they hold no dots or spaces.
    pub fn new(name: &str) -> Result<Self, String> {
        if name == Self::FINAL {
            Err(format!("`{name}` is the name of the final xform"))
        } else if !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || c == '_' || c == '-') {
            Ok(Self(name.into()))
        } else {
            Err(format!("an xform's name is made of letters, digits, `_` and `-`, unlike `{name}`"))
        }
    }

    pub const FINAL: &str = "final";

    pub fn of_final() -> Self {
        Self(Self::FINAL.into())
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
    /// How visible its points are. For a final xform, the chance that it is applied.
    pub opacity: f64,
    pub affine: Affine,
    pub terms: Vec<Term>,
    pub post: Affine,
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
}

impl Term {
    pub fn new(variation: &Arc<Variation>, weight: f64) -> Self {
        let params = variation.params.iter().map(|param| param.default).collect();
        Self { variation: variation.clone(), weight, params }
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
    ];

    /// A final xform is never chosen, so it has no weight.
    pub fn fields(is_final: bool) -> &'static [Field<Self>] {
        &Self::FIELDS[usize::from(is_final)..]
    }

    /// An xform with no variations yet.
    pub fn new(id: XformId) -> Self {
        Self {
            id,
            label: String::new(),
            weight: 1.0,
            color: 0.0,
            color_speed: 0.5,
            opacity: 1.0,
            affine: Affine::IDENTITY,
            terms: Vec::new(),
            post: Affine::IDENTITY,
            xaos: Vec::new(),
            spin: 0,
            animate: true,
        }
    }

    /// A final xform with no variations yet, which leaves colours alone.
    pub fn new_final() -> Self {
        Self { weight: 0.0, color_speed: 0.0, animate: false, ..Self::new(XformId::of_final()) }
    }

    pub fn with_terms(self, terms: impl Into<Vec<Term>>) -> Self {
        Self { terms: terms.into(), ..self }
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

    /// The share of a full sample that its points count for. Half the opacity is a tenth of the density,
    /// which after the logarithm looks about half as bright.
    pub fn visibility(&self) -> f64 {
        self.opacity.powf(std::f64::consts::LOG2_10)
    }
}
