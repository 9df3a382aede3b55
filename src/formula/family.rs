//! The families that the built-in variations are sorted into, by what they look like.

#[derive(Debug, PartialEq)]
pub(crate) struct Family {
    /// In `shaders/variations`.
    pub folder: &'static str,
    pub title: &'static str,
    pub description: &'static str,
}

impl Family {
    pub const ALL: &[Self] = &[
        Self { folder: "classic", title: "Classic", description: "flam3's own, which every editor has." },
        Self { folder: "warps", title: "Warps", description: "Bend, twist and fold the plane." },
        Self { folder: "waves", title: "Waves", description: "Ripple the plane, or roughen it with noise." },
        Self {
            folder: "complex",
            title: "Complex",
            description: "Functions of complex numbers: roots, inversions and hyperbolic maps.",
        },
        Self {
            folder: "tiles",
            title: "Tiles",
            description: "Repeat the picture in grids, mirrors and wallpapers.",
        },
        Self { folder: "blurs", title: "Blurs", description: "Soften or scatter the picture." },
        Self { folder: "shapes", title: "Shapes", description: "Draw a curve or a shape of their own." },
        Self { folder: "crops", title: "Crops", description: "Cut a shape or a pattern out of the picture." },
        Self {
            folder: "space",
            title: "3D",
            description: "Move points in depth, or draw solids. Tilt the camera to see them.",
        },
        Self { folder: "colors", title: "Colour", description: "Colour the points that they move." },
        Self {
            folder: "fractals",
            title: "Fractals",
            description: "Draw attractors, escape-time sets and other fractals.",
        },
        Self {
            folder: "sources",
            title: "Sources",
            description: "Draw from an equation, an image or another flame.",
        },
        Self {
            folder: "utilities",
            title: "Utilities",
            description: "Move values about, or do what another editor's settings do.",
        },
    ];
}
