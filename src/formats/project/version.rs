//! The format's versions. A project is saved in the oldest that holds it.

use std::collections::HashMap;
use std::sync::LazyLock;

use crate::formats::yaml::{Node, Read};
use crate::formula::{Catalog, Dialect, Variation};
use crate::scene::{Filter, FilterShape, Genome, Limits, Param, Projection, Term, XformParam};
use crate::timeline::{CameraPath, Project};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Version {
    One = 1,
    Two = 2,
}

impl Version {
    pub const NEWEST: Self = Self::Two;

    pub fn read(node: &Node) -> Read<Self> {
        match node.whole(Limits(1.0, 1e9))? {
            1 => Ok(Self::One),
            2 => Ok(Self::Two),
            _ => Err(node.fault(format!(
                "a newer flamereel wrote this project; this one reads formats up to {}",
                Self::NEWEST as u32
            ))),
        }
    }

    /// That of a morph which names none.
    pub fn camera(self) -> CameraPath {
        if self == Self::One { CameraPath::Straight } else { CameraPath::Target }
    }

    pub fn needed_by(project: &Project) -> Self {
        let Project { canvas, catalog, timeline, clips, effects, markers, hdr, .. } = project;
        let is_new_path = |path: &str| {
            ["denoise", "antialias.", "restart.", "camera.blur_"].iter().any(|new| path.starts_with(new))
        };
        let usual = Genome::default();
        let is_new_genome = |genome: &Genome| {
            let mut fields = Genome::FIELDS.iter().filter(|field| is_new_path(field.path));
            genome.all_xforms().flat_map(|xform| &xform.terms).any(is_new_term)
                || genome.mixer.is_some()
                || genome.background_picture.is_some()
                || !genome.scene.has_camera()
                || fields.any(|field| (field.get)(genome) != (field.get)(&usual))
        };
        let is_new = !(clips.is_empty()
            && effects.is_empty()
            && markers.is_empty()
            && project.presets.is_empty()
            && timeline.formulas.is_empty())
            || *hdr
            || project.audio.as_ref().is_some_and(|audio| audio.first_beat.is_some() || audio.fade_out > 0.0)
            || canvas.projection != Projection::FLAT
            || is_new_filter(canvas.filter)
            || timeline.keeps_a_target()
            || timeline.keys.iter().any(|key| is_new_genome(&key.genome))
            || timeline.driven().any(|param| match param {
                Param::Xform(_, XformParam::Term(variation, index)) => is_new_number(variation, *index),
                Param::Xform(_, XformParam::ByField(..)) => true,
                _ => is_new_path(&param.to_string()),
            })
            || has_hidden_variation(project, catalog);
        if is_new { Self::Two } else { Self::One }
    }
}

/// A line for each variation that format 1 has built in: its name, and then its parameters.
const FORMAT_1_VARIATIONS: &str = include_str!("format_1_variations.txt");

/// Whether format 1 lacks a built-in variation, or with an index that parameter of it.
fn is_new_number(variation: &Variation, index: Option<usize>) -> bool {
    static LINES: LazyLock<HashMap<&str, Vec<&str>>> = LazyLock::new(|| {
        FORMAT_1_VARIATIONS
            .lines()
            .map(str::split_whitespace)
            .filter_map(|mut words| Some((words.next()?, words.collect())))
            .collect()
    });
    let param =
        index.filter(|_| index != variation.presence()).map(|index| &variation.params[index].name[..]);
    variation.is_built_in()
        && LINES
            .get(&variation.base[..])
            .is_none_or(|params| param.is_some_and(|param| !params.contains(&param)))
}

fn is_new_term(term: &Term) -> bool {
    let set =
        (0..term.params.len()).filter(|&index| term.params[index] != term.variation.params[index].default);
    let mut numbers = [None].into_iter().chain(set.map(Some));
    !(term.resources.is_empty() && term.by_field.is_empty())
        || numbers.any(|index| is_new_number(&term.variation, index))
}

fn is_new_filter(filter: Filter) -> bool {
    use FilterShape::{MitchellSmooth, SinePower5, SinePower10, SinePower15};
    filter.dialect != Dialect::Flam3
        || matches!(filter.shape, MitchellSmooth | SinePower5 | SinePower10 | SinePower15)
}

/// Whether it uses a built-in variation whose name one of its own has too.
fn has_hidden_variation(project: &Project, catalog: &Catalog) -> bool {
    !catalog.own().is_empty()
        && project.timeline.clone().variations_mut().any(|used| catalog.unambiguous(used).name != used.name)
}
