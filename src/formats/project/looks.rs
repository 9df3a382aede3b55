//! A genome's channel mixer and background picture, in a project.

use std::sync::Arc;

use super::color;
use super::genome::Bitmaps;
use super::writing::Writing;
use crate::formats::yaml::{Map, Node, Read, Value};
use crate::scene::{BackgroundPicture, Limits, Mixer, Rgb};

pub(super) fn read_mixer(node: &Node) -> Read<Option<Arc<Mixer>>> {
    let (mut fields, mut mixer) = (node.fields()?, Mixer::default());
    for (index, name) in Mixer::NAMES.into_iter().enumerate() {
        let Some(node) = fields.take(name) else { continue };
        let levels =
            node.items()?.iter().map(|level| level.number(Mixer::LEVEL)).collect::<Read<Vec<_>>>()?;
        if levels.len() < 2 {
            return Err(node.invalid("needs at least two levels"));
        }
        mixer.set(index, &levels);
    }
    fields.finish().map(|()| mixer.unless_neutral())
}

pub(super) fn write_mixer(mixer: &Mixer) -> Map {
    Map(mixer.changes().map(|(name, levels)| (name.to_owned(), Value::from_iter(*levels))).collect())
}

/// The corners that it does not give have the `plain` colour.
pub(super) fn read_background(node: &Node, plain: Rgb, bitmap: Bitmaps) -> Read<BackgroundPicture> {
    let (mut fields, mut picture) = (node.fields()?, BackgroundPicture::plain(plain));
    for (place, name) in BackgroundPicture::PLACES.into_iter().enumerate() {
        if let Some(node) = fields.take(name) {
            picture.set(place, color::read(&node)?);
        }
    }
    if let Some(node) = fields.take("image") {
        let opacity = fields.take("opacity").map_or(Ok(1.0), |node| node.number(Limits::UNIT))?;
        picture.image = Some((bitmap(&node)?, opacity));
    }
    fields.finish().map(|()| picture)
}

pub(super) fn write_background(picture: &BackgroundPicture, writing: Writing) -> Map {
    let mut map = Map::default();
    for (place, (name, own)) in BackgroundPicture::PLACES.into_iter().zip(picture.colors).enumerate() {
        if place != BackgroundPicture::MIDDLE || !picture.is_even() {
            map.push(name, color::write(own));
        }
    }
    if let Some((bitmap, opacity)) = &picture.image {
        map.push("image", writing.path(&bitmap.file.path));
        map.put("opacity", *opacity, 1.0);
    }
    map
}
