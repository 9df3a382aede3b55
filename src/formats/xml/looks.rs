//! Our own attributes for a flame's channel mixer and background picture.

use std::sync::Arc;

use super::element::Element;
use super::reader::Reader;
use crate::formats::problem::Problem;
use crate::formats::resources::locate;
use crate::scene::{BackgroundPicture, Bitmap, Curves, Genome, Limits, Mixer};

const COLORS: &str = "background_colors";
const IMAGE: &str = "background_image";
const OPACITY: &str = "background_opacity";

pub(super) fn read(element: &mut Element, genome: &mut Genome, reader: &mut Reader) -> Result<(), Problem> {
    let mut mixer = Mixer::default();
    for (index, name) in Mixer::NAMES.into_iter().enumerate() {
        if let Some(levels) = element.exactly(&format!("mixer_{name}"), Curves::PIECES + 1, Mixer::LEVEL)? {
            mixer.set(index, &levels);
        }
    }
    genome.mixer = mixer.unless_neutral();
    if let Some(channels) = element.numbers::<15>(COLORS, Limits::UNIT)? {
        let colors = std::array::from_fn(|place| channels.as_chunks::<3>().0[place].into());
        let opacity = element.number(OPACITY, Limits::UNIT)?.unwrap_or(1.0);
        let image = background_image(element, reader).map(|bitmap| (bitmap, opacity));
        genome.background_picture = Some(BackgroundPicture { colors, image });
    }
    Ok(())
}

/// The flame is whole without it, so one that cannot be read gets only a warning.
pub(super) fn background_image(element: &mut Element, reader: &mut Reader) -> Option<Arc<Bitmap>> {
    let name = element
        .take(IMAGE)
        .filter(|name| !name.trim().is_empty() && !reader.links.resources.is_in_sub_flame())?;
    let found =
        locate(&name, reader.folder).and_then(|path| reader.links.bitmap(&path).map_err(Problem::new));
    let report = |problem: Problem| {
        element.unsupported(IMAGE, format!("the background image is left out: {}", problem.cause))
    };
    found.map_err(|problem| reader.unsupported.push(report(problem))).ok()
}

pub(super) fn attributes(genome: &Genome) -> Vec<(String, String)> {
    let words = |numbers: &[f64]| Vec::from_iter(numbers.iter().map(f64::to_string)).join(" ");
    let curves = genome.mixer.iter().flat_map(|mixer| mixer.changes());
    let mut attributes =
        Vec::from_iter(curves.map(|(name, levels)| (format!("mixer_{name}"), words(levels))));
    if let Some(BackgroundPicture { colors, image }) = &genome.background_picture {
        attributes.push((COLORS.to_owned(), words(colors.map(<[f64; 3]>::from).as_flattened())));
        if let Some((bitmap, opacity)) = image {
            attributes.push((IMAGE.to_owned(), bitmap.file.path.to_string_lossy().into_owned()));
            attributes.push((OPACITY.to_owned(), opacity.to_string()));
        }
    }
    attributes
}
