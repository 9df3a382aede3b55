//! Keeps a copy of unsaved work, and finds the copies that a crash has left.
//!
//! Each running studio has a folder of its own, in which it holds a lock. The copy in it is an ordinary
//! project, whose first line is a comment that names the file it belongs to.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, mpsc};
use std::time::SystemTime;

use super::work::{Task, Waker};
use crate::formats::home;
use crate::formats::{WriteError, project, write_atomically};
use crate::sort::StableSort;
use crate::timeline::Project;

const COPY: &str = "project.yaml";
const ORIGIN: &str = "# unsaved changes to ";

/// A project, and the file that it was last saved in.
type Work = (Arc<Project>, Option<PathBuf>);

/// A folder that no other studio is using.
struct LockedFolder {
    folder: PathBuf,
    lock: File,
}

impl LockedFolder {
    fn of(folder: PathBuf) -> io::Result<Self> {
        let lock = File::options().create(true).append(true).read(true).open(folder.join("lock"))?;
        lock.try_lock()?;
        Ok(Self { folder, lock })
    }

    fn new(root: &Path) -> io::Result<Self> {
        std::fs::create_dir_all(root)?;
        Self::of(tempfile::Builder::new().prefix("work-").tempdir_in(root)?.keep())
    }

    fn remove(self) -> io::Result<()> {
        // Windows does not remove a file that is open.
        let removed = std::fs::remove_file(self.folder.join(COPY));
        drop(self.lock);
        std::fs::remove_dir_all(self.folder).and(removed)
    }
}

/// Work that a studio left unsaved.
pub(super) struct Recovery {
    claim: LockedFolder,
    pub origin: Option<PathBuf>,
    pub saved: SystemTime,
}

impl Recovery {
    /// The newest last.
    pub fn all() -> Vec<Self> {
        let folders = root().and_then(|root| root.read_dir().ok()).into_iter().flatten().flatten();
        let mut all: Vec<Self> = folders.filter_map(|folder| Self::at(folder.path()).ok()).collect();
        all.stable_sort_by_key(|recovery| recovery.saved);
        all
    }

    fn at(folder: PathBuf) -> io::Result<Self> {
        let (saved, text) =
            (folder.join(COPY).metadata()?.modified()?, std::fs::read_to_string(folder.join(COPY))?);
        let origin =
            text.lines().next().and_then(|line| serde_json::from_str(line.strip_prefix(ORIGIN)?).ok());
        Ok(Self { claim: LockedFolder::of(folder)?, origin, saved })
    }

    pub fn file(&self) -> PathBuf {
        self.claim.folder.join(COPY)
    }

    pub fn discard(self) -> Result<(), WriteError> {
        let file = self.file();
        self.claim.remove().map_err(WriteError::of(&file))
    }
}

fn root() -> Option<PathBuf> {
    Some(home()?.join("autosave"))
}

enum Order {
    /// With nothing, the copy is removed.
    Keep(Option<Work>),
    /// Goes on in the folder of recovered work, so that there is no moment without a copy.
    Adopt(LockedFolder),
}

pub(super) struct Autosave {
    orders: mpsc::Sender<Order>,
    task: Task<Result<(), WriteError>>,
    kept: Option<Work>,
    /// The orders that have not been carried out yet.
    pub pending: usize,
}

impl Autosave {
    pub fn new(wake: &Waker) -> Self {
        let (orders, inbox) = mpsc::channel();
        let task = Task::spawn(wake, move |link| {
            let mut claim = None;
            for order in inbox {
                link.send(match order {
                    Order::Keep(Some(work)) => write(&mut claim, &work),
                    Order::Keep(None) => remove(claim.take()),
                    Order::Adopt(other) => remove(claim.replace(other)),
                });
            }
        });
        Self { orders, task, kept: None, pending: 0 }
    }

    /// `unsaved` is the work that would be lost in a crash, if there is any.
    pub fn keep(&mut self, unsaved: Option<Work>) {
        // This is asked at every drawing, and a project that has not changed keeps its address.
        let identity = |(project, origin): &Work| (Arc::as_ptr(project), origin.clone());
        if unsaved.as_ref().map(identity) != self.kept.as_ref().map(identity) {
            self.kept.clone_from(&unsaved);
            self.send(Order::Keep(unsaved));
        }
    }

    pub fn adopt(&mut self, recovery: Recovery, work: Work) {
        self.kept = Some(work);
        self.send(Order::Adopt(recovery.claim));
    }

    pub fn failures(&mut self) -> Vec<WriteError> {
        let outcomes = self.task.messages();
        self.pending -= outcomes.len();
        outcomes.into_iter().filter_map(Result::err).collect()
    }

    /// Waits for the last order to be carried out.
    pub fn close(self) {
        drop(self.orders);
        self.task.join();
    }

    fn send(&mut self, order: Order) {
        self.pending += usize::from(self.orders.send(order).is_ok());
    }
}

fn write(claim: &mut Option<LockedFolder>, (project, origin): &Work) -> Result<(), WriteError> {
    let no_home = || WriteError::of(Path::new("an autosave"))(io::Error::other("there is no home folder"));
    let root = root().ok_or_else(no_home)?;
    let own = claim.take().map_or_else(|| LockedFolder::new(&root), Ok).map_err(WriteError::of(&root))?;
    write_atomically(&claim.insert(own).folder.join(COPY), |out| {
        // As JSON, any name stays on one line, and as ASCII it cannot end the comment.
        if let Some(origin) = origin.as_ref().and_then(|origin| serde_json::to_string(origin).ok()) {
            let escape = |unit: u16| {
                if (32..127).contains(&unit) {
                    char::from(unit as u8).into()
                } else {
                    format!("\\u{unit:04x}")
                }
            };
            writeln!(out, "{ORIGIN}{}", origin.encode_utf16().map(escape).collect::<String>())?;
        }
        out.write_all(project::write(project).as_bytes())
    })
}

fn remove(claim: Option<LockedFolder>) -> Result<(), WriteError> {
    claim.map_or(Ok(()), |claim| {
        let folder = claim.folder.clone();
        claim.remove().map_err(WriteError::of(&folder))
    })
}
