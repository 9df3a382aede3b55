//! The format's versions. A project is saved in the oldest that holds it.

use crate::formats::yaml::{Node, Read};
use crate::formula::{Catalog, Dialect};
use crate::scene::{Filter, FilterShape, Genome, Limits};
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
        let is_new_path =
            |path: &str| path == "denoise" || path.starts_with("antialias.") || path.starts_with("restart.");
        let usual = Genome::default();
        let is_new_genome = |genome: &Genome| {
            let mut fields = Genome::FIELDS.iter().filter(|field| is_new_path(field.path));
            !genome.scene.has_camera() || fields.any(|field| (field.get)(genome) != (field.get)(&usual))
        };
        let is_new = !(clips.is_empty()
            && effects.is_empty()
            && markers.is_empty()
            && timeline.formulas.is_empty())
            || *hdr
            || project.audio.as_ref().is_some_and(|audio| audio.first_beat.is_some() || audio.fade_out > 0.0)
            || is_new_filter(canvas.filter)
            || timeline.keeps_a_target()
            || timeline.keys.iter().any(|key| is_new_genome(&key.genome))
            || timeline.driven().any(|param| is_new_path(&param.to_string()))
            || has_hidden_variation(project, catalog);
        if is_new { Self::Two } else { Self::One }
    }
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
