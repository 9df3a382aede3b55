//! Changes to the xforms of the genome at the playhead.

use std::f64::consts::TAU;
use std::sync::Arc;

use crate::formula::{Catalog, Dialect, Slot, Variation};
use crate::scene::{Affine, Genome, Resource, Side, Term, Xform, XformId};

#[derive(Clone)]
pub(crate) enum XformEdit {
    /// These two are in its layer.
    Add,
    AddFinal,
    /// One that always follows it, and is seen in its place.
    AddLinked,
    Duplicate,
    /// From another flame, with the variations that they may use.
    Paste(Vec<Xform>, Catalog),
    MoveTo(usize),
    Remove,
    Reset(Side),
    /// Left to right, or with `true` top to bottom.
    Flip(Side, bool),
    /// In degrees, clockwise.
    Turn(Side, f64),
    Spin(i32),
    Layer(usize),
    Dialect(Dialect),
    Label(String),
    /// In place of a variation, whose weight it takes, or else beside the others.
    AddTerm {
        term: Term,
        replaces: Option<Arc<Variation>>,
        variations: Catalog,
    },
    RemoveTerm(Arc<Variation>),
    Resource(ResourceSlot, Option<Resource>),
}

/// One of a variation's resources.
#[derive(Clone, PartialEq)]
pub(crate) struct ResourceSlot {
    pub variation: Arc<Variation>,
    pub index: usize,
}

impl ResourceSlot {
    pub fn slot(&self) -> &Slot {
        &self.variation.slots[self.index]
    }
}

impl XformEdit {
    pub(super) fn label(&self) -> String {
        match self {
            Self::AddTerm { term, replaces: None, .. } => return format!("Add {}", term.variation.name),
            Self::Resource(place, _) => {
                return format!("Change the {} of {}", place.slot().name, place.variation.name);
            }
            Self::AddTerm { .. } => "Replace a variation",
            Self::Add => "Add an xform",
            Self::AddFinal => "Add a final xform",
            Self::AddLinked => "Add a linked xform",
            Self::Duplicate => "Duplicate an xform",
            Self::Paste(..) => "Paste an xform",
            Self::MoveTo(_) => "Reorder xforms",
            Self::Remove => "Remove an xform",
            Self::Reset(_) => "Reset an affine",
            Self::Flip(..) => "Flip an affine",
            Self::Turn(..) => "Turn an affine",
            Self::Spin(_) => "Change the spin",
            Self::Layer(_) => "Change the layer",
            Self::Dialect(_) => "Change the dialect",
            Self::Label(_) => "Label an xform",
            Self::RemoveTerm(_) => "Remove a variation",
        }
        .to_owned()
    }

    pub(super) fn variations(&self) -> Option<&Catalog> {
        match self {
            Self::Paste(_, variations) | Self::AddTerm { variations, .. } => Some(variations),
            _ => None,
        }
    }

    pub(super) fn ids_needed(&self) -> usize {
        if let Self::Paste(xforms, _) = self { xforms.len() } else { 1 }
    }

    /// The id of the first xform that it adds.
    pub(super) fn made(&self, genome: &Genome, fresh: &[XformId]) -> Option<XformId> {
        match self {
            Self::AddFinal => genome.next_final(),
            Self::Paste(xforms, _) if xforms.first()?.id.is_final() => genome.next_final(),
            Self::Add | Self::AddLinked | Self::Duplicate | Self::Paste(..) => fresh.first().cloned(),
            _ => None,
        }
    }

    /// No key has the `fresh` ids.
    pub(super) fn apply(&self, genome: &mut Genome, id: &XformId, fresh: &[XformId]) {
        let (position, layer) = (genome.position(id), genome.xform(id).map_or(0, |xform| xform.layer));
        match (self, position) {
            (Self::Add, _) => genome.push_xform(newcomer(genome, layer, fresh[0].clone())),
            (Self::AddFinal, _) => {
                let lens =
                    Xform::new_final(XformId::of_final(1)).with_terms([Term::built_in("eyefish", 1.0, &[])]);
                add_final(genome, Xform { layer, ..lens });
            }
            (Self::Paste(xforms, _), _) => {
                for (xform, id) in xforms.iter().zip(fresh) {
                    let xform = Xform { layer, xaos: Vec::new(), ..xform.clone() };
                    if xform.id.is_final() {
                        add_final(genome, xform)
                    } else {
                        genome.push_xform(Xform { id: id.clone(), ..xform })
                    }
                }
            }
            (Self::AddLinked, Some(position)) => add_linked(genome, position, fresh[0].clone()),
            (Self::Duplicate, Some(position)) => genome.duplicate_xform(position, fresh[0].clone()),
            (Self::MoveTo(to), Some(position)) => {
                genome.move_xform(position, (*to).min(genome.xforms().len() - 1))
            }
            (Self::Remove, Some(position)) => genome.remove_xform(position),
            (Self::Remove, None) => genome.edit_flame(|flame| flame.finals.retain(|xform| xform.id != *id)),
            _ => {
                if let Some(xform) = genome.xform_mut(id) {
                    self.apply_within(xform);
                }
            }
        }
    }

