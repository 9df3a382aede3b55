//! A palette from an image: the line of pixels through its middle, along its longer side.

use crate::formats::problem::Problem;
use crate::scene::{Gradient, PALETTE_SIZE, Rgb, rgb_of_levels};

pub(super) fn read(bytes: &[u8]) -> Result<Gradient, Problem> {
    let image = image::load_from_memory(bytes)
        .map_err(|error| Problem::new(format!("cannot read the image: {error}")))?;
    let (width, height) = (image.width(), image.height());
    let line = if width >= height {
        image.crop_imm(0, height / 2, width, 1)
    } else {
        image.crop_imm(width / 2, 0, 1, height)
    };
    let colors: Vec<Rgb> = line.into_rgb8().pixels().map(|pixel| rgb_of_levels(pixel.0)).collect();
    if colors.len() <= PALETTE_SIZE {
        return Ok(Gradient::from_colors(&colors));
    }
    Ok(Gradient::from_fn(|index| {
        let run = &colors[index * colors.len() / PALETTE_SIZE..(index + 1) * colors.len() / PALETTE_SIZE];
        run.iter().fold(Rgb::default(), |sum, &color| sum + color) / run.len() as f64
    }))
}
