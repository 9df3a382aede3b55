//! Layers: flames that are played apart and drawn into the same picture.

use super::content::Flame;
use super::field::{Field, Limits, field};
use super::genome::Genome;
use super::palette::Gradient;

/// A layer's xforms are those that name it. Layers count from 0 here, and from 1 for users.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Layer {
    pub weight: f64,
    pub brightness: f64,
    pub opacity: f64,
    /// In place of the genome's.
    pub gradient: Option<Gradient>,
}

impl Layer {
    pub const NUMBER: Limits = Limits(1.0, 64.0);
    pub const USUAL: Self = Self { weight: 1.0, brightness: 1.0, opacity: 1.0, gradient: None };

    #[rustfmt::skip]
    pub const FIELDS: &[Field<Self>] = &[
        field!("weight", weight, Limits::NOT_NEGATIVE, Linear, [0.0, 4.0],
            "The layer's share of the samples, relative to the others."),
        field!("brightness", brightness, Limits(0.0, 32.0), Linear, [0.0, 2.0],
            "Multiplies the layer's colours."),
        field!("opacity", opacity, Limits::UNIT, Linear, [0.0, 1.0],
            "What each of the layer's samples counts for."),
    ];
}

impl Genome {
    /// Up to the last that has an xform.
    pub fn layer_count(&self) -> usize {
        1 + self.xforms().iter().map(|xform| xform.layer).max().unwrap_or(0)
    }

    pub fn layer(&self, index: usize) -> &Layer {
        self.flame().layers.get(index).unwrap_or(&Layer::USUAL)
    }

    /// Keeps no usual layers at the end, so that equal genomes compare equal.
    pub fn edit_layer(&mut self, index: usize, edit: impl FnOnce(&mut Layer)) {
        let Some(Flame { layers, .. }) = self.flame_mut() else { return };
        layers.resize(layers.len().max(index + 1), Layer::USUAL);
        edit(&mut layers[index]);
        while layers.pop_if(|last| *last == Layer::USUAL).is_some() {}
    }

    pub fn layer_gradient(&self, index: usize) -> &Gradient {
        self.layer(index).gradient.as_ref().unwrap_or(&self.palette.gradient)
    }

    /// Whether the layer has an xform that can be chosen.
    pub fn plays_layer(&self, index: usize) -> bool {
        self.xforms().iter().any(|xform| xform.layer == index && xform.weight > 0.0)
    }

    /// The layers that get samples, and their shares. There is at least one.
    pub fn layer_shares(&self) -> Vec<(usize, f64)> {
        let weights = (0..self.layer_count()).map(|index| (index, self.layer(index).weight));
        let weights: Vec<_> =
            weights.filter(|&(index, weight)| weight > 0.0 && self.plays_layer(index)).collect();
        let total: f64 = weights.iter().map(|(_, weight)| weight).sum();
        match weights[..] {
            [] => vec![(self.xforms()[0].layer, 1.0)],
            _ => weights.into_iter().map(|(index, weight)| (index, weight / total)).collect(),
        }
    }

    /// One layer as a flame of its own, in its own colours. A layer with no xforms gives the first xform's.
    pub fn only_layer(mut self, index: usize) -> Self {
        let is_used = self.xforms().iter().any(|xform| xform.layer == index);
        let index = if is_used { index } else { self.xforms()[0].layer };
        if self.xforms().iter().any(|xform| xform.layer != index) {
            let positions =
                (0..self.xforms().len()).filter(|&position| self.xforms()[position].layer == index);
            self.take_xforms(&positions.collect::<Vec<_>>());
        }
        self.edit_flame(|flame| flame.finals.retain(|xform| xform.layer == index));
        self.palette.gradient = self.layer_gradient(index).clone();
        self
    }
}
