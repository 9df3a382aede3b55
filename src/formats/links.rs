//! The files that a project links to. Each is read once, however many clips show it.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use super::atomic::folder_of;
use super::contents::Contents;
use super::library::Library;
use super::problem::{FileError, Problem, Unsupported};
use super::resources::Resources;
use super::{bitmap, cube, text};
use crate::scene::{Bitmap, LinkedFile, Lut};
use crate::timeline::{ClipFault, Clips, Link};

/// Of all the files together.
const MOST_BYTES: u64 = 2 << 30;

/// Reads the text of a file in a folder.
pub(super) type Reader = fn(&str, &Path, &Links) -> Result<Contents, Problem>;

type Cache<T> = RefCell<HashMap<PathBuf, T>>;

pub(super) struct Links<'a> {
    pub library: &'a Library,
    reader: Reader,
    /// The files that are being read, from the outermost.
    open: RefCell<Vec<PathBuf>>,
    bytes: Cell<u64>,
    documents: Cache<Rc<(Contents, u32)>>,
    projects: RefCell<HashMap<(PathBuf, Option<usize>), Link>>,
    bitmaps: Cache<Arc<Bitmap>>,
    luts: Cache<Arc<Lut>>,
    pub resources: Resources,
}

impl<'a> Links<'a> {
    /// For the project in the file `outermost`.
    pub fn new(outermost: &Path, library: &'a Library, reader: Reader) -> Self {
        Self {
            library,
            reader,
            open: vec![dunce::canonicalize(outermost).unwrap_or_default()].into(),
            bytes: 0.into(),
            documents: Cache::default(),
            projects: RefCell::default(),
            bitmaps: Cache::default(),
            luts: Cache::default(),
            resources: Resources::default(),
        }
    }

    pub fn bitmap(&self, path: &Path) -> Result<Arc<Bitmap>, FileError> {
        self.cached(&self.bitmaps, path, |path| bitmap::read(path).map(Arc::new))
    }

    pub fn lut(&self, path: &Path) -> Result<Arc<Lut>, FileError> {
        self.cached(&self.luts, path, |path| cube::read(path).map(Arc::new))
    }

    /// The first time, with a warning for each thing in it that is not supported.
    pub fn project(&self, path: &Path, flame: Option<usize>) -> Result<(Link, Vec<String>), FileError> {
        let key = (absolute(path), flame);
        if let Some(known) = self.projects.borrow().get(&key) {
            return Ok((known.clone(), Vec::new()));
        }
        let (contents, checksum) =
            &*self.cached(&self.documents, path, |path| self.read(path).map(Rc::new))?;
        let (project, unsupported) =
            contents.project(flame).map_err(|problem| FileError { path: path.to_owned(), problem })?;
        // Its sound, and variations that it has from the user's library, are not in its text.
        let mut sum = crc32fast::Hasher::new_with_initial(*checksum);
        for source in &project.catalog.sources {
            sum.update(source.as_bytes());
        }
        let sound = project.audio.as_ref().and_then(|audio| audio.analysis.as_ref());
        let checksum = sum.finalize() ^ sound.map_or(0, |analysis| analysis.fingerprint);
        let file = LinkedFile { path: key.0.clone(), checksum };
        let link = Link { file, flame, palette: None, project: Arc::new(project.clone()) };
        self.projects.borrow_mut().insert(key, link.clone());
        let notes = contents.notes.iter().map(|note| note.in_file(path));
        Ok((link, notes.chain(Unsupported::warnings(unsupported, path)).collect()))
    }

    fn read(&self, path: &Path) -> Result<(Contents, u32), Problem> {
        let real = dunce::canonicalize(path).map_err(Problem::new)?;
        if self.open.borrow().contains(&real) {
            return Err(Problem::new("the file links to itself"));
        } else if self.open.borrow().len() > Clips::DEEPEST {
            return Err(Problem::new(ClipFault::TooDeep));
        }
        let text::Text { text, guess } = text::read(path).map_err(|mut problem| {
            if image::ImageFormat::from_path(path).is_ok() {
                problem.cause += "; to show a picture, use `image` in place of `file`";
            }
            problem
        })?;
        self.open.borrow_mut().push(real);
        let contents = (self.reader)(&text, folder_of(path), self);
        self.open.borrow_mut().pop();
        let mut contents = contents?;
        contents.notes.extend(guess);
        Ok((contents, crc32fast::hash(text.as_bytes())))
    }

    fn cached<T: Clone>(
        &self,
        cache: &Cache<T>,
        path: &Path,
        read: impl FnOnce(&Path) -> Result<T, Problem>,
    ) -> Result<T, FileError> {
        let key = absolute(path);
        if let Some(known) = cache.borrow().get(&key) {
            return Ok(known.clone());
        }
        let new = self.count(path).and_then(|()| read(&key));
        let new = new.map_err(|problem| FileError { path: path.to_owned(), problem })?;
        cache.borrow_mut().insert(key, new.clone());
        Ok(new)
    }

    fn count(&self, path: &Path) -> Result<(), Problem> {
        let about =
            path.metadata().map_err(|error| Problem::new(format!("cannot read the file: {error}")))?;
        self.bytes.set(self.bytes.get().saturating_add(about.len()));
        // A pipe or a device might never end.
        if !about.is_file() {
            Err(Problem::new("this is not a file"))
        } else if self.bytes.get() > MOST_BYTES {
            Err(Problem::new(format!("a project's linked files may have {} GiB in all", MOST_BYTES >> 30)))
        } else {
            Ok(())
        }
    }
}

/// A symbolic link to the file stays one, so that the project goes on following it.
fn absolute(path: &Path) -> PathBuf {
    let folder = dunce::canonicalize(folder_of(path)).ok();
    folder.zip(path.file_name()).map_or_else(|| path.to_owned(), |(folder, name)| folder.join(name))
}
