//! The variations that a project can use: the built-in ones, and its own.

use std::sync::Arc;

use super::graph::Graph;
use super::parser::Module;
use super::syntax::FormulaError;
use super::variation::Variation;

/// The names of an xform's other fields, among which a variation's name stands in files and paths.
const RESERVED: [&str; 10] =
    ["label", "weight", "color", "color_speed", "opacity", "affine", "post", "xaos", "spin", "animate"];

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Catalog {
    /// The text of the project's own variations.
    pub sources: Vec<Arc<str>>,
    own: Vec<Arc<Variation>>,
}

impl Catalog {
    /// Adds the variations in `source`, once each is known to compile.
    pub fn add(&mut self, source: &str) -> Result<(), FormulaError> {
        if self.sources.iter().any(|known| **known == *source) {
            return Ok(());
        }
        for variation in Module::parse(source)?.variations {
            if self.find(&variation.name).is_some() || RESERVED.contains(&variation.name.as_str()) {
                return Err(variation.body.at.error(format!("the name `{}` is taken", variation.name)));
            }
            let mut graph = Graph::default();
            let (point, uniforms) = (
                [graph.input(), graph.input()],
                (0..=variation.params.len()).map(|_| graph.uniform()).collect::<Vec<_>>(),
            );
            let affine = [(); 6].map(|()| graph.uniform());
            variation.lower(&mut graph, point, affine, &uniforms)?;
            self.own.push(variation);
        }
        self.sources.push(source.into());
        Ok(())
    }

    /// Adds another project's variations. Fails if one of their names means something else here.
    pub fn merge(&mut self, other: &Self) -> Result<(), FormulaError> {
        other.sources.iter().try_for_each(|source| self.add(source))
    }

    pub fn all(&self) -> impl Iterator<Item = &Arc<Variation>> {
        Variation::all().iter().chain(&self.own)
    }

    pub fn find(&self, name: &str) -> Option<&Arc<Variation>> {
        self.all().find(|variation| variation.name == name)
    }
}
