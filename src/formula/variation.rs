//! Variations: their parameters, and the names under which they run at other stages.

use std::ops::RangeInclusive;
use std::sync::{Arc, OnceLock};

use super::inspection::Needs;
use super::resource::Slot;
use super::syntax::Expr;

/// One of the functions that an xform mixes.
#[derive(Clone, Debug)]
pub(crate) struct Variation {
    pub name: String,
    /// The name of its definition: `curl` for `post_curl-2`.
    pub base: String,
    pub description: String,
    /// The first that it runs at, and any others.
    pub stage: Stage,
    pub later_stages: Vec<Stage>,
    /// Whether, when it runs pre or post, its result is added to the point and does not replace it.
    pub adds: bool,
    pub params: Vec<Param>,
    pub slots: Vec<Slot>,
    /// The parameters that other programs save for it, and that change no picture.
    pub ignored: Vec<String>,
    pub(super) needs: Arc<OnceLock<Needs>>,
    pub(super) body: Arc<Expr>,
    /// The whole text that it was defined in.
    pub source: Arc<str>,
}

/// When a variation runs within its xform.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Stage {
    Pre,
    /// Its result is added to those of the others.
    Main,
    Post,
    /// After the post affine.
    Last,
}

/// The program whose formulas an xform follows, where they disagree.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Dialect {
    #[default]
    Flam3,
    Apophysis,
    Fractorium,
    JWildfire,
}

impl Dialect {
    pub const ALL: [(&str, Self); 4] = [
        ("flam3", Self::Flam3),
        ("apophysis", Self::Apophysis),
        ("fractorium", Self::Fractorium),
        ("jwildfire", Self::JWildfire),
    ];

    /// Whether a point goes to the first xform from one whose xaos leads nowhere. If not, it goes on as if it were new.
    pub fn dead_ends_lead_to_first(self) -> bool {
        self == Self::Fractorium
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Param {
    pub name: String,
    pub default: f64,
    /// The programs that have another default.
    pub(super) defaults: Vec<(Dialect, f64)>,
    /// The values worth exploring. Others are allowed.
    pub range: RangeInclusive<f64>,
    /// The values that it may have.
    pub limits: RangeInclusive<f64>,
    /// Whether it is in degrees.
    pub angle: bool,
    /// Whether fractions tear the picture.
    pub whole: bool,
    /// Whether it picks a mode, and so is compiled in as a constant.
    pub choice: bool,
    /// Whether it has an effect even with no weight, and so must return to its default as the variation fades.
    pub fades: bool,
    /// What flame XML may call it as well.
    pub called: Vec<String>,
}

impl Param {
    pub(super) const PRESENCE: &str = "presence";

    /// One of which only the name is known.
    pub(super) fn undeclared(name: &str) -> Self {
        Self {
            name: name.to_owned(),
            default: 1.0,
            defaults: Vec::new(),
            range: 0.0..=2.0,
            limits: -1e30..=1e30,
            angle: false,
            whole: false,
            choice: false,
            fades: false,
            called: Vec::new(),
        }
    }

    pub fn default_in(&self, dialect: Dialect) -> f64 {
        self.defaults.iter().find(|(known, _)| *known == dialect).map_or(self.default, |(_, value)| *value)
    }
}

/// What a name may start with, to run a plain variation at another stage. The longer ones come first.
pub(super) const PREFIXES: [(&str, Stage, bool); 4] = [
    ("pre_add_", Stage::Pre, true),
    ("post_add_", Stage::Post, true),
    ("pre_", Stage::Pre, false),
    ("post_", Stage::Post, false),
];

impl Variation {
    /// How often one xform can have the same variation.
    pub const MOST_REPEATS: u32 = 99;

    pub fn param_index(&self, name: &str) -> Option<usize> {
        self.params.iter().position(|param| param.name == name)
    }

    pub fn slot_index(&self, name: &str) -> Option<usize> {
        self.slots.iter().position(|slot| slot.name == name)
    }

    pub fn runs_at(&self, stage: Stage) -> bool {
        self.stage == stage || self.later_stages.contains(&stage)
    }

    pub fn sets_mods(&self) -> bool {
        self.body.sets_mods()
    }

    pub fn replaces(&self) -> bool {
        self.stage != Stage::Main && !self.adds
    }

    /// The parameter that fades it, for one that a weight of zero would not take out.
    pub fn presence(&self) -> Option<usize> {
        self.params.last().filter(|param| param.name == Param::PRESENCE).map(|_| self.params.len() - 1)
    }

    /// Adds that parameter if it `lingers` by its own word, or plainly does.
    pub(super) fn with_presence(mut self, lingers: bool) -> Self {
        if (lingers || self.replaces() || self.body.sets_anything()) && self.presence().is_none() {
            self.params.push(Param { range: 0.0..=1.0, ..Param::undeclared(Param::PRESENCE) });
        }
        self
    }

    /// A plain variation under one of the [`PREFIXES`].
    pub(super) fn moved(&self, (prefix, stage, adds): (&str, Stage, bool)) -> Self {
        Self { name: format!("{prefix}{}", self.name), stage, adds: adds || self.adds, ..self.clone() }
            .with_presence(false)
    }

    /// The same variation, as the `count`th of its kind in an xform.
    pub fn repeated(self: &Arc<Self>, count: u32) -> Arc<Self> {
        match count {
            ..=1 => self.clone(),
            _ => Arc::new(Self { name: format!("{}-{count}", self.name), ..(**self).clone() }),
        }
    }

    /// The parameter that an attribute of flame XML names, in a file that calls the variation `called`.
    /// The first number is 0 if it has that prefix, and more the less sure the match is.
    ///
    /// Editors differ in case and punctuation, and plugins shorten their prefix or leave it out.
    pub fn param_called(&self, called: &str, attribute: &str) -> Option<(u8, usize)> {
        let find = |name: &str| {
            let other = || self.params.iter().position(|param| param.called.iter().any(|own| own == name));
            let is_like = |param: &Param| {
                param.called.iter().chain([&param.name]).any(|own| letters(own).eq(letters(name)))
            };
            self.param_index(name).or_else(other).or_else(|| self.params.iter().position(is_like))
        };
        if let Some(index) = attribute.strip_prefix(called).and_then(|rest| find(rest.strip_prefix('_')?)) {
            return Some((0, index));
        }
        let shortened = |(split, _)| {
            let mut whole = letters(called);
            let fits = letters(&attribute[..split]).all(|letter| whole.any(|own| own == letter));
            find(&attribute[split + 1..]).filter(|_| fits)
        };
        let unprefixed = find(attribute).map(|index| (1, index));
        unprefixed
            .or_else(|| attribute.match_indices('_').take(4).find_map(shortened).map(|index| (2, index)))
    }
}

fn letters(name: &str) -> impl Iterator<Item = u8> {
    name.bytes().filter(u8::is_ascii_alphanumeric).map(|byte| byte.to_ascii_lowercase())
}

/// Two variations that share a name are the same only if they come from the same text.
impl PartialEq for Variation {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name && (Arc::ptr_eq(&self.source, &other.source) || self.source == other.source)
    }
}
