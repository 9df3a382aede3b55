//! What the panels share: the project, what is chosen in it, and requests for the studio as a whole.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::sync::Arc;

use super::Options;
use super::action::Action;
use super::animating::Wish;
use super::clipboard::Copied;
use super::dialogs::Purpose;
use super::document::{Edit, EditError, Editor, GenomeEdit, Made};
use super::file::File;
use super::isolation::{Isolated, Isolation};
use super::layout::Panel;
use super::notices::Notices;
use super::scroll::Scroll;
use super::settings::Settings;
use super::takes::Takes;
use super::transport::Transport;
use super::tray::Tray;
use super::work::{Checker, FrameCache, MotionSearch, Scripts, Thumbnails, Waker};
use crate::formats::Example;
use crate::formula::Variation;
use crate::render::Backend;
use crate::scene::{Exact, Genome, Gradient, Name, Side, Xform, XformId};
use crate::script::Figure;
use crate::timeline::editing::{self, KeyRef, Lane};
use crate::timeline::{CameraPath, Clip, Composition, Project};

/// A way of leaving the project, which has to wait for an answer if there is unsaved work.
#[derive(Clone)]
pub(super) enum Leave {
    New,
    Open(PathBuf),
    Example(&'static Example),
    /// For a flame of the breeder's, as a project of its own.
    Candidate(u64),
    Quit,
}

/// A small window that a panel or a command asks for.
#[derive(Clone)]
pub(super) enum Prompt {
    /// For an xform, in place of one of its variations or beside them.
    Variation(XformId, Option<Arc<Variation>>),
    /// For a clip, or for the whole.
    Effect(Option<Name>),
    RenameClip(Name),
    File(Purpose),
    CutOnBeats,
    Commands,
}

pub(super) struct Desk {
    pub editor: Editor,
    pub file: File,
    pub transport: Transport,
    /// The xform that is being edited, and which of its affines has its triangle shown.
    pub xform: Option<XformId>,
    pub side: Side,
    pub isolation: Isolation,
    isolated: Isolated,
    /// The selected keys and clips. Commands are for the keys, if there are any.
    pub selection: Vec<KeyRef>,
    pub clips: Vec<Name>,
    /// Whether moving, trimming and deleting a clip take those after it along.
    pub ripple: bool,
    pub copied: Copied,
    pub tray: Tray,
    /// Those of the palette file that was last opened.
    pub palettes: Vec<(String, Gradient)>,
    pub settings: Settings,
    pub notices: Notices,
    pub thumbnails: Thumbnails,
    pub cache: FrameCache,
    pub checker: Checker,
    /// The search that is under way, and those that wait for it.
    pub search: Option<(MotionSearch, Wish)>,
    pub wishes: VecDeque<Wish>,
    pub takes: Option<Takes>,
    /// The seconds of the last taps of the beat.
    pub taps: Vec<f64>,
    pub scripts: Scripts,
    /// These two lie over the picture, and are no part of the project. The orbit is the one that was clicked.
    pub figures: Vec<Figure>,
    pub orbit: Option<[Exact; 2]>,
    pub backend: Backend,
    pub threads: Option<usize>,
    pub wake: Waker,
    pub scroll: Scroll,
    /// These are carried out once the panels have been drawn.
    pub actions: Vec<Action>,
    pub leaving: Option<Leave>,
    pub prompt: Option<Prompt>,
    /// What asked for a sound, and goes on once one is chosen.
    pub after_sound: Option<Action>,
    /// The frame rate before a change to it, until the user has said whether the times are to be kept.
    pub old_fps: Option<f64>,
    pub bring_forward: Option<Panel>,
    /// The project that the selection was last held against, and the clip that was entered then.
    tidied: (Arc<Project>, Option<Name>),
}

impl Desk {
    pub fn new(options: &Options, wake: &Waker) -> Self {
        let (mut notices, example) = (Notices::default(), &Example::ALL[0]);
        let (editor, (settings, complaint)) = (Editor::new(example.project()), Settings::load());
        if let Some(complaint) = complaint {
            notices.fail(complaint);
        }
        Self {
            file: File::untitled(example.name, Some(editor.whole().clone())),
            tidied: (editor.whole().clone(), None),
            editor,
            transport: Transport::default(),
            xform: None,
            side: Side::Affine,
            isolation: Isolation::default(),
            isolated: Isolated::default(),
            selection: Vec::new(),
            clips: Vec::new(),
            ripple: false,
            copied: Copied::default(),
            tray: Tray::default(),
            palettes: Vec::new(),
            settings,
            notices,
            thumbnails: Thumbnails::new(wake),
            cache: FrameCache::new(options.backend, wake),
            checker: Checker::default(),
            search: None,
            wishes: VecDeque::new(),
            takes: None,
            taps: Vec::new(),
            scripts: Scripts::new(),
            figures: Vec::new(),
            orbit: None,
            backend: options.backend,
            threads: options.threads,
            wake: wake.clone(),
            scroll: Scroll::default(),
            actions: Vec::new(),
            leaving: None,
            prompt: None,
            after_sound: None,
            old_fps: None,
            bring_forward: None,
        }
    }

