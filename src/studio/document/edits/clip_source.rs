//! What a new clip is made of.

use std::sync::Arc;

use crate::scene::{Bitmap, Fit, Genome, Image, Name, Rgb, Scene};
use crate::timeline::{Clip, Link, Project, Source, Timeline, TimelineError};

#[derive(Clone)]
pub(crate) enum ClipSource {
    /// A project of one scene, which is copied in, and a name for it.
    Scene(String, Arc<Project>),
    /// A project of several clips.
    Piece(Link),
    Image(Arc<Bitmap>),
    Color(Rgb),
}

impl ClipSource {
    /// An image on a layer is shown whole, and any other fills the frame.
    pub(super) fn clip(self, project: &mut Project, is_layer: bool) -> Result<Clip, TimelineError> {
        let name = |text: &str| Name::free(text, "clip", |_| false);
        let stem = |path: &std::path::Path| name(&path.file_stem().unwrap_or_default().to_string_lossy());
        let length = project.usual_length().into();
        let still = |name, genome| Clip::new(name, Source::Own(Timeline::still(genome).into()), 0.0, length);
        Ok(match self {
            Self::Scene(text, scene) if scene.is_still() => {
                let genome = project.adopt(&scene)?;
                Clip { effects: scene.effects.clone(), hdr: scene.hdr, ..still(name(&text), genome) }
            }
            Self::Scene(text, scene) => project.clip_of(&scene, name(&text))?,
            Self::Piece(link) => {
                let (name, source) = (stem(&link.file.path), Source::Linked(link));
                let length = source.frames(project.fps);
                Clip::new(name, source, 0.0, length)
            }
            Self::Image(bitmap) => {
                let (name, fit) = (stem(&bitmap.file.path), if is_layer { Fit::Inside } else { Fit::Fill });
                still(name, Genome::of_scene(Scene::Image(Image { bitmap, fit })))
            }
            Self::Color(color) => still(name("colour"), Genome::of_scene(Scene::Color(color))),
        })
    }
}
