//! The options of `render`. Each has the name and the values of the flag, and of the preset's field.

use std::fmt::Display;
use std::path::Path;
use std::str::FromStr;

use rhai::{Array, Dynamic, Map};

use super::{failure, within};
use crate::export::{Options, usual_budget};
use crate::formats::{UnknownName, excerpt, suggest};
use crate::formula::scripting::{Answer, number};
use crate::output::{Choices, Encoding, Preset};
use crate::scene::{Genome, Named, Size};
use crate::timeline::FrameRate;

/// Each one's name, and its help.
pub(super) const ALL: [(&str, &str); 15] = [
    ("preset", "The name of one of the project's export presets. The other options override its choices."),
    ("frames", "A frame, or a range such as `\"0-59\"`, or `\"0-119:2\"` for every second frame"),
    ("fps", "Another frame rate for the same frames, such as `25` or `\"24000/1001\"`"),
    ("size", "The size in pixels, as `[640, 360]` or `\"640x360\"`"),
    ("fit", "What a size of another shape shows: `\"width\"`, `\"height\"`, `\"inside\"` or `\"fill\"`"),
    ("projection", "`\"flat\"`, `\"fisheye\"` for a dome, or `\"equirectangular\"` for 360° video"),
    ("quality", "Samples for each pixel. More gives less grain, and takes longer."),
    ("denoise", "`true` removes the grain from every flame, and `false` leaves it in"),
    ("seed", "Another number gives another pattern of grain"),
    ("transparent", "`true` leaves out the background"),
    ("depth", "Bits for each channel of a PNG: `8` or `16`. With `16`, Y4M has 10."),
    ("codec", "A video's codec, such as `\"hevc\"` or `\"hap\"`"),
    ("file_quality", "From 1 for the smallest file to 100 for the best picture"),
    ("max_size", "The largest that an animated image or a video may be, such as `\"8M\"`"),
    ("overwrite", "`true` renders every frame again, instead of resuming from the frames that are there"),
];

/// For an export to `file`, of a project with these presets.
pub(super) fn read(given: &Map, presets: &[Preset], file: &Path) -> Answer<(Choices, Options)> {
    let names = ALL.map(|(name, _)| name);
    if let Some(name) = given.keys().find(|name| !names.contains(&name.as_str())) {
        return Err(format!("there is no option `{}`{}", excerpt(name), suggest(name, names)).into());
    }
    let [
        preset,
        frames,
        fps,
        size,
        fit,
        projection,
        quality,
        denoise,
        seed,
        transparent,
        depth,
        codec,
        file_quality,
        max_size,
        overwrite,
    ] = names.map(|name| given.get(name));
    let base = match preset {
        Some(name) => named_preset(&name.to_string(), presets)?.choices_for(file),
        None => Choices::default(),
    };
    let own = Choices {
        frames: frames.map(parsed).transpose()?,
        fps: fps.map(rate).transpose()?,
        size: size.map(sides).transpose()?,
        fit: fit.map(|value| choice("fit", value)).transpose()?,
        projection: projection.map(|value| choice("projection", value)).transpose()?,
        quality: quality.map(|value| within(Genome::QUALITY, "quality", value)).transpose()?,
        denoise: denoise.map(truth).transpose()?,
        seed: seed.map(|value| within(Choices::SEED, "seed", value)).transpose()?.map(|seed| seed as u64),
        transparent: transparent.map_or(Ok(base.transparent), truth)?,
        depth: depth.map(|value| choice("depth", value)).transpose()?,
        encoding: Encoding {
            codec: codec.map(|value| choice("codec", value)).transpose()?,
            quality: file_quality
                .map(|value| within(Encoding::QUALITY, "file quality", value))
                .transpose()?,
            max_size: max_size.map(parsed).transpose()?,
        },
    };
    let options = Options { memory: usual_budget(), overwrite: overwrite.map_or(Ok(false), truth)? };
    Ok((Choices { transparent: own.transparent, ..own.or(base) }, options))
}

fn named_preset<'a>(name: &str, presets: &'a [Preset]) -> Answer<&'a Preset> {
    let names = presets.iter().map(|preset| preset.name.as_str());
    let found = presets.iter().find(|preset| preset.name.as_str() == name);
    found.ok_or_else(|| failure(UnknownName::new("export preset", name, names)))
}

/// A number is as a flag would give it. `get` gives even whole ones as fractions, which Rhai shows as `16.0`.
fn text(value: &Dynamic) -> String {
    number(value).map_or_else(|_| value.to_string(), |number| number.to_string())
}

fn parsed<T: FromStr<Err: Display>>(value: &Dynamic) -> Answer<T> {
    text(value).parse::<T>().map_err(failure)
}

fn truth(value: &Dynamic) -> Answer<bool> {
    value.as_bool().map_err(|_| "expected true or false".into())
}

fn rate(value: &Dynamic) -> Answer<f64> {
    FrameRate::parse(&text(value)).map_err(|complaint| format!("the fps {complaint}").into())
}

fn sides(size: &Dynamic) -> Answer<Size> {
    let [width, height] = match &size.clone().try_cast::<Array>().unwrap_or_default()[..] {
        [width, height] => [number(width)?, number(height)?],
        _ => {
            Choices::sides(&text(size)).ok_or("the size must be [width, height], or text such as 1280x720")?
        }
    };
    Size::new(width, height).map_err(|complaint| format!("the size {complaint}").into())
}

/// One of `T`'s names.
fn choice<T: Named>(option: &str, value: &Dynamic) -> Answer<T> {
    let name = text(value);
    T::named(&name).ok_or_else(|| {
        format!("the {option} cannot be `{}`{}", excerpt(&name), suggest(&name, T::names())).into()
    })
}
