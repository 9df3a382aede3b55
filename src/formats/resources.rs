//! Reads the images and sub-flames that variations use, within limits that hold for a file and all that it links to.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::links::Links;
use super::problem::{Problem, Unsupported, excerpt};
use super::{bitmap, xml};
use crate::formula::Pixels;
use crate::scene::{Bitmap, Canvas, Genome, LinkedFile, Resource, SubFlame, Texture};
use crate::timeline::{Key, Project};

/// Of all the images together, before they are scaled down.
const MOST_PIXELS: usize = 1 << 28;
/// Of all that a project will have to hold in itself. It is well within what a project's file may have.
const MOST_EMBEDDED_BYTES: usize = 16 << 20;

/// Each is read once, however many keys have it.
#[derive(Default)]
pub(super) struct Resources {
    textures: RefCell<HashMap<(PathBuf, u32), Arc<Texture>>>,
    flames: RefCell<HashMap<String, Found>>,
    pixels: Cell<usize>,
    embedded_bytes: Cell<usize>,
    /// How many sub-flames are being read, one within the other.
    depth: Cell<usize>,
}

/// With what it asks for and does not get.
pub(super) type Found = (Arc<SubFlame>, Vec<Unsupported>);

impl Resources {
    pub fn is_in_sub_flame(&self) -> bool {
        self.depth.get() > 0
    }

    fn embed(&self, bytes: usize) -> Result<(), Problem> {
        self.embedded_bytes.set(self.embedded_bytes.get() + bytes);
        if self.embedded_bytes.get() > MOST_EMBEDDED_BYTES {
            let limit = MOST_EMBEDDED_BYTES >> 20;
            return Err(Problem::new(format!(
                "the images and sub-flames inside a file may have {limit} MiB in all"
            )));
        }
        Ok(())
    }

    fn texture(&self, bitmap: Arc<Bitmap>) -> Result<Arc<Texture>, Problem> {
        let key = (bitmap.file.path.clone(), bitmap.file.checksum);
        if let Some(known) = self.textures.borrow().get(&key) {
            return Ok(known.clone());
        }
        self.pixels.set(self.pixels.get() + bitmap.size.pixels());
        if self.pixels.get() > MOST_PIXELS {
            let limit = MOST_PIXELS / 1_000_000;
            return Err(Problem::new(format!(
                "the images of variations may have {limit} million pixels in all"
            )));
        }
        let texture = Arc::new(Texture::new(bitmap).map_err(Problem::new)?);
        self.textures.borrow_mut().insert(key, texture.clone());
        Ok(texture)
    }

    pub fn embedded_texture(&self, bytes: Vec<u8>) -> Result<Arc<Texture>, Problem> {
        if let Some(known) = self.textures.borrow().get(&(PathBuf::new(), crc32fast::hash(&bytes))) {
            return Ok(known.clone());
        }
        self.embed(bytes.len())?;
        self.texture(Arc::new(bitmap::decode(bytes, Path::new(""))?))
    }

    /// Of the first key and the first layer. It takes its images in.
    fn sub_flame(&self, project: &Project) -> Result<Arc<SubFlame>, Problem> {
        let genome = &project.timeline.keys[0].genome;
        if !genome.scene.is_flame() {
            return Err(Problem::new(format!("a sub-flame must be a flame, not {}", genome.scene.noun())));
        }
        let Genome { scene, palette, .. } = genome.clone().with_symmetry_applied().only_layer(0);
        let mut genome = Genome { palette: palette.with_shift_applied(), ..Genome::of_scene(scene) };
        genome.edit_flame(|flame| flame.layers.clear());
        for xform in genome.all_xforms_mut() {
            xform.layer = 0;
            for resource in xform.terms.iter_mut().flat_map(|term| term.resources.iter_mut().flatten()) {
                if let Resource::Image(texture) = resource {
                    *texture = embedded(texture);
                }
            }
        }
        let key = Key::new(0.0, genome);
        let flame = SubFlame {
            text: xml::write(Canvas::default(), std::slice::from_ref(&key), None),
            genome: key.genome,
        };
        if flame.xform_count() > SubFlame::MOST_XFORMS {
            return Err(Problem::new(format!("a sub-flame may have {} xforms", SubFlame::MOST_XFORMS)));
        } else if flame.depth() > SubFlame::DEEPEST {
            return Err(too_deep());
        } else if !self.is_in_sub_flame() {
            self.embed(flame.text.len())?;
        }
        Ok(Arc::new(flame))
    }

