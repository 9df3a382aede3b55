//! A project's `exports`: its export presets, by name.

use std::str::FromStr;

use super::root::read_size;
use super::time::{read_fps, write_fps};
use crate::formats::problem::UnknownName;
use crate::formats::yaml::{Map, Node, Read, Value};
use crate::output::{Choices, Codec, Encoding, FileFormat, Preset, WrongCodec};
use crate::scene::{Genome, Name, Named};

pub(super) fn read_all(node: &Node) -> Read<Vec<Preset>> {
    node.entries()?.iter().map(read).collect()
}

fn read(node: &Node) -> Read<Preset> {
    let name = Name::new("an export's", node.name()).map_err(|error| node.fault(error))?;
    let mut fields = node.fields()?;
    let [format, codec, file_quality, max_size, depth, transparent] =
        ["format", "codec", "file_quality", "max_size", "depth", "transparent"].map(|name| fields.take(name));
    let [frames, fps, size, fit, projection, quality, denoise, seed] =
        ["frames", "fps", "size", "fit", "projection", "quality", "denoise", "seed"]
            .map(|name| fields.take(name));
    fields.finish()?;
    let format = format.ok_or_else(|| node.fault("the export needs a `format`, such as `gif` or `mp4`"))?;
    let format = read_format(&format)?;
    let read_codec = |node: Node| {
        let codec: Codec = node.choice()?;
        let fits = format.container().is_some_and(|container| container.codecs().contains(&codec));
        if fits { Ok(codec) } else { Err(node.fault(WrongCodec { codec })) }
    };
    let choices = Choices {
        frames: frames.map(|node| parse(&node, "frames such as `0-59` or `0-119:2`")).transpose()?,
        fps: fps.map(|node| read_fps(&node)).transpose()?,
        size: size.map(|node| read_size(&node)).transpose()?,
        fit: fit.map(|node| node.choice()).transpose()?,
        projection: projection.map(|node| node.choice()).transpose()?,
        quality: quality.map(|node| node.number(Genome::QUALITY)).transpose()?,
        denoise: denoise.map(|node| node.truth()).transpose()?,
        seed: seed.map(|node| node.whole(Choices::SEED)).transpose()?.map(|seed| seed as u64),
        transparent: transparent.map_or(Ok(false), |node| node.truth())?,
        depth: depth.map(|node| node.choice()).transpose()?,
        encoding: Encoding {
            codec: codec.map(read_codec).transpose()?,
            quality: file_quality.map(|node| node.number(Encoding::QUALITY)).transpose()?,
            max_size: max_size.map(|node| parse(&node, "a size such as `8M`")).transpose()?,
        },
    };
    Ok(Preset { name, format, choices })
}

fn read_format(node: &Node) -> Read<FileFormat> {
    let name = node.text()?;
    let known = FileFormat::all().map(|format| format.to_string());
    FileFormat::named(&name).ok_or_else(|| node.fault(UnknownName::new("format", &name, known)))
}

fn parse<T: FromStr>(node: &Node, what: &str) -> Read<T> {
    node.text().ok().and_then(|text| text.parse().ok()).ok_or_else(|| node.expected(what))
}

pub(super) fn write_all(presets: &[Preset]) -> Map {
    Map(presets.iter().map(|preset| (preset.name.to_string(), write(preset).into())).collect())
}

fn write(Preset { format, choices, .. }: &Preset) -> Map {
    let Choices { frames, fps, size, fit, projection, quality, denoise, seed, transparent, depth, encoding } =
        *choices;
    let fields: [(&str, Option<Value>); _] = [
        ("format", Some(Value::Text(format.to_string()))),
        ("codec", encoding.codec.map(|codec| codec.name().into())),
        ("frames", frames.map(|frames| Value::Text(frames.to_string()))),
        ("fps", fps.map(write_fps)),
        ("size", size.map(|size| Value::from_iter([size.width, size.height]))),
        ("fit", fit.map(|fit| fit.name().into())),
        ("projection", projection.map(|kind| kind.name().into())),
        ("quality", quality.map(Into::into)),
        ("denoise", denoise.map(Into::into)),
        ("seed", seed.map(|seed| (seed as f64).into())),
        ("transparent", transparent.then(|| true.into())),
        ("depth", depth.map(|depth| u32::from(depth.bits()).into())),
        ("file_quality", encoding.quality.map(Into::into)),
        ("max_size", encoding.max_size.map(|limit| Value::Text(limit.exact()))),
    ];
    Map(fields.into_iter().filter_map(|(name, value)| Some((name.to_owned(), value?))).collect())
}
