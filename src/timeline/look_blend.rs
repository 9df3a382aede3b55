//! Blends the channel mixers and the background pictures of keys. A key that has none counts as having a plain one.

use std::sync::Arc;

use super::curve::{self, Four};
use crate::scene::{BackgroundPicture, Genome, Mixer};

pub(super) fn mix(genome: &mut Genome, keys: Four<&Genome>, shares: curve::Mixer) {
    if keys.iter().any(|key| key.mixer != genome.mixer) {
        let mixers = keys.map(|key| key.mixer.clone().unwrap_or_default());
        let level = |curve: usize, end: usize| shares.mix_by(mixers.each_ref(), |mixer| mixer.0[curve][end]);
        genome.mixer =
            Some(Arc::new(Mixer(std::array::from_fn(|curve| std::array::from_fn(|end| level(curve, end))))));
    }
    if keys.iter().any(|key| key.background_picture != genome.background_picture) {
        let pictures = keys
            .map(|key| key.background_picture.clone().unwrap_or(BackgroundPicture::plain(key.background)));
        genome.background_picture = Some(mixed_picture(pictures.each_ref(), shares));
    }
}

/// Of two images, the first fades out and then the second fades in.
fn mixed_picture(pictures: Four<&BackgroundPicture>, shares: curve::Mixer) -> BackgroundPicture {
    let channel = |place: usize, channel: usize| {
        shares.mix_by(pictures, |picture| <[f64; 3]>::from(picture.colors[place])[channel]).clamp(0.0, 1.0)
    };
    let images = pictures[1..3].iter().filter_map(|picture| {
        let (bitmap, _) = picture.image.as_ref()?;
        let lead = |own: &BackgroundPicture| {
            own.image
                .as_ref()
                .map_or(0.0, |(other, opacity)| if other == bitmap { *opacity } else { -opacity })
        };
        Some((bitmap.clone(), shares.mix_by(pictures, lead).min(1.0)))
    });
    BackgroundPicture {
        colors: std::array::from_fn(|place| [0, 1, 2].map(|own| channel(place, own)).into()),
        image: images.into_iter().find(|&(_, opacity)| opacity > 0.0),
    }
}
