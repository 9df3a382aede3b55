//! The equations, images and sub-flames of an xform's variations, and the numbers that its field changes.
//!
//! JWildfire writes each as hexadecimal digits. We write text as it is, and an image as its path or a `data:` URL.

use base64::prelude::{BASE64_STANDARD, Engine};

use super::element::Element;
use super::hex::hex_bytes;
use super::jwildfire::translate_equation;
use super::reader::Reader;
use crate::formats::problem::{Problem, Unsupported};
use crate::formats::resources::locate;
use crate::formula::{Slot, SlotKind};
use crate::scene::{Limits, Resource, Term};

const DATA: &str = "data:;base64,";
/// How the names end of JWildfire's links to its own help, and to where an image came from.
const NOTES: [&str; 4] = ["description", "reference", "image_src", "image_desc_src"];

/// Takes the attributes of the term that the file calls `called`. Gives whether the term can be used.
pub(super) fn read(
    element: &mut Element,
    called: &str,
    term: &mut Term,
    reader: &mut Reader,
) -> Result<bool, Problem> {
    let variation = term.variation.clone();
    if variation.base == "triantruchet" {
        reader.unsupported.extend(own_tile_turns(element, called));
    }
    element.attributes.retain(|(name, value)| {
        let Some(own) = name.strip_prefix(called).and_then(|rest| rest.strip_prefix('_')) else {
            return true;
        };
        let is_note = NOTES.iter().any(|end| own.ends_with(end)) && hex_bytes(value).is_some();
        !is_note && variation.ignored.iter().all(|ignored| ignored != own)
    });
    if reader.is_own {
        read_by_field(element, called, term)?;
    }
    for (index, slot) in variation.slots.iter().enumerate() {
        let attribute = format!("{called}_{}", slot.name);
        let mut source = Source { element, called, is_own: reader.is_own };
        let resource = match &slot.kind {
            SlotKind::Equation(arguments, usual) => {
                let Some(text) = source.text(slot)? else { continue };
                let text =
                    if reader.is_own { Ok(text) } else { translate_equation(&text, arguments, &variation) };
                match text.and_then(|text| variation.equation(index, &text).map_err(|error| error.cause)) {
                    Ok(equation) => Ok((equation != *usual).then_some(Resource::Equation(equation))),
                    Err(cause) => {
                        let consequence =
                            format!("`{called}` is left out, since its equation cannot be read: {cause}");
                        reader.unsupported.push(element.unsupported(&attribute, consequence));
                        return Ok(false);
                    }
                }
            }
            SlotKind::Image => source.image(slot, reader),
            SlotKind::Flame => source.flame(slot, reader),
        };
        term.resources[index] =
            resource.map_err(|problem| element.problem(format!("in `{called}`, {}", problem.cause)))?;
    }
    Ok(true)
}

/// With a seed of 0, JWildfire's triantruchet turns its tiles by the digits of `string`. Ours has only the usual ones.
fn own_tile_turns(element: &Element, called: &str) -> Option<Unsupported> {
    const USUAL: &str = "0132";
    let name = format!("{called}_string");
    let seed: f64 = element.peek(&format!("{called}_seed"))?.trim().parse().ok()?;
    let is_usual = hex_bytes(element.peek(&name)?).is_some_and(|text| text == USUAL.as_bytes());
    (seed.trunc() == 0.0 && !is_usual)
        .then(|| element.unsupported(&name, format!("`{name}` is not supported; using {USUAL}")))
}

fn read_by_field(element: &mut Element, called: &str, term: &mut Term) -> Result<(), Problem> {
    if element.attributes.iter().all(|(name, _)| !name.ends_with("_by_field")) {
        return Ok(());
    }
    for index in [None].into_iter().chain((0..term.params.len()).map(Some)) {
        let name = by_field_attribute(called, term, index);
        if term.variation.param_index("by_field").is_none()
            && let Some(amount) = element.number(&name, Limits::ANY)?
            && !term.set_by_field(index, amount)
        {
            return Err(element.invalid(&name, "is for a parameter that no field can change"));
        }
    }
    Ok(())
}

