//! Variations, and the catalogue of those that are built in.

use std::ops::RangeInclusive;
use std::sync::{Arc, LazyLock};

use super::parser::Module;
use super::syntax::Expr;

/// One of the functions that an xform mixes.
#[derive(Debug)]
pub(crate) struct Variation {
    pub name: String,
    pub stage: Stage,
    pub params: Vec<Param>,
    pub(super) body: Expr,
    /// The whole text that it was defined in.
    pub(super) source: Arc<str>,
}

/// When a variation runs within its xform.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stage {
    /// Its result replaces the point that the main variations see.
    Pre,
    /// Its result is added to those of the others.
    Main,
}

#[derive(Clone, Debug)]
pub(crate) struct Param {
    pub name: String,
    pub default: f64,
    /// The values worth exploring. Others are allowed.
    pub range: RangeInclusive<f64>,
    /// Whether fractions tear the picture.
    pub whole: bool,
    /// Whether it has an effect even with no weight, and so must return to its default as the variation fades.
    pub fades: bool,
}

static BUILT_IN: LazyLock<Vec<Arc<Variation>>> = LazyLock::new(|| {
    let module = Module::parse(include_str!("../../shaders/variations/flam3.formula"));
    module.expect("the built-in variations parse").variations
});

impl Variation {
    /// Every built-in variation, in the order of flam3's numbers for them.
    pub fn all() -> &'static [Arc<Self>] {
        &BUILT_IN
    }

    pub fn named(name: &str) -> Option<&'static Arc<Self>> {
        Self::all().iter().find(|variation| variation.name == name)
    }

    pub fn is_built_in(&self) -> bool {
        Self::named(&self.name).is_some_and(|built_in| **built_in == *self)
    }

    pub fn param_index(&self, name: &str) -> Option<usize> {
        self.params.iter().position(|param| param.name == name)
    }
}

/// Two variations that share a name are the same only if they come from the same text.
impl PartialEq for Variation {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other) || self.name == other.name && self.source == other.source
    }
}
