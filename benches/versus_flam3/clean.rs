//! The time to a frame that is as clean as flam3's, denoising included.

use crate::runs::{Bench, with_attribute};
use crate::{geometric_mean, table};

/// flam3's.
const QUALITIES: [u32; 2] = [100, 1000];
const CONVERGED: u32 = 8000;
/// The halvings of the range in which flamereel's quality is sought.
const BISECTIONS: u32 = 6;

/// Two renders with no density estimation. Each has its own grain, which cancels out of an error against both.
struct Converged([Vec<u8>; 2]);

impl Converged {
    /// The mean squared error, in levels.
    fn error(&self, picture: &[u8]) -> f64 {
        let levels = picture.iter().zip(&self.0[0]).zip(&self.0[1]);
        let product = |((own, first), second): ((&u8, &u8), &u8)| {
            (f64::from(*own) - f64::from(*first)) * (f64::from(*own) - f64::from(*second))
        };
        levels.map(product).sum::<f64>() / picture.len() as f64
    }
}

pub fn table_of_times(bench: &Bench, names: &[String]) {
    table(&["Flame", "flam3's quality", "flam3", "Equal quality, denoised", "flamereel", "Ratio"]);
    let mut ratios = QUALITIES.map(|_| Vec::new());
    for name in names {
        let own = bench.read(&format!("{name}-still.flam3"));
        let bare = with_attribute(&own, "estimator_radius", "0");
        let render = |flame: &str, flags: String| {
            bench.write("clean.flam3", flame);
            bench.render(&format!("clean.flam3 -o clean.png {flags}"), 2);
            bench.levels("clean.png")
        };
        let converged =
            Converged([1, 2].map(|seed| render(&bare, format!("--quality {CONVERGED} --seed {seed}"))));
        for (quality, ratios) in QUALITIES.into_iter().zip(&mut ratios) {
            // flam3 gets density estimation if that comes closer, and is not blamed for differing from flamereel.
            let plain = [&own, &bare]
                .map(|flame| (flame, converged.error(&render(flame, format!("--quality {quality}")))));
            let (flame, plain) = if plain[0].1 < plain[1].1 { plain[0] } else { plain[1] };
            bench.write("theirs.flam3", &with_attribute(flame, "quality", &quality.to_string()));
            let theirs = bench.flam3("flam3-render", &[("in", "theirs.flam3"), ("out", "theirs.png")]);
            let wanted = converged.error(&bench.levels("theirs.png")).min(plain);

            let (mut low, mut enough) = (f64::from(quality) / 32.0, f64::from(quality));
            for _ in 0..BISECTIONS {
                let middle = (low * enough).sqrt().ceil();
                match converged.error(&render(&own, format!("--quality {middle} --denoise"))) <= wanted {
                    true => enough = middle,
                    false => low = middle,
                }
            }
            let [ours] =
                bench.best([(format!("{name}-still.flam3 -o clean.png --quality {enough} --denoise"), 1)]);
            let ratio = theirs / ours.whole;
            println!("| {name} | {quality} | {theirs:.1} s | {enough} | {:.2} s | {ratio:.0} |", ours.whole);
            ratios.push(ratio);
        }
    }
    for (quality, ratios) in QUALITIES.into_iter().zip(ratios) {
        println!("\nAt flam3's quality {quality}, the geometric mean is {:.0}.", geometric_mean(&ratios));
    }
}

/// What denoising adds to a frame of 1920 by 1080, in the time of samples for each pixel.
pub fn table_of_costs(bench: &Bench, names: &[String]) {
    table(&["Flame", "Denoising", "50 samples a pixel", "Denoising in samples a pixel"]);
    for name in names {
        bench.write(
            "bare.flam3",
            &with_attribute(&bench.read(&format!("{name}-still.flam3")), "estimator_radius", "0"),
        );
        let job = |flags: &str| (format!("bare.flam3 -o clean.png --size 1920x1080 --quality 50 {flags}"), 1);
        let [plain, denoised] = bench.best(["--no-denoise", "--denoise"].map(job));
        let added = ["denoise", "filter"]
            .map(|phase| denoised.phases[phase] - plain.phases[phase])
            .iter()
            .sum::<f64>();
        let play = plain.phases["play"];
        println!("| {name} | {added:.2} s | {play:.2} s | {:.0} |", 50.0 * added / play);
    }
}
