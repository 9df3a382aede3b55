//! JWildfire's backgrounds and channel mixer.

use std::sync::Arc;

use super::curve::Curves;
use crate::formats::problem::Problem;
use crate::formats::xml::element::Element;
use crate::formats::xml::looks::background_image;
use crate::formats::xml::reader::Reader;
use crate::scene::{self, BackgroundPicture, Genome, Limits, Mixer, Rgb, rounded_rgb};

pub(super) fn read_background(
    element: &mut Element,
    genome: &mut Genome,
    reader: &mut Reader,
) -> Result<(), Problem> {
    let places: &[&str] = match element.take("background_type").as_deref() {
        Some("GRADIENT_2X2") => &["_ul", "_ur", "_ll", "_lr"],
        Some("GRADIENT_2X2_C") => &["_ul", "_ur", "_ll", "_lr", "_cc"],
        _ => &[],
    };
    let mut color = |place: &str| -> Result<Rgb, Problem> {
        let channels = element.numbers::<3>(&format!("background{place}"), Limits::ANY)?.unwrap_or_default();
        Ok(rounded_rgb(channels.map(|channel| Limits::UNIT.clamp(channel)).into()))
    };
    let mut picture = BackgroundPicture::plain(color("")?);
    for (index, place) in places.iter().enumerate() {
        picture.set(index, color(place)?);
    }
    picture.image = background_image(element, reader).map(|bitmap| (bitmap, 1.0));
    genome.background =
        rounded_rgb(picture.colors.iter().fold(Rgb::default(), |sum, &color| sum + color / 5.0));
    let is_plain = picture.colors.iter().all(|&color| rounded_rgb(color) == genome.background);
    genome.background_picture = (!is_plain || picture.image.is_some()).then_some(picture);
    Ok(())
}

pub(super) fn read_mixer(element: &mut Element, curves: &Curves, reader: &mut Reader) -> Option<Arc<Mixer>> {
    /// What its curves have for a palette's white.
    const WHITE: f64 = 100.0 * 200.0;
    let full = ["rr", "rg", "rb", "gr", "gg", "gb", "br", "bg", "bb"];
    let modes: &'static [(&str, &[usize])] = &[
        ("OFF", &[]),
        ("RGB", &[0, 4, 8]),
        ("FULL", &[0, 1, 2, 3, 4, 5, 6, 7, 8]),
        ("BRIGHTNESS", &[Mixer::BRIGHTNESS]),
    ];
    let mut mixer = Mixer::default();
    for &index in element.choice("mixer_mode", modes, &mut reader.unsupported) {
        if let Some(curve) = curves.get(&format!("mixer_{}_curve", full[index % full.len()])) {
            let level = |end| {
                Mixer::LEVEL.clamp((curve.at(WHITE * scene::Curves::place(end)) / WHITE * 1e5).round() / 1e5)
            };
            mixer.0[index] = std::array::from_fn(level);
        }
    }
    mixer.unless_neutral()
}
