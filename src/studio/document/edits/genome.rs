//! Changes to the genome at the playhead, in what has no path.

use crate::scene::{
    BackgroundPicture, Coloring, Credit, Curves, Exact, Genome, Gradient, PaletteMode, Shading, ShutterShape,
    Symmetry, Wrap,
};

#[derive(Clone)]
pub(crate) enum GenomeEdit {
    /// These three have the name of their step.
    Replace(&'static str, Box<Genome>),
    /// Of a layer.
    Gradient(&'static str, usize, Gradient),
    /// A fractal's, with all its digits.
    Centre(&'static str, [Exact; 2]),
    PaletteMode(PaletteMode),
    Coloring(Coloring),
    Symmetry(Symmetry),
    ShutterShape(ShutterShape),
    ShutterSamples(u32),
    RemoveCurves,
    RemoveMixer,
    BackgroundPicture(Option<BackgroundPicture>),
    Credit(Credit),
    Shading(Shading),
    Wrap(Wrap),
    Relative(bool),
    Fill(bool),
}

impl GenomeEdit {
    pub(super) fn label(&self) -> &'static str {
        match self {
            Self::Replace(label, _) | Self::Gradient(label, ..) | Self::Centre(label, _) => label,
            Self::PaletteMode(_) => "Change the palette's blending",
            Self::Coloring(_) | Self::Shading(_) | Self::Wrap(_) | Self::Relative(_) | Self::Fill(_) => {
                "Change the colouring"
            }
            Self::Symmetry(_) => "Change the symmetry",
            Self::ShutterShape(_) | Self::ShutterSamples(_) => "Change the shutter",
            Self::RemoveCurves => "Remove the curves",
            Self::RemoveMixer => "Remove the mixer",
            Self::BackgroundPicture(_) => "Change the background",
            Self::Credit(_) => "Change the name or author",
        }
    }

    pub(super) fn apply(&self, genome: &mut Genome) {
        match self.clone() {
            Self::Replace(_, new) => *genome = *new,
            Self::Gradient(_, 0, gradient) if genome.layer(0).gradient.is_none() => {
                genome.palette.gradient = gradient
            }
            Self::Gradient(_, layer, gradient) => {
                genome.edit_layer(layer, |layer| layer.gradient = Some(gradient))
            }
            Self::Centre(_, centre) => genome.set_centre(&centre),
            Self::PaletteMode(mode) => genome.palette.mode = mode,
            Self::Coloring(coloring) => genome.coloring = coloring,
            Self::Symmetry(symmetry) => genome.set_symmetry(symmetry),
            Self::ShutterShape(shape) => genome.shutter.shape = shape,
            Self::ShutterSamples(samples) => genome.shutter.samples = samples,
            Self::RemoveCurves => genome.curves = Curves::default(),
            Self::RemoveMixer => genome.mixer = None,
            Self::BackgroundPicture(picture) => genome.background_picture = picture,
            Self::Credit(credit) => genome.credit = credit,
            Self::Shading(shading) => genome.edit_fractal(|fractal| fractal.shading = shading),
            Self::Wrap(wrap) => genome.edit_fractal(|fractal| fractal.wrap = wrap),
            Self::Relative(on) => genome.edit_fractal(|fractal| fractal.relative = on),
            Self::Fill(on) => genome.edit_fractal(|fractal| fractal.fill = on),
        }
    }
}
