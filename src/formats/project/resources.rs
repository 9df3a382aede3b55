//! The equations, images and sub-flames of variations, and the `embedded` ones that a project holds in itself.

use std::collections::BTreeSet;

use base64::prelude::{BASE64_STANDARD, Engine};

use super::reading::Reading;
use super::writing::Writing;
use crate::formats::problem::{Problem, Unsupported};
use crate::formats::resources::Found;
use crate::formats::yaml::{Map, Node, Read, Value};
use crate::formula::SlotKind;
use crate::scene::{Resource, Term};
use crate::timeline::Project;

/// Gives the image or the sub-flame that a field names.
pub(super) type Resources<'a> = &'a dyn Fn(&Node, &SlotKind) -> Read<Resource>;

/// Reads the resource of a term that has this index.
pub(super) fn read(node: &Node, term: &Term, index: usize, named: Resources) -> Read<Resource> {
    let kind = &term.variation.slots[index].kind;
    if let SlotKind::Equation(..) = kind {
        let equation = term.variation.equation(index, &node.text()?);
        return equation
            .map(Resource::Equation)
            .map_err(|error| node.fault(format!("in this equation's {error}")));
    }
    match (named(node, kind)?, kind) {
        (found @ Resource::Image(_), SlotKind::Image) | (found @ Resource::Flame(_), SlotKind::Flame) => {
            Ok(found)
        }
        (_, SlotKind::Image) => Err(node.invalid("must name an image")),
        _ => Err(node.invalid("must name a flame")),
    }
}

/// An equation's text, the path of a linked image, or a name among the embedded ones.
pub(super) fn write(resource: &Resource, writing: Writing) -> Value {
    match resource {
        Resource::Equation(equation) => equation.text.as_str().into(),
        Resource::Image(texture) if !texture.bitmap.is_embedded() => writing.path(&texture.bitmap.file.path),
        _ => embedded_name(resource).unwrap_or_default().as_str().into(),
    }
}

pub(super) fn embedded_name(resource: &Resource) -> Option<String> {
    match resource {
        Resource::Image(texture) if texture.bitmap.is_embedded() => {
            Some(format!("image-{:08x}", texture.bitmap.file.checksum))
        }
        Resource::Flame(flame) => Some(format!("flame-{:08x}", crc32fast::hash(flame.text.as_bytes()))),
        _ => None,
    }
}

impl Reading<'_> {
    pub fn resource(&self, node: &Node, kind: &SlotKind) -> Read<Resource> {
        if let Some(known) = self.embedded.borrow().get(&node.text()?) {
            return Ok(known.clone());
        }
        let path = self.path(node)?;
        match kind {
            SlotKind::Flame => self.flame(node, self.links.sub_flame_of_file(&path)),
            _ => self.links.texture(&path).map(Resource::Image).map_err(|problem| node.fault(problem.cause)),
        }
    }

    fn flame(&self, node: &Node, found: Result<Found, Problem>) -> Read<Resource> {
        let (flame, unsupported) =
            found.map_err(|problem| node.fault(format!("in the sub-flame, {}", problem.cause)))?;
        for Unsupported { name, problem, impact } in unsupported {
            self.adjust(name, impact, node.fault(format!("in a sub-flame, {}", problem.cause)));
        }
        Ok(Resource::Flame(flame))
    }

    pub fn read_embedded(&self, node: &Node) -> Read<()> {
        for entry in node.entries()? {
            let mut fields = entry.fields()?;
            let resource = match [fields.take("image"), fields.take("flame")] {
                [Some(node), None] => {
                    let bytes = BASE64_STANDARD
                        .decode(node.text()?)
                        .map_err(|_| node.invalid("must be in base 64"))?;
                    Resource::Image(
                        self.links
                            .resources
                            .embedded_texture(bytes)
                            .map_err(|problem| node.fault(problem.cause))?,
                    )
                }
                [None, Some(node)] => {
                    self.flame(&node, self.links.sub_flame_of_text(&node.text()?, self.folder))?
                }
                _ => return Err(entry.invalid("must have either an `image` or a `flame`")),
            };
            fields.finish()?;
            self.embedded.borrow_mut().insert(entry.name().to_owned(), resource);
        }
        Ok(())
    }
}

pub(super) fn write_embedded(project: &Project) -> Map {
    let keys = project.timelines().flat_map(|timeline| &timeline.keys);
    let mut map = Map::default();
    for resource in BTreeSet::from_iter(keys.flat_map(|key| key.genome.resources())) {
        let Some(name) = embedded_name(resource) else { continue };
        match resource {
            Resource::Image(texture) => {
                map.group(&name).push("image", BASE64_STANDARD.encode(&texture.bitmap.bytes).as_str())
            }
            Resource::Flame(flame) => map.group(&name).push("flame", flame.text.as_str()),
            Resource::Equation(_) => {}
        }
    }
    map
}
