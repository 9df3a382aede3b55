use rand::Rng;

use super::*;
use crate::render::denoise::{Reference, window};
use crate::testing::{Random, for_seeds, levels};

#[test]
fn it_gives_the_numbers_that_pytorch_does() {
    let reference = Reference::read();
    let Reference { size, noise, .. } = reference;
    let noisy = Noisy::of(size, &reference.light, &reference.counts, noise);
    for level in levels() {
        reference.assert_is(&noisy.denoised(level));
    }
}

/// Sparse, so that the coarse scales have a say.
fn any_picture(size: Size, random: &mut Random) -> Noisy {
    let chance = random.random_range(0.01..0.6);
    let counts = Vec::from_iter((0..size.pixels()).map(|_| f32::from(random.random_bool(chance))));
    let light: Vec<Cell> =
        counts.iter().map(|count| [random.random(), 0.5, 0.1, 1.0].map(|own| count * own)).collect();
    Noisy::of(size, &light, &counts, Reference::read().noise)
}

#[test]
fn a_window_gives_its_part_as_the_whole_picture_does_on_any_number_of_threads() {
    let threads = [1, 3].map(|count| rayon::ThreadPoolBuilder::new().num_threads(count).build().unwrap());
    for_seeds(24, |random| {
        let size = Size { width: random.random_range(1..40), height: random.random_range(1..400) };
        let (noisy, width) = (any_picture(size, random), size.width as usize);
        let [whole, shared] =
            threads.each_ref().map(|threads| threads.install(|| noisy.denoised(Level::new())));
        assert!(whole == shared && whole.as_flattened().iter().all(|light| light.is_finite()));

        let top = random.random_range(0..size.height);
        let part = top..random.random_range(top..size.height) + 1;
        let rows = window(part.clone(), size.height);
        let [pixels, wanted] =
            [&rows, &part].map(|rows| rows.start as usize * width..rows.end as usize * width);
        let (light, counts) = (&noisy.light[pixels.clone()], &noisy.counts[pixels.clone()]);
        let cut = Noisy::of(Size { height: rows.len() as u32, ..size }, light, counts, noisy.noise);
        // Rows are worked out in fours, so those of another window are rounded in another way.
        let found = &cut.denoised(Level::new())[wanted.start - pixels.start..][..wanted.len()];
        let mut pairs = found.as_flattened().iter().zip(whole[wanted].as_flattened());
        assert!(pairs.all(|(found, expected)| (found - expected).abs() < 2e-4 * expected + 1e-6));
    });
}

#[test]
fn a_band_holds_no_more_than_its_footprint_says() {
    for width in [1, 100, 3000] {
        let noisy = any_picture(Size { width, height: 1 }, &mut rand::SeedableRng::seed_from_u64(1));
        let layers = NETWORK.scales.each_ref().map(|scale| Convolutions::new(scale, &noisy.noise));
        let held = Band::new(Level::new(), &noisy, &layers).bytes();
        assert!(held <= footprint(noisy.size, 1), "{held} for {width}");
    }
}