fn by_field_attribute(called: &str, term: &Term, index: Option<usize>) -> String {
    let param = index.map(|index| format!("_{}", term.variation.params[index].name));
    format!("{called}{}_by_field", param.unwrap_or_default())
}

/// The attributes of one variation.
pub(super) struct Source<'a> {
    pub element: &'a mut Element,
    pub called: &'a str,
    pub is_own: bool,
}

impl Source<'_> {
    /// `None` if it is empty.
    fn bytes(&mut self, name: &str) -> Result<Option<Vec<u8>>, Problem> {
        let name = format!("{}_{name}", self.called);
        match self.element.take(&name).filter(|value| !value.trim().is_empty()) {
            None => Ok(None),
            Some(text) if self.is_own => Ok(Some(text.into_bytes())),
            Some(digits) => hex_bytes(&digits)
                .map(Some)
                .ok_or_else(|| self.element.invalid(&name, "must be hexadecimal digits")),
        }
    }

    fn named_text(&mut self, name: &str) -> Result<Option<String>, Problem> {
        Ok(self
            .bytes(name)?
            .map(|bytes| String::from_utf8_lossy(&bytes).into_owned())
            .filter(|text| !text.trim().is_empty()))
    }

    fn text(&mut self, slot: &Slot) -> Result<Option<String>, Problem> {
        let mut found = None;
        for name in slot.called.iter().chain([&slot.name]) {
            found = self.named_text(name)?.or(found);
        }
        Ok(found)
    }

    fn image(&mut self, slot: &Slot, reader: &Reader) -> Result<Option<Resource>, Problem> {
        let (name, inlined) = (self.text(slot)?, self.bytes("inlined_image")?);
        let data =
            name.as_ref().and_then(|name| name.strip_prefix(DATA)).map(|data| BASE64_STANDARD.decode(data));
        let texture = match (inlined.or(data.transpose().map_err(Problem::new)?), name) {
            (Some(bytes), _) => reader.links.resources.embedded_texture(bytes)?,
            (None, Some(name)) => reader.links.texture(&locate(&name, reader.folder).map_err(the_image)?)?,
            (None, None) => return Ok(None),
        };
        Ok(Some(Resource::Image(texture)))
    }

    /// As in JWildfire, a file counts before the copy that the flame holds.
    fn flame(&mut self, slot: &Slot, reader: &mut Reader) -> Result<Option<Resource>, Problem> {
        let (text, file) = (self.text(slot)?, self.named_text("flame_filename")?);
        let found = match (file.map(|name| locate(&name, reader.folder)), text) {
            (Some(Ok(path)), _) => reader.links.sub_flame_of_file(&path),
            (_, Some(text)) => reader.links.sub_flame_of_text(&text, reader.folder),
            (Some(Err(missing)), None) => Err(missing),
            (None, None) => return Ok(None),
        };
        let (flame, unsupported) =
            found.map_err(|problem| Problem::new(format!("in the sub-flame, {}", problem.cause)))?;
        reader.unsupported.extend(unsupported.into_iter().map(|item| Unsupported {
            problem: self.element.problem(format!("in a sub-flame, {}", item.problem.cause)),
            ..item
        }));
        Ok(Some(Resource::Flame(flame)))
    }
}

pub(super) fn the_image(problem: Problem) -> Problem {
    Problem::new(format!("the image {}", problem.cause))
}

/// The names and values of the attributes that a term has beside its weight and its parameters.
pub(super) fn attributes(called: &str, term: &Term) -> Vec<(String, String)> {
    let resources = term.variation.slots.iter().zip(&term.resources).filter_map(|(slot, resource)| {
        let value = match resource.as_ref()? {
            Resource::Equation(equation) => equation.text.clone(),
            Resource::Image(texture) if texture.bitmap.is_embedded() => {
                format!("{DATA}{}", BASE64_STANDARD.encode(&texture.bitmap.bytes))
            }
            Resource::Image(texture) => texture.bitmap.file.path.to_string_lossy().into_owned(),
            Resource::Flame(flame) => flame.text.clone(),
        };
        Some((format!("{called}_{}", slot.name), value))
    });
    let by_field = term
        .by_field
        .iter()
        .map(|&(index, amount)| (by_field_attribute(called, term, index), amount.to_string()));
    resources.chain(by_field).collect()
}