    fn deeper<T>(&self, read: impl FnOnce() -> Result<T, Problem>) -> Result<T, Problem> {
        if self.depth.get() == SubFlame::DEEPEST {
            return Err(too_deep());
        }
        self.depth.set(self.depth.get() + 1);
        let result = read();
        self.depth.set(self.depth.get() - 1);
        result
    }

    fn cached_flame(
        &self,
        key: String,
        read: impl FnOnce() -> Result<Found, Problem>,
    ) -> Result<Found, Problem> {
        if let Some(known) = self.flames.borrow().get(&key) {
            return Ok(known.clone());
        }
        let found = read()?;
        self.flames.borrow_mut().insert(key, found.clone());
        Ok(found)
    }
}

fn too_deep() -> Problem {
    Problem::new(format!("sub-flames may lie {} deep within each other", SubFlame::DEEPEST))
}

fn embedded(texture: &Arc<Texture>) -> Arc<Texture> {
    let Texture { bitmap, pixels } = &**texture;
    if bitmap.is_embedded() {
        return texture.clone();
    }
    let file = LinkedFile { path: PathBuf::new(), checksum: bitmap.file.checksum };
    let bitmap = Arc::new(Bitmap { file, bytes: bitmap.bytes.clone(), size: bitmap.size });
    Arc::new(Texture { bitmap, pixels: Pixels::clone(pixels) })
}

impl Links<'_> {
    pub fn texture(&self, path: &Path) -> Result<Arc<Texture>, Problem> {
        self.resources.texture(self.bitmap(path).map_err(Problem::new)?)
    }

    /// From flame XML, in which the names of files start from `folder`.
    pub fn sub_flame_of_text(&self, text: &str, folder: &Path) -> Result<Found, Problem> {
        self.resources.cached_flame(text.to_owned(), || {
            let contents = self.resources.deeper(|| xml::read(text, folder, self))?;
            let (project, unsupported) = contents.project(Some(0))?;
            Ok((self.resources.sub_flame(project)?, unsupported.into_iter().cloned().collect()))
        })
    }

    pub fn sub_flame_of_file(&self, path: &Path) -> Result<Found, Problem> {
        self.resources.cached_flame(format!("file {}", path.display()), || {
            let (link, warnings) =
                self.resources.deeper(|| self.project(path, Some(0)).map_err(Problem::new))?;
            let unsupported =
                warnings.into_iter().map(|warning| Unsupported::of_picture(&warning, Problem::new(&warning)));
            Ok((self.resources.sub_flame(&link.project)?, unsupported.collect()))
        })
    }
}

/// Where a file is that a flame from another machine names: at that path, or else beside the flame.
///
/// A path on a network is never followed, since that alone would tell its host who has opened the flame.
pub(super) fn locate(name: &str, folder: &Path) -> Result<PathBuf, Problem> {
    let is_on_network =
        name.bytes().take_while(|byte| b"/\\".contains(byte)).count() > 1 || name.contains('?');
    let own = (!is_on_network).then(|| folder.join(name.replace('\\', "/")));
    let file = name.rsplit(['/', '\\']).next().unwrap_or_default();
    let found = own.into_iter().chain([folder.join(file)]).find(|path| path.is_file());
    found.ok_or_else(|| {
        Problem::new(format!("`{}` is missing; put it in the same folder as the flame", excerpt(file)))
    })
}
