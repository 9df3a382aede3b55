//! What the panels share: the project, what is chosen in it, and requests for the studio as a whole.

use std::io::Write;
use std::path::{Path, PathBuf};

use super::Options;
use super::action::Action;
use super::document::{Editor, flames};
use super::file::File;
use super::layout::Panel;
use super::notices::Notices;
use super::settings::Settings;
use super::transport::Transport;
use super::tray::Tray;
use super::work::{Checker, MotionSearch, Scripts, Thumbnails, Waker};
use crate::formats::{
    Destination, Document, Example, Library, PaletteFile, Unsupported, audio, write_atomically,
};
use crate::render::{Backend, Orbit, UNWATCHED};
use crate::scene::{Exact, Genome, Gradient, Param, Side, Xform, XformId};
use crate::script::Figure;
use crate::timeline::editing::KeyRef;
use crate::timeline::{CameraPath, Looping, Project};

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

pub(super) struct Desk {
    pub editor: Editor,
    pub file: File,
    pub transport: Transport,
    /// The xform that is being edited, and which of its affines has its triangle shown.
    pub xform: Option<XformId>,
    pub side: Side,
    /// The only xform that the viewport shows. It is no part of the project.
    pub solo: Option<XformId>,
    pub selection: Vec<KeyRef>,
    pub tray: Tray,
    /// Those of the palette file that was last opened.
    pub palettes: Vec<(String, Gradient)>,
    pub settings: Settings,
    pub notices: Notices,
    pub thumbnails: Thumbnails,
    pub checker: Checker,
    pub search: Option<MotionSearch>,
    pub scripts: Scripts,
    /// These two lie over the picture, and are no part of the project. The orbit is the one that was clicked.
    pub figures: Vec<Figure>,
    pub orbit: Option<[Exact; 2]>,
    pub backend: Backend,
    pub threads: Option<usize>,
    pub wake: Waker,
    /// These are carried out once the panels have been drawn.
    pub actions: Vec<Action>,
    pub leaving: Option<Leave>,
    /// The frame rate before a change to it, until the user has said whether the times are to be kept.
    pub old_fps: Option<f64>,
    pub bring_forward: Option<Panel>,
}

impl Desk {
    pub fn new(options: &Options, wake: &Waker) -> Self {
        let (mut notices, example) = (Notices::default(), &Example::ALL[0]);
        let (editor, (settings, complaint)) = (Editor::new(example.project()), Settings::load());
        if let Some(complaint) = complaint {
            notices.fail(complaint);
        }
        Self {
            file: File::untitled(example.name, Some(editor.project().clone())),
            editor,
            transport: Transport::default(),
            xform: None,
            side: Side::Affine,
            solo: None,
            selection: Vec::new(),
            tray: Tray::default(),
            palettes: Vec::new(),
            settings,
            notices,
            thumbnails: Thumbnails::new(wake),
            checker: Checker::default(),
            search: None,
            scripts: Scripts::new(),
            figures: Vec::new(),
            orbit: None,
            backend: options.backend,
            threads: options.threads,
            wake: wake.clone(),
            actions: Vec::new(),
            leaving: None,
            old_fps: None,
            bring_forward: None,
        }
    }

    pub fn is_unsaved(&self) -> bool {
        !self.file.holds(self.editor.project())
    }

    /// Whether leaving the project would lose anything, which a trial is too.
    pub fn has_work_to_lose(&self) -> bool {
        !self.file.holds(self.editor.with_trial())
    }

