//! What flame XML holds for us, but flam3 cannot draw.

use std::collections::BTreeSet;

use crate::formula::{Dialect, Variation};
use crate::scene::{Affine, Genome, Term, Tone, Xform};
use crate::timeline::Timeline;

/// A warning that names all of it, if there is any.
pub(crate) fn beyond_flam3(timeline: &Timeline) -> Option<String> {
    let genomes = || timeline.keys.iter().map(|key| &key.genome);
    let mut found: Vec<String> = Vec::new();
    for (what, is_used) in SETTINGS {
        found.extend(genomes().any(is_used).then(|| (*what).to_owned()));
    }
    let (mut checked, mut variations) = (BTreeSet::new(), BTreeSet::new());
    for xform in genomes().flat_map(Genome::all_xforms) {
        let new = xform.active_terms().filter(|term| checked.insert((&term.variation.name, xform.dialect)));
        variations.extend(new.filter_map(|term| unlike_flam3(term, xform)));
    }
    found.extend(variations);
    (!found.is_empty()).then(|| {
        format!("flamereel reads this file whole, but flam3 will refuse it or draw another picture, since it lacks {}", found.join(", "))
    })
}

type Setting = (&'static str, fn(&Genome) -> bool);

const SETTINGS: &[Setting] = &[
    ("a 3D camera", |genome| !genome.camera.lens.is_flat()),
    ("3D affines", |genome| genome.all_xforms().any(|xform| xform.planes != [Affine::IDENTITY; 4])),
    ("layers", |genome| genome.layer_count() > 1 || !genome.flame().layers.is_empty()),
    ("several final xforms", |genome| genome.finals().len() > 1),
    ("colour curves", |genome| !genome.curves.is_neutral()),
    ("some of the tone settings", |genome| {
        let Tone { contrast, glow, saturation, cover, red, green, blue, .. } = genome.tone;
        glow != 0.0 || [contrast, saturation, cover, red, green, blue] != [1.0; 6]
    }),
    ("a channel mixer", |genome| genome.mixer.is_some()),
    ("a background picture", |genome| genome.background_picture.is_some()),
    ("antialiasing", |genome| genome.antialias.amount > 0.0),
    ("a range for restarts", |genome| genome.restart.range != 1.0),
];

fn unlike_flam3(Term { variation, params, .. }: &Term, xform: &Xform) -> Option<String> {
    let (name, dialect) = (&variation.name, xform.dialect);
    let mut added = variation.params.iter().zip(params).skip(variation.core_params());
    if !Variation::of_flam3().contains(variation) {
        Some(format!("`{name}`"))
    } else if added.any(|(param, &value)| value != param.default_in(dialect)) {
        Some(format!("some parameters of `{name}`"))
    } else {
        (dialect != Dialect::Flam3 && variation.differs_from_flam3(params, dialect))
            .then(|| format!("this editor's form of `{name}`"))
    }
}
