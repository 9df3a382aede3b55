//! An effect with its numbers, as a clip or a project has it.

use std::fmt;
use std::sync::Arc;

use super::image::LinkedFile;
use super::name::Name;
use super::param::Param;
use crate::formula::{EffectKind, LutNumbers};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Effect {
    /// That of its kind, unless it is a second of that kind or a user's own.
    pub name: Name,
    pub kind: Arc<EffectKind>,
    /// In the order of the kind's parameters.
    pub params: Vec<f64>,
    /// The table that `lut` looks colours up in.
    pub lut: Option<Arc<Lut>>,
    /// It keeps its place and its numbers, and does nothing.
    pub bypassed: bool,
}

impl Effect {
    /// On one clip, or on the whole.
    pub const MOST: usize = 32;

    /// With its defaults.
    pub fn new(name: Name, kind: &Arc<EffectKind>) -> Self {
        Self { name, params: kind.defaults(), kind: kind.clone(), lut: None, bypassed: false }
    }

    /// A second `blur` is `blur-2`.
    pub fn free_name(effects: &[Self], wanted: &str) -> Name {
        Name::free(wanted, "effect", |name| effects.iter().any(|effect| effect.name.as_str() == name))
    }

    /// The place among `effects` of the one that has `param`, and the parameter's index.
    pub fn locate(effects: &[Self], param: &Param) -> Option<(usize, usize)> {
        let Param::Effect(name, kind, index) = param else { return None };
        Some((effects.iter().position(|effect| (&effect.name, &effect.kind) == (name, kind))?, *index))
    }

    /// Whether it is the built-in fade.
    pub fn is_fade(&self) -> bool {
        self.kind.source.is_none() && self.kind.name() == "fade"
    }

    pub fn param(&self, index: usize) -> Param {
        Param::Effect(self.name.clone(), self.kind.clone(), index)
    }
}

/// A colour look-up table.
pub(crate) struct Lut {
    pub file: LinkedFile,
    pub numbers: LutNumbers,
    /// In a cube, red changes fastest.
    pub entries: Vec<[f32; 3]>,
}

impl PartialEq for Lut {
    fn eq(&self, other: &Self) -> bool {
        self.file == other.file
    }
}

impl fmt::Debug for Lut {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.file.fmt(out)
    }
}
