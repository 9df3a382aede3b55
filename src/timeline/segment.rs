//! The morph from one key to the next.

use super::affine_blend::Arm;
use super::curve::{Curve, Four};
use super::final_blend::FinalPath;
use super::fractal_blend;
use super::key::{CameraPath, Morph, Pairing};
use super::layer_blend::LayerPath;
use super::palette_blend::PalettePath;
use super::strand::Strand;
use super::zoom;
use crate::scene::{Curves, Genome, Param, Scene, Xform, XformId};
use crate::sort::StableSort;

/// A genome, and which of the keys' xforms each of its own stands for.
pub(super) struct Pose {
    pub genome: Genome,
    /// One for each xform, and then one for each final xform.
    pub ties: Vec<Tie>,
    /// How much of each layer's weight it carries. Of those that are not listed, all.
    pub layers: Vec<f64>,
}

#[derive(Clone)]
pub(super) struct Tie {
    /// The xform that it was and the one that it is becoming, and how much it is of each.
    pub ids: [(XformId, f64); 2],
    /// How much of that xform's weight it carries.
    pub share: f64,
}

impl Tie {
    pub fn whole(id: &XformId, influence: f64) -> Self {
        Self { ids: [(id.clone(), influence), (id.clone(), 0.0)], share: 1.0 }
    }

    /// How far the tracks and modulators of `id` apply to it.
    pub fn influence(&self, id: &XformId) -> f64 {
        self.ids.iter().filter(|(own, _)| own == id).map(|(_, influence)| influence).sum()
    }
}

impl Pose {
    pub fn of_key(genome: &Genome) -> Self {
        Self {
            genome: genome.clone(),
            layers: Vec::new(),
            ties: genome.all_xforms().map(|xform| Tie::whole(&xform.id, 1.0)).collect(),
        }
    }
}

/// All that can be worked out before the time is known.
pub(super) struct Segment {
    curve: Curve,
    pairing: Pairing,
    camera: CameraPath,
    /// Without their xforms, which are in the strands.
    keys: Four<Genome>,
    palette: PalettePath,
    strands: Vec<Strand>,
    /// The strands in the order of the second key's xforms.
    arriving_order: Vec<usize>,
    finals: Vec<FinalPath>,
    layers: Vec<LayerPath>,
    /// If they differ from key to key.
    curves: Option<Four<[[f64; Curves::PIECES + 1]; 3]>>,
}

impl Segment {
    /// `keys` have their xforms lined up, `origins` are as in a link, and `originals` are the keys
    /// as they were before that.
    pub fn new(
        mut keys: Four<Genome>,
        origins: &[[Option<usize>; 2]],
        originals: Four<&Genome>,
        curve: Curve,
        morph: &Morph,
    ) -> Self {
        let count = keys[1].xforms().len();
        let origin = |index: usize| origins.get(index).copied().unwrap_or_default();
        let strand = |index: usize| {
            let gaps = count as f64 - 1.0;
            let lead = morph.stagger * (gaps - 2.0 * index as f64) / gaps.max(1.0);
            Strand::new(
                keys.each_ref().map(|key| key.xforms()[index].clone()),
                origin(index).map(|at| at.is_some()),
                lead,
                morph,
            )
        };
        let strands = (0..count).map(strand).collect();
        let mut arriving_order: Vec<usize> = (0..count).collect();
        arriving_order.stable_sort_by_key(|&index| origin(index)[1].unwrap_or(usize::MAX));
        let final_path = |place: usize| {
            let xforms = keys.each_ref().map(|key| key.finals()[place].clone());
            let present = [1, 2].map(|key| originals[key].final_xform(&xforms[1].id).is_some());
            FinalPath::new(xforms, present, morph)
        };
        let finals = (0..keys[1].finals().len()).map(final_path).collect();
        let layer_count = keys.iter().map(Genome::layer_count).max().unwrap_or(1);
        let layers = (0..layer_count)
            .map(|index| LayerPath::new(&keys, index, originals.map(|key| key.plays_layer(index)), morph))
            .collect();
        let curves_differ = keys.iter().any(|key| key.curves != keys[0].curves);
        let curves = curves_differ.then(|| keys.each_ref().map(|key| key.curves.levels()));
        keys.iter_mut()
            .for_each(|key| key.edit_flame(|flame| (flame.xforms, flame.finals) = Default::default()));
        let palette = PalettePath::new(keys.each_ref().map(|key| key.palette.gradient.clone()), morph);
        Self {
            curve,
            pairing: morph.pairing,
            camera: morph.camera,
            keys,
            palette,
            strands,
            arriving_order,
            finals,
            layers,
            curves,
        }
    }

