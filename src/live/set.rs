//! The scenes of the files and folders that are played, kept up with what is on disk.

use std::path::{Path, PathBuf};
use std::sync::{Arc, mpsc};
use std::time::{Duration, SystemTime};

use super::inbox::Inbox;
use super::scene::Scene;
use crate::formats::Destination;

const POLLING: Duration = Duration::from_millis(250);

pub(super) type Scenes = Vec<Arc<Scene>>;

/// A file's length and time, if it is there.
type Stamp = Option<(u64, Option<SystemTime>)>;

struct Loaded {
    path: PathBuf,
    /// Its own, and then those of the files that its scenes link to.
    stamps: Vec<Stamp>,
    /// Those that it last had while it was valid.
    scenes: Scenes,
}

pub(super) struct Set {
    sources: Vec<PathBuf>,
    music: bool,
    files: Vec<Loaded>,
    /// A file that is yet to be written, and must not join the set then.
    pub recording: Option<PathBuf>,
    inbox: Inbox,
}

impl Set {
    /// `music` is as for [`Scene::new`].
    pub fn new(sources: Vec<PathBuf>, music: bool, inbox: &Inbox) -> Self {
        let mut set = Self { sources, music, files: Vec::new(), recording: None, inbox: inbox.clone() };
        set.refresh();
        set
    }

    pub fn scenes(&self) -> Scenes {
        self.files.iter().flat_map(|file| file.scenes.clone()).collect()
    }

    /// Reads what has changed, and gives whether anything has.
    pub fn refresh(&mut self) -> bool {
        let mut old = std::mem::take(&mut self.files);
        let mut changed = false;
        // They are mostly in the same order as before, and so are found at the end.
        old.reverse();
        let mut paths = Vec::from_iter(self.sources.iter().flat_map(|source| files_of(source)));
        if let Some(recording) = self.recording.as_ref().and_then(|file| dunce::canonicalize(file).ok()) {
            paths.retain(|path| !dunce::canonicalize(path).is_ok_and(|path| path == recording));
        }
        for path in paths {
            let own = stamp(&path);
            let known = old.iter().rposition(|file| file.path == path).map(|index| old.remove(index));
            let scenes = match known {
                Some(known) if known.stamps == stamps(own, &known.scenes) => known.scenes,
                known => {
                    changed = true;
                    match Scene::all_in(&path, self.music, &|warning| self.inbox.warn(warning)) {
                        Ok(scenes) => {
                            if known.is_some() {
                                self.inbox.say(format_args!("reloaded {}", path.display()));
                            }
                            scenes.into_iter().map(Arc::new).collect()
                        }
                        Err(error) => {
                            self.inbox.warn(error);
                            known.map(|known| known.scenes).unwrap_or_default()
                        }
                    }
                }
            };
            self.files.push(Loaded { path, stamps: stamps(own, &scenes), scenes });
        }
        changed || !old.is_empty()
    }

    /// Sends the scenes whenever they change, for as long as anybody listens.
    pub fn watch(mut self) -> mpsc::Receiver<Option<Scenes>> {
        let (sender, receiver) = mpsc::sync_channel(1);
        std::thread::spawn(move || {
            while sender.send(self.refresh().then(|| self.scenes())).is_ok() {
                std::thread::sleep(POLLING);
            }
        });
        receiver
    }
}

/// A folder's projects and flames by name, or the file itself.
fn files_of(source: &Path) -> Vec<PathBuf> {
    let Ok(entries) = source.read_dir() else { return vec![source.to_owned()] };
    let shown = entries.flatten().filter(|entry| !entry.file_name().to_string_lossy().starts_with('.'));
    let mut files: Vec<PathBuf> = shown
        .map(|entry| entry.path())
        .filter(|path| path.is_file() && Destination::new(path.clone()).is_ok())
        .collect();
    files.sort();
    files
}

fn stamp(path: &Path) -> Stamp {
    path.metadata().ok().map(|about| (about.len(), about.modified().ok()))
}

fn stamps(own: Stamp, scenes: &Scenes) -> Vec<Stamp> {
    let linked = scenes.iter().flat_map(|scene| scene.project.linked_files());
    [own].into_iter().chain(linked.map(|file| stamp(&file.path))).collect()
}
