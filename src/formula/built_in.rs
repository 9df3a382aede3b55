//! The variations that come with the program. A file of them is parsed when one of its own is first asked for.

use std::collections::HashMap;
use std::sync::{Arc, LazyLock, OnceLock};

use super::family::Family;
use super::module::Module;
use super::variation::{Dialect, Variation};

/// The folder, the name and the text of each file in `shaders/variations`.
static FILES: &[(&str, &str, &str)] = include!(concat!(env!("OUT_DIR"), "/variations.rs"));
/// The folder of the files that others `use`.
const LIBRARIES: &str = "libraries";

/// A variation's file, and its place among that file's.
type Place = [usize; 2];

/// It is made from the starts of lines, which takes a small part of the time that parsing would.
#[derive(Default)]
struct Index {
    by_name: HashMap<&'static str, Place>,
    /// By names and aliases in lower case, with the program whose files alone use them.
    by_likeness: HashMap<(Option<Dialect>, String), Place>,
    modules: Vec<OnceLock<Module>>,
}

static INDEX: LazyLock<Index> = LazyLock::new(|| {
    let mut index = Index { modules: FILES.iter().map(|_| OnceLock::new()).collect(), ..Index::default() };
    for (file, (.., text)) in FILES.iter().enumerate() {
        let mut count = 0;
        for line in text.lines().filter(|line| line.starts_with(['a', 'l', 'p', 'v'])) {
            let words =
                line.split(|c: char| !c.is_ascii_alphanumeric() && c != '_').filter(|word| !word.is_empty());
            let mut words = words.skip_while(|word| ["pre", "post", "last"].contains(word));
            match [(); 4].map(|()| words.next()) {
                [Some("variation"), Some(name), ..] => {
                    index.by_name.insert(name, [file, count]);
                    index.by_likeness.entry((None, name.to_lowercase())).or_insert([file, count]);
                    count += 1;
                }
                [Some("alias"), Some(alias), Some(name), None] => index.add_alias(None, alias, name),
                [Some("alias"), Some(program), Some(alias), Some(name)] => {
                    let dialect = Dialect::ALL.into_iter().find(|(own, _)| *own == program);
                    index.add_alias(dialect.map(|(_, dialect)| dialect), alias, name);
                }
                _ => {}
            }
        }
    }
    index
});

impl Index {
    fn add_alias(&mut self, dialect: Option<Dialect>, alias: &str, name: &str) {
        if let Some(&place) = self.by_name.get(name) {
            self.by_likeness.insert((dialect, alias.to_lowercase()), place);
        }
    }
}

fn module(file: usize) -> &'static Module {
    let (folder, name, text) = FILES[file];
    let parse = if folder == LIBRARIES { Module::parse_library } else { Module::parse_variations };
    INDEX.modules[file]
        .get_or_init(|| parse(text).unwrap_or_else(|error| panic!("{folder}/{name}.formula: {error}")))
}

fn variation(&[file, place]: &Place) -> &'static Arc<Variation> {
    &module(file).variations[place]
}

pub(super) fn library(name: &str) -> Option<&'static Module> {
    FILES.iter().position(|&(folder, own, _)| (folder, own) == (LIBRARIES, name)).map(module)
}

impl Variation {
    /// Family by family. This parses every file.
    pub fn all() -> &'static [Arc<Self>] {
        static ALL: LazyLock<Vec<Arc<Variation>>> = LazyLock::new(|| {
            let files = Family::ALL
                .iter()
                .flat_map(|family| (0..FILES.len()).filter(|&file| FILES[file].0 == family.folder));
            files.flat_map(|file| module(file).variations.iter().cloned()).collect()
        });
        &ALL
    }

    /// In the order of flam3's numbers for them.
    pub fn of_flam3() -> &'static [Arc<Self>] {
        &module(INDEX.by_name["linear"][0]).variations[..99]
    }

    pub fn named(name: &str) -> Option<&'static Arc<Self>> {
        INDEX.by_name.get(name).map(variation)
    }

    /// Also by an alias, and in any case.
    pub(super) fn named_loosely(name: &str, dialect: Dialect) -> Option<&'static Arc<Self>> {
        let alike = |dialect| INDEX.by_likeness.get(&(dialect, name.to_lowercase()));
        alike(Some(dialect)).or(INDEX.by_name.get(name)).or_else(|| alike(None)).map(variation)
    }

    /// `None` for a user's own.
    pub fn family(&self) -> Option<&'static Family> {
        let &[file, _] = INDEX.by_name.get(&self.base[..]).filter(|_| self.is_built_in())?;
        Family::ALL.iter().find(|family| family.folder == FILES[file].0)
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
