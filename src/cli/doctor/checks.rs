//! Small pictures whose numbers follow from mathematics alone.

use std::error::Error;
use std::f64::consts::PI;
use std::path::Path;

use crate::formats::{Document, Library};
use crate::render::{Frame, FramePlan, Renderer, Settings, UNWATCHED};

pub(super) struct Check {
    pub name: &'static str,
    project: &'static str,
    /// What `measure` gives.
    quantity: &'static str,
    measure: fn(&Frame) -> f64,
    expected: f64,
    tolerance: f64,
}

pub(super) const ALL: [Check; 3] = [
    Check {
        name: "a flame",
        // Four half-size copies fill a square of side π evenly, and the final xform takes the sines.
        project: "flamereel: 1
size: [16, 16]
filter: {shape: box, radius: 0.5}
keys:
  - camera: {scale: 8}
    quality: 4000
    estimator: {radius: 0}
    tone: {gamma: 1, brightness: 0.8}
    palette: ['#ff8000']
    xforms:
      a: {linear: 1, affine: {scale: 0.5, x: 0.7853982, y: 0.7853982}}
      b: {linear: 1, affine: {scale: 0.5, x: -0.7853982, y: 0.7853982}}
      c: {linear: 1, affine: {scale: 0.5, x: 0.7853982, y: -0.7853982}}
      d: {linear: 1, affine: {scale: 0.5, x: -0.7853982, y: -0.7853982}}
    final: {sinusoidal: 1}
",
        quantity: "the largest error in levels of 255 is",
        measure: distance_from_arcsine_law,
        expected: 0.0,
        // Grain alone makes about 2.
        tolerance: 5.0,
    },
    Check {
        name: "a formula fractal",
        // The Julia set of z² is the unit disc.
        project: "flamereel: 1
size: [128, 128]
keys: [{fractal: {name: julia, constant: {x: 0, y: 0}}, camera: {x: 0, y: 0, scale: 48}, quality: 1, palette: ['#ffffff']}]
",
        quantity: "the area of the unit disc is",
        measure: |frame| frame.pixels.iter().filter(|pixel| pixel[0] < 0.5).count() as f64 / (48.0 * 48.0),
        expected: PI,
        tolerance: 0.05,
    },
    Check {
        name: "an effect",
        project: "flamereel: 2\nsize: [8, 8]\nkeys: [{color: '#ffffff'}]\neffects: {exposure: -1}\n",
        quantity: "half of white's light has the level",
        measure: |frame| frame.pixels.iter().map(|pixel| 255.0 * f64::from(pixel[1])).sum::<f64>() / 64.0,
        // 255 × (1.055 × 0.5^(1 / 2.4) − 0.055), by the definition of sRGB.
        expected: 187.516,
        tolerance: 1.0,
    },
];

/// The share of the sines that lies between a and b is (asin b − asin a) / π.
fn distance_from_arcsine_law(frame: &Frame) -> f64 {
    let share = |at: usize| (((at + 1) as f64 / 8.0 - 1.0).asin() - (at as f64 / 8.0 - 1.0).asin()) / PI;
    let errors = frame.pixels.iter().enumerate().flat_map(|(at, pixel)| {
        // flam3's log density, for 64 pixels to a unit of area.
        let density = 0.8 * 268.0 / 256.0 * (64.0 * share(at % 16) * share(at / 16)).ln_1p();
        [255.0, 128.0, 0.0]
            .into_iter()
            .zip(*pixel)
            .map(move |(level, found)| (255.0 * f64::from(found) - density * level).abs())
    });
    errors.max_by(f64::total_cmp).unwrap_or(f64::NAN)
}

impl Check {
    /// Either way it says what was found.
    pub fn run(&self, renderer: &mut dyn Renderer) -> Result<String, String> {
        let found = (self.measure)(&self.render(renderer).map_err(|error| error.to_string())?);
        let finding = format!(
            "{} {found:.2} (expected {:.2}, give or take {})",
            self.quantity, self.expected, self.tolerance
        );
        if (found - self.expected).abs() <= self.tolerance { Ok(finding) } else { Err(finding) }
    }

    fn render(&self, renderer: &mut dyn Renderer) -> Result<Frame, Box<dyn Error>> {
        let document = Document::parse(Path::new(self.name), self.project, &Library::default())?;
        let composition = document.project(None)?.0.composition();
        Ok(renderer.render(&FramePlan::new(&composition, 0, Settings::default())?, UNWATCHED)?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::render::Backend;

    #[test]
    fn each_check_catches_a_picture_that_is_a_little_wrong() {
        let slips = [
            ("sinusoidal: 1", "sinusoidal: 0.99"),
            ("scale: 48", "scale: 47"),
            ("exposure: -1", "exposure: -0.97"),
        ];
        let mut renderer = Backend::Cpu.open(Some(1)).unwrap();
        for (check, (right, wrong)) in ALL.into_iter().zip(slips) {
            check.run(&mut *renderer).unwrap();
            let slipped = Check { project: check.project.replace(right, wrong).leak(), ..check };
            let finding = slipped.run(&mut *renderer).unwrap_err();
            assert!(finding.starts_with(check.quantity), "{finding}");
        }
    }
}
