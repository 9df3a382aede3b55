//! A background that is more than one colour.

use std::sync::Arc;

use super::image::Bitmap;
use super::palette::Rgb;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct BackgroundPicture {
    /// At the places of [`Self::PLACES`]. Between them it is graded.
    pub colors: [Rgb; 5],
    /// It is stretched to the frame and laid over the colours, with this opacity.
    pub image: Option<(Arc<Bitmap>, f64)>,
}

impl BackgroundPicture {
    pub const PLACES: [&str; 5] = ["top_left", "top_right", "bottom_left", "bottom_right", "middle"];
    pub const MIDDLE: usize = 4;

    pub fn plain(color: Rgb) -> Self {
        let mut plain = Self { colors: [color; 5], image: None };
        plain.colors[Self::MIDDLE] = plain.even_middle();
        plain
    }

    /// A middle that graded evenly goes on doing so when a corner changes.
    pub fn set(&mut self, place: usize, color: Rgb) {
        let follows = place != Self::MIDDLE && self.is_even();
        self.colors[place] = color;
        if follows {
            self.colors[Self::MIDDLE] = self.even_middle();
        }
    }

    pub fn is_even(&self) -> bool {
        self.colors[Self::MIDDLE] == self.even_middle()
    }

    /// The middle that grades evenly from corner to corner.
    fn even_middle(&self) -> Rgb {
        self.colors[..Self::MIDDLE].iter().fold(Rgb::new(0.0, 0.0, 0.0), |sum, &color| sum + color / 4.0)
    }
}
