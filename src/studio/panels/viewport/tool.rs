//! What the mouse does in the viewport.

use crate::scene::{Genome, Kind};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Tool {
    Xforms,
    Camera,
    /// The camera in 3D.
    Space,
    /// The place of the chosen clip.
    Layer,
    Zoom,
    Orbit,
    Julia,
}

impl Tool {
    const VIEW: (Self, &str, &str) =
        (Self::Xforms, "View", "The mouse pans, zooms and rotates your view only.");

    /// Those that a scene has, with their names and tooltips.
    pub fn all(genome: &Genome, has_clips: bool) -> Vec<(Self, &'static str, &'static str)> {
        let help = "Drag to move the chosen clip, turn the wheel to scale it, and drag with the right button to turn it.";
        Self::of_scene(genome)
            .into_iter()
            .chain(has_clips.then_some((Self::Layer, "Place the clip", help)))
            .collect()
    }

    /// Those that work on a projected picture. The others draw on the plane, or pick from it.
    pub fn of_projection(genome: &Genome) -> Vec<(Self, &'static str, &'static str)> {
        let of_camera = Self::of_scene(genome)
            .into_iter()
            .filter(|(tool, ..)| matches!(tool, Self::Camera | Self::Space));
        [Self::VIEW].into_iter().chain(of_camera).collect()
    }

    fn of_scene(genome: &Genome) -> Vec<(Self, &'static str, &'static str)> {
        let help =
            "Drag to pan the camera, turn the wheel to zoom it, and drag with the right button to rotate it.";
        let camera = (Self::Camera, "Camera", help);
        if !genome.scene.has_camera() {
            return vec![Self::VIEW];
        }
        let Some(fractal) = genome.fractal() else {
            let help =
                "Drag the xforms' triangles. Beside them, the mouse pans, zooms and rotates your view only.";
            let space = "Drag to orbit the flame, and click a part to focus on it. The wheel sets the perspective, and a right drag banks.";
            return vec![(Self::Xforms, "Triangles", help), camera, (Self::Space, "3D", space)];
        };
        let mut all = vec![
            (Self::Zoom, "Zoom", "Drag a rectangle to zoom into it, and right-click to go back."),
            camera,
        ];
        if fractal.spare_energy().is_some() {
            all.push((
                Self::Orbit,
                "Pendulum",
                "Click to watch that pendulum swing. Within the line it cannot flip.",
            ));
        } else if fractal.kind() != Kind::Script {
            let help =
                "The orbit of the point under the mouse, in red if it escapes. Click to keep it for saving.";
            all.push((Self::Orbit, "Orbit", help));
        }
        if fractal.kind() == Kind::Mandelbrot
            || fractal.kind() == Kind::Julia && fractal.recurrence.has_constant
        {
            all.push((Self::Julia, "Julia", "Pick the constant of a Julia set from the Mandelbrot set."));
        }
        all
    }
}
