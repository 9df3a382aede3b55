//! Colours and palettes in a project.

use crate::formats::problem::UnknownName;
use crate::formats::yaml::{Map, Node, Read, Value};
use crate::scene::{Bell, Gradient, Limits, PALETTE_SIZE, Rgb, Stop, levels_of_rgb, rgb_of_levels};

/// With more corners than this, a palette reads better as a plain list.
const MOST_STOPS: usize = 64;
const CHANNELS: [&str; 3] = ["red", "green", "blue"];

pub(super) fn read(node: &Node) -> Read<Rgb> {
    let wrong = || node.expected("a colour such as \"#ff8000\", in quotes, or [1, 0.5, 0]");
    match node.value {
        Value::Text(text) if text.starts_with('#') && text.is_ascii() => {
            Ok(text.parse::<palette::Srgb<u8>>().map_err(|_| wrong())?.into_components())
                .map(|(red, green, blue)| rgb_of_levels([red, green, blue]))
        }
        Value::List(_) => node.numbers::<3>(Limits::UNIT).map(Rgb::from),
        _ => Err(wrong()),
    }
}

pub(super) fn write(color: Rgb) -> Value {
    let levels @ [red, green, blue] = levels_of_rgb(color);
    if rgb_of_levels(levels) == color {
        Value::Text(format!("#{red:02x}{green:02x}{blue:02x}"))
    } else {
        <[f64; 3]>::from(color).into_iter().collect()
    }
}

/// A palette's name, a list of colours that are spread evenly, a list of `[place, colour]` stops, or a bell for
/// each channel.
pub(super) fn read_gradient(node: &Node) -> Read<Gradient> {
    if let Value::Text(name) = node.value {
        let missing = || node.fault(UnknownName::new("palette", name, Gradient::names()));
        return Gradient::named(name).ok_or_else(missing);
    }
    if let Ok(mut fields) = node.fields() {
        let channels = CHANNELS.map(|name| fields.take(name));
        fields.finish()?;
        let [red, green, blue] = channels.map(|node| {
            let [height, at, width] = node.map_or(Ok([0.0, 0.5, 0.1]), |node| node.numbers(Limits::UNIT))?;
            Ok(Bell { height, at, width })
        });
        return Ok(Gradient::from_bells([red?, green?, blue?]));
    }
    let items = node.items()?;
    let stop = |item: &Node| match &item.items()?[..] {
        [at, color] => Ok(Stop { at: at.number(Limits::UNIT)?, color: read(color)? }),
        _ => Err(item.expected("a stop such as [0.5, \"#ff8000\"]")),
    };
    match items.first().map(|first| first.value) {
        None => Err(node.invalid("has no colours")),
        Some(Value::List(parts)) if parts.len() == 2 => {
            items.iter().map(stop).collect::<Read<_>>().map(Gradient::from_stops)
        }
        Some(_) => Ok(Gradient::from_colors(&items.iter().map(read).collect::<Read<Vec<_>>>()?)),
    }
}

pub(super) fn write_gradient(gradient: &Gradient) -> Value {
    if let Some(name) = gradient.name() {
        return name.into();
    }
    if let Some(bells) = gradient.bells {
        let channel = |(name, bell): (&str, Bell)| {
            (name.to_owned(), Value::from_iter([bell.height, bell.at, bell.width]))
        };
        return Map(CHANNELS.into_iter().zip(bells).map(channel).collect()).into();
    }
    let stops = gradient.stops();
    let colors: Vec<Rgb> = stops.iter().map(|stop| stop.color).collect();
    let is_long = gradient.entries().len() > PALETTE_SIZE;
    if !is_long && Gradient::from_colors(&colors).stops() == stops {
        colors.into_iter().map(write).collect()
    } else if !is_long && stops.len() <= MOST_STOPS {
        stops.iter().map(|stop| Value::from_iter([stop.at.into(), write(stop.color)])).collect()
    } else {
        gradient.entries().iter().copied().map(write).collect()
    }
}
