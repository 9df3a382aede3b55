//! The variations that come with the program.

use std::collections::HashMap;
use std::sync::{Arc, LazyLock};

use super::parser::Module;
use super::variation::Variation;

macro_rules! files {
    ($($name:literal),+) => {
        [$(($name, include_str!(concat!("../../shaders/variations/", $name, ".formula")))),+]
    };
}

/// flam3's come first.
fn files() -> impl IntoIterator<Item = (&'static str, &'static str)> {
    files!["flam3", "space", "warps", "shapes", "colors", "plumbing"]
}

#[derive(Default)]
struct BuiltIn {
    variations: Vec<Arc<Variation>>,
    by_name: HashMap<String, usize>,
    /// By names and aliases in lower case.
    by_likeness: HashMap<String, usize>,
}

static BUILT_IN: LazyLock<BuiltIn> = LazyLock::new(|| {
    let (mut all, mut aliases) = (BuiltIn::default(), Vec::new());
    for (file, source) in files() {
        let module = Module::parse(source).unwrap_or_else(|error| panic!("{file}.formula: {error}"));
        all.variations.extend(module.variations);
        aliases.extend(module.aliases);
    }
    for (index, variation) in all.variations.iter().enumerate().rev() {
        all.by_name.insert(variation.name.clone(), index);
        all.by_likeness.insert(variation.name.to_lowercase(), index);
    }
    for (alias, name) in aliases {
        all.by_likeness.insert(alias.to_lowercase(), all.by_name[&name]);
    }
    all
});

impl Variation {
    pub fn all() -> &'static [Arc<Self>] {
        &BUILT_IN.variations
    }

    /// In the order of flam3's numbers for them.
    pub fn of_flam3() -> &'static [Arc<Self>] {
        &Self::all()[..99]
    }

    pub fn named(name: &str) -> Option<&'static Arc<Self>> {
        BUILT_IN.by_name.get(name).map(|&index| &Self::all()[index])
    }

    /// Also by an alias, and in any case.
    pub(super) fn named_loosely(name: &str) -> Option<&'static Arc<Self>> {
        let alike = || BUILT_IN.by_likeness.get(&name.to_lowercase()).map(|&index| &Self::all()[index]);
        Self::named(name).or_else(alike)
    }

    /// How many parameters it has, without `presence` and those that other programs have added to flam3's.
    pub fn core_params(&self) -> usize {
        let extended =
            [("waves2", 4), ("elliptic", 0), ("log", 0), ("splits", 2), ("auger", 4), ("mobius", 8)];
        let in_flam3 = extended.into_iter().find(|(name, _)| *name == self.name).map(|(_, count)| count);
        in_flam3.or(self.presence()).unwrap_or(self.params.len())
    }

    pub fn is_built_in(&self) -> bool {
        Self::named(&self.base).is_some_and(|built_in| Arc::ptr_eq(&built_in.source, &self.source))
    }
}