    /// Makes an edit and selects what it has made, or says why it cannot be made. Gives whether it was.
    pub fn edit(&mut self, edit: impl Into<Edit>) -> bool {
        match self.editor.apply(edit) {
            Ok(Made::Nothing) => {}
            Ok(Made::Xform(id)) => self.xform = Some(id),
            Ok(Made::Keys(keys)) => self.selection = keys,
            Ok(Made::Clips(names)) => self.choose_clips(names),
            Err(refused) => {
                match refused.cause {
                    EditError::InTheWay => {}
                    // A key that was pressed in the wrong place is nothing to dismiss.
                    EditError::NoGenome | EditError::NothingToSplit => self.notices.say(refused.to_string()),
                    _ => self.notices.fail(refused),
                }
                return false;
            }
        }
        let clips = &self.editor.whole().clips;
        let entered = self.editor.entered().and_then(|name| clips.index_of(name.as_str()));
        if let Some(morph) =
            entered.and_then(|index| clips.beside(index).into_iter().flatten().find(|clip| clip.is_passage()))
        {
            self.notices.say(format!(
                "The clip {} morphs to or from this flame as it was. Its Other takes joins them again.",
                morph.name
            ));
        }

        true
    }

    pub fn is_unsaved(&self) -> bool {
        !self.file.holds(self.editor.whole())
    }

    /// Whether leaving the project would lose anything, which a trial is too.
    pub fn has_work_to_lose(&self) -> bool {
        !self.file.holds(self.editor.whole_with_trial())
    }

    /// What the viewport shows.
    pub fn shown(&mut self) -> Arc<Composition> {
        self.isolated.composition(&mut self.isolation, &self.editor)
    }

    /// The xform of `genome` that is being edited: the one that was chosen, or else its first.
    pub fn chosen<'a>(&self, genome: &'a Genome) -> Option<&'a Xform> {
        self.xform.as_ref().and_then(|id| genome.xform(id)).or(genome.xforms().first())
    }

    /// The one that was selected last. There is none within a clip.
    pub fn chosen_clip(&self) -> Option<&Clip> {
        self.editor.project().clips.named(self.clips.last()?.as_str())
    }

    pub fn choose_clips(&mut self, names: Vec<Name>) {
        self.clips = names;
        self.selection.clear();
    }

    /// The rows of keys that the timeline has.
    pub fn lanes(&self) -> Vec<Lane> {
        self.editor.project().lanes(&self.clips)
    }

    /// That of the chosen xform.
    pub fn layer(&self) -> usize {
        self.chosen(self.editor.genome()).map_or(0, |xform| xform.layer)
    }

    /// For the layer of the chosen xform.
    pub fn set_gradient(&mut self, step: &'static str, gradient: &Gradient) {
        self.edit(GenomeEdit::Gradient(step, self.layer(), gradient.clone()));
    }

    /// Stops playing, and moves the playhead.
    pub fn go_to(&mut self, time: f64) {
        self.transport.pause();
        self.editor.seek(time.round() as u32);
    }

    /// Starts afresh with a project that has nothing to save yet.
    pub fn start(&mut self, mut project: Project, file: File) {
        // It has no morph yet, so those that it is given can keep their targets in view.
        if let [only] = &mut project.timeline.keys[..] {
            only.morph.camera = CameraPath::Target;
        }
        self.editor = Editor::new(project);
        self.file = File { saved: Some(self.editor.whole().clone()), ..file };
        self.tidied.1 = None;
        self.transport = Transport::default();
        self.isolation = Isolation::default();
        self.takes = None;
        self.prompt = None;
        self.stop_searching();
        self.clips.clear();
        self.cache.clear();
        self.forget_scene();
        self.actions.push(Action::FitView);
    }

    fn forget_scene(&mut self) {
        self.xform = None;
        self.isolation.solo = None;
        self.isolation.hidden.clear();
        self.selection.clear();
        self.figures.clear();
        self.orbit = None;
        self.actions.push(Action::FitTimeline);
    }

    /// Lets go of what is no longer there. Gives whether a clip has been entered or left.
    pub fn tidy_selection(&mut self) -> bool {
        let has_moved = self.tidied.1.as_ref() != self.editor.entered();
        if has_moved {
            let hint = self.editor.entered().map(|name| {
                format!("You are editing {name}, in its own time. Escape goes back to the piece.")
            });
            if hint.is_some() || self.notices.status.starts_with("You are editing") {
                self.notices.say(hint.unwrap_or_default());
            }
            self.transport.set_within(self.editor.entered().is_some());
            self.forget_scene();
        } else if Arc::ptr_eq(&self.tidied.0, self.editor.project()) || self.editor.in_gesture() {
            return false;
        }
        let project = self.editor.project();
        self.tidied = (project.clone(), self.editor.entered().cloned());
        self.clips.retain(|name| self.editor.whole().clips.named(name.as_str()).is_some());
        let remaining = editing::by_lane(&self.selection).into_iter().flat_map(|(lane, times)| {
            let there =
                project.keys_of(lane).into_iter().filter(move |(time, _)| editing::is_among(&times, *time));
            there.map(|(time, _)| KeyRef { lane: lane.clone(), time })
        });
        self.selection = remaining.collect();
        has_moved
    }
}
