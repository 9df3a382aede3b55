//! The variations that a project can use: its own, and the built-in ones.
//!
//! Its own win over built-in ones of the same name, so that a project means the same when a later release builds more in.

use std::sync::Arc;

use super::inspection::Budget;
use super::module::{Alias, Module};
use super::syntax::{FormulaError, Position};
use super::variation::{Dialect, PREFIXES, Stage, Variation};

/// The names of an xform's other fields, among which a variation's name stands in files and paths.
const RESERVED: &str = "label name weight color color_speed direct_color opacity pass_z affine post yz zx post_yz \
    post_zx xaos spin animate layer dialect coefs chaos symmetry var var1 var_color plotmode";

/// Before a name, it means the built-in variation even where one of the project's own has that name.
const BUILT_IN: &str = "built_in_";

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Catalog {
    /// The text of the project's own variations.
    pub sources: Vec<Arc<str>>,
    own: Vec<Arc<Variation>>,
    aliases: Vec<Alias>,
}

impl Catalog {
    pub const MAX_OWN: usize = 256;

    pub fn is_reserved(name: &str) -> bool {
        RESERVED.split(' ').any(|word| word == name)
    }

    /// Adds the variations in `source`, once each is known to compile.
    pub fn add(&mut self, source: &str) -> Result<(), FormulaError> {
        if self.sources.iter().any(|known| **known == *source) {
            return Ok(());
        }
        let (module, mut grown) = (Module::parse_variations(source)?, self.clone());
        if self.own.len().max(self.sources.len()) + module.variations.len().max(1) > Self::MAX_OWN {
            return Err(Position::START.error(format!("a project may define {} variations", Self::MAX_OWN)));
        }
        let mut budget = Budget::default();
        for variation in module.variations {
            let name = &variation.name;
            if grown.find_own(name).is_some() || Self::is_reserved(name) {
                return Err(variation.body.at.error(format!("the name `{name}` is taken")));
            }
            variation.check(&mut budget)?;
            grown.own.push(variation);
        }
        grown.aliases.extend(module.aliases);
        grown.sources.push(source.into());
        *self = grown;
        Ok(())
    }

    /// Adds another project's variations. Fails if one of their names means something else here.
    pub fn merge(&mut self, other: &Self) -> Result<(), FormulaError> {
        other.sources.iter().try_for_each(|source| self.add(source))
    }

    /// The definitions. [`Self::find`] knows more names than theirs.
    pub fn all(&self) -> impl Iterator<Item = &Arc<Variation>> {
        Variation::all().iter().filter(|built_in| !self.hides(built_in)).chain(&self.own)
    }

    pub fn own(&self) -> &[Arc<Variation>] {
        &self.own
    }

    pub fn find(&self, name: &str) -> Option<Arc<Variation>> {
        self.find_own(name).or_else(|| derive(name.strip_prefix(BUILT_IN).unwrap_or(name), &Variation::named))
    }

    pub fn find_own(&self, name: &str) -> Option<Arc<Variation>> {
        derive(name, &|name| self.own.iter().find(|own| own.name == name))
    }

    /// As a program's files call it: also by an alias, and in any case.
    pub fn find_loosely(&self, name: &str, dialect: Dialect) -> Option<Arc<Variation>> {
        let built_in = || derive(name, &|name| Variation::named_loosely(name, dialect));
        self.find_own_loosely(name).or_else(built_in).or_else(|| self.find(name))
    }

    pub fn find_own_loosely(&self, name: &str) -> Option<Arc<Variation>> {
        let own = |name: &str| {
            let alias = self.aliases.iter().find(|own| own.alias.eq_ignore_ascii_case(name));
            self.own.iter().find(|own| own.name.eq_ignore_ascii_case(alias.map_or(name, |alias| &alias.name)))
        };
        self.find_own(name).or_else(|| derive(name, &own))
    }

    /// Whether it is a built-in variation whose name means one of the project's own.
    pub fn hides(&self, variation: &Variation) -> bool {
        !self.own.is_empty() && variation.is_built_in() && self.find_own(&variation.name).is_some()
    }

    /// The variation under a name that [`Self::find`] takes back to it.
    pub fn unambiguous(&self, variation: &Arc<Variation>) -> Arc<Variation> {
        match self.hides(variation) {
            true => {
                Arc::new(Variation { name: format!("{BUILT_IN}{}", variation.name), ..(**variation).clone() })
            }
            false => variation.clone(),
        }
    }
}

/// A definition, or one that the name moves to another stage or repeats.
fn derive<'a>(name: &str, defined: &dyn Fn(&str) -> Option<&'a Arc<Variation>>) -> Option<Arc<Variation>> {
    if let Some((first, digits)) = name.split_once('-') {
        let count = digits.parse().ok().filter(|count| (2..=Variation::MOST_REPEATS).contains(count))?;
        return derive(first, defined)
            .filter(|_| count.to_string() == digits)
            .map(|once| once.repeated(count));
    }
    let moved = |prefix: (&str, Stage, bool)| {
        let plain = defined(name.strip_prefix(prefix.0)?).filter(|plain| plain.stage == Stage::Main)?;
        let moved = plain.moved(prefix);
        Some(defined(&moved.name).cloned().unwrap_or_else(|| Arc::new(moved)))
    };
    defined(name).cloned().or_else(|| PREFIXES.into_iter().find_map(moved))
}
