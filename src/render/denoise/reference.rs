//! A small picture, and what PyTorch made of it in `training/reference.py`.

use super::Noise;
use crate::scene::Size;

pub(in crate::render) struct Reference {
    pub size: Size,
    pub noise: Noise,
    pub light: Vec<[f32; 4]>,
    pub counts: Vec<f32>,
    denoised: Vec<[f32; 4]>,
}

impl Reference {
    pub fn read() -> Self {
        let bytes = include_bytes!("../../../tests/inputs/denoised.floats");
        let numbers = Vec::from_iter(bytes.as_chunks().0.iter().copied().map(f32::from_le_bytes));
        let ([width, height, conditions @ ..], pixels) =
            numbers.split_first_chunk::<{ 2 + Noise::CONDITIONS }>().unwrap();
        let (pixels, density_per_count) = (pixels.as_chunks::<9>().0, 0.25);
        let light = |first: usize| {
            pixels
                .iter()
                .map(|pixel| std::array::from_fn(|at| density_per_count * pixel[first + at]))
                .collect()
        };
        Self {
            size: Size { width: *width as u32, height: *height as u32 },
            noise: Noise { count_per_hit: 1.0, density_per_count, conditions: *conditions },
            light: light(0),
            counts: pixels.iter().map(|pixel| pixel[4]).collect(),
            denoised: light(5),
        }
    }

    pub fn assert_is(&self, found: &[[f32; 4]]) {
        assert_eq!(found.len(), self.denoised.len());
        for (at, (found, expected)) in
            found.as_flattened().iter().zip(self.denoised.as_flattened()).enumerate()
        {
            assert!(
                (found - expected).abs() < 1e-3 * expected.abs() + 1e-5,
                "{found} at {at}, not {expected}"
            );
        }
    }
}