    /// Those of all the affines that turn, in an order that goes only by the xforms.
    pub fn arms_mut(&mut self) -> impl Iterator<Item = Option<&mut Arm>> {
        let finals = self.finals.iter_mut().filter_map(|path| match path {
            FinalPath::Morph(strand, _) => Some(&mut **strand),
            FinalPath::Dissolve(_) => None,
        });
        self.strands.iter_mut().chain(finals).flat_map(Strand::arms_mut)
    }

    /// The xforms are in the order of the first key's, or if `arriving` of the second's.
    pub fn at(&self, progress: f64, arriving: bool) -> Pose {
        let mixer = self.curve.at(progress);
        let keys = self.keys.each_ref();
        let mut genome = keys[1].clone();
        mixer.mix_fields(&mut genome, Genome::FIELDS, keys);
        if self.pairing == Pairing::Flam3 {
            Param::of_genome("camera.scale").set(&mut genome, mixer.mix_by(keys, |key| key.camera.scale));
        }
        match &mut genome.scene {
            Scene::Flame(_) if self.camera == CameraPath::Target => {
                zoom::keep_flame_in_view(&mut genome, keys)
            }
            Scene::Fractal(_) => fractal_blend::mix(&mut genome, keys, mixer),
            Scene::Color(color) => {
                let of = |key: &Genome| if let Scene::Color(own) = key.scene { own } else { *color };
                let colors = keys.map(of);
                mixer.mix_fields(color, Scene::COLOR_FIELDS, colors.each_ref());
            }
            Scene::Flame(_) | Scene::Image(_) | Scene::Blank => {}
        }
        genome.shutter.samples = mixer.mix_by(keys, |key| key.shutter.samples.into()).round().max(1.0) as u32;
        genome.palette.gradient = self.palette.at(mixer);
        for (index, path) in self.layers.iter().enumerate() {
            genome.edit_layer(index, |layer| *layer = path.at(mixer));
        }
        super::look_blend::mix(&mut genome, keys, mixer);
        if let Some(curves) = &self.curves {
            let level = |channel: usize, end: usize| mixer.mix_by(curves.each_ref(), |key| key[channel][end]);
            genome.curves =
                Curves::from_levels([0, 1, 2].map(|channel| std::array::from_fn(|end| level(channel, end))));
        }

        // A strand may give two xforms, so xaos goes by the strand that each came from.
        let (mut ties, mut sources) = (Vec::new(), Vec::new());
        for place in 0..self.strands.len() {
            let index = if arriving { self.arriving_order[place] } else { place };
            for (xform, tie) in self.strands[index].at(self.curve, progress) {
                let id = xform.id.clone().free_among(genome.xforms());
                genome.push_xform(Xform { id, ..xform });
                ties.push(tie);
                sources.push(index);
            }
        }
        for xform in genome.xforms_mut().iter_mut().filter(|xform| !xform.xaos.is_empty()) {
            xform.set_xaos(sources.iter().map(|&next| xform.xaos_to(next)).collect::<Vec<_>>());
        }
        for (xform, influence) in self.finals.iter().filter_map(|path| path.at(self.curve, progress)) {
            ties.push(Tie::whole(&xform.id, influence));
            genome.edit_flame(|flame| flame.finals.push(xform));
        }
        Pose { genome, ties, layers: self.layers.iter().map(|path| path.presence(mixer)).collect() }
    }
}
