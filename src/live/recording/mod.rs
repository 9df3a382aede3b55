//! Records a show on a thread of its own: one scene as that project with tracks, and a set as a project of clips.

mod clip;
pub(super) mod moves;
pub(super) mod take;
mod tracks;

use std::error::Error;
use std::path::PathBuf;
use std::sync::mpsc;
use std::thread::JoinHandle;

use self::moves::Moves;
use self::take::Take;
use super::LiveError;
use super::inbox::Inbox;
use super::overrides::Overrides;
use super::scene::Place;
use super::show::{Shot, Show};
use crate::formats::{Destination, make_way};
use crate::scene::Size;
use crate::sound::Soundtrack;

/// A recording is saved this often, in seconds, so that a crash loses little.
const SAVING: f64 = 5.0;

pub(super) struct Recorder {
    frames: mpsc::Sender<ShownFrame>,
    thread: JoinHandle<Result<(), LiveError>>,
}

struct ShownFrame {
    second: f64,
    size: Size,
    place: Place,
    overrides: Overrides,
    shot: Option<Shot>,
}

struct Recording {
    file: PathBuf,
    /// For as long as there has been only one scene.
    moves: Option<Moves>,
    take: Take,
    inbox: Inbox,
}

impl Recorder {
    /// `music` is that of the whole set. A show of one scene becomes a set if another joins it and is played.
    pub fn new(
        file: PathBuf,
        show: &Show,
        is_set: bool,
        music: Option<Soundtrack>,
        inbox: &Inbox,
    ) -> Result<Self, LiveError> {
        make_way(&file).map_err(LiveError::of)?;
        let take = Take::new(file.clone(), &show.place().scene.project, music);
        let recording = Recording { file, moves: (!is_set).then(Moves::default), take, inbox: inbox.clone() };
        let (frames, received) = mpsc::channel();
        Ok(Self { frames, thread: std::thread::spawn(move || recording.run(received)) })
    }

    /// The show as it is now, in a picture of this size.
    pub fn note(&self, show: &Show, size: Size) {
        let (place, overrides) = (show.place().clone(), show.overrides().clone());
        let _ =
            self.frames.send(ShownFrame { second: show.elapsed, size, place, overrides, shot: show.shot() });
    }

    /// Saves it, unless nothing has been shown.
    pub fn finish(self) -> Result<(), LiveError> {
        drop(self.frames);
        self.thread.join().unwrap_or_else(|_| Err(LiveError::of("the recording has failed")))
    }
}

impl Recording {
    fn run(mut self, frames: mpsc::Receiver<ShownFrame>) -> Result<(), LiveError> {
        // The second since which there has been something to save.
        let (mut unsaved, mut last) = (None, None::<(Place, f64)>);
        for ShownFrame { second, size, place, overrides, shot } in frames {
            if last.as_ref().is_some_and(|(before, _)| before.scene.origin != place.scene.origin) {
                self.moves = None;
            }
            if let Err(full) = self.take.note(second, size, shot)
                && self.moves.is_none()
            {
                self.inbox.complain(full);
            }
            if self.moves.as_mut().is_none_or(|moves| moves.note(&place, &overrides)) {
                unsaved.get_or_insert(second);
            }
            if unsaved.take_if(|since| second > *since + SAVING).is_some() {
                self.save(&place).unwrap_or_else(|error| self.inbox.complain(error));
            }
            last = Some((place, second));
        }
        let Some((place, seconds)) = last else { return Ok(()) };
        self.save(&place).map_err(LiveError::of)?;
        let ([first, end], played) = (place.scene.span(), seconds * place.scene.project.fps);
        let extent = match self.moves {
            None => self.take.summary(),
            Some(_) if played > end - first => {
                "; the scene came round, and later moves lie over earlier ones".to_owned()
            }
            Some(_) => format!(", up to frame {}", place.frame.floor()),
        };
        self.inbox.say(format_args!("recorded to {}{extent}", self.file.display()));
        Ok(())
    }

    fn save(&mut self, place: &Place) -> Result<(), Box<dyn Error>> {
        match &self.moves {
            Some(moves) => {
                Ok(Destination::Project(self.file.clone()).write(&moves.applied_to(&place.scene.project))?)
            }
            None => self.take.save(),
        }
    }
}