    /// The xform of `genome` that is being edited: the one that was chosen, or else its first.
    pub fn chosen<'a>(&self, genome: &'a Genome) -> Option<&'a Xform> {
        self.xform.as_ref().and_then(|id| genome.xform(id)).or(genome.xforms().first())
    }

    /// That of the chosen xform.
    pub fn layer(&self) -> usize {
        self.chosen(self.editor.genome()).map_or(0, |xform| xform.layer)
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
        self.file = File { saved: Some(self.editor.project().clone()), ..file };
        (self.transport, self.xform, self.solo, self.selection, self.figures, self.orbit) =
            Default::default();
        self.actions.extend([Action::FitView, Action::FitTimeline]);
    }

    pub fn play_example(&mut self, example: &Example) {
        self.tray.forget();
        self.start(example.project(), File::untitled(example.name, None));
        self.transport.play(&self.editor);
        self.notices.say(example.summary());
    }

    pub fn read(&mut self, path: &Path) -> Option<Document> {
        let document = self.notices.unless_failed(Document::open(path, &Library::load()))?;
        self.notices.warn(document.warnings.clone());
        Some(document)
    }

    /// A batch opens on its first valid flame, with all of them in the breeder's grid.
    pub fn open(&mut self, path: &Path) {
        // Its checksum is taken first, so that a change during the reading is noticed.
        let file = File::at(path, None);
        let Some(document) = self.read(path) else { return };
        let valid =
            document.entries().iter().position(|entry| entry.still.is_ok()).filter(|_| document.is_batch());
        let Some((project, unsupported)) = self.notices.unless_failed(document.project(valid)) else {
            return;
        };
        self.notices.warn(Unsupported::warnings(unsupported, path));
        self.tray.forget();
        self.start(project.clone(), file);
        self.settings.remember(path);
        let hint =
            if project.is_still() { "It is a still: Make it loop sets it moving" } else { "Space plays it" };
        self.notices.say(format!("Opened {}. {hint}.", path.display()));
        if document.is_batch() && document.entries().len() > 1 {
            self.browse(&[document]);
        }
    }

    /// For the layer of the chosen xform.
    pub fn set_gradient(&mut self, step: &str, gradient: &Gradient) {
        let layer = self.layer();
        self.editor.edit_genome(step, |genome| match (layer, &genome.layer(layer).gradient) {
            (0, None) => genome.palette.gradient = gradient.clone(),
            _ => genome.edit_layer(layer, |layer| layer.gradient = Some(gradient.clone())),
        });
    }

    /// The first is used, and all are listed.
    pub fn open_palettes(&mut self, path: &Path) {
        let Some(PaletteFile { palettes, warnings }) = self.notices.unless_failed(PaletteFile::open(path))
        else {
            return;
        };
        self.notices.warn(warnings.iter().map(|warning| warning.in_file(path)));
        self.set_gradient("Load a palette", &palettes[0].1);
        self.palettes = palettes;
        self.bring_forward = Some(Panel::PALETTE);
    }

    /// A still, or a timeline that plays once, is made as long as the sound.
    pub fn open_sound(&mut self, path: &Path) {
        let Some(soundtrack) = self.notices.unless_failed(audio::soundtrack(path)) else { return };
        self.notices.warn(audio::damage_warning(&soundtrack));
        self.editor.edit("Load a sound", |Project { audio, timeline, fps, .. }| {
            if timeline.looping == Looping::Once {
                timeline.length = timeline.length.max(soundtrack.frames(*fps).unwrap_or(1));
            }
            *audio = Some(soundtrack);
        });
        self.actions.push(Action::FitTimeline);
        self.notices
            .say("Loaded the sound. To make a value follow it, add a modulator and set its wave to sound.");
    }

    pub fn browse(&mut self, documents: &[Document]) {
        self.tray.browse(documents);
        self.bring_forward = Some(Panel::BREEDER);
        self.notices.say(
            "The flames are in the Breeder. Pick one and press Add to loop, or drag it onto the timeline.",
        );
    }

    /// Flame XML is only a copy: the project stays unsaved.
    pub fn save(&mut self, destination: &Destination) {
        let (project, path) = (self.editor.project().clone(), destination.path());
        let is_project = matches!(destination, Destination::Project(_));
        let backup = self.file.back_up_before(destination);
        let written = backup.and_then(|backup| destination.write(&project).map(|()| backup));
        let Some(backup) = self.notices.unless_failed(written) else { return };
        self.notices.warn(destination.losses(&project));
        self.notices.warn(destination.beyond_flam3(&project));
        let kept = backup.map(|kept| format!(". {kept}"));
        self.notices.say(format!("Saved {}{}", path.display(), kept.unwrap_or_default()));
        if self.editor.has_trial() {
            self.notices
                .warn([Action::SetKey
                    .explained("What you are trying out is not saved until you keep it as a key")]);
        }
        self.settings.remember(path);
        if is_project {
            self.file = File::at(path, Some(project));
        }
    }

    pub fn save_orbit(&mut self, path: &Path) {
        let orbit =
            self.orbit.as_ref().and_then(|point| Orbit::new(&self.editor.seen(), point, UNWATCHED).ok()?);
        let written = orbit.map(|orbit| write_atomically(path, |out| out.write_all(orbit.csv().as_bytes())));
        if written.and_then(|written| self.notices.unless_failed(written)).is_some() {
            self.notices.say(format!("Saved {}", path.display()));
        }
    }

    /// Makes a flame of the breeder's the key at `time`, or with no time adds it at the end.
    pub fn place_candidate(&mut self, number: u64, time: Option<f64>) {
        let Some(candidate) = self.tray.find(number) else { return };
        let Some(still) = self.notices.unless_failed(candidate.still.as_ref()).cloned() else { return };
        self.notices.warn(candidate.warnings.clone());
        if time.is_none() && self.search_to_add(&still) {
            return;
        }
        let mut placed = time;
        self.editor.try_edit("Add a flame", |project| match time {
            Some(time) => flames::put(project, &still, time),
            None => flames::append(project, &still).map(|time| placed = Some(time)),
        });
        let overriding =
            self.editor.timeline().tracks.iter().filter(|track| matches!(track.param, Param::Genome(_)));
        let paths: Vec<String> = overriding.map(|track| track.param.to_string()).collect();
        if !paths.is_empty() {
            self.notices.say(format!("Added the flame. Tracks override its {}.", paths.join(", ")));
        }
        if let Some(time) = placed {
            self.go_to(time);
        }
    }
}
