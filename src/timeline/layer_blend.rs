//! A layer's own settings on their way from one key to the next.

use super::curve::{Four, Mixer, NEAREST};
use super::key::Morph;
use super::palette_blend::PalettePath;
use crate::scene::{Genome, Layer};

pub(super) struct LayerPath {
    keys: Four<Layer>,
    plays: Four<bool>,
    palette: Option<PalettePath>,
}

impl LayerPath {
    /// In a key that does not play the layer, it has no weight and the looks of the nearest key that does.
    pub fn new(genomes: &Four<Genome>, index: usize, plays: Four<bool>, morph: &Morph) -> Self {
        let models = NEAREST.map(|nearest| {
            let playing = nearest.into_iter().find(|&key| plays[key]);
            (&genomes[playing.unwrap_or(nearest[0])], playing.is_none_or(|key| key == nearest[0]))
        });
        let keys = models.map(|(genome, own)| {
            let layer = genome.layer(index).clone();
            Layer { weight: if own { layer.weight } else { 0.0 }, ..layer }
        });
        let gradients = || models.map(|(genome, _)| genome.layer_gradient(index).clone());
        let has_own = keys.iter().any(|layer| layer.gradient.is_some());
        Self { keys, plays, palette: has_own.then(|| PalettePath::new(gradients(), morph)) }
    }

    /// From 0 at a key that does not play it to 1 at one that does.
    pub fn presence(&self, mixer: Mixer) -> f64 {
        mixer.mix_by(self.plays, f64::from).clamp(0.0, 1.0)
    }

    pub fn at(&self, mixer: Mixer) -> Layer {
        let mut layer =
            Layer { gradient: self.palette.as_ref().map(|path| path.at(mixer)), ..self.keys[1].clone() };
        mixer.mix_fields(&mut layer, Layer::FIELDS, self.keys.each_ref());
        layer
    }
}
