//! An image file as a scene.

use std::fmt;
use std::io::{BufReader, Cursor, Read, Seek};
use std::path::PathBuf;
use std::sync::Arc;

use image::{DynamicImage, ImageDecoder, ImageReader, ImageResult};

use super::canvas::Size;
use super::fit::Fit;

/// A file that a project links to, as it was when the project was opened.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct LinkedFile {
    /// Absolute. It is empty for an image that a flame holds in itself.
    pub path: PathBuf,
    pub checksum: u32,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Image {
    pub bitmap: Arc<Bitmap>,
    pub fit: Fit,
}

/// It is known to decode. It is kept as it is in the file, since its pixels would take many times the memory.
pub(crate) struct Bitmap {
    pub file: LinkedFile,
    pub bytes: Vec<u8>,
    /// Once it has been turned upright.
    pub size: Size,
}

impl Image {
    pub const USUAL_FIT: Fit = Fit::Fill;

    /// Its width and height in widths of a frame whose height is `frame_height` of them.
    pub fn extent(&self, frame_height: f64) -> [f64; 2] {
        let height = f64::from(self.bitmap.size.height) / f64::from(self.bitmap.size.width);
        let width = self.fit.scale(1.0, frame_height / height);
        [width, width * height]
    }
}

pub(crate) trait ImageSource: Read + Seek {}

impl<T: Read + Seek> ImageSource for T {}

/// Every source is made one type, since the decoders of all the formats are compiled for each.
pub(crate) fn image_reader<'a>(
    source: impl ImageSource + 'a,
) -> ImageReader<BufReader<Box<dyn ImageSource + 'a>>> {
    ImageReader::new(BufReader::new(Box::new(source)))
}

impl Bitmap {
    /// The longest side of a texture that every OpenGL 4.3 allows.
    pub const LONGEST_SIDE: u32 = 16_384;
    pub const MOST_PIXELS: u64 = 1 << 27;

    pub fn is_embedded(&self) -> bool {
        self.file.path.as_os_str().is_empty()
    }

    /// It has read only the header.
    pub fn decoder(bytes: &[u8]) -> ImageResult<impl ImageDecoder> {
        let mut reader = image_reader(Cursor::new(bytes)).with_guessed_format()?;
        let mut limits = image::Limits::default();
        limits.max_alloc = Some(16 * Self::MOST_PIXELS);
        reader.limits(limits);
        reader.into_decoder()
    }

    /// Upright, as a camera's note of how it was held says.
    pub fn decode(bytes: &[u8]) -> ImageResult<DynamicImage> {
        let mut decoder = Self::decoder(bytes)?;
        let orientation = decoder.orientation()?;
        let mut image = DynamicImage::from_decoder(decoder)?;
        image.apply_orientation(orientation);
        Ok(image)
    }
}

impl PartialEq for Bitmap {
    fn eq(&self, other: &Self) -> bool {
        self.file == other.file
    }
}

impl fmt::Debug for Bitmap {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.file.fmt(out)
    }
}
