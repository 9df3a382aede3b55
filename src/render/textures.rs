//! Images and look-up tables as pictures that an effect can fetch from. The last few are kept.

use std::sync::{Arc, LazyLock};

use fearless_simd::Level;
use image::DynamicImage;
use palette::encoding::{IntoLinear, Srgb};

use super::error::RenderError;
use super::picture::{Picture, Pixel};
use super::plan::Texture;
use super::resample;
use super::weights::Weights;
use crate::formula::LutNumbers;
use crate::scene::{Bitmap, Lut, Size};

/// Beside the newest.
const KEPT_PIXELS: usize = 1 << 24;

/// By a level of sixteen bits.
static LINEAR: LazyLock<Vec<f32>> =
    LazyLock::new(|| (0..=u16::MAX).map(|level| Srgb::into_linear(f32::from(level) / 65_535.0)).collect());

/// The one that was used last comes first.
#[derive(Default)]
pub(super) struct Textures(Vec<(Texture, Arc<Picture>)>);

impl Textures {
    pub fn get(&mut self, texture: &Texture) -> Result<Arc<Picture>, RenderError> {
        let picture = match (self.0.iter().position(|(known, _)| known == texture), texture) {
            (Some(index), _) => self.0.remove(index).1,
            (None, Texture::Image(bitmap, size)) => Arc::new(of_image(bitmap, *size)?),
            (None, Texture::Lut(lut)) => Arc::new(of_lut(lut)),
        };
        let mut pixels = 0;
        self.0.retain(|(_, kept)| {
            pixels += kept.size.pixels().max(KEPT_PIXELS / 256);
            pixels <= KEPT_PIXELS
        });
        self.0.insert(0, (texture.clone(), picture.clone()));
        Ok(picture)
    }
}

fn of_image(bitmap: &Bitmap, size: Size) -> Result<Picture, RenderError> {
    let failure = |source| RenderError::Image { path: bitmap.file.path.clone(), source };
    let (image, level) = (Bitmap::decode(&bitmap.bytes).map_err(failure)?, Level::new());
    let blank = |size: Size| Picture::of(size, vec![[0.0; 4]; size.pixels()]);
    let (mut narrow, across) =
        (blank(Size { height: image.height(), ..size }), Weights::area(image.width(), size.width));
    narrow.rewrite(
        false,
        || (),
        |(), first, band| {
            for (pixels, row) in band.chunks_mut(size.width as usize).zip(first as u32..) {
                resample::weigh_row(
                    level,
                    &across,
                    &light_of(image.crop_imm(0, row, image.width(), 1)),
                    pixels,
                );
            }
            Ok(())
        },
    )?;
    let mut picture = blank(size);
    resample::down(level, &Weights::area(image.height(), size.height), &narrow, &mut picture)?;
    Ok(picture)
}

/// An image of floats is linear and premultiplied already. Any other is taken to be sRGB.
fn light_of(image: DynamicImage) -> Vec<Pixel> {
    if matches!(image, DynamicImage::ImageRgb32F(_) | DynamicImage::ImageRgba32F(_)) {
        let valid = |value: f32, most: f32| if value > 0.0 { value.min(most) } else { 0.0 };
        let pixel = |&[red, green, blue, alpha]: &Pixel| {
            [valid(red, 1e6), valid(green, 1e6), valid(blue, 1e6), valid(alpha, 1.0)]
        };
        return image.into_rgba32f().as_chunks().0.iter().map(pixel).collect();
    }
    let linear = &LINEAR[..];
    let pixel = |&[red, green, blue, alpha]: &[u16; 4]| {
        let alpha = f32::from(alpha) / 65_535.0;
        let [red, green, blue] = [red, green, blue].map(|level| alpha * linear[usize::from(level)]);
        [red, green, blue, alpha]
    };
    image.into_rgba16().as_chunks().0.iter().map(pixel).collect()
}

fn of_lut(Lut { entries, .. }: &Lut) -> Picture {
    let rows = entries.len().div_ceil(LutNumbers::ROW);
    let indices = (0..rows).flat_map(|row| row * LutNumbers::ROW..=(row + 1) * LutNumbers::ROW);
    let pixels = indices
        .map(|index| entries[index.min(entries.len() - 1)])
        .map(|[red, green, blue]| [red, green, blue, 1.0]);
    Picture::of(Size { width: LutNumbers::ROW as u32 + 1, height: rows as u32 }, pixels.collect())
}