    fn apply_within(&self, xform: &mut Xform) {
        // About its own origin. Quarter turns are exact.
        let mut transform = |side: &Side, [[a, b], [c, d]]: [[f64; 2]; 2]| {
            let [x_axis, y_axis, origin] = side.of(xform).columns();
            let moved = |[x, y]: [f64; 2]| [a * x + b * y + 0.0, c * x + d * y + 0.0];
            *side.of_mut(xform) = Affine::from_columns([moved(x_axis), moved(y_axis), origin]);
        };
        match self {
            Self::Flip(side, false) => transform(side, [[-1.0, 0.0], [0.0, 1.0]]),
            Self::Flip(side, true) => transform(side, [[1.0, 0.0], [0.0, -1.0]]),
            Self::Turn(side, degrees) => {
                let [cos, sin] = [degrees.to_radians().cos(), degrees.to_radians().sin()]
                    .map(|part| (part * 1e12).round() / 1e12);
                transform(side, [[cos, -sin], [sin, cos]]);
            }
            Self::Reset(side) => *side.of_mut(xform) = Affine::IDENTITY,
            Self::Spin(spin) => xform.spin = *spin,
            Self::Layer(layer) => xform.layer = *layer,
            Self::Dialect(dialect) => xform.dialect = *dialect,
            Self::Label(label) => xform.label.clone_from(label),
            Self::AddTerm { term, replaces, .. } => {
                let old = replaces
                    .as_ref()
                    .and_then(|old| xform.terms.iter().position(|own| own.variation == *old));
                let weight =
                    old.map(|place| xform.terms.remove(place).weight).filter(|&weight| weight != 0.0);
                let usual = if xform.terms.is_empty() || term.variation.replaces() { 1.0 } else { 0.5 };
                xform.add_term(Term { weight: weight.unwrap_or(usual), ..term.clone() });
            }
            Self::Resource(ResourceSlot { variation, index }, resource) => {
                if let Some(term) = xform.terms.iter_mut().find(|term| term.variation == *variation) {
                    term.resources[*index].clone_from(resource);
                }
            }
            Self::RemoveTerm(variation) => xform.terms.retain(|term| term.variation != *variation),
            _ => {}
        }
    }
}

fn add_final(genome: &mut Genome, xform: Xform) {
    if let Some(id) = genome.next_final() {
        genome.put_final(Xform { id, ..xform });
    }
}

/// A half-sized copy of the flame, as likely as the others, at a place and in a colour that are far from theirs.
fn newcomer(genome: &Genome, layer: usize, id: XformId) -> Xform {
    let others = || genome.xforms().iter().filter(|xform| xform.layer == layer);
    let farthest = |count: u32, distance: &dyn Fn(f64, &Xform) -> f64| {
        let room = |share: f64| others().map(|xform| distance(share, xform)).fold(f64::MAX, f64::min);
        (0..=count)
            .map(|step| f64::from(step) / f64::from(count))
            .rev()
            .max_by(|&a, &b| room(a).total_cmp(&room(b)))
            .unwrap_or(0.0)
    };
    // Along a spiral from the middle outward.
    let place = |share: f64| {
        let (sin, cos) = (2.4 * 40.0 * share % TAU).sin_cos();
        [cos, sin].map(|part| ((0.2 + 0.5 * share.sqrt()) * part * 100.0).round() / 100.0)
    };
    let spot = place(farthest(40, &|share, xform| {
        let ([x, y], [own_x, own_y]) = (place(share), xform.affine.columns()[2]);
        (x - own_x).hypot(y - own_y)
    }));
    let weight = others().map(|xform| xform.weight).sum::<f64>() / others().count().max(1) as f64;
    Xform {
        weight: if weight > 0.0 { (weight * 1000.0).ceil() / 1000.0 } else { 1.0 },
        color: farthest(20, &|share, xform| (share - xform.color).abs()),
        layer,
        dialect: genome.dialect(),
        affine: Affine::similarity(0.5, 0.0, spot),
        ..Xform::linear(id)
    }
}

/// The picture stays as it is until the new one is changed.
fn add_linked(genome: &mut Genome, position: usize, id: XformId) {
    let (count, source) = (genome.xforms().len(), genome.xforms()[position].clone());
    let Xform { opacity, layer, dialect, color, xaos, .. } = source;
    genome.push_xform(Xform {
        opacity,
        layer,
        dialect,
        color,
        xaos,
        color_speed: 0.0,
        animate: false,
        ..Xform::linear(id)
    });
    genome.xforms_mut().iter_mut().for_each(|xform| xform.set_xaos_to(count, 0.0));
    let source = &mut genome.xforms_mut()[position];
    source.set_xaos((0..=count).map(|next| f64::from(next == count)));
    source.opacity = 0.0;
}
